//! A table that draws only the rows in sight.

use egui::{Align, Color32, Rect, Response, ScrollArea, Sense, Ui, vec2};

use super::pieces::TABLE_ROW;
use crate::gui::theme::{self, CONTROL_RADIUS, size, space};
use crate::gui::widgets::{name_for_accessibility, paint_line};

pub enum Width {
    Points(f32),
    /// A share of what the others leave.
    Share(f32),
}

pub struct Column<'a>(pub &'a str, pub Width, pub Align);

/// One row, whose cells are filled by their position.
pub struct Row<'a> {
    pub ui: &'a Ui,
    pub index: usize,
    pub response: Response,
    columns: &'a [Column<'a>],
}

impl Row<'_> {
    /// Names the row and draws its background. It comes before the cells.
    pub fn begin(&self, name: &str, selected: bool) {
        name_for_accessibility(&self.response, name);
        let palette = theme::palette(self.ui);
        if selected || self.response.hovered() || self.response.has_focus() {
            let fill = if selected { palette.wash(palette.accent) } else { palette.control };
            self.ui.painter().rect_filled(self.response.rect, CONTROL_RADIUS, fill);
        }
    }

    pub fn cell(&self, column: usize) -> Rect {
        cell(self.columns, self.response.rect, column)
    }

    pub fn text(&self, column: usize, text: &str, color: Color32) {
        paint_line(self.ui, self.cell(column), self.columns[column].2, text, theme::regular(size::BODY), color);
    }

    /// Text behind a mark of its own colour.
    pub fn marked(&self, column: usize, icon: &str, color: Color32, text: &str) {
        self.marked_within(self.cell(column), icon, color, text);
    }

    /// The same in a part of a cell. Returns the area of the text.
    pub fn marked_within(&self, room: Rect, icon: &str, color: Color32, text: &str) -> Rect {
        let (mark, rest) = room.split_left_right_at_x(room.left() + 20.0);
        paint_line(self.ui, mark, Align::Min, icon, theme::regular(size::BODY), color);
        paint_line(self.ui, rest, Align::Min, text, theme::regular(size::BODY), theme::palette(self.ui).text)
    }
}

fn cell(columns: &[Column], row: Rect, column: usize) -> Rect {
    let fixed = columns.iter().map(|column| if let Width::Points(points) = column.1 { points } else { 0.0 });
    let spare = (row.width() - fixed.sum::<f32>()).max(0.0);
    let width = |column: &Column| match column.1 {
        Width::Points(points) => points,
        Width::Share(share) => share * spare,
    };
    let left = row.left() + columns[..column].iter().map(width).sum::<f32>();
    Rect::from_x_y_ranges(left..=left + width(&columns[column]), row.y_range()).shrink2(vec2(space::M, 0.0))
}

/// Fills `ui` with a table. `reveal` is a row to scroll to.
pub fn show(ui: &mut Ui, columns: &[Column], rows: usize, reveal: Option<usize>, mut fill: impl FnMut(Row)) {
    let palette = theme::palette(ui);
    ui.spacing_mut().item_spacing.y = 0.0;
    let (header, _) = ui.allocate_exact_size(vec2(ui.available_width(), TABLE_ROW), Sense::hover());
    for (position, Column(title, _, align)) in columns.iter().enumerate() {
        let room = cell(columns, header, position);
        paint_line(ui, room, *align, title, theme::semibold(size::SMALL + 1.0), palette.text_weak);
    }
    ui.painter().hline(header.x_range(), header.bottom(), (1.0, palette.border));
    ui.add_space(space::S);
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show_rows(ui, TABLE_ROW, rows, |ui, visible| {
        let size = vec2(ui.available_width(), TABLE_ROW);
        if let Some(row) = reveal {
            let offset = vec2(0.0, (row as f32 - visible.start as f32) * TABLE_ROW);
            ui.scroll_to_rect(Rect::from_min_size(ui.cursor().min + offset, size), None);
        }
        for index in visible {
            let response = ui.allocate_exact_size(size, Sense::click()).1;
            fill(Row { ui, index, response, columns });
        }
    });
}
