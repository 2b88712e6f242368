//! Applies every fault to every state, breadth first, on several threads.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{OnceLock, mpsc};

use super::answer::Answer;
use super::builder::{GraphBuilder, Outcome, Searched};
use super::graph::{Graph, StateIx};
use super::grave_faults::{GraveFaults, GraveState};
use super::options::Options;
use super::parent::Parent;
use super::result::{Analysis, SolvedWith};
use super::run::{Observer, Run, SolverError};
use crate::check::Mentions;
use crate::control::{Effort, Steps, Stop};
use crate::limits;
use crate::project::Format;
use crate::solve::{Engine, FollowUp, Plan, Solved};
use crate::vehicle::{Element, Layout};

/// Follow-ups are solved in batches of this many, which bounds the memory for their results.
const BATCH: usize = 2048;
/// In format 2 a follow-up may take its plan from an earlier batch, so one ends after so many, with that state's last fault.
const LEAST_BATCH_OF_FORMAT_2: usize = 512;
/// Every follow-up of a batch gets this much before any gets more, so that a time limit leaves
/// an answer for each fault and not only for those before the first hard one.
const FIRST_TRY: Steps = Steps::millions(60);
/// Under a time limit, those that are still open then get this much, so that the hardest come last.
const SECOND_TRY: Steps = Steps::millions(600);
/// Bounds the follow-ups for one number of faults: 10,000 links have 10⁸ ordered pairs.
const MOST_JOBS: usize = 100 * limits::STATES;
/// Bounds states × (clusters + features), and with that the graph's memory, to about 2 GiB.
const GRAPH_ENTRIES: usize = 1 << 29;
/// Once stopped, the answers in hand still join the graph up to so many clusters, features and links
/// in all. A whole batch of a large vehicle would take seconds.
const ENTRIES_AFTER_STOP: usize = 1 << 21;

/// How far an analysis has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of faults in a row being worked on; 0 is the initial deployment.
    pub faults: u32,
    /// The number of faults at which the analysis ends.
    pub depth: u32,
    /// Deployments that are proven, of those for this number of faults.
    pub done: usize,
    /// Deployments to find for this number of faults.
    pub total: usize,
}

/// A graph, and how much of it is sure.
pub(super) struct Explored {
    pub(super) graph: Graph,
    /// Every sequence of up to so many faults is explored and proven.
    pub(super) proven_depth: u32,
    pub(super) complete: bool,
    pub(super) stop: Option<Stop>,
    pub(super) steps: Steps,
    pub(super) solved_with: SolvedWith,
}

pub(super) struct Explorer<'a> {
    run: Run<'a>,
    layout: &'a Solved<Layout>,
    steps_spent: AtomicU64,
    mentions: OnceLock<Mentions>,
}

type Job = (StateIx, Element);

impl<'a> Explorer<'a> {
    pub(super) fn new(run: Run<'a>, layout: &'a Solved<Layout>) -> Self {
        Self { run, layout, steps_spent: 0.into(), mentions: OnceLock::new() }
    }

    pub(super) fn run(&self, observer: &mut dyn Observer) -> Result<Analysis, SolverError> {
        let depth = self.run.options.depth.faults(self.run.vehicle);
        let effort = &mut Effort::new(self.run.watch, self.run.steps_each);
        let initial = Plan::initial(self.run.vehicle, self.layout.value(), self.run.options.engine, effort);
        let mut builder =
            GraphBuilder::new(self.run.vehicle, initial.value(), self.layout.is_proven() && initial.is_proven())
                .map_err(SolverError::rejected)?;
        if !initial.is_proven()
            && builder.graph[StateIx::INITIAL].is_violated()
            && let Some(stop) = self.run.watch.stop()
        {
            // The usual effort might find routes that avoid the violation.
            return Ok(Analysis::without_layout(self.run.vehicle, depth, Err(stop)));
        }
        let peripheral_depth = self.run.vehicle.default_peripheral_depth();
        let (mut proven_depth, mut expanded) = (0, 0);
        let mut stop = (!self.layout.is_proven() && self.waits_for_proofs()).then(|| self.reason_unproven());
        let Options { engine, accept_unproven, .. } = *self.run.options;
        let solved_with =
            SolvedWith { engine, accept_unproven, has_several_threads: self.run.options.thread_count() > 1 };
        let conclude = |builder: GraphBuilder, proven_depth, complete, stop| {
            let steps = Steps(self.steps_spent.load(Ordering::Relaxed));
            let graph = builder.finish(self.waits_for_proofs());
            let explored = Explored { graph, proven_depth, complete, steps, stop, solved_with };
            Analysis::explored(self.run.vehicle, depth, self.layout.value(), explored)
        };
        while stop.is_none() && proven_depth < depth {
            let frontier = builder.graph.numbered_states().skip(expanded);
            let is_deep = proven_depth >= peripheral_depth;
            let jobs = frontier.filter(|(_, state)| !is_deep || !state.situation.failed.has_peripheral()).flat_map(
                |(at, state)| {
                    let faults = self.run.vehicle.fallible(state.situation);
                    faults.filter(|fault| !is_deep || !fault.is_peripheral()).map(move |fault| (at, fault))
                },
            );
            let jobs: Vec<Job> = jobs.take(MOST_JOBS).collect();
            if jobs.is_empty() {
                break;
            }
            expanded = builder.graph.states.len();
            builder.undisturbed.clear();
            builder.searched.clear();
            builder.reserve(jobs.len());
            observer.interim(&|| conclude(builder.clone(), proven_depth, false, None));
            let mut progress = Progress { faults: proven_depth + 1, depth, done: 0, total: jobs.len() };
            observer.progress(progress);
            let grave_states = if proven_depth == 1 && self.run.options.engine == Engine::Auto {
                GraveState::all_in(&builder.graph)
            } else {
                Vec::new()
            };
            let grave = &GraveFaults::new(self.run.vehicle, &self.mentions, &builder.graph, &grave_states);
            for batch in self.batches(&jobs) {
                let mut answers = vec![None; batch.len()];
                let mut one_more = |observer: &mut dyn Observer| {
                    progress.done += 1;
                    observer.progress(progress);
                };
                for steps in self.tries() {
                    self.solve_open((&builder, grave), batch, &mut answers, steps, &mut || one_more(observer))?;
                    if answers.iter().flatten().any(|answer| !answer.is_final) {
                        observer.interim(&|| {
                            let mut draft = builder.clone();
                            self.merge(&mut draft, batch, answers.clone());
                            conclude(draft, proven_depth, false, None)
                        });
                    }
                }
                self.solve_open((&builder, grave), batch, &mut answers, self.run.steps_each, &mut || {
                    one_more(observer)
                })?;
                stop = self.merge(&mut builder, batch, answers);
                if stop.is_some() {
                    break;
                }
            }
            stop = stop.or((jobs.len() == MOST_JOBS).then_some(Stop::StateLimit(builder.graph.states.len())));
            proven_depth += u32::from(stop.is_none());
        }
        Ok(conclude(builder, if stop.is_some() { proven_depth } else { depth }, stop.is_none(), stop))
    }

