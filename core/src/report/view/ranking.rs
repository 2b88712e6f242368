//! What "worst first" means for features and clusters.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{FeatureRow, Mark, Standing};
use crate::analysis::{Analysis, Finding, Service, State};
use crate::project::Asil;
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, FeatureIx, Level, Vehicle};

/// How much a feature matters: by its ASIL, or else the highest of its components', then by what is required of it.
pub(super) fn criticality(vehicle: &Vehicle, feature: FeatureIx) -> (Option<Asil>, Level, u64) {
    let asil = vehicle[feature].asil.or_else(|| vehicle.clusters_of(feature).iter().map(|&it| vehicle[it].asil).max());
    let faults = vehicle[feature].requirement.as_ref().map_or(0, |stated| stated.faults);
    (asil, faults.max(vehicle.required_level(feature)), vehicle.weight(feature))
}

/// `Steer-by-wire (ASIL D)`, if it states one.
pub(super) fn titled(vehicle: &Vehicle, feature: FeatureIx) -> String {
    let name = vehicle[feature].label();
    vehicle[feature]
        .asil
        .map_or(name.into(), |asil| format!("{name} ({}{asil})", if asil == Asil::Qm { "" } else { "ASIL " }))
}

/// The clusters that what is left of a feature in a state cannot do without. Those of a branch have a stand-in.
pub(super) fn vital_clusters<'a>(vehicle: &'a Vehicle, state: &State, feature: FeatureIx) -> &'a [ClusterIx] {
    let form = match state.service(feature) {
        Service::Provided => Some(vehicle.form(feature)),
        Service::Degraded => vehicle.fallback(feature),
        Service::Lost => None,
    };
    form.map_or(&[], |form| &form.clusters)
}

/// The features that wait for a cluster which starts cold on the way into a state.
pub(super) fn late_features(vehicle: &Vehicle, state: &State, cluster: ClusterIx) -> impl Iterator<Item = FeatureIx> {
    vehicle.feature_indices().filter(move |&feature| vital_clusters(vehicle, state, feature).contains(&cluster))
}

/// The first of the late restarts for which a feature has to wait.
pub fn late_restart_of(analysis: &Analysis, feature: FeatureIx) -> Option<&Finding> {
    let (vehicle, graph) = (&analysis.vehicle, &analysis.graph);
    let waits =
        |gap: &&Finding| vital_clusters(vehicle, &graph[graph[gap.transition].to], feature).contains(&gap.cluster);
    analysis.gaps.iter().find(waits)
}

/// The violated ones, the open ones, those that restart too late, and the others; the most critical first among each.
pub fn features_worst_first(analysis: &Analysis) -> Vec<FeatureIx> {
    let (vehicle, late) = (&*analysis.vehicle, FxHashSet::from_iter(analysis.gaps.iter().map(|gap| gap.cluster)));
    let mut rows = Vec::from_iter(FeatureRow::all(analysis));
    rows.shared_sort_by_cached_key(|&FeatureRow { feature, standing, .. }| {
        let is_late = vehicle.clusters_of(feature).iter().any(|cluster| late.contains(cluster))
            && late_restart_of(analysis, feature).is_some();
        Reverse((standing == Standing::Violated, standing != Standing::Met, is_late, criticality(vehicle, feature)))
    });
    rows.into_iter().map(|row| row.feature).collect()
}

/// The worst that ever happens to a cluster. Worse compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trouble {
    LateRestart,
    Violation,
}

/// Each cluster with its trouble: the troubled ones first, and the most valuable first among equals.
pub fn clusters_worst_first(analysis: &Analysis) -> Vec<(ClusterIx, Option<Trouble>)> {
    let mut rows = Vec::from_iter(analysis.vehicle.cluster_indices().map(|cluster| (cluster, None)));
    analysis.gaps.iter().for_each(|it| rows[it.cluster.get()].1 = Some(Trouble::LateRestart));
    for finding in analysis.violations.iter().chain(&analysis.owed_gaps) {
        rows[finding.cluster.get()].1 = Some(Trouble::Violation);
    }
    rows.shared_sort_by_key(|&(cluster, trouble)| Reverse((trouble, analysis.vehicle[cluster].master_points)));
    rows
}

/// The features that a state loses: the violated ones first, and then the most critical.
pub fn lost_worst_first(vehicle: &Vehicle, state: &State) -> Vec<FeatureIx> {
    let mut lost = state.lost.clone();
    lost.shared_sort_by_cached_key(|&feature| Reverse((Mark::of(state, feature), criticality(vehicle, feature))));
    lost
}
