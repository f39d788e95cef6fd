//! Findings across modules, what an edit runs again, and large input.

use std::sync::{Arc, Mutex};

use base::{Code, SourceFile};
use haskell::{Program, Project};
use salsa::{Event, EventKind, Setter, Storage};

#[salsa::db]
#[derive(Clone)]
struct Database {
    storage: Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Database {}

struct Fixture {
    db: Database,
    project: Project,
    files: Vec<SourceFile>,
    executed: Arc<Mutex<Vec<salsa::DatabaseKeyIndex>>>,
}

impl Fixture {
    fn new(files: &[(&str, &str)]) -> Fixture {
        let executed = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&executed);
        let storage = Storage::new(Some(Box::new(move |event: Event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(database_key);
            }
        })));
        let db = Database { storage };
        let file = |&(path, text): &(&str, &str)| SourceFile::new(&db, path.into(), text.into());
        let files: Vec<_> = files.iter().map(file).collect();
        Fixture { project: Project::with_files(&db, files.clone()), db, files, executed }
    }

    /// The position of each finding's file, with its code.
    fn findings(&self) -> Vec<(usize, Code)> {
        let program = Program { db: &self.db, project: self.project };
        let of_file = |(at, &file)| {
            interlock_races::diagnostics(program, file).into_iter().map(move |it| (at, it.code))
        };
        self.files.iter().enumerate().flat_map(of_file).collect()
    }

    fn edit(&mut self, file: usize, from: &str, to: &str) {
        let text = self.files[file].text(&self.db).replace(from, to);
        self.files[file].set_text(&mut self.db).to(text.into());
        self.executed.lock().unwrap().clear();
    }

    fn runs_of(&self, query: &str) -> usize {
        let name = |key: &salsa::DatabaseKeyIndex| {
            salsa::Database::ingredient_debug_name(&self.db, key.ingredient_index())
        };
        self.executed.lock().unwrap().iter().filter(|it| name(it) == query).count()
    }
}

const STORE: &str = "module Store where
import Control.Concurrent.STM
load var = readTVarIO var
save var n = atomically (writeTVar var n)
reset var = atomically (writeTVar var 0)
";
const CLIENT: &str = "module Client where
import Store
step var = load var >>= \\n -> save var (n + 1)
";
const PURE: &str = "module Pure where\ndouble x = x + x\n";

fn three_modules() -> Fixture {
    Fixture::new(&[("/p/Store.hs", STORE), ("/p/Client.hs", CLIENT), ("/p/Pure.hs", PURE)])
}

#[test]
fn a_race_stands_in_the_module_that_holds_both_halves_though_it_names_no_primitive() {
    let mut fixture = three_modules();
    assert_eq!(fixture.findings(), [(1, Code::LostUpdate)]);
    fixture.edit(1, "(n + 1)", "7");
    assert_eq!(fixture.findings(), []);
}

#[test]
fn an_edit_summarises_only_the_function_and_its_callers() {
    let mut fixture = three_modules();
    fixture.findings();
    assert_eq!((fixture.runs_of("summary"), fixture.runs_of("mentions")), (4, 2));
    for (file, from, to, summaries) in [
        (2, "x + x", "2 * x", 0),
        (0, "load var", "-- A comment.\nload var", 0),
        (0, "var 0", "var 1", 1),
        (0, "var n)", "var $! n)", 2),
    ] {
        fixture.edit(file, from, to);
        assert_eq!(fixture.findings(), [(1, Code::LostUpdate)]);
        assert_eq!(fixture.runs_of("summary"), summaries, "after {to}");
    }
}

#[test]
fn a_single_threaded_test_does_not_excuse_a_library() {
    let test = "import Client\nimport Control.Concurrent.STM\nmain = newTVarIO 0 >>= step\n";
    let with =
        |path| Fixture::new(&[("/p/Store.hs", STORE), ("/p/Client.hs", CLIENT), (path, test)]);
    assert_eq!(with("/p/test/Main.hs").findings(), [(1, Code::LostUpdate)]);
    assert_eq!(with("/p/Main.hs").findings(), []);
}

#[test]
fn a_run_ends_on_code_that_doubles_at_each_level_or_applies_itself() {
    let levels = (0..40).map(|at| format!("    f{} = f{at} >> f{at}\n", at + 1));
    let text = format!(
        "import Control.Concurrent.STM\nimport Store\nimport Client\n\
         wide v = f40\n  where\n    f0 = reset v\n{}\
         endless v = (\\x -> reset v >> x x) (\\x -> reset v >> x x)\n",
        levels.collect::<String>()
    );
    let fixture =
        Fixture::new(&[("/p/Store.hs", STORE), ("/p/Client.hs", CLIENT), ("/p/Main.hs", &text)]);
    assert_eq!(fixture.findings(), [(1, Code::LostUpdate)]);
}

/// A `do` block too large for a caller's summary to look into.
fn heavy(last: &str) -> String {
    format!("do\n{}  {last}\n", "  print [1, 2, 3, 4, 5, 6, 7, 8, 9]\n".repeat(60))
}

#[test]
fn a_test_before_an_act_is_not_reported_where_the_callers_cannot_see_it() {
    let serve = format!(
        "import Control.Concurrent.STM\nimport Control.Monad\nserve v = {}",
        heavy("readTVarIO v >>= \\n -> when (n > 0) (atomically (modifyTVar v pred))")
    );
    let findings = |text: &str| Fixture::new(&[("/p/Main.hs", text)]).findings();
    assert_eq!(findings(&serve), [(0, Code::CheckThenAct)]);
    assert_eq!(findings(&(serve + "main = newTVarIO 3 >>= serve\n")), []);
}

#[test]
fn a_callback_is_checked_however_large_its_wrapper() {
    let text = format!(
        "import Control.Concurrent\naround lock work = {}main = newMVar () >>= \\it -> around it (readMVar it)\n",
        heavy("withMVar lock (const work)")
    );
    assert_eq!(Fixture::new(&[("/p/Main.hs", &text)]).findings(), [(0, Code::LockReentry)]);
}
