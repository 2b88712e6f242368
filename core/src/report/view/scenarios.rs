//! The states by the number of faults that lead to them.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use super::pag::entering;
use super::ways::harm;
use super::{Fate, Interruptions, Mark, qualified, vital_clusters};
use crate::analysis::{Analysis, Graph, State, StateIx, TransitionIx};
use crate::report::words;
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, Element, FeatureIx};

/// A state's name: a shortest sequence that leads to it, and whether it is proven.
pub fn scenario(analysis: &Analysis, state: StateIx) -> String {
    Reached { state, faults: analysis.graph.failures_to(state) }.name(analysis)
}

/// The same within a sentence; see [`Reached::when`].
pub fn when_reached(analysis: &Analysis, state: StateIx) -> String {
    Reached { state, faults: analysis.graph.failures_to(state) }.when(analysis)
}

/// A state with one way to it.
#[derive(Clone)]
pub struct Reached {
    pub state: StateIx,
    pub faults: Vec<Element>,
}

/// The transition with which a sequence of faults ends; `None` if it is empty, or not analysed.
pub fn last_step(graph: &Graph, faults: &[Element]) -> Option<TransitionIx> {
    let next = |step: Option<TransitionIx>, &fault| {
        graph.step(step.map_or(StateIx::INITIAL, |it| graph[it].to), fault).map(Some)
    };
    faults.iter().try_fold(None, next)?
}

impl Reached {
    /// `after DCC 1, then supply red`, or `before any fault`.
    pub fn when(&self, analysis: &Analysis) -> String {
        if self.state == StateIx::INITIAL {
            "before any fault".into()
        } else {
            format!("after {}", self.name(analysis))
        }
    }

    /// `DCC 1, then supply red (not proven)`.
    pub fn name(&self, analysis: &Analysis) -> String {
        qualified(&words::failures(&analysis.vehicle, &self.faults), analysis.graph[self.state].proven)
    }
}

/// The states in which a number of faults leaves the same hardware. Never empty.
pub struct Scenario {
    reached: Vec<Reached>,
    /// The ways into them that interrupt a feature.
    interrupting: Vec<TransitionIx>,
    interruptions: Interruptions,
    /// For each hot cluster that starts cold on a way into them, the first such step.
    late: HashMap<ClusterIx, TransitionIx>,
}

impl Scenario {
    fn of(graph: &Graph, reached: Vec<Reached>, entering: &[Vec<TransitionIx>]) -> Self {
        let steps = reached.iter().flat_map(|it| &entering[it.state.get()]).copied();
        let interrupting = steps.clone().filter(|&step| !graph[step].interrupted.is_empty()).collect();
        let late = steps.clone().rev().flat_map(|step| graph[step].gaps.iter().map(move |&it| (it, step))).collect();
        Self { late, interrupting, interruptions: Interruptions::of(steps.map(|step| &graph[step])), reached }
    }

    /// The faults by which it is named.
    pub fn faults(&self) -> &[Element] {
        &self.reached[0].faults
    }

    pub fn fate(&self, graph: &Graph, feature: FeatureIx) -> Fate {
        Fate::over(self.states(graph), &self.interruptions, feature)
    }

    /// A step on which a feature waits for a cluster that restarts too late, and that cluster.
    pub fn late_restart(&self, analysis: &Analysis, feature: FeatureIx) -> Option<(TransitionIx, ClusterIx)> {
        let (vehicle, graph) = (&analysis.vehicle, &analysis.graph);
        let clusters = vehicle.clusters_of(feature).iter().filter(|_| !self.late.is_empty());
        let mut late = clusters.filter_map(|cluster| Some((*self.late.get(cluster)?, *cluster)));
        late.find(|(step, cluster)| vital_clusters(vehicle, &graph[graph[*step].to], feature).contains(cluster))
    }

    /// `sometimes lost (violation)`, or `provided, restarts too late`.
    pub fn words(&self, analysis: &Analysis, feature: FeatureIx) -> String {
        let fate = self.fate(&analysis.graph, feature);
        let is_late = !fate.is_interruption() && self.late_restart(analysis, feature).is_some();
        let [always, late] =
            [if fate.always { "" } else { "sometimes " }, if is_late { ", restarts too late" } else { "" }];
        format!("{always}{}{late}", fate.in_matrix())
    }

    /// The way on which a feature fares worst.
    pub fn worst(&self, graph: &Graph, feature: FeatureIx) -> Reached {
        let step = self.interrupting.iter().find(|&&step| graph[step].interrupted.contains(&feature));
        if let Some(&step) = step.filter(|_| self.fate(graph, feature).is_interruption()) {
            return Reached { state: graph[step].to, faults: graph.failures_through(step) };
        }
        let worst = self.reached.iter().rev().max_by_key(|reached| Mark::of(&graph[reached.state], feature));
        worst.unwrap_or(&self.reached[0]).clone()
    }

