//! What a vertex costs, feature by feature. It goes by its fewest faults, so their cost is told apart from that of more.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::marks::LATE;
use super::{Fate, Interruptions, Mark, NOT_PROVEN, Pag, criticality, late_features};
use crate::analysis::{Analysis, VertexIx};
use crate::report::words;
use crate::sorting::SharedSort;
use crate::vehicle::FeatureIx;

#[derive(Clone, Copy)]
pub struct Cost {
    pub feature: FeatureIx,
    pub fate: Fate,
    /// Whether only a longer way to the same alive nodes does that to it.
    pub takes_more_faults: bool,
}

impl Cost {
    /// Whether the faults by which the vertex goes do that in every order.
    pub fn is_certain(self) -> bool {
        self.fate.always && !self.takes_more_faults
    }

    /// `lost`, `sometimes lost` or `lost by more faults`.
    pub fn words(self) -> String {
        if self.takes_more_faults { format!("{} by more faults", self.fate.how) } else { self.fate.words() }
    }
}

impl Pag {
    /// The features that a vertex harms: the violated ones, those that restart too late, what its fewest faults cost,
    /// and the rest; the most critical first among each.
    pub fn costs(&self, analysis: &Analysis, vertex: VertexIx) -> &[Cost] {
        self[vertex].costs.get_or_init(|| self.find_costs(analysis, vertex))
    }

    /// The same of one feature, harmed or not.
    pub fn cost(&self, analysis: &Analysis, vertex: VertexIx, feature: FeatureIx) -> Cost {
        let unharmed = || Cost { feature, fate: self[vertex].fate(analysis, feature), takes_more_faults: false };
        self.costs(analysis, vertex).iter().copied().find(|cost| cost.feature == feature).unwrap_or_else(unharmed)
    }

    /// `violation · Braking lost and 3 more` in one line, or with a feature, how that one fares.
    pub fn in_brief(&self, analysis: &Analysis, vertex: VertexIx, feature: Option<FeatureIx>) -> String {
        let (row, costs) = (&self[vertex], self.costs(analysis, vertex));
        let named = costs.iter().map(|cost| format!("{} {}", analysis.vehicle[cost.feature].label(), cost.words()));
        let features = match feature {
            Some(feature) => Some(self.cost(analysis, vertex, feature).words()),
            None if costs.is_empty() => (row.stopped == 0).then(|| row.gist(analysis).into()),
            None => Some(words::list(named, 1)),
        };
        let signs = [(!row.proven, NOT_PROVEN), (row.mark == Mark::Violated, row.mark.word())];
        let signs = signs.into_iter().filter(|(applies, _)| *applies).map(|(_, word)| word.to_owned());
        let is_late = row.gap && feature.is_none() && !costs.iter().any(|cost| cost.fate.is_late());
        let rest = [
            features,
            is_late.then(|| "late restart".into()),
            words::stopped(row.stopped).filter(|_| feature.is_none()),
        ];
        let mut all = Vec::from_iter(signs.chain(rest.into_iter().flatten()));
        all.dedup();
        all.join(" · ")
    }

    fn find_costs(&self, analysis: &Analysis, vertex: VertexIx) -> Vec<Cost> {
        let (vehicle, graph, row) = (&*analysis.vehicle, &analysis.graph, &self[vertex]);
        let nearest = graph[vertex].states.iter().map(|&it| &graph[it]).filter(|state| state.faults == row.faults);
        let on_entry = Interruptions::of(self.shortest_ways(graph, vertex).map(|step| &graph[step]));
        // For each feature that waits for a cold start, whether a shortest way makes it.
        let (mut late, mut seen) = (BTreeMap::<FeatureIx, bool>::new(), BTreeSet::new());
        for step in self.ways_in(graph, vertex).map(|step| &graph[step]) {
            let is_shortest = graph[step.from].faults + 1 == row.faults;
            for &cluster in step.gaps.iter().filter(|&&cluster| seen.insert((cluster, step.to, is_shortest))) {
                late_features(vehicle, &graph[step.to], cluster)
                    .for_each(|it| *late.entry(it).or_default() |= is_shortest);
            }
        }
        let cost = |feature| {
            let (worst, near) = (row.fate(analysis, feature), Fate::over(nearest.clone(), &on_entry, feature));
            let (fate, takes_more_faults) = match late.get(&feature) {
                Some(&is_shortest) if worst.worst <= Mark::Degraded && !worst.is_interruption() => {
                    (Fate { worst: Mark::Degraded, always: true, how: LATE }, !is_shortest)
                }
                _ if near.worst >= worst.worst => (near, false),
                _ => (worst, !worst.is_peripheral()),
            };
            Cost { feature, fate, takes_more_faults }
        };
        let harmed = BTreeSet::from_iter(row.harmed(graph).chain(late.keys().copied()));
        let mut costs = Vec::from_iter(harmed.into_iter().map(cost));
        costs.shared_sort_by_cached_key(|&Cost { feature, fate, takes_more_faults }| {
            let urgency = (fate.worst == Mark::Violated, fate.is_late(), !takes_more_faults);
            Reverse((urgency, fate.worst, criticality(vehicle, feature), fate.always))
        });
        costs
    }
}
