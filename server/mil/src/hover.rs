//! Hovers: a block's order at its header or label, and what is known at an instruction.

use base::{Block, Hover, SourceFile, TextSize};
use salsa::Database;

use crate::program::{BlockId, LockId, Point};
use crate::queries::{infer_order, lower, units};
use crate::source_map::{Occurrence, Symbol};
use crate::{order, typing};

const MAX_LINES: usize = 24;

pub fn hover(db: &dyn Database, file: SourceFile, offset: TextSize) -> Option<Hover> {
    let source_map = &lower(db, file).source_map;
    if let Some(Occurrence { range, symbol: Symbol::Label(block), .. }) =
        source_map.occurrence_at(offset)
    {
        return Some(Hover { range, blocks: about_block(db, file, block) });
    }
    if let Some(point) = source_map.instruction_at(offset) {
        let blocks = about_instruction(db, file, point)?;
        return Some(Hover { range: source_map.instruction(point), blocks });
    }
    let block = source_map.block_at(offset)?;
    let range = source_map.block(block).header;
    range.contains_inclusive(offset).then(|| Hover { range, blocks: about_block(db, file, block) })
}

fn about_block(db: &dyn Database, file: SourceFile, block: BlockId) -> Vec<Block> {
    let lowered = lower(db, file);
    let header = &file.text(db)[lowered.source_map.block(block).header];
    let order = order::diagram(&lowered.program, infer_order(db, file), block).lines();
    let mut blocks = vec![code(header.lines().map(str::to_owned).collect())];
    if !order.is_empty() {
        blocks.extend([Block::Heading("Lock order".to_owned()), code(order)]);
    }
    blocks
}

fn about_instruction(db: &dyn Database, file: SourceFile, point: Point) -> Option<Vec<Block>> {
    let unit = units(db, file)[point.block.index()].content(db);
    let context = typing::context_at(unit, point.instruction)?;
    let names = |locks: &[LockId]| {
        let names: Vec<_> =
            locks.iter().map(|&it| format!("`{}`", unit.block.lock_name(it))).collect();
        names.join(", ")
    };
    let mut blocks = vec![Block::Heading("Before this instruction".to_owned())];
    if !context.registers.is_empty() {
        blocks.push(code(context.registers.iter().map(|(it, ty)| format!("{it}: {ty}")).collect()));
    }
    blocks.push(Block::Text(match &context.held[..] {
        [] => "Holds no lock.".to_owned(),
        held => format!("Holds {}.", names(held)),
    }));
    if !context.waiting.is_empty() {
        blocks.push(Block::Text(format!(
            "May have taken {}: not tested yet.",
            names(&context.waiting)
        )));
    }
    Some(blocks)
}

fn code(mut lines: Vec<String>) -> Block {
    if lines.len() > MAX_LINES {
        let more = format!("-- and {} more", lines.len() - MAX_LINES);
        lines.splice(MAX_LINES.., [more]);
    }
    Block::Code { language: "mil", text: lines.join("\n") }
}
