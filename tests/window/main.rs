//! Drives the window as a user would, finding widgets by their accessibility labels.

mod files;
pub mod support;
