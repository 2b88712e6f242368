//! What operates, which standbys are ready, and how long a chain takes.

use smallvec::SmallVec;

use super::{Affected, Group, Participant, RouteTable};
use crate::project::Time;
use crate::vehicle::{
    ChainIx, ChannelIx, ClusterIx, ComponentIx, Deployment, Endpoint, Network, NodeIx, NodeSet, Vehicle,
};

impl Participant {
    /// Where its data starts or ends if it runs on a node. An aggregate is its own place, whatever the node.
    pub(crate) fn end_on(self, node: NodeIx) -> Endpoint {
        match self {
            Self::Component(_) => Endpoint::Node(node),
            Self::Aggregate(aggregate) => Endpoint::Aggregate(aggregate),
        }
    }
}

/// Who operates where, and what gets through.
pub(crate) trait Operation {
    fn vehicle(&self) -> &Vehicle;

    /// The nodes on which a component operates, or may. For an aggregate, any one node if it operates.
    fn places(&self, participant: Participant) -> NodeSet;

    /// Between two different ends of a car with links; `None` if the data does not get through. Unless it
    /// `is_timed`, any time will do.
    fn transit(&self, channel: ChannelIx, sender: Participant, ends: [Endpoint; 2], is_timed: bool) -> Option<Time>;

    fn ends(&self, participant: Participant) -> impl Iterator<Item = Endpoint> {
        self.places(participant).iter().map(move |node| participant.end_on(node))
    }

    /// What a channel adds to a chain's latency.
    fn hop(&self, channel: ChannelIx, sender: Participant, ends: [Endpoint; 2], is_timed: bool) -> Option<Time> {
        let period = self.vehicle().stream(channel).period;
        match () {
            _ if ends[0] == ends[1] => Some(Time::default()),
            _ if self.vehicle().links().is_empty() => Some(period),
            _ => Some(period + self.transit(channel, sender, ends, is_timed)?),
        }
    }

    /// What a participant adds to it.
    fn stage(&self, participant: Participant, end: Endpoint) -> Time {
        match (participant, end) {
            (Participant::Component(component), Endpoint::Node(node)) => self.vehicle().stage(component, node),
            _ => Time::default(),
        }
    }

    fn is_heard(&self, channel: ChannelIx, sender: Participant, to: Endpoint) -> bool {
        self.ends(sender).any(|from| self.hop(channel, sender, [from, to], false).is_some())
    }

    fn arrives(&self, channel: ChannelIx, to: Endpoint, is_beside: impl Fn(Participant) -> bool) -> bool {
        let stream = self.vehicle().stream(channel);
        let mut heard = stream.senders.iter().filter(|&&it| is_beside(it) || self.is_heard(channel, it, to));
        heard.nth(stream.at_least - 1).is_some()
    }

    fn is_delivered(&self, channel: ChannelIx) -> bool {
        self.ends(self.vehicle().receiver(channel)).any(|to| self.arrives(channel, to, |_| false))
    }

    /// The sender with which a chain's first channel counts, and its time until the data is there.
    fn deciding_sender(&self, channel: ChannelIx, to: Endpoint, is_timed: bool) -> Option<(Time, Participant)> {
        let stream = self.vehicle().stream(channel);
        let arrival = |&sender: &Participant| {
            let from_each = |from| Some(self.stage(sender, from) + self.hop(channel, sender, [from, to], is_timed)?);
            Some((self.ends(sender).filter_map(from_each).min()?, sender))
        };
        if stream.at_least == 1 {
            return stream.senders.iter().filter_map(arrival).min();
        }
        let mut arrivals: SmallVec<[_; 4]> = stream.senders.iter().filter_map(arrival).collect();
        arrivals.sort_unstable();
        arrivals.get(stream.at_least - 1).copied()
    }

