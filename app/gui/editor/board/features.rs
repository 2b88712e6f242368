//! A card for each feature, with its components, needs and fallback.

use egui::{Rect, Sense, Ui};
use egui_phosphor::regular as icon;
use failop_core::project::{Item, List, Project};

use super::card::{self, Card, LINE};
use crate::gui::cx::Cx;
use crate::gui::editor::edits::connect::{Held, Target};
use crate::gui::editor::edits::realisation::Realisation;
use crate::gui::editor::parts::stack::{stack, visible_rows};
use crate::gui::editor::parts::{handle, row};
use crate::gui::widgets::{drag, name_for_accessibility};
use crate::gui::{items, theme};

#[derive(Clone, Copy, PartialEq)]
pub enum Show {
    Everything,
    NeedsOnly,
}

/// The lines of one form, from the top: its caption if it has one, its components, and its needs.
fn line_counts(project: &Project, form: Realisation, show: Show) -> [usize; 3] {
    let (components, needs) = form.parts(project);
    let components = if show == Show::Everything { components.len().max(1) } else { 0 };
    [form.fallback.into(), components, needs.len()]
}

pub fn column(ui: &mut Ui, cx: Cx, show: Show, sought: Option<Item>) {
    let project = cx.project();
    let lines = |form| line_counts(project, form, show).iter().sum::<usize>();
    let heights =
        (0..project.features.len()).map(|index| card::height(Realisation::both(project, index).map(lines).sum()));
    let wanted = sought.filter(|item| item.list == List::Features).map(|item| (item.index, 0.0));
    stack(ui, "features", heights, wanted, |ui, index, slot| {
        let card = Card::of_item(ui, cx, slot, Item { list: List::Features, index }, "");
        let mut rest = card.body;
        for form in Realisation::both(project, index) {
            let area;
            (area, rest) = rest.split_top_bottom_at_y(rest.top() + lines(form) as f32 * LINE);
            form_lines(ui, cx, area, form, show);
            if form.fallback {
                handle::target(ui, cx, area, Target::Feature(form));
            }
        }
        handle::target(ui, cx, card.rect(), Target::Feature(Realisation::full(index)));
    });
}

fn form_lines(ui: &Ui, cx: Cx, area: Rect, form: Realisation, show: Show) {
    let (palette, place) = (theme::palette(ui), form.label(cx.project()));
    let [captions, components, needs] = line_counts(cx.project(), form, show);
    for (line, rect) in visible_rows(ui, area, captions + components + needs, LINE) {
        let id = ui.id().with((form, line));
        if line < captions {
            name_for_accessibility(&ui.interact(rect, id, Sense::hover()), &place);
            let caption = card::note(ui, rect, "Fallback", palette.text_faint);
            ui.painter().hline(caption.right() + 6.0..=rect.right() - 6.0, rect.center().y, (1.0, palette.border));
        } else if line >= captions + components {
            need_line(ui, cx, rect, form, line - captions - components);
        } else if let Some(member) = form.parts(cx.project()).0.get(line - captions) {
            match cx.document.derived().find(List::Components, member.as_str()) {
                Some(item) => handle::item(&row::show(ui, cx, rect, id, item, &place, ""), cx, item),
                None => drop(card::note(ui, rect, &format!("No component “{member}”"), palette.danger)),
            }
        } else {
            card::note(ui, rect, "Drag a component here", palette.text_faint);
        }
    }
}

fn need_line(ui: &Ui, cx: Cx, rect: Rect, form: Realisation, position: usize) {
    let (project, palette) = (cx.project(), theme::palette(ui));
    let found = |id: &str| cx.document.derived().find(List::Aggregates, id);
    let need = &form.parts(project).1[position];
    let names = need.iter().map(|id| found(id.as_str()).map_or(id.as_str(), |item| items::label(project, item)));
    let text = names.collect::<Vec<_>>().join(" or ");
    let selected = need.iter().filter_map(|id| found(id.as_str())).any(|item| cx.selection().contains(item));
    card::note(ui, rect, icon::BROADCAST, if selected { palette.accent } else { palette.text_faint });
    card::note(
        ui,
        rect.with_min_x(rect.left() + 20.0),
        &text,
        if selected { palette.accent } else { palette.text_weak },
    );
    let response = ui.interact(rect, ui.id().with((form, "need", position)), Sense::hover());
    name_for_accessibility(&response, &format!("need {} of {}", position + 1, form.label(project)));
    response.on_hover_text(format!("Needs {text}"));
    if matches!(drag::held(ui.ctx()).as_deref(), Some(Held::Items(held)) if held.list() == Some(List::Aggregates)) {
        handle::target(ui, cx, rect, Target::Need(form, position));
    }
}
