//! The result as JSON. Fields are only ever added.

use std::io::{self, Write};

use serde::Serialize;

use super::export::Input;
use super::json_flow::{self, RouteNumbers};
use super::object::{Each, Fields, object};
use super::view::FeatureRow;
use super::words;
use crate::analysis::{
    Analysis, Conflict, Contributions, FaultSets, Finding, Graph, Odds, SinglePoint, Standing, State, StateIx, Stop,
    Unsettled, Vertex,
};
use crate::control::side_by_side;
use crate::project::{ComponentId, FeatureId, Format, NodeId, write_item_per_line};
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, Element, FeatureIx, NodeSet, Vehicle};

/// Writes an analysis as `failop analyze --json` prints it. Its `project_sha256` is that of the file that saving the
/// project would write.
pub fn write_json(analysis: &Analysis, out: impl Write) -> io::Result<()> {
    write(analysis, &as_saved(analysis), true, out)
}

/// The same without the states, transitions, vertices and routes, as `--summary` prints it.
pub fn write_json_summary(analysis: &Analysis, out: impl Write) -> io::Result<()> {
    write(analysis, &as_saved(analysis), false, out)
}

/// [`write_json`] with the SHA-256 of the file that the project was read from.
pub fn write_json_for(analysis: &Analysis, input: &Input, out: impl Write) -> io::Result<()> {
    write(analysis, input, true, out)
}

/// [`write_json_summary`] with the SHA-256 of the file that the project was read from.
pub fn write_json_summary_for(analysis: &Analysis, input: &Input, out: impl Write) -> io::Result<()> {
    write(analysis, input, false, out)
}

fn as_saved(analysis: &Analysis) -> Input {
    Input::new("", analysis.vehicle.project().to_json().as_bytes())
}

fn write(analysis: &Analysis, input: &Input, with_graph: bool, out: impl Write) -> io::Result<()> {
    let names = Names(&analysis.vehicle);
    let head = object! {
        format: analysis.vehicle.format().number(),
        project_sha256: &input.sha256,
        status: analysis.status.as_str(),
        verdict: words::headline(analysis),
        moves: analysis.moves,
        depth: analysis.depth,
        proven_depth: analysis.proven_depth,
        complete: analysis.complete,
        stopped: analysis.stop.map(stop_word),
        warnings: analysis.warnings.iter().map(|warning| words::warning(analysis, warning)).collect::<Vec<_>>(),
        notes: analysis.notes.iter().map(|note| words::warning(analysis, note)).collect::<Vec<_>>(),
        placeholders: placeholders(analysis),
        assumptions: words::assumptions(&analysis.vehicle),
    };
    let head = head.and(names.in_format_2(|| object! { peripheral_depth: analysis.peripheral_depth }));
    let head = head.and(analysis.unproven_states().map(|_| object! { accept_unproven: true }));
    let routes = RouteNumbers::of(if with_graph { &analysis.graph.states } else { &[] });
    match &analysis.conflict {
        Some(conflict) => write_item_per_line(out, &head.and(object! { conflict: names.conflict(conflict) })),
        None => write_item_per_line(out, &head.and(lists(analysis, &routes, with_graph))),
    }
}

pub(super) fn placeholders(analysis: &Analysis) -> Vec<String> {
    analysis.vehicle.project().placeholders_left().map(ToString::to_string).collect()
}

pub(super) fn stop_word(stop: Stop) -> &'static str {
    match stop {
        Stop::Cancelled => "cancelled",
        Stop::TimeLimit => "time_limit",
        Stop::StateLimit(_) => "state_limit",
        Stop::SolverGaveUp => "solver",
    }
}

/// Turns positions into the user's ids.
#[derive(Clone, Copy)]
pub(super) struct Names<'a>(pub(super) &'a Vehicle);

impl<'a> Names<'a> {
    fn in_format_2<F>(self, fields: impl FnOnce() -> F) -> Option<F> {
        (self.0.format() > Format::One).then(fields)
    }

