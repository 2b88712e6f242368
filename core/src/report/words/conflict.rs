//! Why a vehicle is infeasible.

use std::collections::BTreeSet;

use super::{amount, cluster, count, list, nodes, unit};
use crate::analysis::{Conflict, Reason, Room};
use crate::project::{Format, PinRole, Role};
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, NodeSet, PinIx, Vehicle, demand_of};

/// `ManualBrake as master on DCC 1`, or `ManualBrake not on DCC 1`.
pub fn pin(vehicle: &Vehicle, pin: PinIx) -> String {
    let pin = vehicle.pins()[pin.get()];
    let (component, node) = (vehicle[pin.component].label(), vehicle[pin.node].label());
    match pin.role {
        PinRole::Forbidden => format!("{component} not on {node}"),
        role => format!("{component} as {role} on {node}"),
    }
}

/// The conflict in a few sentences, with its numbers.
pub fn conflict(vehicle: &Vehicle, conflict: &Conflict) -> String {
    let notes = [apart_rules(vehicle, conflict), types(vehicle, conflict), clustering(vehicle, conflict)];
    argument(vehicle, conflict) + &String::from_iter(notes.into_iter().flatten())
}

/// The clusters of a conflict that an `apart` rule names.
fn kept_apart(vehicle: &Vehicle, conflict: &Conflict, rule: &[ClusterIx]) -> Vec<String> {
    let involved = rule.iter().filter(|member| conflict.clusters.binary_search(member).is_ok());
    involved.map(|&member| cluster(vehicle, member)).collect()
}

/// The `apart` rules among the clusters, where the argument is no sum that holds without them.
fn apart_rules(vehicle: &Vehicle, conflict: &Conflict) -> Option<String> {
    let rules = vehicle.apart().iter().map(|rule| kept_apart(vehicle, conflict, rule)).filter(|names| names.len() > 1);
    let rules = Vec::from_iter(rules.take(4).map(|names| list(names, 4)));
    let matter = matches!(conflict.reason, Reason::NoArrangement | Reason::NoRoom { forced: false, .. });
    (matter && !rules.is_empty()).then(|| format!(" By `apart`, these may share no node: {}.", rules.join("; ")))
}

/// The components that some node cannot hold, for want of a WCET.
fn types(vehicle: &Vehicle, conflict: &Conflict) -> Option<String> {
    let confined = conflict.clusters.iter().filter(|&&cluster| vehicle.hosts(cluster) != vehicle.all_nodes());
    let members = confined.flat_map(|&cluster| &vehicle[cluster].components).map(|&member| &vehicle[member]);
    let limits = Vec::from_iter(members.filter(|member| member.wcet.is_none()).take(4).map(|member| {
        format!("{} has a WCET only for {}", member.label(), list(member.wcet_on.keys().map(|it| it.as_str()), 4))
    }));
    let cure = "To use other nodes, add a WCET for their type, or a plain one.";
    (!limits.is_empty()).then(|| format!(" {}. {cure}", limits.join("; ")))
}

/// Says that components form one cluster, where placing them apart could help.
fn clustering(vehicle: &Vehicle, conflict: &Conflict) -> Option<String> {
    let pinned = |cluster| {
        let pins = conflict.pins.iter().map(|pin| vehicle.pins()[pin.get()]).filter(move |pin| pin.cluster == cluster);
        pins.map(|pin| pin.component).collect::<BTreeSet<_>>().len()
    };
    let is_in_the_way = |&cluster: &ClusterIx| match conflict.reason {
        Reason::TooLarge { resource, largest, .. } => vehicle[cluster]
            .components
            .iter()
            .all(|&it| demand_of(vehicle.project(), &vehicle[it])[resource] <= largest),
        Reason::NoRoom { .. } | Reason::NoArrangement => true,
        // A sum over all nodes is the same however it is split, but a pin binds a whole cluster.
        Reason::Overfull { .. } | Reason::OffSupplyOverfull { .. } | Reason::OffCauseOverfull { .. } => {
            pinned(cluster) > 0
        }
        _ => pinned(cluster) > 1,
    };
    let several = conflict.clusters.iter().copied().filter(|&cluster| vehicle[cluster].components.len() > 1);
    let largest = several.filter(is_in_the_way).max_by_key(|&cluster| vehicle[cluster].demand.time())?;
    Some(format!(
        " {} form one cluster, as they have the same ASIL, fail_op and label, and a cluster is placed as a whole. To place \
         them apart, set clustering to per_component, or give them different `cluster` labels.",
        list(vehicle[largest].components.iter().map(|&member| vehicle[member].label()), 4),
    ))
}

