//! Finds small changes to a project that mend its verdict, and verifies each by solving.

use std::cell::Cell;
use std::cmp::Reverse;
use std::mem::discriminant;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::aimed::Aimed;
use super::edits;
use super::flaw::{Flaw, Places, flaws};
use super::harden::Shortfall;
use super::rates::{Rates, add_lacking_rates, raises_all_of};
use crate::analysis::{Analysis, Depth, FeatureVerdict, Finding, Options, Run, SolverError, Standing, StateIx, Status};
use crate::control::{Effort, Steps, Watch};
use crate::limits;
use crate::project::{Clustering, Format, Project, Role, Time};
use crate::solve::{self, Feasibility, Initial};
use crate::sorting::SharedSort;
use crate::vehicle::{
    BitRate, ClusterIx, ComponentIx, Element, Endpoint, Level, NodeIx, PinIx, Resource, SupplyIx, Vehicle,
};

/// The most that one deployment of one candidate may take. A candidate that needs more is passed over.
const STEPS_EACH: Steps = Steps::millions(200);
/// Each further split is solved anew. Parts grow by an eighth, so this reaches hundreds of them.
const MOST_SPLITS: usize = 48;
/// Of each kind of aimed change, so many are analysed: as many as keep transitions × clusters within the second figure.
const TRIES_EACH_KIND: RangeInclusive<usize> = 4..=24;
const ENTRIES_EACH_KIND: usize = 500_000;
/// So many are offered of each kind, and so many in all that mend only a part.
const MOST_OF_A_KIND: usize = 2;
const MOST_ROUNDS_OF_RATES: usize = 5;
const MOST_PARTIAL: usize = 3;

/// What a repair changes. Positions refer to the vehicle that was analysed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fix {
    /// Removes these pins.
    RemovePins(Vec<PinIx>),
    /// Splits each of these clusters by labels into so many parts.
    Split(Vec<(ClusterIx, usize)>),
    /// Raises every node's budget to at least `amount`.
    RaiseBudgets {
        /// Which budget.
        resource: Resource,
        /// The new budget, counted as [`Resource`] says.
        amount: u64,
        /// Whether it is proven that no smaller one will do.
        least: bool,
    },
    /// Adds copies of the largest node.
    AddNodes {
        /// How many.
        count: usize,
        /// Whether a second supply comes with them.
        with_supply: bool,
    },
    /// Sets `standby_on_last_supply`.
    StandbyOnLastSupply,
    /// Forgets the `placement`, so that the deployment is found afresh.
    Redeploy,
    /// Adds copies of a node, in no zone. From format 2 on this stands for [`Fix::AddNodes`].
    #[non_exhaustive]
    AddNodesLike {
        /// The original.
        node: NodeIx,
        /// How many.
        count: usize,
        /// Whether a second supply comes with them.
        with_supply: bool,
    },
    /// Feeds a part from another supply.
    #[non_exhaustive]
    Feed {
        /// The node or aggregate.
        part: Endpoint,
        /// Its new supply.
        supply: SupplyIx,
    },
    /// Gives a part a second feed.
    #[non_exhaustive]
    AddBackupSupply {
        /// The node or aggregate.
        part: Endpoint,
        /// Its backup supply.
        supply: SupplyIx,
    },
    /// Adds a link between these ends, in no zone, like the least reliable of the links that they have.
    AddLink([Endpoint; 2]),
    /// Gives each of these links or aggregates a higher capacity: the least of the usual ones that may do.
    RaiseRates(Vec<(Element, BitRate)>),
    /// Gives components more copies.
    #[non_exhaustive]
    RaiseFailOp {
        /// The components, in order.
        components: Vec<ComponentIx>,
        /// Their new `fail_op`.
        fail_op: Level,
        /// The fault-tolerance time of those that have none, if there are any.
        min_ftt: Option<Time>,
    },
    /// Moves one allocation, in the `placement`.
    #[non_exhaustive]
    MoveCopy {
        /// Whose it is.
        cluster: ClusterIx,
        /// Its role.
        role: Role,
        /// The node that holds it.
        from: NodeIx,
        /// The node that is to hold it.
        to: NodeIx,
    },
}

