//! Repairs and hardening for a terminal, and as JSON.

use std::io::{self, Write};

use super::json::{Names, stop_word};
use super::object::object;
use super::page::Page;
use super::{text, words};
use crate::advice::{Hardening, HardeningStatus, Repair, Shortfall};
use crate::analysis::Analysis;
use crate::project::write_item_per_line;
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, Layout, Vehicle};

/// Repairs of an analysed vehicle, as `failop analyze --repairs` prints them.
pub fn repairs_text(vehicle: &Vehicle, repairs: &[Repair]) -> String {
    let mut page = Page::default();
    page.heading(if repairs.is_empty() { "No repair was found" } else { "Repairs, each tried out on its own" });
    for repair in repairs {
        page.line(1, format!("{}. Then {}.", words::fix(vehicle, &repair.fix), words::repair_outcome(repair)));
        words::repair_counts(repair).into_iter().for_each(|line| page.line(2, line));
        words::repair_effects(vehicle, repair).into_iter().for_each(|(_, line)| page.line(2, line));
    }
    page.finish()
}

fn moved(hardening: &Hardening) -> Vec<(ClusterIx, &Layout, &Layout)> {
    let Some((before, after)) = hardening.before.layout.as_ref().zip(hardening.after.layout.as_ref()) else {
        return Vec::new();
    };
    let spot = |layout: &Layout, cluster| (layout.allocations[cluster], layout.deployment[cluster]);
    let clusters = hardening.before.vehicle.cluster_indices();
    clusters
        .filter(|&cluster| spot(before, cluster) != spot(after, cluster))
        .map(|cluster| (cluster, before, after))
        .collect()
}

/// The outcome of hardening, as `failop harden` prints it.
pub fn hardening_text(hardening: &Hardening) -> String {
    let Hardening { before, after, .. } = hardening;
    let vehicle = &before.vehicle;
    let mut page = Page::default();
    page.line(0, format!("{}: {}", hardening.status.as_str().to_uppercase(), words::hardening(hardening)));
    if before.layout.is_none() {
        return page.finish();
    }
    if matches!(hardening.status, HardeningStatus::Impossible(_)) {
        // No other deployment is offered, so the project's own is the one to speak of.
        page.heading(text::verdict_line(before));
        page.section("Warnings", before.warnings.iter().map(|warning| words::warning(before, warning)));
        return page.finish();
    }
    page.heading(format!("Before and after, of {} analysed", words::count(hardening.tried, "deployment")));
    let counts = words::shortfall(Shortfall::of(before)).into_iter().zip(words::shortfall(Shortfall::of(after)));
    let status = ["Status", before.status.as_str(), after.status.as_str()].map(String::from);
    page.table(
        [status]
            .into_iter()
            .chain(counts.map(|((name, old), (_, new))| [name.into(), old.to_string(), new.to_string()])),
    );
    let place = |layout: &Layout, cluster| {
        let homes = layout.allocations[cluster].iter().map(|node| (layout.deployment[cluster].role_on(node), node));
        let mut homes: Vec<_> = homes.collect();
        homes.shared_sort();
        homes
            .into_iter()
            .map(|(role, node)| format!("{role} on {}", vehicle[node].label()))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let moves = moved(hardening).into_iter().map(|(cluster, old, new)| {
        format!("{}: {} (was {})", words::cluster(vehicle, cluster), place(new, cluster), place(old, cluster))
    });
    page.section("Moved", moves);
    page.heading(text::verdict_line(after));
    page.section("Warnings", after.warnings.iter().map(|warning| words::warning(after, warning)));
    page.finish()
}

/// Writes the outcome of hardening as `failop harden --json` prints it.
pub fn write_hardening_json(hardening: &Hardening, out: impl Write) -> io::Result<()> {
    let names = Names(&hardening.before.vehicle);
    let summary = |analysis: &Analysis| {
        let Shortfall { violations, gaps, single_fault_losses } = Shortfall::of(analysis);
        object! { status: analysis.status.as_str(), violations: violations, gaps: gaps, single_fault_losses: single_fault_losses }
    };
    let stop = if let HardeningStatus::Unknown(stop) = hardening.status { stop } else { None };
    let after = &hardening.after;
    let result = object! {
        format: hardening.after.vehicle.format().number(),
        status: hardening.status.as_str(),
        message: words::hardening(hardening),
        depth: after.depth,
        stopped: stop.map(stop_word),
        hangs_on_ties: hardening.hangs_on_ties,
        tried: hardening.tried,
        scenarios: hardening.scenarios.iter().map(|faults| names.faults(faults)).collect::<Vec<_>>(),
        conflict: after.conflict.as_ref().map(|conflict| names.conflict(conflict)),
        before: summary(&hardening.before),
        after: summary(after),
        moved_clusters: moved(hardening).iter().map(|(cluster, ..)| cluster.get()).collect::<Vec<_>>(),
        placement: after.layout.as_ref().map(|_| &after.vehicle.project().placement),
        warnings: after.warnings.iter().map(|warning| words::warning(after, warning)).collect::<Vec<_>>(),
    };
    write_item_per_line(out, &result.and(after.unproven_states().map(|_| object! { accept_unproven: true })))
}
