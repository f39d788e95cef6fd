//! Findings across modules, what an edit runs again, and large input.

use std::sync::{Arc, Mutex};

use base::{Code, Diagnostic, Severity, SourceFile};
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
        let of_file = |at| self.diagnostics(at).into_iter().map(move |it| (at, it.code));
        (0..self.files.len()).flat_map(of_file).collect()
    }

    fn diagnostics(&self, file: usize) -> Vec<Diagnostic> {
        interlock_races::diagnostics(
            Program { db: &self.db, project: self.project },
            self.files[file],
        )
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
    assert_eq!((fixture.runs_of("summary"), fixture.runs_of("spellers")), (4, 2));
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
    assert_eq!(
        fixture.findings(),
        [(1, Code::LostUpdate), (2, Code::TooLarge), (2, Code::TooLarge)]
    );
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
fn a_folder_of_tests_above_the_project_makes_no_test_of_its_code() {
    let text = format!(
        "import Control.Concurrent.STM\nadd v = {}main = newTVarIO 3 >>= add\n",
        heavy("readTVarIO v >>= \\n -> atomically (writeTVar v (n + 1))")
    );
    let findings = |path| Fixture::new(&[(path, &text)]).findings();
    assert_eq!(findings("/tests/p/Main.hs"), [(0, Code::LostUpdate)]);
    assert_eq!(findings("/p/tests/Main.hs"), []);
}

#[test]
fn an_insert_that_callers_cannot_see_is_reported_only_if_several_lead_to_it() {
    let last = "readTVarIO v >>= \\it -> if Map.member 1 it then pure () else atomically (modifyTVar v (Map.insert 1 2))";
    let one =
        format!("import qualified Data.Map as Map\nfill v = {}first v = fill v\n", heavy(last));
    assert_eq!(modules(&[&one]).findings(), []);
    for more in ["second v = fill v", "left v = first v\nright v = first v"] {
        assert_eq!(modules(&[&format!("{one}{more}")]).findings(), [(0, Code::CheckThenAct)]);
    }
}

#[test]
fn a_callback_is_checked_however_large_its_wrapper() {
    let text = format!(
        "import Control.Concurrent\naround lock work = {}main = newMVar () >>= \\it -> around it (readMVar it)\n",
        heavy("withMVar lock (const work)")
    );
    assert_eq!(Fixture::new(&[("/p/Main.hs", &text)]).findings(), [(0, Code::LockReentry)]);
}

/// Modules `A`, `B` and so on, each of which imports the libraries and then says this.
fn modules(texts: &[&str]) -> Fixture {
    let imports = "import Control.Concurrent\nimport Control.Concurrent.STM\nimport Data.IORef";
    let file = |(name, text)| {
        (format!("/p/{name}.hs"), format!("module {name} where\n{imports}\n{text}\n"))
    };
    let files: Vec<_> = ('A'..='Z').zip(texts).map(file).collect();
    Fixture::new(&Vec::from_iter(files.iter().map(|(path, text)| (&**path, &**text))))
}

#[test]
fn a_file_is_checked_without_the_modules_that_cannot_bear_on_it() {
    let mut fixture = modules(&[
        "data Desk = Desk {pen, ink :: MVar ()}\n\
         sign desk = withMVar (pen desk) $ \\_ -> withMVar (ink desk) pure\n\
         reset v = atomically (writeTVar v 0)",
        "import A\nclear v = reset v >> reset v",
        "pair a b = withMVar a $ \\_ -> withMVar b pure",
    ]);
    assert_eq!(fixture.diagnostics(0), []);
    assert_eq!(fixture.runs_of("summary"), 2);
    fixture.findings();
    fixture.edit(0, "v 0", "v 1");
    assert_eq!(fixture.diagnostics(0), []);
    assert_eq!(["summary", "reach", "cycles"].map(|it| fixture.runs_of(it)), [1, 0, 0]);
}

#[test]
fn what_only_a_caller_knows_is_reported_in_the_callee() {
    for (callee, caller, code) in [
        (
            "f a b = readTVarIO a >>= atomically . writeTVar b . succ",
            "g v = f v v",
            Code::LostUpdate,
        ),
        ("f a b = withMVar a $ \\_ -> withMVar b pure", "g v = f v v", Code::LockReentry),
        (
            "f a b = withMVar a $ \\_ -> withMVar b pure",
            "g a b = forkIO (f a b) >> f b a",
            Code::LockOrder,
        ),
        ("f r = modifyIORef r succ", "g r = forkIO (f r) >> f r", Code::LostUpdate),
        ("r +! n = modifyIORef r (+ n)", "g r = forkIO (r +! 1) >> (r +! 2)", Code::LostUpdate),
    ] {
        assert_eq!(modules(&[callee]).findings(), [], "{callee}");
        assert_eq!(
            modules(&[callee, &format!("import A\n{caller}")]).findings(),
            [(0, code)],
            "{caller}"
        );
    }
}

#[test]
fn a_transaction_that_its_caller_dooms_is_reported_in_the_callers_module() {
    let (wait, doomed) = ("f v = atomically (takeTMVar v)", "import A\ng = newEmptyTMVarIO >>= f");
    assert_eq!(modules(&[wait, doomed]).findings(), [(1, Code::NeverCommits)]);
    let stuck = "f v = atomically (putTMVar v 1 >> putTMVar v 2)";
    assert_eq!(modules(&[stuck, doomed]).findings(), [(0, Code::NeverCommits)]);
}

#[test]
fn a_cycle_of_locks_may_span_modules_that_do_not_import_each_other() {
    let nest = |a, b| format!("import A\nf d = withMVar ({a} d) $ \\_ -> withMVar ({b} d) pure");
    let desk = "data Desk = Desk {pen, ink :: MVar ()}";
    let found = modules(&[desk, &nest("pen", "ink"), &nest("ink", "pen")]).findings();
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.1)), [Code::LockOrder]);
}

