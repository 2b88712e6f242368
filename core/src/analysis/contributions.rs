//! How much each part adds to the odds: the Markov chain is solved again with that part made perfect.
//!
//! In format 2 every fault leads to a later state. So each state's probability after every jump follows from those of
//! the states before it, and several parts' chains are solved side by side in one pass.

use std::array::from_fn;

use super::exits::{Exits, RatedParts};
use super::odds::{LEAST_JUMPS, MOST_OPERATIONS, Odds, most_jumps, poisson_weights};
use super::result::Analysis;
use crate::control::side_by_side;
use crate::project::Format;
use crate::sorting::SharedSort;
use crate::vehicle::{Element, FeatureIx};

/// So many chains are solved side by side.
const LANES: usize = 8;
/// One pass keeps a probability for each jump and inner state. With more jumps, the chains are solved one by one.
const MOST_JUMPS_IN_ONE_PASS: f64 = 64.0;

/// The odds with each rated part made perfect in turn.
#[derive(Clone, Debug)]
pub struct Contributions {
    actual: Odds,
    without: Vec<(Element, Odds)>,
}

impl Contributions {
    /// Each part with the share by which the upper bound on a feature's loss would fall if that
    /// part never failed, largest first. Where it takes two faults, the shares add up to more than 1.
    pub fn of_loss(&self, feature: FeatureIx) -> Vec<(Element, f64)> {
        self.ranked(|odds| odds.loss[feature.get()].high)
    }

    /// The same for the probability of an undetected fault.
    pub fn of_out_of_control(&self) -> Vec<(Element, f64)> {
        self.ranked(|odds| odds.out_of_control)
    }

    fn ranked(&self, measure: impl Fn(&Odds) -> f64) -> Vec<(Element, f64)> {
        let actual = measure(&self.actual);
        let share = |odds| if actual > 0.0 { (1.0 - measure(odds) / actual).max(0.0) } else { 0.0 };
        let mut ranking: Vec<(Element, f64)> = self.without.iter().map(|(part, odds)| (*part, share(odds))).collect();
        ranking.shared_sort_by(|a, b| b.1.total_cmp(&a.1));
        ranking
    }
}

impl Analysis {
    /// How much each part adds to the odds at the end of the mission. `None` as for [`Analysis::odds`],
    /// and if the graph is too large to be solved once for each part.
    pub fn contributions(&self) -> Option<Contributions> {
        let rated = &RatedParts::of(&self.vehicle);
        let operations_each = MOST_OPERATIONS / rated.parts.len() as f64;
        // The first part's limit would tell the same, but only after the exits have been listed.
        if LEAST_JUMPS * (self.graph.states.len() + self.graph.transitions.len()) as f64 > operations_each {
            return None;
        }
        let exits = &Vec::from_iter(self.exits(rated));
        let chain = AcyclicChain::of(self, rated, exits);
        let most_operations = |perfect: Option<usize>| perfect.map_or(MOST_OPERATIONS, |_| operations_each);
        let solve = |perfect: &[Option<usize>]| match &chain {
            Some(chain) => {
                Some(perfect.chunks(LANES).map(|it| chain.odds_without(it)).collect::<Option<Vec<_>>>()?.concat())
            }
            None => perfect
                .iter()
                .map(|&it| self.odds_without(rated, exits, self.mission(), it, most_operations(it)))
                .collect(),
        };
        let perfect = Vec::from_iter((0..rated.parts.len()).map(Some).chain([None]));
        let half = (perfect.len() / 2).next_multiple_of(if chain.is_some() { LANES } else { 1 }).min(perfect.len());
        let (first, second) = perfect.split_at(if self.is_worth_two_threads() { half } else { 0 });
        let (first, second) = side_by_side(!first.is_empty(), || solve(first), || solve(second));
        let mut all = [first?, second?].concat();
        Some(Contributions { actual: all.pop()?, without: rated.parts.iter().copied().zip(all).collect() })
    }
}

type Lanes = [f64; LANES];

/// A chain in which every fault leads to a later state, uniformised. Rates are in jumps.
struct AcyclicChain<'a> {
    analysis: &'a Analysis,
    /// For each state.
    exits: &'a [Exits],
    /// For each rated part.
    rates: Vec<[f64; 2]>,
    hours_per_jump: f64,
    /// The state that each listed fault leads to, the one that it strikes, and its part; in order.
    arrivals: Vec<[usize; 3]>,
    /// For each number of jumps, its probability, and that of more.
    weights: Vec<[f64; 2]>,
}

impl<'a> AcyclicChain<'a> {
    fn of(analysis: &'a Analysis, rated: &RatedParts, exits: &'a [Exits]) -> Option<Self> {
        // No state is left faster than the first, in which every part can fail.
        let fastest: f64 = rated.rates.as_flattened().iter().sum();
        let (expected_jumps, longest_path) = (fastest * analysis.mission().0, analysis.longest_path());
        let is_whole = analysis.vehicle.format() > Format::One && exits.len() == analysis.graph.states.len();
        if !is_whole
            || exits.is_empty()
            || expected_jumps <= 0.0
            || most_jumps(expected_jumps, longest_path) > MOST_JUMPS_IN_ONE_PASS
        {
            return None;
        }
        let mut weights = Vec::from_iter(poisson_weights(expected_jumps, longest_path).map(|weight| [weight, 0.0]));
        (1..weights.len()).rev().for_each(|jumps| weights[jumps - 1][1] = weights[jumps][0] + weights[jumps][1]);
        let listed = exits
            .iter()
            .flat_map(|it| it.listed.iter().filter_map(|&(part, to)| Some([to?.get(), it.from.get(), part])));
        let mut arrivals = Vec::from_iter(listed);
        arrivals.sort_unstable();
        let rates = rated.rates.iter().map(|rates| rates.map(|rate| rate / fastest)).collect();
        Some(Self { analysis, exits, rates, hours_per_jump: 1.0 / fastest, arrivals, weights })
    }

