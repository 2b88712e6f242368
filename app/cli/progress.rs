//! A progress bar on standard error, for long runs on a terminal.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use failop_core::analysis::{Observer, Progress};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A run that ends sooner shows no bar at all.
const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// The bar goes when this is dropped.
pub(super) struct Bar {
    bar: ProgressBar,
    _ends_ticker: Sender<()>,
}

impl Bar {
    pub(super) fn start() -> Self {
        Self::with_template("{spinner} {msg} {wide_bar} {pos}/{len} {elapsed}")
    }

    /// For work whose end is not known.
    pub(super) fn spinner() -> Self {
        Self::with_template("{spinner} {wide_msg} {elapsed}")
    }

    fn with_template(template: &str) -> Self {
        let style = ProgressStyle::with_template(template);
        let bar = ProgressBar::hidden().with_style(style.expect("the template is valid"));
        let (ends_ticker, running) = mpsc::channel();
        let ticked = bar.clone();
        // Without the thread there is no bar, which is no reason to stop.
        let _ = std::thread::Builder::new().spawn(move || {
            if running.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                ticked.set_draw_target(ProgressDrawTarget::stderr());
                while running.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    ticked.tick();
                }
            }
        });
        Self { bar, _ends_ticker: ends_ticker }
    }

    pub(super) fn say(&self, message: String) {
        self.bar.set_message(message);
    }
}

impl Observer for Bar {
    fn progress(&mut self, Progress { faults, depth, done, total, .. }: Progress) {
        self.say(if faults == 0 { "Initial deployment".into() } else { format!("Fault {faults} of {depth}") });
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
