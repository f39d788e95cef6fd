//! Faults of the solver's workers, the editor and the pipes, each caused from outside.

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process, prlimit};
use serde_json::json;

use crate::protocol::editor::{Editor, PATIENCE};
use crate::sandbox::{Outcome, Sandbox, example};

/// Only the solver can prove it. Each `margin` asks another query.
fn provable(margin: u32) -> String {
    format!(
        "{{- CONTRACT f :: {{a | a > 0}} -> {{b | b > a}} -> {{r | r > {margin}}} -}}\n\
         f :: Int -> Int -> Int\nf a b = a * {margin} + b\n"
    )
}

fn pid(id: u32) -> Pid {
    Pid::from_raw(id as i32).unwrap()
}

/// The state and the parent of a process that has not ended.
fn status(process: Pid) -> Option<(char, i32)> {
    let line = std::fs::read_to_string(format!("/proc/{}/stat", process.as_raw_pid())).ok()?;
    let mut fields = line.rsplit_once(')')?.1.split_whitespace();
    let state = fields.next()?.chars().next().filter(|it| !"ZX".contains(*it))?;
    Some((state, fields.next()?.parse().ok()?))
}

fn workers(parent: u32) -> Vec<Pid> {
    let entries = std::fs::read_dir("/proc").unwrap().flatten();
    let all = entries.filter_map(|it| Pid::from_raw(it.file_name().to_str()?.parse().ok()?));
    all.filter(|&it| status(it).is_some_and(|(_, it)| it == parent as i32)).collect()
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "it never came about");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Waits for it, until it runs as a worker and no longer as a copy of its parent.
pub(crate) fn first_worker(parent: &Child) -> Pid {
    let is_started = |it: &Pid| {
        let line = std::fs::read_to_string(format!("/proc/{}/cmdline", it.as_raw_pid()));
        line.is_ok_and(|it| it.contains("solver-worker"))
    };
    let mut found = None;
    wait_until(|| {
        found = workers(parent.id()).into_iter().find(is_started);
        found.is_some()
    });
    found.unwrap()
}

fn suspend(process: Pid) {
    kill_process(process, Signal::STOP).unwrap();
    wait_until(|| status(process).is_some_and(|(state, _)| state == 'T'));
}

/// A server that has proved something, and its idle workers. With so small a budget it soon gives
/// up on one that hangs.
fn server_with_workers() -> (Editor, Vec<Pid>) {
    let mut editor = Editor::start(&[("interlock.toml", "budget = 100_000")]);
    editor.open("A.hs", &provable(1));
    assert_eq!(editor.codes("A.hs"), [""; 0]);
    let workers = workers(editor.server_id());
    assert!(!workers.is_empty());
    (editor, workers)
}

fn rewrite(editor: &mut Editor, text: &str) {
    editor.edit("A.hs", 0..editor.text("A.hs").len(), text);
}

/// After the fault, a true contract is still proved and a false one refuted, by other workers.
fn survives(fault: impl Fn(Pid)) {
    let (mut editor, harmed) = server_with_workers();
    harmed.iter().copied().for_each(fault);
    // Long enough to need more memory than the first.
    let sum = Vec::from_iter((0..30).map(|it| format!("max a {it}"))).join(" + ");
    rewrite(&mut editor, &provable(2).replace("+ b", &format!("+ b + {sum}")));
    wait_until(|| editor.codes("A.hs").is_empty());
    rewrite(&mut editor, &provable(3).replace("+ b", "- b"));
    wait_until(|| editor.codes("A.hs") == ["contract-broken"]);
    assert!(harmed.iter().any(|&it| status(it).is_none()), "the fault did no harm");
}

#[test]
fn a_worker_that_is_killed_is_replaced() {
    survives(|worker| kill_process(worker, Signal::KILL).unwrap());
}

#[test]
fn a_worker_that_hangs_is_replaced() {
    survives(suspend);
}

#[test]
fn a_worker_that_runs_out_of_memory_is_replaced() {
    let none = Rlimit { current: Some(1), maximum: Some(1) };
    survives(|worker| _ = prlimit(Some(worker), Resource::Data, none).unwrap());
}

#[test]
fn the_server_proves_again_what_the_solver_failed_on() {
    let (mut editor, _) = server_with_workers();
    without_solver(&mut editor, &provable(2));
    editor.expect_shown("A.hs", &[]);
}

/// The first text asks all that the proof of the second does, but a search stops at its `print`.
#[test]
fn a_solver_that_fails_in_the_search_alone_is_named() {
    let text = |shown: &str| {
        format!(
            "import Control.Concurrent.STM\ndata R = R {{v :: TVar Int}}\n\
             {{- INVARIANT R :: v >= 0 -}}\nf :: R -> IO ()\n\
             f r = print ({shown} :: Int) >> atomically (modifyTVar (v r) pred)\n"
        )
    };
    let (mut editor, _) = server_with_workers();
    rewrite(&mut editor, &text("undefined"));
    assert_eq!(editor.codes("A.hs"), ["unproven"]);
    without_solver(&mut editor, &text("0"));
    editor.expect_shown("A.hs", &["invariant-broken"]);
}

