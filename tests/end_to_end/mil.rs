//! `annotate`, `locks` and `run` on MIL, and the schedules and limits of `check`.

use expect_test::expect;

use crate::sandbox::{Outcome, Sandbox, example};

fn on(text: &str, command: &str, options: &[&str]) -> Outcome {
    Sandbox::with(&[("a.mil", text)]).run(&[&[command, "a.mil"], options].concat())
}

/// The deadlocking example, with what `lockPayee` does after a failed test replaced.
fn retrying(how: &str) -> String {
    example("transfer-deadlock.mil").replace("  jump lockPayee[payer,payee]\n", how)
}

fn ring(count: usize) -> String {
    let locks = (0..count).map(|at| format!("f{at}, r{} := newLock\n", at + 4));
    let forks = (0..count).map(|at| (at, (at + 1) % count)).map(|(left, right)| {
        format!("r1 := r{}; r2 := r{}; fork lockPayer[f{left},f{right}]\n", left + 4, right + 4)
    });
    let blocks = example("transfer-deadlock.mil");
    let (_, blocks) = blocks.split_once("done").unwrap();
    format!("main () {{\n{}done{blocks}", locks.chain(forks).collect::<String>())
}

#[test]
fn annotate_writes_the_fewest_edges_and_keeps_the_layout() {
    let text = "main () { -- three\r\n  a, r1 := newLock;  c, r2 := newLock\r\n  b , r3 := newLock\r\n  \
                fork f[a,b]; fork f[b,c]; jump f[a,c]\r\n}\r\nf ∀[l, m:({l},{})].() { done }";
    let expected = text
        .replace("a, r1", "a::({},{}), r1")
        .replace("c, r2", "c::({a},{}), r2")
        .replace("b , r3", "b::({a},{c}) , r3")
        .replace("[l, m", "[l::({},{}), m");
    assert_eq!(on(text, "annotate", &[]).stdout, expected);
}

#[test]
fn annotate_refuses_a_program_without_an_order() {
    let outcome = on(&example("transfer-deadlock.mil"), "annotate", &[]);
    assert_eq!((outcome.status, &*outcome.stdout), (Some(1), ""));
    assert!(outcome.stderr.starts_with("error[lock-order]"), "{outcome:?}");
}

