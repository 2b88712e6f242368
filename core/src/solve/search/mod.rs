//! Exact search for the problem in `mmkp`, in front of Z3.
//!
//! `lexicographic` runs `presolve`, and hands one tier at a time to `branch_and_bound`. At a search
//! node, `surrogate` and `lagrangian` give dual bounds, with multipliers from `subgradient`. Once
//! the gap leaves each node few `columns`, `close_gap` ends the search node by a search over those
//! `tables`. `improve` and `weighting` are primal heuristics, and so is `neighbourhoods`, which
//! has the last word where the effort is fixed. `deepening` stands apart, for few moves.
//!
//! A node is always a computer; a vertex of the search tree is a search node.

mod branch_and_bound;
mod branching;
mod close_gap;
mod columns;
mod deepening;
mod dual_bound;
mod improve;
mod incumbent;
mod lagrangian;
mod lexicographic;
mod memo;
mod mmkp;
mod neighbourhoods;
mod presolve;
mod reduction;
mod subgradient;
mod surrogate;
mod tables;
#[cfg(test)]
mod tests;
mod view;
mod weighting;

pub(crate) use deepening::deepen;
pub(crate) use lexicographic::solve;
pub use memo::Memo;
pub(crate) use mmkp::{Choice, Gain, Mmkp, Picks, TIERS, in_last_tiers};
pub(crate) use neighbourhoods::solve_within;