    fn nodes(self, nodes: NodeSet) -> Vec<&'a NodeId> {
        nodes.iter().map(|node| &self.0[node].id).collect()
    }

    fn features(self, features: &[FeatureIx]) -> Vec<&'a FeatureId> {
        features.iter().map(|&feature| &self.0[feature].id).collect()
    }

    fn members(self, cluster: ClusterIx) -> impl Iterator<Item = &'a ComponentId> + Clone {
        self.0[cluster].components.iter().map(move |&member| &self.0[member].id)
    }

    pub(super) fn faults(self, faults: &[Element]) -> Vec<impl Serialize + use<'a>> {
        faults.iter().map(|fault| fault.id(self.0)).collect()
    }

    pub(super) fn conflict(self, conflict: &Conflict) -> impl Serialize + use<'a> {
        let mut members: Vec<_> = conflict.clusters.iter().flat_map(|&cluster| &self.0[cluster].components).collect();
        members.shared_sort();
        object! {
            components: members.into_iter().map(|&member| &self.0[member].id).collect::<Vec<_>>(),
            pins: conflict.pins.iter().map(|pin| pin.get()).collect::<Vec<_>>(),
            minimal: conflict.minimal,
            message: words::conflict(self.0, conflict),
        }
    }

    fn state(self, state: &'a State, routes: &RouteNumbers) -> impl Serialize + use<'a> {
        let (nodes, situation) = (&self.0.project().nodes, state.situation);
        object! {
            alive: self.nodes(situation.alive),
            failed_supplies: Each(situation.failed_supplies.iter().map(move |supply| &self.0[supply].id)),
            level: situation.level,
            master: Each(state.deployment.iter().map(|(_, active)| active.master.map(|node| &nodes[node.get()].id))),
            standby: Each(state.deployment.iter().map(|(_, active)| active.standby.map(|node| &nodes[node.get()].id))),
            points: state.points,
            lost_features: self.features(&state.lost),
            degraded_features: self.features(&state.degraded),
            violations: numbers(&state.violations),
            feature_violations: self.features(&state.feature_violations),
            stopped_in_no_feature: state.stopped_in_no_feature,
            optimal: state.optimal,
        }
        .and(self.in_format_2(
            || object! { failed: self.faults(&Vec::from_iter(situation.failed.iter())), routes: routes.of_state(state) },
        ))
    }

    fn vertex(self, graph: &Graph, vertex: &'a Vertex) -> impl Serialize + use<'a> {
        object! {
            alive: self.nodes(vertex.alive),
            states: Each(vertex.states.iter().map(|state| state.get())),
            always_lost: self.features(&vertex.always_lost),
            sometimes_lost: self.features(&vertex.sometimes_lost),
            always_degraded: self.features(&vertex.always_degraded),
            sometimes_degraded: self.features(&vertex.sometimes_degraded),
            stopped_in_no_feature: vertex.states.iter().map(|&state| graph[state].stopped_in_no_feature).max(),
        }
    }

    fn single_point(self, row: &SinglePoint) -> impl Serialize + use<'a> {
        object! {
            fault: row.element.id(self.0),
            lost_features: self.features(&row.lost),
            degraded_features: self.features(&row.degraded),
            stopped_in_no_feature: row.stopped_in_no_feature,
            proven: row.proven,
        }
        .and(self.in_format_2(|| object! { interrupted: self.features(&row.interrupted), violation: row.is_violation }))
    }

    fn ranking(self, ranking: Vec<(Element, f64)>) -> impl Serialize + use<'a> {
        ranking.into_iter().map(|(fault, share)| object! { fault: fault.id(self.0), share: share }).collect::<Vec<_>>()
    }
}

fn numbers(clusters: &[ClusterIx]) -> impl Serialize {
    Each(clusters.iter().map(|cluster| cluster.get()))
}

fn findings<'a>(analysis: &'a Analysis, findings: &'a [Finding]) -> impl Serialize {
    Each(findings.iter().map(|finding| {
        object! {
            cluster: finding.cluster.get(),
            faults: Names(&analysis.vehicle).faults(&analysis.graph.failures_through(finding.transition)),
            transition: finding.transition.get(),
            proven: finding.proven,
            why: words::why_missing(analysis, finding.transition, finding.cluster),
        }
    }))
}

/// What would settle a feature's standing, if that is open.
fn unsettled(analysis: &Analysis, feature: FeatureIx) -> Option<impl Serialize> {
    let Standing::Open(unsettled) = analysis.features[feature.get()].standing else { return None };
    let (by, faults) = match unsettled {
        Unsettled::Unexplored => ("unexplored", None),
        Unsettled::Depth(faults) => ("depth", Some(faults)),
        Unsettled::PeripheralDepth(faults) => ("peripheral_depth", Some(faults)),
        Unsettled::UnratedPart(_) => ("unrated_part", None),
        Unsettled::RateBound => ("rate_bound", None),
    };
    Some(object! { reason: by, needed: faults, message: FeatureRow::of(analysis, feature).settlement() })
}

