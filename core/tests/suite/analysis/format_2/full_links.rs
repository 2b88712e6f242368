//! Links that lack room: what is searched for, what is proven, and what gets the blame.

use std::collections::BTreeSet;

use failop_core::analysis::{Analysis, Depth, Engine, StateIx, Status};
use failop_core::internal::methods_used;
use failop_core::internal::view::{LoadRow, Summary, Traffic, carried, loads_in};
use failop_core::vehicle::{Element, FeatureIx, SupplyIx};
use serde_json::{Value, json};

use super::super::{assert_reached, json_of, options, project, run, run_with, seeds};
use super::channel_cases::{after, analysed, link, ring, why};
use super::properties::pinned;
use super::random;

/// So many that neither enumeration nor Z3 is asked for the best follow-up.
fn with_many_clusters(mut car: Value) -> Value {
    let idle = (0..40).map(|k| json!({"id": format!("idle{k}"), "asil": "QM", "wcet_ms": 0.01}));
    car["components"].as_array_mut().unwrap().extend(idle);
    car
}

/// The recorder is crowded out after any one link of the ring, and has room again if the camera fails too.
#[test]
fn a_large_car_that_searches_less_where_it_was_crowded_before_ends_as_a_small_one() {
    let mut car = ring();
    (car["aggregates"][3]["ideal"], car["peripheral_depth"]) = (json!(false), json!(2));
    let outcome = |car: &Value| {
        let analysis = run(&project(car), Depth::Faults(2));
        Vec::from_iter(analysis.graph.transitions.iter().map(|it| (it.failed, analysis.graph[it.to].lost.clone())))
    };
    let small = outcome(&car);
    assert_eq!(outcome(&with_many_clusters(car)), small);
    let kinds = BTreeSet::from_iter(small.iter().map(|(_, lost)| Vec::from_iter(lost.iter().map(|it| it.get()))));
    assert_eq!(kinds, [vec![0], vec![1], vec![0, 1]].into());
    assert_reached(&["crowding that the fault leaves alone"]);
}

/// Any one link of the ring crowds the recorder out, whichever of ten unused sensors fails before or after it.
#[test]
fn a_full_link_is_searched_once_and_not_again_beside_each_other_fault() {
    let mut car = with_many_clusters(ring());
    for id in (0..10).map(|k| format!("unused{k}")) {
        car["aggregates"].as_array_mut().unwrap().push(json!({"id": id, "kind": "sensor", "supply": "p"}));
        car["links"].as_array_mut().unwrap().push(json!({"between": [id, "side"], "ideal": true}));
    }
    car["peripheral_depth"] = json!(2);
    let options = options(Depth::Faults(2), Engine::Auto);
    let analysis = run_with(&project(&car), &options);
    let only_recording =
        analysis.graph.transitions.iter().filter(|it| analysis.graph[it.to].lost == [FeatureIx::new(0)]);
    // Each link alone, the two of the detour together, and each link with each sensor; the pairs in both orders.
    assert_eq!(only_recording.count(), 3 + 2 + 3 * 10 * 2);
    assert!(methods_used(&options).contains(&("relocation of masters", 3)), "{:?}", methods_used(&options));
}

