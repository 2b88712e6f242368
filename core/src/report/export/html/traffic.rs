//! The worst load of each node and link, and the worst latency of each chain.

use super::parts::{Report, cell, number, remark, row, titled_table};
use crate::report::export::markup::{Markup, markup};
use crate::report::view::{Traffic, fullest_nodes, when_reached};
use crate::report::words;

pub(super) fn traffic(report: &Report) -> Markup {
    let (analysis, vehicle) = (report.analysis, &report.analysis.vehicle);
    let Traffic { loads, chains } = Traffic::of(analysis);
    let when = |state| markup!("<td>{}</td>", report.link(state, when_reached(analysis, state)));
    let overloaded = loads.iter().filter_map(|it| {
        let (overload, demanded) = (it.overload?, it.as_demanded());
        let channel = cell(vehicle[overload.channel].label());
        Some(row([cell(it.part.name(vehicle)), channel, number(demanded.amount()), when(overload.state)]))
    });
    let loads = loads.iter().map(|it| {
        let toward = it.toward.filter(|_| it.load.bits_per_second() > 0).map_or("", |end| vehicle.endpoint_label(end));
        row([cell(it.part.name(vehicle)), cell(toward), number(it.amount()), when(it.state)])
    });
    let chains = chains.iter().map(|it| {
        let at = it.worst.map_or_else(|| cell(""), |(_, state)| when(state));
        row([cell(&it.name), cell(vehicle[it.feature].label()), number(it.amount()), number(it.slack()), at])
    });
    let nodes = fullest_nodes(analysis).map_or_else(
        || remark("The loads of the nodes are not worked out: the time limit passed."),
        |nodes| {
            let rows = nodes.iter().map(|it| {
                row([
                    cell(&it.subject),
                    number(format!("{} ({})", it.figure, words::percent(it.share))),
                    when(it.way.state),
                ])
            });
            titled_table("Nodes, fullest first", &["Node", "#Worst load", "When"], rows)
        },
    );
    let tables = [
        nodes,
        titled_table("Chains, tightest first", &["Chain", "Feature", "#Worst latency", "#Slack", "When"], chains),
        titled_table(
            "Overloaded links, switches and buses",
            &["Part", "No room for", "#Asked for", "When"],
            overloaded,
        ),
        titled_table("Links, switches and buses, fullest first", &["Part", "Toward", "#Worst load", "When"], loads),
    ];
    tables.into_iter().chain(Traffic::comparison(analysis).map(remark)).collect()
}
