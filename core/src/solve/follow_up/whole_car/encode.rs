//! The whole follow-up of format 2 for Z3: the choices and budgets of format 1, and a helper variable for each
//! form, need and branch that implies what it stands for. The objective only gains by helpers, so one direction is enough.

use super::encode_flow::FlowVars;
use super::problem::{Problem, Score};
use crate::solve::follow_up::encode::{Choices, budgets, declare, decode, wishes};
use crate::solve::pb::{Assignment, Formula, Lit, Var};
use crate::vehicle::{ClusterIx, Deployment, Endpoint, FeatureIx, Form, NodeSet, Participant, Service};

pub(super) struct Encoding<'p> {
    pub(super) formula: Formula,
    /// Whether every follow-up is among its solutions. Of very many paths, only some are.
    pub(super) is_exact: bool,
    pub(super) problem: &'p Problem<'p>,
    pub(super) choices: Choices<Score>,
    pub(super) flow: FlowVars,
    helpers: usize,
}

impl<'p> Encoding<'p> {
    /// With the first so many tiers as its goals.
    pub(super) fn new(problem: &'p Problem<'p>, tiers: usize) -> Self {
        let (vehicle, mut formula) = (problem.vehicle, Formula::default());
        let listed = vehicle.cluster_indices().zip(problem.choices());
        let choices: Choices<Score> = listed.map(|(cluster, listed)| declare(&mut formula, cluster, listed)).collect();
        budgets(&mut formula, vehicle, problem.question.situation.alive, &choices);
        let mut it = Self { formula, is_exact: true, problem, choices, flow: FlowVars::default(), helpers: 0 };
        it.state_data_flow();

        let (clean, mut due, mut features) = (it.helper(), Vec::new(), Vec::new());
        for cluster in vehicle.cluster_indices() {
            if let Some(nodes) = problem.owed_on(cluster) {
                it.implies(clean, it.on(cluster, nodes, false));
            }
        }
        for (feature, &(weight, duty)) in vehicle.feature_indices().zip(problem.features()) {
            if let Some(duty) = duty {
                let ways = it.ways(feature, duty.least, duty.is_urgent);
                due.push((ways.iter().map(|&way| way.into()).collect(), weight as u64));
                it.implies(clean, ways);
            }
            if tiers > Score::DUTY_TIERS {
                let ways: Vec<Lit> = it.ways(feature, Service::Degraded, false).into_iter().map(Lit::from).collect();
                features.extend([(ways[..1].to_vec(), weight as u64), (ways, weight as u64)]);
            }
        }
        let ready = (vehicle.has_channels() && tiers > Score::DUTY_TIERS).then(|| it.useful_standbys());
        it.state_capacities();
        let sum = |tier: fn(&Score) -> i64| Vec::from_iter(it.choices.iter().flat_map(|choices| wishes(choices, tier)));
        let goals: [_; Score::TIERS] = [
            ("no_violation", vec![(vec![clean.into()], 1)]),
            ("due_features", due),
            ("owed_masters", sum(|share| share.owed_masters)),
            ("useful_standbys", ready.unwrap_or_else(|| sum(|share| share.useful_standbys))),
            ("features", features),
            ("fail_op_masters", sum(|share| share.fail_op_masters)),
            ("masters", sum(|share| share.masters)),
            ("standbys", sum(|share| share.standbys)),
            ("changes", sum(|share| share.changes)),
        ];
        goals.into_iter().take(tiers).for_each(|(name, wishes)| it.formula.goal(name, wishes));
        it
    }

    pub(super) fn decode(&self, assignment: &Assignment) -> Deployment {
        decode(&self.choices, assignment)
    }

    pub(super) fn helper(&mut self) -> Var {
        self.helpers += 1;
        self.formula.var(format!("h{}", self.helpers))
    }

    pub(super) fn implies(&mut self, helper: Var, any: impl IntoIterator<Item = Var>) {
        self.formula.clause(any.into_iter().map(Lit::from).chain([!helper]));
    }

