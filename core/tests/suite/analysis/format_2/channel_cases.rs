//! Small cars whose routes, loads and latencies can be worked out by hand.

use failop_core::analysis::{Analysis, Depth, Options, StateIx, Status};
use failop_core::internal::view::{self, Traffic, stages};
use failop_core::project::{Project, Severity};
use failop_core::report::{text, words};
use failop_core::vehicle::{ChainIx, Element, FeatureIx, LinkIx, NodeIx};
use serde_json::{Value, json};

use super::super::{json_of, project, run, run_with};

/// Two cameras hang on the front switch, and the only computer on the rear one. Link 0 joins the
/// switches, and links 1 and 2 go round by the side switch. Video takes 600 Mbit/s, and the recorder 520.
pub(super) fn ring() -> Value {
    let part =
        |id: &str, name: &str, kind: &str| json!({"id": id, "name": name, "kind": kind, "supply": "p", "ideal": true});
    let stub = |one: &str, other: &str| json!({"between": [one, other], "ideal": true});
    json!({
        "format": 2, "fault_recovery_ms": 50, "cycle_ms": 10, "clustering": "per_component",
        "supplies": [{"id": "p", "ideal": true}],
        "nodes": [{"id": "n", "name": "DCC", "supply": "p", "time_budget_ms": 9, "ideal": true}],
        "aggregates": [
            part("front", "Front", "switch"), part("rear", "Rear", "switch"), part("side", "Side", "switch"),
            part("cam", "Camera", "sensor"), part("dash", "Dashcam", "sensor"),
        ],
        "links": [
            {"name": "Front–Rear", "between": ["front", "rear"], "mbit_s": 1000},
            {"between": ["front", "side"], "mbit_s": 1000}, {"between": ["side", "rear"], "mbit_s": 1000},
            stub("rear", "n"), stub("cam", "front"), stub("dash", "front"),
        ],
        "components": [
            {"id": "recorder", "name": "Recorder", "asil": "QM", "wcet_ms": 1},
            {"id": "fusion", "name": "Fusion", "asil": "B", "wcet_ms": 1},
            {"id": "lane", "name": "Lane control", "asil": "B", "wcet_ms": 1},
        ],
        "channels": [
            {"id": "clip", "from": ["dash"], "to": "recorder", "bytes": 650_000, "period_ms": 10},
            {"id": "video", "from": ["cam"], "to": "fusion", "bytes": 750_000, "period_ms": 10},
            {"id": "objects", "from": ["fusion"], "to": "lane", "bytes": 100, "period_ms": 10},
        ],
        "features": [
            {"id": "recording", "components": ["recorder"], "requirement": {"faults": 0}},
            {"id": "keeping", "name": "Lane keeping", "components": ["lane"], "requirement": {"faults": 1}},
        ],
    })
}

pub(super) fn analysed(car: &Value) -> Analysis {
    run(&project(car), Depth::Faults(1))
}

pub(super) fn after(analysis: &Analysis, fault: Element) -> StateIx {
    analysis.graph[analysis.graph.step(StateIx::INITIAL, fault).unwrap()].to
}

pub(super) fn link(position: usize) -> Element {
    Element::Link(LinkIx::new(position))
}

/// Each route as its channel and its links.
fn routes(analysis: &Analysis, state: StateIx) -> Vec<(usize, Vec<usize>)> {
    let routes = analysis.graph[state].routes().into_iter();
    routes.map(|route| (route.channel.get(), route.links().map(LinkIx::get).collect())).collect()
}

pub(super) fn why(analysis: &Analysis, state: StateIx, feature: usize) -> String {
    words::loss(analysis, state, FeatureIx::new(feature))
}

#[test]
fn a_stop_keeps_the_initial_deployment_unless_its_hasty_routes_are_a_violation() {
    let stopped = Options::default();
    stopped.cancel.cancel();
    let mut car = ring();
    let analysis = run_with(&project(&car), &stopped);
    assert_eq!((analysis.status, analysis.graph.states.len()), (Status::Incomplete, 1));
    assert!(analysis.graph.states[0].lost.is_empty());
    car["links"][1]["mbit_s"] = json!(100);
    let analysis = run_with(&project(&car), &stopped);
    assert_eq!((analysis.status, analysis.graph.states.len()), (Status::Incomplete, 0));
}

