//! A validated project: clustered, in whole numbers, with references resolved to positions.

mod baseline;
mod cluster;
mod deployment;
mod duty;
mod element;
mod failed;
mod fault;
pub(crate) mod flow;
mod index;
pub(crate) mod network;
mod resolve;
mod resource;
pub(crate) mod service;

use std::ops::Index;

pub(crate) use baseline::{Baseline, Shortage};
pub use cluster::{Cluster, demand_of};
pub use deployment::{Active, Allocations, Deployment, Layout};
pub use element::Element;
pub use failed::FailedParts;
pub use fault::{Level, Situation};
pub use flow::{BitRate, Participant, Route};
pub use index::{
    AggregateIx, ChainIx, ChannelIx, ClusterIx, ComponentIx, FeatureIx, LinkIx, NodeIx, NodeSet, PinIx, SupplyIx,
    SupplySet, ZoneIx,
};
pub(crate) use index::{Few, index_type};
pub(crate) use network::Network;
pub use resource::{Amounts, Resource};
pub(crate) use service::{Masters, Platform, Running, Service, Services};

use crate::project::{
    Aggregate, Channel, Component, Feature, Format, Link, Node, PinRole, Placement, Project, Role, Supply, Zone,
};
#[allow(deprecated)]
pub use crate::released::Fault;

/// A project that can be analysed.
///
/// Index it with a [`NodeIx`], [`SupplyIx`], [`AggregateIx`], [`ComponentIx`] or [`FeatureIx`] to
/// get the project's item, with a [`ClusterIx`] to get the [`Cluster`].
#[derive(Clone, Debug)]
pub struct Vehicle {
    project: Project,
    clusters: Vec<Cluster>,
    cluster_of: Vec<ClusterIx>,
    budgets: Vec<Amounts>,
    /// For each node its type, counted from 0. Every cluster takes the same of all nodes of one type.
    pub(crate) node_types: Vec<usize>,
    /// For each cluster and type of node.
    pub(crate) demands: Vec<Vec<Amounts>>,
    /// For each cluster, the nodes on whose type every member has a WCET.
    hosts: Vec<NodeSet>,
    /// The clusters of each `apart` rule.
    apart: Vec<Vec<ClusterIx>>,
    /// By [`Vehicle::position_of`].
    feeds: Vec<SupplySet>,
    /// The members of each zone.
    zones: Vec<Vec<Element>>,
    intact_causes: Vec<NodeSet>,
    feature_clusters: Vec<Vec<ClusterIx>>,
    node_supply: Vec<SupplyIx>,
    supply_nodes: Vec<NodeSet>,
    aggregate_supply: Vec<SupplyIx>,
    /// The supplies that feed an aggregate.
    aggregate_supplies: SupplySet,
    links: Vec<[Endpoint; 2]>,
    forms: Vec<(Form, Option<Form>)>,
    topology: flow::Topology,
    streams: flow::Streams,
    dependencies: flow::Dependencies,
    dependents: flow::Dependents,
    shared_networks: flow::SharedNetworks,
    pins: Vec<ClusterPin>,
    /// The entries of `placement` whose component and node exist.
    pub(crate) remembered: Vec<(ClusterIx, NodeIx, Role)>,
}

/// One end of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Endpoint {
    /// A node.
    Node(NodeIx),
    /// An aggregate.
    Aggregate(AggregateIx),
}

/// What the full form of a feature, or its fallback, depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Form {
    /// Its components, each once.
    pub components: Vec<ComponentIx>,
    /// Their clusters, each once.
    pub clusters: Vec<ClusterIx>,
    /// One aggregate of each list must work.
    pub needs: Vec<Vec<AggregateIx>>,
    /// So many aggregates of each list must work.
    pub quorums: Vec<(usize, Vec<AggregateIx>)>,
    /// The channels that must be delivered.
    pub channels: Vec<ChannelIx>,
    /// The chains that must be whole and in time.
    pub chains: Vec<ChainIx>,
    /// Its branches. The components of each include the form's own.
    pub branches: Vec<Form>,
    /// How many of them must be provided.
    pub branches_needed: usize,
    /// The smallest `fail_op` of its components and its branches'.
    pub level: Level,
}

