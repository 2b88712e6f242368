//! Which claims about a state need a new look, given the state before the last fault, which has passed. The others
//! only have to be what they were. This shares nothing with the analysis' own account of what a fault affects.

use fixedbitset::FixedBitSet;

use super::data_flow::{self, Flow, Places};
use super::whole_car::Hardware;
use crate::vehicle::flow::RouteTable;
use crate::vehicle::{
    ChannelIx, Deployment, Endpoint, FeatureIx, Few, Form, LinkIx, Participant, Route, Service, Vehicle,
};

#[derive(Clone, Default)]
struct Mention {
    /// Its place in [`Mentions::order`].
    rank: usize,
    /// Those that it sends or receives.
    channels: Few<ChannelIx>,
    /// Those that cannot do without some channel that it sends.
    receivers: Few<Participant>,
    /// Those that name it, or a channel of it.
    features: Few<FeatureIx>,
}

/// Where a vehicle mentions each participant and each channel.
pub(crate) struct Mentions {
    /// The order only decides how many rounds a closure takes.
    order: Vec<Participant>,
    of_participant: Vec<Mention>,
    features_of_channel: Vec<Few<FeatureIx>>,
}

impl Mentions {
    pub(crate) fn of(vehicle: &Vehicle) -> Self {
        let position = |participant| vehicle.position_among_participants(participant);
        let ends = |channel| vehicle.senders(channel).iter().copied().chain([vehicle.receiver(channel)]);
        let mut order = Vec::from_iter(vehicle.start_order().iter().flatten().copied());
        order.extend(vehicle.participants().filter(|_| !vehicle.has_channels()));
        let mut of_participant = vec![Mention::default(); vehicle.participant_count()];
        let mut features_of_channel = vec![Few::new(); vehicle.channel_indices().len()];
        order.iter().enumerate().for_each(|(rank, &it)| of_participant[position(it)].rank = rank);
        for channel in vehicle.channel_indices() {
            ends(channel).for_each(|end| of_participant[position(end)].channels.push(channel));
            for &sender in vehicle.senders(channel).iter().filter(|_| !vehicle[channel].optional) {
                of_participant[position(sender)].receivers.push(vehicle.receiver(channel));
            }
        }
        for feature in vehicle.feature_indices() {
            for form in vehicle.forms(feature).flat_map(Form::with_branches) {
                let channels =
                    form.channels.iter().chain(form.chains.iter().flat_map(|&it| &vehicle.chain(it).channels));
                channels.clone().for_each(|channel| features_of_channel[channel.get()].push(feature));
                for named in form.participants().chain(channels.flat_map(|&channel| ends(channel))) {
                    of_participant[position(named)].features.push(feature);
                }
            }
        }
        let lists = of_participant.iter_mut().map(|it| &mut it.features).chain(&mut features_of_channel);
        for features in lists {
            features.dedup();
            features.shrink_to_fit();
        }
        Self { order, of_participant, features_of_channel }
    }
}

/// A state that has passed.
pub(crate) struct Checked<'a> {
    mentions: &'a Mentions,
    pub(crate) hardware: Hardware<'a>,
    pub(super) deployment: &'a Deployment,
    pub(super) warm: &'a Deployment,
    pub(super) routes: RouteTable<'a>,
    pub(super) services: Vec<Service>,
    pub(super) operating: Places,
    pub(super) ready: Places,
    /// For each medium, in bit/s.
    pub(super) loads: Vec<i128>,
    /// For each link, the channels whose routes pass it.
    carried: Vec<Vec<ChannelIx>>,
}

impl<'a> Checked<'a> {
    pub(crate) fn new(
        mentions: &'a Mentions,
        hardware: Hardware<'a>,
        [deployment, warm]: [&'a Deployment; 2],
        routes: RouteTable<'a>,
        services: Vec<Service>,
    ) -> Self {
        let (vehicle, doubts) = (hardware.vehicle, &Doubts::about_all(hardware.vehicle));
        let operating = data_flow::operating(&hardware, deployment, &routes, doubts);
        let ready = Flow { vehicle, routes: &routes, operating: &operating }.ready(deployment, doubts);
        let mut carried = vec![Vec::new(); vehicle.links().len()];
        routes.all().for_each(|route| route.links().for_each(|link| carried[link.get()].push(route.channel)));
        let loads = data_flow::loads(vehicle, &routes, doubts);
        Self { mentions, hardware, deployment, warm, routes, services, operating, ready, loads, carried }
    }
}

/// What may differ from the state `before`.
pub(crate) struct Doubts<'a> {
    pub(super) before: Option<&'a Checked<'a>>,
    /// The channels that have other routes.
    pub(super) rerouted: Vec<ChannelIx>,
    /// Those, and the ones whose routes may have lost a link or an end.
    pub(super) channels: FixedBitSet,
    /// Those whose master or standby may have started or stopped.
    pub(super) participants: Vec<Participant>,
    pub(super) features: FixedBitSet,
}

