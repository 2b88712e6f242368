//! Fastest paths, by Dijkstra's algorithm.
//!
//! Ties fall by the number of links, and then by a fixed weight for each link. So a fastest path is unique, and stays
//! the fastest for as long as it works: two orders of the same faults lead to the same routes, and most of a state's
//! paths are those of the intact car, or of the car without one part.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use smallvec::SmallVec;

use super::{Hop, Medium, Participant, Stream, Topology};
use crate::project::Time;
use crate::vehicle::{Element, Endpoint, Network, Vehicle};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Path {
    pub(crate) transit: Time,
    pub(crate) hops: SmallVec<[Hop; 8]>,
}

/// For each end that the root reaches: the transit, and the last hop.
#[derive(Clone, Debug)]
pub(crate) struct PathTree {
    root: usize,
    reached: Box<[(Time, Hop)]>,
}

const NEVER: Time = Time::from_nanos(u64::MAX);

/// One for the link, and a scrambled fraction (Fibonacci hashing, squared so that sums of positions differ).
fn tie_weight(hop: Hop) -> u64 {
    let scrambled = (hop.link().get() as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    (1 << 44) + (scrambled.wrapping_mul(scrambled) >> 16 & 0xFFFF_FFFF)
}

impl PathTree {
    /// Along working links, through ends that forward, on media that have room.
    pub(crate) fn grow(
        vehicle: &Vehicle,
        network: &Network,
        root: Endpoint,
        stream: &Stream,
        has_room: impl Fn(Medium) -> bool,
    ) -> Self {
        let (topology, root) = (vehicle.topology(), vehicle.position_of(root));
        let mut best = vec![((NEVER, 0), Hop::default()); topology.exits.len()];
        best[root].0 = (Time::default(), 0);
        let mut open = BinaryHeap::from([Reverse((best[root].0, root))]);
        while let Some(Reverse((cost @ (transit, ties), here))) = open.pop() {
            if cost > best[here].0 || here != root && !has_room(topology.through(here)) {
                continue;
            }
            let leaving = if here == root { transit } else { transit + topology.delay(topology.through(here), stream) };
            for &hop in topology.exits[here].iter().filter(|hop| network.carries(hop.link()) && has_room(hop.medium()))
            {
                let (next, cost) =
                    (topology.head(hop), (leaving + topology.delay(hop.medium(), stream), ties + tie_weight(hop)));
                if cost < best[next].0 {
                    best[next] = (cost, hop);
                    open.extend(topology.forwards[next].then_some(Reverse((cost, next))));
                }
            }
        }
        Self { root, reached: best.into_iter().map(|((transit, _), hop)| (transit, hop)).collect() }
    }

    fn transit(&self, end: usize) -> Option<Time> {
        Some(self.reached[end].0).filter(|&transit| transit < NEVER)
    }

    /// From an end that it reaches to the root.
    fn hops_from<'a>(&'a self, topology: &'a Topology, mut here: usize) -> impl Iterator<Item = Hop> + 'a {
        std::iter::from_fn(move || {
            let back = (here != self.root).then(|| self.reached[here].1.reversed())?;
            here = topology.head(back);
            Some(back)
        })
    }

    fn path_from(&self, vehicle: &Vehicle, end: Endpoint) -> Option<Path> {
        let end = vehicle.position_of(end);
        Some(Path { transit: self.transit(end)?, hops: self.hops_from(vehicle.topology(), end).collect() })
    }

    pub(crate) fn path_to(&self, vehicle: &Vehicle, end: Endpoint) -> Option<Path> {
        let mut path = self.path_from(vehicle, end)?;
        path.hops.reverse();
        path.hops.iter_mut().for_each(|hop| *hop = hop.reversed());
        Some(path)
    }
}

type Lazy<T> = OnceLock<Box<[T]>>;

/// What is known of one network's paths. Each entry is made when it is first asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct PathCache {
    /// By root and size class.
    trees: Lazy<Lazy<OnceLock<PathTree>>>,
    /// For each of the vehicle's thin capacities, the network without what has so little. Empty if they are ignored.
    pub(super) wide: Lazy<OnceLock<Network>>,
}

/// It follows from the rest of its network.
impl PartialEq for PathCache {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for PathCache {}

/// Bounds the entries of the trees that a vehicle keeps, and so their memory to about 64 MiB.
const MOST_SHARED_ENTRIES: usize = 1 << 22;

/// The networks whose trees serve every state of a vehicle.
#[derive(Clone, Debug, Default)]
pub(crate) struct SharedNetworks {
    /// `None` if even its trees could be too many.
    intact: Option<OnceLock<Network>>,
    /// By the first medium of a link or an end, the network without it. `None` where no path could go round it.
    without: Vec<Option<OnceLock<Box<Network>>>>,
}

impl SharedNetworks {
    pub(crate) fn of(vehicle: &Vehicle) -> Self {
        if !vehicle.has_channels() {
            return Self::default();
        }
        let topology = vehicle.topology();
        let has_choice = |end: usize| topology.exits[end].len() > 1;
        let can_be_avoided = |medium| match topology.part(medium).0 {
            Element::Link(link) => medium.0 % 2 == 0 && topology.ends_of(link.get()).into_iter().all(has_choice),
            end => end.endpoint().is_some_and(|end| vehicle.forwards(end) && has_choice(vehicle.position_of(end))),
        };
        let mut without = Vec::from_iter(topology.media().map(|medium| can_be_avoided(medium).then(OnceLock::new)));
        let is_aggregate = |it: &Participant| matches!(it, Participant::Aggregate(_));
        let streams = vehicle.channel_indices().map(|channel| vehicle.stream(channel));
        let between_aggregates = streams.filter(|it| is_aggregate(&it.receiver)).flat_map(|it| &it.senders);
        let ends = topology.exits.len();
        let roots = ends.min(vehicle.all_nodes().len() + between_aggregates.filter(|it| is_aggregate(it)).count());
        // A network itself is as large as three trees.
        let entries_each = (roots * vehicle.streams.size_classes + 3) * ends;
        if (1 + without.iter().flatten().count()) * entries_each > MOST_SHARED_ENTRIES {
            without.clear();
        }
        Self { intact: (entries_each <= MOST_SHARED_ENTRIES).then(OnceLock::new), without }
    }

