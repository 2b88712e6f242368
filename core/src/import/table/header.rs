//! Recognises headers: the field, the unit, and from a row of them the kind of table.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::import::field::{Field, TableKind};
use crate::import::mapping::Unit;
use crate::import::text::key;

/// How well a header names a field. Smaller is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    ByHand,
    Exact,
    /// The word for the rows themselves, such as `Task`.
    Noun,
    Loose,
}

type Vocabulary = FxHashMap<String, (Field, Rank)>;

/// By [`TableKind`].
static VOCABULARIES: LazyLock<Vec<Vocabulary>> =
    LazyLock::new(|| TableKind::ALL.iter().map(|&kind| vocabulary(kind)).collect());

fn vocabulary(kind: TableKind) -> Vocabulary {
    let mut words = Vocabulary::default();
    for noun in kind.nouns().split_whitespace() {
        words.insert(noun.to_owned(), (Field::Name, Rank::Noun));
        words.insert(format!("{noun}s"), (Field::Name, Rank::Loose));
        words.insert(format!("{noun}name"), (Field::Name, Rank::Exact));
        words.insert(format!("{noun}id"), (Field::Id, Rank::Exact));
    }
    for &field in kind.fields() {
        let (exact, loose) = field.synonyms().split_once('|').unwrap_or((field.synonyms(), ""));
        for (list, rank) in [(exact, Rank::Exact), (loose, Rank::Loose)] {
            words.extend(list.split_whitespace().map(|word| (word.to_owned(), (field, rank))));
        }
    }
    words
}

#[derive(Clone, Debug, Default)]
pub(super) struct Header {
    pub text: String,
    /// The keys that it may stand for: with what it says in brackets, then without.
    keys: Vec<String>,
    /// What it says in brackets or as a last word, which is usually a unit.
    pub remark: Option<String>,
}

impl Header {
    pub fn parse(text: &str) -> Self {
        let plain: String = text.chars().take(120).nfkc().collect();
        let bracket = plain.rfind(['[', '(', '{', '【']).filter(|&start| start > 0).map(|start| plain.split_at(start));
        let (name, remark) = match bracket {
            Some((name, rest)) => {
                let remark = rest.trim_matches(|c: char| "[](){}【】 ".contains(c));
                (name, Some(remark.strip_prefix("in ").unwrap_or(remark)))
            }
            None => trailing_unit(&plain).map_or((&plain[..], None), |(name, unit)| (name, Some(unit))),
        };
        Self { text: text.to_owned(), keys: vec![key(&plain), key(name)], remark: remark.map(str::to_owned) }
    }

    pub fn unit(&self) -> Option<Unit> {
        self.remark.as_deref()?.parse().ok()
    }

    /// Whether the user means this header by `name`.
    pub fn is_called(&self, name: &str) -> bool {
        self.text == name || Some(key(name)).is_some_and(|name| !name.is_empty() && self.keys.contains(&name))
    }

    pub fn field(&self, kind: TableKind) -> Option<(Field, Rank)> {
        self.keys.iter().find_map(|key| VOCABULARIES[kind as usize].get(key)).copied()
    }

    /// Of the fields that are `wanted`, one whose header this may be a misspelling or a longer form of.
    pub fn resembles(&self, kind: TableKind, wanted: impl Fn(Field) -> bool) -> Option<Field> {
        let written = self.keys.last()?;
        let close =
            |word: &str| word.len() >= 4 && (strsim::osa_distance(word, written) <= 1 || written.contains(word));
        let words =
            VOCABULARIES[kind as usize].iter().filter(|(_, (field, rank))| *rank == Rank::Exact && wanted(*field));
        words.filter(|(word, _)| close(word)).map(|(_, (field, _))| *field).min()
    }
}

/// Splits `wcet_ms`, `WCET in ms`, `WCET/ms` and `wcetMs`.
fn trailing_unit(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '%');
    let is_field = |name: &str| {
        let name = key(name);
        VOCABULARIES.iter().any(|words| words.get(&name).is_some_and(|(field, _)| field.is_number()))
    };
    // The longest unit first, so that `wcetms` is not `wcetm` in seconds.
    text.char_indices().skip(1).map(|(start, _)| text.split_at(start)).find_map(|(name, unit)| {
        if unit.len() > 13 || unit.starts_with(' ') || unit != "%" && unit.parse::<Unit>().is_err() {
            return None;
        }
        let stem = name.trim_end_matches(|c: char| !c.is_alphanumeric());
        // `Periods` is a plural, and no period in seconds.
        let is_unit = stem.len() < name.len() || unit.len() > 1 && is_field(stem);
        let stem = [" in", "_in", " IN", " In"].iter().find_map(|word| stem.strip_suffix(word)).unwrap_or(stem);
        is_unit.then_some((stem, unit))
    })
}

/// Whether the name of a sheet or file speaks of a kind.
fn is_hinted(kind: TableKind, title: &str) -> bool {
    let kind_word = kind.as_str().to_lowercase();
    title.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| {
        word == kind_word
            || kind
                .nouns()
                .split_whitespace()
                .any(|noun| word.strip_prefix(noun).is_some_and(|end| ["", "s", "n"].contains(&end)))
    })
}

/// Whether a table with these fields says enough to be read as `kind`.
pub(super) fn is_readable(kind: TableKind, fields: &[Field]) -> bool {
    match kind {
        TableKind::Settings => fields.iter().any(|&field| field != Field::Name),
        _ if kind.is_named() => fields.contains(&Field::Id) || fields.contains(&Field::Name),
        _ => kind.fields().iter().all(|field| fields.contains(field)),
    }
}

/// The kind that a row of headers suggests, with the number of headers that it knows.
///
/// `chosen` gives the field that the user picked for a header.
pub(super) fn guess_kind(
    headers: &[Header],
    title: &str,
    chosen: impl Fn(&Header) -> Option<Field>,
) -> Option<(TableKind, usize)> {
    use TableKind::*;
    let candidates = [Placement, Aggregates, Supplies, Settings, Links, Nodes, Components, Features, Pins].into_iter();
    let scored = candidates.filter_map(|kind| {
        let by_hand =
            |header| chosen(header).filter(|field| kind.fields().contains(field)).map(|field| (field, Rank::ByHand));
        let found: Vec<(Field, Rank)> =
            headers.iter().filter_map(|header| by_hand(header).or(header.field(kind))).collect();
        let mut fields: Vec<Field> = found.iter().map(|(field, _)| *field).collect();
        fields.sort_unstable();
        fields.dedup();
        let hinted = is_hinted(kind, title);
        let telling = fields.iter().any(|field| !matches!(field, Field::Id | Field::Name | Field::Note));
        let by_noun = found.iter().any(|(_, rank)| *rank == Rank::Noun);
        // A table of times whose names go unrecognised is still one of components, and gets a question.
        let usable = is_readable(kind, &fields) || kind == Components && fields.contains(&Field::Wcet);
        (usable && (telling || hinted || by_noun && headers.len() <= 3)).then_some((
            fields.len(),
            hinted,
            by_noun,
            kind,
        ))
    });
    scored.max_by_key(|&(known, hinted, by_noun, _)| (known, hinted, by_noun)).map(|(known, _, _, kind)| (kind, known))
}
