//! Worst-fit decreasing, and then descent by exchanges: where choice is left, the load and the
//! passive copies are spread evenly.

use super::problem::{Initial, Spot, Task, counts, less};
use crate::project::Role;
use crate::sorting::SharedSort;
use crate::vehicle::{NodeIx, NodeSet};

/// Evenness is only a preference, so the descent is cut short.
const MOST_PASSES: usize = 4;

/// How full each node is.
struct Gauge {
    budgets: Vec<[i64; 3]>,
    left: Vec<[i64; 3]>,
    /// Passive copies, with the larger ones counting a little more.
    passive: Vec<f64>,
    mean_time: f64,
}

impl Gauge {
    fn empty(question: &Initial) -> Self {
        let budgets = question.budgets();
        let time: f64 = question.tasks.iter().map(|task| task.least_demand.time().nanos() as f64).sum();
        let mean_time = time / question.tasks.len() as f64;
        Self { left: budgets.clone(), passive: vec![0.0; budgets.len()], budgets, mean_time }
    }

    fn passive_weight(&self, task: &Task) -> f64 {
        1.0 + task.least_demand.time().nanos() as f64 / self.mean_time / 4.0
    }

    fn add(&mut self, task: &Task, spot: Spot, sign: i64) {
        for node in spot.homes.iter() {
            self.left[node.get()] =
                less(self.left[node.get()], task.takes(node, spot.role(node)).map(|amount| sign * amount));
        }
        let weight = sign as f64 * self.passive_weight(task);
        spot.passive().iter().for_each(|node| self.passive[node.get()] += weight);
    }

    /// The share of its scarcest budget that a node would have taken with the task in a role.
    fn fill_with(&self, task: &Task, role: Role, node: NodeIx, resources: std::ops::Range<usize>) -> f64 {
        let (budget, left) = (self.budgets[node.get()], less(self.left[node.get()], task.takes(node, Some(role))));
        resources
            .map(|k| if left[k] < 0 { 2.0 } else { 1.0 } - left[k] as f64 / budget[k].max(1) as f64)
            .fold(0.0, f64::max)
    }

    /// The emptiest spot among those that keep the most of the remembered placement. `closed` nodes come last.
    fn best_spot(&self, task: &Task, closed: NodeSet) -> Option<Spot> {
        let ranked = |key: &dyn Fn(NodeIx) -> f64| -> Vec<NodeIx> {
            let mut keyed: Vec<(f64, NodeIx)> = task.vehicle.all_nodes().iter().map(|node| (key(node), node)).collect();
            keyed.shared_sort_by(|a, b| closed.contains(a.1).cmp(&closed.contains(b.1)).then(a.0.total_cmp(&b.0)));
            keyed.into_iter().map(|(_, node)| node).collect()
        };
        let overflow =
            |role, node| Some(self.fill_with(task, role, node, 2..3)).filter(|&fill| fill > 1.0).unwrap_or(0.0);
        let active_order =
            ranked(&|node| self.fill_with(task, Role::Master, node, 0..2) + overflow(Role::Master, node));
        let passive_order = match task.count_of(Role::Passive) {
            0 => Vec::new(),
            _ => ranked(&|node| self.passive[node.get()] + 1e9 * overflow(Role::Passive, node)),
        };
        task.best_spot(&active_order, &passive_order)
    }

    /// What a spot adds to the sums of squares that even spreading makes small.
    fn unevenness(&self, task: &Task, spot: Spot) -> (f64, f64) {
        let active = spot.active.nodes().iter().map(|node| self.fill_with(task, Role::Master, node, 0..2));
        (active.sum(), spot.passive().iter().map(|node| self.passive[node.get()]).sum())
    }
}

/// The tasks with no choice first, then the largest first.
fn order(question: &Initial) -> Vec<usize> {
    let largest = question.largest_budgets();
    let key = |task: &Task| {
        let size = counts(task.least_demand).into_iter().zip(largest).map(|(amount, largest)| amount as f64 / largest);
        (task.pinned_homes().is_empty() && task.remembered.is_empty(), size.fold(0.0, f64::max))
    };
    let mut keyed: Vec<(usize, (bool, f64))> = question.tasks.iter().map(key).enumerate().collect();
    keyed.shared_sort_by(|(_, a), (_, b)| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
    keyed.into_iter().map(|(position, _)| position).collect()
}

/// Gives each task the emptiest spot that keeps as much of the remembered placement as it could
/// alone. Nodes may end up overfull, and `apart` rules broken. `None` if a task has no spot at all.
pub(super) fn construct(question: &Initial) -> Option<Vec<Spot>> {
    let mut gauge = Gauge::empty(question);
    let mut spots = vec![Spot::default(); question.tasks.len()];
    for position in order(question) {
        let task = &question.tasks[position];
        spots[position] = gauge.best_spot(task, question.closed_to(position, &spots))?;
        gauge.add(task, spots[position], 1);
    }
    Some(spots)
}

/// Moves tasks to emptier nodes, as long as the layout stays valid and keeps as much.
pub(super) fn even_out(question: &Initial, spots: &mut [Spot]) {
    let vehicle = question.vehicle;
    let mut gauge = Gauge::empty(question);
    question.tasks.iter().zip(&*spots).for_each(|(task, &spot)| gauge.add(task, spot, 1));
    let order = order(question);
    for _ in 0..MOST_PASSES {
        let mut moved = false;
        for &position in &order {
            let (task, old) = (&question.tasks[position], spots[position]);
            let movable = old.homes - task.pinned_homes();
            if movable.is_empty()
                || old.homes.iter().all(|node| old.role(node).is_some_and(|role| task.kept_as(node, role) > 0))
            {
                continue;
            }
            gauge.add(task, old, -1);
            let closed = question.closed_to(position, spots);
            let has_room = |spot: Spot| {
                (spot.homes & closed).is_empty()
                    && spot
                        .homes
                        .iter()
                        .all(|n| less(gauge.left[n.get()], task.takes(n, spot.role(n))).iter().all(|&l| l >= 0))
            };
            let mut best = (gauge.unevenness(task, old), old);
            for from in movable.iter() {
                for spot in vehicle.all_nodes().without(from).iter().map(|to| old.exchanged(from, to)) {
                    let (active, passive) = gauge.unevenness(task, spot);
                    let evener = active < best.0.0 - 1e-9 || (active <= best.0.0 + 1e-12 && passive < best.0.1 - 1e-9);
                    if evener && task.allows(spot) && has_room(spot) && task.kept(spot) >= task.kept(old) {
                        best = ((active, passive), spot);
                    }
                }
            }
            (spots[position], moved) = (best.1, moved || best.1 != old);
            gauge.add(task, best.1, 1);
        }
        if !moved {
            break;
        }
    }
}