fn argument(vehicle: &Vehicle, conflict: &Conflict) -> String {
    let name = |number| cluster(vehicle, number);
    let everyone = list(conflict.clusters.iter().map(|&number| name(number)), 5);
    let need = if conflict.clusters.len() == 1 { "needs" } else { "together need" };
    let pins = list(conflict.pins.iter().map(|&each| pin(vehicle, each)), 4);
    let argument = match conflict.reason {
        Reason::TooFewNodes { cluster, allowed } => {
            let fail_op = vehicle[cluster].fail_op;
            let there = match allowed.len() {
                0 if vehicle.hosts(cluster).is_empty() => {
                    return format!("No node is of a type that {} can run on.", name(cluster));
                }
                left if vehicle.hosts(cluster) != vehicle.all_nodes() => {
                    let pins = if allowed == vehicle.hosts(cluster) { "" } else { " and pins" };
                    format!("its WCETs{pins} allow {}", count(left, "node"))
                }
                left if allowed != vehicle.all_nodes() => format!("its pins allow {}", count(left, "node")),
                all => format!("the vehicle has {}", count(all, "node")),
            };
            let copies = count(fail_op as usize + 1, "allocation");
            format!("{} has fail_op {fail_op} and needs {copies} on different nodes, but {there}", name(cluster))
        }
        Reason::OneSupply { cluster, supply } => {
            let which = if vehicle.nodes_on(supply) == vehicle.all_nodes() { "" } else { " that its pins allow" };
            format!("{} must span two supplies, but every node{which} is on {}", name(cluster), vehicle[supply].label())
        }
        Reason::NotIndependent { cluster, allowed, ref causes } => {
            let names = list(causes.iter().map(|cause| cause.name(vehicle)), 4);
            let open = if allowed == vehicle.all_nodes() {
                "the nodes".into()
            } else {
                format!("the nodes open to it ({})", nodes(vehicle, allowed))
            };
            let taken = match causes.len() {
                1 => format!("one fault of {names} takes all {open}"),
                _ => format!("any choice among {open} is taken by one of {names}"),
            };
            let cure = "a backup supply, or a node outside the supply or zone, would help";
            format!("{} needs independent nodes, but {taken}; {cure}", name(cluster))
        }
        Reason::Apart { rule, needed, nodes: open } => {
            let there = match open == vehicle.all_nodes() {
                true => format!("the vehicle has {}", count(open.len(), "node")),
                false => format!("those can only lie on {}", nodes(vehicle, open)),
            };
            format!(
                "An `apart` rule lets no node hold two of {}, not even as passive copies. That takes a node for each of {}, but {there}",
                list(kept_apart(vehicle, conflict, &vehicle.apart()[rule]), 5),
                count(needed, "allocation"),
            )
        }
        Reason::OffCauseOverfull { cause, nodes: others, resource, needed, offered } => format!(
            "{everyone} {need} {} on the nodes that outlast {}, since redundant copies must be independent, but {} {} {}",
            amount(resource, needed),
            cause.name(vehicle),
            nodes(vehicle, others),
            if others.len() == 1 { "offers" } else { "together offer" },
            amount(resource, offered),
        ),
        Reason::PinsClash { cluster } => {
            return format!("The pins of {} cannot hold: {pins}. It has {}.", name(cluster), roles(vehicle, cluster));
        }
        Reason::TooLarge { cluster, resource, largest } => format!(
            "{} needs {}, but no node{} offers more than {}",
            name(cluster),
            amount(resource, vehicle.least_demand(cluster)[resource]),
            if vehicle.hosts(cluster) == vehicle.all_nodes() { "" } else { " that it can run on" },
            amount(resource, largest)
        ),
        Reason::Overfull { nodes: full, resource, needed, offered } => {
            let (needed, offered) = (amount(resource, needed), amount(resource, offered));
            match full.len() {
                1 => format!("{everyone} {need} {needed} on {}, which offers {offered}", nodes(vehicle, full)),
                _ if full == vehicle.all_nodes() => {
                    format!(
                        "{everyone} {need} {needed} with every copy counted, but all nodes together offer {offered}"
                    )
                }
                _ => format!("{everyone} {need} {needed} on {}, which together offer {offered}", nodes(vehicle, full)),
            }
        }
        Reason::OffSupplyOverfull { supply, resource, needed, offered } => {
            let others = vehicle.all_nodes() - vehicle.nodes_on(supply);
            format!(
                "{everyone} {need} {} off supply {}, since redundant copies must span two supplies, but {} {} {}",
                amount(resource, needed),
                vehicle[supply].label(),
                nodes(vehicle, others),
                if others.len() == 1 { "offers" } else { "together offer" },
                amount(resource, offered),
            )
        }
        Reason::NoRoom { cluster, role, ref rooms, forced } => {
            let lack = no_room(vehicle, cluster, role, rooms);
            if forced {
                lack
            } else {
                format!("{everyone} fit in no arrangement. For instance, with the others placed, {lack}")
            }
        }
        Reason::NoArrangement => format!("No arrangement of {everyone} keeps every rule and budget"),
    };
    if conflict.pins.is_empty() { format!("{argument}.") } else { format!("{argument}. Pinned: {pins}.") }
}

