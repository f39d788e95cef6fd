//! What `check` prints.

use expect_test::expect;

use crate::sandbox::{Sandbox, example};

#[test]
fn the_human_report_shows_the_evidence() {
    let sandbox = Sandbox::with(&[("bank/a.mil", &example("transfer-deadlock.mil"))]);
    let outcome = sandbox.run(&["check", "bank"]);
    assert_eq!(outcome.status, Some(1));
    expect![[r#"
        error[lock-order]: locks are taken in a cycle: `savings ≺ current ≺ savings`
          --> bank/a.mil:8:3
           |
         6 |   fork lockPayer[savings,current]
           |   ------------------------------- this needs `savings ≺ current`
         7 |   r3 := r1; r1 := r2; r2 := r3
         8 |   fork lockPayer[current,savings]
           |   ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ this needs `current ≺ savings`
        ...
        19 |   r3 := testSetLock r2
           |   -------------------- `payee` is tested here while `payer` is held
           |
           = note: a schedule deadlocks: thread 2 holds `savings` and wants `current`; thread 3 holds `current` and wants `savings`
           = schedule: thread 1 runs lines 4, 5, 6, 7, 8, 9
                       thread 2 runs lines 13, 14
                       thread 3 runs lines 13, 14
           = help: take these locks in one order everywhere

        For more, run `interlock explain lock-order`.
        Checked 1 file: 1 error; 1 violated.
    "#]].assert_eq(&outcome.stdout);
}

#[test]
fn the_json_report_counts_columns_in_characters() {
    let sandbox = Sandbox::with(&[("a.mil", "𝑓 ∀[l].(r1: ⟨l⟩^l) { unlock r1; done }")]);
    expect![[r#"
        {
          "version": 1,
          "diagnostics": [
            {
              "file": "a.mil",
              "line": 1,
              "column": 22,
              "end_line": 1,
              "end_column": 31,
              "severity": "error",
              "code": "lock-not-held",
              "message": "`unlock` releases `l`, which is not held",
              "related": [],
              "help": "take `l` first, or add it to this block's `requires`"
            }
          ],
          "obligations": [
            {
              "file": "a.mil",
              "line": 1,
              "column": 1,
              "kind": "program",
              "name": "a.mil",
              "verdict": "violated"
            }
          ],
          "assumptions": [],
          "summary": {
            "files": 1,
            "verified": 0,
            "violated": 1,
            "unknown": 0
          }
        }
    "#]]
    .assert_eq(&sandbox.run(&["check", "--format=json"]).stdout);
}

#[test]
fn the_users_text_cannot_steer_the_terminal() {
    let sandbox = Sandbox::with(&[("a.mil", "main () { \x1b[2J \u{9b}1m \u{202e} }")]);
    let printed = sandbox.run(&["check"]).stdout;
    assert!(printed.contains("error[syntax]"), "{printed}");
    assert!(!printed.contains(['\x1b', '\u{9b}', '\u{202e}']), "{printed:?}");
    assert!(sandbox.run(&["check", "--color=always"]).stdout.contains("\x1b[0m"));
}

#[test]
fn a_finding_at_the_very_end_of_a_file_is_shown() {
    for text in ["main", "main () {\n", "main () {\n  jump\n\n", "é"] {
        let outcome = Sandbox::with(&[("a.mil", text)]).run(&["check"]);
        assert!(outcome.stdout.starts_with("error[syntax]"), "{outcome:?}");
    }
}

#[test]
fn files_come_in_order_on_any_number_of_threads() {
    let race = example("counter-race.mil");
    let sandbox = Sandbox::with(&[("b.mil", &race), ("a/z.mil", &race), ("c.mil", &race)]);
    let printed = |threads| {
        let mut command = sandbox.command(&["check", "--format=json", "c.mil", "."]);
        command.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout
    };
    assert_eq!(printed("1"), printed("4"));
    let report: serde_json::Value = serde_json::from_slice(&printed("3")).unwrap();
    let files: Vec<_> =
        report["diagnostics"].as_array().unwrap().iter().map(|it| &it["file"]).collect();
    assert_eq!(files, ["a/z.mil", "b.mil", "c.mil"]);
}

/// There are enough files and functions that the first module's bodies are freed before the last
/// module's race, which goes through them, is found.
#[test]
fn a_race_is_found_through_bodies_that_were_freed() {
    let sandbox = Sandbox::new();
    let imports = "import Control.Concurrent\nimport Control.Concurrent.STM\n";
    let helpers = "peek :: TVar Int -> IO Int\npeek it = atomically (readTVar it)\n\
        poke :: TVar Int -> Int -> IO ()\npoke it n = atomically (writeTVar it n)\n";
    sandbox.write("A.hs", format!("module A where\n{imports}{helpers}"));
    let filling: String = (0..20).map(|it| format!("constant{it} = ()\n")).collect();
    for number in 0..140 {
        let text = format!("module B{number} where\n{imports}run = atomically\n{filling}");
        sandbox.write(format!("B{number}.hs"), text);
    }
    let racy = "bump :: TVar Int -> IO ()\nbump it = do\n  n <- peek it\n  poke it (n + 1)\n";
    sandbox.write("C.hs", format!("module C where\nimport A\n{imports}{racy}"));
    let among_all = sandbox.run(&["check", "--format=json"]);
    assert_eq!(among_all.each("diagnostics", "code"), ["lost-update"]);
    let alone = sandbox.run(&["check", "--format=json", "A.hs", "C.hs"]);
    for field in ["file", "line", "message"] {
        assert_eq!(among_all.each("diagnostics", field), alone.each("diagnostics", field));
    }
}
