//! The machine's state and steps, in the program's names.

use std::fmt;

use lock_order::inference::Lock;

use super::thread::Word;
use super::{Address, Cell, Event, Fault, Machine, ThreadId};

/// A lock at run time: its name, with its address if one instruction can make several.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LockName {
    pub declaration: Lock,
    text: String,
}

impl fmt::Display for LockName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "@{}", self.0 + 1)
    }
}

impl Machine<'_> {
    /// For a tuple, the lock that guards it.
    pub fn lock_name(&self, address: Address) -> LockName {
        let declaration = match *self.cell(address) {
            Cell::Lock { declaration, .. } => declaration,
            Cell::Tuple { guard, .. } => return self.lock_name(guard),
        };
        let program = self.executable.program;
        let name = program.block(declaration.scope).lock_name(declaration.id);
        let is_unique = self.main_runs_once && program.main == Some(declaration.scope);
        LockName {
            declaration,
            text: if is_unique { name.to_owned() } else { format!("{name}{address}") },
        }
    }

    /// A line for each lock and tuple, in the order of their making.
    pub fn describe_heap(&self) -> Vec<String> {
        (0..self.heap.len() as u32).map(|at| self.describe_cell(Address(at))).collect()
    }

    /// What `thread` has just done.
    pub fn describe_event(&self, thread: ThreadId, event: &Event) -> String {
        let register = |register| self.threads.get(&thread)?.1.get(register).ok();
        match *event {
            Event::Assigned(it) => register(it)
                .map(|word| format!("{it} = {}", self.describe_word(word)))
                .unwrap_or_default(),
            Event::Stored(tuple) => self.describe_cell(tuple),
            Event::Jumped => "jumps".to_owned(),
            Event::FellThrough => "does not jump".to_owned(),
            Event::Took(lock) => format!("takes {}", self.lock_name(lock)),
            Event::Missed(lock) => format!("finds {} closed", self.lock_name(lock)),
            Event::Released(lock) => format!("releases {}", self.lock_name(lock)),
            Event::Forked(child) => format!("forks thread {child}"),
            Event::Ended(_) => "ends".to_owned(),
        }
    }

    /// A clause with the thread as its subject.
    pub fn describe_fault(&self, fault: &Fault) -> String {
        match *fault {
            Fault::Race(lock) => {
                format!("touches a tuple without its lock `{}`: a data race", self.lock_name(lock))
            }
            Fault::NotHeld(lock) => {
                format!("gives up `{}`, which it does not hold", self.lock_name(lock))
            }
            Fault::Reentry(lock) => {
                format!("tests `{}`, which it already holds", self.lock_name(lock))
            }
            Fault::Uninitialised => "uses an uninitialised value".to_owned(),
            Fault::Unset(register) => format!("reads `{register}`, which has no value"),
            Fault::WrongValue(wanted) => format!("needs {wanted} and has something else"),
        }
    }

    fn describe_cell(&self, address: Address) -> String {
        let lock = self.lock_name(address);
        match self.cell(address) {
            Cell::Lock { is_closed: true, .. } => format!("{lock} = closed"),
            Cell::Lock { is_closed: false, .. } => format!("{lock} = open"),
            Cell::Tuple { fields, .. } => {
                let fields: Vec<_> = fields.iter().map(|word| self.describe_word(word)).collect();
                format!("{address} = <{}>^{lock}", fields.join(", "))
            }
        }
    }

    fn describe_word(&self, word: &Word) -> String {
        match word {
            Word::Int(int) => int.to_string(),
            Word::Took(_) => "0".to_owned(),
            Word::Missed => "1".to_owned(),
            Word::Uninitialised | Word::Unknown => "?".to_owned(),
            &Word::Pointer(address) => match self.cell(address) {
                Cell::Lock { .. } => self.lock_name(address).text,
                Cell::Tuple { .. } => address.to_string(),
            },
            Word::Code(block, locks) => {
                let label = &self.executable.program.block(*block).label;
                let locks: Vec<_> = locks.iter().map(|&lock| self.lock_name(lock).text).collect();
                if locks.is_empty() {
                    label.to_string()
                } else {
                    format!("{label}[{}]", locks.join(","))
                }
            }
        }
    }
}
