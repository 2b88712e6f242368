//! What can still talk to what.

use fixedbitset::{Block, FixedBitSet};
use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::fault::Working;
use super::flow::{BitRate, Medium, PathCache};
use super::{AggregateIx, Endpoint, LinkIx, NodeIx, NodeSet, Situation, Vehicle};

/// One connected part of the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Segment(u32);

/// What works in a situation, and which nodes reach it: along working links, through ends that forward.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    node_count: usize,
    working: Working,
    /// For the nodes and then the aggregates; `None` if it does not work.
    segments: Vec<Option<Segment>>,
    /// Likewise; empty if it does not work.
    reached_from: Vec<NodeSet>,
    pub(super) paths: PathCache,
}

impl Network {
    /// The network that a situation leaves.
    pub fn new(vehicle: &Vehicle, situation: Situation) -> Self {
        Self::of(vehicle, vehicle.working(situation), situation.alive)
    }

    /// The same for a situation with more faults than its own. Most only take an aggregate that forwards nothing, or
    /// its last link, and so leave the rest as it is.
    pub(crate) fn after_more(&self, vehicle: &Vehicle, situation: Situation) -> Self {
        let (working, topology) = (vehicle.working(situation), vehicle.topology());
        let is_cut_off = |&end: &usize| {
            end >= self.node_count
                && !topology.forwards[end]
                && self.segments[end] != Some(Segment(end as u32))
                && topology.exits[end].iter().all(|hop| !working.links[hop.link().get()])
        };
        let of_links = ones_only_in(&self.working.links, &working.links)
            .map(|it| topology.ends_of(it).into_iter().find(is_cut_off));
        let dead = ones_only_in(&self.working.ends, &working.ends).map(|end| Some(end).filter(is_cut_off));
        let Some(cut_off) =
            of_links.chain(dead).collect::<Option<SmallVec<[usize; 4]>>>().filter(|_| !vehicle.links().is_empty())
        else {
            return Self::of(vehicle, working, situation.alive);
        };
        let (mut segments, mut reached_from) = (self.segments.clone(), self.reached_from.clone());
        for end in cut_off {
            (segments[end], reached_from[end]) = (working.ends[end].then_some(Segment(end as u32)), NodeSet::EMPTY);
        }
        Self { node_count: self.node_count, working, segments, reached_from, paths: PathCache::default() }
    }

    /// Without the links, and the aggregates that forward, whose capacity is at most this.
    pub(super) fn with_capacities_above(&self, vehicle: &Vehicle, thin: BitRate) -> Self {
        let (mut working, topology) = (self.working.clone(), vehicle.topology());
        let is_thin = |medium: Medium| topology.capacity(medium).is_some_and(|capacity| capacity <= thin);
        for (end, exits) in topology.exits.iter().enumerate() {
            let is_thin_end = is_thin(topology.through(end)) && topology.forwards[end];
            working.ends.set(end, self.working.ends[end] && !is_thin_end);
            exits
                .iter()
                .filter(|hop| is_thin_end || is_thin(hop.medium()))
                .for_each(|hop| working.links.remove(hop.link().get()));
        }
        Self::of(vehicle, working, self.around(vehicle.all_nodes()))
    }

    fn of(vehicle: &Vehicle, working: Working, alive: NodeSet) -> Self {
        let (node_count, count, topology) = (vehicle.all_nodes().len(), working.ends.len(), vehicle.topology());
        let (links, forwards) =
            (Vec::from_iter(working.links.ones().map(|it| topology.ends_of(it))), &topology.forwards);
        let as_node = |end: usize| NodeSet::from_iter((end < node_count).then(|| NodeIx::new(end)));

        // The ends that forward form backbones. Any end reaches what is on or next to a backbone that it is on or next to.
        let mut backbones = UnionFind::<usize>::new(count);
        for &[one, other] in links.iter().filter(|&&[one, other]| forwards[one] && forwards[other]) {
            backbones.union(one, other);
        }
        let mut backbone_of = backbones.into_labeling();
        let mut nodes_at = vec![NodeSet::EMPTY; count];
        for &[one, other] in links.iter().filter(|&&[one, other]| one.min(other) < node_count) {
            for end in [one, other].into_iter().filter(|&end| forwards[end]) {
                nodes_at[backbone_of[end]] = nodes_at[backbone_of[end]] | as_node(one) | as_node(other);
            }
        }
        let mut reached_from = vec![NodeSet::EMPTY; count];
        for end in working.ends.ones().take_while(|&end| end < node_count || vehicle.links().is_empty()) {
            reached_from[end] = if vehicle.links().is_empty() { alive } else { as_node(end) };
        }
        for &[one, other] in &links {
            let on_backbone = |end: usize| if forwards[end] { nodes_at[backbone_of[end]] } else { as_node(end) };
            let nodes = on_backbone(one) | on_backbone(other);
            (reached_from[one], reached_from[other]) = (reached_from[one] | nodes, reached_from[other] | nodes);
            match [forwards[one], forwards[other]] {
                [false, true] => backbone_of[one] = backbone_of[other],
                [true, false] => backbone_of[other] = backbone_of[one],
                _ => {}
            }
        }

        // Numbered by their first members, so that equal partitions compare equal.
        let mut first_member = vec![None; count];
        let segments = (0..count).map(|end| {
            let root = if vehicle.links().is_empty() { 0 } else { backbone_of[end] };
            working.ends[end].then(|| *first_member[root].get_or_insert(Segment(end as u32)))
        });
        Self { node_count, segments: segments.collect(), reached_from, working, paths: PathCache::default() }
    }

