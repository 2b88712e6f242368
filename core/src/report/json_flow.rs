//! Routes, loads and latencies in the JSON result.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::json::Names;
use super::object::{Each, Fields, object};
use super::view::{ChainRow, LoadRow, Traffic, stages};
use crate::analysis::{Analysis, State, StateIx};
use crate::project::edit::id_of;
use crate::vehicle::{BitRate, Element, Route, Vehicle};

fn id(vehicle: &Vehicle, element: impl Into<Element>) -> &str {
    id_of(vehicle.project(), element.into().item())
}

/// Each route once, in the order in which the states first have them.
pub(super) struct RouteNumbers<'a> {
    all: Vec<&'a Route>,
    /// By address, as states share their routes in memory, and that is quick to hash.
    numbers: FxHashMap<*const Route, usize>,
}

impl<'a> RouteNumbers<'a> {
    pub(super) fn of(states: &'a [State]) -> Self {
        let (mut known, mut it) = (FxHashMap::default(), Self { all: Vec::new(), numbers: FxHashMap::default() });
        for route in states.iter().flat_map(State::routes) {
            it.numbers.entry(route).or_insert_with(|| {
                *known.entry(route).or_insert_with(|| {
                    it.all.push(route);
                    it.all.len() - 1
                })
            });
        }
        it
    }

    pub(super) fn of_state(&self, state: &State) -> Vec<usize> {
        state.routes().into_iter().map(|route| self.numbers[&std::ptr::from_ref(route)]).collect()
    }

    pub(super) fn table(&self, vehicle: &'a Vehicle) -> impl Serialize {
        Each(self.all.iter().map(move |route| {
            object! {
                channel: &vehicle[route.channel].id,
                sender: id(vehicle, route.sender),
                to: id(vehicle, route.to),
                links: Each(route.links().map(|link| link.get())),
            }
        }))
    }
}

pub(super) fn traffic(analysis: &Analysis) -> impl Fields {
    let (vehicle, Traffic { loads, chains }) = (&*analysis.vehicle, Traffic::of(analysis));
    let way_to = |state: StateIx| Names(vehicle).faults(&analysis.graph.failures_to(state));
    let load = |row: LoadRow| {
        object! {
            part: row.part.id(vehicle),
            toward: row.toward.map(|end| id(vehicle, end)),
            worst_mbit_s: row.load.mbit_s_f64(),
            mbit_s: row.capacity.map(BitRate::mbit_s_f64),
            faults: way_to(row.state),
            overload: row.overload.map(|it| object! {
                channel: &vehicle[it.channel].id,
                would_carry_mbit_s: it.would_carry.mbit_s_f64(),
                faults: way_to(it.state),
            }),
        }
    };
    let chain = |row: ChainRow| {
        let stages = row.worst.and_then(|(_, state)| stages(analysis, state, row.chain).ok()).unwrap_or_default();
        object! {
            feature: &vehicle[row.feature].id,
            name: row.name.clone(),
            through: Vec::from_iter(row.channels.iter().map(|&channel| &vehicle[channel].id)),
            deadline_ms: row.deadline,
            worst_latency_ms: row.worst.map(|(latency, _)| latency),
            slack_ms: row.slack_ms(),
            faults: row.worst.map(|(_, state)| way_to(state)),
            stages: Vec::from_iter(stages.into_iter().map(|it| object! { kind: it.kind.as_str(), of: it.label, ms: it.time })),
        }
    };
    object! {
        traffic_mbit_s: analysis.traffic().mbit_s_f64(),
        traffic_ignoring_channels_mbit_s: analysis.traffic_ignoring_channels().map(BitRate::mbit_s_f64),
        loads: Vec::from_iter(loads.into_iter().map(load)),
        chains: Vec::from_iter(chains.into_iter().map(chain)),
    }
}
