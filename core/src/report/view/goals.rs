//! Each feature as a safety goal: what is asked of it, how it stands, and the faults that bring it down.

use std::fmt;

use super::{FeatureRow, Standing, criticality, features_worst_first};
use crate::analysis::{Analysis, StateIx, TransitionIx};
use crate::project::{Asil, Format};
use crate::report::words::{self, count};
use crate::sorting::SharedSort;
use crate::vehicle::{Element, FeatureIx, Vehicle};

/// A feature's ASIL, or else the highest among its components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FeatureAsil {
    pub asil: Asil,
    pub is_stated: bool,
}

impl FeatureAsil {
    pub fn of(vehicle: &Vehicle, feature: FeatureIx) -> Option<Self> {
        Some(Self { asil: criticality(vehicle, feature).0?, is_stated: vehicle[feature].asil.is_some() })
    }
}

/// `ASIL D`, `QM`, or `ASIL B (of its components)`.
impl fmt::Display for FeatureAsil {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lead = if self.asil == Asil::Qm { "" } else { "ASIL " };
        write!(f, "{lead}{}{}", self.asil, if self.is_stated { "" } else { " (of its components)" })
    }
}

/// A feature's standing for a reader who sees nothing else: an analysis that is cut short meets no requirement.
pub(crate) fn standing_alone(analysis: &Analysis, row: &FeatureRow) -> Standing {
    if row.standing == Standing::Met && !analysis.complete { Standing::Unchecked } else { row.standing }
}

pub(crate) struct Goal<'a> {
    pub row: FeatureRow<'a>,
    pub standing: Standing,
    pub asil: Option<FeatureAsil>,
    /// Its minimal fault sets: the smallest first, and among those the likeliest.
    pub fault_sets: Vec<Vec<Element>>,
}

pub(crate) struct Goals<'a> {
    /// Worst first.
    pub goals: Vec<Goal<'a>>,
    /// The fault sets are complete up to so many faults.
    pub depth: u32,
    /// Whether that is less than was asked for, or not sure.
    pub is_cut_short: bool,
    analysis: &'a Analysis,
}

impl<'a> Goals<'a> {
    pub fn of(analysis: &'a Analysis) -> Self {
        let (vehicle, mut sets) = (&*analysis.vehicle, analysis.fault_sets());
        let likelihood = |set: &[Element]| set.iter().map(|&part| vehicle.rate(part).0.0).product::<f64>();
        let goal = |feature: FeatureIx| {
            let mut fault_sets = std::mem::take(&mut sets.of_feature[feature.get()]);
            fault_sets
                .shared_sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| likelihood(b).total_cmp(&likelihood(a))));
            let row = FeatureRow::of(analysis, feature);
            Goal { standing: standing_alone(analysis, &row), row, asil: FeatureAsil::of(vehicle, feature), fault_sets }
        };
        let goals = features_worst_first(analysis).into_iter().map(goal).collect();
        let is_cut_short = !analysis.complete || sets.depth < analysis.proven_depth;
        Self { goals, depth: sets.depth, is_cut_short, analysis }
    }

    /// What a fault set does to a feature: `is lost`.
    pub fn harm(&self) -> &'static str {
        if self.analysis.vehicle.format() == Format::One { "is lost" } else { "falls short or is interrupted" }
    }

    /// Where the fault trees end, and what else they leave out.
    pub fn limits(&self) -> Vec<String> {
        let (vehicle, faults) = (&self.analysis.vehicle, count(self.depth as usize, "fault"));
        let reach = match (vehicle.format(), self.analysis.peripheral_depth.min(self.depth)) {
            (Format::One, _) => format!("{faults} of nodes and supplies. They hold no fault of an aggregate or a link"),
            (_, peripheral) if peripheral == self.depth || !vehicle.has_peripheral_faults() => faults,
            (_, peripheral) => format!("{faults}, or {peripheral} once one strikes an aggregate or a link"),
        };
        let cut_short = match self.analysis.complete {
            true => "The time limit left out sets that were asked for.",
            false => "The analysis was cut short, so the trees lack sets, and no goal counts as met here.",
        };
        let limits = [
            format!("The trees end at the depth: {reach}. Larger sets are not analysed, and may exist."),
            "A set counts if any order of its faults does the harm. Undetected faults and faults of software are not \
             in the trees."
                .into(),
        ];
        self.is_cut_short.then(|| cut_short.into()).into_iter().chain(limits).collect()
    }

    /// Whether some order of a set's faults violates a feature's requirement.
    pub fn violates(&self, feature: FeatureIx, set: &[Element]) -> bool {
        let graph = &self.analysis.graph;
        let mut ways = vec![(None, set.to_vec())];
        while let Some((last, rest)) = ways.pop() {
            let at = last.map_or(StateIx::INITIAL, |step: TransitionIx| graph[step].to);
            let is_interrupted = last.is_some_and(|step| graph[step].due_interrupted.contains(&feature));
            if is_interrupted || graph[at].feature_violations.contains(&feature) {
                return true;
            }
            let next = |k: usize| Some((Some(graph.step(at, rest[k])?), [&rest[..k], &rest[k + 1..]].concat()));
            ways.extend((0..rest.len()).filter_map(next));
        }
        false
    }

    /// A feature's rate of loss, or why it has none; and its target. `None` in format 1, which has neither.
    pub fn rate_and_target(&self, feature: FeatureIx) -> Option<[String; 2]> {
        let (analysis, vehicle) = (self.analysis, &self.analysis.vehicle);
        let unrated = vehicle.fallible(vehicle.intact()).filter(|&part| vehicle.rate(part).0.0 == 0.0).count();
        let rate = match analysis.features[feature.get()].loss_fit {
            _ if vehicle.format() == Format::One => return None,
            _ if analysis.rated_elements().is_empty() => "not worked out: no part has a failure rate".into(),
            Some(bounds) if unrated == 0 => words::fit_range(bounds),
            Some(bounds) => format!("{}, without {} of no rate", words::fit_range(bounds), count(unrated, "part")),
            None if vehicle.project().repair.is_none() => "not worked out: repair_hours is not stated".into(),
            None => "none: it falls short before any fault".into(),
        };
        let most = vehicle[feature].requirement.as_ref().and_then(|stated| stated.max_fit);
        Some([rate, most.map_or("none".into(), |most| format!("at most {} FIT", most.0))])
    }
}
