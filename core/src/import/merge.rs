//! Applies records to a project: matches by id or name, resolves references, and removes nothing.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::field::{Field, TableKind};
use super::mapping::Mapping;
use super::names::{Ambiguous, Names};
use super::note::{NoteKind, Notes};
use super::record::{Batch, Record, Value, set_value, value_of};
use super::text::split;
use crate::project::{Aggregate, Component, Feature, Link, Node, Pin, Placement, Project, Supply, quote};

/// How many items of one kind an import read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Their kind.
    pub kind: TableKind,
    /// Those that the project did not have.
    pub added: usize,
    /// Those that it had, with other values.
    pub updated: usize,
    /// Those that it had just so.
    pub unchanged: usize,
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let counts = [(self.added, "new"), (self.updated, "updated"), (self.unchanged, "unchanged")];
        let counts: Vec<String> =
            counts.iter().filter(|(n, _)| *n > 0).map(|(n, word)| format!("{n} {word}")).collect();
        write!(f, "{}: {}", self.kind.as_str(), counts.join(", "))
    }
}

pub(super) fn merge(base: &Project, batches: &[Batch], mapping: &Mapping, notes: &mut Notes) -> (Project, Vec<Tally>) {
    let mut merge = Merge::onto(base, batches, notes);
    for &kind in TableKind::ALL {
        for at in origins(batches, kind) {
            if merge.notes.is_full() || merge.is_over_limit(kind) {
                break;
            }
            match kind {
                TableKind::Links | TableKind::Pins | TableKind::Placement => merge.relation(at),
                _ => merge.item(at),
            }
        }
    }
    merge.join_features();
    merge.fill(mapping);
    for (kind, list) in TableKind::ALL.iter().filter_map(|&kind| Some((kind, kind.list()?))) {
        if merge.is_over_limit(kind) {
            merge.notes.error("", format!("the project would have more {kind} than the limit of {}", list.limit()));
        }
    }
    let tallies = TableKind::ALL.iter().filter_map(|&kind| merge.review(kind)).collect();
    (merge.project, tallies)
}

/// A record with the batch that it came in.
#[derive(Clone, Copy)]
struct Origin<'a> {
    batch: &'a Batch,
    record: &'a Record,
}

fn origins(batches: &[Batch], kind: TableKind) -> impl Iterator<Item = Origin<'_>> {
    let batches = batches.iter().filter(move |batch| batch.kind == kind);
    batches.flat_map(|batch| batch.records.iter().map(move |record| Origin { batch, record }))
}

/// An item by its list and position.
type Row = (TableKind, usize);

struct Merge<'a> {
    base: &'a Project,
    project: Project,
    notes: &'a mut Notes,
    /// By [`TableKind`].
    names: Vec<Names>,
    stated_ids: FxHashSet<(TableKind, &'a str)>,
    /// The first record of each item that was read.
    read: BTreeMap<Row, Origin<'a>>,
    /// The record that gave each value.
    given: FxHashMap<(Row, Field), Origin<'a>>,
    /// Components, with the features that their records name.
    memberships: Vec<(usize, &'a [String], Origin<'a>)>,
    /// The links, pins and placement entries that the base has, or has of the same component and node.
    relations: FxHashSet<(TableKind, [String; 3])>,
    known_relations: BTreeMap<TableKind, usize>,
}

impl<'a> Merge<'a> {
    fn onto(base: &'a Project, batches: &'a [Batch], notes: &'a mut Notes) -> Self {
        let text = |kind, row, field| match value_of(base, kind, row, field) {
            Some(Value::Text(text)) => Some(text),
            other => other.map(|value| value.to_string()),
        };
        let mut names: Vec<Names> = TableKind::ALL.iter().map(|_| Names::default()).collect();
        let mut relations = FxHashSet::default();
        for &kind in &TableKind::ALL[1..] {
            for row in 0..kind.rows_in(base) {
                if let Some(id) = text(kind, row, Field::Id) {
                    names[kind as usize].push(&id);
                    text(kind, row, Field::Name).inspect(|name| names[kind as usize].add_name(row, name));
                } else {
                    let part = |n: usize| kind.fields().get(n).and_then(|&f| text(kind, row, f)).unwrap_or_default();
                    relations.insert(relation_key(kind, [0, 1, 2].map(part)));
                }
            }
        }
        let ids = |batch: &'a Batch| batch.records.iter().filter_map(|r| Some((batch.kind, r.text(Field::Id)?)));
        Self {
            base,
            project: base.clone(),
            notes,
            names,
            stated_ids: batches.iter().flat_map(ids).collect(),
            read: BTreeMap::new(),
            given: FxHashMap::default(),
            memberships: Vec::new(),
            relations,
            known_relations: BTreeMap::new(),
        }
    }

    fn note(&mut self, kind: NoteKind, at: Origin, message: String) {
        self.notes.add(kind, &at.batch.source, &at.record.place, message);
    }

    fn is_over_limit(&self, kind: TableKind) -> bool {
        kind.list().is_some_and(|list| kind.rows_in(&self.project) > list.limit())
    }

