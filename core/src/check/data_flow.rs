//! Rules R1 to R3, and what operates, stated plainly. Rates, transits and latencies are worked out afresh from the
//! project's own figures.

use smallvec::SmallVec;

use super::since::{Checked, Doubts};
use super::whole_car::Hardware;
use super::{Breach, Rule, require};
use crate::project::{Channel, MbitS, Time};
use crate::vehicle::flow::{Medium, RouteTable};
use crate::vehicle::{ChainIx, ChannelIx, Deployment, Endpoint, Participant, Route, Vehicle};

/// 8 × bytes / `divisor`, in units of 10⁻⁹ and rounded up: a rate from a period, or a time of sending from a rate.
fn bits_over(channel: &Channel, divisor: u64) -> u128 {
    (8_000_000_000 * u128::from(channel.bytes.unwrap_or(0))).div_ceil(divisor.into())
}

/// The ends that a route visits, found by walking back from its destination; `None` if its links do not join.
fn ends_of(vehicle: &Vehicle, route: &Route) -> Option<SmallVec<[Endpoint; 9]>> {
    let mut ends = SmallVec::from_elem(route.to, 1);
    for link in route.path.hops.iter().rev().map(|hop| hop.link()) {
        let ([one, other], here) = (vehicle.links()[link.get()], ends[ends.len() - 1]);
        ends.push(if here == one { other } else { Some(one).filter(|_| here == other)? });
    }
    ends.reverse();
    Some(ends)
}

fn capacity_of(vehicle: &Vehicle, end: Endpoint) -> Option<MbitS> {
    if let Endpoint::Aggregate(aggregate) = end { vehicle[aggregate].capacity } else { None }
}

/// What no fault changes about a route, of R1 and R3.
fn shape(vehicle: &Vehicle, route: &Route) -> Result<(), Breach> {
    let (channel, ends) = (&vehicle[route.channel], ends_of(vehicle, route).unwrap_or_default());
    let subject = || format!("a route of {}", channel.label());
    let is_simple = ends.len() > 1 && (1..ends.len()).all(|position| !ends[..position].contains(&ends[position]));
    require(is_simple && vehicle.senders(route.channel).contains(&route.sender), Rule::R1, subject)?;
    let passed = &ends[1..ends.len() - 1];
    let mut heads = route.path.hops.iter().map(|&hop| vehicle.topology().head(hop));
    let is_as_claimed = ends[1..].iter().all(|&end| heads.next() == Some(vehicle.position_of(end)));
    require(is_as_claimed && passed.iter().all(|&end| vehicle.forwards(end)), Rule::R1, subject)?;
    let sending = |capacity: Option<MbitS>| capacity.map_or(0, |it| bits_over(channel, it.bits_per_second()));
    let on_links =
        route.links().map(|link| u128::from(vehicle[link].latency.nanos()) + sending(vehicle[link].capacity));
    let transit: u128 = on_links.chain(passed.iter().map(|&end| sending(capacity_of(vehicle, end)))).sum();
    // Beyond the longest time of a project, one transit is as late as another.
    let [transit, claimed] =
        [transit, route.transit().nanos().into()].map(|it| it.min(u128::from(Time::MAX.nanos()) + 1));
    require(transit == claimed && channel.deadline.is_none_or(|it| transit <= it.nanos().into()), Rule::R3, subject)
}

/// For each medium, in bit/s. Routes of one channel and sender count once on each.
pub(super) fn loads(vehicle: &Vehicle, routes: &RouteTable, doubts: &Doubts) -> Vec<i128> {
    let topology = vehicle.topology();
    let mut loads = doubts.before.map_or_else(|| vec![0; topology.media().len()], |before| before.loads.clone());
    let mut passed = Vec::with_capacity(32);
    for &channel in &doubts.rerouted {
        let rate = bits_over(&vehicle[channel], vehicle[channel].period.map_or(1, Time::nanos)) as i128;
        let earlier = doubts.before.map_or(&[][..], |before| &before.routes[channel]);
        for (own, rate) in [(earlier, -rate), (&routes[channel], rate)] {
            for of_sender in own.chunk_by(|one, next| one.sender == next.sender) {
                passed.clear();
                for route in of_sender {
                    let by_others = passed.len();
                    topology.media_of(&route.path.hops).for_each(|medium| {
                        if !passed[..by_others].contains(&medium) {
                            passed.push(medium);
                            loads[medium.0] += rate;
                        }
                    });
                }
            }
        }
    }
    loads
}

