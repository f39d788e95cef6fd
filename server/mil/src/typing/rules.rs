//! The rules for instructions: Figures 7 and 8 of the paper.

use base::Code;
use lock_order::inference::Constraint;

use super::types::{Ticket, Ty};
use super::{Checker, Refusal, Rule};
use crate::program::{Instruction, LockId, Register, Type, Value, field_position};

/// How many locks a thread may hold at once. Each one adds a constraint to the next.
const MAX_HELD: usize = 1024;

impl<'unit> Checker<'unit> {
    pub(super) fn instruction(&mut self, instruction: &'unit Instruction) -> Rule {
        let (target, ty) = match instruction {
            // T-move
            Instruction::Move { target, value } => (target, self.value(value)),
            // T-newLock. Its bounds are checked with all others, by inference.
            Instruction::NewLock { lock, target } => (target, Ok(Ty::Lock(*lock))),
            Instruction::Add { target, left, right } => (target, self.t_arith(*left, right)),
            Instruction::Malloc { target, fields, guard } => {
                (target, self.t_malloc(fields, *guard))
            }
            Instruction::Load { target, tuple, index } => (target, self.t_load(tuple, *index)),
            Instruction::TestSetLock { target, lock } => (target, self.t_tsl(lock)),
            Instruction::Store { tuple, index, value } => {
                return self.t_store(*tuple, *index, value);
            }
            Instruction::Branch { tested, expected, code } => {
                return match self.t_reg(*tested)? {
                    Ty::Result(lock, ticket) => {
                        self.t_critical(*tested, (lock, ticket), expected, code)
                    }
                    other => self.t_branch(*tested, &other, expected, code),
                };
            }
            Instruction::Fork { code } => {
                return self.t_fork(code).inspect_err(|_| self.doubt_all());
            }
            Instruction::Unlock { lock } => {
                return self.t_unlock(lock).inspect_err(|_| self.doubt_all());
            }
            Instruction::Jump { code } => return self.t_jump(code),
            Instruction::Done => return self.t_done(),
            Instruction::Broken => return Err(Refusal::Silent),
        };
        match ty {
            Ok(ty) => self.assign(*target, ty),
            Err(refusal) => {
                _ = self.assign(*target, Ty::Error);
                Err(refusal)
            }
        }
    }

    /// T-done
    fn t_done(&self) -> Rule {
        self.forgets_nothing(&[], &[], || "the thread ends".to_owned())
    }

    /// T-fork
    fn t_fork(&mut self, code: &'unit Value) -> Rule {
        let closure = self.destination(code)?;
        let (locks, results) = (closure.required_locks(), closure.required_results());
        let outcome = self.has_all(code, &locks, &results);
        locks.iter().for_each(|lock| _ = self.held.remove(lock));
        results.iter().for_each(|lock| _ = self.waiting.remove(lock));
        outcome
    }

