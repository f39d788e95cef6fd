//! What holds on every path of one method, whatever the map gives it: nulls, and how many operations.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::program::{Instruction, Local, Method, Operand, Operation, Point, Type};

/// How many states of one method are visited.
pub(crate) const MAX_STATES: usize = 200_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Flow {
    pub(crate) faults: BTreeMap<Point, NullUse>,
    pub(crate) writes: bool,
    pub(crate) has_several_operations: bool,
    /// Whether two values, neither null, can be compared.
    pub(crate) compares_values: bool,
    pub(crate) is_too_large: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NullUse {
    Key,
    Stored,
}

impl NullUse {
    pub(crate) fn message(self) -> &'static str {
        match self {
            NullUse::Key => "this key may not have been assigned",
            NullUse::Stored => "the value that is put may be null",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    Null,
    Key,
    Value,
    Flag(bool),
    /// A parameter that no test has decided yet.
    AnyFlag,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Path {
    point: Point,
    facts: Vec<Fact>,
    has_operated: bool,
}

impl Flow {
    pub(crate) fn of(method: &Method) -> Flow {
        let mut facts = vec![Fact::Null; method.locals];
        for (fact, parameter) in facts.iter_mut().zip(&method.parameters) {
            *fact = match parameter.ty {
                Type::Key => Fact::Key,
                Type::Flag => Fact::AnyFlag,
                Type::Value => Fact::Value,
            };
        }
        let mut pending = vec![Path { point: Point::default(), facts, has_operated: false }];
        let (mut flow, mut seen) = (Flow::default(), FxHashSet::default());
        while let Some(mut path) = pending.pop() {
            method.forget_dead(path.point, &mut path.facts, &Fact::Null);
            if seen.len() == MAX_STATES {
                flow.is_too_large = true;
                break;
            }
            if seen.insert(path.clone()) {
                pending.extend(flow.step(method.at(path.point), path));
            }
        }
        flow
    }

    pub(crate) fn is_well_typed(&self) -> bool {
        self.faults.is_empty() && !self.is_too_large
    }

    fn step(&mut self, instruction: Instruction, mut path: Path) -> Vec<Path> {
        if let Some(local) = path.undecided_flag(instruction) {
            return [true, false].map(|it| path.with(local, Fact::Flag(it)).at(path.point)).into();
        }
        if let Some(key) = instruction.key() {
            self.has_several_operations |= std::mem::replace(&mut path.has_operated, true);
            let stored = instruction.stored().map(|it| (it, NullUse::Stored));
            let mut uses = [(Operand::Local(key), NullUse::Key)].into_iter().chain(stored);
            // The path ends where Java would throw, so one null gives one fault.
            if let Some((_, fault)) = uses.find(|(it, _)| path.fact(*it) == Fact::Null) {
                self.faults.entry(path.point).or_insert(fault);
                return Vec::new();
            }
        }
        match instruction {
            Instruction::Copy { target, source } => vec![path.with(target, path.fact(source))],
            Instruction::New { target, .. } => vec![path.with(target, Fact::Value)],
            Instruction::Map { target, operation, .. } => {
                self.writes |= operation != Operation::Get;
                vec![path.with(target, Fact::Null), path.with(target, Fact::Value)]
            }
            Instruction::Compare { left, right, equal, different } => {
                match (path.fact(left), path.fact(right)) {
                    (fact @ (Fact::Key | Fact::Value), other) if fact == other && left != right => {
                        self.compares_values |= fact == Fact::Value;
                        vec![path.clone().at(equal), path.at(different)]
                    }
                    (left, right) => vec![path.at(if left == right { equal } else { different })],
                }
            }
            _ => instruction.successors(path.point).map(|to| path.clone().at(to)).collect(),
        }
    }
}

impl Path {
    fn fact(&self, operand: Operand) -> Fact {
        match operand {
            Operand::Local(local) => self.facts[local.index()],
            Operand::Null => Fact::Null,
            Operand::Flag(holds) => Fact::Flag(holds),
        }
    }

    fn undecided_flag(&self, instruction: Instruction) -> Option<Local> {
        let operands = match instruction {
            Instruction::Copy { source, .. } => [source, source],
            Instruction::Compare { left, right, .. } => [left, right],
            _ => return None,
        };
        operands.into_iter().find_map(|operand| match operand {
            Operand::Local(local) if self.fact(operand) == Fact::AnyFlag => Some(local),
            _ => None,
        })
    }

    /// After an instruction that assigns to `target`.
    fn with(&self, target: Local, fact: Fact) -> Path {
        let mut next = self.clone().at(self.point.next());
        next.facts[target.index()] = fact;
        next
    }

    fn at(self, point: Point) -> Path {
        Path { point, ..self }
    }
}
