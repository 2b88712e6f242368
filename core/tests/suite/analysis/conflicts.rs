//! Conflicts are infeasible, minimal, and worded with their numbers.

use failop_core::analysis::{Conflict, Depth, Engine, Status};
use failop_core::project::{Kib, Pin, PinRole, Project, Time};
use failop_core::report::words;
use serde_json::json;

use super::naive::Naive;
use super::random::{self, Mix, TYPICAL};
use super::{json_of, options, paper, run, run_with, seeds};

/// Only the conflict's clusters and pins, less the one at position `dropped` of both together.
fn reduced(project: &Project, conflict: &Conflict, dropped: Option<usize>) -> Project {
    let naive = Naive::new(project);
    let clusters = conflict.clusters.iter().enumerate().filter(|&(k, _)| Some(k) != dropped);
    let members: Vec<_> = clusters.flat_map(|(_, cluster)| &naive.groups[cluster.get()].members).collect();
    let pins = conflict.pins.iter().enumerate().filter(|&(k, _)| Some(conflict.clusters.len() + k) != dropped);
    let mut reduced = project.clone();
    reduced.components.retain(|component| members.contains(&&component.id));
    reduced.pins =
        pins.map(|(_, pin)| project.pins[pin.get()].clone()).filter(|pin| members.contains(&&pin.component)).collect();
    (reduced.features, reduced.placement) = (Vec::new(), Vec::new());
    reduced
}

#[test]
fn each_conflict_is_infeasible_alone_and_feasible_with_any_item_dropped() {
    let mut kinds = std::collections::HashSet::new();
    for (seed, engine) in seeds(900).map(|seed| (seed, if seed % 15 == 0 { Engine::Z3 } else { Engine::Auto })) {
        let project = random::small(seed);
        let analysis = run_with(&project, &options(Depth::Faults(0), engine));
        let Some(conflict) = &analysis.conflict else { continue };
        let is_feasible = |dropped| !Naive::new(&reduced(&project, conflict, dropped)).starts().is_empty();
        assert!(conflict.minimal && !is_feasible(None), "seed {seed}");
        assert!(
            (0..conflict.clusters.len() + conflict.pins.len()).all(|k| is_feasible(Some(k))),
            "seed {seed}: {conflict:?}"
        );
        kinds.insert(std::mem::discriminant(&conflict.reason));
    }
    assert!(kinds.len() >= 7, "only {} kinds of reason came up", kinds.len());
}

#[test]
fn an_overloaded_vehicle_of_many_clusters_gets_a_minimal_conflict() {
    let project = random::sized(6, 80, Mix { load_percent: 110, ..TYPICAL }, 3);
    let conflict = run(&project, Depth::Faults(0)).conflict.unwrap();
    let status = |dropped| run(&reduced(&project, &conflict, dropped), Depth::Faults(0)).status;
    assert!(conflict.minimal && status(None) == Status::Infeasible);
    assert!((0..conflict.clusters.len()).all(|k| status(Some(k)) == Status::Ok));
}

fn message(edit: impl FnOnce(&mut Project)) -> String {
    let mut project = paper();
    edit(&mut project);
    let analysis = run(&project, Depth::OfProject);
    words::conflict(&analysis.vehicle, analysis.conflict.as_ref().unwrap())
}

#[test]
fn counting_arguments_give_their_numbers() {
    assert_eq!(
        message(|p| p.components[0].wcet = "4.5".parse().ok()),
        "Infotainment needs 4.5 ms, but no node offers more than 4 ms."
    );
    assert_eq!(
        message(|p| p.components[4].fail_op = 4),
        "AdasSwc2 has fail_op 4 and needs 5 allocations on different nodes, but the vehicle has 4 nodes."
    );
    assert_eq!(
        message(|p| p.nodes.iter_mut().for_each(|node| node.supply = Some("red".into()))),
        "AdasSwc2 must span two supplies, but every node is on red."
    );
    assert_eq!(
        message(|p| {
            p.pins.clear();
            (p.nodes[0].time_budget, p.nodes[2].time_budget) = ("2.5".parse().ok(), "0.9".parse().ok());
        }),
        "AdasSwc2 and ManualAccelerate's cluster together need 3.5 ms off supply blue, since redundant copies must span two \
         supplies, but DCC 1 and DCC 3 together offer 3.4 ms."
    );
    assert_eq!(
        message(|p| {
            p.pins.clear();
            p.nodes.iter_mut().for_each(|node| node.flash = Some(Kib(100)));
            (p.components[5].flash, p.components[4].flash) = (Kib(90), Kib(30));
        }),
        "AdasSwc2 and ManualAccelerate's cluster together need 420 KiB of flash with every copy counted, but all nodes \
         together offer 400 KiB of flash."
    );
}

#[test]
fn a_standby_with_no_room_names_the_nodes_and_what_they_have_left() {
    let text = message(|p| {
        let pin =
            |component: &str, node: &str| Pin { component: component.into(), node: node.into(), role: PinRole::Master };
        p.components[0].wcet = Some(Time::from_nanos(2_500_000));
        p.pins = vec![pin("s1", "e1"), pin("s4", "e3")];
    });
    assert!(text.contains("DCC 1 and DCC 3"), "{text}");
    assert!(
        text.contains("needs a standby on red, but DCC 1 and DCC 3 have 1.5 and 2.3 ms left of the 2.5 it needs"),
        "{text}"
    );
}

#[test]
fn clashing_pins_are_infeasible_and_listed_by_position() {
    let mut project = paper();
    project.pins.push(Pin { component: "s8".into(), node: "e2".into(), role: PinRole::Master });
    let json = json_of(&run(&project, Depth::OfProject));
    assert_eq!((&json["status"], json.get("states")), (&json!("infeasible"), None));
    assert_eq!(json["conflict"]["components"], json!(["s6", "s7", "s8"]));
    assert_eq!((&json["conflict"]["pins"], &json["conflict"]["minimal"]), (&json!([5, 7]), &json!(true)));
}
