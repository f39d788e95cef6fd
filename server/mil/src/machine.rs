//! The abstract machine: Figures 3 and 4 of the paper. It checks permissions as it goes, and so
//! stands apart from the types as a judge of them.

mod deadlock;
mod describe;
mod explore;
mod run;
mod thread;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;

use lock_order::inference::Lock;

pub use self::deadlock::Wait;
pub use self::describe::LockName;
pub use self::explore::{Exploration, explore};
pub use self::run::{Ending, run};
use self::thread::{Thread, Word};
use crate::program::{Instruction, Point, Program, Register, Value, field_position};

/// A program whose syntax and names are right.
#[derive(Clone, Copy)]
pub struct Executable<'program> {
    pub(crate) program: &'program Program,
    pub(crate) registers: Registers,
}

/// Which registers a jump or a fork carries along.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Registers {
    All,
    /// Those that the target lists. If no other is read this changes nothing, and states are fewer.
    Listed,
}

/// Threads count from 1, in the order in which they are forked.
pub type ThreadId = u32;

/// A place in the heap. At run time a lock's type is the address of the lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(u32);

#[derive(Clone, Hash)]
enum Cell {
    Lock { is_closed: bool, declaration: Lock },
    Tuple { guard: Address, fields: Vec<Word> },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Activity {
    Pooled,
    Running,
    /// It keeps its processor and its locks.
    Stuck,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub thread: ThreadId,
    pub at: Point,
}

/// What a step did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Assigned(Register),
    Stored(Address),
    Jumped,
    FellThrough,
    Took(Address),
    Missed(Address),
    Released(Address),
    Forked(ThreadId),
    /// With the locks that the thread still held, which now stay closed.
    Ended(Vec<Address>),
}

/// Why no rule applies to an instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Race(Address),
    NotHeld(Address),
    Reentry(Address),
    Uninitialised,
    Unset(Register),
    /// Names what was expected.
    WrongValue(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trouble {
    /// Each thread wants the lock that the next one holds.
    Deadlock(Vec<Wait>),
    Stuck {
        step: Step,
        fault: Fault,
    },
    Leak {
        step: Step,
        lock: Address,
    },
}

#[derive(Clone)]
pub struct Machine<'program> {
    executable: Executable<'program>,
    /// None for one to each thread.
    idle_processors: Option<usize>,
    heap: Vec<Cell>,
    threads: BTreeMap<ThreadId, (Activity, Thread)>,
    forked: ThreadId,
    /// Each lock of `main` then exists once, and its name is enough to tell it by.
    main_runs_once: bool,
}

impl<'program> Machine<'program> {
    /// With `main ()` in the pool; None for a library. Without a number of processors, there is
    /// one for each thread.
    pub fn new(executable: Executable<'program>, processors: Option<NonZeroUsize>) -> Option<Self> {
        let main = executable.program.main?;
        Some(Machine {
            executable,
            idle_processors: processors.map(NonZeroUsize::get),
            heap: Vec::new(),
            threads: BTreeMap::from([(1, (Activity::Pooled, Thread::at_start_of(main)))]),
            forked: 1,
            main_runs_once: !executable.program.links.iter().any(|links| links.contains(&main)),
        })
    }

    /// Where a thread is, if it has not ended.
    pub fn position(&self, thread: ThreadId) -> Option<Point> {
        Some(self.threads.get(&thread)?.1.at)
    }

    pub fn can_step(&self, thread: ThreadId) -> bool {
        match self.threads.get(&thread) {
            Some((Activity::Running, _)) => true,
            Some((Activity::Pooled, _)) => self.idle_processors != Some(0),
            Some((Activity::Stuck, _)) | None => false,
        }
    }

    /// Runs one instruction of a thread that can step, after R-schedule if it is in the pool.
    pub fn step(&mut self, id: ThreadId) -> Result<Event, Fault> {
        assert!(self.can_step(id), "thread {id} cannot step");
        let (activity, mut thread) = self.threads.remove(&id).expect("it can step");
        if activity == Activity::Pooled {
            self.idle_processors = self.idle_processors.map(|idle| idle - 1);
        }
        let outcome = self.execute(&mut thread);
        match outcome {
            Ok(Event::Ended(_)) => self.idle_processors = self.idle_processors.map(|idle| idle + 1),
            Ok(_) => _ = self.threads.insert(id, (Activity::Running, thread)),
            Err(_) => _ = self.threads.insert(id, (Activity::Stuck, thread)),
        }
        outcome
    }

