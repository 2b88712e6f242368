//! The multiple-choice multidimensional knapsack problem (MMKP), with a lexicographic objective.
//!
//! ```text
//! lexmax  Σ gain(c) · x(c)                              x(c) ∈ {0, 1} for each choice c
//!         Σ x(c) over the choices of i = 1              for each item i
//!         Σ load(i, n) · x(c) over c on n ≤ room(n)     for each node n, in time and in RAM
//! ```

use std::ops::Range;

use crate::solve::load::{Load, Loads, fits, load_of};
use crate::vehicle::{NodeSet, Vehicle};

/// As many as a follow-up of format 2 has. Other problems leave the first ones at zero.
pub(crate) const TIERS: usize = 8;

/// A share of the objective. Larger is better, compared from the left.
pub(crate) type Gain = [i64; TIERS];

/// A gain of fewer tiers, whose last is the last.
pub(crate) fn in_last_tiers<const N: usize>(gain: [i64; N]) -> Gain {
    std::array::from_fn(|tier| tier.checked_sub(TIERS - N).map_or(0, |own| gain[own]))
}

/// The last tier counts changes or moves, which cost the same whatever the item. The others count points.
pub(super) fn is_about_changes(tier: usize) -> bool {
    tier == TIERS - 1
}

pub(super) fn least_and_most(gains: impl Iterator<Item = i64>) -> (i64, i64) {
    gains.fold((i64::MAX, i64::MIN), |(least, most), gain| (least.min(gain), most.max(gain)))
}

/// One way to place an item: it takes its load on each of these nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Choice {
    pub(crate) nodes: NodeSet,
    pub(crate) gain: Gain,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub(crate) loads: Loads,
    /// Positions in [`Mmkp::choices`].
    pub(crate) choices: Range<usize>,
    /// The nodes on which it can run.
    pub(crate) reach: NodeSet,
    /// Each item and node in its reach has a key. This is that of its first node.
    pub(super) first_key: usize,
}

/// Pick one choice for each item so that no node is overfull and the summed gain is largest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Mmkp {
    /// For each node.
    pub(crate) room: Vec<Load>,
    pub(crate) items: Vec<Item>,
    pub(crate) choices: Vec<Choice>,
}

/// For each item, the position of its choice.
pub(crate) type Picks = Vec<usize>;

impl Mmkp {
    /// With the room of a vehicle's nodes, and no item yet.
    pub(crate) fn on_nodes_of(vehicle: &Vehicle) -> Self {
        let (room, items) =
            (vehicle.all_nodes().iter().map(|node| load_of(vehicle.budget(node))), vehicle.clusters().len());
        Self { room: room.collect(), items: Vec::with_capacity(items), choices: Vec::with_capacity(2 * items) }
    }

    pub(crate) fn add(&mut self, loads: Loads, choices: impl IntoIterator<Item = Choice>) {
        let first = self.choices.len();
        self.choices.extend(choices);
        debug_assert!(
            self.choices[first..].iter().all(|choice| choice.nodes.len() <= 2),
            "a master and a standby at most"
        );
        let reach = self.choices[first..].iter().fold(NodeSet::EMPTY, |any, choice| any | choice.nodes);
        self.items.push(Item { loads, choices: first..self.choices.len(), reach, first_key: self.key_count() });
    }

    pub(super) fn key_count(&self) -> usize {
        self.items.last().map_or(0, |item| item.first_key + item.reach.len())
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
            item.loads.take(self.choices[pick].nodes, &mut left);
        }
        left
    }

    /// Whether each item has a choice of its own, and no node is overfull.
    pub(super) fn is_valid(&self, picks: &[usize]) -> bool {
        self.items.iter().zip(picks).all(|(item, pick)| item.choices.contains(pick))
            && self.left(picks).into_iter().all(|left| fits([0; 2], left))
    }

    /// The least and the most that an item can gain in a tier.
    pub(super) fn extremes(&self, item: &Item, tier: usize) -> (i64, i64) {
        least_and_most(self.choices[item.choices.clone()].iter().map(|choice| choice.gain[tier]))
    }

    /// Whether every item gains as much in a tier as it could alone.
    pub(super) fn is_ideal(&self, picks: &[usize], tier: usize) -> bool {
        let has_most = |(item, &pick): (&Item, &usize)| {
            self.choices[item.choices.clone()].iter().all(|choice| choice.gain[tier] <= self.choices[pick].gain[tier])
        };
        self.items.iter().zip(picks).all(has_most)
    }

    /// Updates what the nodes have `left` as an item goes from one choice to another.
    pub(super) fn shift(&self, left: &mut [Load], item: usize, old: usize, new: usize) {
        let (old, new) = (self.choices[old].nodes, self.choices[new].nodes);
        self.items[item].loads.release(old - new, left);
        self.items[item].loads.take(new - old, left);
    }

    /// For each resource, one over the mean load; 0 if nothing takes any.
    pub(super) fn per_typical_load(&self) -> [f64; 2] {
        let totals =
            [0, 1].map(|resource| self.items.iter().map(|item| item.loads.least[resource] as f64).sum::<f64>());
        totals.map(|total| if total > 0.0 { self.items.len() as f64 / total } else { 0.0 })
    }

    /// The mean difference between the worst and the best choice, of the items for which a tier has one.
    pub(super) fn typical_difference(&self, tier: usize) -> f64 {
        let varying = self.items.iter().map(|item| self.extremes(item, tier)).filter(|(least, most)| least < most);
        self.spread(tier).max(1) as f64 / varying.count().max(1) as f64
    }

    /// The [`Self::spread`] of every tier, in one pass: a large problem does not stay in the cache.
    pub(super) fn spreads(&self) -> Gain {
        let mut spreads = [0; TIERS];
        for item in &self.items {
            match &self.choices[item.choices.clone()] {
                [one, other] => (0..TIERS).for_each(|tier| spreads[tier] += (one.gain[tier] - other.gain[tier]).abs()),
                choices => (0..TIERS).for_each(|tier| {
                    let (least, most) = least_and_most(choices.iter().map(|choice| choice.gain[tier]));
                    spreads[tier] += most - least;
                }),
            }
        }
        spreads
    }

    /// How far apart the worst and the best total of a tier can lie.
    pub(super) fn spread(&self, tier: usize) -> i64 {
        self.items.iter().map(|item| self.extremes(item, tier)).map(|(least, most)| most - least).sum()
    }
}
