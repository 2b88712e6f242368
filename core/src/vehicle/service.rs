//! Whether a feature is provided, degraded or lost.

use super::flow::{DataFlow, Extent, Operation, Participant, Readiness, RouteTable};
use super::{
    Active, AggregateIx, ClusterIx, ComponentIx, Deployment, Endpoint, FeatureIx, Form, Network, NodeSet, Vehicle,
};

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

/// What the driver gets of each feature in one state, by those that are not provided. Both lists are in order.
#[derive(Clone, Copy, Default)]
pub(crate) struct Services<'a> {
    pub(crate) lost: &'a [FeatureIx],
    pub(crate) degraded: &'a [FeatureIx],
}

impl Services<'_> {
    pub(crate) fn of(self, feature: FeatureIx) -> Service {
        match () {
            _ if self.lost.binary_search(&feature).is_ok() => Service::Lost,
            _ if self.degraded.binary_search(&feature).is_ok() => Service::Degraded,
            _ => Service::Provided,
        }
    }

    pub(crate) fn of_each(self, vehicle: &Vehicle) -> Vec<Service> {
        let mut services = vec![Service::Provided; vehicle.feature_indices().len()];
        self.lost.iter().for_each(|feature| services[feature.get()] = Service::Lost);
        self.degraded.iter().for_each(|feature| services[feature.get()] = Service::Degraded);
        services
    }
}

/// Where each cluster's master is, or may be.
pub(crate) trait Masters {
    fn of(&self, cluster: ClusterIx) -> NodeSet;
}

impl Masters for Deployment {
    fn of(&self, cluster: ClusterIx) -> NodeSet {
        self[cluster].master.into_iter().collect()
    }
}

impl Masters for Vec<NodeSet> {
    fn of(&self, cluster: ClusterIx) -> NodeSet {
        self[cluster.get()]
    }
}

/// Everything that decides which features are provided. Where a master may be on several nodes, or no routes are
/// given, the answers are optimistic: no choice among the nodes, and no routes, give better.
pub(crate) struct Platform<'a, M> {
    pub(crate) vehicle: &'a Vehicle,
    pub(crate) masters: &'a M,
    pub(crate) network: &'a Network,
    pub(crate) routes: Option<&'a RouteTable<'a>>,
    /// A component that is stopped in all its instances, while its cluster runs on.
    pub(crate) passivated: Option<ComponentIx>,
}

/// A platform, with what operates on it worked out.
pub(crate) struct Running<'a, M> {
    pub(crate) platform: Platform<'a, M>,
    /// `None` in a car without channels.
    pub(crate) flow: Option<DataFlow<'a>>,
}

impl<'a, M: Masters> Platform<'a, M> {
    pub(crate) fn new(vehicle: &'a Vehicle, masters: &'a M, network: &'a Network) -> Self {
        Self { vehicle, masters, network, routes: None, passivated: None }
    }

    pub(crate) fn routed(self, routes: &'a RouteTable<'a>) -> Self {
        Self { routes: Some(routes), ..self }
    }

    /// For several features, [`Self::running`] is quicker.
    pub(crate) fn service(&self, feature: FeatureIx) -> Service {
        let lacks_master = |form: &Form| form.clusters.iter().any(|&cluster| self.masters.of(cluster).is_empty());
        if self.vehicle.has_channels() && self.vehicle.forms(feature).all(lacks_master) {
            return Service::Lost;
        }
        self.starting(Extent::Groups(self.vehicle.start_order_for(feature))).service(feature)
    }

