//! Shrinks an infeasible vehicle to a minimal unsatisfiable subset of clusters and pins by a deletion
//! filter (Chinneck and Dravnieks, 1991): what can go without making the rest feasible, goes.

use super::conflict::{Conflict, Reason};
use super::counting::{reach, refute, shortages};
use super::encode::Encoding;
use super::problem::{Initial, Task};
use crate::control::{Effort, Steps};
use crate::method::Method;
use crate::project::Role;
use crate::solve::answer::{Engine, Feasibility};
use crate::solve::pb::{Answer, Var};
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, NodeIx, NodeSet, PinIx, Resource, Vehicle};

/// The most that one question about a smaller set may take.
const STEPS_EACH: Steps = Steps::millions(400);

/// An unsatisfiable core is only a head start, so Z3 gets little time for it.
const CORE_STEPS: Steps = Steps::millions(50);

/// A set that is known to be infeasible.
#[derive(Clone)]
struct InfeasibleSet<'a> {
    vehicle: &'a Vehicle,
    clusters: Vec<ClusterIx>,
    pins: Vec<PinIx>,
}

impl<'a> InfeasibleSet<'a> {
    fn all(vehicle: &'a Vehicle) -> Self {
        Self {
            vehicle,
            clusters: vehicle.cluster_indices().collect(),
            pins: (0..vehicle.pins().len()).map(PinIx::new).collect(),
        }
    }

    fn question(&self) -> Initial<'a> {
        Initial::part(self.vehicle, &self.clusters, self.pins.iter().copied())
    }

    /// A cluster takes its pins with it.
    fn keep_clusters(mut self, keep: impl Fn(ClusterIx) -> bool) -> Self {
        self.clusters.retain(|&cluster| keep(cluster));
        self.pins.retain(|pin| keep(self.vehicle.pins()[pin.get()].cluster));
        self
    }

    fn keep_pins(mut self, keep: impl Fn(PinIx) -> bool) -> Self {
        self.pins.retain(|&pin| keep(pin));
        self
    }

    /// Only what a counting argument needs, if there is one.
    fn counted(self) -> Result<Self, Self> {
        match refute(&self.question()) {
            Some(found) => Ok(self.keep_clusters(|cluster| found.clusters.binary_search(&cluster).is_ok())),
            None => Err(self),
        }
    }

    /// Only Z3's unsatisfiable core, if Z3 finds one.
    fn core(self, effort: &mut Effort) -> Self {
        let question = self.question();
        if !question.is_small_for(CORE_STEPS) {
            return self;
        }
        let mut encoding = Encoding::without_pins(&question, true);
        let mut switches: Vec<Var> = encoding.present.clone();
        for pin in self.pins.iter().map(|pin| self.vehicle.pins()[pin.get()]) {
            let switch = encoding.formula.var(format!("pin{}", switches.len()));
            encoding.pin(self.clusters.partition_point(|&other| other < pin.cluster), pin.node, pin.role, Some(switch));
            switches.push(switch);
        }
        let Answer::Impossible(core) = effort.within(CORE_STEPS, |effort| encoding.formula.solve(&switches, effort))
        else {
            return self;
        };
        let needed = |position: Result<usize, usize>, offset: usize| {
            position.is_ok_and(|p| core.binary_search(&switches[offset + p]).is_ok())
        };
        let smaller = self.clone().keep_pins(|pin| needed(self.pins.binary_search(&pin), self.clusters.len()));
        smaller.keep_clusters(|cluster| needed(self.clusters.binary_search(&cluster), 0))
    }

    fn conflict(self, minimal: bool, reason: Option<Reason>) -> Conflict {
        let reason = refute(&self.question()).map(|found| found.reason).or(reason).unwrap_or(Reason::NoArrangement);
        Conflict { clusters: self.clusters, pins: self.pins, minimal, reason }
    }
}

/// What can be said of an infeasible vehicle at once.
pub(crate) fn explain_quickly(vehicle: &Vehicle) -> Conflict {
    InfeasibleSet::all(vehicle).counted().unwrap_or_else(|all| all).conflict(false, None)
}

/// `vehicle` must be infeasible.
pub(crate) fn explain(vehicle: &Vehicle, engine: Engine, effort: &mut Effort) -> Conflict {
    let set = InfeasibleSet::all(vehicle).counted().unwrap_or_else(|all| all.core(effort));
    let mut filter = DeletionFilter { set, engine, minimal: true };
    // Pins go first: a reason that needs none is the more basic one.
    let pins = filter.set.pins.clone();
    filter.drop_pins(&pins, effort);
    filter.drop_clusters(effort);
    let example = filter.example(effort);
    filter.set.conflict(filter.minimal, example)
}

