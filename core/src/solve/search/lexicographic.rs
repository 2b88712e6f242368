//! Lexicographic optimisation, one tier after another: each is maximised with those before it held
//! at their optimum. A tier in which every item gets its best becomes a filter on the choices, after
//! which presolve can split the problem anew.

use super::branch_and_bound::maximise;
use super::improve::{Improver, QUICK_STEPS, Worth};
use super::memo::{Memo, Question};
use super::mmkp::{Item, Mmkp, Picks, TIERS};
use super::presolve::presolve;
use super::reduction::Reduction;
use crate::control::Effort;
use crate::method::Method;

/// Turns valid picks into the best ones, and returns whether that is proven. If not, they are still
/// valid, and either the effort ran out or the numbers are too large for this search.
pub(crate) fn solve(problem: &Mmkp, picks: &mut Picks, memo: &Memo, effort: &mut Effort) -> bool {
    solve_parts(problem, None, 0..TIERS, picks, memo, effort)
}

/// The tiers before `open` are at their best already, and those after it do not count. See [`presolve`] for `ideal`.
fn solve_parts(
    problem: &Mmkp,
    ideal: Option<usize>,
    open: std::ops::Range<usize>,
    picks: &mut Picks,
    memo: &Memo,
    effort: &mut Effort,
) -> bool {
    effort.count(Method::Presolve);
    effort.spend(30 * problem.choices.len());
    debug_assert!(problem.is_valid(picks), "presolve needs valid picks");
    let mut all_proven = true;
    for (part, origin) in presolve(problem, ideal, open.end, picks) {
        let question = Question { problem: part.problem, first_tier: open.start, start: part.picks };
        let (best, proven) = memo.answer(question, effort, |question, effort| {
            let mut picks = question.start.clone();
            let proven = solve_part(&question.problem, question.first_tier, &mut picks, memo, effort);
            // The search of one tier cares nothing for the later ones, and the effort may end before they are mended.
            if !proven && question.problem.gain(&picks) < question.problem.gain(&question.start) {
                picks.clone_from(&question.start);
            }
            debug_assert!(
                question.problem.gain(&picks) >= question.problem.gain(&question.start),
                "picks only improve"
            );
            (picks, proven)
        });
        origin.write_back(&best, picks);
        all_proven &= proven;
    }
    all_proven
}

fn solve_part(problem: &Mmkp, first: usize, picks: &mut Picks, memo: &Memo, effort: &mut Effort) -> bool {
    let spreads = problem.spreads();
    let tiers: Vec<usize> = (0..TIERS).filter(|&tier| spreads[tier] > 0).collect();
    let Some(&last) = tiers.last() else { return true };
    let worth = Worth::of(problem, &spreads);
    let polish = |picks: &mut Picks, steps, effort: &mut Effort| {
        worth.as_ref().is_some_and(|worth| Improver::default().refill(problem, worth, picks, steps, effort).exact)
    };
    if problem.room.len() == 1 && worth.is_some() {
        effort.count(Method::Knapsack);
        return polish(picks, usize::MAX, effort);
    }
    // Presolve has put each item's best choice first. Where all have one as good, polishing changes nothing.
    let has_its_best =
        |(item, &pick): (&Item, &usize)| problem.choices[pick].gain == problem.choices[item.choices.start].gain;
    let is_best = |picks: &Picks| problem.items.iter().zip(picks).all(has_its_best);
    if !is_best(picks) {
        polish(picks, QUICK_STEPS, effort);
    }
    if is_best(picks) {
        effort.spend(10 * problem.choices.len() * tiers.len());
        Reduction::of(problem, TIERS).settle_ties(tiers.into_iter(), picks);
        return true;
    }
    for &tier in &tiers {
        let mut is_ideal = problem.is_ideal(picks, tier);
        if tier >= first && !is_ideal {
            if tier == last {
                return worth.is_some_and(|worth| maximise(problem, &worth, tier, picks, effort));
            }
            let proven = solve_parts(problem, None, tier..tier + 1, picks, memo, effort);
            // That search cared nothing for the later tiers.
            polish(picks, QUICK_STEPS, effort);
            if !proven {
                return false;
            }
            is_ideal = problem.is_ideal(picks, tier);
        }
        if is_ideal {
            return solve_parts(problem, Some(tier), first.max(tier + 1)..TIERS, picks, memo, effort);
        }
    }
    true
}
