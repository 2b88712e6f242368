//! Drag-and-drop in the Model view, and its equivalents in the menus.

use egui::{Key, Modifiers};
use failop_core::project::Asil;

use crate::support::{Window, as_edited};

#[test]
fn a_component_dragged_onto_a_feature_becomes_part_of_it() {
    let mut window = Window::paper();
    let (from, to) = (window.center("AdasSwc1 in its cluster"), window.center("ADAS-B card"));
    window.hold(from, to);
    assert!(window.shows("Add to ADAS-B") && !window.document().is_dirty());
    window.release(to);
    assert_eq!(window.project().features[3].components, ["s5".into(), "s4".into()]);
}

#[test]
fn escape_cancels_a_drag() {
    let mut window = Window::paper();
    let (from, to) = (window.center("AdasSwc1 in its cluster"), window.center("ADAS-B card"));
    window.hold(from, to);
    window.press(Modifiers::NONE, Key::Escape);
    window.release(to);
    assert!(!window.document().is_dirty());
}

#[test]
fn a_drop_on_a_cluster_of_another_class_is_refused_with_the_reason() {
    let mut window = Window::paper();
    window.drag("AdasSwc1 in its cluster", "ASIL D · fail-op 3 card");
    assert!(window.shows("AdasSwc1 is not ASIL D · fail-op 3"));
    assert!(!window.document().is_dirty());
}

#[test]
fn a_drop_on_a_cluster_of_its_own_class_sets_the_label() {
    let mut window = Window::paper();
    window.edit(|project| project.components[7].cluster = Some("steering".into()));
    window.drag("ManualBrake in its cluster", "steering · ASIL D · fail-op 3 card");
    assert_eq!(window.project().components[6].cluster.as_deref(), Some("steering"));
    window.drag("ManualSteer in its cluster", "ASIL D · fail-op 3 card");
    assert_eq!(window.project().components[7].cluster, None);
}

#[test]
fn the_palette_creates_things_where_they_are_dropped() {
    let mut window = Window::paper();
    window.drag("New component", "ASIL D · fail-op 1 card");
    window.drag("New component", "ADAS-B card");
    window.drag("New node", "blue card");
    window.drag("New feature", "Features column");
    let project = window.project();
    assert_eq!((project.components[8].asil, project.components[8].fail_op), (Some(Asil::D), 1));
    assert!(project.features[3].components.contains(&project.components[9].id));
    assert_eq!(project.nodes[4].supply, Some("blue".into()));
    assert_eq!(project.features.len(), 6);
}

#[test]
fn the_menu_of_an_item_does_what_its_drags_do() {
    for (item, target, entry, choice) in [
        ("DCC 1 in its supply", "blue card", "Feed from ⏵", "blue"),
        ("AdasSwc1 in its cluster", "ADAS-B card", "Add to feature ⏵", "ADAS-B"),
    ] {
        let (mut dragged, mut chosen) = (Window::paper(), Window::paper());
        dragged.drag(item, target);
        chosen.widget(item).click_secondary();
        chosen.settle();
        chosen.choose(entry, choice);
        assert!(dragged.document().is_dirty());
        assert_eq!(as_edited(chosen.project()), as_edited(dragged.project()));
    }
}
