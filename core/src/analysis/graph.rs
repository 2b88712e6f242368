//! The states that faults lead to, and the Platform Availability Graph (PAG) over them.

use std::ops::Index;

use rustc_hash::FxHashSet;

use super::traffic::Peaks;
use crate::solve::{FollowUp, Precedent};
use crate::vehicle::flow::Routes;
use crate::vehicle::{
    Allocations, ClusterIx, Deployment, Element, FeatureIx, NodeSet, Route, Service, Services, Situation, Vehicle,
    index_type,
};

index_type! {
    /// A state, by its position. State 0 is the one before any fault.
    StateIx(u32),
    /// A transition, by its position.
    TransitionIx(u32),
    /// A vertex of the PAG, by its position.
    VertexIx(u32),
}

impl StateIx {
    /// The state before any fault.
    pub const INITIAL: Self = Self(0);
}

/// A situation with the deployment that was chosen for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// What is left of the hardware, and the level.
    pub situation: Situation,
    /// Where each cluster runs.
    pub deployment: Deployment,
    /// The same without the standbys that are not ready.
    pub(crate) warm: Deployment,
    pub(crate) routes: Routes,
    /// The points of all masters and standbys.
    pub points: u64,
    /// The lost features, in order.
    pub lost: Vec<FeatureIx>,
    /// The features that run in their fallback, in order.
    pub degraded: Vec<FeatureIx>,
    /// The owed clusters that have no master, in order.
    pub violations: Vec<ClusterIx>,
    /// The features that fall short, in order: the lost ones, and in format 2 the degraded ones where that is too little.
    pub short: Vec<FeatureIx>,
    /// Those of them that are due.
    pub feature_violations: Vec<FeatureIx>,
    /// How many components that belong to no feature have no master. No lost feature tells of them.
    pub stopped_in_no_feature: usize,
    /// Whether the alive nodes cannot all reach each other.
    pub(crate) nodes_split: bool,
    /// Whether the deployment is proven best for every transition into the state.
    pub optimal: bool,
    /// Whether the verdict may rest on it. In format 1 some sequence of faults must lead here through optimal
    /// states only; in format 2, and with [`Options::accept_unproven`](super::Options), any valid state counts.
    pub proven: bool,
    /// The fewest faults that lead here.
    pub faults: u32,
    /// The last step of a shortest way here; `None` for state 0.
    pub reached_by: Option<TransitionIx>,
    /// The vertex of its alive set. After a peripheral fault, it is not among that vertex's states.
    pub vertex: VertexIx,
}

impl State {
    /// Its routes, in the order of the channels.
    pub fn routes(&self) -> Vec<&Route> {
        self.routes.table().all().collect()
    }

    /// Whether a cluster has a standby that gets its inputs, and so can take over without a cold start.
    pub fn has_ready_standby(&self, cluster: ClusterIx) -> bool {
        self.warm[cluster].standby.is_some()
    }

    /// What to solve when a fault strikes it.
    pub(super) fn question<'a>(
        &'a self,
        vehicle: &'a Vehicle,
        allocations: &'a Allocations,
        fault: Element,
    ) -> FollowUp<'a> {
        FollowUp {
            vehicle,
            allocations,
            before: &self.deployment,
            warm_before: &self.warm,
            routes_before: &self.routes,
            situation: vehicle.without(self.situation, fault),
            services_before: self.services(),
            short_before: &self.short,
            after_fault_alone: None,
        }
    }

    /// This state as a guide for those with more faults. `start` is the state before any.
    pub(super) fn as_precedent<'a>(&'a self, start: &'a Self) -> Precedent<'a> {
        let Self { deployment, warm, routes, .. } = self;
        Precedent { start: &start.deployment, deployment, warm, routes, services: self.services() }
    }

    /// What the driver gets of a feature here.
    pub fn service(&self, feature: FeatureIx) -> Service {
        self.services().of(feature)
    }

    pub(super) fn services(&self) -> Services<'_> {
        Services { lost: &self.lost, degraded: &self.degraded }
    }

    /// Whether a cluster or a feature that is owed is missing.
    pub fn is_violated(&self) -> bool {
        !self.violations.is_empty() || !self.feature_violations.is_empty()
    }
}

/// One fault and the redeployment after it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(deprecated)]
pub struct Transition {
    /// The state that the fault strikes.
    pub from: StateIx,
    /// The state that results.
    pub to: StateIx,
    /// What fails.
    pub failed: Element,
    /// The same, in format 1. Of a zone, an aggregate or a link it says nothing true.
    #[deprecated = "use `failed`"]
    pub fault: crate::released::Fault,
    /// The hot clusters whose new master has to start cold, in order.
    pub gaps: Vec<ClusterIx>,
    /// The features that are there before and after, but cannot wait for a master's cold start; in order.
    pub interrupted: Vec<FeatureIx>,
    /// Those of the `gaps` that are violations: from format 2 on, those of owed clusters.
    pub owed_gaps: Vec<ClusterIx>,
    /// Those of the `interrupted` features that are due, which is a violation.
    pub due_interrupted: Vec<FeatureIx>,
}

