//! Finds what is missing or inconsistent in a project: each field by its descriptor, then what spans fields.

mod channels;
mod names;
mod whole_car;

pub(crate) use self::channels::never_fed;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::describe::{Descriptor, Kind, Presence, Table, Value};
use super::edit::{id_of, items_of};
use super::model::{Format, Project};
use super::problem::{Item, List, NEEDS_UPGRADE, Problem, ProblemKind, Severity, quote};
use super::quantity::{Kib, QuantityError, Time};
use crate::limits;
use crate::sorting::SharedSort;

impl Project {
    /// Everything that is wrong with the project, errors first.
    pub fn problems(&self) -> Vec<Problem> {
        let mut check = Validation { project: self, ids: FxHashMap::default(), item: None, found: Vec::new() };
        check.fields(Table::of(None), 0);
        check.lengths();
        // A placement may speak of items that are gone.
        for (list, table) in Table::lists().filter(|(list, _)| !matches!(list, List::Placement | List::Placeholders)) {
            for item in items_of(self, list) {
                check.item = Some(item);
                check.fields(table, item.index);
            }
        }
        check.network();
        check.doubts();
        check.namesakes();
        if self.format >= Format::Two {
            check.whole_car();
            check.data_flow();
        }
        check.found.shared_sort_by_key(|problem| problem.severity);
        check.found
    }
}

struct Validation<'a> {
    project: &'a Project,
    /// Those of the items so far. A list refers only to lists before it.
    ids: FxHashMap<List, FxHashSet<&'a str>>,
    /// The item being checked.
    item: Option<Item>,
    found: Vec<Problem>,
}

/// `node or aggregate`.
fn one_of(lists: &[List]) -> String {
    lists.iter().map(|&list| Table::of(list).nouns[0]).collect::<Vec<_>>().join(" or ")
}

