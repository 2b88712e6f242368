//! Turns the rows of a table into records.

use super::cells::{CellReader, Notation, Refusal, found, marks_in};
use super::columns::Column;
use super::layout::Layout;
use super::number::Written;
use crate::import::field::{Field, TableKind};
use crate::import::mapping::{DecimalMark, Unit};
use crate::import::note::{NoteKind, Notes};
use crate::import::read::sheet::{Cell, Row};
use crate::import::record::Record;
use crate::import::text::{is_remark, is_total};
use crate::limits;

pub(super) struct RowReader<'a> {
    kind: TableKind,
    layout: &'a Layout<'a>,
    source: &'a str,
    columns: Vec<(&'a Column, Field, Notation)>,
    /// The most fields that a row of delimited text may have.
    most_fields: u32,
    /// The columns that hold a bare number and have no unit.
    pub without_unit: Vec<u32>,
}

impl<'a> RowReader<'a> {
    pub fn new(
        kind: TableKind,
        layout: &'a Layout,
        source: &'a str,
        columns: &'a [Column],
        delimiter: Option<char>,
        chosen: Option<DecimalMark>,
    ) -> Self {
        let numeric = |column: &&Column| column.field.is_some_and(Field::is_number);
        let in_table: Vec<DecimalMark> =
            columns.iter().filter(numeric).flat_map(|c| marks_in(layout.rows, c)).collect();
        let notation = |column: &Column| {
            let in_column = if numeric(&column) { marks_in(layout.rows, column) } else { Vec::new() };
            match (chosen, &(if in_column.is_empty() { &in_table } else { &in_column })[..]) {
                (Some(mark), _) => Notation::Chosen(mark),
                (_, []) => {
                    Notation::Usual(if delimiter == Some(';') { DecimalMark::Comma } else { DecimalMark::Point })
                }
                (_, [mark, rest @ ..]) if rest.iter().all(|other| other == mark) => Notation::Shown(*mark),
                _ => Notation::Mixed,
            }
        };
        let columns = columns.iter().filter_map(|column| Some((column, column.field?, notation(column)))).collect();
        // Some programs end every row but the header with a delimiter.
        let padded = |fields: u32| layout.rows.iter().all(|row| row.fields == fields + 1 && row.get(fields).is_none());
        let most_fields = layout
            .header
            .map_or(u32::MAX, |header| header.fields + u32::from(layout.rows.len() > 1 && padded(header.fields)));
        Self { kind, layout, source, columns, most_fields, without_unit: Vec::new() }
    }

    pub fn records(&mut self, notes: &mut Notes) -> Vec<Record> {
        let lists = self.columns.iter().filter(|(_, field, _)| field.is_list());
        let lists = lists.flat_map(|(column, ..)| self.layout.rows.iter().filter_map(|row| row.get(column.index)));
        if lists.map(|cell| cell.text().matches([';', '|', ',', ' ', '\n']).count()).sum::<usize>() > limits::CELLS {
            notes.error(self.source, format!("the lists hold more words than the limit of {}", limits::CELLS));
            return Vec::new();
        }
        let mut records = Vec::new();
        for row in self.layout.rows {
            if notes.is_full() {
                break;
            }
            let place = format!("row {}", row.number);
            if let Some(reason) = self.reason_to_skip(row) {
                notes.add(NoteKind::Skipped, self.source, place, reason);
            } else if row.fields > self.most_fields {
                let message =
                    "more fields than the header; put a value that holds the separator, such as 0,7, in quotes";
                notes.add(NoteKind::Error, self.source, place, message);
            } else {
                records.extend(self.record(row, place, notes));
            }
        }
        records
    }