#[test]
fn a_route_goes_round_a_full_link() {
    let analysis = analysed(&ring());
    let mut paths =
        Vec::from_iter(routes(&analysis, StateIx::INITIAL).into_iter().map(|(_, links)| links[1..].to_vec()));
    paths.sort();
    assert_eq!(paths, [vec![0, 3], vec![1, 2, 3]]);
    assert!(analysis.graph[StateIx::INITIAL].lost.is_empty());
}

#[test]
fn a_comfort_feature_is_shed_to_keep_a_due_one() {
    let analysis = analysed(&ring());
    assert_eq!(analysis.status, Status::Ok);
    for (fault, left) in [(0, vec![4, 1, 2, 3]), (1, vec![4, 0, 3])] {
        let state = after(&analysis, link(fault));
        assert_eq!(analysis.graph[state].lost, [FeatureIx::new(0)]);
        assert_eq!(routes(&analysis, state), [(1, left)]);
    }
    let expected = "Recorder gets no clip, as link Front–Rear would carry 1,120 of 1,000 Mbit/s";
    assert_eq!(why(&analysis, after(&analysis, link(1)), 0), expected);
}

#[test]
fn routes_that_still_work_are_kept() {
    let mut car = ring();
    car["channels"][0]["bytes"] = json!(1000);
    let analysis = analysed(&car);
    assert_eq!(routes(&analysis, after(&analysis, link(1))), [(0, vec![5, 0, 3]), (1, vec![4, 0, 3])]);
    assert_eq!(routes(&analysis, after(&analysis, link(0))), [(0, vec![5, 1, 2, 3]), (1, vec![4, 1, 2, 3])]);
    let result = json_of(&analysis);
    assert_eq!(result["routes"][0], json!({"channel": "clip", "sender": "dash", "to": "n", "links": [5, 0, 3]}));
    assert_eq!((&result["states"][0]["routes"], &result["traffic_mbit_s"]), (&json!([0, 1]), &json!(1802.4)));
    let side = result["loads"].as_array().unwrap().iter().find(|it| it["part"]["index"] == 1).unwrap();
    assert_eq!(
        (&side["worst_mbit_s"], &side["toward"], &side["faults"][0]["index"]),
        (&json!(600.8), &json!("side"), &json!(0))
    );
}

#[test]
fn a_loss_is_followed_to_its_root_and_another_candidate_steps_in() {
    let mut car = ring();
    (car["links"][4]["ideal"], car["channels"][0]["bytes"]) = (json!(false), json!(1000));
    let analysis = analysed(&car);
    let expected = "Lane control gets no objects, as Fusion gets no video: no path is left from Camera (link Camera – Front has failed)";
    assert_eq!(why(&analysis, after(&analysis, link(4)), 1), expected);

    car["channels"][1]["from"] = json!(["cam", "dash"]);
    car["links"][5]["latency_ms"] = json!(1);
    let analysis = analysed(&car);
    assert_eq!(analysis.status, Status::Ok);
    assert_eq!(routes(&analysis, StateIx::INITIAL)[1..], [(1, vec![4, 0, 3])]);
    assert_eq!(routes(&analysis, after(&analysis, link(4)))[1..], [(1, vec![5, 0, 3])]);
}

#[test]
fn a_lost_path_is_blamed_on_the_faults_that_cut_it_and_on_no_other() {
    let mut car = ring();
    (car["links"][4]["ideal"], car["channels"][0]["bytes"], car["peripheral_depth"]) =
        (json!(false), json!(1000), json!(2));
    let analysis = run(&project(&car), Depth::Faults(2));
    let cause = |first, second| {
        let state = analysis.graph[analysis.graph.step(after(&analysis, link(first)), link(second)).unwrap()].to;
        why(&analysis, state, 1).split_once("no path is left from Camera ").unwrap().1.to_owned()
    };
    assert_eq!(cause(0, 2), "(link Front–Rear has failed and link Side – Rear has failed)");
    assert_eq!(cause(0, 4), "(link Camera – Front has failed)");

    // Now the needless fault comes first on the way.
    (car["links"][3]["ideal"], car["links"][4]["ideal"]) = (json!(false), json!(true));
    let analysis = run(&project(&car), Depth::Faults(2));
    let state = analysis.graph[analysis.graph.step(after(&analysis, link(0)), link(3)).unwrap()].to;
    assert!(
        why(&analysis, state, 1).ends_with("from Camera (link Rear – DCC has failed)"),
        "{}",
        why(&analysis, state, 1)
    );
}

