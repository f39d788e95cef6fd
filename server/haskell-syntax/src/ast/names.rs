//! The text of names, without brackets or backticks, and with `’` read as a prime.

use smol_str::SmolStr;

use crate::SyntaxKind::*;
use crate::ast::{BrokenDecl, BrokenHeader, BrokenImport, ModuleName, Name};
use crate::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct QualifiedName {
    /// The `Data.Map` of `Data.Map.insert`.
    pub qualifier: Option<SmolStr>,
    pub base: SmolStr,
}

impl QualifiedName {
    /// The name that a token spells, if it is an identifier or an operator.
    pub fn of_token(token: &SyntaxToken) -> Option<QualifiedName> {
        QualifiedName::of_text(token.kind(), token.text())
    }

    /// The same, for a token of the green tree.
    pub fn of_text(kind: SyntaxKind, text: &str) -> Option<QualifiedName> {
        let split = match kind {
            VAR_ID | CON_ID | VAR_SYM | CON_SYM => 0,
            QUALIFIED_VAR_ID | QUALIFIED_CON_ID => text.rfind('.')? + 1,
            QUALIFIED_VAR_SYM | QUALIFIED_CON_SYM => qualifier_length(text),
            _ => return None,
        };
        let qualifier = split.checked_sub(1).map(|end| normalise(&text[..end]));
        Some(QualifiedName { qualifier, base: normalise(&text[split..]) })
    }
}

impl std::fmt::Display for QualifiedName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.qualifier {
            Some(qualifier) => write!(formatter, "{qualifier}.{}", self.base),
            None => formatter.write_str(&self.base),
        }
    }
}

/// An operator may itself hold dots, as in `Lens..~`.
fn qualifier_length(operator: &str) -> usize {
    let parts = operator.split_inclusive('.');
    parts.take_while(|part| part.starts_with(char::is_alphabetic)).map(str::len).sum()
}

fn normalise(text: &str) -> SmolStr {
    if text.is_ascii() { text.into() } else { text.replace('’', "'").into() }
}

fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens().filter_map(|it| it.into_token()).filter(|it| !it.kind().is_trivia())
}

impl Name {
    /// The identifier or operator. `(,)`, `[]` and `(->)` have none.
    pub fn token(&self) -> Option<SyntaxToken> {
        tokens(self.syntax()).find(|it| is_name(it.kind()))
    }

    /// Built-in constructors have the bases `(,)`, `(,,)`, `()`, `[]` and `(->)`.
    pub fn qualified(&self) -> QualifiedName {
        self.token().as_ref().and_then(QualifiedName::of_token).unwrap_or_else(|| {
            let parts = tokens(self.syntax()).filter_map(|it| it.kind().spelling());
            QualifiedName { qualifier: None, base: parts.collect() }
        })
    }

    /// The name without its qualifier.
    pub fn text(&self) -> SmolStr {
        self.qualified().base
    }

    pub fn qualifier(&self) -> Option<SmolStr> {
        self.qualified().qualifier
    }

    /// Whether it is spelled as a constructor: with a capital, a colon or built-in brackets.
    pub fn is_constructor(&self) -> bool {
        self.token().is_none_or(|it| {
            matches!(it.kind(), CON_ID | CON_SYM | QUALIFIED_CON_ID | QUALIFIED_CON_SYM)
        })
    }

    pub fn is_symbolic(&self) -> bool {
        self.token().is_some_and(|it| {
            matches!(it.kind(), VAR_SYM | CON_SYM | QUALIFIED_VAR_SYM | QUALIFIED_CON_SYM)
        })
    }
}

fn is_name(kind: SyntaxKind) -> bool {
    matches!(kind, VAR_ID | CON_ID | VAR_SYM | CON_SYM)
        || matches!(
            kind,
            QUALIFIED_VAR_ID | QUALIFIED_CON_ID | QUALIFIED_VAR_SYM | QUALIFIED_CON_SYM
        )
}

impl ModuleName {
    pub fn text(&self) -> SmolStr {
        tokens(self.syntax()).next().map(|it| normalise(it.text())).unwrap_or_default()
    }
}

impl BrokenDecl {
    /// Every name among its tokens, in order: all that it may define or mention.
    pub fn names(&self) -> impl Iterator<Item = QualifiedName> + use<> {
        tokens(self.syntax()).filter_map(|it| QualifiedName::of_token(&it))
    }
}

fn first_module_name(node: &SyntaxNode) -> Option<SmolStr> {
    let name = tokens(node).find(|it| matches!(it.kind(), CON_ID | QUALIFIED_CON_ID))?;
    Some(normalise(name.text()))
}

impl BrokenHeader {
    pub fn module_name(&self) -> Option<SmolStr> {
        first_module_name(self.syntax())
    }
}

impl BrokenImport {
    pub fn module_name(&self) -> Option<SmolStr> {
        first_module_name(self.syntax())
    }
}
