//! Where the rules leave a choice: fewer violations, then fewer features lost over the single faults, then less traffic.
//!
//! Simulated annealing over valid layouts, on a `forecast` of those. A move takes one cluster, or all that one feature
//! has on a node, to another node, perhaps in exchange for the like. That gathers a feature on few nodes.
//! With channels a second run follows, which lowers the `traffic` by moves that do no harm.

mod forecast;
mod room;
mod traffic;

use std::cmp::Ordering;

use smallvec::SmallVec;

use self::forecast::{Forecast, Harm, watched};
use self::room::Room;
use self::traffic::Traffic;
use super::problem::{Initial, Spot, Task, less};
use crate::control::{Effort, Steps};
use crate::method::Method;
use crate::vehicle::{FeatureIx, NodeIx, NodeSet};

/// On the benchmark's vehicles, ten times as many save no further feature.
const STEPS_PER_CLUSTER: u64 = 50_000;
/// A smaller car gets the steps of so many.
const LEAST_CLUSTERS: usize = 200;
/// A few tenths of a second. A layout that still has a violation gets this much, whatever its size.
const MOST_STEPS: Steps = Steps::millions(200);
/// In lost features, and in the second run in typical channels on one link: a move that costs so much is taken about one time in three.
const HOTTEST: f64 = 0.45;
const COLDEST: f64 = 0.06;
/// What a violation counts as on the way. The result is chosen by violations first.
const VIOLATION: f64 = 4.0;
/// Sums of shares that differ by less are equal.
const ROUNDING: f64 = 1e-6;

/// Less is better, compared in the order of the fields.
#[derive(Clone, Copy, Default)]
struct Cost {
    violations: i64,
    losses: f64,
    traffic: f64,
}

impl Cost {
    fn is_below(self, other: Self) -> bool {
        let compare =
            |one: f64, other: f64| if (one - other).abs() < ROUNDING { Ordering::Equal } else { one.total_cmp(&other) };
        let by_harm = self.violations.cmp(&other.violations).then(compare(self.losses, other.losses));
        by_harm.then(compare(self.traffic, other.traffic)).is_lt()
    }
}

struct Annealer<'a> {
    question: &'a Initial<'a>,
    forecast: Forecast<'a>,
    room: Room<'a>,
    /// In the second run.
    traffic: Option<Traffic<'a>>,
    spots: Vec<Spot>,
    left: Vec<[i64; 3]>,
    movable: Vec<usize>,
    /// For each task, the features that depend on it.
    features: Vec<Vec<FeatureIx>>,
    /// For each feature.
    harms: Vec<Harm>,
    /// All but the violations are counted from those of the start.
    cost: Cost,
    random: fastrand::Rng,
}

impl Task<'_> {
    /// Whether some allocation is neither pinned nor where it is remembered.
    pub(super) fn is_free_in(&self, spot: Spot) -> bool {
        (spot.homes - self.pinned_homes()).iter().any(|node| self.kept_as(node, spot.active.role_on(node)) == 0)
    }
}

impl Initial<'_> {
    /// Whether the pins and the remembered placement leave anything to prefer.
    pub(crate) fn leaves_choice(&self, spots: &[Spot]) -> bool {
        self.vehicle.all_nodes().len() > 1 && self.tasks.iter().zip(spots).any(|(task, &spot)| task.is_free_in(spot))
    }

    /// From valid spots for the whole vehicle, valid ones that keep as much and promise no more harm.
    pub(crate) fn preferred(&self, start: &[Spot], seed: u64, effort: &mut Effort) -> Vec<Spot> {
        if !self.leaves_choice(start) {
            return start.to_vec();
        }
        effort.count(Method::Preference);
        let mut annealer = Annealer::new(self, start, seed, effort);
        let clusters = annealer.movable.len().max(LEAST_CLUSTERS) as u64;
        let usual = Steps(STEPS_PER_CLUSTER * clusters).min(MOST_STEPS);
        effort.within(usual, |effort| annealer.run(effort));
        if annealer.cost.violations > 0 && usual < MOST_STEPS {
            effort.within(MOST_STEPS, |effort| annealer.run(effort));
        }
        if self.vehicle.has_channels() && !self.vehicle.links().is_empty() {
            annealer.traffic = Some(Traffic::new(self.vehicle, &annealer.spots, effort));
            effort.within(usual, |effort| annealer.run(effort));
        }
        annealer.spots
    }
}

