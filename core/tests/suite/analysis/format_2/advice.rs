//! The preferred first deployment, repairs and hardening in format 2.

use failop_core::advice::{Fix, HardeningStatus, Proof, Repair, Shortfall, harden, repairs};
use failop_core::analysis::{Analysis, Depth, Engine, Status};
use failop_core::project::Project;
use failop_core::report::{repairs_text, words};
use serde_json::{Value, json};

use super::super::{options, project, run, seeds, vehicle};
use super::random;

pub(super) fn offered(project: &Project) -> (Analysis, Vec<Repair>) {
    let (analysis, mut found) = (run(project, Depth::OfProject), Vec::new());
    repairs(&analysis, &options(Depth::OfProject, Engine::Auto), &mut |repair| found.push(repair)).unwrap();
    (analysis, found)
}

fn text(car: &Value) -> String {
    let (analysis, found) = offered(&project(car));
    assert_eq!(analysis.status, Status::Violated);
    repairs_text(&analysis.vehicle, &found)
}

/// Braking must outlive any fault, and does.
fn sound_car() -> Value {
    let node = |id, supply| json!({"id": id, "supply": supply, "time_budget_ms": 9, "forwards": false});
    let motor = |id, supply| json!({"id": id, "supply": supply, "kind": "actuator"});
    let links = [["a", "m1"], ["b", "m2"], ["a", "m2"], ["b", "m1"]].map(|ends| json!({"between": ends, "fit": 7}));
    json!({
        "format": 2, "fault_recovery_ms": 50, "depth": 1, "supplies": [{"id": "red"}, {"id": "blue"}],
        "nodes": [node("a", "red"), node("b", "blue"), node("c", "blue")],
        "aggregates": [motor("m1", "red"), motor("m2", "blue")], "links": links,
        "components": [{"id": "control", "asil": "D", "fail_op": 1, "wcet_ms": 1, "min_ftt_ms": 99}],
        "features": [{"id": "braking", "components": ["control"], "needs": [["m1", "m2"]], "requirement": {"faults": 1}}],
    })
}

fn misplaced_car() -> Value {
    let mut car = sound_car();
    car["placement"] = json!([{"component": "control", "node": "a", "role": "master"}, {"component": "control", "node": "c", "role": "passive"}]);
    car
}

#[test]
fn the_first_deployment_avoids_a_node_that_reaches_nothing() {
    let mut car = sound_car();
    for _ in 0..3 {
        car["nodes"].as_array_mut().unwrap().rotate_left(1);
        assert_eq!(run(&project(&car), Depth::OfProject).status, Status::Ok);
    }
}

#[test]
fn the_first_deployment_gathers_each_feature_on_one_node_and_is_reproducible() {
    let name = |k: usize| format!("c{k}");
    let car = project(&json!({
        "format": 2, "fault_recovery_ms": 50, "clustering": "per_component", "supplies": [{"id": "p", "ideal": true}],
        "nodes": Vec::from_iter((0..4).map(|k| json!({"id": format!("n{k}"), "supply": "p", "time_budget_ms": 10}))),
        "components": Vec::from_iter((0..36).map(|k| json!({"id": name(k), "asil": "B", "wcet_ms": 1}))),
        "features": Vec::from_iter((0..12).map(|k| json!({"id": format!("f{k}"), "components": ([0, 1, 2].map(|it| name(3 * k + it)))}))),
    }));
    let analysis = run(&car, Depth::OfProject);
    assert_eq!(Shortfall::of(&analysis).single_fault_losses, 12);
    assert_eq!(analysis.layout, run(&car, Depth::Faults(0)).layout);
}

#[test]
fn each_kind_of_flaw_has_its_repair() {
    let assert_has = |car: &Value, lines: &[&str]| {
        let text = text(car);
        assert!(lines.iter().all(|line| text.contains(line)) && !text.contains("last supply"), "{text}");
    };
    let mut car = sound_car();
    car["aggregates"][1]["supply"] = json!("red");
    assert_has(&car, &["Feed m1 from blue", "Give m1 a backup supply: blue", "Better, no longer violated: braking"]);

    assert_has(&misplaced_car(), &["Deploy afresh", "Move the passive copy of control from c to b"]);

    let mut car = misplaced_car();
    car["nodes"].as_array_mut().unwrap().remove(1);
    car["links"] = json!([car["links"][0], car["links"][2]]);
    assert_has(&car, &["Add a link between c and m2"]);
    let (_, found) = offered(&project(&car));
    assert_eq!(found.iter().find(|it| matches!(it.fix, Fix::AddLink(_))).unwrap().project.links[2].fit.0, 7.0);

    let mut car = sound_car();
    car["components"][0]["fail_op"] = json!(0);
    assert_has(&car, &["Raise the fail_op of control to 1. Then requirements hold"]);
    car["aggregates"][1]["supply"] = json!("red");
    assert_has(&car, &["fewer violations are left"]);
}

