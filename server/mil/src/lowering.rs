//! From the tree to a program and its source map, resolving labels and locks.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use base::{Code, TextRange};
use lock_order::inference::{Binder, Bounds, Role};
use rowan::ast::AstNode;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::program::{
    Block, BlockId, CodeType, Instruction, LockDeclaration, LockId, LockKind, Program, Register,
    Type, Value,
};
use crate::source_map::{BlockRanges, Occurrence, SourceMap, Symbol, Usage};
use crate::syntax::{Parse, SourceError, SyntaxNode, ast};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lowered {
    pub program: Program,
    pub source_map: SourceMap,
    /// Those of parsing and of names.
    pub errors: Vec<SourceError>,
}

impl Lowered {
    pub fn new(parse: &Parse) -> Lowered {
        let tree = parse.tree();
        let mut lowering = Lowering::default();
        lowering.result.errors = parse.errors.clone();
        let labelled = |node: SyntaxNode| Some((ast::Name::cast(node.first_child()?)?, node));
        let blocks: Vec<_> = tree.syntax().children().filter_map(labelled).collect();
        for (index, (label, _)) in blocks.iter().enumerate() {
            lowering.declare_label(label, BlockId::new(index));
        }
        lowering.result.program.main = lowering.labels.get("main").copied();
        for (label, node) in blocks {
            lowering.block(&label, node);
        }
        lowering.result.source_map.occurrences.sort_by_key(|it| it.range.start());
        lowering.result
    }
}

#[derive(Default)]
struct Lowering {
    result: Lowered,
    labels: FxHashMap<SmolStr, BlockId>,
    current: Current,
}

/// The block being lowered.
#[derive(Default)]
struct Current {
    block: Block,
    ranges: BlockRanges,
    links: Vec<BlockId>,
    scope: FxHashMap<SmolStr, LockId>,
    last_bound: Option<LockId>,
    /// The unknown names of the header or instruction at hand, each reported once.
    reported: FxHashSet<SmolStr>,
    /// A broken instruction may have bound any lock.
    follows_broken: bool,
}

impl Lowering {
    fn declare_label(&mut self, label: &ast::Name, id: BlockId) {
        let (name, range) = word(label);
        self.record(range, Symbol::Label(id), Usage::Definition);
        match self.labels.entry(name) {
            Entry::Vacant(entry) => _ = entry.insert(id),
            Entry::Occupied(entry) => {
                let message = format!("the label `{}` is already defined", entry.key());
                self.error(Code::TypeMismatch, range, message);
            }
        }
    }

    fn block(&mut self, label: &ast::Name, node: SyntaxNode) {
        let (name, range) = word(label);
        self.current.block.label = name;
        let ranges = &mut self.current.ranges;
        (ranges.whole, ranges.label, ranges.header) = (node.text_range(), range, range);
        if let Some(block) = ast::Block::cast(node) {
            if let Some(header) = block.header() {
                self.header(&header);
            }
            for instruction in block.body().iter().flat_map(ast::Body::instructions) {
                self.current.reported.clear();
                self.current.ranges.instructions.push(instruction.syntax().text_range());
                let lowered = self.instruction(instruction).expect("an instruction parses whole");
                self.current.follows_broken |= lowered == Instruction::Broken;
                self.current.block.instructions.push(lowered);
            }
        }
        let Current { mut block, ranges, links, .. } = std::mem::take(&mut self.current);
        block.instructions.shrink_to_fit();
        self.result.program.blocks.push(Arc::new(block));
        self.result.program.links.push(links.into());
        self.result.source_map.blocks.push(ranges);
    }

    fn header(&mut self, node: &ast::CodeType) {
        let range = node.syntax().text_range();
        self.current.ranges.header = self.current.ranges.label.cover(range);
        let binders = node.binders().filter_map(|it| self.bind(&it, LockKind::Parameter)).collect();
        let header = self.code_type(node, binders);
        if self.result.program.main == Some(self.id())
            && header.as_ref().is_some_and(|it| !it.binders.is_empty() || !it.registers.is_empty())
        {
            let message = "`main` starts with no locks and no registers, so its type must be `()`";
            self.error(Code::TypeMismatch, range, message.to_owned());
        }
        self.current.block.header = header;
    }

