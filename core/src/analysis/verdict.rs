//! What a graph means: the status, each feature's record, and the shortest way to each finding.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use super::cuts::Cuts;
use super::graph::{Graph, State, StateIx, Transition, TransitionIx};
use super::odds::Bounds;
use super::standing::Standing;
use crate::project::{Format, PlaceholderGroup};
use crate::sorting::SharedSort;
use crate::vehicle::flow::Operation;
use crate::vehicle::{
    ChannelIx, ClusterIx, ComponentIx, Element, FeatureIx, Form, Level, Network, Platform, Service, Vehicle,
};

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
    /// A state in which it is due and falls short, after the fewest faults.
    pub first_violation: Option<StateIx>,
    /// Whether the first loss takes no more faults than the required level, and still is no
    /// violation: a node and then a supply, say.
    pub lost_outside_requirement: bool,
    /// Whether it meets its requirement.
    pub standing: Standing,
    /// The last step of a shortest sequence that interrupts it.
    pub first_interruption: Option<TransitionIx>,
    /// The same, where it is due: a violation.
    pub first_due_interruption: Option<TransitionIx>,
    /// How often it falls short or is interrupted, in 10⁹ hours; `None` without a time to repair, and if it falls
    /// short before any fault.
    pub loss_fit: Option<Bounds>,
    /// Whether even the lower bound of that is above its `max_fit`: a violation.
    pub exceeds_max_fit: bool,
    /// Whether a state or a transition on which the verdict may rest violates its requirement.
    pub(super) is_broken_for_sure: bool,
}

/// A violation or a gap of one cluster, at the end of a shortest sequence that leads to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The cluster.
    pub cluster: ClusterIx,
    /// The last step of the sequence; see [`Graph::failures_through`].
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
    /// A feature whose required level is above 0 is lost when one aggregate or link fails, which its
    /// requirement does not cover.
    #[non_exhaustive]
    LostByOnePart {
        /// The feature.
        feature: FeatureIx,
        /// The first few of them.
        elements: Vec<Element>,
        /// How many there are.
        total: usize,
    },
    /// Some of a feature's components hold its required level below the `fail_op` of its others. If
    /// other features require that `fail_op` of them, this is among the notes and not the warnings.
    LevelHeldDown(FeatureIx),
    /// A feature cannot do without components whose ASIL is below its own.
    #[non_exhaustive]
    LowerAsil {
        /// The feature.
        feature: FeatureIx,
        /// The components.
        components: Vec<ComponentIx>,
    },
    /// The peripheral depth is 0, so no fault of an aggregate or a link is analysed, not even as a single point.
    NoPeripheralFaults,
    /// These channels are not delivered even before any fault.
    Undelivered(Vec<ChannelIx>),
    /// These hot clusters have a standby that is not ready even before any fault.
    UnreadyStandbys(Vec<ClusterIx>),
    /// A verdict of format 1 rests on so many states that are valid but not proven best.
    UnprovenStates(usize),
    /// The project still has these made-up values.
    Placeholders(Vec<PlaceholderGroup>),
}

impl Warning {
    /// The feature that it is about, if it is about one.
    pub fn feature(&self) -> Option<FeatureIx> {
        match *self {
            Self::LostOutsideRequirement(it)
            | Self::LevelHeldDown(it)
            | Self::LowerAsil { feature: it, .. }
            | Self::LostByOnePart { feature: it, .. } => Some(it),
            Self::DepthBelowFailOp(_)
            | Self::NoPeripheralFaults
            | Self::NodesSplit(_)
            | Self::Placeholders(_)
            | Self::Undelivered(_)
            | Self::UnreadyStandbys(_)
            | Self::UnprovenStates(_) => None,
        }
    }
}