impl Transition {
    /// Whether there is a violation on the way, whatever the state that results.
    pub fn is_violated(&self) -> bool {
        !self.owed_gaps.is_empty() || !self.due_interrupted.is_empty()
    }
}

/// An alive set, with all the states in which orders of faults reach it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// The nodes that work.
    pub alive: NodeSet,
    /// Its states, in order.
    pub states: Vec<StateIx>,
    /// The features that every state loses.
    pub always_lost: Vec<FeatureIx>,
    /// The features that only some states lose.
    pub sometimes_lost: Vec<FeatureIx>,
    /// The features that every state degrades.
    pub always_degraded: Vec<FeatureIx>,
    /// The features that only some states degrade.
    pub sometimes_degraded: Vec<FeatureIx>,
}

/// An edge of the PAG. It loops if a supply fails that feeds only aggregates by then.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(deprecated)]
pub struct Edge {
    /// The vertex that the fault strikes.
    pub from: VertexIx,
    /// The vertex that results.
    pub to: VertexIx,
    /// What fails.
    pub failed: Element,
    /// The same.
    #[deprecated = "use `failed`"]
    pub fault: crate::released::Fault,
}

/// States, transitions and vertices. Index it with a [`StateIx`], [`TransitionIx`] or [`VertexIx`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// In breadth-first order. Empty if no initial deployment was found.
    pub states: Vec<State>,
    /// In the order of the states that they leave.
    pub transitions: Vec<Transition>,
    /// In the order of their first states.
    pub vertices: Vec<Vertex>,
    pub(crate) peaks: Peaks,
}

impl Graph {
    /// Every state with its position.
    pub fn numbered_states(&self) -> impl Iterator<Item = (StateIx, &State)> + Clone {
        self.states.iter().enumerate().map(|(position, state)| (StateIx::new(position), state))
    }

    /// The transitions that leave a state; none if it lies at the depth.
    pub fn leaving(&self, state: StateIx) -> impl Iterator<Item = TransitionIx> + use<> {
        // Most states lie at the depth, and so after the last that has transitions.
        let first_from = |least: usize| match self.transitions.last() {
            Some(last) if last.from.get() >= least => self.transitions.partition_point(|step| step.from.get() < least),
            _ => self.transitions.len(),
        };
        (first_from(state.get())..first_from(state.get() + 1)).map(TransitionIx::new)
    }

    /// The transition for a fault in a state, if it was analysed.
    pub fn step(&self, state: StateIx, fault: Element) -> Option<TransitionIx> {
        self.leaving(state).find(|&step| self[step].failed == fault)
    }

    /// A shortest way from state 0 to a state.
    pub fn path_to(&self, state: StateIx) -> Vec<TransitionIx> {
        let earlier = |&step: &TransitionIx| self[self[step].from].reached_by;
        let mut path: Vec<_> = std::iter::successors(self[state].reached_by, earlier).collect();
        path.reverse();
        path
    }

    /// The faults along [`Graph::path_to`].
    pub fn failures_to(&self, state: StateIx) -> Vec<Element> {
        self.path_to(state).into_iter().map(|step| self[step].failed).collect()
    }

    /// A shortest sequence of faults that ends with this transition.
    pub fn failures_through(&self, step: TransitionIx) -> Vec<Element> {
        let mut faults = self.failures_to(self[step].from);
        faults.push(self[step].failed);
        faults
    }

    /// The edges of the PAG, each once.
    pub fn edges(&self) -> Vec<Edge> {
        let mut seen = FxHashSet::default();
        let central = self.transitions.iter().filter(|step| !self[step.to].situation.failed.has_peripheral());
        central.map(|step| self.edge(step)).filter(|&edge| seen.insert(edge)).collect()
    }

    pub(crate) fn edge(&self, step: &Transition) -> Edge {
        #[allow(deprecated)]
        Edge { from: self[step.from].vertex, to: self[step.to].vertex, failed: step.failed, fault: step.fault }
    }
}

macro_rules! graph_index {
    ($($index:ident => $item:ident in $list:ident),*) => {$(
        impl Index<$index> for Graph {
            type Output = $item;

            fn index(&self, index: $index) -> &$item {
                &self.$list[index.get()]
            }
        }
    )*};
}

graph_index!(StateIx => State in states, TransitionIx => Transition in transitions, VertexIx => Vertex in vertices);
