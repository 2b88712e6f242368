//! The Platform Availability Graph (PAG) in bands, with what every picture of it says of a vertex.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::marks::PERIPHERAL;
use super::{Cost, Fate, Interruptions, Mark, Reached, qualified, sections};
use crate::analysis::{Analysis, Edge, Graph, State, StateIx, TransitionIx, VertexIx};
use crate::report::words::{self, list};
use crate::sorting::SharedSort;
use crate::vehicle::{Element, FeatureIx, NodeSet};

/// The vertices with the same number of dead nodes, or of faults.
#[derive(Clone)]
pub struct Band {
    pub count: usize,
    /// Ordered by their dead nodes, so that no edit reorders them.
    pub vertices: Vec<VertexIx>,
}

/// The worst that any state of a vertex has, or any way into one, or a peripheral fault besides.
pub struct VertexRow {
    pub at: VertexIx,
    pub dead: NodeSet,
    /// The fewest that lead to it.
    pub faults: u32,
    /// The share of the features' weight that it loses, a degraded one counting half. With no features, the share of
    /// the components that it stops.
    pub severity: f32,
    pub mark: Mark,
    /// Whether that is sure: every state is proven, or one with a violation is.
    pub proven: bool,
    /// Whether a way into it starts a hot cluster cold.
    pub gap: bool,
    /// How many features some order of faults loses.
    pub lost: usize,
    /// How many of the others some order degrades.
    pub degraded: usize,
    /// How many components that belong to no feature some order stops.
    pub stopped: usize,
    /// The last steps to the violations with its alive nodes and a peripheral fault: one for each state, shortest first.
    pub peripheral: Vec<TransitionIx>,
    /// The features whose requirements those violate.
    violated_peripherally: FxHashSet<FeatureIx>,
    /// The ways into its states that are violations in themselves.
    pub(crate) violating_steps: Vec<TransitionIx>,
    interruptions: Interruptions,
    pub points: RangeInclusive<u64>,
    pub(super) causes: OnceLock<Vec<Vec<Element>>>,
    pub(super) costs: OnceLock<Vec<Cost>>,
}

/// Every fault that leads from one vertex to another. A supply's last node and the supply share one.
pub struct Arrow {
    pub from: VertexIx,
    pub to: VertexIx,
    pub faults: Vec<Element>,
}

/// Index it with a [`VertexIx`] to get the [`VertexRow`].
pub struct Pag {
    /// From no dead node down.
    pub bands: Vec<Band>,
    /// From no fault down.
    pub fault_bands: Vec<Band>,
    /// In the order of their ends.
    pub arrows: Vec<Arrow>,
    rows: Vec<VertexRow>,
    entering: Vec<Vec<TransitionIx>>,
}

impl std::ops::Index<VertexIx> for Pag {
    type Output = VertexRow;

    fn index(&self, vertex: VertexIx) -> &VertexRow {
        &self.rows[vertex.get()]
    }
}

