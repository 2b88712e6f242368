//! Finds the parts to blame where the network keeps a sender from getting through.

use std::cell::OnceCell;
use std::cmp::Reverse;

use crate::control::{Effort, Steps, Watch};
use crate::project::Time;
use crate::solve::routing::routes_without_limits;
use crate::vehicle::flow::{DataFlow, Medium, Operation, Path, PathTree, RouteTable, Routes};
use crate::vehicle::{BitRate, ChannelIx, Deployment, Element, Endpoint, Network, Participant};

/// What keeps one sender from getting through.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blockage {
    /// It has no master, or as an aggregate it does not work.
    Down,
    /// No path is left. These parts are down and cut every path, which fewer of them do not. Empty if there
    /// never was one.
    NoPath(Vec<Element>),
    /// The fastest path takes longer than the channel's deadline.
    #[non_exhaustive]
    TooSlow {
        /// The time that it takes.
        transit: Time,
        /// The link or aggregate that has the largest share of that.
        slowest: Element,
        /// That share.
        delay: Time,
    },
    /// No path has room, and the fastest lacks it here.
    #[non_exhaustive]
    Full {
        /// A link or an aggregate.
        part: Element,
        /// Its load with the channel; or, if that alone would fit, with all the data that would take it.
        would_carry: BitRate,
        /// Its capacity.
        capacity: BitRate,
    },
    /// There is room for it alone, but not together with the other data that its receiver needs.
    GivenUp,
}

/// Those of one state.
pub(super) struct Blockages<'a> {
    flow: &'a DataFlow<'a>,
    deployment: &'a Deployment,
    /// For each medium.
    loads: OnceCell<Vec<BitRate>>,
    /// If all data were sent, whatever the capacities.
    unlimited_routes: OnceCell<Routes>,
    /// Theirs, for each medium.
    unlimited_loads: OnceCell<Vec<BitRate>>,
}

impl<'a> Blockages<'a> {
    pub(super) fn new(flow: &'a DataFlow<'a>, deployment: &'a Deployment) -> Self {
        let (loads, unlimited_routes, unlimited_loads) = Default::default();
        Self { flow, deployment, loads, unlimited_routes, unlimited_loads }
    }

    /// Why a sender does not take its fastest `path`, and whether it alone would find room on that or on another. Of
    /// several full parts, one that is too thin for it alone is named first, and then one that has no way round it.
    pub(super) fn on_path(
        &self,
        channel: ChannelIx,
        sender: Participant,
        [from, to]: [Endpoint; 2],
        path: &Path,
    ) -> (Blockage, bool) {
        let vehicle = self.flow.vehicle();
        let (topology, stream) = (vehicle.topology(), vehicle.stream(channel));
        let delays = topology.media_of(&path.hops).map(|medium| (topology.delay(medium, stream), medium));
        if !stream.is_in_time(path.transit)
            && let Some((delay, slowest)) = delays.min_by_key(|&(delay, _)| Reverse(delay))
        {
            return (Blockage::TooSlow { transit: path.transit, slowest: topology.part(slowest).0, delay }, false);
        }
        let loads = self.loads.get_or_init(|| self.flow.routes.map(|routes| routes.loads(vehicle)).unwrap_or_default());
        let siblings = self.flow.routes.iter().flat_map(|routes| routes.of(channel)).filter(|it| it.sender == sender);
        let multicast = Vec::from_iter(siblings.flat_map(|route| topology.media_of(&route.path.hops)));
        let capacity_of = |medium| vehicle.binding_capacity(medium).filter(|_| !multicast.contains(&medium));
        let overload_with_this = |medium: Medium| {
            let capacity = capacity_of(medium)?;
            Some([*loads.get(medium.0)?, stream.rate].into_iter().sum()).filter(|&it: &BitRate| it > capacity)
        };
        let has_way = |is_open: &dyn Fn(Medium) -> bool| {
            let way = PathTree::grow(vehicle, self.flow.network, from, stream, is_open).path_to(vehicle, to);
            way.is_some_and(|way| stream.is_in_time(way.transit))
        };
        let has_room = |medium| overload_with_this(medium).is_none();
        let fits_alone = has_way(&has_room);
        let overload = |medium: Medium| {
            let capacity = capacity_of(medium)?;
            let of_all = || Some(self.unlimited_loads()[medium.0]).filter(|&it| it > capacity);
            let would_carry = overload_with_this(medium).or_else(of_all)?;
            (!fits_alone || !has_way(&|it| it != medium && has_room(it))).then_some((medium, capacity, would_carry))
        };
        let blame = |&(medium, capacity, _): &(Medium, BitRate, BitRate)| {
            (stream.rate > capacity, !has_way(&|it| it != medium), !has_room(medium))
        };
        let overloads = topology.media_of(&path.hops).filter_map(overload);
        let worst = overloads.reduce(|worst, other| if blame(&other) > blame(&worst) { other } else { worst });
        let full =
            |(medium, capacity, would_carry)| Blockage::Full { part: topology.part(medium).0, would_carry, capacity };
        (worst.map_or(Blockage::GivenUp, full), fits_alone)
    }

    /// A part's load in its fuller direction, if each channel that lacks a route took the fastest path too.
    pub(super) fn demand_on(&self, part: Element) -> BitRate {
        let (vehicle, unlimited, none) = (self.flow.vehicle(), self.unlimited_routes().table(), &RouteTable::default());
        let routes = self.flow.routes.unwrap_or(none);
        let of_channel = |channel, medium| {
            let refused = (routes[channel].len() < unlimited[channel].len()).then_some(&unlimited);
            routes.load_of(vehicle, channel, medium).max(refused.unwrap_or(none).load_of(vehicle, channel, medium))
        };
        let own = vehicle.topology().media().filter(|&medium| vehicle.topology().part(medium).0 == part);
        own.map(|medium| vehicle.channel_indices().map(|it| of_channel(it, medium)).sum()).max().unwrap_or_default()
    }

    fn unlimited_routes(&self) -> &Routes {
        self.unlimited_routes.get_or_init(|| {
            let (vehicle, watch) = (self.flow.vehicle(), &Watch::default());
            let effort = &mut Effort::new(watch, Steps::UNLIMITED);
            routes_without_limits(vehicle, self.flow.network, self.deployment, effort)
        })
    }

    fn unlimited_loads(&self) -> &[BitRate] {
        self.unlimited_loads.get_or_init(|| self.unlimited_routes().table().loads(self.flow.vehicle()))
    }

    /// A minimal cut between two ends, among the parts that are down.
    pub(super) fn cut(&self, channel: ChannelIx, [from, to]: [Endpoint; 2]) -> Vec<Element> {
        let (vehicle, network) = (self.flow.vehicle(), self.flow.network);
        let intact = &Network::new(vehicle, vehicle.intact());
        let first_down_without = |parts: &[Element]| {
            let is_left = |medium| !parts.contains(&vehicle.topology().part(medium).0);
            let path = PathTree::grow(vehicle, intact, from, vehicle.stream(channel), is_left).path_to(vehicle, to)?;
            let link = path.hops.iter().map(|hop| hop.link()).find(|&link| !network.carries(link))?;
            let dead_end = vehicle.links()[link.get()].into_iter().find(|&end| !network.works(end));
            Some(dead_end.map_or(Element::Link(link), Element::from))
        };
        let mut cut = Vec::new();
        while let Some(part) = first_down_without(&cut) {
            cut.push(part);
        }
        for position in (0..cut.len()).rev() {
            let part = cut.remove(position);
            if first_down_without(&cut).is_some() {
                cut.insert(position, part);
            }
        }
        cut
    }
}
