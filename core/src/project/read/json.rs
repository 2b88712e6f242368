//! Walks JSON that serde_json has found well-formed, collecting problems in place of stopping.
//!
//! Values stay raw slices of the file. That keeps decimals exact, shows duplicate keys, and
//! tells each value's line.

use std::borrow::Cow;
use std::fmt::{self, Display};

use serde::Deserialize;
use serde::de::{Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::project::problem::{Item, Problem, ProblemKind, Severity, nearest, quote};
use crate::project::quantity::{Decimal, NotWhole};
use crate::sorting::SharedSort;

/// A file with this many problems is no project, and listing more helps nobody.
const MOST_PROBLEMS: usize = 1000;
/// Far more than any object of the format has.
const MOST_FIELDS: usize = 100;

/// The outcome of reading one value; the error says what was expected.
pub(super) type Parsed<T> = Result<T, String>;

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

pub(super) fn expected<T>(what: impl Display, raw: &RawValue) -> Parsed<T> {
    let found = match raw.get().as_bytes()[0] {
        b'{' => "an object".to_owned(),
        b'[' => "a list".to_owned(),
        b'"' => format!("the text {}", quote(&text(raw).unwrap_or_default())),
        _ => raw.get().chars().take(40).collect(),
    };
    Err(format!("expected {what}, found {found}"))
}

pub(super) fn text(raw: &RawValue) -> Parsed<String> {
    match serde_json::from_str::<String>(raw.get()) {
        Ok(text) => Ok(text),
        Err(_) if raw.get().starts_with('"') => Err("expected valid Unicode, found half a surrogate pair".into()),
        Err(_) => expected("a text in quotes", raw),
    }
}

pub(super) fn flag(raw: &RawValue) -> Parsed<bool> {
    raw.get().parse().or_else(|_| expected("true or false", raw))
}

pub(super) fn real(raw: &RawValue) -> Parsed<f64> {
    raw.get().parse().ok().filter(|x: &f64| x.is_finite()).map_or_else(|| expected("a number", raw), Ok)
}

pub(super) fn whole(raw: &RawValue) -> Parsed<u32> {
    match Decimal::parse(raw.get()).map(|number| number.times(1).map(u32::try_from)) {
        Some(Ok(Ok(value))) => Ok(value),
        Some(Ok(Err(_)) | Err(NotWhole::TooLarge)) => expected(format!("at most the limit of {}", u32::MAX), raw),
        _ => expected("a whole number, zero or more", raw),
    }
}

pub(super) fn keyword(words: &[&'static str], raw: &RawValue) -> Parsed<&'static str> {
    let word = text(raw).unwrap_or_default();
    let known = words.iter().copied().find(|known| *known == word);
    known.map_or_else(|| expected(format!("one of {}", words.join(", ")), raw), Ok)
}

/// Hands each element of a list to `visit` until that fails, without holding them all.
pub(super) fn for_each<'a>(raw: &'a RawValue, visit: impl FnMut(&'a RawValue) -> Parsed<()>) -> Parsed<()> {
    struct Elements<'o, F>(F, &'o mut Parsed<()>);

    impl<'a, F: FnMut(&'a RawValue) -> Parsed<()>> Visitor<'a> for Elements<'_, F> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list")
        }

        fn visit_seq<A: SeqAccess<'a>>(mut self, mut elements: A) -> Result<(), A::Error> {
            while let Some(element) = elements.next_element()? {
                *self.1 = self.0(element);
                self.1.as_ref().map_err(A::Error::custom)?;
            }
            Ok(())
        }
    }

    let mut outcome = Ok(());
    let walked = serde_json::Deserializer::from_str(raw.get()).deserialize_seq(Elements(visit, &mut outcome));
    outcome?;
    walked.or_else(|_| expected("a list in square brackets", raw))
}

pub(super) fn list_of<T>(element: impl Fn(&RawValue) -> Parsed<T>) -> impl Fn(&RawValue) -> Parsed<Vec<T>> {
    move |raw| {
        let mut values = Vec::new();
        for_each(raw, |raw| element(raw).map(|value| values.push(value)))?;
        Ok(values)
    }
}

pub(super) fn unknown_field(key: &str, known: &[&str]) -> String {
    let hint = match nearest(key, known.iter().copied()) {
        Some((name, likeness)) if likeness > 0.75 => format!("did you mean \"{name}\"?"),
        _ => format!("expected one of {}", known.join(", ")),
    };
    format!("unknown field {}; {hint}", quote(key))
}

/// The keys and values of an object.
pub(super) fn entries(raw: &RawValue) -> Parsed<Vec<(Cow<'_, str>, &RawValue)>> {
    let found = serde_json::Deserializer::from_str(raw.get()).deserialize_map(Entries);
    match found.or_else(|_| expected("an object in braces", raw))? {
        found if found.len() >= MOST_FIELDS => Err(format!("expected fewer than {MOST_FIELDS} keys in an object")),
        found => Ok(found),
    }
}

struct Entries;

impl<'a> Visitor<'a> for Entries {
    type Value = Vec<(Cow<'a, str>, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries = Vec::new();
        while let Some((Text(key), value)) = map.next_entry()? {
            if entries.len() < MOST_FIELDS {
                entries.push((key, value));
            }
        }
        Ok(entries)
    }
}

/// The problems found so far, each with the byte at which it lies.
pub(super) struct Log<'a> {
    source: &'a str,
    found: Vec<(usize, Problem)>,
}

