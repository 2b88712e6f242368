//! What one fault changed, and what stands in the way of a cluster that is off.

use std::cmp::Reverse;
use std::sync::Arc;

use super::graph::TransitionIx;
use super::result::Analysis;
use crate::project::Format;
use crate::sorting::SharedSort;
use crate::vehicle::{Active, ClusterIx, Element, NodeIx, Resource};

/// What happened to a master or a standby in one transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Event {
    /// It has no master now, though it is allocated on an alive node.
    SwitchedOff,
    /// It has no master now, and no allocation is left.
    WentDown,
    /// Its standby on this node became the master.
    Promoted(NodeIx),
    /// A passive copy on this node became the master.
    Started(NodeIx),
    /// It has a new standby on this node.
    StandbyStarted(NodeIx),
    /// It still has a master, but no standby any more.
    StandbyLost,
}

/// One [`Event`] of one cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The cluster.
    pub cluster: ClusterIx,
    /// What happened to it.
    pub event: Event,
    /// Whether it is a hot cluster's cold start.
    pub gap: bool,
    /// The transition in which it happened.
    pub transition: TransitionIx,
}

/// Why a cluster is not active on one of the nodes that hold it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The node is dead.
    Dead,
    /// With the cluster, the node would take more than its budget.
    Full {
        /// What it lacks.
        resource: Resource,
        /// What it would take of that with the cluster.
        would_need: u64,
        /// What it offers.
        budget: u64,
        /// The clusters that are active there, largest first.
        occupants: Arc<[ClusterIx]>,
    },
    /// Rule F2: a standby there would share the master's supply.
    SameSupply,
    /// Rule F2 of format 2: this supply or zone would take both the master and a standby there, and another holder
    /// has no such cause.
    CommonCause(Element),
    /// Rule F3: the master must stay on a node where the cluster ran before the fault. From format 2 on it may also
    /// go where those nodes do not reach.
    NotRunningThere,
    /// Nothing: the deployment is not proven best, and could be better.
    Unproven,
}

impl Analysis {
    /// What a transition changed, gravest first.
    pub fn changes(&self, transition: TransitionIx) -> Vec<Change> {
        let step = &self.graph[transition];
        let (before, after) = (&self.graph[step.from], &self.graph[step.to]);
        let mut changes = Vec::new();
        for (cluster, now) in after.deployment.iter() {
            let was = before.deployment[cluster];
            let held = !(self.known_layout().allocations[cluster] & after.situation.alive).is_empty();
            changes.extend(events(was, now, held).map(|event| {
                let gap = matches!(event, Event::Started(_) | Event::Promoted(_)) && step.gaps.contains(&cluster);
                Change { cluster, event, gap, transition }
            }));
        }
        changes.shared_sort_by_key(|change| (change.event, Reverse(self.vehicle[change.cluster].master_points)));
        changes
    }

    /// For a cluster that has no master after a transition, or is hot and has no standby: each
    /// node where that could have run, and what is in the way there.
    pub fn obstacles(&self, transition: TransitionIx, cluster: ClusterIx) -> Vec<(NodeIx, Obstacle)> {
        let (vehicle, step) = (&self.vehicle, &self.graph[transition]);
        let state = &self.graph[step.to];
        let (now, alive, hot) = (state.deployment[cluster], state.situation.alive, vehicle[cluster].hot);
        if now.standby.is_some() || (now.master.is_some() && !hot) {
            return Vec::new();
        }
        let survivors = self.graph[step.from].deployment[cluster].nodes() & alive;
        let holders = self.known_layout().allocations[cluster] - now.nodes();
        let is_format_1 = vehicle.format() == Format::One;
        let may_share = vehicle.project().standby_on_last_supply && vehicle.supplies_of(alive).len() == 1;
        let common_cause = |node: NodeIx| {
            let both = now.nodes().with(node);
            let causes = vehicle.supply_indices().map(Element::Supply).chain(vehicle.zone_indices().map(Element::Zone));
            let mut causes = causes.filter(|&cause| !vehicle.is_ideal(cause));
            causes.find(|&cause| (vehicle.without(state.situation, cause).alive & both).is_empty())
        };
        let must_be_independent =
            !is_format_1 && now.master.is_some() && (holders & alive).iter().any(|node| common_cause(node).is_none());
        let barred = match hot && !survivors.is_empty() {
            true if is_format_1 => alive - survivors,
            true => self.network(step.to).around(survivors) - survivors,
            false => Default::default(),
        };
        let obstacle = |node: NodeIx| {
            let occupancy = &self.occupancy(step.to)[node.get()];
            let with_it = occupancy.load + vehicle.demand_on(cluster, node);
            let lacking =
                Resource::ACTIVE.into_iter().find(|&resource| with_it[resource] > vehicle.budget(node)[resource]);
            match (now.master, lacking) {
                _ if !alive.contains(node) => Obstacle::Dead,
                _ if must_be_independent && let Some(cause) = common_cause(node) => Obstacle::CommonCause(cause),
                (Some(master), _)
                    if is_format_1 && !may_share && vehicle.supply_of(master) == vehicle.supply_of(node) =>
                {
                    Obstacle::SameSupply
                }
                (None, _) if barred.contains(node) => Obstacle::NotRunningThere,
                (_, Some(resource)) => {
                    let occupants = occupancy.largest_first[resource as usize].clone();
                    Obstacle::Full {
                        resource,
                        would_need: with_it[resource],
                        budget: vehicle.budget(node)[resource],
                        occupants,
                    }
                }
                (_, None) => Obstacle::Unproven,
            }
        };
        holders.iter().map(|node| (node, obstacle(node))).collect()
    }
}

fn events(was: Active, now: Active, held: bool) -> impl Iterator<Item = Event> {
    let master = match now.master {
        same if same == was.master => None,
        None => Some(if held { Event::SwitchedOff } else { Event::WentDown }),
        Some(node) if was.standby == Some(node) => Some(Event::Promoted(node)),
        Some(node) => Some(Event::Started(node)),
    };
    let standby = match now.standby {
        same if same == was.standby || now.master.is_none() => None,
        None => Some(Event::StandbyLost),
        Some(node) => Some(Event::StandbyStarted(node)),
    };
    master.into_iter().chain(standby)
}
