//! From a subject to its advice, by pasting claims into the copy and judging them there.

mod races;
mod variables;

use std::collections::BTreeMap;

use base::{FileRange, SourceFile, Verdict};
use contracts::trial::{Allowance, Claim, ClaimId, Claims, Effort, Means, Premises, Trial};
use haskell::ir::DefId;

use super::scratch::{Edit, Scratch};
use super::subjects::Subject;
use super::templates::Candidate;
use super::{Advice, Hindrance, Suggestion};

/// How often the claims that an unproven one implied get their turn.
const MOST_ROUNDS: usize = 4;
const MOST_SUGGESTIONS: usize = 16;

/// Each claim, with all that must be pasted for it to be proved, itself included.
type Groups = BTreeMap<ClaimId, Claims>;

pub(super) fn advise(scratch: &mut Scratch, real: SourceFile, subject: &Subject) -> Advice {
    let mut search = Search {
        file: scratch.copy_of(real),
        allowance: scratch.allowance(),
        scratch,
        subject,
        candidates: Vec::new(),
        functions: Functions::default(),
        writers: Vec::new(),
        joins: Vec::new(),
        earlier_failures: None,
        hindrances: Vec::new(),
    };
    let (mut suggestions, mut races) = (Vec::new(), Vec::new());
    if let Some(candidates) = search.study() {
        search.candidates = candidates;
        // One construction drops most candidates. The others are cheaper once few are left.
        let possible = search.sifted(search.all(), |trial, it, means| {
            trial.sift_initial_states(&it.makers[..it.makers.len().min(1)], means)
        });
        let proved = search.provable(&possible);
        let settled = proved.keys().copied().collect();
        suggestions = search.confirmed(proved);
        races = search.races(possible, &settled);
    }
    if search.allowance.is_spent() {
        search.hinder("the search stopped at its limit on work".to_owned(), None);
    }
    Advice {
        subject: subject.description.clone(),
        location: FileRange { file: real, range: subject.focus },
        suggestions,
        races,
        hindrances: search.hindrances,
        slot: subject.slot.clone(),
    }
}

/// Those that make or write a subject's variables.
#[derive(Default)]
struct Functions {
    all: Vec<DefId>,
    makers: Vec<DefId>,
}

/// Its places are those of the copy, unedited.
struct Search<'a> {
    scratch: &'a mut Scratch,
    allowance: Allowance,
    file: SourceFile,
    subject: &'a Subject,
    candidates: Vec<Candidate>,
    functions: Functions,
    /// The transactions that write the subject's variables.
    writers: Vec<FileRange>,
    /// Made along with every paste.
    joins: Vec<Edit>,
    /// What is not verified with nothing pasted.
    earlier_failures: Option<Vec<FileRange>>,
    hindrances: Vec<Hindrance>,
}

