//! Exact reasoning in front of Z3, for problems in which items compete for the room on nodes.

mod branch;
#[allow(clippy::type_complexity)]
mod dual;
mod improve;
mod puzzle;
mod split;
mod view;

pub(crate) use puzzle::{Choice, Gain, Picks, Puzzle, TIERS};

use self::improve::{Improver, Worth};
use self::split::split;
use crate::control::Effort;

pub(crate) fn knob(index: usize, default: f64) -> f64 {
    static KNOBS: std::sync::LazyLock<[Option<f64>; 64]> = std::sync::LazyLock::new(|| {
        std::array::from_fn(|k| std::env::var(format!("K{k}")).ok().map(|v| v.parse().unwrap()))
    });
    KNOBS[index].unwrap_or(default)
}

/// Counts.
pub fn stat(index: usize, more: usize) -> usize {
    static STATS: [std::sync::atomic::AtomicUsize; 16] = [const { std::sync::atomic::AtomicUsize::new(0) }; 16];
    STATS[index].fetch_add(more, std::sync::atomic::Ordering::Relaxed)
}

/// Turns valid picks into the best ones. Returns whether that is proven; if not, they are still valid.
pub(crate) fn solve(puzzle: &Puzzle, picks: &mut Picks, effort: &mut Effort) -> bool {
    solve_parts(puzzle, |_, _| true, 0, TIERS, picks, effort)
}

/// The tiers before `first` are at their best already, and those from `end` on do not count.
fn solve_parts(
    puzzle: &Puzzle,
    allowed: impl Fn(usize, usize) -> bool,
    first: usize,
    end: usize,
    picks: &mut Picks,
    effort: &mut Effort,
) -> bool {
    effort.spend(60 * puzzle.choices.len());
    let mut proven = true;
    for mut part in split(puzzle, allowed, end, picks) {
        proven &= solve_part(&part.puzzle, first, &mut part.picks, effort);
        part.write_back(picks);
    }
    proven
}

fn solve_part(puzzle: &Puzzle, first: usize, picks: &mut Picks, effort: &mut Effort) -> bool {
    let tiers: Vec<usize> = (0..TIERS).filter(|&tier| puzzle.spread(tier) > 0).collect();
    let Some(&last) = tiers.last() else { return true };
    let worth = Worth::of(puzzle);
    if let Some(worth) = &worth {
        let alone = puzzle.room.len() == 1;
        let steps = if alone { usize::try_from(effort.left().0).unwrap_or(usize::MAX) } else { 100_000 };
        let (_, exact) = Improver::default().refill(puzzle, worth, picks, steps, effort);
        if alone {
            return exact;
        }
    }
    for &tier in &tiers {
        if tier >= first && !puzzle.is_ideal(picks, tier) {
            let proven = match &worth {
                _ if tier < last => solve_parts(puzzle, |_, _| true, tier, tier + 1, picks, effort),
                Some(worth) => return branch::maximise(puzzle, worth, tier, picks, effort),
                None => false,
            };
            if !proven {
                if let Some(worth) = &worth {
                    Improver::default().refill(puzzle, worth, picks, 100_000, effort);
                }
                return false;
            }
        }
        if puzzle.is_ideal(picks, tier) {
            let most: Vec<i64> = puzzle.items.iter().map(|item| puzzle.extremes(item, tier).1).collect();
            let allowed = |item: usize, choice: usize| puzzle.choices[choice].gain[tier] == most[item];
            return solve_parts(puzzle, allowed, first.max(tier + 1), TIERS, picks, effort);
        }
    }
    true
}
