//! The spots that rules I1 to I3, I7 and the pins leave to one cluster, whatever the others do.

use std::cmp::Reverse;

use super::problem::{Initial, Spot, Task};
use crate::project::{Format, PinRole, Role};
use crate::sorting::SharedSort;
use crate::vehicle::{Active, NodeIx, NodeSet};

impl Task<'_> {
    /// The nodes on which the pins and its types let it have `role`.
    pub(super) fn open_to(&self, role: Role) -> NodeSet {
        let (own, count) = (self.pinned(role.into()), self.count_of(role));
        let others = PinRole::ALL.iter().filter(|&&other| other != role.into());
        let barred =
            others.fold(self.vehicle.all_nodes() - self.allowed(), |barred, &other| barred | self.pinned(other));
        match own.len() {
            pinned if pinned > count || !(own & barred).is_empty() => NodeSet::EMPTY,
            pinned if pinned == count => own,
            _ => self.vehicle.all_nodes() - barred,
        }
    }

    pub(super) fn count_of(&self, role: Role) -> usize {
        [1, usize::from(self.hot), self.copies - 1 - usize::from(self.hot)][role as usize]
    }

    /// Whether a spot with the right number of each role keeps the pins and types, and is independent.
    pub(crate) fn allows(&self, spot: Spot) -> bool {
        let Some(master) = spot.active.master else { return false };
        (self.copies == 1 || self.vehicle.are_independent(spot.homes))
            && (spot.active.standby.is_none() || self.vehicle.are_independent(spot.active.nodes()))
            && self.pinned(PinRole::Master).is_subset(NodeSet::EMPTY.with(master))
            && self.pinned(PinRole::Standby).is_subset(spot.active.standby.into_iter().collect())
            && self.pinned(PinRole::Passive).is_subset(spot.passive())
            && spot.homes.is_subset(self.allowed())
    }

    /// A spot for each way to place master and standby. `order` ranks the nodes for each role, and
    /// the passive copies go to the first nodes that keep the rules.
    pub(super) fn spots<'s>(&'s self, order: [&'s [NodeIx]; 3]) -> impl Iterator<Item = Spot> + 's {
        let [masters, standbys, passives] = [0, 1, 2].map(|k| self.open_to(Role::ALL[k]));
        let actives = order[0].iter().filter(move |&&node| masters.contains(node)).flat_map(move |&master| {
            let partners = order[1].iter().filter(move |&&node| self.hot && node != master && standbys.contains(node));
            let partners = partners.map(|&node| Some(node)).chain((!self.hot).then_some(None));
            partners.map(move |standby| Active { master: Some(master), standby })
        });
        actives.filter_map(move |active| {
            self.complete(active, order[2].iter().copied().filter(|&node| passives.contains(node)))
        })
    }

    /// Adds the passive copies to `active`, on the first `candidates` that keep the rules. If those come in the order
    /// of what they keep of the remembered placement, no other choice keeps more.
    pub(super) fn complete(&self, active: Active, candidates: impl Iterator<Item = NodeIx> + Clone) -> Option<Spot> {
        if active.standby.is_some() && !self.vehicle.are_independent(active.nodes()) {
            return None;
        }
        let mut best = None;
        let fixed = Spot { active, homes: active.nodes() | self.pinned(PinRole::Passive) };
        self.escape_causes(fixed, &candidates, NodeSet::EMPTY, &mut best);
        best.filter(|&spot| self.allows(spot))
    }

    /// Fills `fixed` up with the first candidates. If one cause then takes all, some candidate outside it must be
    /// among them, and each that is not `tried` yet is fixed in turn: a search for a hitting set, as causes overlap.
    fn escape_causes(
        &self,
        fixed: Spot,
        candidates: &(impl Iterator<Item = NodeIx> + Clone),
        mut tried: NodeSet,
        best: &mut Option<Spot>,
    ) {
        let open = candidates.clone().filter(move |&node| !(fixed.homes | tried).contains(node));
        let missing = self.copies.saturating_sub(fixed.homes.len());
        let filled = Spot { homes: open.clone().take(missing).fold(fixed.homes, NodeSet::with), ..fixed };
        if filled.homes.len() != self.copies || best.is_some_and(|best| self.kept(best) >= self.kept(filled)) {
            return;
        }
        match self.vehicle.common_causes().find(|&taken| self.copies > 1 && filled.homes.is_subset(taken)) {
            None => *best = Some(filled),
            Some(_) if missing == 0 => {}
            Some(taken) => {
                // Supplies alone do not overlap, so the first way out is the best.
                let ways = if self.vehicle.format() == Format::One { 1 } else { usize::MAX };
                for node in open.filter(|&node| !taken.contains(node)).take(ways) {
                    self.escape_causes(Spot { homes: fixed.homes.with(node), ..fixed }, candidates, tried, best);
                    tried = tried.with(node);
                }
            }
        }
    }

    /// `nodes` with those first on which `role` keeps the most, and otherwise as they were.
    pub(super) fn remembered_first(&self, nodes: &[NodeIx], role: Role) -> Vec<NodeIx> {
        let mut order = nodes.to_vec();
        if !self.remembered.is_empty() {
            order.shared_sort_by_key(|&node| Reverse(self.kept_as(node, role)));
        }
        order
    }

    /// The first spot, in these orders for active and passive roles, that keeps as much as any.
    pub(super) fn best_spot(&self, active_order: &[NodeIx], passive_order: &[NodeIx]) -> Option<Spot> {
        let [masters, standbys] = [Role::Master, Role::Standby].map(|role| self.remembered_first(active_order, role));
        let order = [&masters[..], &standbys, &self.remembered_first(passive_order, Role::Passive)];
        let most_of = |&role: &Role| -> usize {
            order[role as usize].iter().take(self.count_of(role)).map(|&node| self.kept_as(node, role)).sum()
        };
        let most: usize = Role::ALL.iter().map(most_of).sum();
        let mut best: Option<(usize, Spot)> = None;
        for spot in self.spots(order) {
            let kept = self.kept(spot);
            if kept == most {
                return Some(spot);
            }
            if best.is_none_or(|(known, _)| kept > known) {
                best = Some((kept, spot));
            }
        }
        best.map(|(_, spot)| spot)
    }

    /// Every spot that it may take, or `None` if there are more than `most`.
    pub(crate) fn all_spots(&self, most: usize) -> Option<Vec<Spot>> {
        let nodes: Vec<NodeIx> = self.vehicle.all_nodes().iter().collect();
        let mut found = Vec::new();
        for Spot { active, .. } in self.spots([&nodes; 3]) {
            let homes = active.nodes() | self.pinned(PinRole::Passive);
            let mut open = vec![(homes, self.open_to(Role::Passive) - homes)];
            while let Some((homes, rest)) = open.pop() {
                if homes.len() == self.copies {
                    found.extend(Some(Spot { active, homes }).filter(|&spot| self.allows(spot)));
                } else if let Some(node) = rest.iter().next().filter(|_| homes.len() + rest.len() >= self.copies) {
                    open.extend([(homes, rest.without(node)), (homes.with(node), rest.without(node))]);
                }
                if found.len() > most {
                    return None;
                }
            }
        }
        Some(found)
    }
}

impl Initial<'_> {
    /// Whether some layout could run out of flash or break an `apart` rule. If none can, passive copies are no concern.
    pub(super) fn copies_can_collide(&self) -> bool {
        let all = |node| self.tasks.iter().map(|task| task.takes(node, Some(Role::Passive))[2]).sum::<i64>();
        self.vehicle.all_nodes().iter().zip(self.budgets()).any(|(node, budget)| budget[2] < all(node))
            || (0..self.tasks.len()).any(|position| self.kept_apart_from(position).next().is_some())
    }
}
