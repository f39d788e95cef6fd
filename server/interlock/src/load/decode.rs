//! Reads a file however it was saved, and gives UTF-8 text whose lines end in `\n`.

use std::borrow::Cow;
use std::path::Path;

use anyhow::{Context, ensure};

const MAX_FILE_BYTES: u64 = 256 << 20;

#[derive(Debug)]
pub(crate) struct Decoded {
    pub(crate) text: String,
    /// How the file's first line ended.
    pub(crate) line_ending: &'static str,
    /// Whether some bytes were taken as Latin-1, which they may not be.
    pub(crate) is_guessed: bool,
}

pub(crate) fn read(path: &Path) -> anyhow::Result<Decoded> {
    let metadata = path.metadata()?;
    ensure!(metadata.is_file(), "it is not a regular file");
    ensure!(metadata.len() <= MAX_FILE_BYTES, "it is larger than {} MiB", MAX_FILE_BYTES >> 20);
    decode(std::fs::read(path)?)
}

fn decode(bytes: Vec<u8>) -> anyhow::Result<Decoded> {
    let mut is_guessed = false;
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            anyhow::bail!("it is in UTF-32; save it as UTF-8")
        }
        // Without a byte-order mark, UTF-16 shows in the zero halves of its ASCII characters.
        [0xff, 0xfe, ..] | [1..0x80, 0, _, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, _, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            is_guessed = true;
            with_latin1(error.as_bytes())
        }),
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    let line_ending = line_ending(&text);
    if let Cow::Owned(changed) = base::with_line_feeds(&text) {
        text = changed;
    }
    Ok(Decoded { text, line_ending, is_guessed })
}

pub(crate) fn line_ending(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> anyhow::Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>();
    text.ok().filter(|_| rest.is_empty()).context("it begins as UTF-16 but is not valid UTF-16")
}

/// Takes each byte that is not UTF-8 as Latin-1, since one file can have met two editors.
fn with_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        for (bytes, line_ending) in [
            ("\u{feff}-- é\nb".into(), "\n"),
            ("-- é\r\nb".into(), "\r\n"),
            (b"-- \xe9\rb".to_vec(), "\r"),
            (utf16("\u{feff}-- é\r\nb", u16::to_le_bytes), "\r\n"),
            (utf16("\u{feff}-- é\nb", u16::to_be_bytes), "\n"),
            (utf16("-- é\nb", u16::to_le_bytes), "\n"),
            (utf16("-- é\nb", u16::to_be_bytes), "\n"),
        ] {
            let decoded = decode(bytes).unwrap();
            assert_eq!((&*decoded.text, decoded.line_ending), ("-- é\nb", line_ending));
        }
    }

    #[test]
    fn broken_utf16_is_named() {
        let error = decode(vec![0xff, 0xfe, b'a', 0, b'b']).unwrap_err();
        assert!(error.to_string().contains("UTF-16"), "{error}");
    }
}