impl<'a> Doubts<'a> {
    pub(crate) fn about_all(vehicle: &Vehicle) -> Self {
        let all = |count| FixedBitSet::from_iter(0..count);
        Self {
            before: None,
            rerouted: vehicle.channel_indices().collect(),
            channels: all(vehicle.channel_indices().len()),
            participants: vehicle.start_order().iter().flatten().copied().collect(),
            features: all(vehicle.feature_indices().len()),
        }
    }

    pub(crate) fn since(
        before: &'a Checked,
        hardware: &Hardware,
        deployment: &Deployment,
        routes: &RouteTable,
    ) -> Self {
        let (vehicle, mentions) = (hardware.vehicle, before.mentions);
        let mention = |participant| &mentions.of_participant[vehicle.position_among_participants(participant)];
        let rerouted = routes.elsewhere_than(&before.routes);
        let mut channels = FixedBitSet::with_capacity(vehicle.channel_indices().len());
        let mut features = FixedBitSet::with_capacity(vehicle.feature_indices().len());
        let mut name = |named: &[FeatureIx]| named.iter().for_each(|feature| features.insert(feature.get()));
        let mut open = Vec::with_capacity(32);

        let mut joins_nodes_otherwise = false;
        for (end, works_as_before) in hardware.ends_that_differ(&before.hardware) {
            match end {
                Endpoint::Node(_) => joins_nodes_otherwise = true,
                Endpoint::Aggregate(it) if works_as_before => name(&mention(Participant::Aggregate(it)).features),
                Endpoint::Aggregate(it) => open.push(Participant::Aggregate(it)),
            }
        }
        if deployment != before.deployment {
            let moved = vehicle.cluster_indices().filter(|&it| deployment[it] != before.deployment[it]);
            open.extend(moved.flat_map(|it| &vehicle[it].components).map(|&it| Participant::Component(it)));
        }
        let broken = hardware.links_that_differ(&before.hardware).flat_map(|link: LinkIx| &before.carried[link.get()]);
        let of_ends = open.iter().flat_map(|&it| &mention(it).channels);
        broken.chain(of_ends).chain(&rerouted).for_each(|channel| channels.insert(channel.get()));

        for &channel in &rerouted {
            name(&mentions.features_of_channel[channel.get()]);
            // Another path between the same ends starts and stops nothing.
            let ends = |route: &Route| (route.sender, route.to);
            if !routes[channel].iter().map(ends).eq(before.routes[channel].iter().map(ends)) {
                open.extend((!vehicle[channel].optional).then(|| vehicle.receiver(channel)));
            }
        }
        let mut ranks = FixedBitSet::with_capacity(mentions.order.len());
        while let Some(participant) = open.pop() {
            if !ranks.put(mention(participant).rank) {
                name(&mention(participant).features);
                open.extend(&mention(participant).receivers);
            }
        }
        if joins_nodes_otherwise {
            features.insert_range(..);
        }
        let participants = ranks.ones().filter(|_| vehicle.has_channels()).map(|rank| mentions.order[rank]).collect();
        Self { before: Some(before), rerouted, channels, participants, features }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::Rule;
    use crate::project::Project;
    use crate::vehicle::flow::{Path, Routes};
    use crate::vehicle::{Active, Element, NodeIx};

    /// The sensor s feeds c, and c feeds d, all on the node a. The sensor t feeds e there. Links 0 and 1 lead from s to
    /// the switch w, and 2 from t. Links 3 and 4 lead from w to a, each with room for one channel.
    const CAR: &str = r#"{"format": 2, "fault_recovery_ms": 50, "clustering": "per_component",
        "supplies": [{"id": "p", "ideal": true}],
        "nodes": [{"id": "a", "supply": "p", "time_budget_ms": 9}],
        "aggregates": [{"id": "s", "supply": "p", "kind": "sensor"}, {"id": "t", "supply": "p", "kind": "sensor"},
                       {"id": "w", "supply": "p"}],
        "links": [{"between": ["s", "w"]}, {"between": ["s", "w"]}, {"between": ["t", "w"]},
                  {"between": ["w", "a"], "mbit_s": 1}, {"between": ["w", "a"], "mbit_s": 1}],
        "components": [{"id": "c", "asil": "B", "wcet_ms": 1}, {"id": "d", "asil": "B", "wcet_ms": 1},
                       {"id": "e", "asil": "B", "wcet_ms": 1}],
        "channels": [{"id": "sc", "from": ["s"], "to": "c", "bytes": 125, "period_ms": 1},
                     {"id": "te", "from": ["t"], "to": "e", "bytes": 125, "period_ms": 1},
                     {"id": "cd", "from": ["c"], "to": "d", "bytes": 125, "period_ms": 1}],
        "features": [{"id": "downstream", "components": ["d"]}, {"id": "other", "components": ["e"]},
                     {"id": "reaching", "components": ["d"], "needs": [["t"]]}]}"#;