fn features<'a>(
    analysis: &'a Analysis,
    sets: &FaultSets,
    odds: Option<&Odds>,
    shares: Option<&Contributions>,
) -> impl Serialize + use<'a> {
    let (vehicle, names) = (&*analysis.vehicle, Names(&analysis.vehicle));
    let way_to = |state: Option<StateIx>| state.map(|state| names.faults(&analysis.graph.failures_to(state)));
    let rows = vehicle.feature_indices().zip(&analysis.features).zip(&sets.of_feature);
    Vec::from_iter(rows.map(|((feature, verdict), sets)| {
        object! {
            id: &vehicle[feature].id,
            required: verdict.required,
            survives: verdict.survives,
            first_loss: way_to(verdict.first_loss),
            first_loss_cause: verdict.first_loss.map(|state| words::loss(analysis, state, feature)),
            first_degraded: way_to(verdict.first_degraded),
            first_violation: way_to(verdict.first_violation),
            lost_outside_requirement: verdict.lost_outside_requirement,
            minimal_fault_sets: sets.iter().map(|set| names.faults(set)).collect::<Vec<_>>(),
            loss_probability: odds.map(|odds| odds.loss[feature.get()]).map(|bounds| [bounds.low, bounds.high]),
            contributions: shares.map(|shares| names.ranking(shares.of_loss(feature))),
        }
        .and(names.in_format_2(|| object! {
            standing: verdict.standing.as_str(),
            unsettled: unsettled(analysis, feature),
            requirement: words::requirement(vehicle, feature),
            requirement_stated: vehicle[feature].requirement.is_some(),
            first_interruption: verdict.first_interruption.map(|it| names.faults(&analysis.graph.failures_through(it))),
            first_due_interruption: verdict.first_due_interruption.map(|it| names.faults(&analysis.graph.failures_through(it))),
            loss_fit: verdict.loss_fit.map(|bounds| [bounds.low, bounds.high]),
            max_fit: vehicle[feature].requirement.as_ref().and_then(|stated| Some(stated.max_fit?.0)),
            exceeds_max_fit: verdict.exceeds_max_fit,
        }))
    }))
}

fn lists<'a>(analysis: &'a Analysis, routes: &'a RouteNumbers<'a>, with_graph: bool) -> impl Fields {
    let (vehicle, graph, names) = (&*analysis.vehicle, &analysis.graph, Names(&analysis.vehicle));
    let ((odds, shares), (sets, single_points, traffic)) = side_by_side(
        analysis.is_worth_two_threads(),
        || (analysis.odds(analysis.mission()), analysis.contributions()),
        || (analysis.fault_sets(), analysis.single_points(), names.in_format_2(|| json_flow::traffic(analysis))),
    );
    let homes = |cluster| analysis.layout.as_ref().map_or(NodeSet::EMPTY, |layout| layout.allocations[cluster]);
    let clusters = object! {
        clusters: Each(vehicle.cluster_indices().map(move |cluster| object! {
            components: Each(names.members(cluster)),
            hot: vehicle[cluster].hot,
            master_points: vehicle[cluster].master_points,
            standby_points: vehicle[cluster].standby_points,
            allocations: names.nodes(homes(cluster)),
        })),
    };
    let tables = object! {
        states: Each(graph.states.iter().map(move |state| names.state(state, routes))),
        transitions: Each(graph.transitions.iter().map(move |step| object! {
            from: step.from.get(),
            to: step.to.get(),
            fault: step.failed.id(vehicle),
            gaps: numbers(&step.gaps),
        }.and(names.in_format_2(|| object! { interrupted: names.features(&step.interrupted) })))),
        vertices: Each(graph.vertices.iter().map(move |vertex| names.vertex(graph, vertex))),
    };
    let tables = with_graph.then(|| tables.and(names.in_format_2(|| object! { routes: routes.table(vehicle) })));
    clusters
        .and(tables)
        .and(object! {
            features: features(analysis, &sets, odds.as_ref(), shares.as_ref()),
            fault_sets_depth: sets.depth,
            violations: findings(analysis, &analysis.violations),
            gaps: findings(analysis, &analysis.gaps),
            single_points_of_failure: single_points.iter().map(|row| names.single_point(row)).collect::<Vec<_>>(),
            mission_hours: analysis.mission(),
            failure_rates_given: !analysis.rated_elements().is_empty(),
            out_of_control: odds.as_ref().map(|odds| odds.out_of_control),
            out_of_control_contributions: shares.as_ref().map(|shares| names.ranking(shares.of_out_of_control())),
            beyond_depth: odds.as_ref().map(|odds| odds.beyond_depth),
        })
        .and(names.in_format_2(|| object! { owed_gaps: findings(analysis, &analysis.owed_gaps) }))
        .and(traffic)
}
