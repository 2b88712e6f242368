//! Decides what each column of a table holds, and in which unit.

use std::collections::BTreeSet;

use super::cells::is_aggregate_kind;
use super::column::Column;
use super::header::{Header, Rank, Statistic};
use super::layout::{Layout, MOST_COLUMNS};
use super::phrase::{Phrase, is_among};
use crate::import::field::{Field, TableKind};
use crate::import::format::{self, Target};
use crate::import::mapping::{ColumnRef, Mapping, Unit};
use crate::import::note::{NoteKind, Notes};
use crate::import::read::sheet::{Row, column_letters};
use crate::import::text::key;
use crate::project::Format;
use crate::sorting::SharedSort;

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
    pub source: &'a str,
    pub rows: &'a [Row],
    pub target: &'a Target,
    pub is_matrix: bool,
}

/// A column that gives each row's unit.
struct UnitColumn {
    index: u32,
    /// What its header says that they are the units of; `Some(None)` for something that is not read.
    subject: Option<Option<Field>>,
    /// An `Execution unit` may be a core.
    has_units: bool,
}

impl UnitColumn {
    fn of(column: &Column, rows: &[Row]) -> Self {
        let subjects = [
            ("wcet execution exec runtime laufzeit", Some(Field::Wcet)),
            ("period periode", Some(Field::Period)),
            ("ram", Some(Field::Ram)),
            ("flash rom", Some(Field::Flash)),
            ("deadline", None),
        ];
        let subject = subjects.into_iter().find(|(words, _)| column.header.says(words)).map(|(_, field)| field);
        let has_units = column.cells(rows).any(|cell| cell.text() != "B" && cell.text().parse::<Unit>().is_ok());
        Self { index: column.index, subject, has_units }
    }
}

pub(super) type Wish = Option<(Option<Field>, Rank)>;

