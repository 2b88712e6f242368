//! The component table.

use egui::{Key, Modifiers};
use failop_core::project::{Asil, Component};

use crate::support::Window;

fn table() -> Window {
    let mut window = Window::paper();
    window.click("Table");
    window
}

#[test]
fn a_range_of_the_sorted_rows_is_edited_as_one_step() {
    let mut window = table();
    window.click("Sort by WCET");
    window.click("EnergyEfficiencyAssistant in the table");
    window.widget("RemainingDriveRangeEstimation in the table").click_modifiers(Modifiers::SHIFT);
    window.settle();
    window.fill("RAM", "64");
    let with_ram = window.project().components.iter().filter(|it| it.ram.0 == 64).map(|it| it.id.as_str());
    assert_eq!(with_ram.collect::<Vec<_>>(), ["s2", "s3", "s8"]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(!window.document().is_dirty());
}

#[test]
fn select_all_takes_only_the_rows_that_match_the_filter() {
    let mut window = table();
    window.fill("Filter the table", "adas");
    window.press(Modifiers::COMMAND, Key::A);
    window.click("B");
    let changed = window.project().components.iter().filter(|it| it.asil == Some(Asil::B)).map(|it| it.id.as_str());
    assert_eq!(changed.collect::<Vec<_>>(), ["s4", "s5"]);
}

#[test]
fn only_the_rows_in_sight_are_drawn_and_a_search_brings_one_there() {
    let mut window = table();
    window.edit(|project| project.components.extend((0..2000).map(|number| Component::new(format!("c{number}")))));
    assert!(window.shows("c0 in the table") && !window.shows("c1999 in the table"));
    window.press(Modifiers::COMMAND, Key::F);
    window.harness.event(egui::Event::Text("c1999".into()));
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.shows("c1999 in the table") && !window.shows("c0 in the table"));
}
