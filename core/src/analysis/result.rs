//! The outcome of an analysis.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::bottlenecks::Bottlenecks;
use super::causes::{Cause, causes};
use super::explore::Explored;
use super::graph::{Graph, StateIx, TransitionIx};
use super::loss_rate::loss_fits;
use super::standing::{self, Reach};
use super::verdict::{self, FeatureVerdict, Finding, Status, Warning};
use crate::check;
use crate::control::{Cancel, Steps, Stop, Watch};
use crate::solve::{Conflict, Engine, Initial};
use crate::sorting::SharedSort;
use crate::vehicle::{
    Amounts, BitRate, ClusterIx, Deployment, Form, Layout, Network, Platform, Resource, Running, Vehicle,
};

/// With fewer states, a second thread is not worth starting for a report.
const LEAST_STATES_FOR_TWO_THREADS: usize = 1000;

/// Everything that one analysis found.
///
/// The verdict is about the deployments shown. It holds for the car provided that the platform
/// reconfigures as computed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// What was analysed.
    pub vehicle: Arc<Vehicle>,
    /// The verdict in one word.
    pub status: Status,
    /// The number of faults in a row that was asked for.
    pub depth: u32,
    /// The same once one of them strikes an aggregate or a link; 0 in format 1.
    pub peripheral_depth: u32,
    /// Every sequence of up to so many faults is explored and proven.
    pub proven_depth: u32,
    /// Whether everything within the depth is explored and proven.
    pub complete: bool,
    /// Why it is not complete; `None` also in an interim result.
    pub stop: Option<Stop>,
    /// The initial deployment, if one was found.
    pub layout: Option<Layout>,
    /// The entries of the project's `placement` that it does not keep.
    pub moves: usize,
    /// Why there is none, if the status is [`Status::Infeasible`].
    pub conflict: Option<Conflict>,
    /// The states and the PAG.
    pub graph: Graph,
    /// One for each feature, in order; none if there is no state.
    pub features: Vec<FeatureVerdict>,
    /// One for each cluster that is ever owed and without a master, shortest sequence first.
    pub violations: Vec<Finding>,
    /// One for each hot cluster that ever has to start cold, shortest sequence first.
    pub gaps: Vec<Finding>,
    /// One for each cluster whose gap is ever a violation, as it is from format 2 on while the cluster is owed.
    pub owed_gaps: Vec<Finding>,
    /// What else a reader should know.
    pub warnings: Vec<Warning>,
    /// The same, of what is most likely meant.
    pub notes: Vec<Warning>,
    /// The options beside the depth that matter to a report, which says how to repeat it.
    pub(crate) solved_with: SolvedWith,
    /// What the follow-ups took.
    pub(crate) steps: Steps,
    /// For each state, worked out on demand: thousands of findings can ask about the same nodes.
    occupancies: Vec<OnceLock<Vec<Occupancy>>>,
    /// Likewise.
    networks: Vec<OnceLock<Network>>,
    /// Likewise.
    pub(super) traffic_ignoring_channels: OnceLock<Option<BitRate>>,
    pub(super) bottlenecks: OnceLock<Bottlenecks>,
    /// When the figures that are worked out on demand give up.
    pub(crate) reporting: Watch,
}

/// See [`Options`](super::Options).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SolvedWith {
    pub(crate) engine: Engine,
    pub(crate) accept_unproven: bool,
    pub(crate) has_several_threads: bool,
}

/// What runs on one node in one state.
#[derive(Clone, Debug)]
pub(super) struct Occupancy {
    pub(super) load: Amounts,
    /// For each of [`Resource::ACTIVE`].
    pub(super) largest_first: [Arc<[ClusterIx]>; 2],
}

impl Analysis {
    pub(super) fn explored(vehicle: &Arc<Vehicle>, depth: u32, layout: &Layout, explored: Explored) -> Self {
        let Explored { graph, proven_depth, complete, stop, steps, solved_with } = explored;
        let peripheral_depth = vehicle.default_peripheral_depth().min(depth);
        let mut features = verdict::features(vehicle, &graph, proven_depth);
        if let Some(repair) = vehicle.project().repair {
            features.iter_mut().zip(loss_fits(vehicle, &graph, repair)).for_each(|(it, rate)| it.loss_fit = rate);
        }
        standing::settle(vehicle, &mut features, Reach { depth, peripheral_depth, complete });
        let (held_down, mut notes) = verdict::levels_held_down(vehicle);
        notes.splice(..0, verdict::unproven_states(vehicle, &graph));
        Self {
            vehicle: vehicle.clone(),
            status: verdict::status(vehicle, &graph, &features, complete),
            depth,
            peripheral_depth,
            proven_depth,
            complete,
            stop,
            layout: Some(layout.clone()),
            moves: check::moves(vehicle, layout),
            conflict: None,
            violations: verdict::violations(&graph),
            gaps: verdict::gaps(&graph),
            owed_gaps: verdict::owed_gaps(&graph),
            warnings: verdict::warnings(vehicle, &graph, depth, &features, held_down),
            notes,
            features,
            occupancies: vec![OnceLock::new(); graph.states.len()],
            networks: vec![OnceLock::new(); graph.states.len()],
            traffic_ignoring_channels: OnceLock::new(),
            bottlenecks: OnceLock::new(),
            reporting: Watch::default(),
            graph,
            solved_with,
            steps,
        }
    }

