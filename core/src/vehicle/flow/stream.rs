//! Channels and chains with their references resolved.

use std::fmt;
use std::iter::Sum;

use rustc_hash::FxHashMap;

use super::thin_links::thin_capacities;
use super::{Medium, Topology};
use crate::project::{Channel, ParticipantId, Time};
use crate::vehicle::{AggregateIx, ChainIx, ChannelIx, ComponentIx, Element, FeatureIx, Few, NodeIx, Vehicle};

/// A sender or the receiver of a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Participant {
    /// A component, where its master or its standby runs.
    Component(ComponentIx),
    /// An aggregate.
    Aggregate(AggregateIx),
}

impl From<Participant> for Element {
    fn from(participant: Participant) -> Self {
        match participant {
            Participant::Component(component) => Self::Component(component),
            Participant::Aggregate(aggregate) => Self::Aggregate(aggregate),
        }
    }
}

/// A load or a capacity in whole bit/s. It prints as decimal Mbit/s, without the unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BitRate(pub(crate) u64);

impl BitRate {
    /// The exact value.
    pub fn bits_per_second(self) -> u64 {
        self.0
    }

    /// The value for drawing; never for deciding what fits.
    pub fn mbit_s_f64(self) -> f64 {
        self.0 as f64 / 1e6
    }
}

impl fmt::Display for BitRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:06}", self.0 / 1_000_000, self.0 % 1_000_000);
        f.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl Sum for BitRate {
    fn sum<I: Iterator<Item = Self>>(rates: I) -> Self {
        Self(rates.fold(0, |sum, rate| sum.saturating_add(rate.0)))
    }
}

/// A channel in whole numbers.
#[derive(Clone, Debug)]
pub(crate) struct Stream {
    /// Each once, in the project's order.
    pub(crate) senders: Few<Participant>,
    pub(crate) receiver: Participant,
    pub(crate) at_least: usize,
    pub(crate) is_optional: bool,
    pub(crate) period: Time,
    /// What one sender puts on the wire.
    pub(crate) rate: BitRate,
    /// `None` also if no route could miss it.
    pub(crate) deadline: Option<Time>,
    /// The senders through which a chain comes to it, and which so are needed beside any other.
    pub(crate) chain_senders: Vec<Participant>,
    pub(super) scaled_bits: u128,
    /// Streams of one class take the same time on every link.
    pub(super) size_class: usize,
    /// The highest of [`Streams::thin_capacities`] that is below its rate.
    pub(super) too_thin: Option<usize>,
    longest_transit: Time,
}

/// A chain with its references resolved.
#[derive(Clone, Debug)]
pub(crate) struct ResolvedChain {
    pub(crate) feature: FeatureIx,
    pub(crate) name: Option<String>,
    pub(crate) channels: Vec<ChannelIx>,
    pub(crate) deadline: Time,
    /// Whether any deployment and routes could miss the deadline. If not, it only has to be whole.
    pub(crate) can_be_late: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Streams {
    all: Vec<Stream>,
    chains: Vec<ResolvedChain>,
    /// By [`Vehicle::position_among_participants`], the channels into it that are not optional.
    inputs: Vec<Few<ChannelIx>>,
    /// For each component and type of node, its period and its response time.
    stages: Vec<Few<Time>>,
    pub(super) size_classes: usize,
    pub(super) thin_capacities: Vec<BitRate>,
    /// The load if every sender of every channel took one link.
    total_rate: BitRate,
    /// Whether that is more than some capacity.
    can_be_crowded: bool,
}

impl Streams {
    pub(crate) fn of(
        vehicle: &Vehicle,
        participant: impl Fn(&ParticipantId) -> Participant,
        mut chains: Vec<ResolvedChain>,
    ) -> Self {
        let (project, topology) = (vehicle.project(), &vehicle.topology);
        if project.channels.is_empty() {
            return Self::default();
        }
        let has_rates = topology.media().any(|medium| topology.capacity(medium).is_some());
        let mut classes = FxHashMap::default();
        let mut all = Vec::from_iter(project.channels.iter().map(|channel| {
            let (mut stream, count) = (Stream::of(channel, &participant), classes.len());
            let class = classes.entry(channel.bytes.filter(|_| has_rates));
            (stream.size_class, stream.longest_transit) =
                *class.or_insert_with(|| (count, topology.longest_transit(&stream)));
            Stream { deadline: stream.deadline.filter(|&deadline| deadline < stream.longest_transit), ..stream }
        }));
        let thin_capacities = thin_capacities(topology, &all);
        for stream in &mut all {
            stream.too_thin = thin_capacities.partition_point(|&capacity| capacity < stream.rate).checked_sub(1);
        }
        let mut inputs = vec![Few::new(); vehicle.participant_count()];
        for (position, stream) in all.iter().enumerate().filter(|(_, stream)| !stream.is_optional) {
            inputs[vehicle.position_among_participants(stream.receiver)].push(ChannelIx::new(position));
        }
        let stages = stages(vehicle);
        let slowest = |participant: &Participant| match participant {
            Participant::Component(it) => stages[it.get()].iter().copied().max().unwrap_or_default(),
            Participant::Aggregate(_) => Time::default(),
        };
        for chain in &mut chains {
            for pair in chain.channels.windows(2) {
                let (via, next) = (all[pair[0].get()].receiver, &mut all[pair[1].get()].chain_senders);
                next.extend((!next.contains(&via)).then_some(via));
            }
            let steps = chain
                .channels
                .iter()
                .map(|it| &all[it.get()])
                .map(|it| it.period + it.longest_transit + slowest(&it.receiver));
            let start = all[chain.channels[0].get()].senders.iter().map(slowest).max();
            chain.can_be_late = steps.chain(start).sum::<Time>() > chain.deadline;
        }
        let total_rate = all.iter().flat_map(|stream| stream.senders.iter().map(|_| stream.rate)).sum();
        let can_be_crowded = topology.media().any(|medium| topology.capacity(medium).is_some_and(|it| it < total_rate));
        Self { all, chains, inputs, stages, size_classes: classes.len(), thin_capacities, total_rate, can_be_crowded }
    }
}

impl Stream {
    fn of(channel: &Channel, participant: impl Fn(&ParticipantId) -> Participant) -> Self {
        let mut listed = rustc_hash::FxHashSet::default();
        Self {
            senders: channel.from.iter().filter(|&id| listed.insert(id)).map(&participant).collect(),
            receiver: participant(&channel.to),
            at_least: channel.at_least.unwrap_or(1) as usize,
            is_optional: channel.optional,
            period: channel.period.unwrap_or_default(),
            rate: BitRate(channel.bits_per_second().unwrap_or(0) as u64),
            deadline: channel.deadline,
            chain_senders: Vec::new(),
            scaled_bits: channel.scaled_bits(),
            size_class: 0,
            too_thin: None,
            longest_transit: Time::default(),
        }
    }

