//! Presolve: what a [`Reduction`] leaves of a problem falls into connected components, each a problem of its own.

use super::mmkp::{Choice, Gain, Mmkp, Picks, TIERS};
use super::reduction::{Open, Reduction, Undecided};
use crate::solve::load::Load;
use crate::vehicle::{NodeIx, NodeSet};

/// With so many choices left, the copies for each tier are most of an easy problem's time.
const MANY_CHOICES: usize = 5000;

/// Items that compete for some nodes with each other, and with no item outside.
pub(super) struct Part {
    pub(super) problem: Mmkp,
    pub(super) picks: Picks,
}

/// Where each item of a part, and each choice, stands in the whole.
pub(super) struct Origin {
    items: Vec<usize>,
    choices: Vec<usize>,
}

impl Origin {
    pub(super) fn write_back(&self, picks: &[usize], whole: &mut [usize]) {
        self.items.iter().zip(picks).for_each(|(&item, &pick)| whole[item] = self.choices[pick]);
    }
}

/// The best picks of the parts, written back, are best for the first `tiers` tiers of the whole.
///
/// `picks` must be valid. They stay valid, and get no worse in those tiers. With an `ideal` tier, the problem must be a
/// part, in which each pick gains the most in that tier; the choices that gain less are dropped.
pub(super) fn presolve(problem: &Mmkp, ideal: Option<usize>, tiers: usize, picks: &mut [usize]) -> Vec<(Part, Origin)> {
    let mut reduction = Reduction::of(problem, tiers);
    ideal.into_iter().for_each(|tier| reduction.keep_ideal(tier, picks));
    reduction.reduce(ideal.is_none(), picks);
    if ideal.is_none() && tiers == TIERS && reduction.choices_left() >= MANY_CHOICES && reduction.settle_if_roomy(picks)
    {
        return Vec::new();
    }
    let Reduction { open, undecided, room, wanted, .. } = reduction;
    let mut groups = Vec::<NodeSet>::new();
    for &Undecided { reach, .. } in &undecided {
        if groups.last().is_none_or(|&group| !reach.is_subset(group)) {
            reach.merge_into(&mut groups);
        }
    }
    groups.sort();
    let part = |group: NodeSet| {
        let numbers = Vec::from_iter((0..room.len()).map(|node| NodeIx::new(group.position_of(NodeIx::new(node)))));
        let renumbered = |nodes: NodeSet| nodes.iter().map(|node| numbers[node.get()]).collect();
        let binds =
            |resource: usize| group.iter().any(|node| wanted[node.get()][resource] > room[node.get()][resource]);
        let relevant = [0, 1].map(|resource| i64::from(binds(resource)));
        let only_relevant = |load: Load| [load[0] * relevant[0], load[1] * relevant[1]];
        let room =
            group.iter().map(|node| only_relevant([0, 1].map(|r| room[node.get()][r].min(wanted[node.get()][r]))));
        let members = undecided.iter().filter(|it| it.reach.is_subset(group));
        let (items, choices) =
            members.clone().fold((0, 0), |(items, choices), it| (items + 1, choices + it.choices.len()));
        let (mut part, mut origin) = (
            Part {
                problem: Mmkp {
                    room: room.collect(),
                    items: Vec::with_capacity(items),
                    choices: Vec::with_capacity(choices),
                },
                picks: Vec::with_capacity(items),
            },
            Origin { items: Vec::with_capacity(items), choices: Vec::with_capacity(choices) },
        );
        let mut units = [0; TIERS];
        for Undecided { item: position, choices: range, .. } in members {
            let choices = &open[range.clone()];
            // Only differences matter, and small numbers leave more room for scaling.
            let base = problem.choices[choices[0].choice].gain;
            let gain = |open: &Open| -> Gain {
                std::array::from_fn(
                    |tier| if tier < tiers { problem.choices[open.choice].gain[tier] - base[tier] } else { 0 },
                )
            };
            let picked =
                choices.iter().position(|open| open.choice == picks[*position]).expect("a valid pick stays open");
            part.picks.push(origin.choices.len() + picked);
            origin.items.push(*position);
            origin.choices.extend(choices.iter().map(|open| open.choice));
            let choices = choices.iter().map(|open| Choice { nodes: renumbered(open.nodes), gain: gain(open) });
            let first = part.problem.choices.len();
            part.problem.add(problem.items[*position].loads.among(group, only_relevant), choices);
            // The first choice gains nothing, and most gains are multiples of the unit so far.
            for choice in &part.problem.choices[first + 1..] {
                for (unit, gain) in units.iter_mut().zip(choice.gain) {
                    if gain != 0 && *unit != 1 && (*unit == 0 || gain % *unit != 0) {
                        *unit = num_integer::gcd(*unit, gain);
                    }
                }
            }
        }
        for (tier, unit) in units.into_iter().enumerate().filter(|&(_, unit)| unit > 1) {
            part.problem.choices.iter_mut().for_each(|choice| choice.gain[tier] /= unit);
        }
        (part, origin)
    };
    groups.into_iter().map(part).collect()
}
