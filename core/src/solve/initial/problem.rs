//! The question of the initial deployment, for a whole vehicle or for some of its clusters and pins.

use crate::project::{PinRole, Role};
use crate::vehicle::{Active, Amounts, ClusterIx, Layout, NodeIx, NodeSet, PinIx, Vehicle};

/// Where one cluster is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Spot {
    pub(crate) active: Active,
    pub(crate) homes: NodeSet,
}

impl Spot {
    pub(crate) fn role(self, node: NodeIx) -> Option<Role> {
        self.homes.contains(node).then(|| self.active.role_on(node))
    }
}

/// One cluster to place, with the pins that bind it.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(crate) cluster: ClusterIx,
    pub(crate) demand: Amounts,
    /// How many allocations it needs.
    pub(crate) copies: usize,
    pub(crate) hot: bool,
    /// The nodes to which it is pinned, for each of [`PinRole::ALL`].
    pinned: [NodeSet; 4],
    /// The entries of the remembered placement, and how often each is given.
    pub(crate) remembered: Vec<(NodeIx, Role, usize)>,
}

impl Task {
    pub(crate) fn pinned(&self, role: PinRole) -> NodeSet {
        self.pinned[role as usize]
    }

    /// The remembered entries that hold if it has `role` on `node`.
    pub(crate) fn kept_as(&self, node: NodeIx, role: Role) -> usize {
        self.remembered.iter().find(|entry| (entry.0, entry.1) == (node, role)).map_or(0, |entry| entry.2)
    }

    pub(crate) fn kept(&self, spot: Spot) -> usize {
        self.remembered.iter().filter(|&&(node, role, _)| spot.role(node) == Some(role)).map(|entry| entry.2).sum()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Initial<'a> {
    pub(crate) vehicle: &'a Vehicle,
    pub(crate) tasks: Vec<Task>,
}

impl<'a> Initial<'a> {
    /// Every cluster and pin, and the remembered placement.
    pub(crate) fn of(vehicle: &'a Vehicle) -> Self {
        let mut whole = Self::afresh(vehicle);
        for &(cluster, node, role) in &vehicle.remembered {
            let remembered = &mut whole.tasks[cluster.get()].remembered;
            match remembered.iter_mut().find(|entry| (entry.0, entry.1) == (node, role)) {
                Some(entry) => entry.2 += 1,
                None => remembered.push((node, role, 1)),
            }
        }
        whole
    }

    /// Every cluster and pin, with nothing remembered.
    pub(crate) fn afresh(vehicle: &'a Vehicle) -> Self {
        let clusters: Vec<ClusterIx> = vehicle.cluster_indices().collect();
        Self::part(vehicle, &clusters, (0..vehicle.pins().len()).map(PinIx::new))
    }

    /// Only these clusters, which are in order, bound by those of the pins that concern them.
    pub(crate) fn part(vehicle: &'a Vehicle, clusters: &[ClusterIx], pins: impl Iterator<Item = PinIx>) -> Self {
        let task = |&cluster: &ClusterIx| Task {
            cluster,
            demand: vehicle[cluster].demand,
            copies: (vehicle[cluster].fail_op as usize).saturating_add(1),
            hot: vehicle[cluster].hot,
            pinned: Default::default(),
            remembered: Vec::new(),
        };
        let mut tasks: Vec<Task> = clusters.iter().map(task).collect();
        for pin in pins.map(|pin| vehicle.pins()[pin.get()]) {
            if let Ok(position) = clusters.binary_search(&pin.cluster) {
                let nodes = &mut tasks[position].pinned[pin.role as usize];
                *nodes = nodes.with(pin.node);
            }
        }
        Self { vehicle, tasks }
    }
}

pub(crate) fn layout_of(spots: &[Spot]) -> Layout {
    Layout {
        allocations: spots.iter().map(|spot| spot.homes).collect(),
        deployment: spots.iter().map(|spot| spot.active).collect(),
    }
}
