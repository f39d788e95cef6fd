//! MIL as an editor sees it: hovers, stages, and what an edit does not repeat.

use base::{Block, TextSize};
use expect_test::{Expect, expect};
use interlock_ide::{Host, Stage};

const DEADLOCK: &str = include_str!("../../../examples/transfer-deadlock.mil");

/// The costly queries that run for the findings of `edited`, after those of the example.
fn repeated(edited: &str) -> Vec<String> {
    assert_ne!(edited, DEADLOCK);
    let (mut host, log) = Host::with_event_log();
    for text in [DEADLOCK, edited] {
        log.take();
        let file = host.set_file("/a.mil", text);
        host.snapshot().findings(file, Stage::Full).unwrap();
    }
    let names = log.take().into_iter().filter_map(|it| Some(it.split_once('(')?.0.to_owned()));
    let mut costly: Vec<_> =
        names.filter(|it| it == "check_block" || it == "infer_order").collect();
    costly.sort();
    costly
}

#[test]
fn an_edit_in_one_block_checks_no_other() {
    let edited = DEADLOCK.replace("  unlock r2\n", "  r4 := 1\n  unlock r2\n");
    assert_eq!(repeated(&edited), ["check_block"]);
    let edited = DEADLOCK.replace("  fork lockPayer[current,savings]\n", "");
    assert_eq!(repeated(&edited), ["check_block", "infer_order"]);
    assert_eq!(repeated(&format!("new () {{ done }}\n{DEADLOCK}")), ["check_block", "infer_order"]);
}

#[test]
fn a_comment_checks_nothing_again() {
    assert_eq!(repeated(&format!("-- More.\n\n{DEADLOCK}")), [""; 0]);
}

#[test]
fn only_the_full_stage_searches_for_a_schedule() {
    let mut host = Host::default();
    let file = host.set_file("/a.mil", DEADLOCK);
    let [quick, full] =
        [Stage::Quick, Stage::Full].map(|it| host.snapshot().findings(file, it).unwrap());
    assert_eq!(quick.diagnostics[0].message, full.diagnostics[0].message);
    assert!(quick.diagnostics[0].schedule.is_none() && full.diagnostics[0].schedule.is_some());
}

#[track_caller]
fn check_hover(text: &str, at: &str, expected: Expect) {
    let mut host = Host::default();
    let file = host.set_file("/a.mil", text);
    let offset = TextSize::new(text.find(at).unwrap() as u32);
    let hover = host.snapshot().hover(file, offset).unwrap().unwrap();
    let show = |(Block::Heading(text) | Block::Text(text) | Block::Code { text, .. })| text + "\n";
    expected.assert_eq(&hover.blocks.into_iter().map(show).collect::<String>());
}

#[test]
fn a_label_shows_its_blocks_order() {
    check_hover(
        DEADLOCK,
        "lockPayer[savings",
        expect![[r#"
        lockPayer forall[payer,payee].(r1: <payer>^payer, r2: <payee>^payee)
        Lock order
        payer ≺ payee
    "#]],
    );
    check_hover(
        DEADLOCK,
        "() {",
        expect![[r#"
        main ()
        Lock order
        savings ≺ current  (cycle)
        current ≺ savings  (cycle)
    "#]],
    );
}

#[test]
fn an_instruction_shows_registers_and_locks() {
    check_hover(
        DEADLOCK,
        "if r3 = 0 jump pay",
        expect![[r#"
        Before this instruction
        r1: <payer>^payer
        r2: <payee>^payee
        r3: payee
        Holds `payer`.
        May have taken `payee`: not tested yet.
    "#]],
    );
    let partial = "main () { a, r1 := newLock; r2 := f[a]; done }\n\
                   f forall[l,m].(r1: <int, <m>^m>^l) requires {l} { jump f[l,m] }";
    check_hover(
        partial,
        "done",
        expect![[r#"
        Before this instruction
        r1: <a>^a
        r2: forall[m].(r1: <int, <m>^m>^a) requires {a}
        Holds no lock.
    "#]],
    );
}

#[test]
fn nothing_is_completed_inside_a_sign_or_a_number_or_before_the_first_token() {
    for (before, after) in [("", ". a"), ("main () { r1 :", "= 1 }"), ("main () { r1 := 1", "2 }")]
    {
        let mut host = Host::default();
        let file = host.set_file("/a.mil", format!("{before}{after}"));
        assert_eq!(host.snapshot().completions(file, TextSize::of(before)).unwrap(), []);
    }
}
