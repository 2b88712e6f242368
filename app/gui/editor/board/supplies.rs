//! A card for each supply, with the nodes and aggregates that it feeds.

use egui::Ui;
use failop_core::project::{Item, List, Time};

use super::card::{self, Card, HEAD, LINE};
use crate::gui::cx::Cx;
use crate::gui::editor::edits::connect::{Target, supply_of};
use crate::gui::editor::parts::stack::{stack, visible_rows};
use crate::gui::editor::parts::{handle, row};
use crate::gui::{items, theme};

pub fn column(ui: &mut Ui, cx: Cx, sought: Option<Item>) {
    let project = cx.project();
    let supplies = project.supplies.len();
    let mut groups = vec![Vec::new(); supplies + 1];
    for item in items::all(project, List::Nodes).chain(items::all(project, List::Aggregates)) {
        groups[supply_of(project, item).unwrap_or(supplies)].push(item);
    }
    groups.pop_if(|strays| strays.is_empty());
    let wanted = sought.and_then(|sought| match sought.list {
        List::Supplies => Some((sought.index, 0.0)),
        _ => groups
            .iter()
            .enumerate()
            .find_map(|(group, fed)| Some((group, HEAD + fed.iter().position(|&item| item == sought)? as f32 * LINE))),
    });
    let budget = |item: Item| project.nodes.get(item.index).filter(|_| item.list == List::Nodes)?.time_budget;
    stack(ui, "supplies", groups.iter().map(|fed| card::height(fed.len().max(1))), wanted, |ui, index, slot| {
        let fed = &groups[index];
        let total: Time = fed.iter().filter_map(|&item| budget(item)).sum();
        let card = if index < supplies {
            let detail = if total.nanos() == 0 { String::new() } else { format!("{total} ms") };
            Card::of_item(ui, cx, slot, Item { list: List::Supplies, index }, &detail)
        } else {
            Card::of_strays(ui, slot, "No supply yet")
        };
        for (line, rect) in visible_rows(ui, card.body, fed.len().max(1), LINE) {
            let Some(&item) = fed.get(line) else {
                card::note(ui, rect, "Drag a node here", theme::palette(ui).text_faint);
                continue;
            };
            let detail = budget(item).map(|time| format!("{time} ms")).unwrap_or_default();
            let response = row::show(ui, cx, rect, ui.id().with(item), item, "its supply", &detail);
            handle::listed_item(&response, cx, item, fed.iter().copied());
        }
        if index < supplies {
            handle::target(ui, cx, card.rect(), Target::Supply(index));
        }
    });
}
