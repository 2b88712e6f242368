//! The result for a person at a terminal.

use super::page::Page;
use super::view::{self, FeatureRow, OddsTable, Section, Standing, Summary};
use super::words::{self, count, list};
use crate::analysis::{Analysis, Conflict, StateIx};
use crate::project::Role;
use crate::vehicle::{Endpoint, Layout, Vehicle};

/// Rows of a list that only the JSON needs to give whole.
const MOST_ROWS: usize = 15;
/// The sections below the summary list them all.
const MOST_CONCERNS: usize = 5;

/// An analysis as `failop analyze` prints it.
pub fn text(analysis: &Analysis) -> String {
    let mut page = Page::default();
    if let Some(name) = &analysis.vehicle.project().name {
        page.line(0, name);
    }
    page.line(0, verdict_line(analysis));
    if analysis.layout.is_some() {
        summary(&mut page, analysis);
    }
    if let Some(found) = &analysis.conflict {
        conflict(&mut page, &analysis.vehicle, found);
    }
    let [violations, open, gaps, warnings, notes] = view::sections(analysis);
    if let Some(layout) = &analysis.layout {
        deployment(&mut page, analysis, layout);
        features(&mut page, analysis);
        findings(&mut page, analysis, violations);
        findings(&mut page, analysis, open);
        findings(&mut page, analysis, gaps);
        single_points(&mut page, analysis);
        traffic(&mut page, analysis);
        odds(&mut page, analysis);
    }
    findings(&mut page, analysis, warnings);
    findings(&mut page, analysis, notes);
    page.section("Assumptions", words::assumptions(&analysis.vehicle).iter().filter(|_| analysis.layout.is_some()));
    page.finish()
}

pub(super) fn verdict_line(analysis: &Analysis) -> String {
    let gaps = match view::tolerated_gaps(analysis).count() {
        0 => String::new(),
        gaps => format!(" {}.", count(gaps, "gap")),
    };
    format!("{}: {}.{gaps}", analysis.status.as_str().to_uppercase(), words::headline(analysis))
}

fn summary(page: &mut Page, analysis: &Analysis) {
    let summary = Summary::of(analysis);
    page.heading(format!("{}.", summary.sentence));
    for (number, concern) in (1..).zip(summary.concerns.iter().take(MOST_CONCERNS)) {
        page.line(1, format!("{number}. {}", concern.title));
        concern.causes.iter().for_each(|cause| page.line(3, cause));
    }
    if summary.findings() > MOST_CONCERNS {
        page.line(1, format!("and {} more, listed below", summary.findings() - MOST_CONCERNS));
    }
    let mut rows = Vec::new();
    let mut add = |title: &str, lines: Vec<String>| {
        let titles = [title].into_iter().chain(std::iter::repeat(""));
        rows.extend(titles.zip(lines).map(|(title, line)| [title.into(), line]));
    };
    add("Requirements", Vec::from_iter((!analysis.features.is_empty()).then(|| summary.requirements.words())));
    add("Weakest parts", summary.weakest.iter().map(|it| format!("{} {}", it.name, it.effect)).collect());
    add("Allowed losses", summary.exposed.iter().map(|it| format!("{} is {}", it.name, it.effect)).collect());
    summary.gauges.iter().for_each(|it| add(it.title, vec![format!("{}: {}", it.subject, it.words(analysis))]));
    page.line(0, "");
    page.table(rows);
}

fn conflict(page: &mut Page, vehicle: &Vehicle, conflict: &Conflict) {
    page.heading("Why");
    page.line(1, words::conflict(vehicle, conflict));
    page.heading(words::minimality(conflict));
    for &cluster in &conflict.clusters {
        let members = list(vehicle[cluster].components.iter().map(|&member| vehicle[member].label()), 8);
        page.line(1, format!("cluster {}: {members} ({} ms)", cluster.get(), vehicle[cluster].demand.time()));
    }
    for &pin in &conflict.pins {
        page.line(1, format!("pins[{}]: {}", pin.get(), words::pin(vehicle, pin)));
    }
}

fn deployment(page: &mut Page, analysis: &Analysis, layout: &Layout) {
    let vehicle = &analysis.vehicle;
    let moves = if vehicle.project().placement.is_empty() {
        String::new()
    } else {
        format!(", {}", count(analysis.moves, "move"))
    };
    page.heading(format!("Initial deployment: {} points{moves}", analysis.graph[StateIx::INITIAL].points));
    for (node, load) in vehicle.all_nodes().iter().zip(analysis.loads(StateIx::INITIAL)) {
        let usage = words::usage(load, vehicle.budget(node));
        let supply = list(vehicle.feeds_of(Endpoint::Node(node)).iter().map(|supply| vehicle[supply].label()), 2);
        page.line(1, format!("{} on {supply}: {}", vehicle[node].label(), usage.collect::<Vec<_>>().join(", ")));
        for &role in Role::ALL {
            let clusters = vehicle.cluster_indices().filter(|&cluster| layout.role(cluster, node) == Some(role));
            let members = clusters.flat_map(|cluster| &vehicle[cluster].components);
            let names: Vec<&str> = members.map(|&member| vehicle[member].label()).collect();
            if !names.is_empty() {
                page.line(2, format!("{role:8} {}", names.join(", ")));
            }
        }
    }
}

