//! Violations, open requirements, gaps, warnings and notes, in the order in which every output lists them.

use super::{FeatureRow, Grade, Reached, Standing, fault_set};
use crate::analysis::{Analysis, Finding, StateIx, TransitionIx, Warning};
use crate::project::Format;
use crate::report::words;
use crate::sorting::SharedSort;
use crate::vehicle::{FeatureIx, NodeSet};

/// One finding. It is worded on demand, as there may be thousands.
#[derive(Clone, Copy)]
pub enum Found<'a> {
    /// A feature falls short where it is due, first in this state.
    LostFeature(FeatureIx, StateIx),
    /// A feature is interrupted where it is due, first in this transition.
    Interrupted(FeatureIx, TransitionIx),
    /// A feature's rate of loss is above its `max_fit`.
    TooOften(FeatureIx),
    Open(FeatureIx),
    NoMaster(&'a Finding),
    OwedGap(&'a Finding),
    Gap(&'a Finding),
    Warning(&'a Warning),
}

/// The findings of one kind.
pub struct Section<'a> {
    /// `Gap`; its heading is the plural.
    pub noun: &'static str,
    /// What such a finding means, as a clause; empty for warnings and notes.
    pub meaning: &'static str,
    pub grade: Grade,
    pub rows: Vec<Found<'a>>,
}

/// The gaps of the clusters that never have one while they are owed.
pub fn tolerated_gaps(analysis: &Analysis) -> impl Iterator<Item = &Finding> {
    analysis.gaps.iter().filter(|gap| analysis.owed_gaps.iter().all(|owed| owed.cluster != gap.cluster))
}

impl<'a> Found<'a> {
    /// The ways in which a feature's requirement is violated.
    pub(crate) fn violations_of(analysis: &Analysis, feature: FeatureIx) -> impl Iterator<Item = Self> + use<'a> {
        let verdict = &analysis.features[feature.get()];
        let found = [
            verdict.first_violation.map(|state| Self::LostFeature(feature, state)),
            verdict.first_due_interruption.map(|step| Self::Interrupted(feature, step)),
            verdict.exceeds_max_fit.then_some(Self::TooOften(feature)),
        ];
        found.into_iter().flatten()
    }
}

/// The violations, the open requirements, the gaps, the warnings and the notes.
pub fn sections(analysis: &Analysis) -> [Section<'_>; 5] {
    let of_features = FeatureRow::all(analysis).flat_map(|row| Found::violations_of(analysis, row.feature));
    let of_clusters =
        analysis.violations.iter().map(Found::NoMaster).chain(analysis.owed_gaps.iter().map(Found::OwedGap));
    // An analysis that is cut short leaves every requirement open, and its headline says so.
    let open = FeatureRow::all(analysis).filter(|row| analysis.complete && row.standing == Standing::Open);
    let [violation, gap] = match analysis.vehicle.format() {
        Format::One => [
            "a feature is lost, or a cluster has no master, at a level where it is still required",
            "a hot cluster runs again, but later than it tolerates",
        ],
        _ => [
            "a feature misses its requirement, or a cluster that is owed has no master or starts cold",
            "a hot cluster that is not owed runs again, but later than it tolerates",
        ],
    };
    [
        Section {
            noun: "Violation",
            meaning: violation,
            grade: Grade::Bad,
            rows: of_features.chain(of_clusters).collect(),
        },
        Section {
            noun: "Open requirement",
            meaning: "nothing violates a requirement, but not all of it is checked",
            grade: Grade::Open,
            rows: open.map(|row| Found::Open(row.feature)).collect(),
        },
        Section {
            noun: "Gap",
            meaning: gap,
            grade: Grade::Warning,
            rows: tolerated_gaps(analysis).map(Found::Gap).collect(),
        },
        Section {
            noun: "Warning",
            meaning: "",
            grade: Grade::Warning,
            rows: analysis.warnings.iter().map(Found::Warning).collect(),
        },
        Section {
            noun: "Note",
            meaning: "",
            grade: Grade::Neutral,
            rows: analysis.notes.iter().map(Found::Warning).collect(),
        },
    ]
}

impl Found<'_> {
    pub fn sentence(self, analysis: &Analysis) -> String {
        match self {
            Self::LostFeature(feature, _) => words::feature_violation(analysis, feature).unwrap_or_default(),
            Self::NoMaster(finding) => words::violation(analysis, finding),
            Self::Gap(finding) => words::gap(analysis, finding),
            Self::OwedGap(finding) => words::gap(analysis, finding) + ", later than it tolerates",
            Self::Interrupted(feature, step) => words::interruption(analysis, step, feature),
            Self::TooOften(feature) => words::excess(analysis, feature),
            Self::Open(feature) => {
                let row = FeatureRow::of(analysis, feature);
                format!(
                    "The requirement of {} is open. To settle it, {}",
                    row.name,
                    row.settlement().unwrap_or_default()
                )
            }
            Self::Warning(warning) => words::warning(analysis, warning),
        }
    }

    /// For a cluster, what is in the way on each node that holds it. For a feature, what is required of it.
    pub fn reasons(self, analysis: &Analysis) -> Vec<String> {
        let vehicle = &*analysis.vehicle;
        let mut reasons = match self {
            Self::NoMaster(it) | Self::OwedGap(it) | Self::Gap(it) => {
                words::why_missing(analysis, it.transition, it.cluster)
            }
            Self::Warning(_) => return Vec::new(),
            _ => Vec::from_iter(self.feature().and_then(|feature| words::requirement(vehicle, feature))),
        };
        if let Self::TooOften(feature) = self {
            reasons.push(Self::harming_alone(analysis, feature));
        }
        if self.may_be_avoidable(analysis) {
            reasons.push("this follow-up is not proven best, so another may avoid that".into());
        }
        reasons
    }

    /// Where a feature's rate of loss comes from.
    pub(super) fn harming_alone(analysis: &Analysis, feature: FeatureIx) -> String {
        let (vehicle, graph) = (&*analysis.vehicle, &analysis.graph);
        let harms = |step: &TransitionIx| {
            graph[graph[*step].to].short.contains(&feature) || graph[*step].interrupted.contains(&feature)
        };
        let mut parts = Vec::from_iter(graph.leaving(StateIx::INITIAL).filter(harms).map(|step| graph[step].failed));
        parts.shared_sort_by(|&one, &other| vehicle.rate(other).0.0.total_cmp(&vehicle.rate(one).0.0));
        match words::list(parts.iter().map(|&part| fault_set(vehicle, &[part])), 4) {
            _ if parts.is_empty() => {
                "no single detected fault harms it: the rate is that of undetected and multiple faults".into()
            }
            parts => format!("these harm it alone, likeliest first: {parts}"),
        }
    }

    /// Whether it shows in a follow-up that the verdict rests on though it is not proven best, and the surviving
    /// holders leave another one a chance.
    pub(super) fn may_be_avoidable(self, analysis: &Analysis) -> bool {
        let Some(way) = self.way(analysis).filter(|way| !way.faults.is_empty()) else { return false };
        let (graph, state) = (&analysis.graph, &analysis.graph[way.state]);
        let survives = |nodes: NodeSet| !(nodes & state.situation.alive).is_empty();
        let has_chance = || match self {
            Self::LostFeature(feature, state) => !analysis.falls_short_at_best(&graph[state], feature),
            Self::NoMaster(it) => survives(analysis.known_layout().allocations[it.cluster]),
            Self::OwedGap(it) | Self::Gap(it) => survives(graph[graph[it.transition].from].warm[it.cluster].nodes()),
            _ => true,
        };
        state.proven && !state.optimal && has_chance()
    }

    /// The feature that it is about, if it is about one.
    pub fn feature(self) -> Option<FeatureIx> {
        match self {
            Self::LostFeature(it, _) | Self::Interrupted(it, _) | Self::TooOften(it) | Self::Open(it) => Some(it),
            Self::Warning(warning) => warning.feature(),
            Self::NoMaster(_) | Self::OwedGap(_) | Self::Gap(_) => None,
        }
    }

    /// The state that shows it, if one does, and a shortest way there.
    pub fn way(self, analysis: &Analysis) -> Option<Reached> {
        let graph = &analysis.graph;
        let state = match self {
            Self::NoMaster(&Finding { transition, .. })
            | Self::OwedGap(&Finding { transition, .. })
            | Self::Gap(&Finding { transition, .. })
            | Self::Interrupted(_, transition) => {
                return Some(Reached { state: graph[transition].to, faults: graph.failures_through(transition) });
            }
            Self::LostFeature(_, state) | Self::Warning(&Warning::NodesSplit(state)) => state,
            Self::Warning(Warning::LostOutsideRequirement(feature)) => analysis.features[feature.get()].first_loss?,
            Self::Warning(_) | Self::TooOften(_) | Self::Open(_) => return None,
        };
        Some(Reached { state, faults: graph.failures_to(state) })
    }
}