    fn execute(&mut self, thread: &mut Thread) -> Result<Event, Fault> {
        let executable = self.executable;
        let program = executable.program;
        let event = match thread.instruction(program) {
            // R-move
            Instruction::Move { target, value } => {
                thread.set(*target, thread.evaluate(program, value)?)
            }
            // R-arith
            Instruction::Add { target, left, right } => {
                let (left, right) =
                    (thread.get(*left)?.int()?, thread.evaluate(program, right)?.int()?);
                thread.set(*target, Word::Int(left.wrapping_add(right)))
            }
            // R-branchF
            Instruction::Branch { tested, expected, .. }
                if thread.get(*tested)?.number()?
                    != thread.evaluate(program, expected)?.number()? =>
            {
                Event::FellThrough
            }
            // R-branchT, R-jump
            Instruction::Branch { code, .. } | Instruction::Jump { code } => {
                return thread.jump(executable, code).and(Ok(Event::Jumped));
            }
            // R-fork
            Instruction::Fork { code } => {
                let child = thread.fork(executable, code)?;
                self.forked += 1;
                self.threads.insert(self.forked, (Activity::Pooled, child));
                Event::Forked(self.forked)
            }
            // R-malloc
            Instruction::Malloc { target, fields, guard } => {
                let (guard, fields) =
                    (thread.lock(*guard), vec![Word::Uninitialised; fields.len()]);
                thread.set(*target, Word::Pointer(self.allocate(Cell::Tuple { guard, fields })))
            }
            // R-load
            Instruction::Load { target, tuple, index } => {
                let address = thread.evaluate(program, tuple)?.pointer()?;
                let word = self.field_mut(thread, address, *index)?.clone();
                thread.set(*target, word)
            }
            // R-store
            Instruction::Store { tuple, index, value } => {
                let address = thread.get(*tuple)?.pointer()?;
                *self.field_mut(thread, address, *index)? = thread.evaluate(program, value)?;
                Event::Stored(address)
            }
            // R-newLock
            Instruction::NewLock { lock, target } => {
                let declaration = Lock { scope: thread.at.block, id: *lock };
                let address = self.allocate(Cell::Lock { is_closed: false, declaration });
                thread.bind(*lock, address);
                thread.set(*target, Word::Pointer(address))
            }
            Instruction::TestSetLock { target, lock } => self.r_tsl(thread, *target, lock)?,
            // R-unlock
            Instruction::Unlock { lock } => {
                let lock = self.lock_at(thread, lock)?;
                thread.give_up(lock)?;
                self.set_closed(lock, false);
                Event::Released(lock)
            }
            Instruction::Done => {
                Event::Ended(std::mem::take(&mut thread.held).into_iter().collect())
            }
            Instruction::Broken => return Err(Fault::WrongValue("an instruction")),
        };
        thread.at.instruction += 1;
        Ok(event)
    }

    /// R-tsl0 and R-tsl1
    fn r_tsl(
        &mut self,
        thread: &mut Thread,
        target: Register,
        lock: &Value,
    ) -> Result<Event, Fault> {
        let lock = self.lock_at(thread, lock)?;
        if thread.held.contains(&lock) {
            return Err(Fault::Reentry(lock));
        }
        if self.is_closed(lock) {
            thread.set(target, Word::Missed);
            return Ok(Event::Missed(lock));
        }
        self.set_closed(lock, true);
        thread.held.insert(lock);
        thread.set(target, Word::Took(lock));
        Ok(Event::Took(lock))
    }

    fn lock_at(&self, thread: &Thread, value: &Value) -> Result<Address, Fault> {
        let address = thread.evaluate(self.executable.program, value)?.pointer()?;
        match self.cell(address) {
            Cell::Lock { .. } => Ok(address),
            Cell::Tuple { .. } => Err(Fault::WrongValue("a lock")),
        }
    }

    fn field_mut(
        &mut self,
        thread: &Thread,
        tuple: Address,
        index: i64,
    ) -> Result<&mut Word, Fault> {
        let Cell::Tuple { guard, fields } = &mut self.heap[tuple.0 as usize] else {
            return Err(Fault::WrongValue("a tuple"));
        };
        if !thread.held.contains(guard) {
            return Err(Fault::Race(*guard));
        }
        field_position(index)
            .and_then(|at| fields.get_mut(at))
            .ok_or(Fault::WrongValue("a longer tuple"))
    }

    fn allocate(&mut self, cell: Cell) -> Address {
        self.heap.push(cell);
        Address(self.heap.len() as u32 - 1)
    }

    fn cell(&self, address: Address) -> &Cell {
        &self.heap[address.0 as usize]
    }

    fn is_closed(&self, lock: Address) -> bool {
        matches!(self.cell(lock), Cell::Lock { is_closed: true, .. })
    }

    fn set_closed(&mut self, lock: Address, value: bool) {
        if let Cell::Lock { is_closed, .. } = &mut self.heap[lock.0 as usize] {
            *is_closed = value;
        }
    }
}

/// Work that is left, counted in instructions run and words copied.
struct Budget(usize);

struct OutOfSteps;

impl Budget {
    fn spend(&mut self, steps: usize) -> Result<(), OutOfSteps> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 == 0 { Err(OutOfSteps) } else { Ok(()) }
    }
}
