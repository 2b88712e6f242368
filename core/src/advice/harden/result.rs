//! What hardening finds.

use crate::analysis::{Analysis, StateIx, Stop};
use crate::vehicle::{BitRate, Element, FeatureIx};

/// What a deployment lacks. Less is better, compared in the order of the fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Shortfall {
    /// Owed clusters and features that are missing, summed over the states. From format 2 on also the violations on
    /// transitions, and each feature that exceeds its `max_fit`.
    pub violations: usize,
    /// Cold starts of hot clusters, summed over the transitions.
    pub gaps: usize,
    /// Features that are lost, summed over the single faults.
    pub single_fault_losses: usize,
}

impl Shortfall {
    /// Counts what an analysis found.
    pub fn of(analysis: &Analysis) -> Self {
        let graph = &analysis.graph;
        let in_states = graph.states.iter().map(|state| state.violations.len() + state.feature_violations.len());
        let on_the_way = graph.transitions.iter().map(|step| step.owed_gaps.len() + step.due_interrupted.len());
        let of_rates = analysis.features.iter().map(|verdict| usize::from(verdict.exceeds_max_fit));
        Self {
            violations: in_states.chain(on_the_way).chain(of_rates).sum(),
            gaps: graph.transitions.iter().map(|step| step.gaps.len()).sum(),
            single_fault_losses: graph.leaving(StateIx::INITIAL).map(|step| graph[graph[step].to].lost.len()).sum(),
        }
    }
}

/// Why no safe initial deployment exists. [`Hardening::scenarios`] has its sequences for every kind of fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(deprecated)]
pub enum Proof {
    /// There is no valid one at all; the analysis has the conflict.
    Infeasible,
    /// No allocation lets every owed cluster have a master after each of these sequences of faults; from format 2
    /// on, together with the clusters that a due feature cannot do without.
    NoAllocation(Vec<Vec<crate::released::Fault>>),
    /// These faults leave no part of the network with all that an owed feature needs.
    NoHardware(FeatureIx, Vec<crate::released::Fault>),
    /// Every valid initial deployment was either analysed, or has no allocation as above. Each is
    /// violated after one of these sequences, and no other way of breaking ties would make it safe.
    AllViolated(Vec<Vec<crate::released::Fault>>),
    /// After the faults of the one scenario, the due features must send more over a part than it can carry.
    #[non_exhaustive]
    Overload {
        /// A link or an aggregate.
        part: Element,
        /// What has no way round it, wherever the components run.
        least_load: BitRate,
        /// Its capacity.
        capacity: BitRate,
    },
}

/// A proof, with the sequences of faults on which it rests.
pub(super) type Refutation = (Proof, Vec<Vec<Element>>);

/// Whether a safe initial deployment exists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HardeningStatus {
    /// One was found, and the ordinary analysis confirms it.
    Found,
    /// It is proven that there is none.
    Impossible(Proof),
    /// Neither is known: this stopped the search, or with `None` its own effort ran out, it
    /// [hangs on ties](Hardening::hangs_on_ties), or the best deployment leaves a standing open.
    Unknown(Option<Stop>),
}

impl HardeningStatus {
    /// The word for it in results.
    pub fn as_str(&self) -> &'static str {
        match self {
            Self::Found => "found",
            Self::Impossible(_) => "impossible",
            Self::Unknown(_) => "unknown",
        }
    }
}

/// The outcome of [`harden`](super::harden).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hardening {
    /// Whether a safe initial deployment exists.
    pub status: HardeningStatus,
    /// The sequences of faults on which [`HardeningStatus::Impossible`] rests.
    pub scenarios: Vec<Vec<Element>>,
    /// The analysis of the project as it was given.
    pub before: Analysis,
    /// The ordinary analysis of the best deployment found. Its vehicle's project holds that
    /// deployment as `placement`, and differs from the given one in nothing else.
    pub after: Analysis,
    /// How many deployments were analysed.
    pub tried: usize,
    /// Whether the status is unknown for this reason: every deployment is violated as analysed, but
    /// one might be safe if ties between equally good follow-ups were broken another way.
    pub hangs_on_ties: bool,
}

/// How far hardening has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HardeningProgress {
    /// How many deployments were analysed.
    pub tried: usize,
    /// What the best of them lacks. Once that has no violation, the search is for a nicer one.
    pub best: Shortfall,
}
