//! `failop analyze`.

use serde_json::json;

use crate::folder::{Folder, PAPER};

const CAR: &str = include_str!("../../assets/examples/electric-car.json");

#[test]
fn the_example_reads_as_a_verdict_with_its_reasons() {
    let [text, errors] = Folder::new().streams(0, "analyze paper.json");
    let expected = [
        "OK: Requirements hold for up to 3 isolations, or one supply. 1 gap.",
        "Initial deployment: 40 points",
        "DCC 1 on red: 3.5 of 4 ms",
        "lost after DCC 1: AdasSwc1 has no master",
        "starts cold on DCC 2 after losing supply red, then DCC 4",
        "Manual Driving is lost outside its requirement",
        "provided that it reconfigures as computed",
    ];
    assert_eq!(expected.iter().find(|part| !text.contains(*part)), None, "{text}");
    assert_eq!(errors, "");
}

#[test]
fn the_exit_code_is_the_verdict() {
    let folder = Folder::new();
    folder.run(1, "analyze paper.json --strict");
    folder.run(0, "analyze paper.json --strict --depth 1");
    assert_eq!(folder.json(3, "analyze paper.json --json --time-limit 0")["status"], "incomplete");
    folder.write("full.json", &PAPER.replace(r#""wcet_ms": 2}"#, r#""wcet_ms": 3.5}"#));
    assert_eq!(folder.json(1, "analyze full.json --json")["conflict"]["pins"], json!([0, 4]));
    assert!(
        folder
            .run(1, "analyze full.json --repairs")
            .contains("Raise every node's time budget to 4.5 ms, the least that works")
    );
}

#[test]
fn a_vehicle_without_a_violation_is_told_that_it_needs_no_repair() {
    let folder = Folder::new();
    assert!(folder.run(0, "analyze paper.json --depth 1 --repairs").contains("no repair is needed"));
    assert!(!folder.run(1, "analyze paper.json --strict --repairs").contains("no repair is needed"));
}

#[test]
fn the_same_file_gives_the_same_bytes_on_any_threads() {
    let folder = Folder::new();
    folder.write("car.json", CAR);
    let outputs =
        [1, 2, 7].map(|threads| folder.run(1, &format!("analyze car.json --json --depth 3 --threads {threads}")));
    assert!(outputs.iter().all(|output| *output == outputs[0]));
    assert_eq!(folder.json(0, "analyze paper.json --json --depth all --engine z3")["depth"], 4);
}

#[test]
fn the_electric_car_has_one_flaw_and_one_edit_mends_it() {
    let folder = Folder::new();
    folder.write("car.json", CAR);
    let result = folder.json(1, "analyze car.json --json");
    let violated =
        result["features"].as_array().unwrap().iter().filter(|feature| !feature["first_violation"].is_null());
    assert_eq!(
        violated.map(|feature| [&feature["id"], &feature["first_violation"]]).collect::<Vec<_>>(),
        [[&json!("steer_by_wire"), &json!([{"supply": "a"}])]]
    );
    folder.write(
        "car.json",
        &CAR.replace(r#""Steering motor 2", "supply": "a""#, r#""Steering motor 2", "supply": "b""#),
    );
    assert_eq!(folder.streams(0, "analyze car.json")[1], "");
}

#[test]
fn bad_input_is_exit_2_with_every_problem_on_standard_error() {
    let folder = Folder::new();
    folder.write(
        "bad.json",
        &PAPER.replace("\"fail_op\": 1", "\"fail-op\": 1").replace("\"supply\": \"blue\"", "\"supply\": \"x\""),
    );
    let [output, errors] = folder.streams(2, "analyze bad.json --json");
    assert_eq!((output.as_str(), errors.lines().count()), ("", 3));
    assert!(
        errors.starts_with(
            r#"error: bad.json: line 17, component "s5": unknown field "fail-op"; did you mean "fail_op"?"#
        ),
        "{errors}"
    );
    folder.write("empty.json", "");
    let cases = [
        ("analyze empty.json", "empty.json: the file is empty"),
        ("analyze missing.json", "missing.json: cannot be read"),
        ("analyze .", "cannot be read"),
        ("analyze paper.json --depth -1", "expected a whole number of faults"),
        ("analyze paper.json --time-limit nan", "expected a number of seconds"),
        ("analyze paper.json --threads 0", "--threads"),
    ];
    for (arguments, expected) in cases {
        assert!(folder.streams(2, arguments)[1].contains(expected), "{arguments}");
    }
}

#[test]
fn a_name_cannot_rewrite_the_terminal() {
    let folder = Folder::new();
    folder.write("odd.json", &PAPER.replace("DCC 1", r"DCC\u001b[2J\nOK: 1"));
    let text = folder.run(0, "analyze odd.json");
    assert!(text.contains(r"DCC\u{1b}[2J\nOK: 1 on red") && !text.contains('\u{1b}'), "{text}");
}

#[test]
fn the_version_names_z3() {
    let expected = format!("failop {} (Z3 {})\n", env!("CARGO_PKG_VERSION"), failop_core::analysis::z3_version());
    assert_eq!(Folder::new().run(0, "--version"), expected);
}

#[test]
fn verbose_counts_the_methods_and_leaves_the_result_as_it_is() {
    let folder = Folder::new();
    let [result, notes] = folder.streams(0, "analyze paper.json --json --verbose");
    assert_eq!([result, String::new()], folder.streams(0, "analyze paper.json --json"));
    assert!(notes.contains("method: greedy construction: 1\n") && notes.contains("method: presolve: "), "{notes}");
}
