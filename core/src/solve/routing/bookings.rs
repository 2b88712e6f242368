//! The routes chosen so far and the room that they take, with a way back to any earlier point.

use std::borrow::Cow;
use std::num::NonZeroU32;

use fixedbitset::FixedBitSet;

use super::Keeping;
use crate::project::Time;
use crate::vehicle::flow::{Affected, Medium, Path, PathTree, RouteTable, Routes};
use crate::vehicle::{Active, Baseline, ChannelIx, Deployment, Endpoint, Network, Participant, Route, Vehicle};

/// Better compares as less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Used,
    /// An earlier route that takes its room, though nothing has asked for it yet.
    Held,
    /// An earlier route that takes no room.
    Remembered,
    /// Given back.
    Free,
}

impl Status {
    fn takes_room(self) -> bool {
        self <= Self::Held
    }
}

struct Entry<'a> {
    route: Cow<'a, Route>,
    status: Status,
    /// The entry before it of the same channel, counted from 1.
    previous: Option<NonZeroU32>,
}

/// One sender's data for one destination.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub(super) channel: ChannelIx,
    pub(super) sender: Participant,
    pub(super) to: Endpoint,
}

pub(super) struct Bookings<'a> {
    vehicle: &'a Vehicle,
    network: &'a Network,
    entries: Vec<Entry<'a>>,
    /// For each channel, counted from 1.
    last_entry: Vec<Option<NonZeroU32>>,
    /// The channels that have their routes among the entries. The others keep those of the baseline.
    listed: FixedBitSet,
    /// For each medium, in bit/s. Empty if nothing can be overloaded.
    loads: Vec<u64>,
    /// Each change of an entry, with the status before it.
    journal: Vec<(usize, Status)>,
    searches: usize,
    pub(super) is_crowded: bool,
}

/// Whether an earlier route's links work, and its sender and its receiver are still at its ends.
pub(crate) fn still_works(vehicle: &Vehicle, network: &Network, deployment: &Deployment, route: &Route) -> bool {
    let active = |participant| match participant {
        Participant::Component(component) => Some(deployment[vehicle.cluster_of(component)]),
        Participant::Aggregate(_) => None,
    };
    let start = vehicle.topology().head(route.path.hops[0].reversed());
    let is_destination =
        |it: Active| [it.master, it.standby].map(|node| node.map(Endpoint::Node)).contains(&Some(route.to));
    route.links().all(|link| network.carries(link))
        && active(route.sender).is_none_or(|it| it.master.is_some_and(|node| node.get() == start))
        && active(vehicle.receiver(route.channel)).is_none_or(is_destination)
}

impl<'a> Bookings<'a> {
    pub(super) fn new(
        vehicle: &'a Vehicle,
        network: &'a Network,
        deployment: &Deployment,
        earlier: &RouteTable<'a>,
        keeping: Keeping,
    ) -> Self {
        let has_limits = vehicle.can_be_crowded() && keeping != Keeping::AllWithoutLimits;
        let loads = vec![0; vehicle.topology().media().len() * usize::from(has_limits)];
        let mut bookings = Self::empty(vehicle, network, loads, vehicle.channel_indices().len());
        bookings.listed.insert_range(..);
        for route in earlier.all().filter(|route| still_works(vehicle, network, deployment, route)) {
            let entry = bookings.add(Cow::Borrowed(route));
            bookings.change(entry, if keeping == Keeping::Paths { Status::Remembered } else { Status::Held });
        }
        bookings
    }

    /// With the routes of a baseline, of which the `affected` channels keep only what still works and is asked for.
    pub(super) fn since(
        vehicle: &'a Vehicle,
        network: &'a Network,
        deployment: &Deployment,
        baseline: &Baseline<'a>,
        affected: &Affected,
    ) -> Self {
        let loads = baseline.loads[..baseline.loads.len() * usize::from(vehicle.can_be_crowded())].iter();
        let loads = loads.map(|load| load.bits_per_second()).collect();
        let mut bookings = Self::empty(vehicle, network, loads, 2 * affected.channels().count());
        affected.channels().for_each(|channel| bookings.list(baseline, channel, Status::Held));
        for entry in 0..bookings.entries.len() {
            if !still_works(vehicle, network, deployment, &bookings.entries[entry].route) {
                bookings.change(entry, Status::Free);
            }
        }
        for chain in affected.chains() {
            vehicle.chain(chain).channels.iter().for_each(|&channel| bookings.list(baseline, channel, Status::Used));
        }
        bookings
    }

