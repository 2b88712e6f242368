//! Paints the diagram's boxes and lines.

use egui::text::{LayoutJob, TextFormat};
use egui::{Align, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, vec2};
use egui_phosphor::regular as icon;
use failop_core::project::{Item, List};

use super::layout::BOX;
use super::scene::Health;
use crate::gui::cx::Cx;
use crate::gui::editor::edits::connect::supply_of;
use crate::gui::editor::parts::row;
use crate::gui::widgets::{Emphasis, Tone, one_line, paint_line};
use crate::gui::{items, theme};

/// Below this zoom a box shows its name alone, so that the text can stay legible.
const NAME_ONLY_ZOOM: f32 = 0.72;
const NO_TEXT_ZOOM: f32 = 0.3;

/// A node is a tinted box and an aggregate a plain pill, so that they differ in shape too.
pub fn part(ui: &Ui, cx: Cx, rect: Rect, item: Item, health: Health, hovered: bool) {
    let (palette, project, zoom) = (theme::palette(ui), cx.project(), rect.width() / BOX.x);
    let (is_node, dead) = (item.list == List::Nodes, health == Health::Dead);
    let color = if dead { palette.text_faint } else { row::icon_color(ui, cx, item) };
    let radius = if is_node { 6.0 * zoom } else { rect.height() / 2.0 };
    let (fill, edge) = match (dead, is_node) {
        (true, _) => (palette.canvas, Stroke::new(1.0, palette.border_strong)),
        (false, true) => (palette.wash(color), Stroke::new(1.5, color)),
        (false, false) => {
            (palette.card, Stroke::new(1.0, palette.card.lerp_to_gamma(color, if hovered { 1.0 } else { 0.6 })))
        }
    };
    ui.painter().rect(rect, radius, fill, edge, StrokeKind::Inside);
    let cut_off = (health == Health::CutOff).then(|| Stroke::new(1.5, palette.warning));
    let needed = row::is_related(cx, item).then(|| Stroke::new(3.0, palette.accent.gamma_multiply(0.45)));
    if let Some(stroke) = cx.emphasis(item).stroke(palette).or(cut_off).or(needed) {
        ui.painter().rect_stroke(rect.expand(2.0), radius + 2.0, stroke, StrokeKind::Outside);
    }
    if zoom < NO_TEXT_ZOOM {
        return;
    }
    // Few distinct sizes keep the glyph cache small.
    let scaled = |size: f32| (size * zoom * 2.0).round() / 2.0;
    let name_font = |size| if is_node { theme::semibold(size) } else { theme::regular(size) };
    let (name, ink) = (items::label(project, item), if dead { palette.text_faint } else { palette.text });
    let problem = cx.document.problems_of(Some(item)).next().map(|problem| Tone::from(problem.severity));
    let (symbol, symbol_color) = match (health, problem) {
        (Health::Dead, _) => (icon::X, palette.text_faint),
        (Health::CutOff, _) => (icon::LINK_BREAK, palette.warning),
        (Health::Working, Some(tone)) => (tone.icon(), tone.color(palette)),
        (Health::Working, None) => (items::icon(item.list), color),
    };
    if zoom < NAME_ONLY_ZOOM {
        let text = if health == Health::Working { name.to_owned() } else { format!("{symbol} {name}") };
        let mut job = LayoutJob::simple(text, name_font(scaled(17.0).min(10.0)), ink, rect.width() - 8.0);
        job.halign = Align::Center;
        return two_lines(ui, rect.center(), job);
    }
    let (badge, text) = rect.shrink(6.0 * zoom).split_left_right_at_x(rect.left() + 30.0 * zoom);
    paint_line(ui, badge, Align::Center, symbol, theme::regular(scaled(15.0)), symbol_color);
    let supply = supply_of(project, item).map_or("no supply", |supply| project.supplies[supply].label());
    let (detail, detail_color) = match health {
        Health::Dead => ("dead", palette.text_faint),
        Health::CutOff => ("cut off", palette.warning),
        Health::Working => (supply, palette.text_weak),
    };
    let font = name_font(scaled(12.5));
    let joint = if one_line(ui, name, font.clone(), ink, text.width()).elided { " · " } else { "\n" };
    let mut job = LayoutJob::simple(name.to_owned(), font, ink, text.width());
    job.append(&format!("{joint}{detail}"), 0.0, TextFormat::simple(theme::regular(scaled(11.0)), detail_color));
    two_lines(ui, text.left_center(), job);
}

/// Paints at most two lines, centred on the height of `anchor`.
fn two_lines(ui: &Ui, anchor: Pos2, mut job: LayoutJob) {
    job.wrap.max_rows = 2;
    let galley = ui.painter().layout_job(job);
    ui.painter().galley(anchor - vec2(0.0, galley.size().y / 2.0), galley, theme::palette(ui).text);
}

pub fn link(ui: &Ui, ends: [Pos2; 2], carries_traffic: bool, emphasis: Emphasis, hovered: bool) {
    let palette = theme::palette(ui);
    let color = emphasis.stroke(palette).map_or(if hovered { palette.text } else { palette.text_faint }, |it| it.color);
    let width = if hovered || emphasis != Emphasis::None { 2.5 } else { 1.5 };
    if carries_traffic {
        ui.painter().line_segment(ends, (width, color));
    } else {
        let dash = (ends[0].distance(ends[1]) / 200.0).max(4.0);
        ui.painter().extend(Shape::dashed_line(&ends, Stroke::new(width - 0.5, color.gamma_multiply(0.6)), dash, dash));
    }
}