/// How one feature fares, in the figures by which a repair is compared.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub(crate) standing: Standing,
    pub(crate) survives: Option<Level>,
    /// The single faults that lose it.
    pub(crate) single_points: usize,
}

/// Levels are capped at `depth`, so that a deeper analysis alone does not look like a gain.
fn records(analysis: &Analysis, depth: u32) -> Vec<Record> {
    let record = |it: &FeatureVerdict| Record {
        standing: it.standing,
        survives: it.survives.min(Some(depth)),
        single_points: 0,
    };
    let (graph, mut records) = (&analysis.graph, Vec::from_iter(analysis.features.iter().map(record)));
    let lost = graph.leaving(StateIx::INITIAL).flat_map(|step| &graph[graph[step].to].lost);
    lost.for_each(|feature| records[feature.get()].single_points += 1);
    records
}

fn members<'a>(analysis: &Analysis, findings: impl IntoIterator<Item = &'a Finding>) -> Vec<ComponentIx> {
    let mut all = Vec::from_iter(findings.into_iter().flat_map(|it| &analysis.vehicle[it.cluster].components).copied());
    all.shared_sort();
    all
}

/// A change that is known to help.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair {
    /// What it changes.
    pub fix: Fix,
    /// The project with the change made.
    pub project: Project,
    /// The status of that project. A repair of an infeasible vehicle makes it feasible, which may
    /// leave it violated. Any other repair makes it ok. From format 2 on a standing may stay open, and if no
    /// change mends every violation, those that mend some are offered.
    pub status: Status,
    /// What that project still lacks.
    pub shortfall: Shortfall,
    pub(crate) clusters_with_gap: usize,
    /// The same two counts of the analysed vehicle, unless it is infeasible.
    pub(crate) before: Option<(Shortfall, usize)>,
    /// Each feature before and after; empty for an infeasible vehicle.
    pub(crate) features: Vec<(Record, Record)>,
    /// Whether every state of that project is explored.
    pub(crate) is_complete: bool,
    /// The components whose clusters still have a violation, in order.
    pub(crate) still_violated: Vec<ComponentIx>,
    /// Those whose clusters still have a gap.
    pub(crate) still_late: Vec<ComponentIx>,
    /// The depth of the analysis before and after.
    pub(crate) depths: [u32; 2],
}

impl Repair {
    fn new(fix: Fix, before: &Analysis, after: &Analysis) -> Self {
        Self {
            fix,
            project: after.vehicle.project().clone(),
            status: after.status,
            shortfall: Shortfall::of(after),
            clusters_with_gap: after.gaps.len(),
            before: before.layout.as_ref().map(|_| (Shortfall::of(before), before.gaps.len())),
            features: records(before, before.depth).into_iter().zip(records(after, before.depth)).collect(),
            is_complete: after.complete,
            still_violated: members(after, after.violations.iter().chain(&after.owed_gaps)),
            still_late: members(after, &after.gaps),
            depths: [before.depth, after.depth],
        }
    }

    pub(crate) fn adds_late_restarts(&self) -> bool {
        self.before.is_some_and(|(_, clusters_with_gap)| self.clusters_with_gap > clusters_with_gap)
    }

    /// For each feature, whether it is violated afterwards.
    fn violated(&self) -> Vec<bool> {
        self.features.iter().map(|(_, is)| is.standing == Standing::Violated).collect()
    }
}

/// Those that leave the fewest features violated come first. Of one kind that leave the same, one is enough.
fn best_partial(mut partial: Vec<Repair>) -> impl Iterator<Item = Repair> {
    partial
        .shared_sort_by_cached_key(|repair| (repair.violated().into_iter().filter(|&it| it).count(), repair.shortfall));
    let mut seen = FxHashSet::default();
    partial.retain(|repair| seen.insert((discriminant(&repair.fix), repair.violated())));
    partial.into_iter().take(MOST_PARTIAL)
}

