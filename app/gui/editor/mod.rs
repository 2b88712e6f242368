//! Everything that edits the model.

use egui::Ui;

use super::cx::Cx;
use super::selection::Selection;
use super::{items, widgets};

pub struct Editor;

impl Editor {
    pub fn new() -> Self {
        Self
    }

    pub fn outline(&mut self, ui: &mut Ui, cx: Cx) {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for list in items::NAMED_LISTS {
                widgets::section_heading(ui, items::heading(list));
                for item in items::all(cx.project(), list) {
                    if ui.selectable_label(cx.selection().contains(item), items::label(cx.project(), item)).clicked() {
                        cx.select(Selection::one(item));
                    }
                }
            }
        });
    }

    pub fn inspector(&mut self, ui: &mut Ui, cx: Cx) {
        ui.heading(cx.selection().single().map_or("Project", |item| items::label(cx.project(), item)));
    }

    pub fn view(&mut self, ui: &mut Ui, cx: Cx) {
        ui.heading(cx.view.label());
    }
}