    pub(super) fn implies_at_least(&mut self, helper: Var, wanted: usize, of: Vec<Var>) {
        match wanted {
            0 => {}
            1 => self.implies(helper, of),
            _ => self
                .formula
                .at_most(of.len() as u64, of.iter().map(|&it| (!it, 1)).chain([(helper.into(), wanted as u64)])),
        }
    }

    /// The choices that put a cluster's master on one of some nodes.
    pub(super) fn on(&self, cluster: ClusterIx, nodes: NodeSet, warm_only: bool) -> Vec<Var> {
        let nodes = if warm_only { nodes & self.problem.question.warm_before[cluster].nodes() } else { nodes };
        let there = self.choices[cluster.get()]
            .iter()
            .filter(|(_, active, _)| active.master.is_some_and(|it| nodes.contains(it)));
        there.map(|&(var, ..)| var).collect()
    }

    fn any_on(&self, form: &Form, nodes: NodeSet, warm_only: bool) -> Vec<Var> {
        form.clusters.iter().flat_map(|&cluster| self.on(cluster, nodes, warm_only)).collect()
    }

    /// A helper for each form that gives a feature at least so much; the full one first.
    fn ways(&mut self, feature: FeatureIx, least: Service, warm_only: bool) -> Vec<Var> {
        let forms = self.problem.vehicle.forms_giving(feature, least);
        forms.map(|form| self.provided(form, warm_only)).collect()
    }

    fn provided(&mut self, form: &Form, warm_only: bool) -> Var {
        let (provided, network, alive) = (self.helper(), self.problem.network, self.problem.question.situation.alive);
        form.clusters.iter().for_each(|&cluster| self.implies(provided, self.on(cluster, alive, warm_only)));
        self.masters_reach_each_other(provided, form, warm_only);
        self.gets_its_data(provided, form, warm_only);
        for (wanted, aggregates) in form.all_needs() {
            let working = aggregates.iter().filter(|&&it| network.works(Endpoint::Aggregate(it)));
            let usable = working.map(|&aggregate| {
                let (usable, end) = (self.helper(), Endpoint::Aggregate(aggregate));
                self.implies_operating(usable, Participant::Aggregate(aggregate), warm_only);
                if !form.clusters.is_empty() {
                    self.implies(usable, self.any_on(form, network.reached_from(end), warm_only));
                }
                usable
            });
            let usable = usable.collect();
            self.implies_at_least(provided, wanted, usable);
        }
        let branches = form.branches.iter().map(|branch| self.provided(branch, warm_only)).collect();
        self.implies_at_least(provided, form.branches_needed, branches);
        provided
    }

    /// In rounds, from the first cluster's master: a node is joined if it runs a master and reaches a joined one.
    fn masters_reach_each_other(&mut self, provided: Var, form: &Form, warm_only: bool) {
        let (network, alone) = (self.problem.network, |node| NodeSet::EMPTY.with(node));
        let choices = form.clusters.iter().flat_map(|cluster| &self.problem.choices()[cluster.get()]);
        let hosts: NodeSet = choices.filter_map(|(active, _)| active.master).collect();
        if hosts.iter().all(|node| hosts.is_subset(network.around(alone(node)))) {
            return;
        }
        let mut joined: Vec<Vec<Var>> =
            hosts.iter().map(|node| self.on(form.clusters[0], alone(node), warm_only)).collect();
        for _ in 1..form.clusters.len().min(hosts.len()) {
            let next = hosts.iter().map(|node| {
                let near = hosts.iter().zip(&joined).filter(|(other, _)| network.around(alone(node)).contains(*other));
                let is_joined = self.helper();
                self.implies(is_joined, near.flat_map(|(_, ways)| ways.iter().copied()));
                self.implies(is_joined, self.any_on(form, alone(node), warm_only));
                vec![is_joined]
            });
            joined = next.collect();
        }
        for (node, ways) in hosts.iter().zip(&joined) {
            for master in self.any_on(form, alone(node), warm_only) {
                self.formula.clause(ways.iter().map(|&way| Lit::from(way)).chain([!provided, !master]));
            }
        }
    }
}
