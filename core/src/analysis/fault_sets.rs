//! The minimal sets of faults that can lose each feature.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use super::graph::StateIx;
use super::result::Analysis;
use crate::vehicle::{Fault, NodeSet, SupplySet};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct FaultSet {
    supplies: SupplySet,
    nodes: NodeSet,
}

impl FaultSet {
    fn with(self, fault: Fault) -> Self {
        match fault {
            Fault::Node(node) => Self { nodes: self.nodes.with(node), ..self },
            Fault::Supply(supply) => Self { supplies: self.supplies.with(supply), ..self },
        }
    }

    fn is_subset(self, other: Self) -> bool {
        self.nodes.is_subset(other.nodes) && self.supplies.is_subset(other.supplies)
    }

    fn faults(self) -> Vec<Fault> {
        self.nodes.iter().map(Fault::Node).chain(self.supplies.iter().map(Fault::Supply)).collect()
    }
}

impl Analysis {
    /// For each feature, in order: the sets of node and supply faults that lose it in some order,
    /// while no part of the set does. Smallest first, and complete up to
    /// [`Analysis::proven_depth`] faults.
    pub fn minimal_fault_sets(&self) -> Vec<Vec<Vec<Fault>>> {
        let graph = &self.graph;
        let mut minimal: Vec<Vec<FaultSet>> = vec![Vec::new(); self.features.len()];
        // A state does not tell which faults led to it, so the walk is over pairs of both.
        let start = graph.states.first().map(|_| (FaultSet::default(), StateIx::INITIAL));
        let mut row: Vec<(FaultSet, StateIx)> = start.into_iter().collect();
        let mut lost = FixedBitSet::with_capacity(minimal.len());
        let mut size = 0;
        while !row.is_empty() {
            let smaller: Vec<usize> = minimal.iter().map(Vec::len).collect();
            let mut next = BTreeSet::new();
            for same_faults in row.chunk_by(|a, b| a.0 == b.0) {
                let set = same_faults[0].0;
                lost.clear();
                lost.extend(same_faults.iter().flat_map(|&(_, state)| &graph[state].lost).map(|feature| feature.get()));
                for feature in lost.ones() {
                    if !minimal[feature][..smaller[feature]].iter().any(|known| known.is_subset(set)) {
                        minimal[feature].push(set);
                    }
                }
                if size < self.proven_depth {
                    let steps = same_faults.iter().flat_map(|&(_, state)| graph.leaving(state));
                    next.extend(steps.map(|step| (set.with(graph[step].fault), graph[step].to)));
                }
            }
            (row, size) = (next.into_iter().collect(), size + 1);
        }
        minimal.into_iter().map(|sets| sets.into_iter().map(FaultSet::faults).collect()).collect()
    }
}
