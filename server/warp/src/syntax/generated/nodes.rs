//! Generated from `grammar/warp.ungram` by `cargo run -p interlock-codegen`.
#![allow(dead_code, unused_macros, clippy::enum_variant_names, clippy::wrong_self_convention)]

use rowan::ast::AstNode;

use super::kind::{Warp as Language, SyntaxKind, SyntaxNode, SyntaxToken};

fn token(parent: &SyntaxNode, kinds: &[SyntaxKind]) -> Option<SyntaxToken> {
    parent.children_with_tokens().filter_map(|it| it.into_token()).find(|it| kinds.contains(&it.kind()))
}

fn children<N: AstNode<Language = Language>>(parent: &SyntaxNode) -> impl Iterator<Item = N> + use<N> {
    parent.children().filter_map(N::cast)
}

fn after<N: AstNode<Language = Language>>(parent: &SyntaxNode, token: SyntaxKind) -> impl Iterator<Item = N> + use<N> {
    parent.children_with_tokens().skip_while(move |it| it.kind() != token).filter_map(|it| N::cast(it.into_node()?))
}

macro_rules! node {
    ($(#[$documentation:meta])* $name:ident = $kind:ident) => {
        $(#[$documentation])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(SyntaxNode);

        impl AstNode for $name {
            type Language = Language;
            fn can_cast(kind: SyntaxKind) -> bool { kind == SyntaxKind::$kind }
            fn cast(node: SyntaxNode) -> Option<Self> { Self::can_cast(node.kind()).then(|| Self(node)) }
            fn syntax(&self) -> &SyntaxNode { &self.0 }
        }
    };
}

macro_rules! choice {
    ($(#[$documentation:meta])* $name:ident = $($variant:ident)|*) => {
        $(#[$documentation])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant($variant)),* }

        impl AstNode for $name {
            type Language = Language;
            fn can_cast(kind: SyntaxKind) -> bool { $($variant::can_cast(kind))||* }
            fn cast(node: SyntaxNode) -> Option<Self> {
                let kind = node.kind();
                $(if $variant::can_cast(kind) { return $variant::cast(node).map(Self::$variant); })*
                None
            }
            fn syntax(&self) -> &SyntaxNode { match self { $(Self::$variant(it) => it.syntax()),* } }
        }

        $(impl From<$variant> for $name {
            fn from(node: $variant) -> Self { Self::$variant(node) }
        })*
    };
}

node! {
    Program = PROGRAM
}
impl Program {
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> { children(&self.0) }
}

choice! {
    Item = Class
        | Field
        | Method
        | Import
        | Broken
}

node! {
    Class = CLASS
}
impl Class {
    pub fn class_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CLASS_KW]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn l_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACE]) }
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> { children(&self.0) }
    pub fn r_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACE]) }
}

node! {
    /// The initializer is not read.
    Field = FIELD
}
impl Field {
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn semicolon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SEMICOLON]) }
}

node! {
    Method = METHOD
}
impl Method {
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn parameters(&self) -> Option<Parameters> { children(&self.0).next() }
    pub fn throws_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::THROWS_KW]) }
    pub fn body(&self) -> Option<Block> { children(&self.0).next() }
}

node! {
    /// `package …;` or `import …;`
    Import = IMPORT
}
impl Import {
    pub fn import_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IMPORT_KW]) }
    pub fn package_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PACKAGE_KW]) }
    pub fn semicolon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SEMICOLON]) }
}

node! {
    /// Text that is no item or no statement.
    Broken = BROKEN
}
impl Broken {
    pub fn unknown_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::UNKNOWN]) }
}

node! {
    Name = NAME
}
impl Name {
    pub fn identifier_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IDENTIFIER]) }
}

node! {
    /// The name is the last part of a qualified one.
    Type = TYPE
}
impl Type {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn less_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::LESS]) }
    pub fn greater_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::GREATER]) }
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}

node! {
    Parameters = PARAMETERS
}
impl Parameters {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    Block = BLOCK
}
impl Block {
    pub fn l_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACE]) }
    pub fn statements(&self) -> impl Iterator<Item = Statement> + use<> { children(&self.0) }
    pub fn r_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACE]) }
}

node! {
    Parameter = PARAMETER
}
impl Parameter {
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
}

