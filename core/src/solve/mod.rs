//! Finds deployments. Z3 is the engine of record; exact shortcuts stand in front of it.

mod follow_up;
mod initial;
mod knapsack;
mod pb;
mod search;
pub(crate) mod survival;
pub use search::Memo;

pub(crate) use follow_up::FollowUp;
pub use initial::{Conflict, Reason, Room};
pub(crate) use initial::{Initial, Outcome, Spot, explain, explain_quickly, layout_of, spots_of};
pub(crate) use pb::z3_version;

use crate::control::Steps;
use crate::vehicle::Vehicle;

/// What computes the deployments. Both reach the same objective values, but may break ties apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Exact shortcuts first, and Z3 for what they leave.
    #[default]
    Auto,
    /// Z3 alone.
    Z3,
}

/// A valid answer, and whether it is known to be the best.
#[derive(Clone, Debug)]
pub(crate) enum Solved<T> {
    Proven(T),
    Unproven(T),
}

impl<T> Solved<T> {
    pub(crate) fn is_proven(&self) -> bool {
        matches!(self, Self::Proven(_))
    }

    pub(crate) fn value(&self) -> &T {
        let (Self::Proven(value) | Self::Unproven(value)) = self;
        value
    }

    fn map<U>(self, change: impl FnOnce(T) -> U) -> Solved<U> {
        match self {
            Self::Proven(value) => Solved::Proven(change(value)),
            Self::Unproven(value) => Solved::Unproven(change(value)),
        }
    }
}

/// Growing shares of effort for methods that take turns. They never depend on the effort that is
/// left, so a run with a limit does the same as one without, until the limit ends it.
pub(crate) fn rounds(first: Steps) -> impl Iterator<Item = Steps> {
    std::iter::successors(Some(first), |share| share.0.checked_mul(4).map(Steps))
}

/// The opening comment of an SMT-LIB file, which alone holds the user's names.
fn legend(vehicle: &Vehicle, title: &str, variables: &str) -> Vec<String> {
    let goals = "Each objective is the weight that is missed, and decides only when those before it tie.";
    let nodes = vehicle.all_nodes().iter().map(|node| format!("node {}: {:?}", node.get(), vehicle[node].id.as_str()));
    let clusters = vehicle.cluster_indices().map(|cluster| {
        let members: Vec<&str> =
            vehicle[cluster].components.iter().map(|&member| vehicle[member].id.as_str()).collect();
        format!("cluster {}: {members:?}", cluster.get())
    });
    [title, variables, goals].map(String::from).into_iter().chain(nodes).chain(clusters).collect()
}
