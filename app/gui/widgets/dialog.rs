//! Modal dialogs.

use egui::{Align, Frame, Id, Key, Layout, Modal, Modifiers, Ui};

use super::buttons::primary_button;
use crate::gui::theme::{self, space};

/// Shows a dialog. Returns what `contents` returns, or else `dismissed` if Escape was pressed.
pub fn dialog<R>(
    ctx: &egui::Context,
    title: &str,
    width: f32,
    dismissed: R,
    contents: impl FnOnce(&mut Ui) -> Option<R>,
) -> Option<R> {
    let frame = Frame::popup(&ctx.global_style()).inner_margin(20.0);
    let shown = Modal::new(Id::new(("dialog", title))).frame(frame).show(ctx, |ui| {
        ui.set_width(width.min(ctx.content_rect().width() - 80.0));
        ui.label(theme::title(title));
        ui.add_space(space::S);
        contents(ui)
    });
    let listening = shown.is_top_modal && !shown.any_popup_open;
    let escaped = listening && ctx.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    shown.inner.or(escaped.then_some(dismissed))
}

/// The buttons at a dialog's foot, each with its answer. The first is the main one, which Enter presses too.
pub fn dialog_buttons<'a, R>(ui: &mut Ui, choices: impl IntoIterator<Item = (&'a str, R)>) -> Option<R> {
    ui.add_space(space::L);
    // The Enter that opened a dialog must not answer it as well.
    let settled = ui.memory(|memory| memory.top_modal_layer()) == Some(ui.layer_id());
    let entered = settled && ui.memory(|memory| memory.focused().is_none()) && ui.input(|i| i.key_pressed(Key::Enter));
    let mut chosen = None;
    let row = egui::vec2(ui.available_width(), theme::ROW_HEIGHT + space::S);
    ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().button_padding = egui::vec2(space::L, 5.0);
        for (position, (label, answer)) in choices.into_iter().enumerate() {
            let button = if position == 0 { primary_button(ui, label) } else { ui.button(label) };
            if button.clicked() || (position == 0 && entered) {
                chosen = Some(answer);
            }
        }
    });
    chosen
}
