//! The routes of a state. A fault changes few, so a state keeps only the channels that differ from the state before.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxBuildHasher;

use super::{BitRate, Medium, Participant, Path};
use crate::project::Time;
use crate::vehicle::{ChannelIx, Endpoint, LinkIx, Vehicle};

/// The way of one channel from one sender to a master, a hot standby or an aggregate.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Route {
    /// What it carries.
    pub channel: ChannelIx,
    /// Whose data that is.
    pub sender: Participant,
    /// Where it ends.
    pub to: Endpoint,
    pub(crate) path: Path,
}

impl Route {
    /// Its links, from the sender on.
    pub fn links(&self) -> impl ExactSizeIterator<Item = LinkIx> + Clone + '_ {
        self.path.hops.iter().map(|hop| hop.link())
    }

    /// How long the data takes along it.
    pub fn transit(&self) -> Time {
        self.path.transit
    }
}

struct Layer {
    earlier: Routes,
    /// The channels that differ, in order, each with the end of its routes.
    changed: Box<[(ChannelIx, u32)]>,
    routes: Box<[Route]>,
    /// The sum of all routes' hashes, which no order of the changes alters.
    digest: u64,
    channel_count: usize,
}

impl Layer {
    fn lay_over<'a>(&'a self, by_channel: &mut Vec<&'a [Route]>) {
        let mut start = 0;
        by_channel.resize(self.channel_count, &[]);
        for &(channel, end) in &self.changed {
            by_channel[channel.get()] = &self.routes[std::mem::replace(&mut start, end as usize)..end as usize];
        }
    }

    fn of(&self, channel: ChannelIx) -> Option<&[Route]> {
        let position = self.changed.binary_search_by_key(&channel, |&(it, _)| it).ok()?;
        let start = position.checked_sub(1).map_or(0, |before| self.changed[before].1);
        Some(&self.routes[start as usize..self.changed[position].1 as usize])
    }
}

/// Cloning it is cheap.
#[derive(Clone, Default)]
pub(crate) struct Routes(Option<Arc<Layer>>);

/// Up to so many changed channels are looked up in their layer, which spares a copy of the whole table.
const FEW_CHANGES: usize = 48;

