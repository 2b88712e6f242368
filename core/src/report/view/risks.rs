//! Single points of failure, minimal fault sets and the odds.

use std::cmp::Reverse;

use super::{Mark, criticality, feature_in_state};
use crate::analysis::{Analysis, Graph, Odds, SinglePoint, StateIx, TransitionIx};
use crate::project::Format;
use crate::report::words::{self, count, list};
use crate::sorting::SharedSort;
use crate::vehicle::{Element, FeatureIx, Vehicle};

/// Whether a part counts as a single point of failure.
pub fn is_notable(point: &SinglePoint) -> bool {
    point.is_harmful() || point.is_violation
}

/// A row for each part: the notable ones first, among them the violations, and then the hardware. That a feature
/// needs its own components is no news.
pub fn single_points(analysis: &Analysis) -> Vec<SinglePoint> {
    let mut points = analysis.single_points();
    points.shared_sort_by_key(|point| (!is_notable(point), !point.is_violation, point.element.part_kind().is_none()));
    points
}

/// What a part's failure does, naming up to `most` features: each entry is a mark, `loses` and `Braking`.
pub fn effects(vehicle: &Vehicle, point: &SinglePoint, most: usize) -> Vec<(Mark, &'static str, String)> {
    let names = |features: &[FeatureIx]| {
        let mut features = features.to_vec();
        features.shared_sort_by_cached_key(|&feature| Reverse(criticality(vehicle, feature)));
        list(features.iter().map(|&feature| vehicle[feature].label()), most)
    };
    let stopped =
        (point.stopped_in_no_feature > 0).then(|| count(point.stopped_in_no_feature, "component") + " in no feature");
    let effects = [
        (Mark::Violated, "is", if point.is_violation { "a violation".into() } else { String::new() }),
        (Mark::Lost, "loses", names(&point.lost)),
        (Mark::Degraded, "degrades", names(&point.degraded)),
        (Mark::Degraded, "interrupts", names(&point.interrupted)),
        (Mark::Lost, "stops", stopped.unwrap_or_default()),
    ];
    effects.into_iter().filter(|(.., what)| !what.is_empty()).collect()
}

/// How one of the features that a part loses, degrades or interrupts fares, and why.
pub fn why_harmed(analysis: &Analysis, point: &SinglePoint, feature: FeatureIx) -> (Mark, String) {
    let (graph, name) = (&analysis.graph, point.element.label(&analysis.vehicle));
    if let Some(step) = graph.step(StateIx::INITIAL, point.element) {
        let (mark, _, cause) = feature_in_state(analysis, Some(step), feature);
        return (mark, cause.unwrap_or_default());
    }
    let cause = match point.element {
        Element::Component(_) => format!("{name} is passivated in all its instances"),
        Element::Link(_) => format!("its only path leads over {name}"),
        _ => format!("it needs {name}, or a path through it"),
    };
    (if point.lost.binary_search(&feature).is_ok() { Mark::Lost } else { Mark::Degraded }, cause)
}

/// `DCC 1 + supply red`.
pub fn fault_set(vehicle: &Vehicle, set: &[Element]) -> String {
    let faults: Vec<String> = set.iter().map(|&fault| fault.name(vehicle)).collect();
    if faults.is_empty() { "no fault at all".into() } else { faults.join(" + ") }
}

/// Puts the faults that follow `last` into an order after which the feature falls short or is interrupted. Returns
/// whether there is one.
pub fn losing_order(graph: &Graph, feature: FeatureIx, last: Option<TransitionIx>, faults: &mut [Element]) -> bool {
    let from = last.map_or(StateIx::INITIAL, |step| graph[step].to);
    if faults.is_empty() {
        return graph[from].short.contains(&feature) || last.is_some_and(|it| graph[it].interrupted.contains(&feature));
    }
    (0..faults.len()).any(|first| {
        faults.swap(0, first);
        let step = graph.step(from, faults[0]);
        let is_found = step.is_some() && losing_order(graph, feature, step, &mut faults[1..]);
        if !is_found {
            faults.swap(0, first);
        }
        is_found
    })
}

/// The odds at the end of the mission, for a report.
pub struct OddsTable {
    pub odds: Odds,
    /// For each feature: its name, the two bounds, and the largest contributors.
    pub rows: Vec<[String; 4]>,
    /// What they assume, and what is left out.
    pub notes: Vec<String>,
}

impl OddsTable {
    /// The error says why there are none.
    pub fn of(analysis: &Analysis) -> Result<Self, &'static str> {
        let (vehicle, rated) = (&*analysis.vehicle, analysis.rated_elements());
        let why = |late, otherwise| if analysis.reporting.is_stopped() { late } else { otherwise };
        if rated.is_empty() {
            return Err(match vehicle.format() {
                Format::One => "Not worked out: no node or supply has a failure rate.",
                _ => "Not worked out: no part has a failure rate.",
            });
        }
        let odds = analysis.odds(analysis.mission()).ok_or_else(|| {
            why(
                "Not worked out: the time limit passed.",
                "Not worked out: no state is proven, or the rates are too high for a mission this long.",
            )
        })?;
        let shares = analysis.contributions();
        let rows = vehicle.feature_indices().zip(&odds.loss).map(|(feature, bounds)| {
            let largest = shares.iter().flat_map(|it| it.of_loss(feature)).take(3).filter(|&(_, share)| share >= 0.005);
            let largest = largest.map(|(part, share)| format!("{} ({:.0} %)", part.name(vehicle), share * 100.0));
            let [low, high] = [bounds.low, bounds.high].map(words::probability);
            [vehicle[feature].label().into(), low, high, list(largest, 3)]
        });
        let mut notes = words::odds_assumptions(vehicle);
        notes.extend(shares.is_some().then(|| {
            "A contributor's share is of the upper bound. Where that is mostly what lies beyond the depth, any part with \
             a high rate is among them."
                .into()
        }));
        let unrated = vehicle.fallible(vehicle.intact()).filter(|part| !rated.contains(part));
        let unrated = Some(list(unrated.map(|part| part.name(vehicle)), 80)).filter(|it| !it.is_empty());
        notes.extend(unrated.map(|parts| format!("These have no failure rate, and count as never failing: {parts}.")));
        let why = why("the time limit passed", "the graph is too large to be solved once for each part");
        notes.extend(shares.is_none().then(|| format!("The contributors are not worked out: {why}.")));
        Ok(Self { rows: rows.collect(), odds, notes })
    }
}

/// The features whose rate of loss is too high, and then the others; the likeliest loss first among each.
pub fn likeliest_losses_first(analysis: &Analysis, odds: &Odds) -> Vec<FeatureIx> {
    let mut features = Vec::from_iter(analysis.vehicle.feature_indices());
    let risk = |it: &FeatureIx| (analysis.features[it.get()].exceeds_max_fit, odds.loss[it.get()].high);
    features.shared_sort_by(|one, other| risk(other).0.cmp(&risk(one).0).then(risk(other).1.total_cmp(&risk(one).1)));
    features
}
