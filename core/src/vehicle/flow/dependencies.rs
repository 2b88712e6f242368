//! Who depends on whose data: an order in which to start the participants, and what lies upstream of each feature.

use std::sync::Arc;

use petgraph::graph::{Graph, NodeIndex};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Participant;
use crate::vehicle::{AggregateIx, ChannelIx, ClusterIx, ComponentIx, FeatureIx, Form, Vehicle};

/// A feature with more participants upstream counts as depending on all, which bounds the memory for these lists.
const MOST_UPSTREAM: usize = 512;

/// One participant, or all those that feed each other in loops.
pub(crate) type Group = SmallVec<[Participant; 1]>;

/// The participants on which a feature depends.
#[derive(Debug, Default)]
struct Upstream {
    /// Senders before their receivers.
    groups: Vec<Group>,
    clusters: Vec<ClusterIx>,
    aggregates: Vec<AggregateIx>,
    /// Whether a deadline among them, or of a chain, can be missed.
    is_timed: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Dependencies {
    all: Arc<Upstream>,
    /// For each participant, the position of its group among all.
    group_of: Vec<usize>,
    of_feature: Vec<Arc<Upstream>>,
}

impl Upstream {
    fn of(vehicle: &Vehicle, groups: Vec<Group>) -> Self {
        let (mut clusters, mut aggregates) = (Vec::new(), Vec::new());
        for &participant in groups.iter().flatten() {
            match participant {
                Participant::Component(component) => clusters.push(vehicle.cluster_of(component)),
                Participant::Aggregate(aggregate) => aggregates.push(aggregate),
            }
        }
        clusters.sort_unstable();
        clusters.dedup();
        let mut inputs = groups.iter().flatten().flat_map(|&it| vehicle.inputs(it));
        let is_timed = inputs.any(|&channel| vehicle.stream(channel).deadline.is_some());
        Self { groups, clusters, aggregates, is_timed }
    }
}

impl Dependencies {
    pub(crate) fn of(vehicle: &Vehicle) -> Self {
        if !vehicle.has_channels() {
            return Self::default();
        }
        let position = |participant| vehicle.position_among_participants(participant);
        let senders = |receiver| vehicle.inputs(receiver).iter().flat_map(|&channel| vehicle.senders(channel)).copied();
        let mut graph = Graph::<Participant, ()>::new();
        vehicle.participants().for_each(|participant| _ = graph.add_node(participant));
        for (receiver, sender) in vehicle.participants().flat_map(|it| senders(it).map(move |sender| (it, sender))) {
            graph.add_edge(NodeIndex::new(position(receiver)), NodeIndex::new(position(sender)), ());
        }
        // It lists what an edge leads to before where that comes from.
        let groups = petgraph::algo::kosaraju_scc(&graph).into_iter();
        let groups = Vec::from_iter(groups.map(|group| Group::from_iter(group.into_iter().map(|it| graph[it]))));
        let mut group_of = vec![0; vehicle.participant_count()];
        for (number, group) in groups.iter().enumerate() {
            group.iter().for_each(|&member| group_of[position(member)] = number);
        }
        let all = Arc::new(Upstream { is_timed: true, ..Upstream::of(vehicle, groups) });
        let of_feature = |feature| {
            let forms = || vehicle.forms(feature).flat_map(Form::with_branches);
            let channels = || forms().flat_map(|form| vehicle.channels_named_by(form));
            let mut open = Vec::from_iter(vehicle.named_participants(feature));
            let mut seen = FxHashSet::default();
            while let Some(participant) = open.pop() {
                if seen.insert(participant) {
                    open.extend(senders(participant));
                }
                if seen.len() > MOST_UPSTREAM {
                    return all.clone();
                }
            }
            let mut numbers = Vec::from_iter(seen.into_iter().map(|it| group_of[position(it)]));
            numbers.sort_unstable();
            numbers.dedup();
            let mut own = Upstream::of(vehicle, numbers.into_iter().map(|it| all.groups[it].clone()).collect());
            own.is_timed |= channels().any(|channel| vehicle.stream(channel).deadline.is_some())
                || forms().flat_map(|form| &form.chains).any(|&chain| vehicle.chain(chain).can_be_late);
            Arc::new(own)
        };
        Self { of_feature: vehicle.feature_indices().map(of_feature).collect(), all, group_of }
    }
}

impl Vehicle {
    /// A form's channels, and those of its chains; not its branches'.
    pub(crate) fn channels_named_by<'a>(&'a self, form: &'a Form) -> impl Iterator<Item = ChannelIx> + 'a {
        form.channels.iter().chain(form.chains.iter().flat_map(|&chain| &self.chain(chain).channels)).copied()
    }