fn capacities(vehicle: &Vehicle, routes: &RouteTable, doubts: &Doubts) -> Result<(), Breach> {
    let (topology, loads) = (vehicle.topology(), loads(vehicle, routes, doubts));
    let has_grown = |medium: &Medium| loads[medium.0] > doubts.before.map_or(0, |before| before.loads[medium.0]);
    for medium in topology.media().filter(has_grown) {
        let (part, load) = (topology.part(medium).0, loads[medium.0]);
        let capacity = match part {
            crate::vehicle::Element::Link(link) => vehicle[link].capacity,
            end => end.endpoint().and_then(|end| capacity_of(vehicle, end)),
        };
        require(capacity.is_none_or(|it| load <= it.bits_per_second().into()), Rule::R2, || part.name(vehicle))?;
    }
    Ok(())
}

pub(super) fn routes(
    hardware: &Hardware,
    deployment: &Deployment,
    routes: &RouteTable,
    doubts: &Doubts,
) -> Result<(), Breach> {
    let (vehicle, mut has_new) = (hardware.vehicle, false);
    let subject = |channel: ChannelIx| move || format!("a route of {}", vehicle[channel].label());
    for &channel in &doubts.rerouted {
        let own = &routes[channel];
        let is_each_once = own.is_sorted_by(|one, next| (one.sender, one.to) < (next.sender, next.to));
        require(is_each_once && own.iter().all(|route| route.channel == channel), Rule::R1, subject(channel))?;
        for route in own.iter().filter(|route| doubts.before.is_none_or(|it| !it.routes[channel].contains(route))) {
            shape(vehicle, route)?;
            has_new = true;
        }
    }
    for route in doubts.channels.ones().flat_map(|channel| &routes[ChannelIx::new(channel)]) {
        let start = vehicle.topology().head(route.path.hops[0].reversed());
        let (receiver, from) = (vehicle.receiver(route.channel), place(hardware, deployment, route.sender));
        let standby = standby_of(vehicle, deployment, receiver);
        let is_valid = route.links().all(|link| hardware.carries(link))
            && from.is_some_and(|from| vehicle.position_of(from) == start)
            && [place(hardware, deployment, receiver), standby].contains(&Some(route.to));
        require(is_valid, Rule::R1, subject(route.channel))?;
    }
    if has_new { capacities(vehicle, routes, doubts) } else { Ok(()) }
}

fn place(hardware: &Hardware, deployment: &Deployment, participant: Participant) -> Option<Endpoint> {
    match participant {
        Participant::Component(component) => {
            deployment[hardware.vehicle.cluster_of(component)].master.map(Endpoint::Node)
        }
        Participant::Aggregate(aggregate) => Some(Endpoint::Aggregate(aggregate)).filter(|&end| hardware.works(end)),
    }
}

fn standby_of(vehicle: &Vehicle, deployment: &Deployment, participant: Participant) -> Option<Endpoint> {
    let Participant::Component(component) = participant else { return None };
    deployment[vehicle.cluster_of(component)].standby.map(Endpoint::Node)
}

/// For each participant, where it gets its inputs, if it does. Empty in a car without channels.
pub(super) type Places = Vec<Option<Endpoint>>;

/// The least fixed point in which the doubted participants start afresh, each at its `place`.
fn closure(
    vehicle: &Vehicle,
    before: Option<&Places>,
    doubted: &[Participant],
    place: impl Fn(Participant) -> Option<Endpoint>,
    is_fed: impl Fn(&Places, Participant, Endpoint) -> bool,
) -> Places {
    let count = vehicle.participant_count() * usize::from(vehicle.has_channels());
    let mut places = before.map_or_else(|| vec![None; count], Vec::clone);
    doubted.iter().for_each(|&it| places[vehicle.position_among_participants(it)] = None);
    let (mut waiting, mut count) = (Vec::with_capacity(doubted.len()), usize::MAX);
    waiting.extend(doubted.iter().filter_map(|&it| Some((it, place(it)?))));
    while std::mem::replace(&mut count, waiting.len()) != waiting.len() {
        waiting.retain(|&(participant, end)| {
            let is_fed = is_fed(&places, participant, end);
            places[vehicle.position_among_participants(participant)] = is_fed.then_some(end);
            !is_fed
        });
    }
    places
}

/// What operates, and what gets through.
pub(super) struct Flow<'a> {
    pub(super) vehicle: &'a Vehicle,
    pub(super) routes: &'a RouteTable<'a>,
    pub(super) operating: &'a Places,
}

/// Where the masters and the aggregates operate.
pub(super) fn operating(hardware: &Hardware, deployment: &Deployment, routes: &RouteTable, doubts: &Doubts) -> Places {
    let (vehicle, before) = (hardware.vehicle, doubts.before.map(|it| &it.operating));
    let is_fed = |operating: &Places, it, end| Flow { vehicle, routes, operating }.is_fed(it, end, |_| false);
    closure(vehicle, before, &doubts.participants, |it| place(hardware, deployment, it), is_fed)
}

