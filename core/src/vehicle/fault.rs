//! Faults, and what they leave of the hardware.

use fixedbitset::FixedBitSet;

use super::failed::FailedParts;
use super::index::{AggregateIx, LinkIx, NodeIx, NodeSet, SupplySet, ZoneIx};
use super::{Element, Endpoint, Vehicle};
use crate::project::{Coverage, Fit, Format};

/// How grave a situation is. A cluster is owed while its `fail_op` is at least the level.
pub type Level = u32;

/// What is left of the hardware after some faults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Situation {
    /// The nodes that still work.
    pub alive: NodeSet,
    /// The failed ones among the supplies that feed an aggregate.
    pub failed_supplies: SupplySet,
    /// 1 after one fault; then the larger of one more and the number of dead nodes. Faults of
    /// aggregates and links leave it as it is.
    pub level: Level,
    /// The faults that struck. Empty in format 1, where faults that leave the same are one situation.
    pub failed: FailedParts,
}

/// What works in a situation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Working {
    /// By [`Vehicle::position_of`].
    pub(super) ends: FixedBitSet,
    pub(super) links: FixedBitSet,
}

impl Working {
    /// Of a zone's member.
    fn has(&self, vehicle: &Vehicle, member: Element) -> bool {
        match member {
            Element::Link(link) => self.links[link.get()],
            end => end.endpoint().is_some_and(|end| self.ends[vehicle.position_of(end)]),
        }
    }
}

impl Vehicle {
    /// The situation before any fault.
    pub fn intact(&self) -> Situation {
        Situation {
            alive: self.all_nodes(),
            failed_supplies: SupplySet::EMPTY,
            level: 0,
            failed: FailedParts::default(),
        }
    }

