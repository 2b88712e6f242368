//! A comparison in brief: what one edit moved, and what it made better or worse.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FeatureRow, Found};
use crate::analysis::{Analysis, Service, StateIx, Transition};
use crate::compare::{self, FeatureChange, LastResort, Lowered, Matching, Trend};
use crate::project::Format;
use crate::report::words::{self, count};
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, ComponentIx, FeatureIx, NodeIx};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    /// It survives less, or less is asked of it.
    Worse,
    Better,
    Moved,
}

/// What a row is about, in the later vehicle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A feature; `None` if it is gone.
    Feature(Option<FeatureIx>),
    Component(ComponentIx),
    Cluster(ClusterIx),
    /// Nothing that is left to point at.
    Vehicle,
}

pub struct ShiftRow {
    pub direction: Direction,
    pub subject: Subject,
    /// `Steering got worse`.
    pub text: String,
    pub details: Vec<String>,
}

/// The differences between the results before and after an edit.
#[derive(Default)]
pub struct Shift {
    /// Worse ones first.
    pub rows: Vec<ShiftRow>,
    /// The nodes to which clusters moved.
    pub arrivals: FxHashSet<(ClusterIx, NodeIx)>,
}

impl Shift {
    /// Compares as [`compare::compare`] does. Features that survive the same level are told apart by
    /// the single faults that lose or degrade them.
    pub fn between(old: &Analysis, new: &Analysis) -> Self {
        let matching = Matching::of(old.vehicle.project(), new.vehicle.project(), LastResort::Place);
        let lowered = compare::lowered(&old.vehicle, &new.vehicle, &matching);
        let mut shift = Self::default();
        let mut of_feature: FxHashMap<FeatureIx, Vec<String>> = FxHashMap::default();
        let mut others = Vec::new();
        for each in &lowered {
            let sentence = words::lowered(&old.vehicle, &new.vehicle, each);
            match *each {
                Lowered::Feature(feature, _) => of_feature.entry(feature).or_default().push(sentence),
                Lowered::Component(component, _) => others.push((Subject::Component(component), sentence)),
                _ => others.push((Subject::Vehicle, sentence)),
            }
        }
        for change in compare::feature_changes(old, new, &matching, &lowered) {
            let mut details = change.new.and_then(|feature| of_feature.remove(&feature)).unwrap_or_default();
            let news = Vec::from_iter(standing(old, new, change).into_iter().chain(survival(old, new, change)));
            let direction = news.iter().map(|(direction, _)| *direction).min();
            let is_worse = change.trend == Trend::Removed || !details.is_empty();
            let Some(direction) = is_worse.then_some(Direction::Worse).or(direction) else { continue };
            details.extend(news.into_iter().map(|(_, detail)| detail));
            let how = match direction {
                _ if change.new.is_none() => "is gone",
                Direction::Better => "got better",
                _ => "got worse",
            };
            let text = format!("{} {how}", change.feature(old, new).label());
            shift.rows.push(ShiftRow { direction, subject: Subject::Feature(change.new), text, details });
        }
        for (subject, text) in others {
            shift.rows.push(ShiftRow { direction: Direction::Worse, subject, text, details: Vec::new() });
        }
        if new.vehicle.format() > Format::One {
            let off = compare::fresh(old, new, &matching, |it| &it.violations)
                .into_iter()
                .map(|it| (it, Found::NoMaster(it)));
            let cold =
                compare::fresh(old, new, &matching, |it| &it.owed_gaps).into_iter().map(|it| (it, Found::OwedGap(it)));
            shift.rows.extend(off.chain(cold).map(|(finding, found)| ShiftRow {
                direction: Direction::Worse,
                subject: Subject::Cluster(finding.cluster),
                text: format!("{} has a new violation", words::cluster_name(&new.vehicle, finding.cluster)),
                details: vec![found.sentence(new)],
            }));
        }
        let mut told = FxHashSet::default();
        for moved in compare::moves(old, new, &matching) {
            for &(role, from, to) in moved.roles.iter().filter(|&&(role, ..)| told.insert((moved.new, role))) {
                let (from, onto) = (words::nodes(&old.vehicle, from), words::nodes(&new.vehicle, to));
                shift.arrivals.extend(to.iter().map(|node| (moved.new, node)));
                shift.rows.push(ShiftRow {
                    direction: Direction::Moved,
                    subject: Subject::Cluster(moved.new),
                    text: format!("{} moved", words::cluster_name(&new.vehicle, moved.new)),
                    details: vec![format!("{} from {from} to {onto}", words::role(role.into()))],
                });
            }
        }
        shift.rows.shared_sort_by_key(|row| row.direction);
        shift
    }

