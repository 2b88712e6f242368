//! The `failop` program as a library, so that its tests can drive it. This is no public interface.

#![doc(hidden)]

pub mod cli;
pub mod gui;
