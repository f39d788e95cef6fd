//! The groups of variables that can have an invariant, and where it would be written.

use base::{SourceFile, TextRange, TextSize};
use haskell::Program;
use haskell::ir::{BindingId, Constructor, DefId, Expr, Reference, Site, TypeId};
use haskell_syntax::SyntaxKind::*;
use haskell_syntax::ast::{self, QualifiedName};
use haskell_syntax::{AstNode, SyntaxNode};

use super::operands::{Nature, Operand};
use crate::TextEdit;
use crate::editing::tokens;
use crate::haskell_editing::{locals, token_at};

/// It holds nothing of a database, so it serves in a copy too.
pub(super) struct Subject {
    pub(super) description: String,
    pub(super) focus: TextRange,
    /// The declarations of its variables.
    pub(super) declarations: Vec<TextRange>,
    pub(super) operands: Vec<Operand>,
    /// The names that mean something else in its invariants than at the top of the file.
    pub(super) bound: Vec<String>,
    pub(super) slot: Slot,
}

impl Subject {
    pub(super) fn is_at(&self, offset: TextSize) -> bool {
        self.declarations.iter().any(|it| it.contains_inclusive(offset))
    }
}

/// Where and how a subject's invariants are written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    /// The end of a line.
    pub(super) offset: TextSize,
    indent: String,
    /// What stands between the keyword and the claim.
    head: String,
}

impl Slot {
    /// Below the line where `last` ends, and in its column.
    fn after(text: &str, last: TextRange, head: String) -> Slot {
        let (before, rest) = (&text[..last.start().into()], &text[last.end().into()..]);
        let margin = before.rsplit('\n').next().unwrap_or_default().char_indices();
        let indent =
            margin.map(|(at, it)| if it == '\t' || (at, it) == (0, '>') { it } else { ' ' });
        let offset = last.end() + TextSize::of(rest.split('\n').next().unwrap_or_default());
        Slot { offset, indent: indent.collect(), head }
    }

    pub(super) fn line(&self, claim: &str) -> String {
        format!("{}{{- INVARIANT {}{claim} -}}", self.indent, self.head)
    }

    /// Also gives the range of each claim's line within the new text.
    pub(super) fn paste<'c>(
        &self,
        claims: impl Iterator<Item = &'c str>,
    ) -> (TextEdit, Vec<TextRange>) {
        let mut text = String::from(if self.indent.is_empty() { "\n" } else { "" });
        let add = |claim| {
            let (start, line) = (TextSize::of(&text), format!("\n{}", self.line(claim)));
            text += &line;
            TextRange::at(start, TextSize::of(&line))
        };
        let ranges = claims.map(add).collect();
        (TextEdit::insert(self.offset, text), ranges)
    }
}

pub(super) fn all(program: Program<'_>, file: SourceFile) -> Vec<Subject> {
    let mut subjects = records(program, file);
    if file.text(program.db).contains("new") {
        subjects.extend(top_level(program, file));
        let blocks = program.parse(file).expanded().descendants().filter(|it| it.kind() == DO_EXPR);
        subjects.extend(blocks.filter_map(|it| block(program, file, &it)));
    }
    subjects.sort_by_key(|it| it.focus.start());
    subjects
}

pub(super) fn records(program: Program<'_>, file: SourceFile) -> Vec<Subject> {
    let mut subjects = Vec::new();
    let module = program.parse(file).module();
    for declaration in module.decls().filter_map(|it| ast::DataDecl::cast(it.syntax().clone())) {
        let name = declaration.head().and_then(|it| it.name());
        let data = name.and_then(|it| program.data_type(TypeId::new(program.db, file, it.text())));
        let constructors = data.iter().flat_map(|it| &it.constructors);
        subjects.extend(constructors.filter_map(|it| record(program, file, &declaration, it)));
    }
    subjects
}

fn record(
    program: Program<'_>,
    file: SourceFile,
    declaration: &ast::DataDecl,
    constructor: &Constructor,
) -> Option<Subject> {
    let is_positional = constructor.fields.iter().all(|it| it.label.is_none());
    let operands = constructor.fields.iter().enumerate().map(|(index, field)| {
        let name = match (&field.label, ('a'..='z').nth(index)) {
            (Some(label), _) => label.to_string(),
            (None, Some(letter)) => letter.to_string(),
            (None, None) => format!("field{}", index + 1),
        };
        Operand::new(program, &name, &field.ty)
    });
    let operands: Vec<_> = operands.collect();
    operands.iter().find(|it| it.is_promising())?;

    let is_constructor = |it: &SyntaxNode| matches!(it.kind(), CONSTRUCTOR | GADT_CONSTRUCTOR);
    let written = declaration.syntax().children().filter(is_constructor);
    let mut names = written.flat_map(|it| it.children()).filter_map(ast::Name::cast);
    let name = names.find(|it| it.text() == constructor.name)?;
    let bound: Vec<_> = operands.iter().map(|it| it.name.clone()).collect();
    let fields = if is_positional { format!(" {}", bound.join(" ")) } else { String::new() };
    let head = match name.is_symbolic() {
        true => format!("({}){fields} :: ", constructor.name),
        false => format!("{}{fields} :: ", constructor.name),
    };
    let original = |node: &SyntaxNode| program.parse(file).original_range(node.text_range());
    let whole = original(declaration.syntax());
    let is_alone = declaration.syntax().children().filter(is_constructor).count() == 1;
    Some(Subject {
        description: format!("the record `{}`", constructor.name),
        focus: original(name.syntax()),
        declarations: vec![if is_alone { whole } else { original(&name.syntax().parent()?) }],
        operands,
        bound,
        slot: Slot::after(file.text(program.db), whole, head),
    })
}

