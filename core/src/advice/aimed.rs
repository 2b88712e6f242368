//! The changes to one part, link or copy that are aimed at the flaws, the most promising first.

use std::cmp::Reverse;

use super::edits;
use super::flaw::{Flaw, Places, Victim};
use super::rates::{raised_rates, set_rates};
use super::repair::Fix;
use crate::analysis::Analysis;
use crate::control::Watch;
use crate::project::{Format, Project};
use crate::solve::{Initial, Spot, layout_of, spots_of};
use crate::sorting::SharedSort;
use crate::vehicle::{ClusterIx, Element, Endpoint, Layout, Network, NodeSet, Vehicle};

/// Of each kind, so many are put to the quick test.
const MOST_CANDIDATES: usize = 200;
/// An end that is cut off is tried with links to so many others.
const MOST_PARTNERS: usize = 4;

pub(super) struct Aimed<'a> {
    analysis: &'a Analysis,
    vehicle: &'a Vehicle,
    flaws: &'a [Flaw],
    question: Initial<'a>,
    spots: Vec<Spot>,
    /// With the analysed deployment as its placement, so that a repair moves no more than it must.
    project: Project,
}

fn places_of(spots: &[Spot]) -> Vec<Places> {
    spots.iter().map(|spot| Places { running: spot.active.nodes(), holding: spot.homes }).collect()
}

impl<'a> Aimed<'a> {
    pub(super) fn new(analysis: &'a Analysis, layout: &Layout, flaws: &'a [Flaw]) -> Self {
        let vehicle = &*analysis.vehicle;
        let project = Project { placement: vehicle.placement(layout), ..vehicle.project().clone() };
        Self { analysis, vehicle, flaws, question: Initial::afresh(vehicle), spots: spots_of(layout), project }
    }

    /// A list for each kind of change, each worked out when it is asked for.
    pub(super) fn candidates<'s>(&'s self, watch: &'s Watch) -> impl Iterator<Item = Vec<Fix>> + 's {
        let kinds: [fn(&Self, &Flaw) -> Vec<Fix>; 6] = [
            Self::moves,
            Self::feeds,
            Self::backups,
            |it, flaw| raised_rates(it.analysis, flaw),
            Self::links,
            Self::copies,
        ];
        let places = places_of(&self.spots);
        let staying = self.flaws.iter().filter(|flaw| flaw.stays(self.vehicle, &places)).count();
        kinds.into_iter().map(move |kind| {
            let mut fixes = Vec::new();
            for fix in self.flaws.iter().flat_map(|flaw| kind(self, flaw)) {
                if fixes.len() == MOST_CANDIDATES {
                    break;
                }
                fixes.extend((!fixes.contains(&fix)).then_some(fix));
            }
            let rated = fixes
                .into_iter()
                .take_while(|_| !watch.is_stopped())
                .filter_map(|fix| Some((self.flaws_left(&fix)?, fix)));
            // A flaw that comes of data in another's way is never certain to stay, so a higher rate lowers no count.
            let may_help =
                |(left, fix): &(usize, Fix)| *left == 0 || *left < staying || matches!(fix, Fix::RaiseRates(_));
            let mut rated = Vec::from_iter(rated.filter(may_help));
            rated.shared_sort_by_key(|&(left, _)| left);
            rated.into_iter().map(|(_, fix)| fix).collect()
        })
    }

    /// The project with one of the candidates made.
    pub(super) fn changed(&self, fix: &Fix) -> Project {
        let (vehicle, mut project) = (self.vehicle, self.project.clone());
        match *fix {
            Fix::Feed { part, supply } => *edits::feeds_mut(&mut project, part)[0] = Some(vehicle[supply].id.clone()),
            Fix::AddBackupSupply { part, supply } => {
                *edits::feeds_mut(&mut project, part)[1] = Some(vehicle[supply].id.clone())
            }
            Fix::RaiseRates(ref rates) => set_rates(&mut project, rates),
            Fix::AddLink(ends) => project.links.push(edits::link(vehicle, ends)),
            Fix::RaiseFailOp { ref components, fail_op, min_ftt } => {
                for component in components {
                    let component = &mut project.components[component.get()];
                    (component.fail_op, component.min_ftt) = (fail_op, component.min_ftt.or(min_ftt));
                }
            }
            _ => project.placement = vehicle.placement(&layout_of(&self.spots_after(fix))),
        }
        project
    }

