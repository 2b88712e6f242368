//! Follows a demand upstream and chooses its senders: a depth-first search of an AND-OR graph.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::bookings::{Bookings, Leg};
use super::{Demand, Routing, flow};
use crate::project::Time;
use crate::vehicle::flow::{Affected, Operation, Readiness};
use crate::vehicle::{ChainIx, ChannelIx, Endpoint, Form, NodeSet, Participant, Vehicle};

/// Bounds the stack. A demand with a longer pipeline only loses its precedence.
const MOST_STAGES: usize = 200;

/// Which of a participant's instances is to get its inputs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Instance {
    Standby,
    /// The master, with nothing upstream that starts cold.
    WarmMaster,
    Master,
}

pub(super) struct Router<'r, 'a> {
    routing: &'r Routing<'a>,
    pub(super) bookings: Bookings<'r>,
    /// If given, all else has the routes that it needs.
    affected: Option<&'r Affected<'r>>,
    /// For each participant and instance.
    is_fed: Vec<[bool; 3]>,
    /// Likewise, three bits for each participant: whether it could not be fed for the demand at hand.
    has_failed: FixedBitSet,
    /// In the order in which they were fed.
    fed: Vec<(usize, Instance)>,
    stages: usize,
}

/// What a router has achieved so far, for masters of one kind.
struct Achieved<'s, 'r, 'a>(&'s Router<'r, 'a>, Instance);

impl Operation for Achieved<'_, '_, '_> {
    fn vehicle(&self) -> &Vehicle {
        self.0.routing.vehicle
    }

    fn places(&self, participant: Participant) -> NodeSet {
        if self.0.is_fed(participant, self.1) { self.0.places(participant, self.1) } else { NodeSet::EMPTY }
    }

    fn transit(&self, channel: ChannelIx, sender: Participant, [_, to]: [Endpoint; 2], _: bool) -> Option<Time> {
        self.0.bookings.transit(Leg { channel, sender, to })
    }
}

impl<'r, 'a> Router<'r, 'a> {
    pub(super) fn new(routing: &'r Routing<'a>, bookings: Bookings<'r>, affected: Option<&'r Affected<'r>>) -> Self {
        let count = routing.vehicle.participant_count();
        Self {
            routing,
            bookings,
            affected,
            is_fed: vec![[false; 3]; count],
            has_failed: FixedBitSet::with_capacity(3 * count),
            fed: Vec::with_capacity(64),
            stages: 0,
        }
    }

    /// Routes what no demand has asked for. Senders must come before their receivers.
    pub(super) fn finish(
        &mut self,
        participants: &[Participant],
        chains: impl Iterator<Item = ChainIx>,
        channels: impl Iterator<Item = ChannelIx>,
    ) {
        let vehicle = self.routing.vehicle;
        participants.iter().for_each(|&it| self.feed_as_far_as_possible(it, Instance::Master));
        chains.for_each(|chain| self.connect(chain));
        participants.iter().for_each(|&it| self.feed_as_far_as_possible(it, Instance::Standby));
        for channel in channels.filter(|&it| vehicle.stream(it).is_optional) {
            self.attempt(|router| router.deliver_to_master(channel, Instance::Master));
        }
    }

    /// Whether only a lack of room keeps a participant's master from its inputs, and whether so its standby.
    pub(super) fn starves(&self, participant: Participant) -> [bool; 2] {
        [Instance::Master, Instance::Standby]
            .map(|instance| !self.is_fed(participant, instance) && self.place(participant, instance).is_some())
    }