fn top_level(program: Program<'_>, file: SourceFile) -> Option<Subject> {
    let (db, text) = (program.db, file.text(program.db));
    let performs =
        |it: &Reference| matches!(it, Reference::Global(def) if def.name(db) == "unsafePerformIO");
    let (mut operands, mut declarations) = (Vec::new(), Vec::new());
    for &def in
        program.functions(file).iter().filter(|&&it| program.references(it).iter().any(performs))
    {
        let operand = Operand::new(program, def.name(db), program.signature(def));
        let word = token_at(program, file, program.locate(Site::Definition(def)).range.start());
        let is_top_level = |it: &SyntaxNode| it.parent().is_some_and(|it| it.kind() == MODULE);
        if let Some(node) = word.and_then(|it| it.parent_ancestors().find(is_top_level))
            && operand.nature == Nature::Variable
        {
            operands.push(operand);
            declarations.push(program.parse(file).original_range(node.text_range()));
        }
    }
    operands.iter().find(|it| it.is_promising())?;
    let mut slot = Slot::after(text, *declarations.last()?, String::new());
    // A variable's pragma stays beside it.
    let pragma = format!("NOINLINE {} ", operands.last()?.name);
    if let Some(line) =
        text[slot.offset.into()..].split('\n').nth(1).filter(|it| it.contains(&pragma))
    {
        slot.offset += TextSize::of('\n') + TextSize::of(line);
    }
    let description = "the top-level variables".to_owned();
    Some(Subject {
        description,
        focus: declarations[0],
        declarations,
        operands,
        bound: Vec::new(),
        slot,
    })
}

/// The variables that the block's own statements make.
fn block(program: Program<'_>, file: SourceFile, block: &SyntaxNode) -> Option<Subject> {
    let original = |node: &SyntaxNode| program.parse(file).original_range(node.text_range());
    let makers: Vec<_> = block.children().filter_map(|it| Some((made_by(&it)?, it))).collect();
    let (_, last) = makers.last()?;
    let slot = Slot::after(file.text(program.db), original(last), String::new());
    let next = last.next_sibling().filter(|it| original(it).start() > slot.offset)?;
    let owner = program.site_at(file, original(last).start())?.owner();
    // A block that only makes a record's variables is better judged as that record.
    let is_constructor =
        next.next_sibling().is_none() && builds_record_of_variables(program, owner);
    if is_constructor {
        return None;
    }

    let (mut operands, mut declarations, mut bound) = (Vec::new(), Vec::new(), Vec::new());
    for name in locals(&next) {
        if bound.contains(&name.text().to_string()) {
            continue;
        }
        bound.push(name.text().to_string());
        match (local(program, owner, &name), makers.iter().find(|(made, _)| *made == name)) {
            (Some(operand), Some((_, statement))) if operand.nature == Nature::Variable => {
                operands.insert(0, operand);
                declarations.insert(0, original(statement));
            }
            (Some(operand), None) if operand.nature == Nature::Pure => operands.push(operand),
            _ => {}
        }
    }
    operands.iter().find(|it| it.is_promising())?;
    let description = format!("the variables made in `{}`", owner.name(program.db));
    Some(Subject { description, focus: declarations[0], declarations, operands, bound, slot })
}

fn builds_record_of_variables(program: Program<'_>, def: DefId) -> bool {
    let constructors = program.references(def).iter().filter_map(|it| match it {
        Reference::Constructor(id) => program.constructor(*id),
        _ => None,
    });
    let mut fields = constructors.flat_map(|it| &it.fields);
    let is_variable = |ty| Operand::new(program, "", ty).nature == Nature::Variable;
    fields.any(|it| is_variable(&it.ty))
}

/// The `v` of `v <- newTVarIO 0` and its like.
fn made_by(statement: &SyntaxNode) -> Option<ast::Name> {
    let statement = ast::BindStmt::cast(statement.clone())?;
    let names = tokens(statement.expr()?.syntax()).filter_map(|it| QualifiedName::of_token(&it));
    let names: Vec<_> = names.map(|it| it.base).collect();
    let maker = names.iter().find(|name| {
        name.starts_with("new") && ["TVar", "TMVar", "Queue"].iter().any(|it| name.contains(it))
    })?;
    // A block of STM can have no invariant.
    if !maker.ends_with("IO") && !names.iter().any(|it| it == "atomically") {
        return None;
    }
    let pattern = statement.pat()?.syntax().clone();
    let mut binders = pattern.descendants().filter(|it| it.kind() == VAR_PAT);
    binders.next().filter(|_| binders.next().is_none())?.children().find_map(ast::Name::cast)
}

/// A name may be bound several times in one definition, and then its own statement tells which.
fn local(program: Program<'_>, owner: DefId, name: &ast::Name) -> Option<Operand> {
    let (body, file) = (program.body(owner), owner.file(program.db));
    let is_named = |&binding: &BindingId| body.bindings[binding].name == Some(name.text());
    let start = name.syntax().ancestors().find(|it| it.kind() == BIND_STMT);
    let start = start.map(|it| program.parse(file).original_range(it.text_range()).start());
    let of_statement = body.exprs.iter().find_map(|(id, expr)| {
        let Expr::Lambda { parameters, .. } = expr else { return None };
        let parameter = parameters.iter().copied().find(is_named)?;
        (Some(program.locate(Site::Expr(owner, id)).range.start()) == start).then_some(parameter)
    });
    let binding = of_statement.or_else(|| body.bindings.iter().map(|(id, _)| id).find(is_named))?;
    Some(Operand::new(program, &name.text(), program.inference(owner).bindings.get(binding)?))
}
