//! Which of the ways into a vertex names it, and which shows the worst of it.

use std::cmp::Reverse;

use super::{Mark, Pag};
use crate::analysis::{Analysis, Graph, StateIx, TransitionIx, VertexIx};
use crate::sorting::SharedSort;
use crate::vehicle::{Element, FeatureIx};

/// How bad one step is: its mark, and then how many features are lost after it.
pub(super) fn harm(graph: &Graph, step: TransitionIx) -> (Mark, usize) {
    (Mark::of_step(graph, step), graph[graph[step].to].lost.len())
}

impl Pag {
    pub(super) fn ways_in(&self, graph: &Graph, vertex: VertexIx) -> impl Iterator<Item = TransitionIx> {
        graph[vertex].states.iter().flat_map(|&state| self.entering(state)).copied()
    }

    pub(super) fn shortest_ways(&self, graph: &Graph, vertex: VertexIx) -> impl Iterator<Item = TransitionIx> {
        self.ways_in(graph, vertex).filter(move |&step| graph[graph[step].from].faults + 1 == self[vertex].faults)
    }

    /// The smallest sets of faults that lead to a vertex, the most harmful first. None lead to the first vertex.
    pub fn causes(&self, graph: &Graph, vertex: VertexIx) -> &[Vec<Element>] {
        self[vertex].causes.get_or_init(|| self.find_causes(graph, vertex))
    }

    fn find_causes(&self, graph: &Graph, vertex: VertexIx) -> Vec<Vec<Element>> {
        let mut steps = Vec::from_iter(self.shortest_ways(graph, vertex));
        steps.shared_sort_by_key(|&step| Reverse(harm(graph, step)));
        let mut sets = Vec::new();
        for mut set in steps.into_iter().map(|step| graph.failures_through(step)) {
            set.shared_sort();
            if !sets.contains(&set) {
                sets.push(set);
            }
        }
        sets
    }

    /// The last step of the way that shows the worst of a vertex, or of a feature there; `None` if that is state 0. Of
    /// equally bad ways it takes a shortest, and of those one that is among the `onward` steps.
    pub fn worst_way(
        &self,
        analysis: &Analysis,
        vertex: VertexIx,
        feature: Option<FeatureIx>,
        onward: &[TransitionIx],
    ) -> Option<TransitionIx> {
        let graph = &analysis.graph;
        let gravity = |state: StateIx| (feature.map(|it| Mark::of(&graph[state], it)), graph[state].is_violated());
        let worst = self.ways_in(graph, vertex).min_by_key(|&at| {
            let step = &graph[at];
            let badness = (gravity(step.to), step.is_violated(), !step.gaps.is_empty());
            (Reverse(badness), graph[step.from].faults, !onward.contains(&at), Reverse(harm(graph, at)))
        })?;
        let is_start = graph[StateIx::INITIAL].vertex == vertex
            && gravity(graph[worst].to) <= gravity(StateIx::INITIAL)
            && !graph[worst].is_violated();
        (!is_start).then_some(worst)
    }

    /// The violated vertices first, then those with a late restart or any loss; among each, by the fewest faults and then the loss.
    pub fn sort_worst_first(&self, vertices: &mut [VertexIx]) {
        vertices.shared_sort_by(|&one, &other| {
            let [one, other] = [&self[one], &self[other]];
            let grave = |row: &super::VertexRow| {
                (row.mark == Mark::Violated, row.gap, row.mark > Mark::Provided, Reverse(row.faults))
            };
            grave(other).cmp(&grave(one)).then(other.severity.total_cmp(&one.severity))
        });
    }
}