impl VertexRow {
    fn of(
        analysis: &Analysis,
        at: VertexIx,
        entering: &[Vec<TransitionIx>],
        peripheral: Vec<TransitionIx>,
        shares: &[f32],
    ) -> Self {
        let (graph, vertex) = (&analysis.graph, &analysis.graph[at]);
        let states = states(graph, at);
        let points = states.clone().map(|state| state.points);
        let steps = vertex.states.iter().flat_map(|it| &entering[it.get()]).copied();
        let marks = steps.clone().chain(peripheral.first().copied()).map(|step| Mark::of_step(graph, step));
        let peripheral_steps =
            peripheral.iter().flat_map(|&step| &entering[graph[step].to.get()]).map(|&it| &graph[it]);
        let violated =
            peripheral_steps.flat_map(|step| graph[step.to].feature_violations.iter().chain(&step.due_interrupted));
        let stopped = states.clone().map(|state| state.stopped_in_no_feature).max().unwrap_or(0);
        let share = |feature: &FeatureIx| shares[feature.get()];
        let severity = match shares {
            [] => stopped as f32 / analysis.vehicle.project().components.len().max(1) as f32,
            _ => {
                vertex.always_lost.iter().chain(&vertex.sometimes_lost).map(share).sum::<f32>()
                    + only_degraded(graph, at).map(share).sum::<f32>() / 2.0
            }
        };
        Self {
            at,
            faults: states.clone().map(|state| state.faults).min().unwrap_or(0),
            severity,
            costs: OnceLock::new(),
            causes: OnceLock::new(),
            dead: analysis.vehicle.all_nodes() - vertex.alive,
            mark: states.clone().map(Mark::of_state).chain(marks).max().unwrap_or(Mark::Provided),
            proven: states.clone().all(|it| it.proven) || states.clone().any(|it| it.proven && it.is_violated()),
            gap: steps.clone().any(|step| !graph[step].gaps.is_empty()),
            violating_steps: steps.clone().filter(|&step| graph[step].is_violated()).collect(),
            interruptions: Interruptions::of(steps.map(|step| &graph[step])),
            violated_peripherally: violated.copied().collect(),
            peripheral,
            lost: vertex.always_lost.len() + vertex.sometimes_lost.len(),
            degraded: only_degraded(graph, at).count(),
            stopped,
            points: points.clone().min().unwrap_or(0)..=points.max().unwrap_or(0),
        }
    }

    /// `All nodes alive`, or `Without DCC 1 and DCC 3`.
    pub fn name(&self, analysis: &Analysis) -> String {
        match self.dead {
            NodeSet::EMPTY => "All nodes alive".into(),
            dead if dead == analysis.vehicle.all_nodes() => "No node alive".into(),
            dead => format!("Without {}", list(dead.iter().map(|node| analysis.vehicle[node].label()), usize::MAX)),
        }
    }

    /// `29`, or `21–29` where orders of faults differ.
    pub fn points(&self) -> String {
        match (self.points.start(), self.points.end()) {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least}–{most}"),
        }
    }

    /// `allowed loss`, or `violation (not proven)`.
    pub fn overall(&self) -> String {
        qualified(self.mark.overall(), self.proven)
    }

    pub fn is_violated(&self) -> bool {
        self.proven && self.mark == Mark::Violated
    }

    pub fn fate(&self, analysis: &Analysis, feature: FeatureIx) -> Fate {
        match Fate::over(states(&analysis.graph, self.at), &self.interruptions, feature) {
            own if own.worst == Mark::Violated || !self.violated_peripherally.contains(&feature) => own,
            _ => Fate { worst: Mark::Violated, always: true, how: PERIPHERAL },
        }
    }

    /// Why it has its mark, in a word or two, for where it loses and degrades no feature.
    pub fn gist(&self, analysis: &Analysis) -> &'static str {
        match self.violating_steps.first() {
            _ if states(&analysis.graph, self.at).any(State::is_violated) => "no master",
            Some(&step) if analysis.graph[step].due_interrupted.is_empty() => "late restart",
            None if !self.peripheral.is_empty() => "peripheral fault",
            _ if self.interruptions.features().len() > 0 => "interruption",
            _ => self.mark.overall(),
        }
    }

    /// The violations that its own states do not show, a line for each kind.
    pub fn further_violations(&self, analysis: &Analysis) -> Vec<String> {
        let (vehicle, graph) = (&analysis.vehicle, &analysis.graph);
        let line = |lead: &str, steps: &[TransitionIx]| {
            let ways =
                steps.iter().map(|&step| format!("({})", words::failures(vehicle, &graph.failures_through(step))));
            (!steps.is_empty()).then(|| format!("{lead}: {}", list(ways, 2)))
        };
        let lines = [line("late restart", &self.violating_steps), line("peripheral violation", &self.peripheral)];
        lines.into_iter().flatten().collect()
    }

    /// The features that it loses, degrades or interrupts, some perhaps twice.
    pub(super) fn harmed<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = FeatureIx> + 'a {
        let vertex = &graph[self.at];
        let lasting = vertex.always_lost.iter().chain(&vertex.sometimes_lost).chain(only_degraded(graph, self.at));
        lasting.chain(self.interruptions.features()).chain(&self.violated_peripherally).copied()
    }

    /// What is lost, degraded or stopped, a line each. `line` words a list of features with how they fare.
    pub(crate) fn losses(&self, analysis: &Analysis, line: impl Fn(&str, &[FeatureIx]) -> String) -> Vec<String> {
        let vertex = &analysis.graph[self.at];
        let lists = [
            ("lost", &vertex.always_lost),
            ("sometimes lost", &vertex.sometimes_lost),
            ("degraded", &vertex.always_degraded),
            ("sometimes degraded", &vertex.sometimes_degraded),
        ];
        let lists = lists.into_iter().filter(|(_, features)| !features.is_empty());
        let interrupted = Vec::from_iter(self.interruptions.features().copied());
        let interrupted = (!interrupted.is_empty()).then(|| line("interrupted", &interrupted));
        let lasting = lists.map(|(how, features)| line(how, features));
        self.further_violations(analysis)
            .into_iter()
            .chain(lasting)
            .chain(interrupted)
            .chain(words::stopped(self.stopped))
            .collect()
    }

    /// [`VertexRow::losses`] by name.
    pub(crate) fn named_losses(&self, analysis: &Analysis) -> Vec<String> {
        let name = |&feature: &FeatureIx| analysis.vehicle[feature].label();
        self.losses(analysis, |how, features| format!("{how}: {}", list(features.iter().map(name), 8)))
    }
}

