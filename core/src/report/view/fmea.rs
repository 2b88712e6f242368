//! A failure mode and effects analysis (FMEA): what the fault of each part does alone, and what mitigates it.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Fate, FeatureAsil, Mark, qualified};
use crate::analysis::{Analysis, Event, Service, SinglePoint, StateIx, TransitionIx};
use crate::project::List;
use crate::project::edit::items_of;
use crate::report::words::{self, list};
use crate::sorting::SharedSort;
use crate::vehicle::{AggregateIx, ComponentIx, Element, Endpoint, FeatureIx, Form, Network, Vehicle};

const MOST_NAMES: usize = 6;

pub(crate) struct FmeaRow {
    pub part: Element,
    /// The worst that it does; `None` if its fault is not analysed.
    pub mark: Option<Mark>,
    /// That in words, or why it is not analysed.
    pub outcome: String,
    /// Of the features that it harms.
    pub highest_asil: Option<FeatureAsil>,
    pub mitigations: Vec<String>,
    point: Option<SinglePoint>,
    step: Option<TransitionIx>,
}

impl FmeaRow {
    /// Every part and every component: those that are analysed worst first, then the others. The analysis must have a state.
    pub fn all(analysis: &Analysis) -> Vec<Self> {
        let (vehicle, graph) = (&*analysis.vehicle, &analysis.graph);
        let steps = FxHashMap::from_iter(graph.leaving(StateIx::INITIAL).map(|step| (graph[step].failed, step)));
        let points = super::single_points(analysis);
        let analysed = FxHashSet::from_iter(points.iter().map(|point| point.element));
        let components = items_of(vehicle.project(), List::Components);
        let all = vehicle.parts().chain(components.map(|it| Element::Component(ComponentIx::new(it.index))));
        let others = all.filter(|part| !analysed.contains(part)).map(|part| Self::unanalysed(vehicle, part));
        let rows = points.into_iter().map(|point| Self::of(analysis, steps.get(&point.element).copied(), point));
        let mut rows = Vec::from_iter(rows.chain(others));
        rows.shared_sort_by_key(|row| {
            (row.part.part_kind().is_none(), std::cmp::Reverse((row.mark, row.highest_asil)))
        });
        rows
    }

    fn unanalysed(vehicle: &Vehicle, part: Element) -> Self {
        let outcome = match () {
            _ if vehicle.is_ideal(part) => "not analysed: it is ideal, and taken never to fail",
            _ if !part.is_peripheral() && !vehicle.fallible(vehicle.intact()).any(|it| it == part) => {
                "not analysed: nothing depends on it"
            }
            _ => "not analysed",
        };
        let (mark, point, step) = (None, None, None);
        Self { part, mark, outcome: outcome.into(), highest_asil: None, mitigations: Vec::new(), point, step }
    }

    fn of(analysis: &Analysis, step: Option<TransitionIx>, point: SinglePoint) -> Self {
        let vehicle = &*analysis.vehicle;
        let (mark, outcome) = match () {
            _ if point.is_violation => (Mark::Violated, "violation"),
            // No requirement speaks of a component's fault, nor in format 1 of an aggregate's or a link's.
            _ if !point.lost.is_empty() && step.is_none() => (Mark::Lost, "loss, outside the requirements"),
            _ if !point.lost.is_empty() || point.stopped_in_no_feature > 0 => (Mark::Lost, Mark::Lost.overall()),
            _ if !point.degraded.is_empty() => (Mark::Degraded, Mark::Degraded.overall()),
            _ if !point.interrupted.is_empty() => (Mark::Degraded, "interruption"),
            _ => (Mark::Provided, Mark::Provided.overall()),
        };
        let harmed = point.lost.iter().chain(&point.degraded).chain(&point.interrupted);
        Self {
            part: point.element,
            mark: Some(mark),
            outcome: qualified(outcome, point.proven),
            highest_asil: harmed.filter_map(|&feature| FeatureAsil::of(vehicle, feature)).max(),
            mitigations: mitigations(analysis, step, &point),
            point: Some(point),
            step,
        }
    }

    /// What becomes of a feature: `lost (violation)`.
    pub fn effect(&self, analysis: &Analysis, feature: FeatureIx) -> (Mark, String) {
        let Some(point) = &self.point else { return (Mark::Provided, "not analysed".into()) };
        let mark = match self.step.map(|step| Fate::after(&analysis.graph, step, feature)) {
            Some(fate) => return (fate.worst, fate.in_matrix()),
            None if point.lost.binary_search(&feature).is_ok() => Mark::Lost,
            None if point.degraded.binary_search(&feature).is_ok() => Mark::Degraded,
            None => Mark::ALL[analysis.graph[StateIx::INITIAL].service(feature) as usize],
        };
        (mark, mark.word().into())
    }
}