impl Search<'_> {
    fn all(&self) -> Claims {
        (0..self.candidates.len()).map(ClaimId).collect()
    }

    fn text(&self, claim: ClaimId) -> String {
        self.candidates[claim.0].claim.clone()
    }

    fn hinder(&mut self, message: String, location: Option<FileRange>) {
        let hindrance =
            Hindrance { message, location: location.and_then(|it| self.scratch.real(it)) };
        if !self.hindrances.contains(&hindrance) {
            self.hindrances.push(hindrance);
        }
    }

    fn judge<'s, T>(
        &'s mut self,
        claims: &Claims,
        question: impl FnOnce(&Trial<'s>, &Functions) -> T,
    ) -> T {
        let slot = &self.subject.slot;
        let (paste, ranges) = slot.paste(claims.iter().map(|it| &*self.candidates[it.0].claim));
        let paste = (!claims.is_empty()).then_some((self.file, paste));
        self.scratch.edit(self.joins.iter().cloned().chain(paste).collect());
        let placed = claims.iter().zip(ranges).map(|(&id, range)| Claim {
            id,
            range,
            effort: self.candidates[id.0].effort,
        });
        question(
            &self.scratch.trial(self.file, slot.offset, &Vec::from_iter(placed), &self.allowance),
            &self.functions,
        )
    }

    fn sifted(
        &mut self,
        mut pool: Claims,
        sift: fn(&Trial<'_>, &Functions, Means) -> Claims,
    ) -> Claims {
        for means in Means::IN_ORDER {
            while !pool.is_empty() {
                let before = pool.len();
                pool = self.judge(&pool, |trial, it| sift(trial, it, means));
                // A search only saves the proofs work, so it stops once it drops few.
                let few = if means == Means::Proof { 0 } else { before / 5 };
                if before - pool.len() <= few {
                    break;
                }
            }
        }
        pool
    }

    /// One equation implies dozens of bounds, which then need no trial. So equations go first.
    fn provable(&mut self, possible: &Claims) -> Groups {
        let equations = possible.iter().filter(|it| self.candidates[it.0].is_equation);
        let first = self.strongest(equations.copied().collect(), &Claims::new());
        let settled = first.keys().copied().collect();
        let rest = self.judge(possible, |trial, it| {
            trial.independent(&it.makers, &settled, Premises::Settled)
        });
        Some(self.strongest(rest, &settled)).filter(|it| !it.is_empty()).unwrap_or(first)
    }

    /// The greatest set that the transactions keep, less what is implied. Induction is tried
    /// only on what the cheap steps leave.
    fn strongest(&mut self, mut pool: Claims, settled: &Claims) -> Groups {
        for round in 1.. {
            pool = self.sifted(pool, |trial, it, means| trial.sift_transactions(&it.all, means));
            let kept = self.sifted(pool.clone(), |trial, it, means| {
                trial.sift_initial_states(&it.makers, means)
            });
            if std::mem::replace(&mut pool, kept) != pool {
                continue;
            }
            if pool.is_subset(settled) {
                break;
            }
            let chosen = self.judge(&pool, |trial, it| {
                trial.independent(&it.makers, settled, Premises::AllOthers(Effort::Quick))
            });
            let supports = self.judge(&chosen, |trial, it| trial.supports(&it.all));
            if supports.len() == chosen.len() {
                return closed(self.without_consequences(supports, settled));
            }
            let gets_a_turn = |it: &ClaimId| round < MOST_ROUNDS && !chosen.contains(it);
            pool.retain(|it| supports.contains_key(it) || gets_a_turn(it));
        }
        Groups::new()
    }

    /// Drops what only an induction shows to be implied, unless a proof leans on it.
    fn without_consequences(&mut self, supports: Groups, settled: &Claims) -> Groups {
        let proved: Claims = supports.keys().copied().collect();
        if proved.iter().all(|it| self.candidates[it.0].effort == Effort::Quick) {
            return supports;
        }
        let chosen = self.judge(&proved, |trial, it| {
            trial.independent(&it.makers, settled, Premises::AllOthers(Effort::Thorough))
        });
        if chosen == proved || self.allowance.is_spent() {
            return supports;
        }
        let fewer = self.judge(&chosen, |trial, it| trial.supports(&it.all));
        if fewer.len() == chosen.len() { fewer } else { supports }
    }

    /// Those that the real check verifies: each with what it needs, and all at once.
    fn confirmed(&mut self, proved: Groups) -> Vec<Suggestion> {
        let mut verdicts = BTreeMap::new();
        let mut is_verified = |search: &mut Self, group: &Claims| {
            *verdicts.entry(group.clone()).or_insert_with(|| {
                let failure = search.failures(group).first().copied();
                if let Some((location, _)) = failure {
                    let message =
                        "some claims are left out, as this would not be verified with them";
                    search.hinder(message.to_owned(), Some(location));
                }
                failure.is_none()
            })
        };
        let mut kept = Groups::new();
        for (claim, group) in proved.into_iter().take(MOST_SUGGESTIONS) {
            if is_verified(self, &group) {
                kept.insert(claim, group);
            }
        }
        loop {
            let all: Claims = kept.keys().copied().collect();
            kept.retain(|_, group| group.is_subset(&all));
            if kept.len() < all.len() {
                continue;
            }
            if all.is_empty() || is_verified(self, &all) {
                break;
            }
            kept.pop_last();
        }
        let suggestion = |(&claim, group): (&ClaimId, &Claims)| Suggestion {
            claim: self.text(claim),
            needs: group.iter().filter(|&&it| it != claim).map(|&it| self.text(it)).collect(),
        };
        kept.iter().map(suggestion).collect()
    }

    /// What `check` would not verify with these pasted, but for what failed before and writes
    /// none of the variables.
    fn failures(&mut self, claims: &Claims) -> Vec<(FileRange, Verdict)> {
        let mut failures = self.every_failure(claims);
        if !failures.is_empty() && self.earlier_failures.is_none() {
            let joins = std::mem::take(&mut self.joins);
            let earlier = self.every_failure(&Claims::new()).into_iter().map(|(at, _)| at);
            self.earlier_failures = Some(earlier.filter(|it| !self.writers.contains(it)).collect());
            self.joins = joins;
        }
        failures.retain(|(at, _)| !self.earlier_failures.iter().flatten().any(|it| it == at));
        failures
    }

    fn every_failure(&mut self, claims: &Claims) -> Vec<(FileRange, Verdict)> {
        let failures = self.judge(claims, |trial, _| trial.failures());
        failures.into_iter().map(|(at, verdict)| (self.scratch.unedited(at), verdict)).collect()
    }
}

/// Adds to what each claim needs what those need.
fn closed(direct: Groups) -> Groups {
    let close = |(&claim, needs): (&ClaimId, &Claims)| {
        let (mut group, mut pending) = (Claims::new(), Vec::from_iter(needs));
        while let Some(next) = pending.pop() {
            if group.insert(*next) {
                pending.extend(&direct[next]);
            }
        }
        (claim, group)
    };
    direct.iter().map(close).collect()
}
