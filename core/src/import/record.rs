//! What every source is read into, and how it maps to a project's items.

use std::fmt;

use super::field::{Field, TableKind};
use crate::project::{
    AggregateId, Asil, Clustering, ComponentId, Coverage, Feature, Fit, Hours, Kib, PinRole, Policy, Position,
    Priority, Project, Time, quote,
};

/// The content of one field.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Text(String),
    Names(Vec<String>),
    Needs(Vec<Vec<String>>),
    Time(Time),
    Size(Kib),
    Whole(i64),
    Real(f64),
    Flag(bool),
    Asil(Asil),
    Role(PinRole),
    Clustering(Clustering),
    Policy(Policy),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(&quote(text)),
            Self::Names(names) => f.write_str(&quote(&names.join("; "))),
            Self::Needs(needs) => {
                f.write_str(&quote(&needs.iter().map(|n| n.join(" | ")).collect::<Vec<_>>().join("; ")))
            }
            Self::Time(time) => write!(f, "{time} ms"),
            Self::Size(size) => write!(f, "{size} KiB"),
            Self::Whole(number) => number.fmt(f),
            Self::Real(number) => number.fmt(f),
            Self::Flag(flag) => flag.fmt(f),
            Self::Asil(asil) => asil.fmt(f),
            Self::Role(role) => role.fmt(f),
            Self::Clustering(clustering) => clustering.fmt(f),
            Self::Policy(policy) => policy.fmt(f),
        }
    }
}

/// One row of a table, or one element of a model.
#[derive(Debug, Default)]
pub(super) struct Record {
    /// Such as `row 7`.
    pub place: String,
    pub values: Vec<(Field, Value)>,
    /// Used only where the project has no value.
    pub placeholders: Vec<(Field, Value)>,
}

impl Record {
    pub fn get(&self, field: Field) -> Option<&Value> {
        self.values.iter().find(|(held, _)| *held == field).map(|(_, value)| value)
    }

    pub fn text(&self, field: Field) -> Option<&str> {
        match self.get(field) {
            Some(Value::Text(text)) => Some(text),
            _ => None,
        }
    }
}

/// The records of one kind from one table or model.
#[derive(Debug)]
pub(super) struct Batch {
    pub source: String,
    pub kind: TableKind,
    /// The fields that the source speaks of, even where a record lacks them.
    pub fields: Vec<Field>,
    pub records: Vec<Record>,
}

fn text(text: impl ToString) -> Value {
    Value::Text(text.to_string())
}

fn names(ids: &[ComponentId]) -> Option<Value> {
    (!ids.is_empty()).then(|| Value::Names(ids.iter().map(ToString::to_string).collect()))
}

fn needs(needs: &[Vec<AggregateId>]) -> Option<Value> {
    let lists = needs.iter().map(|need| need.iter().map(ToString::to_string).collect());
    (!needs.is_empty()).then(|| Value::Needs(lists.collect()))
}

fn coordinate(position: Option<Position>, field: Field) -> Option<Value> {
    position.map(|Position(x, y)| Value::Whole(if field == Field::X { x } else { y }.into()))
}

