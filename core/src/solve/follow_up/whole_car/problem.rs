//! What each cluster may do after a fault of format 2 (rules F1 to F3), and what a deployment is worth.

use std::cell::OnceCell;

use smallvec::SmallVec;

use super::aims::{Aim, Required};
use crate::control::Effort;
use crate::solve::answer::Solved;
use crate::solve::follow_up::choices::FollowUp;
use crate::solve::load::Loads;
use crate::solve::search::{self, Choice, Memo, Mmkp};
use crate::vehicle::flow::RouteTable;
use crate::vehicle::{
    Active, Amounts, ClusterIx, Deployment, Endpoint, FeatureIx, Masters, Network, NodeSet, Platform, Resource,
    Service, Vehicle,
};

/// The tiers of the objective, in their order. Larger is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    /// There is no violation, in the state or on the way into it.
    pub(super) is_clean: bool,
    /// The weight of the due features that neither fall short nor are interrupted.
    pub(super) due_features: i64,
    pub(super) owed_masters: i64,
    pub(super) useful_standbys: i64,
    /// A provided feature's weight counts twice, and a degraded one's once.
    pub(super) features: i64,
    pub(super) fail_op_masters: i64,
    pub(super) masters: i64,
    pub(super) standbys: i64,
    /// Zero or less.
    pub(super) changes: i64,
}

impl Score {
    pub(super) const TIERS: usize = 9;
    /// Those that are about violations.
    pub(super) const DUTY_TIERS: usize = 3;

    pub(super) fn duties(self) -> (bool, i64, i64) {
        (self.is_clean, self.due_features, self.owed_masters)
    }

    pub(super) fn changes_aside(self) -> Self {
        Self { changes: 0, ..self }
    }

    fn add(&mut self, share: Self) {
        self.owed_masters += share.owed_masters;
        self.useful_standbys += share.useful_standbys;
        self.fail_op_masters += share.fail_op_masters;
        self.masters += share.masters;
        self.standbys += share.standbys;
        self.changes += share.changes;
    }

    /// With the tiers that are no sum over the clusters taken from `other`.
    pub(super) fn with_features_of(self, other: Self) -> Self {
        Self { is_clean: other.is_clean, due_features: other.due_features, features: other.features, ..self }
    }
}

/// What a due feature must get.
#[derive(Clone, Copy)]
pub(super) struct Duty {
    pub(super) least: Service,
    /// Whether it must get that without the masters that start cold.
    pub(super) is_urgent: bool,
}

/// What one cluster may do, with its share of the tiers that are sums over clusters. Off comes last.
pub(super) type Choices = SmallVec<[(Active, Score); 3]>;

pub(super) struct Problem<'a> {
    pub(super) vehicle: &'a Vehicle,
    pub(super) question: FollowUp<'a>,
    pub(super) network: &'a Network,
    /// The sets of nodes that one further fault takes together.
    causes: OnceCell<Vec<NodeSet>>,
    choices: OnceCell<Vec<Choices>>,
    features: OnceCell<Vec<(i64, Option<Duty>)>>,
}

impl<'a> Problem<'a> {
    /// `network` is what the fault left.
    pub(super) fn of(question: FollowUp<'a>, network: &'a Network) -> Self {
        let (causes, choices, features) = Default::default();
        Self { vehicle: question.vehicle, question, network, causes, choices, features }
    }

    /// For each feature, its weight and what is due of it.
    pub(super) fn features(&self) -> &[(i64, Option<Duty>)] {
        let of_feature = |feature| (self.vehicle.weight(feature) as i64, self.duty(feature));
        self.features.get_or_init(|| self.vehicle.feature_indices().map(of_feature).collect())
    }

    pub(super) fn duty(&self, feature: FeatureIx) -> Option<Duty> {
        let FollowUp { vehicle, situation, short_before, .. } = self.question;
        vehicle.is_due(feature, situation).then(|| Duty {
            least: vehicle.least_acceptable(feature, situation),
            is_urgent: vehicle.is_urgent(feature) && short_before.binary_search(&feature).is_err(),
        })
    }

    /// For each cluster. A standby counts as ready wherever some masters would make it so.
    pub(super) fn choices(&self) -> &[Choices] {
        self.choices.get_or_init(|| {
            let mut all = Vec::from_iter(self.vehicle.cluster_indices().map(|cluster| self.choices_of(cluster)));
            let nodes = |role: fn(&Active) -> Option<_>| {
                Vec::from_iter(all.iter().map(|it| NodeSet::from_iter(it.iter().filter_map(|it| role(&it.0)))))
            };
            let (masters, standbys) = (nodes(|it| it.master), nodes(|it| it.standby));
            if let Some(flow) = Platform::new(self.vehicle, &masters, self.network).running().flow {
                let readiness = flow.readiness(|cluster| standbys[cluster.get()]);
                for (cluster, choices) in self.vehicle.cluster_indices().zip(&mut all) {
                    let ready = readiness.of_cluster(self.vehicle, cluster);
                    let unready =
                        choices.iter_mut().filter(|(active, _)| active.standby.is_some_and(|it| !ready.contains(it)));
                    unready.for_each(|(_, share)| share.useful_standbys = 0);
                }
            }
            all
        })
    }

