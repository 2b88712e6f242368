//! Finds the item that an id or a name means.

use rustc_hash::FxHashMap;

use super::text::tidy;

/// The ids and names of one of a project's lists.
#[derive(Default)]
pub(super) struct Names {
    ids: Vec<String>,
    by_id: FxHashMap<String, usize>,
    by_name: FxHashMap<String, Vec<usize>>,
    /// By id or name, whatever the case and spacing.
    by_likeness: FxHashMap<String, Vec<usize>>,
}

/// Two items that a name may mean.
pub(super) struct Ambiguous(pub [String; 2]);

fn likeness(text: &str) -> String {
    tidy(text).to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn enter(rows: &mut Vec<usize>, row: usize) {
    if rows.last() != Some(&row) {
        rows.push(row);
    }
}

impl Names {
    /// Adds the next item of the list, and returns its row.
    pub fn push(&mut self, id: &str) -> usize {
        let row = self.ids.len();
        self.ids.push(id.to_owned());
        self.add_id(row, id);
        row
    }

    /// Lets a source call an item by an id of its own.
    pub fn add_id(&mut self, row: usize, id: &str) {
        self.by_id.entry(id.to_owned()).or_insert(row);
        enter(self.by_likeness.entry(likeness(id)).or_default(), row);
    }

    pub fn add_name(&mut self, row: usize, name: &str) {
        enter(self.by_name.entry(name.to_owned()).or_default(), row);
        enter(self.by_likeness.entry(likeness(name)).or_default(), row);
    }

    pub fn id(&self, row: usize) -> &str {
        &self.ids[row]
    }

    pub fn with_id(&self, id: &str) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    pub fn with_name(&self, name: &str, eligible: impl Fn(usize) -> bool) -> Result<Option<usize>, Ambiguous> {
        self.only(self.by_name.get(name), eligible)
    }

    pub fn like(&self, text: &str, eligible: impl Fn(usize) -> bool) -> Result<Option<usize>, Ambiguous> {
        self.only(self.by_likeness.get(&likeness(text)), eligible)
    }

    /// The item that a reference means: by id, else by name, else by either in another spelling.
    pub fn meant_by(&self, text: &str) -> Result<Option<usize>, Ambiguous> {
        if let Some(row) = self.with_id(text) {
            return Ok(Some(row));
        }
        self.with_name(text, |_| true)?.map_or_else(|| self.like(text, |_| true), |row| Ok(Some(row)))
    }

    fn only(&self, rows: Option<&Vec<usize>>, eligible: impl Fn(usize) -> bool) -> Result<Option<usize>, Ambiguous> {
        // A name that thousands share must not make the search quadratic.
        const MOST_NAMESAKES: usize = 256;
        let mut rows = rows.into_iter().flatten().take(MOST_NAMESAKES).copied().filter(|&row| eligible(row));
        let Some(first) = rows.next() else { return Ok(None) };
        match rows.find(|&row| row != first) {
            Some(second) => Err(Ambiguous([first, second].map(|row| self.ids[row].clone()))),
            None => Ok(Some(first)),
        }
    }
}