    fn spots_after(&self, fix: &Fix) -> Vec<Spot> {
        let mut spots = self.spots.clone();
        if let Fix::MoveCopy { cluster, from, to, .. } = *fix {
            spots[cluster.get()] = spots[cluster.get()].exchanged(from, to);
        }
        spots
    }

    /// The flaws that certainly stay; `None` if the change is not valid.
    fn flaws_left(&self, fix: &Fix) -> Option<usize> {
        let (mut places, mut rewired) = (places_of(&self.spots_after(fix)), None);
        match fix {
            Fix::MoveCopy { .. } => {}
            Fix::RaiseFailOp { components, .. } => {
                let clusters = components.iter().map(|&component| self.vehicle.cluster_of(component));
                clusters.for_each(|cluster| places[cluster.get()] = Places::anywhere(self.vehicle, cluster));
            }
            _ => rewired = Some(Vehicle::new(self.changed(fix)).ok()?),
        }
        Some(self.flaws.iter().filter(|flaw| flaw.stays(rewired.as_ref().unwrap_or(self.vehicle), &places)).count())
    }

    fn holders(&self, flaw: &Flaw) -> NodeSet {
        flaw.clusters(self.vehicle).iter().fold(NodeSet::EMPTY, |any, cluster| any | self.spots[cluster.get()].homes)
    }

    /// The aggregates and nodes that the victim uses, and then the others that pass traffic on.
    fn ends(&self, flaw: &Flaw) -> Vec<Endpoint> {
        let (vehicle, mut ends) = (self.vehicle, Vec::new());
        if let Victim::Feature(feature) = flaw.victim {
            ends.extend(vehicle.aggregates_behind(feature).into_iter().map(Endpoint::Aggregate));
        }
        ends.extend(self.holders(flaw).iter().map(Endpoint::Node));
        let relays = vehicle.endpoints().filter(|&end| vehicle.forwards(end) && !vehicle.links().is_empty());
        let relays = Vec::from_iter(relays.filter(|end| !ends.contains(end)));
        [ends, relays].concat()
    }

    /// `fix` for each part with one feed that a flaw cuts, and each supply that it leaves.
    fn unpowered(&self, flaw: &Flaw, fix: fn(Endpoint, crate::vehicle::SupplyIx) -> Fix) -> Vec<Fix> {
        let vehicle = self.vehicle;
        let has_failed = |supply| flaw.faults.contains(&Element::Supply(supply));
        let is_cut = |&end: &Endpoint| vehicle.feeds_of(end).len() == 1 && vehicle.feeds_of(end).iter().all(has_failed);
        let others = || vehicle.supply_indices().filter(|&supply| !has_failed(supply));
        self.ends(flaw)
            .into_iter()
            .filter(is_cut)
            .flat_map(|part| others().map(move |supply| fix(part, supply)))
            .collect()
    }

    fn feeds(&self, flaw: &Flaw) -> Vec<Fix> {
        self.unpowered(flaw, |part, supply| Fix::Feed { part, supply })
    }

    fn backups(&self, flaw: &Flaw) -> Vec<Fix> {
        match self.vehicle.format() {
            Format::One => Vec::new(),
            _ => self.unpowered(flaw, |part, supply| Fix::AddBackupSupply { part, supply }),
        }
    }

