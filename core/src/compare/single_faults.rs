//! A feature that is violated already can still get worse: one more single fault violates it.

use rustc_hash::FxHashSet;

use super::matching::Matching;
use crate::analysis::{Analysis, StateIx};
use crate::project::Format;
use crate::sorting::SharedSort;
use crate::vehicle::{Element, FeatureIx};

/// Each feature with each single fault that violates it.
fn violating(analysis: &Analysis) -> Vec<(FeatureIx, Element)> {
    let graph = &analysis.graph;
    let steps = graph.leaving(StateIx::INITIAL).map(|step| &graph[step]).filter(|step| graph[step.to].proven);
    let pairs = steps.flat_map(|step| {
        graph[step.to].feature_violations.iter().chain(&step.due_interrupted).map(|&feature| (feature, step.failed))
    });
    pairs.collect()
}

/// Those pairs of the new vehicle that the old did not have, if both have format 2. `old` must be complete.
pub(super) fn newly_violating(old: &Analysis, new: &Analysis, matching: &Matching) -> Vec<(FeatureIx, Element)> {
    if [old, new].iter().any(|side| side.vehicle.format() == Format::One || side.graph.states.is_empty()) {
        return Vec::new();
    }
    let known = FxHashSet::from_iter(violating(old));
    let mut found = violating(new);
    found.retain(|&(feature, fault)| {
        let Some(was) = matching.features.of[feature.get()].map(FeatureIx::new) else { return false };
        // What never worked cannot get worse, and what was not analysed cannot be compared.
        !old.graph[StateIx::INITIAL].feature_violations.contains(&was)
            && (old.peripheral_depth > 0 || !fault.is_peripheral())
            && !matching.was(fault).is_some_and(|fault| known.contains(&(was, fault)))
    });
    found.shared_sort_by_key(|&(feature, _)| feature);
    found
}
