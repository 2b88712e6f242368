//! Released items that cannot grow, as thin views of those that can. They are right for every
//! format 1 project, and are re-exported where they were released.

#![allow(deprecated, missing_docs, reason = "each names what replaces it")]

use crate::advice::Proof;
use crate::analysis::{Analysis, Contributions, Graph, StateIx, TransitionIx};
use crate::report::words;
use crate::vehicle::{AggregateIx, ComponentIx, Element, FeatureIx, LinkIx, NodeIx, Situation, SupplyIx, Vehicle};

#[deprecated = "use `vehicle::Element`"]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fault {
    Node(NodeIx),
    Supply(SupplyIx),
}

#[deprecated = "use `vehicle::Element`"]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    Platform(Fault),
    Aggregate(AggregateIx),
    Link(LinkIx),
    Component(ComponentIx),
}

impl From<Fault> for Element {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Node(node) => Self::Node(node),
            Fault::Supply(supply) => Self::Supply(supply),
        }
    }
}

/// No other kind is on a transition in format 1. Where one is, this view has no word for it.
pub(crate) fn as_fault(element: Element) -> Fault {
    match element {
        Element::Supply(supply) => Fault::Supply(supply),
        Element::Node(node) => Fault::Node(node),
        _ => Fault::Node(NodeIx::new(0)),
    }
}

pub(crate) fn as_part(element: Element) -> Part {
    match element {
        Element::Aggregate(aggregate) => Part::Aggregate(aggregate),
        Element::Link(link) => Part::Link(link),
        Element::Component(component) => Part::Component(component),
        other => Part::Platform(as_fault(other)),
    }
}

fn as_faults(elements: &[Element]) -> Vec<Fault> {
    elements.iter().copied().map(as_fault).collect()
}

fn as_ranking(ranking: Vec<(Element, f64)>) -> Vec<(Fault, f64)> {
    ranking.into_iter().map(|(element, share)| (as_fault(element), share)).collect()
}

/// A proof that holds these sequences, and the sequences.
pub(crate) fn refutation(
    proof: impl FnOnce(Vec<Vec<Fault>>) -> Proof,
    ways: Vec<Vec<Element>>,
) -> (Proof, Vec<Vec<Element>>) {
    (proof(ways.iter().map(|way| as_faults(way)).collect()), ways)
}

impl Proof {
    #[deprecated = "use `Hardening::scenarios`"]
    pub fn scenarios(&self) -> &[Vec<Fault>] {
        match self {
            Self::Infeasible | Self::Overload { .. } => &[],
            Self::NoHardware(_, faults) => std::slice::from_ref(faults),
            Self::NoAllocation(scenarios) | Self::AllViolated(scenarios) => scenarios,
        }
    }
}

impl Vehicle {
    #[deprecated = "use `fallible`"]
    pub fn faults(&self, situation: Situation) -> impl Iterator<Item = Fault> + '_ {
        self.fallible(situation).map(as_fault)
    }

    #[deprecated = "use `without`"]
    pub fn after(&self, before: Situation, fault: Fault) -> Situation {
        self.without(before, fault.into())
    }

    #[deprecated = "use `Element::label`"]
    pub fn fault_label(&self, fault: Fault) -> &str {
        match fault {
            Fault::Node(node) => self[node].label(),
            Fault::Supply(supply) => self[supply].label(),
        }
    }
}

impl Graph {
    #[deprecated = "use `step`"]
    pub fn follow(&self, state: StateIx, fault: Fault) -> Option<TransitionIx> {
        self.step(state, fault.into())
    }

    #[deprecated = "use `failures_to`"]
    pub fn faults_to(&self, state: StateIx) -> Vec<Fault> {
        as_faults(&self.failures_to(state))
    }

    #[deprecated = "use `failures_through`"]
    pub fn faults_through(&self, step: TransitionIx) -> Vec<Fault> {
        as_faults(&self.failures_through(step))
    }
}

impl Analysis {
    #[deprecated = "use `fault_sets`"]
    pub fn minimal_fault_sets(&self) -> Vec<Vec<Vec<Fault>>> {
        self.fault_sets().of_feature.iter().map(|sets| sets.iter().map(|set| as_faults(set)).collect()).collect()
    }

    #[deprecated = "use `rated_elements`"]
    pub fn rated_parts(&self) -> Vec<Fault> {
        as_faults(&self.rated_elements())
    }
}

impl Contributions {
    #[deprecated = "use `of_loss`"]
    pub fn to_loss(&self, feature: FeatureIx) -> Vec<(Fault, f64)> {
        as_ranking(self.of_loss(feature))
    }

    #[deprecated = "use `of_out_of_control`"]
    pub fn to_out_of_control(&self) -> Vec<(Fault, f64)> {
        as_ranking(self.of_out_of_control())
    }
}

#[deprecated = "use `Element::name`"]
pub fn fault(vehicle: &Vehicle, fault: Fault) -> String {
    Element::from(fault).name(vehicle)
}

#[deprecated = "use `words::failures`"]
pub fn sequence(vehicle: &Vehicle, faults: &[Fault]) -> String {
    words::failures(vehicle, &Vec::from_iter(faults.iter().map(|&fault| fault.into())))
}

#[deprecated = "use `Element::kind` and `Element::label`"]
pub fn part(vehicle: &Vehicle, part: Part) -> (&'static str, String) {
    let element = match part {
        Part::Platform(fault) => fault.into(),
        Part::Aggregate(aggregate) => Element::Aggregate(aggregate),
        Part::Link(link) => Element::Link(link),
        Part::Component(component) => Element::Component(component),
    };
    (element.kind(), element.label(vehicle))
}
