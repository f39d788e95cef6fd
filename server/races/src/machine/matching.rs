//! Patterns and fields. A match that cannot be decided becomes a choice.

use haskell::ir::*;

use super::Machine;
use crate::term::{Alternative, Code, Condition, Slot, Term, TermId, Test};
use crate::with_stack;

/// The alternatives of one match, so far.
#[derive(Default)]
struct Outcomes<'run> {
    alternatives: Vec<Alternative<'run>>,
    /// What is known because those did not apply.
    excluded: Vec<Condition>,
    /// One of them applies for certain.
    complete: bool,
}

/// How many conditions of earlier arms an alternative carries.
const MAX_EXCLUDED: usize = 12;

impl<'run> Machine<'run> {
    pub(super) fn matching(
        &mut self,
        code: Code,
        scrutinees: &'run [ExprId],
        arms: &'run [Arm],
    ) -> TermId {
        let values = self.suspend_all(code, scrutinees);
        let mut outcomes = Outcomes::default();
        for arm in arms {
            let mut conditions = Vec::new();
            let inner =
                arm.patterns.iter().zip(values).try_fold(code, |code, (&pattern, &value)| {
                    self.pattern(code, pattern, value, &mut conditions)
                });
            if let Some(inner) = inner {
                self.guarded(inner, &arm.body, conditions, &mut outcomes);
            }
            if outcomes.complete {
                break;
            }
        }
        self.terms.choice(&outcomes.alternatives)
    }

    fn guarded(
        &mut self,
        code: Code,
        guarded: &'run Guarded,
        mut conditions: Vec<Condition>,
        outcomes: &mut Outcomes<'run>,
    ) {
        with_stack(|| match guarded {
            _ if outcomes.complete => {}
            Guarded::Expr(expr) => {
                let all = self.concatenated(&outcomes.excluded, &conditions);
                let value = self.suspend(code, *expr);
                outcomes.alternatives.push(Alternative { conditions: all, value });
                match conditions[..] {
                    [] => outcomes.complete = true,
                    [only] => outcomes.excluded.push(only.negated()),
                    _ => outcomes.excluded.extend(
                        conditions.iter().map(|it| Condition { test: Test::Consulted, ..*it }),
                    ),
                }
                outcomes.excluded.truncate(MAX_EXCLUDED);
            }
            Guarded::Let { group, then } => {
                let inner = self.define(code, group);
                self.guarded(inner, then, conditions, outcomes);
            }
            Guarded::Guard { pattern, value, then } => {
                let value = self.suspend(code, *value);
                if let Some(inner) = self.pattern(code, *pattern, value, &mut conditions) {
                    self.guarded(inner, then, conditions, outcomes);
                }
            }
            Guarded::FirstOf(options) => {
                options.iter().for_each(|it| self.guarded(code, it, conditions.clone(), outcomes));
            }
        });
    }

    /// `None` if it cannot match.
    fn pattern(
        &mut self,
        code: Code,
        pattern: PatternId,
        value: TermId,
        conditions: &mut Vec<Condition>,
    ) -> Option<Code> {
        with_stack(|| match &self.body(code.frame).patterns[pattern] {
            Pattern::Wildcard => Some(code),
            Pattern::Bind { binding, inner } => {
                let code = self.bind(code, *binding, value);
                inner.map_or(Some(code), |inner| self.pattern(code, inner, value, conditions))
            }
            Pattern::Strict(inner) | Pattern::Typed { pattern: inner, .. } => {
                self.pattern(code, *inner, value, conditions)
            }
            Pattern::Lazy(inner) => {
                self.pattern(code, *inner, value, &mut Vec::new()).or(Some(code))
            }
            Pattern::View { function, result } => {
                let function = self.suspend(code, *function);
                let viewed = self.terms.call(function, &[value]);
                self.pattern(code, *result, viewed, conditions)
            }
            Pattern::Constructor { constructor, fields } => {
                let data = self.data_type(constructor.data);
                if data.is_none_or(|it| it.constructors.len() > 1) {
                    self.require(value, *constructor, conditions)?;
                }
                fields.iter().enumerate().try_fold(code, |code, (position, &field)| {
                    if self.body(code.frame).patterns[field] == Pattern::Wildcard {
                        return Some(code);
                    }
                    let selector =
                        self.terms.add(Term::Selector(self.slot(*constructor, position)));
                    let part = self.terms.call(selector, &[value]);
                    self.pattern(code, field, part, conditions)
                })
            }
            Pattern::External { constructor, fields } => {
                conditions.push(Condition { subject: self.reduce(value), test: Test::Consulted });
                fields.iter().enumerate().try_fold(code, |code, (position, (label, field))| {
                    let label = label.as_deref();
                    let label =
                        label.unwrap_or_else(|| self.unlabelled(&constructor.name, position));
                    let part = self.project(value, Slot::any(label));
                    self.pattern(code, *field, part, conditions)
                })
            }
            Pattern::Unsupported { parts, .. } => {
                conditions.push(Condition { subject: self.reduce(value), test: Test::Consulted });
                parts.iter().try_fold(code, |code, &part| {
                    let unknown = self.terms.unknown();
                    self.pattern(code, part, unknown, conditions)
                })
            }
        })
    }

