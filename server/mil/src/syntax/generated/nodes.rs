//! Generated from `grammar/mil.ungram` by `cargo run -p interlock-codegen`.
#![allow(dead_code, unused_macros, clippy::enum_variant_names, clippy::wrong_self_convention)]

use rowan::ast::AstNode;

use super::kind::{Mil as Language, SyntaxKind, SyntaxNode, SyntaxToken};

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
    pub fn blocks(&self) -> impl Iterator<Item = Block> + use<> { children(&self.0) }
    pub fn broken_blocks(&self) -> impl Iterator<Item = BrokenBlock> + use<> { children(&self.0) }
}

node! {
    Block = BLOCK
}
impl Block {
    pub fn label(&self) -> Option<Name> { children(&self.0).next() }
    pub fn header(&self) -> Option<CodeType> { children(&self.0).next() }
    pub fn body(&self) -> Option<Body> { children(&self.0).next() }
}

node! {
    /// A block whose header did not parse, or text that is no block.
    BrokenBlock = BROKEN_BLOCK
}
impl BrokenBlock {
    pub fn label(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    /// Where a label or a lock is defined.
    Name = NAME
}
impl Name {
    pub fn identifier_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IDENTIFIER]) }
}

node! {
    CodeType = CODE_TYPE
}
impl CodeType {
    pub fn forall_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::FORALL_KW]) }
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn binders(&self) -> impl Iterator<Item = Binder> + use<> { children(&self.0) }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
    pub fn dot_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DOT]) }
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn registers(&self) -> impl Iterator<Item = RegisterType> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
    pub fn requires_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::REQUIRES_KW]) }
    pub fn requires(&self) -> Option<LockSet> { children(&self.0).next() }
}

node! {
    Body = BODY
}
impl Body {
    pub fn l_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACE]) }
    pub fn instructions(&self) -> impl Iterator<Item = Instruction> + use<> { children(&self.0) }
    pub fn semicolon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SEMICOLON]) }
    pub fn r_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACE]) }
}

choice! {
    Instruction = Move
        | Add
        | Branch
        | Fork
        | Malloc
        | Load
        | Store
        | NewLock
        | TestSetLock
        | Unlock
        | Jump
        | Done
        | BrokenInstruction
}

node! {
    /// A use of a lock.
    LockName = LOCK_NAME
}
impl LockName {
    pub fn identifier_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IDENTIFIER]) }
}

choice! {
    Type = IntType
        | LockName
        | TupleType
        | CodeType
}

node! {
    IntType = INT_TYPE
}
impl IntType {
    pub fn int_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INT_KW]) }
}

node! {
    TupleType = TUPLE_TYPE
}
impl TupleType {
    pub fn less_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::LESS]) }
    pub fn fields(&self) -> Option<Fields> { children(&self.0).next() }
    pub fn greater_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::GREATER]) }
    pub fn caret_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CARET]) }
    pub fn guard(&self) -> Option<LockName> { children(&self.0).next() }
}

node! {
    Fields = FIELDS
}
impl Fields {
    pub fn types(&self) -> impl Iterator<Item = Type> + use<> { children(&self.0) }
}

node! {
    Binder = BINDER
}
impl Binder {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn bounds(&self) -> Option<Bounds> { children(&self.0).next() }
}

node! {
    RegisterType = REGISTER_TYPE
}
impl RegisterType {
    pub fn register(&self) -> Option<Register> { children(&self.0).next() }
    pub fn colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    LockSet = LOCK_SET
}
impl LockSet {
    pub fn l_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACE]) }
    pub fn locks(&self) -> impl Iterator<Item = LockName> + use<> { children(&self.0) }
    pub fn r_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACE]) }
}

node! {
    Register = REGISTER
}
impl Register {
    pub fn register_name_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::REGISTER_NAME]) }
}

node! {
    Bounds = BOUNDS
}
impl Bounds {
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn below(&self) -> Option<LockSet> { children(&self.0).next() }
    pub fn comma_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COMMA]) }
    pub fn above(&self) -> Option<LockSet> { children(&self.0).nth(1) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

choice! {
    Value = Register
        | Integer
        | Label
        | Application
        | Uninitialised
}

node! {
    Integer = INTEGER
}
impl Integer {
    pub fn number_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::NUMBER]) }
}

node! {
    /// A use of a label.
    Label = LABEL
}
impl Label {
    pub fn identifier_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IDENTIFIER]) }
}

