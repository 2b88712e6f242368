//! What each part takes with it when it fails alone.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::cuts::Cuts;
use super::graph::{State, StateIx};
use super::result::Analysis;
use crate::control::{Effort, Steps};
use crate::project::Format;
use crate::solve::routing::{Keeping, Routing};
use crate::sorting::SharedSort;
use crate::vehicle::{ComponentIx, Deployment, Element, FeatureIx, LinkIx};
use crate::vehicle::{Platform, Service};

/// The features that get worse when one part fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(deprecated)]
pub struct SinglePoint {
    /// What fails.
    pub element: Element,
    /// The same.
    #[deprecated = "use `element`"]
    pub part: crate::released::Part,
    /// The features that it loses, in order.
    pub lost: Vec<FeatureIx>,
    /// The features that it degrades, in order.
    pub degraded: Vec<FeatureIx>,
    /// The features that it interrupts, in order.
    pub interrupted: Vec<FeatureIx>,
    /// Whether its fault is a violation.
    pub is_violation: bool,
    /// How many of the lost ones have a required level above 0.
    pub fail_operational_lost: usize,
    /// How many components that belong to no feature lose their master with it.
    pub stopped_in_no_feature: usize,
    /// Whether the deployments that this rests on are proven.
    pub proven: bool,
}

impl SinglePoint {
    /// Whether anything is lost, degraded or stopped.
    pub fn is_harmful(&self) -> bool {
        !self.lost.is_empty()
            || !self.degraded.is_empty()
            || !self.interrupted.is_empty()
            || self.stopped_in_no_feature > 0
    }
}

impl Analysis {
    /// A row for each part, worst first. Nodes and supplies are among them only if their faults
    /// were analysed, which takes a depth of at least 1.
    pub fn single_points(&self) -> Vec<SinglePoint> {
        self.worst_first([self.hardware_rows(), self.component_rows()].concat())
    }

    /// The same without the components, each of which takes a look at the whole flow of data.
    pub(crate) fn single_points_of_hardware(&self) -> Vec<SinglePoint> {
        self.worst_first(self.hardware_rows())
    }

    fn hardware_rows(&self) -> Vec<SinglePoint> {
        let Some(start) = self.graph.states.first() else { return Vec::new() };
        let vehicle = &*self.vehicle;
        let all: Vec<FeatureIx> = vehicle.feature_indices().collect();
        let mut rows = Vec::new();

        for step in self.graph.leaving(StateIx::INITIAL).map(|step| &self.graph[step]) {
            let after = &self.graph[step.to];
            let row = self.row(start, step.failed, all.iter().map(|&it| (it, after.service(it))));
            let (interrupted, is_violation) = (step.interrupted.clone(), step.is_violated() || after.is_violated());
            let stopped_in_no_feature = after.stopped_in_no_feature;
            rows.push(SinglePoint { proven: after.proven, stopped_in_no_feature, interrupted, is_violation, ..row });
        }
        let (cuts, mut harmed) = (Cuts::new(vehicle, start), FxHashMap::<Element, Vec<_>>::default());
        // From format 2 on, the platform redeploys after these too, and they are among the transitions.
        let is_format_1 = vehicle.format() == Format::One;
        for &feature in all.iter().filter(|_| is_format_1) {
            cuts.harming(feature).for_each(|(part, left)| harmed.entry(part).or_default().push((feature, left)));
        }
        let links = (0..vehicle.links().len()).map(LinkIx::new).map(Element::Link);
        for part in vehicle.aggregate_indices().map(Element::Aggregate).chain(links).filter(|_| is_format_1) {
            rows.push(self.row(start, part, harmed.remove(&part).into_iter().flatten()));
        }
        rows
    }

    fn component_rows(&self) -> Vec<SinglePoint> {
        let Some(start) = self.graph.states.first() else { return Vec::new() };
        let (vehicle, mut rows) = (&*self.vehicle, Vec::new());
        let platform = Platform::new(vehicle, &start.deployment, self.network(StateIx::INITIAL));
        let mut users = vec![Vec::new(); vehicle.project().components.len()];
        for feature in vehicle.feature_indices() {
            for component in vehicle.components_behind(feature) {
                users[component.get()].push(feature);
            }
        }
        for (position, mut features) in users.into_iter().enumerate() {
            features.dedup();
            let component = ComponentIx::new(position);
            let left = self.without_component(Platform { passivated: Some(component), ..platform }, &features);
            rows.push(self.row(start, Element::Component(component), features.into_iter().zip(left)));
        }
        rows
    }

    fn worst_first(&self, mut rows: Vec<SinglePoint>) -> Vec<SinglePoint> {
        rows.shared_sort_by_key(|row| {
            let is_grave = row.is_violation && self.vehicle.format() > Format::One;
            Reverse((
                is_grave,
                row.fail_operational_lost,
                row.lost.len(),
                row.degraded.len(),
                row.stopped_in_no_feature,
            ))
        });
        rows
    }

    /// What some features get once a component is stopped. Other senders take over where there is room.
    fn without_component(&self, platform: Platform<Deployment>, features: &[FeatureIx]) -> Vec<Service> {
        let services = |platform: Platform<Deployment>| match features {
            [] => Vec::new(),
            [only] => vec![platform.service(*only)],
            _ => Vec::from_iter(
                std::iter::repeat(&platform.running()).zip(features).map(|(running, &it)| running.service(it)),
            ),
        };
        let (at_best, routes) = (services(Platform { ..platform }), &self.graph[StateIx::INITIAL].routes);
        if !self.vehicle.can_be_crowded() || at_best == services(Platform { ..platform }.routed(&routes.table())) {
            return at_best;
        }
        let effort = &mut Effort::new(&self.reporting, Steps::UNLIMITED);
        let rerouted =
            Routing::of(platform.running()).route(routes, &routes.table(), Keeping::Room, &[], effort).routes;
        services(platform.routed(&rerouted.table()))
    }

    fn row(&self, start: &State, part: Element, left: impl Iterator<Item = (FeatureIx, Service)>) -> SinglePoint {
        let (mut lost, mut degraded) = (Vec::new(), Vec::new());
        for (feature, service) in left.filter(|&(feature, service)| service > start.service(feature)) {
            if service == Service::Lost { &mut lost } else { &mut degraded }.push(feature);
        }
        let fail_operational_lost = lost.iter().filter(|&&feature| self.vehicle.required_level(feature) > 0).count();
        #[allow(deprecated)]
        SinglePoint {
            element: part,
            part: crate::released::as_part(part),
            lost,
            degraded,
            interrupted: Vec::new(),
            is_violation: false,
            fail_operational_lost,
            stopped_in_no_feature: 0,
            proven: start.proven,
        }
    }
}