/// Hands each repair for an infeasible or violated vehicle, or for its gaps, to `found` as soon as
/// it is verified. A time limit or a cancel in `options` ends the search early.
pub fn repairs(analysis: &Analysis, options: &Options, found: &mut dyn FnMut(Repair)) -> Result<(), SolverError> {
    SolverError::catch(|| search(analysis, options, found))
}

/// The deployment that the project gets without its `placement`, if that mends a violated one. It takes one analysis.
pub fn fresh_deployment(analysis: &Analysis, options: &Options) -> Result<Option<Repair>, SolverError> {
    SolverError::catch(|| {
        let search = Search::new(analysis, options);
        let repair = search.redeploy().and_then(|(fix, project)| search.verify(fix, project));
        search.error.into_inner().map_or(Ok(repair), Err)
    })
}

fn search(analysis: &Analysis, options: &Options, found: &mut dyn FnMut(Repair)) -> Result<(), SolverError> {
    let (search, offered) = (Search::new(analysis, options), Cell::new(0));
    let (vehicle, flaws) = (search.vehicle, flaws(analysis));
    let mut found = |repair| {
        offered.set(offered.get() + 1);
        found(repair)
    };
    let verified = |candidate: Option<(Fix, Project)>| candidate.and_then(|(fix, project)| search.verify(fix, project));
    let anywhere = Vec::from_iter(vehicle.cluster_indices().map(|cluster| Places::anywhere(vehicle, cluster)));
    let is_in_the_hardware = flaws.iter().any(|flaw| flaw.stays(vehicle, &anywhere));
    // A fresh deployment takes long to find, so it waits its turn where it is unlikely to help.
    let mut redeploy = search.redeploy();
    let mut fresh = verified(redeploy.take_if(|_| !is_in_the_hardware));
    fresh.take_if(|repair| !repair.adds_late_restarts()).map(&mut found);
    if vehicle.format() == Format::One && !(analysis.gaps.is_empty() && analysis.violations.is_empty()) {
        let project = Project { standby_on_last_supply: true, ..vehicle.project().clone() };
        verified((project != *vehicle.project()).then_some((Fix::StandbyOnLastSupply, project))).map(&mut found);
    }
    if analysis.status == Status::Infeasible {
        verified(search.remove_pins()).map(&mut found);
    }
    let partial = search.aim_at(&flaws, &mut found);
    fresh.or_else(|| verified(redeploy)).map(&mut found);
    let room_may_help = match vehicle.format() {
        Format::One => !analysis.violations.is_empty(),
        _ => !flaws.is_empty() && !is_in_the_hardware,
    };
    if analysis.status == Status::Infeasible || room_may_help {
        verified(search.split()).map(&mut found);
        Resource::ALL.into_iter().filter_map(|resource| verified(search.raise(resource))).for_each(&mut found);
        verified(search.add_nodes(&flaws)).map(&mut found);
    }
    if offered.get() == 0 {
        best_partial(partial).for_each(found);
    }
    search.error.into_inner().map_or(Ok(()), Err)
}

/// Whether nothing is violated within the depth. From format 2 on, a standing may still be open.
fn is_mended(analysis: &Analysis) -> bool {
    analysis.complete && matches!(analysis.status, Status::Ok | Status::Incomplete)
}

/// Whether there are fewer violations, and no feature has its first.
fn mends_some(before: &Analysis, after: &Analysis) -> bool {
    let is_violated = |verdict: &FeatureVerdict| verdict.standing == Standing::Violated;
    after.complete
        && after.layout.is_some()
        && Shortfall::of(after).violations < Shortfall::of(before).violations
        && before.features.iter().zip(&after.features).all(|(was, is)| is_violated(was) || !is_violated(is))
}

/// Whether some cluster is rid of all its gaps, while none gets its first and no feature survives
/// less. A cluster that merely starts cold less often is as unsafe as it was. The two analyses must
/// have the same clusters.
fn closes_gaps(before: &Analysis, after: &Analysis) -> bool {
    let had_gap: FxHashSet<ClusterIx> = before.gaps.iter().map(|gap| gap.cluster).collect();
    after.gaps.len() < had_gap.len()
        && after.gaps.iter().all(|gap| had_gap.contains(&gap.cluster))
        && before.features.iter().zip(&after.features).all(|(was, is)| is.survives >= was.survives)
}

