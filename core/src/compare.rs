//! What a retrofit or a redesign changes: which clusters move, and how each feature fares.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, Depth, Finding, Observer, Options, SolverError, Status, analyze};
use crate::vehicle::{ClusterIx, ComponentIx, FeatureIx, Level, Vehicle};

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

/// How a feature's survived level changed. The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Trend {
    /// It survives fewer faults.
    Worse,
    /// Only the old vehicle has it, which counts as worse.
    Removed,
    /// An incomplete analysis leaves it open.
    Open,
    /// It survives more faults.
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
    /// The same for gaps, which are warnings and do not make the outcome worse.
    pub new_gaps: Vec<ClusterIx>,
    /// The new vehicle's features that fall back after fewer faults than before; warnings too.
    pub degraded_sooner: Vec<FeatureIx>,
}

/// Analyses both vehicles to the larger of their depths, and compares them.
///
/// A time limit applies to each analysis.
pub fn compare(
    old: &Arc<Vehicle>,
    new: &Arc<Vehicle>,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Comparison, SolverError> {
    // A survived level is capped by the depth, so a smaller depth alone would look like a loss.
    let depth = Depth::Faults(options.depth.faults(old).max(options.depth.faults(new)));
    let options = Options { depth, ..options.clone() };
    Ok(Comparison::of(analyze(old, &options, observer)?, analyze(new, &options, observer)?))
}

/// For each new item, by its id and label, the position of the old one that it is.
fn matching<'a>(old: Vec<(&'a str, &'a str)>, new: Vec<(&'a str, &'a str)>) -> Vec<Option<usize>> {
    let by_id: FxHashMap<&str, usize> = old.iter().enumerate().map(|(position, (id, _))| (*id, position)).collect();
    let kept: FxHashSet<&str> = new.iter().map(|(id, _)| *id).collect();
    let gone = old.iter().enumerate().rev().filter(|(_, (id, _))| !kept.contains(id));
    let mut by_label: FxHashMap<&str, usize> = gone.map(|(position, (_, label))| (*label, position)).collect();
    new.iter().map(|(id, label)| by_id.get(id).copied().or_else(|| by_label.remove(label))).collect()
}

fn unmatched(matches: &[Option<usize>], old_count: usize) -> impl Iterator<Item = usize> + use<> {
    let matched: FxHashSet<usize> = matches.iter().flatten().copied().collect();
    (0..old_count).filter(move |position| !matched.contains(position))
}

/// For each feature, the least and the most that it is proven to survive; `None` if it never runs.
fn survival(analysis: &Analysis) -> Vec<[Option<Level>; 2]> {
    let ceiling = (analysis.status != Status::Infeasible).then_some(analysis.depth);
    let mut bounds = vec![[None, ceiling]; analysis.vehicle.project().features.len()];
    for state in analysis.graph.states.iter().filter(|state| state.proven) {
        for feature in &state.lost {
            let most = &mut bounds[feature.get()][1];
            *most = (*most).min(state.situation.level.checked_sub(1));
        }
    }
    let is_founded = analysis.graph.states.first().is_some_and(|start| start.proven);
    for ([least, _], verdict) in bounds.iter_mut().zip(&analysis.features).filter(|_| is_founded) {
        *least = verdict.survives;
    }
    bounds
}

