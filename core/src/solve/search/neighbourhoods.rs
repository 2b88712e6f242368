//! Large neighbourhood search (Shaw, 1998), for when the effort will not reach to a proof: all but a few nodes stay
//! as they are, and the exact search finds the best for those. It improves every tier at once, which the exact
//! search does not do before the earlier ones are proven.

use super::lexicographic::solve;
use super::memo::Memo;
use super::mmkp::{Choice, Item, Mmkp, Picks, TIERS};
use super::presolve::presolve;
use crate::control::{Effort, Steps};
use crate::method::Method;
use crate::vehicle::{NodeIx, NodeSet};

/// The exact search of the whole has the first turn, with this percentage of the effort.
const EXACT_PERCENT: u64 = 30;
/// No neighbourhood gets more than one in so many of the steps.
const LEAST_ROUNDS: u64 = 8;
/// In nodes. It grows slowly while neighbourhoods are solved to the end, and shrinks quickly when one is not.
const FIRST_SIZE: f64 = 2.5;

/// As [`solve`], with so many steps in all. It may break ties otherwise.
pub(crate) fn solve_within(problem: &Mmkp, picks: &mut Picks, steps: Steps, memo: &Memo, effort: &mut Effort) -> bool {
    if give_each_its_best(problem, picks) {
        return true;
    }
    let start = picks.clone();
    effort.within(steps, |effort| {
        if effort.within(Steps(steps.0 * EXACT_PERCENT / 100), |effort| {
            solve(problem, picks, memo, effort) && !effort.is_over()
        }) {
            return true;
        }
        if problem.gain(&start) > problem.gain(picks) {
            *picks = start;
        }
        effort.count(Method::Neighbourhoods);
        effort.spend(30 * problem.choices.len());
        let parts = presolve(problem, None, TIERS, picks);
        let mut choices_left: usize = parts.iter().map(|(part, _)| part.problem.choices.len()).sum();
        for (mut part, origin) in parts {
            let share = effort.left().0 / choices_left.max(1) as u64 * part.problem.choices.len() as u64;
            choices_left -= part.problem.choices.len();
            effort.within(Steps(share), |effort| improve(&part.problem, &mut part.picks, effort));
            origin.write_back(&part.picks, picks);
        }
        false
    })
}

/// Moves each item to a best choice of its own, where that has room. Returns whether all have one, which is optimal.
fn give_each_its_best(problem: &Mmkp, picks: &mut Picks) -> bool {
    let (mut left, mut improved) = (problem.left(picks), picks.clone());
    let have_their_best = problem.items.iter().zip(&mut improved).enumerate().all(|(position, (item, pick))| {
        let (now, best) =
            (problem.choices[*pick], problem.choices[item.choices.clone()].iter().map(|it| &it.gain).max());
        let is_open = |&choice: &usize| {
            let Choice { nodes, gain } = &problem.choices[choice];
            Some(gain) == best && item.loads.too_large_for(*nodes - now.nodes, &left).is_empty()
        };
        let found = [*pick].into_iter().chain(item.choices.clone()).find(is_open);
        found.inspect(|&new| problem.shift(&mut left, position, std::mem::replace(pick, new), new)).is_some()
    });
    if have_their_best {
        *picks = improved;
    }
    have_their_best
}

fn improve(problem: &Mmkp, picks: &mut Picks, effort: &mut Effort) {
    let (mut random, mut size) = (fastrand::Rng::with_seed(1), FIRST_SIZE);
    let each = Steps(effort.left().0 / LEAST_ROUNDS);
    while !effort.is_over() {
        let nodes = neighbourhood(problem, picks, (size + random.f64()) as usize, &mut random);
        effort.spend(10 * problem.choices.len());
        let (part, origins, mut part_picks) = restricted(problem, picks, nodes);
        let before = part.gain(&part_picks);
        let is_proven = effort.within(each, |effort| solve(&part, &mut part_picks, &Memo::default(), effort));
        if part.gain(&part_picks) >= before {
            part_picks.into_iter().map(|pick| origins[pick]).for_each(|(item, choice)| picks[item] = choice);
        }
        if is_proven && nodes.len() == problem.room.len() {
            return;
        }
        size = (size + if is_proven { 0.15 } else { -0.5 }).max(2.0);
    }
}

/// Nodes between which items can move. It starts where an item does not have its best choice.
fn neighbourhood(problem: &Mmkp, picks: &[usize], size: usize, random: &mut fastrand::Rng) -> NodeSet {
    let mut nodes = NodeSet::EMPTY;
    for _ in 0..20 * problem.items.len() {
        let position = random.usize(..problem.items.len());
        let Item { choices, reach, .. } = &problem.items[position];
        // Presolve has put the best choice first.
        let is_promising =
            if nodes.is_empty() { picks[position] != choices.start } else { !(*reach & nodes).is_empty() };
        if is_promising {
            let involved =
                problem.choices[picks[position]].nodes | problem.choices[random.usize(choices.clone())].nodes;
            nodes = (involved - nodes).iter().take(size - nodes.len()).fold(nodes, NodeSet::with);
        }
        if nodes.len() >= size.min(problem.room.len()) {
            return nodes;
        }
    }
    (0..problem.room.len()).map(NodeIx::new).collect()
}

/// The problem in which nothing changes outside some nodes; for each of its choices the item and the choice that it
/// stands for; and its picks.
fn restricted(problem: &Mmkp, picks: &[usize], nodes: NodeSet) -> (Mmkp, Vec<(usize, usize)>, Picks) {
    let (mut part, mut origins, mut part_picks) =
        (Mmkp { room: problem.left(picks), ..Mmkp::default() }, Vec::new(), Picks::new());
    for (position, item) in problem.items.iter().enumerate().filter(|(_, item)| !(item.reach & nodes).is_empty()) {
        let now = problem.choices[picks[position]].nodes;
        let open = item.choices.clone().filter(|&choice| problem.choices[choice].nodes - nodes == now - nodes);
        if open.clone().count() > 1 {
            item.loads.release(now & nodes, &mut part.room);
            part_picks.extend(open.clone().position(|choice| choice == picks[position]).map(|at| origins.len() + at));
            origins.extend(open.clone().map(|choice| (position, choice)));
            part.add(
                item.loads.clone(),
                open.map(|it| Choice { nodes: problem.choices[it].nodes & nodes, ..problem.choices[it] }),
            );
        }
    }
    (part, origins, part_picks)
}
