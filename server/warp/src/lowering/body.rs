//! Lowers a method's statements.

use std::sync::Arc;

use base::{Code, TextRange};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{Node, SourceMap, error, text, type_named};
use crate::program::{
    Instruction, Local, MAX_LOCALS, MAX_PARAMETERS, MAX_POINTS, Method, Operand, Parameter, Point,
    Type, liveness,
};
use crate::syntax::{SourceError, ast};

/// A place that can be jumped to before it is known; it stands in a [`Point`] until the end.
pub(super) type Label = Point;

/// A variable's type is none after an error in what it was given.
#[derive(Clone)]
pub(super) struct Variable {
    name: SmolStr,
    pub(super) local: Local,
    pub(super) ty: Option<Type>,
}

#[derive(Default)]
pub(super) struct Body<'a> {
    pub(super) map: Option<&'a str>,
    pub(super) sites: usize,
    /// Names that have been reported, each once.
    pub(super) unknown: FxHashSet<SmolStr>,
    errors: Vec<SourceError>,
    result: Option<Type>,
    code: Vec<Instruction>,
    ranges: Vec<TextRange>,
    labels: Vec<Point>,
    locals: usize,
    /// Declared with a type: visible to the end of their block.
    scope: Vec<Variable>,
    /// Introduced by assignment: visible to the end of the method.
    implicit: Vec<Variable>,
    temporaries: Vec<Local>,
    temporaries_in_use: usize,
}

pub(super) fn lower(
    method: &ast::Method,
    map: Option<&str>,
    errors: &mut Vec<SourceError>,
) -> Option<(Arc<Method>, SourceMap)> {
    let mut body = Body { map, ..Body::default() };
    let lowered = body.method(method).filter(|_| body.errors.is_empty() && map.is_some());
    errors.append(&mut body.errors);
    lowered
}

