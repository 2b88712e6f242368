//! What to do about a verdict: small repairs to the project, and the search for a safe deployment.

mod edits;
mod harden;
mod repair;

pub use harden::{Hardening, HardeningProgress, HardeningStatus, Proof, Shortfall, harden};
pub use repair::{Fix, Repair, repairs};
