//! A quick estimate of the room that the single faults leave on each node, as if the holders of a cluster shared its load.

use super::forecast::Harm;
use crate::control::Effort;
use crate::solve::initial::problem::{Initial, Spot};
use crate::solve::load::Load;
use crate::vehicle::{NodeIx, NodeSet, Situation};

/// What an overload of one typical demand counts as, in lost features.
const OVERLOAD: f64 = 0.7;
/// What a full node costs before any fault. It grows with the square, so that the load stays even where nothing else counts.
const FULL_NODE: f64 = 0.5;

#[derive(Clone, Copy)]
struct Left {
    after_owed_masters: Load,
    after_all_worth_running: Load,
}

pub(super) struct Room<'a> {
    question: &'a Initial<'a>,
    /// The intact car, and then each fault that takes nodes.
    outages: Vec<Situation>,
    /// For each node, and within that for each outage.
    left: Vec<Left>,
    /// The part of `left` for some nodes, as it was before the bookings that are on trial.
    saved: (NodeSet, Vec<Left>),
    budgets: Vec<Load>,
    unit: [f64; 3],
}

impl<'a> Room<'a> {
    /// With nothing booked.
    pub(super) fn new(question: &'a Initial<'a>, outages: Vec<Situation>) -> Self {
        let budgets = question.rooms();
        let whole = budgets.iter().map(|&budget| Left { after_owed_masters: budget, after_all_worth_running: budget });
        let left = whole.flat_map(|left| std::iter::repeat_n(left, outages.len())).collect();
        Self { question, outages, left, saved: Default::default(), budgets, unit: question.per_typical_demand() }
    }

    /// What is booked on these nodes from now on can be taken back.
    pub(super) fn save(&mut self, nodes: NodeSet) {
        let count = self.outages.len();
        self.saved.0 = nodes;
        self.saved.1.clear();
        nodes.iter().for_each(|node| self.saved.1.extend_from_slice(&self.left[node.get() * count..][..count]));
    }

    pub(super) fn restore(&mut self) {
        let count = self.outages.len();
        for (node, saved) in self.saved.0.iter().zip(self.saved.1.chunks(count)) {
            self.left[node.get() * count..][..count].copy_from_slice(saved);
        }
    }

    /// Adds a task's load after each fault, or with `sign` −1 takes it away. Returns the change in harm.
    pub(super) fn book(&mut self, position: usize, spot: Spot, sign: i64, effort: &mut Effort) -> Harm {
        let (task, count, mut change) = (&self.question.tasks[position], self.outages.len(), Harm::default());
        effort.spend(count * (6 * task.copies - 4));
        let mut overload = [0.0; 2];
        let mut take = |left: &mut Left, (outage, node): (usize, NodeIx), amounts: Load, is_owed: bool| {
            for (k, amount) in amounts.into_iter().enumerate().filter(|&(_, amount)| amount != 0) {
                if is_owed {
                    let after_owed = &mut left.after_owed_masters[k];
                    change.violations += i64::from(*after_owed < amount) - i64::from(*after_owed < 0);
                    *after_owed -= amount;
                }
                let before = left.after_all_worth_running[k];
                left.after_all_worth_running[k] -= amount;
                if outage == 0 {
                    let budget = self.budgets[node.get()][k];
                    let fill = |left: i64| (budget - left) as f64 / budget.max(1) as f64;
                    change.unevenness += FULL_NODE * (fill(before - amount).powi(2) - fill(before).powi(2));
                } else if before.min(before - amount) < 0 {
                    overload[k] += (before.min(0) - (before - amount).min(0)) as f64;
                }
            }
        };
        if let Some(node) = spot.active.master.filter(|_| task.copies == 1) {
            let (amounts, of_node) =
                (task.loads.on(node).map(|load| sign * load), &mut self.left[node.get() * count..]);
            for (outage, (left, situation)) in of_node.iter_mut().zip(&self.outages).enumerate() {
                if situation.alive.contains(node) {
                    take(left, (outage, node), amounts, false);
                }
            }
        } else {
            for (outage, situation) in self.outages.iter().enumerate() {
                let keeps_standby = task.hot && task.copies > situation.level as usize + 1;
                let [masters, standbys] = sharing(spot, situation.alive);
                for (nodes, is_owed) in
                    [(masters, true), (standbys, false)].into_iter().take(1 + usize::from(keeps_standby))
                {
                    let is_alone = nodes.iter().nth(1).is_none();
                    for node in nodes.iter() {
                        let amounts =
                            task.loads.on(node).map(|it| sign * if is_alone { it } else { it / nodes.len() as i64 });
                        take(&mut self.left[node.get() * count + outage], (outage, node), amounts, is_owed);
                    }
                }
            }
        }
        Harm { losses: OVERLOAD * (self.unit[0] * overload[0] + self.unit[1] * overload[1]), ..change }
    }
}

/// The nodes that share a cluster's master after a fault, and those that share its standby.
fn sharing(spot: Spot, alive: NodeSet) -> [NodeSet; 2] {
    let running = spot.active.nodes() & alive;
    let spare = (spot.homes & alive) - running;
    let masters = match spot.active.master.filter(|&node| running.contains(node)) {
        Some(node) => NodeSet::EMPTY.with(node),
        None if running.is_empty() => spare,
        None => running,
    };
    [masters, if running.is_subset(masters) { spare } else { running - masters }]
}
