//! CSV, TSV and pasted rows.
//!
//! The `csv` crate lets an unclosed quote swallow the rest of a file, and takes a quote after a
//! space for text. Both would lose or shift values silently, so fields are split here.

use std::borrow::Cow;

use super::sheet::{Cell, Grid, Sheet};
use super::{aligned, markdown};
use crate::import::text::is_comment;
use crate::sorting::SharedSort;

/// Where two split a text equally well, the later wins.
const DELIMITERS: [char; 4] = ['|', ',', ';', '\t'];

/// The tables in a text of any of the kinds that are read.
pub(super) fn read(text: &str) -> Result<Vec<Sheet>, String> {
    let first_line = text.split(['\n', '\r']).next().unwrap_or_default().trim_matches(['"', ' ']);
    let declared = first_line.strip_prefix("sep=").and_then(|rest| rest.parse::<char>().ok());
    let delimiter =
        declared.or(DELIMITERS.into_iter().max_by_key(|&delimiter| fitness(text, delimiter))).unwrap_or(',');
    if markdown::has_table(text) && !quotes_table(text, delimiter) {
        return markdown::read(text);
    }
    let (split, alike) = fitness(text, delimiter);
    // A comma that splits the rows and not their header is a decimal one.
    let is_better = |lines: usize| declared.is_none() && (split == 0 || delimiter == ',' && lines > split - alike);
    if let Some((_, gap)) = aligned::best_gap(text).filter(|(lines, _)| is_better(*lines)) {
        return Ok(vec![aligned::read(text, gap)?]);
    }
    let mut grid = Grid::default();
    let mut fields = Fields { rest: text, delimiter, row: 0, column: 0 };
    while let Some(field) = fields.next_field()? {
        if declared.is_none() || field.row > 0 {
            grid.put(field.row, field.column, &Cell::Text(field.text.into_owned()))?;
        }
        if field.ends_row {
            grid.set_fields(field.row, field.column + 1);
        }
    }
    Ok(vec![Sheet { delimiter: Some(delimiter), rows: grid.take_rows(), ..Sheet::default() }])
}

/// Whether a Markdown table is only the content of a quoted field, such as a note.
fn quotes_table(text: &str, delimiter: char) -> bool {
    let mut fields = Fields { rest: text, delimiter, row: 0, column: 0 };
    std::iter::from_fn(|| fields.next_field().ok()?).any(|field| markdown::has_table(&field.text))
}

/// How many of the first rows a delimiter splits at all, and how many into the same number of fields.
///
/// The true one splits the header too, which a decimal comma or a list in a cell does not.
fn fitness(text: &str, delimiter: char) -> (usize, usize) {
    let sample = &text[..text.floor_char_boundary(1 << 16)];
    let mut fields = Fields { rest: sample, delimiter, row: 0, column: 0 };
    let mut widths = Vec::new();
    while let Ok(Some(field)) = fields.next_field()
        && field.row < 200
    {
        if field.ends_row && field.column > 0 {
            widths.push(field.column);
        }
    }
    widths.shared_sort();
    let alike = widths.chunk_by(PartialEq::eq).map(<[u32]>::len).max().unwrap_or(0);
    (widths.len() + alike, alike)
}

struct Field<'a> {
    row: u32,
    column: u32,
    text: Cow<'a, str>,
    ends_row: bool,
}

struct Fields<'a> {
    rest: &'a str,
    delimiter: char,
    row: u32,
    column: u32,
}

impl<'a> Fields<'a> {
    fn next_field(&mut self) -> Result<Option<Field<'a>>, String> {
        if self.rest.is_empty() && self.column == 0 {
            return Ok(None);
        }
        // A stray quote in a comment opens nothing.
        let line = || self.rest.split(['\n', '\r']).next().unwrap_or_default();
        if self.column == 0
            && self.rest.starts_with(['#', '/'])
            && is_comment(line())
            && line().matches('"').count() % 2 == 1
        {
            let field = Field { row: self.row, column: 0, text: line().into(), ends_row: true };
            let after = &self.rest[field.text.len()..];
            self.rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default();
            self.row += 1;
            return Ok(Some(field));
        }
        let quoted = self.quoted()?;
        let end = self.rest.find([self.delimiter, '\n', '\r']).unwrap_or(self.rest.len());
        let (bare, after) = self.rest.split_at(end);
        let text = quoted.map_or(Cow::Borrowed(bare), |quoted| Cow::Owned(quoted + bare));
        let field = Field { row: self.row, column: self.column, text, ends_row: !after.starts_with(self.delimiter) };
        let length = if after.starts_with("\r\n") { 2 } else { after.chars().next().map_or(0, char::len_utf8) };
        self.rest = &after[length..];
        (self.row, self.column) = if field.ends_row { (self.row + 1, 0) } else { (self.row, self.column + 1) };
        Ok(Some(field))
    }

    /// Takes the quoted start of a field, if it has one.
    fn quoted(&mut self) -> Result<Option<String>, String> {
        let Some(mut inside) = self.rest.trim_start_matches(' ').strip_prefix('"') else { return Ok(None) };
        let mut text = String::new();
        let unclosed = || format!("row {}, field {}: a quote is opened and not closed", self.row + 1, self.column + 1);
        loop {
            let (part, after) = inside.split_once('"').ok_or_else(unclosed)?;
            text.push_str(part);
            let Some(after) = after.strip_prefix('"') else {
                let ends_field = after
                    .trim_start_matches(' ')
                    .chars()
                    .next()
                    .is_none_or(|c| [self.delimiter, '\n', '\r'].contains(&c));
                if !ends_field && text.contains(['\n', '\r']) {
                    // What seemed to close it opens a field of a later row.
                    return Err(unclosed());
                }
                if ends_field {
                    self.rest = after;
                }
                return Ok(ends_field.then_some(text));
            };
            text.push('"');
            inside = after;
        }
    }
}
