//! Writing to standard output and standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};

use annotate_snippets::Renderer;
use anyhow::Context;
use clap::ColorChoice;

/// A reader that has gone, as `head` does, is no failure.
pub(crate) fn print(text: &str) -> anyhow::Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the output"),
    }
}

/// To standard error, where it stays out of output that is redirected.
pub(crate) fn print_aside(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

pub(crate) fn error(message: &str) {
    _ = writeln!(io::stderr(), "error: {}", harmless(message));
}

pub(crate) fn warning(message: &str) {
    _ = writeln!(io::stderr(), "warning: {}", harmless(message));
}

pub(crate) fn renderer(choice: ColorChoice) -> Renderer {
    let wanted = || {
        io::stdout().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|value| value != "dumb")
    };
    match choice {
        ColorChoice::Always => Renderer::styled(),
        ColorChoice::Auto if wanted() => Renderer::styled(),
        ColorChoice::Auto | ColorChoice::Never => Renderer::plain(),
    }
}

/// Replaces what could steer a terminal by a character of the same length, so that spans hold.
pub(crate) fn harmless(text: &str) -> String {
    let replace = |character: char| match character {
        '\n' | '\t' => character,
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ if character.is_ascii_control() => '?',
        _ if character.is_control() => '¿',
        _ => character,
    };
    text.chars().map(replace).collect()
}
