//! Claims that tie flags and `Maybe`s to one another, and to whether something is empty or zero.

use super::{Candidate, Templates, Usage, candidate, pairs};
use crate::suggest::operands::Shape;

/// A test of one operand.
pub(super) struct Atom<'a> {
    /// That it is on, present, not empty or not zero.
    full: String,
    empty: String,
    usage: &'a Usage,
}

impl Atom<'_> {
    fn is_flag(&self) -> bool {
        matches!(self.usage.operand.shape, Shape::Flag | Shape::Optional)
    }

    fn is_number(&self) -> bool {
        matches!(self.usage.operand.shape, Shape::Number(_))
    }
}

impl<'a> Templates<'a> {
    pub(super) fn atoms(&self) -> Vec<Atom<'a>> {
        let Some(not) = self.vocabulary.function("Prelude", "not") else { return Vec::new() };
        let atom = |usage: &'a Usage| {
            let name = &usage.operand.name;
            let of_maybe = |test| {
                let function = self.vocabulary.function("Data.Maybe", test)?;
                (usage.operand.shape == Shape::Optional).then(|| format!("{function} {name}"))
            };
            let (full, empty) = match usage.operand.shape {
                Shape::Other => return None,
                Shape::Flag => (name.clone(), format!("{not} {name}")),
                Shape::Number(_) => (format!("{name} > 0"), format!("{name} == 0")),
                _ => {
                    let empty = of_maybe("isNothing")
                        .or_else(|| self.applied(&usage.operand, "null", "null"))?;
                    (of_maybe("isJust").unwrap_or_else(|| format!("{not} ({empty})")), empty)
                }
            };
            Some(Atom { full, empty, usage })
        };
        self.usages.iter().filter(|it| it.changes()).filter_map(atom).collect()
    }
}

/// That what is written to is never empty.
pub(super) fn constants(atoms: &[Atom<'_>]) -> Vec<Candidate> {
    let containers =
        atoms.iter().filter(|it| !it.is_number() && it.usage.operand.shape != Shape::Flag);
    containers.filter_map(|it| candidate(it.full.clone(), [it.usage])).collect()
}

pub(super) fn equivalences(atoms: &[Atom<'_>]) -> Vec<Candidate> {
    let mut all = Vec::new();
    for (one, other) in pairs(atoms).filter(|(one, other)| one.usage.changes_with(other.usage)) {
        let (flag, other) = if one.is_flag() { (one, other) } else { (other, one) };
        for test in [&other.full, &other.empty].into_iter().filter(|_| flag.is_flag()) {
            let test = if other.is_number() { format!("({test})") } else { test.clone() };
            all.extend(candidate(format!("{} == {test}", flag.full), [flag.usage, other.usage]));
        }
    }
    all
}

pub(super) fn implications(atoms: &[Atom<'_>]) -> Vec<Candidate> {
    let mut all = Vec::new();
    for (one, other) in pairs(atoms) {
        let cases = [
            (&one.empty, &other.empty),
            (&one.empty, &other.full),
            (&one.full, &other.empty),
            (&one.full, &other.full),
        ];
        // Of two counts or containers, only that one of them is always empty.
        let count = if one.is_flag() || other.is_flag() { cases.len() } else { 1 };
        let claims = cases[..count].iter().map(|(first, second)| format!("{first} || {second}"));
        all.extend(claims.filter_map(|it| candidate(it, [one.usage, other.usage])));
    }
    all
}
