//! Writing to standard output and standard error.

use std::io::{self, ErrorKind, IsTerminal, Write};

use annotate_snippets::Renderer;
use anyhow::Context;
use clap::ColorChoice;
use serde::Serialize;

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
    let replace = |character: char| match character.len_utf8() {
        _ if !steers(character) => character,
        1 => '?',
        2 => '¿',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.chars().map(replace).collect()
}

/// JSON in which what could steer a terminal is escaped, and so keeps its value.
pub(crate) fn json(document: &impl Serialize) -> anyhow::Result<String> {
    let mut text = String::new();
    for character in serde_json::to_string_pretty(document)?.chars() {
        match steers(character) {
            true => text += &format!("\\u{:04x}", u32::from(character)),
            false => text.push(character),
        }
    }
    Ok(text + "\n")
}

/// Control characters, and those that reorder text or break its lines unseen.
fn steers(character: char) -> bool {
    match character {
        '\n' | '\t' => false,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            true
        }
        _ => character.is_control(),
    }
}
