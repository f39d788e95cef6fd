//! One thread: its registers, its permission, and the steps that need no heap.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::{Address, Event, Executable, Fault, Registers};
use crate::program::{
    BlockId, CodeType, Instruction, LockId, Point, Program, Register, Type, Value,
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Word {
    Int(i64),
    /// The lock value 0, from a test that took this lock.
    Took(Address),
    /// The lock value 1.
    Missed,
    Pointer(Address),
    Code(BlockId, Rc<[Address]>),
    Uninitialised,
    /// Any value at all. Only a forecast has these.
    Unknown,
}

impl Word {
    pub(super) fn int(&self) -> Result<i64, Fault> {
        if let Word::Int(int) = *self { Ok(int) } else { Err(self.is_not("an integer")) }
    }

    /// A branch compares lock values as their digits.
    pub(super) fn number(&self) -> Result<i64, Fault> {
        match self {
            Word::Took(_) => Ok(0),
            Word::Missed => Ok(1),
            _ => self.int(),
        }
    }

    pub(super) fn pointer(&self) -> Result<Address, Fault> {
        if let Word::Pointer(address) = *self {
            Ok(address)
        } else {
            Err(self.is_not("an address"))
        }
    }

    fn is_not(&self, wanted: &'static str) -> Fault {
        if *self == Word::Uninitialised { Fault::Uninitialised } else { Fault::WrongValue(wanted) }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Thread {
    pub(super) at: Point,
    /// What each lock of the block stands for: the substitution that the paper applies to code.
    locks: Vec<Option<Address>>,
    registers: BTreeMap<Register, Word>,
    pub(super) held: BTreeSet<Address>,
}

impl Thread {
    pub(super) fn at_start_of(block: BlockId) -> Thread {
        let (locks, registers, held) = Default::default();
        Thread { at: Point { block, instruction: 0 }, locks, registers, held }
    }

    /// The cost of a copy.
    pub(super) fn size(&self) -> usize {
        1 + self.locks.len() + self.registers.len()
    }

    pub(super) fn instruction<'program>(
        &self,
        program: &'program Program,
    ) -> &'program Instruction {
        &program.block(self.at.block).instructions[self.at.instruction as usize]
    }

    pub(super) fn get(&self, register: Register) -> Result<&Word, Fault> {
        self.registers.get(&register).ok_or(Fault::Unset(register))
    }

    pub(super) fn set(&mut self, register: Register, word: Word) -> Event {
        self.registers.insert(register, word);
        Event::Assigned(register)
    }

    pub(super) fn lock(&self, lock: LockId) -> Address {
        self.locks[lock.index()].expect("a lock is bound before its name is used")
    }

    pub(super) fn bind(&mut self, lock: LockId, address: Address) {
        self.locks.resize(lock.index(), None);
        self.locks.push(Some(address));
    }

    pub(super) fn give_up(&mut self, lock: Address) -> Result<(), Fault> {
        if self.held.remove(&lock) { Ok(()) } else { Err(Fault::NotHeld(lock)) }
    }

    /// R̂
    pub(super) fn evaluate(&self, program: &Program, value: &Value) -> Result<Word, Fault> {
        Ok(match value {
            Value::Register(register) => self.get(*register)?.clone(),
            Value::Integer(int) => Word::Int(*int),
            Value::Label(link) => {
                Word::Code(program.links[self.at.block.index()][*link], Rc::new([]))
            }
            Value::Application(code, arguments) => match self.evaluate(program, code)? {
                Word::Code(block, given) if given.len() < program.block(block).locks.len() => {
                    let more = arguments.iter().map(|&lock| self.lock(lock));
                    Word::Code(block, given.iter().copied().chain(more).collect())
                }
                meaningless @ (Word::Uninitialised | Word::Unknown) => meaningless,
                _ => return Err(Fault::WrongValue("code that takes a lock")),
            },
            Value::Uninitialised(_) | Value::Error => Word::Uninitialised,
        })
    }

    pub(super) fn jump(&mut self, executable: Executable<'_>, code: &Value) -> Result<(), Fault> {
        let (entered, _) = self.enter(executable, code)?;
        *self = Thread { held: std::mem::take(&mut self.held), ..entered };
        Ok(())
    }

    /// The child takes the locks that its type requires, and those of the results that it lists.
    pub(super) fn fork(
        &mut self,
        executable: Executable<'_>,
        code: &Value,
    ) -> Result<Thread, Fault> {
        let (mut child, header) = self.enter(executable, code)?;
        for &lock in &header.requires {
            let lock = child.lock(lock);
            if !self.held.contains(&lock) || !child.held.insert(lock) {
                return Err(Fault::NotHeld(lock));
            }
        }
        for (register, ty) in &header.registers {
            if let (Type::Result(_), Ok(&Word::Took(lock))) = (ty, self.get(*register)) {
                child.held.extend(self.held.get(&lock));
            }
        }
        self.held.retain(|lock| !child.held.contains(lock));
        Ok(child)
    }

    /// A thread at the start of `code`, holding nothing yet.
    fn enter<'program>(
        &self,
        executable: Executable<'program>,
        code: &Value,
    ) -> Result<(Thread, &'program CodeType), Fault> {
        let (block, arguments) = match self.evaluate(executable.program, code)? {
            Word::Code(block, arguments) => (block, arguments),
            other => return Err(other.is_not("code")),
        };
        let header = executable.program.block(block).header.as_deref();
        let header = header.filter(|header| header.binders.len() == arguments.len());
        let header = header.ok_or(Fault::WrongValue("code with one lock for each parameter"))?;
        let registers = match executable.registers {
            Registers::All => self.registers.clone(),
            Registers::Listed => {
                let listed = header.registers.iter();
                listed.filter_map(|(it, _)| Some((*it, self.registers.get(it)?.clone()))).collect()
            }
        };
        let locks = arguments.iter().copied().map(Some).collect();
        Ok((Thread { locks, registers, ..Thread::at_start_of(block) }, header))
    }
}