impl<'a> Columns<'a> {
    pub fn of(layout: &Layout, rows: &'a [Row], table: usize, source: &'a str, target: &'a Target) -> Self {
        let filled = rows.iter().flat_map(|row| &row.cells).map(|(column, _)| *column);
        let indices: BTreeSet<u32> = filled.chain(layout.headers.iter().map(|(column, _)| *column)).collect();
        let column = |index: u32| {
            let header = layout.headers.iter().find(|(column, _)| *column == index);
            Column::new(index, header.map(|(_, header)| header.clone()).unwrap_or_default())
        };
        Self {
            all: indices.into_iter().take(MOST_COLUMNS).map(column).collect(),
            table,
            source,
            rows,
            target,
            is_matrix: false,
        }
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
                .or_else(|| {
                    with(&|c| name.parse().is_ok_and(|field| [c.field, c.destination()].contains(&Some(field))))
                })
                .or_else(|| with(&|c| column_letters(c.index) == *name)),
        }
        .unwrap_or_default()
    }

    /// The field that a column's header, and where that is not enough its content, suggests.
    fn wish(&self, column: &Column, kind: TableKind) -> Wish {
        let (header, rows) = (&column.header, self.rows);
        let by_content = || {
            let has_average = self.all.iter().any(|other| other.header.statistic() == Some(Statistic::Typical));
            let is_max = header.is_only_statistic() && header.statistic() == Some(Statistic::Most);
            let is_rate =
                column.has_unit(rows, Unit::is_rate) && !header.is_other_measure() && !header.says("cpu core");
            // `P` is a priority as often as a period, and a priority has no unit.
            let is_period = is_rate && header.statistic().is_none()
                || (header.is_called("p") || header.is_called("pi")) && column.has_unit(rows, Unit::is_time);
            let is_wcet = is_max && (has_average || column.has_unit(rows, Unit::is_time));
            is_wcet.then_some((Field::Wcet, Rank::Loose)).or(is_period.then_some((Field::Period, Rank::Weak)))
        };
        let named = |header: &Header| match header.field_in(kind, self.target.format) {
            Some((Field::WcetOn, _)) => header.field(kind),
            named => named,
        };
        // As a `Medium` of `100BASE-T1` does.
        let holds_rates = || {
            let may_have_rate = self.target.format > Format::One && kind.fields().contains(&Field::Capacity);
            may_have_rate && !header.names_traffic() && column.has_bit_rates(rows)
        };
        let by_rates = || holds_rates().then_some((Field::Capacity, Rank::Weak));
        let is_kind = |(field, _): &(Field, Rank)| *field == Field::AggregateKind && holds_rates();
        let by_header = named(header).filter(|named| !is_kind(named));
        let (field, rank) =
            by_header.or_else(|| by_content().filter(|_| kind == TableKind::Components)).or_else(by_rates)?;
        let has_rival = || {
            self.all.iter().any(|c| {
                c.index != column.index && c.header.field_in(kind, self.target.format).is_some_and(|(f, _)| f == field)
            })
        };
        let is_in_cycles = header.unit().is_none() && header.says("cycles ticks takte zyklen instructions");
        match field {
            // `WCET source`, `Execution: preemptive`, and an empty column beside a filled one.
            _ if field.is_time()
                && !column.has_figures(rows)
                && (rank == Rank::Weak || rank == Rank::Loose && field != Field::Period || has_rival()) =>
            {
                None
            }
            // A `Type` may be `Radar`.
            Field::AggregateKind if rank > Rank::Exact && !column.cells(rows).all(is_aggregate_kind) => None,
            // A sensor's `Rate` may be how often it measures.
            Field::Capacity if column.has_unit(rows, Unit::is_rate) => None,
            Field::Wcet if is_in_cycles => Some((Some(field), Rank::Weak)),
            // A rate gives way to a period.
            Field::Period if header.is_rate() => Some((Some(field), Rank::Weak)),
            _ => Some((Some(field), rank)),
        }
    }

    /// Of `task_name` and `component_id`, one names the row and the other what it belongs to.
    fn drop_owners(&self, kind: TableKind, wishes: &mut [Wish]) {
        let is_naming =
            |at: &usize| matches!(wishes[*at], Some((Some(Field::Id | Field::Name), Rank::Exact | Rank::Noun)));
        // The nouns of components go from the whole to its parts.
        let part = |noun: &str| kind.table().synonyms.split_whitespace().position(|listed| listed == noun);
        let level = |at: usize| {
            let noun = self.all[at].header.noun(kind)?;
            Some([part("task"), part("runnable")].into_iter().flatten().filter(|&first| noun >= first).count())
        };
        let naming: Vec<(usize, Option<usize>, usize)> =
            (0..self.all.len()).filter(is_naming).map(|at| (self.all[at].distinct(self.rows), level(at), at)).collect();
        let finest = naming.iter().filter(|(_, level, _)| level.is_some()).max().map(|(_, level, _)| *level);
        let names = naming.iter().filter(|(.., at)| matches!(wishes[*at], Some((Some(Field::Name), _))));
        let most_names = names.map(|(distinct, ..)| *distinct).max().unwrap_or(0);
        for &(distinct, level, at) in naming.iter().filter(|(_, level, _)| level.is_some()) {
            let is_name = matches!(wishes[at], Some((Some(Field::Name), Rank::Exact)));
            if Some(level) != finest || distinct < most_names && !is_name {
                wishes[at] = Some((None, Rank::Weak));
            }
        }
    }

    pub fn assign_fields(&mut self, kind: TableKind, choices: &mut Choices, notes: &mut Notes) {
        let mut wishes: Vec<Wish> = match self.is_matrix {
            true => self.matrix_wishes(notes),
            false => self.all.iter().map(|column| self.wish(column, kind)).collect(),
        };
        if kind == TableKind::Components {
            self.drop_owners(kind, &mut wishes);
            self.find_typed_wcets(&mut wishes, notes);
        }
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
        wishes.shared_sort();
        for (rank, at, field) in wishes {
            let holder = |field: Field| self.all.iter().find(|column| column.field == Some(field));
            let field = match field.map(|field| (field, holder(field))) {
                Some((field, _)) if kind.since(field) > self.target.format => {
                    self.all[at].left_out = Some(field);
                    None
                }
                Some((field, _)) if kind.joins_columns_of(field) => Some(field),
                // In `Task, Name`, the first is the id.
                Some((_, Some(_))) if rank == Rank::Noun && !self.is_matrix && holder(Field::Id).is_none() => {
                    Some(Field::Id)
                }
                Some((Field::Note, Some(_))) => None,
                Some((Field::Name, Some(_))) if rank == Rank::Weak => None,
                Some((Field::Period, Some(rival)))
                    if rival.rank != Some(Rank::ByHand)
                        && (rival.rank != Some(rank) || rival.header.is_rate() != self.all[at].header.is_rate()) =>
                {
                    let (second, first) = (&self.all[at], rival.index);
                    // A bare `T` or `Cycle` beside a period may be anything.
                    let is_period = rank != Rank::Weak || second.header.says("mit");
                    let fills_gaps = is_period && second.fills_gaps_of(rival, self.rows);
                    if second.header.is_rate() || second.has_unit(self.rows, Unit::is_rate) || fills_gaps {
                        let mut second = Column::new(second.index, second.header.clone());
                        let is_time = second.takes_general_unit() && !second.header.is_rate() && fills_gaps;
                        let general = choices.mapping.time_unit.map(Unit::Time).filter(|_| is_time);
                        second.unit = second.header.unit().or(general);
                        if let Some(first) = self.all.iter_mut().find(|column| column.index == first) {
                            first.second_column.get_or_insert(second.into());
                        }
                    }
                    None
                }
                Some((field, Some(rival))) if rival.rank == Some(rank) => {
                    let message = format!("may hold {field}, and so may {}; choose one", rival.place());
                    let other_way = match self.target.format {
                        _ if field != Field::Wcet => String::new(),
                        Format::One if self.is_for_one_type(&self.all[at]) => format!(", or {}", format::OPTION),
                        Format::One => String::new(),
                        _ => ", or --column wcet_on=HEADER for each type of node".to_owned(),
                    };
                    let option = format!("--column {field}=HEADER{other_way}");
                    notes.ask(NoteKind::Error, self.source, self.all[at].place(), &message, option);
                    None
                }
                Some((field, None)) => Some(field),
                _ => None,
            };
            (self.all[at].field, self.all[at].rank) = (field, Some(rank));
        }
        self.name_node_types();
        self.name_by_content(kind, notes);
        for column in
            self.all.iter().filter(|column| column.field == Some(Field::Wcet) && column.rank > Some(Rank::Exact))
        {
            if column.rank == Some(Rank::Weak) || column.header.is_only_statistic() {
                notes.add(NoteKind::Assumed, self.source, column.place(), "taken for the WCET");
            }
        }
    }

    /// Components whose header for names is unknown are named by the first column, if that tells them apart.
    fn name_by_content(&mut self, kind: TableKind, notes: &mut Notes) {
        let (fields, rows) = (self.fields(), self.rows);
        if kind != TableKind::Components || fields.contains(&Field::Id) || fields.contains(&Field::Name) {
            return;
        }
        let is_name = |column: &&mut Column| {
            let is_words = column.cells(rows).all(|cell| Phrase::parse(&cell.text()).is_none());
            let is_numbering = is_among(&key(&column.header.text), " i n no nr num number index idx");
            let filled = column.cells(rows).count();
            column.rank.is_none() && (is_words || is_numbering) && filled > 0 && column.distinct(rows) == filled
        };
        if let Some(column) = self.all.iter_mut().take(1).find(is_name) {
            (column.field, column.rank) = (Some(Field::Name), Some(Rank::Weak));
            notes.add(NoteKind::Assumed, self.source, column.place(), "taken for the names");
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
        let lists_units = |column: &&Column| {
            column.field.is_none()
                && column.rank != Some(Rank::ByHand)
                // In a matrix, that is the unit of a signal's value.
                && !self.is_matrix
                && (column.has_only_units(self.rows) || column.header.says("unit units einheit"))
        };
        let unit_columns: Vec<_> = self.all.iter().filter(lists_units).map(|c| UnitColumn::of(c, self.rows)).collect();
        let stated = |(column, by_hand): (&Column, &Option<Unit>)| match column.field {
            Some(Field::Capacity) => column.header.bit_rate_unit(),
            Some(Field::Bytes | Field::SignalLength) if by_hand.is_none() => self.length_unit_of(column, notes),
            _ => column.header.unit(),
        };
        let stated: Vec<Option<Unit>> = self.all.iter().zip(&by_hand).map(stated).collect();
        for ((column, by_hand), stated) in self.all.iter_mut().zip(by_hand).zip(stated) {
            let stated = stated.filter(|unit| fits(column, unit));
            // `WCET [cycles]` has a unit, if not one of ours, and a rate is no time: the general answer is not for them.
            let general = choices.mapping.time_unit.map(Unit::Time).filter(|_| column.takes_general_unit());
            column.unit = by_hand.or(stated).or(general.filter(|unit| fits(column, unit)));
            column.has_general_unit = by_hand.or(stated).is_none();
            if column.has_general_unit && column.field.is_some_and(|field| !Unit::choices(field).is_empty()) {
                let is_next = |units: &&UnitColumn| units.index == column.index + 1;
                let is_own =
                    |units: &&UnitColumn| units.subject == Some(column.field) && (units.has_units || is_next(units));
                let is_for_all = unit_columns.len() == 1 && column.field.is_some_and(Field::is_time);
                let is_shared = |units: &&UnitColumn| units.subject.is_none() && (is_next(units) || is_for_all);
                let found = unit_columns.iter().find(is_own).or(unit_columns.iter().find(is_shared));
                column.unit_column = found.map(|units| units.index);
            }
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
