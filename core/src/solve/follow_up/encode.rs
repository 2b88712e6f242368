//! A follow-up for Z3: one Boolean for each (master, standby) choice of a cluster, pseudo-Boolean
//! budgets, and one group of weighted soft clauses for each tier of the objective.

use super::choices::FollowUp;
use crate::solve::pb::{Assignment, Formula, Lit, Var};
use crate::solve::search::{Gain, TIERS};
use crate::sorting::SharedSort;
use crate::vehicle::{Active, ClusterIx, Deployment, NodeIx, NodeSet, Resource, Vehicle};

/// For each cluster its choices, with their variables and what each is worth.
pub(super) type Choices<Worth> = Vec<Vec<(Var, Active, Worth)>>;

pub(super) struct Encoding {
    pub(super) formula: Formula,
    choices: Choices<Gain>,
}

impl Encoding {
    pub(super) fn new(question: &FollowUp) -> Self {
        let (vehicle, mut formula) = (question.vehicle, Formula::default());
        let choices = Choices::from_iter(vehicle.cluster_indices().map(|cluster| {
            let mut listed = Vec::new();
            question.list_choices(cluster, &mut listed);
            declare(&mut formula, cluster, &listed)
        }));
        budgets(&mut formula, vehicle, question.situation.alive, &choices);
        for (tier, name) in (0..TIERS).zip(question.tier_names()) {
            formula.goal(name, choices.iter().flat_map(|choices| wishes(choices, |gain| gain[tier])).collect());
        }
        Self { formula, choices }
    }

    pub(super) fn decode(&self, assignment: &Assignment) -> Deployment {
        decode(&self.choices, assignment)
    }
}

/// A variable for each of a cluster's choices, of which exactly one holds.
pub(super) fn declare<W: Copy>(
    formula: &mut Formula,
    cluster: ClusterIx,
    listed: &[(Active, W)],
) -> Vec<(Var, Active, W)> {
    let name = |letter, node: Option<NodeIx>| node.map(|n| format!("_{letter}{}", n.get())).unwrap_or_default();
    let named = Vec::from_iter(listed.iter().map(|&(active, worth)| {
        let suffix =
            if active == Active::OFF { "_off".into() } else { name('m', active.master) + &name('s', active.standby) };
        (formula.var(format!("c{}{suffix}", cluster.get())), active, worth)
    }));
    formula.exactly(1, named.iter().map(|&(var, ..)| var));
    named
}

pub(super) fn budgets<W>(formula: &mut Formula, vehicle: &Vehicle, alive: NodeSet, choices: &Choices<W>) {
    for node in alive.iter() {
        for resource in Resource::ACTIVE {
            let terms = vehicle.cluster_indices().zip(choices).flat_map(|(cluster, choices)| {
                let here = choices.iter().filter(|(_, active, _)| active.nodes().contains(node));
                here.map(move |&(var, ..)| (var, vehicle.demand_on(cluster, node)[resource]))
            });
            formula.at_most(vehicle.budget(node)[resource], terms);
        }
    }
}

pub(super) fn decode<W>(choices: &Choices<W>, assignment: &Assignment) -> Deployment {
    let chosen = |choices: &Vec<(Var, Active, W)>| {
        choices.iter().find(|&&(var, ..)| assignment.holds(var)).map_or(Active::OFF, |&(_, active, _)| active)
    };
    choices.iter().map(chosen).collect()
}

/// For each step up in a cluster's gain in a tier, the wish to reach it, weighted by the step's height.
pub(super) fn wishes<W>(choices: &[(Var, Active, W)], tier: impl Fn(&W) -> i64) -> Vec<(Vec<Lit>, u64)> {
    let mut gains: Vec<i64> = choices.iter().map(|(.., worth)| tier(worth)).collect();
    gains.shared_sort();
    gains.dedup();
    let reaching =
        |least| choices.iter().filter(|(.., worth)| tier(worth) >= least).map(|&(var, ..)| var.into()).collect();
    gains.windows(2).map(|step| (reaching(step[1]), step[1].abs_diff(step[0]))).collect()
}
