//! The PAG, and the deployment behind each of its vertices.

use std::cmp::Reverse;

use super::parts::{Report, badge, bullets, cell, fold, remark, row, table};
use crate::analysis::{Analysis, State, StateIx, TransitionIx};
use crate::project::Format;
use crate::report::export::markup::{Markup, markup};
use crate::report::export::style::{Style, supply_color};
use crate::report::export::svg;
use crate::report::view::{self, VertexRow, scenario};
use crate::report::words::{self, count, list};
use crate::sorting::SharedSort;
use crate::vehicle::{FeatureIx, Resource};

/// Past these a browser crawls, and nobody reads on.
const MOST_VERTICES: usize = 300;
const MOST_STATES_OF_VERTEX: usize = 6;
const MOST_FURTHER_VIOLATIONS: usize = 12;
const MOST_CHANGES: usize = 20;
/// Clusters for which a follow-up lists who runs where, beside what changed.
const MOST_CLUSTERS_LISTED: usize = 30;

/// Which states get a section: those that the findings lead to, then the gravest and the shallowest.
pub(super) fn choose(analysis: &Analysis, cards: &[&VertexRow]) -> Vec<bool> {
    let graph = &analysis.graph;
    let mut cited = vec![false; graph.states.len()];
    let of_clusters =
        analysis.violations.iter().chain(&analysis.owed_gaps).chain(&analysis.gaps).map(|it| it.transition);
    let interruptions = analysis.features.iter().filter_map(|it| it.first_due_interruption.or(it.first_interruption));
    let of_steps = of_clusters.chain(interruptions).map(|step| graph[step].to);
    let of_features = analysis
        .features
        .iter()
        .flat_map(|verdict| [verdict.first_violation, verdict.first_loss, verdict.first_degraded]);
    of_steps.chain(of_features.flatten()).for_each(|state| cited[state.get()] = true);
    let mut cards = cards.to_vec();
    cards.shared_sort_by_cached_key(|card| {
        let is_essential = graph[card.at].states.iter().any(|&state| graph[state].faults <= 1 || cited[state.get()]);
        (!is_essential, !card.dead.is_empty(), !card.is_violated())
    });
    let mut described = vec![false; graph.states.len()];
    for card in cards.into_iter().take(MOST_VERTICES) {
        let mut states = graph[card.at].states.clone();
        states
            .shared_sort_by_key(|&at| (graph[at].faults > 1, !graph[at].is_violated(), Reverse(graph[at].lost.len())));
        for (position, state) in states.into_iter().enumerate() {
            described[state.get()] = position < MOST_STATES_OF_VERTEX || cited[state.get()];
        }
        let further = card.peripheral.iter().take(MOST_STATES_OF_VERTEX).map(|&step| graph[step].to);
        let is_peripheral =
            |&(_, state): &(StateIx, &State)| state.vertex == card.at && state.situation.failed.has_peripheral();
        let with_citation = graph.numbered_states().filter(|(at, _)| cited[at.get()]).filter(is_peripheral);
        further.chain(with_citation.map(|(at, _)| at)).for_each(|state| described[state.get()] = true);
    }
    described
}

fn shown<'a>(report: &Report, cards: &[&'a VertexRow]) -> Vec<&'a VertexRow> {
    let is_described =
        |card: &&VertexRow| report.analysis.graph[card.at].states.iter().any(|it| report.described[it.get()]);
    cards.iter().copied().filter(is_described).collect()
}

