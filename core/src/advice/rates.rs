//! The links and buses whose rate may be what a flaw comes of, each with a higher one.

use std::collections::BTreeMap;

use super::flaw::{Flaw, Victim};
use super::repair::Fix;
use crate::analysis::{Analysis, StateIx};
use crate::control::{Effort, Steps};
use crate::project::{MbitS, Project};
use crate::solve::routing::routes_without_limits;
use crate::vehicle::flow::{Medium, Operation, Stream, Topology};
use crate::vehicle::{Active, BitRate, ChannelIx, Element, Endpoint, FeatureIx, Participant};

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

pub(super) type Rates = BTreeMap<Element, BitRate>;

/// Each part of [`add_lacking_rates`] alone, and all together.
pub(super) fn raised_rates(analysis: &Analysis, flaw: &Flaw) -> Vec<Fix> {
    let mut rates = Rates::new();
    add_lacking_rates(analysis, flaw, &mut rates);
    let all = Vec::from_iter(rates);
    let each = Vec::from_iter(all.chunks(1).map(<[_]>::to_vec));
    each.into_iter().chain((all.len() > 1).then_some(all)).map(Fix::RaiseRates).collect()
}

/// For the parts that the fastest paths would overload on the way to a flaw, or that make its victim's data late.
pub(super) fn add_lacking_rates(analysis: &Analysis, flaw: &Flaw, rates: &mut Rates) {
    let (vehicle, graph, topology) = (&*analysis.vehicle, &analysis.graph, analysis.vehicle.topology());
    // A standby may lack its data in a state before the last.
    let onward = flaw.faults.iter().scan(StateIx::INITIAL, |at, &fault| {
        *at = graph[graph.step(*at, fault)?].to;
        Some(*at)
    });
    for state in [StateIx::INITIAL].into_iter().chain(onward).filter(|_| vehicle.has_channels()) {
        let (deployment, effort) = (&graph[state].deployment, &mut Effort::new(&analysis.reporting, Steps::UNLIMITED));
        let loads = routes_without_limits(vehicle, analysis.network(state), deployment, effort).table().loads(vehicle);
        let mut needed = Vec::from_iter(topology.media().zip(loads));
        if let Victim::Feature(feature) = flaw.victim {
            let late = late_channels(analysis, feature, state).chain(late_chains(analysis, feature, state));
            needed.extend(late.flat_map(|it| it.rates_to_be_in_time(topology)));
        }
        for (medium, least) in needed {
            if let Some(rate) = topology.capacity(medium).filter(|&it| it < least).and_then(|_| usual_rate(least)) {
                let known = rates.entry(topology.part(medium).0).or_default();
                *known = rate.max(*known);
            }
        }
    }
}

/// Data that misses a deadline.
struct Late<'a> {
    /// Each time that it is sent on its way.
    sendings: Vec<(&'a Stream, Medium)>,
    excess_ns: u64,
}

/// Those that a feature depends on, from each sender to the master and to the standby.
fn late_channels(analysis: &Analysis, feature: FeatureIx, state: StateIx) -> impl Iterator<Item = Late<'_>> {
    let (vehicle, deployment) = (&*analysis.vehicle, &analysis.graph[state].deployment);
    let places = move |participant| match participant {
        Participant::Component(it) => {
            let Active { master, standby } = deployment[vehicle.cluster_of(it)];
            [master, standby].map(|node| node.map(Endpoint::Node))
        }
        Participant::Aggregate(it) => [Some(Endpoint::Aggregate(it)), None],
    };
    let timed = move |&it: &ChannelIx| vehicle.stream(it).deadline.is_some() && vehicle.depends_on(feature, it);
    vehicle.channel_indices().filter(timed).map(|it| vehicle.stream(it)).flat_map(move |stream| {
        let starts = stream.senders.iter().filter_map(move |&sender| places(sender)[0]);
        let ends = starts.flat_map(move |from| places(stream.receiver).into_iter().flatten().map(move |to| (from, to)));
        ends.filter_map(move |(from, to)| {
            let path = analysis.network(state).fastest_path(vehicle, stream, from, to)?;
            let excess_ns = path.transit.nanos().checked_sub(stream.deadline?.nanos())?;
            Some(Late { sendings: vehicle.topology().media_of(&path.hops).map(|it| (stream, it)).collect(), excess_ns })
        })
    })
}

fn late_chains(analysis: &Analysis, feature: FeatureIx, state: StateIx) -> Vec<Late<'_>> {
    let vehicle = &*analysis.vehicle;
    analysis.in_state(state, |running| {
        let late = |chain| {
            let (flow, resolved) = (running.flow.as_ref()?, vehicle.chain(chain));
            let excess_ns = flow.latency(chain, true)?.nanos().checked_sub(resolved.deadline.nanos())?;
            let place = |channel| flow.ends(vehicle.receiver(channel)).next();
            let (_, first) = flow.deciding_sender(resolved.channels[0], place(resolved.channels[0])?, true)?;
            let senders = [first].into_iter().chain(resolved.channels.iter().map(|&it| vehicle.receiver(it)));
            let legs = resolved.channels.iter().zip(senders);
            let routes = legs.filter_map(|(&channel, sender)| flow.routes?.find(channel, sender, place(channel)?));
            let sendings = routes.flat_map(|route| {
                vehicle.topology().media_of(&route.path.hops).map(|medium| (vehicle.stream(route.channel), medium))
            });
            Some(Late { sendings: sendings.collect(), excess_ns })
        };
        vehicle.chain_indices().filter(|&it| vehicle.chain(it).feature == feature).filter_map(late).collect()
    })
}

impl Late<'_> {
    /// The part that takes longest to send goes up to the next rate that is sold, until enough time is saved. Empty if
    /// no rates do that.
    fn rates_to_be_in_time(&self, topology: &Topology) -> BTreeMap<Medium, BitRate> {
        let mut rates =
            BTreeMap::from_iter(self.sendings.iter().filter_map(|&(_, it)| Some((it, topology.capacity(it)?))));
        let sending_ns = |medium, rate| {
            let on_it = self.sendings.iter().filter(|it| it.1 == medium);
            on_it.map(|(stream, _)| stream.sending_time(rate).nanos()).sum::<u64>()
        };
        let mut saved_ns = 0;
        while saved_ns < self.excess_ns {
            let steps = rates.iter().filter_map(|(&it, &rate)| Some((it, rate, usual_rate(BitRate(rate.0 + 1))?)));
            let Some((medium, rate, higher)) = steps.rev().max_by_key(|&(it, rate, _)| sending_ns(it, rate)) else {
                return BTreeMap::new();
            };
            saved_ns += sending_ns(medium, rate) - sending_ns(medium, higher);
            rates.insert(medium, higher);
        }
        rates
    }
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
