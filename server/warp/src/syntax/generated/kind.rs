//! Generated from `grammar/warp.ungram` by `cargo run -p interlock-codegen`.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(non_camel_case_types, clippy::upper_case_acronyms)]
#[repr(u16)]
pub enum SyntaxKind {
    WHITESPACE,
    COMMENT,
    END_OF_FILE,
    MODIFIER,
    FOREIGN_KEYWORD,
    COMMA,
    QUESTION,
    AT,
    CLASS_KW,
    L_BRACE,
    R_BRACE,
    IMPORT_KW,
    PACKAGE_KW,
    SEMICOLON,
    EQUALS,
    THROWS_KW,
    L_PAREN,
    R_PAREN,
    UNKNOWN,
    IDENTIFIER,
    LESS,
    GREATER,
    L_BRACKET,
    R_BRACKET,
    IF_KW,
    ELSE_KW,
    WHILE_KW,
    RETURN_KW,
    NULL_KW,
    TRUE_KW,
    FALSE_KW,
    NUMBER,
    STRING,
    THIS_KW,
    DOT,
    NEW_KW,
    BANG,
    EQUALS_EQUALS,
    BANG_EQUALS,
    AMPERSAND_AMPERSAND,
    PIPE_PIPE,
    PROGRAM,
    CLASS,
    FIELD,
    METHOD,
    IMPORT,
    BROKEN,
    NAME,
    TYPE,
    PARAMETERS,
    BLOCK,
    PARAMETER,
    DECLARATION,
    ASSIGNMENT,
    EVALUATION,
    IF_ELSE,
    WHILE_LOOP,
    EXIT,
    VARIABLE,
    LITERAL,
    CALL,
    CREATION,
    PARENTHESIZED,
    NEGATION,
    COMPARISON,
    CONJUNCTION,
    DISJUNCTION,
    ARGUMENTS,
}

impl SyntaxKind {
    const ALL: &[Self] = &[
        Self::WHITESPACE, Self::COMMENT, Self::END_OF_FILE, Self::MODIFIER,
        Self::FOREIGN_KEYWORD, Self::COMMA, Self::QUESTION, Self::AT,
        Self::CLASS_KW, Self::L_BRACE, Self::R_BRACE, Self::IMPORT_KW,
        Self::PACKAGE_KW, Self::SEMICOLON, Self::EQUALS, Self::THROWS_KW,
        Self::L_PAREN, Self::R_PAREN, Self::UNKNOWN, Self::IDENTIFIER,
        Self::LESS, Self::GREATER, Self::L_BRACKET, Self::R_BRACKET,
        Self::IF_KW, Self::ELSE_KW, Self::WHILE_KW, Self::RETURN_KW,
        Self::NULL_KW, Self::TRUE_KW, Self::FALSE_KW, Self::NUMBER,
        Self::STRING, Self::THIS_KW, Self::DOT, Self::NEW_KW,
        Self::BANG, Self::EQUALS_EQUALS, Self::BANG_EQUALS, Self::AMPERSAND_AMPERSAND,
        Self::PIPE_PIPE, Self::PROGRAM, Self::CLASS, Self::FIELD,
        Self::METHOD, Self::IMPORT, Self::BROKEN, Self::NAME,
        Self::TYPE, Self::PARAMETERS, Self::BLOCK, Self::PARAMETER,
        Self::DECLARATION, Self::ASSIGNMENT, Self::EVALUATION, Self::IF_ELSE,
        Self::WHILE_LOOP, Self::EXIT, Self::VARIABLE, Self::LITERAL,
        Self::CALL, Self::CREATION, Self::PARENTHESIZED, Self::NEGATION,
        Self::COMPARISON, Self::CONJUNCTION, Self::DISJUNCTION, Self::ARGUMENTS,
    ];

    pub fn is_trivia(self) -> bool {
        matches!(self, Self::WHITESPACE | Self::COMMENT)
    }

    /// The kind of a keyword, whether reserved or contextual.
    pub fn from_keyword(text: &str) -> Option<Self> {
        match text {
            "class" => Some(Self::CLASS_KW),
            "import" => Some(Self::IMPORT_KW),
            "package" => Some(Self::PACKAGE_KW),
            "throws" => Some(Self::THROWS_KW),
            "if" => Some(Self::IF_KW),
            "else" => Some(Self::ELSE_KW),
            "while" => Some(Self::WHILE_KW),
            "return" => Some(Self::RETURN_KW),
            "null" => Some(Self::NULL_KW),
            "true" => Some(Self::TRUE_KW),
            "false" => Some(Self::FALSE_KW),
            "this" => Some(Self::THIS_KW),
            "new" => Some(Self::NEW_KW),
            _ => None,
        }
    }

    /// The usual spelling of a keyword or of punctuation.
    pub fn spelling(self) -> Option<&'static str> {
        match self {
            Self::COMMA => Some(","),
            Self::QUESTION => Some("?"),
            Self::AT => Some("@"),
            Self::CLASS_KW => Some("class"),
            Self::L_BRACE => Some("{"),
            Self::R_BRACE => Some("}"),
            Self::IMPORT_KW => Some("import"),
            Self::PACKAGE_KW => Some("package"),
            Self::SEMICOLON => Some(";"),
            Self::EQUALS => Some("="),
            Self::THROWS_KW => Some("throws"),
            Self::L_PAREN => Some("("),
            Self::R_PAREN => Some(")"),
            Self::LESS => Some("<"),
            Self::GREATER => Some(">"),
            Self::L_BRACKET => Some("["),
            Self::R_BRACKET => Some("]"),
            Self::IF_KW => Some("if"),
            Self::ELSE_KW => Some("else"),
            Self::WHILE_KW => Some("while"),
            Self::RETURN_KW => Some("return"),
            Self::NULL_KW => Some("null"),
            Self::TRUE_KW => Some("true"),
            Self::FALSE_KW => Some("false"),
            Self::THIS_KW => Some("this"),
            Self::DOT => Some("."),
            Self::NEW_KW => Some("new"),
            Self::BANG => Some("!"),
            Self::EQUALS_EQUALS => Some("=="),
            Self::BANG_EQUALS => Some("!="),
            Self::AMPERSAND_AMPERSAND => Some("&&"),
            Self::PIPE_PIPE => Some("||"),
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
pub enum Warp {}

impl rowan::Language for Warp {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[usize::from(raw.0)]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Warp>;
pub type SyntaxToken = rowan::SyntaxToken<Warp>;
pub type SyntaxElement = rowan::SyntaxElement<Warp>;
pub type SyntaxNodePtr = rowan::ast::SyntaxNodePtr<Warp>;