    fn describe(&self, (kind, row): Row) -> String {
        if kind.is_named() {
            format!("{} {}", kind.noun(), quote(self.names[kind as usize].id(row)))
        } else {
            kind.noun().to_owned()
        }
    }

    fn report_ambiguous(&mut self, at: Origin, kind: TableKind, Ambiguous([one, other]): Ambiguous) {
        let (noun, one, other) = (kind.noun(), quote(&one), quote(&other));
        self.note(NoteKind::Error, at, format!("the name may mean the {noun} {one} or {other}; use its id"));
    }

    fn create(&mut self, kind: TableKind, id: &str, name: Option<&str>) -> usize {
        match kind {
            TableKind::Supplies => self.project.supplies.push(Supply::new(id)),
            TableKind::Nodes => self.project.nodes.push(Node::new(id)),
            TableKind::Aggregates => self.project.aggregates.push(Aggregate::new(id)),
            TableKind::Components => self.project.components.push(Component::new(id)),
            _ => self.project.features.push(Feature::new(id)),
        }
        let row = self.names[kind as usize].push(id);
        if let Some(name) = name {
            self.names[kind as usize].add_name(row, name);
            set_value(&mut self.project, kind, row, Field::Name, Value::Text(name.to_owned()));
        }
        row
    }

    /// The item that a record is about, if the project has it.
    fn find(&self, at: Origin) -> Result<Option<usize>, Ambiguous> {
        let (kind, names) = (at.batch.kind, &self.names[at.batch.kind as usize]);
        let earlier = |row| self.read.get(&(kind, row));
        let (exact, name) = match (at.record.text(Field::Id), at.record.text(Field::Name).unwrap_or_default()) {
            (Some(id), name) => {
                // An item that another record claims by id is not this one, whatever it is called.
                let free = |row| {
                    !self.stated_ids.contains(&(kind, names.id(row)))
                        && earlier(row).is_none_or(|earlier| earlier.record.get(Field::Id).is_none())
                };
                let by_name = || match names.with_name(if name.is_empty() { id } else { name }, free)? {
                    None if !name.is_empty() => names.like(name, free),
                    found => Ok(found),
                };
                return names.with_id(id).map_or_else(by_name, |row| Ok(Some(row)));
            }
            (None, name) => (names.with_name(name, |_| true)?.or(names.with_id(name)), name),
        };
        // Within one table, `abs` and `ABS` are two.
        let from_elsewhere = |row| earlier(row).is_none_or(|earlier| !std::ptr::eq(earlier.batch, at.batch));
        exact.map_or_else(|| names.like(name, from_elsewhere), |row| Ok(Some(row)))
    }

    fn locate(&mut self, at: Origin) -> Option<usize> {
        let (kind, id, name) = (at.batch.kind, at.record.text(Field::Id), at.record.text(Field::Name));
        if !kind.is_named() {
            return Some(0);
        }
        let Some(row) = self.find(at).map_err(|both| self.report_ambiguous(at, kind, both)).ok()? else {
            return Some(self.create(kind, id.or(name)?, name));
        };
        if let Some(id) = id.filter(|id| self.names[kind as usize].with_id(id).is_none()) {
            self.names[kind as usize].add_id(row, id);
            self.note(
                NoteKind::Assumed,
                at,
                format!("the id is new, but the name is that of a {}, which keeps its id", kind.noun()),
            );
        }
        if let Some(name) = id.and(name) {
            self.names[kind as usize].add_name(row, name);
        }
        Some(row)
    }

    fn item(&mut self, at: Origin<'a>) {
        let kind = at.batch.kind;
        let Some(row) = self.locate(at) else { return };
        let first = *self.read.entry((kind, row)).or_insert(at);
        let repeats = std::ptr::eq(first.batch, at.batch) && !std::ptr::eq(first.record, at.record);
        if repeats && kind != TableKind::Features {
            let message = format!("the same {} as an earlier row, and counted once", kind.noun());
            self.note(NoteKind::Assumed, at, message);
        }
        for (field, value) in &at.record.values {
            match (field, value) {
                (Field::Id, _) => {}
                // The name found the item, and is no news.
                (Field::Name, _) if kind.is_named() && at.record.get(Field::Id).is_none() => {}
                (Field::Features, Value::Names(features)) => self.memberships.push((row, features, at)),
                _ => self.give(at, (kind, row), *field, value),
            }
        }
        for (field, value) in &at.record.placeholders {
            if value_of(&self.project, kind, row, *field).is_none() {
                set_value(&mut self.project, kind, row, *field, value.clone());
            }
        }
        if row < kind.rows_in(self.base) && !repeats {
            for &field in at.batch.fields.iter().filter(|&&field| field.is_time() && at.record.get(field).is_none()) {
                if value_of(self.base, kind, row, field).is_some() {
                    self.note(NoteKind::Kept, at, format!("there is no {field} here, so the project's stays"));
                }
            }
        }
    }

