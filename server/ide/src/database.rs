//! The salsa database that holds every query's results.

use std::sync::{Arc, Mutex, PoisonError};

use salsa::Database;

#[salsa::db]
#[derive(Clone, Default)]
pub(crate) struct RootDatabase {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl Database for RootDatabase {}

impl RootDatabase {
    pub(crate) fn logging_to(log: EventLog) -> RootDatabase {
        let callback = move |event: salsa::Event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                log.record(format!("{database_key:?}"));
            }
        };
        RootDatabase { storage: salsa::Storage::new(Some(Box::new(callback))) }
    }

    /// An empty database, whose queries are cancelled when those of `self` are.
    pub(crate) fn dependent(&self) -> RootDatabase {
        let (token, outer) = (self.cancellation_token(), Mutex::new(self.clone()));
        let callback = move |event: salsa::Event| {
            if let salsa::EventKind::WillCheckCancellation = event.kind {
                if token.is_cancelled() {
                    std::panic::resume_unwind(Box::new(salsa::Cancelled::Local));
                }
                outer.lock().unwrap_or_else(PoisonError::into_inner).unwind_if_revision_cancelled();
            }
        };
        RootDatabase { storage: salsa::Storage::new(Some(Box::new(callback))) }
    }
}

/// The queries that ran, so that a test can assert what an edit did not repeat.
#[derive(Clone, Debug, Default)]
pub struct EventLog(Arc<Mutex<Vec<String>>>);

impl EventLog {
    /// The queries that ran since the last call, each as `name(key)`.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn record(&self, query: String) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(query);
    }
}