/// For each state, the transitions that lead to it.
pub(super) fn entering(graph: &Graph) -> Vec<Vec<TransitionIx>> {
    let mut entering = vec![Vec::new(); graph.states.len()];
    for (position, step) in graph.transitions.iter().enumerate() {
        entering[step.to.get()].push(TransitionIx::new(position));
    }
    entering
}

fn states(graph: &Graph, vertex: VertexIx) -> impl Iterator<Item = &State> + Clone {
    graph[vertex].states.iter().map(|&state| &graph[state])
}

fn only_degraded(graph: &Graph, vertex: VertexIx) -> impl Iterator<Item = &FeatureIx> {
    let vertex = &graph[vertex];
    let sometimes = vertex.sometimes_degraded.iter().filter(|it| vertex.sometimes_lost.binary_search(it).is_err());
    vertex.always_degraded.iter().chain(sometimes)
}

impl Pag {
    pub fn of(analysis: &Analysis) -> Self {
        let graph = &analysis.graph;
        let entering = entering(graph);
        let mut peripheral = vec![Vec::new(); graph.vertices.len()];
        for (at, state) in graph.numbered_states().filter(|(_, state)| state.situation.failed.has_peripheral()) {
            let step = entering[at.get()].iter().find(|&&step| Mark::of_step(graph, step) == Mark::Violated);
            peripheral[state.vertex.get()].extend(step.copied());
        }
        let mut faults_between: BTreeMap<_, Vec<Element>> = BTreeMap::new();
        for edge in graph.edges() {
            faults_between.entry((edge.from, edge.to)).or_default().push(edge.failed);
        }
        let arrows = faults_between.into_iter().map(|((from, to), faults)| Arrow { from, to, faults }).collect();
        let weights = Vec::from_iter(analysis.vehicle.feature_indices().map(|it| analysis.vehicle.weight(it) as f32));
        let total: f32 = weights.iter().sum();
        let shares = Vec::from_iter(weights.into_iter().map(|weight| weight / total));
        let rows = Vec::from_iter(
            peripheral
                .into_iter()
                .enumerate()
                .map(|(at, steps)| VertexRow::of(analysis, VertexIx::new(at), &entering, steps, &shares)),
        );
        let mut ordered: Vec<&VertexRow> = rows.iter().collect();
        ordered.shared_sort_by_cached_key(|row| (row.dead.len(), row.dead.iter().collect::<Vec<_>>()));
        let mut banded = |count: fn(&VertexRow) -> usize| {
            ordered.shared_sort_by_key(|row| count(row));
            let bands = ordered.chunk_by(|one, other| count(one) == count(other));
            bands
                .map(|band| Band { count: count(band[0]), vertices: band.iter().map(|row| row.at).collect() })
                .collect()
        };
        let (bands, fault_bands) = (banded(|row| row.dead.len()), banded(|row| row.faults as usize));
        Self { bands, fault_bands, arrows, rows, entering }
    }