/// A field of the item at `row` of a project's list.
pub(crate) fn value_of(project: &Project, kind: TableKind, row: usize, field: Field) -> Option<Value> {
    use {Field as F, TableKind as K};
    macro_rules! named {
        ($list:ident, $item:ident, { $($field:pat => $value:expr,)* }) => {{
            let $item = &project.$list[row];
            match field {
                F::Id => Some(text(&$item.id)),
                F::Name => $item.name.as_ref().map(text),
                F::Note => $item.note.as_ref().map(text),
                $($field => $value,)*
                _ => None,
            }
        }};
    }
    match (kind, field) {
        (K::Settings, F::Name) => project.name.as_ref().map(text),
        (K::Settings, F::FaultRecovery) => project.fault_recovery.map(Value::Time),
        (K::Settings, F::Cycle) => project.cycle.map(Value::Time),
        (K::Settings, F::Clustering) => Some(Value::Clustering(project.clustering)),
        (K::Settings, F::Policy) => Some(Value::Policy(project.policy)),
        (K::Settings, F::StandbyOnLastSupply) => Some(Value::Flag(project.standby_on_last_supply)),
        (K::Settings, F::Depth) => project.depth.map(|depth| Value::Whole(depth.into())),
        (K::Settings, F::Mission) => project.mission.map(|hours| Value::Real(hours.0)),
        (K::Supplies, _) => named!(supplies, supply, {
            F::Fit => Some(Value::Real(supply.fit.0)),
            F::Coverage => Some(Value::Real(supply.coverage.0)),
        }),
        (K::Nodes, _) => named!(nodes, node, {
            F::Supply => node.supply.as_ref().map(text),
            F::TimeBudget => node.time_budget.map(Value::Time),
            F::Ram => node.ram.map(Value::Size),
            F::Flash => node.flash.map(Value::Size),
            F::Fit => Some(Value::Real(node.fit.0)),
            F::Coverage => Some(Value::Real(node.coverage.0)),
            F::X | F::Y => coordinate(node.position, field),
        }),
        (K::Aggregates, _) => named!(aggregates, aggregate, {
            F::Supply => aggregate.supply.as_ref().map(text),
            F::X | F::Y => coordinate(aggregate.position, field),
        }),
        (K::Components, _) => named!(components, component, {
            F::Asil => component.asil.map(Value::Asil),
            F::FailOp => Some(Value::Whole(component.fail_op.into())),
            F::Wcet => component.wcet.map(Value::Time),
            F::MinFtt => component.min_ftt.map(Value::Time),
            F::Period => component.period.map(Value::Time),
            F::Ram => Some(Value::Size(component.ram)),
            F::Flash => Some(Value::Size(component.flash)),
            F::Cluster => component.cluster.as_ref().map(text),
            F::MasterPoints => component.priority.map(|priority| Value::Whole(priority.master.into())),
            F::StandbyPoints => component.priority.map(|priority| Value::Whole(priority.standby.into())),
        }),
        (K::Features, _) => named!(features, feature, {
            F::Components => names(&feature.components),
            F::Needs => needs(&feature.needs),
            F::FallbackComponents => feature.fallback.as_ref().and_then(|form| names(&form.components)),
            F::FallbackNeeds => feature.fallback.as_ref().and_then(|form| needs(&form.needs)),
        }),
        (K::Links, F::From) => Some(text(&project.links[row].between[0])),
        (K::Links, F::To) => Some(text(&project.links[row].between[1])),
        (K::Pins, F::Component) => Some(text(&project.pins[row].component)),
        (K::Pins, F::Node) => Some(text(&project.pins[row].node)),
        (K::Pins, F::Role) => Some(Value::Role(project.pins[row].role)),
        (K::Placement, F::Component) => Some(text(&project.placement[row].component)),
        (K::Placement, F::Node) => Some(text(&project.placement[row].node)),
        (K::Placement, F::Role) => Some(Value::Role(project.placement[row].role.into())),
        _ => None,
    }
}

fn ids<Id: From<String>>(names: Vec<String>) -> Vec<Id> {
    names.into_iter().map(Id::from).collect()
}

fn set_coordinate(position: &mut Option<Position>, field: Field, value: i64) {
    let Position(x, y) = position.get_or_insert_default();
    *(if field == Field::X { x } else { y }) = value as i32;
}

/// Continues one of a feature's lists.
pub(super) fn append_value(feature: &mut Feature, field: Field, value: Value) {
    let (components, needs) = match (field, &mut feature.fallback) {
        (Field::FallbackComponents | Field::FallbackNeeds, Some(fallback)) => {
            (&mut fallback.components, &mut fallback.needs)
        }
        _ => (&mut feature.components, &mut feature.needs),
    };
    match value {
        Value::Names(more) => components.extend(ids(more)),
        Value::Needs(more) => needs.extend(more.into_iter().map(ids)),
        _ => {}
    }
}

