//! The data flow of a follow-up for Z3: a variable for each path that a sender may take, under the capacities, and
//! helpers for what operates, what is ready and what is in time. A loop is unrolled, so that it cannot feed itself.

use std::collections::BTreeMap;

use super::encode::Encoding;
use crate::project::Time;
use crate::solve::pb::{Assignment, Lit, Var};
use crate::solve::routing::candidate_paths;
use crate::vehicle::flow::{Medium, Routes};
use crate::vehicle::{ChainIx, ChannelIx, Endpoint, Form, NodeIx, Participant, Route};

/// A loop is unrolled once for each member, but no more often than this.
const MOST_ROUNDS: usize = 24;

/// For each participant, the ends where it may be fed, each with a helper.
type Fed = Vec<Vec<(Endpoint, Var)>>;

/// A channel, a sender, the destination and the start.
type Connection = (ChannelIx, Participant, Endpoint, Endpoint);
/// Where a participant may be, each end with the choices that put it there. An aggregate takes none.
type Places = Vec<(Endpoint, Option<Vec<Var>>)>;

/// Ordered, as the order of a formula decides how Z3 breaks ties.
#[derive(Default)]
pub(super) struct FlowVars {
    /// With all masters, and without those that start cold.
    operating: [Fed; 2],
    paths: BTreeMap<Connection, Vec<(Var, Route)>>,
}

