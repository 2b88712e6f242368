//! Turns a project into a vehicle.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cluster::demand_on_type;
use super::flow::{Dependencies, Dependents, ResolvedChain, SharedNetworks, Streams, Topology};
use super::*;
use crate::project::{
    Chain, ChannelId, ComponentId, Kib, LinkId, MemberId, Need, NodeType, ParticipantId, Problems, Redundancy,
    Severity, SupplyId, Time,
};

fn positions<'a, T>(ids: impl Iterator<Item = &'a str>, index: fn(usize) -> T) -> FxHashMap<&'a str, T> {
    ids.enumerate().map(|(position, id)| (id, index(position))).collect()
}

fn sorted_set<T: Ord>(members: impl Iterator<Item = T>) -> Vec<T> {
    let mut members: Vec<T> = members.collect();
    members.sort_unstable();
    members.dedup();
    members
}

impl Vehicle {
    /// Validates a project. The error lists every [`Severity::Error`] of [`Project::problems`].
    pub fn new(project: Project) -> Result<Self, Problems> {
        let mut errors = project.problems();
        errors.retain(|problem| problem.severity == Severity::Error);
        if !errors.is_empty() {
            return Err(Problems(errors));
        }
        // From here on every required value is present and every reference leads somewhere.
        let supplies = positions(project.supplies.iter().map(|s| s.id.as_str()), SupplyIx::new);
        let nodes = positions(project.nodes.iter().map(|n| n.id.as_str()), NodeIx::new);
        let aggregates = positions(project.aggregates.iter().map(|a| a.id.as_str()), AggregateIx::new);
        let components = positions(project.components.iter().map(|c| c.id.as_str()), ComponentIx::new);

        let clusters = Cluster::derive(&project);
        let mut cluster_of = vec![ClusterIx::new(0); project.components.len()];
        for (number, cluster) in clusters.iter().enumerate() {
            for member in &cluster.components {
                cluster_of[member.get()] = ClusterIx::new(number);
            }
        }

        let supply = |id: &Option<SupplyId>| supplies[id.as_ref().map_or("", SupplyId::as_str)];
        let node_supply: Vec<SupplyIx> = project.nodes.iter().map(|node| supply(&node.supply)).collect();
        let aggregate_supply: Vec<SupplyIx> = project.aggregates.iter().map(|a| supply(&a.supply)).collect();
        let mut supply_nodes = vec![NodeSet::EMPTY; project.supplies.len()];
        for (node, supply) in node_supply.iter().enumerate() {
            supply_nodes[supply.get()] = supply_nodes[supply.get()].with(NodeIx::new(node));
        }

        let endpoint =
            |id: &str| nodes.get(id).map_or_else(|| Endpoint::Aggregate(aggregates[id]), |&n| Endpoint::Node(n));
        let plain = |members: &mut dyn Iterator<Item = &ComponentId>, needs: &[Need]| {
            let components = sorted_set(members.map(|id| components[id.as_str()]));
            let listed = |need: &Need| sorted_set(need.of.iter().map(|id| aggregates[id.as_str()]));
            Form {
                clusters: sorted_set(components.iter().map(|member| cluster_of[member.get()])),
                needs: needs.iter().filter(|need| need.at_least == 1).map(listed).collect(),
                quorums: needs
                    .iter()
                    .filter(|it| it.at_least != 1)
                    .map(|it| (it.at_least as usize, listed(it)))
                    .collect(),
                channels: Vec::new(),
                chains: Vec::new(),
                branches: Vec::new(),
                branches_needed: 0,
                level: 0,
                components,
            }
        };
        let channels = positions(project.channels.iter().map(|it| it.id.as_str()), ChannelIx::new);
        let mut chains = Vec::new();
        let mut with_data = |feature, form: Form, (named, timed): (&[ChannelId], &[Chain])| {
            let (first, resolved) =
                (chains.len(), |ids: &[ChannelId]| Vec::from_iter(ids.iter().map(|id| channels[id.as_str()])));
            chains.extend(timed.iter().map(|Chain { name, through, deadline }| ResolvedChain {
                feature,
                name: name.clone(),
                channels: resolved(through),
                deadline: *deadline,
                can_be_late: true,
            }));
            Form { channels: resolved(named), chains: (first..chains.len()).map(ChainIx::new).collect(), ..form }
        };
        let mut form = |feature, own: &[ComponentId], needs: Vec<Need>, data, redundancy: &Option<Redundancy>| {
            let mut form = with_data(feature, plain(&mut own.iter(), &needs), data);
            for it in redundancy.iter().flat_map(|it| &it.of) {
                let branch = plain(&mut own.iter().chain(&it.components), &it.needs);
                form.branches.push(with_data(feature, branch, (&it.channels, &it.chains)));
            }
            form.branches_needed = redundancy.as_ref().map_or(0, |it| it.at_least as usize);
            form.level = form.named_components().map(|it| project.components[it.get()].fail_op).min().unwrap_or(0);
            form
        };
        let forms = Vec::from_iter((0..).map(FeatureIx::new).zip(&project.features).map(|(feature, it)| {
            let full = form(feature, &it.components, it.all_needs(), (&it.channels, &it.chains), &it.redundancy);
            let fallback = it.fallback.as_ref();
            (
                full,
                fallback.map(|it| {
                    form(feature, &it.components, it.all_needs(), (&it.channels, &it.chains), &it.redundancy)
                }),
            )
        }));
        let participant = |id: &ParticipantId| match components.get(id.as_str()) {
            Some(&component) => Participant::Component(component),
            None => Participant::Aggregate(aggregates[id.as_str()]),
        };
        let ends_of_channels = project.channels.iter().flat_map(|it| it.from.iter().chain([&it.to]));
        let participants: FxHashMap<_, _> = ends_of_channels.map(|id| (id.clone(), participant(id))).collect();
        let feature_clusters = forms.iter().map(|(full, fallback)| {
            sorted_set(fallback.iter().chain([full]).flat_map(Form::named_components).map(|it| cluster_of[it.get()]))
        });
        let links = positions(project.links.iter().map(|it| it.id.as_ref().map_or("", LinkId::as_str)), LinkIx::new);
        let member = |id: &MemberId| {
            links.get(id.as_str()).map_or_else(|| endpoint(id.as_str()).into(), |&it| Element::Link(it))
        };
        let feeds_of = |first: &Option<SupplyId>, backup: &Option<SupplyId>| -> SupplySet {
            first.iter().chain(backup).map(|id| supplies[id.as_str()]).collect()
        };
        let aggregate_feeds =
            Vec::from_iter(project.aggregates.iter().map(|it| feeds_of(&it.supply, &it.backup_supply)));
        let node_feeds = project.nodes.iter().map(|it| feeds_of(&it.supply, &it.backup_supply));
        let apart = project
            .apart
            .iter()
            .map(|it| it.components.iter().map(|id| cluster_of[components[id.as_str()].get()]).collect());
        let (node_types, demands, hosts) = by_type(&project, &clusters);
        let pins = project.pins.iter().map(|pin| {
            let component = components[pin.component.as_str()];
            ClusterPin {
                component,
                cluster: cluster_of[component.get()],
                node: nodes[pin.node.as_str()],
                role: pin.role,
            }
        });
        let remembered = project.placement.iter().filter_map(|entry| {
            let cluster = cluster_of[components.get(entry.component.as_str())?.get()];
            Some((cluster, *nodes.get(entry.node.as_str())?, entry.role))
        });
        let budget = |node: &Node| Amounts::new(node.time_budget.unwrap_or_default(), node.ram, node.flash);

        let mut vehicle = Self {
            budgets: project.nodes.iter().map(budget).collect(),
            node_types,
            demands,
            hosts,
            apart: apart.collect(),
            zones: project.zones.iter().map(|zone| sorted_set(zone.members.iter().map(member))).collect(),
            intact_causes: Vec::new(),
            feature_clusters: feature_clusters.collect(),
            aggregate_supplies: aggregate_feeds.iter().fold(SupplySet::EMPTY, |any, &feeds| any | feeds),
            feeds: node_feeds.chain(aggregate_feeds).collect(),
            links: project.links.iter().map(|link| link.between.each_ref().map(|id| endpoint(id.as_str()))).collect(),
            forms,
            topology: Topology::default(),
            streams: Streams::default(),
            dependencies: Dependencies::default(),
            dependents: Dependents::default(),
            shared_networks: SharedNetworks::default(),
            pins: pins.collect(),
            remembered: remembered.collect(),
            clusters,
            cluster_of,
            node_supply,
            supply_nodes,
            aggregate_supply,
            project,
        };
        vehicle.intact_causes = vehicle.common_causes_in(vehicle.intact());
        vehicle.topology = Topology::of(&vehicle);
        vehicle.streams = Streams::of(&vehicle, |id| participants[id], chains);
        vehicle.dependencies = Dependencies::of(&vehicle);
        vehicle.dependents = Dependents::of(&vehicle);
        vehicle.shared_networks = SharedNetworks::of(&vehicle);
        Ok(vehicle)
    }
}

