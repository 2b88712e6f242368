//! Finds the tables on a sheet: what lies above each, its header, its units and its rows.

use super::header::{Header, guess_kind};
use super::number::Written;
use crate::import::field::{Field, TableKind};
use crate::import::mapping::Unit;
use crate::import::read::sheet::{Cell, Row};

/// Rows among which the first header is looked for.
const HEADER_SEARCH_ROWS: usize = 50;
/// Columns of a table that are looked at.
pub(super) const MOST_COLUMNS: usize = 512;
const MOST_TABLES: usize = 20;

pub(super) struct Layout<'a> {
    pub above: &'a [Row],
    pub header: Option<&'a Row>,
    pub units: Option<&'a Row>,
    pub rows: &'a [Row],
    pub kind: Option<TableKind>,
}

fn has_number(row: &Row) -> bool {
    row.cells.iter().take(MOST_COLUMNS).any(|(_, cell)| Written::parse(&cell.text()).is_some())
}

/// The unit in a cell such as `[ms]`.
pub(super) fn unit_text(cell: &Cell) -> String {
    let text = cell.text();
    let text = text.trim_matches(['[', ']', '(', ')', ' ']);
    text.strip_prefix("in ").unwrap_or(text).to_owned()
}

fn is_units(row: &Row, header: &Row) -> bool {
    // A lone `B` is an ASIL.
    let is_unit = |cell: &Cell| Some(unit_text(cell)).is_some_and(|text| text != "B" && text.parse::<Unit>().is_ok());
    let under_quantity = |column: u32| {
        let header = header.get(column).map(|cell| Header::parse(&cell.text())).unwrap_or_default();
        let fields = TableKind::ALL.iter().filter_map(|&kind| header.field(kind));
        fields.map(|(field, _)| field).all(Field::is_number)
    };
    !has_number(row)
        && row.cells.iter().take(MOST_COLUMNS).any(|(column, cell)| is_unit(cell) && under_quantity(*column))
}

pub(super) fn tables<'a>(
    mut rows: &'a [Row],
    title: &str,
    chosen: impl Fn(&Header) -> Option<Field>,
) -> Vec<Layout<'a>> {
    let guess = |row: &Row| {
        let headers: Vec<Header> =
            row.cells.iter().take(MOST_COLUMNS).map(|(_, cell)| Header::parse(&cell.text())).collect();
        guess_kind(&headers, title, &chosen)
    };
    // A further table starts after a gap, perhaps under a title, with a row that is mostly headers.
    let starts_table = |pair: &[Row]| {
        let apart = pair[1].number > pair[0].number + 1 || pair[0].cells.len() == 1 && pair[1].cells.len() > 1;
        apart
            && !has_number(&pair[1])
            && guess(&pair[1]).is_some_and(|(_, known)| known >= 2 && 2 * known > pair[1].cells.len())
    };
    let mut found = Vec::new();
    while !rows.is_empty() {
        let searched = if found.is_empty() { HEADER_SEARCH_ROWS } else { 2 };
        let guesses = || rows.iter().take(searched).enumerate().filter_map(|(at, row)| Some((at, guess(row)?)));
        // A title or a row of group names may know a word or two; the header below knows more.
        let first = guesses()
            .find(|(at, (_, known))| *known >= 2 && !has_number(&rows[*at]))
            .or_else(|| guesses().max_by_key(|(at, (_, known))| (*known, usize::MAX - at)));
        let best =
            first.map(|first| guesses().find(|next| next.0 == first.0 + 1 && next.1.1 > first.1.1).unwrap_or(first));
        let widest = rows.iter().take(searched).map(|row| row.cells.len()).max().unwrap_or(0);
        let start = best.map(|(at, _)| at).or(rows.iter().position(|row| 2 * row.cells.len() > widest)).unwrap_or(0);
        let header = Some(&rows[start]).filter(|row| best.is_some() || !has_number(row));
        let (above, body) = (&rows[..start], &rows[start + usize::from(header.is_some())..]);
        let units = body.first().filter(|row| header.is_some_and(|header| is_units(row, header)));
        let body = &body[usize::from(units.is_some())..];
        let next = body.windows(2).position(starts_table).filter(|_| found.len() < MOST_TABLES);
        let is_title = |at: usize| body[at].cells.len() == 1 && at > 0 && body[at].number > body[at - 1].number + 1;
        let end = next.map_or(body.len(), |at| if is_title(at) { at } else { at + 1 });
        found.push(Layout { above, header, units, rows: &body[..end], kind: best.map(|(_, (kind, _))| kind) });
        rows = &body[end..];
    }
    found
}
