//! The answer in brief: what is at risk, which part is weak, and what to do. Every output leads with it.

use std::cmp::Reverse;

use super::concerns::{Concern, Topic, concerns};
use super::gauges::{Gauge, gauges};
use super::{FeatureRow, Grade, Standing, criticality, is_notable, qualified, titled};
use crate::analysis::{Analysis, SinglePoint, Status};
use crate::project::Format;
use crate::report::words::{self, count};
use crate::sorting::SharedSort;
use crate::vehicle::{Element, FeatureIx};

/// Of the weakest parts, and of the exposed features.
const MOST_RANKED: usize = 5;

pub struct Summary {
    /// Good only if nothing needs attention.
    pub grade: Grade,
    /// `Steer-by-wire fails its requirement: one fault loses it`.
    pub sentence: String,
    /// Worst first.
    pub concerns: Vec<Concern>,
    /// How many further ones are too many to word.
    pub unworded: usize,
    pub requirements: Requirements,
    /// The hardware whose failure alone does most harm, worst first.
    pub weakest: Vec<WeakPart>,
    /// The most critical features that one fault loses, as their requirements allow.
    pub exposed: Vec<Exposed>,
    /// What comes nearest to its limit, over all states.
    pub gauges: Vec<Gauge>,
}

/// The features, counted by how they stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Requirements {
    pub met: usize,
    pub failed: usize,
    pub open: usize,
    /// Those without a `requirement`; in format 1, those that need not survive any fault.
    pub unstated: usize,
}

pub struct WeakPart {
    pub part: Element,
    /// `supply red`.
    pub name: String,
    pub is_violation: bool,
    /// The features that it loses, and the components in no feature that it stops.
    pub lost: usize,
    /// The features that it degrades or interrupts.
    pub impaired: usize,
    /// `loses Braking and 2 more`.
    pub effect: String,
}

pub struct Exposed {
    pub feature: FeatureIx,
    /// `Highway pilot (ASIL D)`.
    pub name: String,
    /// The single faults that lose it. Never empty.
    pub faults: Vec<Element>,
    /// `lost with DCC 1, or any of 3 other parts`.
    pub effect: String,
}

impl Summary {
    pub fn of(analysis: &Analysis) -> Self {
        let (concerns, unworded) = concerns(analysis);
        let grade = match analysis.status {
            Status::Ok if !concerns.is_empty() => Grade::Warning,
            status => status.into(),
        };
        let mut hardware = analysis.single_points_of_hardware();
        hardware.retain(is_notable);
        hardware.shared_sort_by_key(|point| !point.is_violation);
        let requirements = Requirements::of(analysis);
        Self {
            grade,
            sentence: sentence(analysis, concerns.first(), requirements),
            concerns,
            unworded,
            requirements,
            weakest: hardware.iter().take(MOST_RANKED).map(|point| WeakPart::of(analysis, point)).collect(),
            exposed: exposed(analysis, &hardware),
            gauges: gauges(analysis),
        }
    }

    /// How many findings there are, worded or not.
    pub fn findings(&self) -> usize {
        self.concerns.len() + self.unworded
    }
}

fn sentence(analysis: &Analysis, worst: Option<&Concern>, requirements: Requirements) -> String {
    let Some(worst) = worst else { return "Requirements hold, and nothing needs attention".into() };
    match (analysis.status, worst.topic) {
        (Status::Violated, _) if requirements.failed > 1 => {
            let fail = if requirements.failed == 2 { "fails" } else { "fail" };
            format!("{}. {} {fail} too", worst.gist, count(requirements.failed - 1, "more feature"))
        }
        (Status::Violated, _) | (Status::Incomplete, Topic::Open) => worst.gist.clone(),
        (Status::Ok, _) => format!("Requirements hold, but {}", worst.gist),
        (Status::Infeasible | Status::Incomplete, _) => words::claim(analysis),
    }
}