struct Search<'a> {
    analysis: &'a Analysis,
    vehicle: &'a Vehicle,
    options: Options,
    watch: Watch,
    error: Cell<Option<SolverError>>,
}

impl<'a> Search<'a> {
    fn new(analysis: &'a Analysis, options: &Options) -> Self {
        let options = options.clone();
        Self { analysis, vehicle: &analysis.vehicle, watch: options.watch(), options, error: Cell::new(None) }
    }

    /// `None` once the search is stopped.
    fn vehicle_of(&self, project: Project) -> Option<Vehicle> {
        if self.watch.is_stopped() { None } else { Vehicle::new(project).ok() }
    }

    /// More copies raise the project's own depth, and what they promise must hold there: that is the verdict which
    /// the changed project will get. A depth that was set below the project's stays.
    fn analyze(&self, project: Project) -> Option<Analysis> {
        let (before, vehicle) = (self.analysis, &Arc::new(self.vehicle_of(project)?));
        let to_depth = |faults| {
            let options = &Options { depth: Depth::Faults(faults), ..self.options.clone() };
            let run = Run { vehicle, options, watch: &self.watch, steps_each: STEPS_EACH };
            run.analyze(&mut ()).map_err(|error| self.error.set(Some(error))).ok()
        };
        let after = to_depth(before.depth)?;
        let is_deeper = (self.vehicle.default_depth()..vehicle.default_depth()).contains(&before.depth);
        if is_deeper && (is_mended(&after) || mends_some(before, &after)) {
            return to_depth(vehicle.default_depth());
        }
        Some(after)
    }

    fn verify(&self, fix: Fix, project: Project) -> Option<Repair> {
        let (before, after) = (self.analysis, self.analyze(project)?);
        let helps = match before.status {
            Status::Infeasible => after.layout.is_some(),
            _ => is_mended(&after) && (Shortfall::of(before).violations > 0 || closes_gaps(before, &after)),
        };
        helps.then(|| Repair::new(fix, before, &after))
    }

    fn redeploy(&self) -> Option<(Fix, Project)> {
        let is_held = self.analysis.status == Status::Violated && !self.vehicle.remembered.is_empty();
        is_held.then(|| (Fix::Redeploy, Project { placement: Vec::new(), ..self.vehicle.project().clone() }))
    }

    /// Hands on the changes that mend every violation. From format 2 on, returns those that mend some.
    fn aim_at(&self, flaws: &[Flaw], found: &mut dyn FnMut(Repair)) -> Vec<Repair> {
        let (before, mut partial) = (self.analysis, Vec::new());
        let Some(layout) = before.layout.as_ref().filter(|_| before.status == Status::Violated) else { return partial };
        let aimed = Aimed::new(before, layout, flaws);
        let entries = before.graph.transitions.len() * self.vehicle.clusters().len();
        let tries = (ENTRIES_EACH_KIND / entries.max(1)).clamp(*TRIES_EACH_KIND.start(), *TRIES_EACH_KIND.end());
        let mut enough: Vec<Fix> = Vec::new();
        let mut judge = |fix: Fix, after: &Analysis, enough: &mut Vec<Fix>| {
            if is_mended(after) {
                enough.push(fix.clone());
                return Some(Repair::new(fix, before, after));
            }
            let is_progress = self.vehicle.format() > Format::One && mends_some(before, after);
            partial.extend(is_progress.then(|| Repair::new(fix, before, after)));
            None
        };
        for fixes in aimed.candidates(&self.watch) {
            let mending = fixes.into_iter().take(tries).filter_map(|fix| {
                let is_needless = enough.iter().any(|less| raises_all_of(&fix, less));
                let after = (!is_needless).then(|| self.analyze(aimed.changed(&fix)))??;
                judge(fix, &after, &mut enough)
            });
            mending.take(MOST_OF_A_KIND).for_each(&mut *found);
        }
        if !enough.iter().any(|fix| matches!(fix, Fix::RaiseRates(_)))
            && let Some((fix, after)) = self.raise_rates_in_rounds(&aimed)
        {
            judge(fix, &after, &mut enough).map(found);
        }
        partial
    }

