//! Time and RAM, the two budgets that masters and standbys compete for.

use crate::vehicle::{Amounts, ClusterIx, NodeIx, NodeSet, Resource, Vehicle};

/// Time and RAM.
pub(crate) type Load = [i64; 2];

#[inline]
pub(crate) fn fits(load: Load, room: Load) -> bool {
    load[0] <= room[0] && load[1] <= room[1]
}

#[inline]
pub(crate) fn plus(a: Load, b: Load) -> Load {
    [a[0] + b[0], a[1] + b[1]]
}

#[inline]
pub(crate) fn minus(a: Load, b: Load) -> Load {
    [a[0] - b[0], a[1] - b[1]]
}

pub(crate) fn load_of(amounts: Amounts) -> Load {
    Resource::ACTIVE.map(|resource| amounts[resource] as i64)
}

/// The room of several nodes together. It saturates, at twice what all demands can come to.
pub(crate) fn pooled(rooms: impl Iterator<Item = Load>) -> Load {
    rooms.fold([0; 2], |sum, room| [0, 1].map(|k| sum[k].saturating_add(room[k])))
}

/// What one instance of a cluster takes, node by node.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Loads {
    /// No node is charged less, so a bound that does not know the node may use this.
    pub(crate) least: Load,
    /// Empty if every node is charged the least.
    by_node: Box<[Load]>,
}

impl Loads {
    pub(crate) fn of(vehicle: &Vehicle, cluster: ClusterIx) -> Self {
        match vehicle.demands[cluster.get()][..] {
            [everywhere] => Self { least: load_of(everywhere), by_node: [].into() },
            _ => Self::new(&Vec::from_iter(vehicle.all_nodes().iter().map(|n| load_of(vehicle.demand_on(cluster, n))))),
        }
    }

    /// From a load for each node, or from one for all.
    pub(crate) fn new(by_node: &[Load]) -> Self {
        let least = [0, 1].map(|k| by_node.iter().map(|load| load[k]).min().unwrap_or(0));
        Self { least, by_node: if by_node.iter().all(|&load| load == least) { [].into() } else { by_node.into() } }
    }

    #[inline]
    pub(crate) fn on(&self, node: NodeIx) -> Load {
        *self.by_node.get(node.get()).unwrap_or(&self.least)
    }

    /// Of each resource, the most that it takes of any node, or a `floor` if that is more.
    pub(crate) fn most_or(&self, floor: Load) -> Load {
        self.by_node.iter().chain([&self.least]).fold(floor, |most, load| [0, 1].map(|k| most[k].max(load[k])))
    }

    /// Takes its load from what some nodes have `left`.
    pub(crate) fn take(&self, nodes: NodeSet, left: &mut [Load]) {
        nodes.iter().for_each(|node| left[node.get()] = minus(left[node.get()], self.on(node)));
    }

    pub(crate) fn release(&self, nodes: NodeSet, left: &mut [Load]) {
        nodes.iter().for_each(|node| left[node.get()] = plus(left[node.get()], self.on(node)));
    }

    /// Those of some nodes on which it does not fit.
    pub(crate) fn too_large_for(&self, nodes: NodeSet, room: &[Load]) -> NodeSet {
        nodes.iter().filter(|&node| !fits(self.on(node), room[node.get()])).collect()
    }

    pub(crate) fn is_uniform(&self) -> bool {
        self.by_node.is_empty()
    }

    /// The loads on some nodes, which are numbered afresh, each after a `change`.
    pub(crate) fn among(&self, nodes: NodeSet, change: impl Fn(Load) -> Load) -> Self {
        match self.is_uniform() {
            true => Self { least: change(self.least), by_node: [].into() },
            false => Self::new(&Vec::from_iter(nodes.iter().map(|node| change(self.on(node))))),
        }
    }
}