    fn give(&mut self, at: Origin<'a>, (kind, row): Row, field: Field, value: &Value) {
        let mut value = match value {
            Value::Text(supply) if field == Field::Supply => Value::Text(self.supply(at, supply)),
            Value::Names(names) => Value::Names(self.ids(at, TableKind::Components, names)),
            Value::Needs(needs) => Value::Needs(needs.iter().map(|n| self.ids(at, TableKind::Aggregates, n)).collect()),
            other => other.clone(),
        };
        if let Some(earlier) = self.given.insert(((kind, row), field), at) {
            // A feature's lists may go on over several rows.
            value = match (value_of(&self.project, kind, row, field), value) {
                (Some(Value::Names(first)), Value::Names(more)) => Value::Names([first, more].concat()),
                (Some(Value::Needs(first)), Value::Needs(more)) => Value::Needs([first, more].concat()),
                (Some(first), second) if first != second && field != Field::Note => {
                    let (item, source, place) =
                        (self.describe((kind, row)), &earlier.batch.source, &earlier.record.place);
                    let message = format!("{item} has {field} {second} here, but {first} in {source}, {place}");
                    return self.note(NoteKind::Error, at, message);
                }
                (_, value) => value,
            };
        }
        set_value(&mut self.project, kind, row, field, value);
    }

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

    fn ids(&mut self, at: Origin, kind: TableKind, entries: &[String]) -> Vec<String> {
        self.separate(kind, entries).iter().map(|entry| self.id(at, kind, entry)).collect()
    }

    fn supply(&mut self, at: Origin<'a>, text: &str) -> String {
        let kind = TableKind::Supplies;
        let row = self.resolve(at, kind, text).unwrap_or_else(|| {
            self.notes.add(NoteKind::Assumed, &at.batch.source, quote(text), "a new supply, as none has this name");
            self.create(kind, text, None)
        });
        self.names[kind as usize].id(row).to_owned()
    }

    fn relation(&mut self, at: Origin<'a>) {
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

    fn join_features(&mut self) {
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

    fn fill(&mut self, mapping: &Mapping) {
        self.project.fault_recovery = mapping.fault_recovery.or(self.project.fault_recovery);
        self.project.cycle = mapping.cycle.or(self.project.cycle);
        for (row, component) in self.project.components.iter_mut().enumerate() {
            let place = || format!("component {}", quote(component.id.as_str()));
            let item = (TableKind::Components, row);
            if row >= self.base.components.len() && !self.given.contains_key(&(item, Field::FailOp)) {
                self.notes.add(NoteKind::Assumed, "", place(), "no fail_op is given, so it is 0: not fail-operational");
            }
            if let Some(asil) = mapping.asil.filter(|_| component.asil.is_none()) {
                self.notes.add(NoteKind::Assumed, "", place(), format!("no ASIL is given, so it is {asil}, as asked"));
                component.asil = Some(asil);
            }
        }
    }

    /// Counts the items of one kind, and notes each value that was replaced.
    fn review(&mut self, kind: TableKind) -> Option<Tally> {
        let existing = kind.rows_in(self.base);
        let unchanged = self.known_relations.get(&kind).copied().unwrap_or(0);
        let mut tally = Tally { kind, added: kind.rows_in(&self.project) - existing, updated: 0, unchanged };
        if kind == TableKind::Settings && *self.base == Project::default() {
            return self.read.contains_key(&(kind, 0)).then_some(Tally { added: 1, ..tally });
        }
        let is_listed = self.read.iter().any(|(row, at)| row.0 == kind && at.batch.kind == kind);
        for row in 0..existing {
            if !self.read.contains_key(&(kind, row)) {
                if is_listed && kind.is_named() {
                    self.notes.add(
                        NoteKind::Kept,
                        "",
                        self.describe((kind, row)),
                        "in the project, but not in the import",
                    );
                }
                continue;
            }
            let change = |&field: &Field| {
                let [old, new] = [self.base, &self.project].map(|project| value_of(project, kind, row, field));
                let show = |value: &Option<Value>| value.as_ref().map_or("none".to_owned(), Value::to_string);
                (old != new).then(|| format!("{field} {} → {}", show(&old), show(&new)))
            };
            let changes: Vec<String> = kind.fields().iter().filter_map(change).collect();
            if changes.is_empty() {
                tally.unchanged += 1;
            } else {
                tally.updated += 1;
                self.notes.add(NoteKind::Changed, "", self.describe((kind, row)), changes.join(", "));
            }
        }
        (tally.added + tally.updated + tally.unchanged > 0).then_some(tally)
    }
}

/// What makes two links, pins or placement entries the same.
fn relation_key(kind: TableKind, [one, other, role]: [String; 3]) -> (TableKind, [String; 3]) {
    match kind {
        TableKind::Links if other < one => (kind, [other, one, role]),
        // The project's own placement stays, for every component that has one.
        TableKind::Placement => (kind, [one, String::new(), String::new()]),
        _ => (kind, [one, other, role]),
    }
}