impl<'a> Log<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        Self { source, found: Vec::new() }
    }

    pub(super) fn is_full(&self) -> bool {
        self.found.len() >= MOST_PROBLEMS
    }

    /// The problems in the order of the file, with their lines.
    pub(super) fn into_problems(mut self) -> Vec<Problem> {
        self.found.shared_sort_by_key(|&(offset, _)| offset);
        let (mut line, mut counted) = (1, 0);
        let full = self.is_full().then(|| Problem::of_file(None, "stopped after 1,000 problems"));
        let located = self.found.into_iter().map(|(offset, problem)| {
            line += self.source.as_bytes()[counted..offset].iter().filter(|&&byte| byte == b'\n').count();
            counted = offset;
            Problem { line: Some(line), ..problem }
        });
        located.chain(full).collect()
    }
}

/// Where in the project an object lies.
#[derive(Clone, Copy, Default)]
pub(super) struct Place<'a> {
    pub(super) item: Option<Item>,
    /// The item's `id`, still raw.
    id: Option<&'a RawValue>,
    /// The field that holds the object, if it is nested in an item.
    parent: Option<&'static str>,
}

impl Place<'_> {
    pub(super) fn of(item: Item) -> Self {
        Self { item: Some(item), ..Self::default() }
    }
}

/// The fields of one object. Those that nobody asks for are reported as unknown.
pub(super) struct Fields<'a, 'l> {
    pub(super) log: &'l mut Log<'a>,
    place: Place<'a>,
    object: &'a RawValue,
    entries: Vec<(Cow<'a, str>, &'a RawValue)>,
    known: Vec<&'static str>,
}

impl<'a> Fields<'a, '_> {
    /// Reads an object with `read`; `None` if `raw` is something else.
    pub(super) fn read<T>(
        log: &mut Log<'a>,
        place: Place<'a>,
        raw: &'a RawValue,
        read: impl FnOnce(&mut Fields<'a, '_>) -> T,
    ) -> Option<T> {
        let mut fields = Fields { log, place, object: raw, entries: Vec::new(), known: Vec::with_capacity(20) };
        let Ok(entries) = serde_json::Deserializer::from_str(raw.get()).deserialize_map(Entries) else {
            fields.report(None, raw, expected::<()>("an object in braces", raw).err()?);
            return None;
        };
        fields.place.id = place.id.or(entries.iter().find(|(key, _)| key == "id").map(|&(_, id)| id));
        fields.entries = entries;
        let value = read(&mut fields);
        fields.report_strangers();
        Some(value)
    }

    pub(super) fn report(&mut self, field: Option<&str>, at: &RawValue, message: String) {
        if self.log.is_full() {
            return;
        }
        let Place { item, id, parent } = self.place;
        let id: String = id.and_then(|raw| text(raw).ok()).unwrap_or_default();
        let path: Vec<&str> = parent.into_iter().chain(field).collect();
        let problem = Problem {
            severity: Severity::Error,
            kind: ProblemKind::Unreadable,
            item,
            subject: item.map(|item| item.describe(&id)).unwrap_or_default(),
            field: (!path.is_empty()).then(|| path.join(".")),
            line: None,
            message,
        };
        self.log.found.push((at.get().as_ptr().addr() - self.log.source.as_ptr().addr(), problem));
    }

    fn report_strangers(&mut self) {
        let entries = std::mem::take(&mut self.entries);
        for (position, (key, value)) in entries.iter().enumerate() {
            if !self.known.contains(&key.as_ref()) {
                self.report(None, value, unknown_field(key, &self.known));
            } else if entries[..position].iter().any(|(earlier, _)| earlier == key) {
                self.report(Some(key), value, "duplicate key; expected each field once".into());
            }
        }
    }

    pub(super) fn raw(&mut self, field: &'static str) -> Option<&'a RawValue> {
        if self.known.last() != Some(&field) {
            self.known.push(field);
        }
        self.entries.iter().find(|(key, _)| key == field).map(|&(_, raw)| raw)
    }

    fn parse<T>(&mut self, field: &str, raw: &RawValue, parse: impl Fn(&RawValue) -> Parsed<T>) -> Option<T> {
        parse(raw).map_err(|message| self.report(Some(field), raw, message)).ok()
    }

    /// A field for which `null` and absence both mean "none".
    pub(super) fn optional<T>(&mut self, field: &'static str, parse: impl Fn(&RawValue) -> Parsed<T>) -> Option<T> {
        let raw = self.raw(field).filter(|raw| raw.get() != "null")?;
        self.parse(field, raw, parse)
    }

    /// A field that may be absent, but not `null`.
    pub(super) fn value<T>(&mut self, field: &'static str, parse: impl Fn(&RawValue) -> Parsed<T>) -> Option<T> {
        self.raw(field).and_then(|raw| self.parse(field, raw, parse))
    }

    /// Reports the absence of a field without which its object means nothing.
    pub(super) fn require(&mut self, field: &str, what: &str) -> &mut Self {
        if !self.entries.iter().any(|(key, _)| key == field) {
            self.report(Some(field), self.object, format!("missing; expected {what}"));
        }
        self
    }

    pub(super) fn nested<T>(&mut self, field: &'static str, read: impl FnOnce(&mut Fields<'a, '_>) -> T) -> Option<T> {
        let raw = self.raw(field).filter(|raw| raw.get() != "null")?;
        Fields::read(self.log, Place { parent: Some(field), ..self.place }, raw, read)
    }
}
