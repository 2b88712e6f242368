//! What an edit that is not yet made would do to the verdict on single faults.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Grade, criticality, qualified};
use crate::analysis::{Analysis, State, StateIx, Transition, Warning};
use crate::report::words::{self, count, list};
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, Element, FeatureIx, Vehicle};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outlook {
    pub grade: Grade,
    /// `Braking would fail after supply A`.
    pub sentence: String,
    /// Whether, in format 1, it rests on deployments that are proven best.
    pub is_proven: bool,
}

impl Outlook {
    /// Whether an analysis has come far enough to be compared.
    pub fn can_rest_on(analysis: &Analysis) -> bool {
        analysis.proven_depth > 0 || analysis.conflict.is_some()
    }

    pub fn unknown(why: &str) -> Self {
        Self { grade: Grade::Open, sentence: format!("Not known: {why}"), is_proven: false }
    }

    /// Both must have the same features, clusters and parts, as they do when only pins and feeds differ.
    pub fn between(now: &Analysis, then: &Analysis) -> Self {
        if !Self::can_rest_on(now) || !Self::can_rest_on(then) {
            return Self::unknown("the analysis did not get through the single faults");
        }
        let (grade, mut sentence) = match (&now.conflict, &then.conflict) {
            (None, Some(_)) => (Grade::Bad, "No deployment would be valid".into()),
            (Some(_), Some(_)) => (Grade::Warning, "Still no deployment would be valid".into()),
            (Some(_), None) => match worsening(&then.vehicle, &Failures::new(), &failures(then)) {
                None => (Grade::Good, "Mends the conflict".into()),
                Some(worse) => (Grade::Warning, format!("Mends the conflict, but {worse}")),
            },
            (None, None) => change(now, then),
        };
        if then.vehicle.format() > now.vehicle.format() {
            sentence += " (after the upgrade)";
        }
        let is_proven = !then.notes.iter().any(|note| matches!(note, Warning::UnprovenStates(_)));
        Self { grade, sentence: qualified(&sentence, is_proven), is_proven }
    }
}

/// What can fail a requirement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owed {
    Feature(FeatureIx),
    Cluster(ClusterIx),
}

impl Owed {
    fn name(self, vehicle: &Vehicle) -> String {
        match self {
            Self::Feature(feature) => vehicle[feature].label().into(),
            Self::Cluster(cluster) => words::cluster(vehicle, cluster),
        }
    }
}

/// The single faults after which each fails. None are listed for one that fails even before any fault.
type Failures = BTreeMap<Owed, Vec<Element>>;

fn single_faults(analysis: &Analysis) -> impl Iterator<Item = (&Transition, &State)> {
    let graph = &analysis.graph;
    graph.leaving(StateIx::INITIAL).map(move |step| (&graph[step], &graph[graph[step].to]))
}

fn failures(analysis: &Analysis) -> Failures {
    let mut all = Failures::new();
    for (step, after) in single_faults(analysis) {
        let features = after.feature_violations.iter().chain(&step.due_interrupted).map(|&it| Owed::Feature(it));
        let clusters = after.violations.iter().chain(&step.owed_gaps).map(|&it| Owed::Cluster(it));
        features.chain(clusters).for_each(|owed| all.entry(owed).or_default().push(step.failed));
    }
    let from_the_start = &analysis.graph[StateIx::INITIAL].feature_violations;
    all.extend(from_the_start.iter().map(|&feature| (Owed::Feature(feature), Vec::new())));
    all
}

/// The most critical first, and without the clusters that a feature among them tells of.
fn ranked(vehicle: &Vehicle, all: impl Iterator<Item = Owed>) -> Vec<Owed> {
    let all = Vec::from_iter(all);
    let is_told = |cluster| {
        all.iter().any(|owed| matches!(*owed, Owed::Feature(it) if vehicle.clusters_of(it).contains(&cluster)))
    };
    let mut told = all.clone();
    told.retain(|owed| !matches!(*owed, Owed::Cluster(cluster) if is_told(cluster)));
    told.shared_sort_by_cached_key(|&owed| match owed {
        Owed::Feature(feature) => Reverse((Some(criticality(vehicle, feature)), None)),
        Owed::Cluster(cluster) => Reverse((None, Some(vehicle[cluster].asil))),
    });
    told
}

