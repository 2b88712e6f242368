//! Follows missing data upstream to where it stops.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::blockage::{Blockage, Blockages};
use super::{Analysis, StateIx};
use crate::sorting::SharedSort;
use crate::vehicle::flow::{DataFlow, Operation};
use crate::vehicle::{BitRate, ChainIx, ChannelIx, ClusterIx, Deployment, Element, Endpoint, Participant};

/// A sentence has no room for more.
const MOST_ROOTS: usize = 4;

/// Why a channel does not arrive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Starvation {
    /// The channel.
    pub channel: ChannelIx,
    /// The first few places where the data stops, on it or upstream, the nearest first. None in a loop that
    /// nothing starts.
    pub roots: Vec<Stoppage>,
    /// The number of channels that were followed.
    pub(super) stages: usize,
}

/// One place where data stops.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stoppage {
    /// The channel.
    pub channel: ChannelIx,
    /// The sender that does not get through, or the receiver if that is down.
    pub participant: Participant,
    /// What is in the way.
    pub blockage: Blockage,
}

enum Hindrance {
    Starved,
    /// No path is left from here. The parts to blame are only worked out if it is told.
    CutOff(Endpoint),
    Blocked(Blockage),
    /// It alone would find room.
    Yielded(Blockage),
}

pub(crate) struct Tracer<'a> {
    flow: &'a DataFlow<'a>,
    deployment: &'a Deployment,
    blockages: Blockages<'a>,
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(flow: &'a DataFlow<'a>, deployment: &'a Deployment) -> Self {
        Self { flow, deployment, blockages: Blockages::new(flow, deployment) }
    }

    /// Where it runs, whether or not it operates.
    pub(crate) fn place(&self, participant: Participant) -> Option<Endpoint> {
        match participant {
            Participant::Component(it) => {
                self.deployment[self.flow.vehicle().cluster_of(it)].master.map(Endpoint::Node)
            }
            Participant::Aggregate(it) => Some(Endpoint::Aggregate(it)).filter(|&end| self.flow.network.works(end)),
        }
    }

    /// `None` if it gets through.
    fn hindrance(&self, channel: ChannelIx, sender: Participant, to: Endpoint) -> Option<Hindrance> {
        let (vehicle, network) = (self.flow.vehicle(), self.flow.network);
        Some(match self.place(sender) {
            None => Hindrance::Blocked(Blockage::Down),
            Some(_) if !self.flow.operates(sender) => Hindrance::Starved,
            Some(_) if self.flow.is_heard(channel, sender, to) => return None,
            Some(from) => match network.fastest_path(vehicle, vehicle.stream(channel), from, to) {
                Some(path) => match self.blockages.on_path(channel, sender, [from, to], &path) {
                    (blockage, true) => Hindrance::Yielded(blockage),
                    (blockage, false) => Hindrance::Blocked(blockage),
                },
                None => Hindrance::CutOff(from),
            },
        })
    }

    /// Of the senders that do not get through, those that are to blame; the `only` one is needed, if it is given.
    fn culprits(&self, channel: ChannelIx, to: Endpoint, only: Option<Participant>) -> Vec<(Participant, Hindrance)> {
        let (senders, at_least) = match &only {
            Some(only) => (std::slice::from_ref(only), 1),
            None => (self.flow.vehicle().senders(channel), self.flow.vehicle().stream(channel).at_least),
        };
        let mut found = Vec::from_iter(senders.iter().filter_map(|&it| Some((it, self.hindrance(channel, it, to)?))));
        let has_no_chance = |(_, it): &(_, Hindrance)| !matches!(it, Hindrance::Yielded(_));
        // Where too few senders could get through, the rest have no route only because it would be of no use.
        if senders.len() - found.iter().filter(|it| has_no_chance(it)).count() < at_least {
            found.retain(has_no_chance);
        }
        found
    }

    /// The inputs of a receiver that starves are not routed, so the one to blame is that with the hardest obstacles.
    fn culpable_input(
        &self,
        participant: Participant,
        to: Endpoint,
        is_beside: impl Fn(Participant) -> bool,
    ) -> Option<ChannelIx> {
        let vehicle = self.flow.vehicle();
        let hardness = |&channel: &ChannelIx| {
            let of_sender = |&sender| match self.hindrance(channel, sender, to).filter(|_| !is_beside(sender)) {
                None => 0,
                Some(Hindrance::Yielded(Blockage::GivenUp)) => 1,
                Some(Hindrance::Yielded(_)) => 2,
                Some(Hindrance::Blocked(Blockage::Full { capacity, .. }))
                    if vehicle.stream(channel).rate <= capacity =>
                {
                    3
                }
                Some(Hindrance::Starved) => 4,
                Some(Hindrance::CutOff(_) | Hindrance::Blocked(_)) => 5,
            };
            let mut each = Vec::from_iter(vehicle.senders(channel).iter().map(of_sender));
            each.shared_sort();
            each[vehicle.stream(channel).at_least - 1]
        };
        vehicle.inputs(participant).iter().copied().rev().max_by_key(hardness).filter(|it| hardness(it) > 0)
    }

    /// `None` unless it is there and does not operate.
    pub(super) fn of_participant(&self, participant: Participant) -> Option<Starvation> {
        let to = self.place(participant).filter(|_| !self.flow.operates(participant))?;
        Some(self.trace(self.culpable_input(participant, to, |_| false)?, to, None))
    }

    /// Why a cluster's standby is not ready; `None` if it is, or there is none.
    pub(super) fn of_standby(&self, cluster: ClusterIx) -> Option<Starvation> {
        let (vehicle, node) = (self.flow.vehicle(), self.deployment[cluster].standby?);
        let readiness = self.flow.readiness_in(self.deployment);
        let (to, is_fed) = (Endpoint::Node(node), |it| readiness.places(vehicle, it).contains(node));
        let member =
            vehicle[cluster].components.iter().map(|&it| Participant::Component(it)).find(|&it| !is_fed(it))?;
        Some(self.trace(self.culpable_input(member, to, is_fed)?, to, None))
    }

    /// `None` if it is delivered: from the `only` sender, if one is given.
    pub(crate) fn of_channel(&self, channel: ChannelIx, only: Option<Participant>) -> Option<Starvation> {
        let receiver = self.flow.vehicle().receiver(channel);
        let Some(to) = self.place(receiver) else {
            return Some(Starvation {
                channel,
                roots: vec![Stoppage { channel, participant: receiver, blockage: Blockage::Down }],
                stages: 1,
            });
        };
        let arrives =
            only.map_or_else(|| self.flow.arrives(channel, to, |_| false), |it| self.flow.is_heard(channel, it, to));
        self.of_participant(receiver).or_else(|| (!arrives).then(|| self.trace(channel, to, only)))
    }

    /// `None` if it is whole.
    pub(super) fn of_chain(&self, chain: ChainIx) -> Option<Starvation> {
        let vehicle = self.flow.vehicle();
        let channels = &vehicle.chain(chain).channels;
        let senders = [None].into_iter().chain(channels.iter().map(|&it| Some(vehicle.receiver(it))));
        channels.iter().zip(senders).find_map(|(&channel, sender)| self.of_channel(channel, sender))
    }

    /// Each full part that is to blame for a missing input, with the load that it is asked for. Only the masters and
    /// standbys count that get their inputs where capacities are ignored, as in the `roomy` flow.
    pub(super) fn refusals(&self, roomy: &DataFlow) -> Vec<(Element, ChannelIx, BitRate)> {
        let (flow, vehicle, mut missing) = (self.flow, self.flow.vehicle(), Vec::new());
        let [ready, could_be_ready] = [flow, roomy].map(|flow| flow.readiness_in(self.deployment));
        for &receiver in vehicle.start_order().iter().flatten() {
            let mut blame = |to, is_beside: &dyn Fn(Participant) -> bool| {
                missing.extend(self.culpable_input(receiver, to, is_beside).map(|channel| (channel, to)));
            };
            roomy.ends(receiver).filter(|_| !flow.operates(receiver)).for_each(|to| blame(to, &|_| false));
            for node in (could_be_ready.places(vehicle, receiver) - ready.places(vehicle, receiver)).iter() {
                blame(Endpoint::Node(node), &|sender| ready.places(vehicle, sender).contains(node));
            }
        }
        for channel in vehicle.channel_indices().filter(|&it| flow.leaves_out(it, roomy)) {
            missing.extend(flow.ends(vehicle.receiver(channel)).map(|to| (channel, to)));
        }
        let refusals_of = |(channel, to)| {
            self.culprits(channel, to, None).into_iter().filter_map(move |(_, hindrance)| match hindrance {
                Hindrance::Blocked(Blockage::Full { part, would_carry, .. })
                | Hindrance::Yielded(Blockage::Full { part, would_carry, .. }) => Some((part, channel, would_carry)),
                _ => None,
            })
        };
        let mut demands = FxHashMap::default();
        let with_demand = |(part, channel, with_it): (_, _, BitRate)| {
            (part, channel, with_it.max(*demands.entry(part).or_insert_with(|| self.blockages.demand_on(part))))
        };
        missing.into_iter().flat_map(refusals_of).map(with_demand).collect()
    }

    fn trace(&self, first: ChannelIx, to: Endpoint, only: Option<Participant>) -> Starvation {
        let (mut open, mut seen) = (VecDeque::from([(first, to, only)]), FxHashSet::default());
        let mut found = Starvation { channel: first, roots: Vec::new(), stages: 0 };
        while let Some((channel, to, only)) = open.pop_front().filter(|_| found.roots.len() < MOST_ROOTS) {
            found.stages += 1;
            for (sender, hindrance) in self.culprits(channel, to, only) {
                let mut tell = |blockage| found.roots.push(Stoppage { channel, participant: sender, blockage });
                match hindrance {
                    Hindrance::Blocked(blockage) | Hindrance::Yielded(blockage) => tell(blockage),
                    Hindrance::CutOff(from) => tell(Blockage::NoPath(self.blockages.cut(channel, [from, to]))),
                    Hindrance::Starved if let Some(from) = self.place(sender).filter(|_| seen.insert(sender)) => {
                        open.extend(self.culpable_input(sender, from, |_| false).map(|input| (input, from, None)));
                    }
                    Hindrance::Starved => {}
                }
            }
        }
        found.roots.truncate(MOST_ROOTS);
        found
    }
}

impl Analysis {
    fn traced(&self, state: StateIx, trace: impl FnOnce(&Tracer) -> Option<Starvation>) -> Option<Starvation> {
        self.in_state(state, |running| trace(&Tracer::new(running.flow.as_ref()?, running.platform.masters)))
    }

    /// Why a channel is not delivered in a state; `None` if it is. If its receiver starves, that is the answer.
    pub fn starvation(&self, state: StateIx, channel: ChannelIx) -> Option<Starvation> {
        self.traced(state, |tracer| tracer.of_channel(channel, None))
    }

    pub(crate) fn why_broken(&self, state: StateIx, chain: ChainIx) -> Option<Starvation> {
        self.traced(state, |tracer| tracer.of_chain(chain))
    }

    pub(crate) fn why_unready(&self, state: StateIx, cluster: ClusterIx) -> Option<Starvation> {
        self.traced(state, |tracer| tracer.of_standby(cluster))
    }
}
