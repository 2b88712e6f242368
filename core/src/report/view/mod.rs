//! The result, interpreted once. Text, JSON, the exports and the window only draw these rows: a
//! standing, a mark or an order that one of them works out for itself is a bug.

#![allow(missing_docs, reason = "no part of the promise, so names that explain themselves are left alone")]

mod checks;
mod concerns;
mod costs;
mod features;
mod findings;
mod fit;
mod fmea;
mod gauges;
mod goals;
mod marks;
mod outlook;
mod pag;
mod ranking;
mod risks;
mod scenarios;
mod shift;
mod signals;
mod splits;
mod states;
mod summary;
mod traffic;
mod ways;

pub(crate) use checks::{Check, Checked, checks};
pub use concerns::{Concern, Topic};
pub use costs::Cost;
pub(crate) use features::faults_survived;
pub use features::{FeatureRow, Standing, Survived, Way, depends_on};
pub use findings::{Found, Section, sections, tolerated_gaps};
pub use fit::{Fit, Moving};
pub(crate) use fmea::FmeaRow;
pub(crate) use gauges::fullest_nodes;
pub use gauges::{Gauge, Gauged};
use goals::{FeatureAsil, standing_alone};
pub(crate) use goals::{Goal, Goals};
pub use marks::{Fate, Grade, Interruptions, Mark, NOT_PROVEN, qualified};
pub use outlook::Outlook;
pub use pag::{Arrow, Band, Pag, VertexRow};
pub use ranking::{Trouble, clusters_worst_first, features_worst_first, late_restart_of, lost_worst_first};
use ranking::{criticality, late_features, titled, vital_clusters};
pub use risks::{
    OddsTable, effects, fault_set, is_notable, likeliest_losses_first, losing_order, single_points, why_harmed,
};
pub use scenarios::{Reached, Scenario, Scenarios, Spread, last_step, scenario, when_reached};
pub use shift::{Direction, Shift, ShiftRow, Subject};
pub use signals::{Condition, Sending, Signals};
pub use splits::{split_groups, split_warning};
pub use states::{
    SeatChange, SeatSign, breaches, consequence, consequence_of_step, feature_in_state, peripheral_damage, seat_change,
};
pub use summary::{Exposed, Requirements, Summary, WeakPart};
pub use traffic::{ChainRow, LoadRow, Stage, StageKind, Traffic, carried, loads_in, route_ends, stages};
