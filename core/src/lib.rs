//! Fail-operational deployment and failure analysis for a car's central computer.
//!
//! Data flows one way: a [`project::Project`] is read or built, validated into a
//! [`vehicle::Vehicle`], and [analysed](analysis::analyze); [`report`] puts the result into words
//! and files. The library never prints and opens no window.
//!
//! ```
//! use std::sync::Arc;
//!
//! use failop_core::analysis::{Options, Status, analyze};
//! use failop_core::project::Project;
//! use failop_core::vehicle::Vehicle;
//!
//! let project = Project::from_bytes(br#"{
//!   "format": 1, "fault_recovery_ms": 50,
//!   "supplies": [{"id": "red"}, {"id": "blue"}],
//!   "nodes": [{"id": "front", "supply": "red", "time_budget_ms": 4},
//!             {"id": "rear", "supply": "blue", "time_budget_ms": 4}],
//!   "components": [{"id": "brake", "asil": "D", "fail_op": 1, "wcet_ms": 2.5, "min_ftt_ms": 20},
//!                  {"id": "radio", "asil": "QM", "wcet_ms": 1.5}],
//!   "features": [{"id": "braking", "components": ["brake"]}, {"id": "music", "components": ["radio"]}]
//! }"#)?;
//! let vehicle = Arc::new(Vehicle::new(project)?);
//! let analysis = analyze(&vehicle, &Options::default(), &mut ())?;
//!
//! assert_eq!(analysis.status, Status::Ok);
//! let (braking, music) = (&analysis.features[0], &analysis.features[1]);
//! assert_eq!((braking.required, braking.survives), (1, Some(1)));
//! assert_eq!((music.required, music.survives), (0, Some(0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

pub mod advice;
pub mod analysis;
mod check;
pub mod compare;
mod control;
mod diagram;
pub mod file;
pub mod import;
#[doc(hidden)]
pub mod internal;
pub mod limits;
mod method;
pub mod project;
mod released;
pub mod report;
mod solve;
mod sorting;
pub mod vehicle;

/// Compiles and runs the example of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct LibraryPage;
