//! Finds deployments. Z3 is the engine of record; exact shortcuts stand in front of it.
//! `docs/solver.md` states the problems, and names the files of each method.

mod answer;
mod follow_up;
mod initial;
mod knapsack;
mod legend;
mod load;
mod pb;
pub(crate) mod routing;
mod search;
pub(crate) mod survival;

pub use answer::Engine;
pub(crate) use answer::{Feasibility, Solved};
pub(crate) use follow_up::{FollowUp, Origin, Plan, Precedent, Undisturbed};
pub use initial::{Conflict, Reason, Room};
pub(crate) use initial::{Initial, Spot, explain, explain_quickly, layout_of, spots_of};
pub(crate) use pb::z3_version;
pub use search::Memo;
