//! Generated from `grammar/mil.ungram` by `cargo run -p interlock-codegen`.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(non_camel_case_types, clippy::upper_case_acronyms)]
#[repr(u16)]
pub enum SyntaxKind {
    WHITESPACE,
    COMMENT,
    END_OF_LINE,
    END_OF_FILE,
    L_BRACE,
    SEMICOLON,
    R_BRACE,
    IDENTIFIER,
    INT_KW,
    LESS,
    GREATER,
    CARET,
    FORALL_KW,
    L_BRACKET,
    R_BRACKET,
    DOT,
    L_PAREN,
    R_PAREN,
    REQUIRES_KW,
    COLON,
    COLON_COLON,
    COMMA,
    REGISTER_NAME,
    NUMBER,
    QUESTION,
    COLON_EQUALS,
    PLUS,
    IF_KW,
    EQUALS,
    JUMP_KW,
    FORK_KW,
    MALLOC_KW,
    NEW_LOCK_KW,
    TEST_SET_LOCK_KW,
    UNLOCK_KW,
    DONE_KW,
    UNKNOWN,
    PROGRAM,
    BLOCK,
    BROKEN_BLOCK,
    NAME,
    CODE_TYPE,
    BODY,
    LOCK_NAME,
    INT_TYPE,
    TUPLE_TYPE,
    FIELDS,
    BINDER,
    REGISTER_TYPE,
    LOCK_SET,
    REGISTER,
    BOUNDS,
    INTEGER,
    LABEL,
    APPLICATION,
    UNINITIALISED,
    MOVE,
    ADD,
    BRANCH,
    FORK,
    MALLOC,
    LOAD,
    STORE,
    NEW_LOCK,
    TEST_SET_LOCK,
    UNLOCK,
    JUMP,
    DONE,
    BROKEN_INSTRUCTION,
    INDEX,
}

impl SyntaxKind {
    const ALL: &[Self] = &[
        Self::WHITESPACE, Self::COMMENT, Self::END_OF_LINE, Self::END_OF_FILE,
        Self::L_BRACE, Self::SEMICOLON, Self::R_BRACE, Self::IDENTIFIER,
        Self::INT_KW, Self::LESS, Self::GREATER, Self::CARET,
        Self::FORALL_KW, Self::L_BRACKET, Self::R_BRACKET, Self::DOT,
        Self::L_PAREN, Self::R_PAREN, Self::REQUIRES_KW, Self::COLON,
        Self::COLON_COLON, Self::COMMA, Self::REGISTER_NAME, Self::NUMBER,
        Self::QUESTION, Self::COLON_EQUALS, Self::PLUS, Self::IF_KW,
        Self::EQUALS, Self::JUMP_KW, Self::FORK_KW, Self::MALLOC_KW,
        Self::NEW_LOCK_KW, Self::TEST_SET_LOCK_KW, Self::UNLOCK_KW, Self::DONE_KW,
        Self::UNKNOWN, Self::PROGRAM, Self::BLOCK, Self::BROKEN_BLOCK,
        Self::NAME, Self::CODE_TYPE, Self::BODY, Self::LOCK_NAME,
        Self::INT_TYPE, Self::TUPLE_TYPE, Self::FIELDS, Self::BINDER,
        Self::REGISTER_TYPE, Self::LOCK_SET, Self::REGISTER, Self::BOUNDS,
        Self::INTEGER, Self::LABEL, Self::APPLICATION, Self::UNINITIALISED,
        Self::MOVE, Self::ADD, Self::BRANCH, Self::FORK,
        Self::MALLOC, Self::LOAD, Self::STORE, Self::NEW_LOCK,
        Self::TEST_SET_LOCK, Self::UNLOCK, Self::JUMP, Self::DONE,
        Self::BROKEN_INSTRUCTION, Self::INDEX,
    ];

    pub fn is_trivia(self) -> bool {
        matches!(self, Self::WHITESPACE | Self::COMMENT)
    }

    /// The kind of a keyword, whether reserved or contextual.
    pub fn from_keyword(text: &str) -> Option<Self> {
        match text {
            "int" => Some(Self::INT_KW),
            "forall" => Some(Self::FORALL_KW),
            "requires" => Some(Self::REQUIRES_KW),
            "if" => Some(Self::IF_KW),
            "jump" => Some(Self::JUMP_KW),
            "fork" => Some(Self::FORK_KW),
            "malloc" => Some(Self::MALLOC_KW),
            "newLock" => Some(Self::NEW_LOCK_KW),
            "testSetLock" => Some(Self::TEST_SET_LOCK_KW),
            "unlock" => Some(Self::UNLOCK_KW),
            "done" => Some(Self::DONE_KW),
            _ => None,
        }
    }

    /// The usual spelling of a keyword or of punctuation.
    pub fn spelling(self) -> Option<&'static str> {
        match self {
            Self::L_BRACE => Some("{"),
            Self::SEMICOLON => Some(";"),
            Self::R_BRACE => Some("}"),
            Self::INT_KW => Some("int"),
            Self::LESS => Some("<"),
            Self::GREATER => Some(">"),
            Self::CARET => Some("^"),
            Self::FORALL_KW => Some("forall"),
            Self::L_BRACKET => Some("["),
            Self::R_BRACKET => Some("]"),
            Self::DOT => Some("."),
            Self::L_PAREN => Some("("),
            Self::R_PAREN => Some(")"),
            Self::REQUIRES_KW => Some("requires"),
            Self::COLON => Some(":"),
            Self::COLON_COLON => Some("::"),
            Self::COMMA => Some(","),
            Self::QUESTION => Some("?"),
            Self::COLON_EQUALS => Some(":="),
            Self::PLUS => Some("+"),
            Self::IF_KW => Some("if"),
            Self::EQUALS => Some("="),
            Self::JUMP_KW => Some("jump"),
            Self::FORK_KW => Some("fork"),
            Self::MALLOC_KW => Some("malloc"),
            Self::NEW_LOCK_KW => Some("newLock"),
            Self::TEST_SET_LOCK_KW => Some("testSetLock"),
            Self::UNLOCK_KW => Some("unlock"),
            Self::DONE_KW => Some("done"),
            _ => None,
        }
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mil {}

impl rowan::Language for Mil {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Mil>;
pub type SyntaxToken = rowan::SyntaxToken<Mil>;
pub type SyntaxElement = rowan::SyntaxElement<Mil>;
pub type SyntaxNodePtr = rowan::ast::SyntaxNodePtr<Mil>;