/// The text is checked while no worker can run, and its one finding says so.
fn without_solver(editor: &mut Editor, text: &str) {
    // With no file to spare, it cannot make the pipes of a new worker.
    let (server, usual) = (Some(pid(editor.server_id())), getrlimit(Resource::Nofile));
    prlimit(server, Resource::Nofile, Rlimit { current: Some(3), ..usual }).unwrap();
    workers(editor.server_id()).into_iter().for_each(|it| kill_process(it, Signal::KILL).unwrap());
    rewrite(editor, text);
    let shown = editor.settled("A.hs");
    assert_eq!((shown.len(), &shown[0]["code"]), (1, &json!("unproven")));
    assert!(shown[0]["message"].as_str().unwrap().contains("the solver failed"), "{shown:?}");
    prlimit(server, Resource::Nofile, usual).unwrap();
}

#[test]
fn check_gives_the_same_report_though_a_worker_is_killed_at_work() {
    let sandbox = Sandbox::with(&[("Bank.hs", &example("Bank.hs")), ("A.hs", &provable(1))]);
    let arguments = ["check", "--format=json"];
    let check = sandbox.command(&arguments).stdout(Stdio::piped()).spawn().unwrap();
    kill_process(first_worker(&check), Signal::KILL).unwrap();
    let disturbed = Outcome::from(check.wait_with_output().unwrap());
    assert_eq!(disturbed.stdout, sandbox.run(&arguments).stdout);
}

#[test]
fn check_without_any_worker_loses_only_the_proof() {
    let sandbox = Sandbox::with(&[("A.hs", &provable(1)), ("b.mil", &example("counter-race.mil"))]);
    let outcome = sandbox.run_under("-n 6", &["check", "--format=json"]);
    assert_eq!(outcome.each("diagnostics", "code"), ["unproven", "data-race"]);
    assert!(outcome.stdout.contains("the solver failed"), "{outcome:?}");
}

#[test]
fn no_worker_outlives_a_server_whose_input_closes() {
    let (mut editor, workers) = server_with_workers();
    editor.hang_up();
    assert_eq!(editor.exit_status(), Some(1));
    wait_until(|| workers.iter().all(|&it| status(it).is_none()));
}

#[test]
fn not_even_a_suspended_worker_outlives_a_server_that_is_killed() {
    let (editor, workers) = server_with_workers();
    workers.iter().copied().for_each(suspend);
    drop(editor);
    wait_until(|| workers.iter().all(|&it| status(it).is_none()));
}

/// As when a wrapper script starts the server. `cat` stands for the editor.
#[test]
fn the_server_leaves_with_an_editor_that_is_not_its_parent() {
    let mut stand_in = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let mut editor = Editor::spawn(&[]);
    editor.request("initialize", json!({"processId": stand_in.id(), "capabilities": {}}));
    editor.notify("initialized", json!({}));
    editor.open("A.hs", &provable(1));
    editor.settled("A.hs");
    let workers = workers(editor.server_id());
    stand_in.kill().unwrap();
    stand_in.wait().unwrap();
    assert_eq!(editor.exit_status(), Some(1));
    wait_until(|| workers.iter().all(|&it| status(it).is_none()));
}

#[test]
fn a_closed_pipe_is_quiet_for_every_command() {
    let (mil, warp) = (example("transfer-ordered.mil"), example("session-atomic.warp"));
    let sandbox = Sandbox::with(&[("A.hs", &provable(1)), ("a.mil", &mil), ("a.warp", &warp)]);
    let closed = || std::io::pipe().unwrap().1;
    for line in [
        "check",
        "check --format=json",
        "check --format=sarif",
        "explain crash",
        "transform A.hs",
        "suggest A.hs",
        "annotate a.mil",
        "locks",
        "warps a.warp",
        "run a.mil --trace",
        "run a.warp",
        "completions bash",
        "--help",
    ] {
        let mut command = sandbox.command(&Vec::from_iter(line.split(' ')));
        let outcome = Outcome::from(command.stdout(closed()).output().unwrap());
        assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""), "{line}");
    }
    let failure = sandbox.command(&["check", "absent.hs"]).stderr(closed()).status().unwrap();
    assert_eq!(failure.code(), Some(2));

    let mut command = sandbox.command(&["lsp"]);
    command.stdin(Stdio::piped()).stdout(closed()).stderr(Stdio::piped());
    let mut server = command.spawn().unwrap();
    server.stdin.take().unwrap().write_all(b"Content-Length: 2\r\n\r\n{}").unwrap();
    let outcome = Outcome::from(server.wait_with_output().unwrap());
    assert_eq!((outcome.status, &*outcome.stderr), (Some(1), ""));
}

#[test]
fn a_full_disk_is_not_quiet() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = Sandbox::new().command(&["explain"]).stdout(full).output().unwrap();
    let outcome = Outcome::from(output);
    assert_eq!(outcome.status, Some(2));
    assert!(outcome.stderr.contains("cannot write the output"), "{outcome:?}");
}

/// The runs are each other's load.
#[test]
fn the_report_is_the_same_under_load_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    for name in ["Bank.hs", "Kitchen.hs", "Tally.hs", "counter-race.mil", "session-race.warp"] {
        sandbox.write(name, example(name));
    }
    let runs = ["1", "2", "9"].map(|threads| {
        let mut command = sandbox.command(&["check", "--format=json"]);
        command.env("RAYON_NUM_THREADS", threads).stdout(Stdio::piped()).spawn().unwrap()
    });
    let [one, two, nine] = runs.map(|run| Outcome::from(run.wait_with_output().unwrap()).stdout);
    assert!(one.contains("counterexample") && one.contains("schedule"), "{one}");
    assert_eq!([&two, &nine], [&one, &one]);
}
