//! Block coordinate ascent: one node's knapsack is solved with the rest held fixed. That proves
//! something only where the nodes are independent.

use super::mmkp::{Gain, Mmkp, TIERS};
use super::view::View;
use crate::control::Effort;
use crate::solve::knapsack::{Care, Knapsack};
use crate::solve::load::{Load, fits, plus};
use crate::vehicle::NodeIx;

/// Enough for one knapsack where a good answer will do.
pub(super) const QUICK_STEPS: usize = 50_000;

/// The tiers as one number, where one unit of a tier outweighs all the tiers after it.
pub(super) struct Worth(Vec<i64>);

impl Worth {
    /// `None` if the sums would not fit 62 bits.
    pub(super) fn of(problem: &Mmkp, spreads: &Gain) -> Option<Self> {
        let (mut units, mut unit) = ([0; TIERS], 1i64);
        for tier in (0..TIERS).rev() {
            units[tier] = unit;
            unit = unit.checked_mul(spreads[tier] + 1).filter(|&range| range < 1 << 61)?;
        }
        let worth = |gain: &Gain| gain.iter().zip(units).map(|(gain, unit)| gain * unit).sum();
        Some(Self(problem.choices.iter().map(|choice| worth(&choice.gain)).collect()))
    }

    /// What it is worth that the local item of a slot runs there.
    pub(super) fn of_local(&self, view: &View, slot: usize) -> i64 {
        let choices = &view.choices[view.items[view.slots[slot].owner].choices.clone()];
        debug_assert_eq!(choices.len(), 2, "presolve leaves a local item one choice with its node and one without");
        choices.iter().map(|open| if open.slots[0] == slot { self.0[open.choice] } else { -self.0[open.choice] }).sum()
    }
}

pub(super) struct Refilled {
    /// Whether no node is overfull.
    pub(super) valid: bool,
    /// Whether every knapsack was solved to the end.
    pub(super) exact: bool,
}

#[derive(Default)]
pub(super) struct Improver {
    knapsack: Knapsack,
    /// For each node, the items that can run on it.
    within_reach: Vec<Vec<usize>>,
    /// What each node has left, and what of that is not promised to a candidate yet.
    left: Vec<Load>,
    spare: Vec<Load>,
    /// For each item that may or may not run on the node: the item, and its choice without and with.
    candidates: Vec<(usize, [usize; 2])>,
    profits: Vec<i64>,
    loads: Vec<Load>,
    taken: Vec<bool>,
}

impl Improver {
    /// Decides afresh, node after node, which items run there, until no node gains. The picks may
    /// start overfull. `steps_each` bounds one knapsack.
    pub(super) fn refill(
        &mut self,
        problem: &Mmkp,
        worth: &Worth,
        picks: &mut [usize],
        steps_each: usize,
        effort: &mut Effort,
    ) -> Refilled {
        self.left = problem.left(picks);
        let (nodes, mut exact, mut unchanged) = (problem.room.len(), true, 0);
        self.within_reach.resize(nodes, Vec::new());
        self.within_reach.iter_mut().for_each(Vec::clear);
        for (position, item) in problem.items.iter().enumerate() {
            item.reach.iter().for_each(|node| self.within_reach[node.get()].push(position));
        }
        for node in (0..nodes).map(NodeIx::new).cycle() {
            let (room, current) = self.gather(problem, worth, node, picks);
            effort.spend(3 * problem.items.len() + 10 * self.candidates.len());
            let has_room = fits([0; 2], self.left[node.get()]);
            let is_content = has_room && current == self.profits.iter().map(|&profit| profit.max(0)).sum::<i64>();
            unchanged += 1;
            if !is_content && fits([0; 2], room) {
                let care = Care { floor: if has_room { current } else { 0 }, tolerance: 0, steps: steps_each };
                let packed = self.knapsack.solve(&self.profits, &self.loads, room, care, &mut self.taken, effort);
                exact &= packed.bound <= packed.profit.max(care.floor);
                if packed.profit > current || !has_room {
                    self.adopt(problem, picks);
                    unchanged = 1;
                }
            }
            if unchanged >= nodes {
                break;
            }
        }
        Refilled { valid: self.left.iter().all(|&left| fits([0; 2], left)), exact }
    }

