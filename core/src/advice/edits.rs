//! The changes to a project that repairs are made of.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::limits;
use crate::project::{Kib, Link, Node, Project, Supply, Time};
use crate::vehicle::{ClusterIx, PinIx, Resource, Vehicle, demand_of};

/// `pins` are in order.
pub(super) fn without_pins(project: &Project, pins: &[PinIx]) -> Project {
    let mut changed = project.clone();
    let mut positions = (0..).map(PinIx::new);
    changed.pins.retain(|_| positions.next().is_some_and(|pin| pins.binary_search(&pin).is_err()));
    changed
}

/// Raises the budgets that are below `least`.
pub(super) fn with_budgets(project: &Project, resource: Resource, least: u64) -> Project {
    let mut changed = project.clone();
    for node in &mut changed.nodes {
        match resource {
            Resource::Time => node.time_budget = node.time_budget.max(Some(Time::from_nanos(least))),
            Resource::Ram => node.ram = node.ram.map(|ram| ram.max(Kib(least))),
            Resource::Flash => node.flash = node.flash.map(|flash| flash.max(Kib(least))),
        }
    }
    changed
}

/// The first of `stem1`, `stem2`, … that is not taken, counting from `number`.
fn unused(stem: &str, number: usize, is_taken: impl Fn(&str) -> bool) -> String {
    (number..).map(|number| format!("{stem}{number}")).find(|id| !is_taken(id)).unwrap_or_default()
}

/// Adds copies of the node with the most time, each on the supply that feeds the fewest, and wired
/// like the original. If redundancy needs a second supply, that comes with them.
pub(super) fn with_nodes(vehicle: &Vehicle, count: usize) -> Option<Project> {
    let mut changed = vehicle.project().clone();
    let original =
        vehicle[vehicle.all_nodes().iter().min_by_key(|&node| Reverse(vehicle.budget(node).time()))?].clone();
    if changed.supplies.len() == 1 && vehicle.highest_fail_op() > 0 {
        let id = unused("supply", 2, |id| changed.supplies[0].id.as_str() == id);
        changed.supplies.push(Supply { id: id.into(), name: None, note: None, ..changed.supplies[0].clone() });
    }
    let is_original = |end: &&crate::project::EndpointId| end.as_str() == original.id.as_str();
    let wired = changed.links.iter().filter(|link| link.between.iter().any(|end| is_original(&end)));
    let mut neighbours: Vec<_> = wired.flat_map(|link| &link.between).cloned().collect();
    neighbours.sort();
    neighbours.dedup();
    for _ in 0..count {
        let fed =
            |supply: &&Supply| changed.nodes.iter().filter(|node| node.supply.as_ref() == Some(&supply.id)).count();
        let supply = changed.supplies.iter().min_by_key(fed).map(|supply| supply.id.clone());
        let is_taken = |id: &str| {
            changed.nodes.iter().any(|node| node.id.as_str() == id)
                || changed.aggregates.iter().any(|aggregate| aggregate.id.as_str() == id)
                || changed.placement.iter().any(|entry| entry.node.as_str() == id)
        };
        let number = changed.nodes.len() + 1;
        let id = unused(original.id.as_str().trim_end_matches(|c: char| c.is_ascii_digit()), number, is_taken);
        let name = original
            .name
            .as_ref()
            .map(|_| unused("DCC ", number, |name| changed.nodes.iter().any(|node| node.label() == name)));
        changed.links.extend(neighbours.iter().map(|neighbour| Link::new(id.as_str(), neighbour.clone())));
        changed.nodes.push(Node { id: id.into(), name, supply, position: None, note: None, ..original.clone() });
    }
    (changed.nodes.len() <= limits::NODES).then_some(changed)
}

/// Labels the members of each cluster so that it falls into so many parts of about equal size.
pub(super) fn with_splits(vehicle: &Vehicle, splits: &[(ClusterIx, usize)]) -> Project {
    let project = vehicle.project();
    let mut changed = project.clone();
    let mut labels: FxHashSet<String> =
        project.components.iter().filter_map(|component| component.cluster.clone()).collect();
    let largest =
        |resource| vehicle.all_nodes().iter().map(|node| vehicle.budget(node)[resource]).max().unwrap_or(0).max(1);
    let shares = |member: usize| {
        let demand = demand_of(project, &project.components[member]);
        Resource::ALL.map(|resource| demand[resource] as f64 / largest(resource) as f64)
    };
    let size = |shares: [f64; 3]| shares.into_iter().fold(0.0, f64::max);
    for &(cluster, count) in splits {
        let cluster = &vehicle[cluster];
        let stem = vehicle[cluster.components[0]]
            .cluster
            .clone()
            .unwrap_or_else(|| format!("{}{}", cluster.asil, cluster.fail_op));
        let mut parts: Vec<(String, [f64; 3])> = Vec::new();
        for _ in 0..count {
            let label = unused(&format!("{stem} part "), 1, |label| labels.contains(label));
            labels.insert(label.clone());
            parts.push((label, [0.0; 3]));
        }
        let mut members: Vec<(usize, [f64; 3])> =
            cluster.components.iter().map(|member| (member.get(), shares(member.get()))).collect();
        members.sort_by(|a, b| size(b.1).total_cmp(&size(a.1)));
        for (member, shares) in members {
            let with_it = |part: &(String, [f64; 3])| -> [f64; 3] { std::array::from_fn(|k| part.1[k] + shares[k]) };
            let Some(part) = parts.iter_mut().min_by(|a, b| size(with_it(a)).total_cmp(&size(with_it(b)))) else {
                continue;
            };
            part.1 = with_it(part);
            changed.components[member].cluster = Some(part.0.clone());
        }
    }
    changed
}