    /// Whether it has a peripheral fault among several, and no feature fares worse than after one of them alone.
    fn is_redundant(&self, graph: &Graph) -> bool {
        if self.faults().len() < 2 || !self.faults().iter().any(|fault| fault.is_peripheral()) {
            return false;
        }
        let alone = Vec::from_iter(self.faults().iter().filter_map(|&fault| graph.step(StateIx::INITIAL, fault)));
        let harmed = self.states(graph).flat_map(|state| state.lost.iter().chain(&state.degraded));
        harmed.chain(self.interruptions.features()).all(|&feature| {
            let together = self.fate(graph, feature);
            let mut alone = alone.iter().map(|&step| Fate::after(graph, step, feature));
            alone.any(|alone| alone.how == together.how && alone.worst >= together.worst)
        })
    }

    pub fn is_proven(&self, graph: &Graph) -> bool {
        self.states(graph).all(|state| state.proven)
    }

    pub fn states<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = &'a State> + Clone {
        self.reached.iter().map(|reached| &graph[reached.state])
    }
}

/// From the worst to the best that a number of faults leaves.
pub struct Spread {
    pub points: RangeInclusive<u64>,
    /// Features that are not lost.
    pub features: RangeInclusive<u64>,
}

#[derive(Default)]
pub struct Scenarios {
    /// By their number of faults; from format 2 on, the gravest first among those of one number.
    pub all: Vec<Scenario>,
    /// How many are not among them, as they tell nothing that their single faults do not.
    pub left_out: usize,
    /// One for each number of faults, from 0, as far as every sequence is proven.
    pub spreads: Vec<Spread>,
}

impl Scenarios {
    pub fn of(analysis: &Analysis) -> Self {
        let graph = &analysis.graph;
        let (mut scenarios, entering) = (Self::default(), entering(graph));
        let start = graph.states.first().map(|_| Reached { state: StateIx::INITIAL, faults: Vec::new() });
        let mut front: Vec<Reached> = start.into_iter().collect();
        for faults in 0..=analysis.depth {
            if front.is_empty() {
                break;
            }
            if faults <= analysis.proven_depth && graph.states[0].proven {
                let range = |measure: &dyn Fn(&State) -> u64| {
                    let values = || front.iter().map(|reached| measure(&graph[reached.state]));
                    values().min().unwrap_or(0)..=values().max().unwrap_or(0)
                };
                let features = range(&|state| (analysis.features.len() - state.lost.len()) as u64);
                scenarios.spreads.push(Spread { points: range(&|state| state.points), features });
            }
            let next = after_one_more(graph, &front);
            scenarios.add(graph, std::mem::replace(&mut front, next), &entering);
        }
        scenarios
    }

    fn add(&mut self, graph: &Graph, mut front: Vec<Reached>, entering: &[Vec<TransitionIx>]) {
        // Isolations come first, and so name a scenario that the loss of a supply leads to as well.
        let supplies = |faults: &[Element]| faults.iter().filter(|fault| matches!(fault, Element::Supply(_))).count();
        front.shared_sort_by_key(|reached| supplies(&reached.faults));
        let (mut positions, mut groups) = (HashMap::new(), Vec::<Vec<Reached>>::new());
        for reached in front {
            let situation = graph[reached.state].situation;
            let hardware = (situation.alive, situation.failed_supplies, situation.failed);
            match groups.len() {
                new if *positions.entry(hardware).or_insert(new) == new => groups.push(vec![reached]),
                _ => groups[positions[&hardware]].push(reached),
            }
        }
        // Format 2 has too many to scroll through for the few that matter.
        let steps = |group: &[Reached]| Vec::from_iter(group.iter().flat_map(|it| &entering[it.state.get()]).copied());
        if groups.iter().any(|group| !graph[group[0].state].situation.failed.is_empty()) {
            groups.shared_sort_by_cached_key(|group| Reverse(steps(group).into_iter().map(|it| harm(graph, it)).max()));
        }
        for scenario in groups.into_iter().map(|group| Scenario::of(graph, group, entering)) {
            if scenario.is_redundant(graph) { self.left_out += 1 } else { self.all.push(scenario) }
        }
    }
}

fn after_one_more(graph: &Graph, front: &[Reached]) -> Vec<Reached> {
    let mut seen = HashSet::new();
    let steps = front.iter().flat_map(|reached| graph.leaving(reached.state).map(move |step| (reached, &graph[step])));
    steps
        .filter(|(_, step)| seen.insert(step.to))
        .map(|(reached, step)| Reached { state: step.to, faults: [&reached.faults[..], &[step.failed]].concat() })
        .collect()
}