/// For each channel its routes, in order. Cloning it is cheap.
#[derive(Clone, Default)]
pub(crate) struct RouteTable<'a> {
    /// Empty if there has never been a route.
    shared: Arc<[&'a [Route]]>,
    /// It overrules those, for the channels that are marked.
    latest: Option<(&'a Layer, FixedBitSet)>,
}

impl Routes {
    pub(crate) fn table(&self) -> RouteTable<'_> {
        self.table_given(&Self::default(), &RouteTable::default())
    }

    /// The same, and quicker if it stems from some `earlier` routes whose table is at hand.
    pub(crate) fn table_given<'a>(&'a self, earlier: &Self, table: &RouteTable<'a>) -> RouteTable<'a> {
        match self.0.as_deref() {
            _ if self.is(earlier) => table.clone(),
            Some(layer) if layer.earlier.is(earlier) && table.is_plain() && layer.changed.len() <= FEW_CHANGES => {
                let mut marks = FixedBitSet::with_capacity(layer.channel_count);
                layer.changed.iter().for_each(|(channel, _)| marks.insert(channel.get()));
                RouteTable { shared: table.shared.clone(), latest: Some((layer, marks)) }
            }
            _ => RouteTable { shared: self.by_channel_given(earlier, table).into(), latest: None },
        }
    }

    fn by_channel_given<'a>(&'a self, earlier: &Self, table: &RouteTable<'a>) -> Vec<&'a [Route]> {
        let (mut by_channel, layer) = match self.0.as_deref() {
            _ if self.is(earlier) => (table.shared.to_vec(), table.latest.as_ref().map(|&(layer, _)| layer)),
            Some(layer) => (layer.earlier.by_channel_given(earlier, table), Some(layer)),
            None => (Vec::new(), None),
        };
        layer.into_iter().for_each(|layer| layer.lay_over(&mut by_channel));
        by_channel
    }

    /// The latest first.
    fn layers(&self) -> impl Iterator<Item = &Layer> + Clone {
        std::iter::successors(self.0.as_deref(), |layer| layer.earlier.0.as_deref())
    }

    /// For many channels, the [`Self::table`] is quicker.
    pub(crate) fn of(&self, channel: ChannelIx) -> &[Route] {
        self.layers().find_map(|layer| layer.of(channel)).unwrap_or_default()
    }

    /// The channels that either has changed since they parted, in order. Some may still have equal routes.
    pub(crate) fn not_shared_with(&self, other: &Self) -> Vec<ChannelIx> {
        let mut channels = Vec::new();
        for (own, other) in [(self, other), (other, self)] {
            for layer in own.layers().take_while(|&layer| other.layers().all(|it| !std::ptr::eq(it, layer))) {
                channels.extend(layer.changed.iter().map(|&(channel, _)| channel));
            }
        }
        channels.sort_unstable();
        channels.dedup();
        channels
    }

    fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    fn digest(&self) -> u64 {
        self.0.as_ref().map_or(0, |layer| layer.digest)
    }

    /// With other routes for some channels. `own` is its table, and the changes come in the order of the channels.
    pub(crate) fn with<R: IntoIterator<Item = Route>>(
        &self,
        vehicle: &Vehicle,
        own: &RouteTable,
        changes: impl Iterator<Item = (ChannelIx, R)>,
    ) -> Self {
        let sum = |routes: &[Route]| routes.iter().fold(0u64, |sum, it| sum.wrapping_add(FxBuildHasher.hash_one(it)));
        let expected = changes.size_hint().1.unwrap_or(0);
        let (mut changed, mut routes, mut digest) =
            (Vec::with_capacity(expected), Vec::with_capacity(2 * expected), self.digest());
        for (channel, new) in changes {
            let first = routes.len();
            routes.extend(new);
            routes[first..].sort_unstable();
            if routes[first..] == own[channel] {
                routes.truncate(first);
            } else {
                changed.push((channel, routes.len() as u32));
                digest = digest.wrapping_sub(sum(&own[channel])).wrapping_add(sum(&routes[first..]));
            }
        }
        if changed.is_empty() {
            return self.clone();
        }
        let (changed, routes, channel_count) = (changed.into(), routes.into(), vehicle.channel_indices().len());
        Self(Some(Arc::new(Layer { earlier: self.clone(), changed, routes, digest, channel_count })))
    }
}

impl PartialEq for Routes {
    fn eq(&self, other: &Self) -> bool {
        self.digest() == other.digest()
            && (self.is(other) || self.not_shared_with(other).into_iter().all(|it| self.of(it) == other.of(it)))
    }
}

impl Eq for Routes {}

impl Hash for Routes {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest().hash(state);
    }
}

impl fmt::Debug for Routes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.table().all()).finish()
    }
}

impl Index<ChannelIx> for RouteTable<'_> {
    type Output = [Route];

    fn index(&self, channel: ChannelIx) -> &[Route] {
        self.of(channel)
    }
}

