//! A quick estimate of what the single faults do to a layout, without solving their follow-ups.
//!
//! Features are judged as if every surviving holder had room. `room` estimates what is left of that.

use std::ops::{Add, Sub};

use rustc_hash::FxHashMap;

use crate::control::Effort;
use crate::solve::initial::problem::{Initial, Spot};
use crate::vehicle::service::Masters;
use crate::vehicle::{ClusterIx, Endpoint, FeatureIx, Form, Network, NodeSet, Platform, Service, Situation, Vehicle};

/// Bounds faults × (parts + features). Of a car beyond that, the last links and aggregates are left out.
const MOST_ENTRIES: usize = 400_000;
/// What a degraded feature counts as, in lost ones.
const DEGRADED: f64 = 0.2;

/// Summed over the intact car and the single faults. Less is better.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Harm {
    pub(super) violations: i64,
    /// In lost features.
    pub(super) losses: f64,
    /// Likewise, for an uneven load before any fault. It only guides the search.
    pub(super) unevenness: f64,
}

impl Add for Harm {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            violations: self.violations + other.violations,
            losses: self.losses + other.losses,
            unevenness: self.unevenness + other.unevenness,
        }
    }
}

impl Sub for Harm {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            violations: self.violations - other.violations,
            losses: self.losses - other.losses,
            unevenness: self.unevenness - other.unevenness,
        }
    }
}

/// The faults that are all the same to one feature.
struct Case {
    /// One of them, by its position among the outages.
    outage: usize,
    count: i64,
    is_due: bool,
    least: Service,
    /// What it gets while all its clusters run on, if the network makes no difference between the nodes.
    undisturbed: Option<Service>,
}

pub(super) struct Forecast<'a> {
    question: &'a Initial<'a>,
    /// The intact car first.
    outages: Vec<(Situation, Network)>,
    cases: Vec<Vec<Case>>,
}

/// The clusters whose moves are taken to bear on a feature. Of very many upstream, only its own.
pub(super) fn watched(vehicle: &Vehicle, feature: FeatureIx) -> &[ClusterIx] {
    const MOST_WATCHED: usize = 64;
    Some(vehicle.clusters_behind(feature))
        .filter(|all| all.len() <= MOST_WATCHED)
        .unwrap_or(vehicle.clusters_of(feature))
}

/// Where the masters may be after a fault.
struct Survivors<'a> {
    vehicle: &'a Vehicle,
    spots: &'a [Spot],
    outage: &'a (Situation, Network),
    may_start_cold: bool,
}

impl Masters for Survivors<'_> {
    fn of(&self, cluster: ClusterIx) -> NodeSet {
        let (spot, (situation, network)) = (self.spots[cluster.get()], self.outage);
        let (running, homes) = (spot.active.nodes() & situation.alive, spot.homes & situation.alive);
        match () {
            _ if situation.failed.is_empty() => spot.active.master.into_iter().collect(),
            _ if !self.may_start_cold || homes == running => running,
            _ if self.vehicle[cluster].hot => running | (homes - network.around(running)),
            _ => homes,
        }
    }
}

impl<'a> Forecast<'a> {
    /// The question must be about the whole vehicle.
    pub(super) fn new(question: &'a Initial<'a>, effort: &mut Effort) -> Self {
        let (vehicle, intact) = (question.vehicle, question.vehicle.intact());
        let size = vehicle.parts().count() + vehicle.feature_indices().len();
        let faults = vehicle.fallible(intact).take(MOST_ENTRIES / size).map(|fault| vehicle.without(intact, fault));
        let outages = Vec::from_iter([intact].into_iter().chain(faults).map(|it| (it, Network::new(vehicle, it))));
        effort.spend(100 * size * outages.len());
        let mut layouts = FxHashMap::default();
        let kinds = Vec::from_iter(outages.iter().map(|(situation, network)| {
            let reach = Vec::from_iter(vehicle.all_nodes().iter().map(|it| network.reached_from(Endpoint::Node(it))));
            let is_whole = situation.alive.iter().all(|node| reach[node.get()] == situation.alive);
            let count = layouts.len();
            (*layouts.entry((reach, situation.failed.is_empty())).or_insert(count), is_whole)
        }));
        let cases = vehicle.feature_indices().map(|feature| cases_of(vehicle, feature, &outages, &kinds)).collect();
        Self { question, outages, cases }
    }

