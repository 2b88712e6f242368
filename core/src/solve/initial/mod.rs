//! The initial deployment (rules I1 to I6), or the reason why there is none.

mod conflict;
mod encode;
mod problem;

pub use conflict::{Conflict, Reason, Room};
pub(crate) use problem::{Initial, layout_of};

use self::encode::Encoding;
use super::pb::Answer;
use super::{Engine, Solved, legend};
use crate::control::Effort;
use crate::vehicle::{Layout, PinIx, Vehicle};

pub(crate) enum Outcome<T> {
    /// Proven if no other keeps more of the remembered placement.
    Found(Solved<T>),
    Impossible,
    Stopped,
}

impl Initial<'_> {
    pub(crate) fn solve(&self, _engine: Engine, effort: &mut Effort) -> Outcome<Layout> {
        let encoding = Encoding::new(self);
        match encoding.formula.solve(&[], effort) {
            Answer::Best(assignment) => Outcome::Found(Solved::Proven(layout_of(&encoding.decode(&assignment)))),
            Answer::Stopped(Some(assignment)) => {
                Outcome::Found(Solved::Unproven(layout_of(&encoding.decode(&assignment))))
            }
            Answer::Stopped(None) => Outcome::Stopped,
            Answer::Impossible(_) => Outcome::Impossible,
        }
    }

    pub(crate) fn to_smtlib(&self) -> String {
        let variables = "cC_mN, cC_sN, cC_pN: cluster C is the master, the standby or passive on node N.";
        Encoding::new(self).formula.to_smtlib(&legend(self.vehicle, "The initial deployment.", variables))
    }
}

pub(crate) fn explain(vehicle: &Vehicle, _engine: Engine, _effort: &mut Effort) -> Conflict {
    let pins = (0..vehicle.pins().len()).map(PinIx::new).collect();
    Conflict { clusters: vehicle.cluster_indices().collect(), pins, minimal: false, reason: Reason::NoArrangement }
}
