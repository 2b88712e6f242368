//! One follow-up, solved and checked.

use super::builder::{GraphBuilder, Outcome, Searched};
use super::effects::{Arrival, Effects};
use super::graph::State;
use super::options::Options;
use super::parent::Parent;
use crate::check::{self, Breach};
use crate::control::{Effort, Steps};
use crate::method::Method;
use crate::solve::{Engine, FollowUp, Origin, Plan, Solved, Undisturbed};
use crate::vehicle::flow::Affected;
use crate::vehicle::{Deployment, Element, Network};

#[derive(Clone)]
pub(super) struct Answer {
    pub(super) outcome: Outcome,
    pub(super) is_proven: bool,
    /// Whether the verdict may rest on it: if it is proven or, where that waits for no proof, if no stop cut it short.
    pub(super) is_final: bool,
    /// Whether it was found without search.
    pub(super) is_undisturbed: bool,
}

/// A fault, and the state that it strikes.
struct Step<'a> {
    question: FollowUp<'a>,
    fault: Element,
    /// What the fault leaves.
    network: &'a Network,
    parent: &'a Parent<'a>,
    builder: &'a GraphBuilder<'a>,
}

impl Answer {
    /// `easier_order` is another state and fault that lead to the same situation, and affect less on the way.
    pub(super) fn to(
        question: FollowUp,
        (builder, parent, fault): (&GraphBuilder, &Parent, Element),
        easier_order: Option<(&Parent, Element)>,
        options: &Options,
        effort: &mut Effort,
    ) -> Result<Self, Breach> {
        let FollowUp { vehicle, situation, .. } = question;
        let origin = parent.origin();
        let network = &origin
            .map_or_else(|| Network::new(vehicle, situation), |it| it.baseline.network.after_more(vehicle, situation));
        debug_assert_eq!(*network, Network::new(vehicle, situation));
        let step = Step { question, fault, network, parent, builder };
        let found = |plan, is_proven, is_final| {
            let effects = step.effects(&plan, None)?;
            Ok(Self { outcome: Outcome::Found(plan, effects), is_proven, is_final, is_undisturbed: false })
        };
        if let Some(origin) = origin.filter(|_| options.engine == Engine::Auto) {
            let searched = step.searched_in_another_order(origin);
            // An unproven plan yields to one that is proven without search, of which a shortage leaves little hope.
            if !searched.as_ref().is_some_and(|plan| plan.is_proven() || origin.shortage().is_some())
                && let Some(outcome) = step.without_search(origin, easier_order, effort)?
            {
                let is_proven = outcome.is_proven();
                return Ok(Self {
                    outcome: outcome.into_value(),
                    is_proven,
                    is_final: true,
                    is_undisturbed: is_proven,
                });
            }
            if let Some(plan) = searched {
                effort.count(Method::OtherOrder);
                return found(plan.value().clone(), plan.is_proven(), true);
            }
        }
        let waits_for_proofs = options.waits_for_proofs(vehicle);
        let solve = if waits_for_proofs { FollowUp::solve } else { FollowUp::solve_with_fixed_effort };
        let plan = solve(&question, options.engine, &options.memo, effort);
        // A proof that came as the steps ran out may break ties otherwise than one with more to spare.
        let is_proven = plan.is_proven() && effort.left() > Steps(0);
        found(plan.value().clone(), is_proven, is_proven || !waits_for_proofs && !effort.watch.is_stopped())
    }
}

impl<'a> Step<'a> {
    /// `None` unless it is proven best, or is so but for what lacked room before the fault too.
    fn without_search(
        &self,
        origin: &'a Origin<'a>,
        easier_order: Option<(&'a Parent<'a>, Element)>,
        effort: &mut Effort,
    ) -> Result<Option<Solved<Outcome>>, Breach> {
        let Some(usual) = Undisturbed::of(self.question, (self.fault, self.network), origin, effort) else {
            return Ok(None);
        };
        let known = self.builder.undisturbed.get(&self.question.situation);
        if let Some(&known) = known
            && let State { deployment, routes, .. } = &self.builder.graph[known]
            && usual.may_take(deployment, routes)
        {
            effort.count(Method::OtherOrder);
            return self.check_roles(deployment).map(|()| Some(Solved::Proven(Outcome::Known(known))));
        }
        if let Some((parent @ Parent { state, accounts: Some((origin, _)) }, fault)) = easier_order
            && known.is_none()
            && usual.starts_nothing_cold()
            && let question = state.question(self.question.vehicle, self.question.allocations, fault)
            && let Some(mut borrowed) =
                (Self { question, fault, parent, ..*self }).without_search(origin, None, effort)?
            // After a node, a supply or a zone alone, other features are due, and so others yield their room.
            && (borrowed.is_proven() || self.fault.is_peripheral())
            && let Solved::Proven(Outcome::Found(plan, effects)) | Solved::Unproven(Outcome::Found(plan, effects)) =
                &mut borrowed
            && usual.may_take(&plan.deployment, &plan.routes)
        {
            self.check_roles(&plan.deployment)?;
            effects.interrupted.clear();
            return Ok(Some(borrowed));
        }
        let (plan, affected) = usual.routed(effort);
        let effects = self.effects(&plan, Some(affected))?;
        let Effects { warm, interrupted, .. } = &effects;
        let (method, as_solved): (_, fn(_) -> _) = if usual.is_best(effects.lacking(), warm, interrupted) {
            (Method::Undisturbed, Solved::Proven)
        } else if usual.is_best_but_for_shortage(&plan.routes, effects.lacking(), warm, interrupted) {
            (Method::ShortageUntouched, Solved::Unproven)
        } else {
            return Ok(None);
        };
        effort.count(method);
        Ok(Some(as_solved(Outcome::Found(plan, effects))))
    }

    /// What a search found for the same question, after another order of the same faults.
    fn searched_in_another_order(&self, origin: &Origin) -> Option<Solved<Plan>> {
        let &Searched { from, to, is_proven } = self.builder.searched.get(&self.question.situation)?;
        let (from, State { deployment, routes, .. }) = (&self.builder.graph[from], &self.builder.graph[to]);
        let serves = self.question.is_as_after(&from.deployment, &from.warm, &from.short)
            && origin.keeps_routes(self.question.vehicle, self.network, deployment, routes);
        let plan = serves.then(|| Plan { deployment: deployment.clone(), routes: routes.clone() })?;
        Some(if is_proven { Solved::Proven(plan) } else { Solved::Unproven(plan) })
    }

    fn check_roles(&self, after: &Deployment) -> Result<(), Breach> {
        let FollowUp { vehicle, allocations, before, situation, .. } = self.question;
        if check::stays_valid(before, self.fault, after) {
            return Ok(());
        }
        check::follow_up(vehicle, allocations, before, situation, after)
    }

    fn effects(&self, plan: &Plan, affected: Option<Affected<'a>>) -> Result<Effects, Breach> {
        let Self { question: FollowUp { vehicle, situation, .. }, network, parent, .. } = *self;
        self.check_roles(&plan.deployment)?;
        let arrival = Arrival { vehicle, situation, network, parent: Some(parent), peaks: &self.builder.graph.peaks };
        let effects = arrival.effects(plan, affected)?;
        if cfg!(debug_assertions) && parent.accounts.is_some() {
            let whole =
                Arrival { parent: Some(&Parent { accounts: None, ..*parent }), ..arrival }.effects(plan, None)?;
            assert_eq!(effects, whole, "what a fault does not affect stays as it was");
        }
        Ok(effects)
    }
}
