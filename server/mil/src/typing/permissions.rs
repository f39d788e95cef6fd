//! The premises about which locks are held, and about results that wait to be tested.

use base::Code;

use super::types::Ty;
use super::{Checker, Refusal, Rule};
use crate::program::{LockId, Register, Value};

impl<'unit> Checker<'unit> {
    /// `λ ∈ Λ`
    pub(super) fn holds(&self, lock: LockId, code: Code, action: &str) -> Rule {
        if self.held.contains(&lock) { Ok(()) } else { Err(self.not_held(lock, code, action)) }
    }

    /// `λ ∉ Λ`, where a result that waits counts as held.
    pub(super) fn is_not_reentered(&self, lock: LockId) -> Rule {
        let name = self.name(lock);
        let message = if self.held.contains(&lock) {
            format!("this tests `{name}`, which the thread already holds")
        } else if self.waiting.contains_key(&lock) {
            format!("this tests `{name}` again while its earlier result is untested")
        } else {
            return Ok(());
        };
        Err(self.unless_doubtful(lock, self.fault(Code::LockReentry, message)))
    }

    /// Permissions are counted: one held lock does not stand for two.
    pub(super) fn has_all(&self, code: &Value, locks: &[LockId], results: &[LockId]) -> Rule {
        if let Some(&lock) = locks.iter().find(|lock| !self.held.contains(lock)) {
            let action = format!("{} requires", self.describe(code));
            return Err(self.not_held(lock, Code::LockNotHeld, &action));
        }
        let mut neighbours = locks.windows(2).chain(results.windows(2));
        let Some(&[lock, _]) = neighbours.find(|pair| pair[0] == pair[1]) else { return Ok(()) };
        let (what, name) = (self.describe(code), self.name(lock));
        let message = format!("{what} requires two locks, and `{name}` is given for both");
        Err(self.fault(Code::LockNotHeld, message))
    }

    /// Everything held or waiting is among what is passed on. Both lists are ascending.
    pub(super) fn forgets_nothing(
        &self,
        locks: &[LockId],
        results: &[LockId],
        event: impl Fn() -> String,
    ) -> Rule {
        let is_lost = |lock: &LockId, kept: &[LockId]| {
            kept.binary_search(lock).is_err() && !self.doubtful.contains(lock)
        };
        let (message, help) = if let Some(&lock) = self.held.iter().find(|it| is_lost(it, locks)) {
            (
                format!("{} and forgets that it holds `{}`", event(), self.name(lock)),
                "unlock it first, or pass it to a block that `requires` it",
            )
        } else if let Some(&lock) = self.waiting.keys().find(|it| is_lost(it, results)) {
            (
                format!("{} without testing whether it took `{}`", event(), self.name(lock)),
                "test the result of `testSetLock`, or pass it to a block that lists it",
            )
        } else {
            return Ok(());
        };
        Err(self.fault(Code::LockLeak, message).with_help(help))
    }

    /// `Γ{r: τ}`, which must not lose the last copy of an untested result.
    pub(super) fn assign(&mut self, target: Register, ty: Ty<'unit>) -> Rule {
        let Some(Ty::Result(lock, ticket)) = self.registers.insert(target, ty) else {
            return Ok(());
        };
        let is_copy = |ty: &Ty<'_>| matches!(*ty, Ty::Result(l, t) if (l, t) == (lock, ticket));
        if self.waiting.get(&lock) != Some(&ticket) || self.registers.values().any(is_copy) {
            return Ok(());
        }
        self.waiting.remove(&lock);
        let name = self.name(lock);
        let message =
            format!("this overwrites `{target}` without testing whether it took `{name}`");
        let refusal = self.unless_doubtful(lock, self.fault(Code::LockLeak, message));
        self.doubtful.insert(lock);
        Err(refusal)
    }

    /// Whether this has the type of a result but is none: `?l`, or one that has been used.
    pub(super) fn is_spent(&self, ty: &Ty<'unit>) -> bool {
        matches!(ty, Ty::Result(lock, ticket) if self.waiting.get(lock) != Some(ticket))
    }

    /// After a bad instruction that may have been meant to give any of them away.
    pub(super) fn doubt_all(&mut self) {
        self.doubtful.extend(self.held.iter().chain(self.waiting.keys()));
    }

    fn not_held(&self, lock: LockId, code: Code, action: &str) -> Refusal {
        let name = self.name(lock);
        let help = match self.waiting.contains_key(&lock) {
            true => "a lock is held only after `if r = 0 jump …` has tested its result".to_owned(),
            false => format!("take `{name}` first, or add it to this block's `requires`"),
        };
        let fault = self.fault(code, format!("{action} `{name}`, which is not held"));
        self.unless_doubtful(lock, fault.with_help(help))
    }

    fn unless_doubtful(&self, lock: LockId, refusal: Refusal) -> Refusal {
        if self.doubtful.contains(&lock) { Refusal::Silent } else { refusal }
    }
}
