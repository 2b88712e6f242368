//! The load of the network and the latency of chains: in one state, and at their worst.

use std::cmp::Reverse;

use crate::analysis::bottlenecks::{Bottlenecks, Overload};
use crate::analysis::{Analysis, StateIx};
use crate::project::{AggregateKind, Time};
use crate::report::words::{self, data_flow};
use crate::sorting::SharedSort;
use crate::vehicle::flow::{Medium, Operation};
use crate::vehicle::{BitRate, ChainIx, ChannelIx, Element, Endpoint, FeatureIx, Participant, Route, Vehicle};

/// The load of a link in its fuller direction, or of all that passes through a switch or a bus.
#[derive(Clone, Copy, Debug)]
pub struct LoadRow {
    pub part: Element,
    /// Where a link's load goes.
    pub toward: Option<Endpoint>,
    pub load: BitRate,
    pub capacity: Option<BitRate>,
    /// Where it has that load.
    pub state: StateIx,
    /// Given if data finds no room on it.
    pub overload: Option<Overload>,
}

impl LoadRow {
    /// `no room for Video: it is asked for 1,120 of 1,000 Mbit/s`.
    pub fn lack_of_room(&self, vehicle: &Vehicle) -> Option<String> {
        let (Overload { channel, would_carry, .. }, capacity) = self.overload.zip(self.capacity)?;
        Some(format!(
            "no room for {}: it is asked for {}",
            vehicle[channel].label(),
            words::load_of(would_carry, capacity)
        ))
    }

    /// With the load that it is asked for if it is overloaded.
    pub fn as_demanded(self) -> Self {
        self.overload.map_or(self, |it| Self { load: it.would_carry, state: it.state, ..self })
    }

    /// Of its capacity.
    pub fn share(&self) -> Option<f64> {
        self.capacity.map(|capacity| self.load.mbit_s_f64() / capacity.mbit_s_f64())
    }

    /// `740 of 1,000 Mbit/s (74 %)`, or `12 Mbit/s` without a capacity.
    pub fn amount(&self) -> String {
        match self.capacity.zip(self.share()) {
            Some((capacity, share)) => format!("{} ({})", words::load_of(self.load, capacity), words::percent(share)),
            None => format!("{} Mbit/s", words::mbit_s(self.load)),
        }
    }
}

/// `Video (600) and Clip (120)`: what makes up a row's load, in Mbit/s and the most first. `None` if nothing does.
pub fn carried(analysis: &Analysis, row: &LoadRow) -> Option<String> {
    let (vehicle, table) = (&*analysis.vehicle, analysis.graph[row.state].routes.table());
    let medium = vehicle.topology().media().find(|&it| vehicle.topology().part(it) == (row.part, row.toward))?;
    let mut shares = Vec::from_iter(vehicle.channel_indices().map(|it| (table.load_of(vehicle, it, medium), it)));
    shares.retain(|&(load, _)| load > BitRate::default());
    shares.shared_sort_by_key(|&(load, _)| Reverse(load));
    let each = shares.iter().map(|&(load, it)| format!("{} ({})", vehicle[it].label(), words::mbit_s(load)));
    (!shares.is_empty()).then(|| words::list(each, 4))
}

/// A row for each link, and for each aggregate that is a switch, is a bus or has a capacity; in the project's order.
fn load_rows(
    vehicle: &Vehicle,
    bottlenecks: &Bottlenecks,
    load: impl Fn(Medium) -> Option<(BitRate, StateIx)>,
) -> Vec<LoadRow> {
    let topology = vehicle.topology();
    let all = Vec::from_iter(topology.media().filter_map(|medium| {
        let ((part, toward), (load, state)) = (topology.part(medium), load(medium)?);
        let is_told = match part {
            Element::Aggregate(it) => {
                vehicle[it].capacity.is_some()
                    || matches!(vehicle[it].kind, Some(AggregateKind::Switch | AggregateKind::Bus))
            }
            _ => toward.is_some(),
        };
        let overload = bottlenecks.get(&part).copied();
        is_told.then_some(LoadRow { part, toward, load, capacity: topology.capacity(medium), state, overload })
    }));
    let fuller = |both: &[LoadRow]| both.iter().copied().min_by_key(|row| (Reverse(row.load), row.state));
    all.chunk_by(|one, other| one.part == other.part).filter_map(fuller).collect()
}

/// The nodes and aggregates that a route visits, from the sender on.
pub fn route_ends(vehicle: &Vehicle, route: &Route) -> Vec<Endpoint> {
    let mut ends = vec![route.to];
    for link in Vec::from_iter(route.links()).into_iter().rev() {
        let [one, other] = vehicle.links()[link.get()];
        ends.push(if ends.last() == Some(&one) { other } else { one });
    }
    ends.reverse();
    ends
}

/// Empty in a car without channels.
pub fn loads_in(analysis: &Analysis, state: StateIx) -> Vec<LoadRow> {
    let loads = analysis.graph[state].routes.table().loads(&analysis.vehicle);
    load_rows(&analysis.vehicle, &analysis.bottlenecks_in(state), |medium| {
        analysis.vehicle.has_channels().then(|| (loads[medium.0], state))
    })
}

#[derive(Clone, Debug)]
pub struct ChainRow {
    pub chain: ChainIx,
    pub feature: FeatureIx,
    pub name: String,
    pub channels: Vec<ChannelIx>,
    pub deadline: Time,
    /// The longest latency in any state in which it is whole, and the first such state.
    pub worst: Option<(Time, StateIx)>,
}

impl ChainRow {
    /// Its worst latency as a share of its deadline; infinite if it is never whole.
    pub fn share(&self) -> f64 {
        self.worst.map_or(f64::INFINITY, |(latency, _)| latency.millis_f64() / self.deadline.millis_f64())
    }

