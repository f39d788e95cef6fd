//! The MIL parser gives back every byte, and places its errors in the text.
#![no_main]

use interlock_fuzz::{assert_within, with_text};
use libfuzzer_sys::fuzz_target;
use rowan::ast::AstNode;

fuzz_target!(|bytes: &[u8]| with_text(bytes, |text| {
    let parse = mil::syntax::Parse::new(text);
    assert_eq!(parse.tree().syntax().to_string(), text);
    parse.errors.iter().for_each(|error| assert_within(text, error.range));
}));
