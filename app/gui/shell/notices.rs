//! Failures that the user must see.

use egui::{Frame, Label, ScrollArea};

use crate::gui::message::Alert;
use crate::gui::theme::{self, space};
use crate::gui::widgets::{Tone, dialog, dialog_buttons};

/// Returns whether it was dismissed.
pub fn show(ctx: &egui::Context, alert: &Alert) -> bool {
    let answer = dialog(ctx, &alert.title, 600.0, false, |ui| {
        let palette = theme::palette(ui);
        ui.label(theme::weak(&alert.summary));
        if alert.details.is_empty() {
            return dialog_buttons(ui, [("Close", false)]);
        }
        Frame::new().fill(palette.canvas).corner_radius(theme::CONTROL_RADIUS).inner_margin(space::L).show(ui, |ui| {
            ScrollArea::vertical().max_height(280.0).auto_shrink([false, true]).show(ui, |ui| {
                for detail in &alert.details {
                    ui.horizontal_top(|ui| {
                        ui.colored_label(palette.danger, Tone::Danger.icon());
                        ui.add(Label::new(detail).wrap().selectable(true));
                    });
                }
            });
        });
        dialog_buttons(ui, [("Close", false), ("Copy the list", true)])
    });
    if answer == Some(true) {
        ctx.copy_text(alert.details.join("\n"));
    }
    answer == Some(false)
}
