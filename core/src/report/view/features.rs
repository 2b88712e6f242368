//! How each feature fares against its requirement.

use std::collections::BTreeSet;
use std::fmt;

use super::{Fate, Grade, Mark, scenario};
use crate::analysis::{self, Analysis, FeatureVerdict, Service, StateIx};
use crate::project::{Format, Requirement};
use crate::report::words;
use crate::vehicle::{ClusterIx, Element, FeatureIx, Level, Vehicle};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Met,
    /// What is proven does not reach its required level.
    Unchecked,
    /// From format 2 on: nothing violates it, and something is left to check.
    Open,
    Violated,
}

impl Standing {
    pub fn word(self) -> &'static str {
        ["met", "unchecked", "open", "violated"][self as usize]
    }

    pub fn sentence(self) -> &'static str {
        [
            "Its requirement holds",
            "Its requirement is not fully checked",
            "Its requirement is open",
            "Its requirement is violated",
        ][self as usize]
    }
}

impl From<Standing> for Grade {
    fn from(standing: Standing) -> Self {
        [Self::Good, Self::Open, Self::Open, Self::Bad][standing as usize]
    }
}

/// The level that a feature survives: `2`, `≥ 2` or `never runs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Survived {
    /// It is lost before any fault.
    Nothing,
    /// Some state loses it, and none up to this level.
    Level(Level),
    /// Nothing that was analysed loses it.
    AtLeast(Level),
}

impl Survived {
    pub(crate) fn of(verdict: &FeatureVerdict) -> Self {
        verdict.survives.map_or(Self::Nothing, if verdict.first_loss.is_some() { Self::Level } else { Self::AtLeast })
    }
}

impl fmt::Display for Survived {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nothing => f.write_str("never runs"),
            Self::Level(level) => write!(f, "{level}"),
            Self::AtLeast(level) => write!(f, "≥ {level}"),
        }
    }
}

/// The least and the most faults of any part that a feature is known to survive without falling short or being
/// interrupted; `None` if it falls short before any.
pub(crate) fn faults_survived(analysis: &Analysis, feature: FeatureIx) -> Option<(u32, Option<u32>)> {
    let (vehicle, graph, verdict) = (&analysis.vehicle, &analysis.graph, &analysis.features[feature.get()]);
    let degraded = verdict.first_degraded.filter(|&state| graph[state].short.contains(&feature));
    let harmed = [verdict.first_loss, degraded, verdict.first_interruption.map(|step| graph[step].to)];
    let most = match harmed.into_iter().flatten().map(|state| graph[state].faults).min() {
        Some(faults) => Some(faults.checked_sub(1)?),
        None => None,
    };
    let has_periphery = vehicle.parts().any(|part| part.is_peripheral() && !vehicle.is_ideal(part));
    let checked = analysis.proven_depth.min(if has_periphery { analysis.peripheral_depth } else { u32::MAX });
    Some((most.map_or(checked, |most| most.min(checked)), most))
}

/// The clusters of a feature's full form, those of its branches included; each once.
pub fn depends_on(vehicle: &Vehicle, feature: FeatureIx) -> Vec<ClusterIx> {
    let clusters = vehicle.form(feature).named_components().map(|component| vehicle.cluster_of(component));
    BTreeSet::from_iter(clusters).into_iter().collect()
}

/// A shortest way to something that can happen to a feature.
pub struct Way {
    pub mark: Mark,
    pub state: StateIx,
    pub faults: Vec<Element>,
    /// `Lost after`; or `Lost`, if the scenario is `before any fault`.
    pub lead: &'static str,
    /// `DCC 1, then DCC 2`.
    pub scenario: String,
    pub cause: String,
}

#[derive(Clone, Copy)]
pub struct FeatureRow<'a> {
    pub feature: FeatureIx,
    pub name: &'a str,
    pub required: Level,
    pub survived: Survived,
    pub standing: Standing,
    analysis: &'a Analysis,
}

impl<'a> FeatureRow<'a> {
    /// Said in place of [`FeatureRow::ways`] where there is none.
    pub const UNHARMED: &'static str = "Nothing that was analysed loses or degrades it";

    /// The analysis must have a state.
    pub fn of(analysis: &'a Analysis, feature: FeatureIx) -> Self {
        let verdict = &analysis.features[feature.get()];
        let standing = match verdict.first_violation {
            _ if analysis.vehicle.format() > Format::One => match verdict.standing {
                analysis::Standing::Met => Standing::Met,
                analysis::Standing::Open(_) => Standing::Open,
                analysis::Standing::Violated => Standing::Violated,
            },
            Some(state) if analysis.graph[state].proven => Standing::Violated,
            _ if verdict.survives < Some(verdict.required) => Standing::Unchecked,
            _ => Standing::Met,
        };
        let (name, required) = (analysis.vehicle[feature].label(), verdict.required);
        Self { feature, name, required, survived: Survived::of(verdict), standing, analysis }
    }