impl Flow<'_> {
    fn place(&self, participant: Participant) -> Option<Endpoint> {
        self.operating[self.vehicle.position_among_participants(participant)]
    }

    pub(super) fn operates(&self, participant: Participant) -> bool {
        self.operating.is_empty() || self.place(participant).is_some()
    }

    /// The time from an operating sender to a destination; `None` if it does not get through.
    fn way(&self, channel: ChannelIx, sender: Participant, to: Endpoint) -> Option<Time> {
        let period = self.vehicle[channel].period?;
        match self.place(sender)? {
            from if from == to => Some(Time::default()),
            _ if self.vehicle.links().is_empty() => Some(period),
            _ => self.routes[channel]
                .iter()
                .find(|it| (it.sender, it.to) == (sender, to))
                .map(|it| period + it.transit()),
        }
    }

    fn arrives(&self, channel: ChannelIx, to: Endpoint, is_beside: impl Fn(Participant) -> bool) -> bool {
        let heard =
            self.vehicle.senders(channel).iter().filter(|&&it| is_beside(it) || self.way(channel, it, to).is_some());
        heard.count() >= self.vehicle[channel].at_least.unwrap_or(1) as usize
    }

    fn is_fed(&self, participant: Participant, end: Endpoint, is_beside: impl Fn(Participant) -> bool) -> bool {
        self.vehicle.inputs(participant).iter().all(|&channel| self.arrives(channel, end, &is_beside))
    }

    pub(super) fn is_delivered(&self, channel: ChannelIx) -> bool {
        self.place(self.vehicle.receiver(channel)).is_some_and(|to| self.arrives(channel, to, |_| false))
    }

    fn stage(&self, participant: Participant) -> Option<Time> {
        let (Participant::Component(component), Endpoint::Node(node)) = (participant, self.place(participant)?) else {
            return Some(Time::default());
        };
        let it = &self.vehicle[component];
        let period = it.period.or(self.vehicle.project().cycle)?;
        let response = it.response.unwrap_or(period);
        // Mostly no WCET is longer, and the node's type need not be looked up.
        if it.wcet_on.values().chain(&it.wcet).all(|&wcet| wcet <= response) {
            return Some(period + response);
        }
        let wcet = self.vehicle[node].node_type.as_ref().and_then(|label| it.wcet_on.get(label).copied()).or(it.wcet)?;
        Some(period + wcet.max(response))
    }

    pub(super) fn is_in_time(&self, chain: ChainIx) -> bool {
        let (vehicle, chain) = (self.vehicle, self.vehicle.chain(chain));
        let way = |channel, sender| self.way(channel, sender, self.place(vehicle.receiver(channel))?);
        let onward = chain.channels.windows(2).map(|pair| way(pair[1], vehicle.receiver(pair[0])));
        let stages = chain.channels.iter().map(|&channel| self.stage(vehicle.receiver(channel)));
        let (first, Some(rest)) = (chain.channels[0], onward.chain(stages).sum::<Option<Time>>()) else { return false };
        let latencies = vehicle.senders(first).iter().filter_map(|&it| Some(self.stage(it)? + way(first, it)? + rest));
        latencies.filter(|&latency| latency <= chain.deadline).count() >= vehicle[first].at_least.unwrap_or(1) as usize
    }

    /// Where the members of standbys get their inputs.
    pub(super) fn ready(&self, deployment: &Deployment, doubts: &Doubts) -> Places {
        let (vehicle, before) = (self.vehicle, doubts.before.map(|it| &it.ready));
        let is_fed = |ready: &Places, member, end| {
            self.is_fed(member, end, |sender| ready[vehicle.position_among_participants(sender)] == Some(end))
        };
        closure(vehicle, before, &doubts.participants, |it| standby_of(vehicle, deployment, it), is_fed)
    }

    /// That `warm` is the deployment less the standbys that are not ready.
    pub(super) fn readiness(&self, deployment: &Deployment, warm: &Deployment, doubts: &Doubts) -> Result<(), Breach> {
        let (vehicle, ready) = (self.vehicle, self.ready(deployment, doubts));
        let is_as_before = |before: &Checked| {
            let mut doubted = doubts.participants.iter().map(|&it| vehicle.position_among_participants(it));
            (before.deployment, before.warm) == (deployment, warm) && doubted.all(|it| ready[it] == before.ready[it])
        };
        if doubts.before.is_some_and(is_as_before) {
            return Ok(());
        }
        for (cluster, active) in deployment.iter() {
            let is_ready = |_: &_| {
                ready.is_empty() || vehicle[cluster].components.iter().all(|member| ready[member.get()].is_some())
            };
            let is_as_claimed =
                (active.master, active.standby.filter(is_ready)) == (warm[cluster].master, warm[cluster].standby);
            require(is_as_claimed, Rule::Ready, || vehicle.cluster_label(cluster))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Project;
    use crate::vehicle::flow::{Path, Routes};
    use crate::vehicle::{Active, AggregateIx, Element, FeatureIx, LinkIx, NodeIx, Service};

    /// From the sensor s, link 0 leads to a, link 1 to b, and 2 from a to b. Link 3 is slow, and link 4 too thin.
    const CAR: &str = r#"{"format": 2, "fault_recovery_ms": 50, "supplies": [{"id": "p", "ideal": true}],
        "nodes": [{"id": "a", "supply": "p", "time_budget_ms": 9, "forwards": false}, {"id": "b", "supply": "p", "time_budget_ms": 9}],
        "aggregates": [{"id": "s", "supply": "p"}],
        "links": [{"between": ["s", "a"]}, {"between": ["s", "b"]}, {"between": ["a", "b"]},
                  {"between": ["s", "a"], "latency_ms": 9}, {"between": ["s", "a"], "mbit_s": 0.5}],
        "components": [{"id": "c", "asil": "D", "fail_op": 1, "wcet_ms": 1, "min_ftt_ms": 9}],
        "channels": [{"id": "h", "from": ["s"], "to": "c", "bytes": 125, "period_ms": 1, "deadline_ms": 5}],
        "features": [{"id": "f", "components": ["c"]}]}"#;

    #[test]
    fn each_rule_for_routes_rejects_its_breach() {
        let car = &Vehicle::new(Project::from_bytes(CAR.as_bytes()).unwrap()).unwrap();
        let [a, b] = [0, 1].map(|node| Some(NodeIx::new(node)));
        let [both, alone] = [b, None].map(|standby| Deployment::from_iter([Active { master: a, standby }]));
        let route = |to: usize, links: &[usize], millis| {
            let (channel, sender, mut here) = (ChannelIx::new(0), Participant::Aggregate(AggregateIx::new(0)), 2);
            let hops = links.iter().map(|&link| {
                let hop = *car.topology().exits[here].iter().find(|hop| hop.link().get() == link).unwrap();
                here = car.topology().head(hop);
                hop
            });
            let path = Path { transit: Time::from_millis(millis), hops: hops.collect() };
            let route = Route { channel, sender, to: Endpoint::Node(NodeIx::new(to)), path };
            Routes::default().with(car, &RouteTable::default(), [(channel, [route])].into_iter())
        };
        let broken = |failed: Option<usize>, deployment, routes: Routes| {
            let hardware = Hardware::after(car, failed.into_iter().map(|link| Element::Link(LinkIx::new(link))));
            hardware.routes(deployment, &routes.table(), &Doubts::about_all(car)).err().map(|breach| breach.rule)
        };
        assert_eq!(broken(None, &both, route(0, &[0], 0)), None);
        assert_eq!(broken(None, &both, route(0, &[1, 2], 0)), None);
        assert_eq!(broken(Some(0), &both, route(0, &[0], 0)), Some(Rule::R1));
        assert_eq!(broken(None, &both, route(1, &[0, 2], 0)), Some(Rule::R1));
        assert_eq!(broken(None, &both, route(0, &[1], 0)), Some(Rule::R1));
        assert_eq!(broken(None, &both, route(0, &[1, 1, 0], 0)), Some(Rule::R1));
        assert_eq!(broken(None, &alone, route(1, &[1], 0)), Some(Rule::R1));
        assert_eq!(broken(None, &both, route(0, &[4], 2)), Some(Rule::R2));
        assert_eq!(broken(None, &both, route(0, &[3], 9)), Some(Rule::R3));
        assert_eq!(broken(None, &both, route(0, &[3], 1)), Some(Rule::R3));

        let judged = |routes: Routes, warm, claim| {
            let claims = [(FeatureIx::new(0), claim)].into_iter();
            Hardware::after(car, [].into_iter())
                .services(&both, &routes.table(), Some(warm), claims, &Doubts::about_all(car))
                .err()
                .map(|it| it.rule)
        };
        assert_eq!(judged(route(0, &[0], 0), &alone, Service::Provided), None);
        assert_eq!(judged(route(0, &[0], 0), &both, Service::Provided), Some(Rule::Ready));
        assert_eq!(judged(route(1, &[1], 0), &both, Service::Provided), Some(Rule::Service));
    }
}
