//! References from one item to another: supplies, the members of features, links, pins and placement.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Merge, Origin};
use crate::import::field::{Field, TableKind};
use crate::import::note::NoteKind;
use crate::import::record::Value;
use crate::import::text::split;
use crate::project::{Feature, Link, Pin, Placement, quote};

impl<'a> Merge<'a> {
    fn resolve(&mut self, at: Origin, kind: TableKind, text: &str) -> Option<usize> {
        self.names[kind as usize].meant_by(text).map_err(|both| self.report_ambiguous(at, kind, both)).ok()?
    }

    /// A reference to nothing stays as it is written, for validation to report.
    fn id(&mut self, at: Origin, kind: TableKind, text: &str) -> String {
        self.resolve(at, kind, text).map_or(text, |row| self.names[kind as usize].id(row)).to_owned()
    }

    /// A lone entry that names nothing may be a list with commas or spaces.
    fn separate(&self, kind: TableKind, entries: &[String]) -> Vec<String> {
        let known = |text: &String| !matches!(self.names[kind as usize].meant_by(text), Ok(None));
        match entries {
            [entry] if !known(entry) => Some(split(entry, &[',', ' ']))
                .filter(|words| words.iter().all(known))
                .unwrap_or_else(|| split(entry, &[','])),
            _ => entries.to_vec(),
        }
    }

    pub(super) fn ids(&mut self, at: Origin, kind: TableKind, entries: &[String]) -> Vec<String> {
        self.separate(kind, entries).iter().map(|entry| self.id(at, kind, entry)).collect()
    }

    pub(super) fn supply(&mut self, at: Origin<'a>, text: &str) -> String {
        let kind = TableKind::Supplies;
        let row = self.resolve(at, kind, text).unwrap_or_else(|| {
            self.notes.add(NoteKind::Assumed, &at.batch.source, quote(text), "a new supply, as none has this name");
            self.create(kind, text, None)
        });
        self.names[kind as usize].id(row).to_owned()
    }

    pub(super) fn relation(&mut self, at: Origin<'a>) {
        let kind = at.batch.kind;
        let mut end = |field: Field| {
            let text = at.record.text(field).unwrap_or_default();
            let is = |kind: TableKind| self.names[kind as usize].with_id(text).is_some();
            let list = match field {
                Field::Component => TableKind::Components,
                Field::Node => TableKind::Nodes,
                _ if is(TableKind::Aggregates) || self.resolve(at, TableKind::Nodes, text).is_none() => {
                    TableKind::Aggregates
                }
                _ => TableKind::Nodes,
            };
            // Placement may speak of items that are gone, and must not be bent onto others.
            if kind == TableKind::Placement {
                let names = &self.names[list as usize];
                names.with_id(text).map_or(text, |row| names.id(row)).to_owned()
            } else {
                self.id(at, list, text)
            }
        };
        let (one, other) = (end(kind.fields()[0]), end(kind.fields()[1]));
        let role = at.record.get(Field::Role);
        let key = relation_key(kind, [one.clone(), other.clone(), role.map(Value::to_string).unwrap_or_default()]);
        if self.relations.contains(&key) {
            *self.known_relations.entry(kind).or_default() += 1;
            return;
        }
        match (kind, role) {
            (TableKind::Pins, Some(&Value::Role(role))) => {
                self.project.pins.push(Pin { component: one.into(), node: other.into(), role });
            }
            (_, Some(Value::Role(role))) => match role.role() {
                Some(role) => {
                    self.project.placement.push(Placement { component: one.into(), node: other.into(), role })
                }
                None => self.note(NoteKind::Error, at, "only a pin can be forbidden".to_owned()),
            },
            _ => self.project.links.push(Link::new(one, other)),
        }
    }

    pub(super) fn join_features(&mut self) {
        let kind = TableKind::Features;
        let members = |(row, feature): (usize, &Feature)| {
            feature.components.iter().map(|id| (row, id.clone())).collect::<Vec<_>>()
        };
        let before: Vec<_> = self.project.features.iter().enumerate().flat_map(members).collect();
        let mut joined: FxHashSet<_> = before.iter().cloned().collect();
        let (mut listed, mut speaking) = (FxHashSet::default(), FxHashMap::default());
        for (component, entries, at) in std::mem::take(&mut self.memberships) {
            let id = self.project.components[component].id.clone();
            speaking.insert(id.clone(), at);
            for name in self.separate(kind, entries) {
                if self.is_over_limit(kind) {
                    return;
                }
                let row = self.resolve(at, kind, &name).unwrap_or_else(|| self.create(kind, &name, Some(&name)));
                self.read.entry((kind, row)).or_insert(at);
                listed.insert((row, id.clone()));
                if joined.insert((row, id.clone())) {
                    self.project.features[row].components.push(id.clone());
                }
            }
        }
        for (row, id) in before.into_iter().filter(|member| !listed.contains(member)) {
            if let Some(&at) = speaking.get(&id) {
                let feature = quote(self.project.features[row].label());
                self.note(NoteKind::Kept, at, format!("stays part of the feature {feature}, which is not listed here"));
            }
        }
    }
}

/// What makes two links, pins or placement entries the same.
pub(super) fn relation_key(kind: TableKind, [one, other, role]: [String; 3]) -> (TableKind, [String; 3]) {
    match kind {
        TableKind::Links if other < one => (kind, [other, one, role]),
        // The project's own placement stays, for every component that has one.
        TableKind::Placement => (kind, [one, String::new(), String::new()]),
        _ => (kind, [one, other, role]),
    }
}
