//! Where the new project asks less than the old. That can turn a verdict to `ok` with no better car.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lowered_data::{OfChannel, OfData, of_channels, of_data};
use super::matching::Matching;
use crate::project::{Asil, Fit, Format, PartKind, Requirement, Time};
use crate::sorting::SharedSort;
use crate::vehicle::{AggregateIx, ChannelIx, ComponentIx, Element, FeatureIx, Form, Level, Vehicle};

/// One way in which less is asked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Lowered {
    /// Of this feature of the new vehicle.
    Feature(FeatureIx, OfFeature),
    /// Of this component of the new vehicle.
    Component(ComponentIx, OfComponent),
    /// This fail-operational component of the old vehicle is gone.
    ComponentRemoved(ComponentIx),
    /// Of this channel of the old vehicle.
    Channel(ChannelIx, OfChannel),
    /// Every link is gone, so everything counts as connected.
    NetworkRemoved,
    /// The new vehicle is judged by the rules of an earlier format.
    Format,
    /// This part of the new vehicle is ideal, and the old had no such ideal part.
    Ideal(Element),
    /// This zone of the old vehicle is gone.
    ZoneRemoved(Element),
    /// This zone of the new vehicle has lost these members, which the vehicle still has.
    MembersRemoved(Element, Vec<Element>),
    /// These components of the new vehicle had to stay apart, and may share a node.
    Together([ComponentIx; 2]),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum OfFeature {
    /// Its required level, as it was.
    Level(Level),
    Stated(OfRequirement),
    FallbackAdded,
    FullForm(OfForm),
    Fallback(OfForm),
}

/// Each holds the old value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum OfRequirement {
    Removed,
    Faults(u32),
    /// These kinds of part are not covered any more.
    Kinds(Vec<PartKind>),
    Full,
    Ftti(Time),
    MaxFit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum OfForm {
    Data(OfData),
    /// This need of the old vehicle asked for so many aggregates, and asks for so many.
    Quorum(Vec<AggregateIx>, [usize; 2]),
    /// It needed so many branches, and needs so many.
    Branches([usize; 2]),
    /// In the branch of the new vehicle at this position.
    InBranch(usize, Box<OfForm>),
    /// It does without these components of the old vehicle.
    Components(Vec<ComponentIx>),
    /// It does without this need of the old vehicle.
    NeedRemoved(Vec<AggregateIx>),
    /// This need of the old vehicle is also met by these aggregates of the new one.
    NeedWidened(Vec<AggregateIx>, Vec<AggregateIx>),
}

/// Each holds the old value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OfComponent {
    FailOp(Level),
    Asil(Asil),
    ToleranceTime(Time),
}

impl Lowered {
    pub(crate) fn feature(&self) -> Option<FeatureIx> {
        if let Self::Feature(feature, _) = self { Some(*feature) } else { None }
    }
}

/// Features first, in order.
pub(crate) fn lowered(old: &Vehicle, new: &Vehicle, matching: &Matching) -> Vec<Lowered> {
    let mut found = Vec::new();
    for (is, was) in matching.features.kept().map(|(is, was)| (FeatureIx::new(is), FeatureIx::new(was))) {
        let stated = new[is].requirement.as_ref();
        let sides = Sides { old, new, matching, is_inferred: stated.is_none() };
        let forms = |before, after| sides.of_form(before, after).into_iter();
        let before = old[was].requirement.iter();
        let mut ways = Vec::from_iter(before.flat_map(|before| of_requirement(before, stated)).map(OfFeature::Stated));
        ways.extend(
            Some(old.required_level(was)).filter(|&level| level > new.required_level(is)).map(OfFeature::Level),
        );
        ways.extend(forms(old.form(was), new.form(is)).map(OfFeature::FullForm));
        match (old.fallback(was), new.fallback(is)) {
            (Some(before), Some(after)) => ways.extend(forms(before, after).map(OfFeature::Fallback)),
            (None, Some(_)) if !stated.is_some_and(|it| it.full) => ways.push(OfFeature::FallbackAdded),
            _ => {}
        }
        found.extend(ways.into_iter().map(|way| Lowered::Feature(is, way)));
    }
    for (at, was) in matching.components.kept().map(|(is, was)| (ComponentIx::new(is), ComponentIx::new(was))) {
        let (was, is) = (&old[was], &new[at]);
        let is_relaxed = |time: &Time| was.fail_op > 0 && is.fail_op > 0 && is.min_ftt > Some(*time);
        let ways = [
            (is.fail_op < was.fail_op).then_some(OfComponent::FailOp(was.fail_op)),
            was.asil.filter(|_| is.asil < was.asil).map(OfComponent::Asil),
            was.min_ftt.filter(is_relaxed).map(OfComponent::ToleranceTime),
        ];
        found.extend(ways.into_iter().flatten().map(|way| Lowered::Component(at, way)));
    }
    let gone = matching.components.gone().map(ComponentIx::new);
    found.extend(gone.filter(|&component| old[component].fail_op > 0).map(Lowered::ComponentRemoved));
    found.extend((new.links().is_empty() && !old.links().is_empty()).then_some(Lowered::NetworkRemoved));
    found.extend((new.format() < old.format()).then_some(Lowered::Format));
    if old.format().max(new.format()) > Format::One {
        found.extend(of_hardware(old, new, matching));
        found.extend(of_channels(old, new, matching).into_iter().map(|(channel, how)| Lowered::Channel(channel, how)));
        found.extend(of_apart_rules(old, new, matching));
    }
    found
}

