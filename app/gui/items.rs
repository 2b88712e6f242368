//! What the window says about an item of any list.

use egui_phosphor::regular as icon;
use failop_core::project::{Item, List, Project, SupplyId};

/// The lists whose items have an id and a name, in the order of the outline.
pub const NAMED_LISTS: [List; 5] = [List::Features, List::Components, List::Nodes, List::Supplies, List::Aggregates];

pub fn count(project: &Project, list: List) -> usize {
    match list {
        List::Supplies => project.supplies.len(),
        List::Nodes => project.nodes.len(),
        List::Aggregates => project.aggregates.len(),
        List::Links => project.links.len(),
        List::Components => project.components.len(),
        List::Features => project.features.len(),
        List::Pins => project.pins.len(),
        _ => project.placement.len(),
    }
}

/// Every item of a list.
pub fn all(project: &Project, list: List) -> impl Iterator<Item = Item> + use<> {
    (0..count(project, list)).map(move |index| Item { list, index })
}

fn id_and_label(project: &Project, Item { list, index }: Item) -> Option<(&str, &str)> {
    match list {
        List::Supplies => project.supplies.get(index).map(|it| (it.id.as_str(), it.label())),
        List::Nodes => project.nodes.get(index).map(|it| (it.id.as_str(), it.label())),
        List::Aggregates => project.aggregates.get(index).map(|it| (it.id.as_str(), it.label())),
        List::Components => project.components.get(index).map(|it| (it.id.as_str(), it.label())),
        List::Features => project.features.get(index).map(|it| (it.id.as_str(), it.label())),
        _ => None,
    }
}

/// An item's id; empty for those that have none.
pub fn id(project: &Project, item: Item) -> &str {
    id_and_label(project, item).map_or("", |(id, _)| id)
}

/// An item's name, or else its id, or else what it is.
pub fn label(project: &Project, item: Item) -> &str {
    id_and_label(project, item).map(|(_, label)| label).filter(|label| !label.is_empty()).unwrap_or(noun(item.list))
}

/// [`label`], cut to a length that suits a menu or a sentence.
pub fn short_label(project: &Project, item: Item) -> String {
    const LONGEST: usize = 40;
    let label = label(project, item);
    label.char_indices().nth(LONGEST).map_or_else(|| label.to_owned(), |(end, _)| format!("{}…", &label[..end]))
}

/// Whether an item's name or id contains a lower-case search text.
pub fn matches(project: &Project, item: Item, query: &str) -> bool {
    query.is_empty() || [label(project, item), id(project, item)].iter().any(|text| text.to_lowercase().contains(query))
}

/// The position of the supply that a node or an aggregate names.
pub fn supply_position(project: &Project, supply: Option<&SupplyId>) -> Option<usize> {
    project.supplies.iter().position(|candidate| Some(&candidate.id) == supply)
}

/// The word for one item, the word for several, and the icon.
fn wording(list: List) -> [&'static str; 3] {
    match list {
        List::Supplies => ["supply", "supplies", icon::LIGHTNING],
        List::Nodes => ["node", "nodes", icon::CPU],
        List::Aggregates => ["aggregate", "aggregates", icon::BROADCAST],
        List::Links => ["link", "links", icon::LINE_SEGMENT],
        List::Components => ["component", "components", icon::CUBE],
        List::Features => ["feature", "features", icon::STEERING_WHEEL],
        List::Pins => ["pin", "pins", icon::PUSH_PIN],
        _ => ["placement entry", "placement entries", icon::MAP_PIN],
    }
}

pub fn noun(list: List) -> &'static str {
    wording(list)[0]
}

pub fn plural(list: List) -> &'static str {
    wording(list)[1]
}

pub fn icon(list: List) -> &'static str {
    wording(list)[2]
}

/// "1 node", "3 nodes".
pub fn counted(number: usize, list: List) -> String {
    format!("{number} {}", if number == 1 { noun(list) } else { plural(list) })
}

/// A list's title, with the paper's word where it has one.
pub fn heading(list: List) -> &'static str {
    match list {
        List::Supplies => "Supplies",
        List::Nodes => "Nodes (DCCs)",
        List::Aggregates => "Aggregates",
        List::Links => "Links",
        List::Components => "Components (ASWCs)",
        List::Features => "Features",
        List::Pins => "Pins",
        _ => "Placement",
    }
}
