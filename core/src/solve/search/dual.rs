//! An upper bound on one tier, by Lagrangian decomposition.
//!
//! Each slot has a price. A node is paid that price for running the item, and solves a knapsack;
//! an item pays it, and takes its best choice. Whatever the prices, the two sums together bound
//! every valid pick from above. Floats only steer the prices: each bound is summed in whole numbers.

use super::puzzle::{Gain, Puzzle, TIERS};
use super::view::{OpenItem, View};
use super::{knob, stat};
use crate::control::Effort;
use crate::solve::knapsack::{Care, Knapsack, fits, minus};

/// The prices of one tier, kept from a point of the search to those below it.
#[derive(Clone)]
pub(super) struct Prices {
    pub(super) tier: usize,
    /// By slot key, on top of what `weights` bring in from earlier tiers.
    pub(super) by_key: Vec<f64>,
    /// How much a unit of each earlier tier counts. Those tiers are known to reach their goals
    /// exactly, so adding any multiple of (gain − goal) changes no valid pick's value.
    pub(super) weights: [f64; TIERS],
    /// How often each slot was taken lately, from 0 to 1.
    pub(super) usage: Vec<f32>,
}

/// How a run of price updates is paced.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub(super) rounds: usize,
    /// The first step, as a share of the one that would reach the aim.
    pub(super) stride: f64,
    /// Rounds without progress after which the stride shrinks.
    pub(super) patience: usize,
}

pub(super) struct Relaxation<'a> {
    puzzle: &'a Puzzle,
    /// Whole-number values are gains times this.
    pub(super) scale: i64,
    heaviest: [f64; TIERS],
    /// For each tier, the typical difference between an item's choices.
    typical: [f64; TIERS],
    knapsack: Knapsack,
    values: Vec<i64>,
    prices: Vec<i64>,
    best_prices: Vec<i64>,
    /// For each earlier tier that has a weight, its prices by slot.
    inherited: Vec<(usize, Vec<f64>)>,
    pub(super) taken: Vec<bool>,
    node_bounds: Vec<i64>,
    item_bounds: Vec<i64>,
    gradient: Vec<f64>,
    direction: Vec<f64>,
    usage: Vec<f64>,
    /// For each item, the choice that comes closest to what the nodes took.
    pub(super) picks: Vec<usize>,
    profits: Vec<i64>,
    flipped: Vec<bool>,
    pub(super) penalties: Vec<i64>,
}

const KNAPSACK_STEPS: usize = 100_000;

impl<'a> Relaxation<'a> {
    pub(super) fn new(puzzle: &'a Puzzle) -> Self {
        let spreads: [i64; TIERS] = std::array::from_fn(|tier| puzzle.spread(tier));
        let scale = 1 << 14;
        let varying = |tier| {
            puzzle.items.iter().map(|item| puzzle.extremes(item, tier)).filter(|(least, most)| least < most).count()
        };
        Self {
            puzzle,
            scale,
            heaviest: spreads.map(|spread| (1u64 << 50) as f64 / scale as f64 / (spread + 1) as f64),
            typical: std::array::from_fn(|tier| spreads[tier].max(1) as f64 / varying(tier).max(1) as f64),
            knapsack: Knapsack::default(),
            values: Vec::new(),
            prices: Vec::new(),
            best_prices: Vec::new(),
            inherited: Vec::new(),
            taken: Vec::new(),
            node_bounds: Vec::new(),
            item_bounds: Vec::new(),
            gradient: Vec::new(),
            direction: Vec::new(),
            usage: Vec::new(),
            picks: Vec::new(),
            profits: Vec::new(),
            flipped: Vec::new(),
            penalties: Vec::new(),
        }
    }

    pub(super) fn first_prices(&self, tier: usize, earlier: &[Prices], keys: usize) -> Prices {
        let mut weights = [0.0; TIERS];
        if let Some(last) = earlier.last() {
            weights[last.tier] =
                (knob(0, 2.0) * self.typical[tier] / self.typical[last.tier]).min(self.heaviest[last.tier]);
        }
        Prices { tier, by_key: vec![0.0; keys], weights, usage: vec![0.5; keys] }
    }

