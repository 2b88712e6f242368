//! Counting arguments that prove a vehicle infeasible, with the numbers to show for it. Each is a
//! Hall-type condition: the least that must lie on a set of nodes exceeds what those offer.

use std::cmp::Reverse;

use super::conflict::{Reason, Room};
use super::problem::{Initial, Task, counts, less};
use crate::project::{Format, Role};
use crate::sorting::SharedSort;
use crate::vehicle::{Amounts, ClusterIx, Element, NodeIx, NodeSet, Resource, Vehicle};

/// A reason, and the clusters that it needs.
pub(super) struct Refutation {
    pub(super) reason: Reason,
    pub(super) clusters: Vec<ClusterIx>,
}

/// The nodes on which a task's master, standby and passive copies can lie.
type Reach = [NodeSet; 3];

pub(super) fn refute(question: &Initial) -> Option<Refutation> {
    let vehicle = question.vehicle;
    let nodes: Vec<NodeIx> = vehicle.all_nodes().iter().collect();
    for task in &question.tasks {
        if let Some(reason) = hopeless_alone(question, task, &nodes) {
            return Some(Refutation { reason, clusters: vec![task.cluster] });
        }
    }
    if let Some(found) = (0..vehicle.apart().len()).find_map(|rule| too_many_apart(question, rule)) {
        return Some(found);
    }
    let count = Count { question, reaches: question.tasks.iter().map(|task| reach(task)).collect() };
    let mut narrowed: Vec<NodeSet> =
        count.reaches.iter().flat_map(|reach| [reach[0], reach[1], reach[0] | reach[1]]).collect();
    narrowed.retain(|nodes| nodes.len() > 1);
    narrowed.shared_sort();
    narrowed.dedup();
    // Each group costs a pass over the tasks, and what is missed here is left to the searches.
    narrowed.truncate(64);
    let groups = [vehicle.all_nodes()]
        .into_iter()
        .chain(vehicle.common_causes().map(|fed| vehicle.all_nodes() - fed))
        .chain(vehicle.common_causes());
    nodes
        .iter()
        .find_map(|&node| count.overfull(NodeSet::EMPTY.with(node)))
        .or_else(|| count.no_room())
        .or_else(|| groups.chain(narrowed).find_map(|group| count.overfull(group)))
}

fn hopeless_alone(question: &Initial, task: &Task, nodes: &[NodeIx]) -> Option<Reason> {
    let (vehicle, cluster) = (question.vehicle, task.cluster);
    let allowed = task.allowed();
    if task.copies > allowed.len() {
        return Some(Reason::TooFewNodes { cluster, allowed });
    }
    let supplies = vehicle.supplies_of(allowed);
    if vehicle.format() == Format::One && task.copies > 1 && supplies.len() == 1 {
        return supplies.iter().next().map(|supply| Reason::OneSupply { cluster, supply });
    }
    if task.spots([nodes; 3]).next().is_none() {
        if !task.pinned_homes().is_empty() {
            return Some(Reason::PinsClash { cluster });
        }
        let causes = match causes(vehicle).find(|&(_, taken)| allowed.is_subset(taken)) {
            Some((cause, _)) => vec![cause],
            None => causes(vehicle).filter(|&(_, taken)| (taken & allowed).len() > 1).map(|(cause, _)| cause).collect(),
        };
        return Some(Reason::NotIndependent { cluster, allowed, causes });
    }
    Resource::ALL.into_iter().find_map(|resource| {
        let largest = vehicle.hosts(cluster).iter().map(|node| vehicle.budget(node)[resource]).max()?;
        (task.least_demand[resource] > largest).then_some(Reason::TooLarge { cluster, resource, largest })
    })
}

/// Each supply and zone that can fail, with the nodes that it takes.
fn causes(vehicle: &Vehicle) -> impl Iterator<Item = (Element, NodeSet)> {
    let intact = vehicle.intact();
    let causes = vehicle.fallible(intact).filter(|part| matches!(part, Element::Supply(_) | Element::Zone(_)));
    causes.map(move |cause| (cause, intact.alive - vehicle.without(intact, cause).alive))
}

/// More allocations of one rule than nodes: of all, of those open to one of its tasks, or on one node by pins.
fn too_many_apart(question: &Initial, rule: usize) -> Option<Refutation> {
    let tasks = Vec::from_iter(question.named_by(rule).map(|position| &question.tasks[position]));
    let all = question.vehicle.all_nodes();
    let groups = [all].into_iter().chain(tasks.iter().map(|task| task.allowed()));
    groups.chain(all.iter().map(|node| NodeSet::EMPTY.with(node))).find_map(|nodes| {
        let least = |task: &Task| {
            task.copies.saturating_sub((task.allowed() - nodes).len()).max((task.pinned_homes() & nodes).len())
        };
        let needed = tasks.iter().map(|task| least(task)).sum();
        (needed > nodes.len()).then(|| {
            let mut clusters = Vec::from_iter(tasks.iter().filter(|task| least(task) > 0).map(|task| task.cluster));
            clusters.shared_sort();
            Refutation { reason: Reason::Apart { rule, needed, nodes }, clusters }
        })
    })
}