    pub(crate) fn running(&self) -> Running<'a, M> {
        self.starting(Extent::Groups(self.vehicle.start_order()))
    }

    /// With only as much worked out as some features depend on.
    pub(crate) fn running_for(&self, features: &[FeatureIx]) -> Running<'a, M> {
        let orders = || features.iter().map(|&feature| self.vehicle.start_order_for(feature));
        if orders().map(<[_]>::len).sum::<usize>() >= self.vehicle.start_order().len() {
            return self.running();
        }
        self.starting(Extent::Groups(&Vec::from_iter(orders()).concat()))
    }

    pub(crate) fn starting(&self, extent: Extent) -> Running<'a, M> {
        let Self { vehicle, masters, network, routes, passivated } = *self;
        let places = |it| if passivated == Some(it) { NodeSet::EMPTY } else { masters.of(vehicle.cluster_of(it)) };
        let flow = vehicle.has_channels().then(|| DataFlow::new(vehicle, network, routes, extent, places));
        Running { platform: Self { ..*self }, flow }
    }
}

impl<M: Masters> Running<'_, M> {
    pub(crate) fn service(&self, feature: FeatureIx) -> Service {
        let vehicle = self.platform.vehicle;
        if self.provides(vehicle.form(feature)) {
            Service::Provided
        } else if vehicle.fallback(feature).is_some_and(|form| self.provides(form)) {
            Service::Degraded
        } else {
            Service::Lost
        }
    }

    pub(crate) fn provides(&self, form: &Form) -> bool {
        let Some(hosts) = self.hosts(form) else { return false };
        form.all_needs().all(|(wanted, of)| of.iter().filter(|&&it| self.is_usable(it, hosts)).count() >= wanted)
            && self.flow.as_ref().is_none_or(|flow| {
                form.channels.iter().all(|&it| flow.is_delivered(it))
                    && form.chains.iter().all(|&it| flow.is_in_time(it))
            })
            && form.branches.iter().filter(|it| self.provides(it)).take(form.branches_needed).count()
                == form.branches_needed
    }

    /// The nodes of a form's components; `None` unless all operate and reach one another.
    pub(crate) fn hosts(&self, form: &Form) -> Option<NodeSet> {
        let Platform { masters, network, passivated, .. } = self.platform;
        match &self.flow {
            Some(flow) => network.joining(form.components.iter().map(|&it| flow.places(Participant::Component(it)))),
            None if passivated.is_some_and(|it| form.components.binary_search(&it).is_ok()) => None,
            None => network.joining(form.clusters.iter().map(|&cluster| masters.of(cluster))),
        }
    }

    /// Whether an aggregate operates and one of `hosts` reaches it. A form with no component has no hosts.
    pub(crate) fn is_usable(&self, aggregate: AggregateIx, hosts: NodeSet) -> bool {
        self.is_within_reach(aggregate, hosts)
            && self.flow.as_ref().is_none_or(|flow| flow.operates(Participant::Aggregate(aggregate)))
    }

    pub(crate) fn is_within_reach(&self, aggregate: AggregateIx, hosts: NodeSet) -> bool {
        let (end, network) = (Endpoint::Aggregate(aggregate), self.platform.network);
        if hosts.is_empty() { network.works(end) } else { !(network.reached_from(end) & hosts).is_empty() }
    }
}

impl Running<'_, Deployment> {
    /// The deployment less the standbys that are not ready: what can be a master after a fault without a cold start.
    pub(crate) fn warm(&self) -> Deployment {
        self.warm_given(&self.standbys(Extent::Groups(self.platform.vehicle.start_order())))
    }

    /// Where the members of the standbys get their inputs. Empty in a car without channels.
    pub(crate) fn standbys(&self, extent: Extent) -> Readiness {
        let standby = |cluster| self.platform.masters[cluster].standby.into_iter().collect();
        self.flow.as_ref().map(|flow| flow.readiness_within(extent, standby)).unwrap_or_default()
    }

    pub(super) fn warm_given(&self, readiness: &Readiness) -> Deployment {
        let Platform { vehicle, masters: deployment, .. } = self.platform;
        if self.flow.is_none() {
            return deployment.clone();
        }
        deployment.changed(|cluster, active| Active {
            standby: active.standby.filter(|_| !readiness.of_cluster(vehicle, cluster).is_empty()),
            ..active
        })
    }
}
