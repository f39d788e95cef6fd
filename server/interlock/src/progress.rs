//! A progress bar on standard error, for a long run at a terminal.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that ends sooner shows no bar.
const QUIET: Duration = Duration::from_millis(500);
const BETWEEN_TICKS: Duration = Duration::from_millis(200);
const TEMPLATE: &str = "{prefix} [{bar:30}] {percent}%, {elapsed}";

/// Dropping it wipes the bar.
pub(crate) struct Progress {
    bar: ProgressBar,
    /// The thread ends when the sender is dropped.
    painter: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub(crate) fn start(activity: &'static str, tasks: usize) -> Progress {
        let style = ProgressStyle::with_template(TEMPLATE).expect("the template is well formed");
        let bar = ProgressBar::with_draw_target(Some(tasks as u64), ProgressDrawTarget::hidden())
            .with_style(style.progress_chars("=> "))
            .with_prefix(activity);
        let target = ProgressDrawTarget::stderr();
        let painter = if target.is_hidden() { None } else { paint(bar.clone(), target) };
        Progress { bar, painter }
    }

    pub(crate) fn add_tasks(&self, tasks: usize) {
        self.bar.inc_length(tasks as u64);
    }

    pub(crate) fn advance(&self) {
        self.bar.inc(1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((running, thread)) = self.painter.take() {
            drop(running);
            _ = thread.join();
        }
    }
}

fn paint(
    bar: ProgressBar,
    target: ProgressDrawTarget,
) -> Option<(mpsc::Sender<()>, JoinHandle<()>)> {
    let (running, end) = mpsc::channel();
    let thread = std::thread::Builder::new().name("progress".to_owned()).spawn(move || {
        let still_runs_after = |time| end.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        if still_runs_after(QUIET) {
            bar.set_draw_target(target);
            while still_runs_after(BETWEEN_TICKS) {
                bar.tick();
            }
            bar.finish_and_clear();
        }
    });
    Some((running, thread.ok()?))
}