    /// Every element whose fault can strike next in a situation: nodes, supplies and, from format 2 on, zones,
    /// aggregates and links.
    pub fn fallible(&self, situation: Situation) -> impl Iterator<Item = Element> + '_ {
        let mut ruled_out = self.ruled_out(situation).into_iter().peekable();
        let central = self.all_nodes().len() + self.supply_indices().len();
        let parts = self.parts().take(if self.format() == Format::One { central } else { usize::MAX });
        parts.filter(move |&part| ruled_out.next_if_eq(&part).is_none() && !self.is_ideal(part))
    }

    /// The parts that no fault can strike in a situation, even if they are not ideal; in order. There are mostly few.
    pub(crate) fn ruled_out(&self, situation: Situation) -> Vec<Element> {
        let mut found = Vec::with_capacity(8);
        found.extend((self.all_nodes() - situation.alive).iter().map(Element::Node));
        if self.format() == Format::One {
            let feeding = self.supplies_of(situation.alive) | (self.aggregate_supplies - situation.failed_supplies);
            found.extend(self.supply_indices().filter(|&it| !feeding.contains(it)).map(Element::Supply));
            return found;
        }
        if situation.failed.is_full() {
            return self.parts().collect();
        }
        let (working, failed) = (self.working(situation), situation.failed.supplies());
        let feeds_any =
            |&supply: &_| !failed.contains(supply) && working.ends.ones().any(|end| self.feeds[end].contains(supply));
        found.extend(self.supply_indices().filter(|it| !feeds_any(it)).map(Element::Supply));
        let has_work = |zone: &ZoneIx| self.members_of(*zone).iter().any(|&member| working.has(self, member));
        found.extend(self.zone_indices().filter(|it| !has_work(it)).map(Element::Zone));
        let aggregates = working.ends.zeroes().filter_map(|end| end.checked_sub(self.budgets.len()));
        found.extend(aggregates.map(|it| Element::Aggregate(AggregateIx::new(it))));
        found.extend(working.links.zeroes().map(|link| Element::Link(LinkIx::new(link))));
        found
    }

    /// The situation that an element's fault leaves. A component's changes nothing, nor in format 1 does that of
    /// an aggregate or a link.
    pub fn without(&self, before: Situation, fault: Element) -> Situation {
        let failed = if self.format() == Format::One { before.failed } else { before.failed.with(fault) };
        let (alive, failed_supplies) = match fault {
            Element::Node(node) => (before.alive.without(node), before.failed_supplies),
            Element::Supply(supply) => {
                let dead = failed.supplies().with(supply);
                let fed = before.alive.iter().filter(|node| !self.feeds[node.get()].is_subset(dead));
                (fed.collect(), before.failed_supplies.with(supply) & self.aggregate_supplies)
            }
            Element::Zone(zone) => (before.alive - self.nodes_in(zone), before.failed_supplies),
            Element::Aggregate(_) | Element::Link(_) | Element::Component(_) => return Situation { failed, ..before },
        };
        let dead = (self.all_nodes() - alive).len() as Level;
        let level = if before.level == 0 { 1 } else { dead.max(before.level + 1) };
        Situation { alive, failed_supplies, level, failed }
    }

    /// Whether any aggregate or link can fail by itself.
    pub(crate) fn has_peripheral_faults(&self) -> bool {
        self.fallible(self.intact()).any(Element::is_peripheral)
    }

    /// The most faults of nodes, supplies and zones that can strike in a row: the depth that covers them all.
    /// From format 2 on, it is also enough for every requirement.
    pub fn full_depth(&self) -> u32 {
        match self.format() {
            Format::One => (self.all_nodes().len() + self.aggregate_supplies.len()) as u32,
            _ => {
                let central = self.fallible(self.intact()).filter(|part| !part.is_peripheral()).count();
                self.depth_for_requirements().max(central as u32)
            }
        }
    }

    pub(super) fn working(&self, situation: Situation) -> Working {
        let dead = situation.failed_supplies | situation.failed.supplies();
        let [mut ends, mut links] = [self.feeds.len(), self.links.len()].map(FixedBitSet::with_capacity);
        ends.insert_range(self.budgets.len()..);
        ends.extend(situation.alive.iter().map(NodeIx::get));
        links.insert_range(..);
        if !dead.is_empty() {
            (self.budgets.len()..self.feeds.len())
                .filter(|&it| self.feeds[it].is_subset(dead))
                .for_each(|it| ends.remove(it));
        }
        for failed in situation.failed.iter() {
            let taken = if let Element::Zone(zone) = failed { self.members_of(zone) } else { &[failed] };
            for &part in taken {
                match part {
                    Element::Link(link) => links.remove(link.get()),
                    end => end.endpoint().into_iter().for_each(|end| ends.remove(self.position_of(end))),
                }
            }
        }
        for end in ends.zeroes() {
            self.topology.exits[end].iter().for_each(|hop| links.remove(hop.link().get()));
        }
        Working { ends, links }
    }

    /// The sets of alive nodes that one further fault of a supply or a zone takes together.
    pub(crate) fn common_causes_in(&self, situation: Situation) -> Vec<NodeSet> {
        let supplies = self.supply_indices().map(Element::Supply);
        let causes = supplies.chain(self.zone_indices().map(Element::Zone)).filter(|&cause| !self.is_ideal(cause));
        causes.map(|cause| situation.alive - self.without(situation, cause).alive).filter(|it| !it.is_empty()).collect()
    }

    /// The same before any fault. In format 2 they may overlap, and a node may be in none.
    pub(crate) fn common_causes(&self) -> impl Iterator<Item = NodeSet> + '_ {
        self.intact_causes.iter().copied()
    }

    /// Whether none of the [`Self::common_causes`] takes all of these nodes. Never so of one node alone.
    pub(crate) fn are_independent(&self, nodes: NodeSet) -> bool {
        nodes.len() > 1 && !self.common_causes().any(|taken| nodes.is_subset(taken))
    }

    fn nodes_in(&self, zone: ZoneIx) -> NodeSet {
        let node = |member: &Element| if let Element::Node(node) = *member { Some(node) } else { None };
        self.members_of(zone).iter().filter_map(node).collect()
    }

    /// Whether a part never fails by itself.
    pub fn is_ideal(&self, part: Element) -> bool {
        self.reliability(part).0
    }

    /// A part's failure rate, and the share of its faults that is detected.
    pub fn rate(&self, part: Element) -> (Fit, Coverage) {
        let (_, fit, coverage) = self.reliability(part);
        (fit, coverage)
    }

    fn reliability(&self, part: Element) -> (bool, Fit, Coverage) {
        let all = Coverage::default();
        match part {
            Element::Node(node) => (self[node].ideal, self[node].fit, self[node].coverage),
            Element::Supply(supply) => (self[supply].ideal, self[supply].fit, self[supply].coverage),
            Element::Zone(zone) => (self[zone].ideal, self[zone].fit, all),
            Element::Aggregate(aggregate) => (self[aggregate].ideal, self[aggregate].fit, all),
            Element::Link(link) => (self[link].ideal, self[link].fit, all),
            Element::Component(_) => (false, Fit(0.0), all),
        }
    }

    /// Every node, supply, zone, aggregate and link.
    pub fn parts(&self) -> impl Iterator<Item = Element> + use<> {
        let central = self.all_nodes().iter().map(Element::Node).chain(self.supply_indices().map(Element::Supply));
        let links = (0..self.links.len()).map(|link| Element::Link(LinkIx::new(link)));
        central
            .chain(self.zone_indices().map(Element::Zone))
            .chain(self.aggregate_indices().map(Element::Aggregate))
            .chain(links)
    }

    /// The supplies that feed a node or an aggregate; any of them is enough.
    pub fn feeds_of(&self, end: Endpoint) -> SupplySet {
        self.feeds[self.position_of(end)]
    }

    /// Whether a node or an aggregate passes the traffic of others on.
    pub fn forwards(&self, end: Endpoint) -> bool {
        match end {
            Endpoint::Node(node) => self[node].is_forwarding(),
            Endpoint::Aggregate(aggregate) => self[aggregate].is_forwarding(),
        }
    }

    /// Counts the nodes, and then the aggregates.
    pub(crate) fn position_of(&self, end: Endpoint) -> usize {
        match end {
            Endpoint::Node(node) => node.get(),
            Endpoint::Aggregate(aggregate) => self.budgets.len() + aggregate.get(),
        }
    }

    /// In the order of [`Self::position_of`].
    pub(crate) fn endpoints(&self) -> impl Iterator<Item = Endpoint> + use<> {
        self.all_nodes().iter().map(Endpoint::Node).chain(self.aggregate_indices().map(Endpoint::Aggregate))
    }
}