    fn possible(&self, instance: Instance) -> Option<&'r Readiness> {
        match instance {
            Instance::Standby => Some(&self.routing.readiness),
            Instance::WarmMaster => self.routing.possible_warm.as_ref().map(|warm| &flow(warm).masters),
            Instance::Master => Some(&flow(&self.routing.possible).masters),
        }
    }

    fn places(&self, participant: Participant, instance: Instance) -> NodeSet {
        self.possible(instance).map_or(NodeSet::EMPTY, |it| it.places(self.routing.vehicle, participant))
    }

    /// `None` if no routes would feed it.
    fn place(&self, participant: Participant, instance: Instance) -> Option<Endpoint> {
        self.places(participant, instance).iter().next().map(|node| participant.end_on(node))
    }

    fn is_fed(&self, participant: Participant, instance: Instance) -> bool {
        if self.affected.is_some_and(|it| !it.has_participant(participant)) {
            return !self.places(participant, instance).is_empty();
        }
        let is_fed = self.is_fed[self.routing.vehicle.position_among_participants(participant)];
        is_fed[instance as usize] || instance == Instance::Master && is_fed[Instance::WarmMaster as usize]
    }

    /// Takes back all that `work` did, unless it succeeds.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let (booked, fed) = (self.bookings.mark(), self.fed.len());
        work(self) || {
            self.bookings.undo_to(booked);
            self.fed.drain(fed..).for_each(|(it, instance)| self.is_fed[it][instance as usize] = false);
            false
        }
    }

    /// Returns whether it is met, or no routes could meet it.
    pub(super) fn meet(&mut self, demand: Demand) -> bool {
        let Routing { vehicle, possible, possible_warm, readiness, .. } = self.routing;
        let is_met = match demand {
            Demand::Standby(cluster) => {
                let mut members = vehicle[cluster].components.iter().map(|&member| Participant::Component(member));
                readiness.of_cluster(vehicle, cluster).is_empty()
                    || self.attempt(|router| members.all(|member| router.feed(member, Instance::Standby)))
            }
            Demand::Feature { feature, least, warm_only, is_modest } => {
                let warm = possible_warm.as_ref().filter(|_| warm_only);
                let (running, instance) = warm.map_or((possible, Instance::Master), |it| (it, Instance::WarmMaster));
                let forms = vehicle.forms_giving(feature, least);
                let mut forms: SmallVec<[&Form; 2]> = forms.filter(|form| running.provides(form)).collect();
                if is_modest {
                    forms.reverse();
                }
                forms.is_empty() || forms.into_iter().any(|form| self.provide(form, instance))
            }
        };
        self.has_failed.clear();
        is_met
    }

    fn provide(&mut self, form: &Form, instance: Instance) -> bool {
        let warm = self.routing.possible_warm.as_ref().filter(|_| instance == Instance::WarmMaster);
        let running = warm.unwrap_or(&self.routing.possible);
        let Some(hosts) = running.hosts(form) else { return false };
        self.attempt(|router| {
            form.components.iter().all(|&it| router.feed(Participant::Component(it), instance))
                && form.all_needs().all(|(wanted, of)| {
                    let usable = of.iter().filter(|&&it| running.is_usable(it, hosts));
                    usable.filter(|&&it| router.feed(Participant::Aggregate(it), instance)).take(wanted).count()
                        == wanted
                })
                && form.channels.iter().all(|&it| router.deliver_to_master(it, instance))
                && form.chains.iter().all(|&it| router.join(it, instance) && router.hasten_if_late(it, instance))
                && (form.branches.iter().filter(|it| running.provides(it) && router.provide(it, instance)))
                    .take(form.branches_needed)
                    .count()
                    == form.branches_needed
        })
    }

    fn feed(&mut self, participant: Participant, instance: Instance) -> bool {
        // What is warm upstream spares its features an interruption.
        if self.is_fed(participant, instance)
            || instance == Instance::Master
                && self.routing.possible_warm.is_some()
                && self.feed(participant, Instance::WarmMaster)
        {
            return true;
        }
        let vehicle = self.routing.vehicle;
        let (position, Some(to)) =
            (vehicle.position_among_participants(participant), self.place(participant, instance))
        else {
            return false;
        };
        if self.has_failed[3 * position + instance as usize] || self.stages == MOST_STAGES {
            return false;
        }
        self.stages += 1;
        let is_fed =
            self.attempt(|router| vehicle.inputs(participant).iter().all(|&it| router.deliver(it, to, instance)));
        self.stages -= 1;
        self.is_fed[position][instance as usize] = is_fed;
        self.has_failed.set(3 * position + instance as usize, !is_fed);
        self.fed.extend(is_fed.then_some((position, instance)));
        is_fed
    }

    /// Where one input finds no room, the others still take theirs: so the one that lacks it can be told.
    fn feed_as_far_as_possible(&mut self, participant: Participant, instance: Instance) {
        if let Some(to) = self.place(participant, instance).filter(|_| !self.feed(participant, instance)) {
            for &channel in self.routing.vehicle.inputs(participant) {
                self.attempt(|router| router.deliver(channel, to, instance));
            }
        }
    }

    /// A chain that stays late keeps its routes, so that its latency can be told.
    fn connect(&mut self, chain: ChainIx) {
        for instance in [Instance::WarmMaster, Instance::Master] {
            if self.possible(instance).is_some() && self.attempt(|router| router.join(chain, instance)) {
                self.hasten_if_late(chain, instance);
            }
        }
    }

    fn deliver_to_master(&mut self, channel: ChannelIx, instance: Instance) -> bool {
        let stream = self.routing.vehicle.stream(channel);
        self.feed(stream.receiver, instance)
            && (!stream.is_optional
                || self.place(stream.receiver, instance).is_some_and(|to| self.deliver(channel, to, instance)))
    }

    /// Gets enough senders through to an instance of the receiver. If not, the caller takes back what was booked.
    fn deliver(&mut self, channel: ChannelIx, to: Endpoint, instance: Instance) -> bool {
        let stream = self.routing.vehicle.stream(channel);
        if self.affected.is_some_and(|it| !it.has_channel(channel)) {
            return !stream.is_optional || flow(&self.routing.possible).is_delivered(channel);
        }
        if let ([sender], 1) = (&stream.senders[..], stream.at_least) {
            return self.hear(Leg { channel, sender: *sender, to }, instance);
        }
        let mut senders: SmallVec<[Participant; 4]> = stream.senders[..].into();
        if senders.len() > stream.at_least {
            let merit = |sender: Participant| {
                let is_beside = instance == Instance::Standby && self.place(sender, instance) == Some(to);
                let is_cold = instance != Instance::Standby && self.place(sender, Instance::WarmMaster).is_none();
                let is_for_chain = instance != Instance::Standby && stream.chain_senders.contains(&sender);
                let is_local = is_beside || self.place(sender, Instance::Master) == Some(to);
                (is_cold, !is_for_chain, !is_local, self.bookings.status(Leg { channel, sender, to }))
            };
            let arrival = |sender| self.earliest_arrival(Leg { channel, sender, to }, Instance::Master);
            senders
                .sort_by(|&one, &other| merit(one).cmp(&merit(other)).then_with(|| arrival(one).cmp(&arrival(other))));
        }
        let heard = senders.into_iter().filter(|&sender| self.hear(Leg { channel, sender, to }, instance));
        heard.take(stream.at_least).count() == stream.at_least
    }

    /// With the sender's own time, if there were room; the longest time of all if it does not get through.
    fn earliest_arrival(&self, Leg { channel, sender, to }: Leg, instance: Instance) -> Time {
        let possible = flow(&self.routing.possible);
        let arrival = |from| Some(possible.stage(sender, from) + possible.hop(channel, sender, [from, to], true)?);
        self.place(sender, instance).and_then(arrival).unwrap_or(Time::from_nanos(u64::MAX))
    }

    /// `instance` is the receiver's.
    fn hear(&mut self, leg @ Leg { channel, sender, to }: Leg, instance: Instance) -> bool {
        let (vehicle, stream) = (self.routing.vehicle, self.routing.vehicle.stream(channel));
        let closes_no_loop = stream.is_optional
            || self.is_fed(sender, instance)
            || self.possible(instance).is_some_and(|it| it.starts_before(vehicle, sender, stream.receiver));
        match instance {
            Instance::Standby => {
                closes_no_loop && self.place(sender, instance) == Some(to) && self.feed(sender, instance)
                    || self.carry(leg, Instance::Master, Bookings::book)
            }
            _ => closes_no_loop && self.carry(leg, instance, Bookings::book),
        }
    }

    /// Feeds the sender's master, and books the way from there.
    fn carry(&mut self, leg: Leg, instance: Instance, book: fn(&mut Bookings<'r>, Leg, Endpoint) -> bool) -> bool {
        self.place(leg.sender, instance).is_some_and(|from| {
            self.attempt(|router| {
                router.feed(leg.sender, instance) && (from == leg.to || book(&mut router.bookings, leg, from))
            })
        })
    }

    /// Each channel of a chain after the first, from the receiver of the one before it.
    fn onward_legs(&self, chain: ChainIx, instance: Instance) -> Option<SmallVec<[Leg; 8]>> {
        let vehicle = self.routing.vehicle;
        let leg = |pair: &[ChannelIx]| {
            Some(Leg {
                channel: pair[1],
                sender: vehicle.receiver(pair[0]),
                to: self.place(vehicle.receiver(pair[1]), instance)?,
            })
        };
        vehicle.chain(chain).channels.windows(2).map(leg).collect()
    }

    /// Makes a chain whole.
    fn join(&mut self, chain: ChainIx, instance: Instance) -> bool {
        self.onward_legs(chain, instance).is_some_and(|legs| {
            self.deliver_to_master(self.routing.vehicle.chain(chain).channels[0], instance)
                && legs.into_iter().all(|leg| {
                    self.feed(self.routing.vehicle.receiver(leg.channel), instance)
                        && self.carry(leg, instance, Bookings::book)
                })
        })
    }

    /// Puts a whole chain that is late on the fastest paths, from the fastest senders. Returns whether it is in time.
    fn hasten_if_late(&mut self, chain: ChainIx, instance: Instance) -> bool {
        let (vehicle, resolved) = (self.routing.vehicle, self.routing.vehicle.chain(chain));
        if !resolved.can_be_late || Achieved(self, instance).is_in_time(chain) {
            return true;
        }
        for leg in self.onward_legs(chain, instance).into_iter().flatten() {
            self.carry(leg, instance, Bookings::book_fastest);
        }
        let (channel, stream) = (resolved.channels[0], vehicle.stream(resolved.channels[0]));
        let Some(to) = self.place(stream.receiver, instance) else { return false };
        let mut legs: SmallVec<[Leg; 4]> = stream.senders.iter().map(|&sender| Leg { channel, sender, to }).collect();
        legs.sort_by_key(|&leg| self.earliest_arrival(leg, instance));
        let (mut taken, mut stand_alone) = (0, true);
        for leg in legs {
            if taken < stream.at_least && self.carry(leg, instance, Bookings::book_fastest) {
                let is_warm = self.routing.possible_warm.is_none() || self.is_fed(leg.sender, Instance::WarmMaster);
                (taken, stand_alone) =
                    (taken + 1, stand_alone && is_warm && !vehicle.feed_each_other(leg.sender, stream.receiver));
            } else if taken == stream.at_least
                && stand_alone
                && !self.bookings.is_crowded
                && !stream.chain_senders.contains(&leg.sender)
            {
                // The faster ones do all that this one did.
                self.bookings.give_back(leg);
            }
        }
        Achieved(self, instance).is_in_time(chain)
    }
}
