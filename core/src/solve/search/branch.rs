//! Branch and bound for the last tier of a puzzle whose earlier tiers are at their best already.

use super::dual::{Pace, Prices, Relaxation};
use super::improve::{Improver, Worth};
use super::puzzle::{Gain, Picks, Puzzle};
use super::view::{Keys, View};
use super::{knob, stat};
use crate::control::Effort;
use crate::vehicle::NodeIx;

/// A point of the search: the choices that are left, and the prices that bounded its parent.
#[derive(Clone)]
struct Point {
    live: Vec<bool>,
    prices: Vec<Prices>,
}

struct Incumbent<'a> {
    puzzle: &'a Puzzle,
    worth: &'a Worth,
    tier: usize,
    picks: &'a mut Picks,
    gain: Gain,
    improver: Improver,
    draft: Picks,
}

impl Incumbent<'_> {
    /// Mends and polishes `picks`, and keeps them if they are the best so far.
    fn offer(&mut self, picks: &[usize], steps_each: usize, goals: &mut Gain, effort: &mut Effort) -> bool {
        self.draft.clear();
        self.draft.extend(picks);
        let (valid, exact) = self.improver.refill(self.puzzle, self.worth, &mut self.draft, steps_each, effort);
        let gain = self.puzzle.gain(&self.draft);
        if valid && gain > self.gain {
            self.gain = gain;
            self.picks.clone_from(&self.draft);
            goals[self.tier] = goals[self.tier].max(gain[self.tier] + 1);
        }
        exact
    }
}

struct Search<'a> {
    puzzle: &'a Puzzle,
    keys: Keys,
    view: View,
    relaxation: Relaxation<'a>,
    incumbent: Incumbent<'a>,
    /// What each tier must reach: the earlier ones their optimum, the last one more than is known.
    goals: Gain,
}

/// Raises `tier` as far as it goes. Returns whether that is proven.
pub(super) fn maximise(puzzle: &Puzzle, worth: &Worth, tier: usize, picks: &mut Picks, effort: &mut Effort) -> bool {
    let gain = puzzle.gain(picks);
    let incumbent = Incumbent { puzzle, worth, tier, picks, gain, improver: Improver::default(), draft: Vec::new() };
    let mut search = Search {
        puzzle,
        keys: Keys::of(puzzle),
        view: View::default(),
        relaxation: Relaxation::new(puzzle),
        incumbent,
        goals: gain,
    };
    let start = (std::time::Instant::now(), effort.spent().0, stat(0, 0), stat(1, 0));
    search.goals[tier] += 1;
    let mut root = Point { live: vec![true; puzzle.choices.len()], prices: Vec::new() };
    let mut bound = i64::MAX;
    for bounded in (0..=tier).filter(|&bounded| puzzle.spread(bounded) > 0) {
        let mut prices = search.relaxation.first_prices(bounded, &root.prices, search.keys.count);
        if let Some(last) = root.prices.last() {
            let weight = prices.weights[last.tier];
            prices.by_key.iter_mut().zip(&last.by_key).for_each(|(own, inherited)| *own = weight * inherited);
            (0..last.tier).for_each(|k| prices.weights[k] = weight * last.weights[k]);
        }
        root.prices.push(prices);
        let pace = Pace { rounds: knob(7, 200.0) as usize, stride: knob(8, 1.5), patience: knob(9, 6.0) as usize };
        let count = root.prices.len();
        bound = search.tighten(&mut root, count, pace, true, effort).unwrap_or(i64::MIN);
        if bound == i64::MIN {
            break;
        }
    }
    let (root_bound, first, root_rounds) =
        (bound as f64 / search.relaxation.scale as f64, search.incumbent.gain[tier], stat(1, 0) - start.3);
    let root_live = root.live.iter().filter(|l| **l).count();
    bound = bound.div_euclid(search.relaxation.scale);
    // A high goal prunes hard, so it pays to come down from the bound.
    let mut descent = 0;
    let mut proven = true;
    while search.incumbent.gain[tier] < bound {
        let goal = (bound - descent).max(search.incumbent.gain[tier] + 1);
        search.goals[tier] = goal;
        if !search.explore(root.clone(), bound, effort) {
            proven = false;
            break;
        }
        (bound, descent) = (goal - 1, (descent as f64 * knob(10, 1.0)) as i64 + i64::from(knob(10, 1.0) > 1.0));
    }
    if knob(31, 0.0) > 0.0 && start.0.elapsed().as_secs_f64() * 1e3 >= knob(31, 0.0) {
        eprintln!(
            "tier {tier} duals {} nodes {} items {} choices {} live {root_live} | start {} root {first} bound {root_bound:.2} final {} {proven} | points {} rounds {}({root_rounds}) Msteps {} ms {:.1}",
            root.prices.len(),
            puzzle.room.len(),
            puzzle.items.len(),
            puzzle.choices.len(),
            gain[tier],
            search.incumbent.gain[tier],
            stat(0, 0) - start.2,
            stat(1, 0) - start.3,
            (effort.spent().0 - start.1) / 1000000,
            start.0.elapsed().as_secs_f64() * 1e3
        );
    }
    stat(2 + tier, (effort.spent().0 - start.1) as usize / 1000);
    proven
}

