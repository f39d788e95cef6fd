//! A panic within one proof, caused from salsa's event hook.

use std::panic::{AssertUnwindSafe, resume_unwind};
use std::sync::{Arc, Mutex};

use base::Verdict::{Unknown, Verified, Violated};
use base::{Findings, SourceFile, Verdict};
use haskell::Project;
use interlock_contracts::{Budget, SharedSolver, Verifier, findings, own_proofs};
use salsa::{Cancelled, Database, Durability, EventKind, Storage};

const TEXT: &str = "\
import Control.Concurrent.STM
data R = R {v :: TVar Int}
{- INVARIANT R :: v >= 0 -}
{- CONTRACT lying :: Ok -> {r | r > 0} -}
lying :: Int -> Int
lying n = n
{- CONTRACT trusting :: Ok -> {r | r > 0} -}
trusting :: Int -> Int
trusting n = lying n
{- CONTRACT apart :: Ok -> {r | r > 0} -}
apart :: Int -> Int
apart _ = 1
set :: TVar Int -> Int -> IO ()
set t n = atomically (writeTVar t n)
good, bad :: R -> IO ()
good r = set (v r) 1
bad r = set (v r) (-1)
";
const LYING: usize = 0;
const BAD: usize = 4;

type Trap = Arc<Mutex<Option<fn()>>>;

#[salsa::db]
#[derive(Clone)]
struct Trapped {
    storage: Storage<Self>,
}

#[salsa::db]
impl Database for Trapped {}

struct Fixture {
    db: Trapped,
    /// It springs when a body is next typed, which is inside a proof.
    trap: Trap,
    verifier: Verifier,
    file: SourceFile,
}

impl Fixture {
    fn new() -> Fixture {
        let trap = Trap::default();
        let armed = trap.clone();
        let hook = move |event: salsa::Event| {
            if let EventKind::WillExecute { database_key } = event.kind
                && format!("{database_key:?}").starts_with("typing(")
            {
                let spring = armed.lock().unwrap().take();
                spring.inspect(|it| it());
            }
        };
        let db = Trapped { storage: Storage::new(Some(Box::new(hook))) };
        let file = SourceFile::new(&db, "/A.hs".into(), TEXT.into());
        let project = Project::with_files(&db, vec![file]);
        let verifier = Verifier::new(&db, project, SharedSolver::default(), Budget::default());
        Fixture { db, trap, verifier, file }
    }

    fn prove(&self, function: usize, spring: fn()) {
        let proof = own_proofs(&self.db, self.verifier, self.file)[function];
        *self.trap.lock().unwrap() = Some(spring);
        proof.run(&self.db, self.verifier);
    }

    fn findings(&self) -> Findings {
        findings(&self.db, self.verifier, self.file)
    }

    /// Of `lying`, `trusting`, `apart` and the transaction.
    fn verdicts(&self) -> Vec<Verdict> {
        self.findings().obligations.iter().map(|it| it.verdict).collect()
    }
}

const UNDISTURBED: [Verdict; 4] = [Violated, Violated, Verified, Violated];

#[test]
fn a_panic_costs_one_contract_until_the_next_edit() {
    let mut fixture = Fixture::new();
    fixture.prove(LYING, || panic!("a bug"));
    assert_eq!(fixture.verdicts(), [Unknown, Violated, Verified, Violated]);
    let found = fixture.findings();
    assert_eq!(found.failures, ["the proof of `lying`"]);
    assert!(found.diagnostics[0].message.contains("a bug in Interlock"), "{found:?}");

    fixture.db.synthetic_write(Durability::LOW);
    assert_eq!(fixture.verdicts(), UNDISTURBED);
    assert!(fixture.findings().failures.is_empty());
}

#[test]
fn a_transaction_is_not_verified_by_the_callers_that_did_not_panic() {
    let fixture = Fixture::new();
    fixture.prove(BAD, || panic!("a bug"));
    assert_eq!(fixture.verdicts(), [Violated, Violated, Verified, Unknown]);
}

#[test]
fn a_cancellation_is_no_panic() {
    let fixture = Fixture::new();
    let cancelled = || fixture.prove(LYING, || resume_unwind(Box::new(Cancelled::PendingWrite)));
    assert!(Cancelled::catch(AssertUnwindSafe(cancelled)).is_err());
    assert_eq!(fixture.verdicts(), UNDISTURBED);
}