/// What the platform and the design do about a fault, as far as the result shows it.
fn mitigations(analysis: &Analysis, step: Option<TransitionIx>, point: &SinglePoint) -> Vec<String> {
    let (vehicle, graph) = (&*analysis.vehicle, &analysis.graph);
    let changes = step.map(|step| analysis.changes(step)).unwrap_or_default();
    let moved = |node_of: fn(Event) -> Option<_>| {
        let on = |cluster, node| format!("{} on {}", words::cluster(vehicle, cluster), vehicle.endpoint_label(node));
        Vec::from_iter(changes.iter().filter_map(|it| Some(on(it.cluster, Endpoint::Node(node_of(it.event)?)))))
    };
    let network = step.map(|step| analysis.network(graph[step].to));
    let is_gone = |aggregate: AggregateIx| {
        let end = Endpoint::Aggregate(aggregate);
        point.element == end.into() || network.is_some_and(|it| !it.works(end) || it.is_cut_off(end))
    };
    let mut stand_ins = BTreeSet::new();
    let mut with_branches = Vec::new();
    for (feature, form) in surviving_forms(analysis, point) {
        for (_, of) in form.all_needs().filter(|(_, of)| of.iter().any(|&it| is_gone(it))) {
            stand_ins.extend(of.iter().copied().filter(|&it| !is_gone(it)));
        }
        let is_broken = |branch: &Form| match (step, point.element) {
            (Some(step), _) => {
                analysis.causes(StateIx::INITIAL, branch).is_empty()
                    && !analysis.causes(graph[step].to, branch).is_empty()
            }
            (None, Element::Component(component)) => branch.components.contains(&component),
            (None, _) => false,
        };
        with_branches.extend(form.branches.iter().any(is_broken).then(|| vehicle[feature].label().to_owned()));
    }
    let found = [
        ("A hot standby takes over", moved(|it| if let Event::Promoted(node) = it { Some(node) } else { None })),
        ("A passive copy starts cold", moved(|it| if let Event::Started(node) = it { Some(node) } else { None })),
        ("A second feed keeps working", network.map(|it| fed_on(vehicle, it, point.element)).unwrap_or_default()),
        ("Redundant aggregates remain", stand_ins.into_iter().map(|it| vehicle[it].label().into()).collect()),
        ("Another branch serves", with_branches),
        ("Channels take other routes", step.map(|step| rerouted(analysis, step)).unwrap_or_default()),
        ("A fallback serves", point.degraded.iter().map(|&it| vehicle[it].label().into()).collect()),
    ];
    let found = found.into_iter().filter(|(_, names)| !names.is_empty());
    let mut lines = Vec::from_iter(found.map(|(how, names)| format!("{how}: {}", list(names, MOST_NAMES))));
    lines.extend(step.is_some_and(|step| is_bypassed(analysis, step)).then(|| "Other paths remain".into()));
    lines
}

/// Each feature that outlives the fault, with the form in which it does.
fn surviving_forms<'a>(analysis: &'a Analysis, point: &'a SinglePoint) -> impl Iterator<Item = (FeatureIx, &'a Form)> {
    let (vehicle, start) = (&*analysis.vehicle, &analysis.graph[StateIx::INITIAL]);
    vehicle.feature_indices().filter_map(move |feature| match start.service(feature) {
        service if service == Service::Lost || point.lost.binary_search(&feature).is_ok() => None,
        Service::Provided if point.degraded.binary_search(&feature).is_err() => Some((feature, vehicle.form(feature))),
        _ => Some((feature, vehicle.fallback(feature)?)),
    })
}

/// What hangs on a failed supply and still works.
fn fed_on(vehicle: &Vehicle, after: &Network, failed: Element) -> Vec<String> {
    let Element::Supply(supply) = failed else { return Vec::new() };
    let ends = vehicle.endpoints().filter(|&end| vehicle.feeds_of(end).contains(supply) && after.works(end));
    ends.map(|end| vehicle.endpoint_label(end).into()).collect()
}

/// The channels that reach the same end from the same sender, but not along the same links.
fn rerouted(analysis: &Analysis, step: TransitionIx) -> Vec<String> {
    let graph = &analysis.graph;
    let [before, after] = [graph[step].from, graph[step].to].map(|state| graph[state].routes());
    let before = FxHashMap::from_iter(before.into_iter().map(|route| ((route.channel, route.sender, route.to), route)));
    let changed =
        after.into_iter().filter(|now| before.get(&(now.channel, now.sender, now.to)).is_some_and(|was| was != now));
    let channels = BTreeSet::from_iter(changed.map(|route| route.channel));
    channels.into_iter().map(|channel| analysis.vehicle[channel].label().into()).collect()
}

/// Whether a link fails, or an aggregate that joins several, and all that works still reaches the nodes that it did.
fn is_bypassed(analysis: &Analysis, step: TransitionIx) -> bool {
    let (vehicle, step) = (&analysis.vehicle, &analysis.graph[step]);
    let carried = match step.failed {
        Element::Link(_) => true,
        Element::Aggregate(aggregate) => {
            let end = Endpoint::Aggregate(aggregate);
            vehicle.forwards(end) && vehicle.links().iter().filter(|ends| ends.contains(&end)).count() > 1
        }
        _ => false,
    };
    let [before, after] = [step.from, step.to].map(|state| analysis.network(state));
    carried && vehicle.endpoints().all(|end| !after.works(end) || before.reached_from(end) == after.reached_from(end))
}
