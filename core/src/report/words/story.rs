//! What happened in a transition, and why.

use super::{amount, cluster, data_flow, list, nodes, unit};
use crate::analysis::{Analysis, Cause, Change, Event, Obstacle, Service, StateIx, TransitionIx};
use crate::project::Format;
use crate::sorting::SharedSort;
use crate::vehicle::{AggregateIx, ClusterIx, Element, Endpoint, FeatureIx, Form, NodeIx, Vehicle};

/// `AdasSwc2 promoted on DCC 2`, or `AdasSwc1 off: DCC 3 would need 4.2 of 4 ms`.
pub fn change(analysis: &Analysis, change: &Change) -> String {
    let vehicle = &analysis.vehicle;
    let name = cluster(vehicle, change.cluster);
    let why = || {
        let obstacles = analysis.obstacles(change.transition, change.cluster);
        let alive: Vec<_> = obstacles.iter().filter(|(_, obstacle)| *obstacle != Obstacle::Dead).collect();
        let reasons: Vec<String> =
            alive.iter().map(|(node, obstacle)| brief_obstacle(vehicle, *node, obstacle)).collect();
        if reasons.is_empty() { "no other alive node holds it".into() } else { reasons.join("; ") }
    };
    match change.event {
        Event::Promoted(node) if change.gap => {
            format!("{name} promoted on {}, where it was not ready, so later than it tolerates", vehicle[node].label())
        }
        Event::Promoted(node) => format!("{name} promoted on {}", vehicle[node].label()),
        Event::Started(node) if change.gap => {
            format!("{name} started cold on {}, later than it tolerates", vehicle[node].label())
        }
        Event::Started(node) => format!("{name} started on {}", vehicle[node].label()),
        Event::StandbyStarted(node) => {
            let at = analysis.graph[change.transition].to;
            let (state, reached) = (&analysis.graph[at], analysis.network(at).reached_from(Endpoint::Node(node)));
            let caveat = match state.deployment[change.cluster].master {
                Some(master) if vehicle.format() > Format::One && !reached.contains(master) => {
                    ", which its master does not reach"
                }
                _ if !state.has_ready_standby(change.cluster) => ", where its inputs do not arrive",
                _ => "",
            };
            format!("{name} has a new standby on {}{caveat}", vehicle[node].label())
        }
        Event::StandbyLost => format!("{name} has no standby: {}", why()),
        Event::SwitchedOff => format!("{name} off: {}", why()),
        Event::WentDown => format!("{name} down: no alive node holds it"),
    }
}

fn brief_obstacle(vehicle: &Vehicle, node: NodeIx, obstacle: &Obstacle) -> String {
    let node = vehicle[node].label();
    match *obstacle {
        Obstacle::Dead => format!("{node} is dead"),
        Obstacle::Full { resource, would_need, budget, .. } => {
            format!(
                "{node} would need {} of {} {}",
                resource.number(would_need),
                resource.number(budget),
                unit(resource)
            )
        }
        Obstacle::SameSupply => format!("{node} is on the master's supply"),
        Obstacle::CommonCause(cause) => format!("{} would take both {node} and the master", cause.name(vehicle)),
        Obstacle::NotRunningThere => format!("{node} was not running it, and a hot master must take over warm"),
        Obstacle::Unproven => format!("{node} has room, but this follow-up is not proven best"),
    }
}

/// `DCC 3 would need 4.2 of 4 ms: it runs ManualBrake (2.5 ms)`.
pub fn obstacle(vehicle: &Vehicle, node: NodeIx, obstacle: &Obstacle) -> String {
    let brief = brief_obstacle(vehicle, node, obstacle);
    match obstacle {
        Obstacle::Full { resource, occupants, .. } if !occupants.is_empty() => {
            let share = |&other| {
                format!(
                    "{} ({})",
                    cluster(vehicle, other),
                    amount(*resource, vehicle.demand_on(other, node)[*resource])
                )
            };
            format!("{brief}: it runs {}", list(occupants.iter().map(share), 5))
        }
        _ => brief,
    }
}

/// For a violation or a gap: a line for each node where the cluster could have run.
///
/// For a gap, one line says why the state before the fault had no standby that outlived it.
pub fn why_missing(analysis: &Analysis, transition: TransitionIx, missing: ClusterIx) -> Vec<String> {
    let (vehicle, step) = (&analysis.vehicle, &analysis.graph[transition]);
    let lines = |transition| -> Vec<String> {
        let obstacles = analysis.obstacles(transition, missing);
        obstacles.iter().map(|(node, each)| obstacle(vehicle, *node, each)).collect()
    };
    let before = &analysis.graph[step.from];
    let survivors = before.deployment[missing].nodes() & analysis.graph[step.to].situation.alive;
    match before.reached_by {
        _ if !step.gaps.contains(&missing) => lines(transition),
        _ if analysis.graph[step.to].deployment[missing].master == before.deployment[missing].standby
            && let Some(why) = data_flow::unready(analysis, step.from, missing) =>
        {
            vec![format!("its standby was not ready before the last fault: {why}")]
        }
        _ if !survivors.is_empty() => {
            vec![format!("it ran on {}, from where no path leads to the new master", nodes(vehicle, survivors))]
        }
        Some(earlier) if before.deployment[missing].standby.is_none() => {
            vec![format!("no standby before the last fault: {}", lines(earlier).join("; "))]
        }
        _ => vec![format!("master and standby both went with {}", step.failed.name(vehicle))],
    }
}