    /// For each of some parts, or none, the odds if it never failed. `None` once reporting is stopped.
    fn odds_without(&self, perfect: &[Option<usize>]) -> Option<Vec<Odds>> {
        let (analysis, jumps) = (self.analysis, self.weights.len());
        let part_of: [_; LANES] = from_fn(|lane| perfect.get(lane).copied().flatten());
        let unless_perfect = |part, rate: f64| -> Lanes { part_of.map(|it| if it == Some(part) { 0.0 } else { rate }) };
        // For each state up to the last that has listed faults, its probability after each number of jumps.
        let inner = self.exits.iter().rposition(|it| !it.listed.is_empty()).map_or(0, |last| last + 1);
        let (mut histories, mut inflow) = (Vec::<Lanes>::with_capacity(inner * jumps), vec![[0.0; LANES]; jumps]);
        let (mut low, mut absorbed) = (vec![[0.0; LANES]; analysis.features.len()], [[0.0; LANES]; 2]);
        let mut arrivals = self.arrivals.iter().peekable();
        for (at, (state, exits)) in analysis.graph.states.iter().zip(self.exits).enumerate() {
            inflow.fill([0.0; LANES]);
            while let Some(&[_, from, part]) = arrivals.next_if(|&&[to, ..]| to == at) {
                let rate = unless_perfect(part, self.rates[part][0]);
                inflow
                    .iter_mut()
                    .zip(&histories[from * jumps..][..jumps])
                    .for_each(|(sum, there)| add_product(sum, there, &rate));
            }
            // Beyond the depth, and out of control.
            let spared = part_of.map(|part| part.filter(|&it| exits.summed[it]).map_or([0.0; 2], |it| self.rates[it]));
            let mut absorbing: [Lanes; 2] =
                from_fn(|k| spared.map(|less| (exits.sums[k] * self.hours_per_jump - less[k]).max(0.0)));
            let mut staying: Lanes = from_fn(|lane| 1.0 - absorbing[0][lane] - absorbing[1][lane]);
            for &(part, _) in &exits.listed {
                let (counts, [seen, unseen]) = (unless_perfect(part, 1.0), self.rates[part]);
                add_product(&mut absorbing[1], &counts, &[unseen; LANES]);
                add_product(&mut staying, &counts, &[-seen - unseen; LANES]);
            }
            let (mut current, mut at_the_end, mut before_the_end) =
                ([f64::from(at == 0); LANES], [0.0; LANES], [0.0; LANES]);
            let staying = staying.map(|share| share.max(0.0));
            for (&[exactly, more], &arriving) in self.weights.iter().zip(&inflow) {
                if at < inner {
                    histories.push(current);
                }
                add_product(&mut at_the_end, &current, &[exactly; LANES]);
                add_product(&mut before_the_end, &current, &[more; LANES]);
                current = from_fn(|lane| current[lane] * staying[lane] + arriving[lane]);
            }
            absorbed.iter_mut().zip(&absorbing).for_each(|(sum, rate)| add_product(sum, &before_the_end, rate));
            state.lost.iter().for_each(|feature| add_product(&mut low[feature.get()], &at_the_end, &[1.0; LANES]));
        }
        let odds = |lane: usize| {
            Odds::new(analysis.mission(), absorbed[1][lane], absorbed[0][lane], low.iter().map(|it| it[lane]))
        };
        (!analysis.reporting.is_stopped()).then(|| (0..perfect.len()).map(odds).collect())
    }
}

fn add_product(sum: &mut Lanes, one: &Lanes, other: &Lanes) {
    *sum = from_fn(|lane| sum[lane] + one[lane] * other[lane]);
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::analysis::{Options, analyze};
    use crate::project::Project;
    use crate::vehicle::Vehicle;

    #[test]
    fn one_pass_gives_the_odds_of_each_chain_solved_alone() {
        let project = Project::from_bytes(include_bytes!("../../../assets/examples/zonal-car.json")).unwrap();
        let analysis = analyze(&Arc::new(Vehicle::new(project).unwrap()), &Options::default(), &mut ()).unwrap();
        let rated = &RatedParts::of(&analysis.vehicle);
        let exits = &Vec::from_iter(analysis.exits(rated));
        assert!(AcyclicChain::of(&analysis, rated, exits).is_some() && rated.parts.len() > LANES);
        let Contributions { actual, without } = analysis.contributions().unwrap();
        let figures = |odds: &Odds| {
            Vec::from_iter(odds.loss.iter().map(|it| it.low).chain([odds.out_of_control, odds.beyond_depth]))
        };
        for (perfect, odds) in (0..).map(Some).zip(without.iter().map(|it| &it.1)).chain([(None, &actual)]) {
            let alone = analysis.odds_without(rated, exits, analysis.mission(), perfect, MOST_OPERATIONS).unwrap();
            for (one_pass, alone) in figures(odds).into_iter().zip(figures(&alone)) {
                assert!((one_pass - alone).abs() <= 1e-11 * alone, "{one_pass} against {alone} without {perfect:?}");
            }
        }
    }
}