    /// Moves the last of `all` prices to lower the bound, and returns the lowest bound seen, scaled.
    /// It stops early once that is below the goal. `on_picks` sees each round's nearest picks and
    /// whether they are valid, and may raise the goal.
    pub(super) fn lower(
        &mut self,
        view: &View,
        all: &mut [Prices],
        goals: &mut Gain,
        pace: Pace,
        effort: &mut Effort,
        on_picks: &mut dyn FnMut(&[usize], bool, &mut Gain, &mut Effort),
    ) -> i64 {
        let (own, earlier) = all.split_last_mut().expect("there are prices to move");
        let (slots, tier, scale) = (view.slots.len(), own.tier, self.scale as f64);
        self.load(view, own, earlier);
        let mut weights = own.weights;
        let mut constant = self.set_values(view, tier, &weights, goals);
        let (mut best, mut best_weights) = (i64::MAX, weights);
        let mut weight_direction = [0.0; TIERS];
        let (mut stride, mut stale) = (pace.stride, 0);
        let mut is_best = false;
        for round in 0..pace.rounds {
            stat(1, 1);
            let (bound, consistent) = self.evaluate(view, constant, effort);
            on_picks(&self.picks, consistent, goals, effort);
            is_best = bound < best;
            if is_best {
                (best, best_weights, stale) = (bound, weights, 0);
                self.best_prices.clone_from(&self.prices);
            } else if stale + 1 == pace.patience {
                (stride, stale) = (stride * knob(1, 0.6), 0);
            } else {
                stale += 1;
            }
            let memory = if round == 0 { 0.0 } else { knob(2, 0.5) };
            self.usage
                .iter_mut()
                .zip(&self.taken)
                .for_each(|(usage, &taken)| *usage += knob(3, 0.15) * (f64::from(taken) - *usage));
            if best < goals[tier] * self.scale
                || stride < pace.stride * 0.01
                || effort.is_over()
                || round + 1 == pace.rounds
            {
                break;
            }
            let mut length = 0.0;
            for (direction, gradient) in self.direction[..slots].iter_mut().zip(&self.gradient) {
                *direction = memory * *direction + gradient;
                length += *direction * *direction;
            }
            for (earlier, prices) in &self.inherited {
                let gained: i64 = self.picks.iter().map(|&pick| self.puzzle.choices[pick].gain[*earlier]).sum();
                let paid: f64 = (0..slots).map(|slot| prices[slot] * self.mismatch(view, slot)).sum();
                let slope = ((gained - goals[*earlier]) as f64 + paid) * knob(4, 0.5) / self.typical[*earlier];
                let direction = &mut weight_direction[*earlier];
                *direction = memory * *direction + slope;
                if weights[*earlier] == 0.0 {
                    *direction = direction.min(0.0);
                }
                length += *direction * *direction;
            }
            if length < 1e-9 {
                break;
            }
            let aim = (goals[tier] as f64 - knob(5, 0.2) * self.typical[tier]) * scale;
            let step = stride * (bound as f64 - aim) / length;
            for (price, direction) in self.prices[..slots].iter_mut().zip(&self.direction) {
                *price -= (step * direction) as i64;
            }
            for (earlier, prices) in &self.inherited {
                let wished = weights[*earlier]
                    - step / scale * weight_direction[*earlier] * knob(4, 0.5) / self.typical[*earlier];
                let change = wished.clamp(0.0, self.heaviest[*earlier]) - weights[*earlier];
                weights[*earlier] += change;
                self.prices
                    .iter_mut()
                    .zip(prices)
                    .for_each(|(price, inherited)| *price += (change * scale * inherited) as i64);
            }
            if !self.inherited.is_empty() {
                constant = self.set_values(view, tier, &weights, goals);
            }
        }
        if !is_best && best >= goals[tier] * self.scale {
            self.prices.clone_from(&self.best_prices);
            constant = self.set_values(view, tier, &best_weights, goals);
            best = self.evaluate(view, constant, effort).0;
        }
        own.weights = best_weights;
        for (position, slot) in view.slots.iter().enumerate() {
            own.by_key[slot.key] = self.prices[position] as f64 / scale;
            own.usage[slot.key] = self.usage[position] as f32;
        }
        best
    }