    #[test]
    fn what_a_fault_has_made_wrong_is_rejected_though_it_was_right_before() {
        use Service::{Lost, Provided};
        let car = &Vehicle::new(Project::from_bytes(CAR.as_bytes()).unwrap()).unwrap();
        let on_a = Active { master: Some(NodeIx::new(0)), standby: None };
        let (all, without_c) = (&Deployment::from_iter([on_a; 3]), &Deployment::from_iter([Active::OFF, on_a, on_a]));
        let with = |routes: &Routes, channel: usize, links: &[usize]| {
            let (channel, mut here) = (ChannelIx::new(channel), 1 + channel);
            let hops = links.iter().map(|&link| {
                let hop = *car.topology().exits[here].iter().find(|hop| hop.link().get() == link).unwrap();
                here = car.topology().head(hop);
                hop
            });
            let path = Path { transit: crate::project::Time::from_millis(1), hops: hops.collect() };
            let route = Route { channel, sender: car.senders(channel)[0], to: Endpoint::Node(NodeIx::new(0)), path };
            routes.with(car, &routes.table(), [(channel, (!links.is_empty()).then_some(route))].into_iter())
        };
        let (start, mentions) = (&with(&with(&Routes::default(), 0, &[0, 3]), 1, &[2, 4]), &Mentions::of(car));
        let before =
            &Checked::new(mentions, Hardware::after(car, [].into_iter()), [all; 2], start.table(), vec![Provided; 3]);
        let broken = |link: usize, deployment, routes: &Routes, claims: [Service; 3]| {
            let (hardware, table) =
                (before.hardware.after_more([Element::Link(LinkIx::new(link))].into_iter()), &routes.table());
            let (doubts, claims) =
                (&Doubts::since(before, &hardware, deployment, table), car.feature_indices().zip(claims));
            let outcome = hardware.routes(deployment, table, doubts);
            outcome
                .and_then(|()| hardware.services(deployment, table, Some(deployment), claims, doubts))
                .err()
                .map(|it| it.rule)
        };
        assert_eq!(broken(1, all, start, [Provided; 3]), None);
        assert_eq!(broken(1, all, start, [Provided, Lost, Provided]), Some(Rule::Service));
        assert_eq!(broken(1, without_c, start, [Lost, Provided, Lost]), Some(Rule::R1));

        assert_eq!(broken(0, all, start, [Provided; 3]), Some(Rule::R1));
        assert_eq!(broken(0, all, &with(start, 0, &[1, 3]), [Provided; 3]), None);
        assert_eq!(broken(3, all, &with(start, 0, &[0, 4]), [Provided; 3]), Some(Rule::R2));
        assert_eq!(broken(3, all, &with(start, 0, &[]), [Provided; 3]), Some(Rule::Service));
        assert_eq!(broken(3, all, &with(start, 0, &[]), [Lost, Provided, Lost]), None);
        assert_eq!(broken(3, all, &with(&with(start, 1, &[]), 0, &[0, 4]), [Provided, Lost, Provided]), None);

        assert_eq!(broken(2, all, &with(start, 1, &[]), [Provided, Lost, Provided]), Some(Rule::Service));
        assert_eq!(broken(2, all, &with(start, 1, &[]), [Provided, Lost, Lost]), None);
    }
}