    /// Gives each item its pick or its `other` choice, whichever is best for the whole. The two may
    /// differ on one node only, so each node is a knapsack. Returns whether all were solved to the end.
    ///
    /// [`Self::refill`] cannot stand in for this: from overfull picks, it may give away on one
    /// node what the next was counting on.
    pub(super) fn complete(
        &mut self,
        problem: &Mmkp,
        Worth(worth): &Worth,
        picks: &mut [usize],
        others: &[usize],
        effort: &mut Effort,
    ) -> bool {
        self.left = problem.left(picks);
        let open: Vec<usize> = (0..picks.len()).filter(|&item| picks[item] != others[item]).collect();
        (0..problem.room.len()).map(NodeIx::new).all(|node| {
            self.clear();
            let mut room = self.left[node.get()];
            for &item in &open {
                let load = problem.items[item].loads.on(node);
                let (without, with) =
                    match [picks[item], others[item]].map(|choice| problem.choices[choice].nodes.contains(node)) {
                        [true, false] => {
                            room = plus(room, load);
                            (others[item], picks[item])
                        }
                        [false, true] => (picks[item], others[item]),
                        _ => continue,
                    };
                self.add(item, [without, with], worth[with] - worth[without], load);
            }
            let care = Care { floor: 0, tolerance: 0, steps: usize::MAX };
            let packed = self.knapsack.solve(&self.profits, &self.loads, room, care, &mut self.taken, effort);
            self.adopt(problem, picks);
            packed.bound <= packed.profit
        })
    }

    fn clear(&mut self) {
        self.candidates.clear();
        self.profits.clear();
        self.loads.clear();
        self.taken.clear();
    }

    fn add(&mut self, item: usize, without_and_with: [usize; 2], profit: i64, load: Load) {
        self.candidates.push((item, without_and_with));
        self.profits.push(profit);
        self.loads.push(load);
        self.taken.push(false);
    }

    /// Sets up a node's knapsack, and returns its room and the profit of what is in it now. An item
    /// may also take room that is free elsewhere, which is promised to the first that asks.
    fn gather(&mut self, problem: &Mmkp, Worth(worth): &Worth, node: NodeIx, picks: &[usize]) -> (Load, i64) {
        self.clear();
        self.spare.clone_from(&self.left);
        let (mut room, mut current) = (self.left[node.get()], 0);
        for rank in 0..self.within_reach[node.get()].len() {
            let position = self.within_reach[node.get()][rank];
            let item = &problem.items[position];
            let now = problem.choices[picks[position]].nodes;
            let is_here = now.contains(node);
            let claims = |choice: usize| (problem.choices[choice].nodes - now).without(node);
            let available = |&choice: &usize| {
                problem.choices[choice].nodes.contains(node) != is_here
                    && claims(choice).iter().all(|other| fits(item.loads.on(other), self.spare[other.get()]))
            };
            // Choices are in order, best first.
            let Some(other) = item.choices.clone().find(available) else { continue };
            item.loads.take(claims(other), &mut self.spare);
            let [without, with] = if is_here { [other, picks[position]] } else { [picks[position], other] };
            self.add(position, [without, with], worth[with] - worth[without], item.loads.on(node));
            if is_here {
                (room, current) = (plus(room, item.loads.on(node)), current + worth[with] - worth[without]);
            }
        }
        (room, current)
    }

    fn adopt(&mut self, problem: &Mmkp, picks: &mut [usize]) {
        for (&(position, choices), &taken) in self.candidates.iter().zip(&self.taken) {
            let new = choices[usize::from(taken)];
            problem.shift(&mut self.left, position, std::mem::replace(&mut picks[position], new), new);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::{Steps, Watch};
    use crate::solve::load::Loads;
    use crate::solve::search::mmkp::Choice;

    /// The first item can leave node 1 to the third only if it keeps node 0, which the second wants.
    #[test]
    fn completing_keeps_what_is_decided_and_finds_the_best_of_the_rest() {
        let choice = |nodes: &[usize], gain| Choice {
            nodes: nodes.iter().copied().map(NodeIx::new).collect(),
            gain: std::array::from_fn(|tier| if tier == 0 { gain } else { 0 }),
        };
        let mut problem = Mmkp { room: vec![[1, 0]; 2], ..Mmkp::default() };
        problem.add(Loads::new(&[[1, 0]]), [choice(&[0, 1], 11), choice(&[0], 10), choice(&[1], 10), choice(&[], 0)]);
        problem.add(Loads::new(&[[1, 0]]), [choice(&[0], 2), choice(&[], 0)]);
        problem.add(Loads::new(&[[1, 0]]), [choice(&[1], 3), choice(&[], 0)]);
        let (mut picks, watch) = (vec![0, 5, 6], Watch::default());
        let (worth, effort) =
            (Worth::of(&problem, &problem.spreads()).unwrap(), &mut Effort::new(&watch, Steps::UNLIMITED));
        assert!(Improver::default().complete(&problem, &worth, &mut picks, &[1, 5, 7], effort));
        assert_eq!(problem.gain(&picks)[0], 13);
    }
}
