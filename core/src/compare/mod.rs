//! What a retrofit or a redesign changes: which clusters move, and how each feature fares.

mod fields;
mod lowered;
mod lowered_data;
mod matching;
mod single_faults;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashSet;

pub(crate) use self::fields::field_changes;
pub(crate) use self::lowered::{Lowered, OfComponent, OfFeature, OfForm, OfRequirement, lowered};
pub(crate) use self::lowered_data::{OfChannel, OfData};
pub(crate) use self::matching::{LastResort, Matching};
use crate::analysis::{
    Analysis, Depth, FeatureVerdict, Finding, Observer, Options, SolverError, Standing, Status, Unsettled, analyze,
};
use crate::project::{Feature, Format, Role};
use crate::report::view::faults_survived;
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, ComponentIx, Element, FeatureIx, Layout, Level, NodeIx, NodeSet, Vehicle};

/// Whether the new vehicle is worse than the old.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Both analyses are complete, and nothing got worse.
    NoWorse,
    /// Something is proven to be worse.
    Worse,
    /// Nothing is proven to be worse, but an analysis is incomplete.
    Open,
}

/// How a feature changed. The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Trend {
    /// It survives fewer faults, its standing fell, or less is asked of it.
    Worse,
    /// Only the old vehicle has it, which counts as worse.
    Removed,
    /// An incomplete analysis leaves it open.
    Open,
    /// It survives more faults, or its standing rose.
    Better,
    /// Only the new vehicle has it.
    Added,
    /// It survives as many as before.
    Same,
}

/// One feature in both vehicles, matched by id, else by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FeatureChange {
    /// Its position in the old vehicle.
    pub old: Option<FeatureIx>,
    /// Its position in the new vehicle.
    pub new: Option<FeatureIx>,
    /// How it fares.
    pub trend: Trend,
    /// The same by what it survives alone.
    pub(crate) survival: Trend,
    /// The same by its standing alone; `Same` if both vehicles have format 1.
    pub(crate) standing: Trend,
}

impl FeatureChange {
    /// The feature as it is, or else as it was.
    pub(crate) fn feature<'a>(&self, old: &'a Analysis, new: &'a Analysis) -> &'a Feature {
        let sides = [(new, self.new), (old, self.old)];
        sides.into_iter().find_map(|(side, at)| Some(&side.vehicle[at?])).expect("a feature is on one side at least")
    }
}

/// Components that share a cluster in both vehicles, and whose initial nodes or roles differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The components, in the new vehicle.
    pub components: Vec<ComponentIx>,
    /// Their cluster in the old vehicle.
    pub old: ClusterIx,
    /// Their cluster in the new vehicle.
    pub new: ClusterIx,
    /// Each role that left some nodes of the old vehicle for some of the new.
    pub(crate) roles: Vec<(Role, NodeSet, NodeSet)>,
}

/// Two analyses to the same depth, and their differences.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The analysis of the old vehicle.
    pub old: Analysis,
    /// The analysis of the new vehicle.
    pub new: Analysis,
    /// Whether anything got worse.
    pub outcome: Outcome,
    /// Every feature of either vehicle, gravest first.
    pub features: Vec<FeatureChange>,
    /// What the initial deployment moves.
    pub moves: Vec<Move>,
    /// The components that only the new vehicle has.
    pub added: Vec<ComponentIx>,
    /// The components that only the old vehicle has.
    pub removed: Vec<ComponentIx>,
    /// The new vehicle's clusters with a proven violation that some member did not have before.
    pub new_violations: Vec<ClusterIx>,
    /// The new vehicle's features with a proven violation that they did not have before.
    pub newly_violated: Vec<FeatureIx>,
    /// The new vehicle's clusters with a gap while they are owed, a violation that some member did not have before.
    pub new_owed_gaps: Vec<ClusterIx>,
    /// The same for other gaps, which are warnings and do not make the outcome worse.
    pub new_gaps: Vec<ClusterIx>,
    /// The new vehicle's features that fall back after fewer faults than before; warnings too.
    pub degraded_sooner: Vec<FeatureIx>,
    /// The features that were violated already, each with a single fault that violates it and did not before.
    pub(crate) violated_further: Vec<(FeatureIx, Element)>,
    /// Where the new vehicle asks less, which counts as worse.
    pub(crate) lowered: Vec<Lowered>,
}

