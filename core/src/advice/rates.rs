//! The links and buses whose rate may be what a flaw comes of, each with a higher one.

use std::collections::BTreeMap;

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

/// Each part alone, and all together: those that the fastest paths would overload, and those on which a feature
/// with deadlines spends time sending.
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
    let (mut full, mut slow) = (BTreeMap::new(), BTreeMap::new());
    for state in [StateIx::INITIAL].into_iter().chain(onward) {
        let (deployment, effort) = (&graph[state].deployment, &mut Effort::new(&analysis.reporting, Steps::UNLIMITED));
        let routes = routes_without_limits(vehicle, analysis.network(state), deployment, effort);
        let loads = routes.table().loads(vehicle);
        for (medium, &load) in vehicle.topology().media().zip(&loads) {
            raise(vehicle, &mut full, medium, |capacity| Some(load).filter(|&load| load > capacity));
        }
        for (medium, stream, factor) in timed_media(analysis, flaw, state) {
            // Data that is late has no route, so the loads leave it out.
            let with_it = loads[medium.0].0 + stream.rate.0;
            raise(vehicle, &mut slow, medium, |capacity| Some(BitRate(capacity.0.saturating_mul(factor).max(with_it))));
        }
    }
    let fixes = |rates: BTreeMap<Element, BitRate>| {
        let all = Vec::from_iter(rates);
        let each = Vec::from_iter(all.chunks(1).map(<[_]>::to_vec));
        each.into_iter().chain((all.len() > 1).then_some(all)).map(Fix::RaiseRates)
    };
    fixes(full).chain(fixes(slow)).collect()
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

/// What lies on the fastest paths of the victim's channels, if the time that they take can matter to it. With each
/// goes a stream that takes it, and the factor by which to raise its rate.
fn timed_media<'a>(analysis: &'a Analysis, flaw: &Flaw, state: StateIx) -> Vec<(Medium, &'a Stream, u64)> {
    let (vehicle, mut media) = (&*analysis.vehicle, Vec::new());
    let Victim::Feature(feature) = flaw.victim else { return media };
    let place = |participant| match participant {
        Participant::Component(it) => {
            analysis.graph[state].deployment[vehicle.cluster_of(it)].master.map(|node| participant.end_on(node))
        }
        Participant::Aggregate(it) => Some(Endpoint::Aggregate(it)),
    };
    let named = vehicle.forms(feature).flat_map(Form::with_branches).flat_map(|form| vehicle.channels_named_by(form));
    let inputs = vehicle.start_order_for(feature).iter().flatten().flat_map(|&it| vehicle.inputs(it)).copied();
    let with_deadline = inputs.filter(|&channel| vehicle.stream(channel).deadline.is_some());
    for stream in named.chain(with_deadline).filter(|_| vehicle.is_timed(feature)).map(|it| vehicle.stream(it)) {
        let paths = stream.senders.iter().filter_map(|&sender| {
            analysis.network(state).fastest_path(vehicle, stream, place(sender)?, place(stream.receiver)?)
        });
        for path in paths {
            let factor = speed_up(vehicle.topology(), stream, &path).max(2);
            media.extend(vehicle.topology().media_of(&path.hops).map(|medium| (medium, stream, factor)));
        }
    }
    media
}

/// How many times as fast all of a path must send for a stream to keep its deadline; 0 if it has none, or no rate is enough.
fn speed_up(topology: &Topology, stream: &Stream, path: &Path) -> u64 {
    let fixed: Time = topology.media_of(&path.hops).map(|medium| topology.latency(medium)).sum();
    let allowed_ns = stream.deadline.and_then(|deadline| deadline.nanos().checked_sub(fixed.nanos()));
    allowed_ns.filter(|&it| it > 0).map_or(0, |allowed_ns| (path.transit.nanos() - fixed.nanos()).div_ceil(allowed_ns))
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