fn of_requirement(before: &Requirement, after: Option<&Requirement>) -> Vec<OfRequirement> {
    let Some(after) = after else { return vec![OfRequirement::Removed] };
    let kinds = Vec::from_iter(PartKind::ALL.iter().copied().filter(|&it| before.covers(it) && !after.covers(it)));
    let is_above = |was: &Fit| after.max_fit.is_none_or(|is| is.0 > was.0);
    let ways = [
        (after.faults < before.faults).then_some(OfRequirement::Faults(before.faults)),
        (before.faults.min(after.faults) > 0 && !kinds.is_empty()).then_some(OfRequirement::Kinds(kinds)),
        (before.full && !after.full).then_some(OfRequirement::Full),
        before.ftti.filter(|&was| after.ftti.is_none_or(|is| is > was)).map(OfRequirement::Ftti),
        before.max_fit.filter(is_above).map(|_| OfRequirement::MaxFit),
    ];
    ways.into_iter().flatten().collect()
}

fn of_hardware(old: &Vehicle, new: &Vehicle, matching: &Matching) -> Vec<Lowered> {
    let is: FxHashMap<Element, Element> = new.parts().filter_map(|part| Some((matching.was(part)?, part))).collect();
    let ideal = new.parts().filter(|&it| new.is_ideal(it) && !matching.was(it).is_some_and(|was| old.is_ideal(was)));
    let zones = old.zone_indices().filter(|&zone| !old[zone].ideal).filter_map(|was| {
        let Some(&Element::Zone(zone)) = is.get(&Element::Zone(was)) else {
            return Some(Lowered::ZoneRemoved(Element::Zone(was)));
        };
        let members = old.members_of(was).iter().filter_map(|member| is.get(member).copied());
        let freed = Vec::from_iter(members.filter(|member| !new.members_of(zone).contains(member)));
        (!freed.is_empty()).then_some(Lowered::MembersRemoved(Element::Zone(zone), freed))
    });
    ideal.map(Lowered::Ideal).chain(zones).collect()
}

/// One pair for each rule that has lost any.
fn of_apart_rules(old: &Vehicle, new: &Vehicle, matching: &Matching) -> Vec<Lowered> {
    let by_old_id =
        matching.components.kept().map(|(is, was)| (&old.project().components[was].id, ComponentIx::new(is)));
    let by_old_id: FxHashMap<_, _> = by_old_id.collect();
    let are_apart = |pair: [ComponentIx; 2]| {
        new.apart().iter().any(|rule| pair.iter().all(|&it| rule.contains(&new.cluster_of(it))))
    };
    let freed = old.project().apart.iter().filter_map(|rule| {
        let kept = Vec::from_iter(rule.components.iter().filter_map(|id| by_old_id.get(id).copied()));
        let mut pairs =
            kept.iter().enumerate().flat_map(|(at, &one)| kept[at + 1..].iter().map(move |&other| [one, other]));
        pairs.find(|&pair| !are_apart(pair))
    });
    freed.map(Lowered::Together).collect()
}

/// One way to provide a form: its own components and needs, with those of one branch if it has any.
struct Path<'a> {
    forms: Vec<&'a Form>,
    components: &'a [ComponentIx],
    needs: Vec<(usize, &'a [AggregateIx])>,
}

fn paths(form: &Form) -> Vec<Path<'_>> {
    let own = || Vec::from_iter(form.all_needs());
    let branches = form.branches.iter().map(|branch| {
        let mut needs = own();
        needs.extend(branch.all_needs().filter(|need| !own().contains(need)));
        Path { forms: vec![form, branch], components: &branch.components, needs }
    });
    if form.branches.is_empty() {
        vec![Path { forms: vec![form], components: &form.components, needs: own() }]
    } else {
        branches.collect()
    }
}

