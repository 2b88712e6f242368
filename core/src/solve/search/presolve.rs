//! Presolve, to a fixed point: drops the budgets that cannot bind and the choices that are dominated
//! or do not fit, and charges what is certain. The rest falls into connected components.

use std::cmp::Ordering;
use std::ops::Range;

use super::mmkp::{Choice, Gain, Mmkp, Picks, TIERS};
use crate::solve::load::{Load, fits};
use crate::vehicle::{NodeIx, NodeSet};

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

/// A choice that is still possible, with only those of its nodes that can still overflow.
#[derive(Clone, Copy)]
struct Open {
    choice: usize,
    nodes: NodeSet,
}

/// An item with more than one choice.
struct Undecided {
    item: usize,
    /// Its range of the open choices.
    choices: Range<usize>,
    /// All their nodes, when they were last looked at.
    reach: NodeSet,
    /// Whether they are still the same.
    is_known: bool,
}

/// What is left of a problem.
struct Reduction<'a> {
    problem: &'a Mmkp,
    /// Only so many tiers count.
    tiers: usize,
    open: Vec<Open>,
    undecided: Vec<Undecided>,
    /// For each node, what the certain loads leave, and the most that the undecided items could take.
    room: Vec<Load>,
    wanted: Vec<Load>,
    /// The nodes that can still overflow.
    tight: NodeSet,
    /// No item takes more of any node.
    largest: Load,
}

impl<'a> Reduction<'a> {
    fn of(problem: &'a Mmkp, tiers: usize) -> Self {
        let open = problem.choices.iter().enumerate().map(|(choice, it)| Open { choice, nodes: it.nodes }).collect();
        let (room, nodes, mut largest) = (problem.room.clone(), problem.room.len(), [0; 2]);
        let undecided = problem.items.iter().enumerate().map(|(item, it)| {
            largest = it.loads.most_or(largest);
            Undecided { item, choices: it.choices.clone(), reach: NodeSet::EMPTY, is_known: false }
        });
        let (undecided, tight) = (undecided.collect(), (0..nodes).map(NodeIx::new).collect());
        Self { problem, tiers, open, undecided, room, wanted: vec![[0; 2]; nodes], tight, largest }
    }

    /// Drops the choices that gain less in a tier than their item's pick.
    fn keep_ideal(&mut self, tier: usize, picks: &[usize]) {
        for Undecided { item, choices, is_known, .. } in &mut self.undecided {
            let (most, open) = (self.problem.choices[picks[*item]].gain[tier], &mut self.open[choices.clone()]);
            let count = retain(open, |it| self.problem.choices[it.choice].gain[tier] == most);
            (choices.end, *is_known) = (choices.start + count, *is_known && count == open.len());
        }
    }

    /// To a fixed point. If it `may_have_dominated` choices, every item is searched for them first.
    fn reduce(&mut self, mut may_have_dominated: bool, picks: &mut [usize]) {
        let (mut undecided, mut changed) = (std::mem::take(&mut self.undecided), true);
        while std::mem::take(&mut changed) {
            let mut cramped = self.cramped(self.tight);
            undecided.retain_mut(|it| {
                if it.is_known && it.reach.is_subset(self.tight - cramped) {
                    return true;
                }
                let certain = self.narrow(it, may_have_dominated, cramped, &mut picks[it.item]);
                (cramped, changed) = (cramped | self.cramped(certain), changed || !certain.is_empty());
                it.choices.len() > 1
            });
            let tight: NodeSet =
                self.tight.iter().filter(|it| !fits(self.wanted[it.get()], self.room[it.get()])).collect();
            changed |= tight != self.tight;
            (self.tight, may_have_dominated) = (tight, false);
        }
        self.undecided = undecided;
    }

    /// Those of some nodes on which some item may not fit.
    fn cramped(&self, nodes: NodeSet) -> NodeSet {
        nodes.iter().filter(|node| !fits(self.largest, self.room[node.get()])).collect()
    }

    /// Drops what it can of an item's choices, and charges it to the nodes that all the rest have. Returns those.
    #[inline]
    fn narrow(&mut self, it: &mut Undecided, may_have_dominated: bool, cramped: NodeSet, pick: &mut usize) -> NodeSet {
        let (loads, mut choices) = (&self.problem.items[it.item].loads, &mut self.open[it.choices.clone()]);
        let all_nodes = |choices: &[Open]| choices.iter().fold(NodeSet::EMPTY, |any, open| any | open.nodes);
        let any = all_nodes(choices);
        let too_small = loads.too_large_for(any & cramped, &self.room);
        if may_have_dominated || !too_small.is_empty() || !any.is_subset(self.tight) {
            let fitting = retain(choices, |open| (open.nodes & too_small).is_empty());
            choices.iter_mut().for_each(|open| open.nodes = open.nodes & self.tight);
            let count = drop_dominated(self.problem, &mut choices[..fitting], self.tiers, pick);
            (it.choices.end, choices) = (it.choices.start + count, &mut choices[..count]);
        }
        let certain = choices.iter().fold(self.tight, |all, open| all & open.nodes);
        loads.take(certain, &mut self.room);
        choices.iter_mut().for_each(|open| open.nodes = open.nodes - certain);
        let reach = all_nodes(choices);
        loads.take(it.reach - reach, &mut self.wanted);
        loads.release(reach - it.reach, &mut self.wanted);
        (it.reach, it.is_known) = (reach, true);
        certain
    }
}

/// In a part in which every item has a best choice, only ties are left. They fall as if each tier in turn became a
/// filter on the choices and the part were presolved again, which needs no copy of it.
pub(super) fn settle_ties(part: &Mmkp, tiers: &[usize], picks: &mut [usize]) {
    let mut reduction = Reduction::of(part, TIERS);
    for &tier in tiers {
        reduction.keep_ideal(tier, picks);
        reduction.reduce(false, picks);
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

/// Moves the entries to keep to the front, in order, and counts them.
fn retain(choices: &mut [Open], keep: impl Fn(&Open) -> bool) -> usize {
    let mut count = 0;
    for position in 0..choices.len() {
        if keep(&choices[position]) {
            choices[count] = choices[position];
            count += 1;
        }
    }
    count
}

/// Drops each choice for which another needs no other node and gains as much. Best come first.
fn drop_dominated(problem: &Mmkp, choices: &mut [Open], tiers: usize, pick: &mut usize) -> usize {
    // By the tiers that count, then by fewer nodes, and then by the other tiers.
    let order = |a: &Open, b: &Open| {
        let (own, other) = (&problem.choices[a.choice].gain, &problem.choices[b.choice].gain);
        let first = (0..TIERS).find(|&tier| own[tier] != other[tier]);
        let by_gain = first.map_or(Ordering::Equal, |tier| other[tier].cmp(&own[tier]));
        if first.is_some_and(|tier| tier < tiers) { by_gain } else { a.nodes.len().cmp(&b.nodes.len()).then(by_gain) }
    };
    match choices {
        [one, other] if order(one, other).is_gt() => std::mem::swap(one, other),
        [] | [_] | [_, _] => {}
        _ => choices.sort_by(order),
    }
    let mut count = 0;
    for position in 0..choices.len() {
        let open = choices[position];
        match choices[..count].iter().find(|better| better.nodes.is_subset(open.nodes)) {
            Some(better) if *pick == open.choice => *pick = better.choice,
            Some(_) => {}
            None => {
                choices[count] = open;
                count += 1;
            }
        }
    }
    count
}
