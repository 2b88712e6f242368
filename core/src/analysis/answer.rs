//! One follow-up, solved and checked.

use super::builder::{GraphBuilder, Outcome, Searched};
use super::effects::Arrival;
use super::graph::State;
use super::options::Options;
use super::parent::Parent;
use crate::check::{self, Breach};
use crate::control::{Effort, Steps};
use crate::method::Method;
use crate::solve::{Engine, FollowUp, Plan, Undisturbed};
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

impl Answer {
    pub(super) fn to(
        question: FollowUp,
        (builder, parent, fault): (&GraphBuilder, &Parent, Element),
        options: &Options,
        effort: &mut Effort,
    ) -> Result<Self, Breach> {
        let FollowUp { vehicle, allocations, before, situation, .. } = question;
        let origin = parent.accounts.as_ref().map(|(origin, _)| origin);
        let network = &origin
            .map_or_else(|| Network::new(vehicle, situation), |it| it.baseline.network.after_more(vehicle, situation));
        debug_assert_eq!(*network, Network::new(vehicle, situation));
        let check_roles = |after: &Deployment| match check::stays_valid(before, fault, after) {
            true => Ok(()),
            false => check::follow_up(vehicle, allocations, before, situation, after),
        };
        let effects_of = |plan: &Plan, affected| {
            check_roles(&plan.deployment)?;
            let arrival = Arrival { vehicle, situation, network, parent: Some(parent) };
            let effects = arrival.effects(plan, affected)?;
            if cfg!(debug_assertions) && parent.accounts.is_some() {
                let whole =
                    Arrival { parent: Some(&Parent { accounts: None, ..*parent }), ..arrival }.effects(plan, None)?;
                assert_eq!(effects, whole, "what a fault does not affect stays as it was");
            }
            Ok(effects)
        };
        let origin = origin.filter(|_| options.engine == Engine::Auto);
        if let Some((origin, &Searched { from, to, is_proven })) = origin.zip(builder.searched.get(&situation))
            && let State { deployment, routes, .. } = &builder.graph[to]
            && question.is_as_after(
                &builder.graph[from].deployment,
                &builder.graph[from].warm,
                &builder.graph[from].short,
            )
            && origin.keeps_routes(vehicle, network, deployment, routes)
        {
            effort.count(Method::OtherOrder);
            let plan = Plan { deployment: deployment.clone(), routes: routes.clone() };
            let effects = effects_of(&plan, None)?;
            return Ok(Self {
                outcome: Outcome::Found(plan, effects),
                is_proven,
                is_final: true,
                is_undisturbed: false,
            });
        }
        if let Some(origin) = origin
            && let Some(usual) = Undisturbed::of(question, (fault, network), origin, effort)
        {
            let proven = |outcome| Self { outcome, is_proven: true, is_final: true, is_undisturbed: true };
            if let Some(&known) = builder.undisturbed.get(&situation)
                && let State { deployment, routes, .. } = &builder.graph[known]
                && usual.may_take(deployment, routes)
            {
                effort.count(Method::OtherOrder);
                return check_roles(deployment).map(|()| proven(Outcome::Known(known)));
            }
            let (plan, affected) = usual.routed(effort);
            let effects = effects_of(&plan, Some(affected))?;
            if usual.is_best(effects.lacking(), &effects.warm, &effects.interrupted) {
                effort.count(Method::Undisturbed);
                return Ok(proven(Outcome::Found(plan, effects)));
            }
        }
        let waits_for_proofs = options.waits_for_proofs(vehicle);
        let solve = if waits_for_proofs { FollowUp::solve } else { FollowUp::solve_with_fixed_effort };
        let solved = solve(&question, options.engine, &options.memo, effort);
        // A proof that came as the steps ran out may break ties otherwise than one with more to spare.
        let is_proven = solved.is_proven() && effort.left() > Steps(0);
        let is_final = is_proven || !waits_for_proofs && !effort.watch.is_stopped();
        let outcome = Outcome::Found(solved.value().clone(), effects_of(solved.value(), None)?);
        Ok(Self { outcome, is_proven, is_final, is_undisturbed: false })
    }
}
