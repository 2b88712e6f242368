//! The network as routes see it: directed hops, and what has a capacity.

use super::{BitRate, Stream};
use crate::project::{MbitS, Time};
use crate::vehicle::{Element, Endpoint, LinkIx, Vehicle};

/// A time of sending is cut off here: far above any deadline, and safe to sum along a route.
const LONGEST_SENDING_NS: u64 = 1 << 48;

/// A link in one direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Hop(u16);

impl Hop {
    pub(crate) fn link(self) -> LinkIx {
        LinkIx::new(usize::from(self.0 / 2))
    }

    pub(crate) fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(crate) fn medium(self) -> Medium {
        Medium(self.0.into())
    }
}

/// What carries a load: first the hops, then the ends that traffic passes through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Medium(pub(crate) usize);

/// Ends are counted as by [`Vehicle::position_of`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Topology {
    ends: Vec<Endpoint>,
    /// For each hop, where it leads.
    heads: Vec<usize>,
    /// For each end, the hops that leave it.
    pub(crate) exits: Vec<Vec<Hop>>,
    /// For each end.
    pub(crate) forwards: Vec<bool>,
    /// For each medium.
    capacities: Vec<Option<BitRate>>,
    /// Likewise.
    latencies: Vec<Time>,
}

impl Topology {
    pub(crate) fn of(vehicle: &Vehicle) -> Self {
        let ends = Vec::from_iter(vehicle.endpoints());
        let heads = vehicle.links().iter().flat_map(|&[one, other]| [other, one]).map(|end| vehicle.position_of(end));
        let (heads, mut exits) = (Vec::from_iter(heads), vec![Vec::new(); ends.len()]);
        (0..heads.len()).for_each(|hop| exits[heads[hop ^ 1]].push(Hop(hop as u16)));
        let links = vehicle.project().links.iter().flat_map(|link| [(link.capacity, link.latency); 2]);
        let passed = ends.iter().map(|&end| match end {
            Endpoint::Aggregate(aggregate) => (vehicle[aggregate].capacity, Time::default()),
            Endpoint::Node(_) => (None, Time::default()),
        });
        let exact =
            |(capacity, latency): (Option<MbitS>, _)| (capacity.map(|it| BitRate(it.bits_per_second())), latency);
        let (capacities, latencies) = links.chain(passed).map(exact).unzip();
        let forwards = ends.iter().map(|&end| vehicle.forwards(end)).collect();
        Self { ends, heads, exits, forwards, capacities, latencies }
    }

    pub(crate) fn head(&self, hop: Hop) -> usize {
        self.heads[usize::from(hop.0)]
    }

    pub(crate) fn end(&self, position: usize) -> Endpoint {
        self.ends[position]
    }

    pub(crate) fn ends_of(&self, link: usize) -> [usize; 2] {
        [self.heads[2 * link + 1], self.heads[2 * link]]
    }

    pub(crate) fn media(&self) -> impl ExactSizeIterator<Item = Medium> + use<> {
        (0..self.capacities.len()).map(Medium)
    }

    pub(crate) fn through(&self, end: usize) -> Medium {
        Medium(self.heads.len() + end)
    }

    /// The hops of a path, and the ends between them.
    pub(crate) fn media_of<'a>(&'a self, hops: &'a [Hop]) -> impl Iterator<Item = Medium> + Clone + 'a {
        let passed = hops[..hops.len().saturating_sub(1)].iter().map(|&hop| self.through(self.head(hop)));
        hops.iter().map(|hop| hop.medium()).chain(passed)
    }

    /// Whether a medium is among [`Self::media_of`] a path.
    pub(crate) fn is_on(&self, hops: &[Hop], medium: Medium) -> bool {
        match medium.0.checked_sub(self.heads.len()) {
            None => hops.iter().any(|hop| hop.medium() == medium),
            Some(end) => hops[..hops.len().saturating_sub(1)].iter().any(|&hop| self.head(hop) == end),
        }
    }

    /// The link with the end that it leads to, or the end that is passed.
    pub(crate) fn part(&self, Medium(medium): Medium) -> (Element, Option<Endpoint>) {
        match self.heads.get(medium) {
            Some(&head) => (Element::Link(Hop(medium as u16).link()), Some(self.ends[head])),
            None => (self.ends[medium - self.heads.len()].into(), None),
        }
    }

    pub(crate) fn capacity(&self, medium: Medium) -> Option<BitRate> {
        self.capacities[medium.0]
    }

    /// Its share of a transit (rule R3).
    pub(crate) fn delay(&self, medium: Medium, stream: &Stream) -> Time {
        self.latencies[medium.0] + self.capacity(medium).map_or(Time::default(), |rate| stream.sending_time(rate))
    }

    /// No route takes longer: it passes each end and each link between two that forward once at most, and two more.
    pub(super) fn longest_transit(&self, stream: &Stream) -> Time {
        let hops = (0..self.heads.len()).step_by(2).map(|hop| Hop(hop as u16));
        let is_inner = |hop: &Hop| self.forwards[self.head(*hop)] && self.forwards[self.head(hop.reversed())];
        let delay = |hop: Hop| self.delay(hop.medium(), stream);
        let outer = hops.clone().filter(|hop| !is_inner(hop)).map(delay).max().unwrap_or_default();
        let passed =
            (0..self.ends.len()).filter(|&end| self.forwards[end]).map(|end| self.delay(self.through(end), stream));
        hops.filter(is_inner).map(delay).chain(passed).sum::<Time>() + outer + outer
    }
}

impl Stream {
    pub(crate) fn sending_time(&self, BitRate(rate): BitRate) -> Time {
        let nanos = match u64::try_from(self.scaled_bits) {
            Ok(bits) => bits.div_ceil(rate),
            Err(_) => self.scaled_bits.div_ceil(rate.into()).try_into().unwrap_or(u64::MAX),
        };
        Time::from_nanos(nanos.min(LONGEST_SENDING_NS))
    }
}
