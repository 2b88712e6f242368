//! The links of format 2, which may have ids, names and properties.

use rustc_hash::FxHashMap;

use super::{Merge, Origin};
use crate::import::field::{Field, TableKind};
use crate::import::note::NoteKind;
use crate::import::record::Value;
use crate::project::Link;
use crate::sorting::SharedSort;

const LINKS: TableKind = TableKind::Links;

/// The rows of the links between each pair of ends.
pub(super) type LinksByEnds = FxHashMap<[String; 2], Vec<usize>>;

fn sorted(mut ends: [String; 2]) -> [String; 2] {
    ends.shared_sort();
    ends
}

fn ends_of(link: &Link) -> [String; 2] {
    sorted(link.between.each_ref().map(ToString::to_string))
}

impl<'a> Merge<'a> {
    /// Makes the last link of the project, or each of them in turn, known by its id, its name and its ends.
    pub(super) fn enter_link(&mut self, row: usize) {
        let (link, names) = (&self.project.links[row], &mut self.names[LINKS as usize]);
        names.push(link.id.as_ref().map_or("", |id| id.as_str()));
        link.name.iter().for_each(|name| names.add_name(row, name));
        self.links_by_ends.entry(ends_of(link)).or_default().push(row);
    }

    /// The link that a record is about: that with its id, or else one between its ends that nothing says is another.
    fn find_link(&mut self, at: Origin, ends: &[String; 2]) -> Option<usize> {
        let (id, name) = (at.record.text(Field::Id), at.record.text(Field::Name));
        if let Some(row) = id.and_then(|id| self.names[LINKS as usize].with_id(id)) {
            return Some(row);
        }
        let may_be = |&row: &usize| {
            let link = &self.project.links[row];
            let is_claimed = link.id.as_ref().is_some_and(|own| {
                id.is_some()
                    || !self.read.contains_key(&(LINKS, row)) && self.stated_ids.contains(&(LINKS, own.as_str()))
            });
            !is_claimed && name.zip(link.name.as_deref()).is_none_or(|(name, own)| name == own)
        };
        let is_listed = |row: &usize| self.read.get(&(LINKS, *row)).is_some_and(|it| std::ptr::eq(it.batch, at.batch));
        let (listed, mut free): (Vec<_>, Vec<_>) =
            self.links_by_ends.get(ends)?.iter().copied().filter(may_be).partition(is_listed);
        free.shared_sort_by_key(|&row| self.project.links[row].name.as_deref() != name);
        if !free.is_empty() || id.is_some() || self.target.is_exported {
            return free.first().copied();
        }
        // A list may give each link from both its ends, and a second cable would hide a single point of failure.
        let same = listed.into_iter().find(|&row| name.is_none() || self.project.links[row].name.is_some())?;
        let message = "the same ends as an earlier row, and counted once; for a second cable, give each an id";
        self.note(NoteKind::Assumed, at, message.into());
        Some(same)
    }

    pub(super) fn link(&mut self, at: Origin<'a>) {
        let ends = [Field::From, Field::To]
            .map(|end| at.record.get(end).map(|value| self.resolved(at, end, value).plain()).unwrap_or_default());
        let row = self.find_link(at, &sorted(ends.clone())).unwrap_or_else(|| {
            self.project.links.push(Link::new(ends[0].as_str(), ends[1].as_str()));
            self.enter_link(self.project.links.len() - 1);
            self.project.links.len() - 1
        });
        let is_first = !self.read.contains_key(&(LINKS, row));
        self.read.entry((LINKS, row)).or_insert(at);
        let (old_ends, new_ends) = (ends_of(&self.project.links[row]), sorted(ends.clone()));
        if old_ends != new_ends && !is_first {
            let message = format!("{} has other ends in an earlier row", self.describe((LINKS, row)));
            return self.note(NoteKind::Error, at, message);
        } else if old_ends != new_ends {
            self.project.links[row].between = ends.map(Into::into);
            self.links_by_ends.entry(old_ends).or_default().retain(|&other| other != row);
            self.links_by_ends.entry(new_ends).or_default().push(row);
        }
        for (field, value) in &at.record.values {
            match (field, value) {
                (Field::From | Field::To, _) => continue,
                (Field::Id, Value::Text(id)) => self.names[LINKS as usize].add_id(row, id),
                (Field::Name, Value::Text(name)) => self.names[LINKS as usize].add_name(row, name),
                _ => {}
            }
            self.give(at, (LINKS, row), *field, value);
        }
    }

    /// A zone names a link by its id, so one without gets its name as that, or else its ends.
    pub(super) fn link_id(&mut self, row: usize) -> String {
        let link = &self.project.links[row];
        if let Some(id) = &link.id {
            return id.to_string();
        }
        let mut id = link.name.clone().unwrap_or_else(|| format!("{}-{}", link.between[0], link.between[1]));
        let peers = [TableKind::Nodes, TableKind::Aggregates, LINKS];
        while peers.iter().any(|&kind| self.names[kind as usize].with_id(&id).is_some()) {
            id.push('_');
        }
        self.names[LINKS as usize].add_id(row, &id);
        self.project.links[row].id = Some(id.as_str().into());
        id
    }
}
