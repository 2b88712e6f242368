//! A state with what operates in it, from which the states after one more fault are worked out.

use super::flow::{Affected, BitRate, Extent, Operation, Participant, Readiness, RouteTable, Routes};
use super::{ChannelIx, Deployment, Network, Platform, Running, Situation, Vehicle};

pub(crate) struct Baseline<'a> {
    vehicle: &'a Vehicle,
    pub(crate) network: Network,
    pub(crate) deployment: &'a Deployment,
    /// The same without the standbys that are not ready.
    warm: Deployment,
    pub(crate) routes: &'a Routes,
    pub(crate) table: RouteTable<'a>,
    /// For each medium.
    pub(crate) loads: Vec<BitRate>,
    /// For each link, the channels whose routes pass it; some twice.
    carried: Vec<Vec<ChannelIx>>,
    masters: Readiness,
    standbys: Readiness,
}

impl<'a> Baseline<'a> {
    pub(crate) fn of(
        vehicle: &'a Vehicle,
        situation: Situation,
        deployment: &'a Deployment,
        routes: &'a Routes,
    ) -> Self {
        let (network, table) = (Network::new(vehicle, situation), routes.table());
        let running = Platform::new(vehicle, deployment, &network).routed(&table).running();
        let standbys = running.standbys(Extent::Groups(vehicle.start_order()));
        let (warm, masters) = (running.warm_given(&standbys), running.flow.map(|it| it.masters).unwrap_or_default());
        let mut carried = vec![Vec::new(); vehicle.links().len()];
        for route in table.all() {
            route.links().for_each(|link| carried[link.get()].push(route.channel));
        }
        let loads = table.loads(vehicle);
        Self { vehicle, network, deployment, warm, routes, table, loads, carried, masters, standbys }
    }

    /// What the faults and the moves since then touch themselves. What depends on that is added as it is worked out.
    pub(crate) fn affected_by(&self, network: &Network, deployment: &Deployment) -> Affected<'a> {
        let mut affected = Affected::nothing(self.vehicle);
        for link in network.links_lost_since(&self.network) {
            self.carried[link.get()].iter().for_each(|&channel| affected.add_channel(channel));
        }
        network
            .aggregates_lost_since(&self.network)
            .for_each(|it| affected.add_participant(Participant::Aggregate(it)));
        if network.joins_nodes_as(&self.network) {
            let aggregates = network.aggregates_reached_otherwise(&self.network);
            aggregates.for_each(|it| affected.add_features_naming(Participant::Aggregate(it)));
        } else {
            affected.add_all_features();
        }
        if deployment != self.deployment {
            let moved = deployment.iter().filter(|&(cluster, active)| active != self.deployment[cluster]);
            let members = moved.flat_map(|(cluster, _)| &self.vehicle[cluster].components);
            members.for_each(|&member| affected.add_participant(Participant::Component(member)));
        }
        affected
    }

    /// As [`Platform::running`], for a later state that differs only in what is `affected`.
    pub(crate) fn running<'b>(
        &self,
        platform: Platform<'b, Deployment>,
        affected: &mut Affected,
    ) -> Running<'b, Deployment> {
        platform.starting(Extent::Since(&self.masters, affected))
    }

    /// Likewise [`Running::standbys`].
    pub(crate) fn standbys(&self, running: &Running<Deployment>, affected: &mut Affected) -> Readiness {
        running.standbys(Extent::Since(&self.standbys, affected))
    }

    /// Likewise [`Running::warm`].
    pub(crate) fn warm(&self, running: &Running<Deployment>, affected: &mut Affected) -> Deployment {
        let standbys = self.standbys(running, affected);
        let is_as_before = |it| standbys.places(self.vehicle, it) == self.standbys.places(self.vehicle, it);
        let is_same = running.platform.masters == self.deployment && affected.participants().all(is_as_before);
        if is_same { self.warm.clone() } else { running.warm_given(&standbys) }
    }

    /// Whether its routes do all that any could if no data were in another's way: for the masters, the standbys,
    /// the optional channels and the chains. Then no room that a fault frees is of use.
    pub(crate) fn has_all_routes(&self) -> bool {
        let Self { vehicle, deployment, .. } = *self;
        let platform = || Platform::new(vehicle, deployment, &self.network);
        let (possible, actual) =
            (platform().running(), self.running(platform().routed(&self.table), &mut Affected::nothing(vehicle)));
        let standbys = possible.standbys(Extent::Groups(vehicle.start_order()));
        let (Some(possible), Some(actual)) = (possible.flow, actual.flow) else { return true };
        let mut optional = vehicle.channel_indices().filter(|&it| vehicle.stream(it).is_optional);
        let is_all_it_can_be = |chain| {
            actual.is_in_time(chain)
                || !possible.is_in_time(chain)
                    && actual.latency(chain, false).is_some() == possible.latency(chain, false).is_some()
        };
        possible.masters.has_same_places(&self.masters)
            && standbys.has_same_places(&self.standbys)
            && optional.all(|it| actual.is_delivered(it) || !possible.is_delivered(it))
            && vehicle.chain_indices().all(is_all_it_can_be)
    }
}
