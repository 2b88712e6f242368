//! Each method against brute force, on vehicles whose demands differ by the type of node.

use fastrand::Rng;
use serde_json::json;

use super::patterns::Patterns;
use super::problem::{Initial, Spot};
use super::{counting, depth_first, explain};
use crate::check;
use crate::control::{Effort, Steps, Watch};
use crate::project::{Kib, Project, Time};
use crate::solve::answer::{Engine, Feasibility, Solved};
use crate::solve::follow_up::FollowUp;
use crate::solve::search::Memo;
use crate::vehicle::{Amounts, Element, NodeIx, Vehicle};

/// Equal budgets and few sizes, so that nodes and clusters look alike wherever types are ignored.
fn random_vehicle(seed: u64) -> Vehicle {
    let random = &mut Rng::with_seed(seed);
    let (nodes, count, flash) = (random.usize(3..=4), random.usize(4..=6), seed.is_multiple_of(4).then_some(9));
    let node = |k| json!({"id": format!("n{k}"), "supply": format!("p{}", k % 2), "time_budget_ms": 10, "ram_kib": 12, "flash_kib": flash.unwrap_or(99)});
    let component = |k| {
        let (fail_op, min_ftt) = (u8::from(random.u8(..3) == 0), [20, 200][random.usize(..2)]);
        json!({"id": format!("c{k}"), "asil": "B", "wcet_ms": 1, "fail_op": fail_op, "min_ftt_ms": min_ftt})
    };
    let components = Vec::from_iter((0..count).map(component));
    let entry =
        |k| json!({"component": format!("c{k}"), "node": format!("n{}", random.usize(..nodes)), "role": "master"});
    let entries = Vec::from_iter((0..count).map(entry));
    let project = json!({
        "format": 1, "fault_recovery_ms": 50, "clustering": "per_component", "supplies": [{"id": "p0"}, {"id": "p1"}],
        "nodes": Vec::from_iter((0..nodes).map(node)), "components": components,
        "pins": entries[..usize::from(seed.is_multiple_of(5))], "placement": entries[..count * (seed as usize % 2)],
    });
    let mut vehicle = Vehicle::new(Project::from_bytes(project.to_string().as_bytes()).unwrap()).unwrap();
    vehicle.node_types = (0..nodes).map(|k| if k < 2 { k } else { random.usize(..2) }).collect();
    for demand in vehicle.demands.iter_mut() {
        let mut size = |most| Some(Kib(random.u64(1..=most)));
        *demand =
            [9, 11].map(|most| Amounts::new(Time::from_millis(1 + size(most).unwrap().0), size(7), size(5))).into();
    }
    vehicle
}

/// The most remembered entries that a valid completion of `spots` keeps; `None` if there is none.
fn brute_force(question: &Initial, spots: &mut Vec<Spot>) -> Option<usize> {
    let (vehicle, placed) = (question.vehicle, || question.tasks.iter().zip(&*spots));
    let fits = vehicle.all_nodes().iter().all(|node| {
        let held = placed().filter(|(_, spot)| spot.homes.contains(node));
        let taken = held.map(|(task, spot)| match vehicle.demand_on(task.cluster, node) {
            demand if spot.passive().contains(node) => demand.flash_only(),
            demand => demand,
        });
        let load: Amounts = taken.sum();
        vehicle.budget(node).least(load) == load
    });
    let Some(task) = question.tasks.get(spots.len()).filter(|_| fits) else {
        return fits.then(|| question.kept(spots));
    };
    let completed = task.all_spots(usize::MAX)?.into_iter().map(|spot| {
        spots.push(spot);
        (brute_force(question, spots), spots.pop()).0
    });
    completed.max()?
}

#[test]
fn every_method_is_right_when_demands_differ_by_node() {
    let (watch, mut refuted, mut feasible) = (Watch::default(), [0; 3], 0);
    for seed in 0..300 {
        let vehicle = &random_vehicle(seed);
        let (question, effort) = (&Initial::of(vehicle), &mut Effort::new(&watch, Steps::UNLIMITED));
        let most_kept = brute_force(question, &mut Vec::new());
        let by_patterns = effort.within(Steps::millions(2), |effort| Patterns::new(question).search(effort));
        let answers = [by_patterns, depth_first::search_all(question, effort)];
        let [by_patterns, by_search] = answers.map(|answer| matches!(answer, Feasibility::Impossible));
        for (count, refutes) in refuted.iter_mut().zip([counting::refute(question).is_some(), by_patterns, by_search]) {
            assert!(!refutes || most_kept.is_none(), "seed {seed}");
            *count += usize::from(refutes);
        }
        let engine = if seed % 7 == 3 { Engine::Z3 } else { Engine::Auto };
        let Feasibility::Found(Solved::Proven(layout)) = question.solve(engine, effort) else {
            assert_eq!(most_kept, None, "seed {seed}");
            assert_minimal(vehicle, effort);
            continue;
        };
        check::initial(vehicle, &layout).unwrap();
        assert_eq!(Some(vehicle.remembered.len() - check::moves(vehicle, &layout)), most_kept, "seed {seed}");
        feasible += 1;

        let (allocations, before) = (&layout.allocations, &layout.deployment);
        let situation = vehicle.without(vehicle.intact(), Element::Node(NodeIx::new(0)));
        let follow_up = FollowUp {
            vehicle,
            allocations,
            before,
            warm_before: before,
            routes_before: &Default::default(),
            situation,
            services_before: Default::default(),
            short_before: &[],
            after_fault_alone: None,
        };
        let best = follow_up.solve(engine, &Memo::default(), effort).map(|plan| plan.deployment);
        check::follow_up(vehicle, allocations, before, situation, best.value()).unwrap();
        let auto = follow_up.solve(Engine::Auto, &Memo::default(), effort).map(|plan| plan.deployment);
        assert!(best.is_proven() && follow_up.score(auto.value()) == follow_up.score(best.value()), "seed {seed}");
    }
    assert!(feasible > 60 && refuted.iter().all(|&count| count > 10), "{feasible} {refuted:?}");
    watch.assert_used(&["local search for a packing", "iterative deepening", "deletion filter", "Z3"]);
}

/// The conflict is infeasible, and feasible without any one of its clusters.
fn assert_minimal(vehicle: &Vehicle, effort: &mut Effort) {
    let conflict = explain(vehicle, Engine::Auto, effort);
    assert!(conflict.minimal);
    for dropped in conflict.clusters.iter().map(Some).chain([None]) {
        let rest = Vec::from_iter(conflict.clusters.iter().copied().filter(|cluster| Some(cluster) != dropped));
        let part = Initial::part(vehicle, &rest, conflict.pins.iter().copied());
        assert_eq!(brute_force(&part, &mut Vec::new()).is_some(), dropped.is_some());
    }
}
