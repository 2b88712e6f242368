//! Cheap ways to better picks. None of them proves anything, except where there is a single node.

use super::puzzle::{Gain, Puzzle, TIERS};
use crate::control::Effort;
use crate::solve::knapsack::{Care, Knapsack, Load, fits, minus, plus};
use crate::vehicle::NodeIx;

/// The tiers as one number, where one unit of a tier outweighs all the tiers after it.
pub(super) struct Worth(Vec<i64>);

impl Worth {
    /// `None` if the sums would not fit 62 bits.
    pub(super) fn of(puzzle: &Puzzle) -> Option<Self> {
        let (mut units, mut unit) = ([0; TIERS], 1i64);
        for tier in (0..TIERS).rev() {
            units[tier] = unit;
            unit = unit.checked_mul(puzzle.spread(tier) + 1).filter(|&range| range < 1 << 61)?;
        }
        let worth = |gain: &Gain| gain.iter().zip(units).map(|(gain, unit)| gain * unit).sum();
        Some(Self(puzzle.choices.iter().map(|choice| worth(&choice.gain)).collect()))
    }
}

#[derive(Default)]
pub(super) struct Improver {
    knapsack: Knapsack,
    /// For each item that may or may not run on the node: the item, and its choice without and with.
    candidates: Vec<(usize, [usize; 2])>,
    profits: Vec<i64>,
    loads: Vec<Load>,
    taken: Vec<bool>,
}

impl Improver {
    /// Refills node after node until none gains. `steps_each` bounds one knapsack.
    ///
    /// The picks may start overfull. Returns whether they are valid now, and whether every knapsack
    /// was solved to the end.
    pub(super) fn refill(
        &mut self,
        puzzle: &Puzzle,
        worth: &Worth,
        picks: &mut [usize],
        steps_each: usize,
        effort: &mut Effort,
    ) -> (bool, bool) {
        let mut left = puzzle.left(picks);
        let (nodes, mut exact) = (puzzle.room.len(), true);
        let mut unchanged = 0;
        for node in (0..nodes).cycle() {
            let (changed, solved) =
                self.refill_node(puzzle, worth, NodeIx::new(node), picks, &mut left, steps_each, effort);
            exact &= solved;
            unchanged = if changed { 1 } else { unchanged + 1 };
            if unchanged == nodes {
                break;
            }
        }
        (left.iter().all(|&left| fits([0; 2], left)), exact)
    }

    /// Decides afresh which items run on one node. Each may also take room that is free elsewhere.
    #[allow(clippy::too_many_arguments)]
    fn refill_node(
        &mut self,
        puzzle: &Puzzle,
        Worth(worth): &Worth,
        node: NodeIx,
        picks: &mut [usize],
        left: &mut [Load],
        steps: usize,
        effort: &mut Effort,
    ) -> (bool, bool) {
        self.candidates.clear();
        self.profits.clear();
        self.loads.clear();
        let (mut room, mut current) = (left[node.get()], 0);
        // Room elsewhere is promised to the first item that asks, so that all promises can be kept.
        let mut spare = left.to_vec();
        for (position, item) in puzzle.items.iter().enumerate() {
            let now = puzzle.choices[picks[position]].nodes;
            let is_here = now.contains(node);
            let available = |&choice: &usize| {
                let nodes = puzzle.choices[choice].nodes;
                nodes.contains(node) != is_here
                    && (nodes - now).without(node).iter().all(|other| fits(item.load, spare[other.get()]))
            };
            // Choices are in order, best first.
            let Some(other) = item.choices.clone().find(available) else { continue };
            for claimed in (puzzle.choices[other].nodes - now).without(node).iter() {
                spare[claimed.get()] = minus(spare[claimed.get()], item.load);
            }
            let [without, with] = if is_here { [other, picks[position]] } else { [picks[position], other] };
            self.candidates.push((position, [without, with]));
            self.profits.push(worth[with] - worth[without]);
            self.loads.push(item.load);
            if is_here {
                (room, current) = (plus(room, item.load), current + worth[with] - worth[without]);
            }
        }
        effort.spend(4 * puzzle.choices.len());
        if !fits([0; 2], room) {
            return (false, true);
        }
        self.taken.resize(self.profits.len(), false);
        let care = Care { floor: 0, tolerance: 0, steps };
        let packed = self.knapsack.solve(&self.profits, &self.loads, room, care, &mut self.taken);
        effort.spend(packed.steps);
        let changes = packed.profit > current || !fits([0; 2], left[node.get()]);
        for (&(position, choices), &taken) in self.candidates.iter().zip(&self.taken).filter(|_| changes) {
            let (load, new) = (puzzle.items[position].load, choices[usize::from(taken)]);
            puzzle.choices[picks[position]]
                .nodes
                .iter()
                .for_each(|node| left[node.get()] = plus(left[node.get()], load));
            puzzle.choices[new].nodes.iter().for_each(|node| left[node.get()] = minus(left[node.get()], load));
            picks[position] = new;
        }
        (changes, packed.bound == packed.profit)
    }
}
