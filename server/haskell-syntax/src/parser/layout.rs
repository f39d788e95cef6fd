//! Blocks, in braces or by layout.
//!
//! The report's parse-error rule comes for free: an item ends where its rule stops, and unless a
//! separator follows, the block ends there too.

use super::{Parsed, Parser, Stop};
use crate::Extension;
use crate::SyntaxKind::{self, *};
use crate::lexer::{self, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Items {
    /// Invariants stand among them.
    Statements,
    Other,
}

impl Parser<'_> {
    pub(crate) fn block(&mut self, item: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        self.any_block(Items::Other, item).map(|_| ())
    }

    /// A block that may not be empty.
    pub(crate) fn statement_block(&mut self, item: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        match self.any_block(Items::Statements, item)? {
            0 => Err(Stop::Expected("a statement")),
            _ => Ok(()),
        }
    }

    /// Whether a block that opened here would hold a token.
    pub(crate) fn at_block(&self) -> bool {
        self.raw(0) == L_BRACE || (self.column() > self.state.indent && !self.ends_block())
    }

    /// Whether no item of any block starts here. A `deriving` starts one only in a quotation.
    fn ends_block(&self) -> bool {
        match self.raw(0) {
            DERIVING_KW => !self.is_standalone_deriving(),
            kind => starts_no_item(kind),
        }
    }

    fn is_standalone_deriving(&self) -> bool {
        let rest = self.tokens[self.state.position + 1..].iter();
        let mut line =
            rest.take_while(|it| !it.starts_line && !matches!(it.kind, SEMICOLON | DERIVING_KW));
        line.any(|it| it.kind == INSTANCE_KW)
    }

    /// Whether the current token stands where the next item of the block would.
    pub(crate) fn is_aligned(&self) -> bool {
        self.token(0).starts_line && self.column() == self.state.indent
    }

    /// Steps over a semicolon, written or implied, inside an item.
    pub(crate) fn eat_separator(&mut self) -> bool {
        if self.at(END) && self.is_aligned() && self.raw(0) != END {
            self.state.released = self.state.position;
            return true;
        }
        self.eat(SEMICOLON)
    }

    fn any_block(
        &mut self,
        items: Items,
        mut item: impl FnMut(&mut Self) -> Parsed,
    ) -> Parsed<usize> {
        let column = self.token(0).column;
        let may_align = items == Items::Statements
            && self.has(Extension::NondecreasingIndentation)
            && column > self.state.top_indent;
        self.nested(|parser| {
            if parser.raw(0) == L_BRACE {
                parser.with_indent(parser.indent_in_braces(), |parser| {
                    parser.bump();
                    let count = parser.items(items, &mut item)?;
                    parser.expect(R_BRACE).map(|()| count)
                })
            } else if parser.at_block() || (may_align && column == parser.state.indent) {
                parser.with_indent(column, |parser| parser.items(items, &mut item))
            } else {
                Ok(0)
            }
        })
    }

    fn items(&mut self, items: Items, item: &mut impl FnMut(&mut Self) -> Parsed) -> Parsed<usize> {
        let mut count = 0;
        let mut separated = true;
        loop {
            let token = *self.token(0);
            let is_outside = token.starts_line && token.column < self.state.indent;
            separated |= token.starts_line && token.column == self.state.indent;
            let continues =
                !is_outside && (token.kind == SEMICOLON || (separated && !self.ends_block()));
            if items == Items::Statements {
                self.take_trailing_invariants(if continues { 0 } else { self.state.indent });
            }
            if !continues {
                return Ok(count);
            }
            separated = token.kind == SEMICOLON;
            if separated {
                self.bump();
            } else {
                self.state.released = self.state.position;
                item(self)?;
                count += 1;
            }
        }
    }

    fn with_indent<T>(
        &mut self,
        indent: u32,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.state.indent, indent);
        let result = rule(self);
        self.state.indent = outer;
        result
    }

    /// Layout is off between braces. One that is never closed must not run on into the next declaration.
    fn indent_in_braces(&self) -> u32 {
        if self.after(0) > 1 { 0 } else { self.state.indent }
    }

    /// The braces of a record or a contract.
    pub(crate) fn in_braces(&mut self, rule: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.with_indent(self.indent_in_braces(), |parser| {
            parser.expect(L_BRACE)?;
            rule(parser)?;
            parser.expect(R_BRACE)
        })
    }

    /// The guards of a multi-way `if`, which end at a line left of the first and have no separators.
    pub(crate) fn aligned(&mut self, rule: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.with_indent(self.state.indent.max(self.column() - 1), rule)
    }

    /// Expects `then`, `else` or `in`, which may stand where a new statement would.
    pub(crate) fn expect_continuation(&mut self, keyword: SyntaxKind) -> Parsed {
        if self.raw(0) == SEMICOLON && self.raw(1) == keyword {
            self.bump();
        }
        if self.raw(0) == keyword && self.is_aligned() {
            self.state.released = self.state.position;
        }
        self.expect(keyword)
    }

    /// Starts a top-level item of a module without braces. One that starts a line sets the
    /// indentation, so that a line that is out of place does not cost the rest of the file.
    pub(crate) fn start_top_level_item(&mut self) {
        let token = *self.token(0);
        if token.starts_line || self.state.indent == 0 {
            self.state.indent = token.column;
            self.state.top_indent = token.column;
        }
        self.state.released = self.state.position;
    }

    /// The number of tokens in the top-level item that starts here, judged by indentation alone.
    pub(crate) fn laid_out_item_length(&self) -> usize {
        let rest = self.tokens.iter().skip(self.state.position + 1);
        1 + rest.take_while(|it| !starts_item(it, self.state.top_indent)).count()
    }

    /// The same in a module with braces. Indentation still counts, since a bracket may be unclosed.
    pub(crate) fn braced_item_length(&self) -> usize {
        let mut depth = 0_usize;
        let mut is_inside = |token: &Token| {
            match token.kind {
                SEMICOLON | R_BRACE if depth == 0 => return false,
                L_BRACE => depth += 1,
                R_BRACE => depth -= 1,
                _ => {}
            }
            !starts_item(token, self.column())
        };
        let rest = self.tokens.iter().skip(self.state.position + 1);
        1 + rest.take_while(|it| is_inside(it)).count()
    }

    fn column(&self) -> u32 {
        self.token(0).column
    }
}

fn starts_item(token: &Token, indent: u32) -> bool {
    token.kind == END
        || (token.starts_line && token.column <= indent && !starts_no_item(token.kind))
}

fn starts_no_item(kind: SyntaxKind) -> bool {
    lexer::is_closing_bracket(kind)
        || matches!(kind, END | COMMA | THEN_KW | ELSE_KW | OF_KW | IN_KW | WHERE_KW)
        || matches!(kind, VAR_SYM | CON_SYM | QUALIFIED_VAR_SYM | QUALIFIED_CON_SYM | BACKTICK)
        || matches!(kind, PIPE | EQUALS | ARROW | COLON_COLON | DOT_DOT)
}