#[test]
fn more_copies_are_verified_to_the_depth_that_they_bring() {
    let mut car = misplaced_car();
    car.as_object_mut().unwrap().remove("depth");
    (car["pins"], car["peripheral_depth"]) = (car["placement"].clone(), json!(1));
    let with_room = text(&car);
    assert!(with_room.contains("of control to 2. Then requirements hold"), "{with_room}");
    assert!(with_room.contains("Faults in a row to analyse: from 1 to 2") && !with_room.contains("surviving more"));

    // The third copy is owed after two faults, and then only c is left.
    car["nodes"][2]["time_budget_ms"] = json!(0.5);
    for repair in offered(&project(&car)).1 {
        assert_eq!(run(&repair.project, Depth::OfProject).status, repair.status, "{:?}", repair.fix);
    }
}

#[test]
fn a_component_that_gets_its_first_copy_gets_a_fault_tolerance_time() {
    let mut car = sound_car();
    car["components"] = json!([{"id": "control", "asil": "D", "wcet_ms": 1}]);
    assert!(text(&car).contains("to 1, assuming a minFTT of 50 ms where none is given. Then requirements hold"));
    car["features"][0]["requirement"]["ftti_ms"] = json!(20);
    assert!(text(&car).contains("to 1, assuming a minFTT of 20 ms where none is given. Then requirements hold"));
}

#[test]
fn a_new_link_says_what_it_takes_for_granted() {
    let mut car = sound_car();
    car["links"].as_array_mut().unwrap().iter_mut().enumerate().for_each(|(k, link)| {
        *link = json!({"id": format!("l{k}"), "between": link["between"], "ideal": true});
    });
    car["zones"] = json!([{"id": "harness", "members": ["l0", "l1", "l2", "l3"]}]);
    assert!(text(&car).contains("Add another ideal link between a and m1, outside every zone"), "{}", text(&car));
}

#[test]
fn a_gain_of_a_feature_does_not_hide_its_loss() {
    // Outside the zone, it depends on a switch.
    let mut car = sound_car();
    car["components"][0]["fail_op"] = json!(0);
    car["placement"] = json!([{"component": "control", "node": "a", "role": "master"}]);
    car["zones"] = json!([{"id": "box", "members": ["a"]}]);
    car["aggregates"][1]["kind"] = json!("switch");
    car["links"] = json!([["a", "m1"], ["b", "m2"], ["m2", "m1"]].map(|ends| json!({"between": ends})));
    car["features"][0]["needs"] = json!([["m1"]]);
    car["features"][0]["requirement"]["of"] = json!(["zone"]);
    let text = text(&car);
    assert!(text.contains("no longer violated: braking\n    Worse, lost by more single faults: braking"), "{text}");
}

#[test]
fn of_partial_repairs_one_that_mends_a_whole_feature_comes_first() {
    let mut car: Value =
        serde_json::from_slice(include_bytes!("../../../../../assets/examples/zonal-car.json")).unwrap();
    car["depth"] = json!(1);
    let features = car["features"].as_array_mut().unwrap();
    features.iter_mut().find(|it| it["name"] == "Driver information").unwrap()["requirement"] = json!({"faults": 1});
    let (analysis, found) = offered(&project(&car));
    let fixes = Vec::from_iter(found.iter().map(|it| words::fix(&analysis.vehicle, &it.fix)));
    assert!(fixes[0].starts_with("Feed Rack motor") && fixes[2].starts_with("Add a link"), "{fixes:?}");
}

#[test]
fn the_electric_car_is_mended_by_another_supply() {
    let car = Project::from_bytes(include_bytes!("../../../../../assets/examples/electric-car.json")).unwrap();
    let (analysis, found) = offered(&car);
    assert_eq!(words::fix(&analysis.vehicle, &found[0].fix), "Feed Steering motor 2 from B");
    assert_eq!(found[0].status, Status::Ok);
}

#[test]
fn a_new_node_has_the_type_that_is_lacking_and_two_feeds() {
    let mut car = sound_car();
    (car["nodes"][0]["type"], car["nodes"][0]["backup_supply"]) = (json!("gpu"), json!("blue"));
    (car["nodes"][0]["time_budget_ms"], car["components"][0]["wcet_on_ms"]) = (json!(2), json!({"gpu": 1}));
    car["components"][0].as_object_mut().unwrap().remove("wcet_ms");
    let (analysis, found) = offered(&project(&car));
    assert_eq!(words::fix(&analysis.vehicle, &found[0].fix), "Add 1 node like a");
    let (new, links) = (&found[0].project.nodes[3], &found[0].project.links);
    assert!(new.backup_supply.is_some() && new.backup_supply != new.supply && found[0].status == Status::Ok);
    assert_eq!((links.len(), links[5].fit.0), (6, 7.0));
}

