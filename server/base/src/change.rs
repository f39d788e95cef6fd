//! What differs between two versions of a text.

use crate::{TextRange, TextSize};

/// Slices of this size are compared at once, which is many times quicker than byte by byte.
const CHUNK: usize = 256;

/// The one replacement that turns a text into another. Its ends may lie inside characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub deleted: TextRange,
    pub inserted: TextSize,
}

impl Change {
    pub fn between(old: &str, new: &str) -> Change {
        let prefix = common_prefix(old.as_bytes(), new.as_bytes());
        let (old, new) = (&old.as_bytes()[prefix..], &new.as_bytes()[prefix..]);
        let suffix = common_suffix(old, new);
        let size = |bytes: usize| TextSize::new(bytes as u32);
        Change {
            deleted: TextRange::at(size(prefix), size(old.len() - suffix)),
            inserted: size(new.len() - suffix),
        }
    }

    /// Where a range of the old text lies in the new, unless it is wholly replaced.
    pub fn follow(self, range: TextRange) -> Option<TextRange> {
        let (from, to) = (self.deleted.start(), self.deleted.end());
        let shifted = |offset: TextSize| offset.max(to) - self.deleted.len() + self.inserted;
        if range.end() <= from {
            Some(range)
        } else if self.deleted.contains_range(range) {
            None
        } else {
            let start = if range.start() < from { range.start() } else { shifted(range.start()) };
            Some(TextRange::new(start, shifted(range.end())))
        }
    }
}

fn common_prefix(one: &[u8], other: &[u8]) -> usize {
    let whole = CHUNK * equal_pairs(one.chunks_exact(CHUNK), other.chunks_exact(CHUNK));
    whole + equal_pairs(one[whole..].iter(), other[whole..].iter())
}

fn common_suffix(one: &[u8], other: &[u8]) -> usize {
    let whole = CHUNK * equal_pairs(one.rchunks_exact(CHUNK), other.rchunks_exact(CHUNK));
    whole + equal_pairs(one.iter().rev().skip(whole), other.iter().rev().skip(whole))
}

fn equal_pairs<T: Eq>(one: impl Iterator<Item = T>, other: impl Iterator<Item = T>) -> usize {
    one.zip(other).take_while(|(one, other)| one == other).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Follows `word` from `"one word two"`.
    #[track_caller]
    fn check(new: &str, expected: Option<&str>) {
        let range = Change::between("one word two", new).follow(TextRange::new(4.into(), 8.into()));
        assert_eq!(range.map(|range| &new[range]), expected);
    }

    #[test]
    fn a_range_follows_its_text() {
        check("zero\none word two", Some("word"));
        check("one _word two", Some("word"));
        check("one word, two", Some("word"));
        check("one world two", Some("world"));
        check("a cord two", Some("ord"));
        check("one, two", None);
    }

    #[test]
    fn a_change_is_found_anywhere_in_a_long_text() {
        let old = "a".repeat(3 * CHUNK + 7);
        for at in 0..old.len() {
            let new = [&old[..at], "bc", &old[at + 1..]].concat();
            let deleted = TextRange::at((at as u32).into(), 1.into());
            assert_eq!(Change::between(&old, &new), Change { deleted, inserted: 2.into() });
        }
    }
}