    /// No initial deployment was found, because of a conflict or a stop.
    pub(super) fn without_layout(vehicle: &Arc<Vehicle>, depth: u32, cause: Result<Conflict, Stop>) -> Self {
        Self {
            vehicle: vehicle.clone(),
            status: if cause.is_ok() { Status::Infeasible } else { Status::Incomplete },
            depth,
            peripheral_depth: vehicle.default_peripheral_depth().min(depth),
            proven_depth: 0,
            complete: cause.is_ok(),
            stop: cause.as_ref().err().copied(),
            layout: None,
            moves: 0,
            conflict: cause.ok(),
            graph: Graph::default(),
            features: Vec::new(),
            violations: Vec::new(),
            gaps: Vec::new(),
            owed_gaps: Vec::new(),
            warnings: verdict::placeholders(vehicle).into_iter().collect(),
            notes: Vec::new(),
            solved_with: SolvedWith::default(),
            steps: Steps(0),
            occupancies: Vec::new(),
            networks: Vec::new(),
            traffic_ignoring_channels: OnceLock::new(),
            bottlenecks: OnceLock::new(),
            reporting: Watch::default(),
        }
    }

    /// How many states a verdict of format 1 rests on that are not proven best, if there are any.
    pub(crate) fn unproven_states(&self) -> Option<usize> {
        if let Some(&Warning::UnprovenStates(count)) = self.notes.first() { Some(count) } else { None }
    }

    /// For the figures that are worked out on demand.
    pub(crate) fn is_worth_two_threads(&self) -> bool {
        self.solved_with.has_several_threads && self.graph.states.len() >= LEAST_STATES_FOR_TWO_THREADS
    }

    /// For callers that hold the index of a state or transition.
    pub(crate) fn known_layout(&self) -> &Layout {
        self.layout.as_ref().expect("there are no states without a layout")
    }

    /// What is taken of each node in a state, in the nodes' order.
    pub fn loads(&self, state: StateIx) -> Vec<Amounts> {
        check::loads(&self.vehicle, &self.known_layout().allocations, &self.graph[state].deployment)
    }

    pub(super) fn occupancy(&self, state: StateIx) -> &[Occupancy] {
        let (vehicle, deployment) = (&self.vehicle, &self.graph[state].deployment);
        self.occupancies[state.get()].get_or_init(|| {
            let mut active = vec![Vec::new(); vehicle.all_nodes().len()];
            for (cluster, running) in deployment.iter() {
                running.nodes().iter().for_each(|node| active[node.get()].push(cluster));
            }
            let ranked = |node, mut here: Vec<ClusterIx>, resource: Resource| {
                here.shared_sort_by_key(|&cluster| Reverse(vehicle.demand_on(cluster, node)[resource]));
                here.into()
            };
            let of_node = |(node, (here, load)): (_, (Vec<_>, _))| Occupancy {
                load,
                largest_first: Resource::ACTIVE.map(|resource| ranked(node, here.clone(), resource)),
            };
            vehicle.all_nodes().iter().zip(active.into_iter().zip(self.loads(state))).map(of_node).collect()
        })
    }

    pub(crate) fn network(&self, state: StateIx) -> &Network {
        self.networks[state.get()].get_or_init(|| Network::new(&self.vehicle, self.graph[state].situation))
    }

    /// Why a form of a feature, from [`Vehicle::form`] or [`Vehicle::fallback`], is not provided
    /// in a state. Empty if it is.
    pub fn causes(&self, state: StateIx, form: &Form) -> Vec<Cause> {
        self.in_state(state, |running| causes(running, form))
    }

    /// Looks at what operates in a state.
    pub(crate) fn in_state<T>(&self, state: StateIx, look: impl FnOnce(&Running<Deployment>) -> T) -> T {
        let (at, routes) = (&self.graph[state], self.graph[state].routes.table());
        look(&Platform::new(&self.vehicle, &at.deployment, self.network(state)).routed(&routes).running())
    }

    /// The problem behind a transition in SMT-LIB, as Z3 gets it with the shortcuts off.
    pub fn follow_up_smtlib(&self, transition: TransitionIx) -> String {
        let step = &self.graph[transition];
        self.graph[step.from].question(&self.vehicle, &self.known_layout().allocations, step.failed).to_smtlib()
    }
}

/// The problem of a vehicle's initial deployment in SMT-LIB, as Z3 gets it with the shortcuts off.
pub fn initial_smtlib(vehicle: &Vehicle) -> String {
    Initial::of(vehicle).to_smtlib()
}

/// Gives what reports work out on demand so long from now: the fault sets, the odds, and the details
/// of states. Each report says what it left out.
pub fn limit_reporting(analysis: &mut Analysis, limit: Duration) {
    analysis.reporting = Watch::start(&Cancel::default(), Some(limit));
}