#[test]
fn a_chain_without_a_name_is_called_after_its_ends() {
    let mut car = ring();
    car["features"][1]["chains"] = json!([{"through": ["video", "objects"], "deadline_ms": 100}]);
    for (senders, name) in
        [(json!(["cam"]), "Camera to Lane control"), (json!(["cam", "dash"]), "Camera or Dashcam to Lane control")]
    {
        car["channels"][1]["from"] = senders;
        assert_eq!(view::chain(&analysed(&car).vehicle, ChainIx::new(0)), name);
    }
}

#[test]
fn a_detour_can_miss_the_deadline_of_a_channel_or_a_chain() {
    let mut car = ring();
    (car["channels"][0]["bytes"], car["channels"][1]["deadline_ms"]) = (json!(1000), json!(10));
    let analysis = analysed(&car);
    let cause = why(&analysis, after(&analysis, link(0)), 1);
    assert!(
        cause.ends_with("from Camera misses the deadline with 12 of 10 ms, 6 of them on link Front – Side"),
        "{cause}"
    );

    let mut slow = car.clone();
    slow["links"][3]["latency_ms"] = json!(7);
    let cause = why(&analysed(&slow), StateIx::INITIAL, 1);
    assert!(
        cause.ends_with("from Camera misses the deadline with 13 of 10 ms, 7 of them on link Rear – DCC"),
        "{cause}"
    );

    car["channels"][1]["deadline_ms"] = Value::Null;
    car["features"][1]["chains"] =
        json!([{"name": "See to steer", "through": ["video", "objects"], "deadline_ms": 56}]);
    let analysis = analysed(&car);
    assert!(analysis.graph[StateIx::INITIAL].lost.is_empty() && analysis.status == Status::Violated);
    assert_eq!(
        why(&analysis, after(&analysis, link(0)), 1),
        "See to steer takes 62 of 56 ms, 22 of them on the network"
    );
    let chain = &json_of(&analysis)["chains"][0];
    assert_eq!((&chain["worst_latency_ms"], &chain["slack_ms"]), (&json!(62), &json!(-6.0)));
    assert!(text(&analysis).contains("62 of 56 ms  6 ms late  after link Front–Rear"), "{}", text(&analysis));
}

#[test]
fn a_master_moves_to_where_its_data_finds_room() {
    let mut car = ring();
    car["supplies"].as_array_mut().unwrap().push(json!({"id": "q", "ideal": true}));
    car["nodes"].as_array_mut().unwrap().push(json!({"id": "m", "supply": "q", "time_budget_ms": 9, "ideal": true}));
    car["links"].as_array_mut().unwrap().push(json!({"between": ["m", "front"], "ideal": true}));
    (car["components"][0]["fail_op"], car["components"][0]["min_ftt_ms"]) = (json!(1), json!(100));
    car["pins"] =
        json!(["recorder", "fusion", "lane"].map(|id| json!({"component": id, "node": "n", "role": "master"})));
    let analysis = analysed(&car);
    let state = &analysis.graph[after(&analysis, link(0))];
    assert!(state.lost.is_empty());
    assert_eq!(state.deployment.iter().next().unwrap().1.master, Some(NodeIx::new(1)));
}

/// A hot controller on two computers, whose sensor is wired to both through one shared link.
pub(super) fn hot_pair(capacity: f64) -> Value {
    json!({
        "format": 2, "fault_recovery_ms": 50, "supplies": [{"id": "p", "ideal": true}],
        "nodes": (["a", "b"].map(|id| json!({"id": id, "supply": "p", "time_budget_ms": 9, "forwards": false}))),
        "aggregates": [{"id": "pedal", "kind": "sensor", "supply": "p"}, {"id": "bus", "kind": "bus", "supply": "p", "mbit_s": 1}],
        "links": [{"between": ["pedal", "bus"], "mbit_s": 1}, {"between": ["bus", "a"]}, {"between": ["bus", "b"], "mbit_s": capacity}],
        "components": [{"id": "brake", "asil": "D", "fail_op": 1, "wcet_ms": 1, "min_ftt_ms": 20}],
        "channels": [{"id": "travel", "from": ["pedal"], "to": "brake", "bytes": 125, "period_ms": 1}],
        "features": [{"id": "braking", "components": ["brake"]}],
        "pins": [{"component": "brake", "node": "a", "role": "master"}],
    })
}

