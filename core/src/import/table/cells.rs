//! Reads one cell as the value of its column's field.

use super::columns::{BINARY_SIZES, Column};
use super::number::Written;
use crate::import::field::{Field, TableKind};
use crate::import::mapping::{DecimalMark, Unit};
use crate::import::note::{NoteKind, Notes};
use crate::import::read::sheet::{Cell, Row, column_letters};
use crate::import::record::Value;
use crate::import::text::{is_dash, key, read_names, read_needs, read_text};
use crate::limits;
use crate::project::{Asil, Clustering, Decimal, Kib, NotWhole, PinRole, Policy, QuantityError, Time, quote};

/// The marks that a column's numbers show to be the decimal one.
pub(super) fn marks_in(rows: &[Row], column: &Column) -> Vec<DecimalMark> {
    let texts = rows.iter().filter_map(|row| row.get(column.index)).filter(|cell| matches!(cell, Cell::Text(_)));
    let mut marks = Vec::new();
    for mark in texts.filter_map(|cell| Written::parse(&cell.text())?.evidence()) {
        if !marks.contains(&mark) {
            marks.push(mark);
        }
    }
    marks
}

/// How a column's `1,234` and `1.234` are read.
#[derive(Clone, Copy)]
pub(super) enum Notation {
    Chosen(DecimalMark),
    /// By the other numbers of the table.
    Shown(DecimalMark),
    /// By the custom of the file's delimiter, which decides only that this mark is not grouping.
    Usual(DecimalMark),
    Mixed,
}

pub(super) enum Refusal {
    /// The same holds for the whole column.
    NoUnit,
    NoMark,
    Because(String),
}

impl<T: ToString> From<T> for Refusal {
    fn from(reason: T) -> Self {
        Self::Because(reason.to_string())
    }
}

pub(super) struct CellReader<'a> {
    pub kind: TableKind,
    pub field: Field,
    pub column: &'a Column,
    pub notation: Notation,
    pub source: &'a str,
    pub row: u32,
    pub notes: &'a mut Notes,
}

