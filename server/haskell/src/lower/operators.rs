//! Chains of operators, grouped by their fixities.

use base::TextRange;
use haskell_syntax::fixity::{self, ChainItem, Fixity, OperatorTree};
use haskell_syntax::{AstNode, ast};

use super::Lowerer;
use crate::ir::*;
use crate::names::{Entity, Resolution, Space};

impl Lowerer<'_> {
    /// `None` if its declaration cannot be seen.
    pub(super) fn fixity(&self, operator: &ast::Name) -> Option<Fixity> {
        let name = operator.qualified();
        match self.find_local(&name) {
            Some((_, binding)) => {
                Some(self.fixities.get(&binding).copied().unwrap_or(Fixity::DEFAULT))
            }
            None => self.resolver().fixity(Space::Value, &name),
        }
    }

    pub(super) fn infix(&mut self, infix: &ast::InfixExpr) -> ExprId {
        let chain: Vec<_> = infix.chain().collect();
        let is_single = matches!(chain[..], [ChainItem::Operand(_), _, ChainItem::Operand(_)]);
        let mut unseen = Vec::new();
        let fixity_of = |name: &ast::Name| match is_single {
            true => Fixity::DEFAULT,
            false => self.fixity(name).unwrap_or_else(|| {
                unseen.push(name.clone());
                Fixity::DEFAULT
            }),
        };
        match fixity::resolve(chain, fixity_of) {
            Ok(tree) => self.operators(tree, &unseen).0,
            Err(_) if self.annotation.is_some() => {
                self.fault("these operators need brackets".into())
            }
            Err(_) => self.opaque("operators whose fixities conflict", infix.syntax()),
        }
    }

    /// `unseen` are the operators whose fixity was guessed. Such an operator is taken to bind more
    /// tightly than `$`, so only the stretch between two of those is given up.
    fn operators(
        &mut self,
        tree: OperatorTree<ast::Expr>,
        unseen: &[ast::Name],
    ) -> (ExprId, TextRange) {
        let is_loose = |it: &ast::Name| self.fixity(it).is_some_and(|it| it.precedence == 0);
        let guess = match &tree {
            _ if unseen.is_empty() => None,
            OperatorTree::Binary { operator, .. } if is_loose(operator) => None,
            _ => guessed_operator(&tree, unseen),
        };
        if let Some(operator) = guess {
            let (part, range) = self.operators(tree, &[]);
            let construct = format!("`{}`, whose fixity is not known", operator.qualified());
            return (self.at(range, |this| this.unsupported(construct, vec![part])), range);
        }
        crate::with_stack(|| match tree {
            OperatorTree::Operand(operand) => {
                let range = operand.syntax().text_range();
                (self.expr(Some(operand)), range)
            }
            OperatorTree::Negated { minus, operand } => {
                let (operand, range) = self.operators(*operand, unseen);
                let range = range.cover(minus.syntax().text_range());
                (self.at(range, |this| this.call("negate", vec![operand])), range)
            }
            OperatorTree::Binary { left, operator, right } => {
                let (left, start) = self.operators(*left, unseen);
                let function = (!self.is_application(&operator)).then(|| self.name(Some(operator)));
                let (right, end) = self.operators(*right, unseen);
                let range = start.cover(end);
                let call = self.at(range, |this| match function {
                    Some(function) => this.apply(function, vec![left, right]),
                    None => this.apply(left, vec![right]),
                });
                (call, range)
            }
        })
    }

    /// Whether this is the library's `$`.
    fn is_application(&mut self, operator: &ast::Name) -> bool {
        let name = operator.qualified();
        name.base == "$"
            && self.find_local(&name).is_none()
            && matches!(self.resolve(&name),
                Resolution::Found(Entity::Value(def)) | Resolution::Presumed(Entity::Value(def))
                    if self.program.is_library(def.file(self.program.db)))
    }
}

/// An operator of `unseen` in a tree that has more than that one operator.
fn guessed_operator(tree: &OperatorTree<ast::Expr>, unseen: &[ast::Name]) -> Option<ast::Name> {
    let (mut pending, mut count, mut found) = (vec![tree], 0, None);
    while let Some(tree) = pending.pop() {
        match tree {
            OperatorTree::Operand(_) => continue,
            OperatorTree::Negated { operand, .. } => pending.push(operand),
            OperatorTree::Binary { left, operator, right } => {
                found = found.or_else(|| unseen.contains(operator).then_some(operator));
                pending.extend([&**left, &**right]);
            }
        }
        count += 1;
    }
    found.filter(|_| count > 1).cloned()
}
