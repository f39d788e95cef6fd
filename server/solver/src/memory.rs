//! The answers that were given or asked for lately.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicUsize, Ordering};

use dashmap::DashMap;
use siphasher::sip128::SipHasher24;

use crate::Answer;

const ANSWERS_PER_GENERATION: usize = 4_096;

/// 128 bits under a key that no input can know. Two queries of a billion share one with a chance
/// below 10⁻²⁰, so a collision is far less likely than a fault of the hardware.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint([u8; 16]);

/// When the newer generation is full, the older is forgotten and takes its place.
pub(crate) struct Memory {
    hasher: SipHasher24,
    generations: [DashMap<Fingerprint, Answer>; 2],
    /// How many answers were ever stored.
    stored: AtomicUsize,
}

impl Default for Memory {
    fn default() -> Memory {
        let [low, high] = [0, 1].map(|it| RandomState::new().hash_one(it));
        let hasher = SipHasher24::new_with_keys(low, high);
        Memory { hasher, generations: Default::default(), stored: AtomicUsize::new(0) }
    }
}

impl Memory {
    pub(crate) fn fingerprint(&self, query: &[u8]) -> Fingerprint {
        Fingerprint(self.hasher.hash(query).as_bytes())
    }

    pub(crate) fn recall(&self, query: Fingerprint) -> Option<Answer> {
        let newer = self.stored.load(Ordering::Relaxed) / ANSWERS_PER_GENERATION;
        let answer =
            |generation: usize| self.generations[generation % 2].get(&query).map(|it| it.clone());
        answer(newer).or_else(|| answer(newer + 1).inspect(|it| self.remember(query, it.clone())))
    }

    pub(crate) fn remember(&self, query: Fingerprint, answer: Answer) {
        let stored = self.stored.fetch_add(1, Ordering::Relaxed).wrapping_add(1);
        let newer = &self.generations[stored / ANSWERS_PER_GENERATION % 2];
        if stored.is_multiple_of(ANSWERS_PER_GENERATION) {
            newer.clear();
        }
        newer.insert(query, answer);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_answer_in_use_outlasts_two_generations() {
        let memory = Memory::default();
        let [used, unused] = ["used", "unused"].map(|it| memory.fingerprint(it.as_bytes()));
        memory.remember(used, Answer::Unsatisfiable);
        memory.remember(unused, Answer::Unsatisfiable);
        for filler in 0..3 * ANSWERS_PER_GENERATION {
            memory.remember(memory.fingerprint(&filler.to_le_bytes()), Answer::OutOfSteps);
            assert_eq!(memory.recall(used), Some(Answer::Unsatisfiable));
        }
        assert_eq!(memory.recall(unused), None);
    }
}
