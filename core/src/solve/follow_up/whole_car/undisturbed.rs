//! The usual case, which needs no search: every cluster does what is best for it alone, all of that fits, the
//! routes find room, and each feature that is not provided could not be with any masters.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::OnceLock;

use super::crowding;
use super::problem::Problem;
use crate::control::Effort;
use crate::solve::follow_up::{FollowUp, Plan};
use crate::solve::routing::{Keeping, Routing, still_works};
use crate::vehicle::flow::{Affected, Extent, Readiness, Routes};
use crate::vehicle::{
    Active, Allocations, Baseline, ClusterIx, Deployment, Element, FeatureIx, Masters, Network, NodeSet, Platform,
    Service, Shortage, Situation, Vehicle,
};

/// What the follow-ups of one state share, each worked out when the first of them needs it.
pub(crate) struct Origin<'a> {
    pub(crate) baseline: Baseline<'a>,
    situation: Situation,
    /// The same after every fault that takes no node, and parts none from another.
    unmoved: OnceLock<Option<Deployments>>,
    shortage: OnceLock<Option<Shortage>>,
    at_best: OnceLock<AtBest>,
}

/// What could be had with each master on any of its holders. No further fault allows more.
struct AtBest {
    services: Vec<Service>,
    operating: Readiness,
}

impl<'a> Origin<'a> {
    pub(crate) fn new(baseline: Baseline<'a>, situation: Situation) -> Self {
        let (unmoved, shortage, at_best) = Default::default();
        Self { baseline, situation, unmoved, shortage, at_best }
    }

    pub(crate) fn shortage(&self) -> Option<&Shortage> {
        self.shortage.get_or_init(|| self.baseline.shortage()).as_ref()
    }

    /// Whether some routes for a deployment after a fault give up none of its working routes for another.
    pub(crate) fn keeps_routes(
        &self,
        vehicle: &Vehicle,
        network: &Network,
        deployment: &Deployment,
        routes: &Routes,
    ) -> bool {
        let replaces_any = |channel| {
            let (earlier, rivals) = (self.baseline.table.of(channel), LazyCell::new(|| routes.of(channel)));
            earlier.iter().any(|route| {
                rivals.iter().any(|rival| rival.to == route.to)
                    && !rivals.contains(route)
                    && still_works(vehicle, network, deployment, route)
            })
        };
        !routes.not_shared_with(self.baseline.routes).into_iter().any(replaces_any)
    }
}

#[derive(Clone)]
struct Deployments {
    all: Deployment,
    /// Without the masters that start cold.
    warm: Deployment,
}

/// Every master on any of its alive holders.
struct Holders<'a>(&'a Allocations, NodeSet);

impl Masters for Holders<'_> {
    fn of(&self, cluster: ClusterIx) -> NodeSet {
        self.0[cluster] & self.1
    }
}

/// A follow-up in which the nodes have room for what each cluster does best.
pub(crate) struct Undisturbed<'a> {
    problem: Problem<'a>,
    origin: &'a Origin<'a>,
    deployments: Cow<'a, Deployments>,
}

impl Deployments {
    /// `None` if they do not fit, or miss what is owed.
    fn best_for_each_cluster(problem: &Problem) -> Option<Self> {
        let FollowUp { allocations, before, warm_before, situation, .. } = problem.question;
        let mut starts_any = false;
        let deployment = before.changed(|cluster, was| match allocations[cluster] & situation.alive {
            homes if homes.is_empty() => Active::OFF,
            // With no other holder, whatever ran may stay, and nothing is better.
            homes if homes == was.nodes() => was,
            _ => {
                let best = problem
                    .choices_of(cluster)
                    .into_iter()
                    .rev()
                    .max_by_key(|&(_, share)| share)
                    .map_or(was, |it| it.0);
                starts_any |= !best.nodes().is_subset(was.nodes());
                best
            }
        });
        let is_as_owed = |(cluster, active): (_, Active)| {
            problem.owed_on(cluster).is_none_or(|nodes| active.master.is_some_and(|it| nodes.contains(it)))
        };
        let is_sound = deployment.iter().all(is_as_owed) && (!starts_any || problem.fits(&deployment));
        is_sound.then(|| Self { warm: deployment.without_cold_starts(warm_before), all: deployment })
    }
}