    /// Davare's bound, on the best of the places; `None` if the chain is broken.
    fn latency(&self, chain: ChainIx, is_timed: bool) -> Option<Time> {
        let vehicle = self.vehicle();
        let channels = &vehicle.chain(chain).channels;
        if channels.iter().all(|&channel| self.places(vehicle.receiver(channel)).len() <= 1) {
            // The same sum, with no choice of places.
            let place = |channel| self.ends(vehicle.receiver(channel)).next();
            let (mut sender, mut from) = (vehicle.receiver(channels[0]), place(channels[0])?);
            let mut time = self.deciding_sender(channels[0], from, is_timed)?.0 + self.stage(sender, from);
            for &channel in &channels[1..] {
                let (receiver, to) = (vehicle.receiver(channel), place(channel)?);
                time = time + self.hop(channel, sender, [from, to], is_timed)? + self.stage(receiver, to);
                (sender, from) = (receiver, to);
            }
            return Some(time);
        }
        let (mut done_at, mut sender) = (SmallVec::<[(Endpoint, Time); 4]>::new(), None);
        for &channel in channels {
            let (receiver, earlier) = (vehicle.receiver(channel), std::mem::take(&mut done_at));
            for to in self.ends(receiver) {
                let onward = |sender| {
                    earlier
                        .iter()
                        .filter_map(|&(from, time)| Some(time + self.hop(channel, sender, [from, to], is_timed)?))
                        .min()
                };
                if let Some(time) = sender.map_or_else(|| Some(self.deciding_sender(channel, to, is_timed)?.0), onward)
                {
                    done_at.push((to, time + self.stage(receiver, to)));
                }
            }
            sender = Some(receiver);
        }
        done_at.iter().map(|&(_, time)| time).min()
    }

    fn is_in_time(&self, chain: ChainIx) -> bool {
        let it = self.vehicle().chain(chain);
        self.latency(chain, it.can_be_late).is_some_and(|latency| latency <= it.deadline)
    }
}

/// A least fixed point: for each participant the nodes where it gets its inputs.
#[derive(Clone, Default)]
pub(crate) struct Readiness {
    places: Vec<NodeSet>,
    /// When each started. Empty if there are no loops.
    ranks: Vec<u32>,
}

/// How much of a fixed point is worked out.
pub(crate) enum Extent<'e, 'a> {
    /// Only these start, in this order.
    Groups(&'e [Group]),
    /// What is affected starts again, and what depends on a change is affected in turn. The rest stays as it was.
    Since(&'e Readiness, &'e mut Affected<'a>),
}

impl Readiness {
    /// `more` gives the further nodes on which a participant is fed, given what is known so far.
    fn grow<T>(
        vehicle: &Vehicle,
        extent: Extent,
        owner: &mut T,
        own: fn(&mut T) -> &mut Self,
        more: impl Fn(&T, Participant) -> NodeSet,
    ) {
        let (position, mut started) = (|it| vehicle.position_among_participants(it), 0);
        let mut start = |owner: &mut T, group: &[Participant]| {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for &participant in group {
                    let (nodes, position) = (more(owner, participant), position(participant));
                    let own = own(owner);
                    if !nodes.is_subset(own.places[position]) {
                        (own.places[position], has_grown, started) =
                            (own.places[position] | nodes, group.len() > 1, started + 1);
                        own.ranks.get_mut(position).into_iter().for_each(|rank| *rank = started);
                    }
                }
            }
        };
        match extent {
            Extent::Groups(order) => {
                let count = vehicle.participant_count();
                let ranks = vec![0; count * usize::from(vehicle.has_loops())];
                *own(owner) = Self { places: vec![NodeSet::EMPTY; count], ranks };
                order.iter().for_each(|group| start(owner, group));
            }
            Extent::Since(earlier, affected) => {
                let mut next = 0;
                own(owner).clone_from(earlier);
                while let Some((number, group)) = affected.next_group(next) {
                    group.iter().for_each(|&it| own(owner).places[position(it)] = NodeSet::EMPTY);
                    start(owner, group);
                    // The members of a loop may now start in another order, and then need other senders.
                    let mut differs =
                        |it| group.len() > 1 || own(owner).places[position(it)] != earlier.places[position(it)];
                    group.iter().copied().filter(|&it| differs(it)).for_each(|it| affected.add_participant(it));
                    next = number + 1;
                }
            }
        }
    }

    pub(crate) fn places(&self, vehicle: &Vehicle, participant: Participant) -> NodeSet {
        self.places[vehicle.position_among_participants(participant)]
    }

    /// The nodes on which all members of a cluster are fed.
    pub(crate) fn of_cluster(&self, vehicle: &Vehicle, cluster: ClusterIx) -> NodeSet {
        let members = vehicle[cluster].components.iter().map(|member| self.places[member.get()]);
        members.reduce(|all, nodes| all & nodes).unwrap_or_default()
    }

    /// Whether a sender starts without its receiver, so that relying on it closes no loop.
    pub(crate) fn starts_before(&self, vehicle: &Vehicle, sender: Participant, receiver: Participant) -> bool {
        let rank = |it| self.ranks.get(vehicle.position_among_participants(it));
        !vehicle.feed_each_other(sender, receiver) || rank(sender) < rank(receiver)
    }
}

/// What operates with given masters. Without routes, the data takes the fastest paths and finds room on them, unless
/// every path is too thin for it alone. Where a master may be on several nodes, it operates on each on which any
/// choice of the others would let it.
pub(crate) struct DataFlow<'a> {
    vehicle: &'a Vehicle,
    pub(crate) network: &'a Network,
    pub(crate) routes: Option<&'a RouteTable<'a>>,
    pub(crate) masters: Readiness,
}

