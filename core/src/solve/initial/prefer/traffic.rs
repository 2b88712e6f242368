//! A quick estimate of the traffic of a layout: every channel on its fastest paths, from its nearest senders.

use smallvec::SmallVec;

use crate::control::Effort;
use crate::solve::initial::problem::Spot;
use crate::vehicle::flow::{Medium, Path};
use crate::vehicle::{Active, ChannelIx, Endpoint, Network, Participant, Vehicle};

/// In typical channels on one link.
#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    pub(super) traffic: f64,
    /// Of the loads above a capacity. A route might go round, so it is no more than a sign of trouble.
    pub(super) excess: f64,
}

type Media = SmallVec<[Medium; 16]>;

pub(super) struct Traffic<'a> {
    vehicle: &'a Vehicle,
    network: Network,
    /// For each cluster, the channels that it sends or receives.
    channels: Vec<Vec<ChannelIx>>,
    /// For each channel, what it loads, once for each sender.
    taken: Vec<Media>,
    /// What the last update replaced.
    replaced: Vec<(ChannelIx, Media)>,
    /// For each medium, in bit/s.
    loads: Vec<u64>,
    typical_rate: f64,
}

impl<'a> Traffic<'a> {
    pub(super) fn new(vehicle: &'a Vehicle, spots: &[Spot], effort: &mut Effort) -> Self {
        let mut channels = vec![Vec::new(); spots.len()];
        for channel in vehicle.channel_indices() {
            for &participant in vehicle.senders(channel).iter().chain([&vehicle.receiver(channel)]) {
                if let Participant::Component(component) = participant {
                    channels[vehicle.cluster_of(component).get()].push(channel);
                }
            }
        }
        let rates = vehicle.channel_indices().map(|it| vehicle.stream(it).rate.bits_per_second() as f64);
        let mut traffic = Self {
            vehicle,
            network: Network::new(vehicle, vehicle.intact()),
            channels,
            taken: vec![Media::new(); rates.len()],
            replaced: Vec::new(),
            loads: vec![0; vehicle.topology().media().len()],
            typical_rate: (rates.clone().sum::<f64>() / rates.len() as f64).max(1.0),
        };
        vehicle.channel_indices().for_each(|channel| traffic.rebook(channel, spots, &mut Change::default(), effort));
        traffic
    }

    /// Follows the move of some clusters.
    pub(super) fn update(&mut self, moved: &[usize], spots: &[Spot], effort: &mut Effort) -> Change {
        let (mut change, mut touched) = (
            Change::default(),
            SmallVec::<[_; 32]>::from_iter(moved.iter().flat_map(|&it| &self.channels[it]).copied()),
        );
        touched.sort_unstable();
        touched.dedup();
        self.replaced.clear();
        touched.into_iter().for_each(|channel| self.rebook(channel, spots, &mut change, effort));
        change
    }

    /// Takes the last update back.
    pub(super) fn restore(&mut self) {
        for (channel, earlier) in self.replaced.drain(..) {
            let rate = self.vehicle.stream(channel).rate.bits_per_second();
            earlier.iter().for_each(|medium| self.loads[medium.0] += rate);
            std::mem::replace(&mut self.taken[channel.get()], earlier).iter().for_each(|it| self.loads[it.0] -= rate);
        }
    }

    fn rebook(&mut self, channel: ChannelIx, spots: &[Spot], change: &mut Change, effort: &mut Effort) {
        let (topology, rate) = (self.vehicle.topology(), self.vehicle.stream(channel).rate.bits_per_second());
        effort.spend(100 * self.vehicle.senders(channel).len());
        let now = self.media(channel, spots);
        if now == self.taken[channel.get()] {
            return;
        }
        let earlier = std::mem::replace(&mut self.taken[channel.get()], now);
        let (leaving, coming) =
            (earlier.iter().map(|it| (it, false)), self.taken[channel.get()].iter().map(|it| (it, true)));
        for (&medium, is_coming) in leaving.chain(coming) {
            let before = self.loads[medium.0];
            let after = if is_coming { before + rate } else { before - rate };
            let growth = |floor: u64| {
                (after.saturating_sub(floor) as f64 - before.saturating_sub(floor) as f64) / self.typical_rate
            };
            change.excess += topology.capacity(medium).map_or(0.0, |capacity| growth(capacity.bits_per_second()));
            change.traffic += if topology.part(medium).1.is_some() { growth(0) } else { 0.0 };
            self.loads[medium.0] = after;
        }
        self.replaced.push((channel, earlier));
    }

    fn media(&self, channel: ChannelIx, spots: &[Spot]) -> Media {
        let (vehicle, stream) = (self.vehicle, self.vehicle.stream(channel));
        let places = |participant| match participant {
            Participant::Aggregate(aggregate) => [Some(Endpoint::Aggregate(aggregate)), None],
            Participant::Component(component) => {
                let Active { master, standby } = spots[vehicle.cluster_of(component).get()].active;
                [master, standby].map(|node| node.map(Endpoint::Node))
            }
        };
        let mut taken = SmallVec::<[(Participant, Medium); 16]>::new();
        for (role, to) in places(stream.receiver).into_iter().enumerate().take(if stream.is_optional { 1 } else { 2 }) {
            let Some(to) = to else { continue };
            let way = |&sender: &Participant| match places(sender) {
                own if own[..=role].contains(&Some(to)) => Some((None, sender)),
                [from, _] => Some((Some(self.network.fastest_path(vehicle, stream, from?, to)?), sender)),
            };
            let mut ways: SmallVec<[(Option<Path>, _); 2]> = stream.senders.iter().filter_map(way).collect();
            ways.sort_unstable();
            for (path, sender) in ways.iter().take(stream.at_least) {
                let media = path.iter().flat_map(|path| vehicle.topology().media_of(&path.hops));
                media.for_each(|it| {
                    if role == 0 || !taken.contains(&(*sender, it)) {
                        taken.push((*sender, it));
                    }
                });
            }
        }
        taken.into_iter().map(|(_, medium)| medium).collect()
    }
}
