//! A method as a control-flow graph. It holds no offsets.

use smol_str::SmolStr;

pub const MAX_PARAMETERS: usize = 16;
pub const MAX_LOCALS: usize = u128::BITS as usize;
/// Instructions in one method.
pub const MAX_POINTS: usize = 2000;
/// Uses of `new` in one method.
pub const MAX_SITES: usize = 64;
pub const MAX_METHODS: usize = 256;

/// A parameter, a variable or an intermediate result. The parameters come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Local(pub(crate) u8);

/// An instruction's place in its method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point(pub(crate) u32);

/// A use of `new`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site(pub(crate) u8);

impl Local {
    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

impl Point {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn next(self) -> Point {
        Point(self.0 + 1)
    }
}

impl Site {
    /// Counts from 0 within the method, in the order of the text; arguments come before their `new`.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Key,
    Flag,
    Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Local(Local),
    Null,
    Flag(bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Get,
    Remove,
    Put(Operand),
    PutIfAbsent(Operand),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Instruction {
    Copy {
        target: Local,
        source: Operand,
    },
    New {
        target: Local,
        site: Site,
    },
    /// The target gets what the key held before.
    Map {
        target: Local,
        key: Local,
        operation: Operation,
    },
    Contains {
        key: Local,
        present: Point,
        absent: Point,
    },
    Compare {
        left: Operand,
        right: Operand,
        equal: Point,
        different: Point,
    },
    Jump(Point),
    /// A `void` method returns null.
    Return(Operand),
}

impl Instruction {
    /// The key that it touches, if it is a map operation.
    pub(crate) fn key(self) -> Option<Local> {
        match self {
            Instruction::Map { key, .. } | Instruction::Contains { key, .. } => Some(key),
            _ => None,
        }
    }

    pub(crate) fn stored(self) -> Option<Operand> {
        match self {
            Instruction::Map {
                operation: Operation::Put(value) | Operation::PutIfAbsent(value),
                ..
            } => Some(value),
            _ => None,
        }
    }

    pub(crate) fn successors(self, at: Point) -> impl Iterator<Item = Point> {
        let points = match self {
            Instruction::Return(_) => [None, None],
            Instruction::Jump(to) => [Some(to), None],
            Instruction::Contains { present: yes, absent: no, .. }
            | Instruction::Compare { equal: yes, different: no, .. } => [Some(yes), Some(no)],
            _ => [Some(at.next()), None],
        };
        points.into_iter().flatten()
    }

    fn live_before(self, after: Locals) -> Locals {
        let key = self.key().map(Operand::Local);
        let (target, used) = match self {
            Instruction::Copy { target, source } => (Some(target), [Some(source), None]),
            Instruction::New { target, .. } => (Some(target), [None, None]),
            Instruction::Map { target, .. } => (Some(target), [key, self.stored()]),
            Instruction::Compare { left, right, .. } => (None, [Some(left), Some(right)]),
            Instruction::Return(result) => (None, [Some(result), None]),
            Instruction::Contains { .. } | Instruction::Jump(_) => (None, [key, None]),
        };
        let kept = after & !target.map_or(0, |it| 1 << it.0);
        used.into_iter().fold(kept, |live, operand| match operand {
            Some(Operand::Local(local)) => live | 1 << local.0,
            _ => live,
        })
    }
}

/// One bit for each local.
type Locals = u128;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Parameter {
    pub name: SmolStr,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Method {
    pub name: SmolStr,
    pub parameters: Vec<Parameter>,
    /// None for `void`.
    pub result: Option<Type>,
    pub(crate) locals: usize,
    pub(crate) sites: usize,
    pub(crate) code: Vec<Instruction>,
    /// Before each instruction.
    pub(crate) live: Vec<Locals>,
}

impl Method {
    pub(crate) fn at(&self, point: Point) -> Instruction {
        self.code[point.index()]
    }

    pub(crate) fn is_live(&self, point: Point, local: usize) -> bool {
        self.live[point.index()] >> local & 1 == 1
    }

    /// Resets the locals that are never read again, so that states which differ only there are one.
    pub(crate) fn forget_dead<T: Clone>(&self, point: Point, locals: &mut [T], blank: &T) {
        let dead = locals.iter_mut().enumerate().filter(|(at, _)| !self.is_live(point, *at));
        dead.for_each(|(_, local)| local.clone_from(blank));
    }
}

pub(crate) fn liveness(code: &[Instruction]) -> Vec<Locals> {
    let mut live = vec![0; code.len()];
    loop {
        let before = live.clone();
        for (at, instruction) in code.iter().enumerate().rev() {
            let successors = instruction.successors(Point(at as u32));
            live[at] =
                instruction.live_before(successors.fold(0, |all, it| all | live[it.index()]));
        }
        if live == before {
            return live;
        }
    }
}
