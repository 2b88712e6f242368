//! The links and buses whose rate may be what a flaw comes of, each with a higher one.

use std::collections::{BTreeMap, BTreeSet};

use super::flaw::{Flaw, Victim};
use super::repair::Fix;
use crate::analysis::{Analysis, StateIx};
use crate::control::{Effort, Steps};
use crate::project::{MbitS, Project, Time};
use crate::solve::routing::routes_without_limits;
use crate::vehicle::flow::{Medium, Path, Stream, Topology};
use crate::vehicle::{BitRate, Element, Endpoint, Form, Participant, Vehicle};

/// What can be bought, in kbit/s: LIN, CAN, CAN FD, FlexRay and Ethernet.
const USUAL_RATES: [u64; 16] = [
    20,
    125,
    250,
    500,
    1_000,
    2_000,
    5_000,
    8_000,
    10_000,
    100_000,
    1_000_000,
    2_500_000,
    5_000_000,
    10_000_000,
    25_000_000,
    100_000_000,
];

fn usual_rate(least: BitRate) -> Option<BitRate> {
    USUAL_RATES.into_iter().map(|kbit_s| BitRate(1000 * kbit_s)).find(|&rate| rate >= least)
}

/// Each part alone, and all together: those that the fastest paths would overload or that make a channel late, and then
/// all on which a feature with deadlines spends time sending.
pub(super) fn raised_rates(analysis: &Analysis, flaw: &Flaw) -> Vec<Fix> {
    let (vehicle, graph) = (&*analysis.vehicle, &analysis.graph);
    if !vehicle.has_channels() {
        return Vec::new();
    }
    // A standby may lack its data in a state before the last.
    let onward = flaw.faults.iter().scan(StateIx::INITIAL, |at, &fault| {
        *at = graph[graph.step(*at, fault)?].to;
        Some(*at)
    });
    let (topology, mut lacking, mut slow) = (vehicle.topology(), BTreeMap::new(), BTreeMap::new());
    for state in [StateIx::INITIAL].into_iter().chain(onward) {
        let (deployment, effort) = (&graph[state].deployment, &mut Effort::new(&analysis.reporting, Steps::UNLIMITED));
        let routes = routes_without_limits(vehicle, analysis.network(state), deployment, effort);
        let mut loads = routes.table().loads(vehicle);
        for (stream, path) in timed_paths(analysis, flaw, state) {
            for medium in topology.media_of(&path.hops) {
                raise(vehicle, &mut slow, medium, |capacity| Some(BitRate(2 * capacity.0)));
                // Data that is late has no route.
                loads[medium.0].0 += if stream.is_in_time(path.transit) { 0 } else { stream.rate.0 };
            }
            for (medium, rate) in rates_for_deadline(topology, stream, &path) {
                raise(vehicle, &mut lacking, medium, |capacity| Some(rate).filter(|&rate| rate > capacity));
            }
        }
        for (medium, load) in topology.media().zip(loads) {
            raise(vehicle, &mut lacking, medium, |capacity| Some(load).filter(|&load| load > capacity));
        }
    }
    let fixes = |rates: BTreeMap<Element, BitRate>| {
        let all = Vec::from_iter(rates);
        let each = Vec::from_iter(all.chunks(1).map(<[_]>::to_vec));
        each.into_iter().chain((all.len() > 1).then_some(all)).map(Fix::RaiseRates)
    };
    fixes(lacking).chain(fixes(slow)).collect()
}

fn raise(
    vehicle: &Vehicle,
    rates: &mut BTreeMap<Element, BitRate>,
    medium: Medium,
    least: impl Fn(BitRate) -> Option<BitRate>,
) {
    if let Some(rate) = vehicle.topology().capacity(medium).and_then(least).and_then(usual_rate) {
        let known = rates.entry(vehicle.topology().part(medium).0).or_default();
        *known = rate.max(*known);
    }
}

/// The fastest paths of the victim's channels, if the time that they take can matter to it.
fn timed_paths<'a>(analysis: &'a Analysis, flaw: &Flaw, state: StateIx) -> Vec<(&'a Stream, Path)> {
    let vehicle = &*analysis.vehicle;
    let Victim::Feature(feature) = flaw.victim else { return Vec::new() };
    let place = |participant| match participant {
        Participant::Component(it) => {
            analysis.graph[state].deployment[vehicle.cluster_of(it)].master.map(|node| participant.end_on(node))
        }
        Participant::Aggregate(it) => Some(Endpoint::Aggregate(it)),
    };
    let named = vehicle.forms(feature).flat_map(Form::with_branches).flat_map(|form| vehicle.channels_named_by(form));
    let inputs = vehicle.start_order_for(feature).iter().flatten().flat_map(|&it| vehicle.inputs(it)).copied();
    let with_deadline = inputs.filter(|&channel| vehicle.stream(channel).deadline.is_some());
    let timed = BTreeSet::from_iter(named.chain(with_deadline).filter(|_| vehicle.is_timed(feature)));
    let senders =
        timed.into_iter().map(|it| vehicle.stream(it)).flat_map(|it| it.senders.iter().map(move |sender| (it, sender)));
    let fastest = |(stream, &sender): (&'a Stream, _)| {
        Some((stream, analysis.network(state).fastest_path(vehicle, stream, place(sender)?, place(stream.receiver)?)?))
    };
    senders.filter_map(fastest).collect()
}

/// The rates along a path with which a stream keeps its deadline: the lowest goes up to the next that is sold, until it
/// does. Empty if no rates are enough.
fn rates_for_deadline(topology: &Topology, stream: &Stream, path: &Path) -> Vec<(Medium, BitRate)> {
    let latency: Time = topology.media_of(&path.hops).map(|medium| topology.latency(medium)).sum();
    let mut rates = Vec::from_iter(topology.media_of(&path.hops).filter_map(|it| Some((it, topology.capacity(it)?))));
    while !stream.is_in_time(latency + rates.iter().map(|&(_, rate)| stream.sending_time(rate)).sum()) {
        let lowest = rates.iter_mut().map(|(_, rate)| rate).min();
        let Some((higher, lowest)) = lowest.and_then(|it| Some((usual_rate(BitRate(it.0 + 1))?, it))) else {
            return Vec::new();
        };
        *lowest = higher;
    }
    rates
}

pub(super) fn set_rates(project: &mut Project, rates: &[(Element, BitRate)]) {
    for &(part, rate) in rates {
        let capacity = Some(MbitS(rate.mbit_s_f64()));
        match part {
            Element::Link(link) => project.links[link.get()].capacity = capacity,
            Element::Aggregate(aggregate) => project.aggregates[aggregate.get()].capacity = capacity,
            _ => unreachable!("only links and aggregates have a capacity"),
        }
    }
}

/// Whether both raise rates, and the first raises each that the other does, as far or further.
pub(super) fn raises_all_of(fix: &Fix, other: &Fix) -> bool {
    let (Fix::RaiseRates(own), Fix::RaiseRates(others)) = (fix, other) else { return false };
    others.iter().all(|&(part, rate)| own.iter().any(|&(raised, to)| raised == part && to >= rate))
}