/// The failures of `these` that `those` lack.
fn beyond(these: &Failures, those: &Failures) -> Failures {
    let further = |(&owed, faults): (&Owed, &Vec<Element>)| match those.get(&owed) {
        Some(known) if known.is_empty() => None,
        Some(known) if !faults.is_empty() => {
            let further = Vec::from_iter(faults.iter().copied().filter(|fault| !known.contains(fault)));
            (!further.is_empty()).then_some((owed, further))
        }
        _ => Some((owed, faults.clone())),
    };
    these.iter().filter_map(further).collect()
}

/// `after supply A`, `after DCC 1 or DCC 2`, or `without any fault`.
fn when(vehicle: &Vehicle, faults: &[Element]) -> String {
    match faults {
        [] => "without any fault".into(),
        [only] => format!("after {}", only.name(vehicle)),
        [one, other] => format!("after {} or {}", one.name(vehicle), other.name(vehicle)),
        [one, others @ ..] => format!("after {} or any of {} other faults", one.name(vehicle), others.len()),
    }
}

fn worsening(vehicle: &Vehicle, now: &Failures, then: &Failures) -> Option<String> {
    let fresh = beyond(then, now);
    let mut worse = ranked(vehicle, fresh.keys().copied());
    worse.shared_sort_by_key(|owed| now.contains_key(owed));
    let (worst, others) = worse.split_first()?;
    let fails_in_more_ways = now.get(worst).is_some_and(|known| known.iter().all(|it| then[worst].contains(it)));
    let also = if fails_in_more_ways { "also " } else { "" };
    let more = if others.is_empty() { String::new() } else { format!(", and {} more would fail", others.len()) };
    Some(format!("{} would {also}fail {}{more}", worst.name(vehicle), when(vehicle, &fresh[worst])))
}

fn change(now: &Analysis, then: &Analysis) -> (Grade, String) {
    let (vehicle, before, after) = (&*then.vehicle, failures(now), failures(then));
    let names = |all: &[Owed]| list(all.iter().map(|owed| owed.name(vehicle)), 2);
    let mended = ranked(vehicle, before.keys().copied().filter(|owed| !after.contains_key(owed)));
    let left = ranked(vehicle, after.keys().copied());
    let still = format!("{} still {}", names(&left), if left.len() == 1 { "fails" } else { "fail" });
    let eased = ranked(vehicle, beyond(&before, &after).into_keys());
    match worsening(vehicle, &before, &after) {
        Some(worse) if mended.is_empty() => (Grade::Bad, worse),
        Some(worse) => (Grade::Bad, format!("{worse}; mends {}", names(&mended))),
        None if !mended.is_empty() && left.is_empty() => (Grade::Good, format!("Mends {}", names(&mended))),
        None if !mended.is_empty() => (Grade::Good, format!("Mends {}; {still}", names(&mended))),
        None if let Some(owed) = eased.first() => (
            Grade::Neutral,
            format!("{} would still fail, but only {}", owed.name(vehicle), when(vehicle, &after[owed])),
        ),
        None if !left.is_empty() => (Grade::Neutral, format!("No change: {still}")),
        None => allowed_losses(now, then).unwrap_or((Grade::Neutral, "No change for single faults".into())),
    }
}

/// Names the most critical feature that more single faults would lose, or else fewer.
fn allowed_losses(now: &Analysis, then: &Analysis) -> Option<(Grade, String)> {
    let vehicle = &*then.vehicle;
    // A fault that only one side analyses makes no feature worse.
    let with_peripheral = now.peripheral_depth.min(then.peripheral_depth) > 0;
    let [before, after] = [now, then].map(|analysis| {
        let mut losing = vec![0; vehicle.feature_indices().len()];
        let steps = single_faults(analysis).filter(|(step, _)| with_peripheral || !step.failed.is_peripheral());
        steps.flat_map(|(_, state)| &state.lost).for_each(|feature| losing[feature.get()] += 1);
        losing
    });
    let changed = vehicle.feature_indices().map(|it| (it, before[it.get()], after[it.get()]));
    let changed = changed.filter(|(_, was, is)| was != is);
    let (feature, was, is) = changed.min_by_key(|&(it, was, is)| Reverse((is > was, criticality(vehicle, it))))?;
    let (grade, name) = (if is > was { Grade::Warning } else { Grade::Good }, vehicle[feature].label());
    Some((grade, format!("No violation; {} would lose {name}, not {was}", count(is, "single fault"))))
}