    /// Data that gets through at last may fill the next link, or make a chain late. So each round raises the rates that
    /// the flaws of the round before lack.
    fn raise_rates_in_rounds(&self, aimed: &Aimed) -> Option<(Fix, Analysis)> {
        let (mut rates, mut last) = (Rates::new(), None);
        for _ in 0..MOST_ROUNDS_OF_RATES {
            let (analysis, known) = (last.as_ref().map_or(self.analysis, |(_, after)| after), rates.clone());
            flaws(analysis).iter().for_each(|flaw| add_lacking_rates(analysis, flaw, &mut rates));
            if rates == known {
                break;
            }
            let fix = Fix::RaiseRates(rates.clone().into_iter().collect());
            let after = self.analyze(aimed.changed(&fix))?;
            last = Some((fix, after));
        }
        last
    }

    /// Whether a project is feasible, or if the analysed one was, whether it is ok. `None` if that stays open.
    fn works(&self, project: Project) -> Option<bool> {
        if self.analysis.status != Status::Infeasible {
            let after = self.analyze(project)?;
            return (after.complete || after.status == Status::Violated).then(|| is_mended(&after));
        }
        let vehicle = self.vehicle_of(project)?;
        match Initial::afresh(&vehicle).place(self.options.engine, &mut Effort::new(&self.watch, STEPS_EACH)) {
            Feasibility::Found(_) => Some(true),
            Feasibility::Impossible => Some(false),
            Feasibility::Stopped => None,
        }
    }

    /// The least number in `fails + 1 ..= works` that works, and whether the one below it is known not to.
    fn bisect(&self, mut fails: u64, mut works: u64, project: impl Fn(u64) -> Option<Project>) -> Option<(u64, bool)> {
        let test = |number| project(number).and_then(|project| self.works(project));
        let mut proven = true;
        if fails >= works || !test(works)? {
            return None;
        }
        while works - fails > 1 {
            if self.watch.is_stopped() {
                return None;
            }
            let middle = fails + (works - fails) / 2;
            match test(middle) {
                Some(true) => works = middle,
                answer => (fails, proven) = (middle, answer.is_some()),
            }
        }
        Some((works, proven))
    }

    fn remove_pins(&self) -> Option<(Fix, Project)> {
        let project = self.vehicle.project();
        let involved = &self.analysis.conflict.as_ref()?.pins;
        let mut removed: Vec<PinIx> = involved.clone();
        if involved.is_empty() {
            return None;
        }
        if self.works(edits::without_pins(project, &removed)) != Some(true) {
            removed = (0..project.pins.len()).map(PinIx::new).collect();
            self.works(edits::without_pins(project, &removed)).filter(|&works| works)?;
        }
        // Puts pins back by halves, the oldest first, as the newest is the likeliest mistake.
        let mut groups = vec![removed.clone()];
        while let Some(group) = groups.pop().filter(|_| !self.watch.is_stopped()) {
            let fewer: Vec<PinIx> = removed.iter().copied().filter(|pin| group.binary_search(pin).is_err()).collect();
            if !fewer.is_empty() && self.works(edits::without_pins(project, &fewer)) == Some(true) {
                removed = fewer;
            } else if group.len() > 1 {
                let (older, newer) = group.split_at(group.len() / 2);
                groups.extend([newer.to_vec(), older.to_vec()]);
            }
        }
        let changed = edits::without_pins(project, &removed);
        Some((Fix::RemovePins(removed), changed))
    }

