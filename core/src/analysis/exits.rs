//! The ways out of each state, by the faults that have a rate.

use fixedbitset::FixedBitSet;

use super::graph::{Graph, StateIx};
use crate::project::Format;
use crate::vehicle::{Element, Vehicle};

pub(crate) const HOURS_PER_FIT: f64 = 1e9;

const RUN: usize = 16;

/// Detected and undetected faults in an hour.
pub(super) type Rates = [f64; 2];

pub(super) fn per_hour(vehicle: &Vehicle, part: Element) -> Rates {
    let (fit, coverage) = vehicle.rate(part);
    [coverage.0, 1.0 - coverage.0].map(|share| fit.0 / HOURS_PER_FIT * share)
}

/// The parts that can fail and have a failure rate, in the order of the faults.
pub(super) struct RatedParts<'a> {
    vehicle: &'a Vehicle,
    pub(super) parts: Vec<Element>,
    pub(super) rates: Vec<Rates>,
    /// For each run of [`RUN`] parts. Taking a few parts from the sum of all could lose every digit.
    sums: Vec<Rates>,
}

/// Parts are named by their position among the [`RatedParts`].
pub(super) struct Exits {
    pub(super) from: StateIx,
    /// The faults that are listed one by one, with the states that they are known to lead to.
    pub(super) listed: Vec<(usize, Option<StateIx>)>,
    /// The others. All of them lead beyond the depth.
    pub(super) summed: FixedBitSet,
    pub(super) sums: Rates,
}

impl<'a> RatedParts<'a> {
    pub(super) fn of(vehicle: &'a Vehicle) -> Self {
        let parts = Vec::from_iter(vehicle.fallible(vehicle.intact()).filter(|&part| vehicle.rate(part).0.0 > 0.0));
        let rates = Vec::from_iter(parts.iter().map(|&part| per_hour(vehicle, part)));
        Self { vehicle, sums: rates.chunks(RUN).map(|run| sum(run.iter().copied())).collect(), rates, parts }
    }

    pub(super) fn exits(&self, graph: &Graph, from: StateIx) -> Exits {
        let position = |part: Element| self.parts.binary_search(&part).ok();
        let (mut listed, mut summed) = (Vec::new(), FixedBitSet::with_capacity(self.parts.len()));
        summed.insert_range(..);
        self.vehicle.ruled_out(graph[from].situation).into_iter().filter_map(position).for_each(|it| summed.remove(it));
        for step in graph.leaving(from).map(|step| &graph[step]).filter(|step| graph[step.to].proven) {
            listed.extend(position(step.failed).map(|part| (part, Some(step.to))));
        }
        listed.iter().for_each(|&(part, _)| summed.remove(part));
        // Format 1 sums in the order that its results have always had, to the last digit.
        if self.vehicle.format() == Format::One {
            listed.extend(summed.ones().map(|part| (part, None)));
            listed.sort_unstable();
            summed.clear();
        }
        let mut missing = summed.zeroes().map(|part| part / RUN).peekable();
        let of_run = |run: usize| match std::iter::from_fn(|| missing.next_if_eq(&run)).count() {
            0 => self.sums[run],
            _ => sum((run * RUN..(run + 1) * RUN).filter(|&part| summed[part]).map(|part| self.rates[part])),
        };
        let sums = sum((0..self.sums.len()).map(of_run));
        Exits { from, listed, summed, sums }
    }
}

fn sum(rates: impl Iterator<Item = Rates>) -> Rates {
    rates.fold([0.0; 2], |sum, rates| [sum[0] + rates[0], sum[1] + rates[1]])
}