    pub(super) fn size(&self) -> usize {
        self.choices().iter().map(Choices::len).sum()
    }

    /// As if every standby were ready. Before any fault the deployment is given, and only its routes are open.
    pub(super) fn choices_of(&self, cluster: ClusterIx) -> Choices {
        if self.question.situation.failed.is_empty() {
            let given = self.question.before[cluster];
            return [(given, self.share(cluster, given))].into_iter().collect();
        }
        let (alive, is_hot) = (self.question.situation.alive, self.vehicle[cluster].hot);
        let (homes, survivors) =
            (self.question.allocations[cluster] & alive, self.question.before[cluster].nodes() & alive);
        let masters = if is_hot { survivors | (homes - self.network.around(survivors)) } else { homes };
        let causes = || self.causes.get_or_init(|| self.vehicle.common_causes_in(self.question.situation));
        let mut found = SmallVec::<[Active; 8]>::new();
        for master in masters.iter() {
            let others = if is_hot { homes.without(master) } else { NodeSet::EMPTY };
            let independent = if others.len() < 2 {
                others
            } else {
                causes().iter().filter(|it| it.contains(master)).fold(others, |left, &it| left - it)
            };
            let standbys = if independent.is_empty() { others } else { independent };
            found.extend(
                standbys.iter().map(Some).chain([None]).map(|standby| Active { master: Some(master), standby }),
            );
        }
        found.into_iter().chain([Active::OFF]).map(|active| (active, self.share(cluster, active))).collect()
    }

    pub(super) fn share(&self, number: ClusterIx, active: Active) -> Score {
        let (cluster, before, situation) =
            (&self.vehicle[number], self.question.before[number], self.question.situation);
        let masters = active.master.map_or(0, |_| cluster.master_points as i64);
        let standbys = active.standby.map_or(0, |_| cluster.standby_points as i64);
        let is_in_touch = (active.master.zip(active.standby))
            .is_some_and(|(master, standby)| self.network.reached_from(Endpoint::Node(standby)).contains(master));
        let touched = (before.nodes() | active.nodes()) & situation.alive;
        Score {
            owed_masters: masters * i64::from(cluster.fail_op >= situation.level.max(1)),
            useful_standbys: standbys * i64::from(cluster.fail_op > situation.level && is_in_touch),
            fail_op_masters: masters * i64::from(cluster.fail_op > 0),
            masters,
            standbys,
            changes: -(touched.iter().filter(|&node| before.role_on(node) != active.role_on(node)).count() as i64),
            ..Score::default()
        }
    }

    /// Where an owed cluster's master is no violation; `None` if it is not owed.
    pub(super) fn owed_on(&self, cluster: ClusterIx) -> Option<NodeSet> {
        let FollowUp { vehicle, warm_before, situation, .. } = self.question;
        vehicle.is_owed(cluster, situation).then(|| vehicle.seamless(cluster, warm_before[cluster]))
    }

    /// Those of some masters that need no cold start.
    pub(super) fn warm(&self, masters: &[NodeSet]) -> Vec<NodeSet> {
        self.question.warm_before.iter().zip(masters).map(|((_, before), &nodes)| nodes & before.nodes()).collect()
    }

    pub(super) fn service(&self, feature: FeatureIx, masters: &impl Masters) -> Service {
        Platform::new(self.vehicle, masters, self.network).service(feature)
    }

    /// With channels, no routes give more than this.
    pub(super) fn score(&self, deployment: &Deployment) -> Score {
        self.score_with(deployment, None, |_, _| {})
    }

    /// `seen` hears of each feature's service.
    pub(super) fn score_with(
        &self,
        deployment: &Deployment,
        routes: Option<&RouteTable>,
        mut seen: impl FnMut(FeatureIx, Service),
    ) -> Score {
        let running = |masters| Platform { routes, ..Platform::new(self.vehicle, masters, self.network) }.running();
        let warm = deployment.without_cold_starts(self.question.warm_before);
        let (all, meanwhile) = (running(deployment), (warm != *deployment).then(|| running(&warm)));
        let (ready, mut total) = (all.warm(), Score { is_clean: true, ..Score::default() });
        for (cluster, active) in deployment.iter() {
            let share = self.share(cluster, active);
            total.add(Score { useful_standbys: ready[cluster].standby.map_or(0, |_| share.useful_standbys), ..share });
            total.is_clean &=
                self.owed_on(cluster).is_none_or(|nodes| active.master.is_some_and(|it| nodes.contains(it)));
        }
        for (feature, &(weight, duty)) in self.vehicle.feature_indices().zip(self.features()) {
            let service = all.service(feature);
            let is_met = duty.is_none_or(|Duty { least, is_urgent }| {
                service <= least
                    && meanwhile.as_ref().filter(|_| is_urgent).is_none_or(|it| it.service(feature) <= least)
            });
            total.features += weight * (Service::Lost as i64 - service as i64);
            total.is_clean &= is_met;
            total.due_features += weight * i64::from(is_met && duty.is_some());
            seen(feature, service);
        }
        total
    }

