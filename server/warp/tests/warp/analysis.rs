//! Findings, tables and what an edit repeats.

use std::sync::{Arc, Mutex};

use expect_test::expect;
use itertools::Itertools;
use salsa::Setter;

use crate::{file, report, with_file};

const GET_OR_CREATE: &str = "Value open(Key k) {
    Value v = m.get(k);
    if (v == null) { v = new Value(); m.put(k, v); }
    return v;
}";

#[test]
fn a_finding_has_its_outcomes_and_correction() {
    expect![[r#"
        1: not-serializable: `open` can be interrupted, with an outcome that no serial order has
          from: k#2 = k#1, k#1 absent
          outcome: open#1 returns new#1, open#2 returns new#2, k#1 -> new#1
          serial, open#1 then open#2: open#1 returns new#1, open#2 returns new#1, k#1 -> new#1
          serial, open#2 then open#1: open#1 returns new#2, open#2 returns new#2, k#1 -> new#2
          correction, to open#1 then open#2: open#2 returns new#1
        violated"#]]
    .assert_eq(&report(GET_OR_CREATE));
}

#[test]
fn a_fault_that_needs_three_instances_is_found() {
    let source = "boolean differ(Key k, Value v) {
          a = m.get(k); b = m.get(k); c = m.get(k); return a != b && b != c; }
        void store(Key k, Value v) { m.put(k, v); }";
    expect![[r#"
        1: not-serializable: `differ` can be interrupted, with an outcome that no serial order has
          from: k#2 = k#1, k#3 = k#1, k#1 absent
          outcome: differ#1 returns true, k#1 -> v#2
          serial, differ#1 then store#2 then store#3: differ#1 returns false, k#1 -> v#3
          serial, differ#1 then store#3 then store#2: differ#1 returns false, k#1 -> v#2
          serial, store#2 then differ#1 then store#3: differ#1 returns false, k#1 -> v#3
          serial, store#2 then store#3 then differ#1: differ#1 returns false, k#1 -> v#3
          serial, store#3 then differ#1 then store#2: differ#1 returns false, k#1 -> v#2
          serial, store#3 then store#2 then differ#1: differ#1 returns false, k#1 -> v#2
          correction, to differ#1 then store#3 then store#2: differ#1 returns false
        violated"#]]
    .assert_eq(&report(source));
}

#[test]
fn a_handshake_has_no_serial_outcome() {
    let source = "void meet(Key mine, Key yours, Value v) {
        m.put(mine, v); while (!m.containsKey(yours)) {} }";
    assert!(report(source).contains("no correction: no serial order ends"));
}

#[test]
fn unknown_states_its_bound() {
    let source = "void drain(Key k) { while (m.containsKey(k)) m.remove(k); }";
    expect![[r#"
        1: unproven: no interleaving of up to 3 instances is bad; more are not proved safe
          no single operation was found at which these take effect: `drain`
        unknown"#]]
    .assert_eq(&report(source));
}

#[test]
fn tables_tell_values_apart_and_give_up_on_summaries() {
    let tables = |source| {
        with_file(source, |db, file| interlock_warp::warps(db, file).unwrap().collect_vec())
    };
    expect![[r#"
        open
          from k absent
            open returns new, k -> new
          from k present
            open returns old(k), k -> old(k)
        open with open
          from k#2 = k#1, k#1 absent
            open#1 then open#2: open#1 returns new#1, open#2 returns new#1, k#1 -> new#1
            open#2 then open#1: open#1 returns new#2, open#2 returns new#2, k#1 -> new#2
          from k#2 = k#1, k#1 present
            open#1 then open#2: open#1 returns old(k#1), open#2 returns old(k#1), k#1 -> old(k#1)
            open#2 then open#1: open#1 returns old(k#1), open#2 returns old(k#1), k#1 -> old(k#1)
          from k#1 absent, k#2 absent
            open#1 then open#2: open#1 returns new#1, open#2 returns new#2, k#1 -> new#1, k#2 -> new#2
            open#2 then open#1: open#1 returns new#1, open#2 returns new#2, k#1 -> new#1, k#2 -> new#2
          from k#1 present, k#2 absent
            open#1 then open#2: open#1 returns old(k#1), open#2 returns new#2, k#1 -> old(k#1), k#2 -> new#2
            open#2 then open#1: open#1 returns old(k#1), open#2 returns new#2, k#1 -> old(k#1), k#2 -> new#2
          from k#1 absent, k#2 present
            open#1 then open#2: open#1 returns new#1, open#2 returns old(k#2), k#1 -> new#1, k#2 -> old(k#2)
            open#2 then open#1: open#1 returns new#1, open#2 returns old(k#2), k#1 -> new#1, k#2 -> old(k#2)
          from k#1 present, k#2 present
            open#1 then open#2: open#1 returns old(k#1), open#2 returns old(k#2), k#1 -> old(k#1), k#2 -> old(k#2)
            open#2 then open#1: open#1 returns old(k#1), open#2 returns old(k#2), k#1 -> old(k#1), k#2 -> old(k#2)"#]].assert_eq(&tables(GET_OR_CREATE).join("\n"));
    let release =
        "boolean release(Key k, Value v) { return m.get(k) == v && m.remove(k) != null; }";
    expect![[r#"
        release
          from k absent
            release returns false, k absent
          from k present, v != old(k)
            release returns false, k -> old(k)
          from k -> v
            release returns true, k absent"#]]
    .assert_eq(&tables(release)[0]);
    let third = "Value third() { a = null; b = null; c = null;
        while (c == null) { c = b; b = a; a = new Value(); } return a; }";
    assert!(tables(third)[0].ends_with("not one equivalence class"));
    assert!(tables(&third.replace("return a", "return b"))[0].ends_with("new[occurrence 2]"));
}

#[test]
fn the_header_has_a_hover() {
    let hover =
        |at: u32| with_file(GET_OR_CREATE, |db, file| interlock_warp::hover(db, file, at.into()));
    assert!(format!("{:?}", hover(7)).contains("from k absent"));
    assert_eq!(hover(30), None);
}

#[salsa::db]
#[derive(Clone)]
struct Logged {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Logged {}

#[test]
fn an_edit_repeats_only_what_involves_its_method() {
    let log = Arc::new(Mutex::new(Vec::new()));
    let sink = log.clone();
    let record = move |event: salsa::Event| {
        if let salsa::EventKind::WillExecute { database_key } = event.kind {
            sink.lock().unwrap().push(format!("{database_key:?}"));
        }
    };
    let mut db = Logged { storage: salsa::Storage::new(Some(Box::new(record))) };
    let file = file(&db, "");
    let mut runs = |text: String| {
        file.set_text(&mut db).to(text.into());
        interlock_warp::findings_with_schedules(&db, file);
        let log = std::mem::take(&mut *log.lock().unwrap());
        ["flow", "search"].map(|query| log.iter().filter(|it| it.contains(query)).count())
    };
    assert_eq!(runs(format!("{GET_OR_CREATE} void other(Key k) {{ m.get(k); }}")), [2, 2]);
    assert_eq!(runs(format!("\n\n{GET_OR_CREATE} void other(Key k) {{ m.get(k); }}")), [0, 0]);
    assert_eq!(runs(format!("{GET_OR_CREATE} void other(Key k) {{ m.remove(k); }}")), [1, 1]);
}
