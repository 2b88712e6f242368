//! The problem that the search solves, with nothing of cars left in it.

use std::ops::Range;

use crate::solve::knapsack::{Load, minus};
use crate::vehicle::NodeSet;

pub(crate) const TIERS: usize = 6;

/// A share of the objective. Larger is better, compared from the left.
pub(crate) type Gain = [i64; TIERS];

/// One way to place an item: it takes its load on each of these nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Choice {
    pub(crate) nodes: NodeSet,
    pub(crate) gain: Gain,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub(crate) load: Load,
    /// Positions in [`Puzzle::choices`].
    pub(crate) choices: Range<usize>,
}

/// Pick one choice for each item so that no node is overfull and the summed gain is largest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Puzzle {
    /// For each node.
    pub(crate) room: Vec<Load>,
    pub(crate) items: Vec<Item>,
    pub(crate) choices: Vec<Choice>,
}

/// For each item, the position of its choice.
pub(crate) type Picks = Vec<usize>;

impl Puzzle {
    pub(crate) fn add(&mut self, load: Load, choices: impl IntoIterator<Item = Choice>) {
        let first = self.choices.len();
        self.choices.extend(choices);
        self.items.push(Item { load, choices: first..self.choices.len() });
    }

    pub(super) fn gain(&self, picks: &[usize]) -> Gain {
        picks
            .iter()
            .fold([0; TIERS], |sum, &pick| std::array::from_fn(|tier| sum[tier] + self.choices[pick].gain[tier]))
    }

    /// What each node has left; below zero where it is overfull.
    pub(super) fn left(&self, picks: &[usize]) -> Vec<Load> {
        let mut left = self.room.clone();
        for (item, &pick) in self.items.iter().zip(picks) {
            self.choices[pick].nodes.iter().for_each(|node| left[node.get()] = minus(left[node.get()], item.load));
        }
        left
    }

    /// The least and the most that an item can gain in a tier.
    pub(super) fn extremes(&self, item: &Item, tier: usize) -> (i64, i64) {
        let gains = self.choices[item.choices.clone()].iter().map(|choice| choice.gain[tier]);
        gains.fold((i64::MAX, i64::MIN), |(least, most), gain| (least.min(gain), most.max(gain)))
    }

    /// Whether every item gains as much in a tier as it could alone.
    pub(super) fn is_ideal(&self, picks: &[usize], tier: usize) -> bool {
        self.items.iter().zip(picks).all(|(item, &pick)| self.choices[pick].gain[tier] == self.extremes(item, tier).1)
    }

    /// How far apart the worst and the best total of a tier can lie.
    pub(super) fn spread(&self, tier: usize) -> i64 {
        self.items.iter().map(|item| self.extremes(item, tier)).map(|(least, most)| most - least).sum()
    }
}