struct DeletionFilter<'a> {
    set: InfeasibleSet<'a>,
    engine: Engine,
    minimal: bool,
}

impl<'a> DeletionFilter<'a> {
    /// Goes on with `fewer` if that is infeasible too. `None` if that stays open.
    fn adopt(&mut self, fewer: InfeasibleSet<'a>, effort: &mut Effort) -> Option<bool> {
        effort.count(Method::Deletion);
        effort.spend(200 * (fewer.clusters.len() + fewer.pins.len()));
        if effort.is_over() {
            return None;
        }
        let fewer = match fewer.counted() {
            Ok(counted) => counted,
            Err(fewer) => match effort.within(STEPS_EACH, |effort| fewer.question().place(self.engine, effort)) {
                Feasibility::Impossible => fewer,
                Feasibility::Found(_) => return Some(false),
                Feasibility::Stopped => return None,
            },
        };
        self.set = fewer;
        Some(true)
    }

    /// Drops all of `pins` if it can, and otherwise tries each half.
    fn drop_pins(&mut self, pins: &[PinIx], effort: &mut Effort) {
        let fewer = self.set.clone().keep_pins(|pin| pins.binary_search(&pin).is_err());
        if fewer.pins.len() == self.set.pins.len() {
            return;
        }
        match self.adopt(fewer, effort) {
            Some(true) => {}
            answer if pins.len() == 1 || effort.is_over() => self.minimal &= answer.is_some() && pins.len() == 1,
            _ => {
                // The later of two equal pins goes.
                let (first, second) = pins.split_at(pins.len() / 2);
                self.drop_pins(second, effort);
                self.drop_pins(first, effort);
            }
        }
    }

    fn drop_clusters(&mut self, effort: &mut Effort) {
        let mut tasks = self.set.question().tasks;
        tasks.shared_sort_by_key(|task| Resource::ALL.map(|resource| task.least_demand[resource]));
        let (mut needed, vehicle): (Vec<&Task>, _) = (Vec::new(), self.set.vehicle);
        let demands = |task: &Task| vehicle.demands[task.cluster.get()].iter();
        for task in &tasks {
            // Without a larger twin, the smaller one can take its spot in the layout that proved it needed.
            let is_smaller_twin = |other: &&Task| {
                (other.copies, other.hot, other.pinned) == (task.copies, task.hot, task.pinned)
                    && (other.allowed(), &other.apart_rules) == (task.allowed(), &task.apart_rules)
                    && demands(other).zip(demands(task)).all(|(&small, &large)| small.least(large) == small)
            };
            if self.set.clusters.binary_search(&task.cluster).is_err() || needed.iter().any(is_smaller_twin) {
                continue;
            }
            if effort.is_over_now() {
                self.minimal = false;
                break;
            }
            match self.adopt(self.set.clone().keep_clusters(|cluster| cluster != task.cluster), effort) {
                Some(true) => {}
                Some(false) => needed.push(task),
                None => self.minimal = false,
            }
        }
    }

    /// Places all but the largest cluster, and says where that one then finds no room.
    fn example(&self, effort: &mut Effort) -> Option<Reason> {
        let mut question = self.set.question();
        if refute(&question).is_some() {
            return None;
        }
        let largest = (0..question.tasks.len()).max_by_key(|&position| question.tasks[position].least_demand.time())?;
        let last = question.tasks.remove(largest);
        let Feasibility::Found(others) = effort.within(STEPS_EACH, |effort| question.place(self.engine, effort)) else {
            return None;
        };
        let (vehicle, left) = (question.vehicle, question.left(others.value()));
        let mut taken = NodeSet::EMPTY;
        for (&role, reach) in Role::ALL.iter().zip(reach(&last)) {
            for _ in 0..last.count_of(role) {
                let is_apart = |&node: &NodeIx| taken.len() != 1 || vehicle.are_independent(taken.with(node));
                let candidates: NodeSet = (reach - taken).iter().filter(is_apart).collect();
                if let Some(rooms) = shortages(&last, role, candidates, &left) {
                    return Some(Reason::NoRoom { cluster: last.cluster, role, rooms, forced: false });
                }
                let node = candidates
                    .iter()
                    .find(|&node| shortages(&last, role, NodeSet::EMPTY.with(node), &left).is_none())?;
                taken = taken.with(node);
            }
        }
        None
    }
}
