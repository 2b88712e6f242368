//! Probabilities against closed forms and a simulation.

use failop_core::analysis::{Analysis, Depth, StateIx};
use failop_core::project::Hours;
use failop_core::vehicle::{Fault, FeatureIx, NodeIx, SupplyIx};
use serde_json::{Value, json};

use super::random::{self, TYPICAL};
use super::{json_of, project, run};

/// Nodes with this rate and coverage, on a supply each, that all hold the one component.
fn parallel(nodes: u32, fit: f64, coverage: f64) -> Value {
    let node = |k| json!({"id": format!("n{k}"), "supply": format!("p{k}"), "time_budget_ms": 1, "fit": fit, "coverage": coverage});
    json!({
        "format": 1, "fault_recovery_ms": 50,
        "supplies": (0..nodes).map(|k| json!({"id": format!("p{k}")})).collect::<Vec<_>>(),
        "nodes": (0..nodes).map(node).collect::<Vec<_>>(),
        "components": [{"id": "c", "asil": "D", "fail_op": nodes - 1, "wcet_ms": 1, "min_ftt_ms": 10}],
        "features": [{"id": "f", "components": ["c"]}],
    })
}

/// That a part has failed after 8,000 hours.
fn failed(fit: f64) -> f64 {
    -(-fit * 8e-6).exp_m1()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected, "{found:e} is not {expected:e}");
}

/// The bounds and the probability of an undetected fault, as the JSON gives them.
fn figures(vehicle: &Value, depth: Depth) -> [f64; 3] {
    let json = json_of(&run(&project(vehicle), depth));
    let bounds = &json["features"][0]["loss_probability"];
    [&bounds[0], &bounds[1], &json["out_of_control"]].map(|figure| figure.as_f64().unwrap())
}

#[test]
fn nodes_in_parallel_multiply_down_to_the_smallest_odds() {
    for (nodes, fit) in [(1, 100.0), (1, 1e-7), (2, 100.0), (2, 0.125), (4, 1.0), (2, 2e5), (3, 1e9)] {
        let [low, high, out_of_control] = figures(&parallel(nodes, fit, 1.0), Depth::All);
        assert_close(low, failed(fit).powi(nodes as i32));
        assert_eq!((high, out_of_control), (low, 0.0));
    }
}

#[test]
fn a_shared_supply_takes_both_its_nodes() {
    let mut vehicle = parallel(3, 300.0, 1.0);
    vehicle["nodes"][2]["supply"] = json!("p1");
    vehicle["supplies"][1]["fit"] = json!(40);
    let (node, supply) = (failed(300.0), failed(40.0));
    assert_close(figures(&vehicle, Depth::All)[0], node * (supply + (1.0 - supply) * node * node));

    let ranking = run(&project(&vehicle), Depth::All).contributions().unwrap().to_loss(FeatureIx::new(0));
    assert_eq!((ranking[0], ranking[1].0), ((Fault::Node(NodeIx::new(0)), 1.0), Fault::Supply(SupplyIx::new(1))));
}

#[test]
fn imperfect_coverage_ends_out_of_control() {
    let (any, undetected) = (failed(500.0), 0.01 * failed(500.0));
    let [low, high, out_of_control] = figures(&parallel(2, 500.0, 0.99), Depth::All);
    assert_close(low, (0.99 * any).powi(2));
    assert_close(out_of_control, undetected * (2.0 - undetected));
    assert_close(high, low + out_of_control);
}

#[test]
fn what_lies_beyond_the_depth_widens_the_bounds() {
    let [low, high, _] = figures(&parallel(2, 100.0, 1.0), Depth::Faults(1));
    assert_eq!(low, 0.0);
    assert_close(high, failed(100.0).powi(2));
}

#[test]
fn absurd_rates_give_no_figure_in_place_of_a_wrong_one() {
    let analysis = run(&project(&parallel(2, 1e300, 1.0)), Depth::All);
    assert_eq!(analysis.odds(Hours(8000.0)), None);
    assert_eq!(json_of(&analysis)["features"][0]["loss_probability"], Value::Null);
}

/// Draws each part's time of failure, and walks the graph. `None` is out of control.
fn simulate(analysis: &Analysis, random: &mut fastrand::Rng) -> Option<StateIx> {
    let project = analysis.vehicle.project();
    let nodes =
        project.nodes.iter().enumerate().map(|(k, node)| (Fault::Node(NodeIx::new(k)), node.fit, node.coverage));
    let supplies = project
        .supplies
        .iter()
        .enumerate()
        .map(|(k, supply)| (Fault::Supply(SupplyIx::new(k)), supply.fit, supply.coverage));
    let mut failures: Vec<_> = nodes
        .chain(supplies)
        .map(|(fault, fit, coverage)| (-random.f64().ln() * 1e9 / fit.0, fault, coverage))
        .collect();
    failures.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut state = StateIx::INITIAL;
    for (_, fault, coverage) in failures.into_iter().take_while(|&(hours, ..)| hours <= 8000.0) {
        if let Some(step) = analysis.graph.follow(state, fault) {
            state = (random.f64() < coverage.0).then_some(analysis.graph[step].to)?;
        }
    }
    Some(state)
}

#[test]
fn a_larger_vehicle_matches_a_simulation() {
    const RUNS: usize = 100_000;
    let mut project = random::sized(5, 24, TYPICAL, 4);
    random::wire(&mut project, 4);
    let (analysis, mut random) = (run(&project, Depth::All), fastrand::Rng::with_seed(7));
    let ends: Vec<Option<StateIx>> = (0..RUNS).map(|_| simulate(&analysis, &mut random)).collect();
    let assert_matches = |count: usize, probability: f64| {
        let deviation = (probability * (1.0 - probability) / RUNS as f64).sqrt();
        assert!(
            probability > 0.01 && (count as f64 / RUNS as f64 - probability).abs() <= 4.0 * deviation,
            "{count} against {probability}"
        );
    };
    let (odds, shallow) =
        (analysis.odds(Hours(8000.0)).unwrap(), run(&project, Depth::Faults(2)).odds(Hours(8000.0)).unwrap());
    assert_matches(ends.iter().filter(|end| end.is_none()).count(), odds.out_of_control);
    for (feature, (bounds, wider)) in analysis.vehicle.feature_indices().zip(odds.loss.iter().zip(&shallow.loss)) {
        assert_matches(
            ends.iter().flatten().filter(|&&end| analysis.graph[end].lost.contains(&feature)).count(),
            bounds.low,
        );
        assert!(wider.low <= bounds.low && bounds.high <= wider.high + 1e-12);
    }
}