/// Sets a field of the settings or of a named item. Whole numbers were read within their field's range.
pub(super) fn set_value(project: &mut Project, kind: TableKind, row: usize, field: Field, value: Value) {
    use {Field as F, TableKind as K, Value as V};
    macro_rules! named {
        ($list:ident, $item:ident, { $($case:pat => $effect:expr,)* }) => {{
            let $item = &mut project.$list[row];
            match (field, value) {
                (F::Name, V::Text(name)) => $item.name = Some(name),
                (F::Note, V::Text(note)) => $item.note = Some(note),
                $($case => $effect,)*
                _ => {}
            }
        }};
    }
    const UNSET: Priority = Priority { master: 1, standby: 1 };
    match kind {
        K::Settings => match (field, value) {
            (F::Name, V::Text(name)) => project.name = Some(name),
            (F::FaultRecovery, V::Time(time)) => project.fault_recovery = Some(time),
            (F::Cycle, V::Time(time)) => project.cycle = Some(time),
            (_, V::Clustering(clustering)) => project.clustering = clustering,
            (_, V::Policy(policy)) => project.policy = policy,
            (F::StandbyOnLastSupply, V::Flag(allowed)) => project.standby_on_last_supply = allowed,
            (F::Depth, V::Whole(depth)) => project.depth = Some(depth as u32),
            (F::Mission, V::Real(hours)) => project.mission = Some(Hours(hours)),
            _ => {}
        },
        K::Supplies => named!(supplies, supply, {
            (F::Fit, V::Real(fit)) => supply.fit = Fit(fit),
            (F::Coverage, V::Real(share)) => supply.coverage = Coverage(share),
        }),
        K::Nodes => named!(nodes, node, {
            (F::Supply, V::Text(id)) => node.supply = Some(id.into()),
            (F::TimeBudget, V::Time(time)) => node.time_budget = Some(time),
            (F::Ram, V::Size(size)) => node.ram = Some(size),
            (F::Flash, V::Size(size)) => node.flash = Some(size),
            (F::Fit, V::Real(fit)) => node.fit = Fit(fit),
            (F::Coverage, V::Real(share)) => node.coverage = Coverage(share),
            (F::X | F::Y, V::Whole(points)) => set_coordinate(&mut node.position, field, points),
        }),
        K::Aggregates => named!(aggregates, aggregate, {
            (F::Supply, V::Text(id)) => aggregate.supply = Some(id.into()),
            (F::X | F::Y, V::Whole(points)) => set_coordinate(&mut aggregate.position, field, points),
        }),
        K::Components => named!(components, component, {
            (_, V::Asil(asil)) => component.asil = Some(asil),
            (F::FailOp, V::Whole(level)) => component.fail_op = level as u32,
            (F::Wcet, V::Time(time)) => component.wcet = Some(time),
            (F::MinFtt, V::Time(time)) => component.min_ftt = Some(time),
            (F::Period, V::Time(time)) => component.period = Some(time),
            (F::Ram, V::Size(size)) => component.ram = size,
            (F::Flash, V::Size(size)) => component.flash = size,
            (F::Cluster, V::Text(label)) => component.cluster = Some(label),
            (F::MasterPoints, V::Whole(points)) => component.priority.get_or_insert(UNSET).master = points as u32,
            (F::StandbyPoints, V::Whole(points)) => component.priority.get_or_insert(UNSET).standby = points as u32,
        }),
        K::Features => named!(features, feature, {
            (F::Components, V::Names(names)) => feature.components = ids(names),
            (F::Needs, V::Needs(needs)) => feature.needs = needs.into_iter().map(ids).collect(),
            (F::FallbackComponents, V::Names(names)) => feature.fallback.get_or_insert_default().components = ids(names),
            (F::FallbackNeeds, V::Needs(needs)) => {
                feature.fallback.get_or_insert_default().needs = needs.into_iter().map(ids).collect();
            },
        }),
        K::Links | K::Pins | K::Placement => {}
    }
}
