//! The things that can be created, to click or to drag into place.

use egui::{Button, CursorIcon, RichText, Sense, Ui};
use failop_core::project::List;

use crate::gui::command::Command;
use crate::gui::cx::Cx;
use crate::gui::editor::edits::connect::Held;
use crate::gui::widgets::{drag, name_for_accessibility};
use crate::gui::{items, theme};

pub fn show(ui: &mut Ui, cx: Cx, lists: &[List]) {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.label(theme::weak("Add"));
    for &list in lists {
        let icon = RichText::new(items::icon(list)).color(theme::palette(ui).accent);
        let noun = items::noun(list);
        let button = ui.add(Button::new((icon, noun[..1].to_uppercase() + &noun[1..])).sense(Sense::click_and_drag()));
        name_for_accessibility(&button, &format!("New {noun}"));
        drag::source(&button, || (Held::New(list), format!("New {noun}")));
        if button.on_hover_cursor(CursorIcon::Grab).on_hover_text("Click, or drag it to where it belongs").clicked() {
            cx.run(Command::Add(list));
        }
    }
}
