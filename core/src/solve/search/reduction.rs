//! Drops, to a fixed point, the budgets that cannot bind and the choices that are dominated or do not fit, and charges
//! what is certain.

use std::cmp::Ordering;
use std::ops::Range;

use super::mmkp::{Mmkp, TIERS};
use crate::solve::load::{Load, fits};
use crate::vehicle::{NodeIx, NodeSet};

/// A problem is roomy if the best choices leave each node room for so many more of the largest items.
const SPARE_ITEMS: i64 = 2;

/// A choice that is still possible, with only those of its nodes that can still overflow.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub(super) choice: usize,
    pub(super) nodes: NodeSet,
}

/// An item with more than one choice.
pub(super) struct Undecided {
    pub(super) item: usize,
    /// Its range of the open choices.
    pub(super) choices: Range<usize>,
    /// All their nodes, when they were last looked at.
    pub(super) reach: NodeSet,
    /// Whether they are still the same.
    is_known: bool,
}

/// What is left of a problem.
pub(super) struct Reduction<'a> {
    problem: &'a Mmkp,
    /// Only so many tiers count.
    tiers: usize,
    pub(super) open: Vec<Open>,
    pub(super) undecided: Vec<Undecided>,
    /// For each node, what the certain loads leave, and the most that the undecided items could take.
    pub(super) room: Vec<Load>,
    pub(super) wanted: Vec<Load>,
    /// The nodes that can still overflow.
    tight: NodeSet,
    /// No item takes more of any node.
    largest: Load,
}

impl<'a> Reduction<'a> {
    pub(super) fn of(problem: &'a Mmkp, tiers: usize) -> Self {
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
    pub(super) fn keep_ideal(&mut self, tier: usize, picks: &[usize]) {
        for Undecided { item, choices, is_known, .. } in &mut self.undecided {
            let (most, open) = (self.problem.choices[picks[*item]].gain[tier], &mut self.open[choices.clone()]);
            let count = retain(open, |it| self.problem.choices[it.choice].gain[tier] == most);
            (choices.end, *is_known) = (choices.start + count, *is_known && count == open.len());
        }
    }

    /// To a fixed point. If it `may_have_dominated` choices, every item is searched for them first.
    pub(super) fn reduce(&mut self, mut may_have_dominated: bool, picks: &mut [usize]) {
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

    pub(super) fn choices_left(&self) -> usize {
        self.undecided.iter().map(|it| it.choices.len()).sum()
    }

    /// Where every item has a best choice, only ties are left. They fall as if each tier in turn became a filter on the
    /// choices and the problem were presolved again, which needs no copy of it.
    pub(super) fn settle_ties(&mut self, tiers: impl Iterator<Item = usize>, picks: &mut [usize]) {
        for tier in tiers {
            self.keep_ideal(tier, picks);
            self.reduce(false, picks);
        }
    }

    /// After [`Self::reduce`]: gives every item a best choice, if all of those fit at once with room to spare, and
    /// returns whether so. The search comes to the same picks, unless its heuristic misses that they fit; the
    /// spare room is against that.
    pub(super) fn settle_if_roomy(&mut self, picks: &mut [usize]) -> bool {
        let (mut left, gain) = (self.room.clone(), |it: &Open| &self.problem.choices[it.choice].gain);
        for it in &self.undecided {
            let open = &self.open[it.choices.clone()];
            let tied = open[1..].iter().take_while(|other| gain(other) == gain(&open[0]));
            let nodes = tied.fold(open[0].nodes, |nodes, other| nodes | other.nodes);
            self.problem.items[it.item].loads.take(nodes, &mut left);
        }
        let spare = self.largest.map(|load| SPARE_ITEMS * load);
        if !self.tight.iter().all(|node| fits(spare, left[node.get()])) {
            return false;
        }
        self.undecided.iter().for_each(|it| picks[it.item] = self.open[it.choices.start].choice);
        self.settle_ties(0..TIERS, picks);
        true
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
