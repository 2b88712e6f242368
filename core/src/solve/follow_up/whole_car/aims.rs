//! The best that each feature could get if it had the nodes to itself, and the masters that this takes.
//!
//! Each cluster's master has a domain of nodes, over which a feature is judged optimistically. A node stays in
//! the domain if the feature survives fixing the master there (singleton consistency), and backtracking finds a witness.

use super::problem::{Choices, Problem, Score};
use crate::control::Effort;
use crate::solve::answer::Feasibility;
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, Deployment, FeatureIx, Masters, NodeSet, Service};

/// Judgements of one feature after which the search for its witness gives up.
const MOST_TRIALS: usize = 500;
/// Beyond so many clusters, the trials of one feature would take longer than the search that they serve.
const MOST_CLUSTERS: usize = 64;

/// Clusters that must have their master on one of some nodes.
#[derive(Clone, Default)]
pub(super) struct Required(pub(super) Vec<(ClusterIx, NodeSet)>);

impl Required {
    pub(super) fn is_met_by(&self, deployment: &Deployment) -> bool {
        self.0.iter().all(|&(cluster, nodes)| deployment[cluster].master.is_some_and(|master| nodes.contains(master)))
    }
}

/// That a feature gets at least so much, perhaps without the masters that start cold.
#[derive(Clone, Copy)]
struct Goal {
    feature: FeatureIx,
    least: Service,
    warm_only: bool,
}

impl Goal {
    fn counting<'a>(self, problem: &'a Problem, deployment: &'a Deployment) -> Counting<'a> {
        Counting { deployment, before: self.warm_only.then_some(problem.question.warm_before) }
    }
}

/// The masters of a deployment that count for a goal.
struct Counting<'a> {
    deployment: &'a Deployment,
    /// Given if only those count that were active before.
    before: Option<&'a Deployment>,
}

impl Masters for Counting<'_> {
    fn of(&self, cluster: ClusterIx) -> NodeSet {
        self.before.map_or(self.deployment.of(cluster), |before| self.deployment.of(cluster) & before[cluster].nodes())
    }
}

/// Something that can be had, room on the nodes aside.
pub(super) struct Aim {
    /// `None` for an owed cluster's master.
    goal: Option<Goal>,
    /// Whether missing it is a violation.
    pub(super) is_duty: bool,
    pub(super) weight: i64,
    /// No deployment reaches it without these.
    pub(super) necessary: Required,
    /// Every deployment with these reaches it, unless the search for them gave up.
    pub(super) witness: Required,
}

pub(super) struct Aims {
    /// Duties first, and the weightiest first among each.
    pub(super) all: Vec<Aim>,
    /// Of the tiers that are no sum over the clusters.
    pub(super) bound: Score,
}

/// One goal over domains that are changed and put back.
struct Trial<'a> {
    problem: &'a Problem<'a>,
    goal: Goal,
    domains: &'a mut Vec<NodeSet>,
    count: usize,
}

impl Trial<'_> {
    fn clusters(&self) -> &'_ [ClusterIx] {
        self.problem.vehicle.clusters_behind(self.goal.feature)
    }

    fn holds(&mut self) -> bool {
        self.count += 1;
        self.problem.service(self.goal.feature, self.domains) <= self.goal.least
    }

    fn with<T>(&mut self, cluster: ClusterIx, nodes: NodeSet, look: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.domains[cluster.get()], nodes);
        let outcome = look(self);
        self.domains[cluster.get()] = before;
        outcome
    }

    /// The nodes on which a cluster's master keeps the goal within reach; `None` if it needs no master.
    fn viable(&mut self, cluster: ClusterIx) -> Option<NodeSet> {
        let nodes = self.domains[cluster.get()];
        let is_needed = !self.with(cluster, NodeSet::EMPTY, Self::holds);
        is_needed.then(|| {
            nodes
                .iter()
                .filter(|&it| nodes.len() == 1 || self.with(cluster, NodeSet::EMPTY.with(it), Self::holds))
                .collect()
        })
    }

    fn necessary(&mut self) -> Required {
        let (vehicle, feature) = (self.problem.vehicle, self.goal.feature);
        if self.clusters().len() > MOST_CLUSTERS {
            let usable = vehicle.forms_giving(feature, self.goal.least);
            let is_in_each =
                |cluster: &&ClusterIx| usable.clone().all(|form| form.clusters.binary_search(cluster).is_ok());
            return Required(
                self.clusters().iter().filter(is_in_each).map(|&it| (it, self.domains[it.get()])).collect(),
            );
        }
        Required(vehicle.clusters_behind(feature).iter().filter_map(|&it| Some((it, self.viable(it)?))).collect())
    }

    /// Fixes the masters from the `next` on, leaving out those that can be spared, and trying old places first.
    fn witness(&mut self, next: usize) -> Feasibility<Required> {
        let Some(&cluster) = self.clusters().get(next) else { return Feasibility::Found(Required::default()) };
        let (nodes, before) = (self.domains[cluster.get()], self.problem.question.before[cluster]);
        let old = before.master.into_iter().chain(before.standby).filter(|&node| nodes.contains(node));
        let places = old.chain((nodes - before.nodes()).iter()).map(|node| NodeSet::EMPTY.with(node));
        for place in [NodeSet::EMPTY].into_iter().chain(places) {
            if self.count > MOST_TRIALS || self.clusters().len() > MOST_CLUSTERS {
                return Feasibility::Stopped;
            }
            match self.with(
                cluster,
                place,
                |it| if it.holds() { it.witness(next + 1) } else { Feasibility::Impossible },
            ) {
                Feasibility::Impossible => {}
                Feasibility::Stopped => return Feasibility::Stopped,
                Feasibility::Found(mut rest) => {
                    rest.0.extend((!place.is_empty()).then_some((cluster, place)));
                    return Feasibility::Found(rest);
                }
            }
        }
        Feasibility::Impossible
    }
}