    fn position(&self, end: Endpoint) -> usize {
        match end {
            Endpoint::Node(node) => node.get(),
            Endpoint::Aggregate(aggregate) => self.node_count + aggregate.get(),
        }
    }

    /// The part in which an endpoint lies; `None` if it is dead. One that does not forward may border on several,
    /// and counts to one of them: [`Network::reached_from`] is exact.
    pub fn segment(&self, end: Endpoint) -> Option<Segment> {
        self.segments[self.position(end)]
    }

    /// Whether a node or an aggregate works.
    pub fn works(&self, end: Endpoint) -> bool {
        self.working.ends[self.position(end)]
    }

    /// Whether a link and both its ends work.
    pub fn carries(&self, link: LinkIx) -> bool {
        self.working.links[link.get()]
    }

    /// The alive nodes that reach an end; a node reaches itself.
    pub fn reached_from(&self, end: Endpoint) -> NodeSet {
        self.reached_from[self.position(end)]
    }

    /// Whether the same nodes are alive as in another, and reach the same nodes.
    pub(crate) fn joins_nodes_as(&self, other: &Self) -> bool {
        self.reached_from[..self.node_count] == other.reached_from[..self.node_count]
    }

    /// The links that carried in an earlier network, and do not now.
    pub(super) fn links_lost_since<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = LinkIx> + 'a {
        ones_only_in(&earlier.working.links, &self.working.links).map(LinkIx::new)
    }

    /// Likewise the aggregates that worked.
    pub(super) fn aggregates_lost_since<'a>(&'a self, earlier: &'a Self) -> impl Iterator<Item = AggregateIx> + 'a {
        let ends = ones_only_in(&earlier.working.ends, &self.working.ends);
        ends.filter_map(|end| end.checked_sub(self.node_count)).map(AggregateIx::new)
    }

    /// The aggregates that other nodes reach than in an earlier network.
    pub(super) fn aggregates_reached_otherwise<'a>(
        &'a self,
        earlier: &'a Self,
    ) -> impl Iterator<Item = AggregateIx> + 'a {
        let pairs = self.reached_from[self.node_count..].iter().zip(&earlier.reached_from[self.node_count..]);
        pairs.enumerate().filter(|(_, (now, then))| now != then).map(|(position, _)| AggregateIx::new(position))
    }

    /// The nodes that reach one of these.
    pub(crate) fn around(&self, nodes: NodeSet) -> NodeSet {
        nodes.iter().fold(NodeSet::EMPTY, |any, node| any | self.reached_from[node.get()])
    }

    /// Those of `among` that `start` reaches, directly or by way of each other.
    pub(crate) fn joined(&self, start: NodeSet, among: NodeSet) -> NodeSet {
        let mut joined = start;
        loop {
            match joined | (self.around(joined) & among) {
                same if same == joined => return joined,
                more => joined = more,
            }
        }
    }

    /// All the nodes of some places, if a node of each reaches one of the first, directly or by way of the others.
    pub(crate) fn joining(&self, mut places: impl Iterator<Item = NodeSet> + Clone) -> Option<NodeSet> {
        let all = places.clone().try_fold(NodeSet::EMPTY, |any, nodes| (!nodes.is_empty()).then_some(any | nodes))?;
        let joined = self.joined(places.clone().next().unwrap_or_default(), all);
        (joined == all || places.all(|nodes| !(nodes & joined).is_empty())).then_some(all)
    }

    /// The alive nodes, grouped by part. More than one group means that the nodes are split.
    pub fn node_groups(&self) -> Vec<NodeSet> {
        let mut left: NodeSet =
            self.working.ends.ones().take_while(|&end| end < self.node_count).map(NodeIx::new).collect();
        let mut groups = Vec::new();
        while let Some(first) = left.iter().next() {
            groups.push(self.joined(NodeSet::EMPTY.with(first), left));
            left = left - groups[groups.len() - 1];
        }
        groups
    }

    /// Whether an endpoint works but reaches no alive node other than itself, while there is one.
    pub fn is_cut_off(&self, end: Endpoint) -> bool {
        let own = self.position(end);
        let mut others = self.working.ends.ones().take_while(|&end| end < self.node_count).filter(|&node| node != own);
        self.works(end) && others.next().is_some() && self.reached_from[own].iter().all(|node| node.get() == own)
    }
}

/// A word at a time, where `FixedBitSet::difference` takes a bit at a time.
fn ones_only_in<'a>(set: &'a FixedBitSet, other: &'a FixedBitSet) -> impl Iterator<Item = usize> + 'a {
    set.as_slice().iter().zip(other.as_slice()).enumerate().flat_map(|(number, (&own, &other))| {
        let rests = std::iter::successors(Some(own & !other), |&rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| number * Block::BITS as usize + rest.trailing_zeros() as usize)
    })
}
