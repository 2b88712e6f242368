//! The model that was analysed, in full.

use super::facts;
use super::parts::{cell, number, optional, row, titled_table};
use crate::import::{Field, TableKind, Value, value_of};
use crate::project::Hours;
use crate::report::export::markup::{Markup, markup};
use crate::report::words::list;
use crate::vehicle::Vehicle;

pub(super) fn tables(vehicle: &Vehicle) -> Markup {
    let project = vehicle.project();
    let mut body = facts([
        ("Fault recovery", markup!("{} ms", project.fault_recovery.unwrap_or_default())),
        ("Cycle", markup!("{}", project.cycle.map_or("not stated".into(), |cycle| format!("{cycle} ms")))),
        ("Clustering", markup!("<code>{}</code>", project.clustering)),
        ("Policy", markup!("<code>{}</code>", project.policy)),
        (
            "Last supply",
            markup!("Master and standby {} share it", if project.standby_on_last_supply { "may" } else { "may not" }),
        ),
        ("Mission", markup!("{} hours", project.mission.unwrap_or(Hours::DEFAULT_MISSION).0)),
    ]);
    // The placement is the initial deployment, which has its own section.
    for &kind in TableKind::ALL.iter().filter(|kind| !matches!(kind, TableKind::Settings | TableKind::Placement)) {
        body.push(items(vehicle, kind));
    }
    body.push(clusters(vehicle));
    body
}

/// The columns are those that hold anything.
fn items(vehicle: &Vehicle, kind: TableKind) -> Markup {
    let project = vehicle.project();
    let value = |item, field| value_of(project, kind, item, field);
    let rows = 0..kind.rows_in(project);
    let says_something = |&field: &Field| {
        let is_void = |value: Value| kind == TableKind::Components && value == Value::Size(Default::default());
        !matches!(field, Field::X | Field::Y)
            && rows.clone().any(|item| value(item, field).is_some_and(|value| !is_void(value)))
    };
    let fields: Vec<Field> = kind.fields().iter().copied().filter(says_something).collect();
    let headers: Vec<String> = fields
        .iter()
        .map(|field| format!("{}{}", if field.is_number() { "#" } else { "" }, field.header_with_unit()))
        .collect();
    let show = |item, field: Field| match value(item, field) {
        Some(Value::Text(text)) => cell(text),
        Some(Value::Names(names)) => cell(names.join(", ")),
        Some(Value::Needs(needs)) => cell(needs.iter().map(|need| need.join(" or ")).collect::<Vec<_>>().join("; ")),
        Some(Value::Time(time)) => number(time),
        Some(Value::Size(size)) => number(size),
        other if field.is_number() => optional(other),
        other => cell(other.map(|value| value.to_string()).unwrap_or_default()),
    };
    let headers: Vec<&str> = headers.iter().map(String::as_str).collect();
    titled_table(kind.as_str(), &headers, rows.clone().map(|item| row(fields.iter().map(|&field| show(item, field)))))
}

fn clusters(vehicle: &Vehicle) -> Markup {
    let rows = vehicle.cluster_indices().map(|at| {
        let cluster = &vehicle[at];
        let standby = if cluster.hot {
            "hot"
        } else if cluster.fail_op > 0 {
            "cold"
        } else {
            "none"
        };
        row([
            cell(vehicle.cluster_label(at)),
            cell(list(cluster.components.iter().map(|&member| vehicle[member].id.as_str()), usize::MAX)),
            cell(cluster.asil),
            number(cluster.fail_op),
            cell(standby),
            number(cluster.demand.time()),
            number(cluster.master_points),
            optional(cluster.hot.then_some(cluster.standby_points)),
        ])
    });
    let headers = [
        "Cluster",
        "Components",
        "ASIL",
        "#Fail-op",
        "Standby",
        "#Time in a cycle [ms]",
        "#Master points",
        "#Standby points",
    ];
    titled_table("Clusters, as derived", &headers, rows)
}