    pub(crate) fn is_in_time(&self, transit: Time) -> bool {
        self.deadline.is_none_or(|deadline| transit <= deadline)
    }
}

fn stages(vehicle: &Vehicle) -> Vec<Few<Time>> {
    let mut labels = vec![None; vehicle.node_types.iter().max().map_or(0, |last| last + 1)];
    vehicle
        .all_nodes()
        .iter()
        .for_each(|node| labels[vehicle.node_types[node.get()]] = vehicle[node].node_type.as_ref());
    let of_component = vehicle.project().components.iter().map(|component| {
        let period = component.period.or(vehicle.project().cycle).unwrap_or_default();
        let wcets =
            labels.iter().map(|label| label.and_then(|it| component.wcet_on.get(it).copied()).or(component.wcet));
        wcets.map(|wcet| period + component.response.unwrap_or(period).max(wcet.unwrap_or_default())).collect()
    });
    of_component.collect()
}

impl Vehicle {
    /// Every channel's position.
    pub fn channel_indices(&self) -> impl ExactSizeIterator<Item = ChannelIx> + Clone + use<> {
        (0..self.project.channels.len()).map(ChannelIx::new)
    }

    /// Every chain's position: feature by feature, a form's own before its branches', the fallback's last.
    pub fn chain_indices(&self) -> impl ExactSizeIterator<Item = ChainIx> + Clone + use<> {
        (0..self.streams.chains.len()).map(ChainIx::new)
    }

    /// The candidates to send a channel.
    pub fn senders(&self, channel: ChannelIx) -> &[Participant] {
        &self.stream(channel).senders
    }

    /// Who gets a channel.
    pub fn receiver(&self, channel: ChannelIx) -> Participant {
        self.stream(channel).receiver
    }

    pub(crate) fn has_channels(&self) -> bool {
        !self.streams.all.is_empty()
    }

    pub(crate) fn stream(&self, channel: ChannelIx) -> &Stream {
        &self.streams.all[channel.get()]
    }

    pub(crate) fn chain(&self, chain: ChainIx) -> &ResolvedChain {
        &self.streams.chains[chain.get()]
    }

    /// The channels without which a participant does not operate.
    pub(crate) fn inputs(&self, participant: Participant) -> &[ChannelIx] {
        &self.streams.inputs[self.position_among_participants(participant)]
    }

    /// What a component adds to a chain's latency where it runs.
    pub(crate) fn stage(&self, component: ComponentIx, node: NodeIx) -> Time {
        self.streams.stages[component.get()][self.node_types[node.get()]]
    }

    /// Whether any routes could overload anything.
    pub(crate) fn can_be_crowded(&self) -> bool {
        self.streams.can_be_crowded
    }

    /// Its capacity, if any routes could exceed that.
    pub(crate) fn binding_capacity(&self, medium: Medium) -> Option<BitRate> {
        self.topology().capacity(medium).filter(|&capacity| capacity < self.streams.total_rate)
    }

    pub(crate) fn topology(&self) -> &Topology {
        &self.topology
    }

    /// Counts the components, and then the aggregates.
    pub(crate) fn position_among_participants(&self, participant: Participant) -> usize {
        match participant {
            Participant::Component(component) => component.get(),
            Participant::Aggregate(aggregate) => self.project.components.len() + aggregate.get(),
        }
    }

    pub(crate) fn participant_count(&self) -> usize {
        self.project.components.len() + self.project.aggregates.len()
    }

    /// In the order of [`Self::position_among_participants`].
    pub(crate) fn participants(&self) -> impl Iterator<Item = Participant> + use<> {
        let components = (0..self.project.components.len()).map(|it| Participant::Component(ComponentIx::new(it)));
        components.chain(self.aggregate_indices().map(Participant::Aggregate))
    }
}
