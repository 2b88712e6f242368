//! The best deployment after a fault.

mod choices;
mod encode;
mod shortcut;
mod ties;
mod whole_car;

pub(crate) use choices::{FollowUp, Plan, Precedent};
pub(crate) use whole_car::{Origin, Undisturbed};

use self::encode::Encoding;
use super::answer::{Engine, Solved};
use super::legend::legend;
use super::pb::Answer;
use super::search::Memo;
use crate::control::Effort;
use crate::project::Format;
use crate::vehicle::{Active, Deployment, Layout, Vehicle};

impl Plan {
    /// The best routes for an initial deployment.
    pub(crate) fn initial(vehicle: &Vehicle, layout: &Layout, engine: Engine, effort: &mut Effort) -> Solved<Self> {
        if !vehicle.has_channels() {
            return Solved::Proven(layout.deployment.clone().into());
        }
        let Layout { allocations, deployment: before } = layout;
        let (routes_before, situation) = (&Default::default(), vehicle.intact());
        let question = FollowUp {
            vehicle,
            allocations,
            before,
            warm_before: before,
            routes_before,
            situation,
            services_before: Default::default(),
            short_before: &[],
            after_fault_alone: None,
        };
        whole_car::solve(question, engine, &Memo::default(), effort)
    }
}

impl FollowUp<'_> {
    /// Always yields a valid deployment, as switching everything off is one.
    pub(crate) fn solve(&self, engine: Engine, memo: &Memo, effort: &mut Effort) -> Solved<Plan> {
        match self.vehicle.format() {
            Format::One => self.solve_format_1(engine, memo, effort).map(Plan::from),
            _ => whole_car::solve(*self, engine, memo, effort),
        }
    }

    /// Format 2's rule for either format: a fixed effort, and far more only for a violation.
    pub(crate) fn solve_with_fixed_effort(&self, engine: Engine, memo: &Memo, effort: &mut Effort) -> Solved<Plan> {
        match (self.vehicle.format(), engine) {
            (Format::One, Engine::Auto) => shortcut::solve_with_fixed_effort(self, memo, effort).map(Plan::from),
            _ => self.solve(engine, memo, effort),
        }
    }

    fn solve_format_1(&self, engine: Engine, memo: &Memo, effort: &mut Effort) -> Solved<Deployment> {
        let fallback = match engine {
            Engine::Z3 => self.before.iter().map(|_| Active::OFF).collect(),
            Engine::Auto => match shortcut::solve(self, memo, effort) {
                Solved::Unproven(best) if !effort.is_over() => best,
                solved => return solved,
            },
        };
        let encoding = Encoding::new(self);
        match encoding.formula.solve(&[], effort) {
            Answer::Best(best) => match encoding.decode(&best) {
                // Z3's word is not taken against the evidence.
                best if self.score(&fallback) > self.score(&best) => Solved::Unproven(fallback),
                best => Solved::Proven(best),
            },
            Answer::Stopped(Some(found)) => Solved::Unproven(self.better(fallback, encoding.decode(&found))),
            // Z3 was stopped with nothing in hand. Whatever the shortcuts find at once beats nothing.
            _ => Solved::Unproven(self.better(fallback, shortcut::solve(self, memo, effort).value().clone())),
        }
    }

    fn better(&self, one: Deployment, other: Deployment) -> Deployment {
        if self.score(&other) > self.score(&one) { other } else { one }
    }

    pub(crate) fn to_smtlib(self) -> String {
        if self.vehicle.format() > Format::One {
            return whole_car::to_smtlib(self);
        }
        let variables =
            "cC_mM_sS: cluster C has its master on node M and its standby on node S; cC_off: it has neither.";
        Encoding::new(&self).formula.to_smtlib(&legend(self.vehicle, "The deployment after a fault.", variables))
    }
}
