//! Faults, and what they leave of the hardware.

use super::Vehicle;
use super::index::{NodeIx, NodeSet, SupplyIx, SupplySet};

/// One thing that goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fault {
    /// A node is isolated.
    Node(NodeIx),
    /// A supply is lost, with everything on it.
    Supply(SupplyIx),
}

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
    /// 1 after one fault; then the larger of one more and the number of dead nodes.
    pub level: Level,
}

impl Vehicle {
    /// The situation before any fault.
    pub fn intact(&self) -> Situation {
        Situation { alive: self.all_nodes(), failed_supplies: SupplySet::EMPTY, level: 0 }
    }

    /// Every fault that can strike in a situation: nodes first, then supplies.
    pub fn faults(&self, situation: Situation) -> impl Iterator<Item = Fault> + '_ {
        let feeding_aggregates = self.aggregate_supplies - situation.failed_supplies;
        let supplies = self.supply_indices().filter(move |&supply| {
            feeding_aggregates.contains(supply) || !(self.nodes_on(supply) & situation.alive).is_empty()
        });
        situation.alive.iter().map(Fault::Node).chain(supplies.map(Fault::Supply))
    }

    /// The situation that a fault leaves.
    pub fn after(&self, before: Situation, fault: Fault) -> Situation {
        let (alive, failed_supplies) = match fault {
            Fault::Node(node) => (before.alive.without(node), before.failed_supplies),
            Fault::Supply(supply) => {
                (before.alive - self.nodes_on(supply), before.failed_supplies.with(supply) & self.aggregate_supplies)
            }
        };
        let dead = (self.all_nodes() - alive).len() as Level;
        let level = if before.level == 0 { 1 } else { dead.max(before.level + 1) };
        Situation { alive, failed_supplies, level }
    }

    /// The most faults that can strike in a row, which is the depth that covers everything.
    pub fn full_depth(&self) -> u32 {
        (self.all_nodes().len() + self.aggregate_supplies.len()) as u32
    }

    /// The name of the node or supply that fails.
    pub fn fault_label(&self, fault: Fault) -> &str {
        match fault {
            Fault::Node(node) => self[node].label(),
            Fault::Supply(supply) => self[supply].label(),
        }
    }
}
