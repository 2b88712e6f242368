//! Initial deployments that leave every owed cluster a master in some given situations.
//!
//! That is necessary for a safe deployment but not enough, so the analysis has the last word.

mod anneal;
mod encode;

pub(crate) use anneal::Annealer;
pub(crate) use encode::{Survival, ask_z3};

use super::Spot;
use crate::vehicle::{NodeSet, Situation};

/// Where a cluster's master may run in a situation. Rule F3 depends on the way there, which is
/// known only for a first fault.
fn candidates(spot: Spot, hot: bool, situation: Situation) -> NodeSet {
    let survivors = spot.active.nodes() & situation.alive;
    if hot && situation.level == 1 && !survivors.is_empty() { survivors } else { spot.homes & situation.alive }
}