    fn cell<'r>(&self, row: &'r Row, fields: &[Field]) -> Option<&'r Cell> {
        self.columns
            .iter()
            .filter(|(_, field, _)| fields.contains(field))
            .find_map(|(column, ..)| row.get(column.index))
    }

    fn reason_to_skip(&self, row: &Row) -> Option<&'static str> {
        let is_number = |cell: &Cell| Written::parse(&cell.text()).is_some();
        let mut words = row
            .cells
            .iter()
            .map(|(_, cell)| cell)
            .filter(|cell| !is_number(cell) && !matches!(cell, Cell::Unusable(_)));
        let is_last = self.layout.rows.last().is_some_and(|last| last.number == row.number);
        let is_sums = match (words.next(), words.next()) {
            (Some(label), None) => {
                is_total(&label.text())
// A component may well be called that.
&& (!label.text().eq_ignore_ascii_case("sum") || self.adds_up(row)) && row.cells.len() > 1
                    && self.cell(row, &[Field::Asil]).is_none_or(|cell| cell == label || is_last)
            }
            (None, _) => {
                is_last
                    && self.layout.rows.len() > 2
                    && self.kind.is_named()
                    && self.cell(row, &[Field::Id, Field::Name]).is_none()
            }
            _ => false,
        };
        match &row.cells[..] {
            [(_, Cell::Text(text))] if is_remark(text) => Some("a comment"),
            cells if self.layout.header.is_some_and(|header| header.cells == cells && cells.len() > 1) => {
                Some("the header again")
            }
            _ if is_sums => Some("taken for a row of totals"),
            _ if self.cell(row, self.kind.fields()).is_none() => Some("nothing in the columns that are read"),
            _ => None,
        }
    }

    /// Whether one of a row's numbers is the sum of those above it.
    fn adds_up(&self, row: &Row) -> bool {
        let above = self.layout.rows.iter().take_while(|above| above.number < row.number);
        let number = |cell: &Cell| Written::parse(&cell.text())?.certain()?.parse::<f64>().ok();
        self.layout.rows.last().is_some_and(|last| last.number == row.number)
            && self.columns.iter().any(|(column, ..)| {
                let sum: f64 = above.clone().filter_map(|above| number(above.get(column.index)?)).sum();
                row.get(column.index)
                    .and_then(number)
                    .is_some_and(|total| total > 0.0 && (total - sum).abs() < total / 100.0)
            })
    }

    fn record(&mut self, row: &Row, place: String, notes: &mut Notes) -> Option<Record> {
        let mut record = Record { place, ..Record::default() };
        let mut is_whole = true;
        for &(column, field, notation) in &self.columns {
            let Some(cell) = row.get(column.index) else { continue };
            let mut reader =
                CellReader { kind: self.kind, field, column, notation, source: self.source, row: row.number, notes };
            let outcome = reader.read(cell);
            is_whole &= outcome.is_ok();
            let place = || format!("row {}, {}", row.number, column.place());
            match outcome {
                Ok(value) => record.values.extend(value.map(|value| (field, value))),
                Err(Refusal::NoUnit) if self.without_unit.contains(&column.index) => {}
                Err(Refusal::NoUnit) => {
                    self.without_unit.push(column.index);
                    let units: Vec<String> = Unit::choices(field).iter().map(Unit::to_string).collect();
                    let (units, found) = (units.join(", "), found(cell));
                    let message = format!("in which unit is {found}? Choose one of {units}, or add it to the header");
                    let general =
                        if field.is_time() && column.header.remark.is_none() { "--unit UNIT, or " } else { "" };
                    notes.ask(NoteKind::Error, self.source, place(), &message, format!("{general}--unit {field}=UNIT"));
                }
                Err(Refusal::NoMark) => {
                    let message = format!(
                        "the mark in {} may be for decimals or for thousands; choose the decimal mark",
                        found(cell)
                    );
                    notes.ask(NoteKind::Error, self.source, place(), &message, "--decimal-mark point, or comma".into());
                }
                Err(Refusal::Because(reason)) => {
                    let message = format!("found {}; {reason}", found(cell));
                    notes.add(NoteKind::Error, self.source, place(), message);
                }
            }
        }
        let lack = is_whole.then(|| self.lack(&record))?;
        lack.as_ref().inspect(|lack| notes.add(NoteKind::Error, self.source, &record.place, *lack));
        lack.is_none().then_some(record)
    }

    fn lack(&self, record: &Record) -> Option<String> {
        let has = |field: Field| record.get(field).is_some();
        for (one, other) in [(Field::MasterPoints, Field::StandbyPoints), (Field::X, Field::Y)] {
            if has(one) != has(other) {
                return Some(format!("expected both {one} and {other}, or neither"));
            }
        }
        match self.kind {
            TableKind::Settings => None,
            kind if kind.is_named() => {
                (!has(Field::Id) && !has(Field::Name)).then(|| "the row has values, but no id or name".to_owned())
            }
            kind => kind.fields().iter().find(|&&field| !has(field)).map(|field| format!("{field} is missing")),
        }
    }
}