impl Validation<'_> {
    fn report(&mut self, kind: ProblemKind, field: &str, message: impl ToString) {
        self.found.push(Problem {
            severity: if kind == ProblemKind::Doubtful { Severity::Warning } else { Severity::Error },
            kind,
            item: self.item,
            subject: self.item.map(|item| item.describe(id_of(self.project, item))).unwrap_or_default(),
            field: (!field.is_empty()).then(|| field.to_owned()),
            line: None,
            message: message.to_string(),
        });
    }

    fn report_at(&mut self, list: List, index: usize, kind: ProblemKind, field: &str, message: impl ToString) {
        self.item = Some(Item { list, index });
        self.report(kind, field, message);
    }

    fn missing(&mut self, field: &str, expected: String) {
        let message = format!("missing; expected {expected}");
        self.report(ProblemKind::Missing { expected }, field, message);
    }

    fn is_known(&self, lists: &[List], id: &str) -> bool {
        lists.iter().any(|list| self.ids.get(list).is_some_and(|ids| ids.contains(id)))
    }

    fn lengths(&mut self) {
        for (list, table) in Table::lists() {
            match table.count(self.project) {
                1.. if table.since > self.project.format => {
                    self.report(ProblemKind::NeedsUpgrade, table.key, NEEDS_UPGRADE)
                }
                0 if matches!(list, List::Supplies | List::Nodes | List::Components) => {
                    let message = format!("there are none; expected at least one {}", table.nouns[0]);
                    self.report(ProblemKind::Empty, table.key, message);
                }
                0 if list == List::Features => {
                    let message = "there are none, so the analysis can only speak of clusters";
                    self.report(ProblemKind::Doubtful, table.key, message);
                }
                length if length > table.limit => self.report(ProblemKind::Invalid, table.key, list.over_limit()),
                _ => {}
            }
        }
    }

    fn fields(&mut self, table: &'static Table, row: usize) {
        let (item, format) = (table.item(self.project, row), self.project.format);
        if format < Format::LATEST
            && let Some(later) = table.fields.iter().find(|descriptor| descriptor.format_needed(item) > format)
        {
            self.report(ProblemKind::NeedsUpgrade, later.key(), NEEDS_UPGRADE);
        }
        for descriptor in table.fields.iter().filter(|descriptor| descriptor.kind != Kind::Text) {
            match (descriptor.get(item).filter(|value| !value.is_empty()), descriptor.presence) {
                (None, _) if descriptor.kind == Kind::Id => {}
                _ if descriptor.kind == Kind::Id => self.id(table),
                (Some(value), _) => self.value(descriptor, value),
                (None, Presence::Needed(what, applies)) if applies(self.project, row) => match descriptor.kind {
                    Kind::Time => self.missing(descriptor.key(), format!("{what}, in milliseconds")),
                    kind if kind.is_list() => {
                        self.report(ProblemKind::Empty, descriptor.key(), format!("there are none; expected {what}"));
                    }
                    _ => self.missing(descriptor.key(), what.to_owned()),
                },
                (None, _) => {}
            }
        }
    }

    fn id(&mut self, table: &'static Table) {
        let Some(item) = self.item else { return };
        let id = id_of(self.project, item);
        if id.trim().is_empty() {
            self.missing("id", "a text that identifies it".into());
        } else if self.is_known(table.namespace(), id) {
            let peers = table.namespace().split_inclusive(|&list| list == item.list).next().unwrap_or_default();
            let message = format!("another {} has the same id; expected a unique one", one_of(peers));
            self.report(ProblemKind::Duplicate, "id", message);
        }
        self.ids.entry(item.list).or_default().insert(id);
    }

    fn value(&mut self, descriptor: &Descriptor, value: Value) {
        let key = descriptor.key();
        if !descriptor.kind.targets().is_empty() {
            self.references(descriptor, value.clone());
        }
        let message = match (descriptor.kind, &value) {
            (Kind::Time | Kind::Times, Value::Time(time)) if time.nanos() == 0 => {
                QuantityError::NotPositive.to_string()
            }
            (_, Value::Time(time)) if *time > Time::MAX => QuantityError::TimeLimit.to_string(),
            (_, Value::Size(size)) if *size > Kib(limits::MEMORY_KIB) => QuantityError::MemoryLimit.to_string(),
            (Kind::Whole(range), &Value::Whole(number)) if !range.contains(number as f64) => {
                format!("expected {}, found {number}", range.expected)
            }
            (Kind::Real(range), &Value::Real(number)) if !range.contains(number) => {
                format!("expected {}, found {number}", range.expected)
            }
            (_, Value::Needs(needs)) if let Some(message) = whole_car::fault_of_needs(needs) => message,
            (_, Value::Times(times)) => {
                return times.values().for_each(|&time| self.value(descriptor, Value::Time(time)));
            }
            _ => return,
        };
        self.report(ProblemKind::Invalid, key, message);
    }

    /// One report for all the ids of a list, of which there may be millions.
    fn references(&mut self, descriptor: &Descriptor, value: Value) {
        const SHOWN: usize = 20;
        let mut unknown: BTreeMap<String, Vec<String>> = BTreeMap::new();
        value.map_ids(descriptor.kind, &mut |lists, id| {
            if !self.is_known(lists, &id) {
                unknown.entry(one_of(lists)).or_default().push(id);
            }
            None
        });
        for (noun, ids) in unknown {
            let shown: Vec<String> = ids.iter().take(SHOWN).map(|id| quote(id)).collect();
            let rest = if ids.len() > SHOWN { format!(" and {} more", ids.len() - SHOWN) } else { String::new() };
            let message = format!("there is no {noun} with the id {}{rest}", shown.join(", "));
            self.report(ProblemKind::Dangling, descriptor.key(), message);
        }
    }

    fn network(&mut self) {
        let project = self.project;
        let mut joined = FxHashSet::default();
        for (index, link) in project.links.iter().enumerate() {
            let [one, other] = link.between.each_ref().map(|end| end.as_str());
            if one == other {
                let message = format!("joins {} to itself; expected two different ids", quote(one));
                self.report_at(List::Links, index, ProblemKind::Invalid, "between", message);
            } else if !joined.insert((one.min(other), one.max(other))) && project.format == Format::One {
                let message = format!("a second link between {} and {}", quote(one), quote(other));
                self.report_at(List::Links, index, ProblemKind::Doubtful, "between", message);
            }
        }
        let linked: FxHashSet<&str> = joined.into_iter().flat_map(|(one, other)| [one, other]).collect();
        let ends = items_of(project, List::Nodes).chain(items_of(project, List::Aggregates));
        for end in ends.filter(|&end| !linked.is_empty() && !linked.contains(id_of(project, end))) {
            let message = "no link leads to it, so it is cut off from the rest";
            self.report_at(end.list, end.index, ProblemKind::Doubtful, "", message);
        }
    }

    fn doubts(&mut self) {
        let project = self.project;
        for (index, node) in project.nodes.iter().enumerate() {
            if node.time_budget.zip(project.cycle).is_some_and(|(budget, cycle)| budget > cycle) {
                let message = "longer than the cycle, which takes more than one core";
                self.report_at(List::Nodes, index, ProblemKind::Doubtful, "time_budget_ms", message);
            }
        }
        let served = project.served_components();
        for (index, component) in project.components.iter().enumerate() {
            if !project.features.is_empty() && !served.contains(&component.id) {
                self.report_at(List::Components, index, ProblemKind::Doubtful, "", "it is part of no feature");
            }
        }
        let mut seen = FxHashSet::default();
        for (index, _) in project.pins.iter().enumerate().filter(|&(_, pin)| !seen.insert(pin)) {
            self.report_at(List::Pins, index, ProblemKind::Doubtful, "", "it repeats an earlier pin");
        }
    }
}
