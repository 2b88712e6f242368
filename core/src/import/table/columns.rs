//! Decides what each column of a table holds, and in which unit.

use std::collections::BTreeSet;

use super::header::{Header, Rank};
use super::layout::{Layout, MOST_COLUMNS, unit_text};
use crate::import::field::{Field, TableKind};
use crate::import::mapping::{ColumnRef, Mapping, Unit};
use crate::import::note::{NoteKind, Notes};
use crate::import::read::sheet::column_letters;
use crate::project::quote;

pub(super) struct Column {
    pub index: u32,
    pub header: Header,
    pub field: Option<Field>,
    rank: Option<Rank>,
    /// The unit of its bare numbers.
    pub unit: Option<Unit>,
}

impl Column {
    pub fn place(&self) -> String {
        match self.header.text.as_str() {
            "" => format!("column {}", column_letters(self.index)),
            header => format!("column {} {}", column_letters(self.index), quote(header)),
        }
    }
}

/// The user's choices, and which of them have found their column.
pub(super) struct Choices<'a> {
    pub mapping: &'a Mapping,
    pub used_columns: BTreeSet<usize>,
    pub used_units: BTreeSet<usize>,
}

pub(super) struct Columns<'a> {
    pub all: Vec<Column>,
    /// The table's position, and its name in notes.
    table: usize,
    source: &'a str,
}

impl<'a> Columns<'a> {
    pub fn of(layout: &Layout, table: usize, source: &'a str) -> Self {
        let filled = layout.header.into_iter().chain(layout.rows).flat_map(|row| &row.cells);
        let indices: BTreeSet<u32> = filled.map(|(column, _)| *column).collect();
        let column = |index: u32| {
            let cell = layout.header.and_then(|row| row.get(index));
            let mut header = cell.map(|cell| Header::parse(&cell.text())).unwrap_or_default();
            let below = layout.units.and_then(|row| row.get(index)).map(unit_text);
            header.remark = header.unit().and(header.remark.clone()).or(below).or(header.remark);
            Column { index, header, field: None, rank: None, unit: None }
        };
        Self { all: indices.into_iter().take(MOST_COLUMNS).map(column).collect(), table, source }
    }

    pub fn fields(&self) -> Vec<Field> {
        self.all.iter().filter_map(|column| column.field).collect()
    }

    fn picked(&self, reference: &ColumnRef) -> Vec<usize> {
        let with = |test: &dyn Fn(&Column) -> bool| {
            Some((0..self.all.len()).filter(|&at| test(&self.all[at])).collect::<Vec<_>>())
                .filter(|found| !found.is_empty())
        };
        match reference {
            ColumnRef::At { table, column } => with(&|c| *table == self.table && c.index == *column),
            ColumnRef::Named(name) => with(&|c| c.header.text == *name)
                .or_else(|| with(&|c| c.header.is_called(name)))
                .or_else(|| with(&|c| c.field.is_some() && c.field == name.parse().ok()))
                .or_else(|| with(&|c| column_letters(c.index) == *name)),
        }
        .unwrap_or_default()
    }

    pub fn assign_fields(&mut self, kind: TableKind, choices: &mut Choices, notes: &mut Notes) {
        let mut wishes: Vec<Option<(Option<Field>, Rank)>> =
            self.all.iter().map(|column| column.header.field(kind).map(|(field, rank)| (Some(field), rank))).collect();
        for (position, (reference, field)) in choices.mapping.columns.iter().enumerate() {
            for at in self.picked(reference).into_iter().filter(|_| field.is_none_or(|f| kind.fields().contains(&f))) {
                wishes[at] = Some((*field, Rank::ByHand));
                choices.used_columns.insert(position);
            }
        }
        let mut wishes: Vec<_> = wishes
            .into_iter()
            .enumerate()
            .filter_map(|(at, wish)| wish.map(|(field, rank)| (rank, at, field)))
            .collect();
        wishes.sort_unstable();
        for (rank, at, field) in wishes {
            let holder = |field: Field| self.all.iter().find(|column| column.field == Some(field));
            let field = match field.map(|field| (field, holder(field))) {
                // In `Task, Name`, the first is the id.
                Some((_, Some(_))) if rank == Rank::Noun && holder(Field::Id).is_none() => Some(Field::Id),
                Some((field, Some(rival))) if rival.rank == Some(rank) && field != Field::Note => {
                    let message = format!("may hold {field}, and so may {}; choose one", rival.place());
                    notes.ask(
                        NoteKind::Error,
                        self.source,
                        self.all[at].place(),
                        &message,
                        format!("--column {field}=HEADER"),
                    );
                    None
                }
                Some((field, None)) => Some(field),
                _ => None,
            };
            (self.all[at].field, self.all[at].rank) = (field, Some(rank));
        }
    }

    pub fn note_unused(&self, kind: TableKind, notes: &mut Notes) {
        let present = self.fields();
        for column in self.all.iter().filter(|column| column.field.is_none()) {
            let wanted = |field: Field| !present.contains(&field) && (field.is_number() || field == Field::Asil);
            let Some(field) = column.header.resembles(kind, wanted).filter(|_| column.rank.is_none()) else {
                notes.add(NoteKind::Skipped, self.source, column.place(), "not read");
                continue;
            };
            let header = quote(&column.header.text);
            let option = format!("--column {field}={header}, or --column skip={header}");
            // Nothing else would show that these two are missing: they would be 0, or once a cycle.
            let kind = if matches!(field, Field::FailOp | Field::Period) { NoteKind::Error } else { NoteKind::Skipped };
            notes.ask(kind, self.source, column.place(), &format!("is this {field}? Choose it or skip it"), option);
        }
        if self.all.len() == MOST_COLUMNS {
            notes.add(NoteKind::Skipped, self.source, "", format!("any columns after the first {MOST_COLUMNS}"));
        }
    }

    pub fn assign_units(&mut self, choices: &mut Choices, notes: &mut Notes) {
        let fits = |column: &Column, unit: &Unit| column.field.is_some_and(|field| Unit::choices(field).contains(unit));
        let mut by_hand = vec![None; self.all.len()];
        for (position, (reference, unit)) in choices.mapping.units.iter().enumerate() {
            for at in self.picked(reference).into_iter().filter(|&at| fits(&self.all[at], unit)) {
                by_hand[at] = Some(*unit);
                choices.used_units.insert(position);
            }
        }
        for (column, by_hand) in self.all.iter_mut().zip(by_hand) {
            let stated = column.header.unit().filter(|unit| fits(column, unit));
            // `WCET [cycles]` has a unit, if not one of ours, so the general answer is not for it.
            let general = choices.mapping.time_unit.map(Unit::Time).filter(|_| column.header.remark.is_none());
            column.unit = by_hand.or(stated).or(general.filter(|unit| fits(column, unit)));
            if let Some((unit, stated)) = by_hand.zip(stated).filter(|(unit, stated)| unit != stated) {
                notes.add(
                    NoteKind::Assumed,
                    self.source,
                    column.place(),
                    format!("read in {unit}, as asked, though the header says {stated}"),
                );
            } else if stated.is_some() && column.header.remark.as_deref().is_some_and(Unit::is_loosely_written) {
                notes.add(NoteKind::Assumed, self.source, column.place(), BINARY_SIZES);
            }
        }
    }
}

pub(super) const BINARY_SIZES: &str = "kB, MB and GB are read as KiB, MiB and GiB, in steps of 1,024";
