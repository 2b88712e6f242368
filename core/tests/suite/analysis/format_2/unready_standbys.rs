//! A standby that a fault leaves without its inputs is searched for only if some masters could feed it.

use failop_core::analysis::{Depth, Engine};
use failop_core::internal::methods_used;
use failop_core::vehicle::{ClusterIx, NodeIx};
use serde_json::{Value, json};

use super::super::{options, project, run_with};
use super::channel_cases::{after, link};

/// The sensor feeds d, and d feeds x, whose standby is on node b. Link 0 is the sensor's, and link 1 the only fast one
/// between a and b. Only the link at `fallible` can fail.
fn car(fallible: usize) -> Value {
    let node = |id| json!({"id": id, "supply": format!("for_{id}"), "time_budget_ms": 9, "ideal": true, "forwards": false});
    let wires = [("sensor", "hub", 0), ("a", "b", 0), ("a", "b", 50), ("c", "a", 0), ("c", "b", 0), ("hub", "a", 30), ("hub", "c", 30)];
    let wire = |(position, (one, other, latency_ms))| {
        json!({"between": [one, other], "latency_ms": latency_ms, "ideal": position != fallible})
    };
    let part = |id, kind| json!({"id": id, "kind": kind, "supply": "for_a", "ideal": true});
    let hot_within = |id, min_ftt_ms| json!({"id": id, "asil": "QM", "wcet_ms": 1, "fail_op": 1, "min_ftt_ms": min_ftt_ms});
    let pins = [("x", "a", "master"), ("x", "b", "standby"), ("d", "a", "master"), ("d", "c", "passive")];
    json!({
        "format": 2, "fault_recovery_ms": 50, "cycle_ms": 10, "clustering": "per_component",
        "supplies": (["for_a", "for_b", "for_c"].map(|id| json!({"id": id, "ideal": true}))),
        "nodes": (["a", "b", "c"].map(node)),
        "aggregates": [part("sensor", "sensor"), part("hub", "switch")],
        "links": Vec::from_iter(wires.into_iter().enumerate().map(wire)),
        "components": [hot_within("x", 10), hot_within("d", 1000)],
        "channels": [
            {"id": "raw", "from": ["sensor"], "to": "d", "bytes": 1, "period_ms": 10},
            {"id": "cooked", "from": ["d"], "to": "x", "bytes": 1, "period_ms": 10, "deadline_ms": 20},
        ],
        "features": [{"id": "f", "components": ["x"], "requirement": {"faults": 0}}],
        "pins": (pins.map(|(id, node, role)| json!({"component": id, "node": node, "role": role}))),
    })
}

/// After the fault: whether the standby of x is ready, the master of d, and whether that took no search.
fn outcome(fallible: usize) -> (bool, Option<NodeIx>, bool) {
    let of_engine = |engine| {
        let options = options(Depth::Faults(1), engine);
        let searchless = || methods_used(&options).into_iter().find(|it| it.0 == "follow-up without search").unwrap().1;
        let (before, analysis) = (searchless(), run_with(&project(&car(fallible)), &options));
        let state = &analysis.graph[after(&analysis, link(fallible))];
        assert!(state.optimal);
        let [x, d] = [0, 1].map(ClusterIx::new);
        (state.has_ready_standby(x), state.deployment[d].master, searchless() > before)
    };
    let (quick, exact) = (of_engine(Engine::Auto), of_engine(Engine::Z3));
    assert_eq!((quick.0, quick.1), (exact.0, exact.1));
    quick
}

#[test]
fn a_standby_that_no_masters_could_feed_needs_no_search() {
    assert_eq!(outcome(0), (false, Some(NodeIx::new(0)), true));
}

#[test]
fn a_sender_moves_to_where_a_standby_hears_it_in_time() {
    assert_eq!(outcome(1), (true, Some(NodeIx::new(2)), false));
}
