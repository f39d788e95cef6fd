//! Types one block against the headers of those that it names.

mod permissions;
mod rules;
mod types;
mod values;

use std::collections::{BTreeMap, BTreeSet};

use base::Code;
use lock_order::inference::{Binder, Constraint};
use rustc_hash::FxHashMap;

use self::types::{Ticket, Ty};
use crate::program::{CodeType, Instruction, LockId, Register};
use crate::queries::UnitContent;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Checked {
    /// At most one for each instruction.
    pub(crate) faults: Vec<Fault>,
    pub(crate) binders: Vec<Binder>,
    pub(crate) constraints: Vec<Constraint>,
    /// For each constraint, the instruction that it comes from.
    pub(crate) sites: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) code: Code,
    pub(crate) instruction: u32,
    /// The register to point at, rather than the whole instruction.
    pub(crate) register: Option<Register>,
    pub(crate) message: String,
    pub(crate) help: Option<String>,
}

pub(crate) fn check(unit: &UnitContent) -> Checked {
    let mut checked = match &unit.block.header {
        Some(header) => {
            let mut checker = Checker::new(unit, header);
            checker.run(&unit.block.instructions);
            checker.checked
        }
        None => Checked::default(),
    };
    checked.binders.clone_from(&unit.block.binders);
    checked
}

/// What is known just before an instruction, in the block's own names.
pub(crate) struct Context {
    pub(crate) registers: Vec<(Register, String)>,
    pub(crate) held: Vec<LockId>,
    /// The locks whose results have not been tested yet.
    pub(crate) waiting: Vec<LockId>,
}

pub(crate) fn context_at(unit: &UnitContent, instruction: u32) -> Option<Context> {
    let earlier = &unit.block.instructions[..instruction as usize];
    if earlier.contains(&Instruction::Broken) {
        return None;
    }
    let mut checker = Checker::new(unit, unit.block.header.as_ref()?);
    checker.run(earlier);
    let usable = checker.registers.iter().filter(|(_, ty)| !checker.is_spent(ty));
    let mut registers: Vec<_> =
        usable.map(|(&register, ty)| (register, checker.show(ty))).collect();
    registers.sort_unstable();
    let (held, waiting) =
        (checker.held.into_iter().collect(), checker.waiting.into_keys().collect());
    Some(Context { registers, held, waiting })
}

/// Why a rule does not apply.
enum Refusal {
    Fault(Box<Fault>),
    /// It follows from an error that has been reported.
    Silent,
}

impl Refusal {
    fn with_help(mut self, help: impl Into<String>) -> Refusal {
        if let Refusal::Fault(fault) = &mut self {
            fault.help = Some(help.into());
        }
        self
    }
}

type Rule<T = ()> = Result<T, Refusal>;

struct Checker<'unit> {
    unit: &'unit UnitContent,
    instruction: u32,
    /// Γ
    registers: FxHashMap<Register, Ty<'unit>>,
    /// Λ
    held: BTreeSet<LockId>,
    /// The result of each lock that was tested and may have been taken.
    waiting: BTreeMap<LockId, Ticket>,
    /// Locks that an earlier error may have taken or released.
    doubtful: BTreeSet<LockId>,
    checked: Checked,
}

impl<'unit> Checker<'unit> {
    fn new(unit: &'unit UnitContent, header: &'unit CodeType) -> Checker<'unit> {
        let mut registers = FxHashMap::default();
        let mut waiting = BTreeMap::new();
        for (register, ty) in &header.registers {
            let mut ty = Ty::own(ty);
            if let Ty::Result(lock, ticket) = &mut ty {
                *ticket = Ticket::Received;
                waiting.insert(*lock, Ticket::Received);
            }
            registers.insert(*register, ty);
        }
        Checker {
            unit,
            instruction: 0,
            registers,
            held: header.requires.iter().copied().collect(),
            waiting,
            doubtful: BTreeSet::new(),
            checked: Checked::default(),
        }
    }

    fn run(&mut self, instructions: &'unit [Instruction]) {
        for instruction in instructions.iter().take_while(|it| **it != Instruction::Broken) {
            if let Err(refusal) = self.instruction(instruction) {
                // A bad instruction constrains nothing, so that it gives one finding.
                self.checked.constraints.truncate(self.checked.sites.len());
                if let Refusal::Fault(fault) = refusal {
                    self.checked.faults.push(*fault);
                }
            }
            self.checked.sites.resize(self.checked.constraints.len(), self.instruction);
            self.instruction += 1;
        }
    }

    fn fault(&self, code: Code, message: String) -> Refusal {
        let instruction = self.instruction;
        Refusal::Fault(Box::new(Fault { code, instruction, register: None, message, help: None }))
    }

    fn name(&self, lock: LockId) -> &'unit str {
        self.unit.block.lock_name(lock)
    }
}
