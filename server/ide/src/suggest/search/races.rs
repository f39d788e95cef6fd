//! The claims that would hold if adjacent transactions were one.

use base::{FileRange, Verdict};
use contracts::trial::Claims;

use super::Search;
use crate::haskell_editing::join_around;
use crate::suggest::LikelyRace;
use crate::suggest::scratch::Edit;

const MOST_RACES: usize = 4;

impl Search<'_> {
    /// `possible` hold initially, and `proved` of the code as it is.
    pub(super) fn races(&mut self, possible: Claims, proved: &Claims) -> Vec<LikelyRace> {
        let joins = self.possible_joins();
        if joins.is_empty() {
            return Vec::new();
        }
        self.joins = joins.clone();
        let mut groups = self.strongest(possible, proved);
        self.joins.clear();
        // One that fails only for want of another is no race of its own.
        let kept =
            self.judge(&groups.keys().copied().collect(), |trial, it| trial.supports(&it.all));
        groups.retain(|claim, _| !kept.contains_key(claim));

        let mut races = Vec::new();
        for (claim, group) in groups.into_iter().take(MOST_RACES) {
            let failures = self.failures(&group);
            let is_broken = |join: &&Edit| {
                failures
                    .iter()
                    .any(|&(at, verdict)| verdict == Verdict::Violated && covers(join, at))
            };
            self.joins = joins.iter().filter(is_broken).cloned().collect();
            if !self.joins.is_empty() && self.failures(&group).is_empty() {
                let transactions = failures.iter().filter_map(|&(at, _)| self.scratch.real(at));
                races.push(LikelyRace {
                    claim: self.text(claim),
                    transactions: transactions.collect(),
                });
            }
            self.joins.clear();
        }
        races
    }

    fn possible_joins(&mut self) -> Vec<Edit> {
        self.scratch.edit(Vec::new());
        let mut joins: Vec<Edit> = Vec::new();
        for &writer in &self.writers {
            let Some(edit) = join_around(self.scratch.program(), writer, &self.writers) else {
                continue;
            };
            let overlaps = |(file, other): &Edit| {
                *file == writer.file && other.range.intersect(edit.range).is_some()
            };
            let spans_slot =
                writer.file == self.file && edit.range.contains(self.subject.slot.offset);
            if !spans_slot && !joins.iter().any(overlaps) {
                joins.push((writer.file, edit));
            }
        }
        joins
    }
}

fn covers((file, edit): &Edit, at: FileRange) -> bool {
    *file == at.file && edit.range.contains_range(at.range)
}