impl Requirements {
    fn of(analysis: &Analysis) -> Self {
        let mut counts = Self::default();
        for row in FeatureRow::all(analysis) {
            let is_stated = match analysis.vehicle.format() {
                Format::One => row.required > 0,
                _ => analysis.vehicle[row.feature].requirement.is_some(),
            };
            *match row.standing {
                Standing::Violated => &mut counts.failed,
                _ if !is_stated => &mut counts.unstated,
                Standing::Met => &mut counts.met,
                Standing::Open | Standing::Unchecked => &mut counts.open,
            } += 1;
        }
        counts
    }

    /// Each count with its word and its grade. `open` is left out while it is 0.
    pub fn counts(self) -> Vec<(usize, &'static str, Grade)> {
        let open = (self.open > 0).then_some((self.open, "open", Grade::Open));
        let decided = [(self.met, "met", Grade::Good), (self.failed, "failed", Grade::Bad)];
        decided.into_iter().chain(open).chain([(self.unstated, "not stated", Grade::Neutral)]).collect()
    }

    /// `11 met, 1 failed, 13 not stated`.
    pub fn words(self) -> String {
        Vec::from_iter(self.counts().into_iter().map(|(number, word, _)| format!("{number} {word}"))).join(", ")
    }
}

impl WeakPart {
    fn of(analysis: &Analysis, point: &SinglePoint) -> Self {
        let vehicle = &*analysis.vehicle;
        let harms = [("loses", &point.lost), ("interrupts", &point.interrupted), ("degrades", &point.degraded)];
        let harmed = harms.into_iter().flat_map(|(verb, features)| features.iter().map(move |&it| (verb, it)));
        let is_failed =
            |feature| point.is_violation && FeatureRow::of(analysis, feature).standing == Standing::Violated;
        let worst = harmed
            .clone()
            .min_by_key(|&(verb, it)| Reverse((is_failed(it), verb == "loses", criticality(vehicle, it))));
        let effect = match (worst, harmed.count()) {
            (Some((verb, feature)), 1) => format!("{verb} {}", vehicle[feature].label()),
            (Some((verb, feature)), all) => format!("{verb} {}, and harms {} more", vehicle[feature].label(), all - 1),
            _ if point.stopped_in_no_feature > 0 => {
                format!("stops {}", count(point.stopped_in_no_feature, "component"))
            }
            _ => "leaves an owed cluster without a master in time".into(),
        };
        let name = match point.element {
            Element::Aggregate(aggregate) => vehicle[aggregate].label().into(),
            part => part.name(vehicle),
        };
        Self {
            part: point.element,
            name: qualified(&name, point.proven),
            is_violation: point.is_violation,
            lost: point.lost.len() + point.stopped_in_no_feature,
            impaired: point.degraded.len() + point.interrupted.len(),
            effect,
        }
    }
}

fn exposed(analysis: &Analysis, hardware: &[SinglePoint]) -> Vec<Exposed> {
    let (vehicle, mut losing) = (&*analysis.vehicle, vec![Vec::new(); analysis.features.len()]);
    for point in hardware {
        point.lost.iter().for_each(|feature| losing[feature.get()].push(point.element));
    }
    let mut all = Vec::from_iter(FeatureRow::all(analysis).zip(losing));
    all.retain(|(row, faults)| row.standing != Standing::Violated && !faults.is_empty());
    all.shared_sort_by_cached_key(|(row, faults)| Reverse((criticality(vehicle, row.feature), faults.len())));
    let worded = |(row, faults): (FeatureRow, Vec<Element>)| {
        let others = match faults[1..] {
            [] => String::new(),
            [other] => format!(" or {}", other.name(vehicle)),
            ref others => format!(", or any of {} other parts", others.len()),
        };
        let effect = format!("lost with {}{others}", faults[0].name(vehicle));
        Exposed { feature: row.feature, name: titled(vehicle, row.feature), faults, effect }
    };
    all.into_iter().take(MOST_RANKED).map(worded).collect()
}
