//! What the analysis found: how each feature fares, the violations, the gaps, or the conflict.

use super::parts::{Report, badge, bullets, cell, fold, number, remark, row, table};
use crate::analysis::{Analysis, Conflict, StateIx};
use crate::project::Format;
use crate::report::export::markup::{Markup, markup};
use crate::report::export::matrix::feature_names;
use crate::report::export::style::Style;
use crate::report::view::{self, Fate, FeatureRow, Found, Mark, Section, Standing, Way};
use crate::report::words::{self, list};
use crate::sorting::SharedSort;

pub(super) fn conflict(analysis: &Analysis, conflict: &Conflict) -> Markup {
    let vehicle = &analysis.vehicle;
    let clusters = conflict.clusters.iter().map(|&cluster| {
        let members = list(vehicle[cluster].components.iter().map(|&member| vehicle[member].label()), 30);
        format!("The cluster of {members} ({} ms)", vehicle[cluster].demand.time())
    });
    let pins = conflict.pins.iter().map(|&pin| format!("The pin of {}", words::pin(vehicle, pin)));
    let minimality = words::minimality(conflict);
    markup!("<p>{}</p>{}{}", words::conflict(vehicle, conflict), remark(minimality), bullets(clusters.chain(pins)))
}

pub(super) fn features(report: &Report) -> Markup {
    let analysis = report.analysis;
    let vehicle = &analysis.vehicle;
    if analysis.features.is_empty() {
        return remark("The project has no features, so the analysis speaks only of clusters.");
    }
    let names = feature_names(vehicle);
    let mut features: Vec<_> = FeatureRow::all(analysis).collect();
    features.shared_sort_by_key(|record| (record.standing != Standing::Violated, std::cmp::Reverse(record.required)));
    let rows = features.iter().map(|record| {
        let way = |Way { lead, state, scenario, cause, .. }| {
            markup!("<div>{} {} <span class=\"weak\">{}</span></div>", lead, report.link(state, scenario), cause)
        };
        let ways: Markup = record.ways().into_iter().map(way).collect();
        let ways = if ways.is_empty() { markup!("<div class=\"weak\">{}</div>", FeatureRow::UNHARMED) } else { ways };
        let terms: Markup = record.terms().iter().map(|term| markup!("<div><b>{}.</b></div>", term)).collect();
        let ways = markup!("{}{}", terms, ways);
        row([
            cell(&names[record.feature.get()]),
            number(record.required_in_brief()),
            number(record.survived_in_brief()),
            markup!("<td>{}</td><td>{}</td>", badge(Style::of(record.standing), record.standing.word()), ways),
        ])
    });
    if vehicle.format() > Format::One {
        let explanation = "A number of faults is of any part, unless the requirement names kinds. Level n stands for n node \
             isolations; level 1 also for one supply or zone alone. A feature survives n faults if it neither falls short nor is \
             interrupted after any so many, and level n if no state up to that level loses it. ≥ means that the analysis ends there.";
        let headers =
            ["Feature", "#Required", "#Survives", "Standing", "Requirement, and the shortest ways to harm it"];
        return markup!("{}{}{}", remark(explanation), table(&headers, rows), single_fault_matrix(report, &names));
    }
    let explanation = format!(
        "Level n stands for n node isolations; level 1 also for one supply alone. A feature survives n if no state up to that \
         level loses it. No figure exceeds the depth that is fully analysed, {}; ≥ means that nothing analysed loses it.",
        words::count(analysis.proven_depth as usize, "fault"),
    );
    let headers = ["Feature", "#Required", "#Survives", "Requirement", "Shortest way to lose it"];
    markup!("{}{}{}", remark(explanation), table(&headers, rows), single_fault_matrix(report, &names))
}

fn single_fault_matrix(report: &Report, names: &[String]) -> Markup {
    const MOST_CELLS: usize = 20_000;
    const COLUMNS_ON_A_PAGE: usize = 14;
    let (analysis, graph) = (report.analysis, &report.analysis.graph);
    let is_format_1 = analysis.vehicle.format() == Format::One;
    let is_telling = |&step: &_| is_format_1 || Mark::of_step(graph, step) != Mark::Provided;
    let mut steps: Vec<_> = graph.leaving(StateIx::INITIAL).filter(is_telling).collect();
    steps.shared_sort_by_key(|&step| is_format_1 || Mark::of_step(graph, step) != Mark::Violated);
    if steps.is_empty() || steps.len() * names.len() > MOST_CELLS {
        return Markup::default();
    }
    let tables = steps.chunks(COLUMNS_ON_A_PAGE).map(|faults| {
        let headers = faults.iter().map(|&step| &graph[step]).map(|step| {
            let name = view::qualified(&step.failed.name(&analysis.vehicle), graph[step.to].proven);
            markup!("<th><span>{}</span></th>", report.link(step.to, name))
        });
        let rows = analysis.vehicle.feature_indices().zip(names).map(|(feature, name)| {
            let marks = faults.iter().map(|&step| match Fate::after(graph, step, feature).worst {
                Mark::Provided => markup!("<td>·</td>"),
                Mark::Degraded => markup!("<td class=\"warn\">◐</td>"),
                Mark::Lost => markup!("<td class=\"warn\">○</td>"),
                Mark::Violated => markup!("<td class=\"bad\">✕</td>"),
            });
            row([cell(name)].into_iter().chain(marks))
        });
        markup!(
            "<div class=\"wide\"><table class=\"matrix {}\"><thead><tr><th>Feature</th>{}</tr></thead><tbody>{}</tbody></table></div>",
            if steps.len() > 8 { "upright" } else { "" },
            headers.collect::<Markup>(),
            rows.collect::<Markup>(),
        )
    });
    let matrix = markup!(
        "{}{}",
        tables.collect::<Markup>(),
        remark(match is_format_1 {
            true =>
                "· provided\u{2003}◐ degraded\u{2003}○ lost, which its requirement allows\u{2003}✕ lost, a violation",
            false =>
                "· provided\u{2003}◐ degraded or interrupted\u{2003}○ lost, which its requirement allows\u{2003}✕ a violation. Faults that harm nothing are left out.",
        })
    );
    fold(names.len() <= 60, markup!("After each single fault"), matrix)
}

pub(super) fn violations_and_gaps(report: &Report) -> Markup {
    let analysis = report.analysis;
    let none =
        if analysis.complete { "None within the depth." } else { "None in what was explored, which is not all." };
    let section = |Section { noun, meaning, grade, rows }, more: &str| {
        let entry = |found: &Found| {
            let link = found.way(analysis).map(|way| report.link(way.state, format!("State\u{a0}{}", way.state.get())));
            let (sentence, reasons) = (found.sentence(analysis), bullets(found.reasons(analysis)));
            let class = Style::of(grade).class;
            markup!(
                "<div class=\"finding {}\"><p>{}. {}</p>{}</div>\n",
                class,
                sentence,
                link.unwrap_or_default(),
                reasons
            )
        };
        let entries = if rows.is_empty() { markup!("<p>{}</p>", none) } else { rows.iter().map(entry).collect() };
        markup!("<h3>{}s</h3>{}{}", noun, remark(format!("Here {meaning}. {more}")), entries)
    };
    let [violations, open, gaps, ..] = view::sections(analysis);
    let violations = section(violations, "Each is listed once, with a shortest sequence of faults.");
    let open = if open.rows.is_empty() { Markup::default() } else { section(open, "") };
    markup!("{}{}{}", violations, open, section(gaps, "A gap is a warning, not a violation."))
}
