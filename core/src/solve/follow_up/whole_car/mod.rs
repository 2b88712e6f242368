//! The follow-up of format 2, in which features come first and the network decides what they get.
//!
//! Features couple clusters, so the objective is no sum over them. It is relaxed to one: `aims` finds the best that
//! each feature could get alone, and the masters that this takes; the knapsack search is asked to have those. If the
//! deployment that it finds gives every feature that best, it is optimal. That is the usual case. Otherwise, in turn:
//! a tiny problem is enumerated; features are given up and taken back greedily; and a violation that is not proven
//! unavoidable goes to Z3 (`encode`). The analysis first tries the case that needs no search (`undisturbed`),
//! and where the nodes have room for all, only the features that lack something get an aim at first (`mend`).
//!
//! With channels, all of this judges a deployment as if no data were in another's way, which is a bound. `incumbent`
//! routes each one that promises to be better, and `relocate` moves masters where the routes fall short, unless they
//! did so with fewer faults too (`crowding`).

mod aims;
mod crowding;
mod encode;
mod encode_flow;
mod enumerate;
mod incumbent;
mod mend;
mod problem;
mod relocate;
mod undisturbed;

pub(crate) use self::undisturbed::{Origin, Undisturbed};

use self::aims::{Aim, Aims};
use self::encode::Encoding;
use self::incumbent::Incumbent;
use self::problem::{Problem, Score};
use super::choices::{FollowUp, Plan};
use crate::control::{Effort, Steps};
use crate::method::Method;
use crate::solve::answer::{Engine, Solved};
use crate::solve::legend::legend;
use crate::solve::pb::Answer;
use crate::solve::search::Memo;
use crate::vehicle::{Deployment, Network, NodeSet};

/// What the relaxation may take, and as much again the greedy rounds: a few milliseconds each, and more for a large car.
const USUAL_STEPS: u64 = 3_000_000;
const USUAL_STEPS_PER_CHOICE: u64 = 3_000;
/// What Z3 may take for a violation: of the order of a second.
const EXACT_STEPS: Steps = Steps::millions(1000);
/// Up to so many clusters Z3 is quick, so it is asked even where only the size of a violation is open.
const FEW_CLUSTERS: usize = 40;

pub(super) fn solve(question: FollowUp, engine: Engine, memo: &Memo, effort: &mut Effort) -> Solved<Plan> {
    let network = &Network::new(question.vehicle, question.situation);
    let problem = &Problem::of(question, network);
    let start = problem.what_still_runs();
    let mut best = Incumbent::below_all(problem, &start);
    let mended = (engine == Engine::Auto).then(|| mend::what_lacks(&mut best, &start, memo, effort)).flatten();
    if let Some(solved) = mended {
        return solved.map(|()| best.plan);
    }
    best.offer(&start, effort);
    let is_proven = match engine {
        Engine::Z3 => ask_z3(&mut best, Score::TIERS, effort),
        Engine::Auto => search(&mut best, memo, effort),
    };
    if is_proven { Solved::Proven(best.plan) } else { Solved::Unproven(best.plan) }
}

pub(super) fn to_smtlib(question: FollowUp) -> String {
    let variables = "cC_mM_sS: cluster C has its master on node M and its standby on node S; cC_off: it has neither. \
                     hN: a helper, which holds only if a feature, a part of one or a route is there.";
    let network = &Network::new(question.vehicle, question.situation);
    let formula = Encoding::new(&Problem::of(question, network), Score::TIERS).formula;
    formula.to_smtlib(&legend(question.vehicle, "The deployment after a fault.", variables))
}

fn usual_steps(problem: &Problem) -> Steps {
    Steps(USUAL_STEPS + USUAL_STEPS_PER_CHOICE * problem.size() as u64)
}

/// The relaxation's deployment, and a score that no follow-up beats if that deployment is proven.
fn relax(
    problem: &Problem,
    aims: &Aims,
    start: &Deployment,
    memo: &Memo,
    effort: &mut Effort,
) -> (Solved<Deployment>, Score) {
    let wishes = aims.all.iter().map(|aim| (aim, &aim.necessary));
    let relaxed = effort.within(usual_steps(problem), |effort| problem.relax(wishes, start, memo, effort));
    effort.count(Method::FeatureRelaxation);
    // No deployment reaches the aims' bound without the necessary masters, and none with them beats the relaxation.
    let bound = problem.shares(relaxed.value()).with_features_of(aims.bound);
    (relaxed, bound)
}

