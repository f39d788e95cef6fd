//! What the fuzz targets share.

mod mutate;

use base::TextRange;

pub use crate::mutate::mutate;

/// It takes the place of `malloc` too, which Z3 calls very often.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs `check` on the input as text, with the stack that the executable gives its threads.
pub fn with_text(bytes: &[u8], check: impl FnOnce(&str)) {
    let text = String::from_utf8_lossy(bytes);
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || check(&text));
}

const STACK_BYTES: usize = 256 << 20;

/// A range past the end, or one that splits a character, would panic where it is shown.
#[track_caller]
pub fn assert_within(text: &str, range: TextRange) {
    let slice = text.get(range.start().into()..range.end().into());
    assert!(slice.is_some(), "{range:?} is no part of the text");
}

/// The text as it was before its middle line was typed.
pub fn before_an_edit(text: &str) -> String {
    let mut lines: Vec<_> = text.split_inclusive('\n').collect();
    if !lines.is_empty() {
        lines.remove(lines.len() / 2);
    }
    lines.concat()
}
