//! Types as one block sees them, with its own locks put in for parameters.

use std::rc::Rc;

use lock_order::inference::{Constraint, Instance, Owner};
use smol_str::SmolStr;

use super::Checker;
use crate::program::{CodeType, LockId, Type};

/// A longer type is cut short in a message.
const MAX_SHOWN_BYTES: usize = 400;

#[derive(Clone)]
pub(super) enum Ty<'unit> {
    Int,
    Result(LockId, Ticket),
    Lock(LockId),
    Tuple(Rc<[Ty<'unit>]>, LockId),
    Code(Closure<'unit>),
    Error,
}

/// Which test a result came from. Copies share it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ticket {
    /// `?l`, or a type that is only asked for.
    None,
    Received,
    Instruction(u32),
}

/// A code type as it was written, and the locks that stand for those free in it.
#[derive(Clone)]
pub(super) struct Closure<'unit> {
    pub(super) code: &'unit CodeType,
    pub(super) instance: Instance,
    /// The binders that have no argument yet.
    pub(super) unapplied: &'unit [(LockId, SmolStr)],
}

impl<'unit> Ty<'unit> {
    /// A type that is written in the block itself.
    pub(super) fn own(ty: &'unit Type) -> Ty<'unit> {
        Ty::of(ty, &Instance { owner: Owner::Own, arguments: Vec::new() })
    }

    pub(super) fn of(ty: &'unit Type, instance: &Instance) -> Ty<'unit> {
        match ty {
            Type::Int => Ty::Int,
            Type::Result(lock) => Ty::Result(instance.argument(*lock), Ticket::None),
            Type::Lock(lock) => Ty::Lock(instance.argument(*lock)),
            Type::Tuple(fields, guard) => {
                let guard = instance.argument(*guard);
                match fields[..] {
                    [Type::Result(lock)] if instance.argument(lock) == guard => Ty::Lock(guard),
                    _ => Ty::Tuple(fields.iter().map(|it| Ty::of(it, instance)).collect(), guard),
                }
            }
            Type::Code(code) => Ty::Code(Closure::new(code, instance.clone())),
            Type::Error => Ty::Error,
        }
    }
}

impl<'unit> Closure<'unit> {
    pub(super) fn new(code: &'unit CodeType, instance: Instance) -> Closure<'unit> {
        Closure { code, instance, unapplied: &code.binders }
    }

    /// There must be a binder for each argument.
    pub(super) fn apply(&mut self, arguments: impl ExactSizeIterator<Item = LockId>) {
        let (applied, rest) = self.unapplied.split_at(arguments.len());
        self.instance.arguments.extend(applied.iter().map(|binder| binder.0).zip(arguments));
        self.unapplied = rest;
    }

    /// Ascending, with a lock once for each parameter that it stands for.
    pub(super) fn required_locks(&self) -> Vec<LockId> {
        self.counted(self.code.requires.clone())
    }

    /// Likewise. Two registers of one written type `l` hold copies of one result.
    pub(super) fn required_results(&self) -> Vec<LockId> {
        let result = |ty: &Type| if let Type::Result(lock) = ty { Some(*lock) } else { None };
        let mut locks: Vec<_> = self.code.registers.iter().filter_map(|it| result(&it.1)).collect();
        locks.sort_unstable();
        locks.dedup();
        self.counted(locks)
    }

    fn counted(&self, mut locks: Vec<LockId>) -> Vec<LockId> {
        locks.iter_mut().for_each(|lock| *lock = self.instance.argument(*lock));
        locks.sort_unstable();
        locks
    }

    /// Gives the remaining binders placeholders, numbered from `first`.
    fn opened(&self, first: usize) -> Closure<'unit> {
        let mut opened = self.clone();
        opened.apply((first..first + self.unapplied.len()).map(LockId::new));
        opened
    }

    fn has_error(&self) -> bool {
        self.code.registers.iter().any(|(_, ty)| *ty == Type::Error)
    }
}

impl<'unit> Checker<'unit> {
    /// Equality up to renaming. That the bounds agree is left to inference.
    pub(super) fn is_same(&mut self, one: &Ty<'unit>, other: &Ty<'unit>) -> bool {
        self.is_same_under(one, other, self.unit.block.locks.len())
    }

    fn is_same_under(&mut self, one: &Ty<'unit>, other: &Ty<'unit>, fresh: usize) -> bool {
        match (one, other) {
            (Ty::Error, _) | (_, Ty::Error) | (Ty::Int, Ty::Int) => true,
            (Ty::Result(one, _), Ty::Result(other, _)) | (Ty::Lock(one), Ty::Lock(other)) => {
                one == other
            }
            (Ty::Tuple(these, guard), Ty::Tuple(those, other_guard)) => {
                guard == other_guard
                    && these.len() == those.len()
                    && these.iter().zip(&**those).all(|(a, b)| self.is_same_under(a, b, fresh))
            }
            (Ty::Code(one), Ty::Code(other)) => self.is_same_code(one, other, fresh),
            _ => false,
        }
    }

    fn is_same_code(&mut self, one: &Closure<'unit>, other: &Closure<'unit>, fresh: usize) -> bool {
        let count = one.unapplied.len();
        if one.has_error() || other.has_error() {
            return true;
        }
        if count != other.unapplied.len() || one.code.registers.len() != other.code.registers.len()
        {
            return false;
        }
        let (left, right) = (one.opened(fresh), other.opened(fresh));
        let is_same = left.required_locks() == right.required_locks()
            && left.required_results() == right.required_results()
            && left.code.registers.iter().zip(&right.code.registers).all(|(a, b)| {
                let (one, other) = (Ty::of(&a.1, &left.instance), Ty::of(&b.1, &right.instance));
                a.0 == b.0 && self.is_same_under(&one, &other, fresh + count)
            });
        if is_same && count > 0 {
            let (left, right) = (left.instance, right.instance);
            self.checked.constraints.push(Constraint::Equal { left, right, count });
        }
        is_same
    }

    pub(super) fn show(&self, ty: &Ty<'unit>) -> String {
        let mut text = self.show_under(ty, &mut Vec::new());
        if text.len() > MAX_SHOWN_BYTES {
            text.truncate(text.floor_char_boundary(MAX_SHOWN_BYTES));
            text.push('…');
        }
        text
    }

    /// `bound` names the placeholders of the enclosing `forall`s.
    fn show_under(&self, ty: &Ty<'unit>, bound: &mut Vec<&'unit str>) -> String {
        let own = self.unit.block.locks.len();
        let name = |lock: LockId, bound: &[&'unit str]| match lock.index().checked_sub(own) {
            Some(placeholder) => bound[placeholder],
            None => self.name(lock),
        };
        match ty {
            Ty::Int => "int".to_owned(),
            Ty::Error => "?".to_owned(),
            Ty::Result(lock, _) => name(*lock, bound).to_owned(),
            Ty::Lock(lock) => format!("<{0}>^{0}", name(*lock, bound)),
            Ty::Tuple(fields, guard) => {
                let fields: Vec<_> = fields.iter().map(|it| self.show_under(it, bound)).collect();
                format!("<{}>^{}", fields.join(", "), name(*guard, bound))
            }
            Ty::Code(closure) => {
                let outer = bound.len();
                let opened = closure.opened(own + outer);
                bound.extend(closure.unapplied.iter().map(|binder| binder.1.as_str()));
                let mut text = match &bound[outer..] {
                    [] => String::new(),
                    binders => format!("forall[{}].", binders.join(",")),
                };
                let registers = closure.code.registers.iter().map(|(register, ty)| {
                    format!("{register}: {}", self.show_under(&Ty::of(ty, &opened.instance), bound))
                });
                text += &format!("({})", registers.collect::<Vec<_>>().join(", "));
                let locks = opened.required_locks().into_iter();
                let locks: Vec<_> = locks.map(|lock| name(lock, bound)).collect();
                if !locks.is_empty() {
                    text += &format!(" requires {{{}}}", locks.join(","));
                }
                bound.truncate(outer);
                text
            }
        }
    }
}
