//! Grows the graph from deployments, working out what each state and transition means.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::effects::{Arrival, Effects};
use super::graph::{Graph, State, StateIx, Transition, TransitionIx, Vertex, VertexIx};
use crate::check::Breach;
use crate::limits;
use crate::project::Format;
use crate::solve::{Plan, Precedent};
use crate::vehicle::{
    ClusterIx, ComponentIx, Deployment, Element, FeatureIx, Form, Network, NodeSet, Situation, Vehicle,
};

/// Where a fault leads.
#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "half are found, and a box would cost each of those an allocation")]
pub(super) enum Outcome {
    /// To a state of the graph, and nothing is interrupted on the way.
    Known(StateIx),
    Found(Plan, Effects),
}

impl Outcome {
    pub(super) fn deployment<'a>(&'a self, graph: &'a Graph) -> &'a Deployment {
        match self {
            Self::Known(state) => &graph[*state].deployment,
            Self::Found(plan, _) => &plan.deployment,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Searched {
    pub(super) from: StateIx,
    pub(super) to: StateIx,
    pub(super) is_proven: bool,
}

/// Grows a graph, merging equal states.
#[derive(Clone)]
pub(super) struct GraphBuilder<'a> {
    vehicle: &'a Vehicle,
    pub(super) graph: Graph,
    state_of: FxHashMap<(Situation, Plan), StateIx>,
    vertex_of: FxHashMap<NodeSet, VertexIx>,
    /// For a situation, the first state that needed no search. Another order of its faults may take that.
    pub(super) undisturbed: FxHashMap<Situation, StateIx>,
    /// Likewise the first search that led to it.
    pub(super) searched: FxHashMap<Situation, Searched>,
    /// For each fault whose follow-up as the first is not proven best, the state after it.
    unproven_alone: FxHashMap<Element, StateIx>,
    /// The cluster of each component that belongs to no feature.
    in_no_feature: Vec<ClusterIx>,
}

impl<'a> GraphBuilder<'a> {
    pub(super) fn new(vehicle: &'a Vehicle, initial: &Plan, optimal: bool) -> Result<Self, Breach> {
        let in_no_feature = in_no_feature(vehicle).map(|component| vehicle.cluster_of(component)).collect();
        let (graph, state_of, vertex_of, undisturbed, searched, unproven_alone) = Default::default();
        let mut builder =
            Self { vehicle, graph, state_of, vertex_of, undisturbed, searched, unproven_alone, in_no_feature };
        let (situation, network) = (vehicle.intact(), &Network::new(vehicle, vehicle.intact()));
        let effects = Arrival { vehicle, situation, network, parent: None, peaks: &builder.graph.peaks }
            .effects(initial, None)?;
        builder.state_of.insert((situation, initial.clone()), StateIx::INITIAL);
        builder.add_state(situation, initial.clone(), effects, None);
        builder.graph.states[0].optimal = optimal;
        Ok(builder)
    }

    /// Makes room for so many more transitions, and the states that they are likely to lead to.
    pub(super) fn reserve(&mut self, transitions: usize) {
        let states = (transitions / 2).min(limits::STATES);
        self.graph.transitions.reserve(transitions.min(2 * limits::STATES));
        self.graph.states.reserve(states);
        self.state_of.reserve(states);
    }

    pub(super) fn precedent(&self, fault: Element) -> Option<Precedent<'_>> {
        self.unproven_alone.get(&fault).map(|&state| self.graph[state].as_precedent(&self.graph[StateIx::INITIAL]))
    }

    pub(super) fn knows(&self, situation: Situation, outcome: &Outcome) -> bool {
        match outcome {
            Outcome::Known(_) => true,
            Outcome::Found(plan, _) => self.state_of.contains_key(&(situation, plan.clone())),
        }
    }

    /// Transitions must be added in the order of the states that they leave. Returns the state that it leads to.
    pub(super) fn add_transition(&mut self, from: StateIx, fault: Element, outcome: Outcome, optimal: bool) -> StateIx {
        let (vehicle, situation) = (self.vehicle, self.vehicle.without(self.graph[from].situation, fault));
        let (to, interrupted) = match outcome {
            Outcome::Known(state) => (state, Vec::new()),
            Outcome::Found(plan, mut effects) => {
                let (next, interrupted) =
                    (StateIx::new(self.graph.states.len()), std::mem::take(&mut effects.interrupted));
                let to = *self.state_of.entry((situation, plan.clone())).or_insert(next);
                if to == next {
                    self.add_state(situation, plan, effects, Some(from));
                }
                (to, interrupted)
            }
        };
        if from == StateIx::INITIAL && !optimal {
            self.unproven_alone.insert(fault, to);
        }
        let (before, deployment) = (&self.graph[from], &self.graph[to].deployment);
        let has_gap = |&it: &ClusterIx| {
            deployment[it].master.is_some_and(|node| !vehicle.seamless(it, before.warm[it]).contains(node))
        };
        let gaps: Vec<ClusterIx> = if *deployment == before.deployment {
            Vec::new()
        } else {
            vehicle.cluster_indices().filter(has_gap).collect()
        };
        let owed_gaps =
            gaps.iter().copied().filter(|&it| vehicle.format() > Format::One && vehicle.is_owed(it, situation));
        self.graph.states[to.get()].optimal &= optimal;
        #[allow(deprecated)]
        self.graph.transitions.push(Transition {
            from,
            to,
            failed: fault,
            fault: crate::released::as_fault(fault),
            owed_gaps: owed_gaps.collect(),
            gaps,
            due_interrupted: interrupted.iter().copied().filter(|&it| vehicle.is_due(it, situation)).collect(),
            interrupted,
        });
        to
    }

    fn add_state(&mut self, situation: Situation, plan: Plan, effects: Effects, parent: Option<StateIx>) {
        let (vehicle, graph, Plan { deployment, routes }) = (self.vehicle, &mut self.graph, plan);
        let (state, is_central) = (StateIx::new(graph.states.len()), !situation.failed.has_peripheral());
        let vertex = *self.vertex_of.entry(situation.alive).or_insert_with(|| {
            graph.vertices.push(Vertex { alive: situation.alive, ..Vertex::default() });
            VertexIx::new(graph.vertices.len() - 1)
        });
        graph.vertices[vertex.get()].states.extend(is_central.then_some(state));
        graph.peaks.raise(&effects.records, state);

        let points = deployment.iter().map(|(cluster, active)| {
            active.master.map_or(0, |_| vehicle[cluster].master_points)
                + active.standby.map_or(0, |_| vehicle[cluster].standby_points)
        });
        let stopped = self.in_no_feature.iter().filter(|&&it| deployment[it].master.is_none());
        let twin = parent.map(|parent| &graph[parent]).filter(|parent| parent.deployment == deployment);
        let (points, stopped_in_no_feature) =
            twin.map_or_else(|| (points.sum(), stopped.count()), |it| (it.points, it.stopped_in_no_feature));
        let is_missed =
            |&cluster: &ClusterIx| deployment[cluster].master.is_none() && vehicle.is_owed(cluster, situation);
        graph.states.push(State {
            situation,
            violations: if is_central { vehicle.cluster_indices().filter(is_missed).collect() } else { Vec::new() },
            deployment,
            warm: effects.warm,
            routes,
            points,
            feature_violations: effects.feature_violations,
            short: effects.short,
            lost: effects.lost,
            degraded: effects.degraded,
            stopped_in_no_feature,
            nodes_split: effects.nodes_split,
            optimal: true,
            proven: false,
            faults: parent.map_or(0, |parent| graph[parent].faults + 1),
            reached_by: parent.map(|_| TransitionIx::new(graph.transitions.len())),
            vertex,
        });
    }

    pub(super) fn finish(self, waits_for_proofs: bool) -> Graph {
        let mut graph = self.graph;
        graph.states.iter_mut().for_each(|state| state.proven = !waits_for_proofs);
        graph.states[0].proven |= graph.states[0].optimal;
        // A state can also be reached from a later one, so one pass may not be enough.
        let mut grown = waits_for_proofs;
        while std::mem::take(&mut grown) {
            for step in &graph.transitions {
                let reached = graph.states[step.from.get()].proven;
                let target = &mut graph.states[step.to.get()];
                if reached && target.optimal && !target.proven {
                    (target.proven, grown) = (true, true);
                }
            }
        }
        for vertex in &mut graph.vertices {
            let states = || vertex.states.iter().map(|state| &graph.states[state.get()]);
            (vertex.always_lost, vertex.sometimes_lost) = always_and_sometimes(states().map(|state| &state.lost));
            (vertex.always_degraded, vertex.sometimes_degraded) =
                always_and_sometimes(states().map(|state| &state.degraded));
        }
        graph
    }
}

/// The components that no form of any feature names, and whose data reaches none.
pub(crate) fn in_no_feature(vehicle: &Vehicle) -> impl Iterator<Item = ComponentIx> + use<> {
    let mut named = FixedBitSet::with_capacity(vehicle.project().components.len());
    let forms = vehicle.feature_indices().flat_map(|it| vehicle.forms(it));
    named.extend(forms.flat_map(Form::named_components).map(|component| component.get()));
    if vehicle.has_channels() {
        let served = vehicle.project().served_components();
        named.extend((0..named.len()).filter(|&it| served.contains(&vehicle.project().components[it].id)));
    }
    named.toggle_range(..);
    named.into_ones().map(ComponentIx::new)
}

/// The features that are in all of the lists, and those that are only in some.
fn always_and_sometimes<'a>(
    lists: impl ExactSizeIterator<Item = &'a Vec<FeatureIx>>,
) -> (Vec<FeatureIx>, Vec<FeatureIx>) {
    let list_count = lists.len();
    let mut all: Vec<FeatureIx> = lists.flatten().copied().collect();
    all.sort();
    let with = |everywhere: bool| {
        all.chunk_by(|a, b| a == b).filter(|run| (run.len() == list_count) == everywhere).map(|run| run[0]).collect()
    };
    (with(true), with(false))
}