choice! {
    Statement = Block
        | Declaration
        | Assignment
        | Evaluation
        | IfElse
        | WhileLoop
        | Exit
}

node! {
    Declaration = DECLARATION
}
impl Declaration {
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn value(&self) -> Option<Expression> { children(&self.0).next() }
    pub fn semicolon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SEMICOLON]) }
}

node! {
    Assignment = ASSIGNMENT
}
impl Assignment {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn value(&self) -> Option<Expression> { children(&self.0).next() }
    pub fn semicolon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SEMICOLON]) }
}

node! {
    Evaluation = EVALUATION
}
impl Evaluation {
    pub fn expression(&self) -> Option<Expression> { children(&self.0).next() }
    pub fn semicolon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SEMICOLON]) }
}

node! {
    IfElse = IF_ELSE
}
impl IfElse {
    pub fn if_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IF_KW]) }
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn condition(&self) -> Option<Expression> { children(&self.0).next() }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
    pub fn consequent(&self) -> Option<Statement> { children(&self.0).next() }
    pub fn else_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ELSE_KW]) }
    pub fn alternative(&self) -> Option<Statement> { children(&self.0).nth(1) }
}

node! {
    WhileLoop = WHILE_LOOP
}
impl WhileLoop {
    pub fn while_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::WHILE_KW]) }
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn condition(&self) -> Option<Expression> { children(&self.0).next() }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
    pub fn body(&self) -> Option<Statement> { children(&self.0).next() }
}

node! {
    Exit = EXIT
}
impl Exit {
    pub fn return_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::RETURN_KW]) }
    pub fn value(&self) -> Option<Expression> { children(&self.0).next() }
    pub fn semicolon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SEMICOLON]) }
}

choice! {
    Expression = Variable
        | Literal
        | Call
        | Creation
        | Parenthesized
        | Negation
        | Comparison
        | Conjunction
        | Disjunction
}

node! {
    Variable = VARIABLE
}
impl Variable {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    /// Numbers and strings stand only among the arguments of `new`.
    Literal = LITERAL
}
impl Literal {
    pub fn value_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::NULL_KW, SyntaxKind::TRUE_KW, SyntaxKind::FALSE_KW, SyntaxKind::NUMBER, SyntaxKind::STRING]) }
}

node! {
    Call = CALL
}
impl Call {
    pub fn this_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::THIS_KW]) }
    pub fn map(&self) -> Option<Name> { children(&self.0).next() }
    pub fn dot_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DOT]) }
    pub fn operation(&self) -> Option<Name> { children(&self.0).nth(1) }
    pub fn arguments(&self) -> Option<Arguments> { children(&self.0).next() }
}

node! {
    Creation = CREATION
}
impl Creation {
    pub fn new_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::NEW_KW]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn arguments(&self) -> Option<Arguments> { children(&self.0).next() }
}

node! {
    /// With a type, a cast, which is ignored.
    Parenthesized = PARENTHESIZED
}
impl Parenthesized {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn expression(&self) -> Option<Expression> { children(&self.0).next() }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    Negation = NEGATION
}
impl Negation {
    pub fn bang_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::BANG]) }
    pub fn expression(&self) -> Option<Expression> { children(&self.0).next() }
}

node! {
    Comparison = COMPARISON
}
impl Comparison {
    pub fn left(&self) -> Option<Expression> { children(&self.0).next() }
    pub fn operator_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS_EQUALS, SyntaxKind::BANG_EQUALS]) }
    pub fn right(&self) -> Option<Expression> { children(&self.0).nth(1) }
}

node! {
    Conjunction = CONJUNCTION
}
impl Conjunction {
    pub fn operands(&self) -> impl Iterator<Item = Expression> + use<> { children(&self.0) }
    pub fn ampersand_ampersand_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::AMPERSAND_AMPERSAND]) }
}

node! {
    Disjunction = DISJUNCTION
}
impl Disjunction {
    pub fn operands(&self) -> impl Iterator<Item = Expression> + use<> { children(&self.0) }
    pub fn pipe_pipe_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PIPE_PIPE]) }
}

node! {
    Arguments = ARGUMENTS
}
impl Arguments {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn expressions(&self) -> impl Iterator<Item = Expression> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}
