//! The components as a table, for when there are hundreds.

use std::cmp::Ordering;

use egui::{Align, Layout, Rect, Sense, Ui};
use egui_extras::{Column as Width, TableBuilder};
use egui_phosphor::regular as icon;
use failop_core::project::{Component, Item, Kib, List, Time};

use super::parts::{handle, row};
use crate::gui::command::Command;
use crate::gui::cx::Cx;
use crate::gui::document::Revision;
use crate::gui::items;
use crate::gui::theme::{self, ROW_HEIGHT, size, space};
use crate::gui::widgets::{Explained, Term, empty_state, name_for_accessibility, paint_line, search_box};

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Name,
    Id,
    Asil,
    FailOp,
    Wcet,
    MinFtt,
    Period,
    Ram,
    Flash,
    Label,
    Features,
}

impl Column {
    const ALL: [Self; 11] = {
        use Column::*;
        [Name, Id, Asil, FailOp, Wcet, MinFtt, Period, Ram, Flash, Label, Features]
    };

    /// Its title, unit, term and width.
    fn facts(self) -> (&'static str, &'static str, Term, f32) {
        match self {
            Self::Name => ("Name", "", Term::Component, 190.0),
            Self::Id => ("Id", "", Term::Component, 56.0),
            Self::Asil => ("ASIL", "", Term::Asil, 44.0),
            Self::FailOp => ("Fail-op", "", Term::FailOp, 56.0),
            Self::Wcet => ("WCET", "ms", Term::Wcet, 60.0),
            Self::MinFtt => ("minFTT", "ms", Term::MinFtt, 60.0),
            Self::Period => ("Period", "ms", Term::Period, 56.0),
            Self::Ram => ("RAM", "KiB", Term::Ram, 60.0),
            Self::Flash => ("Flash", "KiB", Term::Flash, 60.0),
            Self::Label => ("Label", "", Term::ClusterLabel, 80.0),
            Self::Features => ("Features", "", Term::Feature, 120.0),
        }
    }

    /// The room for its text in a cell. Words keep clear of the numbers before them.
    fn room(self, cell: Rect) -> Rect {
        if matches!(self, Self::Label | Self::Features) { cell.with_min_x(cell.left() + space::L) } else { cell }
    }

    fn align(self) -> Align {
        if self == Self::FailOp || !self.facts().1.is_empty() { Align::Max } else { Align::Min }
    }

    /// Whether any component has something to show in it, or must have.
    fn is_used(self, cx: Cx) -> bool {
        let optional = matches!(self, Self::Period | Self::Ram | Self::Flash | Self::Label);
        !optional || (0..cx.project().components.len()).any(|index| !self.text(cx, index).is_empty())
    }

    fn text(self, cx: Cx, index: usize) -> String {
        let it = &cx.project().components[index];
        let time = |time: Option<Time>| time.map(|time| time.to_string()).unwrap_or_default();
        let size = |size: Kib| if size.0 == 0 { String::new() } else { size.to_string() };
        match self {
            Self::Name => it.label().to_owned(),
            Self::Id => it.id.to_string(),
            Self::Asil => it.asil.map(|asil| asil.to_string()).unwrap_or_default(),
            Self::FailOp => it.fail_op.to_string(),
            Self::Wcet => time(it.wcet),
            Self::MinFtt => time(it.min_ftt),
            Self::Period => time(it.period),
            Self::Ram => size(it.ram),
            Self::Flash => size(it.flash),
            Self::Label => it.cluster.clone().unwrap_or_default(),
            Self::Features => {
                let served = cx.document.derived().features_of(index).iter();
                served.map(|&feature| cx.project().features[feature].label()).collect::<Vec<_>>().join(", ")
            }
        }
    }

    fn number(self, it: &Component) -> Option<u64> {
        match self {
            Self::Asil => it.asil.map(|asil| asil as u64),
            Self::FailOp => Some(it.fail_op.into()),
            Self::Wcet => it.wcet.map(Time::nanos),
            Self::MinFtt => it.min_ftt.map(Time::nanos),
            Self::Period => it.period.map(Time::nanos),
            Self::Ram => Some(it.ram.0),
            Self::Flash => Some(it.flash.0),
            Self::Name | Self::Id | Self::Label | Self::Features => None,
        }
    }
}

/// Sorts "s2" before "s10".
fn natural_key(text: &str) -> (String, usize, String) {
    let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = text[stem.len()..].trim_start_matches('0');
    (stem.to_lowercase(), digits.len(), digits.to_owned())
}

#[derive(Clone, Default, PartialEq)]
struct Arrangement {
    query: String,
    /// With `Ordering::Less`, the smallest comes first.
    sort: Option<(Column, Ordering)>,
}

#[derive(Default)]
pub struct Table {
    arrangement: Arrangement,
    arranged_for: Option<(Revision, Arrangement)>,
    columns: Vec<Column>,
    rows: Vec<Item>,
}

