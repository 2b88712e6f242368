//! Runs an analysis from the initial deployment to the verdict.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::explore::{Explorer, Progress};
use super::options::Options;
use super::result::Analysis;
use crate::check::{self, Breach};
use crate::control::{Effort, Steps, Stop, Watch};
use crate::project::Format;
use crate::solve::{self, Engine, Feasibility, Initial, Solved};
use crate::vehicle::{Layout, Vehicle};

/// Shrinking a conflict can take as long as any packing problem, so it gets this much and no more.
const SHRINKING: Steps = Steps::millions(3000);

/// After this much, the best initial deployment so far is shown.
const FIRST_TRY: Steps = Steps::millions(100);

/// The checker rejected a deployment that the solver returned, or the solver panicked, as it does
/// when a sum overflows. That is a bug in failop or in Z3, and no verdict is given.
#[derive(Clone, Debug, thiserror::Error)]
#[error("internal error: {0}, so there is no verdict")]
pub struct SolverError(String);

impl SolverError {
    pub(super) fn rejected(breach: Breach) -> Self {
        Self(format!("the checker rejected a computed deployment ({breach})"))
    }

    /// Runs `work`, and turns a panic in it into an error.
    pub(crate) fn catch<T>(work: impl FnOnce() -> Result<T, Self>) -> Result<T, Self> {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
            Err(Self(format!("the solver failed ({})", text.unwrap_or("it panicked"))))
        })
    }
}

/// Hears of an analysis while it runs, on the thread that started it. `()` hears nothing.
pub trait Observer {
    /// Called often.
    fn progress(&mut self, _progress: Progress) {}

    /// Called whenever more of the graph is known. `so_far` builds an incomplete analysis of it,
    /// at the cost of a copy.
    fn interim(&mut self, _so_far: &dyn Fn() -> Analysis) {}
}

impl Observer for () {}

/// Deploys a vehicle and works out the redeployment after every order of faults.
///
/// The same vehicle and options give the same analysis, unless a time limit or a cancel ends it.
pub fn analyze(
    vehicle: &Arc<Vehicle>,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Analysis, SolverError> {
    SolverError::catch(|| {
        Run { vehicle, options, watch: &options.watch(), steps_each: Steps::UNLIMITED }.analyze(observer)
    })
}

/// An analysis, for callers that run many under one watch.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) vehicle: &'a Arc<Vehicle>,
    pub(crate) options: &'a Options,
    pub(crate) watch: &'a Watch,
    /// The most that one deployment may take.
    pub(crate) steps_each: Steps,
}

impl Run<'_> {
    pub(crate) fn analyze(&self, observer: &mut dyn Observer) -> Result<Analysis, SolverError> {
        let Self { vehicle, options, .. } = *self;
        let depth = options.depth.faults(vehicle);
        observer.progress(Progress { faults: 0, depth, done: 0, total: 1 });
        match self.initial(observer)? {
            Feasibility::Found(layout) if vehicle.format() == Format::One => self.explore(&layout, observer),
            Feasibility::Found(valid) => {
                let preferred = self.preferred(&Initial::of(vehicle), valid.value())?;
                self.explore(&valid.map(|_| preferred), observer)
            }
            Feasibility::Impossible => {
                observer.interim(&|| Analysis::without_layout(vehicle, depth, Ok(solve::explain_quickly(vehicle))));
                let effort = &mut Effort::new(self.watch, SHRINKING.min(self.steps_each));
                Ok(Analysis::without_layout(vehicle, depth, Ok(solve::explain(vehicle, options.engine, effort))))
            }
            Feasibility::Stopped => {
                Ok(Analysis::without_layout(vehicle, depth, Err(self.watch.stop().unwrap_or(Stop::SolverGaveUp))))
            }
        }
    }

    /// The initial deployment of format 2 alone, if there is one within the steps.
    pub(super) fn quick_layout(&self) -> Option<Layout> {
        let Feasibility::Found(valid) = self.initial(&mut ()).ok()? else { return None };
        self.preferred(&Initial::of(self.vehicle), valid.value()).ok()
    }

    fn initial(&self, observer: &mut dyn Observer) -> Result<Feasibility<Solved<Layout>>, SolverError> {
        let question = Initial::of(self.vehicle);
        let solve = |steps| question.solve(self.options.engine, &mut Effort::new(self.watch, steps));
        if self.options.engine == Engine::Z3 || self.steps_each <= FIRST_TRY || self.vehicle.remembered.is_empty() {
            return Ok(solve(self.steps_each));
        }
        // While the fewest moves are being proven, there is a valid deployment to look at.
        let draft = match solve(FIRST_TRY) {
            Feasibility::Found(draft @ Solved::Unproven(_)) if self.options.waits_for_proofs(self.vehicle) => draft,
            Feasibility::Stopped => return Ok(solve(self.steps_each)),
            settled => return Ok(settled),
        };
        let mut interim = self.explore(&draft, &mut ())?;
        interim.stop = None;
        observer.interim(&|| interim.clone());
        Ok(match solve(self.steps_each) {
            Feasibility::Found(Solved::Unproven(layout)) if check::moves(self.vehicle, &layout) > interim.moves => {
                Feasibility::Found(draft)
            }
            Feasibility::Stopped => Feasibility::Found(draft),
            outcome => outcome,
        })
    }

    /// The analysis of a given initial deployment.
    pub(crate) fn explore(
        &self,
        layout: &Solved<Layout>,
        observer: &mut dyn Observer,
    ) -> Result<Analysis, SolverError> {
        check::initial(self.vehicle, layout.value()).map_err(SolverError::rejected)?;
        Explorer::new(*self, layout).run(observer)
    }
}