node! {
    /// `f[a,b]`, or `f[a][b]`, which is the same.
    Application = APPLICATION
}
impl Application {
    pub fn code(&self) -> Option<Value> { children(&self.0).next() }
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn arguments(&self) -> impl Iterator<Item = LockName> + use<> { children(&self.0) }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}

node! {
    Uninitialised = UNINITIALISED
}
impl Uninitialised {
    pub fn question_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUESTION]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    Move = MOVE
}
impl Move {
    pub fn target(&self) -> Option<Register> { children(&self.0).next() }
    pub fn colon_equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_EQUALS]) }
    pub fn value(&self) -> Option<Value> { children(&self.0).nth(1) }
}

node! {
    Add = ADD
}
impl Add {
    pub fn target(&self) -> Option<Register> { children(&self.0).next() }
    pub fn colon_equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_EQUALS]) }
    pub fn left(&self) -> Option<Register> { children(&self.0).nth(1) }
    pub fn plus_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PLUS]) }
    pub fn right(&self) -> Option<Value> { children(&self.0).nth(2) }
}

node! {
    Branch = BRANCH
}
impl Branch {
    pub fn if_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IF_KW]) }
    pub fn tested(&self) -> Option<Register> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn expected(&self) -> Option<Value> { children(&self.0).nth(1) }
    pub fn jump_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::JUMP_KW]) }
    pub fn code(&self) -> Option<Value> { children(&self.0).nth(2) }
}

node! {
    Fork = FORK
}
impl Fork {
    pub fn fork_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::FORK_KW]) }
    pub fn code(&self) -> Option<Value> { children(&self.0).next() }
}

node! {
    Malloc = MALLOC
}
impl Malloc {
    pub fn target(&self) -> Option<Register> { children(&self.0).next() }
    pub fn colon_equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_EQUALS]) }
    pub fn malloc_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::MALLOC_KW]) }
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn fields(&self) -> Option<Fields> { children(&self.0).next() }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
    pub fn caret_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CARET]) }
    pub fn guard(&self) -> Option<LockName> { children(&self.0).next() }
}

node! {
    Load = LOAD
}
impl Load {
    pub fn target(&self) -> Option<Register> { children(&self.0).next() }
    pub fn colon_equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_EQUALS]) }
    pub fn tuple(&self) -> Option<Value> { children(&self.0).nth(1) }
    pub fn index(&self) -> Option<Index> { children(&self.0).next() }
}

node! {
    Store = STORE
}
impl Store {
    pub fn tuple(&self) -> Option<Register> { children(&self.0).next() }
    pub fn index(&self) -> Option<Index> { children(&self.0).next() }
    pub fn colon_equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_EQUALS]) }
    pub fn value(&self) -> Option<Value> { children(&self.0).nth(1) }
}

node! {
    NewLock = NEW_LOCK
}
impl NewLock {
    pub fn binder(&self) -> Option<Binder> { children(&self.0).next() }
    pub fn comma_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COMMA]) }
    pub fn target(&self) -> Option<Register> { children(&self.0).next() }
    pub fn colon_equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_EQUALS]) }
    pub fn new_lock_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::NEW_LOCK_KW]) }
}

node! {
    TestSetLock = TEST_SET_LOCK
}
impl TestSetLock {
    pub fn target(&self) -> Option<Register> { children(&self.0).next() }
    pub fn colon_equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_EQUALS]) }
    pub fn test_set_lock_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TEST_SET_LOCK_KW]) }
    pub fn lock(&self) -> Option<Value> { children(&self.0).nth(1) }
}

node! {
    Unlock = UNLOCK
}
impl Unlock {
    pub fn unlock_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::UNLOCK_KW]) }
    pub fn lock(&self) -> Option<Value> { children(&self.0).next() }
}

node! {
    Jump = JUMP
}
impl Jump {
    pub fn jump_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::JUMP_KW]) }
    pub fn code(&self) -> Option<Value> { children(&self.0).next() }
}

node! {
    Done = DONE
}
impl Done {
    pub fn done_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DONE_KW]) }
}

node! {
    BrokenInstruction = BROKEN_INSTRUCTION
}
impl BrokenInstruction {
    pub fn unknown_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::UNKNOWN]) }
}

node! {
    Index = INDEX
}
impl Index {
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn number_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::NUMBER]) }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}