impl Encoding<'_> {
    pub(super) fn state_data_flow(&mut self) {
        let is_urgent = self.problem.features().iter().any(|(_, duty)| duty.is_some_and(|it| it.is_urgent));
        for warm_only in [false, true].into_iter().filter(|&warm_only| is_urgent || !warm_only) {
            self.flow.operating[usize::from(warm_only)] =
                self.closure(None, |it, participant| it.masters(participant, warm_only));
        }
    }

    fn masters(&self, participant: Participant, warm_only: bool) -> Places {
        match participant {
            Participant::Aggregate(it) => Vec::from_iter(
                [(Endpoint::Aggregate(it), None)].into_iter().filter(|it| self.problem.network.works(it.0)),
            ),
            Participant::Component(it) => self.on_each_node(|node| {
                self.on(self.problem.vehicle.cluster_of(it), [node].into_iter().collect(), warm_only)
            }),
        }
    }

    fn standbys(&self, participant: Participant) -> Places {
        let Participant::Component(component) = participant else { return Vec::new() };
        let choices = &self.choices[self.problem.vehicle.cluster_of(component).get()];
        self.on_each_node(|node| choices.iter().filter(|it| it.1.standby == Some(node)).map(|it| it.0).collect())
    }

    fn on_each_node(&self, choices: impl Fn(NodeIx) -> Vec<Var>) -> Places {
        let each = self.problem.question.situation.alive.iter().map(|node| (node, choices(node)));
        each.filter(|(_, vars)| !vars.is_empty()).map(|(node, vars)| (Endpoint::Node(node), Some(vars))).collect()
    }

    /// Of masters, or of standbys if the `masters` are given.
    fn closure(&mut self, masters: Option<&Fed>, places: impl Fn(&Self, Participant) -> Places) -> Fed {
        let vehicle = self.problem.vehicle;
        let mut fed = vec![Vec::new(); vehicle.participant_count()];
        for group in vehicle.start_order() {
            self.is_exact &= group.len() <= MOST_ROUNDS;
            for &participant in std::iter::repeat_n(group, group.len().min(MOST_ROUNDS)).flatten() {
                let ends = places(self, participant).into_iter().map(|(end, choices)| {
                    let is_fed = self.helper();
                    choices.into_iter().for_each(|any| self.implies(is_fed, any));
                    for &channel in vehicle.inputs(participant) {
                        self.implies_arrival(is_fed, channel, end, masters.unwrap_or(&fed), masters.map(|_| &fed));
                    }
                    (end, is_fed)
                });
                fed[vehicle.position_among_participants(participant)] = ends.collect();
            }
        }
        fed
    }

    fn implies_arrival(
        &mut self,
        helper: Var,
        channel: ChannelIx,
        to: Endpoint,
        masters: &Fed,
        standbys: Option<&Fed>,
    ) {
        let vehicle = self.problem.vehicle;
        let heard = vehicle.senders(channel).iter().map(|&sender| {
            let (is_heard, position) = (self.helper(), vehicle.position_among_participants(sender));
            let beside = standbys.iter().flat_map(|fed| &fed[position]).filter(|it| it.0 == to).map(|it| it.1);
            let ways = self.ways_from(channel, sender, &masters[position], to).into_iter().map(|(way, ..)| way);
            self.implies(is_heard, Vec::from_iter(ways.chain(beside)));
            is_heard
        });
        let heard = heard.collect();
        self.implies_at_least(helper, vehicle.stream(channel).at_least, heard);
    }

    /// A new helper for each start and path by which a sender gets through, with what that adds to a chain.
    fn ways_from(
        &mut self,
        channel: ChannelIx,
        sender: Participant,
        starts: &[(Endpoint, Var)],
        to: Endpoint,
    ) -> Vec<(Var, Endpoint, Time)> {
        let (vehicle, mut ways) = (self.problem.vehicle, Vec::new());
        let period = vehicle.stream(channel).period;
        for &(from, operates) in starts {
            let paths = match () {
                _ if from == to => vec![(None, Time::default())],
                _ if vehicle.links().is_empty() => vec![(None, period)],
                _ => self
                    .paths(channel, sender, from, to)
                    .iter()
                    .map(|(var, it)| (Some(*var), period + it.transit()))
                    .collect(),
            };
            for (path, time) in paths {
                let way = self.helper();
                path.into_iter().chain([operates]).for_each(|needed| self.implies(way, [needed]));
                ways.push((way, from, time));
            }
        }
        ways
    }

    fn paths(&mut self, channel: ChannelIx, sender: Participant, from: Endpoint, to: Endpoint) -> &[(Var, Route)] {
        let (key, vehicle) = ((channel, sender, to, from), self.problem.vehicle);
        if !self.flow.paths.contains_key(&key) {
            let (paths, is_all) = candidate_paths(vehicle, self.problem.network, channel, from, to);
            self.is_exact &= is_all;
            let choices_at = |places: Places, end| {
                places
                    .into_iter()
                    .filter(|it| it.0 == end)
                    .map(|it| it.1)
                    .collect::<Option<Vec<_>>>()
                    .map(|it| it.concat())
            };
            let receiver = vehicle.receiver(channel);
            let ends = [
                choices_at(self.masters(sender, false), from),
                choices_at([self.masters(receiver, false), self.standbys(receiver)].concat(), to),
            ];
            let declared = paths.into_iter().map(|path| {
                let is_taken = self.helper();
                ends.iter().flatten().for_each(|any| self.implies(is_taken, any.iter().copied()));
                (is_taken, Route { channel, sender, to, path })
            });
            let declared = Vec::from_iter(declared);
            self.formula.at_most(1, declared.iter().map(|it| (it.0, 1)));
            self.flow.paths.insert(key, declared);
        }
        &self.flow.paths[&key]
    }

    fn operating(&self, participant: Participant, warm_only: bool) -> Vec<(Endpoint, Var)> {
        self.flow.operating[usize::from(warm_only)][self.problem.vehicle.position_among_participants(participant)]
            .clone()
    }

    pub(super) fn implies_operating(&mut self, helper: Var, participant: Participant, warm_only: bool) {
        if self.problem.vehicle.has_channels() {
            self.implies(helper, self.operating(participant, warm_only).into_iter().map(|it| it.1));
        }
    }

    pub(super) fn gets_its_data(&mut self, provided: Var, form: &Form, warm_only: bool) {
        form.components.iter().for_each(|&it| self.implies_operating(provided, Participant::Component(it), warm_only));
        for &channel in &form.channels {
            let places = self.operating(self.problem.vehicle.receiver(channel), warm_only);
            let masters = std::mem::take(&mut self.flow.operating[usize::from(warm_only)]);
            let delivered = Vec::from_iter(places.into_iter().map(|(to, operates)| {
                let is_delivered = self.helper();
                self.implies(is_delivered, [operates]);
                self.implies_arrival(is_delivered, channel, to, &masters, None);
                is_delivered
            }));
            self.flow.operating[usize::from(warm_only)] = masters;
            self.implies(provided, delivered);
        }
        form.chains.iter().for_each(|&chain| self.implies_in_time(provided, chain, warm_only));
    }

    /// Enough of the first channel's senders must each start a way along the whole chain that is in time.
    fn implies_in_time(&mut self, provided: Var, chain: ChainIx, warm_only: bool) {
        let (vehicle, chain) = (self.problem.vehicle, self.problem.vehicle.chain(chain));
        let stage = |participant, end| match (participant, end) {
            (Participant::Component(component), Endpoint::Node(node)) => vehicle.stage(component, node),
            _ => Time::default(),
        };
        let timely = vehicle.senders(chain.channels[0]).iter().map(|&first| {
            let (is_timely, mut terms, mut sender) = (self.helper(), Vec::new(), first);
            for (position, &channel) in chain.channels.iter().enumerate() {
                let (receiver, known) = (vehicle.receiver(channel), terms.len());
                for (to, operates) in self.operating(receiver, warm_only) {
                    for (way, from, time) in self.ways_from(channel, sender, &self.operating(sender, warm_only), to) {
                        self.implies(way, [operates]);
                        let start = if position == 0 { stage(sender, from) } else { Time::default() };
                        terms.push((way, (start + time + stage(receiver, to)).nanos()));
                    }
                }
                self.implies(is_timely, terms[known..].iter().map(|it| it.0));
                sender = receiver;
            }
            if chain.can_be_late {
                self.formula.at_most(chain.deadline.nanos(), terms);
            }
            is_timely
        });
        let timely = timely.collect();
        self.implies_at_least(provided, vehicle.stream(chain.channels[0]).at_least, timely);
    }

    /// For each cluster that can have one, the wish for a standby that is ready and that its master reaches.
    pub(super) fn useful_standbys(&mut self) -> Vec<(Vec<Lit>, u64)> {
        let (vehicle, masters) = (self.problem.vehicle, self.flow.operating[0].clone());
        let (fed, mut wishes) = (self.closure(Some(&masters), Self::standbys), Vec::new());
        for cluster in vehicle.cluster_indices() {
            let useful =
                Vec::from_iter(self.choices[cluster.get()].iter().filter(|it| it.2.useful_standbys > 0).copied());
            if !useful.is_empty() {
                let is_useful = self.helper();
                self.implies(is_useful, useful.iter().map(|it| it.0));
                vehicle[cluster]
                    .components
                    .iter()
                    .for_each(|member| self.implies(is_useful, fed[member.get()].iter().map(|it| it.1)));
                wishes.push((vec![is_useful.into()], vehicle[cluster].standby_points));
            }
        }
        wishes
    }

    /// Rule R2, over all the paths that have been asked for.
    pub(super) fn state_capacities(&mut self) {
        let vehicle = self.problem.vehicle;
        let mut passing = BTreeMap::<Medium, BTreeMap<_, Vec<Var>>>::new();
        for (is_taken, route) in self.flow.paths.values().flatten() {
            for medium in vehicle.topology().media_of(&route.path.hops) {
                passing.entry(medium).or_default().entry((route.channel, route.sender)).or_default().push(*is_taken);
            }
        }
        for (medium, multicasts) in passing {
            let Some(capacity) = vehicle.binding_capacity(medium) else { continue };
            let terms = Vec::from_iter(multicasts.into_iter().map(|((channel, _), paths)| {
                let passes = self.helper();
                paths.into_iter().for_each(|is_taken| self.implies(is_taken, [passes]));
                (passes, vehicle.stream(channel).rate.bits_per_second())
            }));
            self.formula.at_most(capacity.bits_per_second(), terms);
        }
    }

    pub(super) fn routes(&self, assignment: &Assignment) -> Routes {
        let taken = self.flow.paths.values().flatten().filter(|it| assignment.holds(it.0)).map(|it| it.1.clone());
        let taken = Vec::from_iter(taken);
        let by_channel =
            taken.chunk_by(|one, other| one.channel == other.channel).map(|it| (it[0].channel, it.to_vec()));
        Routes::default().with(self.problem.vehicle, &Default::default(), by_channel)
    }
}
