//! A state with what operates in it, from which the states after one more fault are worked out.

use super::flow::{Affected, BitRate, Extent, Medium, Operation, Participant, Readiness, RouteTable, Routes, Stream};
use super::{ChannelIx, Deployment, FeatureIx, Network, Platform, Running, Situation, Vehicle};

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

    /// For each medium, with the routes of a later state.
    pub(crate) fn loads_with(&self, routes: &Routes) -> Vec<BitRate> {
        let (table, changed) = (routes.table_given(self.routes, &self.table), routes.not_shared_with(self.routes));
        table.loads_since(self.vehicle, &self.table, &self.loads, &changed)
    }

    /// Whether a participant's master gets its inputs, and whether its standby does.
    pub(crate) fn feeds(&self, participant: Participant) -> [bool; 2] {
        [&self.masters, &self.standbys].map(|it| !it.places(self.vehicle, participant).is_empty())
    }

    /// `None` if its routes do all that any could if no data were in another's way: for the masters, the standbys,
    /// the optional channels and the chains. Then no room that a fault frees is of use.
    pub(crate) fn shortage(&self) -> Option<Shortage> {
        let Self { vehicle, deployment, .. } = *self;
        let platform = || Platform::new(vehicle, deployment, &self.network);
        let (roomy, routed) =
            (platform().running(), self.running(platform().routed(&self.table), &mut Affected::nothing(vehicle)));
        let (possible, actual) = (roomy.flow.as_ref()?, routed.flow.as_ref()?);
        let standbys = roomy.standbys(Extent::Groups(vehicle.start_order()));
        let is_starved = |&it: &Participant| {
            self.feeds(it) != [&possible.masters, &standbys].map(|fed| !fed.places(vehicle, it).is_empty())
        };
        let is_all_it_can_be = |chain| {
            actual.is_in_time(chain)
                || !possible.is_in_time(chain)
                    && actual.latency(chain, false).is_some() == possible.latency(chain, false).is_some()
        };
        let starved = Vec::from_iter(vehicle.start_order().iter().flatten().copied().filter(is_starved));
        let held_up = vehicle.chain_indices().filter(|&it| !is_all_it_can_be(it));
        let of_chains = held_up.flat_map(|chain| vehicle.chain(chain).channels.iter().copied());
        let channels =
            Vec::from_iter(vehicle.channel_indices().filter(|&it| actual.leaves_out(it, possible)).chain(of_chains));
        let wanted = starved.iter().flat_map(|&it| vehicle.inputs(it)).chain(&channels);
        let rate_of_all = |stream: &Stream| std::iter::repeat_n(stream.rate, stream.at_least).sum::<BitRate>();
        let highest_rate = wanted.map(|&channel| rate_of_all(vehicle.stream(channel))).max()?;
        let is_full = |&medium: &Medium| {
            let with_more: BitRate = [self.loads[medium.0], highest_rate].into_iter().sum();
            vehicle.binding_capacity(medium).is_some_and(|capacity| with_more > capacity)
        };
        let features = vehicle.feature_indices().filter(|&it| roomy.service(it) < routed.service(it)).collect();
        Some(Shortage { starved, channels, features, full_media: vehicle.topology().media().filter(is_full).collect() })
    }
}

/// What lacks room on the links in a state.
pub(crate) struct Shortage {
    /// Those whose master or standby would get its inputs if there were room.
    starved: Vec<Participant>,
    /// The optional ones that would be delivered, and those of the chains that would be whole or in time.
    channels: Vec<ChannelIx>,
    /// Those that would get more, in order.
    pub(crate) features: Vec<FeatureIx>,
    /// At least those on which some of that data finds no room.
    pub(crate) full_media: Vec<Medium>,
}

impl Shortage {
    /// Any fault may free room for it.
    pub(crate) fn add_to(&self, affected: &mut Affected) {
        self.starved.iter().for_each(|&participant| affected.add_participant(participant));
        self.channels.iter().for_each(|&channel| affected.add_channel(channel));
    }
}
