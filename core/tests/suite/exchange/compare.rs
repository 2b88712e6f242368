use std::time::Duration;

use failop_core::compare::{Comparison, Outcome, Trend, compare};
use failop_core::report::comparison;

use super::*;

fn compared_with(old: &str, new: &str, options: &Options) -> Comparison {
    let [old, new] = [old, new].map(|json| Arc::new(Vehicle::new(project(json)).unwrap()));
    compare(&old, &new, options, &mut ()).unwrap()
}

fn compared(old: &str, new: &str) -> Comparison {
    compared_with(old, new, &Options::default())
}

fn trends(found: &Comparison) -> Vec<(String, Trend)> {
    let changed = found.features.iter().filter(|change| change.trend != Trend::Same);
    changed.map(|change| (comparison::feature_row(found, change)[0].clone(), change.trend)).collect()
}

#[test]
fn new_ids_and_another_depth_change_nothing() {
    let renamed = PAPER
        .replace("\"f5\"", "\"x\"")
        .replace("\"s5\"", "\"y\"")
        .replace("\"e1\"", "\"z\"")
        .replace("\"format\": 1", "\"format\": 1, \"depth\": 1");
    let found = compared(PAPER, &renamed);
    assert_eq!(
        (found.outcome, found.new.depth, trends(&found), found.moves.len(), found.added.len()),
        (Outcome::NoWorse, 3, vec![], 0, 0)
    );
}

#[test]
fn a_feature_that_survives_fewer_faults_is_worse_and_the_reverse_is_better() {
    let weaker = PAPER
        .replace("\"fail_op\": 1", "\"fail_op\": 0")
        .replace("{\"component\": \"s5\", \"node\": \"e2\", \"role\": \"standby\"},", "");
    let (worse, better) = (compared(PAPER, &weaker), compared(&weaker, PAPER));
    assert_eq!((worse.outcome, trends(&worse)), (Outcome::Worse, vec![("ADAS-B".into(), Trend::Worse)]));
    assert_eq!((better.outcome, trends(&better)), (Outcome::NoWorse, vec![("ADAS-B".into(), Trend::Better)]));
    assert_says(
        &comparison::text(&worse),
        &["Worse: 1 feature", "lost after DCC 1", "AdasSwc2: master on DCC 1, standby on DCC 2 → master on DCC 1"],
    );
}

#[test]
fn a_removed_feature_a_new_violation_and_an_infeasible_project_are_worse() {
    let without = PAPER.replace("{\"id\": \"f1\", \"name\": \"Infotainment\", \"components\": [\"s1\"]},", "");
    assert_eq!(
        (compared(PAPER, &without).outcome, compared(&without, PAPER).outcome),
        (Outcome::Worse, Outcome::NoWorse)
    );
    let infeasible = PAPER.replace("\"wcet_ms\": 2}", "\"wcet_ms\": 9}");
    assert_eq!(
        (compared(PAPER, &infeasible).outcome, compared(&infeasible, PAPER).outcome),
        (Outcome::Worse, Outcome::NoWorse)
    );
    let pair = |fail_op| {
        let component =
            |id| format!(r#"{{"id": "{id}", "asil": "D", "fail_op": {fail_op}, "wcet_ms": 3, "min_ftt_ms": 99}}"#);
        let node = |id| format!(r#"{{"id": "{id}", "supply": "{id}", "time_budget_ms": 4}}"#);
        format!(
            r#"{{"format": 1, "fault_recovery_ms": 50, "clustering": "per_component", "supplies": [{{"id": "a"}}, {{"id": "b"}}], "nodes": [{}, {}], "components": [{}, {}]}}"#,
            node("a"),
            node("b"),
            component("x"),
            component("y")
        )
    };
    let raised = compared(&pair(0), &pair(1));
    assert!(raised.outcome == Outcome::Worse && !raised.new_violations.is_empty());
    assert_eq!(compared(&pair(1), &pair(1)).outcome, Outcome::NoWorse);
}

#[test]
fn an_incomplete_analysis_never_passes() {
    let mut options = Options::default();
    options.time_limit = Some(Duration::ZERO);
    let found = compared_with(PAPER, PAPER, &options);
    assert_eq!(found.outcome, Outcome::Open);
    assert_says(&comparison::text(&found), &["may have got worse"]);
}
