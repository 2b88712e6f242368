//! What each part takes with it when it fails alone.

use std::cmp::Reverse;

use super::graph::{State, StateIx};
use super::network::Network;
use super::result::Analysis;
use super::service::{Platform, Service};
use crate::vehicle::{AggregateIx, ComponentIx, Endpoint, Fault, FeatureIx, LinkIx};

/// Something that can fail alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// A node or a supply. The platform redeploys after it.
    Platform(Fault),
    /// An aggregate. The deployment stays as it is.
    Aggregate(AggregateIx),
    /// A link. The deployment stays as it is.
    Link(LinkIx),
    /// A component that is passivated in all its instances. The rest of its cluster runs on.
    Component(ComponentIx),
}

/// The features that get worse when one part fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SinglePoint {
    /// What fails.
    pub part: Part,
    /// The features that it loses, in order.
    pub lost: Vec<FeatureIx>,
    /// The features that it degrades, in order.
    pub degraded: Vec<FeatureIx>,
    /// How many of the lost ones have a required level above 0.
    pub fail_operational_lost: usize,
    /// Whether the deployments that this rests on are proven.
    pub proven: bool,
}

impl Analysis {
    /// A row for each part, worst first. Nodes and supplies are among them only if their faults
    /// were analysed, which takes a depth of at least 1.
    pub fn single_points(&self) -> Vec<SinglePoint> {
        let Some(start) = self.graph.states.first() else { return Vec::new() };
        let vehicle = &*self.vehicle;
        let intact = Network::new(vehicle, start.situation);
        let platform = Platform { vehicle, deployment: &start.deployment, network: &intact, passivated: None };
        let all: Vec<FeatureIx> = vehicle.feature_indices().collect();
        let mut rows = Vec::new();

        for step in self.graph.leaving(StateIx::INITIAL).map(|step| &self.graph[step]) {
            let after = &self.graph[step.to];
            let row = self.row(start, Part::Platform(step.fault), &all, |feature| after.service(feature));
            rows.push(SinglePoint { proven: after.proven, ..row });
        }
        let aggregates = vehicle.aggregate_indices().map(|a| (Part::Aggregate(a), Some(Endpoint::Aggregate(a)), None));
        let links = (0..vehicle.links().len()).map(LinkIx::new).map(|link| (Part::Link(link), None, Some(link)));
        for (part, dead, cut) in aggregates.chain(links) {
            let network = &Network::without(vehicle, start.situation, dead, cut);
            let affected = if *network == intact { &[][..] } else { &all };
            rows.push(self.row(start, part, affected, |feature| Platform { network, ..platform }.service(feature)));
        }
        let mut users = vec![Vec::new(); vehicle.project().components.len()];
        for &feature in &all {
            for component in
                vehicle.fallback(feature).into_iter().chain([vehicle.form(feature)]).flat_map(|f| &f.components)
            {
                users[component.get()].push(feature);
            }
        }
        for (position, mut features) in users.into_iter().enumerate() {
            features.dedup();
            let component = ComponentIx::new(position);
            let without = Platform { passivated: Some(component), ..platform };
            rows.push(self.row(start, Part::Component(component), &features, |feature| without.service(feature)));
        }
        rows.sort_by_key(|row| Reverse((row.fail_operational_lost, row.lost.len(), row.degraded.len())));
        rows
    }

    fn row(
        &self,
        start: &State,
        part: Part,
        features: &[FeatureIx],
        service: impl Fn(FeatureIx) -> Service,
    ) -> SinglePoint {
        let worsened = features.iter().filter(|&&feature| service(feature) > start.service(feature));
        let (lost, degraded): (Vec<FeatureIx>, Vec<FeatureIx>) =
            worsened.partition(|&&feature| service(feature) == Service::Lost);
        let fail_operational_lost = lost.iter().filter(|&&feature| self.vehicle.required_level(feature) > 0).count();
        SinglePoint { part, lost, degraded, fail_operational_lost, proven: start.proven }
    }
}
