//! A follow-up as a problem for the exact search.

use super::choices::FollowUp;
use crate::control::{Effort, Steps};
use crate::solve::answer::Solved;
use crate::solve::load::Loads;
use crate::solve::search::{self, Choice, Gain, Memo, Mmkp, Picks};
use crate::vehicle::{Active, Deployment};

/// What a first fault gets where the verdict does not wait for proofs: a few milliseconds, and more for a large
/// vehicle. Graver situations are many and unlikely, so this is divided by the square of the level.
const FIXED_STEPS: u64 = 500_000;
const FIXED_STEPS_PER_CHOICE: u64 = 4_000;
/// What one that still has a violation gets then: of the order of a second.
const STEPS_FOR_A_VIOLATION: Steps = Steps::millions(1000);

pub(super) fn solve(question: &FollowUp, memo: &Memo, effort: &mut Effort) -> Solved<Deployment> {
    let (problem, listed, mut picks) = stated(question);
    let proven = search::solve(&problem, &mut picks, memo, effort);
    if proven { Solved::Proven(decoded(&listed, &picks)) } else { Solved::Unproven(decoded(&listed, &picks)) }
}

pub(super) fn solve_with_fixed_effort(question: &FollowUp, memo: &Memo, effort: &mut Effort) -> Solved<Deployment> {
    let (problem, listed, mut picks) = stated(question);
    let level = u64::from(question.situation.level.max(1));
    let fixed = Steps((FIXED_STEPS + FIXED_STEPS_PER_CHOICE * problem.choices.len() as u64) / level.pow(2));
    if search::solve_within(&problem, &mut picks, fixed, memo, effort) {
        return Solved::Proven(decoded(&listed, &picks));
    }
    let FollowUp { vehicle, allocations, situation, .. } = *question;
    let is_missed = |(cluster, active): (_, Active)| {
        active.master.is_none()
            && vehicle.is_owed(cluster, situation)
            && !(allocations[cluster] & situation.alive).is_empty()
    };
    if decoded(&listed, &picks).iter().any(is_missed) {
        // Only the first tier bears on that, which under the policy of points is all but the changes.
        let (mut first_tier, mut further) = (problem.clone(), picks.clone());
        let first = question.tier_names().iter().position(|name| !name.is_empty()).unwrap_or(0);
        first_tier.choices.iter_mut().for_each(|choice| choice.gain[first + 1..].fill(0));
        effort.within(STEPS_FOR_A_VIOLATION, |effort| search::solve(&first_tier, &mut further, memo, effort));
        if question.score(&decoded(&listed, &further))[first] > question.score(&decoded(&listed, &picks))[first] {
            picks = further;
            search::solve_within(&problem, &mut picks, fixed, memo, effort);
        }
    }
    Solved::Unproven(decoded(&listed, &picks))
}

fn decoded(listed: &[Active], picks: &Picks) -> Deployment {
    picks.iter().map(|&pick| listed[pick]).collect()
}

/// The problem, what each of its choices stands for, and valid picks.
fn stated(question: &FollowUp) -> (Mmkp, Vec<Active>, Picks) {
    let vehicle = question.vehicle;
    let mut problem = Mmkp::on_nodes_of(vehicle);
    let (mut listed, mut picks, mut own) = (Vec::new(), Picks::new(), Vec::new());
    for cluster in vehicle.cluster_indices() {
        own.clear();
        question.list_choices(cluster, &mut own);
        let choices = own.iter().map(|&(active, gain)| Choice { nodes: active.nodes(), gain: disjoint(gain) });
        problem.add(Loads::of(vehicle, cluster), choices);
        // Whatever still runs fitted before the fault, so it is a valid start.
        let survivors = question.before[cluster].nodes() & question.situation.alive;
        let running = (0..own.len()).filter(|&position| own[position].0.nodes().is_subset(survivors));
        picks.push(listed.len() + running.max_by_key(|&position| &own[position].1).expect("off is a choice"));
        listed.extend(own.iter().map(|&(active, _)| active));
    }
    (problem, listed, picks)
}

/// Takes out of each tier what an earlier one has counted. That keeps the order of all
/// deployments, and leaves fewer clusters to think about in each tier.
fn disjoint([_, _, owed, required, fail_op, masters, standbys, changes]: Gain) -> Gain {
    [0, 0, owed, required, fail_op - owed, masters - fail_op, standbys - required, changes]
}