#[derive(Clone, Copy)]
struct Sides<'a> {
    old: &'a Vehicle,
    new: &'a Vehicle,
    matching: &'a Matching,
    /// Whether the new feature's level follows from its components.
    is_inferred: bool,
}

impl Sides<'_> {
    /// Each new path must ask as much as some old one, unless it is an added one with something new to the car.
    fn of_form(self, before: &Form, after: &Form) -> Vec<OfForm> {
        let (old_paths, new_paths) = (paths(before), paths(after));
        let has_news = |position: usize| {
            let (branch, own) = (&after.branches[position], &after.components);
            let aggregates = branch.all_needs().filter(|need| after.all_needs().all(|own| own != *need));
            branch.components.iter().any(|it| !own.contains(it) && self.matching.components.of[it.get()].is_none())
                || aggregates.flat_map(|(_, of)| of).any(|it| self.matching.aggregates.of[it.get()].is_none())
        };
        let least = |path: &Path| old_paths.iter().map(|old| self.of_path(old, path, after.level)).min_by_key(Vec::len);
        let mut found = Vec::from_iter(new_paths.iter().filter_map(least).enumerate());
        found.shared_sort_by_key(|(_, ways)| ways.len());
        while found.len() > old_paths.len()
            && let Some(added) = found.iter().rposition(|&(position, _)| has_news(position))
        {
            found.remove(added);
        }
        let in_all = |way: &OfForm| found.iter().all(|(_, ways)| ways.contains(way));
        let needed = [before, after].map(|form| form.branches_needed.max(1));
        let mut ways = Vec::from_iter((needed[1] < needed[0]).then_some(OfForm::Branches(needed)));
        ways.extend(found[0].1.iter().filter(|way| in_all(way)).cloned());
        for (position, own) in &found {
            ways.extend(
                own.iter().filter(|way| !in_all(way)).map(|way| OfForm::InBranch(*position, way.clone().into())),
            );
        }
        ways
    }

    fn of_path(self, before: &Path, after: &Path, level: Level) -> Vec<OfForm> {
        let Self { old, new, matching, is_inferred } = self;
        let kept: FxHashSet<usize> =
            after.components.iter().filter_map(|it| matching.components.of[it.get()]).collect();
        // Without a component that held its inferred level down, a form asks more and not less.
        let is_dropped = |it: &ComponentIx| !kept.contains(&it.get()) && (!is_inferred || old[*it].fail_op >= level);
        let dropped: Vec<ComponentIx> = before.components.iter().copied().filter(is_dropped).collect();
        let was = |aggregate: &AggregateIx| matching.aggregates.of[aggregate.get()].map(AggregateIx::new);
        let as_it_was =
            |&(wanted, of): &(usize, &[AggregateIx])| Some((wanted, of.iter().map(was).collect::<Option<_>>()?));
        let unchanged: FxHashSet<(usize, Vec<AggregateIx>)> = after.needs.iter().filter_map(as_it_was).collect();
        let changed = before.needs.iter().filter(|(wanted, of)| !unchanged.contains(&(*wanted, of.to_vec())));
        let needs = changed.filter_map(|&(wanted, need)| {
            let is_in_need = |it: &AggregateIx| was(it).map(|was| need.contains(&was));
            // An aggregate that is new to the car is added redundancy; one that it had is a lower demand.
            let others =
                |now: &[AggregateIx]| Vec::from_iter(now.iter().copied().filter(|it| is_in_need(it) == Some(false)));
            let heirs = after.needs.iter().filter(|(_, now)| now.iter().any(|it| is_in_need(it) == Some(true)));
            match heirs
                .map(|&(asked, now)| (asked, others(now)))
                .min_by_key(|(asked, others)| (*asked < wanted, others.len()))
            {
                None => Some(OfForm::NeedRemoved(need.to_vec())),
                Some((asked, _)) if asked < wanted => Some(OfForm::Quorum(need.to_vec(), [wanted, asked])),
                Some((_, others)) => (!others.is_empty()).then(|| OfForm::NeedWidened(need.to_vec(), others)),
            }
        });
        let data = of_data([old, new], matching, [&before.forms, &after.forms]).into_iter().map(OfForm::Data);
        (!dropped.is_empty()).then_some(OfForm::Components(dropped)).into_iter().chain(needs).chain(data).collect()
    }
}
