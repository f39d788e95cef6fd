//! Accessors that the grammar cannot describe.

use rowan::{GreenNodeData, NodeOrToken, TextRange, TextSize};

use crate::SyntaxKind::*;
use crate::ast::*;
use crate::fixity::{Associativity, ChainItem, Fixity};
use crate::{AstNode, Haskell, LiteralValue, SyntaxNode, literal};

impl Module {
    /// The top-level annotations in order, whether they stand between declarations or inside one.
    pub fn annotations(&self) -> impl Iterator<Item = Annotation> + use<> {
        self.annotations_within::<fn(TextRange) -> bool>(|_| true)
    }

    /// The same, looking only into the declarations whose range `may_hold` one.
    pub fn annotations_within<F: Fn(TextRange) -> bool>(
        &self,
        may_hold: F,
    ) -> impl Iterator<Item = Annotation> + use<F> {
        let root = self.syntax().clone();
        let mut ranges = Vec::new();
        find_annotations(&root.green(), root.text_range().start(), &may_hold, &mut ranges);
        ranges.into_iter().filter_map(move |range| {
            root.covering_element(range).ancestors().find_map(Annotation::cast)
        })
    }
}

/// Walks the green tree, which unlike the typed one allocates nothing on the way.
fn find_annotations(
    node: &GreenNodeData,
    mut offset: TextSize,
    may_hold: &dyn Fn(TextRange) -> bool,
    into: &mut Vec<TextRange>,
) {
    for child in node.children() {
        let range = TextRange::at(offset, child.text_len());
        match child {
            NodeOrToken::Node(child) if child.kind() == ANNOTATION.into() => into.push(range),
            NodeOrToken::Node(child) if may_hold(range) => {
                find_annotations(child, offset, &|_| true, into)
            }
            _ => {}
        }
        offset += child.text_len();
    }
}

impl Import {
    /// Whether it is marked `{-# SOURCE #-}`.
    pub fn is_source(&self) -> bool {
        let mut tokens = self.syntax().children_with_tokens().filter_map(|it| it.into_token());
        tokens.any(|it| it.kind() == PRAGMA && it.text().to_ascii_uppercase().contains("SOURCE"))
    }
}

impl Literal {
    /// Nothing for an unboxed literal, a vast number, or text that holds a surrogate code point.
    pub fn value(&self) -> Option<LiteralValue> {
        let token = self.syntax().first_token()?;
        match token.kind() {
            INTEGER => literal::integer(token.text()),
            FLOAT => literal::float(token.text()),
            CHAR => literal::character(token.text()),
            _ => literal::string(token.text()),
        }
    }
}

impl FixityDecl {
    pub fn fixity(&self) -> Fixity {
        let associativity = match self.syntax().first_token().map(|it| it.kind()) {
            Some(INFIXL_KW) => Associativity::Left,
            Some(INFIXR_KW) => Associativity::Right,
            _ => Associativity::None,
        };
        let precedence = match self.precedence().and_then(|it| it.value()) {
            Some(LiteralValue::Integer(value)) => u8::try_from(value).ok(),
            _ => None,
        };
        Fixity { associativity, precedence: precedence.unwrap_or(Fixity::DEFAULT.precedence) }
    }
}

fn chain<T: AstNode<Language = Haskell>>(
    node: &SyntaxNode,
) -> impl Iterator<Item = ChainItem<T>> + use<T> {
    node.children().filter_map(|child| match child.kind() {
        NAME => Name::cast(child).map(ChainItem::Operator),
        NEGATION => Negation::cast(child).map(ChainItem::Negation),
        _ => T::cast(child).map(ChainItem::Operand),
    })
}

impl InfixExpr {
    /// The input of [`crate::fixity::resolve`].
    pub fn chain(&self) -> impl Iterator<Item = ChainItem<Expr>> + use<> {
        chain(self.syntax())
    }
}

impl InfixPat {
    /// The input of [`crate::fixity::resolve`]. A negative literal is an operand.
    pub fn chain(&self) -> impl Iterator<Item = ChainItem<Pat>> + use<> {
        chain(self.syntax())
    }
}

impl InfixType {
    /// The input of [`crate::fixity::resolve`].
    pub fn chain(&self) -> impl Iterator<Item = ChainItem<Type>> + use<> {
        chain(self.syntax())
    }
}

impl TupleSection {
    /// Each component, or nothing where it is left out.
    pub fn slots(&self) -> Vec<Option<Expr>> {
        let mut slots = Vec::new();
        let mut slot = None;
        for child in self.syntax().children_with_tokens() {
            match child {
                NodeOrToken::Node(node) => slot = slot.or(Expr::cast(node)),
                NodeOrToken::Token(token) if token.kind() == COMMA => slots.push(slot.take()),
                NodeOrToken::Token(_) => {}
            }
        }
        slots.push(slot);
        slots
    }
}

impl Type {
    /// The components of a tuple, or else the type itself, without brackets.
    fn components(self) -> Vec<Type> {
        match self {
            Type::TupleType(tuple) => tuple.elements().flat_map(Type::components).collect(),
            Type::ParenType(inner) => inner.ty().map(Type::components).unwrap_or_default(),
            other => vec![other],
        }
    }
}

impl Context {
    pub fn constraints(&self) -> Vec<Type> {
        self.ty().map(Type::components).unwrap_or_default()
    }
}

impl DerivingClause {
    pub fn each_class(&self) -> Vec<Type> {
        self.classes().map(Type::components).unwrap_or_default()
    }
}

impl WhereClause {
    pub fn decls(&self) -> impl Iterator<Item = Decl> + use<> {
        self.decl_list().into_iter().flat_map(|list| list.decls())
    }
}
