//! How many nodes of each type a load needs.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::SUPPLY_IDS;
use crate::limits;
use crate::project::{Component, ComponentId, NodeType, Project, Time};
use crate::sorting::SharedSort;
use crate::vehicle::{Cluster, demand_of};

/// `None` is a node without a type.
pub(super) type Kind = Option<NodeType>;

/// What a cluster asks of made-up nodes.
pub(super) struct Load {
    /// Its time in each cycle on each kind of node that can run all of it.
    times: BTreeMap<Kind, Time>,
    copies: usize,
    /// The apart rules that name one of its members.
    rules: Vec<usize>,
}

fn time_on(project: &Project, component: &Component, kind: &Kind) -> Option<u64> {
    let wcet = kind.as_ref().and_then(|on| component.wcet_on.get(on).copied()).or(component.wcet);
    let plain = Component { wcet, period: component.period, ..Component::default() };
    (wcet.is_some() || component.wcet_on.is_empty()).then(|| demand_of(project, &plain).time().nanos())
}

pub(super) fn loads(project: &Project) -> Vec<Load> {
    let mut rules_of: FxHashMap<&ComponentId, Vec<usize>> = FxHashMap::default();
    for (position, rule) in project.apart.iter().enumerate() {
        rule.components.iter().for_each(|id| rules_of.entry(id).or_default().push(position));
    }
    let load = |cluster: Cluster| {
        let members = || cluster.components.iter().map(|member| &project.components[member.get()]);
        let types: BTreeSet<&NodeType> = members().flat_map(|member| member.wcet_on.keys()).collect();
        let kinds = types.into_iter().take(limits::NODES).cloned().map(Some).chain([None]);
        let time = |kind: Kind| {
            let nanos: Option<u64> = members().map(|member| time_on(project, member, &kind)).sum();
            Some((kind, Time::from_nanos(nanos?)))
        };
        Load {
            times: kinds.filter_map(time).collect(),
            copies: cluster.fail_op as usize + 1,
            rules: members().filter_map(|member| rules_of.get(&member.id)).flatten().copied().collect(),
        }
    };
    Cluster::derive(project).into_iter().map(load).collect()
}

pub(super) fn longest(loads: &[Load]) -> Time {
    loads.iter().flat_map(|load| load.times.values()).copied().max().unwrap_or_default()
}

/// For each kind of node, how many are needed; `None` where that is above the limit.
///
/// A cluster counts on nodes without a type if it fits one, and else on the type that runs it fastest.
pub(super) fn needed(loads: &[Load], budget: Time, supplies: usize) -> BTreeMap<Kind, Option<usize>> {
    let types = loads.iter().flat_map(|load| load.times.keys()).filter(|kind| kind.is_some());
    let mut by_kind: BTreeMap<&Kind, Vec<(u64, &Load)>> = types.map(|kind| (kind, Vec::new())).collect();
    for load in loads {
        let home = load.times.iter().min_by_key(|&(kind, &time)| (kind.is_some() || time > budget, time));
        // What fits no node is the analysis's to explain; more nodes would not help.
        home.inspect(|&(kind, &time)| by_kind.entry(kind).or_default().push((time.min(budget).nanos(), load)));
    }
    if by_kind.is_empty() {
        return [(None, Some(SUPPLY_IDS.len()))].into();
    }
    let count = |loads: Vec<_>| if loads.is_empty() { Some(1) } else { fewest(loads, budget, supplies) };
    by_kind.into_iter().map(|(kind, loads)| (kind.clone(), count(loads))).collect()
}

/// The fewest nodes, on the supplies in turn, that first-fit decreasing fills with every copy of every cluster.
///
/// Passive copies count as if they ran, so that made-up hardware leaves room to start them.
fn fewest(mut loads: Vec<(u64, &Load)>, budget: Time, supplies: usize) -> Option<usize> {
    loads.shared_sort_by_key(|&(time_ns, load)| std::cmp::Reverse((time_ns, load.copies)));
    let fits = |nodes: &usize| {
        let (mut spare_ns, mut rules_on) = (vec![budget.nanos(); *nodes], vec![BTreeSet::new(); *nodes]);
        loads.iter().all(|&(time_ns, load)| {
            let mut holders: Vec<usize> = Vec::new();
            (0..load.copies).all(|copy| {
                let spans_supplies = |node: usize| copy != 1 || node % supplies != holders[0] % supplies;
                let has_room = |&node: &usize| spare_ns[node] >= time_ns && !holders.contains(&node);
                let is_apart = |&node: &usize| load.rules.iter().all(|rule| !rules_on[node].contains(rule));
                let Some(node) = (0..*nodes).filter(has_room).filter(is_apart).find(|&node| spans_supplies(node))
                else {
                    return false;
                };
                spare_ns[node] -= time_ns;
                rules_on[node].extend(load.rules.iter().copied());
                holders.push(node);
                true
            })
        })
    };
    (SUPPLY_IDS.len()..=limits::NODES).find(fits)
}
