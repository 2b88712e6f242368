//! The probability of losing each feature, from the states as a Markov chain.
//!
//! The chain is solved by uniformisation, which only ever adds and multiplies numbers that are not
//! negative. A probability of 1e-12 therefore keeps as many digits as one of 0.5.

use std::borrow::Borrow;

use super::exits::{Exits, RatedParts};
use super::graph::StateIx;
use super::result::Analysis;
use crate::control::Watch;
use crate::project::{Format, Hours};
use crate::vehicle::Element;

/// Uniformisation takes a pass over the transitions for each expected fault, and some dozens more.
/// No question gets more than this, which takes a few seconds.
pub(super) const MOST_OPERATIONS: f64 = 2e9;
/// So many passes are allowed for beyond those that are expected.
pub(super) const LEAST_JUMPS: f64 = 20.0;

/// Bounds on a probability.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    /// The probability of being in a proven state that loses the feature.
    pub low: f64,
    /// That, plus everything of which nothing is known.
    pub high: f64,
}

/// The probabilities at one time, with faults independent, permanent and exponentially distributed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Odds {
    /// The operating time.
    pub hours: Hours,
    /// That a fault went undetected, in a state that was analysed.
    pub out_of_control: f64,
    /// That detected faults led past the depth, or into a state that is not proven.
    pub beyond_depth: f64,
    /// That a feature is lost, for each in order.
    pub loss: Vec<Bounds>,
}

impl Analysis {
    /// The project's mission time, or the default.
    pub fn mission(&self) -> Hours {
        self.vehicle.project().mission.unwrap_or(Hours::DEFAULT_MISSION)
    }

    /// The parts that can fail and have a failure rate. With none, the odds say nothing.
    pub fn rated_elements(&self) -> Vec<Element> {
        RatedParts::of(&self.vehicle).parts
    }

    /// The odds after so many hours. `None` if there is no proven state, or if the rates are so
    /// high for a graph of this size that they would take minutes to work out.
    pub fn odds(&self, hours: Hours) -> Option<Odds> {
        let rated = &RatedParts::of(&self.vehicle);
        self.odds_without(rated, self.exits(rated), hours, None, MOST_OPERATIONS)
    }

    /// Of the proven states; none if no part has a rate.
    pub(super) fn exits(&self, rated: &RatedParts) -> impl Iterator<Item = Exits> {
        let states = self.graph.numbered_states();
        let counting =
            states.filter(|(_, state)| state.proven && !rated.parts.is_empty() && !self.reporting.is_stopped());
        counting.map(|(at, _)| rated.exits(&self.graph, at))
    }

    /// The chain behind [`Analysis::odds`]. After the graph's states it has two more: out of control, and beyond the depth.
    pub(crate) fn markov_chain(&self) -> Option<Vec<Flow>> {
        let rated = &RatedParts::of(&self.vehicle);
        self.flows(rated, self.exits(rated), None)
    }

    /// `perfect` is a rated part that never fails.
    fn flows(
        &self,
        rated: &RatedParts,
        exits: impl IntoIterator<Item: Borrow<Exits>>,
        perfect: Option<usize>,
    ) -> Option<Vec<Flow>> {
        self.graph.states.first().filter(|start| start.proven)?;
        let (out_of_control, beyond, mut flows) = (self.graph.states.len(), self.graph.states.len() + 1, Vec::new());
        for exits in exits {
            let &Exits { from, ref listed, ref summed, sums } = exits.borrow();
            let less = perfect.filter(|&part| summed[part]).map_or([0.0; 2], |part| rated.rates[part]);
            let listed = listed.iter().filter(|&&(part, _)| Some(part) != perfect);
            let each = listed.map(|&(part, to)| (to.map_or(beyond, StateIx::get), rated.rates[part]));
            for (to, [seen, unseen]) in each.chain([(beyond, [sums[0] - less[0], sums[1] - less[1]])]) {
                let both = [(to, seen), (out_of_control, unseen)].into_iter().filter(|&(_, rate)| rate > 0.0);
                flows.extend(both.map(|(to, rate)| Flow { from: from.get(), to, rate }));
            }
        }
        (!self.reporting.is_stopped() || rated.parts.is_empty()).then_some(flows)
    }

