//! What the analysis found: how each feature fares, the violations, the gaps, or the conflict.

use super::parts::{Report, badge, bullets, cell, fold, number, remark, row, table};
use crate::analysis::{Analysis, Conflict, Finding, StateIx};
use crate::report::export::markup::{Markup, markup};
use crate::report::export::matrix::{Mark, feature_names};
use crate::report::words::{self, list};

pub(super) fn conflict(analysis: &Analysis, conflict: &Conflict) -> Markup {
    let vehicle = &analysis.vehicle;
    let clusters = conflict.clusters.iter().map(|&cluster| {
        let members = list(vehicle[cluster].components.iter().map(|&member| vehicle[member].label()), 30);
        format!("The cluster of {members} ({} ms)", vehicle[cluster].demand.time())
    });
    let pins = conflict.pins.iter().map(|&pin| format!("The pin of {}", words::pin(vehicle, pin)));
    let minimality = match conflict.minimal {
        true => "These conflict with each other. Without any one of them, the rest of this list is feasible.",
        false => "These conflict with each other. A limit stopped the shrinking, so some of them may play no part.",
    };
    markup!("<p>{}</p>{}{}", words::conflict(vehicle, conflict), remark(minimality), bullets(clusters.chain(pins)))
}

pub(super) fn features(report: &Report) -> Markup {
    let analysis = report.analysis;
    let vehicle = &analysis.vehicle;
    if analysis.features.is_empty() {
        return remark("The project has no features, so the analysis speaks only of clusters.");
    }
    let names = feature_names(vehicle);
    let mut features: Vec<_> = vehicle.feature_indices().zip(&analysis.features).collect();
    features.sort_by_key(|(_, verdict)| (verdict.first_violation.is_none(), std::cmp::Reverse(verdict.required)));
    let rows = features.iter().map(|&(feature, verdict)| {
        let standing = match verdict.first_violation {
            Some(state) if analysis.graph[state].proven => badge("bad", "✕ violated"),
            _ if verdict.survives < Some(verdict.required) => badge("open", "? unchecked"),
            _ => badge("ok", "✓ met"),
        };
        let event = |verb: &str, state| {
            markup!(
                "<div>{} after {} <span class=\"weak\">{}</span></div>",
                verb,
                report.scenario_link(state),
                words::loss(analysis, state, feature)
            )
        };
        let lost = verdict.first_loss.map_or_else(
            || markup!("<div class=\"weak\">Never lost in what was analysed</div>"),
            |state| event("Lost", state),
        );
        let degraded = verdict.first_degraded.map(|state| event("Degraded", state)).unwrap_or_default();
        row([
            cell(&names[feature.get()]),
            number(verdict.required),
            number(words::survived(verdict)),
            markup!("<td>{}</td><td>{}{}</td>", standing, lost, degraded),
        ])
    });
    let explanation = format!(
        "Level n stands for n node isolations; level 1 also for one supply alone. A feature survives n if no state up to that \
         level loses it. No figure exceeds the depth that is fully analysed, {}.",
        words::count(analysis.proven_depth as usize, "fault"),
    );
    let headers = ["Feature", "#Required", "#Survives", "Requirement", "Shortest way to lose it"];
    markup!("{}{}{}", remark(explanation), table(&headers, rows), single_fault_matrix(report, &names))
}

fn single_fault_matrix(report: &Report, names: &[String]) -> Markup {
    const MOST_CELLS: usize = 20_000;
    let (analysis, graph) = (report.analysis, &report.analysis.graph);
    let steps: Vec<_> = graph.leaving(StateIx::INITIAL).map(|step| &graph[step]).collect();
    if steps.is_empty() || steps.len() * names.len() > MOST_CELLS {
        return Markup::default();
    }
    let headers = steps.iter().map(|step| {
        let proof = if graph[step.to].proven { "" } else { " (not proven)" };
        markup!("<th><span>{}</span></th>", report.link(step.to, words::fault(&analysis.vehicle, step.fault) + proof))
    });
    let rows = analysis.vehicle.feature_indices().zip(names).map(|(feature, name)| {
        let marks = steps.iter().map(|step| match Mark::of(&graph[step.to], feature) {
            Mark::Provided => markup!("<td>·</td>"),
            Mark::Degraded => markup!("<td class=\"warn\">◐</td>"),
            Mark::Lost => markup!("<td class=\"warn\">○</td>"),
            Mark::Violation => markup!("<td class=\"bad\">✕</td>"),
        });
        row([cell(name)].into_iter().chain(marks))
    });
    let matrix = markup!(
        "<div class=\"wide\"><table class=\"matrix {}\"><thead><tr><th>Feature</th>{}</tr></thead><tbody>{}</tbody></table></div>{}",
        if steps.len() > 8 { "upright" } else { "" },
        headers.collect::<Markup>(),
        rows.collect::<Markup>(),
        remark("· provided\u{2003}◐ degraded\u{2003}○ lost, which its requirement allows\u{2003}✕ lost, a violation")
    );
    fold(names.len() <= 60, markup!("After each single fault"), matrix)
}

pub(super) fn violations_and_gaps(report: &Report) -> Markup {
    let (analysis, graph) = (report.analysis, &report.analysis.graph);
    let entry = |class: &str, state, sentence: String, reasons: Vec<String>| {
        markup!(
            "<div class=\"finding {}\"><p>{}. {}</p>{}</div>\n",
            class,
            sentence,
            report.link(state, format!("State\u{a0}{}", state.get())),
            bullets(reasons)
        )
    };
    let of_cluster = |class, finding: &Finding, sentence| {
        entry(
            class,
            graph[finding.transition].to,
            sentence,
            words::why_missing(analysis, finding.transition, finding.cluster),
        )
    };
    let of_features = analysis.vehicle.feature_indices().zip(&analysis.features).filter_map(|(feature, verdict)| {
        Some(entry("bad", verdict.first_violation?, words::feature_violation(analysis, feature)?, Vec::new()))
    });
    let violations =
        analysis.violations.iter().map(|finding| of_cluster("bad", finding, words::violation(analysis, finding)));
    let gaps = analysis.gaps.iter().map(|finding| of_cluster("warn", finding, words::gap(analysis, finding)));
    let none =
        if analysis.complete { "None within the depth." } else { "None in what was explored, which is not all." };
    let or_none = |entries: Markup| if entries.is_empty() { markup!("<p>{}</p>", none) } else { entries };
    markup!(
        "<h3>Violations</h3>{}{}<h3>Gaps</h3>{}{}",
        remark(
            "A cluster has no master, or a feature is lost, at a level where it is still required. Each is listed once, with a shortest sequence of faults."
        ),
        or_none(of_features.chain(violations).collect()),
        remark(
            "A hot cluster runs again, but after a cold start that takes longer than it tolerates. A gap is a warning, not a violation."
        ),
        or_none(gaps.collect()),
    )
}