    /// From what works but is cut off from a holder, to the other end of its failed cable, a switch or a node.
    fn links(&self, flaw: &Flaw) -> Vec<Fix> {
        let (vehicle, situation) = (self.vehicle, flaw.situation(self.vehicle));
        let (network, holders) = (Network::new(vehicle, situation), self.holders(flaw) & situation.alive);
        let ends = Vec::from_iter(self.ends(flaw).into_iter().filter(|&end| network.works(end)));
        let mut found = Vec::new();
        for &end in ends.iter().take(MOST_CANDIDATES) {
            let missed = holders - network.reached_from(end);
            let leads_there = |&other: &Endpoint| match other {
                Endpoint::Node(node) if missed.contains(node) => true,
                _ => vehicle.forwards(other) && !(network.reached_from(other) & missed).is_empty(),
            };
            let mut partners = Vec::from_iter(ends.iter().copied().filter(|&other| other != end).filter(leads_there));
            let is_wired = |other| vehicle.links().iter().any(|&link| link == [end, other] || link == [other, end]);
            partners.shared_sort_by_cached_key(|&other| {
                Reverse((is_wired(other), matches!(other, Endpoint::Aggregate(_))))
            });
            found.extend(
                partners.into_iter().take(MOST_PARTNERS).map(|other| Fix::AddLink([end.min(other), end.max(other)])),
            );
        }
        found
    }

    /// More copies of each cluster that the faults reach, and of all those with too few at once.
    fn copies(&self, flaw: &Flaw) -> Vec<Fix> {
        let (vehicle, Victim::Feature(feature)) = (self.vehicle, flaw.victim) else { return Vec::new() };
        let named = Vec::from_iter(vehicle.forms(feature).flat_map(|form| form.named_components()));
        // A component with copies must state a fault-tolerance time: the feature's own, or else that of a cold start.
        let ftti = vehicle[feature].requirement.as_ref().and_then(|stated| stated.ftti);
        let tolerated = ftti.or(vehicle.project().fault_recovery);
        let raise = |is_meant: &dyn Fn(ClusterIx) -> bool, fail_op| {
            let mut components = Vec::from_iter(named.iter().copied().filter(|&it| is_meant(vehicle.cluster_of(it))));
            components.shared_sort();
            components.dedup();
            let min_ftt = tolerated.filter(|_| components.iter().any(|&it| vehicle[it].min_ftt.is_none()));
            (!components.is_empty()).then_some(Fix::RaiseFailOp { components, fail_op, min_ftt })
        };
        let wanted = flaw.faults.len() as u32;
        let each = vehicle.clusters_of(feature).iter().filter(|&&cluster| vehicle[cluster].fail_op <= wanted);
        let each = each.map(|&cluster| raise(&|it| it == cluster, wanted.max(vehicle[cluster].fail_op + 1)));
        let of_forms = vehicle
            .forms(feature)
            .map(|form| raise(&|it| form.clusters.contains(&it) && vehicle[it].fail_op < wanted, wanted));
        each.chain(of_forms).flatten().collect()
    }

    /// Each valid move of a copy of the victim's clusters, or of an owed cluster that competes for their nodes.
    fn moves(&self, flaw: &Flaw) -> Vec<Fix> {
        let (vehicle, situation, own) = (self.vehicle, flaw.situation(self.vehicle), flaw.clusters(self.vehicle));
        let (contested, left) = (self.holders(flaw) & situation.alive, self.question.left(&self.spots));
        let competes = |it: &ClusterIx| {
            !own.contains(it) && vehicle.is_owed(*it, situation) && !(self.spots[it.get()].homes & contested).is_empty()
        };
        let mut found = Vec::new();
        for cluster in own.iter().copied().chain(vehicle.cluster_indices().filter(competes)) {
            let (task, spot) = (&self.question.tasks[cluster.get()], self.spots[cluster.get()]);
            let open = situation.alive - spot.homes - self.question.closed_to(cluster.get(), &self.spots);
            for (from, to) in spot.homes.iter().flat_map(|from| open.iter().map(move |to| (from, to))) {
                let role = spot.active.role_on(from);
                let has_room =
                    task.takes(to, Some(role)).into_iter().zip(left[to.get()]).all(|(taken, left)| taken <= left);
                found.extend((has_room && task.allows(spot.exchanged(from, to))).then_some(Fix::MoveCopy {
                    cluster,
                    role,
                    from,
                    to,
                }));
            }
            if found.len() >= MOST_CANDIDATES {
                break;
            }
        }
        found
    }
}
