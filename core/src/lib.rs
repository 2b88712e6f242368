//! Fail-operational deployment and failure analysis for a car's central computer.

#![warn(missing_docs)]

pub mod file;
pub mod limits;
pub mod project;
pub mod vehicle;