/// Analyses both vehicles to the larger of their depths, and compares them.
///
/// A time limit covers both. The old vehicle gets at most two thirds of it, as the new one reuses its work.
pub fn compare(
    old: &Arc<Vehicle>,
    new: &Arc<Vehicle>,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Comparison, SolverError> {
    // A survived level is capped by the depth, so a smaller depth alone would look like a loss.
    let depth = Depth::Faults(options.depth.faults(old).max(options.depth.faults(new)));
    let (limit, started) = (options.time_limit, Instant::now());
    let within = |time_limit| Options { depth, time_limit, ..options.clone() };
    let old = analyze(old, &within(limit.map(|limit| limit / 3 * 2)), observer)?;
    let new = analyze(new, &within(limit.map(|limit| limit.saturating_sub(started.elapsed()))), observer)?;
    Ok(Comparison::of(old, new))
}

/// For each feature, the least and the most that it is proven to survive, up to `depth`; `None` if it never runs.
fn survival(analysis: &Analysis, depth: u32) -> Vec<[Option<Level>; 2]> {
    let ceiling = (analysis.status != Status::Infeasible).then_some(depth);
    let mut bounds = vec![[None, ceiling]; analysis.vehicle.project().features.len()];
    for state in analysis.graph.states.iter().filter(|state| state.proven && !state.situation.failed.has_peripheral()) {
        for feature in &state.lost {
            let most = &mut bounds[feature.get()][1];
            *most = (*most).min(state.situation.level.checked_sub(1));
        }
    }
    let is_founded = analysis.graph.states.first().is_some_and(|start| start.proven);
    for ([least, _], verdict) in bounds.iter_mut().zip(&analysis.features).filter(|_| is_founded) {
        *least = verdict.survives.min(ceiling);
    }
    bounds
}

/// What the old vehicle did not have is certain only if its analysis is complete.
fn is_comparable(old: &Analysis) -> bool {
    old.complete && old.layout.is_some()
}

/// The proven findings of one kind that some member of their cluster did not have before.
pub(crate) fn fresh<'a>(
    old: &Analysis,
    new: &'a Analysis,
    matching: &Matching,
    kind: fn(&Analysis) -> &[Finding],
) -> Vec<&'a Finding> {
    let known: FxHashSet<ClusterIx> = kind(old).iter().map(|finding| finding.cluster).collect();
    let had_it = |member: &ComponentIx| {
        matching.components.of[member.get()]
            .is_some_and(|was| known.contains(&old.vehicle.cluster_of(ComponentIx::new(was))))
    };
    let proven = kind(new).iter().filter(|finding| finding.proven && is_comparable(old));
    proven.filter(|finding| !new.vehicle[finding.cluster].components.iter().all(had_it)).collect()
}

/// Whether a feature has a kind of violation that it did not have. An interruption in place of a loss is none.
fn is_newly_violated(was: Option<&FeatureVerdict>, new: &Analysis, is: &FeatureVerdict) -> bool {
    let kinds =
        |it: &FeatureVerdict| [it.first_violation.is_some(), it.first_due_interruption.is_some(), it.exceeds_max_fit];
    let [fell_short, was_interrupted, exceeded] = was.map(kinds).unwrap_or_default();
    let falls_short = is.first_violation.is_some_and(|at| new.graph[at].proven);
    falls_short && !fell_short
        || is.first_due_interruption.is_some() && !was_interrupted && (falls_short || !fell_short)
        || is.exceeds_max_fit && !exceeded
}

