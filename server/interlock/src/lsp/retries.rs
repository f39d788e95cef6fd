//! When to repeat the proofs in which the solver failed.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::state::Event;

/// The delay doubles while failures go on, since a query may be what makes the solver hang.
const FIRST_DELAY: Duration = Duration::from_secs(1);
const LONGEST_DELAY: Duration = Duration::from_secs(600);

pub(super) struct Retries {
    events: mpsc::Sender<Event>,
    /// The failures that a retry, past or planned, makes up for.
    failures: usize,
    /// When the latest retry is or was due, and after what delay.
    latest: Option<(Instant, Duration)>,
}

impl Retries {
    pub(super) fn new(events: mpsc::Sender<Event>) -> Retries {
        Retries { events, failures: 0, latest: None }
    }

    /// Plans an [`Event::Retry`] if the count of failures has grown and none is planned.
    pub(super) fn note(&mut self, failures: usize) {
        let now = Instant::now();
        if std::mem::replace(&mut self.failures, failures) == failures {
            return;
        }
        let delay = match self.latest {
            Some((due, _)) if now < due => return,
            Some((due, delay)) if now < due + LONGEST_DELAY => LONGEST_DELAY.min(2 * delay),
            _ => FIRST_DELAY,
        };
        let events = self.events.clone();
        let timer = std::thread::Builder::new().name("retry".to_owned()).spawn(move || {
            std::thread::sleep(delay);
            _ = events.send(Event::Retry);
        });
        self.latest = timer.ok().map(|_| (now + delay, delay));
    }
}