#[test]
fn searching_less_in_a_large_car_changes_no_standing() {
    let mut compared = 0;
    for seed in seeds(60) {
        let mut car = random::car_with_channels(seed, 5);
        (car["clustering"], car["peripheral_depth"]) = (json!("per_component"), json!(2));
        let large = project(&with_many_clusters(car));
        let hasty = run(&large, Depth::Faults(2));
        if hasty.layout.is_some() {
            let mut small = pinned(large, &hasty);
            small.components.retain(|it| !it.id.as_str().starts_with("idle"));
            small.pins.retain(|it| !it.component.as_str().starts_with("idle"));
            let standings = |analysis: &Analysis| Vec::from_iter(analysis.features.iter().map(|it| it.standing));
            assert_eq!(standings(&hasty), standings(&run(&small, Depth::Faults(2))), "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 20, "{compared}");
    assert_reached(&["crowding as before the fault", "crowding that the fault leaves alone"]);
}

#[test]
fn a_loss_behind_a_part_that_is_too_thin_for_the_channel_alone_is_proven() {
    let expected = [("links", 1, "link Front – Side"), ("aggregates", 2, "Side")];
    for (list, position, part) in expected {
        let mut car = with_many_clusters(ring());
        (car[list][position]["mbit_s"], car["channels"][0]["bytes"]) = (json!(599), json!(1000));
        let analysis = analysed(&car);
        let state = after(&analysis, link(0));
        assert_eq!((analysis.status, analysis.graph[state].optimal), (Status::Violated, true));
        assert!(
            why(&analysis, state, 1).ends_with(&format!("{part} would carry 601 of 599 Mbit/s")),
            "{}",
            why(&analysis, state, 1)
        );

        car[list][position]["mbit_s"] = json!(600);
        assert_eq!(analysed(&car).status, Status::Ok);
    }
}

/// The standby of x is crowded out at first, which is harmless while y runs. Once y's sensor fails, there is room for it
/// if the data of d takes the slow link, and then it is needed.
#[test]
fn a_standby_that_was_crowded_out_before_is_still_searched_for() {
    let node = |id, supply| json!({"id": id, "supply": supply, "time_budget_ms": 9, "ideal": true, "forwards": false});
    let part = |id, kind, ideal| json!({"id": id, "kind": kind, "supply": "p", "ideal": ideal});
    let data = |id, from: &[&str], to| json!({"id": id, "from": from, "to": to, "bytes": 1250, "period_ms": 10});
    let plain = |id| json!({"id": id, "components": [id], "requirement": {"faults": 0}});
    let mut car = json!({
        "format": 2, "fault_recovery_ms": 50, "cycle_ms": 10, "clustering": "per_component",
        "supplies": [{"id": "p", "ideal": true}, {"id": "q", "ideal": true}],
        "nodes": [node("a", "p"), node("b", "q")],
        "aggregates": [
            part("front", "switch", true), part("rear", "switch", true), part("for_d", "sensor", true),
            part("for_x", "sensor", true), part("for_y", "sensor", false), part("shared", "sensor", false),
        ],
        "links": [
            wire("front", "rear", Some(1.0), 0), wire("front", "rear", Some(2.0), 50), wire("rear", "b", None, 0),
            wire("a", "b", None, 50), wire("shared", "a", None, 0), wire("for_d", "front", None, 0),
            wire("for_x", "front", None, 0), wire("for_y", "front", None, 50), wire("shared", "front", None, 50),
        ],
        "components": [
            {"id": "k", "asil": "QM", "wcet_ms": 1}, {"id": "y", "asil": "QM", "wcet_ms": 1},
            {"id": "d", "asil": "QM", "wcet_ms": 1, "priority": {"master": 50, "standby": 1}},
            {"id": "x", "asil": "QM", "wcet_ms": 1, "fail_op": 1, "min_ftt_ms": 10},
        ],
        "channels": [
            data("to_d", &["for_d"], "d"), data("to_x", &["shared", "for_x"], "x"), data("to_y", &["for_y"], "y"),
            data("to_k", &["shared"], "k"),
        ],
        "features": [
            {"id": "d", "components": ["d"], "requirement": {"faults": 2, "of": ["aggregate"]}},
            {"id": "steer", "redundancy": {"at_least": 1, "of": [{"components": ["x"]}, {"components": ["y"]}]},
             "requirement": {"faults": 2, "of": ["aggregate"], "ftti_ms": 10}},
            plain("x"), plain("y"), plain("k"),
        ],
    });
    car["channels"][1]["deadline_ms"] = json!(20);
    let pins = [("x", "a"), ("d", "b"), ("y", "b"), ("k", "b")];
    car["pins"] = json!(pins.map(|(id, node)| json!({"component": id, "node": node, "role": "master"})));
    let analysis = run(&project(&with_many_clusters(car)), Depth::OfProject);
    let start = &analysis.graph[StateIx::INITIAL];
    assert!(start.deployment.iter().any(|(it, active)| active.standby.is_some() && !start.has_ready_standby(it)));
    assert_eq!(analysis.status, Status::Ok);
}

#[test]
fn the_input_that_is_too_wide_alone_gets_the_blame() {
    let mut car = ring();
    car["links"][4]["mbit_s"] = json!(700);
    car["links"][5]["mbit_s"] = json!(100);
    let channels = car["channels"].as_array_mut().unwrap();
    channels[0]["from"] = json!(["cam"]);
    channels.push(json!({"id": "raw", "from": ["dash"], "to": "fusion", "bytes": 250_000, "period_ms": 10}));
    let cause = why(&analysed(&car), StateIx::INITIAL, 1);
    assert!(cause.ends_with("Fusion gets no raw: link Dashcam – Front would carry 200 of 100 Mbit/s"), "{cause}");
}

#[test]
fn of_several_senders_the_link_that_they_share_is_blamed_and_never_a_sound_one() {
    let mut car = ring();
    car["channels"].as_array_mut().unwrap().remove(0);
    car["features"].as_array_mut().unwrap().remove(0);
    (car["channels"][0]["from"], car["channels"][0]["at_least"]) = (json!(["cam", "dash"]), json!(2));
    car["links"][3]["mbit_s"] = json!(1000);
    let cause = why(&analysed(&car), StateIx::INITIAL, 0);
    assert!(cause.ends_with("fewer than 2 senders: link Rear – DCC would carry 1,200 of 1,000 Mbit/s"), "{cause}");

    (car["links"][3]["mbit_s"], car["links"][4]["ideal"]) = (Value::Null, json!(false));
    let analysis = analysed(&car);
    let cause = why(&analysis, after(&analysis, link(4)), 0);
    assert!(cause.ends_with("senders: no path is left from Camera (link Camera – Front has failed)"), "{cause}");
}

/// Each overloaded part with what it lacks room for, and the number of faults by then.
fn overloads(analysis: &Analysis) -> Vec<(String, String, u32)> {
    let told = |row: &LoadRow| {
        let (part, faults) = (row.part.name(&analysis.vehicle), analysis.graph[row.overload?.state].faults);
        Some((part, row.lack_of_room(&analysis.vehicle)?, faults))
    };
    Traffic::of(analysis).loads.iter().map_while(told).collect()
}

#[test]
fn a_link_on_which_data_finds_no_room_heads_the_loads_though_it_carries_little() {
    let mut car = ring();
    car["links"][5]["mbit_s"] = json!(100);
    let analysis = analysed(&car);
    let lack = "no room for clip: it is asked for 520 of 100 Mbit/s";
    assert_eq!(overloads(&analysis), [("link Dashcam – Front".into(), lack.into(), 0)]);
    let first = &json_of(&analysis)["loads"][0];
    let expected = json!({"channel": "clip", "would_carry_mbit_s": 520.0, "faults": []});
    assert_eq!((&first["worst_mbit_s"], &first["overload"]), (&json!(0.0), &expected));
    let text = failop_core::report::text(&analysis);
    assert!(text.contains("Dashcam – Front: 520 of 100 Mbit/s (520 %) before any fault"), "{text}");
    assert!(text.contains("lost before any fault: Recorder gets no clip"), "{text}");
}

#[test]
fn an_overload_counts_all_that_is_refused_so_that_its_rate_is_enough() {
    let mut car = behind_a_switch(&["one", "two", "three"].map(|id| (id, json!({"faults": 0}))), 1.0);
    let lack = |car: &Value| Vec::from_iter(overloads(&analysed(car)).into_iter().map(|(_, lack, _)| lack));
    assert!(matches!(&lack(&car)[..], [only] if only.ends_with("it is asked for 3 of 1 Mbit/s")), "{:?}", lack(&car));
    car["links"][1]["mbit_s"] = json!(3);
    assert!(lack(&car).is_empty());

    // With room for one on each link, the one on the detour is not refused.
    (car["links"][0], car["links"][1]["mbit_s"]) = (wire("switch", "b", Some(1.0), 0), json!(1));
    assert!(lack(&car)[0].ends_with("it is asked for 2 of 1 Mbit/s"), "{:?}", lack(&car));
}

#[test]
fn a_full_link_with_a_way_round_is_overloaded_only_once_that_way_fails() {
    let analysis = analysed(&ring());
    assert!(loads_in(&analysis, StateIx::INITIAL).iter().all(|row| row.overload.is_none()));
    let lack = "no room for clip: it is asked for 1,120 of 1,000 Mbit/s";
    let expected = ["link Front–Rear", "link Front – Side"].map(|part| (part.into(), lack.into(), 1));
    assert_eq!(overloads(&analysis), expected);
}

#[test]
fn data_of_no_use_overloads_nothing() {
    let mut car = ring();
    (car["links"][5]["mbit_s"], car["links"][4]["ideal"]) = (json!(100), json!(false));
    car["channels"]
        .as_array_mut()
        .unwrap()
        .push(json!({"id": "marks", "from": ["lane"], "to": "recorder", "bytes": 1, "period_ms": 10}));
    let analysis = analysed(&car);
    let is_overloaded = |state| loads_in(&analysis, state).iter().any(|row| row.overload.is_some());
    assert_eq!([StateIx::INITIAL, after(&analysis, link(4))].map(is_overloaded), [true, false]);
}

#[test]
fn data_that_never_arrives_is_one_thing_to_do_and_not_two() {
    let titles = |car: &Value| Vec::from_iter(Summary::of(&analysed(car)).concerns.into_iter().map(|it| it.title));
    let mut car = ring();
    car["links"][5]["mbit_s"] = json!(100);
    assert_eq!(titles(&car), ["recording is lost before any fault"]);

    car["channels"][0]["optional"] = json!(true);
    assert!(matches!(&titles(&car)[..], [only] if only.contains("clip is not delivered")), "{:?}", titles(&car));
}

fn wire(one: &str, other: &str, mbit_s: Option<f64>, latency_ms: u8) -> Value {
    json!({"between": [one, other], "ideal": true, "mbit_s": mbit_s, "latency_ms": latency_ms})
}

/// Each component makes a feature, and gets 1 Mbit/s from a sensor of its own on the switch. That reaches node b by link 0,
/// which can fail, or by link 1, which has room for `detour_mbit_s`.
fn behind_a_switch(requirements: &[(&str, Value)], detour_mbit_s: f64) -> Value {
    let part = |id: &str, kind| json!({"id": id, "kind": kind, "supply": "p", "ideal": true});
    let ids = || requirements.iter().map(|(id, _)| (id, format!("for_{id}")));
    let direct = json!({"between": ["switch", "b"], "mbit_s": 10});
    let links = [direct, wire("switch", "b", Some(detour_mbit_s), 1)];
    let data = |(id, from)| json!({"id": format!("to_{id}"), "from": [from], "to": id, "bytes": 1250, "period_ms": 10});
    json!({
        "format": 2, "fault_recovery_ms": 50, "cycle_ms": 10, "clustering": "per_component",
        "supplies": [{"id": "p", "ideal": true}, {"id": "q", "ideal": true}, {"id": "r", "ideal": true}],
        "nodes": [{"id": "b", "supply": "q", "time_budget_ms": 9, "ideal": true, "forwards": false}],
        "aggregates": Vec::from_iter(ids().map(|(_, sensor)| part(&sensor, "sensor")).chain([part("switch", "switch")])),
        "links": Vec::from_iter(links.into_iter().chain(ids().map(|(_, sensor)| wire(&sensor, "switch", None, 0)))),
        "components": Vec::from_iter(ids().map(|(id, _)| json!({"id": id, "asil": "QM", "wcet_ms": 1}))),
        "channels": Vec::from_iter(ids().map(data)),
        "features": Vec::from_iter(requirements.iter().map(|(id, it)| json!({"id": id, "components": [id], "requirement": it}))),
    })
}

fn add(car: &mut Value, list: &str, item: Value) {
    car[list].as_array_mut().unwrap().push(item);
}

#[test]
fn what_is_due_no_longer_gives_its_room_to_what_still_is() {
    let mut car = behind_a_switch(&[("light", json!({"faults": 2})), ("heavy", json!({"faults": 1}))], 1.0);
    car["components"][1]["priority"] = json!({"master": 50, "standby": 1});
    add(&mut car, "aggregates", json!({"id": "unused", "kind": "sensor", "supply": "p"}));
    add(&mut car, "links", wire("unused", "switch", None, 0));
    let analysis = run(&project(&with_many_clusters(car)), Depth::OfProject);
    let violated = analysis.graph.states.iter().filter(|state| state.is_violated());
    assert_eq!(Vec::from_iter(violated.map(|state| state.faults)), [1]);
}

/// No fault of this random car need lose c2. Taking its loss in exchange for another's would exceed its `max_fit`.
#[test]
fn a_large_car_does_not_trade_away_a_feature_that_has_a_max_fit() {
    let car = serde_json::from_str(include_str!("files/max_fit_on_full_links.json")).unwrap();
    let analysis = run(&project(&with_many_clusters(car)), Depth::OfProject);
    assert!(analysis.graph.states.iter().all(|state| !state.lost.contains(&FeatureIx::new(2))));
    assert_eq!(analysis.status, Status::Ok);
}

/// In this random car, what is due after the first supply alone crowds out two features. After both it is not due.
#[test]
fn a_pair_of_supplies_does_not_take_over_what_one_alone_has_crowded_out() {
    let car = serde_json::from_str(include_str!("files/two_supplies_on_full_links.json")).unwrap();
    let analysis = run(&project(&with_many_clusters(car)), Depth::OfProject);
    let (graph, [first, last]) = (&analysis.graph, [0, 4].map(|it| Element::Supply(SupplyIx::new(it))));
    let both = &graph[graph[graph.step(after(&analysis, last), first).unwrap()].to];
    assert!(!graph[after(&analysis, first)].lost.is_empty());
    assert!(both.lost.is_empty() && both.optimal);
}

/// After link 0, the standby of x on b is ready only if d moves away and j gives up its route. Then node a may fail.
#[test]
fn a_large_car_moves_a_master_and_displaces_a_route_for_a_standby_that_the_next_fault_needs() {
    let requirements = [
        ("x", json!({"faults": 2, "of": ["link", "node"], "ftti_ms": 10})),
        ("d", json!({"faults": 2, "of": ["link", "node"]})),
        ("j", json!({"faults": 0})),
    ];
    let mut car = behind_a_switch(&requirements, 2.0);
    for (id, supply, ideal) in [("a", "p", false), ("c", "r", true)] {
        let node = json!({"id": id, "supply": supply, "time_budget_ms": 9, "ideal": ideal, "forwards": false});
        add(&mut car, "nodes", node);
        add(&mut car, "links", wire("switch", id, None, 0));
    }
    for (position, min_ftt_ms) in [10, 1000].into_iter().enumerate() {
        (car["components"][position]["fail_op"], car["components"][position]["min_ftt_ms"]) =
            (json!(1), json!(min_ftt_ms));
    }
    car["channels"][0]["bytes"] = json!(2500);
    let pins = [
        ("x", "a", "master"),
        ("x", "b", "standby"),
        ("d", "b", "master"),
        ("d", "c", "passive"),
        ("j", "b", "master"),
    ];
    car["pins"] = json!(pins.map(|(id, node, role)| json!({"component": id, "node": node, "role": role})));
    assert_eq!(run(&project(&with_many_clusters(car)), Depth::OfProject).status, Status::Ok);
}

#[test]
fn a_sender_that_has_a_way_with_room_overloads_nothing_when_its_partner_has_none() {
    let mut car = behind_a_switch(&[("first", json!({"faults": 0})), ("voter", json!({"faults": 0}))], 100.0);
    car["links"][0]["mbit_s"] = json!(1);
    car["links"][1]["latency_ms"] = json!(20);
    add(&mut car, "aggregates", json!({"id": "partner", "kind": "sensor", "supply": "p", "ideal": true}));
    add(&mut car, "links", wire("partner", "b", Some(0.5), 0));
    (car["channels"][1]["from"], car["channels"][1]["at_least"]) = (json!(["for_voter", "partner"]), json!(2));
    let analysis = analysed(&car);
    assert_eq!(Vec::from_iter(overloads(&analysis).into_iter().map(|(part, ..)| part)), ["link partner – b"]);
    let cause = why(&analysis, StateIx::INITIAL, 1);
    assert!(cause.ends_with("senders, as link partner – b would carry 1 of 0.5 Mbit/s"), "{cause}");
}

#[test]
fn an_overload_is_told_where_it_violates_a_requirement() {
    let mut car = ring();
    (car["links"][2]["mbit_s"], car["links"][5]["mbit_s"]) = (json!(550), json!(100));
    car["channels"][0]["optional"] = json!(true);
    let parts = |car: &Value| Vec::from_iter(overloads(&analysed(car)).into_iter().map(|(part, ..)| part));
    assert_eq!(parts(&car), ["link Side – Rear", "link Dashcam – Front"]);
    car["features"][1]["requirement"]["faults"] = json!(0);
    assert_eq!(parts(&car), ["link Dashcam – Front", "link Side – Rear"]);
}

#[test]
fn a_load_names_its_channels_the_heaviest_first() {
    let analysis = analysed(&ring());
    let rows = loads_in(&analysis, StateIx::INITIAL);
    let row = rows.iter().find(|row| row.part == link(3)).unwrap();
    assert_eq!(carried(&analysis, row).unwrap(), "video (600) and clip (520)");
}
