//! Work on a background thread: one job runs, one waits, and a newer one replaces the waiting one.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use failop_core::analysis::Cancel;

use crate::gui::mailbox::Mailbox;

/// Z3 recurses deeply on large problems.
const STACK_BYTES: usize = 16 << 20;

/// What a job reports: any number of steps, and then its end.
pub enum News<Step, Answer> {
    Step(Step),
    Done(Answer),
    Failed(String),
}

/// A job that runs or waits. Dropping it cancels it, and nothing more is heard of it.
pub struct Job<Step, Answer> {
    news: Mailbox<News<Step, Answer>>,
    cancel: Cancel,
}

impl<Step, Answer> Job<Step, Answer> {
    pub fn take(&self) -> Option<News<Step, Answer>> {
        self.news.take()
    }

    /// Asks it to end early, with what it has.
    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }
}

impl<Step, Answer> Drop for Job<Step, Answer> {
    fn drop(&mut self) {
        self.cancel();
    }
}

#[derive(Default)]
struct Queue {
    has_thread: bool,
    waiting: Option<Box<dyn FnOnce() + Send>>,
}

fn lock(queue: &Mutex<Queue>) -> MutexGuard<'_, Queue> {
    queue.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has a thread for as long as it has jobs.
pub struct Worker {
    ctx: egui::Context,
    queue: Arc<Mutex<Queue>>,
}

impl Worker {
    pub fn new(ctx: &egui::Context) -> Self {
        Self { ctx: ctx.clone(), queue: Arc::default() }
    }

    /// Runs `work` once the running job has ended. An error or a panic becomes [`News::Failed`].
    pub fn submit<Step: Send + 'static, Answer: Send + 'static>(
        &self,
        work: impl FnOnce(&Cancel, &dyn Fn(Step)) -> Result<Answer, String> + Send + 'static,
    ) -> Job<Step, Answer> {
        let job = Job { news: Mailbox::new(&self.ctx), cancel: Cancel::default() };
        let (poster, cancel) = (job.news.poster().clone(), job.cancel.clone());
        let mut queue = lock(&self.queue);
        queue.waiting = Some(Box::new(move || {
            let ended = catch_unwind(AssertUnwindSafe(|| work(&cancel, &|step| poster.post(News::Step(step)))));
            poster.post(ended.unwrap_or_else(|panic| Err(describe(&*panic))).map_or_else(News::Failed, News::Done));
        }));
        if !queue.has_thread {
            let shared = self.queue.clone();
            let thread = std::thread::Builder::new().name("worker".into()).stack_size(STACK_BYTES);
            match thread.spawn(move || std::iter::from_fn(|| next(&shared)).for_each(|job| job())) {
                Ok(_) => queue.has_thread = true,
                Err(error) => job.news.post(News::Failed(format!("cannot start a thread: {error}"))),
            }
        }
        job
    }
}

fn next(queue: &Mutex<Queue>) -> Option<Box<dyn FnOnce() + Send>> {
    let mut queue = lock(queue);
    queue.has_thread = queue.waiting.is_some();
    queue.waiting.take()
}

fn describe(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    format!("internal error: {}", text.unwrap_or("the thread panicked"))
}