#[test]
fn modules_that_import_each_other_are_checked() {
    let fixture = modules(&[
        "import {-# SOURCE #-} B\nsave v n = atomically (writeTVar v n)\nagain v = step v",
        "import A\nstep v = readTVarIO v >>= save v . succ >> again v",
    ]);
    assert_eq!(fixture.findings(), [(1, Code::LostUpdate)]);
}

#[test]
fn a_method_is_not_looked_through_where_another_module_has_an_instance() {
    let class = "class Has e where { left, right :: e -> MVar () }\n\
                 instance Has (MVar ()) where { left = id; right = id }\n\
                 both e = withMVar (left e) $ \\_ -> withMVar (right e) pure";
    let other = "import A\ninstance Has (MVar (), MVar ()) where { left = fst; right = snd }";
    assert_eq!(modules(&[class]).findings(), [(0, Code::LockReentry)]);
    assert_eq!(modules(&[class, other]).findings(), []);
}

#[test]
fn a_limit_is_told_with_its_function_and_is_no_warning() {
    let told = |text: &str| {
        let [only] = &modules(&[text]).diagnostics(0)[..] else { panic!("not one finding") };
        assert_eq!((only.code, only.severity), (Code::TooLarge, Severity::Info));
        only.message.clone()
    };
    let long = format!(
        "busy v = do\n  let twice = readTVarIO v >> readTVarIO v\n{}",
        "  twice >> twice\n".repeat(130)
    );
    assert_eq!(
        told(&long),
        "`busy` is only partly checked for races: it is past the limit of 500 reads and writes"
    );
    let handed = format!(
        "save v n = {}step v = readTVarIO v >>= save v . succ",
        heavy("atomically (writeTVar v n)")
    );
    assert_eq!(
        told(&handed),
        "`step` is only partly checked for races: what it read of `v` goes to `save`, which is past the limit of 1200 expressions"
    );
    let chain: String = (0..9).map(|at| format!("f{at} m = f{} m\n", at + 1)).collect();
    let deep = format!("{chain}f9 m = readMVar m\nouter gate m = withMVar gate (const (f0 m))");
    assert!(told(&deep).starts_with(
        "`outer` is only partly checked for deadlocks: it holds `gate` on the way to `f7`"
    ));
}

#[test]
fn a_caller_that_has_not_read_what_a_callee_changes_is_not_summarised_again() {
    let mut fixture = modules(&[
        "data Shop = Shop {visits, stock :: TVar Int}\n\
         count shop = atomically (modifyTVar (visits shop) (+ 1)) >> putStrLn \"in\"",
        "import A\n\
         browse shop = readTVarIO (stock shop) >>= \\n -> count shop >> print n\n\
         admit shop = readTVarIO (visits shop) >>= \\n -> if n < 9 then count shop else pure ()",
    ]);
    assert_eq!(fixture.findings(), [(1, Code::CheckThenAct)]);
    fixture.edit(0, "(+ 1)", "(const 0)");
    assert_eq!(fixture.findings(), []);
    assert_eq!(fixture.runs_of("summary"), 2, "`count` and `admit`");
}

#[test]
fn a_value_is_followed_through_a_wrapper_that_counts() {
    let fixture = modules(&[
        "data Meter = Meter {calls, total :: TVar Int}\n\
         counted m work = atomically (modifyTVar (calls m) succ) >> work",
        "import A\nadd m = counted m (readTVarIO (total m)) >>= atomically . writeTVar (total m) . succ",
    ]);
    assert_eq!(fixture.findings(), [(1, Code::LostUpdate)]);
}

#[test]
fn only_what_names_something_concurrent_is_lowered() {
    let fixture = modules(&[
        "reset v = atomically (writeTVar v 0)\ndouble x = x + x",
        "import A\nclear v = reset v\nagain v = clear v\ntwice x = double x",
    ]);
    assert_eq!(fixture.findings(), []);
    assert_eq!(["summary", "references"].map(|it| fixture.runs_of(it)), [3, 3]);
}

#[test]
fn a_function_is_reached_however_its_name_is_spelled() {
    let save = "atomically . writeTVar v . succ";
    for (callee, caller) in [
        ("load = readTVarIO", "A.load v"),
        ("v .? _ = readTVarIO v", "(v A..? ())"),
        ("(load, _) = (readTVarIO, ())", "load v"),
        ("class C a where { load :: a }\ninstance C () where { load = readTVarIO }", "load v"),
    ] {
        let texts = [callee, &format!("import A\nget v = {caller}\nstep v = get v >>= {save}")];
        assert_eq!(modules(&texts).findings(), [(1, Code::LostUpdate)], "{callee}");
    }
}

#[test]
fn the_word_invariant_in_a_comment_brings_no_caller_into_a_check() {
    let fixture = modules(&[
        "-- INVARIANT: none\ntotal a b = (+) <$> readTVarIO a <*> readTVarIO b",
        "import A\nreport a b = total a b >>= print",
    ]);
    assert_eq!(fixture.diagnostics(0), []);
    assert_eq!(fixture.runs_of("summary"), 1);
}
