//! The single faults that change the most routes.
//!
//! A pair of faults is cheapest to work out with its graver fault first, as only what the second affects is worked out.
//! Where the exploration meets the other order first, it borrows this one. That holds even if the graver fault leaves
//! nothing for the other to strike, as a supply does with its sensors.

use std::cmp::Reverse;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::graph::{Graph, State, StateIx};
use super::parent::Parent;
use crate::check::Mentions;
use crate::sorting::SharedSort;
use crate::vehicle::{Element, Vehicle};

/// Each is kept as a parent for all the pairs, so this bounds their memory.
const MOST_FAULTS: usize = 96;

/// The state after such a fault.
pub(super) struct GraveState {
    fault: Element,
    at: StateIx,
    /// A copy, as the graph grows meanwhile.
    state: State,
}

impl GraveState {
    pub(super) fn all_in(graph: &Graph) -> Vec<Self> {
        let steps = graph.leaving(StateIx::INITIAL).map(|step| &graph[step]);
        let mut counted = Vec::from_iter(steps.map(|step| (rerouted_channels(graph, step.to), step)));
        counted.shared_sort_by_key(|&(count, _)| Reverse(count));
        let gravest = counted.into_iter().take(MOST_FAULTS).filter(|&(count, _)| count > 0);
        gravest.map(|(_, step)| Self { fault: step.failed, at: step.to, state: graph[step.to].clone() }).collect()
    }
}

pub(super) struct GraveFaults<'a> {
    vehicle: &'a Vehicle,
    mentions: &'a OnceLock<Mentions>,
    of_fault: FxHashMap<Element, (&'a GraveState, OnceLock<Parent<'a>>)>,
    /// For each state of the graph so far.
    rerouted_channels: Vec<usize>,
}

impl<'a> GraveFaults<'a> {
    pub(super) fn new(
        vehicle: &'a Vehicle,
        mentions: &'a OnceLock<Mentions>,
        graph: &Graph,
        states: &'a [GraveState],
    ) -> Self {
        let counted = graph.numbered_states().take_while(|_| !states.is_empty());
        let rerouted_channels = counted.map(|(at, _)| rerouted_channels(graph, at)).collect();
        Self {
            vehicle,
            mentions,
            of_fault: states.iter().map(|it| (it.fault, (it, OnceLock::new()))).collect(),
            rerouted_channels,
        }
    }

    /// The state after the `second` fault alone, if that is far graver than the first, which led to `from`.
    pub(super) fn in_other_order(&self, from: StateIx, second: Element) -> Option<&Parent<'a>> {
        let (GraveState { at, state, .. }, parent) = self.of_fault.get(&second).map(|(it, parent)| (*it, parent))?;
        let is_graver = self.rerouted_channels[at.get()] > 2 * self.rerouted_channels[from.get()];
        is_graver.then(|| parent.get_or_init(|| Parent::of(self.vehicle, self.mentions, state)))
    }
}

fn rerouted_channels(graph: &Graph, state: StateIx) -> usize {
    graph[state].routes.not_shared_with(&graph[StateIx::INITIAL].routes).len()
}
