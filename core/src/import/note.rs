//! What an import tells the user.

use std::fmt;

use crate::sorting::SharedSort;
use rustc_hash::FxHashMap;

/// Why a note was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum NoteKind {
    /// Something is wrong or ambiguous, and nothing is imported.
    Error,
    /// A value is not plainly in the source.
    Assumed,
    /// Something in the source is not in the project.
    Skipped,
    /// A value of the project is replaced.
    Changed,
    /// Something in the project is not in the source, and stays.
    Kept,
    /// The project still lacks something that an analysis needs.
    Missing,
}

impl NoteKind {
    /// The heading for notes of this kind.
    pub fn heading(self) -> &'static str {
        ["Cannot be imported", "Assumed", "Skipped", "Changed", "Kept", "Still missing"][self as usize]
    }
}

/// One remark, with every place that it applies to.
///
/// It prints its first few places; `{:#}` prints them all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// Why it was made.
    pub kind: NoteKind,
    /// The file or sheet; empty if it is about the whole import.
    pub source: String,
    /// The rows, cells or items.
    pub places: Vec<String>,
    /// The remark.
    pub message: String,
    /// The command line's option that settles it, if there is one.
    pub option: Option<String>,
}

impl Note {
    const PLACES_SHOWN: usize = 12;

    /// Its places in words, as in `row 2, 3, 7`: the first few, or `all`.
    pub fn place_list(&self, all: bool) -> String {
        let Some((first, rest)) = self.places.split_first() else { return String::new() };
        let noun = first.split_once(' ').filter(|_| self.kind != NoteKind::Error).map(|(noun, _)| format!("{noun} "));
        let shown = if all { rest.len() } else { rest.len().min(Self::PLACES_SHOWN - 1) };
        let list = rest[..shown].iter().fold(first.clone(), |list, place| {
            match noun.as_ref().and_then(|noun| place.strip_prefix(noun)) {
                Some(bare) => list + ", " + bare,
                None => list + "; " + place,
            }
        });
        if shown < rest.len() { format!("{list} and {} more", rest.len() - shown) } else { list }
    }

    pub(super) fn error(source: &str, message: impl Into<String>) -> Self {
        Self {
            kind: NoteKind::Error,
            source: source.to_owned(),
            places: Vec::new(),
            message: message.into(),
            option: None,
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.source.is_empty() {
            write!(f, "{}: ", self.source)?;
        }
        match self.places.len() {
            0 => f.write_str(&self.message),
            1 => write!(f, "{}: {}", self.places[0], self.message),
            _ => write!(f, "{} ({})", self.message, self.place_list(f.alternate())),
        }
    }
}

impl std::error::Error for Note {}

/// Collects notes, joining those that differ only in their place.
#[derive(Default)]
pub(super) struct Notes {
    notes: Vec<Note>,
    positions: FxHashMap<(NoteKind, String, String), usize>,
    errors: usize,
}

impl Notes {
    const MOST_ERRORS: usize = 100;

    pub fn add(&mut self, kind: NoteKind, source: &str, place: impl Into<String>, message: impl Into<String>) {
        if kind == NoteKind::Error {
            self.errors += 1;
            if self.errors > Self::MOST_ERRORS {
                return;
            }
        }
        let (place, message) = (place.into(), message.into());
        let position = *self.positions.entry((kind, source.to_owned(), message.clone())).or_insert_with(|| {
            self.notes.push(Note { kind, source: source.to_owned(), places: Vec::new(), message, option: None });
            self.notes.len() - 1
        });
        let places = &mut self.notes[position].places;
        if !place.is_empty() && places.last() != Some(&place) {
            places.push(place);
        }
    }

    /// Adds a note that a choice of the user's can settle.
    pub fn ask(&mut self, kind: NoteKind, source: &str, place: impl Into<String>, message: &str, option: String) {
        self.add(kind, source, place, message);
        if let Some(&position) = self.positions.get(&(kind, source.to_owned(), message.to_owned())) {
            self.notes[position].option = Some(option);
        }
    }

    pub fn error(&mut self, source: impl AsRef<str>, message: impl Into<String>) {
        self.add(NoteKind::Error, source.as_ref(), "", message);
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether further errors would not be shown, so that reading on is of no use.
    pub fn is_full(&self) -> bool {
        self.errors > Self::MOST_ERRORS
    }

    pub fn into_sorted(mut self) -> Vec<Note> {
        if self.is_full() {
            self.notes.push(Note::error("", format!("only the first {} errors are listed", Self::MOST_ERRORS)));
        }
        self.notes.shared_sort_by_key(|note| note.kind);
        self.notes
    }
}