#[test]
fn master_and_standby_share_a_multicast() {
    let analysis = analysed(&hot_pair(1.0));
    assert_eq!(routes(&analysis, StateIx::INITIAL), [(0, vec![0, 1]), (0, vec![0, 2])]);
    assert_eq!((analysis.status, analysis.traffic().to_string()), (Status::Ok, "3".into()));
    assert_eq!(Traffic::of(&analysis).loads[0].amount(), "1 of 1 Mbit/s (100 %)");
}

#[test]
fn a_standby_without_its_inputs_is_not_ready_and_leaves_a_gap() {
    let analysis = analysed(&hot_pair(0.999999));
    assert_eq!((analysis.status, analysis.owed_gaps.len()), (Status::Violated, 1));
    let gap = analysis.owed_gaps[0];
    let expected = "its standby was not ready before the last fault: on b, brake gets no travel, as link bus – b would carry 1 of 0.999999 Mbit/s";
    assert_eq!(words::why_missing(&analysis, gap.transition, gap.cluster), [expected]);
    assert!(text(&analysis).contains("the standby of brake is not ready"));
}

#[test]
fn a_loop_cannot_feed_itself_unless_its_feedback_is_optional() {
    let mut car = ring();
    car["channels"]
        .as_array_mut()
        .unwrap()
        .push(json!({"id": "hint", "from": ["lane"], "to": "fusion", "bytes": 8, "period_ms": 10}));
    let warnings = project(&car).problems();
    assert!(warnings.len() == 1 && warnings[0].message.contains("can never start"), "{warnings:?}");
    assert!(why(&analysed(&car), StateIx::INITIAL, 1).contains("nothing starts the loop"));
    car["channels"][3]["optional"] = json!(true);
    assert_eq!((project(&car).problems(), analysed(&car).status), (vec![], Status::Ok));
}

#[test]
fn an_optional_channel_that_finds_no_room_is_a_warning() {
    let mut car = ring();
    (car["channels"][0]["optional"], car["channels"][0]["bytes"]) = (json!(true), json!(2_000_000));
    assert!(text(&analysed(&car)).contains("Even before any fault, clip is not delivered: Recorder gets no clip, as link Front–Rear would carry 2,200 of 1,000"));
}

#[test]
fn a_component_upstream_is_a_single_point_of_failure_and_may_have_too_low_an_asil() {
    let mut car = ring();
    (car["features"][1]["asil"], car["components"][1]["asil"]) = (json!("B"), json!("QM"));
    let result = json_of(&analysed(&car));
    let fusion =
        result["single_points_of_failure"].as_array().unwrap().iter().find(|it| it["fault"]["component"] == "fusion");
    assert_eq!(fusion.unwrap()["lost_features"], json!(["keeping"]));
    assert!(result["warnings"].to_string().contains("cannot do without Fusion"), "{}", result["warnings"]);
}

/// The two stages are those that the MobSTr data set (Steghöfer and others, 2021) publishes.
#[test]
fn a_stage_is_a_period_and_a_response_time() {
    let mut car = ring();
    for (component, period, response) in [(1, 33, 25.7), (2, 66, 58.9)] {
        (car["components"][component]["period_ms"], car["components"][component]["response_ms"]) =
            (json!(period), json!(response));
    }
    car["features"][1]["chains"] = json!([{"through": ["objects"], "deadline_ms": 183.6}]);
    let analysis = analysed(&car);
    let stages = stages(&analysis, StateIx::INITIAL, ChainIx::new(0)).unwrap();
    assert_eq!(Vec::from_iter(stages.iter().map(|it| it.time.to_string())), ["58.7", "124.9"]);
    assert_eq!(analysis.status, Status::Ok);
    car["features"][1]["chains"][0]["deadline_ms"] = json!(183.599999);
    assert_eq!(analysed(&car).status, Status::Violated);
}

