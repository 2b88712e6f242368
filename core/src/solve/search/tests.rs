//! The exact searches against brute force, on loads that differ by node in half of the problems.

use fastrand::Rng;

use super::close_gap::NEVER_CLOSE;
use super::deepening::deepen;
use super::lexicographic::solve;
use super::memo::Memo;
use super::mmkp::{Choice, Gain, Mmkp, Picks, TIERS};
use super::reduction::Reduction;
use super::weighting::WeightingSearch;
use crate::control::{Effort, Steps, Watch};
use crate::solve::load::{Load, Loads, fits};
use crate::vehicle::{NodeIx, NodeSet};

/// An item's `choices` are made from two or three nodes; the picks are each item's last choice.
fn random_problem(items: usize, seed: u64, choices: impl Fn(&[NodeSet], &mut Rng) -> Vec<Choice>) -> (Mmkp, Picks) {
    let random = &mut Rng::with_seed(seed);
    let (nodes, ram, variety) = (random.usize(3..=5), i64::from(seed.is_multiple_of(3)), seed as i64 % 2 * 25);
    let mut problem = Mmkp { room: vec![[0; 2]; nodes], ..Mmkp::default() };
    for _ in 0..items {
        let mut homes = Vec::from_iter((0..nodes).map(|node| NodeSet::EMPTY.with(NodeIx::new(node))));
        random.shuffle(&mut homes);
        homes.truncate(random.usize(2..=3));
        let least = [random.i64(5..40), random.i64(5..40)];
        let mut load = || [least[0] + random.i64(0..=variety), ram * (least[1] + random.i64(0..=variety))];
        let loads = Loads::new(&Vec::from_iter((0..nodes).map(|_| load())));
        problem.add(loads, choices(&homes, random));
    }
    let picks = Vec::from_iter(problem.items.iter().map(|item| item.choices.end - 1));
    let mean = (22 + variety / 2) * (items / nodes) as i64;
    // The picks fit, with little to spare.
    let room =
        |left: &Load| left.map(|left| if left < 0 { random.i64(0..12) - left } else { random.i64(mean / 2..mean) });
    problem.room = problem.left(&picks).iter().map(room).collect();
    (problem, picks)
}

/// Raises `best` to the most that the items from `first` on can add to `sum`.
fn brute_force(problem: &Mmkp, first: usize, left: &mut [Load], sum: Gain, best: &mut Gain) {
    let hoped =
        |tier| sum[tier] + problem.items[first..].iter().map(|item| problem.extremes(item, tier).1).sum::<i64>();
    if std::array::from_fn(hoped) <= *best || !left.iter().all(|&left| fits([0; 2], left)) {
        return;
    }
    let Some(item) = problem.items.get(first) else { return *best = sum };
    for choice in &problem.choices[item.choices.clone()] {
        item.loads.take(choice.nodes, left);
        brute_force(problem, first + 1, left, std::array::from_fn(|tier| sum[tier] + choice.gain[tier]), best);
        item.loads.release(choice.nodes, left);
    }
}

fn optimum(problem: &Mmkp) -> Gain {
    let mut best = [i64::MIN; TIERS];
    brute_force(problem, 0, &mut problem.room.clone(), [0; TIERS], &mut best);
    best
}

#[test]
fn branch_and_bound_and_local_search_reach_the_optimum() {
    let (watch, mut reached) = (Watch::default(), 0);
    for seed in 0..300 {
        let (problem, start) = random_problem(10, seed, |homes, random| {
            let (tier, points, hot) = (random.usize(..2), random.i64(1..9), random.u8(..3) == 0);
            let mut choice = |nodes: NodeSet| {
                let mut gain = super::in_last_tiers([points * i64::from(nodes.len() == 2), -random.i64(0..3)]);
                gain[tier] = points * i64::from(!nodes.is_empty());
                Choice { nodes, gain }
            };
            let pairs = homes[1..].iter().filter(|_| hot).map(|&other| homes[0] | other);
            pairs.chain(homes.iter().copied()).chain([NodeSet::EMPTY]).map(&mut choice).collect()
        });
        let (best, effort) = (optimum(&problem), &mut Effort::new(&watch, Steps::UNLIMITED));
        for only_branch in [false, true] {
            NEVER_CLOSE.set(only_branch);
            let mut picks = start.clone();
            assert!(solve(&problem, &mut picks, &Memo::default(), effort) && problem.is_valid(&picks), "seed {seed}");
            assert_eq!(problem.gain(&picks), best, "seed {seed}");
        }

        let live = vec![true; problem.choices.len()];
        let mut search = WeightingSearch::new(&problem, &start, &live);
        if effort.within(Steps::millions(1), |effort| search.reach(&best, effort)) {
            assert!(problem.is_valid(&search.picks) && problem.gain(&search.picks) == best, "seed {seed}");
            reached += 1;
        }
    }
    assert!(reached > 100, "{reached}");
    watch.assert_used(&["single knapsack", "surrogate bound", "Lagrangian bound", "search over enumerated columns"]);
    watch.assert_used(&["branching", "local search for a goal"]);
}