impl CellReader<'_> {
    fn assume(&mut self, message: impl Into<String>) {
        let cell = format!("cell {}{}", column_letters(self.column.index), self.row);
        self.notes.add(NoteKind::Assumed, self.source, cell, message);
    }

    pub fn read(&mut self, cell: &Cell) -> Result<Option<Value>, Refusal> {
        let text = cell.text();
        match (cell, self.field) {
            (Cell::Unusable(_), Field::Note) => return Ok(None),
            (Cell::Unusable(_), field) => return Err(format!("expected a value for {field}").into()),
            (_, Field::Id | Field::Name | Field::Note) => {}
            _ if is_dash(&text) => return Ok(None),
            _ => {}
        }
        Ok(Some(match self.field {
            field if field.is_time() => return self.time(cell),
            Field::Ram | Field::Flash if self.kind == TableKind::Nodes && key(&text) == "unlimited" => return Ok(None),
            Field::Ram | Field::Flash => Value::Size(self.size(cell)?),
            Field::Asil => Value::Asil(self.asil(&text)?),
            Field::FailOp if ["no", "false", "nein", "failsilent", "failsafe"].contains(&key(&text).as_str()) => {
                Value::Whole(0)
            }
            Field::FailOp => self
                .whole(cell, 0, u32::MAX.into())
                .map_err(|_| "expected the number of isolations that it must survive: 0, 1, 2, …")?,
            Field::Depth => self.whole(cell, 0, u32::MAX.into())?,
            Field::MasterPoints | Field::StandbyPoints => self.whole(cell, 1, limits::PRIORITY_POINTS.into())?,
            Field::X | Field::Y => self.whole(cell, i32::MIN.into(), i32::MAX.into())?,
            Field::Fit | Field::Coverage | Field::Mission => Value::Real(self.real(cell)?),
            Field::Features | Field::Components | Field::FallbackComponents => Value::Names(read_names(&text)),
            Field::Needs | Field::FallbackNeeds => Value::Needs(read_needs(&text)),
            Field::Role => Value::Role(keyword(&text, PinRole::ALL)?),
            Field::Clustering => Value::Clustering(keyword(&text, Clustering::ALL)?),
            Field::Policy => Value::Policy(keyword(&text, Policy::ALL)?),
            Field::StandbyOnLastSupply => {
                Value::Flag(["true", "yes", "1"].contains(&keyword(&text, &["true", "false", "yes", "no", "1", "0"])?))
            }
            _ => Value::Text(read_text(&text)),
        }))
    }

    /// A number with a point as its mark, and what is written after it.
    fn number(&mut self, cell: &Cell) -> Result<(String, String), Refusal> {
        let text = cell.text();
        if let Cell::Number(_, unit) = cell {
            return Ok((text.into_owned(), unit.map(|unit| unit.to_string()).unwrap_or_default()));
        }
        let written = Written::parse(&text).ok_or(QuantityError::NotANumber)?;
        let is_fraction = |mark| written.by(mark).is_some_and(|number| number.contains('.'));
        let number = match (written.certain(), self.notation) {
            (Some(number), _) => Some(number),
            (None, Notation::Chosen(mark)) => written.by(mark),
            (None, Notation::Shown(mark)) => {
                if !is_fraction(mark) {
                    self.assume("the mark groups thousands, going by the table's other numbers");
                }
                written.by(mark)
            }
            (None, Notation::Usual(mark)) if is_fraction(mark) => {
                self.assume("the mark is read as a decimal one, not as grouping thousands");
                written.by(mark)
            }
            _ => None,
        };
        let number = number.ok_or(Refusal::NoMark)?;
        Ok((number.to_owned(), written.suffix.clone()))
    }

    fn quantity(&mut self, cell: &Cell) -> Result<(Decimal, Option<Unit>), Refusal> {
        let (number, suffix) = self.number(cell)?;
        let number = Decimal::parse(&number).ok_or(QuantityError::NotANumber)?;
        if suffix.is_empty() {
            return Ok((number, self.column.unit));
        }
        if Unit::is_loosely_written(&suffix) {
            self.assume(BINARY_SIZES);
        }
        let choices = Unit::choices(self.field);
        let unit = suffix.parse().ok().filter(|unit| choices.contains(unit));
        Ok((number, Some(unit.ok_or_else(|| one_of("one of the units ", &choices))?)))
    }

    fn time(&mut self, cell: &Cell) -> Result<Option<Value>, Refusal> {
        let (number, unit) = self.quantity(cell)?;
        if matches!((number.times(1), self.field), (Ok(0), Field::Period | Field::MinFtt)) {
            self.assume(format!("0 is read as no {}", self.field));
            return Ok(None);
        }
        let Some(Unit::Time(unit)) = unit else { return Err(Refusal::NoUnit) };
        let (low, high) = match number.bounds_times(unit.nanos()) {
            Err(NotWhole::Negative) => return Err(QuantityError::NotPositive.into()),
            bounds => bounds.map_err(|_| QuantityError::TimeLimit)?,
        };
        // Each goes the way that cannot make the vehicle look better than it is.
        let up = matches!(self.field, Field::Wcet | Field::FaultRecovery | Field::Cycle);
        let time = Time::from_nanos(if up { high } else { low });
        if time.nanos() == 0 || time > Time::MAX {
            return Err(if time > Time::MAX { QuantityError::TimeLimit } else { QuantityError::NotPositive }.into());
        }
        if low != high {
            self.assume(format!("{} is rounded {} to a whole nanosecond", self.field, if up { "up" } else { "down" }));
        }
        Ok(Some(Value::Time(time)))
    }

    fn size(&mut self, cell: &Cell) -> Result<Kib, Refusal> {
        let (number, unit) = self.quantity(cell)?;
        if unit.is_none() {
            if self.column.header.remark.is_some() {
                return Err(Refusal::NoUnit);
            }
            self.notes.add(
                NoteKind::Assumed,
                self.source,
                self.column.place(),
                "no unit is given, so it is read in KiB",
            );
        }
        let (kib_per_unit, units_per_kib) = match unit {
            Some(Unit::Bytes) => (1, 1024),
            Some(Unit::Mib) => (1 << 10, 1),
            Some(Unit::Gib) => (1 << 20, 1),
            _ => (1, 1),
        };
        let (low, high) = match number.bounds_times(kib_per_unit) {
            Err(NotWhole::Negative) => return Err(QuantityError::Negative.into()),
            bounds => bounds.map_err(|_| QuantityError::MemoryLimit)?,
        };
        let (low, high) = (low / units_per_kib, high.div_ceil(units_per_kib));
        if high > limits::MEMORY_KIB {
            return Err(QuantityError::MemoryLimit.into());
        }
        let is_demand = self.kind == TableKind::Components;
        if low != high {
            self.assume(format!("{} is rounded {} to a whole KiB", self.field, if is_demand { "up" } else { "down" }));
        }
        Ok(Kib(if is_demand { high } else { low }))
    }

    fn whole(&mut self, cell: &Cell, least: i64, most: i64) -> Result<Value, Refusal> {
        let (number, suffix) = self.number(cell)?;
        let number = number.parse::<f64>().ok().filter(|n| suffix.is_empty() && n.fract() == 0.0).map(|n| n as i64);
        let number = number.filter(|number| (least..=most).contains(number));
        Ok(Value::Whole(number.ok_or(format!("expected a whole number from {least} to {most}"))?))
    }

    fn real(&mut self, cell: &Cell) -> Result<f64, Refusal> {
        let (number, suffix) = match cell {
            Cell::Number(number, _) => (number.to_string(), String::new()),
            _ => self.number(cell)?,
        };
        let plain: f64 = number.parse()?;
        let percent = || format!("{number}e-2").parse().unwrap_or(plain / 100.0);
        // A cell formatted as a percentage holds the share, whatever the header says.
        let in_percent = self.column.header.remark.as_deref() == Some("%") && plain > 1.0;
        let (value, range, expected) = match (self.field, suffix.to_lowercase().as_str()) {
            (Field::Coverage, unit @ ("" | "%")) => (
                if unit == "%" || in_percent { percent() } else { plain },
                0.0..=1.0,
                "a share from 0 to 1, or a percentage",
            ),
            (Field::Fit, "" | "fit") => (plain, 0.0..=f64::MAX, "a failure rate of zero or more"),
            (Field::Mission, "" | "h") => (plain, f64::MIN_POSITIVE..=f64::MAX, "hours above zero"),
            _ => return Err(QuantityError::NotANumber.into()),
        };
        if range.contains(&value) { Ok(value) } else { Err(format!("expected {expected}").into()) }
    }

    fn asil(&mut self, text: &str) -> Result<Asil, Refusal> {
        let level = |text: &str| {
            let word = key(text.trim_end_matches(".0").trim_end_matches(",0"));
            let word = word.trim_start_matches("asil");
            let is_signed = text.starts_with(['-', '.', ',']) || text.contains(['+', '?', '<', '>']);
            let named = |&&asil: &&Asil| asil.as_str().eq_ignore_ascii_case(word) || word == (asil as u8).to_string();
            Asil::ALL.iter().find(named).copied().filter(|_| !is_signed)
        };
        if let Some((own, goal)) = text.split_once('(')
            && let Some((own, _)) = level(own).zip(level(goal))
        {
            self.assume("a decomposed ASIL is read as the level before the bracket");
            return Ok(own);
        }
        Ok(level(text).ok_or("expected QM, A, B, C or D, or 0 to 4")?)
    }
}

fn one_of<T: ToString>(lead: &str, choices: &[T]) -> String {
    format!("expected {lead}{}", choices.iter().map(T::to_string).collect::<Vec<_>>().join(", "))
}

fn keyword<T: Copy + ToString>(text: &str, choices: &[T]) -> Result<T, String> {
    choices
        .iter()
        .copied()
        .find(|choice| key(&choice.to_string()) == key(text))
        .ok_or_else(|| one_of("one of ", choices))
}

/// What a message says that it found in a cell.
pub(super) fn found(cell: &Cell) -> String {
    if let Cell::Unusable(words) = cell { format!("{words:.60}") } else { quote(&cell.text()) }
}