impl<'a> RouteTable<'a> {
    pub(crate) fn of(&self, channel: ChannelIx) -> &'a [Route] {
        match &self.latest {
            Some((layer, marks)) if marks.contains(channel.get()) => layer.of(channel),
            _ => self.shared.get(channel.get()).copied(),
        }
        .unwrap_or_default()
    }

    /// Whether it has an entry of its own for each channel.
    fn is_plain(&self) -> bool {
        self.latest.is_none() && !self.shared.is_empty()
    }

    fn by_channel(&self) -> impl Iterator<Item = &'a [Route]> + Clone + '_ {
        (0..self.shared.len()).map(|channel| self.of(ChannelIx::new(channel)))
    }

    /// The channels whose routes are not the very same as in another table, in order.
    pub(crate) fn elsewhere_than(&self, other: &RouteTable) -> Vec<ChannelIx> {
        if other.is_plain() && std::ptr::addr_eq(&*self.shared, &*other.shared) {
            return self.latest.iter().flat_map(|(_, marks)| marks.ones()).map(ChannelIx::new).collect();
        }
        let channels = (0..self.shared.len().max(other.shared.len())).map(ChannelIx::new);
        channels.filter(|&it| !std::ptr::eq(self.of(it), other.of(it))).collect()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &'a Route> + Clone + '_ {
        self.by_channel().flatten()
    }

    pub(crate) fn find(&self, channel: ChannelIx, sender: Participant, to: Endpoint) -> Option<&'a Route> {
        self.of(channel).iter().find(|route| route.sender == sender && route.to == to)
    }

    /// For each medium.
    pub(crate) fn loads(&self, vehicle: &Vehicle) -> Vec<BitRate> {
        let mut loads = vec![BitRate(0); vehicle.topology().media().len()];
        self.by_channel().for_each(|routes| for_each_load(vehicle, routes, |medium, rate| loads[medium.0].0 += rate.0));
        loads
    }

    /// The same, given the `loads` of an `earlier` table from which only the `changed` channels differ.
    pub(crate) fn loads_since(
        &self,
        vehicle: &Vehicle,
        earlier: &Self,
        loads: &[BitRate],
        changed: &[ChannelIx],
    ) -> Vec<BitRate> {
        let mut loads = loads.to_vec();
        for &channel in changed {
            for_each_load(vehicle, &earlier[channel], |medium, rate| loads[medium.0].0 -= rate.0);
            for_each_load(vehicle, &self[channel], |medium, rate| loads[medium.0].0 += rate.0);
        }
        loads
    }

    /// Of those, the ones that are higher than they were, in order.
    pub(crate) fn loads_raised_since(
        &self,
        vehicle: &Vehicle,
        earlier: &Self,
        loads: &[BitRate],
        changed: &[ChannelIx],
    ) -> Vec<(Medium, BitRate)> {
        let mut passed = FixedBitSet::with_capacity(loads.len());
        for route in changed.iter().flat_map(|&channel| &self[channel]) {
            passed.extend(vehicle.topology().media_of(&route.path.hops).map(|medium| medium.0));
        }
        if passed.is_clear() {
            return Vec::new();
        }
        let now = self.loads_since(vehicle, earlier, loads, changed);
        passed.ones().filter(|&it| now[it] > loads[it]).map(|it| (Medium(it), now[it])).collect()
    }

    pub(crate) fn load_of(&self, vehicle: &Vehicle, channel: ChannelIx, medium: Medium) -> BitRate {
        let mut load = BitRate::default();
        for_each_load(vehicle, &self[channel], |other, rate| load.0 += if other == medium { rate.0 } else { 0 });
        load
    }

    /// The sum of all links' loads.
    pub(crate) fn traffic(&self, vehicle: &Vehicle) -> BitRate {
        self.loads(vehicle).into_iter().take(2 * vehicle.links().len()).sum()
    }
}

/// What the routes of one channel put on each medium. Those of one sender count once where they run together (rule R2).
fn for_each_load(vehicle: &Vehicle, routes: &[Route], mut add: impl FnMut(Medium, BitRate)) {
    let topology = vehicle.topology();
    for multicast in routes.chunk_by(|one, other| one.sender == other.sender) {
        let rate = vehicle.stream(multicast[0].channel).rate;
        for (position, route) in multicast.iter().enumerate() {
            topology.media_of(&route.path.hops).for_each(|medium| {
                if !multicast[..position].iter().any(|other| topology.is_on(&other.path.hops, medium)) {
                    add(medium, rate);
                }
            });
        }
    }
}