impl Comparison {
    fn of(old: Analysis, new: Analysis) -> Self {
        fn components(analysis: &Analysis) -> Vec<(&str, &str)> {
            analysis.vehicle.project().components.iter().map(|c| (c.id.as_str(), c.label())).collect()
        }
        let earlier = matching(components(&old), components(&new));
        let features = feature_changes(&old, &new);
        // What the old vehicle did not have is certain only if its analysis is complete.
        let is_comparable = old.complete && old.layout.is_some();
        let fresh = |before: &[Finding], after: &[Finding]| {
            let known: FxHashSet<ClusterIx> = before.iter().map(|finding| finding.cluster).collect();
            let had_it = |member: &ComponentIx| {
                earlier[member.get()].is_some_and(|was| known.contains(&old.vehicle.cluster_of(ComponentIx::new(was))))
            };
            let proven = after.iter().filter(|finding| finding.proven && is_comparable).map(|finding| finding.cluster);
            proven.filter(|&cluster| !new.vehicle[cluster].components.iter().all(had_it)).collect::<Vec<_>>()
        };
        let (new_violations, new_gaps) = (fresh(&old.violations, &new.violations), fresh(&old.gaps, &new.gaps));
        let verdicts = || {
            let present = features.iter().filter(|_| is_comparable);
            present.filter_map(|change| {
                Some((
                    change.new?,
                    change.old.map(|was| &old.features[was.get()]),
                    new.features.get(change.new?.get())?,
                ))
            })
        };
        let newly_violated: Vec<FeatureIx> = verdicts()
            .filter(|(_, was, is)| {
                is.first_violation.is_some_and(|at| new.graph[at].proven)
                    && was.is_none_or(|was| was.first_violation.is_none())
            })
            .map(|(feature, ..)| feature)
            .collect();
        let degraded_sooner = verdicts().filter_map(|(feature, was, is)| {
            let faults = new.graph[is.first_degraded?].faults;
            [was?.first_degraded, was?.first_loss]
                .into_iter()
                .flatten()
                .all(|at| old.graph[at].faults > faults)
                .then_some(feature)
        });
        let degraded_sooner = degraded_sooner.collect();
        let is_worse = new.status == Status::Infeasible
            || !new_violations.is_empty()
            || !newly_violated.is_empty()
            || features.iter().any(|change| matches!(change.trend, Trend::Worse | Trend::Removed));
        Self {
            outcome: if is_worse {
                Outcome::Worse
            } else if old.complete && new.complete {
                Outcome::NoWorse
            } else {
                Outcome::Open
            },
            moves: moves(&old, &new, &earlier),
            added: (0..earlier.len()).filter(|&position| earlier[position].is_none()).map(ComponentIx::new).collect(),
            removed: unmatched(&earlier, old.vehicle.project().components.len()).map(ComponentIx::new).collect(),
            features,
            new_violations,
            newly_violated,
            new_gaps,
            degraded_sooner,
            old,
            new,
        }
    }
}

fn feature_changes(old: &Analysis, new: &Analysis) -> Vec<FeatureChange> {
    fn features(analysis: &Analysis) -> Vec<(&str, &str)> {
        analysis.vehicle.project().features.iter().map(|f| (f.id.as_str(), f.label())).collect()
    }
    let (earlier, before, after) = (matching(features(old), features(new)), survival(old), survival(new));
    let kept = earlier.iter().zip(&after).enumerate().map(|(position, (was, &[least, most]))| {
        let trend = match was.map(|was| before[was]) {
            None => Trend::Added,
            Some([old_least, _]) if most < old_least => Trend::Worse,
            Some([_, old_most]) if least > old_most => Trend::Better,
            Some([old_least, old_most]) if least == most && old_least == old_most => Trend::Same,
            Some(_) => Trend::Open,
        };
        FeatureChange { old: was.map(FeatureIx::new), new: Some(FeatureIx::new(position)), trend }
    });
    let gone = unmatched(&earlier, before.len()).map(|was| FeatureChange {
        old: Some(FeatureIx::new(was)),
        new: None,
        trend: Trend::Removed,
    });
    let mut changes: Vec<FeatureChange> = kept.chain(gone).collect();
    changes.sort_by_key(|change| change.trend);
    changes
}

fn moves(old: &Analysis, new: &Analysis, earlier: &[Option<usize>]) -> Vec<Move> {
    fn nodes(analysis: &Analysis) -> Vec<(&str, &str)> {
        analysis.vehicle.project().nodes.iter().map(|n| (n.id.as_str(), n.label())).collect()
    }
    let Some((before, after)) = old.layout.as_ref().zip(new.layout.as_ref()) else { return Vec::new() };
    let old_nodes = matching(nodes(old), nodes(new));
    let mut groups: BTreeMap<(ClusterIx, ClusterIx), Vec<ComponentIx>> = BTreeMap::new();
    for (position, was) in earlier
        .iter()
        .enumerate()
        .filter_map(|(position, was)| Some((ComponentIx::new(position), ComponentIx::new((*was)?))))
    {
        groups.entry((new.vehicle.cluster_of(position), old.vehicle.cluster_of(was))).or_default().push(position);
    }
    let has_moved = |&Move { old, new, .. }: &Move| {
        let was: BTreeSet<_> =
            before.allocations[old].iter().map(|node| (Some(node.get()), before.role(old, node))).collect();
        was != after.allocations[new].iter().map(|node| (old_nodes[node.get()], after.role(new, node))).collect()
    };
    groups.into_iter().map(|((new, old), components)| Move { components, old, new }).filter(has_moved).collect()
}
