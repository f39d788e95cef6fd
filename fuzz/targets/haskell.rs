//! The Haskell parser gives back every byte, and places its errors in the text. Parsing only an
//! edited clause gives the same tree as parsing the file.
#![no_main]

use haskell_syntax::{Include, ParseOptions, SourceStyle, parse};
use interlock_fuzz::{assert_within, before_an_edit, with_text};
use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fuzz_target!(|bytes: &[u8]| with_text(bytes, check));

fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    interlock_fuzz::mutate(buffer, size, max_size, seed)
});

fn check(text: &str) {
    let is_literate = text.contains("\n>") || text.contains("\\begin{code}");
    let style = if is_literate { SourceStyle::Literate } else { SourceStyle::Plain };
    // A file that includes itself tries the limits of the preprocessor.
    let include =
        |it: Include<'_>| (it.name == "self.h").then(|| (it.name.into(), text.to_owned()));
    let options = ParseOptions { style, include: Some(&include), ..ParseOptions::default() };

    let parsed = parse(text, &options);
    assert_eq!(parsed.syntax().to_string(), text);
    for error in parsed.errors() {
        assert_within(text, error.range);
        assert_within(text, error.skipped);
    }
    for node in parsed.expanded().descendants() {
        assert_within(text, parsed.original_range(node.text_range()));
    }

    let earlier = before_an_edit(text);
    if let Some(patched) = parse(&earlier, &options).after_edit(&earlier, text) {
        assert!(patched == parsed, "the tree after an edit differs from a fresh one");
    }
}
