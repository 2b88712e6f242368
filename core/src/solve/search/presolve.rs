//! Presolve, to a fixed point: drops the budgets that cannot bind and the choices that are dominated
//! or do not fit, and charges what is certain. The rest falls into connected components.

use std::ops::Range;

use super::mmkp::{Choice, Gain, Mmkp, Picks, TIERS};
use crate::solve::load::{Load, fits, plus};
use crate::vehicle::{NodeIx, NodeSet};

/// Items that compete for some nodes with each other, and with no item outside.
pub(super) struct Part {
    pub(super) problem: Mmkp,
    pub(super) picks: Picks,
}

/// Where each item of a part, and each choice, stands in the whole.
#[derive(Default)]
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

/// What is left of a problem.
struct Reduction<'a> {
    problem: &'a Mmkp,
    /// Only so many tiers count.
    tiers: usize,
    open: Vec<Open>,
    /// The items with more than one choice, each with its range of `open`.
    undecided: Vec<(usize, Range<usize>)>,
    /// For each node, what the certain loads leave, and the most that the undecided items could take.
    room: Vec<Load>,
    wanted: Vec<Load>,
    /// The nodes that can still overflow.
    tight: NodeSet,
}

impl<'a> Reduction<'a> {
    fn of(problem: &'a Mmkp, allowed: impl Fn(usize, usize) -> bool, tiers: usize) -> Self {
        let mut open = Vec::with_capacity(problem.choices.len());
        let mut undecided = Vec::with_capacity(problem.items.len());
        for (position, item) in problem.items.iter().enumerate() {
            let first = open.len();
            let choices = item.choices.clone().filter(|&choice| allowed(position, choice));
            open.extend(choices.map(|choice| Open { choice, nodes: problem.choices[choice].nodes }));
            undecided.push((position, first..open.len()));
        }
        let (room, nodes) = (problem.room.clone(), problem.room.len());
        Self {
            problem,
            tiers,
            open,
            undecided,
            room,
            wanted: vec![[0; 2]; nodes],
            tight: (0..nodes).map(NodeIx::new).collect(),
        }
    }

    /// To a fixed point. If it `may_have_dominated` choices, every item is searched for them first.
    fn reduce(&mut self, mut may_have_dominated: bool, picks: &mut [usize]) {
        let Self { problem, tiers, open, undecided, room, wanted, tight } = self;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            wanted.fill([0; 2]);
            undecided.retain_mut(|(position, range)| {
                let item = &problem.items[*position];
                let choices = &mut open[range.clone()];
                let any = choices.iter().fold(NodeSet::EMPTY, |any, open| any | open.nodes);
                let too_small = item.loads.too_large_for(any & *tight, room);
                let mut count = choices.len();
                if may_have_dominated || !too_small.is_empty() || !any.is_subset(*tight) {
                    count = retain(choices, |open| (open.nodes & too_small).is_empty());
                    choices.iter_mut().for_each(|open| open.nodes = open.nodes & *tight);
                    count = drop_dominated(problem, &mut choices[..count], *tiers, &mut picks[*position]);
                }
                range.end = range.start + count;
                let choices = &mut choices[..count];
                let certain = choices.iter().fold(*tight, |all, open| all & open.nodes);
                item.loads.take(certain, room);
                changed |= !certain.is_empty();
                choices.iter_mut().for_each(|open| open.nodes = open.nodes - certain);
                let possible = choices.iter().fold(NodeSet::EMPTY, |any, open| any | open.nodes);
                possible.iter().for_each(|node| wanted[node.get()] = plus(wanted[node.get()], item.loads.on(node)));
                count > 1
            });
            let still_tight: NodeSet =
                tight.iter().filter(|node| !fits(wanted[node.get()], room[node.get()])).collect();
            changed |= still_tight != *tight;
            (*tight, may_have_dominated) = (still_tight, false);
        }
    }
}

/// In a part in which every item has a best choice, only ties are left. They fall as if each tier in turn became a
/// filter on the choices and the part were presolved again, which needs no copy of it.
pub(super) fn settle_ties(part: &Mmkp, tiers: &[usize], picks: &mut [usize]) {
    let mut reduction = Reduction::of(part, |_, _| true, TIERS);
    for &tier in tiers {
        for (position, range) in &mut reduction.undecided {
            let most = part.choices[picks[*position]].gain[tier];
            range.end = range.start
                + retain(&mut reduction.open[range.clone()], |it| part.choices[it.choice].gain[tier] == most);
        }
        reduction.reduce(false, picks);
    }
}

/// The best picks of the parts, written back, are best for the first `tiers` tiers of the whole.
///
/// `picks` must be valid and `allowed`. They stay valid, and get no worse in those tiers.
pub(super) fn presolve(
    problem: &Mmkp,
    allowed: impl Fn(usize, usize) -> bool,
    tiers: usize,
    picks: &mut [usize],
) -> Vec<(Part, Origin)> {
    let mut reduction = Reduction::of(problem, allowed, tiers);
    reduction.reduce(true, picks);
    let Reduction { open, undecided, room, wanted, .. } = reduction;
    let reach = |(_, range): &(usize, Range<usize>)| {
        open[range.clone()].iter().fold(NodeSet::EMPTY, |any, open| any | open.nodes)
    };
    let (reaches, mut groups) = (Vec::from_iter(undecided.iter().map(reach)), Vec::new());
    reaches.iter().for_each(|reach| reach.merge_into(&mut groups));
    groups.sort();
    let part = |group: NodeSet| {
        let renumbered = |nodes: NodeSet| nodes.iter().map(|node| NodeIx::new(group.position_of(node))).collect();
        let binds =
            |resource: usize| group.iter().any(|node| wanted[node.get()][resource] > room[node.get()][resource]);
        let relevant = [0, 1].map(|resource| i64::from(binds(resource)));
        let only_relevant = |load: Load| [load[0] * relevant[0], load[1] * relevant[1]];
        let room =
            group.iter().map(|node| only_relevant([0, 1].map(|r| room[node.get()][r].min(wanted[node.get()][r]))));
        let mut part = Part { problem: Mmkp { room: room.collect(), ..Mmkp::default() }, picks: Vec::new() };
        let mut origin = Origin::default();
        let members =
            undecided.iter().zip(&reaches).filter(|(_, reach)| reach.is_subset(group)).map(|(member, _)| member);
        part.problem.items.reserve(members.clone().count());
        part.problem.choices.reserve(members.clone().map(|(_, range)| range.len()).sum());
        let mut units = [0; TIERS];
        for (position, range) in members {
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
            for (tier, unit) in units.iter_mut().enumerate().filter(|(_, unit)| **unit != 1) {
                let gains = part.problem.choices[first..].iter().map(|choice| choice.gain[tier]);
                *unit = gains.filter(|&gain| gain != 0).fold(*unit, num_integer::gcd);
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
    let gain = |open: &Open| &problem.choices[open.choice].gain;
    choices.sort_by(|a, b| {
        gain(b)[..tiers].cmp(&gain(a)[..tiers]).then(a.nodes.len().cmp(&b.nodes.len())).then(gain(b).cmp(gain(a)))
    });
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
