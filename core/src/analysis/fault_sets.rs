//! The minimal sets of faults that can lose each feature.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::graph::StateIx;
use super::result::Analysis;
use crate::vehicle::{Element, Few};

/// The sets of faults after which, in some order, a feature falls short or is interrupted, while no part of the set does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FaultSets {
    /// For each feature, in order; smallest first.
    pub of_feature: Vec<Vec<Vec<Element>>>,
    /// They are complete up to so many faults: the proven depth, unless a time limit came first.
    pub depth: u32,
}

impl Analysis {
    /// The minimal fault sets of every feature.
    pub fn fault_sets(&self) -> FaultSets {
        let (graph, features) = (&self.graph, self.features.len());
        let mut sets = FaultSets { of_feature: vec![Vec::new(); features], depth: self.proven_depth };
        // A state does not tell which faults led to it, so the walk is over sets, each sorted from its
        // last fault down, with the states in which their orders end.
        let mut row = Vec::from_iter((features > 0).then(|| (Few::<Element>::new(), StateIx::INITIAL)));
        let mut interrupted: FxHashMap<StateIx, Vec<_>> = FxHashMap::default();
        for step in graph.transitions.iter().filter(|step| !step.interrupted.is_empty()) {
            interrupted.entry(step.to).or_default().extend(&step.interrupted);
        }
        // For each set of the row before, what it or a part of it loses.
        let mut lost_by_smaller: FxHashMap<Few<Element>, FixedBitSet> = FxHashMap::default();
        let mut size = 0;
        while !row.is_empty() {
            let (mut next, mut lost_by) = (Vec::new(), FxHashMap::default());
            for of_set in row.chunk_by(|one, other| one.0 == other.0) {
                let (set, states) = (&of_set[0].0, of_set.iter().map(|&(_, state)| state));
                if size > 1 && self.reporting.is_stopped() {
                    sets.depth = size - 1;
                    sets.of_feature.iter_mut().for_each(|sets| sets.retain(|set| set.len() < size as usize));
                    return sets;
                }
                let mut lost = FixedBitSet::with_capacity(features);
                for left_out in 0..set.len() {
                    let mut part = set.clone();
                    part.remove(left_out);
                    lost_by_smaller.get(&part).into_iter().for_each(|known| lost.union_with(known));
                }
                let harmed =
                    |state: StateIx| graph[state].short.iter().chain(interrupted.get(&state).into_iter().flatten());
                for feature in states.clone().flat_map(harmed) {
                    if !lost.put(feature.get()) {
                        sets.of_feature[feature.get()].push(set.iter().rev().copied().collect());
                    }
                }
                // No larger set is minimal for a feature that this one loses, but it may be for another.
                if size < self.proven_depth {
                    for step in states.flat_map(|state| graph.leaving(state)).map(|step| &graph[step]) {
                        let mut larger = set.clone();
                        larger.insert(set.partition_point(|&known| known > step.failed), step.failed);
                        next.push((larger, step.to));
                    }
                    lost_by.insert(set.clone(), lost);
                }
            }
            next.sort_unstable();
            next.dedup();
            (row, lost_by_smaller, size) = (next, lost_by, size + 1);
        }
        sets
    }
}
