//! Lays out plain text for a terminal.

use unicode_width::UnicodeWidthStr;

/// A name with a line break or an escape code in it must not rewrite the terminal.
pub fn printable(text: &str) -> String {
    let reorders = |c: char| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|c| if c.is_control() || reorders(c) { c.escape_debug().to_string() } else { c.into() }).collect()
}

#[derive(Default)]
pub(super) struct Page(String);

impl Page {
    pub(super) fn line(&mut self, indent: usize, text: impl AsRef<str>) {
        self.0.extend(std::iter::repeat_n("  ", indent));
        self.0.push_str(printable(text.as_ref()).trim_end());
        self.0.push('\n');
    }

    pub(super) fn heading(&mut self, text: impl AsRef<str>) {
        self.0.push('\n');
        self.line(0, text);
    }

    /// A heading and its lines, or nothing if there are no lines.
    pub(super) fn section(&mut self, heading: &str, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        for (position, line) in lines.into_iter().enumerate() {
            if position == 0 {
                self.heading(heading);
            }
            self.line(1, line);
        }
    }

    pub(super) fn table<const COLUMNS: usize>(&mut self, rows: impl IntoIterator<Item = [String; COLUMNS]>) {
        let rows: Vec<[String; COLUMNS]> = rows.into_iter().map(|row| row.map(|cell| printable(&cell))).collect();
        let widths: [usize; COLUMNS] =
            std::array::from_fn(|k| rows.iter().map(|row| row[k].width()).max().unwrap_or(0));
        for row in rows {
            let padded =
                row.iter().zip(widths).map(|(cell, width)| format!("{cell}{}", " ".repeat(width + 2 - cell.width())));
            self.line(1, padded.collect::<String>());
        }
    }

    pub(super) fn finish(self) -> String {
        self.0
    }
}
