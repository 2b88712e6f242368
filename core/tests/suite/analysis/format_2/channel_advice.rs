//! Repairs, hardening and comparison of cars with channels.

use failop_core::advice::{HardeningStatus, Proof, harden};
use failop_core::analysis::{Options, Status};
use failop_core::compare::Outcome;
use failop_core::report::{comparison, words};
use serde_json::{Value, json};

use super::super::{project, vehicle};
use super::advice::{hardened, offered};
use super::channel_cases::{hot_pair, ring};
use super::compare::{compared, set};

fn assert_mended_by(car: &Value, expected: &str) {
    let (analysis, repairs) = offered(&project(car));
    let mending = Vec::from_iter(
        repairs.iter().filter(|it| it.status == Status::Ok).map(|it| words::fix(&analysis.vehicle, &it.fix)),
    );
    assert!(mending.iter().any(|fix| fix == expected), "{mending:?}");
}

#[test]
fn a_higher_rate_mends_a_full_link_a_late_chain_and_an_unready_standby() {
    let mut full = ring();
    (full["links"][1]["mbit_s"], full["channels"][0]["bytes"]) = (json!(100), json!(1000));
    assert_mended_by(&full, "Raise the capacity of link Front – Side to 1,000 Mbit/s");
    full["links"][2]["mbit_s"] = json!(100);
    assert_mended_by(
        &full,
        "Raise the capacity of link Front – Side to 1,000 Mbit/s and link Side – Rear to 1,000 Mbit/s",
    );

    let mut late = ring();
    late["channels"][0]["bytes"] = json!(1000);
    late["features"][1]["chains"] = json!([{"through": ["video", "objects"], "deadline_ms": 59}]);
    assert_mended_by(&late, "Raise the capacity of link Front – Side to 2,500 Mbit/s");

    assert_mended_by(&hot_pair(0.5), "Raise the capacity of link bus – b to 1 Mbit/s");
}

fn offers(car: &Value) -> Vec<String> {
    let (analysis, repairs) = offered(&project(car));
    repairs.iter().map(|it| words::fix(&analysis.vehicle, &it.fix)).collect()
}

#[test]
fn a_higher_rate_is_offered_for_a_full_link_beside_a_flaw_that_it_cannot_mend() {
    let mut car = ring();
    car["links"][3]["mbit_s"] = json!(1000);
    car["aggregates"].as_array_mut().unwrap().push(json!({"id": "horn", "kind": "actuator", "supply": "p"}));
    car["links"].as_array_mut().unwrap().push(json!({"between": ["horn", "rear"], "ideal": true}));
    let hooting = json!({"id": "hooting", "components": ["lane"], "needs": [["horn"]], "requirement": {"faults": 1}});
    car["features"].as_array_mut().unwrap().push(hooting);
    let offers = offers(&car);
    assert!(offers.iter().any(|it| it.ends_with("link Rear – DCC to 2,500 Mbit/s")), "{offers:?}");
}

#[test]
fn more_rates_are_not_offered_where_fewer_are_enough() {
    let mut car = ring();
    (car["links"][4]["mbit_s"], car["channels"][0]["bytes"]) = (json!(100), json!(1000));
    car["features"][1]["chains"] = json!([{"through": ["video", "objects"], "deadline_ms": 70}]);
    let rates = Vec::from_iter(offers(&car).into_iter().filter(|it| it.starts_with("Raise the capacity")));
    assert_eq!(rates, ["Raise the capacity of link Camera – Front to 1,000 Mbit/s"]);
}

#[test]
fn hardening_meets_a_chain_and_then_lowers_the_traffic() {
    let mut car = ring();
    car["nodes"].as_array_mut().unwrap().push(json!({"id": "m", "supply": "p", "time_budget_ms": 9, "ideal": true}));
    car["links"].as_array_mut().unwrap().push(json!({"between": ["m", "front"], "ideal": true}));
    car["features"][1]["chains"] = json!([{"through": ["video", "objects"], "deadline_ms": 50}]);
    car["placement"] =
        json!(["recorder", "fusion", "lane"].map(|id| json!({"component": id, "node": "n", "role": "master"})));
    let found = harden(&vehicle(&project(&car)), &Options::default(), &mut |_| {}).unwrap();
    assert_eq!((found.before.status, &found.status), (Status::Violated, &HardeningStatus::Found));
    assert_eq!(found.after.traffic().to_string(), "2240");
}

