//! Identifiers, keywords and operators.

use super::Lexer;
use super::characters::{is_identifier_part, is_large, is_small, is_symbol};
use crate::Extension::*;
use crate::SyntaxKind::{self, *};

impl Lexer<'_> {
    fn identifier(&mut self) {
        self.skip_while(is_identifier_part);
        self.magic_hashes();
    }

    pub(super) fn magic_hashes(&mut self) {
        if self.byte(0) == b'#' && self.has(MagicHash) {
            self.skip_while(|it| it == '#');
        }
    }

    pub(super) fn variable(&mut self) -> SyntaxKind {
        let start = self.position;
        self.identifier();
        match &self.text[start..self.position] {
            "_" => UNDERSCORE,
            "case" => CASE_KW,
            "class" => CLASS_KW,
            "data" => DATA_KW,
            "default" => DEFAULT_KW,
            "deriving" => DERIVING_KW,
            "do" => DO_KW,
            "else" => ELSE_KW,
            "if" => IF_KW,
            "import" => IMPORT_KW,
            "in" => IN_KW,
            "infix" => INFIX_KW,
            "infixl" => INFIXL_KW,
            "infixr" => INFIXR_KW,
            "instance" => INSTANCE_KW,
            "let" => LET_KW,
            "module" => MODULE_KW,
            "newtype" => NEWTYPE_KW,
            "of" => OF_KW,
            "then" => THEN_KW,
            "type" => TYPE_KW,
            "where" => WHERE_KW,
            "mdo" if self.has(RecursiveDo) => MDO_KW,
            "rec" if self.has(RecursiveDo) || self.has(Arrows) => REC_KW,
            "proc" if self.has(Arrows) => PROC_KW,
            "static" if self.has(StaticPointers) => STATIC_KW,
            "group" if self.has(TransformListComp) => GROUP_KW,
            "by" if self.has(TransformListComp) => BY_KW,
            "using" if self.has(TransformListComp) => USING_KW,
            _ => VAR_ID,
        }
    }

    pub(super) fn constructor_or_qualified(&mut self) -> SyntaxKind {
        let mut kind = CON_ID;
        self.identifier();
        while self.byte(0) == b'.' {
            self.position += 1;
            match self.peek() {
                next if is_large(next) => self.identifier(),
                next if is_small(next) => {
                    let is_do = matches!(self.variable(), DO_KW | MDO_KW);
                    return if is_do { QUALIFIED_DO } else { QUALIFIED_VAR_ID };
                }
                next if is_symbol(next) => {
                    self.skip_while(is_symbol);
                    return if next == ':' { QUALIFIED_CON_SYM } else { QUALIFIED_VAR_SYM };
                }
                _ => {
                    self.position -= 1;
                    break;
                }
            }
            kind = QUALIFIED_CON_ID;
        }
        kind
    }

    pub(super) fn operator(&mut self) -> SyntaxKind {
        let start = self.position;
        self.skip_while(is_symbol);
        let text = &self.text[start..self.position];
        if text.len() >= 2 && text.bytes().all(|it| it == b'-') {
            return self.rest_of_line(COMMENT);
        }
        let next = self.peek();
        let is_prefix = |lexer: &Self| !lexer.after_operand && lexer.at_operand();
        match text {
            "=" => EQUALS,
            "::" => COLON_COLON,
            "->" => ARROW,
            "<-" => LEFT_ARROW,
            "=>" => FAT_ARROW,
            ".." => DOT_DOT,
            "\\" => BACKSLASH,
            "-" => MINUS,
            "|" | "||" if next == ']' && self.has(TemplateHaskellQuotes) => {
                self.take(1, QUOTE_CLOSE)
            }
            "|" if next == ')' && self.has(Arrows) => self.take(1, PIPE_R_PAREN),
            "|" => PIPE,
            "#" if next == ')' && self.closes_unboxed(start) => self.take(1, HASH_R_PAREN),
            "|#" if next == ')' && self.has(UnboxedSums) => {
                self.position -= 1;
                PIPE
            }
            "@" if self.at_operand() || self.after_operand => AT,
            "!" if is_prefix(self) => BANG,
            "~" if is_prefix(self) => TILDE,
            "$" | "$$" if self.has(TemplateHaskellQuotes) && is_prefix(self) => SPLICE,
            "%" if self.has(LinearTypes) && is_prefix(self) => PERCENT,
            "." if self.has(OverloadedRecordDot) && self.selects_field(start) => DOT,
            "?" if self.has(ImplicitParams) && !self.after_operand && is_small(next) => {
                self.identifier();
                IMPLICIT_ID
            }
            "#" if self.has(OverloadedLabels) && (is_identifier_part(next) || next == '"') => {
                self.label()
            }
            _ if text.starts_with(':') => CON_SYM,
            _ if text.is_ascii() || !self.has(UnicodeSyntax) => VAR_SYM,
            "∷" => COLON_COLON,
            "→" | "⊸" => ARROW,
            "←" => LEFT_ARROW,
            "⇒" => FAT_ARROW,
            "∀" => FORALL_KW,
            _ => VAR_SYM,
        }
    }

    fn at_operand(&self) -> bool {
        match self.peek() {
            '(' | '[' | '"' | '⟦' | '⦇' => true,
            '{' => self.byte(1) != b'-',
            next => is_identifier_part(next),
        }
    }

    fn closes_unboxed(&self, hash: usize) -> bool {
        self.has_unboxed_brackets() && !self.text[..hash].ends_with('(')
    }

    fn selects_field(&self, dot: usize) -> bool {
        is_small(self.peek()) && (self.after_operand || self.text[..dot].trim_end().ends_with('('))
    }

    fn label(&mut self) -> SyntaxKind {
        if self.byte(0) == b'"' {
            return if self.string() == STRING { LABEL } else { ERROR };
        }
        self.skip_while(is_identifier_part);
        LABEL
    }
}
