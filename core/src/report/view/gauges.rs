//! What comes nearest to its limit, over all states.

use super::{Reached, Traffic};
use crate::analysis::{Analysis, StateIx};
use crate::report::words;
use crate::sorting::SharedSort;
use crate::vehicle::{Amounts, ChainIx, Element, NodeIx, Resource};

#[derive(Clone, Copy)]
pub enum Gauged {
    Node,
    /// A link, a switch or a bus.
    Network(Element),
    Chain(ChainIx),
}

pub struct Gauge {
    pub of: Gauged,
    /// `Fullest node`.
    pub title: &'static str,
    /// `DCC 6`.
    pub subject: String,
    /// `4.94 of 5 ms`.
    pub figure: String,
    /// 1 at the limit.
    pub share: f64,
    /// Where it is reached first.
    pub way: Reached,
}

impl Gauge {
    fn at(analysis: &Analysis, state: StateIx, of: Gauged, title: &'static str, subject: String) -> Self {
        let way = Reached { state, faults: analysis.graph.failures_to(state) };
        Self { of, title, subject, figure: String::new(), share: 0.0, way }
    }

    /// `4.94 of 5 ms (98 %) after DCC 1`.
    pub fn words(&self, analysis: &Analysis) -> String {
        format!("{} ({}) {}", self.figure, words::percent(self.share), self.way.when(analysis))
    }
}

pub(super) fn gauges(analysis: &Analysis) -> Vec<Gauge> {
    let (vehicle, Traffic { loads, chains }) = (&*analysis.vehicle, Traffic::of(analysis));
    let fullest = |[title, overloaded]: [_; 2], is_link: bool| {
        let row = loads.iter().find(|row| matches!(row.part, Element::Link(_)) == is_link)?.as_demanded();
        let (figure, share) = (words::load_of(row.load, row.capacity?), row.share()?);
        let title = if row.overload.is_some() { overloaded } else { title };
        let gauge = Gauge::at(analysis, row.state, Gauged::Network(row.part), title, row.part.label(vehicle));
        Some(Gauge { figure, share, ..gauge })
    };
    // A chain that is never whole has no latency, and its feature is among the findings if it matters.
    let tightest = chains.iter().find_map(|row| {
        let gauge = Gauge::at(analysis, row.worst?.1, Gauged::Chain(row.chain), "Tightest chain", row.name.clone());
        Some(Gauge { figure: row.amount(), share: row.share(), ..gauge })
    });
    let network = [
        fullest(["Fullest link", "Overloaded link"], true),
        fullest(["Fullest switch or bus", "Overloaded switch or bus"], false),
        tightest,
    ];
    [fullest_node(analysis)].into_iter().chain(network).flatten().collect()
}

fn fullest_node(analysis: &Analysis) -> Option<Gauge> {
    fullest_nodes(analysis)?.into_iter().next()
}

/// Each node at its fullest, the fullest first. `None` if the time for reporting passes, as the fullest of some states
/// would understate it.
pub(crate) fn fullest_nodes(analysis: &Analysis) -> Option<Vec<Gauge>> {
    let vehicle = &*analysis.vehicle;
    let mut peaks = vec![None::<(f64, StateIx, NodeIx, Resource, [u64; 2])>; vehicle.all_nodes().len()];
    for (at, state) in analysis.graph.numbered_states() {
        if at.get() % 256 == 255 && analysis.reporting.is_stopped() {
            return None;
        }
        let loads = analysis.loads(at);
        for (node, resource) in state.situation.alive.iter().flat_map(|node| Resource::ALL.map(|it| (node, it))) {
            let (used, budget) = (loads[node.get()][resource], vehicle.budget(node)[resource]);
            let (share, fullest) = (used as f64 / budget.max(1) as f64, &mut peaks[node.get()]);
            if budget != Amounts::UNLIMITED && fullest.is_none_or(|(most, ..)| share > most) {
                *fullest = Some((share, at, node, resource, [used, budget]));
            }
        }
    }
    let mut peaks = Vec::from_iter(peaks.into_iter().flatten());
    peaks.shared_sort_by(|one, other| other.0.total_cmp(&one.0).then(one.1.cmp(&other.1)));
    let gauge = |(share, state, node, resource, [used, budget]): (_, _, NodeIx, _, [u64; 2])| {
        let of_what = if resource == Resource::Time { String::new() } else { format!(" of {resource}") };
        let figure = words::rounded_usage(resource, used, budget) + &of_what;
        Gauge {
            figure,
            share,
            ..Gauge::at(analysis, state, Gauged::Node, "Fullest node", vehicle[node].label().into())
        }
    };
    Some(peaks.into_iter().map(gauge).collect())
}