impl Search<'_> {
    /// Bounds the tier of the `count`-th prices and drops what cannot reach its goal. Returns the
    /// scaled bound, or `None` if nothing at this point can.
    fn tighten(
        &mut self,
        point: &mut Point,
        count: usize,
        pace: Pace,
        rebuild: bool,
        effort: &mut Effort,
    ) -> Option<i64> {
        if rebuild && !self.view.rebuild(self.puzzle, &self.keys, &mut point.live) {
            return None;
        }
        effort.spend(10 * self.puzzle.choices.len());
        let (tier, incumbent) = (point.prices[count - 1].tier, &mut self.incumbent);
        let is_last = tier == incumbent.tier;
        let mut round = 0;
        let mut on_picks = |picks: &[usize], valid: bool, goals: &mut Gain, effort: &mut Effort| {
            round += 1;
            if is_last
                && (valid && incumbent.puzzle.gain(picks) > incumbent.gain || round % knob(11, 16.0) as usize == 0)
            {
                incumbent.offer(picks, 100_000, goals, effort);
            }
        };
        let bound =
            self.relaxation.lower(&self.view, &mut point.prices[..count], &mut self.goals, pace, effort, &mut on_picks);
        let margin = bound - self.goals[tier] * self.relaxation.scale;
        if margin < 0 {
            return None;
        }
        self.relaxation.drop_hopeless(&self.view, margin, &mut point.live, effort);
        Some(bound)
    }

    /// Finds the best picks that reach the goals, if any do. False if the effort ran out first.
    fn explore(&mut self, root: Point, bound: i64, effort: &mut Effort) -> bool {
        let pace = Pace { rounds: knob(12, 15.0) as usize, stride: knob(13, 1.0), patience: knob(14, 3.0) as usize };
        let mut stack = vec![root];
        'points: while let Some(mut point) = stack.pop() {
            if self.goals[self.incumbent.tier] > bound {
                break;
            }
            if effort.is_over() {
                return false;
            }
            stat(0, 1);
            let first = if knob(15, 1.0) > 0.0 { 1 } else { point.prices.len() };
            for count in first..=point.prices.len() {
                if self.tighten(&mut point, count, pace, true, effort).is_none() {
                    continue 'points;
                }
            }
            if !self.view.rebuild(self.puzzle, &self.keys, &mut point.live) {
                continue;
            }
            let Some((item, node, runs_there)) = self.branching(&point) else {
                // Only independent knapsacks are left.
                let picks = self.view.picks.clone();
                let steps = usize::try_from(effort.left().0).unwrap_or(usize::MAX);
                if !self.incumbent.offer(&picks, steps, &mut self.goals, effort) {
                    return false;
                }
                continue;
            };
            let mut other = point.clone();
            for choice in self.puzzle.items[item].choices.clone() {
                let agrees = self.puzzle.choices[choice].nodes.contains(node) == runs_there;
                point.live[choice] &= agrees;
                other.live[choice] &= !agrees;
            }
            stack.extend([other, point]);
        }
        true
    }

    /// The slot to decide next, and whether to try taking it first.
    fn branching(&self, point: &Point) -> Option<(usize, NodeIx, bool)> {
        let usage = &point.prices.last()?.usage;
        let view = &self.view;
        let shared = view.slots.iter().zip(&view.loads).filter(|(slot, _)| !view.items[slot.owner].is_local());
        let urgency = |key: usize, load: [i64; 2], node: usize| {
            let usage = f64::from(usage[key]);
            let size = (0..2)
                .map(|r| load[r] as f64 / self.puzzle.room.iter().map(|room| room[r]).max().unwrap_or(0).max(1) as f64)
                .sum::<f64>();
            let _ = node;
            (usage.min(1.0 - usage) + knob(16, 0.01)) * size.powf(knob(17, 1.0))
        };
        let (slot, _) = shared
            .map(|(slot, &load)| (slot, urgency(slot.key, load, slot.node)))
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((view.items[slot.owner].item, NodeIx::new(slot.node), usage[slot.key] > 0.5))
    }
}