#[test]
fn locks_prints_each_blocks_order() {
    let text = example("transfer-deadlock.mil");
    expect![[r#"
        a.mil: main
          savings ≺ current  (cycle)
          current ≺ savings  (cycle)
        a.mil: lockPayer
          payer ≺ payee
        a.mil: lockPayee
          payer ≺ payee
        a.mil: pay
          unordered: payer, payee
    "#]]
    .assert_eq(&on(&text, "locks", &[]).stdout);
    assert!(on(&text, "locks", &["--format=dot"]).stdout.contains("n0_1 -> n0_0 [color=red];"));
}

#[test]
fn run_halts_with_the_same_heap_on_any_schedule() {
    let text = example("transfer-ordered.mil");
    expect![[r#"
        halted after 44 steps
          savings = open
          current = open
          @3 = <75>^savings
          @4 = <125>^current
    "#]]
    .assert_eq(&on(&text, "run", &["--processors=1"]).stdout);
    let trace = |seed| on(&text, "run", &["--trace", "--seed", seed]).stdout;
    assert_eq!(trace("1"), trace("1"));
    assert_ne!(trace("1"), trace("2"));
    assert!(trace("2").ends_with("<75>^savings\n  @4 = <125>^current\n"));
    assert!(on(&text, "run", &["--explore"]).stdout.starts_with("no schedule goes wrong"));
}

#[test]
fn run_says_where_and_why_it_is_stuck() {
    expect![[r#"
        stuck: thread 2 at line 27 touches a tuple without its lock `guard`: a data race
    "#]]
    .assert_eq(&on(&example("counter-race.mil"), "run", &[]).stdout);
    let outcome = on("main () {\n  r1 := ?int\n  r1 := r1 + 1\n  done\n}", "run", &[]);
    assert_eq!(outcome.stdout, "stuck: thread 1 at line 3 uses an uninitialised value\n");
    assert_eq!(outcome.status, Some(1));
    assert!(
        on("main () { jump main }", "run", &["--steps=9"])
            .stdout
            .starts_with("out of steps after 9")
    );
    assert!(on("f () { done }", "run", &[]).stderr.contains("no `main ()`"));
}

#[test]
fn explore_prints_the_way_to_a_deadlock() {
    let text = example("transfer-deadlock.mil");
    expect![[r#"
        thread 1  line 4   savings, r1 := newLock               -- r1 = savings
        thread 1  line 5   current, r2 := newLock               -- r2 = current
        thread 1  line 6   fork lockPayer[savings,current]      -- forks thread 2
        thread 1  line 7   r3 := r1                             -- r3 = savings
        thread 1  line 7   r1 := r2                             -- r1 = current
        thread 1  line 7   r2 := r3                             -- r2 = savings
        thread 1  line 8   fork lockPayer[current,savings]      -- forks thread 3
        thread 1  line 9   done                                 -- ends
        thread 2  line 13  r3 := testSetLock r1                 -- takes savings
        thread 2  line 14  if r3 = 0 jump lockPayee[payer,payee] -- jumps
        thread 3  line 13  r3 := testSetLock r1                 -- takes current
        thread 3  line 14  if r3 = 0 jump lockPayee[payer,payee] -- jumps
        deadlocked
          thread 2 holds `savings` and wants `current` at line 19
          thread 3 holds `current` and wants `savings` at line 19
    "#]]
    .assert_eq(&on(&text, "run", &["--explore"]).stdout);
    // One processor runs each clerk to its end.
    assert_eq!(on(&text, "run", &["--explore", "--processors=1"]).status, Some(0));
}

#[test]
fn a_schedule_is_found_however_the_threads_wait() {
    let registers = "r1: <payer>^payer, r2: <payee>^payee";
    let pause = format!(
        "  r4 := 5; jump pause[payer,payee]\n}}\npause forall[payer,payee].({registers}, r4: int) \
         requires {{payer}} {{\n if r4 = 0 jump lockPayee[payer,payee]\n r4 := r4 + -1; jump pause[payer,payee]\n"
    );
    let counting = retrying("  r4 := r4 + 1; jump lockPayee[payer,payee]\n")
        .replace("^payee)", "^payee, r4: int)")
        .replace("main () {", "main () { r4 := 0");
    for text in
        [retrying("  fork lockPayee[payer,payee]; done\n"), retrying(&pause), counting, ring(300)]
    {
        let report = on(&text, "check", &["--format=json"]).json();
        assert!(report["diagnostics"][0]["schedule"].is_array(), "{report}");
    }
}

#[test]
fn a_finding_says_if_no_schedule_deadlocks() {
    let note = |text: &str| {
        let finding = on(text, "check", &["--format=json"]).json()["diagnostics"][0].take();
        assert!(finding["schedule"].is_null(), "{finding}");
        finding["notes"][0].as_str().unwrap().to_owned()
    };
    let backs_off = retrying("  unlock r1; jump lockPayer[payer,payee]\n");
    assert!(note(&backs_off).starts_with("no schedule deadlocks"));
    let allocates =
        backs_off.replace("unlock r1; jump", "r4 := malloc [int]^payer; unlock r1; jump");
    assert!(note(&allocates).contains("budget ran out"));
}

#[test]
fn a_long_cycle_is_summarised() {
    let finding = on(&ring(40), "check", &["--format=json"]).json()["diagnostics"][0].take();
    let message = "locks are taken in a cycle of 40: `f0 ≺ f1 ≺ f2 ≺ f3 ≺ … ≺ f39 ≺ f0`";
    assert_eq!(finding["message"], message);
    assert_eq!(finding["related"].as_array().unwrap().len(), 6);
}

#[test]
fn what_is_past_a_limit_is_too_large() {
    let nested = format!("f (r1: {}int) {{ done }}", "<".repeat(200_000));
    let report = on(&nested, "check", &["--format=json"]).json();
    assert_eq!(report["diagnostics"][0]["code"], "too-large");
    assert_eq!(report["obligations"][0]["verdict"], "unknown");
    assert!(on(&nested, "check", &[]).stdout.len() < 1000);

    let report =
        on(&format!("f () {{\n{}}}", "@\n".repeat(5000)), "check", &["--format=json"]).json();
    assert_eq!(report["diagnostics"].as_array().unwrap().len(), 1001);
    assert_eq!(report["diagnostics"][1000]["code"], "too-large");
}
