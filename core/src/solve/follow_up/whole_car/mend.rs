//! A follow-up in which the nodes have room, but the network leaves some masters on the wrong side of a cut. Only the
//! features that lack something get an aim; the others mostly stay as they are.

use super::aims::{Aims, Required};
use super::incumbent::Incumbent;
use super::problem::Problem;
use super::{FEW_CLUSTERS, relax};
use crate::control::Effort;
use crate::solve::answer::Solved;
use crate::solve::search::Memo;
use crate::vehicle::{Active, Deployment, Service};

/// `None` unless that gives the `incumbent` a plan which is proven best or, in a large car, one without a violation
/// in which no feature has lost what it had at the `start`.
pub(super) fn what_lacks(
    incumbent: &mut Incumbent,
    start: &Deployment,
    memo: &Memo,
    effort: &mut Effort,
) -> Option<Solved<()>> {
    let problem = incumbent.problem;
    if !problem.vehicle.has_channels() || !problem.has_room_for_each_best() {
        return None;
    }
    let mut services = Vec::new();
    let mut best = (problem.score_with(start, None, |_, service| services.push(service)), start.clone());
    let aims = Aims::of(problem, |feature| services[feature.get()] == Service::Provided, effort)?;
    let (Solved::Proven(relaxed), bound) = relax(problem, &aims, start, memo, effort) else { return None };
    let mut is_exchange = false;
    let mut offer = |deployment: Deployment, best: &mut (_, Deployment)| {
        if deployment != best.1 {
            let score =
                problem.score_with(&deployment, None, |it, service| is_exchange |= service > services[it.get()]);
            if score > best.0 {
                *best = (score, deployment);
            }
        }
    };
    offer(relaxed, &mut best);
    if best.0 < bound && problem.choices().len() <= FEW_CLUSTERS {
        return None;
    }
    for aim in &aims.all {
        if best.0 < bound && !aim.is_met(problem, &best.1) {
            effort.spend(50 * (problem.choices().len() + problem.vehicle.channel_indices().len()));
            let moved = with_masters(problem, &best.1, &aim.witness).filter(|it| problem.fits(it) && !effort.is_over());
            offer(moved?, &mut best);
        }
    }
    let (score, deployment) = Some(best).filter(|&(score, _)| score == bound || score.is_clean && !is_exchange)?;
    incumbent.aim_at(deployment, score, effort);
    let is_enough = incumbent.score.changes_aside() >= score.changes_aside() || incumbent.is_crowded_as_before;
    if incumbent.score == bound { Some(Solved::Proven(())) } else { is_enough.then_some(Solved::Unproven(())) }
}

/// Each cluster whose master is not yet where it is required takes its best choice that has it there.
fn with_masters(problem: &Problem, deployment: &Deployment, Required(masters): &Required) -> Option<Deployment> {
    let mut all = Vec::from_iter(deployment.iter().map(|(_, active)| active));
    for &(cluster, nodes) in masters {
        let is_there = |active: Active| active.master.is_some_and(|node| nodes.contains(node));
        if !is_there(all[cluster.get()]) {
            let there = problem.choices()[cluster.get()].iter().filter(|it| is_there(it.0));
            all[cluster.get()] = there.rev().max_by_key(|it| it.1)?.0;
        }
    }
    Some(all.into_iter().collect())
}
