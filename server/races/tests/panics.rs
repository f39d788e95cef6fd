//! A panic within the checks of one function, caused from salsa's event hook.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use base::{Code, SourceFile};
use haskell::{Program, Project};
use interlock_races::{diagnostics, failures};
use salsa::{Database, EventKind, Storage};

const TEXT: &str = "\
import Control.Concurrent.STM
first t = readTVarIO t >>= \\n -> atomically (writeTVar t (n + 1))
second t = readTVarIO t >>= \\n -> atomically (writeTVar t (n + 2))
";

#[salsa::db]
#[derive(Clone)]
struct Trapped {
    storage: Storage<Self>,
}

#[salsa::db]
impl Database for Trapped {}

#[test]
fn a_panic_costs_the_races_of_one_function() {
    let summaries = AtomicUsize::new(0);
    let hook = move |event: salsa::Event| match event.kind {
        EventKind::WillExecute { database_key: key }
            if format!("{key:?}").starts_with("summary(") =>
        {
            summaries.fetch_add(1, Relaxed);
        }
        EventKind::WillCheckCancellation => {
            let is_first = summaries.compare_exchange(1, 2, Relaxed, Relaxed).is_ok();
            assert!(!is_first, "a bug");
        }
        _ => {}
    };
    let db = Trapped { storage: Storage::new(Some(Box::new(hook))) };
    let file = SourceFile::new(&db, "/A.hs".into(), TEXT.into());
    let program = Program { db: &db, project: Project::with_files(&db, vec![file]) };
    let codes = Vec::from_iter(diagnostics(program, file).iter().map(|it| it.code));
    assert_eq!(codes, [Code::LostUpdate, Code::Unproven]);
    assert_eq!(failures(program, file), ["the race checks of `first`"]);
}
