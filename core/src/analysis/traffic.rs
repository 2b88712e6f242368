//! The highest load of each link and the longest latency of each chain over all states, and the traffic in all.

use std::sync::Arc;

use super::graph::StateIx;
use super::options::Options;
use super::result::Analysis;
use super::run::{Observer, Run, SolverError, analyze};
use crate::control::{Effort, Steps, Watch, side_by_side};
use crate::project::{Project, Time};
use crate::solve::routing::routes_without_limits;
use crate::vehicle::flow::{DataFlow, Medium, Operation};
use crate::vehicle::{BitRate, ChainIx, Network, Vehicle};

/// The deployment to compare with is only a figure in a report, so it is not waited for.
const COMPARISON_STEPS: Steps = Steps::millions(1000);

/// Each with the first state that has it, and so one with the fewest faults.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Peaks {
    loads: Vec<Option<(BitRate, StateIx)>>,
    latencies: Vec<Option<(Time, StateIx)>>,
}

/// The figures of one state that are above the peaks so far, each with its position.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Records {
    loads: Vec<(usize, BitRate)>,
    latencies: Vec<(usize, Time)>,
}

fn is_above<T: Ord + Copy>(peaks: &[Option<(T, StateIx)>], &(position, value): &(usize, T)) -> bool {
    peaks.get(position).copied().flatten().is_none_or(|(peak, _)| value > peak)
}

fn raise<T: Ord + Copy>(peaks: &mut Vec<Option<(T, StateIx)>>, records: &[(usize, T)], state: StateIx) {
    for record @ &(position, value) in records {
        if is_above(peaks, record) {
            peaks.resize(peaks.len().max(position + 1), None);
            peaks[position] = Some((value, state));
        }
    }
}

impl Peaks {
    /// By the loads of some media, in order, and by the latencies of some chains.
    pub(super) fn broken_by(
        &self,
        flow: Option<&DataFlow>,
        loads: impl Iterator<Item = (Medium, BitRate)>,
        chains: impl Iterator<Item = ChainIx>,
    ) -> Records {
        let loads = loads.map(|(medium, load)| (medium.0, load)).filter(|it| is_above(&self.loads, it));
        let latencies = chains.filter_map(|chain| Some((chain.get(), flow?.latency(chain, true)?)));
        Records { loads: loads.collect(), latencies: latencies.filter(|it| is_above(&self.latencies, it)).collect() }
    }

    pub(super) fn raise(&mut self, records: &Records, state: StateIx) {
        raise(&mut self.loads, &records.loads, state);
        raise(&mut self.latencies, &records.latencies, state);
    }

    pub(crate) fn load(&self, medium: Medium) -> Option<(BitRate, StateIx)> {
        self.loads.get(medium.0).copied().flatten()
    }

    /// `None` if it is broken in every state.
    pub(crate) fn latency(&self, chain: ChainIx) -> Option<(Time, StateIx)> {
        self.latencies.get(chain.get()).copied().flatten()
    }
}

/// Its channels and chains go, and with them each form that names nothing else.
fn without_channels(project: &Project) -> Project {
    let mut plain = Project { placement: Vec::new(), ..project.clone() };
    crate::project::edit::remove(&mut plain, crate::project::List::Channels, &|_| true);
    for feature in &mut plain.features {
        let fallback = feature.fallback.as_mut().map(|it| &mut it.redundancy);
        for redundancy in fallback.into_iter().chain([&mut feature.redundancy]) {
            redundancy.take_if(|it| it.of.iter().any(|branch| branch.names_nothing()));
        }
        feature.fallback.take_if(|it| it.components.is_empty() && it.names_only_components());
    }
    plain.features.retain(|it| !it.components.is_empty() || !it.names_only_components());
    plain
}

impl Analysis {
    /// The sum of all links' loads before any fault.
    pub fn traffic(&self) -> BitRate {
        self.graph.states.first().map(|state| state.routes.table().traffic(&self.vehicle)).unwrap_or_default()
    }

    /// The same for the deployment that the project gets afresh without its channels, if all their data took the
    /// fastest paths whatever the capacities. `None` without channels or links, and if that deployment is not found.
    pub fn traffic_ignoring_channels(&self) -> Option<BitRate> {
        self.layout.as_ref()?;
        *self.traffic_ignoring_channels.get_or_init(|| traffic_ignoring_channels(&self.vehicle, &self.reporting))
    }
}

fn traffic_ignoring_channels(vehicle: &Vehicle, watch: &Watch) -> Option<BitRate> {
    if !vehicle.has_channels() || vehicle.links().is_empty() {
        return None;
    }
    let plain = &Arc::new(Vehicle::new(without_channels(vehicle.project())).ok()?);
    let run = Run { vehicle: plain, options: &Options::default(), watch, steps_each: COMPARISON_STEPS };
    let (deployment, network) = (run.quick_layout()?.deployment, Network::new(vehicle, vehicle.intact()));
    let routes = routes_without_limits(vehicle, &network, &deployment, &mut Effort::new(watch, Steps::UNLIMITED));
    (!watch.is_stopped()).then(|| routes.table().traffic(vehicle))
}

/// As [`analyze`], for a caller that goes on to report the traffic. The deployment to compare with is found beside the
/// initial one, which keeps only one thread busy.
pub fn analyze_for_report(
    vehicle: &Arc<Vehicle>,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Analysis, SolverError> {
    if !vehicle.has_channels() || options.thread_count() == 1 {
        return analyze(vehicle, options, observer);
    }
    let watch = &Watch::start(&options.cancel, options.time_limit);
    let is_deployed = |analysis: &&Analysis| analysis.layout.is_some();
    let analyze_or_abort = || {
        let analysis = analyze(vehicle, options, observer);
        if analysis.as_ref().ok().filter(is_deployed).is_none() {
            watch.abort();
        }
        analysis
    };
    let (traffic, analysis) = side_by_side(true, || traffic_ignoring_channels(vehicle, watch), analyze_or_abort);
    if let Some(analysis) = analysis.as_ref().ok().filter(is_deployed) {
        analysis.traffic_ignoring_channels.get_or_init(|| traffic);
    }
    analysis
}
