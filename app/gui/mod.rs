//! The window.
//!
//! Views read the state through a [`cx::Cx`] and post messages; [`App`] applies them between
//! frames. The areas (`editor`, `results`, `files`) build on the modules beside them and know
//! nothing of `app` or `shell`, which put them together.

mod app;
pub mod command;
pub mod cx;
mod derived;
pub mod document;
mod editor;
mod examples;
mod exchange;
mod files;
mod fonts;
pub mod items;
mod launch;
pub mod mailbox;
pub mod message;
pub mod results;
pub mod selection;
mod shell;
pub mod theme;
pub mod widgets;

pub use app::{App, Options};
pub use launch::{LaunchError, run};
