//! Bin packing by whole node fillings, for vehicles with few, large clusters on each node.
//!
//! It sees only time and RAM, and of the pins only those that fix an instance. So its "impossible"
//! is a proof, while a packing that it finds must still be checked against the other rules.

mod cover;
mod simplex;

use self::cover::{Cover, Demand, Pattern};
use super::problem::{Initial, Spot, Task};
use crate::control::Effort;
use crate::project::{PinRole, Role};
use crate::solve::answer::Feasibility;
use crate::solve::knapsack::Knapsack;
use crate::solve::load::fits;
use crate::sorting::SharedSort;
use crate::vehicle::{Active, NodeIx};

/// The simplex is dense, and with more kinds of load than this, local search has an easy time.
const MOST_KINDS: usize = 300;

pub(super) struct Patterns<'a> {
    question: &'a Initial<'a>,
    cover: Cover,
    whole: Demand,
    /// For each node, its kind.
    node_kinds: Vec<usize>,
    random: fastrand::Rng,
    /// Whether there is nothing more to learn here.
    spent: bool,
}

fn free_instances(task: &Task) -> usize {
    (1 + usize::from(task.hot)).saturating_sub((task.pinned(PinRole::Master) | task.pinned(PinRole::Standby)).len())
}

/// The distinct values, and the position of each value among them.
fn kinds_of<T: Clone + Ord>(values: Vec<T>) -> (Vec<T>, Vec<usize>) {
    let mut kinds = values.clone();
    kinds.sort_unstable();
    kinds.dedup();
    let positions = values.iter().map(|value| kinds.partition_point(|other| other < value)).collect();
    (kinds, positions)
}

impl<'a> Patterns<'a> {
    pub(super) fn new(question: &'a Initial<'a>) -> Self {
        let (mut rooms, types) = (question.rooms(), &question.vehicle.node_types);
        for task in &question.tasks {
            task.loads.take(task.pinned(PinRole::Master) | task.pinned(PinRole::Standby), &mut rooms);
        }
        let overfull = rooms.iter().any(|&room| !fits([0; 2], room));
        let first_of_type = |own: &usize| NodeIx::new(types.iter().take_while(|&other| other != own).count());
        let (rooms, node_kinds) = kinds_of(rooms.into_iter().zip(types.iter().map(first_of_type)).collect());
        let (loads, load_kinds) = kinds_of(question.tasks.iter().map(|task| task.loads.clone()).collect());
        let mut whole = Demand { instances: vec![(0, 0); loads.len()], nodes: vec![0; rooms.len()] };
        for (task, kind) in question.tasks.iter().zip(load_kinds) {
            whole.instances[kind].0 += free_instances(task);
            whole.instances[kind].1 += free_instances(task).min(1);
        }
        node_kinds.iter().for_each(|&kind| whole.nodes[kind] += 1);
        let spent = overfull || whole.instances.iter().filter(|instances| instances.0 > 0).count() > MOST_KINDS;
        let cover = Cover { loads, rooms, pool: Vec::new(), knapsack: Knapsack::default() };
        Self { question, cover, whole, node_kinds, random: fastrand::Rng::with_seed(1), spent }
    }

    /// Each call profits from the patterns that earlier ones found.
    pub(super) fn search(&mut self, effort: &mut Effort) -> Feasibility<Vec<Spot>> {
        while !self.spent {
            let used = match self.cover.solve(&self.whole, effort) {
                Feasibility::Impossible => return Feasibility::Impossible,
                Feasibility::Stopped => break,
                Feasibility::Found(used) => used,
            };
            // A dive knows nothing of common causes or forbidden nodes.
            self.spent =
                self.question.tasks.iter().any(|task| free_instances(task) > 0 && (task.hot || task.has_pins()));
            if let Some(packing) = (!self.spent).then(|| self.dive(&self.whole.clone(), used, 2, effort)).flatten() {
                self.spent = true;
                return self.spots(&packing).map_or(Feasibility::Stopped, Feasibility::Found);
            }
        }
        Feasibility::Stopped
    }

    /// Fills one node with a pattern that the cover uses much, and covers the rest anew. It may
    /// turn away from its first choice `detours` times on the way down.
    fn dive(
        &mut self,
        demand: &Demand,
        mut used: Vec<(Pattern, f64)>,
        detours: usize,
        effort: &mut Effort,
    ) -> Option<Vec<Pattern>> {
        if demand.instances.iter().all(|instances| instances.0 == 0) {
            return Some(Vec::new());
        }
        // The noise makes each dive differ. Only the six likeliest patterns are tried.
        let mut order: Vec<(usize, f64)> =
            used.iter().map(|(_, amount)| amount.min(1.0) + 0.15 * self.random.f64()).enumerate().collect();
        order.shared_sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut descents = 0;
        for (position, _) in order.into_iter().take(6) {
            let (pattern, amount) = used[position].clone();
            let mut rest = demand.clone();
            rest.nodes[pattern.node] = rest.nodes[pattern.node].checked_sub(1)?;
            let mut take = |&kind: &usize| {
                let left = rest.instances[kind].0.checked_sub(1)?;
                rest.instances[kind] = (left, left);
                Some(kind)
            };
            let pattern = Pattern { loads: pattern.loads.iter().filter_map(&mut take).collect(), ..pattern };
            // A pattern that is used whole leaves the rest of the cover as it is.
            let is_whole = amount > 1.0 - 1e-6;
            let rest_used = if is_whole {
                used[position].1 -= 1.0;
                used.iter().filter(|(_, amount)| *amount > 1e-6).cloned().collect()
            } else {
                match self.cover.solve(&rest, effort) {
                    Feasibility::Found(rest_used) => rest_used,
                    Feasibility::Impossible => continue,
                    Feasibility::Stopped => return None,
                }
            };
            if let Some(mut packing) = self.dive(&rest, rest_used, detours - descents, effort) {
                packing.push(pattern);
                return Some(packing);
            }
            descents += 1;
            if is_whole || descents > detours {
                break;
            }
        }
        None
    }

    fn spots(&self, packing: &[Pattern]) -> Option<Vec<Spot>> {
        let vehicle = self.question.vehicle;
        let mut unfilled: Vec<NodeIx> = vehicle.all_nodes().iter().collect();
        let mut places: Vec<Vec<NodeIx>> = vec![Vec::new(); self.cover.loads.len()];
        for pattern in packing {
            let node = unfilled.remove(unfilled.iter().position(|node| self.node_kinds[node.get()] == pattern.node)?);
            pattern.loads.iter().for_each(|&kind| places[kind].push(node));
        }
        let spot = |task: &Task| {
            let pinned = |role| task.pinned(role).iter().next();
            let master = pinned(PinRole::Master)
                .or_else(|| places[self.cover.loads.partition_point(|other| *other < task.loads)].pop());
            task.complete(Active { master, standby: pinned(PinRole::Standby) }, task.open_to(Role::Passive).iter())
        };
        self.question.tasks.iter().map(spot).collect()
    }
}