/// How the standing of a feature that both vehicles have changed.
fn standing(old: &Analysis, was: FeatureIx, new: &Analysis, is: FeatureIx) -> Trend {
    let verdicts = old.features.get(was.get()).zip(new.features.get(is.get()));
    let Some((was, is)) = verdicts.filter(|_| old.vehicle.format().max(new.vehicle.format()) > Format::One) else {
        return Trend::Same;
    };
    match (was.standing, is.standing) {
        _ if is_comparable(old) && is_newly_violated(Some(was), new, is) => Trend::Worse,
        (Standing::Violated, Standing::Violated) => Trend::Same,
        (Standing::Open(Unsettled::Unexplored), _) | (_, Standing::Open(Unsettled::Unexplored)) => Trend::Open,
        (Standing::Met, Standing::Open(_)) => Trend::Worse,
        // The violation may only be out of sight.
        (Standing::Violated, Standing::Open(_)) => Trend::Open,
        (Standing::Violated | Standing::Open(_), Standing::Met) => Trend::Better,
        _ => Trend::Same,
    }
}

/// How the number of faults of any part that a feature survives changed; `Same` unless both vehicles count that.
fn any_faults(old: &Analysis, was: FeatureIx, new: &Analysis, is: FeatureIx) -> Trend {
    if [old, new].iter().any(|side| side.vehicle.format() == Format::One || side.features.is_empty()) {
        return Trend::Same;
    }
    let bounds = |side, feature| match faults_survived(side, feature) {
        Some((least, most)) => [Some(least), Some(most.unwrap_or(u32::MAX))],
        None => [None, None],
    };
    match (bounds(old, was), bounds(new, is)) {
        ([old_least, _], [_, most]) if most < old_least => Trend::Worse,
        ([_, old_most], [least, _]) if least > old_most => Trend::Better,
        _ => Trend::Same,
    }
}

impl Comparison {
    fn of(old: Analysis, new: Analysis) -> Self {
        let matching = Matching::of(old.vehicle.project(), new.vehicle.project(), LastResort::Nothing);
        let (earlier, lowered) = (&matching.components.of, lowered(&old.vehicle, &new.vehicle, &matching));
        let features = feature_changes(&old, &new, &matching, &lowered);
        let fresh =
            |kind| Vec::from_iter(fresh(&old, &new, &matching, kind).into_iter().map(|finding| finding.cluster));
        let (new_violations, new_owed_gaps) = (fresh(|it| &it.violations), fresh(|it| &it.owed_gaps));
        let mut new_gaps = fresh(|it| &it.gaps);
        new_gaps.retain(|cluster| !new_owed_gaps.contains(cluster));
        let verdicts = || {
            let present = features.iter().filter(|_| is_comparable(&old));
            present.filter_map(|change| {
                Some((
                    change.new?,
                    change.old.map(|was| &old.features[was.get()]),
                    new.features.get(change.new?.get())?,
                ))
            })
        };
        let newly_violated: Vec<FeatureIx> =
            verdicts().filter(|&(_, was, is)| is_newly_violated(was, &new, is)).map(|(feature, ..)| feature).collect();
        let degraded_sooner = verdicts().filter_map(|(feature, was, is)| {
            // Format 1 knows of no peripheral fault to compare with.
            let state = Some(&new.graph[is.first_degraded?])
                .filter(|it| old.peripheral_depth > 0 || !it.situation.failed.has_peripheral())?;
            let faults = state.faults;
            [was?.first_degraded, was?.first_loss]
                .into_iter()
                .flatten()
                .all(|at| old.graph[at].faults > faults)
                .then_some(feature)
        });
        let degraded_sooner = degraded_sooner.collect();
        let mut violated_further = single_faults::newly_violating(&old, &new, &matching);
        violated_further.retain(|(feature, _)| is_comparable(&old) && !newly_violated.contains(feature));
        let is_worse = new.status == Status::Infeasible
            || !new_violations.is_empty()
            || !new_owed_gaps.is_empty()
            || !newly_violated.is_empty()
            || !violated_further.is_empty()
            || !lowered.is_empty()
            || features.iter().any(|change| matches!(change.trend, Trend::Worse | Trend::Removed));
        Self {
            outcome: if is_worse {
                Outcome::Worse
            } else if old.complete && new.complete && features.iter().all(|change| change.standing != Trend::Open) {
                Outcome::NoWorse
            } else {
                Outcome::Open
            },
            moves: moves(&old, &new, &matching),
            added: (0..earlier.len()).filter(|&position| earlier[position].is_none()).map(ComponentIx::new).collect(),
            removed: matching.components.gone().map(ComponentIx::new).collect(),
            features,
            new_violations,
            newly_violated,
            violated_further,
            new_owed_gaps,
            new_gaps,
            degraded_sooner,
            lowered,
            old,
            new,
        }
    }
}

