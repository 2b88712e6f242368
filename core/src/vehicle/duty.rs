//! What is required of a feature in a situation, and how deep an analysis must go to check that.

use super::{Active, ClusterIx, Element, FeatureIx, Form, Level, NodeSet, Service, Situation, Vehicle};
use crate::project::{Format, PartKind, Requirement};

impl Vehicle {
    /// A feature's full form, and its fallback if it has one.
    pub fn forms(&self, feature: FeatureIx) -> impl Iterator<Item = &Form> + Clone {
        [self.form(feature)].into_iter().chain(self.fallback(feature))
    }

    /// Those of them that give at least so much.
    pub(crate) fn forms_giving(&self, feature: FeatureIx, least: Service) -> impl Iterator<Item = &Form> + Clone {
        self.forms(feature).take(if least == Service::Provided { 1 } else { 2 })
    }

    /// The level up to which a feature must not be lost: the one that its requirement states, or without a
    /// requirement the larger of its two forms'.
    pub fn required_level(&self, feature: FeatureIx) -> Level {
        let inferred = || self.forms(feature).map(|form| form.level).max().unwrap_or(0);
        self[feature].requirement.as_ref().map_or_else(inferred, |stated| stated.fail_op)
    }

    /// Whether a feature has to be there in a situation.
    pub fn is_due(&self, feature: FeatureIx, Situation { level, failed, .. }: Situation) -> bool {
        let is_within = |stated: &Requirement| {
            failed.len() <= stated.faults as usize
                && failed.iter().filter_map(Element::part_kind).all(|it| stated.covers(it))
        };
        !failed.has_peripheral() && level <= self.required_level(feature)
            || self[feature].requirement.as_ref().is_some_and(is_within)
    }

    /// Whether a feature's losses count towards a `max_fit`, due or not.
    pub(crate) fn has_max_fit(&self, feature: FeatureIx) -> bool {
        self[feature].requirement.as_ref().is_some_and(|stated| stated.max_fit.is_some())
    }

    /// False only if no cold start after a further fault could count towards a violation.
    pub(crate) fn may_need_standbys_after(&self, Situation { failed, .. }: Situation) -> bool {
        !failed.has_peripheral()
            || self.requirements().any(|stated| stated.faults as usize > failed.len())
            || self.feature_indices().any(|it| self.has_max_fit(it) && self.is_urgent(it))
    }

    /// The least of a feature that does not fall short in a situation.
    pub fn least_acceptable(&self, feature: FeatureIx, situation: Situation) -> Service {
        let is_intact = self.format() > Format::One && situation.failed.is_empty();
        let needs_all = is_intact || self[feature].requirement.as_ref().is_some_and(|stated| stated.full);
        if needs_all { Service::Provided } else { Service::Degraded }
    }

    /// Whether a feature cannot wait for a cold start.
    pub fn is_urgent(&self, feature: FeatureIx) -> bool {
        let tolerated = self[feature].requirement.as_ref().and_then(|stated| stated.ftti);
        tolerated.zip(self.project.fault_recovery).is_some_and(|(tolerated, recovery)| tolerated < recovery)
    }

    /// Whether a cluster must have a master in a situation.
    pub fn is_owed(&self, cluster: ClusterIx, situation: Situation) -> bool {
        !situation.failed.has_peripheral() && self[cluster].fail_op >= situation.level
    }

    /// The nodes on which a cluster's master would make no gap, given where it was warm before the fault.
    pub(crate) fn seamless(&self, cluster: ClusterIx, before: Active) -> NodeSet {
        if self[cluster].hot && before.master.is_some() { before.nodes() } else { self.all_nodes() }
    }

    /// What a feature is worth in a follow-up: the largest master points among its clusters.
    pub fn weight(&self, feature: FeatureIx) -> u64 {
        self.clusters_of(feature).iter().map(|&cluster| self[cluster].master_points).max().unwrap_or(0).max(1)
    }

    /// The clusters that either form of a feature names, branches included; each once, in order.
    pub fn clusters_of(&self, feature: FeatureIx) -> &[ClusterIx] {
        &self.feature_clusters[feature.get()]
    }

    fn requirements(&self) -> impl Iterator<Item = &Requirement> {
        self.project.features.iter().filter_map(|feature| feature.requirement.as_ref())
    }

    /// The project's depth, or else enough for every `fail_op` and requirement, and at least 1.
    pub fn default_depth(&self) -> u32 {
        self.project.depth.unwrap_or_else(|| self.depth_for_requirements())
    }

    pub(super) fn depth_for_requirements(&self) -> u32 {
        let stated = self.requirements().map(|stated| stated.faults.max(stated.fail_op));
        let needed = stated.chain([1, self.highest_fail_op(), self.default_peripheral_depth()]);
        needed.max().unwrap_or(1)
    }

    /// The faults in a row to analyse once one of them strikes an aggregate or a link, unless the depth is less.
    /// 0 in format 1.
    pub fn default_peripheral_depth(&self) -> u32 {
        if self.format() == Format::One {
            return 0;
        }
        let is_rated = self.parts().any(|part| part.is_peripheral() && self.rate(part).0.0 > 0.0);
        let covering = self.requirements().filter(|it| it.covers(PartKind::Aggregate) || it.covers(PartKind::Link));
        let needed = covering.map(|stated| stated.faults).chain([1 + u32::from(is_rated)]);
        self.project.peripheral_depth.or(needed.max()).unwrap_or(1)
    }
}