#[test]
fn the_first_deployment_meets_a_chain_and_then_lowers_the_traffic() {
    let mut car = ring();
    car["nodes"].as_array_mut().unwrap().push(json!({"id": "m", "supply": "p", "time_budget_ms": 9, "ideal": true}));
    car["links"].as_array_mut().unwrap().push(json!({"between": ["m", "front"], "ideal": true}));
    car["features"][1]["chains"] = json!([{"through": ["video", "objects"], "deadline_ms": 50}]);
    let analysis = analysed(&car);
    assert_eq!((analysis.status, analysis.traffic().to_string()), (Status::Ok, "2240".into()));
    assert!(analysis.traffic_ignoring_channels().unwrap() > analysis.traffic());
}

#[test]
fn each_mistake_in_channels_and_chains_names_its_cure() {
    let chain = |through: &[&str]| json!([{"through": through, "deadline_ms": 40}]);
    let cases = [
        (vec![("/channels/0/from", json!(["dash", "dash"])), ("/channels/0/at_least", json!(2))], "list it once"),
        (vec![("/channels/0/at_least", json!(2))], "2 of 1 senders"),
        (vec![("/channels/0/to", json!("n"))], "no component or aggregate with the id"),
        (vec![("/channels/0/from", json!([]))], "at least one component or aggregate"),
        (vec![("/channels/0/period_ms", json!(0.000001))], "limit of 1,000,000 Mbit/s"),
        (vec![("/components/0/id", json!("cam"))], "rename one"),
        (vec![("/links/0/mbit_s", json!(0.1234567))], "six decimal places"),
        (vec![("/links/0/mbit_s", json!(0))], "from 0.000001"),
        (vec![("/features/1/chains", chain(&["clip", "objects"]))], "does not send"),
        (vec![("/features/1/chains", chain(&[]))], "it has no channel"),
        (vec![("/features/1/chains", chain(&["nothing"]))], "no channel with the id"),
        (vec![("/features/1/chains", chain(&["video"])), ("/cycle_ms", Value::Null)], "set the project's cycle_ms"),
        (
            vec![
                ("/features/1/chains", chain(&["video", "objects"])),
                ("/channels/2/from", json!(["fusion", "cam"])),
                ("/channels/2/at_least", json!(2)),
            ],
            "only a chain's first channel",
        ),
        (vec![("/format", json!(1))], "failop upgrade"),
    ];
    for (changes, expected) in cases {
        let mut car = ring();
        for (pointer, value) in changes {
            let (item, key) = pointer.rsplit_once('/').unwrap();
            car.pointer_mut(item).unwrap()[key] = value;
        }
        let problems =
            Project::from_bytes(car.to_string().as_bytes()).map_or_else(|problems| problems.0, |it| it.problems());
        assert!(
            problems.iter().any(|it| it.severity == Severity::Error && it.message.contains(expected)),
            "{expected}: {problems:?}"
        );
    }
}

#[test]
fn a_late_restart_says_so_where_its_feature_is_lost_anyway() {
    let mut car = json!({"format": 2, "fault_recovery_ms": 50, "supplies": [{"id": "p", "ideal": true}],
        "nodes": [{"id": "a", "supply": "p", "time_budget_ms": 9, "forwards": false},
                  {"id": "b", "supply": "p", "time_budget_ms": 9, "forwards": false}],
        "aggregates": [{"id": "s", "supply": "p", "kind": "sensor"}],
        "links": [{"between": ["s", "a"]}, {"between": ["a", "b"]}],
        "components": [{"id": "c", "asil": "D", "fail_op": 1, "wcet_ms": 1, "min_ftt_ms": 9}],
        "pins": [{"component": "c", "node": "a", "role": "master"}],
        "channels": [{"id": "h", "from": ["s"], "to": "c", "bytes": 8, "period_ms": 10}],
        "features": [{"id": "f", "components": ["c"]}]});
    let text = |car: &_| failop_core::report::text(&analysed(car));
    assert!(text(&car).contains("A quicker start would not help: f is lost there"), "{}", text(&car));
    car["links"] = json!([{"between": ["s", "a"]}, {"between": ["s", "b"]}, {"between": ["a", "b"]}]);
    assert!(!text(&car).contains("A quicker start"), "{}", text(&car));
}
