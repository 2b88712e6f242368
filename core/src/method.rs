//! Counts how often a run uses each of the solver's methods, for tuning and for tests.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

macro_rules! methods {
    ($($method:ident: $name:literal,)*) => {
        #[derive(Clone, Copy)]
        pub(crate) enum Method { $($method),* }

        const NAMES: &[&str] = &[$($name),*];
    };
}

methods! {
    Counting: "counting argument",
    Greedy: "greedy construction",
    PackingSearch: "local search for a packing",
    ColumnGeneration: "column generation",
    DepthFirst: "depth-first search",
    Deepening: "iterative deepening",
    Preference: "annealing of the first deployment",
    Deletion: "deletion filter",
    Presolve: "presolve",
    Memo: "answer from memory",
    Knapsack: "single knapsack",
    Surrogate: "surrogate bound",
    Lagrangian: "Lagrangian bound",
    Tables: "search over enumerated columns",
    Branching: "branching",
    Weighting: "local search for a goal",
    Neighbourhoods: "large neighbourhood search",
    Undisturbed: "follow-up without search",
    OtherOrder: "follow-up of another order",
    FeatureRelaxation: "relaxation of features",
    FollowUpEnumeration: "enumeration of follow-ups",
    FeatureShedding: "shedding of features",
    RoutingByPriority: "routing by priority",
    CrowdedAsBefore: "crowding as before the fault",
    ShortageUntouched: "crowding that the fault leaves alone",
    Relocation: "relocation of masters",
    Z3: "Z3",
    Annealing: "annealing",
    Synthesis: "synthesis by Z3",
    Enumeration: "enumeration of layouts",
    HillClimbing: "hill climbing",
    Ties: "enumeration of ties",
}

/// Clones share the counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct MethodCounts(Arc<[AtomicU64; NAMES.len()]>);

impl MethodCounts {
    pub(crate) fn add(&self, method: Method) {
        self.0[method as usize].fetch_add(1, Ordering::Relaxed);
    }

    pub(crate) fn named(&self) -> impl Iterator<Item = (&'static str, u64)> + '_ {
        NAMES.iter().zip(self.0.iter()).map(|(&name, count)| (name, count.load(Ordering::Relaxed)))
    }
}