impl Body<'_> {
    fn method(&mut self, method: &ast::Method) -> Option<(Arc<Method>, SourceMap)> {
        let (name, list, block) = (method.name()?, method.parameters()?, method.body()?);
        let result = text(&method.ty()?.name()?);
        self.result = (result != "void").then(|| type_named(&result));
        let mut parameters = Vec::new();
        for parameter in list.parameters() {
            if parameters.len() == MAX_PARAMETERS {
                return self.too_large(&parameter, MAX_PARAMETERS, "parameters");
            }
            let (name, ty) = (parameter.name()?, type_named(&text(&parameter.ty()?.name()?)));
            self.declare(&name, Some(ty));
            parameters.push(Parameter { name: text(&name), ty });
        }
        self.block(&block);
        let end = self.here();
        self.emit(Instruction::Return(Operand::Null), &block);
        if self.code.len() > MAX_POINTS {
            return self.too_large(&name, MAX_POINTS, "steps");
        }
        if self.locals > MAX_LOCALS {
            return self.too_large(&name, MAX_LOCALS, "variables and intermediate results");
        }
        self.resolve_labels();
        if self.result.is_some() && self.errors.is_empty() && self.reaches(end) {
            let message = format!("`{}` can end without returning a `{result}`", text(&name));
            let range = block.r_brace_token()?.text_range();
            self.errors.push(SourceError { code: Code::TypeMismatch, range, message });
        }
        let (code, points) = (std::mem::take(&mut self.code), std::mem::take(&mut self.ranges));
        let header = name.range().cover(list.range());
        let (result, locals, sites, live) = (self.result, self.locals, self.sites, liveness(&code));
        let method = Method { name: text(&name), parameters, result, locals, sites, code, live };
        Some((Arc::new(method), SourceMap { name: name.range(), header, points }))
    }

    fn block(&mut self, block: &ast::Block) {
        let outer = self.scope.len();
        for statement in block.statements() {
            // Past a limit the method is refused anyway.
            if self.code.len() <= MAX_POINTS && self.locals <= MAX_LOCALS {
                self.statement(&statement);
            }
        }
        self.scope.truncate(outer);
    }

    fn statement(&mut self, statement: &ast::Statement) -> Option<()> {
        self.temporaries_in_use = 0;
        match statement {
            ast::Statement::Block(block) => self.block(block),
            ast::Statement::Declaration(declaration) => self.declaration(declaration)?,
            ast::Statement::Assignment(assignment) => self.assignment(assignment)?,
            ast::Statement::Evaluation(it) => drop(self.operand(&it.expression()?)),
            ast::Statement::IfElse(branch) => {
                let [yes, no, end] = self.labels();
                self.condition(&branch.condition()?, yes, no);
                self.place(yes);
                self.statement(&branch.consequent()?);
                self.emit(Instruction::Jump(end), branch);
                self.place(no);
                branch.alternative().and_then(|it| self.statement(&it));
                self.place(end);
            }
            ast::Statement::WhileLoop(repetition) => {
                let [head, body, end] = self.labels();
                self.place(head);
                self.condition(&repetition.condition()?, body, end);
                self.place(body);
                self.statement(&repetition.body()?);
                self.emit(Instruction::Jump(head), repetition);
                self.place(end);
            }
            ast::Statement::Exit(exit) => {
                let result = match (exit.value(), self.result) {
                    (Some(value), Some(ty)) => self.typed(&value, ty)?,
                    (None, None) => Operand::Null,
                    (Some(_), None) => return self.mismatch(exit, "a `void` method has no result"),
                    (None, Some(_)) => {
                        return self.mismatch(exit, "this `return` lacks its result");
                    }
                };
                self.emit(Instruction::Return(result), exit);
            }
        }
        Some(())
    }

    fn declaration(&mut self, declaration: &ast::Declaration) -> Option<()> {
        let written = text(&declaration.ty()?.name()?);
        let (source, ty) = match (declaration.value(), type_named(&written)) {
            (Some(value), _) if written == "var" => self.operand(&value).unzip(),
            (Some(value), ty) => (self.typed(&value, ty), Some(ty)),
            (None, Type::Flag) => (Some(Operand::Flag(false)), Some(Type::Flag)),
            (None, ty) => (Some(Operand::Null), Some(ty)),
        };
        let target = self.declare(&declaration.name()?, ty);
        self.emit(Instruction::Copy { target, source: source? }, declaration);
        Some(())
    }

    fn assignment(&mut self, assignment: &ast::Assignment) -> Option<()> {
        let (name, value) = (text(&assignment.name()?), assignment.value()?);
        let (target, source) = match self.variable(&name) {
            Some(Variable { local, ty, .. }) => (local, self.typed(&value, ty?)),
            None => {
                let (source, ty) = self.operand(&value).unzip();
                let local = self.local();
                self.implicit.push(Variable { name, local, ty });
                (local, source)
            }
        };
        self.emit(Instruction::Copy { target, source: source? }, assignment);
        Some(())
    }

    fn declare(&mut self, name: &ast::Name, ty: Option<Type>) -> Local {
        if self.scope.iter().any(|it| it.name == text(name)) {
            self.mismatch::<()>(name, &format!("`{}` is already declared", text(name)));
        }
        let local = self.local();
        self.scope.push(Variable { name: text(name), local, ty });
        local
    }

    pub(super) fn variable(&self, name: &str) -> Option<Variable> {
        self.scope.iter().rev().chain(&self.implicit).find(|it| it.name == name).cloned()
    }

    fn local(&mut self) -> Local {
        self.locals += 1;
        Local((self.locals.min(MAX_LOCALS) - 1) as u8)
    }

    /// Valid until the next statement.
    pub(super) fn temporary(&mut self) -> Local {
        if self.temporaries_in_use == self.temporaries.len() {
            let local = self.local();
            self.temporaries.push(local);
        }
        self.temporaries_in_use += 1;
        self.temporaries[self.temporaries_in_use - 1]
    }

    pub(super) fn emit(&mut self, instruction: Instruction, node: &impl Node) {
        self.code.push(instruction);
        self.ranges.push(node.range());
    }

    fn here(&self) -> Point {
        Point(self.code.len() as u32)
    }

    pub(super) fn labels<const N: usize>(&mut self) -> [Label; N] {
        std::array::from_fn(|_| {
            self.labels.push(Point::default());
            Point(self.labels.len() as u32 - 1)
        })
    }

    pub(super) fn place(&mut self, label: Label) {
        self.labels[label.index()] = self.here();
    }

    fn resolve_labels(&mut self) {
        let resolve = |label: &mut Label| *label = self.labels[label.index()];
        for instruction in &mut self.code {
            match instruction {
                Instruction::Jump(to) => resolve(to),
                Instruction::Contains { present: yes, absent: no, .. }
                | Instruction::Compare { equal: yes, different: no, .. } => {
                    resolve(yes);
                    resolve(no);
                }
                _ => {}
            }
        }
    }

    fn reaches(&self, goal: Point) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![Point::default()]);
        while let Some(point) = pending.pop() {
            if seen.insert(point) {
                pending.extend(self.code[point.index()].successors(point));
            }
        }
        seen.contains(&goal)
    }

    pub(super) fn fail<T>(&mut self, code: Code, node: &impl Node, message: String) -> Option<T> {
        self.errors.push(error(code, node, message));
        None
    }

    pub(super) fn mismatch<T>(&mut self, node: &impl Node, message: &str) -> Option<T> {
        self.fail(Code::TypeMismatch, node, message.to_owned())
    }

    pub(super) fn too_large<T>(&mut self, node: &impl Node, limit: usize, what: &str) -> Option<T> {
        self.fail(Code::TooLarge, node, format!("a method may have at most {limit} {what}"))
    }
}
