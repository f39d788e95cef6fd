//! Where the parts of a program stand in its text, and what each name in the text refers to.

use base::{TextRange, TextSize};

use crate::program::{BlockId, LockId, Point, Register};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceMap {
    pub blocks: Vec<BlockRanges>,
    /// In the order of the text.
    pub occurrences: Vec<Occurrence>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BlockRanges {
    pub whole: TextRange,
    pub label: TextRange,
    /// The label and the code type.
    pub header: TextRange,
    /// For each lock, its name and its bounds.
    pub binders: Vec<TextRange>,
    pub instructions: Vec<TextRange>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Label(BlockId),
    Lock(BlockId, LockId),
    Register(BlockId, Register),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// For a register: a type that lists it, or an instruction that sets it.
    Definition,
    Reference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub range: TextRange,
    pub symbol: Symbol,
    pub usage: Usage,
}

impl SourceMap {
    pub fn block(&self, block: BlockId) -> &BlockRanges {
        &self.blocks[block.index()]
    }

    pub fn instruction(&self, point: Point) -> TextRange {
        self.block(point.block).instructions[point.instruction as usize]
    }

    pub fn block_at(&self, offset: TextSize) -> Option<BlockId> {
        position(&self.blocks, offset, |block| block.whole).map(BlockId::new)
    }

    pub fn instruction_at(&self, offset: TextSize) -> Option<Point> {
        let block = self.block_at(offset)?;
        let instruction = position(&self.block(block).instructions, offset, |&range| range)?;
        Some(Point { block, instruction: instruction as u32 })
    }

    pub fn occurrence_at(&self, offset: TextSize) -> Option<Occurrence> {
        position(&self.occurrences, offset, |it| it.range).map(|at| self.occurrences[at])
    }

    pub fn occurrences_within(&self, range: TextRange) -> &[Occurrence] {
        let first_at = |offset| self.occurrences.partition_point(|it| it.range.start() < offset);
        &self.occurrences[first_at(range.start())..first_at(range.end())]
    }
}

/// The item that touches `offset`; of two, the one that starts there.
fn position<T>(items: &[T], offset: TextSize, range: impl Fn(&T) -> TextRange) -> Option<usize> {
    let at = items.partition_point(|item| range(item).start() <= offset).checked_sub(1)?;
    range(&items[at]).contains_inclusive(offset).then_some(at)
}
