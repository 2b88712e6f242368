//! A bound from below on the load of a link or a bus that has no way round it, for any masters and any routes.

use fixedbitset::FixedBitSet;

use crate::vehicle::flow::{DataFlow, Medium, Operation, PathTree};
use crate::vehicle::{BitRate, ChannelIx, Form, NodeSet, Participant, Running, Situation};

type Possible<'a> = Running<'a, Vec<NodeSet>>;

/// A medium that cannot carry what the due features must send over it, and that load. `possible` has each master on
/// every node where it may be.
pub(crate) fn unavoidable_overload(possible: &Possible, situation: Situation) -> Option<(Medium, BitRate)> {
    let vehicle = possible.platform.vehicle;
    let flow = possible.flow.as_ref().filter(|_| vehicle.can_be_crowded())?;
    let mut needed = FixedBitSet::with_capacity(vehicle.channel_indices().len());
    for feature in vehicle.feature_indices().filter(|&it| vehicle.is_due(it, situation)) {
        let least = vehicle.least_acceptable(feature, situation);
        let forms = vehicle.forms_giving(feature, least).filter(|form| possible.provides(form));
        let in_each = forms.map(|form| needed_channels(possible, flow, form)).reduce(|one, other| &one & &other);
        in_each.iter().for_each(|channels| needed.union_with(channels));
    }
    // What has no way round lies on every path, so one path for each sender tells where to look.
    let mut passing = vec![Vec::new(); vehicle.topology().media().len()];
    for channel in needed.ones().map(ChannelIx::new) {
        for sender in operating_senders(flow, channel) {
            let mut ends =
                flow.ends(sender).flat_map(|from| flow.ends(vehicle.receiver(channel)).map(move |to| (from, to)));
            let path =
                ends.find_map(|(from, to)| flow.network.fastest_path(vehicle, vehicle.stream(channel), from, to));
            let media = path.iter().flat_map(|path| vehicle.topology().media_of(&path.hops));
            media.for_each(|medium| passing[medium.0].push(channel));
        }
    }
    vehicle.topology().media().zip(passing).find_map(|(medium, mut channels)| {
        let (capacity, rate) = (vehicle.binding_capacity(medium)?, |&channel: &ChannelIx| vehicle.stream(channel).rate);
        (channels.iter().map(rate).sum::<BitRate>() > capacity).then_some(())?;
        channels.dedup();
        let each = channels.iter().flat_map(|it| std::iter::repeat_n(rate(it), senders_bound_to(flow, *it, medium)));
        Some((medium, each.sum())).filter(|&(_, load)| load > capacity)
    })
}

fn operating_senders<'a>(flow: &'a DataFlow, channel: ChannelIx) -> impl Iterator<Item = Participant> + Clone + 'a {
    flow.vehicle().senders(channel).iter().copied().filter(|&sender| flow.operates(sender))
}

/// How many of a channel's senders must pass a medium for it to arrive.
fn senders_bound_to(flow: &DataFlow, channel: ChannelIx, medium: Medium) -> usize {
    let (vehicle, stream) = (flow.vehicle(), flow.vehicle().stream(channel));
    let can_avoid = |&sender: &Participant| {
        let mut trees =
            flow.ends(sender).map(|from| PathTree::grow(vehicle, flow.network, from, stream, |it| it != medium));
        trees.any(|tree| flow.ends(stream.receiver).any(|to| tree.path_to(vehicle, to).is_some()))
    };
    stream.at_least.saturating_sub(operating_senders(flow, channel).filter(can_avoid).count())
}

/// The candidates if none of them can be spared, and otherwise none.
fn indispensable<T>(wanted: usize, candidates: impl Iterator<Item = T> + Clone) -> impl Iterator<Item = T> {
    let count = candidates.clone().count();
    candidates.filter(move |_| count <= wanted)
}

/// Those without which a form is not provided.
fn needed_channels(possible: &Possible, flow: &DataFlow, form: &Form) -> FixedBitSet {
    let (vehicle, mut open) = (flow.vehicle(), Vec::new());
    let branches = indispensable(form.branches_needed, form.branches.iter().filter(|it| possible.provides(it)));
    for form in [form].into_iter().chain(branches) {
        let aggregates = form.all_needs().flat_map(|(wanted, of)| {
            indispensable(wanted, of.iter().map(|&it| Participant::Aggregate(it)).filter(|&it| flow.operates(it)))
        });
        let participants = form.components.iter().map(|&it| Participant::Component(it)).chain(aggregates);
        open.extend(participants.flat_map(|it| vehicle.inputs(it)).copied().chain(vehicle.channels_named_by(form)));
    }
    let mut needed = FixedBitSet::with_capacity(vehicle.channel_indices().len());
    while let Some(channel) = open.pop() {
        if !needed.put(channel.get()) {
            let senders = indispensable(vehicle.stream(channel).at_least, operating_senders(flow, channel));
            open.extend(senders.chain([vehicle.receiver(channel)]).flat_map(|it| vehicle.inputs(it)));
        }
    }
    needed
}
