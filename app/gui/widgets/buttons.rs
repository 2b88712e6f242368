//! Buttons and small controls.

use egui::{Button, Frame, Margin, Response, RichText, Sense, Stroke, StrokeKind, TextEdit, Ui, vec2};
use egui::{Rect, WidgetInfo, WidgetType};
use egui_phosphor::regular as icon;

use super::text::one_line;
use crate::gui::theme::{self, CONTROL_RADIUS, ROW_HEIGHT, size, space};

/// Gives a painted or icon-only widget the name by which screen readers and tests find it.
pub fn name_for_accessibility(response: &Response, name: &str) {
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, response.enabled(), name));
}

/// The one action that a view or dialog suggests.
pub fn primary_button(ui: &mut Ui, label: &str) -> Response {
    let palette = theme::palette(ui);
    ui.add(Button::new(theme::strong(label).color(palette.on_solid)).fill(palette.accent))
}

/// A frameless button whose name is its tooltip.
pub fn icon_button(ui: &mut Ui, icon: &str, name: &str) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ROW_HEIGHT, ROW_HEIGHT), Sense::click());
    let palette = theme::palette(ui);
    let lit = response.hovered() || response.has_focus();
    if lit {
        ui.painter().rect_filled(rect, CONTROL_RADIUS, palette.control_hovered);
    }
    let color = if lit { palette.text } else { palette.text_weak };
    ui.painter().text(rect.center(), egui::Align2::CENTER_CENTER, icon, theme::regular(15.0), color);
    name_for_accessibility(&response, name);
    response.on_hover_text(name)
}

/// A row of choices of which at most one is on. Returns the one that was clicked.
pub fn segmented<T: Copy + PartialEq>(ui: &mut Ui, current: Option<T>, choices: &[(T, &str)]) -> Option<T> {
    let palette = theme::palette(ui);
    let lay_out = |&(value, label): &(T, &str)| {
        let color = if current == Some(value) { palette.text } else { palette.text_weak };
        one_line(ui, label, theme::regular(size::BODY), color, f32::INFINITY)
    };
    let galleys: Vec<_> = choices.iter().map(lay_out).collect();
    let text_width: f32 = galleys.iter().map(|galley| galley.size().x).sum();
    let padding = ((ui.available_width() - text_width) / choices.len() as f32).clamp(space::M, space::XXL);
    let (whole, track) =
        ui.allocate_exact_size(vec2(text_width + padding * choices.len() as f32, ROW_HEIGHT + 2.0), Sense::hover());
    ui.painter().rect_filled(whole, CONTROL_RADIUS + 1, palette.canvas);
    ui.painter().rect_stroke(whole, CONTROL_RADIUS + 1, Stroke::new(1.0, palette.border), StrokeKind::Inside);
    let (mut left, mut clicked) = (whole.left(), None);
    for (&(value, label), galley) in choices.iter().zip(galleys) {
        let rect = Rect::from_x_y_ranges(left..=left + galley.size().x + padding, whole.y_range());
        left = rect.right();
        let response = ui.interact(rect, track.id.with(label), Sense::click());
        let on = current == Some(value);
        response.widget_info(|| WidgetInfo::selected(WidgetType::RadioButton, true, on, label));
        if on || response.hovered() || response.has_focus() {
            let raised = if ui.visuals().dark_mode { palette.control_hovered } else { palette.card };
            let edge = if response.has_focus() { palette.accent } else { palette.border };
            let fill = if on { raised } else { palette.control };
            ui.painter().rect(rect.shrink(2.0), CONTROL_RADIUS - 1, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
        }
        ui.painter().galley(rect.center() - galley.size() / 2.0, galley, palette.text);
        clicked = clicked.or(response.clicked().then_some(value));
    }
    clicked
}

/// A field that filters a list. `name` is its hint too.
pub fn search_box(ui: &mut Ui, query: &mut String, name: &str, width: f32) -> Response {
    let palette = theme::palette(ui);
    let id = ui.id().with(name);
    let edge = if ui.memory(|memory| memory.has_focus(id)) { palette.accent } else { palette.border };
    let frame = Frame::new().fill(palette.canvas).stroke((1.0, edge)).corner_radius(CONTROL_RADIUS);
    let field = TextEdit::singleline(query)
        .id(id)
        .frame(frame.inner_margin(Margin::symmetric(6, 4)))
        .prefix(RichText::new(icon::MAGNIFYING_GLASS).color(palette.text_faint))
        .hint_text(RichText::new(name).color(palette.text_faint))
        .desired_width(width);
    let response = ui.add(field);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(name));
    if response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        query.clear();
    }
    response
}