    pub fn is_worse(&self) -> bool {
        self.rows.first().is_some_and(|row| row.direction == Direction::Worse)
    }

    /// `2 moves · 1 feature worse`.
    pub fn summary(&self) -> String {
        let kind = |row: &ShiftRow| match (row.direction, row.subject) {
            (Direction::Moved, _) => 0,
            (Direction::Worse, Subject::Feature(_)) => 1,
            (Direction::Worse, Subject::Cluster(_)) => 2,
            (Direction::Worse, _) => 3,
            (Direction::Better, _) => 4,
        };
        let kinds = [
            ("move", ""),
            ("feature", " worse"),
            ("new violation", ""),
            ("requirement", " lowered"),
            ("feature", " better"),
        ];
        let parts = kinds.into_iter().enumerate().filter_map(|(position, (noun, how))| {
            let number = self.rows.iter().filter(|row| kind(row) == position).count();
            (number > 0).then(|| count(number, noun) + how)
        });
        parts.collect::<Vec<_>>().join(" · ")
    }
}

fn standing(old: &Analysis, new: &Analysis, change: FeatureChange) -> Option<(Direction, String)> {
    let direction = match change.standing {
        Trend::Worse => Direction::Worse,
        Trend::Better => Direction::Better,
        _ => return None,
    };
    let detail =
        match [(old, change.old?), (new, change.new?)].map(|(side, at)| FeatureRow::of(side, at).standing.word()) {
            [was, is] if was == is => "its requirement is violated in one more way".into(),
            [was, is] => format!("its requirement is {is}, was {was}"),
        };
    Some((direction, detail))
}

fn survival(old: &Analysis, new: &Analysis, change: FeatureChange) -> Option<(Direction, String)> {
    let depth = Some(old.proven_depth.min(new.proven_depth)).filter(|&depth| depth > 0)?;
    let sides = [(old, change.old?), (new, change.new?)];
    let direction = |is_better| if is_better { Direction::Better } else { Direction::Worse };
    if matches!(change.survival, Trend::Worse | Trend::Better) {
        let level = |level: Option<u32>| level.map_or("nothing".into(), |level| format!("level {level}"));
        let [was, is] = sides.map(|(side, at)| match side.vehicle.format() {
            Format::One => level(side.features[at.get()].survives.min(Some(depth))),
            _ => FeatureRow::of(side, at).survived_in_brief(),
        });
        let words = match sides
            .map(|(side, at)| side.vehicle.format() > Format::One && side.features[at.get()].survives.is_none())
        {
            [true, false] => format!("survives {is}, and never ran before"),
            [false, true] => format!("never runs, and survived {was}"),
            _ => format!("survives {is}, was {was}"),
        };
        return Some((direction(change.survival == Trend::Better), words));
    }
    // A fault that only one side analyses makes no feature worse.
    let is_in_both =
        |step: &&Transition| !step.failed.is_peripheral() || old.peripheral_depth.min(new.peripheral_depth) > 0;
    [(Some(Service::Lost), "lost"), (None, "interrupted"), (Some(Service::Degraded), "degraded")].into_iter().find_map(
        |(service, word)| {
            let [was, is] = sides.map(|(Analysis { graph, .. }, at)| {
                let harms = |step: &&Transition| {
                    service.map_or(step.interrupted.contains(&at), |it| graph[step.to].service(at) == it)
                };
                graph.leaving(StateIx::INITIAL).map(|step| &graph[step]).filter(is_in_both).filter(harms).count()
            });
            (was != is).then(|| (direction(is < was), format!("{word} by {}, was {was}", count(is, "single fault"))))
        },
    )
}
