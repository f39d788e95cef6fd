//! What a declaration that did not parse may have meant to define.

use haskell_syntax::SyntaxKind::*;
use haskell_syntax::ast::{self, Decl, QualifiedName};
use haskell_syntax::{AstNode, SyntaxToken};

use super::collect::Collector;
use super::{Form, InstanceItem, InstanceSource, TypeItem};
use crate::ir::{Definition, Name};

impl Collector<'_> {
    pub(super) fn broken(&mut self, decl: &ast::BrokenDecl, previous: Option<&Decl>) {
        let tokens = decl.syntax().children_with_tokens().filter_map(|it| it.into_token());
        let tokens: Vec<_> = tokens.filter(|token| !token.kind().is_trivia()).collect();
        let Some(first) = tokens.first() else { return };
        let ends_head = |it: &SyntaxToken| matches!(it.text(), "=" | "|" | "::" | "∷" | "where");
        let head = &tokens[..tokens.iter().position(ends_head).unwrap_or(tokens.len())];
        let after_context = head.rsplit(|it| it.kind() == FAT_ARROW).next().unwrap_or(head);
        let first_constructor = names(after_context, &[CON_ID, QUALIFIED_CON_ID, CON_SYM]).next();

        match first.text() {
            "instance" | "deriving" => self.broken_instances(first_constructor),
            "data" | "newtype" | "type" | "class" => {
                let name = first_constructor.map(|name| name.base);
                if let Some(name) = name.filter(|name| !self.tree.types.contains_key(name)) {
                    self.add_type(name, TypeItem::NotParsed, None);
                }
            }
            "infix" | "infixl" | "infixr" | "foreign" => {
                for name in names(head, &[VAR_ID, VAR_SYM]) {
                    self.spoil(&name.base);
                }
            }
            _ => {
                for name in defined_by(head) {
                    if !self.values.contains_key(&name) {
                        self.value(name.clone(), Form::Bodiless, decl.syntax());
                    }
                    self.spoil(&name);
                }
                // No declaration starts so: it may be the rest of the one before.
                if !matches!(first.kind(), VAR_ID | CON_ID | L_PAREN)
                    && let Some(Decl::FunctionClause(clause)) = previous
                    && let Some(name) = clause.name()
                {
                    self.spoil(&name.text());
                }
            }
        }
        if !matches!(first.text(), "instance" | "deriving") {
            let declares_members = matches!(first.text(), "data" | "newtype" | "class" | "pattern");
            let candidates = if declares_members { &tokens } else { head };
            let kinds = [VAR_ID, VAR_SYM, CON_ID, CON_SYM];
            self.tree.doubtful.extend(names(candidates, &kinds).map(|name| name.base));
        }
    }

    fn broken_instances(&mut self, class: Option<QualifiedName>) {
        let instance = class.map(|class| InstanceItem { class, source: InstanceSource::NotParsed });
        self.tree.instances.extend(instance);
    }

    fn spoil(&mut self, name: &str) {
        if let Some(item) = self.values.get(name).and_then(|def| self.tree.defs.get_mut(def)) {
            item.definition = Definition::NotParsed;
        }
    }
}

fn names<'a>(
    tokens: &'a [SyntaxToken],
    kinds: &'a [haskell_syntax::SyntaxKind],
) -> impl Iterator<Item = QualifiedName> + 'a {
    tokens.iter().filter(|it| kinds.contains(&it.kind())).filter_map(QualifiedName::of_token)
}

/// The names that the left side of a clause or a signature would define: the first, one in
/// infix position, and any after a comma.
fn defined_by(head: &[SyntaxToken]) -> Vec<Name> {
    let mut defined = Vec::new();
    let mut depth = 0;
    for (index, token) in head.iter().enumerate() {
        let before = index.checked_sub(1).map(|index| head[index].kind());
        depth += i32::from(matches!(token.kind(), L_PAREN | L_BRACKET | L_BRACE));
        depth -= i32::from(matches!(token.kind(), R_PAREN | R_BRACKET | R_BRACE));
        let is_defined = match token.kind() {
            VAR_ID => depth == 0 && matches!(before, None | Some(COMMA | BACKTICK)),
            VAR_SYM => index > 0 && (depth == 0 || before == Some(L_PAREN)),
            _ => false,
        };
        if is_defined {
            defined.extend(QualifiedName::of_token(token).map(|name| name.base));
        }
    }
    defined
}