pub(super) fn graph(report: &Report, cards: &[&VertexRow]) -> Markup {
    let shown = shown(report, cards);
    let picture = svg::picture(report.analysis, &shown, true);
    let mut explanation = "Each vertex is a set of alive nodes and leads to its redeployments. It is marked by the worst that any order of faults brings there.".to_owned();
    if report.analysis.vehicle.format() > Format::One {
        explanation += " Faults of aggregates and links have no edges: a vertex is marked too if one of them is a violation with its alive nodes.";
    }
    if picture.is_wrapped {
        explanation += " The graph is too wide to label every edge: on screen, those that leave a vertex light up under the pointer.";
    }
    if shown.len() < cards.len() {
        let hidden = cards.iter().filter(|card| card.is_violated()).count()
            - shown.iter().filter(|card| card.is_violated()).count();
        explanation += &format!(
            " Only {} of {} vertices are drawn; of the others, {hidden} have a violation. The verdict covers them all.",
            shown.len(),
            cards.len()
        );
    }
    // A browser would break one tall picture anywhere, so paper gets it in slices.
    let cuts: Vec<usize> = picture.page_cuts.iter().copied().chain([picture.height]).collect();
    let is_tall = picture.is_wrapped && cuts.len() > 2;
    let slices = cuts.windows(2).filter(|_| is_tall).map(|cut| {
        markup!(
            "<svg class=\"slice\" viewBox=\"0 {} {} {}\"><use href=\"#picture\"/></svg>",
            cut[0],
            picture.width,
            cut[1] - cut[0]
        )
    });
    markup!(
        "{}<figure><svg class=\"{}\" viewBox=\"0 0 {} {}\" role=\"group\" aria-label=\"Platform Availability Graph\"><g id=\"picture\" class=\"pag\">{}</g></svg>{}</figure>",
        remark(explanation),
        if is_tall { "tall" } else { "" },
        picture.width,
        picture.height,
        picture.markup,
        slices.collect::<Markup>()
    )
}

pub(super) fn deployments(report: &Report, cards: &[&VertexRow]) -> Markup {
    const MOST_OPEN_FINDINGS: usize = 10;
    let graph = &report.analysis.graph;
    let mut body = remark(
        "One entry for each vertex, with a state for each different outcome. A folded entry prints as its title alone; unfold what you need on paper.",
    );
    let peripheral =
        graph.numbered_states().filter(|(at, it)| report.described[at.get()] && it.situation.failed.has_peripheral());
    let peripheral = Vec::from_iter(peripheral.map(|(at, _)| at));
    let mut open_findings = 0;
    for card in shown(report, cards) {
        let (described, others): (Vec<StateIx>, Vec<StateIx>) =
            graph[card.at].states.iter().partition(|state| report.described[state.get()]);
        let mut states = further_violations(report, "Violations on the way here", &card.violating_steps);
        states.push(further_violations(report, "Violations with a fault of an aggregate or a link", &card.peripheral));
        let peripheral = peripheral.iter().filter(|&&state| graph[state].vertex == card.at);
        described.iter().chain(peripheral).for_each(|&state| states.push(describe(report, state)));
        if !others.is_empty() {
            states.push(remark(format!(
                "Left out here: {}, which the JSON result holds.",
                count(others.len(), "further state")
            )));
        }
        let has_gap = report.analysis.gaps.iter().any(|gap| graph[graph[gap.transition].to].vertex == card.at);
        let has_finding = has_gap || card.is_violated();
        open_findings += usize::from(has_finding);
        let is_shallow =
            card.dead.is_empty() || cards.len() <= 20 && described.iter().any(|&state| graph[state].faults == 1);
        let open = is_shallow || has_finding && open_findings <= MOST_OPEN_FINDINGS;
        let losses = card.losses(report.analysis, |how, features| format!("{} {how}", features.len()));
        let figures = [vec![card.points() + " points"], losses].concat().join(" · ");
        let standing = badge(Style::of_vertex(card), card.overall());
        let summary = markup!("{} {} <span class=\"weak\">{}</span>", card.name(report.analysis), standing, figures);
        body.push(fold(open, summary, markup!("<div id=\"v{}\">{}</div>", card.at.get(), states)));
    }
    body
}

fn further_violations(report: &Report, title: &str, steps: &[TransitionIx]) -> Markup {
    let (analysis, graph) = (report.analysis, &report.analysis.graph);
    if steps.is_empty() {
        return Markup::default();
    }
    let entry = |&step: &TransitionIx| {
        let faults = words::failures(&analysis.vehicle, &graph.failures_through(step));
        markup!("<li>After {}: {}</li>", report.link(graph[step].to, faults), view::breaches(analysis, step))
    };
    let mut entries: Markup = steps.iter().take(MOST_FURTHER_VIOLATIONS).map(entry).collect();
    if steps.len() > MOST_FURTHER_VIOLATIONS {
        entries.push(markup!("<li>and {} more</li>", steps.len() - MOST_FURTHER_VIOLATIONS));
    }
    markup!("<div class=\"finding bad\"><p>{}</p><ul>{}</ul></div>\n", title, entries)
}