pub(crate) fn feature_changes(
    old: &Analysis,
    new: &Analysis,
    matching: &Matching,
    lowered: &[Lowered],
) -> Vec<FeatureChange> {
    let depth = old.depth.min(new.depth);
    let (earlier, before, after) = (&matching.features.of, survival(old, depth), survival(new, depth));
    let lowered: FxHashSet<FeatureIx> = lowered.iter().filter_map(Lowered::feature).collect();
    let kept = earlier.iter().zip(&after).enumerate().map(|(position, (was, &[least, most]))| {
        let survival = match was.map(|was| before[was]) {
            None => Trend::Added,
            Some([old_least, _]) if most < old_least => Trend::Worse,
            Some([_, old_most]) if least > old_most => Trend::Better,
            Some([old_least, old_most]) if least == most && old_least == old_most => Trend::Same,
            Some(_) => Trend::Open,
        };
        let feature = FeatureIx::new(position);
        let was = was.map(FeatureIx::new);
        let survival = survival.min(was.map_or(Trend::Added, |was| any_faults(old, was, new, feature)));
        let standing = was.map_or(Trend::Added, |was| standing(old, was, new, feature));
        let trend = if lowered.contains(&feature) { Trend::Worse } else { survival.min(standing) };
        FeatureChange { old: was, new: Some(feature), trend, survival, standing }
    });
    let gone = matching.features.gone().map(|was| FeatureChange {
        old: Some(FeatureIx::new(was)),
        new: None,
        trend: Trend::Removed,
        survival: Trend::Removed,
        standing: Trend::Removed,
    });
    let mut changes: Vec<FeatureChange> = kept.chain(gone).collect();
    changes.shared_sort_by_key(|change| change.trend);
    changes
}

pub(crate) fn moves(old: &Analysis, new: &Analysis, matching: &Matching) -> Vec<Move> {
    let Some((before, after)) = old.layout.as_ref().zip(new.layout.as_ref()) else { return Vec::new() };
    let mut groups: BTreeMap<(ClusterIx, ClusterIx), Vec<ComponentIx>> = BTreeMap::new();
    for (is, was) in matching.components.kept().map(|(is, was)| (ComponentIx::new(is), ComponentIx::new(was))) {
        groups.entry((new.vehicle.cluster_of(is), old.vehicle.cluster_of(was))).or_default().push(is);
    }
    let was = |node: NodeIx| matching.nodes.of[node.get()].map(NodeIx::new);
    let moved = |((new, old), components)| {
        let changes = Role::ALL.iter().map(|&role| {
            let (held, holds) = (holders(before, old, role), holders(after, new, role));
            let arrived: NodeSet =
                holds.iter().filter(|&node| !was(node).is_some_and(|it| held.contains(it))).collect();
            (role, held - holds.iter().filter_map(was).collect(), arrived)
        });
        let roles = changes.clone().filter(|(_, left, arrived)| !left.is_empty() && !arrived.is_empty()).collect();
        let differs = changes.clone().any(|(_, left, arrived)| !left.is_empty() || !arrived.is_empty());
        differs.then_some(Move { components, old, new, roles })
    };
    groups.into_iter().filter_map(moved).collect()
}

/// The nodes on which a cluster has a role before any fault.
pub(crate) fn holders(layout: &Layout, cluster: ClusterIx, role: Role) -> NodeSet {
    layout.allocations[cluster].iter().filter(|&node| layout.role(cluster, node) == Some(role)).collect()
}
