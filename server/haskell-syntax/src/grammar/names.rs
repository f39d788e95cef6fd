//! Names, plain or in brackets, and operators, plain or in backticks.

use crate::SyntaxKind::{self, *};
use crate::parser::{Parsed, Parser, Stop};

pub(super) fn is_identifier(kind: SyntaxKind) -> bool {
    matches!(kind, VAR_ID | CON_ID | QUALIFIED_VAR_ID | QUALIFIED_CON_ID)
}

pub(super) fn is_constructor(kind: SyntaxKind) -> bool {
    matches!(kind, CON_ID | CON_SYM | QUALIFIED_CON_ID | QUALIFIED_CON_SYM)
}

pub(super) fn is_symbol(kind: SyntaxKind) -> bool {
    matches!(kind, VAR_SYM | CON_SYM | QUALIFIED_VAR_SYM | QUALIFIED_CON_SYM | MINUS)
}

pub(super) fn is_literal(kind: SyntaxKind) -> bool {
    matches!(kind, INTEGER | FLOAT | CHAR | STRING)
}

pub(super) fn at_bracketed_symbol(p: &Parser<'_>) -> bool {
    p.at(L_PAREN) && is_symbol(p.nth(1)) && p.nth(2) == R_PAREN
}

/// The number of tokens in the name here, and the kind of its identifier or symbol.
pub(super) fn peek_name(p: &Parser<'_>) -> Option<(usize, SyntaxKind)> {
    match p.current() {
        kind if is_identifier(kind) => Some((1, kind)),
        _ => at_bracketed_symbol(p).then(|| (3, p.nth(1))),
    }
}

/// `(,)`, `(,,)` and so on: the number of its tokens.
pub(super) fn peek_tuple_constructor(p: &Parser<'_>) -> Option<usize> {
    let commas = (1..).take_while(|ahead| p.nth(*ahead) == COMMA).count();
    let brackets = (p.current(), p.nth(commas + 1));
    (commas > 0 && matches!(brackets, (L_PAREN, R_PAREN) | (L_PAREN_HASH, HASH_R_PAREN)))
        .then_some(commas + 2)
}

/// Takes `count` tokens as one name.
pub(super) fn name_of_length(p: &mut Parser<'_>, count: usize) {
    let marker = p.start();
    for _ in 0..count {
        match p.current() {
            MINUS | BANG | TILDE | PERCENT => p.bump_as(VAR_SYM),
            _ => p.bump(),
        }
    }
    p.wrap(marker, NAME);
}

pub(super) fn name(p: &mut Parser<'_>) -> Parsed {
    match peek_name(p).ok_or(Stop::Expected("a name"))? {
        (1, _) => p.bump_leaf(NAME, None),
        (count, _) => name_of_length(p, count),
    }
    Ok(())
}

pub(super) fn variable(p: &mut Parser<'_>) -> Parsed {
    match peek_name(p) {
        Some((_, kind)) if !is_constructor(kind) => name(p),
        _ => Err(Stop::Expected("a variable")),
    }
}

pub(super) fn constructor(p: &mut Parser<'_>) -> Parsed {
    match peek_name(p) {
        Some((_, kind)) if is_constructor(kind) => name(p),
        _ => Err(Stop::Expected("a constructor")),
    }
}

pub(super) fn at_constructor_operator(p: &Parser<'_>, ahead: usize) -> bool {
    match p.nth(ahead) {
        BACKTICK => is_constructor(p.nth(ahead + 1)),
        kind => matches!(kind, CON_SYM | QUALIFIED_CON_SYM),
    }
}

pub(super) fn operator(p: &mut Parser<'_>) -> Parsed {
    match p.current() {
        VAR_SYM | CON_SYM | QUALIFIED_VAR_SYM | QUALIFIED_CON_SYM => p.bump_leaf(NAME, None),
        MINUS | BANG | TILDE | PERCENT => name_of_length(p, 1),
        BACKTICK if is_identifier(p.nth(1)) && p.nth(2) == BACKTICK => name_of_length(p, 3),
        _ => return Err(Stop::Expected("an operator")),
    }
    Ok(())
}

pub(super) fn module_name(p: &mut Parser<'_>) -> Parsed {
    if !matches!(p.current(), CON_ID | QUALIFIED_CON_ID) {
        return Err(Stop::Expected("a module name"));
    }
    p.bump_leaf(MODULE_NAME, None);
    Ok(())
}
