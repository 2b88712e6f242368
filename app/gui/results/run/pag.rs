//! The PAG in rows, with a summary of each vertex.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use failop_core::analysis::{Analysis, Graph, StateIx, TransitionIx, VertexIx};
use failop_core::vehicle::Fault;

use super::scenarios::Reached;

/// The vertices with the same number of dead nodes.
#[derive(Clone)]
pub struct Row {
    pub dead: usize,
    /// Ordered by their dead nodes, so that no edit reorders them.
    pub vertices: Vec<VertexIx>,
}

/// What the states of a vertex have in common, or any of them has.
pub struct Summary {
    pub points: RangeInclusive<u64>,
    pub violated: bool,
    /// Whether a way into it starts a hot cluster cold.
    pub gap: bool,
    pub proven: bool,
}

/// Every fault that leads from one vertex to another. A supply's last node and the supply share one.
pub struct Arrow {
    pub from: VertexIx,
    pub to: VertexIx,
    pub faults: Vec<Fault>,
}

pub struct Pag {
    pub rows: Vec<Row>,
    pub arrows: Vec<Arrow>,
    summaries: Vec<Summary>,
    entering: Vec<Vec<TransitionIx>>,
}

impl Pag {
    pub fn of(analysis: &Analysis) -> Self {
        let graph = &analysis.graph;
        let mut entering = vec![Vec::new(); graph.states.len()];
        for (position, step) in graph.transitions.iter().enumerate() {
            entering[step.to.get()].push(TransitionIx::new(position));
        }
        let summaries = graph.vertices.iter().map(|vertex| {
            let states = || vertex.states.iter().map(|&state| &graph[state]);
            let points = || states().map(|state| state.points);
            let mut ways_in = vertex.states.iter().flat_map(|state| &entering[state.get()]);
            Summary {
                points: points().min().unwrap_or(0)..=points().max().unwrap_or(0),
                violated: states().any(|state| state.is_violated()),
                gap: ways_in.any(|&step| !graph[step].gaps.is_empty()),
                proven: states().all(|state| state.proven),
            }
        });
        let mut faults_between: BTreeMap<_, Vec<Fault>> = BTreeMap::new();
        for edge in graph.edges() {
            faults_between.entry((edge.from, edge.to)).or_default().push(edge.fault);
        }
        let arrows = faults_between.into_iter().map(|((from, to), faults)| Arrow { from, to, faults }).collect();
        Self { rows: rows(analysis), arrows, summaries: summaries.collect(), entering }
    }

    pub fn summary(&self, vertex: VertexIx) -> &Summary {
        &self.summaries[vertex.get()]
    }

    /// The transitions that lead to a state.
    pub fn entering(&self, state: StateIx) -> &[TransitionIx] {
        &self.entering[state.get()]
    }

    /// The orders of faults that lead to a vertex, shortest first. Past `most`, each further
    /// transition into it gives only its shortest one.
    pub fn orders(&self, analysis: &Analysis, vertex: VertexIx, most: usize) -> Vec<Reached> {
        let graph = &analysis.graph;
        let mut orders = Vec::new();
        for &state in &graph[vertex].states {
            if state == StateIx::INITIAL {
                orders.push(Reached { state, faults: Vec::new() });
            }
            for &step in self.entering(state) {
                let mut ways = vec![graph.faults_through(step)];
                self.ways_through(graph, step, analysis.depth, &mut Vec::new(), &mut |way| {
                    ways.extend((way != ways[0]).then_some(way));
                    orders.len() + ways.len() < most
                });
                orders.extend(ways.into_iter().map(|faults| Reached { state, faults }));
            }
        }
        orders.sort_by(|one, other| (one.faults.len(), &one.faults).cmp(&(other.faults.len(), &other.faults)));
        orders
    }

    /// Reports each way of at most `room` faults that ends with `step`, while `found` wants more.
    fn ways_through(
        &self,
        graph: &Graph,
        step: TransitionIx,
        room: u32,
        later: &mut Vec<Fault>,
        found: &mut dyn FnMut(Vec<Fault>) -> bool,
    ) -> bool {
        let from = graph[step].from;
        if graph[from].faults >= room {
            return true;
        }
        later.push(graph[step].fault);
        let go_on = match from {
            StateIx::INITIAL => found(later.iter().rev().copied().collect()),
            _ => self.entering(from).iter().all(|&earlier| self.ways_through(graph, earlier, room - 1, later, found)),
        };
        later.pop();
        go_on
    }
}

fn rows(analysis: &Analysis) -> Vec<Row> {
    let dead = |vertex: VertexIx| analysis.vehicle.all_nodes() - analysis.graph[vertex].alive;
    let mut vertices: Vec<VertexIx> = (0..analysis.graph.vertices.len()).map(VertexIx::new).collect();
    vertices.sort_by_cached_key(|&vertex| (dead(vertex).len(), dead(vertex).iter().collect::<Vec<_>>()));
    let rows = vertices.chunk_by(|&one, &other| dead(one).len() == dead(other).len());
    rows.map(|row| Row { dead: dead(row[0]).len(), vertices: row.to_vec() }).collect()
}