impl<'a> DataFlow<'a> {
    pub(crate) fn new(
        vehicle: &'a Vehicle,
        network: &'a Network,
        routes: Option<&'a RouteTable<'a>>,
        extent: Extent,
        masters: impl Fn(ComponentIx) -> NodeSet,
    ) -> Self {
        let mut flow = Self { vehicle, network, routes, masters: Readiness::default() };
        Readiness::grow(
            vehicle,
            extent,
            &mut flow,
            |it| &mut it.masters,
            |flow, participant| {
                let places = match participant {
                    Participant::Component(component) => masters(component),
                    Participant::Aggregate(it) => {
                        network.works(Endpoint::Aggregate(it)).then(|| NodeIx::new(0)).into_iter().collect()
                    }
                };
                let is_fed = |node| {
                    vehicle.inputs(participant).iter().all(|&it| flow.arrives(it, participant.end_on(node), |_| false))
                };
                (places - flow.places(participant)).iter().filter(|&node| is_fed(node)).collect()
            },
        );
        flow
    }

    /// Where the members of standbys get their inputs, from masters or from each other.
    pub(crate) fn readiness(&self, standbys: impl Fn(ClusterIx) -> NodeSet) -> Readiness {
        self.readiness_within(Extent::Groups(self.vehicle.start_order()), standbys)
    }

    /// Likewise for the standbys of one deployment.
    pub(crate) fn readiness_in(&self, deployment: &Deployment) -> Readiness {
        self.readiness(|cluster| deployment[cluster].standby.into_iter().collect())
    }

    pub(crate) fn readiness_within(&self, extent: Extent, standbys: impl Fn(ClusterIx) -> NodeSet) -> Readiness {
        let (vehicle, mut readiness) = (self.vehicle, Readiness::default());
        Readiness::grow(
            vehicle,
            extent,
            &mut readiness,
            |it| it,
            |known, participant| {
                let Participant::Component(component) = participant else { return NodeSet::EMPTY };
                let is_fed = |node| {
                    let is_beside = |sender| known.places(vehicle, sender).contains(node);
                    vehicle.inputs(participant).iter().all(|&it| self.arrives(it, Endpoint::Node(node), is_beside))
                };
                standbys(vehicle.cluster_of(component)).iter().filter(|&node| is_fed(node)).collect()
            },
        );
        readiness
    }

    /// Whether a channel is optional, and is delivered in a `roomy` flow but not in this.
    pub(crate) fn leaves_out(&self, channel: ChannelIx, roomy: &DataFlow) -> bool {
        self.vehicle.stream(channel).is_optional && !self.is_delivered(channel) && roomy.is_delivered(channel)
    }

    pub(crate) fn operates(&self, participant: Participant) -> bool {
        !self.places(participant).is_empty()
    }
}

impl Operation for DataFlow<'_> {
    fn vehicle(&self) -> &Vehicle {
        self.vehicle
    }

    fn places(&self, participant: Participant) -> NodeSet {
        self.masters.places(self.vehicle, participant)
    }

    fn transit(
        &self,
        channel: ChannelIx,
        sender: Participant,
        [from, to]: [Endpoint; 2],
        is_timed: bool,
    ) -> Option<Time> {
        let (vehicle, stream) = (self.vehicle, self.vehicle.stream(channel));
        match self.routes {
            Some(routes) => routes.find(channel, sender, to).map(|route| route.path.transit),
            None if !self.network.is_wide_enough(vehicle, stream, from, to) => None,
            None if is_timed => {
                self.network.fastest_transit(vehicle, stream, from, to).filter(|&it| stream.is_in_time(it))
            }
            None => self.network.passes(vehicle, stream, from, to).then(Time::default),
        }
    }
}