impl<'a> Undisturbed<'a> {
    /// `network` is what the `fault` left.
    pub(crate) fn of(
        question: FollowUp<'a>,
        (fault, network): (Element, &'a Network),
        origin: &'a Origin<'a>,
        effort: &mut Effort,
    ) -> Option<Self> {
        let (vehicle, problem) = (question.vehicle, Problem::of(question, network));
        effort.spend(100 * (vehicle.clusters().len() + vehicle.feature_indices().len()));
        let best = || Deployments::best_for_each_cluster(&problem);
        let deployments = if fault.is_peripheral() && network.joins_nodes_as(&origin.baseline.network) {
            Cow::Borrowed(origin.unmoved.get_or_init(best).as_ref()?)
        } else {
            Cow::Owned(best()?)
        };
        Some(Self { problem, origin, deployments })
    }

    /// Whether a plan that [`Self::is_best`] for another order of the same faults is so for this one too: it has the
    /// same deployment, nothing starts cold, and it gives up no working route for another.
    pub(crate) fn may_take(&self, deployment: &Deployment, routes: &Routes) -> bool {
        *deployment == self.deployments.all
            && self.starts_nothing_cold()
            && self.origin.keeps_routes(self.problem.vehicle, self.problem.network, deployment, routes)
    }

    pub(crate) fn starts_nothing_cold(&self) -> bool {
        self.deployments.warm == self.deployments.all
    }

    /// With the routes that still work, and the others wherever there is room; and at least what the fault affects.
    pub(crate) fn routed(&self, effort: &mut Effort) -> (Plan, Affected<'a>) {
        let (Problem { vehicle, network, .. }, Deployments { all, warm }) = (&self.problem, &*self.deployments);
        let baseline = &self.origin.baseline;
        let (mut plan, mut affected) = (Plan::from(all.clone()), baseline.affected_by(network, all));
        if vehicle.has_channels() {
            let shortage = self.origin.shortage();
            shortage.into_iter().for_each(|shortage| shortage.add_to(&mut affected));
            let platform = Platform::new(vehicle, all, network);
            plan.routes = Routing::reroute(baseline, platform, warm, &mut affected, effort).unwrap_or_else(|| {
                let routing = Routing::new(vehicle, network, all, warm);
                routing.route(baseline.routes, &baseline.table, Keeping::Room, &[], effort).routes
            });
            let is_whole =
                || Baseline::of(vehicle, self.problem.question.situation, all, &plan.routes).shortage().is_none();
            debug_assert!(
                vehicle.can_be_crowded() || shortage.is_some() || is_whole(),
                "with room for all, no route is left out"
            );
        }
        (plan, affected)
    }

    /// Whether no follow-up beats one of this deployment that has these effects. `lacking` are the features that are not
    /// provided, and `ready` is without the unready standbys.
    pub(crate) fn is_best(
        &self,
        lacking: impl Iterator<Item = (FeatureIx, Service)> + Clone,
        ready: &Deployment,
        interrupted: &[FeatureIx],
    ) -> bool {
        self.leaves_nothing_to_gain(lacking, self.unready(ready), interrupted)
    }

    /// Likewise, but for what [lacked room before the fault too](crowding), if that frees none of the room.
    pub(crate) fn is_best_but_for_shortage(
        &self,
        routes: &Routes,
        lacking: impl Iterator<Item = (FeatureIx, Service)> + Clone,
        ready: &Deployment,
        interrupted: &[FeatureIx],
    ) -> bool {
        let problem = &self.problem;
        let Some(shortage) = self.origin.shortage().filter(|_| crowding::may_stay(problem)) else { return false };
        let is_as_before = |&(feature, service): &_| {
            shortage.features.binary_search(&feature).is_ok()
                && service <= crowding::least_before(problem, feature)
                // What took its room may be due no longer.
                && problem.duty(feature).is_none_or(|duty| service <= duty.least)
        };
        let may_be_needed = LazyCell::new(|| problem.vehicle.may_need_standbys_after(problem.question.situation));
        let unready = self.unready(ready).filter(|&(it, _)| !crowding::was_unready(problem, it) || *may_be_needed);
        let frees_room = || {
            let (before, loads) = (&self.origin.baseline.loads, self.origin.baseline.loads_with(routes));
            shortage.full_media.iter().any(|medium| loads[medium.0] < before[medium.0])
        };
        self.leaves_nothing_to_gain(lacking.filter(|it| !is_as_before(it)), unready, interrupted) && !frees_room()
    }

    fn unready(&self, ready: &Deployment) -> impl Iterator<Item = (ClusterIx, Active)> {
        let deployment = &self.deployments.all;
        let doubted = (ready != deployment).then(|| deployment.iter()).into_iter().flatten();
        doubted.filter(|&(cluster, active)| active != ready[cluster])
    }

    fn leaves_nothing_to_gain(
        &self,
        mut lacking: impl Iterator<Item = (FeatureIx, Service)> + Clone,
        unready: impl Iterator<Item = (ClusterIx, Active)>,
        interrupted: &[FeatureIx],
    ) -> bool {
        let problem = &self.problem;
        let missed = unready.filter(|&(cluster, active)| problem.share(cluster, active).useful_standbys > 0);
        self.cannot_be_ready(missed.map(|(cluster, _)| cluster))
            && interrupted.iter().all(|&feature| problem.duty(feature).is_none())
            && self.is_hopeless(lacking.clone())
            && lacking.all(|(feature, service)| problem.duty(feature).is_none_or(|duty| service <= duty.least))
    }

    fn at_best_before(&self) -> &AtBest {
        let (FollowUp { vehicle, allocations, .. }, origin) = (self.problem.question, self.origin);
        origin.at_best.get_or_init(|| {
            let holders = &Holders(allocations, origin.situation.alive);
            let running = Platform::new(vehicle, holders, &origin.baseline.network).running();
            let services = vehicle.feature_indices().map(|feature| running.service(feature)).collect();
            AtBest { services, operating: running.flow.map(|flow| flow.masters).unwrap_or_default() }
        })
    }

    /// Whether no masters would make a standby of these clusters ready. A standby gets its inputs only where a master
    /// would. With a third holder, the choice of its node has counted on its being ready, and so is left to the search.
    fn cannot_be_ready(&self, clusters: impl Iterator<Item = ClusterIx>) -> bool {
        let (Problem { vehicle, question, network, .. }, mut clusters) = (&self.problem, clusters.peekable());
        clusters.peek().is_none() || {
            let holders = &Holders(question.allocations, question.situation.alive);
            // What this leaves out stays as it was at best, which is a bound too.
            let affected = &mut self.origin.baseline.affected_by(network, &self.deployments.all);
            let since = Extent::Since(&self.at_best_before().operating, affected);
            Platform::new(vehicle, holders, network).starting(since).flow.is_some_and(|flow| {
                clusters.all(|it| holders.of(it).len() == 2 && flow.masters.of_cluster(vehicle, it).is_empty())
            })
        }
    }

    /// Whether no masters would give these features more than they get.
    fn is_hopeless(&self, lacking: impl Iterator<Item = (FeatureIx, Service)> + Clone) -> bool {
        let FollowUp { vehicle, allocations, situation, .. } = self.problem.question;
        let mut new = lacking.filter(|&(feature, service)| self.at_best_before().services[feature.get()] < service);
        let features = Vec::from_iter(new.clone().map(|(feature, _)| feature));
        features.is_empty() || {
            let holders = &Holders(allocations, situation.alive);
            let at_best = Platform::new(vehicle, holders, self.problem.network).running_for(&features);
            new.all(|(feature, service)| at_best.service(feature) == service)
        }
    }
}
