//! Tells from a row of headers what a table lists.

use super::header::{Header, Rank, nouns};
use super::matrix;
use crate::import::field::{Field, TableKind};
use crate::project::Format;
use crate::sorting::SharedSort;

/// Whether the name of a sheet or file speaks of a kind.
fn is_hinted(kind: TableKind, title: &str, format: Format) -> bool {
    let later = if format >= Format::Two { nouns(kind, Format::Two) } else { "" };
    let kind_word = kind.as_str().to_lowercase();
    title.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| {
        word == kind_word
            || kind
                .table()
                .synonyms
                .split_whitespace()
                .any(|noun| word.strip_prefix(noun).is_some_and(|end| ["", "s", "n"].contains(&end)))
            || later
                .split_whitespace()
                .any(|noun| word.strip_prefix(noun).is_some_and(|end| ["", "s", "es"].contains(&end)))
    })
}

/// Whether a table with these fields says enough to be read as `kind`.
pub(super) fn is_readable(kind: TableKind, fields: &[Field]) -> bool {
    match kind {
        TableKind::Settings => fields.iter().any(|&field| field != Field::Name),
        _ if kind.is_named() => fields.contains(&Field::Id) || fields.contains(&Field::Name),
        _ => kind.required_fields().all(|field| fields.contains(&field)),
    }
}

/// What a row of headers suggests.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub kind: TableKind,
    /// The number of fields that it has headers for.
    pub known: usize,
    /// Whether one of them is more than a name or a note.
    pub is_telling: bool,
    /// Whether its name and a column that only format 2 has leave no doubt, whatever format 1 would make of it.
    pub is_sure: bool,
}

/// `chosen` gives the field that the user picked for a header.
pub(super) fn guess_kind(
    headers: &[Header],
    title: &str,
    format: Format,
    chosen: impl Fn(&Header) -> Option<Field>,
) -> Option<Guess> {
    use TableKind::*;
    // Also in format 1, which has no channels but must not take them for links or components.
    if let Some(known) = matrix::recognise(headers, &chosen) {
        return Some(Guess { kind: Channels, known, is_telling: true, is_sure: true });
    }
    let names_tasks = headers.iter().any(|header| header.noun(Components).is_some());
    // Of equally likely kinds, the later wins.
    let likely = [Aggregates, Supplies, Settings, Links, Nodes, Components, Features, Pins];
    let candidates = TableKind::ALL.iter().copied().filter(|kind| !likely.contains(kind)).chain(likely);
    let candidates = candidates.filter(|&kind| kind.table().since <= format);
    let scored = candidates.filter_map(|kind| {
        let hinted = is_hinted(kind, title, format);
        if kind == Channels && !hinted {
            return None;
        }
        let has_exactly = |field| headers.iter().any(|it| it.field_in(kind, format) == Some((field, Rank::Exact)));
        let is_led =
            headers.first().is_some_and(|first| first.noun(kind).is_some() && !first.says("function funktion"));
        // A table of components has an ASIL more often than one of features, and one of nodes a failure rate.
        let is_telling_header = |header: &Header| match kind {
            _ if hinted => true,
            Apart => {
                headers.iter().all(|it| it.later_field(kind).is_some()) && headers.iter().any(|it| it.says("apart"))
            }
            Zones => is_led || has_exactly(Field::Members),
            Links if has_exactly(Field::From) && has_exactly(Field::To) => true,
            Features if names_tasks => false,
            _ => is_led || TableKind::ALL.iter().all(|&other| header.field(other).is_none()),
        };
        let field_of = |header: &Header| {
            let named = header
                .field_in(kind, format)
                .map(|(it, rank)| (if it == Field::WcetOn { Field::Wcet } else { it }, rank));
            named.filter(|&(field, _)| kind.since(field) == Format::One || is_telling_header(header))
        };
        let by_hand = |header| {
            chosen(header)
                .filter(|field| kind.fields().contains(field) && kind.since(*field) <= format)
                .map(|field| (field, Rank::ByHand))
        };
        let mut found: Vec<(Field, Rank)> =
            headers.iter().filter_map(|header| by_hand(header).or(field_of(header))).collect();
        let has = |found: &[(Field, Rank)], wanted: Field| found.iter().any(|(field, _)| *field == wanted);
        let by_noun = found.iter().any(|(_, rank)| *rank == Rank::Noun);
        // A lone `C` is an ASIL, or the third of `A, B, C`.
        if !(names_tasks
            || has(&found, Field::Name)
            || has(&found, Field::Id)
            || has(&found, Field::Wcet) && has(&found, Field::Period))
        {
            found.retain(|(_, rank)| *rank != Rank::Weak);
        }
        let mut fields: Vec<Field> = found.iter().map(|(field, _)| *field).collect();
        fields.shared_sort();
        fields.dedup();
        let is_telling = fields.iter().any(|field| !matches!(field, Field::Id | Field::Name | Field::Note));
        let has_wcet = fields.contains(&Field::Wcet);
        // Only components have execution times, so such a table is one of components even without names.
        let usable = is_readable(kind, &fields) || has_wcet;
        // In `Task, Core, Budget`, the core is where the task runs.
        let is_about_tasks = kind == Nodes && names_tasks && !hinted && !fields.contains(&Field::Supply);
        let exact = found.iter().filter(|(_, rank)| *rank <= Rank::Noun).count();
        let says_wcet = found.iter().any(|&(field, rank)| field == Field::Wcet && rank <= Rank::Exact);
        let is_later_kind = kind == Apart || fields.contains(&Field::Members);
        let score = (fields.len() + 2 * usize::from(says_wcet || is_later_kind), has_wcet, hinted, by_noun, exact);
        let is_timed = kind == Components && headers.iter().any(|header| header.unit().is_some() || header.is_rate());
        let is_meant = is_telling || hinted || by_noun && (headers.len() <= 3 || is_timed);
        let is_of_tasks = |header: &Header| {
            matches!(header.field(Components), Some((Field::Asil | Field::FailOp | Field::MinFtt | Field::Wcet, _)))
        };
        let is_sure = hinted
            && !names_tasks
            && (kind == Features || !headers.iter().any(is_of_tasks))
            && match kind {
                Features => {
                    let is_new = |field: &Field| kind.since(*field) > Format::One && *field != Field::Asil;
                    !has_wcet && fields.contains(&Field::Components) && fields.iter().any(is_new)
                }
                Aggregates => has_exactly(Field::AggregateKind),
                Links => has_exactly(Field::From) && has_exactly(Field::To),
                _ => kind == Zones && is_later_kind,
            };
        (usable && is_meant && !is_about_tasks)
            .then_some((score, Guess { kind, known: fields.len(), is_telling, is_sure }))
    });
    scored.max_by_key(|(score, _)| *score).map(|(_, guess)| guess)
}