    /// Splits the largest cluster that is in the way a little further, until the vehicle works.
    fn split(&self) -> Option<(Fix, Project)> {
        let vehicle = self.vehicle;
        let mut parts = vec![1; vehicle.clusters().len()];
        let mut in_the_way: Vec<ClusterIx> = match &self.analysis.conflict {
            Some(conflict) => conflict.clusters.clone(),
            None => vehicle.cluster_indices().filter(|&cluster| vehicle[cluster].fail_op > 0).collect(),
        };
        for _ in 0..if vehicle.project().clustering == Clustering::ByClass { MOST_SPLITS } else { 0 } {
            let divisible =
                in_the_way.iter().filter(|&&cluster| parts[cluster.get()] < vehicle[cluster].components.len());
            let cluster = *divisible
                .max_by_key(|&&cluster| vehicle.least_demand(cluster).time().nanos() / parts[cluster.get()] as u64)?;
            let count = &mut parts[cluster.get()];
            *count = (*count + 1 + *count / 8).min(vehicle[cluster].components.len());
            let splits: Vec<(ClusterIx, usize)> =
                vehicle.cluster_indices().zip(parts.iter().copied()).filter(|&(_, n)| n > 1).collect();
            let project = edits::with_splits(vehicle, &splits);
            if self.works(project.clone()) == Some(true) {
                return Some((Fix::Split(splits), project));
            }
            if self.watch.is_stopped() {
                break;
            }
            if self.analysis.conflict.is_some() {
                let split = Vehicle::new(project).ok()?;
                let conflict = solve::explain_quickly(&split);
                in_the_way =
                    conflict.clusters.iter().map(|&part| vehicle.cluster_of(split[part].components[0])).collect();
            }
        }
        None
    }

    fn raise(&self, resource: Resource) -> Option<(Fix, Project)> {
        let (vehicle, project) = (self.vehicle, self.vehicle.project());
        let demands = |node| {
            let held = vehicle.cluster_indices().filter(move |&cluster| vehicle.hosts(cluster).contains(node));
            held.map(move |cluster| vehicle.demand_on(cluster, node)[resource])
        };
        // Every load is a multiple of this, so no budget between two multiples can make a difference.
        let unit = vehicle.all_nodes().iter().flat_map(demands).fold(0, num_integer::gcd).max(1);
        let limit = if resource == Resource::Time { Time::MAX.nanos() } else { limits::MEMORY_KIB };
        let smallest = vehicle.all_nodes().iter().map(|node| vehicle.budget(node)[resource]).min()?;
        let enough = vehicle.all_nodes().iter().map(|node| demands(node).sum::<u64>()).max()?.min(limit);
        let (units, proven) = self.bisect(smallest / unit, enough / unit, |units| {
            Some(edits::with_budgets(project, resource, units * unit))
        })?;
        // More room never makes a vehicle infeasible, but it can change a deployment for the worse.
        let least = proven && self.analysis.status == Status::Infeasible;
        Some((
            Fix::RaiseBudgets { resource, amount: units * unit, least },
            edits::with_budgets(project, resource, units * unit),
        ))
    }

    /// Copies the node with the most time, among those whose type can run the most of the clusters in trouble.
    fn add_nodes(&self, flaws: &[Flaw]) -> Option<(Fix, Project)> {
        let (vehicle, present) = (self.vehicle, self.vehicle.all_nodes().len());
        let in_conflict = self.analysis.conflict.iter().flat_map(|conflict| &conflict.clusters);
        let troubled = in_conflict.chain(flaws.iter().flat_map(|flaw| flaw.clusters(vehicle)));
        let runs = |node| troubled.clone().filter(|&&cluster| vehicle.hosts(cluster).contains(node)).count();
        let node = vehicle.all_nodes().iter().min_by_key(|&node| Reverse((runs(node), vehicle.budget(node).time())))?;
        // The graph grows fast with the nodes, so a violated vehicle is not tried with many more.
        let most = (limits::NODES - present).min(if self.analysis.conflict.is_some() { usize::MAX } else { 4 });
        let (count, _) = self.bisect(0, most as u64, |count| edits::with_nodes(vehicle, node, count as usize))?;
        let (project, count) = (edits::with_nodes(vehicle, node, count as usize)?, count as usize);
        let with_supply = project.supplies.len() > self.vehicle.project().supplies.len();
        match vehicle.format() {
            Format::One => Some((Fix::AddNodes { count, with_supply }, project)),
            _ => Some((Fix::AddNodesLike { node, count, with_supply }, project)),
        }
    }
}