impl<'a> Annealer<'a> {
    fn new(question: &'a Initial<'a>, start: &[Spot], seed: u64, effort: &mut Effort) -> Self {
        let (vehicle, forecast) = (question.vehicle, Forecast::new(question, effort));
        let mut room = Room::new(question, forecast.central_outages());
        let mut features = vec![Vec::new(); start.len()];
        for feature in vehicle.feature_indices() {
            watched(vehicle, feature).iter().for_each(|cluster| features[cluster.get()].push(feature));
        }
        let harms = Vec::from_iter(vehicle.feature_indices().map(|feature| forecast.harm_to(feature, start, effort)));
        let of_room = start.iter().enumerate().map(|(position, &spot)| room.book(position, spot, 1, effort));
        let violations = of_room.chain(harms.iter().copied()).map(|harm| harm.violations).sum();
        Self {
            question,
            traffic: None,
            spots: start.to_vec(),
            left: question.left(start),
            movable: (0..start.len())
                .filter(|&position| question.tasks[position].is_free_in(start[position]))
                .collect(),
            features,
            harms,
            forecast,
            room,
            cost: Cost { violations, ..Cost::default() },
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// Heats up and cools down once, and ends at the best layout that it has seen.
    fn run(&mut self, effort: &mut Effort) {
        let (moves, allowed) = (self.movable.len() * (40 + 20 * self.movable.len()), effort.left().0.max(1) as f64);
        let (mut best, mut moved, mut temperature) = ((self.cost, self.spots.clone()), Vec::new(), HOTTEST);
        for round in 0..moves {
            if effort.is_over() {
                break;
            }
            if round % 16 == 0 {
                let progress = (round as f64 / moves as f64).max(1.0 - effort.left().0 as f64 / allowed);
                temperature = HOTTEST * (COLDEST / HOTTEST).powf(progress);
            }
            effort.spend(100);
            let Some(nodes) = self.propose(&mut moved) else { continue };
            let Some(change) = self.attempt(&moved, nodes, temperature, effort) else { continue };
            self.cost = Cost {
                violations: self.cost.violations + change.violations,
                losses: self.cost.losses + change.losses,
                traffic: self.cost.traffic + change.traffic,
            };
            if self.cost.is_below(best.0) {
                effort.spend(self.spots.len());
                best.0 = self.cost;
                best.1.clone_from(&self.spots);
            }
        }
        self.return_to(best, effort);
    }

    fn return_to(&mut self, (cost, spots): (Cost, Vec<Spot>), effort: &mut Effort) {
        for (position, (&now, &then)) in
            self.spots.iter().zip(&spots).enumerate().filter(|(_, (now, then))| now != then)
        {
            self.room.book(position, now, -1, effort);
            self.room.book(position, then, 1, effort);
        }
        self.harms =
            self.question.vehicle.feature_indices().map(|it| self.forecast.harm_to(it, &spots, effort)).collect();
        (self.left, self.cost, self.spots) = (self.question.left(&spots), cost, spots);
    }

    /// Chooses two nodes, and the tasks whose roles on them are to be exchanged.
    fn propose(&mut self, moved: &mut Vec<usize>) -> Option<[NodeIx; 2]> {
        let (vehicle, first) = (self.question.vehicle, *self.random.choice(&self.movable)?);
        let homes = self.spots[first].homes;
        let from = homes.iter().nth(self.random.usize(..homes.len()))?;
        // Half the moves lead to a node that runs something of the same feature.
        let to = match self.random.choice(&self.features[first]).filter(|_| self.random.bool()) {
            Some(&feature) => self.spots[self.random.choice(watched(vehicle, feature))?.get()].active.master?,
            None => NodeIx::new(self.random.usize(..self.left.len())),
        };
        if from == to {
            return None;
        }
        moved.clear();
        self.gather(first, from, moved);
        if self.random.bool() {
            let mut others = (0..2 * self.left.len()).map(|_| self.movable[self.random.usize(..self.movable.len())]);
            let second = others.find(|&other| self.spots[other].homes.contains(to))?;
            self.gather(second, to, moved);
        }
        Some([from, to])
    }

    /// Adds a task, and perhaps what its features have on the same node, and what theirs have in turn.
    fn gather(&mut self, task: usize, node: NodeIx, moved: &mut Vec<usize>) {
        const MOST_MOVED: usize = 24;
        let start = moved.len();
        moved.extend((!moved.contains(&task)).then_some(task));
        let (mut next, leaders) = (start, [0, 1, 1, MOST_MOVED][self.random.usize(..4)]);
        while next < moved.len().min(start + leaders) {
            let features = self.features[moved[next]].iter().take(MOST_MOVED);
            let fellows = features.flat_map(|&it| watched(self.question.vehicle, it).iter().take(MOST_MOVED));
            for fellow in fellows.map(|cluster| cluster.get()) {
                let is_here = self.spots[fellow].active.nodes().contains(node);
                if is_here && moved.len() < start + MOST_MOVED && !moved.contains(&fellow) {
                    moved.push(fellow);
                }
            }
            next += 1;
        }
    }

    /// Makes the move if it is valid and costs no more than chance tolerates at this temperature. Returns the change in cost.
    fn attempt(
        &mut self,
        moved: &[usize],
        [one, other]: [NodeIx; 2],
        temperature: f64,
        effort: &mut Effort,
    ) -> Option<Cost> {
        let (question, mut left) = (self.question, [one, other].map(|node| self.left[node.get()]));
        effort.spend(50 * moved.len());
        let mut kept = 0;
        for &position in moved {
            let (task, old) = (&question.tasks[position], self.spots[position]);
            let new = Some(old.exchanged(one, other)).filter(|&spot| task.allows(spot))?;
            kept += task.kept(new) as isize - task.kept(old) as isize;
            for (left, node) in left.iter_mut().zip([one, other]) {
                *left = less(*left, less(task.takes(node, new.role(node)), task.takes(node, old.role(node))));
            }
        }
        if kept < 0 || left.as_flattened().iter().any(|&left| left < 0) {
            return None;
        }
        let tolerated = -temperature * self.random.f64().ln();
        self.exchange(moved, one, other);
        let is_apart = |&it: &usize| (question.closed_to(it, &self.spots) & self.spots[it].homes).is_empty();
        let change = moved.iter().all(is_apart).then(|| self.judge(moved, [one, other], tolerated, effort)).flatten();
        match change {
            Some(_) => [self.left[one.get()], self.left[other.get()]] = left,
            None => self.exchange(moved, one, other),
        }
        change
    }

    fn exchange(&mut self, moved: &[usize], one: NodeIx, other: NodeIx) {
        moved.iter().for_each(|&position| self.spots[position] = self.spots[position].exchanged(one, other));
    }

    /// Brings the estimates up to a move that has been made, if that is worth keeping.
    fn judge(
        &mut self,
        moved: &[usize],
        [one, other]: [NodeIx; 2],
        tolerated: f64,
        effort: &mut Effort,
    ) -> Option<Cost> {
        let flow = self.traffic.as_mut().map(|traffic| traffic.update(moved, &self.spots, effort));
        // Most moves of the second run fail here, before any feature is judged.
        if flow.is_none_or(|it| it.traffic <= tolerated || it.excess < -ROUNDING) {
            self.room
                .save(moved.iter().fold(NodeSet::EMPTY.with(one).with(other), |any, &it| any | self.spots[it].homes));
            let (mut change, mut touched) = (Harm::default(), SmallVec::<[FeatureIx; 16]>::new());
            for &position in moved {
                let (spot, room) = (self.spots[position], &mut self.room);
                change = change
                    + room.book(position, spot.exchanged(one, other), -1, effort)
                    + room.book(position, spot, 1, effort);
                touched.extend_from_slice(&self.features[position]);
            }
            touched.sort_unstable();
            touched.dedup();
            let harms = SmallVec::<[Harm; 16]>::from_iter(
                touched.iter().map(|&it| self.forecast.harm_to(it, &self.spots, effort)),
            );
            change =
                touched.iter().zip(&harms).fold(change, |sum, (feature, &harm)| sum + harm - self.harms[feature.get()]);
            let (Harm { violations, losses, unevenness }, traffic) = (change, flow.map_or(0.0, |it| it.traffic));
            let change = Cost { violations, losses: losses + flow.map_or(unevenness, |it| it.excess), traffic };
            let is_taken = match flow {
                None => VIOLATION * violations as f64 + change.losses <= tolerated,
                Some(_) => !Cost { traffic, ..Cost::default() }.is_below(change),
            };
            if is_taken {
                touched.into_iter().zip(harms).for_each(|(feature, harm)| self.harms[feature.get()] = harm);
                return Some(change);
            }
            self.room.restore();
        }
        self.traffic.iter_mut().for_each(Traffic::restore);
        None
    }
}
