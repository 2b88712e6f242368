//! The best picks so far.

use super::improve::{Improver, QUICK_STEPS, Worth};
use super::pricing::Onlooker;
use super::puzzle::{Gain, Picks, Puzzle};
use crate::control::Effort;

/// Of the picks that come out of moving prices, every so many are mended and tried.
const ROUNDS_BETWEEN_TRIES: usize = 8;

pub(super) struct Incumbent<'a> {
    pub(super) puzzle: &'a Puzzle,
    pub(super) worth: &'a Worth,
    /// The tier that is being raised.
    pub(super) tier: usize,
    pub(super) picks: &'a mut Picks,
    gain: Gain,
    improver: Improver,
    draft: Picks,
    rounds: usize,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(puzzle: &'a Puzzle, worth: &'a Worth, tier: usize, picks: &'a mut Picks) -> Self {
        Self {
            puzzle,
            worth,
            tier,
            gain: puzzle.gain(picks),
            picks,
            improver: Improver::default(),
            draft: Vec::new(),
            rounds: 0,
        }
    }

    pub(super) fn value(&self) -> i64 {
        self.gain[self.tier]
    }

    /// The goals of picks that are just better.
    pub(super) fn next_goals(&self) -> Gain {
        std::array::from_fn(|tier| self.gain[tier] + i64::from(tier == self.tier))
    }

    /// Mends and polishes `picks`, and if they are the best so far, keeps them and raises the goal.
    /// Returns whether each knapsack was solved to the end within `steps_each`.
    pub(super) fn offer(&mut self, picks: &[usize], steps_each: usize, goals: &mut Gain, effort: &mut Effort) -> bool {
        self.draft.clear();
        self.draft.extend(picks);
        let refilled = self.improver.refill(self.puzzle, self.worth, &mut self.draft, steps_each, effort);
        let gain = self.puzzle.gain(&self.draft);
        if refilled.valid && gain > self.gain {
            self.gain = gain;
            self.picks.clone_from(&self.draft);
            goals[self.tier] = goals[self.tier].max(self.value() + 1);
        }
        refilled.exact
    }
}

impl Onlooker for Incumbent<'_> {
    fn see(&mut self, picks: &[usize], valid: bool, goals: &mut Gain, effort: &mut Effort) {
        self.rounds += 1;
        if self.rounds.is_multiple_of(ROUNDS_BETWEEN_TRIES) || (valid && self.puzzle.gain(picks) > self.gain) {
            self.offer(picks, QUICK_STEPS, goals, effort);
        }
    }
}
