//! What the window calls each field of a file.

/// The label of the field that a file, and so a problem, names `key`.
pub fn field_label(key: &str) -> &str {
    match key {
        "name" => "Name",
        "id" => "Id",
        "note" => "Note",
        "fault_recovery_ms" => "Fault recovery",
        "cycle_ms" => "Cycle",
        "clustering" => "Clusters",
        "policy" => "Save first",
        "standby_on_last_supply" => "Last supply",
        "depth" => "Depth",
        "mission_hours" => "Mission",
        "asil" => "ASIL",
        "fail_op" => "Fail-op",
        "wcet_ms" => "WCET",
        "min_ftt_ms" => "minFTT",
        "period_ms" => "Period",
        "ram_kib" => "RAM",
        "flash_kib" => "Flash",
        "cluster" => "Label",
        "priority.master" => "Master points",
        "priority.standby" => "Standby points",
        "supply" => "Fed by",
        "time_budget_ms" => "Time budget",
        "fit" => "Failure rate",
        "coverage" => "Coverage",
        "position" => "Position",
        "component" => "Component",
        "node" => "Node",
        "role" => "Role",
        "fallback.components" => "fallback's components",
        "fallback.needs" => "fallback's needs",
        other => other,
    }
}