    /// Adds what it takes for `value` to have this constructor. `None` if it cannot.
    fn require(
        &mut self,
        value: TermId,
        constructor: ConstructorId,
        conditions: &mut Vec<Condition>,
    ) -> Option<()> {
        let subject = self.reduce(value);
        if let Some((actual, _)) = self.terms.as_data(subject)
            && actual.data == constructor.data
        {
            return (actual == constructor).then_some(());
        }
        if let Term::Choice(alternatives) = self.terms[subject]
            && self.spend()
        {
            let possible = alternatives.iter().filter_map(|alternative| {
                let mut needed = alternative.conditions.to_vec();
                with_stack(|| self.require(alternative.value, constructor, &mut needed))?;
                Some(needed)
            });
            match &possible.collect::<Vec<_>>()[..] {
                [] => return None,
                // The choice is then no more than a spelling of these, as `not` is.
                [only] if !only.is_empty() => {
                    conditions.extend(only);
                    return Some(());
                }
                _ => {}
            }
        }
        conditions.push(Condition { subject, test: Test::Is(constructor) });
        Some(())
    }

    pub(crate) fn project(&mut self, record: TermId, slot: Slot<'run>) -> TermId {
        let record = self.reduce(record);
        if let Some((constructor, fields)) = self.terms.as_data(record) {
            let mut labels = self.labels(constructor).iter().zip(fields);
            if let Some((_, &field)) = labels.find(|it| *it.0 == slot.label) {
                let field = self.reduce(field);
                self.settle(field, record, Slot { owner: Some(constructor.data), ..slot });
                return field;
            } else if slot.owner == Some(constructor.data) {
                return self.terms.choice(&[]);
            }
        }
        match self.terms[record] {
            Term::Update(older, fields) => match fields.iter().find(|it| it.0 == slot.label) {
                Some((_, value)) => self.reduce(*value),
                None => with_stack(|| self.project(older, slot)),
            },
            Term::Choice(alternatives) => {
                let selector = self.terms.add(Term::Selector(slot));
                let mut parts = Vec::new();
                for &Alternative { conditions, value } in alternatives {
                    let part = self.terms.call(selector, &[value]);
                    let value = self.reduce(part);
                    if !matches!(self.terms[value], Term::Choice([])) {
                        parts.push(Alternative { conditions, value });
                    }
                }
                self.terms.choice(&parts)
            }
            // The newtype of a custom monad, around an action.
            _ if self.is_action(record) && self.is_newtype(slot.owner) => record,
            _ => {
                let field = self.terms.add(Term::Field(record, slot.label));
                self.owners.extend(slot.owner.map(|owner| (field, owner)));
                field
            }
        }
    }

    /// Notes the field in which a cell lives.
    pub(super) fn settle(&mut self, field: TermId, record: TermId, slot: Slot<'run>) {
        if let Term::Cell(cell) = self.terms[field]
            && slot.owner.is_some_and(|it| !self.is_library_type(it))
        {
            self.homes.entry(cell).or_insert((record, slot));
        }
    }
}