fn describe(report: &Report, at: StateIx) -> Markup {
    let analysis = report.analysis;
    let (vehicle, state) = (&analysis.vehicle, &analysis.graph[at]);
    let names = |features: &[FeatureIx]| list(features.iter().map(|&feature| vehicle[feature].label()), 20);
    let is_format_1 = vehicle.format() == Format::One;
    let lists = [
        (
            if is_format_1 { "Lost within its requirement" } else { "Short of its requirement" },
            names(&state.feature_violations),
        ),
        (
            "Owed and without a master",
            list(state.violations.iter().map(|&cluster| words::cluster(vehicle, cluster)), 20),
        ),
        ("Lost", names(&state.lost)),
        ("Degraded", names(&state.degraded)),
        ("Interrupted", state.reached_by.map(|step| names(&analysis.graph[step].interrupted)).unwrap_or_default()),
        ("Hardware", view::peripheral_damage(analysis, at).join(". ")),
        (words::STOPPED, list(words::stopped_in(analysis, at), 20)),
    ];
    let lists = lists
        .iter()
        .filter(|(_, names)| !names.is_empty())
        .map(|(what, names)| markup!("<p><b>{}:</b> {}</p>", what, names));
    let is_late = state.faults > 1 && analysis.reporting.is_stopped();
    let (title, story) = match state.reached_by {
        _ if is_late => {
            (format!("After {}", scenario(analysis, at)), remark("The time limit left out who runs where."))
        }
        None if vehicle.project().placement.is_empty() => ("The initial deployment".to_owned(), Markup::default()),
        None => (
            "The initial deployment".to_owned(),
            remark(format!("{} from the saved placement.", count(analysis.moves, "move"))),
        ),
        Some(step) => {
            let changes = analysis.changes(step);
            let rest = changes
                .len()
                .checked_sub(MOST_CHANGES + 1)
                .map(|rest| format!("and {}", count(rest + 1, "further change")));
            let lines =
                bullets(changes.iter().take(MOST_CHANGES).map(|change| words::change(analysis, change)).chain(rest));
            let from = analysis.graph[step].from;
            let lead = if changes.is_empty() { "Nothing changes from" } else { "Changes from" };
            (
                format!("After {}", scenario(analysis, at)),
                markup!(
                    "<p class=\"weak\">{} {}</p>{}",
                    lead,
                    report.link(from, format!("state {}", from.get())),
                    lines
                ),
            )
        }
    };
    markup!(
        "<article id=\"s{0}\"><h4>{1} <span class=\"weak\">state {0} · level {2} · {3}</span></h4>{4}{5}{6}</article>\n",
        at.get(),
        title,
        state.situation.level,
        count(state.points as usize, "point"),
        lists.collect::<Markup>(),
        story,
        if is_late { Markup::default() } else { nodes(analysis, at) }
    )
}

fn nodes(analysis: &Analysis, at: StateIx) -> Markup {
    let (vehicle, state, loads) = (&analysis.vehicle, &analysis.graph[at], analysis.loads(at));
    let allocations = &analysis.known_layout().allocations;
    let by_name = at == StateIx::INITIAL || vehicle.clusters().len() <= MOST_CLUSTERS_LISTED;
    let mut held = vec![[const { Vec::new() }; 3]; loads.len()];
    for (cluster, nodes) in allocations.iter() {
        nodes.iter().for_each(|node| held[node.get()][state.deployment[cluster].role_on(node) as usize].push(cluster));
    }
    let rows = state.situation.alive.iter().map(|node| {
        let (load, budget) = (loads[node.get()], vehicle.budget(node));
        let usage = words::usage(load, budget).map(|usage| markup!("<div>{}</div>", usage));
        let percent = u128::from(load[Resource::Time]) * 100 / u128::from(budget[Resource::Time]);
        let color = supply_color(vehicle.supply_of(node));
        let roles = held[node.get()].iter().map(|held| match by_name {
            true => {
                cell(held.iter().map(|&cluster| words::cluster_name(vehicle, cluster)).collect::<Vec<_>>().join(", "))
            }
            false => cell(held.len()),
        });
        let lead = markup!(
            "<td>{}</td><td class=\"load\"><i><i style=\"width:{}%;background:{}\"></i></i>{}</td>",
            vehicle[node].label(),
            percent,
            color,
            usage.collect::<Markup>()
        );
        row([lead].into_iter().chain(roles))
    });
    table(&["Node", "Load", "Masters", "Hot standbys", "Passive"], rows)
}
