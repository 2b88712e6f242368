//! The record of what an import made up, so that no verdict passes it off as the user's.

use std::fmt;

use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::Serialize;

use super::describe::{Field, Table, TableKind};
use super::edit::id_of;
use super::model::{Project, keywords};
use super::problem::{Item, List, quote};
use crate::sorting::SharedSort;

keywords! {
    /// What a placeholder stands in for.
    #[non_exhaustive]
    PlaceholderKind {
        /// The number of node isolations after which a component must still run.
        FailOp = "fail_op",
        /// A component's ASIL.
        Asil = "asil",
        /// A component's smallest fault-tolerance time.
        MinFtt = "min_ftt",
        /// A feature, whose value is its one component.
        Feature = "feature",
        /// A node, whose value is its time budget.
        Node = "node",
        /// The time budget of a real node.
        TimeBudget = "time_budget",
        /// A supply, whose value is its name.
        Supply = "supply",
        /// Which supply feeds a real node.
        NodeSupply = "node_supply",
        /// Which supply feeds an aggregate.
        AggregateSupply = "aggregate_supply",
        /// The fault-recovery time.
        FaultRecovery = "fault_recovery",
        /// The cycle's length.
        Cycle = "cycle",
        /// How components form clusters.
        Clustering = "clustering",
        /// A sender or receiver that only a channel names, whose value is its kind.
        Aggregate = "aggregate",
        /// The WCET of a component that only a channel names.
        Wcet = "wcet",
        /// A channel's size.
        Bytes = "bytes",
        /// That the receiver works without a channel which closes a loop.
        Optional = "optional",
    }
}

impl PlaceholderKind {
    /// The list of the items that it is about; `None` for a setting.
    pub fn list(self) -> Option<List> {
        self.place().0.list
    }

    /// The field that holds its value, as a file names it.
    pub fn field(self) -> &'static str {
        self.place().1.path()
    }

    /// Where its value is.
    pub(crate) fn place(self) -> (&'static Table, Field) {
        let (kind, field, _) = self.facts();
        (kind.table(), field)
    }

    /// With what stands before the item in a sentence.
    fn facts(self) -> (TableKind, Field, &'static str) {
        use TableKind::*;
        match self {
            Self::FailOp => (Components, Field::FailOp, "the fail-op level of "),
            Self::Asil => (Components, Field::Asil, "the ASIL of "),
            Self::MinFtt => (Components, Field::MinFtt, "the fault-tolerance time of "),
            Self::Feature => (Features, Field::Components, ""),
            Self::Node => (Nodes, Field::TimeBudget, ""),
            Self::TimeBudget => (Nodes, Field::TimeBudget, "the time budget of "),
            Self::Supply => (Supplies, Field::Name, ""),
            Self::NodeSupply => (Nodes, Field::Supply, "the supply of "),
            Self::AggregateSupply => (Aggregates, Field::Supply, "the supply of "),
            Self::FaultRecovery => (Settings, Field::FaultRecovery, "the fault-recovery time"),
            Self::Cycle => (Settings, Field::Cycle, "the cycle"),
            Self::Clustering => (Settings, Field::Clustering, "the clustering"),
            Self::Aggregate => (Aggregates, Field::AggregateKind, ""),
            Self::Wcet => (Components, Field::Wcet, "the WCET of "),
            Self::Bytes => (Channels, Field::Bytes, "the size of "),
            Self::Optional => (Channels, Field::Optional, "the optional mark of "),
        }
    }

    /// The id of the item at `index`, and what it holds in place of this kind.
    fn id_and_value(self, project: &Project, index: usize) -> (&str, String) {
        let (table, field) = self.place();
        let id = table.list.map_or("", |list| id_of(project, Item { list, index }));
        (id, table.value(project, index, field).map(|value| value.plain()).unwrap_or_default())
    }
}

/// A value or an item that an import made up. It counts for as long as the project still has that value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placeholder {
    /// What it stands in for.
    pub kind: PlaceholderKind,
    /// The id of the item; empty for a setting.
    pub id: String,
    /// What was made up, as text.
    pub value: String,
}

/// `the ASIL of component "brake"`.
impl fmt::Display for Placeholder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.facts().2)?;
        self.kind.list().map_or(Ok(()), |list| write!(f, "{} {}", Table::of(list).nouns[0], quote(&self.id)))
    }
}

/// The placeholders of one kind that are left.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceholderGroup {
    /// What they stand in for.
    pub kind: PlaceholderKind,
    /// Their items; none for a setting.
    pub items: Vec<Item>,
}

/// `the ASIL of 8 components`.
impl fmt::Display for PlaceholderGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.facts().2)?;
        let noun = self.kind.list().map(|list| Table::of(list).nouns[usize::from(self.items.len() != 1)]);
        noun.map_or(Ok(()), |noun| write!(f, "{} {noun}", self.items.len()))
    }
}

impl Project {
    /// The placeholders whose made-up values the project still has.
    pub fn placeholders_left(&self) -> impl Iterator<Item = &Placeholder> {
        self.placeholders.iter().zip(self.placeholder_positions()).filter_map(|(entry, at)| at.map(|_| entry))
    }

    /// [`Project::placeholders_left`] by kind, with what matters most to a verdict first.
    pub fn placeholder_groups(&self) -> Vec<PlaceholderGroup> {
        let left = self.placeholders.iter().zip(self.placeholder_positions());
        let mut left: Vec<_> = left.filter_map(|(entry, index)| Some((entry.kind, index?))).collect();
        left.shared_sort();
        left.dedup();
        let group = |alike: &[(PlaceholderKind, usize)]| {
            let items = alike.iter().filter_map(|&(kind, index)| Some(Item { list: kind.list()?, index }));
            PlaceholderGroup { kind: alike[0].0, items: items.collect() }
        };
        left.chunk_by(|one, other| one.0 == other.0).map(group).collect()
    }

    /// For each entry of `placeholders`, the position of the item that still has its value.
    fn placeholder_positions(&self) -> Vec<Option<usize>> {
        let mut held = FxHashMap::default();
        let position = |entry: &Placeholder| {
            let items: &FxHashMap<_, _> = held.entry(entry.kind).or_insert_with(|| {
                let items =
                    (0..entry.kind.place().0.count(self)).map(|index| (index, entry.kind.id_and_value(self, index)));
                items.map(|(index, (id, value))| (id, (index, value))).collect()
            });
            items.get(entry.id.as_str()).filter(|(_, value)| *value == entry.value).map(|&(index, _)| index)
        };
        self.placeholders.iter().map(position).collect()
    }

    /// Records that what the item at `index` holds in place of `kind` is made up.
    pub(crate) fn mark_placeholder(&mut self, kind: PlaceholderKind, index: usize) {
        let (id, value) = kind.id_and_value(self, index);
        self.placeholders.push(Placeholder { kind, id: id.to_owned(), value });
    }

    /// Keeps placeholders with an item of `list` whose id has changed.
    pub(super) fn redirect_placeholders(&mut self, list: List, old: &str, new: &str) {
        for Placeholder { kind, id, value } in &mut self.placeholders {
            let value_is_its_id = kind.place().1.kind().targets().contains(&list);
            for (text, applies) in [(id, kind.list() == Some(list)), (value, value_is_its_id)] {
                if applies && text == old {
                    new.clone_into(text);
                }
            }
        }
    }
}

/// Drops the placeholders that the user has replaced, so that typing the made-up value later does not revive them.
pub fn drop_replaced_placeholders(project: &mut Project) {
    let mut positions = project.placeholder_positions().into_iter();
    project.placeholders.retain(|_| positions.next().flatten().is_some());
}