impl Form {
    /// Its needs and its quorums: how many aggregates, and of which.
    pub fn all_needs(&self) -> impl Iterator<Item = (usize, &[AggregateIx])> {
        self.needs.iter().map(|of| (1, &of[..])).chain(self.quorums.iter().map(|(wanted, of)| (*wanted, &of[..])))
    }

    pub(crate) fn with_branches(&self) -> impl Iterator<Item = &Self> + Clone {
        [self].into_iter().chain(&self.branches)
    }

    /// Its components, and the aggregates that it needs; not its branches'.
    pub(crate) fn participants(&self) -> impl Iterator<Item = Participant> {
        let needed = self.all_needs().flat_map(|(_, of)| of).map(|&it| Participant::Aggregate(it));
        self.components.iter().map(|&it| Participant::Component(it)).chain(needed)
    }

    /// Its components and its branches', some perhaps twice.
    pub fn named_components(&self) -> impl Iterator<Item = ComponentIx> + Clone {
        self.components.iter().chain(self.branches.iter().flat_map(|branch| &branch.components)).copied()
    }
}

/// A pin, applied to the cluster of its component.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClusterPin {
    /// The component that the pin names.
    pub component: ComponentIx,
    /// The cluster that it binds.
    pub cluster: ClusterIx,
    /// The node.
    pub node: NodeIx,
    /// What the cluster must be there.
    pub role: PinRole,
}

impl Vehicle {
    /// The project that it was made from.
    pub fn project(&self) -> &Project {
        &self.project
    }

    /// The rules that it is analysed by.
    pub fn format(&self) -> Format {
        self.project.format
    }

    /// Every zone's position.
    pub fn zone_indices(&self) -> impl ExactSizeIterator<Item = ZoneIx> + Clone + use<> {
        (0..self.zones.len()).map(ZoneIx::new)
    }

    /// The nodes, aggregates and links that a zone takes, in order.
    pub fn members_of(&self, zone: ZoneIx) -> &[Element] {
        &self.zones[zone.get()]
    }

    /// The nodes that can hold a cluster: those on whose type each member has a WCET (rule I7).
    pub fn hosts(&self, cluster: ClusterIx) -> NodeSet {
        self.hosts[cluster.get()]
    }

    /// For each `apart` rule, the clusters of which no node holds two (rule I8).
    pub fn apart(&self) -> &[Vec<ClusterIx>] {
        &self.apart
    }

    /// The clusters, in the order of their first components.
    pub fn clusters(&self) -> &[Cluster] {
        &self.clusters
    }

    /// Every cluster's number.
    pub fn cluster_indices(&self) -> impl ExactSizeIterator<Item = ClusterIx> + Clone + use<> {
        (0..self.clusters.len()).map(ClusterIx::new)
    }

    /// Every feature's position.
    pub fn feature_indices(&self) -> impl ExactSizeIterator<Item = FeatureIx> + Clone + use<> {
        (0..self.forms.len()).map(FeatureIx::new)
    }

    /// Every supply's position.
    pub fn supply_indices(&self) -> impl ExactSizeIterator<Item = SupplyIx> + Clone + use<> {
        (0..self.supply_nodes.len()).map(SupplyIx::new)
    }

    /// Every aggregate's position.
    pub fn aggregate_indices(&self) -> impl ExactSizeIterator<Item = AggregateIx> + Clone + use<> {
        (0..self.aggregate_supply.len()).map(AggregateIx::new)
    }

    /// Every node.
    pub fn all_nodes(&self) -> NodeSet {
        self.supply_nodes.iter().fold(NodeSet::EMPTY, |all, &fed| all | fed)
    }

    /// The cluster that a component belongs to.
    pub fn cluster_of(&self, component: ComponentIx) -> ClusterIx {
        self.cluster_of[component.get()]
    }