    fn mismatch(&self, view: &View, slot: usize) -> f64 {
        let place = view.slots[slot];
        let picked = self.puzzle.choices[self.picks[view.items[place.owner].item]]
            .nodes
            .contains(crate::vehicle::NodeIx::new(place.node));
        f64::from(self.taken[slot]) - f64::from(picked)
    }

    fn load(&mut self, view: &View, own: &Prices, earlier: &[Prices]) {
        let slots = view.slots.len();
        self.inherited.clear();
        self.inherited.extend(
            earlier.iter().map(|prices| (prices.tier, view.slots.iter().map(|slot| prices.by_key[slot.key]).collect())),
        );
        self.prices.clear();
        self.prices.extend(view.slots.iter().map(|slot| (own.by_key[slot.key] * self.scale as f64) as i64));
        self.prices.push(0);
        self.usage.clear();
        self.usage.extend(view.slots.iter().map(|slot| f64::from(own.usage[slot.key])));
        self.taken.clear();
        self.taken.resize(slots + 1, false);
        self.gradient.resize(slots + 1, 0.0);
        self.direction.resize(slots, 0.0);
        self.node_bounds.resize(view.room.len(), 0);
        self.item_bounds.resize(view.items.len(), 0);
        self.picks.clone_from(&view.picks);
    }

    /// Gives each choice its value, and returns what is the same for all picks.
    fn set_values(&mut self, view: &View, tier: usize, weights: &[f64; TIERS], goals: &Gain) -> i64 {
        let mut factors: Gain = weights.map(|weight| (weight * self.scale as f64) as i64);
        let value = |factors: &Gain, gain: &Gain| (0..TIERS).map(|k| factors[k] * gain[k]).sum::<i64>();
        let owed = value(&factors, goals);
        factors[tier] = self.scale;
        self.values.clear();
        self.values.extend(view.choices.iter().map(|open| value(&factors, &self.puzzle.choices[open.choice].gain)));
        value(&factors, &view.settled) - owed
    }

    fn net_value(&self, view: &View, choice: usize) -> i64 {
        let [first, second] = view.choices[choice].slots;
        self.values[choice] - self.prices[first] - self.prices[second]
    }

    /// Shifts each price of an item until taking the slot and leaving it tie. That never raises
    /// the bound, and it leaves the decision to the nodes.
    fn level_prices(&mut self, view: &View, item: &OpenItem) -> i64 {
        let mut best = 0;
        for &slot in &view.item_slots[item.slots.clone()] {
            let (mut with, mut without) = (i64::MIN, i64::MIN);
            for choice in item.choices.clone() {
                let side = if view.choices[choice].slots.contains(&slot) { &mut with } else { &mut without };
                *side = self.net_value(view, choice).max(*side);
            }
            self.prices[slot] += with - without;
            best = without;
        }
        best
    }

