//! A program with its names resolved. It holds no offsets, so moving a block does not change it.

use std::fmt;
use std::sync::Arc;

pub use lock_order::LockId;
use lock_order::inference::Binder;
pub use lock_order::inference::ScopeId as BlockId;
use smol_str::SmolStr;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    pub blocks: Vec<Arc<Block>>,
    /// For each block, the block that each of its [`Value::Label`]s names.
    pub links: Vec<Arc<[BlockId]>>,
    pub main: Option<BlockId>,
}

impl Program {
    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }

    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId::new)
    }
}

/// The place of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    pub block: BlockId,
    pub instruction: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub label: SmolStr,
    /// None if it has an error that hides what the block asks for.
    pub header: Option<Arc<CodeType>>,
    /// Every lock that the block binds, in the order of the text. Its parameters come first.
    pub locks: Vec<LockDeclaration>,
    /// The same locks, as inference sees them.
    pub binders: Vec<Binder>,
    pub instructions: Vec<Instruction>,
}

impl Block {
    pub fn lock_name(&self, lock: LockId) -> &str {
        &self.locks[lock.index()].name
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LockDeclaration {
    pub name: SmolStr,
    pub kind: LockKind,
    /// The lock that was bound last of those in scope.
    pub previous: Option<LockId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LockKind {
    Parameter,
    /// Bound by the `forall` of a code pointer's type.
    Nested,
    Created,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(pub u32);

impl fmt::Display for Register {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "r{}", self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    /// `l`: the result of testing that lock.
    Result(LockId),
    /// `<l>^l`
    Lock(LockId),
    Tuple(Box<[Type]>, LockId),
    Code(Arc<CodeType>),
    /// Its error has been reported.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeType {
    pub binders: Vec<(LockId, SmolStr)>,
    /// Ascending.
    pub registers: Vec<(Register, Type)>,
    /// Ascending, each once.
    pub requires: Vec<LockId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Register(Register),
    Integer(i64),
    /// An index into the block's links.
    Label(usize),
    Application(Box<Value>, Box<[LockId]>),
    Uninitialised(Type),
    /// Its error has been reported.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Instruction {
    Move {
        target: Register,
        value: Value,
    },
    Add {
        target: Register,
        left: Register,
        right: Value,
    },
    Branch {
        tested: Register,
        expected: Value,
        code: Value,
    },
    Fork {
        code: Value,
    },
    Malloc {
        target: Register,
        fields: Box<[Type]>,
        guard: LockId,
    },
    Load {
        target: Register,
        tuple: Value,
        index: i64,
    },
    Store {
        tuple: Register,
        index: i64,
        value: Value,
    },
    NewLock {
        lock: LockId,
        target: Register,
    },
    TestSetLock {
        target: Register,
        lock: Value,
    },
    Unlock {
        lock: Value,
    },
    Jump {
        code: Value,
    },
    Done,
    /// It did not parse, so nothing is known of what follows it.
    Broken,
}

/// The index of a load or a store counts from 1.
pub(crate) fn field_position(index: i64) -> Option<usize> {
    usize::try_from(index).ok()?.checked_sub(1)
}