#[test]
fn a_new_node_goes_on_a_real_supply_that_lacks_its_type() {
    let mut car = sound_car();
    car["supplies"].as_array_mut().unwrap().insert(0, json!({"id": "mains", "ideal": true}));
    car["nodes"][0]["type"] = json!("gpu");
    car["components"][0] =
        json!({"id": "control", "asil": "D", "fail_op": 1, "wcet_on_ms": {"gpu": 1}, "min_ftt_ms": 99});
    let nodes = &offered(&project(&car)).1[0].project.nodes;
    assert_eq!((nodes.len(), nodes[3].supply.as_ref().unwrap().as_str()), (4, "blue"));
}

#[test]
fn each_offered_repair_is_what_an_analysis_finds() {
    let mut count = 0;
    for seed in seeds(12) {
        let mut car = random::car(seed, 3);
        car["depth"] = json!(1);
        let (before, found) = offered(&project(&car));
        for repair in found {
            let after = run(&repair.project, Depth::OfProject);
            assert_eq!((after.status, Shortfall::of(&after)), (repair.status, repair.shortfall), "seed {seed}");
            assert!(before.layout.is_none() || repair.shortfall.violations < Shortfall::of(&before).violations);
            count += 1;
        }
    }
    assert!(count > 5, "{count}");
}

pub(super) fn hardened(car: &Value) -> (HardeningStatus, String) {
    let hardening = harden(&vehicle(&project(car)), &options(Depth::OfProject, Engine::Auto), &mut |_| {}).unwrap();
    (hardening.status.clone(), words::hardening(&hardening))
}

#[test]
fn hardening_finds_proves_or_says_what_is_open() {
    assert_eq!(hardened(&misplaced_car()).0, HardeningStatus::Found);

    let mut car = sound_car();
    car["aggregates"][1]["supply"] = json!("red");
    assert!(hardened(&car).1.contains("Wherever its components run, braking falls short after losing supply red"));

    // The only violations are on transitions: a cold start interrupts it.
    let mut car = sound_car();
    car["features"][0]["requirement"]["ftti_ms"] = json!(10);
    assert!(matches!(hardened(&car).0, HardeningStatus::Impossible(Proof::AllViolated(_))));

    let mut car = misplaced_car();
    car["features"][0]["requirement"]["faults"] = json!(2);
    let (status, text) = hardened(&car);
    assert!(status == HardeningStatus::Unknown(None) && text.contains("stays open: it takes a depth of 2"), "{text}");
}

/// Every way to pin one component.
fn pinnings(car: &Value, component: &Value) -> Vec<Vec<Value>> {
    let nodes = car["nodes"].as_array().unwrap();
    let fail_op = component["fail_op"].as_u64().unwrap() as usize;
    let roles = ["master", if component["min_ftt_ms"] == 20 { "standby" } else { "passive" }, "passive"];
    roles[..=fail_op].iter().fold(vec![Vec::new()], |ways, role| {
        let longer = ways.iter().flat_map(|way: &Vec<Value>| {
            let free = nodes.iter().filter(|node| way.iter().all(|pin| pin["node"] != node["id"]));
            free.map(|node| {
                [&way[..], &[json!({"component": component["id"], "node": node["id"], "role": role})]].concat()
            })
        });
        longer.collect()
    })
}

#[test]
fn hardening_agrees_with_trying_every_deployment() {
    let mut outcomes = std::collections::BTreeSet::new();
    for seed in seeds(24) {
        let mut car = random::car(seed, 2);
        car["depth"] = json!(1 + seed % 2);
        let [first, second] = [0, 1].map(|k| pinnings(&car, &car["components"][k]));
        if first.len() * second.len() > 80 {
            continue;
        }
        let is_safe = |pins: Vec<Value>| {
            let mut car = car.clone();
            car["pins"] = json!(pins);
            run(&project(&car), Depth::OfProject).status == Status::Ok
        };
        let exists = first.iter().any(|one| second.iter().any(|other| is_safe([&one[..], other].concat())));
        let status = hardened(&car).0;
        assert_eq!(status == HardeningStatus::Found, exists, "seed {seed}");
        outcomes.insert(status.as_str());
    }
    assert!(outcomes.contains("found") && outcomes.contains("impossible"), "{outcomes:?}");
}
