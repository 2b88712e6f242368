//! The findings as a list of things to do, worst first, each with its cause.

mod wording;

use std::cmp::Reverse;

use self::wording::worded;
use super::{Found, Grade, Reached, criticality, sections};
use crate::advice::Repair;
use crate::analysis::{Analysis, Finding, Standing, StateIx, Warning};
use crate::project::{Format, Item};
use crate::report::words;
use crate::sorting::SharedSort;
use crate::vehicle::{ChannelIx, ClusterIx, ComponentIx, FeatureIx, Vehicle};

/// Wording a finding looks into its state, and there may be thousands.
const MOST_WORDED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// There is no deployment.
    Conflict,
    /// A feature fails its requirement.
    Feature(FeatureIx),
    /// An owed cluster has no master, or none in time.
    Cluster(ClusterIx),
    /// The analysis has not come to its end.
    Unfinished,
    Open,
    Placeholders,
    /// Nothing is required.
    Unstated,
    /// A hot cluster restarts too late, which is no violation.
    LateRestart(ClusterIx),
    /// The alive nodes cannot all reach each other.
    Split,
    Caveat,
}

pub struct Concern {
    pub topic: Topic,
    pub grade: Grade,
    /// `Steer-by-wire (ASIL D) is lost after supply A`.
    pub title: String,
    /// How the verdict puts it if it is the worst: a sentence for a violation or an open requirement, else a clause.
    pub(super) gist: String,
    /// A sentence each, without its full stop.
    pub causes: Vec<String>,
    pub feature: Option<FeatureIx>,
    /// The state that shows it.
    pub way: Option<Reached>,
    /// The items that play a part in it.
    pub involved: Vec<Item>,
}

impl Concern {
    fn new(topic: Topic, grade: Grade, title: String, gist: impl Into<String>) -> Self {
        let (causes, involved) = Default::default();
        Self { topic, grade, title, gist: gist.into(), causes, feature: None, way: None, involved }
    }

    fn because(self, causes: impl IntoIterator<Item = String>) -> Self {
        Self { causes: causes.into_iter().filter(|it| !it.is_empty()).collect(), ..self }
    }

    /// Whether the search for repairs aims at it.
    pub fn is_repairable(&self) -> bool {
        matches!(self.topic, Topic::Conflict | Topic::Feature(_) | Topic::Cluster(_) | Topic::LateRestart(_))
    }

    /// Whether it is gone from the analysis that tried out a repair.
    pub fn is_mended_by(&self, vehicle: &Vehicle, repair: &Repair) -> bool {
        let is_among = |cluster: ClusterIx, left: &[ComponentIx]| {
            vehicle[cluster].components.iter().any(|it| left.binary_search(it).is_ok())
        };
        match self.topic {
            Topic::Conflict => true,
            Topic::Feature(feature) => {
                repair.features.get(feature.get()).is_some_and(|(_, after)| after.standing != Standing::Violated)
            }
            Topic::Cluster(cluster) => !is_among(cluster, &repair.still_violated),
            Topic::LateRestart(cluster) => !is_among(cluster, &repair.still_late),
            _ => false,
        }
    }
}

/// The worded ones, and how many more there are.
pub(super) fn concerns(analysis: &Analysis) -> (Vec<Concern>, usize) {
    let vehicle = &*analysis.vehicle;
    let [violations, open, gaps, warnings, _] = sections(analysis).map(|section| section.rows);
    let mut found = [violations, open, gaps, warnings].concat();
    found.retain(|&it| match it {
        Found::NoMaster(finding) => !is_told_with_a_feature(analysis, finding),
        Found::Warning(Warning::Undelivered(channels)) => {
            !channels.iter().all(|&it| is_behind_a_violation(analysis, it))
        }
        _ => true,
    });
    found.shared_sort_by_cached_key(|&it| rank(analysis, it));
    let unworded = found.len().saturating_sub(MOST_WORDED);
    let mut all = Vec::from_iter(found.into_iter().take(MOST_WORDED).map(|it| worded(analysis, it)));
    all.extend(analysis.conflict.as_ref().map(|conflict| {
        Concern::new(Topic::Conflict, Grade::Bad, "The software cannot be placed".into(), "")
            .because([words::conflict(vehicle, conflict)])
    }));
    if !analysis.complete {
        let cause = "What was not explored may violate a requirement".into();
        all.push(
            Concern::new(Topic::Unfinished, Grade::Open, "The analysis is not complete".into(), "").because([cause]),
        );
    }
    all.extend(unstated(vehicle).filter(|_| analysis.layout.is_some()));
    all.shared_sort_by_key(|concern| match concern.topic {
        _ if concern.grade == Grade::Bad => 0,
        Topic::Conflict | Topic::Feature(_) | Topic::Cluster(_) | Topic::Unfinished | Topic::Open => 1,
        Topic::Placeholders => 2,
        Topic::Unstated => 3,
        Topic::LateRestart(_) | Topic::Split | Topic::Caveat => 4,
    });
    (all, unworded)
}

fn rank(analysis: &Analysis, found: Found) -> impl Ord + use<> {
    let vehicle = &*analysis.vehicle;
    let (kind, cluster) = match found {
        Found::LostFeature(..) | Found::Interrupted(..) | Found::TooOften(_) => (0, None),
        Found::NoMaster(it) | Found::OwedGap(it) => (1, Some(it.cluster)),
        Found::Open(_) => (2, None),
        Found::Warning(Warning::Placeholders(_)) => (3, None),
        Found::Warning(Warning::DepthBelowFailOp(_) | Warning::NoPeripheralFaults) => (4, None),
        Found::Gap(it) => (5, Some(it.cluster)),
        Found::Warning(_) => (6, None),
    };
    let asil = cluster.map(|it| vehicle[it].asil).or_else(|| criticality(vehicle, found.feature()?).0);
    (kind, Reverse(asil), found.way(analysis).map_or(usize::MAX, |way| way.faults.len()))
}

/// Whether a feature's violation shows the same state, and so has the missing master as its cause.
fn is_told_with_a_feature(analysis: &Analysis, finding: &Finding) -> bool {
    let (vehicle, state) = (&analysis.vehicle, analysis.graph[finding.transition].to);
    analysis.graph[state].feature_violations.iter().any(|&feature| {
        analysis.features[feature.get()].first_violation == Some(state)
            && vehicle.clusters_of(feature).contains(&finding.cluster)
    })
}

fn is_behind_a_violation(analysis: &Analysis, channel: ChannelIx) -> bool {
    let violated = &analysis.graph[StateIx::INITIAL].feature_violations;
    violated.iter().any(|&feature| analysis.vehicle.depends_on(feature, channel))
}

fn unstated(vehicle: &Vehicle) -> Option<Concern> {
    let mut stated = vehicle.project().features.iter().flat_map(|feature| &feature.requirement).peekable();
    let (states_none, is_format_1) = (stated.peek().is_none(), vehicle.format() == Format::One);
    let asks = vehicle.highest_fail_op() > 0 || stated.any(|it| it.faults + it.fail_op > 0 || it.max_fit.is_some());
    let (gist, cure) = match asks {
        false if is_format_1 => ("nothing is required to survive a fault", "Raise the fail-op level of what must"),
        false => ("nothing is required to survive a fault", "State a requirement for each feature that must"),
        true if states_none && !is_format_1 => (
            "no feature states a requirement",
            "Their levels are inferred from their components, so an edit of a component can lower them",
        ),
        true => return None,
    };
    Some(Concern::new(Topic::Unstated, Grade::Warning, words::capitalised(gist), gist).because([cure.into()]))
}
