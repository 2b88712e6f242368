//! The analysis: the graph over every order of faults, the verdict, and the reasons behind it.

mod answer;
mod blockage;
pub(crate) mod bottlenecks;
mod builder;
mod causes;
mod contributions;
mod cuts;
mod effects;
mod exits;
mod explore;
mod fault_sets;
mod graph;
mod grave_faults;
mod loss_rate;
mod odds;
pub(crate) mod options;
mod parent;
mod preference;
pub(crate) mod result;
mod run;
mod single_points;
mod standing;
mod starvation;
mod story;
mod ties;
pub(crate) mod traffic;
mod verdict;

pub use blockage::Blockage;
pub(crate) use builder::in_no_feature;
pub use causes::Cause;
pub use contributions::Contributions;
pub(crate) use exits::HOURS_PER_FIT;
pub use explore::Progress;
pub use fault_sets::FaultSets;
pub use graph::{Edge, Graph, State, StateIx, Transition, TransitionIx, Vertex, VertexIx};
pub use odds::{Bounds, Odds};
pub use options::{Depth, Options};
pub use result::{Analysis, initial_smtlib};
pub(crate) use run::Run;
pub use run::{Observer, SolverError, analyze};
pub use single_points::SinglePoint;
pub use standing::{Standing, Unsettled};
pub(crate) use starvation::Tracer;
pub use starvation::{Starvation, Stoppage};
pub use story::{Change, Event, Obstacle};
pub(crate) use verdict::holding_level_down;
pub use verdict::{FeatureVerdict, Finding, Status, Warning};

pub use crate::control::{Cancel, Stop};
#[allow(deprecated)]
pub use crate::released::Part;
pub use crate::solve::{Conflict, Engine, Memo, Reason, Room};
pub use crate::vehicle::network::{Network, Segment};
pub use crate::vehicle::service::Service;

/// The version of the Z3 library in use.
pub fn z3_version() -> String {
    crate::solve::z3_version()
}