    /// A short name for a cluster; see [`Cluster::label`].
    pub fn cluster_label(&self, cluster: ClusterIx) -> String {
        self[cluster].label(&self.project)
    }

    /// What a node offers. An absent budget is [`Amounts::UNLIMITED`].
    pub fn budget(&self, node: NodeIx) -> Amounts {
        self.budgets[node.get()]
    }

    /// What a cluster takes of a node where it is active. A passive copy takes only the flash.
    pub fn demand_on(&self, cluster: ClusterIx, node: NodeIx) -> Amounts {
        self.demands[cluster.get()][self.node_types[node.get()]]
    }

    /// Of each resource, the least that a cluster takes of any node.
    pub(crate) fn least_demand(&self, cluster: ClusterIx) -> Amounts {
        self.demands[cluster.get()].iter().copied().reduce(Amounts::least).unwrap_or_default()
    }

    /// The supply that feeds a node.
    pub fn supply_of(&self, node: NodeIx) -> SupplyIx {
        self.node_supply[node.get()]
    }

    /// The nodes that a supply feeds.
    pub fn nodes_on(&self, supply: SupplyIx) -> NodeSet {
        self.supply_nodes[supply.get()]
    }

    /// The supplies that feed some nodes.
    pub fn supplies_of(&self, nodes: NodeSet) -> SupplySet {
        nodes.iter().map(|node| self.supply_of(node)).collect()
    }

    /// The supply that feeds an aggregate.
    pub fn supply_of_aggregate(&self, aggregate: AggregateIx) -> SupplyIx {
        self.aggregate_supply[aggregate.get()]
    }

    /// The ends of each link, in the project's order.
    pub fn links(&self) -> &[[Endpoint; 2]] {
        &self.links
    }

    /// The name of a link's end.
    pub fn endpoint_label(&self, end: Endpoint) -> &str {
        match end {
            Endpoint::Node(node) => self[node].label(),
            Endpoint::Aggregate(aggregate) => self[aggregate].label(),
        }
    }

    /// The full form of a feature.
    pub fn form(&self, feature: FeatureIx) -> &Form {
        &self.forms[feature.get()].0
    }

    /// The reduced form of a feature, if it has one.
    pub fn fallback(&self, feature: FeatureIx) -> Option<&Form> {
        self.forms[feature.get()].1.as_ref()
    }

    /// The pins, in the project's order.
    pub fn pins(&self) -> &[ClusterPin] {
        &self.pins
    }

    /// The highest `fail_op` of any component.
    pub fn highest_fail_op(&self) -> Level {
        self.clusters.iter().map(|cluster| cluster.fail_op).max().unwrap_or(0)
    }

    /// A layout as the project's `placement`: an entry for each component and allocation.
    pub fn placement(&self, layout: &Layout) -> Vec<Placement> {
        let components = self.project.components.iter().zip(&self.cluster_of);
        components
            .flat_map(|(component, &cluster)| {
                layout.allocations[cluster].iter().map(move |node| Placement {
                    component: component.id.clone(),
                    node: self[node].id.clone(),
                    role: layout.deployment[cluster].role_on(node),
                })
            })
            .collect()
    }
}

macro_rules! indexed_by {
    ($($index:ident => $item:ident in $($list:ident).+),* $(,)?) => {$(
        impl Index<$index> for Vehicle {
            type Output = $item;

            fn index(&self, index: $index) -> &$item {
                &self.$($list).+[index.get()]
            }
        }
    )*};
}

indexed_by! {
    NodeIx => Node in project.nodes,
    SupplyIx => Supply in project.supplies,
    AggregateIx => Aggregate in project.aggregates,
    ZoneIx => Zone in project.zones,
    LinkIx => Link in project.links,
    ComponentIx => Component in project.components,
    ChannelIx => Channel in project.channels,
    FeatureIx => Feature in project.features,
    ClusterIx => Cluster in clusters,
}