    fn instruction(&mut self, node: ast::Instruction) -> Option<Instruction> {
        use Usage::{Definition, Reference};
        Some(match node {
            ast::Instruction::Move(it) => Instruction::Move {
                target: self.register(it.target()?, Definition)?,
                value: self.value(it.value()?)?,
            },
            ast::Instruction::Add(it) => Instruction::Add {
                target: self.register(it.target()?, Definition)?,
                left: self.register(it.left()?, Reference)?,
                right: self.value(it.right()?)?,
            },
            ast::Instruction::Branch(it) => Instruction::Branch {
                tested: self.register(it.tested()?, Reference)?,
                expected: self.value(it.expected()?)?,
                code: self.value(it.code()?)?,
            },
            ast::Instruction::Fork(it) => Instruction::Fork { code: self.value(it.code()?)? },
            ast::Instruction::Malloc(it) => {
                let target = self.register(it.target()?, Definition)?;
                let fields = self.fields(&it.fields()?).into();
                match self.lock(&it.guard()?) {
                    Some(guard) => Instruction::Malloc { target, fields, guard },
                    None => Instruction::Move { target, value: Value::Error },
                }
            }
            ast::Instruction::Load(it) => Instruction::Load {
                target: self.register(it.target()?, Definition)?,
                tuple: self.value(it.tuple()?)?,
                index: it.index()?.number_token()?.text().parse().ok()?,
            },
            ast::Instruction::Store(it) => Instruction::Store {
                tuple: self.register(it.tuple()?, Reference)?,
                index: it.index()?.number_token()?.text().parse().ok()?,
                value: self.value(it.value()?)?,
            },
            ast::Instruction::NewLock(it) => Instruction::NewLock {
                lock: self.bind(&it.binder()?, LockKind::Created)?.0,
                target: self.register(it.target()?, Definition)?,
            },
            ast::Instruction::TestSetLock(it) => Instruction::TestSetLock {
                target: self.register(it.target()?, Definition)?,
                lock: self.value(it.lock()?)?,
            },
            ast::Instruction::Unlock(it) => Instruction::Unlock { lock: self.value(it.lock()?)? },
            ast::Instruction::Jump(it) => Instruction::Jump { code: self.value(it.code()?)? },
            ast::Instruction::Done(_) => Instruction::Done,
            ast::Instruction::BrokenInstruction(_) => Instruction::Broken,
        })
    }

    fn value(&mut self, node: ast::Value) -> Option<Value> {
        Some(match node {
            ast::Value::Register(it) => Value::Register(self.register(it, Usage::Reference)?),
            ast::Value::Integer(it) => Value::Integer(word(&it).0.parse().ok()?),
            ast::Value::Label(it) => self.label(&it),
            ast::Value::Uninitialised(it) => Value::Uninitialised(self.ty(it.ty()?)),
            ast::Value::Application(it) => {
                let code = Box::new(self.value(it.code()?)?);
                self.locks(it.arguments())
                    .map_or(Value::Error, |it| Value::Application(code, it.into()))
            }
        })
    }

    fn ty(&mut self, node: ast::Type) -> Type {
        let ty = match node {
            ast::Type::IntType(_) => Some(Type::Int),
            ast::Type::LockName(it) => self.lock(&it).map(Type::Result),
            ast::Type::TupleType(it) => self.tuple_type(&it),
            ast::Type::CodeType(it) => self.nested_code_type(&it).map(Type::Code),
        };
        ty.unwrap_or(Type::Error)
    }

    fn tuple_type(&mut self, node: &ast::TupleType) -> Option<Type> {
        let (fields, guard) = (self.fields(&node.fields()?), self.lock(&node.guard()?)?);
        Some(match fields[..] {
            [Type::Result(lock)] if lock == guard => Type::Lock(lock),
            [Type::Error] => Type::Error,
            _ => Type::Tuple(fields.into(), guard),
        })
    }

    fn fields(&mut self, node: &ast::Fields) -> Vec<Type> {
        node.types().map(|it| self.ty(it)).collect()
    }

    /// Its binders may hide outer locks, which come back after it.
    fn nested_code_type(&mut self, node: &ast::CodeType) -> Option<Arc<CodeType>> {
        let last_bound = self.current.last_bound;
        let names = node.binders().filter_map(|binder| Some(word(&binder.name()?).0));
        let outer: Vec<_> =
            names.map(|name| (self.current.scope.get(&name).copied(), name)).collect();
        let binders = node.binders().filter_map(|it| self.bind(&it, LockKind::Nested)).collect();
        let code = self.code_type(node, binders);
        for (hidden, name) in outer {
            match hidden {
                Some(lock) => self.current.scope.insert(name, lock),
                None => self.current.scope.remove(&name),
            };
        }
        self.current.last_bound = last_bound;
        code
    }

