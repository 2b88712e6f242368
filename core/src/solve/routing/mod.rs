//! Routes for a given deployment (rules R1 to R3): unsplittable multicommodity flow with deadlines, by greedy
//! admission in the order of the demands.
//!
//! Each demand is followed upstream, and takes no more senders than it needs. Each sender keeps its old route, or takes
//! the fastest path that has room. A demand that cannot be met whole gives back what it took. What is then left of
//! the traffic goes wherever there is room.

mod bookings;
mod candidates;
mod cut_bound;
mod router;

pub(crate) use bookings::still_works;
pub(crate) use candidates::candidate_paths;
pub(crate) use cut_bound::unavoidable_overload;

use self::bookings::Bookings;
use self::router::Router;
use crate::control::Effort;
use crate::vehicle::flow::{Affected, DataFlow, Readiness, RouteTable, Routes};
use crate::vehicle::{Baseline, ClusterIx, Deployment, FeatureIx, Network, Platform, Running, Service, Vehicle};

/// Something for which routes are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    /// One of a feature's forms: the full one or else its fallback, the other way round if it `is_modest`.
    Feature { feature: FeatureIx, least: Service, warm_only: bool, is_modest: bool },
    /// That a cluster's standby is ready.
    Standby(ClusterIx),
}

/// What the earlier routes that still work are to the new ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keeping {
    /// They keep their room, and others go round them.
    Room,
    /// They are taken again, if an earlier demand has left them room.
    Paths,
    /// They stay, and nothing has a capacity: for [`routes_without_limits`] only.
    AllWithoutLimits,
}

pub(crate) struct Routed {
    pub(crate) routes: Routes,
    /// The demands that only a lack of room has defeated.
    pub(crate) unmet: Vec<Demand>,
    /// Whether a lack of room changed anything. If not, no routes give any feature or standby more.
    pub(crate) is_crowded: bool,
}

/// One deployment, and what would operate in it if no data were in another's way.
pub(crate) struct Routing<'a> {
    vehicle: &'a Vehicle,
    deployment: &'a Deployment,
    possible: Running<'a, Deployment>,
    /// The same without the masters that start cold, if there are any.
    possible_warm: Option<Running<'a, Deployment>>,
    readiness: Readiness,
}

impl<'a> Routing<'a> {
    /// `warm` is the deployment without the masters that start cold. The vehicle must have channels.
    pub(crate) fn new(
        vehicle: &'a Vehicle,
        network: &'a Network,
        deployment: &'a Deployment,
        warm: &'a Deployment,
    ) -> Self {
        let running = |masters| Platform::new(vehicle, masters, network).running();
        Self { possible_warm: (warm != deployment).then(|| running(warm)), ..Self::of(running(deployment)) }
    }

    /// With no master that starts cold.
    pub(crate) fn of(possible: Running<'a, Deployment>) -> Self {
        let Platform { vehicle, masters: deployment, .. } = possible.platform;
        let readiness = flow(&possible).readiness_in(deployment);
        Self { vehicle, deployment, possible, possible_warm: None, readiness }
    }

    /// What of `earlier` still works is kept as `keeping` says. The outcome shares its memory with `base`.
    pub(crate) fn route(
        &self,
        base: &Routes,
        earlier: &RouteTable,
        keeping: Keeping,
        demands: &[Demand],
        effort: &mut Effort,
    ) -> Routed {
        let vehicle = self.vehicle;
        if vehicle.links().is_empty() {
            return Routed { routes: Routes::default(), unmet: Vec::new(), is_crowded: false };
        }
        let bookings = Bookings::new(vehicle, flow(&self.possible).network, self.deployment, earlier, keeping);
        let mut router = Router::new(self, bookings, None);
        let unmet = demands.iter().copied().filter(|&demand| !router.meet(demand)).collect();
        let participants = Vec::from_iter(vehicle.start_order().iter().flatten().copied());
        router.finish(&participants, vehicle.chain_indices(), vehicle.channel_indices());
        let bookings = &router.bookings;
        effort.spend(bookings.steps());
        Routed { routes: bookings.routes(base, &base.table()), unmet, is_crowded: bookings.is_crowded }
    }

    /// Keeps the routes of a baseline but for what is `affected`, to which it adds what depends on that. That must
    /// include what the baseline [leaves unserved](Baseline::shortage). `None` if something that had its inputs there now
    /// finds no room for them, as more is affected then.
    pub(crate) fn reroute(
        baseline: &Baseline,
        platform: Platform<'a, Deployment>,
        warm: &'a Deployment,
        affected: &mut Affected,
        effort: &mut Effort,
    ) -> Option<Routes> {
        let Platform { vehicle, masters: deployment, network, .. } = platform;
        if vehicle.links().is_empty() {
            return Some(Routes::default());
        }
        let possible = baseline.running(Platform { ..platform }, affected);
        let possible_warm =
            (warm != deployment).then(|| baseline.running(Platform { masters: warm, ..platform }, affected));
        let readiness = baseline.standbys(&possible, affected);
        let routing = &Self { vehicle, deployment, possible, possible_warm, readiness };
        let bookings = Bookings::since(vehicle, network, deployment, baseline, affected);
        let participants = Vec::from_iter(affected.participants());
        let mut router = Router::new(routing, bookings, Some(affected));
        router.finish(&participants, affected.chains(), affected.channels());
        effort.spend(router.bookings.steps());
        let newly_starves =
            |&it| std::iter::zip(router.starves(it), baseline.feeds(it)).any(|both| both == (true, true));
        let is_enough = !router.bookings.is_crowded || !participants.iter().any(newly_starves);
        is_enough.then(|| router.bookings.routes(baseline.routes, &baseline.table))
    }
}

/// The routes that a deployment's data would take if nothing had a capacity. They may be invalid.
pub(crate) fn routes_without_limits(
    vehicle: &Vehicle,
    network: &Network,
    deployment: &Deployment,
    effort: &mut Effort,
) -> Routes {
    let network = &network.clone().ignoring_capacities();
    let routing = Routing::new(vehicle, network, deployment, deployment);
    routing.route(&Routes::default(), &RouteTable::default(), Keeping::AllWithoutLimits, &[], effort).routes
}

fn flow<'r, 'a>(running: &'r Running<'a, Deployment>) -> &'r DataFlow<'a> {
    running.flow.as_ref().expect("only a car with channels is routed")
}
