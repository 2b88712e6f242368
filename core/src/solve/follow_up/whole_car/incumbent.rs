//! The best follow-up so far, and the routes for each deployment that is offered.

use std::cmp::Reverse;

use super::crowding;
use super::problem::{Problem, Score};
use crate::control::Effort;
use crate::method::Method;
use crate::solve::follow_up::Plan;
use crate::solve::routing::{Demand, Keeping, Routed, Routing};
use crate::sorting::SharedSort;
use crate::vehicle::flow::{RouteTable, Routes};
use crate::vehicle::{Deployment, Service};

/// So often the demands that found no room go to the front, and all is routed again (squeaky wheel optimisation).
const REORDERINGS: usize = 4;

pub(super) struct Incumbent<'p> {
    pub(super) problem: &'p Problem<'p>,
    pub(super) plan: Plan,
    pub(super) score: Score,
    /// Whether some deployment has promised more than its routes gave.
    pub(super) is_crowded: bool,
    /// Whether the plan lacks room for some data, but [only as with fewer faults](crowding::is_as_before).
    pub(super) is_crowded_as_before: bool,
    /// Those that have been routed from the routes before the fault. Another try would end the same.
    routed: Vec<Deployment>,
}

impl<'p> Incumbent<'p> {
    /// Any offer beats it.
    pub(super) fn below_all(problem: &'p Problem<'p>, deployment: &Deployment) -> Self {
        let (plan, score) = (deployment.clone().into(), Score { changes: i64::MIN, ..Score::default() });
        Self { problem, plan, score, is_crowded: false, is_crowded_as_before: false, routed: Vec::new() }
    }

    /// Looks for routes that give a deployment the score of a `bound`. If it finds none, the moves and routes that
    /// were found for the last fault alone are tried too.
    pub(super) fn aim_at(&mut self, deployment: Deployment, bound: Score, effort: &mut Effort) {
        let problem = self.problem;
        self.route_anew(&deployment, bound, effort);
        if self.is_crowded
            && let Some(precedent) = problem.question.after_fault_alone.filter(|_| crowding::may_stay(problem))
        {
            let moved = crowding::with_moves_of(problem, precedent, &deployment);
            let (deployment, bound) = moved.unwrap_or((deployment, bound));
            self.route(&deployment, bound, &precedent.routes.table(), effort);
        }
    }

    fn route_anew(&mut self, deployment: &Deployment, bound: Score, effort: &mut Effort) {
        self.routed.push(deployment.clone());
        self.route(deployment, bound, &self.problem.question.routes_before.table(), effort);
    }

    /// Returns whether it is better.
    pub(super) fn offer(&mut self, deployment: &Deployment, effort: &mut Effort) -> bool {
        if self.routed.contains(deployment) {
            return false;
        }
        let (problem, before) = (self.problem, self.score);
        match problem.score(deployment) {
            bound if bound <= before => {}
            bound if problem.vehicle.has_channels() => self.route_anew(deployment, bound, effort),
            score => (self.plan, self.score) = (deployment.clone().into(), score),
        }
        self.score > before
    }

    /// For a deployment that differs little from the plan's: the plan's routes keep their room, and one try is made.
    pub(super) fn offer_neighbour(&mut self, deployment: &Deployment, effort: &mut Effort) -> bool {
        let (problem, before) = (self.problem, self.score);
        if problem.score(deployment) > before {
            let warm = deployment.without_cold_starts(problem.question.warm_before);
            let routing = Routing::new(problem.vehicle, problem.network, deployment, &warm);
            let routed =
                routing.route(problem.question.routes_before, &self.plan.routes.table(), Keeping::Room, &[], effort);
            self.keep_if_better(deployment, routed.routes);
        }
        self.score > before
    }

