//! Whether a feature is provided, degraded or lost, and why.

use super::network::Network;
use crate::vehicle::{AggregateIx, ClusterIx, ComponentIx, Deployment, Endpoint, FeatureIx, Form, Vehicle};

/// What the driver gets of a feature. Better compares as less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Service {
    /// Its full form.
    Provided,
    /// Its fallback only.
    Degraded,
    /// Nothing.
    Lost,
}

/// Why one form of a feature is not provided.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// This cluster has no master.
    NoMaster(ClusterIx),
    /// None of these aggregates, of which it needs one, works.
    NoAggregate(Vec<AggregateIx>),
    /// No path leads from the node of one of its masters to any of these.
    NoPath(Endpoint, Vec<Endpoint>),
}

/// Everything that decides which features are provided.
#[derive(Clone, Copy)]
pub(super) struct Platform<'a> {
    pub(super) vehicle: &'a Vehicle,
    pub(super) deployment: &'a Deployment,
    pub(super) network: &'a Network,
    /// A component that is stopped in all its instances, while its cluster runs on.
    pub(super) passivated: Option<ComponentIx>,
}

impl Platform<'_> {
    pub(super) fn service(&self, feature: FeatureIx) -> Service {
        if self.provides(self.vehicle.form(feature)) {
            Service::Provided
        } else if self.vehicle.fallback(feature).is_some_and(|form| self.provides(form)) {
            Service::Degraded
        } else {
            Service::Lost
        }
    }

    fn provides(&self, form: &Form) -> bool {
        let segment = |cluster: ClusterIx| self.network.segment(Endpoint::Node(self.deployment[cluster].master?));
        let home = segment(form.clusters[0]);
        let reaches = |&aggregate: &AggregateIx| self.network.segment(Endpoint::Aggregate(aggregate)) == home;
        home.is_some()
            && form.clusters[1..].iter().all(|&cluster| segment(cluster) == home)
            && form.needs.iter().all(|need| need.iter().any(reaches))
            && self.passivated.is_none_or(|stopped| form.components.binary_search(&stopped).is_err())
    }

    /// Empty if the form is provided.
    pub(super) fn causes(&self, form: &Form) -> Vec<Cause> {
        let stopped = form.clusters.iter().filter(|&&cluster| self.deployment[cluster].master.is_none());
        let mut causes: Vec<Cause> = stopped.map(|&cluster| Cause::NoMaster(cluster)).collect();
        let masters = form.clusters.iter().filter_map(|&cluster| self.deployment[cluster].master);
        let mut to_reach: Vec<Vec<Endpoint>> = masters.map(|node| vec![Endpoint::Node(node)]).collect();
        let origin = to_reach.first().map(|ends| ends[0]);
        for need in &form.needs {
            let ends = need.iter().map(|&aggregate| Endpoint::Aggregate(aggregate));
            match ends.filter(|&end| self.network.segment(end).is_some()).collect::<Vec<_>>() {
                working if working.is_empty() => causes.push(Cause::NoAggregate(need.clone())),
                working => to_reach.push(working),
            }
        }
        let Some(origin) = origin else { return causes };
        for ends in to_reach {
            let unreachable = ends.iter().all(|&end| self.network.segment(end) != self.network.segment(origin));
            let cause = Cause::NoPath(origin, ends);
            if unreachable && !causes.contains(&cause) {
                causes.push(cause);
            }
        }
        causes
    }
}