    fn intact(&self, vehicle: &Vehicle) -> Option<&Network> {
        Some(self.intact.as_ref()?.get_or_init(|| Network::new(vehicle, vehicle.intact())))
    }

    fn without(&self, vehicle: &Vehicle, medium: Medium) -> Option<&Network> {
        let fault = || vehicle.topology().part(medium).0;
        let network = || Network::new(vehicle, vehicle.without(vehicle.intact(), fault())).into();
        Some(self.without.get(medium.0)?.as_ref()?.get_or_init(network))
    }
}

impl Network {
    /// A tree that has the fastest path between two ends; `None` if it is plain that there is none. Both directions
    /// take equally long, so the few nodes are the roots wherever they can be.
    fn tree_between<'a>(&'a self, vehicle: &'a Vehicle, stream: &Stream, ends: [Endpoint; 2]) -> Option<&'a PathTree> {
        let (root, end, topology) = (ends[0].min(ends[1]), ends[0].max(ends[1]), vehicle.topology());
        if matches!(root, Endpoint::Node(node) if root != end && !self.reached_from(end).contains(node)) {
            return None;
        }
        let first_broken = |tree: &PathTree| {
            let end = Some(vehicle.position_of(end)).filter(|&end| tree.transit(end).is_some())?;
            tree.hops_from(topology, end).find(|hop| !self.carries(hop.link()))
        };
        let intact = vehicle.shared_networks.intact(vehicle).unwrap_or(self).tree(vehicle, root, stream);
        let Some(hop) = first_broken(intact) else { return Some(intact) };
        let head = topology.head(hop);
        let culprit =
            if self.works(topology.end(head)) { hop.min(hop.reversed()).medium() } else { topology.through(head) };
        let detour = vehicle.shared_networks.without(vehicle, culprit).map(|it| it.tree(vehicle, root, stream));
        Some(detour.filter(|tree| first_broken(tree).is_none()).unwrap_or_else(|| self.tree(vehicle, root, stream)))
    }

    fn tree(&self, vehicle: &Vehicle, root: Endpoint, stream: &Stream) -> &PathTree {
        let by_root = self.paths.trees.get_or_init(|| vehicle.endpoints().map(|_| OnceLock::new()).collect());
        let by_class = by_root[vehicle.position_of(root)]
            .get_or_init(|| vec![OnceLock::new(); vehicle.streams.size_classes].into());
        by_class[stream.size_class].get_or_init(|| PathTree::grow(vehicle, self, root, stream, |_| true))
    }

    pub(crate) fn fastest_transit(
        &self,
        vehicle: &Vehicle,
        stream: &Stream,
        from: Endpoint,
        to: Endpoint,
    ) -> Option<Time> {
        self.tree_between(vehicle, stream, [from, to])?.transit(vehicle.position_of(from.max(to)))
    }

    pub(crate) fn fastest_path(
        &self,
        vehicle: &Vehicle,
        stream: &Stream,
        from: Endpoint,
        to: Endpoint,
    ) -> Option<Path> {
        let tree = self.tree_between(vehicle, stream, [from, to])?;
        if from < to { tree.path_to(vehicle, to) } else { tree.path_from(vehicle, from) }
    }

    /// Whether a path between two working ends keeps the stream's deadline, room aside.
    pub(crate) fn passes(&self, vehicle: &Vehicle, stream: &Stream, from: Endpoint, to: Endpoint) -> bool {
        match from.min(to) {
            Endpoint::Node(node) if stream.deadline.is_none() => self.reached_from(from.max(to)).contains(node),
            _ => self.fastest_transit(vehicle, stream, from, to).is_some_and(|transit| stream.is_in_time(transit)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Project;

    #[test]
    fn a_shared_tree_gives_the_path_that_a_search_of_the_state_itself_finds() {
        let project = Project::from_bytes(include_bytes!("../../../../assets/examples/zonal-car.json")).unwrap();
        let (car, mut random) = (&Vehicle::new(project).unwrap(), fastrand::Rng::with_seed(1));
        let (parts, ends) = (Vec::from_iter(car.fallible(car.intact())), Vec::from_iter(car.endpoints()));
        for round in 0..300 {
            let faults = random.choose_multiple(&parts, round % 4);
            let network =
                Network::new(car, faults.into_iter().fold(car.intact(), |left, &fault| car.without(left, fault)));
            let (stream, root) =
                (car.stream(random.choice(car.channel_indices()).unwrap()), random.usize(..ends.len()));
            let own = PathTree::grow(car, &network, ends[root], stream, |_| true);
            for &end in &ends[root + 1..] {
                assert_eq!(network.fastest_path(car, stream, ends[root], end), own.path_to(car, end));
            }
        }
        assert!(car.shared_networks.without.iter().flatten().any(|network| network.get().is_some()));
    }
}