    /// Valid routes from elsewhere may be more or fewer than are of use, so they are first tried as a model.
    pub(super) fn offer_routed(&mut self, deployment: &Deployment, routes: Routes, effort: &mut Effort) -> Score {
        let score = self.problem.score_with(deployment, Some(&routes.table()), |_, _| {});
        if score > self.score {
            self.offer(deployment, effort);
        }
        if score > self.score {
            self.route(deployment, score, &routes.table(), effort);
            self.keep_if_better(deployment, routes);
        }
        score
    }

    fn keep_if_better(&mut self, deployment: &Deployment, routes: Routes) -> Score {
        let score = self.problem.score_with(deployment, Some(&routes.table()), |_, _| {});
        if score > self.score {
            (self.plan, self.score) = (Plan { deployment: deployment.clone(), routes }, score);
            self.is_crowded_as_before = false;
        }
        score
    }

    /// Each try disturbs more of the `earlier` routes than the one before, until one reaches the `bound`.
    fn route(&mut self, deployment: &Deployment, bound: Score, earlier: &RouteTable, effort: &mut Effort) {
        let problem = self.problem;
        let warm = deployment.without_cold_starts(problem.question.warm_before);
        let routing = Routing::new(problem.vehicle, problem.network, deployment, &warm);
        // Returns the demands that are unmet, unless there is nothing more to gain.
        let attempt = |best: &mut Self, earlier: &RouteTable, keeping, demands: &[Demand], effort: &mut Effort| {
            let Routed { routes, unmet, is_crowded } =
                routing.route(problem.question.routes_before, earlier, keeping, demands, effort);
            (best.keep_if_better(deployment, routes) < bound && is_crowded).then_some(unmet)
        };
        if attempt(self, earlier, Keeping::Room, &[], effort).is_none() {
            return;
        }
        effort.count(Method::RoutingByPriority);
        let (mut demands, nothing) = (demands(problem, false), &RouteTable::default());
        let Some(mut unmet) = attempt(self, earlier, Keeping::Room, &demands, effort)
            .and_then(|_| attempt(self, earlier, Keeping::Paths, &demands, effort))
        else {
            return;
        };
        if self.plan.deployment == *deployment && crowding::is_as_before(problem, &self.plan) {
            effort.count(Method::CrowdedAsBefore);
            self.is_crowded_as_before = true;
            return;
        }
        for round in 0..REORDERINGS {
            if round == REORDERINGS / 2 {
                (demands, unmet) = (self::demands(problem, true), Vec::new());
            }
            // One at a time, or the least would take the room of the weightiest.
            let first_unmet = demands.iter().position(|demand| unmet.first() == Some(demand));
            demands[..first_unmet.map_or(0, |position| position + 1)].rotate_right(usize::from(first_unmet.is_some()));
            match attempt(self, if round == 0 { earlier } else { nothing }, Keeping::Paths, &demands, effort) {
                Some(still_unmet) if !effort.is_over() => unmet = still_unmet,
                Some(_) => break,
                None => return,
            }
        }
        self.is_crowded = true;
    }
}

/// In the order of the tiers, and the weightiest first in each.
fn demands(problem @ Problem { vehicle, question, .. }: &Problem, is_modest: bool) -> Vec<Demand> {
    let mut by_weight = Vec::from_iter(vehicle.feature_indices().zip(problem.features()));
    by_weight.shared_sort_by_key(|(_, (weight, _))| Reverse(*weight));
    let due = by_weight.iter().filter_map(|&(feature, &(_, duty))| {
        duty.map(|it| Demand::Feature { feature, least: it.least, warm_only: it.is_urgent, is_modest })
    });
    let mut useful =
        Vec::from_iter(vehicle.cluster_indices().filter(|&it| vehicle[it].fail_op > question.situation.level));
    useful.shared_sort_by_key(|&it| Reverse(vehicle[it].standby_points));
    let each = |least| {
        by_weight.iter().map(move |&(feature, _)| Demand::Feature { feature, least, warm_only: false, is_modest })
    };
    let upgrades = each(Service::Provided).filter(|_| is_modest);
    due.chain(useful.into_iter().map(Demand::Standby)).chain(each(Service::Degraded)).chain(upgrades).collect()
}