    /// The intact car, and each fault that takes nodes.
    pub(super) fn central_outages(&self) -> Vec<Situation> {
        let all = self.question.vehicle.all_nodes();
        self.outages.iter().map(|it| it.0).filter(|it| it.failed.is_empty() || it.alive != all).collect()
    }

    pub(super) fn harm_to(&self, feature: FeatureIx, spots: &[Spot], effort: &mut Effort) -> Harm {
        let vehicle = self.question.vehicle;
        let (clusters, mut harm) = (watched(vehicle, feature), Harm::default());
        let masters: NodeSet = clusters.iter().filter_map(|cluster| spots[cluster.get()].active.master).collect();
        effort.spend(5 * (clusters.len() + self.cases[feature.get()].len()));
        for case in &self.cases[feature.get()] {
            let outage = &self.outages[case.outage];
            let mut service = |may_start_cold| {
                let survivors = &Survivors { vehicle, spots, outage, may_start_cold };
                let all_run_on =
                    || masters.is_subset(outage.0.alive) || clusters.iter().all(|&it| !survivors.of(it).is_empty());
                case.undisturbed.filter(|_| all_run_on()).unwrap_or_else(|| {
                    let service = Platform::new(vehicle, survivors, &outage.1).service(feature);
                    // A loss is mostly plain without a look at the data.
                    let upstream = vehicle.start_order_for(feature).len() * usize::from(service < Service::Lost);
                    effort.spend(10 + 10 * clusters.len() + 30 * upstream);
                    service
                })
            };
            let given = service(true);
            if case.is_due && (given > case.least || vehicle.is_urgent(feature) && service(false) > case.least) {
                harm.violations += case.count;
            }
            harm.losses += case.count as f64 * [0.0, DEGRADED, 1.0][given as usize];
        }
        harm
    }
}

/// `kinds` tells for each outage how the nodes reach each other, by a number, and whether all reach all.
fn cases_of(
    vehicle: &Vehicle,
    feature: FeatureIx,
    outages: &[(Situation, Network)],
    kinds: &[(usize, bool)],
) -> Vec<Case> {
    /// Every master on any of these nodes.
    struct Anywhere(NodeSet);
    impl Masters for Anywhere {
        fn of(&self, _: ClusterIx) -> NodeSet {
            self.0
        }
    }
    let needed = Vec::from_iter(vehicle.aggregates_behind(feature).into_iter().map(Endpoint::Aggregate));
    let channels =
        vehicle.forms(feature).flat_map(Form::with_branches).flat_map(|form| vehicle.channels_named_by(form));
    let inputs = vehicle.start_order_for(feature).iter().flatten().flat_map(|&it| vehicle.inputs(it)).copied();
    // The largest channel stands for all, in telling which faults lengthen the feature's paths.
    let probe = vehicle.is_timed(feature).then(|| channels.chain(inputs).max_by_key(|&it| vehicle[it].bytes)).flatten();
    let (mut cases, mut known) = (Vec::<Case>::new(), FxHashMap::default());
    for (outage, ((situation, network), &(kind, is_whole))) in outages.iter().zip(kinds).enumerate() {
        let reach = Vec::from_iter(needed.iter().map(|&end| (network.works(end), network.reached_from(end))));
        let is_flat = is_whole && reach.iter().all(|&(_, from)| from.is_empty() || from == situation.alive);
        let is_due = vehicle.is_due(feature, *situation);
        let transits = probe.map(|channel| {
            let ends = || vehicle.all_nodes().iter().map(Endpoint::Node).chain(needed.iter().copied());
            let pairs = situation.alive.iter().flat_map(|node| ends().map(move |end| (Endpoint::Node(node), end)));
            Vec::from_iter(pairs.map(|(from, to)| network.fastest_transit(vehicle, vehicle.stream(channel), from, to)))
        });
        let is_flat = is_flat && !vehicle.is_timed(feature);
        let case = *known.entry((kind, reach, is_due, transits)).or_insert_with(|| {
            let undisturbed =
                is_flat.then(|| Platform::new(vehicle, &Anywhere(situation.alive), network).service(feature));
            cases.push(Case {
                outage,
                count: 0,
                is_due,
                least: vehicle.least_acceptable(feature, *situation),
                undisturbed,
            });
            cases.len() - 1
        });
        cases[case].count += 1;
    }
    cases
}