#[test]
fn each_way_to_ask_less_of_the_data_is_worse() {
    let mut old = ring();
    (old["channels"][0]["bytes"], old["channels"][1]["deadline_ms"]) = (json!(1000), json!(30));
    (old["channels"][0]["from"], old["channels"][0]["at_least"]) = (json!(["cam", "dash"]), json!(2));
    old["features"][0]["channels"] = json!(["clip"]);
    old["features"][1]["chains"] =
        json!([{"name": "See to steer", "through": ["video", "objects"], "deadline_ms": 70}]);
    let cases = [
        ("/channels/1/optional", json!(true), "Fusion no longer needs the channel video"),
        ("/channels/0/at_least", json!(1), "The channel clip needs fewer than 2 senders"),
        ("/channels/1/deadline_ms", Value::Null, "The channel video may take longer than 30 ms"),
        ("/channels/1/from", json!(["cam", "dash"]), "The channel video may also come from Dashcam"),
        ("/features/0/channels", Value::Null, "recording no longer needs the channel clip"),
        ("/features/1/chains/0/deadline_ms", json!(71), "allows 71 ms for the chain See to steer where it allowed 70"),
        (
            "/features/1/chains/0/through",
            json!(["video"]),
            "no longer has a deadline for all of the chain See to steer",
        ),
    ];
    for (pointer, value, expected) in cases {
        let mut new = old.clone();
        set(&mut new, pointer, value);
        let (lower, higher) = (compared(&old, &new), compared(&new, &old));
        assert!(
            lower.outcome == Outcome::Worse && comparison::text(&lower).contains(expected),
            "{}",
            comparison::text(&lower)
        );
        assert_ne!(higher.outcome, Outcome::Worse, "{}", comparison::text(&higher));
    }
}

/// The video takes 600 ms on this link, and twice the rate, or the next that is sold, would be far from enough.
#[test]
fn a_rate_is_raised_as_far_as_a_deadline_takes() {
    let mut car = ring();
    (car["links"][4]["mbit_s"], car["channels"][1]["deadline_ms"]) = (json!(10), json!(15));
    car["channels"][0]["bytes"] = json!(1000);
    car["features"][1]["requirement"]["faults"] = json!(0);
    assert_mended_by(&car, "Raise the capacity of link Camera – Front to 1,000 Mbit/s");

    (car["channels"][1]["period_ms"], car["links"][3]["mbit_s"]) = (json!(1000), json!(100));
    car["channels"][1]["deadline_ms"] = json!(20);
    assert_mended_by(
        &car,
        "Raise the capacity of link Rear – DCC to 1,000 Mbit/s and link Camera – Front to 1,000 Mbit/s",
    );
}

#[test]
fn hardening_proves_a_part_too_thin_for_the_sum_of_what_has_no_way_round_it() {
    let is_overload = |car: &Value| matches!(hardened(car).0, HardeningStatus::Impossible(Proof::Overload { .. }));
    let mut car = ring();
    car["links"][3]["mbit_s"] = json!(1119);
    let expected = "link Rear – DCC would carry at least 1,120 of 1,119 Mbit/s before any fault";
    assert!(hardened(&car).1.contains(expected), "{}", hardened(&car).1);

    let mut with_fallback = car.clone();
    with_fallback["features"][0]["fallback"] = json!({"components": ["fusion"]});
    assert!(is_overload(&with_fallback), "before any fault the fallback does not do");

    let mut with_second_node = car.clone();
    let node = json!({"id": "m", "supply": "p", "time_budget_ms": 9, "ideal": true});
    with_second_node["nodes"].as_array_mut().unwrap().push(node);
    with_second_node["links"].as_array_mut().unwrap().push(json!({"between": ["m", "front"], "ideal": true}));
    assert_eq!(hardened(&with_second_node).0, HardeningStatus::Found);

    car["links"][3]["mbit_s"] = json!(1120);
    assert_eq!(hardened(&car).0, HardeningStatus::Found);

    car["features"][0]["requirement"]["faults"] = json!(1);
    let expected = "link Front – Side would carry at least 1,120 of 1,000 Mbit/s after losing link Front–Rear";
    assert!(hardened(&car).1.contains(expected), "{}", hardened(&car).1);

    car["features"][0]["fallback"] = json!({"components": ["fusion"]});
    assert_eq!(hardened(&car).0, HardeningStatus::Found);
}

/// The chain is broken until the video keeps its own deadline, and only then is it seen to be late.
#[test]
fn rates_are_raised_again_for_what_the_first_raise_brings_to_light() {
    let mut car = ring();
    (car["links"][4]["mbit_s"], car["channels"][0]["bytes"]) = (json!(10), json!(1000));
    (car["channels"][1]["bytes"], car["channels"][1]["deadline_ms"]) = (json!(50_000), json!(10));
    car["features"][1]["requirement"]["faults"] = json!(0);
    assert_mended_by(&car, "Raise the capacity of link Camera – Front to 100 Mbit/s");
    car["features"][1]["chains"] = json!([{"through": ["video", "objects"], "deadline_ms": 52}]);
    assert_mended_by(&car, "Raise the capacity of link Camera – Front to 1,000 Mbit/s");
}