    pub(super) fn odds_without(
        &self,
        rated: &RatedParts,
        exits: impl IntoIterator<Item: Borrow<Exits>>,
        hours: Hours,
        perfect: Option<usize>,
        most_operations: f64,
    ) -> Option<Odds> {
        let (flows, states) = (self.flows(rated, exits, perfect).filter(|_| hours.0 >= 0.0)?, &self.graph.states);
        let probabilities =
            transient(states.len() + 2, &flows, hours.0, self.longest_path(), most_operations, &self.reporting)?;
        let mut low = vec![0.0; self.features.len()];
        for (state, probability) in states.iter().zip(&probabilities) {
            state.lost.iter().for_each(|feature| low[feature.get()] += probability);
        }
        Some(Odds::new(hours, probabilities[states.len()], probabilities[states.len() + 1], low.into_iter()))
    }

    /// The most faults that lead to a state of the chain.
    pub(super) fn longest_path(&self) -> u32 {
        1 + match self.vehicle.format() {
            Format::One => self.depth.min(self.vehicle.full_depth()),
            _ => self.graph.states.last().map_or(0, |last| last.faults),
        }
    }
}

impl Odds {
    pub(super) fn new(hours: Hours, out_of_control: f64, beyond_depth: f64, low: impl Iterator<Item = f64>) -> Self {
        let (out_of_control, beyond_depth) = (out_of_control.min(1.0), beyond_depth.min(1.0));
        let bounds = |low: f64| Bounds { low: low.min(1.0), high: (low + out_of_control + beyond_depth).min(1.0) };
        Self { hours, out_of_control, beyond_depth, loss: low.map(bounds).collect() }
    }
}

pub(crate) struct Flow {
    pub from: usize,
    pub to: usize,
    /// Per hour.
    pub rate: f64,
}

/// The distribution after `hours` of a chain that starts in state 0.
fn transient(
    state_count: usize,
    flows: &[Flow],
    hours: f64,
    longest_path: u32,
    most_operations: f64,
    watch: &Watch,
) -> Option<Vec<f64>> {
    let mut leaving = vec![0.0; state_count];
    flows.iter().for_each(|flow| leaving[flow.from] += flow.rate);
    let fastest = leaving.iter().copied().fold(0.0, f64::max);
    let mut current = vec![0.0; state_count];
    current[0] = 1.0;
    let expected_jumps = fastest * hours;
    if expected_jumps == 0.0 {
        return Some(current);
    }
    let jumps = most_jumps(expected_jumps, longest_path);
    if jumps > 1e7 || jumps * (flows.len() + state_count) as f64 > most_operations {
        return None;
    }
    let (mut sum, mut next, mut total_weight) = (vec![0.0; state_count], vec![0.0; state_count], 0.0);
    for weight in poisson_weights(expected_jumps, longest_path) {
        if watch.is_stopped() {
            return None;
        }
        total_weight += weight;
        for state in 0..state_count {
            sum[state] += weight * current[state];
            next[state] = current[state] * (1.0 - leaving[state] / fastest);
        }
        flows.iter().for_each(|flow| next[flow.to] += current[flow.from] * flow.rate / fastest);
        std::mem::swap(&mut current, &mut next);
    }
    Some(sum.into_iter().map(|probability| probability / total_weight).collect())
}

/// Far enough into the Poisson tail, also relative to the state that is farthest away.
pub(super) fn most_jumps(expected_jumps: f64, longest_path: u32) -> f64 {
    expected_jumps + 10.0 * expected_jumps.sqrt() + f64::from(longest_path) + LEAST_JUMPS
}

/// The probability of no jump, of one, and so on, as far as they count.
pub(super) fn poisson_weights(expected_jumps: f64, longest_path: u32) -> impl Iterator<Item = f64> {
    // In logarithms, since the first weights underflow when many jumps are expected.
    let (mut log_weight, mut farthest_weight) = (-expected_jumps, 0.0);
    (1..=most_jumps(expected_jumps, longest_path) as u32).map_while(move |jump| {
        let weight = log_weight.exp();
        log_weight += (expected_jumps / f64::from(jump)).ln();
        if jump <= longest_path + 1 {
            farthest_weight = weight;
        }
        // From there on no term changes the last digit of a sum, not even of the state that is farthest away.
        (jump <= longest_path + 1 || weight >= 1e-20 * farthest_weight || expected_jumps >= 1.0).then_some(weight)
    })
}
