//! Proofs that a single counterexample defeats every initial deployment.

use super::result::{Proof, Refutation};
use super::verifier::Verifier;
use crate::analysis::Network;
use crate::control::{Effort, Steps};
use crate::project::Format;
use crate::released::refutation;
use crate::solve::routing::unavoidable_overload;
use crate::solve::{Feasibility, Initial};
use crate::vehicle::{Element, Endpoint, FeatureIx, Form, Platform, Situation, Vehicle};

/// Looks for one situation that defeats every deployment, among the counterexamples from `first` on.
pub(super) fn proof_by_one(
    question: &Initial,
    verifier: &Verifier,
    first: usize,
    effort: &mut Effort,
) -> Option<Refutation> {
    verifier.counterexamples[first..].iter().find_map(|(situation, faults)| {
        let of_hardware = match question.vehicle.format() {
            Format::One => stranded_feature(question.vehicle, *situation).map(|feature| no_hardware(feature, faults)),
            _ => short_wherever_it_runs(question, *situation, faults),
        };
        if of_hardware.is_some() {
            return of_hardware;
        }
        if effort.is_over_now() || situation.failed.has_peripheral() {
            return None;
        }
        let masters = question.masters_only(situation.alive, situation.level);
        let packed = effort.within(Steps::millions(30), |effort| masters.place(verifier.run.options.engine, effort));
        matches!(packed, Feasibility::Impossible).then(|| refutation(Proof::NoAllocation, vec![faults.clone()]))
    })
}

fn no_hardware(feature: FeatureIx, faults: &[Element]) -> Refutation {
    refutation(|ways| Proof::NoHardware(feature, ways.concat()), vec![faults.to_vec()])
}

/// That a due feature falls short with the masters on any of the alive nodes that types and pins allow.
fn short_wherever_it_runs(question: &Initial, situation: Situation, faults: &[Element]) -> Option<Refutation> {
    let (vehicle, network) = (question.vehicle, Network::new(question.vehicle, situation));
    let masters = Vec::from_iter(question.tasks.iter().map(|task| task.allowed() & situation.alive));
    let possible = Platform::new(vehicle, &masters, &network).running();
    let mut due = vehicle.feature_indices().filter(|&feature| vehicle.is_due(feature, situation));
    if let Some(feature) = due.find(|&it| possible.service(it) > vehicle.least_acceptable(it, situation)) {
        return Some(no_hardware(feature, faults));
    }
    let (medium, least_load) = unavoidable_overload(&possible, situation)?;
    let (part, capacity) = (vehicle.topology().part(medium).0, vehicle.topology().capacity(medium)?);
    Some((Proof::Overload { part, least_load, capacity }, vec![faults.to_vec()]))
}

/// An owed feature for which no alive node reaches what either of its forms needs.
fn stranded_feature(vehicle: &Vehicle, situation: Situation) -> Option<FeatureIx> {
    let network = Network::new(vehicle, situation);
    let is_served = |form: &Form| {
        situation.alive.iter().map(|node| network.segment(Endpoint::Node(node))).any(|home| {
            form.needs
                .iter()
                .all(|need| need.iter().any(|&aggregate| network.segment(Endpoint::Aggregate(aggregate)) == home))
        })
    };
    let mut owed = vehicle.feature_indices().filter(|&feature| vehicle.required_level(feature) >= situation.level);
    owed.find(|&feature| !is_served(vehicle.form(feature)) && !vehicle.fallback(feature).is_some_and(is_served))
}