/// Returns whether the incumbent is then proven best.
fn search(best: &mut Incumbent, memo: &Memo, effort: &mut Effort) -> bool {
    let (problem, usual) = (best.problem, usual_steps(best.problem));
    let Some(aims) = Aims::of(problem, |_| false, effort) else { return false };
    let (relaxed, bound) = relax(problem, &aims, &best.plan.deployment, memo, effort);
    best.offer(relaxed.value(), effort);
    if relaxed.is_proven() && best.score == bound {
        return true;
    }
    if relaxed.is_proven() && best.is_crowded_as_before && problem.score(&best.plan.deployment) == bound {
        return false;
    }
    if enumerate::offer_all(best, effort) {
        return true;
    }
    effort.within(usual, |effort| shed_and_restore(best, &aims, relaxed.value(), memo, effort));
    if best.is_crowded {
        effort.within(usual, |effort| relocate::improve(best, Incumbent::offer_neighbour, effort));
        // Routing each move by priority is seven times the work, which is spent on a small car, and to avert a violation.
        if !crowding::may_stay(problem) || crowding::may_be_violation(problem, best.score, bound) {
            effort.within(usual, |effort| relocate::improve(best, Incumbent::offer, effort));
        }
    }
    if best.score.is_clean || relaxed.is_proven() && best.score.duties() == bound.duties() {
        return relaxed.is_proven() && best.score == bound;
    }
    let has_masters = |aim: &Aim| !aim.is_duty || aim.necessary.is_met_by(relaxed.value());
    let is_unavoidable = !aims.bound.is_clean || relaxed.is_proven() && !aims.all.iter().all(has_masters);
    let is_small = problem.choices().len() <= FEW_CLUSTERS;
    if is_small && effort.within(EXACT_STEPS, |effort| ask_z3(best, Score::TIERS, effort)) {
        return true;
    }
    // With fewer goals, Z3 gets further.
    if is_small || !is_unavoidable {
        effort.within(EXACT_STEPS, |effort| ask_z3(best, Score::DUTY_TIERS, effort));
        let start = best.plan.deployment.clone();
        effort.within(usual, |effort| shed_and_restore(best, &aims, &start, memo, effort));
    }
    false
}

/// Drops the aims that `start` misses, which frees what half a feature wastes, and then tries each again, the
/// weightiest first.
fn shed_and_restore(best: &mut Incumbent, aims: &Aims, start: &Deployment, memo: &Memo, effort: &mut Effort) {
    let problem = best.problem;
    effort.count(Method::FeatureShedding);
    let attempt = |from: &Deployment, extra: Option<&Aim>, effort: &mut Effort| {
        // Each aim is judged, and so is the outcome.
        effort.spend(300 * aims.all.len() + 100 * problem.choices().len());
        let mut domains = vec![NodeSet::EMPTY; problem.choices().len()];
        let kept = aims
            .all
            .iter()
            .filter(|aim| aim.is_met(problem, from))
            .map(|aim| (aim, aim.kept_in(problem, from, &mut domains)));
        let wishes: Vec<_> = kept.chain(extra.map(|aim| (aim, aim.witness.clone()))).collect();
        let found = problem.relax(wishes.iter().map(|(aim, masters)| (*aim, masters)), from, memo, effort);
        found.value().clone()
    };
    best.offer(&attempt(start, None, effort), effort);
    for aim in &aims.all {
        if effort.is_over() {
            return;
        }
        if !aim.is_met(problem, &best.plan.deployment) {
            let with_it = attempt(&best.plan.deployment.clone(), Some(aim), effort);
            // It may have pushed out a lesser feature, whose remains then go too.
            if !best.offer(&with_it, effort) && aim.is_met(problem, &with_it) {
                best.offer(&attempt(&with_it, None, effort), effort);
            }
        }
    }
}

/// Returns whether the incumbent is then proven best in every tier.
fn ask_z3(best: &mut Incumbent, tiers: usize, effort: &mut Effort) -> bool {
    let encoding = Encoding::new(best.problem, tiers);
    match encoding.formula.solve(&[], effort) {
        Answer::Best(assignment) => {
            let score = best.offer_routed(&encoding.decode(&assignment), encoding.routes(&assignment), effort);
            // Z3's word is not taken against the evidence.
            tiers == Score::TIERS && encoding.is_exact && score == best.score
        }
        Answer::Stopped(Some(assignment)) => {
            best.offer_routed(&encoding.decode(&assignment), encoding.routes(&assignment), effort);
            false
        }
        Answer::Stopped(None) | Answer::Impossible(_) => false,
    }
}
