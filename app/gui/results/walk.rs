//! The sequence of faults that the user follows through the graph.

use failop_core::analysis::{Analysis, StateIx, TransitionIx, VertexIx};
use failop_core::project::{NodeId, SupplyId};
use failop_core::vehicle::{Fault, Vehicle};

#[derive(Clone)]
enum Failed {
    Node(NodeId),
    Supply(SupplyId),
}

/// Faults by id, so that the walk outlasts an edit.
#[derive(Clone, Default)]
pub struct Walk(Vec<Failed>);

impl Walk {
    pub fn of(vehicle: &Vehicle, faults: &[Fault]) -> Self {
        let named = faults.iter().map(|&fault| match fault {
            Fault::Node(node) => Failed::Node(vehicle[node].id.clone()),
            Fault::Supply(supply) => Failed::Supply(vehicle[supply].id.clone()),
        });
        Self(named.collect())
    }

    /// As much of the walk as an analysis covers; `None` if that has no state.
    pub fn trail(&self, analysis: &Analysis) -> Option<Trail> {
        let (vehicle, graph) = (&analysis.vehicle, &analysis.graph);
        let vertex = graph.states.first()?.vertex;
        let mut trail = Trail { steps: Vec::new(), faults: Vec::new(), state: StateIx::INITIAL, vertex };
        for failed in self.0.iter().take(analysis.depth as usize) {
            let step = graph.leaving(trail.state).find(|&step| match (failed, graph[step].fault) {
                (Failed::Node(id), Fault::Node(node)) => vehicle[node].id == *id,
                (Failed::Supply(id), Fault::Supply(supply)) => vehicle[supply].id == *id,
                _ => false,
            });
            let Some(step) = step else { break };
            trail.steps.push(step);
            trail.faults.push(graph[step].fault);
            (trail.state, trail.vertex) = (graph[step].to, graph[graph[step].to].vertex);
        }
        Some(trail)
    }
}

/// A walk within one analysis, and where it ends.
pub struct Trail {
    pub steps: Vec<TransitionIx>,
    pub faults: Vec<Fault>,
    pub state: StateIx,
    pub vertex: VertexIx,
}

impl Trail {
    /// Its faults and one more.
    pub fn then(&self, fault: Fault) -> Vec<Fault> {
        [&self.faults[..], &[fault]].concat()
    }

    /// The analysed transitions that continue it.
    pub fn onward(&self, analysis: &Analysis) -> impl Iterator<Item = TransitionIx> + use<> {
        let within_depth = self.steps.len() < analysis.depth as usize;
        analysis.graph.leaving(self.state).filter(move |_| within_depth)
    }
}
