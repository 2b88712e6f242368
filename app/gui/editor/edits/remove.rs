//! Deletes items with every reference to them, and says what else goes.

use std::collections::HashSet;

use failop_core::project::{Item, List, Project, SupplyId};

use super::realisation::forms_mut;
use crate::gui::document::Edit;
use crate::gui::items;
use crate::gui::selection::Selection;

pub fn delete(project: &Project, selection: &Selection) -> Edit {
    let doomed = selection.clone();
    Edit::new(format!("delete {}", selection.describe(project)), move |project| remove(project, &doomed))
}

/// A sentence for each thing that [`delete`] would change besides. They come from trying it.
pub fn consequences(before: &Project, selection: &Selection) -> Vec<String> {
    let mut after = before.clone();
    remove(&mut after, selection);
    let others = |list| items::all(before, list).filter(move |_| selection.list() != Some(list));
    let unfed = others(List::Nodes)
        .filter(|node| before.nodes[node.index] != after.nodes[node.index])
        .chain(others(List::Aggregates).filter(|it| before.aggregates[it.index] != after.aggregates[it.index]));
    let changed = others(List::Features).filter(|it| before.features[it.index] != after.features[it.index]);
    let need_count = |project: &Project, index: usize| {
        let feature = &project.features[index];
        feature.needs.len() + feature.fallback.as_ref().map_or(0, |fallback| fallback.needs.len())
    };
    let freed = others(List::Features).filter(|it| need_count(&after, it.index) < need_count(before, it.index));
    let mut sentences: Vec<String> = [
        names(before, unfed).map(|names| format!("Left without a supply: {names}.")),
        names(before, changed).map(|names| format!("Features that change: {names}.")),
        names(before, freed).map(|names| format!("A whole need goes from: {names}.")),
    ]
    .into_iter()
    .flatten()
    .collect();
    for list in [List::Links, List::Pins].into_iter().filter(|&list| selection.list() != Some(list)) {
        let gone = items::count(before, list) - items::count(&after, list);
        if gone > 0 {
            sentences.push(format!("{} will be deleted too.", items::counted(gone, list)));
        }
    }
    if !before.links.is_empty() && after.links.is_empty() {
        sentences.push("With no link left, everything counts as connected.".into());
    }
    sentences
}

fn names(project: &Project, mut affected: impl Iterator<Item = Item>) -> Option<String> {
    let shown: Vec<String> = affected.by_ref().take(6).map(|item| items::short_label(project, item)).collect();
    match affected.count() {
        0 => (!shown.is_empty()).then(|| shown.join(", ")),
        more => Some(format!("{} and {more} more", shown.join(", "))),
    }
}

fn drop_selected<T>(items: &mut Vec<T>, list: List, doomed: &Selection) {
    let mut positions = 0..;
    items.retain(|_| positions.next().is_some_and(|index| !doomed.contains(Item { list, index })));
}

fn remove(project: &mut Project, doomed: &Selection) {
    let Some(list) = doomed.list() else { return };
    let mut gone: HashSet<String> = doomed.items().map(|item| items::id(project, item).to_owned()).collect();
    match list {
        List::Features => drop_selected(&mut project.features, list, doomed),
        List::Components => drop_selected(&mut project.components, list, doomed),
        List::Nodes => drop_selected(&mut project.nodes, list, doomed),
        List::Supplies => drop_selected(&mut project.supplies, list, doomed),
        List::Aggregates => drop_selected(&mut project.aggregates, list, doomed),
        List::Links => drop_selected(&mut project.links, list, doomed),
        List::Pins => drop_selected(&mut project.pins, list, doomed),
        _ => drop_selected(&mut project.placement, list, doomed),
    }
    // An id that a remaining item shares is still good.
    for item in items::all(project, list) {
        gone.remove(items::id(project, item));
    }
    drop_references(project, list, |id| !gone.contains(id));
}

fn drop_references(project: &mut Project, list: List, stays: impl Fn(&str) -> bool) {
    let forms = project.features.iter_mut().flat_map(forms_mut);
    match list {
        List::Components => {
            forms.for_each(|(components, _)| components.retain(|id| stays(id.as_str())));
            project.pins.retain(|pin| stays(pin.component.as_str()));
            project.placement.retain(|entry| stays(entry.component.as_str()));
        }
        List::Nodes => {
            project.pins.retain(|pin| stays(pin.node.as_str()));
            project.placement.retain(|entry| stays(entry.node.as_str()));
        }
        List::Supplies => {
            let unplug = |supply: &mut Option<SupplyId>| drop(supply.take_if(|id| !stays(id.as_str())));
            project.nodes.iter_mut().for_each(|node| unplug(&mut node.supply));
            project.aggregates.iter_mut().for_each(|aggregate| unplug(&mut aggregate.supply));
        }
        List::Aggregates => forms.for_each(|(_, needs)| {
            needs.retain_mut(|need| {
                let was_empty = need.is_empty();
                need.retain(|id| stays(id.as_str()));
                was_empty || !need.is_empty()
            });
        }),
        _ => {}
    }
    if matches!(list, List::Nodes | List::Aggregates) {
        project.links.retain(|link| link.between.iter().all(|end| stays(end.as_str())));
    }
}
