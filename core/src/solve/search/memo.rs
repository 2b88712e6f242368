//! Remembers the parts that were solved.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::mmkp::{Mmkp, Picks};
use crate::control::{Effort, Steps};
use crate::method::Method;

/// A part that took less is not worth its memory.
const WORTH_KEEPING: Steps = Steps(50_000);
/// With so many choices kept, about 30 MB, the memo starts afresh.
const MOST_CHOICES: usize = 400_000;
/// A larger part would be forgotten again before an analysis has ended.
const MOST_CHOICES_EACH: usize = MOST_CHOICES / 80;

/// Remembers solved subproblems, so that an analysis after an edit solves only what the edit
/// touched. It changes the time, never the result. Clones share what is remembered.
#[derive(Clone, Default)]
pub struct Memo(Arc<Mutex<Shelf>>);

impl std::fmt::Debug for Memo {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Memo").finish_non_exhaustive()
    }
}

/// All that the outcome of a search depends on, ties included.
#[derive(PartialEq, Eq)]
pub(super) struct Question {
    pub(super) problem: Mmkp,
    /// The tiers before this one are at their best in `start` already.
    pub(super) first_tier: usize,
    pub(super) start: Picks,
}

/// The choices are most of its bytes, and seldom all that differs.
impl Hash for Question {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.problem.room, self.first_tier, &self.start).hash(state);
        self.problem.items.iter().for_each(|item| (item.loads.least, item.reach).hash(state));
    }
}

#[derive(Default)]
struct Shelf {
    answers: FxHashMap<Question, (Picks, Steps)>,
    choices: usize,
}

impl Memo {
    /// The picks that `solve` gives for the question, and whether they are proven.
    ///
    /// An answer from memory is charged the steps that it once took, so that limits on effort fall
    /// where they would have fallen without it.
    pub(super) fn answer(
        &self,
        question: Question,
        effort: &mut Effort,
        solve: impl FnOnce(&Question, &mut Effort) -> (Picks, bool),
    ) -> (Picks, bool) {
        if question.problem.choices.len() > MOST_CHOICES_EACH {
            return solve(&question, effort);
        }
        let shelf = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = shelf().answers.get(&question).filter(|(_, steps)| *steps < effort.left()).cloned();
        if let Some((picks, steps)) = known {
            effort.count(Method::Memo);
            effort.spend(steps.0 as usize);
            return (picks, true);
        }
        let before = effort.spent();
        let (picks, proven) = solve(&question, effort);
        let steps = Steps(effort.spent().0 - before.0);
        if proven && steps >= WORTH_KEEPING && !effort.is_over() {
            let mut shelf = shelf();
            if shelf.choices > MOST_CHOICES {
                *shelf = Shelf::default();
            }
            shelf.choices += question.problem.choices.len();
            shelf.answers.insert(question, (picks.clone(), steps));
        }
        (picks, proven)
    }
}