    /// Below zero if it is ever late.
    pub fn slack_ms(&self) -> Option<f64> {
        self.worst.map(|(latency, _)| (i128::from(self.deadline.nanos()) - i128::from(latency.nanos())) as f64 / 1e6)
    }

    /// `38 of 40 ms`.
    pub fn amount(&self) -> String {
        self.worst.map_or("never whole".into(), |(latency, _)| words::time_of(latency, self.deadline))
    }

    /// `2 ms to spare`, or `6 ms late`.
    pub fn slack(&self) -> String {
        let between = |one: Time, other: Time| Time::from_nanos(one.nanos().abs_diff(other.nanos()));
        match self.worst {
            Some((latency, _)) if latency > self.deadline => {
                format!("{} ms late", words::millis(between(latency, self.deadline)))
            }
            Some((latency, _)) => {
                format!("{} ms to spare", Time::from_nanos(between(latency, self.deadline).nanos() / 10_000 * 10_000))
            }
            None => String::new(),
        }
    }
}

/// The worst over all states. Both lists are empty in a car without channels.
#[derive(Clone, Debug)]
pub struct Traffic {
    /// The overloaded first, then the fullest, and those without a capacity last.
    pub loads: Vec<LoadRow>,
    /// The tightest first.
    pub chains: Vec<ChainRow>,
}

impl Traffic {
    pub fn of(analysis: &Analysis) -> Self {
        let (vehicle, peaks) = (&*analysis.vehicle, &analysis.graph.peaks);
        let mut loads = load_rows(vehicle, analysis.bottlenecks(), |medium| peaks.load(medium));
        loads.shared_sort_by(|one, other| {
            let [one, other] = [one, other].map(|row| row.as_demanded());
            let by_gravity = other.overload.map(|it| it.gravity()).cmp(&one.overload.map(|it| it.gravity()));
            let by_share = other.share().unwrap_or(-1.0).total_cmp(&one.share().unwrap_or(-1.0));
            by_gravity.then(by_share).then(other.load.cmp(&one.load))
        });
        let mut chains = Vec::from_iter(vehicle.chain_indices().filter(|_| analysis.layout.is_some()).map(|chain| {
            let (it, name) = (vehicle.chain(chain), words::chain(vehicle, chain));
            ChainRow {
                chain,
                feature: it.feature,
                name,
                channels: it.channels.clone(),
                deadline: it.deadline,
                worst: peaks.latency(chain),
            }
        }));
        chains.shared_sort_by(|one, other| other.share().total_cmp(&one.share()));
        Self { loads, chains }
    }

    /// The traffic before any fault, beside that of a deployment that ignores channels. The first call solves that
    /// deployment, which takes some tenths of a second. `None` without channels or links.
    pub fn comparison(analysis: &Analysis) -> Option<String> {
        let (vehicle, own) = (&analysis.vehicle, words::mbit_s(analysis.traffic()));
        analysis.layout.as_ref().filter(|_| vehicle.has_channels() && !vehicle.links().is_empty())?;
        let other = analysis.traffic_ignoring_channels().map(words::mbit_s);
        let other = other
            .map(|other| format!(" With a deployment that ignores channels they would carry {other}."))
            .unwrap_or_default();
        Some(format!("Before any fault the links carry {own} Mbit/s in all.{other}"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StageKind {
    /// A component's period and response time.
    Component,
    /// A channel's period, for which its data may wait to be sent.
    Sampling,
    Transit,
}

impl StageKind {
    pub fn as_str(self) -> &'static str {
        ["component", "sampling", "transit"][self as usize]
    }
}

/// One term of a chain's latency.
#[derive(Clone, Debug)]
pub struct Stage {
    pub kind: StageKind,
    /// The component with its node, or the channel.
    pub label: String,
    pub time: Time,
}

impl Stage {
    pub fn is_on_network(&self) -> bool {
        self.kind != StageKind::Component
    }
}

/// The terms of a chain's latency in a state, in order, or else why it is broken.
pub fn stages(analysis: &Analysis, state: StateIx, chain: ChainIx) -> Result<Vec<Stage>, String> {
    let vehicle = &*analysis.vehicle;
    let found = analysis.in_state(state, |running| {
        let (flow, channels) = (running.flow.as_ref()?, &vehicle.chain(chain).channels);
        let place = |participant| flow.ends(participant).next();
        let run = |participant| match (participant, place(participant)?) {
            (Participant::Component(component), end @ Endpoint::Node(node)) => {
                let label = format!("{} on {}", vehicle[component].label(), vehicle[node].label());
                Some(Stage { kind: StageKind::Component, label, time: flow.stage(participant, end) })
            }
            _ => None,
        };
        let (_, mut sender) = flow.deciding_sender(channels[0], place(vehicle.receiver(channels[0]))?, true)?;
        let mut stages = Vec::from_iter(run(sender));
        for &channel in channels {
            let (receiver, period) = (vehicle.receiver(channel), vehicle.stream(channel).period);
            let hop = flow.hop(channel, sender, [place(sender)?, place(receiver)?], true)?;
            let times = [
                (StageKind::Sampling, period.min(hop)),
                (StageKind::Transit, Time::from_nanos(hop.nanos().saturating_sub(period.nanos()))),
            ];
            let sent = times.into_iter().filter(|(_, time)| time.nanos() > 0);
            stages.extend(
                sent.map(|(kind, time)| Stage { kind, label: vehicle[channel].label().into(), time })
                    .chain(run(receiver)),
            );
            sender = receiver;
        }
        Some(stages)
    });
    found.ok_or_else(|| {
        analysis.why_broken(state, chain).map(|why| data_flow::starvation(analysis, state, &why)).unwrap_or_default()
    })
}
