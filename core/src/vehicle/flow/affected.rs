//! What a fault reaches. All the rest is as in the state before, and is not worked out again.

use fixedbitset::FixedBitSet;

use super::{Group, Participant};
use crate::project::Format;
use crate::vehicle::{ChainIx, ChannelIx, FeatureIx, Few, Form, Vehicle};

/// What names each participant and each channel. Empty in format 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dependents {
    /// For each participant, the channels that it sends or receives, and the features that name it.
    of_participant: Vec<(Few<ChannelIx>, Few<FeatureIx>)>,
    /// For each channel, the chains through it, and the features that name it or one of those.
    of_channel: Vec<(Few<ChainIx>, Few<FeatureIx>)>,
}

impl Dependents {
    pub(crate) fn of(vehicle: &Vehicle) -> Self {
        fn add<T: PartialEq>(list: &mut Few<T>, item: T) {
            list.extend((list.last() != Some(&item)).then_some(item));
        }
        if vehicle.format() == Format::One {
            return Self::default();
        }
        let mut of_participant = vec![(Few::new(), Few::new()); vehicle.participant_count()];
        let mut of_channel = vec![(Few::new(), Few::new()); vehicle.channel_indices().len()];
        for channel in vehicle.channel_indices() {
            for &end in vehicle.senders(channel).iter().chain([&vehicle.receiver(channel)]) {
                add(&mut of_participant[vehicle.position_among_participants(end)].0, channel);
            }
        }
        for chain in vehicle.chain_indices() {
            vehicle.chain(chain).channels.iter().for_each(|channel| add(&mut of_channel[channel.get()].0, chain));
        }
        for feature in vehicle.feature_indices() {
            for form in vehicle.forms(feature).flat_map(Form::with_branches) {
                for participant in form.participants() {
                    add(&mut of_participant[vehicle.position_among_participants(participant)].1, feature);
                }
                vehicle.channels_named_by(form).for_each(|channel| add(&mut of_channel[channel.get()].1, feature));
            }
        }
        Self { of_participant, of_channel }
    }
}

/// What may differ from the state before. It only grows.
#[derive(Clone)]
pub(crate) struct Affected<'a> {
    vehicle: &'a Vehicle,
    /// Those of the start order that must start again.
    groups: FixedBitSet,
    channels: FixedBitSet,
    chains: FixedBitSet,
    features: FixedBitSet,
}

impl<'a> Affected<'a> {
    pub(crate) fn nothing(vehicle: &'a Vehicle) -> Self {
        Self {
            vehicle,
            groups: FixedBitSet::with_capacity(vehicle.start_order().len()),
            channels: FixedBitSet::with_capacity(vehicle.channel_indices().len()),
            chains: FixedBitSet::with_capacity(vehicle.chain_indices().len()),
            features: FixedBitSet::with_capacity(vehicle.feature_indices().len()),
        }
    }

    /// Its routes differ, or something about one of its ends.
    pub(crate) fn add_channel(&mut self, channel: ChannelIx) {
        if !self.channels.put(channel.get()) {
            let (stream, (chains, features)) =
                (self.vehicle.stream(channel), &self.vehicle.dependents.of_channel[channel.get()]);
            if !stream.is_optional {
                self.groups.insert(self.vehicle.group_of(stream.receiver));
            }
            chains.iter().for_each(|chain| self.chains.insert(chain.get()));
            features.iter().for_each(|feature| self.features.insert(feature.get()));
        }
    }

    /// It has moved, stopped or started.
    pub(crate) fn add_participant(&mut self, participant: Participant) {
        let vehicle = self.vehicle;
        if vehicle.has_channels() {
            self.groups.insert(vehicle.group_of(participant));
        }
        let (channels, _) = &vehicle.dependents.of_participant[vehicle.position_among_participants(participant)];
        channels.iter().for_each(|&channel| self.add_channel(channel));
        self.add_features_naming(participant);
    }

    pub(crate) fn add_features_naming(&mut self, participant: Participant) {
        let (_, features) =
            &self.vehicle.dependents.of_participant[self.vehicle.position_among_participants(participant)];
        features.iter().for_each(|feature| self.features.insert(feature.get()));
    }

    pub(crate) fn add_all_features(&mut self) {
        self.features.insert_range(..);
    }

    pub(crate) fn has_participant(&self, participant: Participant) -> bool {
        self.groups[self.vehicle.group_of(participant)]
    }

    pub(crate) fn has_channel(&self, channel: ChannelIx) -> bool {
        self.channels[channel.get()]
    }

    /// The first of its groups from a position in the start order on, with its own position.
    pub(super) fn next_group(&self, from: usize) -> Option<(usize, &'a Group)> {
        const BITS: usize = fixedbitset::Block::BITS as usize;
        let blocks = self.groups.as_slice().iter().enumerate().skip(from / BITS);
        let mut rest = blocks.map(|(number, &bits)| {
            (number, if number == from / BITS { bits >> (from % BITS) << (from % BITS) } else { bits })
        });
        let position =
            rest.find(|&(_, bits)| bits != 0).map(|(number, bits)| number * BITS + bits.trailing_zeros() as usize)?;
        Some((position, &self.vehicle.start_order()[position]))
    }

    /// Senders before their receivers.
    pub(crate) fn participants(&self) -> impl Iterator<Item = Participant> {
        self.groups.ones().flat_map(|group| &self.vehicle.start_order()[group]).copied()
    }

    pub(crate) fn channels(&self) -> impl Iterator<Item = ChannelIx> {
        self.channels.ones().map(ChannelIx::new)
    }

    pub(crate) fn chains(&self) -> impl Iterator<Item = ChainIx> {
        self.chains.ones().map(ChainIx::new)
    }

    pub(crate) fn features(&self) -> impl Iterator<Item = FeatureIx> {
        self.features.ones().map(FeatureIx::new)
    }
}