    /// The bound at the current prices, and whether items and nodes agree.
    fn evaluate(&mut self, view: &View, constant: i64, effort: &mut Effort) -> (i64, bool) {
        let mut bound = constant;
        for (position, item) in view.items.iter().enumerate() {
            self.item_bounds[position] = self.level_prices(view, item);
            bound += self.item_bounds[position];
        }
        let care = Care { floor: 0, tolerance: (self.scale as f64 * knob(6, 0.002)) as i64, steps: KNAPSACK_STEPS };
        for (node, slots) in view.node_slots.iter().enumerate() {
            let (prices, loads) = (&self.prices[slots.clone()], &view.loads[slots.clone()]);
            let packed = self.knapsack.solve(prices, loads, view.room[node], care, &mut self.taken[slots.clone()]);
            self.node_bounds[node] = packed.bound;
            bound += packed.bound;
            effort.spend(packed.steps);
        }
        effort.spend(12 * view.choices.len());
        let mut consistent = true;
        for (position, item) in view.items.iter().enumerate() {
            let slots = &view.item_slots[item.slots.clone()];
            let taken_count = slots.iter().filter(|&&slot| self.taken[slot]).count();
            let distance = |choice: usize| {
                let taken = view.choices[choice].slots.map(|slot| (slot != view.no_slot(), self.taken[slot]));
                taken.iter().fold(taken_count as i32, |distance, &(real, taken)| {
                    distance + i32::from(real) - 2 * i32::from(taken)
                })
            };
            // The slope is taken against the mean of the best choices that lie nearest.
            let (mut nearest, mut count) = (i32::MAX, 0);
            let tied = |choice: &usize| self.net_value(view, *choice) >= self.item_bounds[position] - 2;
            let mut ties = [0; 8];
            for choice in item.choices.clone().filter(tied) {
                let distance = distance(choice);
                if distance < nearest {
                    (nearest, count) = (distance, 0);
                }
                if distance == nearest && count < ties.len() {
                    ties[count] = choice;
                    count += 1;
                }
            }
            self.picks[item.item] = view.choices[ties[0]].choice;
            consistent &= nearest == 0;
            slots.iter().for_each(|&slot| self.gradient[slot] = f64::from(self.taken[slot]));
            for &choice in &ties[..count] {
                view.choices[choice].slots.iter().for_each(|&slot| self.gradient[slot] -= 1.0 / count as f64);
            }
        }
        (bound, consistent)
    }

    /// After [`Self::lower`]: drops each choice that would cost the bound more than `margin`.
    pub(super) fn drop_hopeless(&mut self, view: &View, margin: i64, live: &mut [bool], effort: &mut Effort) -> usize {
        self.penalties.clear();
        self.penalties.resize(view.slots.len() + 1, 0);
        for (node, slots) in view.node_slots.iter().enumerate() {
            self.profits.clear();
            self.profits.extend(&self.prices[slots.clone()]);
            self.flipped.resize(slots.len(), false);
            for (position, slot) in slots.clone().enumerate() {
                let (room, forced) = match self.taken[slot] {
                    true => (view.room[node], 0),
                    false => (minus(view.room[node], view.loads[slot]), self.prices[slot]),
                };
                debug_assert!(fits([0; 2], room));
                self.profits[position] = 0;
                let care = Care {
                    floor: self.node_bounds[node] - margin - 1 - forced,
                    tolerance: self.scale / 500,
                    steps: KNAPSACK_STEPS,
                };
                let packed =
                    self.knapsack.solve(&self.profits, &view.loads[slots.clone()], room, care, &mut self.flipped);
                self.profits[position] = self.prices[slot];
                self.penalties[slot] = (self.node_bounds[node] - packed.bound - forced).max(0);
                effort.spend(packed.steps);
            }
        }
        let mut dropped = 0;
        for (position, item) in view.items.iter().enumerate() {
            let slots = &view.item_slots[item.slots.clone()];
            let leaving_all: i64 =
                slots.iter().filter(|&&slot| self.taken[slot]).map(|&slot| self.penalties[slot]).sum();
            for choice in item.choices.clone() {
                let taking = view.choices[choice]
                    .slots
                    .map(|slot| if self.taken[slot] { -self.penalties[slot] } else { self.penalties[slot] });
                if self.item_bounds[position] - self.net_value(view, choice) + leaving_all + taking[0] + taking[1]
                    > margin
                {
                    live[view.choices[choice].choice] = false;
                    dropped += 1;
                }
            }
        }
        dropped
    }
}
