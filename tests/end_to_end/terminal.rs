//! What differs at a terminal: colour and the progress bar.

use std::fs::File;
use std::io::Read;
use std::process::{Child, Command, Stdio};

use rustix::process::{Signal, kill_process};
use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};

use crate::sandbox::{Sandbox, example};

/// Gives the process, and the screen of the terminal that is its standard output and error.
fn start_at_terminal(mut command: Command) -> (Child, File) {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = openpt(flags).unwrap();
    unlockpt(&screen).unwrap();
    let terminal = || Stdio::from(ioctl_tiocgptpeer(&screen, flags).unwrap());
    let process = command.env("TERM", "xterm").stdout(terminal()).stderr(terminal()).spawn();
    (process.unwrap(), screen.into())
}

#[test]
fn colour_is_for_a_terminal_without_no_color() {
    let sandbox = Sandbox::with(&[("a.mil", &example("counter-race.mil"))]);
    let is_coloured = |no_color| {
        let mut command = sandbox.command(&["check"]);
        command.env("NO_COLOR", no_color);
        let (mut process, mut screen) = start_at_terminal(command);
        let mut shown = Vec::new();
        // Reading fails once the process has gone.
        _ = screen.read_to_end(&mut shown);
        assert_eq!(process.wait().unwrap().code(), Some(1));
        String::from_utf8(shown).unwrap().contains("\x1b[0m")
    };
    assert_eq!([is_coloured(""), is_coloured("1")], [true, false]);
    assert!(!sandbox.run(&["check"]).stdout.contains('\x1b'));
}

/// A suspended worker makes the run long, until the bar has been seen.
#[test]
fn a_long_run_shows_a_bar() {
    let sandbox = Sandbox::with(&[("Bank.hs", &example("Bank.hs"))]);
    let (mut process, mut screen) = start_at_terminal(sandbox.command(&["check"]));
    let worker = crate::faults::first_worker(&process);
    kill_process(worker, Signal::STOP).unwrap();
    let mut shown = Vec::new();
    while !String::from_utf8_lossy(&shown).contains("Checking [") {
        let mut byte = [0];
        screen.read_exact(&mut byte).expect("it ended without a bar");
        shown.extend(byte);
    }
    _ = kill_process(worker, Signal::CONT);
    _ = screen.read_to_end(&mut shown);
    process.wait().unwrap();
    assert!(String::from_utf8_lossy(&shown).contains("Checked 1 file"));
}
