//! Tries every deployment of a tiny problem, which is quicker than starting Z3.

use std::cmp::Reverse;

use super::incumbent::Incumbent;
use super::problem::Choices;
use crate::control::Effort;
use crate::method::Method;
use crate::sorting::SharedSort;
use crate::vehicle::Deployment;

/// About as many as can be scored while Z3 makes a context.
const MOST_DEPLOYMENTS: usize = 4096;

/// Returns whether the incumbent is then proven best. It is not if there are too many, or if the routes for some
/// deployment fall short of what it promised.
pub(super) fn offer_all(best: &mut Incumbent, effort: &mut Effort) -> bool {
    let problem = best.problem;
    let product = |count: usize, choices: &Choices| Some(count * choices.len()).filter(|&n| n <= MOST_DEPLOYMENTS);
    let Some(count) = problem.choices().iter().try_fold(1, product) else { return false };
    effort.count(Method::FollowUpEnumeration);
    effort.spend(count * 100 * (problem.choices().len() + problem.features().len()));
    let numbered = |mut number: usize| -> Deployment {
        let pick = |choices: &Choices| {
            let active = choices[number % choices.len()].0;
            number /= choices.len();
            active
        };
        problem.choices().iter().map(pick).collect()
    };
    let valid = (0..count).map(numbered).filter(|deployment| problem.fits(deployment));
    let mut scored = Vec::from_iter(valid.map(|it| (problem.score(&it), it)));
    scored.shared_sort_by_key(|&(bound, _)| Reverse(bound));
    for (bound, deployment) in &scored {
        if *bound <= best.score || effort.watch.is_stopped() {
            break;
        }
        best.offer(deployment, effort);
    }
    scored.first().is_some_and(|&(bound, _)| bound == best.score)
}
