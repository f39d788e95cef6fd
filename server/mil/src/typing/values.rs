//! The rules for values and register files: Figure 6 of the paper.

use base::Code;
use lock_order::inference::{Constraint, Instance, Owner};

use super::types::{Closure, Ty};
use super::{Checker, Refusal, Rule};
use crate::program::{LockId, Register, Type, Value};

impl<'unit> Checker<'unit> {
    /// Never `Ty::Error`: that is a silent refusal.
    pub(super) fn value(&mut self, value: &'unit Value) -> Rule<Ty<'unit>> {
        match value {
            Value::Register(register) => self.t_reg(*register),
            // T-int. T-lock does not apply to literals: a 0 would open any critical region.
            Value::Integer(_) => Ok(Ty::Int),
            Value::Label(link) => self.t_label(*link),
            Value::Application(code, arguments) => self.t_val_app(code, arguments),
            Value::Uninitialised(Type::Error) | Value::Error => Err(Refusal::Silent),
            // T-uninit
            Value::Uninitialised(ty) => Ok(Ty::own(ty)),
        }
    }

    /// T-reg
    pub(super) fn t_reg(&mut self, register: Register) -> Rule<Ty<'unit>> {
        match self.registers.get(&register) {
            Some(Ty::Error) => Err(Refusal::Silent),
            Some(ty) => Ok(ty.clone()),
            None => {
                self.registers.insert(register, Ty::Error);
                let mut refusal =
                    self.fault(Code::UnknownName, format!("`{register}` has no value here"));
                if let Refusal::Fault(fault) = &mut refusal {
                    fault.register = Some(register);
                }
                Err(refusal.with_help("set it first, or list it in the block's type"))
            }
        }
    }

    /// T-label
    fn t_label(&self, link: usize) -> Rule<Ty<'unit>> {
        let code = self.unit.callees[link].1.as_ref().ok_or(Refusal::Silent)?;
        Ok(Ty::Code(Closure::new(
            code,
            Instance { owner: Owner::Link(link), arguments: Vec::new() },
        )))
    }

    /// T-valApp
    fn t_val_app(&mut self, code: &'unit Value, arguments: &[LockId]) -> Rule<Ty<'unit>> {
        let mut closure = self.code(code)?;
        let count = arguments.len();
        if count > closure.unapplied.len() {
            let (what, wanted) = (self.describe(code), locks(closure.unapplied.len()));
            return self.mismatch(format!("{what} takes {wanted}, but is given {count}"));
        }
        closure.apply(arguments.iter().copied());
        self.checked
            .constraints
            .push(Constraint::Apply { instance: closure.instance.clone(), count });
        Ok(Ty::Code(closure))
    }

    /// The premises that every transfer of control shares: `v : Γ' requires Λ'` and `Γ <: Γ'`.
    pub(super) fn destination(&mut self, code: &'unit Value) -> Rule<Closure<'unit>> {
        let closure = self.code(code)?;
        if !closure.unapplied.is_empty() {
            let (what, wanted) = (self.describe(code), locks(closure.unapplied.len()));
            return self.mismatch(format!("{what} still needs {wanted} in `[…]`"));
        }
        self.s_reg_file(code, &closure)?;
        Ok(closure)
    }

    /// S-regFile
    fn s_reg_file(&mut self, code: &'unit Value, closure: &Closure<'unit>) -> Rule {
        for (register, ty) in &closure.code.registers {
            let wanted = Ty::of(ty, &closure.instance);
            let problem = match self.registers.get(register).cloned() {
                _ if matches!(wanted, Ty::Error) => return Err(Refusal::Silent),
                None => "it has no value".to_owned(),
                Some(Ty::Error) if matches!(wanted, Ty::Result(..)) => return Err(Refusal::Silent),
                Some(found) if !self.is_same(&found, &wanted) => {
                    format!("it is `{}`", self.show(&found))
                }
                Some(found) if self.is_spent(&found) => {
                    "it holds no untested result of `testSetLock`".to_owned()
                }
                Some(_) => continue,
            };
            let (what, wanted) = (self.describe(code), self.show(&wanted));
            return self.mismatch(format!("{what} needs `{register}: {wanted}`, but {problem}"));
        }
        Ok(())
    }

    fn code(&mut self, value: &'unit Value) -> Rule<Closure<'unit>> {
        match self.value(value)? {
            Ty::Code(closure) => Ok(closure),
            other => self.wrong_type(value, &other, "code"),
        }
    }

    pub(super) fn lock(&mut self, value: &'unit Value) -> Rule<LockId> {
        match self.value(value)? {
            Ty::Lock(lock) => Ok(lock),
            other => self.wrong_type(value, &other, "a lock"),
        }
    }

    pub(super) fn expect_int(&self, value: &Value, ty: &Ty<'unit>) -> Rule {
        if matches!(ty, Ty::Int) { Ok(()) } else { self.wrong_type(value, ty, "an integer") }
    }

    pub(super) fn wrong_type<T>(&self, value: &Value, found: &Ty<'unit>, wanted: &str) -> Rule<T> {
        let (what, found) = (self.describe(value), self.show(found));
        self.mismatch(format!("expected {wanted}, but {what} is `{found}`"))
    }

    pub(super) fn mismatch<T>(&self, message: String) -> Rule<T> {
        Err(self.fault(Code::TypeMismatch, message))
    }

    pub(super) fn describe(&self, value: &Value) -> String {
        match value {
            Value::Register(register) => format!("`{register}`"),
            Value::Integer(integer) => format!("`{integer}`"),
            Value::Label(link) => format!("`{}`", self.unit.callees[*link].0),
            Value::Application(code, _) => self.describe(code),
            Value::Uninitialised(_) | Value::Error => "this value".to_owned(),
        }
    }
}

fn locks(count: usize) -> String {
    format!("{count} lock{}", if count == 1 { "" } else { "s" })
}