    /// The sum of the shares that its choices promise.
    pub(super) fn shares(&self, deployment: &Deployment) -> Score {
        let mut total = Score::default();
        for ((_, active), choices) in deployment.iter().zip(self.choices()) {
            total.add(choices.iter().find(|it| it.0 == active).expect("the deployment is valid").1);
        }
        total
    }

    /// Rule F4.
    pub(super) fn fits(&self, deployment: &Deployment) -> bool {
        let (vehicle, mut loads) = (self.vehicle, vec![Amounts::default(); self.vehicle.all_nodes().len()]);
        for (cluster, active) in deployment.iter() {
            active
                .nodes()
                .iter()
                .for_each(|node| loads[node.get()] = loads[node.get()] + vehicle.demand_on(cluster, node));
        }
        let fits = |node: crate::vehicle::NodeIx| {
            Resource::ACTIVE.iter().all(|&it| loads[node.get()][it] <= vehicle.budget(node)[it])
        };
        self.question.situation.alive.iter().all(fits)
    }

    pub(super) fn has_room_for_each_best(&self) -> bool {
        let best = |choices: &Choices| choices.iter().max_by_key(|(_, share)| *share).expect("off is a choice").0;
        self.fits(&self.choices().iter().map(best).collect())
    }

    /// It fitted before the fault, so it is valid.
    pub(super) fn what_still_runs(&self) -> Deployment {
        let best = |((_, before), choices): ((_, Active), &Choices)| {
            let running = choices.iter().filter(|(active, _)| active.nodes().is_subset(before.nodes()));
            running.max_by_key(|(_, share)| *share).expect("off is a choice").0
        };
        self.question.before.iter().zip(self.choices()).map(best).collect()
    }

    /// The best deployment if each aim is worth a share of its weight for each of the masters that go with it.
    pub(super) fn relax<'w>(
        &self,
        wishes: impl Iterator<Item = (&'w Aim, &'w Required)>,
        start: &Deployment,
        memo: &Memo,
        effort: &mut Effort,
    ) -> Solved<Deployment> {
        /// Weights are scaled by this before they are shared out, and most features have no more than four clusters.
        const SHARES: i64 = 12;
        let mut wanted: Vec<Vec<(bool, NodeSet, i64)>> = vec![Vec::new(); self.choices().len()];
        for (aim, Required(masters)) in wishes {
            let share = (aim.weight * SHARES / masters.len().max(1) as i64).max(1);
            masters.iter().for_each(|&(cluster, nodes)| wanted[cluster.get()].push((aim.is_duty, nodes, share)));
        }
        let gain = |wanted: &[(bool, NodeSet, i64)], &(active, it): &(Active, Score)| {
            let granted = wanted.iter().filter(|(_, nodes, _)| active.master.is_some_and(|it| nodes.contains(it)));
            let [duties, others] =
                [true, false].map(|kind| granted.clone().filter(|it| it.0 == kind).map(|it| it.2).sum());
            // Each tier leaves out what an earlier one has counted, which keeps the order of all deployments.
            let (fail_op, plain) = (it.fail_op_masters - it.owed_masters, it.masters - it.fail_op_masters);
            let spare = it.standbys - it.useful_standbys;
            [duties, it.owed_masters, it.useful_standbys, others, fail_op, plain, spare, it.changes]
        };
        let clusters = || start.iter().zip(self.choices().iter().zip(&wanted));
        let each_its_best = Deployment::from_iter(clusters().map(|((_, current), (choices, wanted))| {
            choices.iter().rev().max_by_key(|it| (gain(wanted, it), it.0 == current)).expect("off is a choice").0
        }));
        effort.spend(30 * self.size());
        if self.fits(&each_its_best) {
            return Solved::Proven(each_its_best);
        }
        let (mut knapsack, mut picks) = (Mmkp::on_nodes_of(self.vehicle), Vec::new());
        for ((cluster, current), (choices, wanted)) in clusters() {
            let position = choices.iter().position(|&(active, _)| active == current).expect("the start is valid");
            picks.push(knapsack.choices.len() + position);
            let choices = choices.iter().map(|it| Choice { nodes: it.0.nodes(), gain: gain(wanted, it) });
            knapsack.add(Loads::of(self.vehicle, cluster), choices);
        }
        let is_proven = search::solve(&knapsack, &mut picks, memo, effort) && !effort.is_over();
        let chosen = knapsack.items.iter().zip(picks).zip(self.choices());
        let deployment = chosen.map(|((item, pick), choices)| choices[pick - item.choices.start].0).collect();
        if is_proven { Solved::Proven(deployment) } else { Solved::Unproven(deployment) }
    }
}
