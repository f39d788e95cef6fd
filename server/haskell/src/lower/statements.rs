//! `do` blocks and comprehensions.

use haskell_syntax::ast::{self, Stmt};
use haskell_syntax::{AstNode, Extension};

use super::Lowerer;
use crate::ir::*;

impl Lowerer<'_> {
    pub(super) fn do_block(&mut self, block: &ast::DoExpr) -> ExprId {
        let statements: Vec<_> = block.stmts().collect();
        if block.qualified_do_token().is_some() {
            self.opaque("a qualified `do`", block.syntax())
        } else if block.mdo_token().is_some()
            || statements.iter().any(|it| matches!(it, Stmt::RecStmt(_)))
        {
            self.opaque("a recursive `do`", block.syntax())
        } else {
            self.scoped(|this| this.statements(&statements))
        }
    }

    /// The first statement stands at the current place, and each other one at its own.
    fn statements(&mut self, statements: &[Stmt]) -> ExprId {
        let Some((first, rest)) = statements.split_first() else {
            return self.unsupported("a `do` block that ends in no expression", Vec::new());
        };
        let following = |this: &mut Self| match rest.first() {
            Some(next) => this.at_node(next, |this| this.statements(rest)),
            None => this.statements(rest),
        };
        match first {
            Stmt::ExprStmt(it) if rest.is_empty() => self.expr(it.expr()),
            Stmt::InvariantStmt(it) if rest.is_empty() => {
                self.at_node(it, |this| this.local_invariant(it))
            }
            // Invariants at the end of a block do not change what it returns.
            Stmt::ExprStmt(it) if rest.iter().all(|it| matches!(it, Stmt::InvariantStmt(_))) => {
                let (action, invariants) = (self.expr(it.expr()), following(self));
                let result = self.temporary();
                let value = self.local(result);
                let returned = self.call("pure", vec![value]);
                let body = self.call(">>", vec![invariants, returned]);
                let continuation = self.lambda(vec![result], body);
                self.call(">>=", vec![action, continuation])
            }
            Stmt::ExprStmt(it) => {
                let actions = vec![self.expr(it.expr()), following(self)];
                self.call(">>", actions)
            }
            Stmt::InvariantStmt(it) => {
                let actions =
                    vec![self.at_node(it, |this| this.local_invariant(it)), following(self)];
                self.call(">>", actions)
            }
            Stmt::LetStmt(it) => {
                let declared = self.declarations(it.decl_list());
                let body = following(self);
                self.let_in(declared, body)
            }
            Stmt::BindStmt(it) => {
                let action = self.expr(it.expr());
                let fail = |this: &mut Self| {
                    let reason = this.text("a pattern does not match in a `do` block");
                    this.call("fail", vec![reason])
                };
                let continuation =
                    self.at_node(it, |this| this.continuation(it.pat(), following, fail));
                self.call(">>=", vec![action, continuation])
            }
            Stmt::RecStmt(_) | Stmt::TransformStmt(_) => {
                let parts = vec![self.opaque("this statement", first.syntax()), following(self)];
                self.unsupported("this statement", parts)
            }
        }
    }

    /// `\pattern -> body`, which gives `otherwise` if the pattern does not match.
    fn continuation(
        &mut self,
        pattern: Option<ast::Pat>,
        body: impl FnOnce(&mut Self) -> ExprId,
        otherwise: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let mark = self.mark();
        let (parameter, pattern) = self.binder(pattern);
        let mut body = body(self);
        self.leave(mark);
        if let Some(pattern) = pattern {
            let mut arms = vec![(pattern, body)];
            if self.is_refutable(pattern) {
                arms.push((self.patterns.alloc(Pattern::Wildcard), otherwise(self)));
            }
            let value = self.local(parameter);
            body = self.matching(value, arms);
        }
        self.lambda(vec![parameter], body)
    }

    pub(super) fn comprehension(&mut self, comprehension: &ast::ComprehensionExpr) -> ExprId {
        let branches: Vec<Vec<_>> =
            comprehension.branches().map(|it| it.stmts().collect()).collect();
        let is_plain =
            |it: &Stmt| matches!(it, Stmt::BindStmt(_) | Stmt::LetStmt(_) | Stmt::ExprStmt(_));
        match &branches[..] {
            [only] if only.iter().all(is_plain) && !self.has(Extension::MonadComprehensions) => {
                self.scoped(|this| this.qualifiers(only, &comprehension.element()))
            }
            _ => self.opaque("an extended comprehension", comprehension.syntax()),
        }
    }

    fn qualifiers(&mut self, qualifiers: &[Stmt], element: &Option<ast::Expr>) -> ExprId {
        let empty = |this: &mut Self| this.list(Vec::new());
        let Some((first, rest)) = qualifiers.split_first() else {
            let element = self.expr(element.clone());
            return self.list(vec![element]);
        };
        let following = |this: &mut Self| crate::with_stack(|| this.qualifiers(rest, element));
        match first {
            Stmt::BindStmt(it) => {
                let mut source = self.expr(it.expr());
                let guards: Option<Vec<_>> = rest.iter().map(as_guard).collect();
                // `map` is as lazy as the comprehension only if the pattern forces nothing.
                let is_inert =
                    matches!(it.pat(), Some(ast::Pat::VarPat(_) | ast::Pat::WildcardPat(_)));
                let Some(guards) = guards.filter(|_| is_inert && !self.has(Extension::Strict))
                else {
                    let function = self.continuation(it.pat(), following, empty);
                    return self.call("concatMapList", vec![function, source]);
                };
                for guard in guards {
                    let test = self.continuation(it.pat(), |this| this.expr(Some(guard)), empty);
                    source = self.call("filter", vec![test, source]);
                }
                let function =
                    self.continuation(it.pat(), |this| this.expr(element.clone()), empty);
                self.call("map", vec![function, source])
            }
            Stmt::LetStmt(it) => {
                let declared = self.declarations(it.decl_list());
                let body = following(self);
                self.let_in(declared, body)
            }
            guard => {
                let (condition, yes, no) =
                    (self.expr(as_guard(guard)), following(self), empty(self));
                self.conditional(condition, yes, no)
            }
        }
    }
}

fn as_guard(statement: &Stmt) -> Option<ast::Expr> {
    match statement {
        Stmt::ExprStmt(it) => it.expr(),
        _ => None,
    }
}
