//! The components and channels that an import would add or change.

use egui::{Align, Sense, Ui, vec2};
use failop_core::import::Field;
use failop_core::project::{Component, Project, Time};

use crate::gui::theme::{self, size, space};
use crate::gui::widgets::paint_line;

const COLUMNS: usize = 7;

/// An item of the result, by its position.
pub(super) struct Affected {
    row: usize,
    change: &'static str,
}

pub(super) fn affected<T: PartialEq>(before: &[T], after: &[T]) -> Vec<Affected> {
    let rows = (0..after.len()).filter(|&row| before.get(row) != Some(&after[row]));
    rows.map(|row| Affected { row, change: if row < before.len() { "updated" } else { "new" } }).collect()
}

struct Layout {
    headers: [&'static str; COLUMNS],
    /// As shares of the width.
    edges: [f32; COLUMNS + 1],
    first_number: usize,
}

fn table(ui: &mut Ui, layout: Layout, items: &[Affected], cells: impl Fn(&Affected) -> [String; COLUMNS]) {
    if items.is_empty() {
        return;
    }
    let height = (items.len() + 1) as f32 * theme::ROW_HEIGHT;
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width() - space::L, height), Sense::hover());
    let (palette, edges) = (theme::palette(ui), layout.edges.map(|share| egui::lerp(area.x_range(), share)));
    let paint_row = |line: usize, cells: [String; COLUMNS]| {
        let top = area.top() + line as f32 * theme::ROW_HEIGHT;
        let (font, color) = if line == 0 {
            (theme::regular(size::SMALL), palette.text_weak)
        } else {
            (theme::regular(size::BODY), palette.text)
        };
        for (column, text) in cells.iter().enumerate() {
            let room = egui::Rect::from_x_y_ranges(
                edges[column]..=edges[column + 1] - space::M,
                top..=top + theme::ROW_HEIGHT,
            );
            paint_line(
                ui,
                room,
                if column < layout.first_number { Align::Min } else { Align::Max },
                text,
                font.clone(),
                color,
            );
        }
        ui.painter().hline(area.x_range(), top + theme::ROW_HEIGHT, (1.0, palette.border));
    };
    paint_row(0, layout.headers.map(String::from));
    let line_at = |y: f32| ((y - area.top()) / theme::ROW_HEIGHT) as usize;
    let visible = line_at(ui.clip_rect().top()).saturating_sub(1)..line_at(ui.clip_rect().bottom());
    for (line, item) in items.iter().enumerate().take(visible.end).skip(visible.start) {
        paint_row(line + 1, cells(item));
    }
}

fn time(time: Option<Time>) -> String {
    time.map_or("–".into(), |time| format!("{time} ms"))
}

fn wcet(component: &Component) -> String {
    let wcets = || component.wcet.iter().chain(component.wcet_on.values()).copied();
    match wcets().min().zip(wcets().max()) {
        Some((least, most)) if least < most => format!("{least} to {most} ms"),
        _ => time(wcets().max()),
    }
}

pub(super) fn components(ui: &mut Ui, project: &Project, items: &[Affected]) {
    let [asil, fail_op, wcet_header, min_ftt, period] =
        [Field::Asil, Field::FailOp, Field::Wcet, Field::MinFtt, Field::Period].map(Field::header);
    let headers = ["Component", "", asil, fail_op, wcet_header, min_ftt, period];
    let layout = Layout { headers, edges: [0.0, 0.3, 0.39, 0.45, 0.52, 0.78, 0.89, 1.0], first_number: 3 };
    table(ui, layout, items, |item| {
        let component = &project.components[item.row];
        [
            component.label().into(),
            item.change.into(),
            component.asil.map_or("–".into(), |asil| asil.to_string()),
            component.fail_op.to_string(),
            wcet(component),
            time(component.min_ftt),
            time(component.period),
        ]
    });
}

pub(super) fn channels(ui: &mut Ui, project: &Project, items: &[Affected]) {
    let [senders, receiver, bytes, period, deadline] =
        [Field::Senders, Field::Receiver, Field::Bytes, Field::Period, Field::Deadline].map(Field::header);
    let headers = ["Channel", "", senders, receiver, bytes, period, deadline];
    let layout = Layout { headers, edges: [0.0, 0.3, 0.39, 0.54, 0.69, 0.78, 0.89, 1.0], first_number: 4 };
    table(ui, layout, items, |item| {
        let channel = &project.channels[item.row];
        [
            channel.label().into(),
            item.change.into(),
            Vec::from_iter(channel.from.iter().map(|id| id.as_str())).join(", "),
            channel.to.to_string(),
            channel.bytes.map_or("–".into(), |bytes| bytes.to_string()),
            time(channel.period),
            time(channel.deadline),
        ]
    });
}