    /// In the project's order; none if there is no state.
    pub fn all(analysis: &'a Analysis) -> impl Iterator<Item = Self> {
        (0..analysis.features.len()).map(|position| Self::of(analysis, FeatureIx::new(position)))
    }

    /// Whether it must survive any fault.
    pub fn is_fail_operational(&self) -> bool {
        self.required > 0 || self.analysis.vehicle[self.feature].requirement.as_ref().is_some_and(|it| it.faults > 0)
    }

    /// `2`; from format 2 on `1 fault, level 2` or `level 2, inferred`.
    pub fn required_in_brief(&self) -> String {
        let (vehicle, level) = (&self.analysis.vehicle, self.required);
        match &vehicle[self.feature].requirement {
            _ if vehicle.format() == Format::One => level.to_string(),
            None => format!("level {level}, inferred"),
            Some(stated) if stated.faults == 0 => format!("level {level}"),
            Some(stated) if level == 0 => stated_faults(stated),
            Some(stated) => format!("{}, level {level}", stated_faults(stated)),
        }
    }

    /// `2`; from format 2 on `0 faults, level 2`, where the faults are of any part. A feature that meets its
    /// requirement on some kinds of part, but would not on all, has `≥ 1 node fault`.
    pub fn survived_in_brief(&self) -> String {
        if self.analysis.vehicle.format() == Format::One || self.survived == Survived::Nothing {
            return self.survived.to_string();
        }
        let Some((least, most)) = faults_survived(self.analysis, self.feature) else { return "never whole".into() };
        let stated = self.analysis.vehicle[self.feature].requirement.as_ref();
        let on_some_kinds = stated.filter(|it| !it.of.is_empty() && it.faults as usize > least as usize);
        if let Some(stated) = on_some_kinds.filter(|_| self.standing == Standing::Met) {
            let level = if self.required == 0 { String::new() } else { format!(", level {}", self.survived) };
            return format!("≥ {}{level}", stated_faults(stated));
        }
        let at_least = if most == Some(least) { "" } else { "≥ " };
        format!("{at_least}{}, level {}", words::count(least as usize, "fault"), self.survived)
    }

    /// What would settle its standing, if that is open.
    pub fn settlement(&self) -> Option<String> {
        let analysis::Standing::Open(unsettled) = self.analysis.features[self.feature.get()].standing else {
            return None;
        };
        (self.standing == Standing::Open).then(|| words::settlement(self.analysis, self.feature, unsettled))
    }

    /// Its requirement, its rate of loss, and what would settle its standing; none of them in format 1.
    pub fn terms(&self) -> Vec<String> {
        let terms = [
            words::requirement(&self.analysis.vehicle, self.feature),
            words::loss_rate(self.analysis, self.feature).map(|rate| format!("Rate of loss: {rate}")),
            self.settlement().map(|how| format!("To settle it, {how}")),
        ];
        terms.into_iter().flatten().collect()
    }

    /// To its loss, to a violation if that takes another way, to its fallback, and to an interruption.
    pub fn ways(&self) -> Vec<Way> {
        let (analysis, feature) = (self.analysis, self.feature);
        let (graph, verdict) = (&analysis.graph, &analysis.features[feature.get()]);
        let violation =
            verdict.first_violation.filter(|&it| ![verdict.first_loss, verdict.first_degraded].contains(&Some(it)));
        let way = |state: StateIx| Way {
            mark: Mark::of(&graph[state], feature),
            state,
            faults: graph.failures_to(state),
            lead: match (graph[state].service(feature), state) {
                (Service::Degraded, StateIx::INITIAL) => "Degraded",
                (Service::Degraded, _) => "Degraded after",
                (_, StateIx::INITIAL) => "Lost",
                _ => "Lost after",
            },
            scenario: if state == StateIx::INITIAL {
                super::when_reached(analysis, state)
            } else {
                scenario(analysis, state)
            },
            cause: words::loss(analysis, state, feature),
        };
        let interruption = verdict.first_due_interruption.or(verdict.first_interruption).map(|step| Way {
            mark: Fate::after(graph, step, feature).worst,
            state: graph[step].to,
            faults: graph.failures_through(step),
            lead: "Interrupted after",
            scenario: words::failures(&analysis.vehicle, &graph.failures_through(step)),
            cause: words::why_interrupted(analysis, step, feature),
        });
        let lasting = [verdict.first_loss, violation, verdict.first_degraded];
        lasting.into_iter().flatten().map(way).chain(interruption).collect()
    }
}

/// `1 fault`, `2 node faults`.
fn stated_faults(stated: &Requirement) -> String {
    match stated.of[..] {
        [] => words::count(stated.faults as usize, "fault"),
        [kind] => words::count(stated.faults as usize, &format!("{kind} fault")),
        _ => words::count(stated.faults as usize, "fault") + " of some kinds",
    }
}