fn roles(vehicle: &Vehicle, cluster: ClusterIx) -> String {
    let cluster = &vehicle[cluster];
    let passive = cluster.fail_op as usize - usize::from(cluster.hot);
    let [elsewhere, spread] = match vehicle.format() {
        Format::One => ["another supply", ", each on a node of its own and not all on one supply"],
        _ => ["an independent node", ", each on a node of its own, and not all taken by one supply or zone"],
    };
    let roles = [
        Some("one master".to_owned()),
        cluster.hot.then(|| format!("one standby on {elsewhere}")),
        (passive > 0).then(|| count(passive, "passive copy")),
    ];
    let spread = match cluster.fail_op {
        0 => " and nothing else",
        _ if cluster.hot => ", each on a node of its own",
        _ => spread,
    };
    format!("{}{spread}", list(roles.into_iter().flatten(), 3))
}

fn no_room(vehicle: &Vehicle, lacking: ClusterIx, role: Role, rooms: &[Room]) -> String {
    let candidates: NodeSet = rooms.iter().map(|room| room.node).collect();
    let supplies = vehicle.supplies_of(candidates);
    let on = match supplies.iter().next() {
        Some(only) if vehicle.format() == Format::One && supplies.len() == 1 && candidates.len() > 1 => {
            format!(" on {}", vehicle[only].label())
        }
        _ => String::new(),
    };
    let mut rooms = rooms.to_vec();
    let need = |room: &Room| (room.resource as usize, vehicle.demand_on(lacking, room.node)[room.resource]);
    rooms.shared_sort_by_key(need);
    let shortages = rooms.chunk_by(|a, b| need(a) == need(b)).map(|rooms| {
        let resource = rooms[0].resource;
        format!(
            "{} {} {} {} left of the {} it needs",
            nodes(vehicle, rooms.iter().map(|room| room.node).collect()),
            if rooms.len() == 1 { "has" } else { "have" },
            list(rooms.iter().map(|room| resource.number(room.left)), 8),
            unit(resource),
            resource.number(need(&rooms[0]).1),
        )
    });
    let role = super::role(role.into());
    format!("{} needs a {role}{on}, but {}", cluster(vehicle, lacking), shortages.collect::<Vec<_>>().join(", and "))
}
