//! The worked example of Becker, Schätz, Buckl and Armbruster (2014).

use failop_core::analysis::{Analysis, Depth, Engine, StateIx, Status, TransitionIx, Warning};
use failop_core::project::{Policy, Project};
use failop_core::report::words;
use failop_core::vehicle::{ClusterIx, Fault, FeatureIx, NodeIx, SupplyIx};
use serde_json::json;

use super::{json_of, options, paper, run, run_with};

fn each_way(depth: Depth) -> impl Iterator<Item = Analysis> {
    let ways = [Engine::Auto, Engine::Z3]
        .into_iter()
        .flat_map(|engine| Policy::ALL.iter().map(move |&policy| (engine, policy)));
    ways.map(move |(engine, policy)| {
        let mut project = paper();
        project.policy = policy;
        run_with(&project, &options(depth, engine))
    })
}

/// The last transition of isolating these DCCs, numbered from 1.
fn isolate(analysis: &Analysis, dccs: &[usize]) -> TransitionIx {
    let mut last = None;
    for &dcc in dccs {
        let state = last.map_or(StateIx::INITIAL, |step: TransitionIx| analysis.graph[step].to);
        last = analysis.graph.follow(state, Fault::Node(NodeIx::new(dcc - 1)));
    }
    last.unwrap()
}

#[test]
fn single_faults_give_the_published_values() {
    for analysis in each_way(Depth::Faults(1)) {
        let (graph, json) = (&analysis.graph, json_of(&analysis));
        let clusters: Vec<_> =
            json["clusters"].as_array().unwrap().iter().map(|cluster| cluster["components"].clone()).collect();
        assert_eq!(json!(clusters), json!([["s1"], ["s2", "s3"], ["s4"], ["s5"], ["s6", "s7", "s8"]]));
        assert_eq!((graph.vertices.len(), graph.edges().len(), graph.states[0].points), (7, 6, 40));
        assert_eq!([1, 2, 3, 4].map(|dcc| graph[graph[isolate(&analysis, &[dcc])].to].points), [29, 32, 35, 35]);
        let without = |supply| {
            graph[graph[graph.follow(StateIx::INITIAL, Fault::Supply(SupplyIx::new(supply))).unwrap()].to].points
        };
        assert_eq!([without(0), without(1)], [21, 21]);

        let state = &json["states"][graph[isolate(&analysis, &[1])].to.get()];
        assert_eq!(state["master"], json!(["e2", "e4", null, "e2", "e4"]));
        assert_eq!(state["standby"], json!([null, null, null, null, "e3"]));
        assert_eq!(state["lost_features"], json!(["f3"]));
        assert_eq!(analysis.warnings, [Warning::DepthBelowFailOp(3)]);
    }
}

#[test]
fn manual_driving_outlives_any_three_isolations_with_one_gap() {
    let manual = ClusterIx::new(4);
    for analysis in each_way(Depth::All) {
        assert_eq!((analysis.status, analysis.depth, analysis.graph.vertices.len()), (Status::Ok, 4, 16));
        let orders =
            (0..64).map(|k| [k % 4 + 1, k / 4 % 4 + 1, k / 16 + 1]).filter(|[a, b, c]| a != b && b != c && a != c);
        let masters = orders.filter_map(|order| {
            analysis.graph[analysis.graph[isolate(&analysis, &order)].to].deployment[manual].master
        });
        assert_eq!(masters.count(), 24);
        assert_eq!(analysis.graph[isolate(&analysis, &[1, 3, 4])].gaps, [manual]);
        assert_eq!((analysis.features[4].required, analysis.features[4].survives), (3, Some(3)));
        assert_eq!(analysis.warnings, [Warning::LostOutsideRequirement(FeatureIx::new(4))]);
    }
}

#[test]
fn a_standby_on_the_last_supply_closes_the_gap() {
    let mut project: Project = paper();
    project.standby_on_last_supply = true;
    let analysis = run(&project, Depth::All);
    assert_eq!(analysis.graph[isolate(&analysis, &[1, 3, 4])].gaps, []);
}

#[test]
fn the_story_of_the_first_isolation_has_its_numbers() {
    let analysis = run(&paper(), Depth::OfProject);
    let story: Vec<String> =
        analysis.changes(isolate(&analysis, &[1])).iter().map(|change| words::change(&analysis, change)).collect();
    let expected = [
        "AdasSwc1 off: DCC 3 would need 4.2 of 4 ms",
        "AdasSwc2 promoted on DCC 2",
        "ManualAccelerate's cluster has a new standby on DCC 3",
        "AdasSwc2 has no standby: no other alive node holds it",
    ];
    assert_eq!(story, expected);
    assert_eq!(words::headline(&analysis), "Requirements hold for up to 3 isolations, or one supply");
}

#[test]
fn depth_zero_gives_the_initial_deployment_alone() {
    let analysis = run(&paper(), Depth::Faults(0));
    assert_eq!((analysis.status, analysis.graph.states.len(), analysis.features[4].survives), (Status::Ok, 1, Some(0)));
    assert_eq!(words::coverage(&analysis), "the initial deployment only");
}
