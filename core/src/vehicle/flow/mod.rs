//! Channels: who sends what to whom, along which routes, and what then operates.

mod affected;
mod dependencies;
mod operation;
mod paths;
mod routes;
mod stream;
mod thin_links;
mod topology;

pub(crate) use affected::{Affected, Dependents};
pub(crate) use dependencies::{Dependencies, Group};
pub(crate) use operation::{DataFlow, Extent, Operation, Readiness};
pub(crate) use paths::{Path, PathCache, PathTree, SharedNetworks};
pub use routes::Route;
pub(crate) use routes::{RouteTable, Routes};
pub use stream::{BitRate, Participant};
pub(crate) use stream::{ResolvedChain, Stream, Streams};
pub(crate) use topology::{Hop, Medium, Topology};
