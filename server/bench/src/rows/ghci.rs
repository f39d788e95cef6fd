//! The quickest that GHC gives any answer about an edit.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, bail};

use crate::measure::Samples;

/// The time of `:reload` in one `ghci -fno-code`, after `file` is given each text in turn.
pub(super) fn reloads(file: &Path, texts: &[String]) -> anyhow::Result<Samples> {
    let mut command = Command::new("ghci");
    command.args(["-fno-code", "-ignore-dot-ghci"]).arg(file);
    let mut ghci =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().context("cannot run ghci")?;
    let (mut input, output) = ghci.stdin.take().zip(ghci.stdout.take()).context("no pipes")?;
    let mut lines = BufReader::new(output).lines().map_while(Result::ok);
    let mut wait_for_load = || {
        let mut has_compiled = false;
        for line in lines.by_ref() {
            has_compiled |= line.contains("Compiling");
            if line.contains("Ok, ") && has_compiled {
                return Ok(());
            } else if line.contains("loaded.") {
                break;
            }
        }
        bail!("ghci did not compile the module")
    };
    wait_for_load()?;
    let samples = Samples::take(texts.len(), |index| {
        std::fs::write(file, &texts[index])?;
        let start = Instant::now();
        input.write_all(b":reload\n")?;
        wait_for_load()?;
        Ok(start.elapsed().as_secs_f64())
    });
    drop(input);
    ghci.wait()?;
    samples
}