    /// Whether a feature names a channel, or something that it rests on cannot do without it.
    pub(crate) fn depends_on(&self, feature: FeatureIx, channel: ChannelIx) -> bool {
        let named = self.forms(feature).flat_map(Form::with_branches).flat_map(|form| self.channels_named_by(form));
        let inputs = self.start_order_for(feature).iter().flatten().flat_map(|&it| self.inputs(it)).copied();
        named.chain(inputs).any(|it| it == channel)
    }

    /// What a feature names, and both ends of the channels that it names; some perhaps twice.
    fn named_participants(&self, feature: FeatureIx) -> impl Iterator<Item = Participant> {
        self.forms(feature).flat_map(Form::with_branches).flat_map(|form| {
            let ends =
                self.channels_named_by(form).flat_map(|it| self.senders(it).iter().copied().chain([self.receiver(it)]));
            form.participants().chain(ends)
        })
    }

    /// Every participant, senders before their receivers.
    pub(crate) fn start_order(&self) -> &[Group] {
        &self.dependencies.all.groups
    }

    /// The part of that order on which a feature depends, or more.
    pub(crate) fn start_order_for(&self, feature: FeatureIx) -> &[Group] {
        self.dependencies.of_feature.get(feature.get()).map_or(&[], |it| &it.groups)
    }

    /// The clusters on which a feature depends, by name or by their data, or more; each once, in order.
    pub(crate) fn clusters_behind(&self, feature: FeatureIx) -> &[ClusterIx] {
        self.dependencies.of_feature.get(feature.get()).map_or(self.clusters_of(feature), |it| &it.clusters)
    }

    /// The same of the components; some perhaps twice.
    pub(crate) fn components_behind(&self, feature: FeatureIx) -> impl Iterator<Item = ComponentIx> {
        let upstream = self.start_order_for(feature).iter().flatten().filter_map(|&it| match it {
            Participant::Component(component) => Some(component),
            Participant::Aggregate(_) => None,
        });
        self.forms(feature).flat_map(Form::named_components).chain(upstream)
    }

    /// The same of the aggregates; some perhaps twice.
    pub(crate) fn aggregates_behind(&self, feature: FeatureIx) -> Vec<AggregateIx> {
        let needs = self.forms(feature).flat_map(Form::with_branches).flat_map(Form::all_needs);
        let named = || needs.flat_map(|(_, of)| of).copied().collect();
        self.dependencies.of_feature.get(feature.get()).map_or_else(named, |it| it.aggregates.clone())
    }

    /// Whether the length of routes can decide what a feature gets.
    pub(crate) fn is_timed(&self, feature: FeatureIx) -> bool {
        self.dependencies.of_feature.get(feature.get()).is_some_and(|it| it.is_timed)
    }

    /// The position of its group in the [`Self::start_order`].
    pub(super) fn group_of(&self, participant: Participant) -> usize {
        self.dependencies.group_of[self.position_among_participants(participant)]
    }

    pub(crate) fn feed_each_other(&self, one: Participant, other: Participant) -> bool {
        self.group_of(one) == self.group_of(other)
    }

    pub(crate) fn has_loops(&self) -> bool {
        self.start_order().len() < self.participant_count()
    }
}
