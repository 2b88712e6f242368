//! Opening and saving.

use egui::{Key, Modifiers};
use failop_core::project::Project;

use crate::support::Window;

#[test]
fn the_example_is_saved_under_a_typed_name_with_the_extension_added() {
    let mut window = Window::empty();
    window.click("The published example");
    window.edit(|project| project.name = Some("Mine".into()));
    assert!(window.document().is_dirty());
    window.press(Modifiers::COMMAND, Key::S);
    window.pick(&window.path("mine"));
    assert!(!window.document().is_dirty());
    assert_eq!(&Project::load(&window.path("mine.json")).unwrap(), window.project());
}

#[test]
fn a_bad_file_has_every_problem_listed_and_the_open_project_stays() {
    let mut window = Window::paper();
    let bad = window.path("bad.json");
    std::fs::write(&bad, r#"{"format": 1, "components": [{"id": "a", "fail_opp": 1, "wcet_ms": -1}]}"#).unwrap();
    window.menu("File", "Open…");
    window.pick(&bad);
    assert!(window.shows("Cannot open bad.json") && window.shows("fail_opp") && window.shows("above zero"));
    assert_eq!(window.project().components.len(), 8);
}
