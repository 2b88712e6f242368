//! The inspector's forms.

mod component;
mod feature;
mod hardware;
mod input;
mod pins;
mod references;
mod settings;
mod sheet;
mod typed;

use egui::{Align, Label, Layout, RichText, Ui};
use egui_phosphor::regular as icon;
use failop_core::project::{Aggregate, Component, Feature, List, Node, Supply};

pub use self::input::Inputs;
use self::sheet::{Field, Sheet};
use super::edits::rename::rename;
use super::parts::row;
use crate::gui::command::Command;
use crate::gui::cx::Cx;
use crate::gui::widgets::icon_button;
use crate::gui::{items, theme};

/// Draws the form of the selection. `focus` is the key of a field to put the cursor in.
pub fn show(ui: &mut Ui, cx: Cx, inputs: &mut Inputs, focus: Option<String>) {
    header(ui, cx);
    let sheet = &mut Sheet { ui, cx, inputs, focus };
    sheet.remarks("");
    macro_rules! named {
        ($subject:ty, $fields:path) => {{
            if let Some(item) = cx.selection().single() {
                let (project, id) = (cx.project(), items::id(cx.project(), item));
                sheet.text(Field::new("name").hint(id), |it: &$subject| it.name.clone(), |it, to| it.name = to);
                sheet.custom_text(Field::new("id"), Some(id.to_owned()), |text| rename(project, item, text));
            }
            $fields(sheet);
            sheet.ui.add_space(theme::space::M);
            sheet.text(Field::new("note"), |it: &$subject| it.note.clone(), |it, to| it.note = to);
        }};
    }
    match cx.selection().list() {
        None => settings::fields(sheet),
        Some(List::Features) => named!(Feature, feature::fields),
        Some(List::Components) => named!(Component, component::fields),
        Some(List::Nodes) => named!(Node, hardware::node),
        Some(List::Supplies) => named!(Supply, hardware::supply),
        Some(List::Aggregates) => named!(Aggregate, hardware::aggregate),
        Some(List::Links) => hardware::link(sheet),
        Some(List::Pins) => pins::fields(sheet),
        Some(_) => {}
    }
}

fn header(ui: &mut Ui, cx: Cx) {
    let Some(first) = cx.selection().items().next() else {
        ui.horizontal(|ui| ui.label(theme::title(Command::Settings.label())));
        return;
    };
    let named = items::NAMED_LISTS.contains(&first.list);
    ui.horizontal(|ui| {
        ui.label(RichText::new(items::icon(first.list)).size(18.0).color(row::icon_color(ui, cx, first)));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for (command, icon) in [(Command::Delete, icon::TRASH), (Command::Duplicate, icon::COPY)] {
                if (named || command == Command::Delete) && icon_button(ui, icon, command.label()).clicked() {
                    cx.run(command);
                }
            }
            let title = match first.list {
                List::Links if cx.selection().len() == 1 => "Link".into(),
                List::Pins if cx.selection().len() == 1 => "Pin".into(),
                _ => cx.selection().describe(cx.project()),
            };
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(theme::title(title)).truncate())
            });
        });
    });
}