    /// T-tsl, with the order premise of T-critical: this is where the lock is really taken.
    fn t_tsl(&mut self, value: &'unit Value) -> Rule<Ty<'unit>> {
        let taken = self.lock(value)?;
        self.is_not_reentered(taken)?;
        if self.held.len() + self.waiting.len() >= MAX_HELD {
            self.doubt_all();
            let message = format!("a thread holds more than {MAX_HELD} locks at once");
            return Err(self.fault(Code::TooLarge, message));
        }
        let held = self.held.iter().chain(self.waiting.keys());
        self.checked.constraints.extend(held.map(|&held| Constraint::Acquire { held, taken }));
        let ticket = Ticket::Instruction(self.instruction);
        self.waiting.insert(taken, ticket);
        Ok(Ty::Result(taken, ticket))
    }

    /// T-unlock
    fn t_unlock(&mut self, value: &'unit Value) -> Rule {
        let lock = self.lock(value)?;
        self.holds(lock, Code::LockNotHeld, "`unlock` releases")?;
        self.held.remove(&lock);
        Ok(())
    }

    /// T-critical. The test uses up the result and all its copies.
    fn t_critical(
        &mut self,
        tested: Register,
        (lock, ticket): (LockId, Ticket),
        expected: &Value,
        code: &'unit Value,
    ) -> Rule {
        if self.is_spent(&Ty::Result(lock, ticket)) {
            let message = format!("`{tested}` holds no untested result of `testSetLock`");
            let help = "a result opens one critical region only; test the lock again";
            return Err(self.fault(Code::TypeMismatch, message).with_help(help));
        }
        self.waiting.remove(&lock);
        if *expected != Value::Integer(0) {
            self.doubtful.insert(lock);
            return self.mismatch("the result of `testSetLock` can only be compared with 0".into());
        }
        self.held.insert(lock);
        let outcome = self.t_jump(code);
        self.held.remove(&lock);
        outcome
    }

    /// T-malloc. No field is a bare lock type, since `[m]^l` at `[a,a]` would forge a lock.
    fn t_malloc(&self, fields: &'unit [Type], guard: LockId) -> Rule<Ty<'unit>> {
        if fields.iter().any(|field| matches!(field, Type::Result(_))) {
            let message = "a field cannot have a bare lock type".to_owned();
            let help = "a field that holds the lock `l` has the type `<l>^l`";
            return Err(self.fault(Code::TypeMismatch, message).with_help(help));
        }
        self.holds(guard, Code::LockNotHeld, "`malloc` makes a tuple guarded by")?;
        Ok(Ty::Tuple(fields.iter().map(Ty::own).collect(), guard))
    }

    /// T-load
    fn t_load(&mut self, tuple: &'unit Value, index: i64) -> Rule<Ty<'unit>> {
        let ty = self.value(tuple)?;
        let (field, guard) = self.field(tuple, &ty, index)?;
        self.holds(guard, Code::DataRace, "this reads a tuple guarded by")?;
        Ok(field)
    }

    /// T-store
    fn t_store(&mut self, tuple: Register, index: i64, value: &'unit Value) -> Rule {
        let ty = self.t_reg(tuple)?;
        let (field, guard) = self.field(&Value::Register(tuple), &ty, index)?;
        self.holds(guard, Code::DataRace, "this writes a tuple guarded by")?;
        let stored = self.value(value)?;
        if !self.is_same(&stored, &field) {
            return self.wrong_type(value, &stored, &format!("`{}`", self.show(&field)));
        }
        Ok(())
    }

    /// T-arith
    fn t_arith(&mut self, left: Register, right: &'unit Value) -> Rule<Ty<'unit>> {
        let (left_type, right_type) = (self.t_reg(left)?, self.value(right)?);
        self.expect_int(&Value::Register(left), &left_type)?;
        self.expect_int(right, &right_type)?;
        Ok(Ty::Int)
    }

    /// T-branch
    fn t_branch(
        &mut self,
        tested: Register,
        ty: &Ty<'unit>,
        expected: &'unit Value,
        code: &'unit Value,
    ) -> Rule {
        self.expect_int(&Value::Register(tested), ty)?;
        let expected_type = self.value(expected)?;
        self.expect_int(expected, &expected_type)?;
        self.t_jump(code)
    }

    /// T-jump
    fn t_jump(&mut self, code: &'unit Value) -> Rule {
        let closure = self.destination(code)?;
        let (locks, results) = (closure.required_locks(), closure.required_results());
        self.has_all(code, &locks, &results)?;
        self.forgets_nothing(&locks, &results, || format!("this jumps to {}", self.describe(code)))
    }

    /// The premises that T-load and T-store share.
    fn field(&self, tuple: &Value, ty: &Ty<'unit>, index: i64) -> Rule<(Ty<'unit>, LockId)> {
        let is_lock = || {
            let message = "a lock's value cannot be read or written as a field".to_owned();
            Err(self.fault(Code::TypeMismatch, message).with_help("use `testSetLock` and `unlock`"))
        };
        let (fields, guard) = match ty {
            Ty::Tuple(fields, guard) => (fields, *guard),
            Ty::Lock(_) => return is_lock(),
            other => return self.wrong_type(tuple, other, "a tuple"),
        };
        match field_position(index).and_then(|it| fields.get(it)) {
            Some(Ty::Result(..)) => is_lock(),
            Some(field) => Ok((field.clone(), guard)),
            None => {
                let (ty, last) = (self.show(ty), fields.len());
                self.mismatch(format!("`{ty}` has no field {index}: they count from 1 to {last}"))
            }
        }
    }
}
