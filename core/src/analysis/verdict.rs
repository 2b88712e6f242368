//! What a graph means: the status, each feature's record, and the shortest way to each finding.

use std::collections::BTreeMap;

use super::graph::{Graph, State, StateIx, TransitionIx};
use super::network::Network;
use crate::vehicle::{ClusterIx, FeatureIx, Level, Vehicle};

/// The verdict in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Everything within the depth is explored and proven, and nothing that is owed is missed.
    Ok,
    /// Something that is owed is missed in a state that is reached through proven states.
    Violated,
    /// It is proven that no initial deployment exists.
    Infeasible,
    /// A limit or a cancel left something unexplored or unproven.
    Incomplete,
}

impl Status {
    /// The word for it in results.
    pub fn as_str(self) -> &'static str {
        ["ok", "violated", "infeasible", "incomplete"][self as usize]
    }
}

/// How one feature fares.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FeatureVerdict {
    /// The level up to which it must not be lost.
    pub required: Level,
    /// The level up to which no state loses it: at most the depth that is proven, and `None` if
    /// it is lost before any fault.
    pub survives: Option<Level>,
    /// A state that loses it after the fewest faults.
    pub first_loss: Option<StateIx>,
    /// A state that degrades it after the fewest faults.
    pub first_degraded: Option<StateIx>,
    /// A state that loses it within its required level, after the fewest faults.
    pub first_violation: Option<StateIx>,
    /// Whether the first loss takes no more faults than the required level, and still is no
    /// violation: a node and then a supply, say.
    pub lost_outside_requirement: bool,
}

/// A violation or a gap of one cluster, at the end of a shortest sequence that leads to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The cluster.
    pub cluster: ClusterIx,
    /// The last step of the sequence; see [`Graph::faults_through`].
    pub transition: TransitionIx,
    /// Whether the state that it leads to is proven.
    pub proven: bool,
}

/// Something that a reader of the verdict should know.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The depth is below the highest `fail_op`, given here, so some requirements are not checked.
    DepthBelowFailOp(Level),
    /// See [`FeatureVerdict::lost_outside_requirement`].
    LostOutsideRequirement(FeatureIx),
    /// In this state, the first such, the alive nodes cannot all reach each other.
    NodesSplit(StateIx),
}

pub(super) fn status(graph: &Graph, complete: bool) -> Status {
    if graph.states.iter().any(|state| state.proven && state.is_violated()) {
        Status::Violated
    } else if complete {
        Status::Ok
    } else {
        Status::Incomplete
    }
}

pub(super) fn features(vehicle: &Vehicle, graph: &Graph, proven_depth: u32) -> Vec<FeatureVerdict> {
    let untouched = |feature| FeatureVerdict {
        required: vehicle.required_level(feature),
        survives: Some(proven_depth),
        first_loss: None,
        first_degraded: None,
        first_violation: None,
        lost_outside_requirement: false,
    };
    let mut verdicts: Vec<FeatureVerdict> = vehicle.feature_indices().map(untouched).collect();
    let mut states: Vec<(StateIx, &State)> = graph.numbered_states().collect();
    // Of equally short ways, the one at the lowest level is the most telling.
    states.sort_by_key(|(_, state)| (!state.proven, state.faults, state.situation.level));
    for (at, state) in states {
        let level = state.situation.level;
        for verdict in state.lost.iter().map(|feature| feature.get()) {
            let verdict = &mut verdicts[verdict];
            verdict.survives = verdict.survives.min(level.checked_sub(1));
            if verdict.first_loss.is_none() {
                verdict.first_loss = Some(at);
                verdict.lost_outside_requirement = state.faults <= verdict.required && level > verdict.required;
            }
        }
        for feature in &state.degraded {
            verdicts[feature.get()].first_degraded.get_or_insert(at);
        }
        for feature in &state.feature_violations {
            verdicts[feature.get()].first_violation.get_or_insert(at);
        }
    }
    verdicts
}

pub(super) fn violations(graph: &Graph) -> Vec<Finding> {
    findings(graph, |step| &graph[graph[step].to].violations)
}

pub(super) fn gaps(graph: &Graph) -> Vec<Finding> {
    findings(graph, |step| &graph[step].gaps)
}

/// For each cluster the first transition that affects it, a proven one if there is any.
fn findings<'g>(graph: &Graph, affected: impl Fn(TransitionIx) -> &'g Vec<ClusterIx>) -> Vec<Finding> {
    let mut first = BTreeMap::new();
    for transition in (0..graph.transitions.len()).map(TransitionIx::new) {
        let proven = graph[graph[transition].from].proven && graph[graph[transition].to].proven;
        for &cluster in affected(transition) {
            let finding = Finding { cluster, transition, proven };
            let known = first.entry(cluster).or_insert(finding);
            if proven && !known.proven {
                *known = finding;
            }
        }
    }
    let mut found: Vec<Finding> = first.into_values().collect();
    found.sort_by_key(|finding| finding.transition);
    found
}

pub(super) fn warnings(vehicle: &Vehicle, graph: &Graph, depth: u32, features: &[FeatureVerdict]) -> Vec<Warning> {
    let shallow = (depth < vehicle.highest_fail_op()).then(|| Warning::DepthBelowFailOp(vehicle.highest_fail_op()));
    let is_split = |state: &State| Network::new(vehicle, state.situation).node_groups().len() > 1;
    let split =
        (!vehicle.links().is_empty()).then(|| graph.numbered_states().find(|(_, state)| is_split(state))).flatten();
    let outside = vehicle.feature_indices().zip(features).filter(|(_, verdict)| verdict.lost_outside_requirement);
    let outside = outside.map(|(feature, _)| Warning::LostOutsideRequirement(feature));
    shallow.into_iter().chain(split.map(|(at, _)| Warning::NodesSplit(at))).chain(outside).collect()
}
