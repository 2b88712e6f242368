//! The best deployment after a fault.

mod choices;
mod encode;
mod shortcut;

pub(crate) use choices::FollowUp;

use self::encode::Encoding;
use super::pb::Answer;
use super::{Engine, Memo, Solved, legend};
use crate::control::Effort;
use crate::vehicle::{Active, Deployment};

impl FollowUp<'_> {
    /// Always yields a valid deployment, as switching everything off is one.
    pub(crate) fn solve(&self, engine: Engine, _memo: &Memo, effort: &mut Effort) -> Solved<Deployment> {
        if engine == Engine::Auto {
            return shortcut::solve(self, effort);
        }
        let encoding = Encoding::new(self);
        match encoding.formula.solve(&[], effort) {
            Answer::Best(assignment) => Solved::Proven(encoding.decode(&assignment)),
            Answer::Stopped(Some(assignment)) => Solved::Unproven(encoding.decode(&assignment)),
            _ => Solved::Unproven(self.before.iter().map(|_| Active::OFF).collect()),
        }
    }

    pub(crate) fn to_smtlib(self) -> String {
        let variables =
            "cC_mM_sS: cluster C has its master on node M and its standby on node S; cC_off: it has neither.";
        Encoding::new(&self).formula.to_smtlib(&legend(self.vehicle, "The deployment after a fault.", variables))
    }
}