impl Aim {
    /// `None` if it is proven to be out of reach.
    fn at(problem: &Problem, goal: Goal, domains: &mut Vec<NodeSet>, effort: &mut Effort) -> Option<Self> {
        let mut trial = Trial { problem, goal, domains, count: 0 };
        let witness = if trial.holds() { trial.witness(0) } else { Feasibility::Impossible };
        let necessary =
            if matches!(witness, Feasibility::Impossible) { Required::default() } else { trial.necessary() };
        effort.spend(
            30 * trial.count * (trial.clusters().len() + 3 * problem.vehicle.start_order_for(goal.feature).len()),
        );
        let witness = match witness {
            Feasibility::Impossible => return None,
            Feasibility::Stopped => necessary.clone(),
            Feasibility::Found(witness) => witness,
        };
        Some(Self {
            goal: Some(goal),
            is_duty: false,
            weight: problem.features()[goal.feature.get()].0,
            necessary,
            witness,
        })
    }

    pub(super) fn is_met(&self, problem: &Problem, deployment: &Deployment) -> bool {
        let holds = |goal: Goal| problem.service(goal.feature, &goal.counting(problem, deployment)) <= goal.least;
        self.necessary.is_met_by(deployment) && self.goal.is_none_or(holds)
    }

    /// What keeps it met, starting from a deployment that meets it: the necessary masters, and of those that
    /// the feature has there, each that it cannot spare. `domains` is room to work in, with an entry for each cluster.
    pub(super) fn kept_in(&self, problem: &Problem, deployment: &Deployment, domains: &mut Vec<NodeSet>) -> Required {
        let is_plain = |goal: &Goal| problem.vehicle.clusters_behind(goal.feature).len() == self.necessary.0.len();
        let Some(goal) = self.goal.filter(|goal| !is_plain(goal)) else { return self.necessary.clone() };
        for &cluster in problem.vehicle.clusters_behind(goal.feature) {
            domains[cluster.get()] = goal.counting(problem, deployment).of(cluster);
        }
        let Feasibility::Found(Required(mut kept)) = (Trial { problem, goal, domains, count: 0 }).witness(0) else {
            return self.necessary.clone();
        };
        kept.retain(|(cluster, _)| self.necessary.0.iter().all(|(needed, _)| needed != cluster));
        Required([&self.necessary.0[..], &kept].concat())
    }
}

impl Aims {
    /// A feature that `is_served` counts as getting all, whatever the masters, which is a bound too. `None` if the run
    /// is stopped.
    pub(super) fn of(problem: &Problem, is_served: impl Fn(FeatureIx) -> bool, effort: &mut Effort) -> Option<Self> {
        let masters = |choices: &Choices| choices.iter().filter_map(|it| it.0.master).collect();
        let mut domains: Vec<NodeSet> = problem.choices().iter().map(masters).collect();
        let mut warm = problem.warm(&domains);
        let (mut all, mut bound) = (Vec::new(), Score { is_clean: true, ..Score::default() });
        for (feature, &(weight, duty)) in problem.vehicle.feature_indices().zip(problem.features()) {
            if is_served(feature) {
                bound.due_features += duty.map_or(0, |_| weight);
                bound.features += 2 * weight;
                continue;
            }
            if effort.watch.is_stopped() {
                return None;
            }
            if let Some(duty) = duty {
                let goal = Goal { feature, least: duty.least, warm_only: duty.is_urgent };
                let aim = Aim::at(problem, goal, if duty.is_urgent { &mut warm } else { &mut domains }, effort);
                bound.is_clean &= aim.is_some();
                bound.due_features += aim.as_ref().map_or(0, |_| weight);
                all.extend(aim.map(|aim| Aim { is_duty: true, ..aim }));
            }
            let steps: &[_] = match problem.vehicle.fallback(feature) {
                Some(_) => &[(Service::Degraded, 1), (Service::Provided, 1)],
                None => &[(Service::Provided, 2)],
            };
            for &(least, times) in steps {
                if let Some(aim) = Aim::at(problem, Goal { feature, least, warm_only: false }, &mut domains, effort) {
                    bound.features += times * weight;
                    all.push(Aim { weight: times * weight, ..aim });
                }
            }
        }
        let owed =
            problem.vehicle.cluster_indices().filter_map(|it| Some((it, problem.owed_on(it)? & domains[it.get()])));
        let owed: Vec<_> = owed.collect();
        bound.is_clean &= owed.iter().all(|(_, nodes)| !nodes.is_empty());
        // Once a violation is certain, a gap counts for nothing, and owed masters have a tier of their own.
        all.extend(owed.into_iter().filter(|_| bound.is_clean).map(|master| {
            let necessary = Required(vec![master]);
            Aim { goal: None, is_duty: true, weight: 1, witness: necessary.clone(), necessary }
        }));
        all.shared_sort_by_key(|aim| std::cmp::Reverse((aim.is_duty, aim.weight)));
        Some(Self { all, bound })
    }
}