#[test]
fn iterative_deepening_finds_the_fewest_moves() {
    let (watch, mut moved) = (Watch::default(), 0);
    for seed in 0..600 {
        let (problem, mut picks) = random_problem(8, seed, |homes, random| {
            let (remembered, hot) = (random.choice(homes).copied().filter(|_| random.u8(..6) > 0), random.u8(..4) == 0);
            let places = (0..homes.len()).map(|k| homes[k] | homes[(k + usize::from(hot)) % homes.len()]);
            let kept = |nodes: NodeSet| i64::from(remembered.is_some_and(|home| home.is_subset(nodes)));
            places.map(|nodes| Choice { nodes, gain: super::in_last_tiers([kept(nodes)]) }).collect()
        });
        let start = problem.gain(&picks);
        assert!(deepen(&problem, &mut picks, &mut Effort::new(&watch, Steps::UNLIMITED)), "seed {seed}");
        assert!(problem.is_valid(&picks) && problem.gain(&picks) == optimum(&problem), "seed {seed}");
        moved += usize::from(problem.gain(&picks) > start && !problem.is_ideal(&picks, TIERS - 1));
    }
    assert!(moved > 100, "{moved}");
}

/// Clusters as after a fault of format 1, each where it was before, on nodes with room for about their best choices.
fn random_follow_up(seed: u64) -> (Mmkp, Picks) {
    let random = &mut Rng::with_seed(seed);
    let (nodes, items, ram) = (random.usize(2..=6), random.usize(20..200), i64::from(seed.is_multiple_of(4)));
    // Points of millions do not combine into one number, which sends the search another way.
    let (scale, mobile_percent) = (if seed.is_multiple_of(2) { 1 << 20 } else { 1 }, random.u8(20..=100));
    let (mut problem, mut start) = (Mmkp { room: vec![[0; 2]; nodes], ..Mmkp::default() }, Picks::new());
    for _ in 0..items {
        let mut homes = Vec::from_iter((0..nodes).map(|node| NodeSet::EMPTY.with(NodeIx::new(node))));
        random.shuffle(&mut homes);
        homes.truncate(if random.u8(..100) < mobile_percent { random.usize(2..=4) } else { 1 });
        let (hot, points) = (homes.len() > 1 && random.bool(), scale * random.i64(1..5) + random.i64(0..2));
        let before = homes.iter().take(random.usize(0..=1 + usize::from(hot))).fold(NodeSet::EMPTY, |a, &b| a | b);
        let (master_tier, standby_tier) = ([2, 4, 5][random.usize(..3)], [3, 6][random.usize(..2)]);
        let pairs = homes.iter().enumerate().flat_map(|(k, &one)| homes[..k].iter().map(move |&other| one | other));
        let places = Vec::from_iter(pairs.filter(|_| hot).chain(homes.iter().copied()).chain([NodeSet::EMPTY]));
        let first = problem.choices.len();
        start.push(first + places.iter().position(|&nodes| nodes == before).unwrap());
        problem.add(
            Loads::new(&[[random.i64(1..20), ram * random.i64(1..20)]]),
            places.into_iter().map(|nodes| {
                let mut gain = super::in_last_tiers([-(((nodes - before) | (before - nodes)).len() as i64)]);
                gain[master_tier] = points * i64::from(!nodes.is_empty());
                gain[standby_tier] = points * i64::from(nodes.len() == 2);
                Choice { nodes, gain }
            }),
        );
    }
    let mut room = vec![[0; 2]; nodes];
    for (item, &pick) in problem.items.iter().zip(&start) {
        let choices = &problem.choices[item.choices.clone()];
        let best = choices.iter().filter(|it| Some(it.gain) == choices.iter().map(|it| it.gain).max());
        item.loads.release(best.fold(problem.choices[pick].nodes, |nodes, it| nodes | it.nodes), &mut room);
    }
    let spare = random.i64(30..50);
    problem.room = room.into_iter().map(|room| room.map(|room| room + spare + random.i64(0..10))).collect();
    (problem, start)
}

#[test]
fn a_roomy_problem_is_settled_as_the_search_would_ties_included() {
    let (watch, mut settled, mut refused) = (Watch::default(), 0, 0);
    for seed in 0..1500 {
        let (problem, mut searched) = random_follow_up(seed);
        let (mut reduction, mut picks) = (Reduction::of(&problem, TIERS), searched.clone());
        reduction.reduce(true, &mut picks);
        if reduction.choices_left() == 0 {
            continue;
        }
        if reduction.settle_if_roomy(&mut picks) {
            assert!(solve(&problem, &mut searched, &Memo::default(), &mut Effort::new(&watch, Steps::UNLIMITED)));
            assert_eq!(picks, searched, "seed {seed}");
            settled += 1;
        } else {
            refused += 1;
        }
    }
    assert!(settled > 300 && refused > 30, "{settled} and {refused}");
}
