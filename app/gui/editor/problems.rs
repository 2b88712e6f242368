//! The list of what is wrong with the project. Each row leads to its field.

use egui::{Align, Button, Layout, RichText, Sense, Ui, vec2};
use egui_phosphor::regular as icon;
use failop_core::project::{List, Problem};

use super::parts::field_label::field_label;
use super::parts::row;
use super::parts::stack::stack;
use crate::gui::command::Command;
use crate::gui::cx::Cx;
use crate::gui::items;
use crate::gui::message::Message;
use crate::gui::theme::{self, size, space};
use crate::gui::widgets::{Emphasis, Tone, icon_button, name_for_accessibility, paint_line};

/// The count in the status bar.
pub fn summary(ui: &mut Ui, cx: Cx) {
    let errors = cx.document.error_count();
    let warnings = cx.document.problems().len() - errors;
    let count = |number, noun| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
    let (tone, text) = match (errors, warnings) {
        (0, 0) => return,
        (0, _) => (Tone::Warning, count(warnings, "warning")),
        (_, 0) => (Tone::Danger, count(errors, "error")),
        _ => (Tone::Danger, format!("{}, {}", count(errors, "error"), count(warnings, "warning"))),
    };
    let mark = RichText::new(tone.icon()).color(tone.color(theme::palette(ui)));
    let button = ui.add(Button::new((mark, text.as_str())));
    name_for_accessibility(&button, &text);
    if button.on_hover_text("Show or hide the problems of the model").clicked() {
        cx.run(Command::Problems);
    }
}

pub fn list(ui: &mut Ui, cx: Cx) {
    ui.horizontal(|ui| {
        ui.label(theme::strong("Problems"));
        let problems = cx.document.problems();
        ui.label(theme::weak(if problems.is_empty() {
            "None: the model is complete."
        } else {
            "Click one to mend it."
        }));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if icon_button(ui, icon::X, "Hide the problems").clicked() {
                cx.run(Command::Problems);
            }
        });
    });
    let problems = cx.document.problems();
    stack(ui, "problems", problems.iter().map(|_| 22.0), None, |ui, position, rect| {
        let (palette, problem) = (theme::palette(ui), &problems[position]);
        let (tone, place) = (Tone::from(problem.severity), place(cx, problem));
        let response = ui.interact(rect, ui.id().with(position), Sense::click());
        name_for_accessibility(&response, &format!("{place}: {}", problem.message));
        row::paint_background(ui, &response, Emphasis::None);
        let (badge, mut text) = rect.shrink2(vec2(6.0, 0.0)).split_left_right_at_x(rect.left() + 26.0);
        let font = theme::regular(size::BODY);
        paint_line(ui, badge, Align::Min, tone.icon(), font.clone(), tone.color(palette));
        let subject = paint_line(ui, text.with_max_x(text.center().x), Align::Min, &place, font.clone(), palette.text);
        text.min.x = subject.right() + space::M;
        paint_line(ui, text, Align::Min, &problem.message, font, palette.text_weak);
        if response.on_hover_text(&problem.message).clicked() {
            lead_to(cx, problem);
        }
    });
}

fn place(cx: Cx, problem: &Problem) -> String {
    let subject = problem.item.map_or_else(|| "Project".to_owned(), |item| items::short_label(cx.project(), item));
    problem.field.as_ref().map_or(subject.clone(), |field| format!("{subject} · {}", field_label(field)))
}

fn lead_to(cx: Cx, problem: &Problem) {
    let is_missing = |&list: &List| {
        problem.item.is_none()
            && problem.field.as_deref() == Some(items::plural(list))
            && items::count(cx.project(), list) == 0
    };
    match items::NAMED_LISTS.into_iter().find(is_missing) {
        Some(list) => cx.run(Command::Add(list)),
        None => cx.post(Message::Reveal { item: problem.item, field: problem.field.clone() }),
    }
}