    fn batches<'j>(&self, mut jobs: &'j [Job]) -> impl Iterator<Item = &'j [Job]> + use<'j> {
        let format = self.run.vehicle.format();
        std::iter::from_fn(move || {
            let count = match (format, jobs.get(LEAST_BATCH_OF_FORMAT_2)) {
                (Format::One, _) | (_, None) => BATCH.min(jobs.len()),
                (_, Some(&(last, _))) => jobs.partition_point(|&(from, _)| from <= last),
            };
            jobs.split_off(..count).filter(|batch| !batch.is_empty())
        })
    }

    /// The limited tries before the last. Z3 keeps nothing from one to the next, so it gets none.
    fn tries(&self) -> impl Iterator<Item = Steps> {
        let tries = [FIRST_TRY].into_iter().chain(self.run.options.time_limit.map(|_| SECOND_TRY));
        tries.filter(|&steps| {
            self.waits_for_proofs() && self.run.options.engine == Engine::Auto && steps < self.run.steps_each
        })
    }

    fn waits_for_proofs(&self) -> bool {
        self.run.options.waits_for_proofs(self.run.vehicle)
    }

    fn reason_unproven(&self) -> Stop {
        self.run.watch.stop().unwrap_or(Stop::SolverGaveUp)
    }

    /// Solves the jobs that have no proven answer yet. Each answer depends on its job and on earlier batches alone, so
    /// the number of threads cannot change it.
    fn solve_open(
        &self,
        (builder, grave): (&GraphBuilder, &GraveFaults),
        jobs: &[Job],
        answers: &mut [Option<Answer>],
        steps: Steps,
        on_proven: &mut dyn FnMut(),
    ) -> Result<(), SolverError> {
        let open: Vec<usize> =
            (0..jobs.len()).filter(|&k| !answers[k].as_ref().is_some_and(|answer| answer.is_final)).collect();
        let threads = self.run.options.thread_count().min(open.len());
        // Each thread begins with a stretch of its own, so that one seldom waits for another to work out a parent.
        let stretches =
            Vec::from_iter(open.chunks(open.len().div_ceil(threads.max(1)).max(1)).map(|it| (it, AtomicUsize::new(0))));
        let take = |thread: usize| {
            let mut turns = stretches.iter().cycle().skip(thread).take(stretches.len());
            let position = turns.find_map(|(stretch, next)| stretch.get(next.fetch_add(1, Ordering::Relaxed)));
            position.copied().filter(|_| !self.run.watch.is_stopped())
        };
        let first_parent = jobs[0].0.get();
        let parents = Vec::from_iter((first_parent..=jobs[jobs.len() - 1].0.get()).map(|_| OnceLock::new()));
        let solve = |position: usize| {
            let job @ (from, _) = jobs[position];
            let parent = || Parent::of(self.run.vehicle, &self.mentions, &builder.graph[from]);
            // An error on one thread stops the others, which might otherwise search on for hours.
            SolverError::catch(|| {
                self.solve((builder, grave), parents[from.get() - first_parent].get_or_init(parent), job, steps)
            })
            .inspect_err(|_| self.run.watch.abort())
        };
        let mut record = |position: usize, answer: Result<Answer, SolverError>| {
            let answer = answer?;
            if answer.is_final {
                on_proven();
            } else if !self.waits_for_proofs() {
                // It might show a violation that the usual effort avoids.
                return Ok(());
            }
            let is_better = |earlier: &Answer| {
                let question = self.question(&builder.graph, jobs[position]);
                let score = |answer: &Answer| question.score(answer.outcome.deployment(&builder.graph));
                answer.is_final || score(&answer) > score(earlier)
            };
            if answers[position].as_ref().is_none_or(is_better) {
                answers[position] = Some(answer);
            }
            Ok(())
        };
        let (sender, finished) = mpsc::channel();
        std::thread::scope(|scope| {
            for thread in 1..threads {
                let (sender, take, solve) = (sender.clone(), &take, &solve);
                // If the system has no thread to spare, those that exist do the work.
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                    std::iter::from_fn(|| take(thread)).try_for_each(|k| sender.send((k, solve(k))).ok())
                });
            }
            drop(sender);
            while let Some(position) = take(0) {
                record(position, solve(position))?;
                finished.try_iter().try_for_each(|(position, answer)| record(position, answer))?;
            }
            finished.into_iter().try_for_each(|(position, answer)| record(position, answer))
        })
    }

    fn question<'g>(&'g self, graph: &'g Graph, (from, fault): Job) -> FollowUp<'g> {
        graph[from].question(self.run.vehicle, &self.layout.value().allocations, fault)
    }

    fn solve(
        &self,
        (builder, grave): (&GraphBuilder, &GraveFaults),
        parent: &Parent,
        job: Job,
        steps: Steps,
    ) -> Result<Answer, SolverError> {
        let (question, effort) = (self.question(&builder.graph, job), &mut Effort::new(self.run.watch, steps));
        let precedent = builder.precedent(job.1).filter(|_| job.0 != StateIx::INITIAL);
        let question = FollowUp { after_fault_alone: precedent.as_ref(), ..question };
        let easier_order = grave.in_other_order(job.0, job.1).zip(parent.state.situation.failed.iter().next());
        let answer = Answer::to(question, (builder, parent, job.1), easier_order, self.run.options, effort)
            .map_err(SolverError::rejected);
        self.steps_spent.fetch_add(effort.spent().0, Ordering::Relaxed);
        answer
    }

    /// Adds the answers to the graph, and says why that leaves something open, if it does.
    fn merge(&self, builder: &mut GraphBuilder, jobs: &[Job], answers: Vec<Option<Answer>>) -> Option<Stop> {
        let all_final = answers.iter().all(|answer| answer.as_ref().is_some_and(|answer| answer.is_final));
        let entries_each = self.run.vehicle.clusters().len() + self.run.vehicle.feature_indices().len();
        let most_states = limits::STATES.min(GRAPH_ENTRIES / entries_each);
        let mut entries_after_stop = 0;
        for (&(from, fault), answer) in jobs.iter().zip(answers) {
            let Some(Answer { outcome, is_proven, is_final, is_undisturbed }) = answer else { continue };
            if let Some(stop) = self.run.watch.stop() {
                entries_after_stop += entries_each + self.run.vehicle.links().len();
                if entries_after_stop > ENTRIES_AFTER_STOP {
                    return Some(stop);
                }
            }
            let situation = self.run.vehicle.without(builder.graph[from].situation, fault);
            if builder.graph.states.len() == most_states && !builder.knows(situation, &outcome) {
                return Some(Stop::StateLimit(most_states));
            }
            let is_new = matches!(outcome, Outcome::Found(..));
            let to = builder.add_transition(from, fault, outcome, is_proven);
            if is_undisturbed && is_new {
                builder.undisturbed.entry(situation).or_insert(to);
            } else if is_new && is_final && self.run.vehicle.format() > Format::One {
                builder.searched.entry(situation).or_insert(Searched { from, to, is_proven });
            }
        }
        (!all_final).then(|| self.reason_unproven())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Project;
    use crate::vehicle::{Active, Allocations, Vehicle};

    /// The layout lacks its allocations, so every follow-up panics.
    #[test]
    fn a_panic_on_any_thread_is_an_error_and_stops_the_run() {
        let project = Project::from_bytes(include_bytes!("../../../assets/examples/paper.json")).unwrap();
        let vehicle: &std::sync::Arc<Vehicle> = &Vehicle::new(project).unwrap().into();
        let deployment = vehicle.cluster_indices().map(|_| Active::OFF).collect();
        let layout = &Solved::Proven(Layout { allocations: Allocations::default(), deployment });
        for threads in [1, 4] {
            let options = &Options { threads: std::num::NonZeroUsize::new(threads), ..Options::default() };
            let watch = &options.watch();
            let run = Run { vehicle, options, watch, steps_each: Steps::UNLIMITED };
            let explorer = Explorer::new(run, layout);
            let error = explorer.run(&mut ()).err().unwrap().to_string();
            assert!(error.contains("index out of bounds") && watch.is_stopped(), "{error}");
        }
    }
}