pub(super) fn reach(task: &Task) -> Reach {
    let [masters, standbys, passives] = [0, 1, 2].map(|k| task.open_to(Role::ALL[k]));
    // An instance is kept off the nodes that one cause takes with every node open to its partner.
    let apart = |own: NodeSet, partner: NodeSet| {
        task.vehicle.common_causes().filter(|&taken| partner.is_subset(taken)).fold(own, |own, taken| own - taken)
    };
    match task.copies {
        _ if task.hot => [apart(masters, standbys), apart(standbys, masters), passives],
        2 => [apart(masters, passives), standbys, apart(passives, masters)],
        _ => [masters, standbys, passives],
    }
}

struct Count<'a> {
    question: &'a Initial<'a>,
    reaches: Vec<Reach>,
}

impl Count<'_> {
    /// The least that a task takes of `group` in any layout.
    fn least_taken(&self, position: usize, group: NodeSet) -> [i64; 3] {
        let (task, [masters, standbys, passives]) = (&self.question.tasks[position], self.reaches[position]);
        let vehicle = self.question.vehicle;
        let confined = usize::from(masters.is_subset(group)) + usize::from(task.hot && standbys.is_subset(group));
        let active = confined.max(usize::from(task.hot && !vehicle.are_independent((masters | standbys) - group)));
        let outside = (masters | standbys | passives) - group;
        let copies = [
            active,
            (task.pinned_homes() & group).len(),
            task.copies.saturating_sub(outside.len()),
            usize::from(task.copies > 1 && !vehicle.are_independent(outside)),
        ];
        let demands = group.iter().filter(|_| !task.is_uniform).map(|node| vehicle.demand_on(task.cluster, node));
        let [time, ram, flash] = counts(demands.reduce(Amounts::least).unwrap_or(task.least_demand));
        [time * active as i64, ram * active as i64, flash.saturating_mul(copies.into_iter().max().unwrap_or(0) as i64)]
    }

    fn overfull(&self, group: NodeSet) -> Option<Refutation> {
        let Initial { vehicle, tasks } = self.question;
        let taken: Vec<[i64; 3]> = (0..tasks.len()).map(|position| self.least_taken(position, group)).collect();
        Resource::ALL.into_iter().enumerate().find_map(|(k, resource)| {
            let offered: u128 = group.iter().map(|node| u128::from(vehicle.budget(node)[resource])).sum();
            if group.is_empty() || taken.iter().map(|amounts| amounts[k] as u128).sum::<u128>() <= offered {
                return None;
            }
            let mut order: Vec<usize> = (0..tasks.len()).collect();
            order.shared_sort_by_key(|&position| Reverse(taken[position][k]));
            let mut needed = 0;
            order.retain(|&position| {
                let counts = needed <= offered;
                needed += if counts { taken[position][k] as u128 } else { 0 };
                counts
            });
            let (needed, offered) = (u64::try_from(needed).ok()?, offered as u64);
            let is_free = |task: &Task| task.copies > 1 && !task.has_pins() && task.allowed() == vehicle.all_nodes();
            let by_rule_alone = group != vehicle.all_nodes() && order.iter().all(|&position| is_free(&tasks[position]));
            let reason = match causes(vehicle).find(|&(_, taken)| by_rule_alone && vehicle.all_nodes() - taken == group)
            {
                Some((Element::Supply(supply), _)) if vehicle.format() == Format::One => {
                    Reason::OffSupplyOverfull { supply, resource, needed, offered }
                }
                Some((cause, _)) => Reason::OffCauseOverfull { cause, nodes: group, resource, needed, offered },
                None => Reason::Overfull { nodes: group, resource, needed, offered },
            };
            order.shared_sort();
            Some(Refutation { reason, clusters: order.into_iter().map(|position| tasks[position].cluster).collect() })
        })
    }

    /// A task that fits nowhere beside what is pinned.
    fn no_room(&self) -> Option<Refutation> {
        let tasks = &self.question.tasks;
        let mut left = self.question.budgets();
        let fixed = |task: &Task, node: NodeIx| {
            task.takes(node, Role::ALL.iter().copied().find(|&role| task.pinned(role.into()).contains(node)))
        };
        for task in tasks {
            task.pinned_homes().iter().for_each(|node| left[node.get()] = less(left[node.get()], fixed(task, node)));
        }
        tasks.iter().zip(&self.reaches).find_map(|(task, reach)| {
            let free_roles = Role::ALL.iter().filter(|&&role| task.pinned(role.into()).len() < task.count_of(role));
            free_roles.copied().find_map(|role| {
                let candidates = reach[role as usize] - task.pinned_homes();
                let rooms = shortages(task, role, candidates, &left)?;
                let involved =
                    |other: &&Task| other.cluster == task.cluster || !(other.pinned_homes() & candidates).is_empty();
                Some(Refutation {
                    reason: Reason::NoRoom { cluster: task.cluster, role, rooms, forced: true },
                    clusters: tasks.iter().filter(involved).map(|other| other.cluster).collect(),
                })
            })
        })
    }
}

/// What each of the `candidates` lacks for a task in a role; `None` if one has room, or there is none.
pub(super) fn shortages(task: &Task, role: Role, candidates: NodeSet, left: &[[i64; 3]]) -> Option<Vec<Room>> {
    let shortage = |node: NodeIx| {
        let takes = task.takes(node, Some(role));
        let k = (0..3).find(|&k| takes[k] > left[node.get()][k])?;
        Some(Room { node, resource: Resource::ALL[k], left: left[node.get()][k].max(0) as u64 })
    };
    candidates.iter().map(shortage).collect::<Option<Vec<Room>>>().filter(|rooms| !rooms.is_empty())
}
