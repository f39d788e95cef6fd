//! Patterns.

use super::{expressions, names, types};
use crate::Extension;
use crate::SyntaxKind::{self, *};
use crate::parser::{Parsed, Parser, Stop};

pub(super) fn starts_atom(kind: SyntaxKind) -> bool {
    matches!(kind, VAR_ID | CON_ID | QUALIFIED_CON_ID | UNDERSCORE | L_PAREN | L_BRACKET)
        || matches!(kind, BANG | TILDE | AT | L_PAREN_HASH | SPLICE | QUASI_QUOTE)
        || names::is_literal(kind)
}

pub(super) fn at_pattern(p: &Parser<'_>) -> bool {
    starts_atom(p.current()) || p.at(MINUS)
}

/// Older compilers allowed spaces around the `@` of an as-pattern.
pub(super) fn at_as_sign(p: &Parser<'_>, ahead: usize) -> bool {
    match p.nth(ahead) {
        AT => p.is_glued(ahead),
        VAR_SYM => p.spells(ahead, AT),
        _ => false,
    }
}

pub(super) fn typed_pattern(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    pattern(p)?;
    if !p.eat(COLON_COLON) {
        return Ok(());
    }
    types::ty(p)?;
    p.complete(marker, TYPED_PAT)
}

pub(super) fn pattern(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    operand(p)?;
    if !names::at_constructor_operator(p, 0) {
        return Ok(());
    }
    while names::at_constructor_operator(p, 0) {
        names::operator(p)?;
        operand(p)?;
    }
    p.complete(marker, INFIX_PAT)
}

/// `p; q`, under `OrPatterns`.
pub(super) fn alternatives(p: &mut Parser<'_>, rule: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    let marker = p.start();
    rule(p)?;
    if !p.has(Extension::OrPatterns) || !p.eat_separator() {
        return Ok(());
    }
    rule(p)?;
    while p.eat_separator() {
        rule(p)?;
    }
    p.complete(marker, OR_PAT)
}

fn operand(p: &mut Parser<'_>) -> Parsed {
    if p.at(MINUS) {
        return negative_literal(p);
    }
    match constructor_length(p) {
        Some(length) if starts_atom(p.nth(length)) => p.node(CON_PAT, |p| {
            constructor(p, length);
            atoms(p)
        }),
        _ => atom(p),
    }
}

fn negative_literal(p: &mut Parser<'_>) -> Parsed {
    p.node(LITERAL_PAT, |p| {
        p.bump();
        if !matches!(p.current(), INTEGER | FLOAT) {
            return Err(Stop::Expected("a number"));
        }
        p.bump_leaf(LITERAL, None);
        Ok(())
    })
}

fn constructor_length(p: &Parser<'_>) -> Option<usize> {
    match names::peek_name(p) {
        Some((length, kind)) => names::is_constructor(kind).then_some(length),
        None => names::peek_tuple_constructor(p),
    }
}

fn constructor(p: &mut Parser<'_>, length: usize) {
    if length == 1 { p.bump_leaf(NAME, None) } else { names::name_of_length(p, length) }
}

pub(super) fn atoms(p: &mut Parser<'_>) -> Parsed {
    while starts_atom(p.current()) || expressions::at_tight_minus(p) {
        atom(p)?;
    }
    Ok(())
}

pub(super) fn atom(p: &mut Parser<'_>) -> Parsed {
    match p.current() {
        VAR_ID if !at_as_sign(p, 1) => p.bump_leaf(NAME, Some(VAR_PAT)),
        CON_ID | QUALIFIED_CON_ID if p.nth(1) != L_BRACE => p.bump_leaf(NAME, Some(CON_PAT)),
        UNDERSCORE => p.bump_leaf(WILDCARD_PAT, None),
        kind if names::is_literal(kind) => p.bump_leaf(LITERAL, Some(LITERAL_PAT)),
        MINUS => return negative_literal(p),
        _ => {
            let marker = p.start();
            let kind = p.nested(compound_atom)?;
            return p.complete(marker, kind);
        }
    }
    Ok(())
}

fn compound_atom(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    if let Some(length) = constructor_length(p) {
        constructor(p, length);
        return if p.at(L_BRACE) { p.in_braces(fields).map(|()| RECORD_PAT) } else { Ok(CON_PAT) };
    }
    if names::peek_name(p).is_some() {
        names::variable(p)?;
        if !at_as_sign(p, 0) {
            return Ok(VAR_PAT);
        }
        p.bump_as(AT);
        return atom(p).map(|()| AS_PAT);
    }
    match p.current() {
        L_PAREN => {
            let count = p.delimited(R_PAREN, |p| alternatives(p, element))?;
            Ok(if count == 1 { PAREN_PAT } else { TUPLE_PAT })
        }
        L_BRACKET => p.delimited(R_BRACKET, element).map(|_| LIST_PAT),
        L_PAREN_HASH => expressions::unboxed(p, element).map(|()| UNBOXED_PAT),
        SPLICE | QUASI_QUOTE => expressions::splice(p).map(|()| SPLICE_PAT),
        _ if p.eat_spelled(BANG) => atom(p).map(|()| BANG_PAT),
        _ if p.eat_spelled(TILDE) => atom(p).map(|()| LAZY_PAT),
        _ if p.eat(AT) => types::atom(p).map(|()| TYPE_ARGUMENT_PAT),
        _ if p.eat(TYPE_KW) => types::ty(p).map(|()| TYPE_ARGUMENT_PAT),
        _ => Err(Stop::Expected("a pattern")),
    }
}

/// A pattern inside brackets, where it may be a view pattern.
fn element(p: &mut Parser<'_>) -> Parsed {
    if p.nth(p.find(0, |kind| matches!(kind, ARROW | COMMA | COLON_COLON))) != ARROW {
        return typed_pattern(p);
    }
    p.node(VIEW_PAT, |p| {
        expressions::expression(p)?;
        p.expect(ARROW)?;
        p.nested(element)
    })
}

fn fields(p: &mut Parser<'_>) -> Parsed {
    if p.at(R_BRACE) {
        return Ok(());
    }
    let field = |p: &mut Parser<'_>| {
        names::variable(p)?;
        if p.eat(EQUALS) { element(p) } else { Ok(()) }
    };
    p.commas(|p| if p.eat(DOT_DOT) { Ok(()) } else { p.node(FIELD_PAT, field) }).map(|_| ())
}