    pub fn rows(&self) -> impl Iterator<Item = &VertexRow> {
        self.bands.iter().flat_map(|band| &band.vertices).map(|&vertex| &self[vertex])
    }

    /// For each vertex, whether it lies on a shortest way to a violation.
    pub fn towards_violations(analysis: &Analysis) -> Vec<bool> {
        let graph = &analysis.graph;
        let mut on_the_way = vec![false; graph.vertices.len()];
        let late = || graph.transitions.iter().filter(|step| step.is_violated());
        late().for_each(|step| on_the_way[graph[step.to].vertex.get()] = true);
        let violated = graph.numbered_states().filter(|(_, state)| state.is_violated()).map(|(at, _)| at);
        for state in violated.chain(late().map(|step| step.from)) {
            graph.path_to(state).into_iter().for_each(|step| on_the_way[graph[graph[step].to].vertex.get()] = true);
        }
        on_the_way
    }

    /// The edges of the ways that the listed violations cite.
    pub(crate) fn cited_edges(analysis: &Analysis) -> FxHashSet<Edge> {
        let (graph, [violations, ..]) = (&analysis.graph, sections(analysis));
        let mut edges = FxHashSet::default();
        for way in violations.rows.iter().filter_map(|found| found.way(analysis)) {
            way.faults.into_iter().try_fold(StateIx::INITIAL, |state, fault| {
                let step = &graph[graph.step(state, fault)?];
                edges.extend((!step.failed.is_peripheral()).then(|| graph.edge(step)));
                Some(step.to)
            });
        }
        edges
    }

    /// The transitions that lead to a state.
    pub fn entering(&self, state: StateIx) -> &[TransitionIx] {
        &self.entering[state.get()]
    }

    /// The orders of faults that lead to a state's vertex, or after a peripheral fault to the same failed parts; shortest
    /// first. Past `most`, each further transition gives only its shortest one.
    pub fn orders(&self, analysis: &Analysis, like: StateIx, most: usize) -> Vec<Reached> {
        let (graph, failed) = (&analysis.graph, analysis.graph[like].situation.failed);
        let alike = match failed.has_peripheral() {
            true => graph.numbered_states().filter(|(_, it)| it.situation.failed == failed).map(|(at, _)| at).collect(),
            false => graph[graph[like].vertex].states.clone(),
        };
        let mut orders = Vec::new();
        for state in alike {
            if state == StateIx::INITIAL {
                orders.push(Reached { state, faults: Vec::new() });
            }
            for &step in self.entering(state) {
                let mut ways = vec![graph.failures_through(step)];
                self.ways_through(graph, step, analysis.depth, &mut Vec::new(), &mut |way| {
                    ways.extend((way != ways[0]).then_some(way));
                    orders.len() + ways.len() < most
                });
                orders.extend(ways.into_iter().map(|faults| Reached { state, faults }));
            }
        }
        orders.shared_sort_by(|one, other| (one.faults.len(), &one.faults).cmp(&(other.faults.len(), &other.faults)));
        orders
    }

    /// Reports each way of at most `room` faults that ends with `step`, while `found` wants more.
    fn ways_through(
        &self,
        graph: &Graph,
        step: TransitionIx,
        room: u32,
        later: &mut Vec<Element>,
        found: &mut dyn FnMut(Vec<Element>) -> bool,
    ) -> bool {
        let from = graph[step].from;
        if graph[from].faults >= room {
            return true;
        }
        later.push(graph[step].failed);
        let go_on = match from {
            StateIx::INITIAL => found(later.iter().rev().copied().collect()),
            _ => self.entering(from).iter().all(|&earlier| self.ways_through(graph, earlier, room - 1, later, found)),
        };
        later.pop();
        go_on
    }
}
