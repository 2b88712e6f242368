//! Exact reasoning in front of Z3, for puzzles in which items compete for the room on nodes.
//!
//! `tiers` settles what it can by `split`ting, and hands one tier at a time to `branch`. At each
//! point there, `pooled` and `relaxation` give bounds, with prices from `pricing`. Once those leave
//! each node few `fillings`, `settle` finishes the point by `matching` them. `improve` and `seek`
//! only find good picks, and prove nothing. `deepen` stands apart, for puzzles that need few moves.

mod branch;
mod branching;
mod deepen;
mod fillings;
mod improve;
mod incumbent;
mod ledger;
mod matching;
mod memo;
mod pooled;
mod pricing;
mod puzzle;
mod relaxation;
mod seek;
mod settle;
mod split;
mod tiers;
mod view;

pub(crate) use deepen::deepen;
pub use memo::Memo;
pub(crate) use puzzle::{Choice, Gain, Picks, Puzzle, TIERS};
pub(crate) use tiers::solve;