pub(super) fn status(vehicle: &Vehicle, graph: &Graph, features: &[FeatureVerdict], complete: bool) -> Status {
    let is_open = |it: &FeatureVerdict| vehicle.format() > Format::One && matches!(it.standing, Standing::Open(_));
    if graph.states.iter().any(|state| state.proven && state.is_violated())
        || graph.transitions.iter().any(Transition::is_violated)
        || features.iter().any(|feature| feature.exceeds_max_fit)
    {
        Status::Violated
    } else if complete && !features.iter().any(is_open) {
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
        standing: Standing::Met,
        first_interruption: None,
        first_due_interruption: None,
        loss_fit: None,
        exceeds_max_fit: false,
        is_broken_for_sure: false,
    };
    let mut verdicts: Vec<FeatureVerdict> = vehicle.feature_indices().map(untouched).collect();
    let mut states: Vec<(StateIx, &State)> = graph.numbered_states().collect();
    // Of equally short ways, the one at the lowest level is the most telling.
    states.shared_sort_by_key(|(_, state)| (!state.proven, state.faults, state.situation.level));
    for (at, state) in states {
        let (level, is_central) = (state.situation.level, !state.situation.failed.has_peripheral());
        for verdict in state.lost.iter().map(|feature| feature.get()) {
            let verdict = &mut verdicts[verdict];
            if is_central {
                verdict.survives = verdict.survives.min(level.checked_sub(1));
            }
            if verdict.first_loss.is_none() {
                verdict.first_loss = Some(at);
                verdict.lost_outside_requirement =
                    is_central && state.faults <= verdict.required && level > verdict.required;
            }
        }
        for feature in &state.degraded {
            verdicts[feature.get()].first_degraded.get_or_insert(at);
        }
        for feature in &state.feature_violations {
            verdicts[feature.get()].first_violation.get_or_insert(at);
            verdicts[feature.get()].is_broken_for_sure |= state.proven;
            verdicts[feature.get()].lost_outside_requirement &= verdicts[feature.get()].first_loss != Some(at);
        }
    }
    for (position, step) in graph.transitions.iter().enumerate() {
        for feature in &step.interrupted {
            verdicts[feature.get()].first_interruption.get_or_insert(TransitionIx::new(position));
        }
        for feature in &step.due_interrupted {
            verdicts[feature.get()].first_due_interruption.get_or_insert(TransitionIx::new(position));
            verdicts[feature.get()].is_broken_for_sure = true;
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

pub(super) fn owed_gaps(graph: &Graph) -> Vec<Finding> {
    findings(graph, |step| &graph[step].owed_gaps)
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
    found.shared_sort_by_key(|finding| finding.transition);
    found
}

pub(super) fn warnings(
    vehicle: &Vehicle,
    graph: &Graph,
    depth: u32,
    features: &[FeatureVerdict],
    held_down: Vec<Warning>,
) -> Vec<Warning> {
    let shallow = (depth < vehicle.highest_fail_op()).then(|| Warning::DepthBelowFailOp(vehicle.highest_fail_op()));
    let skips_periphery = vehicle.project().peripheral_depth == Some(0) && vehicle.has_peripheral_faults();
    let split = graph.numbered_states().find(|(_, state)| state.nodes_split).map(|(at, _)| Warning::NodesSplit(at));
    let outside = vehicle.feature_indices().zip(features).filter(|(_, verdict)| verdict.lost_outside_requirement);
    let outside = outside.map(|(feature, _)| Warning::LostOutsideRequirement(feature));
    let of_features = lost_by_one_part(vehicle, graph).into_iter().chain(lower_asils(vehicle));
    placeholders(vehicle)
        .into_iter()
        .chain(shallow)
        .chain(skips_periphery.then_some(Warning::NoPeripheralFaults))
        .chain(split)
        .chain(missing_data(vehicle, &graph[StateIx::INITIAL]))
        .chain(of_features)
        .chain(held_down)
        .chain(outside)
        .collect()
}

pub(super) fn unproven_states(vehicle: &Vehicle, graph: &Graph) -> Option<Warning> {
    let count = graph.states.iter().filter(|state| state.proven && !state.optimal).count();
    (count > 0 && vehicle.format() == Format::One).then_some(Warning::UnprovenStates(count))
}

pub(super) fn placeholders(vehicle: &Vehicle) -> Option<Warning> {
    Some(vehicle.project().placeholder_groups()).filter(|groups| !groups.is_empty()).map(Warning::Placeholders)
}

fn missing_data(vehicle: &Vehicle, start: &State) -> Vec<Warning> {
    let (network, routes) = (&Network::new(vehicle, start.situation), &start.routes.table());
    let Some(flow) = Platform::new(vehicle, &start.deployment, network).routed(routes).running().flow else {
        return Vec::new();
    };
    let channels = Vec::from_iter(vehicle.channel_indices().filter(|&it| !flow.is_delivered(it)));
    let unready =
        Vec::from_iter(vehicle.cluster_indices().filter(|&it| vehicle[it].hot && !start.has_ready_standby(it)));
    let undelivered = (!channels.is_empty()).then_some(Warning::Undelivered(channels));
    undelivered.into_iter().chain((!unready.is_empty()).then_some(Warning::UnreadyStandbys(unready))).collect()
}

fn lower_asils(vehicle: &Vehicle) -> Vec<Warning> {
    let network = LazyCell::new(|| Network::new(vehicle, vehicle.intact()).ignoring_capacities());
    let anywhere = Vec::from_iter(vehicle.cluster_indices().map(|cluster| vehicle.hosts(cluster)));
    let warning = |feature: FeatureIx| {
        let asil = vehicle[feature].asil?;
        let is_there = |passivated| {
            Platform { passivated, ..Platform::new(vehicle, &anywhere, &network) }.service(feature) != Service::Lost
        };
        let lower: BTreeSet<_> =
            vehicle.components_behind(feature).filter(|&it| vehicle[it].asil < Some(asil)).collect();
        let components = Vec::from_iter(lower.into_iter().filter(|&it| !is_there(Some(it)) && is_there(None)));
        (!components.is_empty()).then_some(Warning::LowerAsil { feature, components })
    };
    vehicle.feature_indices().filter_map(warning).collect()
}

fn lost_by_one_part(vehicle: &Vehicle, graph: &Graph) -> Vec<Warning> {
    const NAMED: usize = 4;
    if vehicle.links().is_empty() && vehicle.aggregate_indices().len() == 0 {
        return Vec::new();
    }
    let start = &graph[StateIx::INITIAL];
    let cuts = (vehicle.format() == Format::One).then(|| Cuts::new(vehicle, start));
    let steps =
        Vec::from_iter(graph.leaving(StateIx::INITIAL).map(|it| &graph[it]).filter(|it| it.failed.is_peripheral()));
    let warning = |feature| {
        let by_cuts = cuts.iter().flat_map(|cuts| cuts.harming(feature));
        // Where it is due, that is a violation and needs no warning.
        let allowed = steps
            .iter()
            .filter(|it| start.service(feature) != Service::Lost && !vehicle.is_due(feature, graph[it.to].situation));
        let harms = by_cuts.chain(allowed.map(|step| (step.failed, graph[step.to].service(feature))));
        let mut losing = harms.filter(|&(_, left)| left == Service::Lost).map(|(part, _)| part);
        let parts: Vec<Element> = losing.by_ref().take(NAMED).collect();
        let total = parts.len() + losing.count();
        (total > 0).then_some(Warning::LostByOnePart { feature, elements: parts, total })
    };
    vehicle.feature_indices().filter(|&feature| vehicle.required_level(feature) > 0).filter_map(warning).collect()
}

/// The features whose level is held down: first those with a component whose `fail_op` no feature
/// requires, which looks like a slip, and then those that only share components with more demanding ones.
pub(super) fn levels_held_down(vehicle: &Vehicle) -> (Vec<Warning>, Vec<Warning>) {
    let mut asked = vec![0; vehicle.project().components.len()];
    for feature in vehicle.feature_indices() {
        for member in deciding_forms(vehicle, feature).flat_map(Form::named_components) {
            asked[member.get()] = asked[member.get()].max(vehicle.required_level(feature));
        }
    }
    let held_down = vehicle.feature_indices().filter(|&feature| holding_level_down(vehicle, feature).is_some());
    let (slips, shared): (Vec<_>, Vec<_>) = held_down.partition(|&feature| {
        deciding_forms(vehicle, feature)
            .flat_map(Form::named_components)
            .any(|it| vehicle[it].fail_op > asked[it.get()])
    });
    [slips, shared].map(|features| features.into_iter().map(Warning::LevelHeldDown).collect()).into()
}

/// The forms of a feature whose level is its required one.
fn deciding_forms(vehicle: &Vehicle, feature: FeatureIx) -> impl Iterator<Item = &Form> + Clone {
    let required = vehicle.required_level(feature);
    [vehicle.form(feature)].into_iter().chain(vehicle.fallback(feature)).filter(move |form| form.level == required)
}

/// The components that hold a feature's required level down, and the highest `fail_op` beside them;
/// `None` if there is no higher one.
pub(crate) fn holding_level_down(vehicle: &Vehicle, feature: FeatureIx) -> Option<(Vec<ComponentIx>, Level)> {
    if vehicle[feature].requirement.is_some() {
        return None;
    }
    let (required, forms) = (vehicle.required_level(feature), deciding_forms(vehicle, feature));
    let members = forms.clone().flat_map(|form| form.named_components());
    let highest = members.clone().map(|member| vehicle[member].fail_op).max().filter(|&most| most > required)?;
    let lowest: BTreeSet<ComponentIx> = members.filter(|&member| vehicle[member].fail_op == required).collect();
    // The level is the larger of the two forms', so what both have is to blame before what only one has.
    let (in_both, in_one): (Vec<_>, Vec<_>) =
        lowest.into_iter().partition(|member| forms.clone().all(|form| form.components.binary_search(member).is_ok()));
    Some((if in_both.is_empty() { in_one } else { in_both }, highest))
}
