//! References from one item to another: supplies, the members of features, links, pins and placement.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Merge, Origin};
use crate::import::field::{Field, TableKind};
use crate::import::forms::counted;
use crate::import::note::NoteKind;
use crate::import::record::Value;
use crate::import::text::split;
use crate::project::{Branch, Chain, Feature, Format, List, Need, Redundancy, quote};
use crate::sorting::SharedSort;

impl<'a> Merge<'a> {
    pub(super) fn resolve(&mut self, at: Origin, kind: TableKind, text: &str) -> Option<usize> {
        self.names[kind as usize].meant_by(text).map_err(|both| self.report_ambiguous(at, kind, both)).ok()?
    }

    /// A reference to nothing stays as it is written, for validation to report.
    fn id(&mut self, at: Origin, lists: &[List], text: &str) -> String {
        let kinds = || lists.iter().map(|&list| TableKind::of(list));
        // Placement may speak of items that are gone, and must not be bent onto others.
        let is_strict = at.batch.kind == TableKind::Placement && !at.batch.is_from_model;
        let found = kinds().find_map(|kind| Some((kind, self.names[kind as usize].with_id(text)?)));
        let found = found
            .or_else(|| kinds().filter(|_| !is_strict).find_map(|kind| Some((kind, self.resolve(at, kind, text)?))));
        found.map_or_else(|| text.to_owned(), |(kind, row)| self.id_at(kind, row))
    }

    pub(super) fn id_at(&mut self, kind: TableKind, row: usize) -> String {
        if kind == TableKind::Links { self.link_id(row) } else { self.names[kind as usize].id(row).to_owned() }
    }

    /// A lone entry that names nothing may be a list with commas or spaces.
    pub(super) fn separate(&self, lists: &[List], entries: &[String]) -> Vec<String> {
        let names = || lists.iter().map(|&list| &self.names[TableKind::of(list) as usize]);
        let known = |text: &String| names().any(|names| !matches!(names.meant_by(text), Ok(None)));
        match entries {
            [entry] if !known(entry) => Some(split(entry, &[',', ' ']))
                .filter(|words| words.iter().all(known))
                .unwrap_or_else(|| split(entry, &[','])),
            _ => entries.to_vec(),
        }
    }

    pub(super) fn ids(&mut self, at: Origin, lists: &[List], entries: &[String]) -> Vec<String> {
        self.separate(lists, entries).iter().map(|entry| self.id(at, lists, entry)).collect()
    }

    /// A value with the ids of the items that its names mean.
    pub(super) fn resolved(&mut self, at: Origin<'a>, field: Field, value: &Value) -> Value {
        match (at.batch.kind.kind_of(field).targets(), value) {
            ([], value) => value.clone(),
            ([List::Supplies], Value::Text(name)) => Value::Text(self.supply(at, name)),
            (lists, Value::Text(name)) => Value::Text(self.id(at, lists, name)),
            (lists, Value::Names(names)) => Value::Names(self.ids(at, lists, names)),
            (_, Value::Needs(needs)) => Value::Needs(self.needs(at, needs)),
            (_, Value::Chains(chains)) => Value::Chains(self.chains(at, chains)),
            (_, Value::Redundancy(Redundancy { at_least, of })) => {
                let branch = |branch: &Branch| Branch {
                    name: branch.name.clone(),
                    components: self.typed_ids(at, List::Components, &branch.components),
                    needs: self.needs(at, &branch.needs),
                    channels: self.typed_ids(at, List::Channels, &branch.channels),
                    chains: self.chains(at, &branch.chains),
                };
                Value::Redundancy(Redundancy::new(*at_least, of.iter().map(branch).collect()))
            }
            (_, value) => value.clone(),
        }
    }

    fn typed_ids<Id: From<String> + ToString>(&mut self, at: Origin, list: List, names: &[Id]) -> Vec<Id> {
        self.ids(at, &[list], &Vec::from_iter(names.iter().map(Id::to_string))).into_iter().map(Id::from).collect()
    }

    fn chains(&mut self, at: Origin, written: &[Chain]) -> Vec<Chain> {
        written
            .iter()
            .map(|it| Chain { through: self.typed_ids(at, List::Channels, &it.through), ..it.clone() })
            .collect()
    }

    fn needs(&mut self, at: Origin, written: &[Need]) -> Vec<Need> {
        let mut needs = Vec::new();
        for need in written {
            let aggregates = &self.names[TableKind::Aggregates as usize];
            let counted = counted(need).filter(|_| matches!(aggregates.meant_by(need.of[0].as_str()), Ok(None)));
            let need = counted.as_ref().unwrap_or(need);
            let need = Need::new(need.at_least, self.typed_ids(at, List::Aggregates, &need.of));
            needs.extend(if self.target.format == Format::One { self.as_plain_needs(at, need) } else { vec![need] });
        }
        needs
    }

    fn supply(&mut self, at: Origin<'a>, text: &str) -> String {
        let kind = TableKind::Supplies;
        let row = self.resolve(at, kind, text).unwrap_or_else(|| {
            self.notes.add(NoteKind::Assumed, &at.batch.source, quote(text), "a new supply, as none has this name");
            self.create(kind, text, None)
        });
        self.names[kind as usize].id(row).to_owned()
    }

    pub(super) fn relation(&mut self, at: Origin<'a>) {
        let kind = at.batch.kind;
        let mut values: Vec<(Field, Value)> = Vec::new();
        for (field, value) in &at.record.values {
            match (self.resolved(at, *field, value), values.last_mut()) {
                (Value::Names(more), Some((last, Value::Names(names)))) if last == field => names.extend(more),
                (value, _) => values.push((*field, value)),
            }
        }
        let text = |wanted| values.iter().find(|(field, _)| *field == wanted).map(|(_, value)| value.plain());
        if self.relations.contains(&relation_key(kind, text)) {
            *self.known_relations.entry(kind).or_default() += 1;
            return;
        }
        let row = kind.table().append(&mut self.project, None);
        values.into_iter().for_each(|(field, value)| kind.table().set(&mut self.project, row, field, value));
    }

    pub(super) fn join_features(&mut self) {
        let kind = TableKind::Features;
        let members = |(row, feature): (usize, &Feature)| {
            feature.components.iter().map(|id| (row, id.clone())).collect::<Vec<_>>()
        };
        let before: Vec<_> = self.project.features.iter().enumerate().flat_map(members).collect();
        let mut joined: FxHashSet<_> = before.iter().cloned().collect();
        let (mut listed, mut speaking) = (FxHashSet::default(), FxHashMap::default());
        for ((_, component), entries, at) in self.take_listings(Field::Features) {
            let id = self.project.components[component].id.clone();
            speaking.insert(id.clone(), at);
            for name in self.separate(&[List::Features], &entries) {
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

/// What makes two rows without an id the same.
pub(super) fn relation_key(kind: TableKind, text: impl Fn(Field) -> Option<String>) -> (TableKind, Vec<String>) {
    let mut key: Vec<String> = kind.fields().iter().map(|&field| text(field).unwrap_or_default()).collect();
    match kind {
        TableKind::Links => {
            key = [Field::From, Field::To].map(|end| text(end).unwrap_or_default()).into();
            key.shared_sort();
        }
        TableKind::Apart => {
            key = key.concat().split("; ").map(str::to_owned).collect();
            key.shared_sort();
        }
        // The project's own placement stays, for every component that has one.
        TableKind::Placement => key.truncate(1),
        _ => {}
    }
    (kind, key)
}