/// Why a feature is degraded or lost in a state; empty if it is provided.
pub fn loss(analysis: &Analysis, state: StateIx, feature: FeatureIx) -> String {
    let vehicle = &analysis.vehicle;
    let why = |form: &Form| causes(analysis, state, feature, form, &analysis.causes(state, form));
    let full = why(vehicle.form(feature));
    match vehicle.fallback(feature) {
        Some(reduced) if analysis.graph[state].service(feature) == Service::Lost => match why(reduced) {
            same if same == full => format!("{full}, which stops its fallback too"),
            other => format!("{full}; in its fallback, {other}"),
        },
        _ => full,
    }
}

/// `branch Radar`, or `branch 2` if it has no name. `form` is one of the feature's two.
pub(super) fn branch(vehicle: &Vehicle, feature: FeatureIx, form: &Form, position: usize) -> String {
    let redundancy = match &vehicle[feature].fallback {
        Some(fallback) if !std::ptr::eq(form, vehicle.form(feature)) => &fallback.redundancy,
        _ => &vehicle[feature].redundancy,
    };
    let name = redundancy.as_ref().and_then(|it| it.of.get(position)?.name.clone()).filter(|it| !it.trim().is_empty());
    format!("branch {}", name.unwrap_or_else(|| (position + 1).to_string()))
}

/// `Camera has failed`, of a node, aggregate or link that does not work in a state of format 2.
pub(super) fn why_down(analysis: &Analysis, state: StateIx, part: Element) -> String {
    let (vehicle, failed) = (&analysis.vehicle, analysis.graph[state].situation.failed);
    let name = if let Element::Link(_) = part { part.name(vehicle) } else { part.label(vehicle) };
    let takes_it = |fault: &Element| matches!(*fault, Element::Zone(zone) if vehicle.members_of(zone).contains(&part));
    match failed.iter().find(takes_it) {
        _ if failed.contains(part) => format!("{name} has failed"),
        Some(zone) => format!("{name} went with {}", zone.name(vehicle)),
        None => format!("{name} has no power"),
    }
}

fn why_unusable(analysis: &Analysis, state: StateIx, aggregate: AggregateIx) -> String {
    match analysis.network(state).works(Endpoint::Aggregate(aggregate)) {
        true => format!("no path leads to {}", analysis.vehicle[aggregate].label()),
        false => why_down(analysis, state, Element::Aggregate(aggregate)),
    }
}

fn causes(analysis: &Analysis, state: StateIx, feature: FeatureIx, form: &Form, causes: &[Cause]) -> String {
    let vehicle = &*analysis.vehicle;
    let unusable = |all: &[AggregateIx]| list(all.iter().map(|&it| why_unusable(analysis, state, it)), 3);
    let lack = |names: Vec<&str>, what: &str| {
        (!names.is_empty())
            .then(|| format!("{} {} no {what}", list(&names, 3), if names.len() == 1 { "has" } else { "have" }))
    };
    let (mut stopped, mut dead, mut paths) = (Vec::new(), Vec::new(), Vec::new());
    for cause in causes {
        match cause {
            Cause::NoMaster(cluster) => stopped.push(*cluster),
            Cause::NoAggregate(need) => dead.extend(need.iter().copied()),
            Cause::NoPath(from, to) => {
                let ends: Vec<&str> = to.iter().map(|&end| vehicle.endpoint_label(end)).collect();
                paths.push(format!("no path leads from {} to {}", vehicle.endpoint_label(*from), ends.join(" or ")));
            }
            Cause::NoData(why) => paths.push(data_flow::starvation(analysis, state, why)),
            Cause::Late(chain) => paths.push(data_flow::latency(analysis, state, *chain)),
            Cause::TooFewAggregates { wanted, usable, missing } => {
                paths.push(format!("it has {usable} of the {wanted} aggregates that it needs ({})", unusable(missing)));
            }
            Cause::TooFewBranches { wanted, missing } => {
                let why = |(position, why): &(usize, Vec<Cause>)| {
                    let why = self::causes(analysis, state, feature, &form.branches[*position], why);
                    format!("in {}, {why}", branch(vehicle, feature, form, *position))
                };
                let more = (missing.len() > 3).then(|| format!("and {} more", missing.len() - 3));
                let why = Vec::from_iter(missing.iter().take(3).map(why).chain(more)).join("; ");
                paths.push(match form.branches.len() - missing.len() {
                    0 => format!("no branch is left ({why})"),
                    left => format!("it has {left} of the {wanted} branches that it needs ({why})"),
                });
            }
        }
    }
    dead.shared_sort();
    dead.dedup();
    let members = form.components.iter().filter(|&&member| stopped.binary_search(&vehicle.cluster_of(member)).is_ok());
    let without_master = lack(members.map(|&member| vehicle[member].label()).collect(), "master");
    let out_of_service = match vehicle.format() {
        Format::One => lack(dead.into_iter().map(|aggregate| vehicle[aggregate].label()).collect(), "power"),
        _ => (!dead.is_empty()).then(|| unusable(&dead)),
    };
    without_master.into_iter().chain(out_of_service).chain(paths.into_iter().take(2)).collect::<Vec<_>>().join(", and ")
}