/// Each node's type, each cluster's demand on each type, and the nodes that can hold each cluster.
fn by_type(project: &Project, clusters: &[Cluster]) -> (Vec<usize>, Vec<Vec<Amounts>>, Vec<NodeSet>) {
    // A type for which no component has a WCET of its own is as good as none.
    let telling: FxHashSet<&NodeType> = project.components.iter().flat_map(|it| it.wcet_on.keys()).collect();
    let labels = project.nodes.iter().map(|node| node.node_type.as_ref().filter(|it| telling.contains(it)));
    let types = sorted_set(labels.clone());
    let node_types: Vec<usize> = labels.map(|label| types.partition_point(|other| *other < label)).collect();
    // Where a cluster cannot run, it takes more time than any node has, so that no bound counts on that node.
    let too_much = |cluster: &Cluster| cluster.demand + Amounts::new(Time::MAX + Time::MAX, Some(Kib(0)), Some(Kib(0)));
    let of_cluster = |cluster: &Cluster| {
        let demands: Vec<_> = types.iter().map(|&label| demand_on_type(project, cluster, label)).collect();
        let hosts = (0..node_types.len())
            .filter(|&node| demands[node_types[node]].is_some())
            .map(NodeIx::new)
            .collect::<NodeSet>();
        (Vec::from_iter(demands.into_iter().map(|demand| demand.unwrap_or_else(|| too_much(cluster)))), hosts)
    };
    let (demands, hosts) = clusters.iter().map(of_cluster).unzip();
    (node_types, demands, hosts)
}