    fn empty(vehicle: &'a Vehicle, network: &'a Network, loads: Vec<u64>, expected_channels: usize) -> Self {
        let channels = vehicle.channel_indices().len();
        Self {
            vehicle,
            network,
            entries: Vec::with_capacity(2 * expected_channels),
            last_entry: vec![None; channels],
            listed: FixedBitSet::with_capacity(channels),
            loads,
            journal: Vec::with_capacity(2 * expected_channels),
            searches: 0,
            is_crowded: false,
        }
    }

    /// The loads count these routes already.
    fn list(&mut self, baseline: &Baseline<'a>, channel: ChannelIx, status: Status) {
        if !self.listed.put(channel.get()) {
            for route in baseline.table.of(channel) {
                let entry = self.add(Cow::Borrowed(route));
                self.entries[entry].status = status;
            }
        }
    }

    fn add(&mut self, route: Cow<'a, Route>) -> usize {
        let number = NonZeroU32::new(self.entries.len() as u32 + 1);
        let previous = std::mem::replace(&mut self.last_entry[route.channel.get()], number);
        self.entries.push(Entry { route, status: Status::Free, previous });
        self.entries.len() - 1
    }

    fn of(&self, channel: ChannelIx) -> impl Iterator<Item = (usize, &Entry<'a>)> + Clone {
        let entry = |number: NonZeroU32| (number.get() as usize - 1, &self.entries[number.get() as usize - 1]);
        std::iter::successors(self.last_entry[channel.get()].map(entry), move |(_, it)| it.previous.map(entry))
    }

    fn best_entry(&self, Leg { channel, sender, to }: Leg) -> Option<(usize, &Entry<'a>)> {
        let entries = self.of(channel).filter(|(_, it)| it.route.sender == sender && it.route.to == to);
        entries.min_by_key(|(_, it)| it.status)
    }

    pub(super) fn status(&self, leg: Leg) -> Status {
        self.best_entry(leg).map_or(Status::Free, |(_, entry)| entry.status)
    }

    pub(super) fn transit(&self, leg: Leg) -> Option<Time> {
        self.best_entry(leg).filter(|(_, it)| it.status == Status::Used).map(|(_, it)| it.route.path.transit)
    }

    /// Whether a sender's data passes a medium already, so that a further route there adds no load (multicast).
    fn passes(&self, channel: ChannelIx, sender: Participant, medium: Medium) -> bool {
        let mut routes = self.of(channel).filter(|(_, it)| it.status.takes_room() && it.route.sender == sender);
        routes.any(|(_, it)| self.vehicle.topology().is_on(&it.route.path.hops, medium))
    }

    fn change(&mut self, entry: usize, status: Status) {
        let before = std::mem::replace(&mut self.entries[entry].status, Status::Free);
        if before.takes_room() != status.takes_room() && !self.loads.is_empty() {
            let (mut loads, route) = (std::mem::take(&mut self.loads), &self.entries[entry].route);
            let rate = self.vehicle.stream(route.channel).rate.bits_per_second();
            let is_alone =
                !self.of(route.channel).any(|(_, it)| it.status.takes_room() && it.route.sender == route.sender);
            self.vehicle.topology().media_of(&route.path.hops).for_each(|medium| {
                if is_alone || !self.passes(route.channel, route.sender, medium) {
                    loads[medium.0] = if status.takes_room() { loads[medium.0] + rate } else { loads[medium.0] - rate };
                }
            });
            self.loads = loads;
        }
        self.entries[entry].status = status;
    }