fn features(page: &mut Page, analysis: &Analysis) {
    if analysis.features.is_empty() {
        return;
    }
    let mut rows = vec![["Feature", "Required", "Survives", "", "Shortest way to lose it"].map(String::from)];
    for row in FeatureRow::all(analysis) {
        let mut ways =
            row.ways().into_iter().map(|way| format!("{} {}: {}", way.lead.to_lowercase(), way.scenario, way.cause));
        let word = row.standing.word();
        let standing = if row.standing == Standing::Violated { word.to_uppercase() } else { word.into() };
        let first = ways.next().unwrap_or_else(|| FeatureRow::UNHARMED.to_lowercase());
        rows.push([row.name.into(), row.required_in_brief(), row.survived_in_brief(), standing, first]);
        rows.extend(ways.map(|way| [String::new(), String::new(), String::new(), String::new(), way]));
    }
    page.heading("Features");
    page.table(rows);
    let terms = FeatureRow::all(analysis).filter_map(|row| {
        // The table marks the features that state nothing.
        let is_inferred = analysis.vehicle[row.feature].requirement.is_none();
        let terms = Vec::from_iter(row.terms().into_iter().skip(is_inferred.into()));
        (!terms.is_empty()).then(|| format!("{}: {}.", row.name, terms.join(". ")))
    });
    page.section("Requirements and rates of loss", terms);
}

fn findings(page: &mut Page, analysis: &Analysis, Section { noun, meaning, rows, .. }: Section) {
    if !rows.is_empty() {
        page.heading(format!("{noun}s{}{meaning}", if meaning.is_empty() { "" } else { ": " }));
    }
    for found in rows {
        page.line(1, found.sentence(analysis));
        found.reasons(analysis).iter().for_each(|why| page.line(2, why));
    }
}

fn single_points(page: &mut Page, analysis: &Analysis) {
    let mut harmful = view::single_points(analysis);
    harmful.retain(view::is_notable);
    if harmful.is_empty() {
        return;
    }
    page.heading("Single points of failure, worst first");
    page.table(harmful.iter().take(MOST_ROWS).map(|point| {
        let (kind, name) = (point.element.kind(), point.element.label(&analysis.vehicle));
        let effects =
            view::effects(&analysis.vehicle, point, 4).into_iter().map(|(_, verb, what)| format!("{verb} {what}"));
        [kind.into(), view::qualified(&name, point.proven), effects.collect::<Vec<_>>().join("; ")]
    }));
    if harmful.len() > MOST_ROWS {
        page.line(1, format!("and {} more, listed by --json", harmful.len() - MOST_ROWS));
    }
}

fn traffic(page: &mut Page, analysis: &Analysis) {
    let view::Traffic { loads, chains } = view::Traffic::of(analysis);
    let rest = |page: &mut Page, rows: usize| {
        if rows > MOST_ROWS {
            page.line(1, format!("and {} more, listed by --json", rows - MOST_ROWS));
        }
    };
    let (overloaded, loads) = loads.split_at(loads.partition_point(|row| row.overload.is_some()));
    if !overloaded.is_empty() {
        page.heading("Overloaded links, switches and buses");
        page.table(overloaded.iter().take(MOST_ROWS).map(|row| {
            let (lack, state) = (row.lack_of_room(&analysis.vehicle).unwrap_or_default(), row.as_demanded().state);
            [row.part.name(&analysis.vehicle), lack, view::when_reached(analysis, state)]
        }));
        rest(page, overloaded.len());
    }
    if let Some(comparison) = view::Traffic::comparison(analysis) {
        page.heading("Network at its worst, fullest first");
        page.table(
            loads
                .iter()
                .take(MOST_ROWS)
                .map(|row| [row.part.name(&analysis.vehicle), row.amount(), view::when_reached(analysis, row.state)]),
        );
        rest(page, loads.len());
        page.line(1, comparison);
    }
    if !chains.is_empty() {
        page.heading("Chains at their worst, tightest first");
        page.table(chains.iter().take(MOST_ROWS).map(|row| {
            let when = row.worst.map(|(_, state)| view::when_reached(analysis, state)).unwrap_or_default();
            [row.name.clone(), analysis.vehicle[row.feature].label().into(), row.amount(), row.slack(), when]
        }));
        rest(page, chains.len());
    }
}

fn odds(page: &mut Page, analysis: &Analysis) {
    if analysis.rated_elements().is_empty() {
        return;
    }
    page.heading(format!("Probability of loss within {} hours", analysis.mission().0));
    let OddsTable { odds, rows, notes } = match OddsTable::of(analysis) {
        Ok(table) => table,
        Err(why) => return page.line(1, why),
    };
    page.table([["Feature", "At least", "At most", "Largest contributors"].map(String::from)].into_iter().chain(rows));
    page.line(1, format!("An undetected fault (out of control): {}", words::probability(odds.out_of_control)));
    page.line(1, format!("Beyond the depth: {}", words::probability(odds.beyond_depth)));
    notes.iter().for_each(|note| page.line(1, note));
}
