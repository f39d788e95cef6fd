//! Lowers expressions. Each function gives none once an error has been reported.

use base::Code;

use super::body::{Body, Label};
use super::text;
use crate::program::{Instruction, Local, MAX_SITES, Operand, Operation, Site, Type};
use crate::syntax::SyntaxKind::{BANG_EQUALS, FALSE_KW, TRUE_KW};
use crate::syntax::ast::{self, Expression};

impl Body<'_> {
    pub(super) fn typed(&mut self, expression: &Expression, wanted: Type) -> Option<Operand> {
        let (operand, found) = self.operand(expression)?;
        if found == wanted {
            return Some(operand);
        }
        let noun = |ty| match ty {
            Type::Key => "a key",
            Type::Flag => "a `boolean`",
            Type::Value => "a value",
        };
        let hint = if wanted == Type::Key { "; a key is a parameter of type `Key`" } else { "" };
        let found = if operand == Operand::Null { "`null`" } else { noun(found) };
        self.mismatch(expression, &format!("expected {}, found {found}{hint}", noun(wanted)))
    }

    pub(super) fn operand(&mut self, expression: &Expression) -> Option<(Operand, Type)> {
        match expression {
            Expression::Variable(variable) => {
                let name = variable.name()?;
                let Some(variable) = self.variable(&text(&name)) else {
                    return self.unknown_name(&name, "is no parameter or variable of this method");
                };
                Some((Operand::Local(variable.local), variable.ty?))
            }
            Expression::Literal(literal) => Some(match literal.value_token()?.kind() {
                TRUE_KW => (Operand::Flag(true), Type::Flag),
                FALSE_KW => (Operand::Flag(false), Type::Flag),
                _ => (Operand::Null, Type::Value),
            }),
            Expression::Parenthesized(inner) => self.operand(&inner.expression()?),
            Expression::Creation(creation) => self.creation(creation),
            Expression::Call(call) if !is_contains_key(call) => self.map_operation(call),
            _ => self.flag(expression),
        }
    }

    /// Goes on at `yes` if the expression holds, and at `no` if not.
    pub(super) fn condition(
        &mut self,
        expression: &Expression,
        yes: Label,
        no: Label,
    ) -> Option<()> {
        let instruction = match expression {
            Expression::Parenthesized(it) => return self.condition(&it.expression()?, yes, no),
            Expression::Negation(it) => return self.condition(&it.expression()?, no, yes),
            Expression::Conjunction(all) => {
                self.chain(all.operands(), |next| (next, no));
                Instruction::Jump(yes)
            }
            Expression::Disjunction(any) => {
                self.chain(any.operands(), |next| (yes, next));
                Instruction::Jump(no)
            }
            Expression::Comparison(it) if it.operator_token()?.kind() == BANG_EQUALS => {
                self.comparison(it, no, yes)?
            }
            Expression::Comparison(it) => self.comparison(it, yes, no)?,
            Expression::Call(call) if is_contains_key(call) => {
                self.check_map(call)?;
                let [key] = self.arguments(call)?;
                Instruction::Contains { key: self.key(&key)?, present: yes, absent: no }
            }
            _ => match self.typed(expression, Type::Flag)? {
                Operand::Flag(holds) => Instruction::Jump(if holds { yes } else { no }),
                left => Instruction::Compare {
                    left,
                    right: Operand::Flag(true),
                    equal: yes,
                    different: no,
                },
            },
        };
        self.emit(instruction, expression);
        Some(())
    }

    fn chain(
        &mut self,
        operands: impl Iterator<Item = Expression>,
        exits: impl Fn(Label) -> (Label, Label),
    ) {
        for operand in operands {
            let [next] = self.labels();
            let (yes, no) = exits(next);
            self.condition(&operand, yes, no);
            self.place(next);
        }
    }

    fn comparison(
        &mut self,
        comparison: &ast::Comparison,
        equal: Label,
        different: Label,
    ) -> Option<Instruction> {
        let (left, right) = (self.operand(&comparison.left()?), self.operand(&comparison.right()?));
        let ((left, left_type), (right, right_type)) = (left?, right?);
        let tests_key =
            [left, right].contains(&Operand::Null) && [left_type, right_type].contains(&Type::Key);
        if left_type != right_type && !tests_key {
            return self.mismatch(comparison, "the two sides of this comparison differ in type");
        }
        Some(Instruction::Compare { left, right, equal, different })
    }

    /// A condition whose truth is kept.
    fn flag(&mut self, expression: &Expression) -> Option<(Operand, Type)> {
        let (target, [yes, no, end]) = (self.temporary(), self.labels());
        self.condition(expression, yes, no)?;
        for (label, holds) in [(yes, true), (no, false)] {
            self.place(label);
            self.emit(Instruction::Copy { target, source: Operand::Flag(holds) }, expression);
            self.emit(Instruction::Jump(end), expression);
        }
        self.place(end);
        Some((Operand::Local(target), Type::Flag))
    }

    /// The arguments are run for their map operations; a value is known by where it was made.
    fn creation(&mut self, creation: &ast::Creation) -> Option<(Operand, Type)> {
        for argument in creation.arguments()?.expressions() {
            self.operand(&argument);
        }
        let (target, site) = (self.temporary(), Site(self.sites.min(MAX_SITES) as u8));
        self.sites += 1;
        if self.sites == MAX_SITES + 1 {
            return self.too_large(creation, MAX_SITES, "uses of `new`");
        }
        self.emit(Instruction::New { target, site }, creation);
        Some((Operand::Local(target), Type::Value))
    }

    fn map_operation(&mut self, call: &ast::Call) -> Option<(Operand, Type)> {
        self.check_map(call)?;
        let name = call.operation()?;
        let (key, operation) = match text(&name).as_str() {
            read @ ("get" | "remove") => {
                let [key] = self.arguments(call)?;
                (self.key(&key)?, if read == "get" { Operation::Get } else { Operation::Remove })
            }
            write @ ("put" | "putIfAbsent") => {
                let [key, value] = self.arguments(call)?;
                let (key, value) = (self.key(&key), self.typed(&value, Type::Value));
                let operation =
                    if write == "put" { Operation::Put } else { Operation::PutIfAbsent };
                (key?, operation(value?))
            }
            other => {
                let known = "`get`, `containsKey`, `put`, `putIfAbsent` and `remove`";
                let message = format!("`{other}` is not among the map's operations: {known}");
                return self.fail(Code::Syntax, &name, message);
            }
        };
        let target = self.temporary();
        self.emit(Instruction::Map { target, key, operation }, call);
        Some((Operand::Local(target), Type::Value))
    }

    fn check_map(&mut self, call: &ast::Call) -> Option<()> {
        let name = call.map()?;
        if call.this_token().is_none() && self.variable(&text(&name)).is_some() {
            let message = format!("`{}` is not the shared map, so it has no methods", text(&name));
            return self.mismatch(&name, &message);
        }
        match self.map {
            Some(map) if map != text(&name) => {
                self.unknown_name(&name, &format!("is not the shared map, which is `{map}`"))
            }
            _ => Some(()),
        }
    }

    fn arguments<const N: usize>(&mut self, call: &ast::Call) -> Option<[Expression; N]> {
        let arguments: Vec<_> = call.arguments()?.expressions().collect();
        let wanted = if N == 1 { "a key" } else { "a key and a value" };
        let name = text(&call.operation()?);
        arguments
            .try_into()
            .ok()
            .or_else(|| self.mismatch(call, &format!("`{name}` takes {wanted}")))
    }

    fn key(&mut self, expression: &Expression) -> Option<Local> {
        match self.typed(expression, Type::Key)? {
            Operand::Local(local) => Some(local),
            Operand::Null | Operand::Flag(_) => self.mismatch(expression, "expected a key"),
        }
    }

    fn unknown_name<T>(&mut self, name: &ast::Name, complaint: &str) -> Option<T> {
        self.unknown.insert(text(name)).then_some(())?;
        self.fail(Code::UnknownName, name, format!("`{}` {complaint}", text(name)))
    }
}

fn is_contains_key(call: &ast::Call) -> bool {
    call.operation().is_some_and(|name| text(&name) == "containsKey")
}