    fn set(&mut self, entry: usize, status: Status) {
        self.journal.push((entry, self.entries[entry].status));
        self.change(entry, status);
    }

    pub(super) fn mark(&self) -> usize {
        self.journal.len()
    }

    pub(super) fn undo_to(&mut self, mark: usize) {
        while let Some((entry, status)) = (self.journal.len() > mark).then(|| self.journal.pop()).flatten() {
            self.change(entry, status);
        }
    }

    fn has_room(&self, leg: Leg, medium: Medium) -> bool {
        let (rate, capacity) = (self.vehicle.stream(leg.channel).rate, self.vehicle.topology().capacity(medium));
        let load_and_capacity = self.loads.get(medium.0).zip(capacity);
        load_and_capacity.is_none_or(|(load, capacity)| load + rate.bits_per_second() <= capacity.bits_per_second())
            || self.passes(leg.channel, leg.sender, medium)
    }

    fn fits(&self, leg: Leg, path: &Path) -> bool {
        self.vehicle.topology().media_of(&path.hops).all(|medium| self.has_room(leg, medium))
    }

    /// On its earlier route if that has room, or else on the fastest path that has. Returns whether there is one.
    pub(super) fn book(&mut self, leg: Leg, from: Endpoint) -> bool {
        match self.best_entry(leg).map(|(position, entry)| (position, entry.status, &entry.route.path)) {
            Some((_, Status::Used, _)) => {}
            Some((entry, Status::Held, _)) => self.set(entry, Status::Used),
            Some((entry, Status::Remembered, path)) if self.fits(leg, path) => self.set(entry, Status::Used),
            _ => return self.book_fastest(leg, from),
        }
        true
    }

    /// In place of any route that it has, which is never faster.
    pub(super) fn book_fastest(&mut self, leg: Leg, from: Endpoint) -> bool {
        let (vehicle, stream) = (self.vehicle, self.vehicle.stream(leg.channel));
        self.give_back(leg);
        let mut path =
            self.network.fastest_path(vehicle, stream, from, leg.to).filter(|it| stream.is_in_time(it.transit));
        if path.as_ref().is_some_and(|path| !self.fits(leg, path)) {
            (self.is_crowded, self.searches) = (true, self.searches + 1);
            let round = PathTree::grow(vehicle, self.network, from, stream, |medium| self.has_room(leg, medium));
            path = round.path_to(vehicle, leg.to).filter(|it| stream.is_in_time(it.transit));
        }
        let Some(path) = path else { return false };
        let Leg { channel, sender, to } = leg;
        let route = Route { channel, sender, to, path };
        let known = self.of(channel).find(|(_, entry)| *entry.route == route).map(|(position, _)| position);
        let entry = known.unwrap_or_else(|| self.add(Cow::Owned(route)));
        self.set(entry, Status::Used);
        true
    }

    pub(super) fn give_back(&mut self, leg: Leg) {
        if let Some((entry, _)) = self.best_entry(leg).filter(|(_, it)| it.status.takes_room()) {
            self.set(entry, Status::Free);
        }
    }

    pub(super) fn steps(&self) -> usize {
        100 * self.entries.len() + 20 * self.searches * self.loads.len()
    }

    /// Those that are used. `table` is that of `base`.
    pub(super) fn routes(&self, base: &Routes, table: &RouteTable) -> Routes {
        let used = |channel| self.of(channel).filter(|(_, it)| it.status == Status::Used).map(|(_, it)| &*it.route);
        let is_same = |&channel: &ChannelIx| {
            let is_known = |route: &Route| table[channel].as_ptr_range().contains(&std::ptr::from_ref(route));
            used(channel).try_fold(0, |count, route| is_known(route).then_some(count + 1)) == Some(table[channel].len())
        };
        let changed =
            Vec::from_iter(self.listed.ones().map(ChannelIx::new).filter(|channel| !is_same(channel))).into_iter();
        base.with(self.vehicle, table, changed.map(|channel| (channel, used(channel).cloned())))
    }
}