impl Table {
    /// The rows that match the filter, in order.
    pub fn rows(&self) -> &[Item] {
        &self.rows
    }

    pub fn filter_box(&mut self, ui: &mut Ui) {
        search_box(ui, &mut self.arrangement.query, "Filter the table", ui.available_width().min(200.0));
    }

    fn arrange(&mut self, cx: Cx) {
        let wanted = Some((cx.document.revision(), self.arrangement.clone()));
        if self.arranged_for == wanted {
            return;
        }
        self.arranged_for = wanted;
        let query = self.arrangement.query.trim().to_lowercase();
        let searched = [Column::Name, Column::Id, Column::Asil, Column::Label, Column::Features];
        let matches = |item: &Item| searched.iter().any(|it| it.text(cx, item.index).to_lowercase().contains(&query));
        self.rows = items::all(cx.project(), List::Components).filter(matches).collect();
        self.columns = Column::ALL.into_iter().filter(|column| column.is_used(cx)).collect();
        if let Some((column, direction)) = self.arrangement.sort {
            self.rows.sort_by_cached_key(|item| {
                (column.number(&cx.project().components[item.index]), natural_key(&column.text(cx, item.index)))
            });
            if direction == Ordering::Greater {
                self.rows.reverse();
            }
        }
    }

    /// `sought` is an item to bring into sight.
    pub fn show(&mut self, ui: &mut Ui, cx: Cx, sought: Option<Item>) {
        self.arrange(cx);
        if cx.project().components.is_empty() {
            let add = Command::Add(List::Components);
            if empty_state(ui, icon::TABLE, "No components yet", "Add one, or import a table.", Some(add.label())) {
                cx.run(add);
            }
            return;
        }
        egui::ScrollArea::horizontal().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let mut table = TableBuilder::new(ui).id_salt(self.columns.len()).striped(true).auto_shrink(false);
            table = table.sense(Sense::click_and_drag()).cell_layout(Layout::left_to_right(Align::Center));
            for &column in &self.columns {
                let width = column.facts().3;
                let stretches = matches!(column, Column::Name | Column::Features);
                table = table.column(if stretches { Width::remainder().at_least(width) } else { Width::exact(width) });
            }
            if let Some(position) = sought.and_then(|item| self.rows.iter().position(|&row| row == item)) {
                table = table.scroll_to_row(position, None).animate_scrolling(false);
            }
            let table = table.header(36.0, |mut header| {
                for &column in &self.columns {
                    let (_, response) = header.col(|ui| paint_title(ui, column, self.arrangement.sort));
                    name_for_accessibility(&response, &format!("Sort by {}", column.facts().0));
                    if response.explained(column.facts().2).clicked() {
                        self.arrangement.sort = next_sort(self.arrangement.sort, column);
                    }
                }
            });
            table.body(|body| body.rows(ROW_HEIGHT, self.rows.len(), |row| self.row(row, cx)));
        });
    }

    fn row(&self, mut row: egui_extras::TableRow, cx: Cx) {
        let item = self.rows[row.index()];
        row.set_selected(cx.selection().contains(item));
        for &column in &self.columns {
            row.col(|ui| {
                let (font, color) = (theme::regular(size::BODY), theme::palette(ui).text_weak);
                if column == Column::Name {
                    row::paint_contents(ui, cx, ui.max_rect(), item, "", font);
                } else {
                    paint_line(
                        ui,
                        column.room(ui.max_rect()),
                        column.align(),
                        &column.text(cx, item.index),
                        font,
                        color,
                    );
                }
            });
        }
        let response = row.response();
        name_for_accessibility(&response, &format!("{} in the table", items::label(cx.project(), item)));
        handle::listed_item(&response, cx, item, self.rows.iter().copied());
    }
}

/// Ascending, descending, and back to the project's order.
fn next_sort(sort: Option<(Column, Ordering)>, clicked: Column) -> Option<(Column, Ordering)> {
    match sort {
        Some((column, Ordering::Less)) if column == clicked => Some((column, Ordering::Greater)),
        Some((column, _)) if column == clicked => None,
        _ => Some((clicked, Ordering::Less)),
    }
}

fn paint_title(ui: &Ui, column: Column, sort: Option<(Column, Ordering)>) {
    let palette = theme::palette(ui);
    let (title, unit, ..) = column.facts();
    let (arrow, color) = match sort.filter(|&(sorted, _)| sorted == column) {
        Some((_, Ordering::Less)) => (" ↑", palette.accent),
        Some(_) => (" ↓", palette.accent),
        None => ("", palette.text_weak),
    };
    let (upper, lower) = column.room(ui.max_rect()).split_top_bottom_at_fraction(0.5);
    paint_line(ui, upper, column.align(), &format!("{title}{arrow}"), theme::semibold(12.0), color);
    paint_line(ui, lower, column.align(), unit, theme::regular(size::SMALL), palette.text_faint);
}
