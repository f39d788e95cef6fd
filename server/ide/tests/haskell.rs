//! Haskell as an editor sees it: hovers, and what an edit does not prove again.

use base::{Block, TextSize, Verdict};
use expect_test::{Expect, expect};
use interlock_ide::{Host, Stage};

const TALLY: &str = include_str!("../../../examples/Tally.hs");
const BANK: &str = include_str!("../../../examples/Bank.hs");

/// Evaluation recurses deeper than a test's thread allows.
fn on_large_stack<T: Send>(run: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, run);
        thread.unwrap().join().unwrap()
    })
}

/// How many functions are proved after the edit, and the verdicts then.
fn after_edit(edited: &str) -> (usize, Vec<Verdict>) {
    assert_ne!(edited, TALLY);
    on_large_stack(|| {
        let (mut host, log) = Host::with_event_log();
        let mut verdicts = Vec::new();
        for text in [TALLY, edited] {
            log.take();
            let file = host.set_file("/Tally.hs", text);
            let findings = host.snapshot().findings(file, Stage::Full).unwrap();
            verdicts = findings.obligations.iter().map(|it| it.verdict).collect();
        }
        (log.take().iter().filter(|query| query.starts_with("attempt(")).count(), verdicts)
    })
}

#[test]
fn an_edit_in_one_function_proves_no_other() {
    use Verdict::{Verified, Violated};
    let edited =
        TALLY.replace("  modifyTVar' (total tally) (+ n)", "  modifyTVar' (total tally) (+ 1)");
    assert_eq!(after_edit(&edited), (1, vec![Verified, Violated, Violated, Violated]));
    let edited = TALLY.replace("newTVarIO 0", "newTVarIO 1");
    assert_eq!(after_edit(&edited), (1, vec![Violated, Violated, Violated, Verified]));
}

#[test]
fn a_comment_or_an_unrelated_function_proves_nothing() {
    assert_eq!(after_edit(&format!("-- More.\n\n{TALLY}")).0, 0);
    assert_eq!(after_edit(&format!("{TALLY}\nanswer :: Int\nanswer = 42\n")).0, 0);
}

#[test]
fn an_edit_of_the_invariant_proves_everything_under_it() {
    let (proved, verdicts) = after_edit(&TALLY.replace("sum items == total", "sum items >= total"));
    assert_eq!(proved, 3);
    assert_eq!(
        verdicts,
        [Verdict::Verified, Verdict::Violated, Verdict::Violated, Verdict::Verified]
    );
}

#[test]
fn a_verdict_is_given_once_no_open_proof_can_change_it() {
    let text = format!(
        "{BANK}
pay :: TVar Int -> Int -> IO ()
pay funds n = atomically (modifyTVar' funds (+ n))
gift, fine :: Account -> IO ()
gift account = pay (balance account) 1
fine account = pay (balance account) (-1)
"
    );
    // The verdicts when only the proof of the function that has `needle` has ended.
    let after = |needle: &str| {
        on_large_stack(|| {
            let mut host = Host::default();
            let (file, analysis) = (host.set_file("/Bank.hs", &*text), host.snapshot());
            let edit = TextSize::new(text.find(needle).unwrap() as u32);
            let proofs = analysis.proofs(file, edit).unwrap();
            let findings = analysis.findings_so_far(file, &proofs[..1], &proofs[1..]).unwrap();
            Vec::from_iter(findings.obligations.iter().map(|it| it.verdict))
        })
    };
    assert_eq!(after("available <-"), [Verdict::Verified; 2]);
    assert_eq!(after("account) 1"), []);
    assert_eq!(after("account) (-1)"), [Verdict::Violated]);
}

#[test]
fn the_first_edit_of_a_file_at_rest_proves_nothing_in_another() {
    let proved = on_large_stack(|| {
        let (mut host, log) = Host::with_event_log();
        let texts = [("/Bank.hs", BANK), ("/Tally.hs", TALLY)];
        let bank = host.set_files_at_rest(texts.map(|(path, text)| (path.into(), text.into())))[0];
        let before = host.snapshot().findings(bank, Stage::Full).unwrap();
        log.take();
        host.set_file("/Tally.hs", TALLY.replace("(+ n)", "(+ 1)"));
        assert_eq!(host.snapshot().findings(bank, Stage::Full).unwrap(), before);
        log.take().iter().filter(|query| query.starts_with("attempt(")).count()
    });
    assert_eq!(proved, 0);
}

fn check_hover(text: &str, needle: &str, expected: Expect) {
    let blocks = on_large_stack(|| {
        let mut host = Host::default();
        let file = host.set_file("/Example.hs", text);
        let offset = TextSize::new(text.find(needle).unwrap() as u32 + 1);
        host.snapshot().hover(file, offset).unwrap().map(|hover| hover.blocks).unwrap_or_default()
    });
    let lines = blocks.into_iter().map(|block| match block {
        Block::Heading(text) | Block::Text(text) | Block::Code { text, .. } => text + "\n",
    });
    expected.assert_eq(&lines.collect::<String>());
}

#[test]
fn a_hover_on_atomically_gives_the_verdict_and_the_pure_function() {
    check_hover(
        TALLY,
        "atomically (modifyTVar' (items",
        expect![[r#"
        transaction: violated
        with `tally = Tally {..}`, `n = 1`
        before: `items tally = []`, `total tally = 0`
        after: `items tally = [1]`, `total tally = 0`
        {- CONTRACT Kept = {(items, total) | sum items == total} -}
        {- CONTRACT recordInSteps :: Ok -> Ok -> Kept -> (Any, Kept) -}
        recordInSteps tally n (items, total) = ((), (n : items, total))
    "#]],
    );
    check_hover(
        BANK,
        "atomically",
        expect![[r#"
        transaction: verified
        {- CONTRACT Kept = {(balance, balance2) | balance >= 0 && balance2 >= 0} -}
        {- CONTRACT transfer :: Ok -> Ok -> Ok -> Kept -> (Any, Kept) -}
        transfer from to amount (balance, balance2)
          | amount <= balance = ((), (if from == to then shared else balance - amount, shared))
          | otherwise = UNR
          where
            shared = amount + (if from == to then balance - amount else balance2)
    "#]],
    );
}

#[test]
fn a_hover_on_a_contract_gives_its_transformed_form() {
    let text = "import Control.Concurrent.STM
{- CONTRACT debit :: {n | n >= 0} -> TVar[b,b'] -> | b >= n <> b' == b - n | Any -}
debit :: Int -> TVar Int -> STM ()
debit n account = modifyTVar' account (subtract n)
";
    check_hover(
        text,
        "CONTRACT",
        expect![[r#"
        contract: verified
        {- CONTRACT debit :: {n | n >= 0} -> {b | b >= n} -> (Any, {b' | b' == b - n}) -}
        debit n account = ((), account - n)
    "#]],
    );
}

#[test]
fn other_code_is_left_to_the_haskell_server() {
    check_hover(TALLY, "modifyTVar'", expect![""]);
}
