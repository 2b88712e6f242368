//! The rules I1 to I8, F1 to F4 and R1 to R3, stated plainly. Every deployment passes here before anyone
//! sees it. This module must share no code with `solve`, or one mistake could fool both.

mod data_flow;
mod since;
mod whole_car;

pub(crate) use self::since::{Checked, Doubts, Mentions};
pub(crate) use self::whole_car::Hardware;
use crate::project::{Format, Role};
use crate::vehicle::{
    Active, Allocations, Amounts, ClusterIx, Deployment, Element, Layout, NodeIx, NodeSet, Resource, Situation, Vehicle,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rule {
    /// One entry for each cluster, and only nodes that exist.
    Shape,
    I1,
    I2,
    I3,
    I4,
    I5,
    I7,
    I8,
    F1,
    F2,
    F3,
    F4,
    R1,
    R2,
    R3,
    /// A standby is ready or not as is claimed.
    Ready,
    /// The alive nodes are those that the faults leave.
    Alive,
    /// A feature is provided, degraded or lost as is claimed.
    Service,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("rule {rule:?} is broken for {subject}")]
pub(crate) struct Breach {
    pub(crate) rule: Rule,
    subject: String,
}

fn require(holds: bool, rule: Rule, subject: impl FnOnce() -> String) -> Result<(), Breach> {
    if holds { Ok(()) } else { Err(Breach { rule, subject: subject() }) }
}

pub(crate) fn initial(vehicle: &Vehicle, layout: &Layout) -> Result<(), Breach> {
    let Layout { allocations, deployment } = layout;
    let shaped = [allocations.iter().len(), deployment.iter().len()] == [vehicle.clusters().len(); 2]
        && allocations.iter().all(|(_, homes)| homes.is_subset(vehicle.all_nodes()));
    require(shaped, Rule::Shape, || "the layout".into())?;
    let hardware = Hardware::after(vehicle, [].into_iter());
    for clusters in vehicle.apart() {
        let held = clusters.iter().fold(NodeSet::EMPTY, |any, &cluster| any | allocations[cluster]);
        let copies: usize = clusters.iter().map(|&cluster| allocations[cluster].len()).sum();
        require(held.len() == copies, Rule::I8, || vehicle.cluster_label(clusters[0]))?;
    }
    for (number, homes) in allocations.iter() {
        if let Some(rule) = broken_on(&hardware, vehicle, number, homes, deployment[number]) {
            return Err(Breach { rule, subject: vehicle.cluster_label(number) });
        }
    }
    within_budgets(vehicle, &loads(vehicle, allocations, deployment), &Resource::ALL, Rule::I4)?;
    for pin in vehicle.pins() {
        require(layout.role(pin.cluster, pin.node) == pin.role.role(), Rule::I5, || {
            vehicle.cluster_label(pin.cluster)
        })?;
    }
    Ok(())
}

/// The first of I1 to I3 and I7 that a cluster breaks with these allocations and roles.
pub(crate) fn broken_by_cluster(vehicle: &Vehicle, number: ClusterIx, homes: NodeSet, active: Active) -> Option<Rule> {
    broken_on(&Hardware::after(vehicle, [].into_iter()), vehicle, number, homes, active)
}

fn broken_on(
    hardware: &Hardware,
    vehicle: &Vehicle,
    number: ClusterIx,
    homes: NodeSet,
    active: Active,
) -> Option<Rule> {
    let cluster = &vehicle[number];
    let can_run_on = |node: NodeIx| {
        let has_own = |times: &std::collections::BTreeMap<_, _>| {
            vehicle[node].node_type.as_ref().is_some_and(|it| times.contains_key(it))
        };
        cluster.components.iter().all(|&member| vehicle[member].wcet.is_some() || has_own(&vehicle[member].wcet_on))
    };
    let is_apart = active.standby.is_none() || hardware.are_independent(active.nodes());
    let complete = active.master.is_some() && active.standby.is_some() == cluster.hot;
    let rules = [
        (Rule::I1, homes.len() as u64 == u64::from(cluster.fail_op) + 1),
        (Rule::I2, cluster.fail_op == 0 || hardware.are_independent(homes)),
        (Rule::I3, complete && active.nodes().is_subset(homes) && is_apart),
        (Rule::I7, homes.iter().all(can_run_on)),
    ];
    rules.into_iter().find(|(_, holds)| !holds).map(|(rule, _)| rule)
}

/// What a cluster takes of a node in a role: time and RAM if it is active, flash in any.
pub fn taken(vehicle: &Vehicle, cluster: ClusterIx, node: NodeIx, role: Option<Role>) -> Amounts {
    let demand = vehicle.demand_on(cluster, node);
    role.map_or_else(Amounts::default, |role| if role == Role::Passive { demand.flash_only() } else { demand })
}

/// Rules F1 to F4 speak of nodes, supplies and zones alone, but for what F3 allows beyond staying. So a valid deployment
/// stays valid when an aggregate or a link fails.
pub(crate) fn stays_valid(before: &Deployment, fault: Element, after: &Deployment) -> bool {
    fault.is_peripheral() && before == after
}

pub(crate) fn follow_up(
    vehicle: &Vehicle,
    allocations: &Allocations,
    before: &Deployment,
    Situation { alive, failed, .. }: Situation,
    after: &Deployment,
) -> Result<(), Breach> {
    require(after.iter().len() == vehicle.clusters().len(), Rule::Shape, || "the deployment".into())?;
    let may_share = vehicle.project().standby_on_last_supply && vehicle.supplies_of(alive).len() == 1;
    let hardware = (vehicle.format() > Format::One).then(|| Hardware::after(vehicle, failed.iter()));
    require(hardware.as_ref().is_none_or(|it| it.alive() == alive), Rule::Alive, || "the nodes".into())?;
    for (number, active) in after.iter() {
        let hot = vehicle[number].hot;
        let subject = || vehicle.cluster_label(number);
        require(active.nodes().is_subset(allocations[number] & alive), Rule::F1, subject)?;
        if let Some(hardware) = &hardware {
            whole_car::roles(hardware, number, allocations[number], [before, after], alive)?;
            continue;
        }
        let standby_allowed = || hot && active.nodes().len() == 2 && (may_share || !shares_supply(vehicle, active));
        require(active.standby.is_none() || standby_allowed(), Rule::F2, subject)?;
        let survivors = before[number].nodes() & alive;
        let bound = hot && !survivors.is_empty();
        require(!bound || active.master.is_none_or(|master| survivors.contains(master)), Rule::F3, subject)?;
    }
    within_budgets(vehicle, &loads(vehicle, allocations, after), &Resource::ACTIVE, Rule::F4)
}

/// The entries of the remembered placement that a layout does not keep (rule I6).
pub(crate) fn moves(vehicle: &Vehicle, layout: &Layout) -> usize {
    vehicle.remembered.iter().filter(|&&(cluster, node, role)| layout.role(cluster, node) != Some(role)).count()
}

/// What is taken of each node.
pub(crate) fn loads(vehicle: &Vehicle, allocations: &Allocations, deployment: &Deployment) -> Vec<Amounts> {
    let mut loads = vec![Amounts::default(); vehicle.all_nodes().len()];
    for (cluster, homes) in allocations.iter() {
        for node in homes.iter() {
            loads[node.get()] =
                loads[node.get()] + taken(vehicle, cluster, node, Some(deployment[cluster].role_on(node)));
        }
    }
    loads
}

fn shares_supply(vehicle: &Vehicle, active: Active) -> bool {
    active.master.zip(active.standby).is_some_and(|(a, b)| vehicle.supply_of(a) == vehicle.supply_of(b))
}

fn within_budgets(vehicle: &Vehicle, loads: &[Amounts], resources: &[Resource], rule: Rule) -> Result<(), Breach> {
    for node in vehicle.all_nodes().iter() {
        for &resource in resources {
            let fits = loads[node.get()][resource] <= vehicle.budget(node)[resource];
            require(fits, rule, || format!("the {resource} of {}", vehicle[node].label()))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Project;

    /// Nodes 0 and 2 are on red, 1 and 3 on blue. Cluster 0 is hot, 1 is cold, 2 is plain.
    fn vehicle(change: (&str, &str)) -> Vehicle {
        let json = r#"{"format": 1, "fault_recovery_ms": 50, "supplies": [{"id": "red"}, {"id": "blue"}],
            "nodes": [{"id": "a", "supply": "red", "time_budget_ms": 1, "ram_kib": 10, "flash_kib": 12},
                      {"id": "b", "supply": "blue", "time_budget_ms": 1},
                      {"id": "c", "supply": "red", "time_budget_ms": 1},
                      {"id": "d", "supply": "blue", "time_budget_ms": 1}],
            "components": [{"id": "hot", "asil": "D", "fail_op": 2, "wcet_ms": 0.7, "min_ftt_ms": 49, "ram_kib": 10},
                           {"id": "cold", "asil": "D", "fail_op": 1, "wcet_ms": 0.3, "min_ftt_ms": 50, "flash_kib": 12},
                           {"id": "plain", "asil": "QM", "wcet_ms": 0.000001}],
            "pins": []}"#;
        Vehicle::new(Project::from_bytes(json.replace(change.0, change.1).as_bytes()).unwrap()).unwrap()
    }

    const AS_IS: (&str, &str) = ("", "");
    const HOMES: [&[usize]; 3] = [&[0, 1, 2], &[0, 1], &[3]];
    const RUNNING: [&[usize]; 3] = [&[0, 1], &[1], &[3]];

    fn nodes(positions: &[usize]) -> NodeSet {
        positions.iter().copied().map(NodeIx::new).collect()
    }

    /// Each entry lists the master, then the standby.
    fn deployment(running: &[&[usize]]) -> Deployment {
        let node = |nodes: &[usize], k: usize| nodes.get(k).copied().map(NodeIx::new);
        running.iter().map(|nodes| Active { master: node(nodes, 0), standby: node(nodes, 1) }).collect()
    }

    fn broken_at_first(vehicle: &Vehicle, homes: [&[usize]; 3], running: [&[usize]; 3]) -> Option<Rule> {
        let layout = Layout { allocations: homes.map(nodes).into_iter().collect(), deployment: deployment(&running) };
        initial(vehicle, &layout).err().map(|breach| breach.rule)
    }

    fn broken_after(vehicle: &Vehicle, alive: &[usize], running: &[&[usize]]) -> Option<Rule> {
        let allocations = HOMES.map(nodes).into_iter().collect();
        follow_up(
            vehicle,
            &allocations,
            &deployment(&RUNNING),
            Situation { alive: nodes(alive), ..vehicle.intact() },
            &deployment(running),
        )
        .err()
        .map(|b| b.rule)
    }

    #[test]
    fn initial_rules_each_reject_their_breach() {
        let v = vehicle(AS_IS);
        assert_eq!(broken_at_first(&v, HOMES, RUNNING), None);
        assert_eq!(broken_at_first(&v, [&[0, 1, 9], &[0, 1], &[3]], RUNNING), Some(Rule::Shape));
        assert_eq!(broken_at_first(&v, [&[0, 1], &[0, 1], &[3]], RUNNING), Some(Rule::I1));
        assert_eq!(broken_at_first(&v, [&[0, 1, 2], &[0, 1], &[2, 3]], RUNNING), Some(Rule::I1));
        assert_eq!(broken_at_first(&v, [&[0, 1, 2], &[1, 3], &[3]], RUNNING), Some(Rule::I2));
        let incomplete: [[&[usize]; 3]; 5] = [
            [&[0], &[1], &[3]],
            [&[0, 2], &[1], &[3]],
            [&[0, 1], &[1, 0], &[3]],
            [&[0, 1], &[1], &[]],
            [&[0, 1], &[1], &[2]],
        ];
        for running in incomplete {
            assert_eq!(broken_at_first(&v, HOMES, running), Some(Rule::I3), "{running:?}");
        }
        assert_eq!(broken_at_first(&v, [&[0, 1, 2], &[0, 1], &[1]], [&[0, 1], &[1], &[1]]), Some(Rule::I4));
        for smaller in
            [(r#"10, "flash_kib""#, r#"9, "flash_kib""#), (r#"10, "flash_kib": 12"#, r#"10, "flash_kib": 11"#)]
        {
            assert_eq!(broken_at_first(&vehicle(smaller), HOMES, RUNNING), Some(Rule::I4));
        }
        for (node, role) in [("b", "master"), ("a", "standby"), ("d", "passive"), ("c", "forbidden")] {
            let pins = format!(r#""pins": [{{"component": "hot", "node": "{node}", "role": "{role}"}}]"#);
            assert_eq!(broken_at_first(&vehicle((r#""pins": []"#, &pins)), HOMES, RUNNING), Some(Rule::I5));
        }
    }

    #[test]
    fn follow_up_rules_each_reject_their_breach() {
        let v = vehicle(AS_IS);
        assert_eq!(broken_after(&v, &[1, 2, 3], &[&[1, 2], &[1], &[3]]), None);
        assert_eq!(broken_after(&v, &[1, 2, 3], &[&[1, 2], &[1]]), Some(Rule::Shape));
        assert_eq!(broken_after(&v, &[1, 2, 3], &[&[1, 0], &[1], &[3]]), Some(Rule::F1));
        assert_eq!(broken_after(&v, &[1, 2, 3], &[&[1, 2], &[3], &[3]]), Some(Rule::F1));
        assert_eq!(broken_after(&v, &[0, 1, 2], &[&[0, 2], &[1], &[]]), Some(Rule::F2));
        assert_eq!(broken_after(&v, &[0, 1, 2], &[&[0, 1], &[1, 0], &[]]), Some(Rule::F2));
        assert_eq!(broken_after(&v, &[0, 2], &[&[0, 2], &[0], &[]]), Some(Rule::F2));
        assert_eq!(broken_after(&v, &[1, 2, 3], &[&[2, 1], &[1], &[3]]), Some(Rule::F3));

        let sharing = vehicle((r#""pins""#, r#""standby_on_last_supply": true, "pins""#));
        assert_eq!(broken_after(&sharing, &[0, 2], &[&[0, 2], &[0], &[]]), None);
        assert_eq!(broken_after(&sharing, &[0, 2], &[&[0, 0], &[], &[]]), Some(Rule::F2));
        assert_eq!(broken_after(&sharing, &[0, 2, 3], &[&[0, 2], &[0], &[]]), Some(Rule::F2));

        for heavier in [("0.3,", "0.300001,"), ("0.3,", r#"0.3, "ram_kib": 1,"#)] {
            assert_eq!(broken_after(&vehicle(heavier), &[0, 2], &[&[0], &[0], &[]]), Some(Rule::F4));
        }
    }
}
