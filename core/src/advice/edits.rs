//! The changes to a project that repairs are made of.

use rustc_hash::FxHashSet;

use crate::limits;
use crate::project::{EndpointId, Format, Kib, Link, Node, Project, Supply, SupplyId, Time};
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, Endpoint, NodeIx, PinIx, Resource, Vehicle, demand_of};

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

/// A part's supply and its backup supply.
pub(super) fn feeds_mut(project: &mut Project, part: Endpoint) -> [&mut Option<SupplyId>; 2] {
    match part {
        Endpoint::Node(node) => {
            let node = &mut project.nodes[node.get()];
            [&mut node.supply, &mut node.backup_supply]
        }
        Endpoint::Aggregate(aggregate) => {
            let aggregate = &mut project.aggregates[aggregate.get()];
            [&mut aggregate.supply, &mut aggregate.backup_supply]
        }
    }
}

/// Another cable of the same make.
fn link_like(original: &Link, between: [EndpointId; 2]) -> Link {
    Link { between, id: None, name: None, note: None, ..original.clone() }
}

/// A cable like the worst that either end has, so that the odds do not flatter it.
pub(crate) fn link(vehicle: &Vehicle, ends: [Endpoint; 2]) -> Link {
    let [one, other] = ends.map(|end| match end {
        Endpoint::Node(node) => vehicle[node].id.as_str(),
        Endpoint::Aggregate(aggregate) => vehicle[aggregate].id.as_str(),
    });
    let all = vehicle.project().links.iter().zip(vehicle.links());
    let beside = all.filter(|(_, between)| between.iter().any(|end| ends.contains(end))).map(|(link, _)| link);
    let worst = beside.max_by(|a, b| a.fit.0.total_cmp(&b.fit.0).then(b.ideal.cmp(&a.ideal)));
    link_like(worst.unwrap_or(&Link::default()), [one.into(), other.into()])
}

/// Adds copies of a node, each on the supply that feeds the fewest of its type, in no zone, and wired like the
/// original. If redundancy needs a second supply, that comes with them.
pub(super) fn with_nodes(vehicle: &Vehicle, original: NodeIx, count: usize) -> Option<Project> {
    let mut changed = vehicle.project().clone();
    let original = &vehicle[original];
    if changed.supplies.len() == 1 && !changed.supplies[0].ideal && vehicle.highest_fail_op() > 0 {
        let id = unused("supply", 2, |id| changed.supplies[0].id.as_str() == id);
        changed.supplies.push(Supply { id: id.into(), name: None, note: None, ..changed.supplies[0].clone() });
    }
    let is_original = |end: &EndpointId| end.as_str() == original.id.as_str();
    let wired = vehicle.project().links.iter().filter(|link| link.between.iter().any(is_original));
    let mut neighbours: Vec<_> = wired.clone().flat_map(|link| &link.between).cloned().collect();
    neighbours.shared_sort();
    neighbours.dedup();
    let stem = match vehicle.format() {
        Format::One => "DCC ".into(),
        _ => format!("{} ", original.label().trim_end_matches(|c: char| c.is_ascii_digit()).trim_end()),
    };
    for _ in 0..count {
        let fed = |supply: &&Supply| {
            let fed = changed.nodes.iter().filter(|node| node.supply.as_ref() == Some(&supply.id));
            (fed.clone().filter(|node| node.node_type == original.node_type).count(), fed.count())
        };
        // A supply that never fails would flatter a copy of a node that has none.
        let usable = changed.supplies.iter().filter(|it| !it.ideal || original.supply.as_ref() == Some(&it.id));
        let supply = usable.min_by_key(fed).map(|supply| supply.id.clone());
        let is_taken = |id: &str| {
            changed.nodes.iter().any(|node| node.id.as_str() == id)
                || changed.aggregates.iter().any(|aggregate| aggregate.id.as_str() == id)
                || changed.links.iter().flat_map(|link| &link.id).any(|own| own.as_str() == id)
                || changed.placement.iter().any(|entry| entry.node.as_str() == id)
        };
        let number = changed.nodes.len() + 1;
        let id = unused(original.id.as_str().trim_end_matches(|c: char| c.is_ascii_digit()), number, is_taken);
        let name = original
            .name
            .as_ref()
            .map(|_| unused(&stem, number, |name| changed.nodes.iter().any(|node| node.label() == name)));
        if vehicle.format() == Format::One {
            changed.links.extend(neighbours.iter().map(|neighbour| Link::new(id.as_str(), neighbour.clone())));
        } else {
            changed.links.extend(wired.clone().map(|link| {
                let between = link.between.clone().map(|end| if is_original(&end) { id.as_str().into() } else { end });
                link_like(link, between)
            }));
        }
        // Two feeds stay two.
        let backup_supply =
            if original.backup_supply == supply { &original.supply } else { &original.backup_supply }.clone();
        changed.nodes.push(Node {
            id: id.into(),
            name,
            supply,
            backup_supply,
            position: None,
            note: None,
            ..original.clone()
        });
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
        members.shared_sort_by(|a, b| size(b.1).total_cmp(&size(a.1)));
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
