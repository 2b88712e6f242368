//! A sheet that holds only its filled cells, so that one in the far corner costs nothing.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::import::mapping::Unit;
use crate::import::text::tidy;
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::import) enum Cell {
    Text(String),
    /// With the unit that its format shows, if any.
    Number(f64, Option<Unit>),
    /// A date, an error value or the like, in words.
    Unusable(String),
}

impl Cell {
    pub(super) fn number(number: f64, unit: Option<&str>) -> Self {
        Self::Number(number, unit.and_then(|unit| unit.parse().ok()))
    }

    pub(super) fn date() -> Self {
        Self::Unusable("a date or a time of day".into())
    }

    /// A number as a spreadsheet shows it: to 15 digits, so that 0.1 + 0.2 is 0.3.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) | Self::Unusable(text) => text.into(),
            Self::Number(number, _) => format!("{number:.14e}").parse().unwrap_or(*number).to_string().into(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::import) struct Row {
    /// From 1, as a spreadsheet counts.
    pub number: u32,
    /// By column, from 0, in order.
    pub cells: Vec<(u32, Cell)>,
    /// In delimited text, the number of fields, with the empty ones.
    pub fields: u32,
}

impl Row {
    pub fn get(&self, column: u32) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |(column, _)| *column).ok().map(|found| &self.cells[found].1)
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::import) struct Sheet {
    /// `None` for delimited text.
    pub name: Option<String>,
    pub delimiter: Option<char>,
    /// Why it is not read, unless the user asks for it.
    pub skipped_as: Option<&'static str>,
    /// Those with a filled cell, in order.
    pub rows: Vec<Row>,
}

/// A column's letters, as a spreadsheet shows them.
pub(in crate::import) fn column_letters(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", column_letters(column / 26 - 1)) }
}

/// Collects the cells of a file's sheets, within the limits.
#[derive(Default)]
pub(super) struct Grid {
    rows: BTreeMap<u32, Row>,
    cells: usize,
    text_bytes: u64,
}

impl Grid {
    /// Rows and columns count from 0. Returns whether the cell holds anything.
    pub fn put(&mut self, row: u32, column: u32, cell: &Cell) -> Result<bool, String> {
        const COLUMNS: u32 = 16_384;
        if let Cell::Text(text) | Cell::Unusable(text) = cell {
            self.text_bytes += text.len() as u64;
        }
        if self.text_bytes > limits::UNPACKED_BYTES {
            return Err(format!("the cells hold more text than the limit of {} MiB", limits::UNPACKED_BYTES >> 20));
        }
        let cell = match cell {
            Cell::Text(text) => Cell::Text(tidy(text)),
            other => other.clone(),
        };
        if cell == Cell::Text(String::new()) {
            return Ok(false);
        }
        self.cells += 1;
        if self.cells > limits::CELLS {
            return Err(format!("there are more filled cells than the limit of {}", limits::CELLS));
        }
        let number = row.saturating_add(1);
        if column >= COLUMNS {
            return Err(format!("row {number} has more columns than the limit of {COLUMNS}"));
        }
        if self.rows.len() == limits::ROWS && !self.rows.contains_key(&row) {
            return Err(format!("there are more filled rows than the limit of {}", limits::ROWS));
        }
        let cells =
            &mut self.rows.entry(row).or_insert_with(|| Row { number, cells: Vec::with_capacity(1), fields: 0 }).cells;
        match cells.binary_search_by_key(&column, |(column, _)| *column) {
            Ok(found) => cells[found].1 = cell,
            Err(place) => cells.insert(place, (column, cell)),
        }
        Ok(true)
    }

    pub fn set_fields(&mut self, row: u32, fields: u32) {
        self.rows.entry(row).and_modify(|row| row.fields = fields);
    }

    /// A cell that is merged downwards holds for each of its rows that has anything in it.
    pub fn merge_down(&mut self, rows: RangeInclusive<u32>, column: u32) -> Result<(), String> {
        let Some(cell) = self.rows.get(rows.start()).and_then(|row| row.get(column)).cloned() else { return Ok(()) };
        let below: Vec<u32> = self.rows.range(rows).skip(1).map(|(&row, _)| row).collect();
        below.into_iter().try_for_each(|row| self.put(row, column, &cell).map(drop))
    }

    /// Ends a sheet. The limits go on counting over the next.
    pub fn take_rows(&mut self) -> Vec<Row> {
        std::mem::take(&mut self.rows).into_values().collect()
    }
}
