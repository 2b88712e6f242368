//! Depth-first search with symmetry breaking over the masters and standbys, largest first. Of nodes
//! that are interchangeable and equally full, only one is tried. It settles small, tight vehicles,
//! on which Z3 drowns in symmetry. Flash and `apart` rules are relaxed away.

use std::cmp::Reverse;

use super::problem::{Initial, Spot};
use crate::control::Effort;
use crate::method::Method;
use crate::project::PinRole;
use crate::solve::answer::Feasibility;
use crate::solve::load::{Load, fits, plus, pooled};
use crate::sorting::SharedSort;
use crate::vehicle::NodeIx;

/// The search recurses once for each task, and has no chance with more anyway.
const MOST_TASKS: usize = 400;

struct Search<'a, 'e> {
    question: &'a Initial<'a>,
    order: Vec<usize>,
    /// For each task in order: the least load of it and those after it, and their total.
    smallest: Vec<Load>,
    remaining: Vec<Load>,
    /// Nodes of one kind differ in nothing but what they have left.
    kinds: Vec<usize>,
    left: Vec<Load>,
    spots: Vec<Spot>,
    nodes: Vec<NodeIx>,
    effort: &'a mut Effort<'e>,
}

/// What is found keeps every rule, except perhaps the flash budgets and `apart`.
pub(super) fn search_all(question: &Initial, effort: &mut Effort) -> Feasibility<Vec<Spot>> {
    let (vehicle, tasks) = (question.vehicle, &question.tasks);
    let nodes: Vec<NodeIx> = vehicle.all_nodes().iter().collect();
    let mut spots = vec![Spot::default(); tasks.len()];
    let mut order = Vec::new();
    for (position, task) in tasks.iter().enumerate() {
        let mut ways = task.spots([&nodes; 3]);
        match (ways.next(), ways.next()) {
            (Some(only), None) => spots[position] = only,
            _ => order.push(position),
        }
    }
    let left: Vec<Load> = question.left(&spots).into_iter().map(|left| [left[0], left[1]]).collect();
    if order.len() > MOST_TASKS {
        return Feasibility::Stopped;
    }
    let largest = question.largest_budgets();
    let size = |position: usize| (0..2).map(|k| tasks[position].loads.least[k] as f64 / largest[k]).sum::<f64>();
    order.shared_sort_by_key(|&position| {
        (Reverse(size(position).to_bits()), tasks[position].copies, tasks[position].hot)
    });
    let (mut smallest, mut remaining) = (vec![[i64::MAX; 2]; order.len() + 1], vec![[0; 2]; order.len() + 1]);
    for (rank, &position) in order.iter().enumerate().rev() {
        let load = tasks[position].loads.least;
        smallest[rank] = [0, 1].map(|k| load[k].min(smallest[rank + 1][k]));
        remaining[rank] = plus(remaining[rank + 1], load.map(|amount| amount << usize::from(tasks[position].hot)));
    }
    let causes_matter = order.iter().any(|&position| tasks[position].copies > 1);
    let alike = |a: NodeIx, b: NodeIx| {
        let same_pins = |&position: &usize| {
            PinRole::ALL.iter().all(|&role| {
                let pinned = tasks[position].pinned(role);
                pinned.contains(a) == pinned.contains(b)
            })
        };
        vehicle.node_types[a.get()] == vehicle.node_types[b.get()]
            && (!causes_matter || vehicle.common_causes().all(|taken| taken.contains(a) == taken.contains(b)))
            && order.iter().all(same_pins)
    };
    let kinds = nodes.iter().map(|&node| nodes.iter().position(|&first| alike(first, node)).unwrap_or(0)).collect();
    if left.iter().any(|&left| !fits([0; 2], left)) {
        return Feasibility::Impossible;
    }
    effort.count(Method::DepthFirst);
    let mut search = Search { question, order, smallest, remaining, kinds, left, spots, nodes, effort };
    match search.place(0) {
        Some(true) => Feasibility::Found(search.spots),
        Some(false) => Feasibility::Impossible,
        None => Feasibility::Stopped,
    }
}

impl Search<'_, '_> {
    /// `None` if the effort ran out.
    fn place(&mut self, rank: usize) -> Option<bool> {
        let Some(&position) = self.order.get(rank) else { return Some(true) };
        self.effort.spend(40 * self.nodes.len());
        if self.effort.is_over() {
            return None;
        }
        let usable = self.left.iter().copied().filter(|&left| fits(self.smallest[rank], left));
        if !fits(self.remaining[rank], pooled(usable)) {
            return Some(false);
        }
        let task = &self.question.tasks[position];
        let state = |node: NodeIx| (self.left[node.get()], self.kinds[node.get()]);
        let mut candidates: Vec<NodeIx> =
            self.nodes.iter().copied().filter(|&node| fits(task.loads.on(node), self.left[node.get()])).collect();
        candidates.shared_sort_by_key(|&node| state(node));
        // A hot task can use two nodes of one kind only if no cause takes that kind.
        let kinds = candidates.chunk_by(|&one, &other| state(one) == state(other)).flat_map(|alike| {
            let takes_two = task.hot && task.vehicle.are_independent(alike.iter().copied().collect());
            &alike[..1 + usize::from(takes_two)]
        });
        let candidates: Vec<NodeIx> = kinds.copied().collect();
        let mut ways: Vec<Spot> = Vec::new();
        for spot in task.spots([&candidates, &candidates, &self.nodes]) {
            if ways.iter().all(|known| known.active.nodes() != spot.active.nodes()) {
                ways.push(spot);
            }
        }
        for spot in ways {
            task.loads.take(spot.active.nodes(), &mut self.left);
            self.spots[position] = spot;
            if self.place(rank + 1)? {
                return Some(true);
            }
            task.loads.release(spot.active.nodes(), &mut self.left);
        }
        Some(false)
    }
}
