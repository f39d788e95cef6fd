//! The answers that were given or asked for lately.

use std::sync::atomic::{AtomicUsize, Ordering};

use dashmap::DashMap;

use crate::Answer;

const BYTES_PER_GENERATION: usize = 2 << 20;

/// When the newer generation is full, the older is forgotten and takes its place.
#[derive(Default)]
pub(crate) struct Memory {
    /// Keyed by the whole query, so that no collision can prove anything.
    generations: [DashMap<Box<[u8]>, Answer>; 2],
    /// Of all the queries that were ever stored.
    bytes: AtomicUsize,
}

impl Memory {
    pub(crate) fn recall(&self, query: &[u8]) -> Option<Answer> {
        let newer = self.bytes.load(Ordering::Relaxed) / BYTES_PER_GENERATION;
        let answer =
            |generation: usize| self.generations[generation % 2].get(query).map(|it| it.clone());
        answer(newer).or_else(|| answer(newer + 1).inspect(|it| self.remember(query, it.clone())))
    }

    pub(crate) fn remember(&self, query: &[u8], answer: Answer) {
        // However large a query is, it ends one generation at most.
        let size = query.len().min(BYTES_PER_GENERATION);
        let before = self.bytes.fetch_add(size, Ordering::Relaxed);
        let newer = before.wrapping_add(size) / BYTES_PER_GENERATION;
        if newer != before / BYTES_PER_GENERATION {
            self.generations[newer % 2].clear();
        }
        self.generations[newer % 2].insert(query.into(), answer);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_answer_in_use_outlasts_two_generations() {
        let memory = Memory::default();
        memory.remember(b"used", Answer::Unsatisfiable);
        memory.remember(b"unused", Answer::Unsatisfiable);
        for filler in 0..12 {
            memory.remember(&vec![filler; BYTES_PER_GENERATION / 4], Answer::OutOfSteps);
            assert_eq!(memory.recall(b"used"), Some(Answer::Unsatisfiable));
        }
        assert_eq!(memory.recall(b"unused"), None);
    }
}
