//! Stopping long work: on request, at a time limit, or after a counted amount of effort.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::method::{Method, MethodCounts};

/// A switch that stops an analysis from another thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks the work to stop. It then returns what it has.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why work ended before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It was cancelled.
    Cancelled,
    /// The time limit passed.
    TimeLimit,
    /// The graph reached this many states.
    StateLimit(usize),
    /// Z3 gave no answer, for instance for lack of memory.
    SolverGaveUp,
}

/// What the threads of one run share: its switches, its deadline and its counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Watch {
    cancel: Cancel,
    deadline: Option<Instant>,
    aborted: Cancel,
    methods: MethodCounts,
}

impl Watch {
    pub(crate) fn start(cancel: &Cancel, limit: Option<Duration>) -> Self {
        let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { cancel: cancel.clone(), deadline, ..Self::default() }
    }

    pub(crate) fn counting_in(self, methods: &MethodCounts) -> Self {
        Self { methods: methods.clone(), ..self }
    }

    /// Stops every thread of a run that has met an internal error.
    pub(crate) fn abort(&self) {
        self.aborted.cancel();
    }

    pub(crate) fn stop(&self) -> Option<Stop> {
        if self.cancel.is_cancelled() || self.aborted.is_cancelled() {
            return Some(Stop::Cancelled);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::TimeLimit)
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop().is_some()
    }
}

/// An amount of work in steps, each roughly a nanosecond or two. Unlike a time limit, it ends at
/// the same point on every machine, so results stay reproducible. The factors in calls of
/// [`Effort::spend`] are rough costs of the loops beside them. They decide whose turn it is, so changing
/// one can change how ties fall, but never what is optimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Steps(pub(crate) u64);

impl Steps {
    pub(crate) const UNLIMITED: Self = Self(u64::MAX);

    pub(crate) const fn millions(millions: u64) -> Self {
        Self(millions * 1_000_000)
    }

    /// Growing shares, from this one on, for methods that take turns. They never depend on the
    /// effort that is left, so a run with a limit does the same as one without, until it ends.
    pub(crate) fn rounds(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |share| share.0.checked_mul(4).map(Self))
    }
}

/// Counts steps against an allowance, and looks at the watch now and then.
pub(crate) struct Effort<'a> {
    pub(crate) watch: &'a Watch,
    spent: u64,
    allowed: u64,
    next_look: u64,
    stopped: bool,
}

impl<'a> Effort<'a> {
    /// Reading the clock then costs nothing, and a stop still takes well under a millisecond.
    const STEPS_BETWEEN_LOOKS: u64 = 200_000;

    pub(crate) fn new(watch: &'a Watch, allowed: Steps) -> Self {
        Self { watch, spent: 0, allowed: allowed.0, next_look: 0, stopped: false }
    }

    pub(crate) fn spend(&mut self, steps: usize) {
        self.spent = self.spent.saturating_add(steps as u64);
    }

    pub(crate) fn count(&self, method: Method) {
        self.watch.methods.add(method);
    }

    pub(crate) fn spent(&self) -> Steps {
        Steps(self.spent)
    }

    pub(crate) fn left(&self) -> Steps {
        if self.allowed == u64::MAX { Steps::UNLIMITED } else { Steps(self.allowed.saturating_sub(self.spent)) }
    }

    pub(crate) fn is_over(&mut self) -> bool {
        if self.spent >= self.next_look {
            self.next_look = self.spent.saturating_add(Self::STEPS_BETWEEN_LOOKS);
            self.stopped = self.watch.is_stopped();
        }
        self.stopped || self.spent >= self.allowed
    }

    /// As [`Self::is_over`], but with a look at the watch, for loops whose rounds may count no steps.
    pub(crate) fn is_over_now(&mut self) -> bool {
        self.next_look = 0;
        self.is_over()
    }

    /// Runs `work` with at most `share` of what is left.
    pub(crate) fn within<T>(&mut self, share: Steps, work: impl FnOnce(&mut Self) -> T) -> T {
        let allowed = self.allowed;
        self.allowed = allowed.min(self.spent.saturating_add(share.0));
        let result = work(self);
        self.allowed = allowed;
        result
    }
}

/// Does two things, the first on a thread of its own if that is `worth_a_thread` and the system has one to spare.
pub(crate) fn side_by_side<A: Send, B>(
    worth_a_thread: bool,
    one: impl Fn() -> A + Sync,
    other: impl FnOnce() -> B,
) -> (A, B) {
    std::thread::scope(|scope| {
        let beside = worth_a_thread.then(|| std::thread::Builder::new().spawn_scoped(scope, &one).ok()).flatten();
        let other = other();
        let joined =
            |thread: std::thread::ScopedJoinHandle<A>| thread.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
        (beside.map_or_else(&one, joined), other)
    })
}

#[cfg(test)]
impl Watch {
    pub(crate) fn assert_used(&self, names: &[&str]) {
        let used = Vec::from_iter(self.methods.named().filter(|&(_, count)| count > 0).map(|(name, _)| name));
        assert!(names.iter().all(|name| used.contains(name)), "only {used:?}");
    }
}