    fn code_type(
        &mut self,
        node: &ast::CodeType,
        binders: Vec<(LockId, SmolStr)>,
    ) -> Option<Arc<CodeType>> {
        let mut listed = Vec::new();
        for entry in node.registers() {
            let register = self.register(entry.register()?, Usage::Definition)?;
            listed.push((register, entry.syntax().text_range(), self.ty(entry.ty()?)));
        }
        listed.sort_by_key(|it| it.0);
        let mut registers: Vec<(Register, Type)> = Vec::with_capacity(listed.len());
        for (register, range, ty) in listed {
            match registers.last_mut() {
                Some((previous, ty)) if *previous == register => {
                    *ty = Type::Error;
                    self.error(Code::TypeMismatch, range, format!("`{register}` is listed twice"));
                }
                _ => registers.push((register, ty)),
            }
        }
        let requires = node.requires().map_or(Some(Vec::new()), |set| self.lock_set(&set))?;
        Some(Arc::new(CodeType { binders, registers, requires }))
    }

    fn bind(&mut self, node: &ast::Binder, kind: LockKind) -> Option<(LockId, SmolStr)> {
        let (name, range) = word(&node.name()?);
        let id = LockId::new(self.current.block.locks.len());
        self.record(range, Symbol::Lock(self.id(), id), Usage::Definition);
        // Bounds with an unknown name are inferred instead, so that nothing else fails for it.
        let written = node.bounds().and_then(|bounds| {
            let (below, above) = (self.lock_set(&bounds.below()?), self.lock_set(&bounds.above()?));
            Some(Bounds { below: below?, above: above? })
        });
        if self.current.scope.insert(name.clone(), id).is_some() && kind != LockKind::Nested {
            let message = format!("the lock `{name}` is already defined in this block");
            self.error(Code::TypeMismatch, range, message);
        }
        let role = if kind == LockKind::Created { Role::Local } else { Role::Parameter };
        let previous = self.current.last_bound.replace(id);
        self.current.block.locks.push(LockDeclaration { name: name.clone(), kind, previous });
        self.current.block.binders.push(Binder { role, written });
        self.current.ranges.binders.push(node.syntax().text_range());
        Some((id, name))
    }

    fn lock_set(&mut self, node: &ast::LockSet) -> Option<Vec<LockId>> {
        let mut locks = self.locks(node.locks())?;
        locks.sort_unstable();
        locks.dedup();
        Some(locks)
    }

    /// Looks at every name, even after one that is unknown.
    fn locks(&mut self, nodes: impl Iterator<Item = ast::LockName>) -> Option<Vec<LockId>> {
        let locks: Vec<_> = nodes.map(|node| self.lock(&node)).collect();
        locks.into_iter().collect()
    }

    fn lock(&mut self, node: &ast::LockName) -> Option<LockId> {
        let (name, range) = word(node);
        let lock = self.current.scope.get(&name).copied();
        if let Some(lock) = lock {
            self.record(range, Symbol::Lock(self.id(), lock), Usage::Reference);
        } else if !self.current.follows_broken && self.current.reported.insert(name.clone()) {
            let message = format!("no lock named `{name}` is bound before this point");
            self.error(Code::UnknownName, range, message);
        }
        lock
    }

    fn label(&mut self, node: &ast::Label) -> Value {
        let (name, range) = word(node);
        let Some(&target) = self.labels.get(&name) else {
            let message = match self.current.scope.contains_key(&name) {
                true => format!("`{name}` is a lock's type, not a value; use the lock's register"),
                false => format!("no block has the label `{name}`"),
            };
            self.error(Code::UnknownName, range, message);
            return Value::Error;
        };
        self.record(range, Symbol::Label(target), Usage::Reference);
        self.current.links.push(target);
        Value::Label(self.current.links.len() - 1)
    }

    fn register(&mut self, node: ast::Register, usage: Usage) -> Option<Register> {
        let (name, range) = word(&node);
        let register = Register(name.get(1..)?.parse().ok()?);
        self.record(range, Symbol::Register(self.id(), register), usage);
        Some(register)
    }

    fn id(&self) -> BlockId {
        BlockId::new(self.result.program.blocks.len())
    }

    fn record(&mut self, range: TextRange, symbol: Symbol, usage: Usage) {
        self.result.source_map.occurrences.push(Occurrence { range, symbol, usage });
    }

    fn error(&mut self, code: Code, range: TextRange, message: String) {
        self.result.errors.push(SourceError { code, range, message });
    }
}

/// The text and range of a node that is one token. The green tree has it without an allocation.
fn word(node: &impl AstNode) -> (SmolStr, TextRange) {
    let green = node.syntax().green();
    let token = green.children().next().and_then(|child| child.into_token());
    (token.map(|it| SmolStr::new(it.text())).unwrap_or_default(), node.syntax().text_range())
}
