//! Expressions. Operators are left in flat chains, since fixities may be imported.

use super::declarations::{Place, declaration_list};
use super::{bindings, names, patterns, statements, types};
use crate::Extension;
use crate::SyntaxKind::{self, *};
use crate::parser::{Marker, Parsed, Parser, Stop, Surroundings};

pub(super) fn expression(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    p.nested(chain)?;
    if !p.eat(COLON_COLON) {
        return Ok(());
    }
    types::ty(p)?;
    p.complete(marker, TYPED_EXPR)
}

/// `!`, `~` and `%` mean something else only in patterns and types.
fn operator_length(p: &Parser<'_>) -> Option<usize> {
    match p.current() {
        BACKTICK => Some(3),
        kind => (names::is_symbol(kind) || matches!(kind, BANG | TILDE | PERCENT)).then_some(1),
    }
}

/// Stops before the operator of a left section.
fn chain(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    let mut is_chain = false;
    loop {
        if p.at(MINUS) && !at_tight_minus(p) {
            p.bump_leaf(NEGATION, None);
            is_chain = true;
        }
        application(p)?;
        if operator_length(p).is_none_or(|length| p.nth(length) == R_PAREN) {
            return if is_chain { p.complete(marker, INFIX_EXPR) } else { Ok(()) };
        }
        names::operator(p)?;
        is_chain = true;
    }
}

/// Whether this is a minus that an extension binds to the atom after it.
pub(super) fn at_tight_minus(p: &Parser<'_>) -> bool {
    p.at(MINUS)
        && p.is_glued(1)
        && !p.follows_operand()
        && match p.nth(1) {
            INTEGER | FLOAT if p.has(Extension::NegativeLiterals) => true,
            INTEGER | FLOAT if p.text(1).contains('#') => true,
            next => p.has(Extension::LexicalNegation) && starts_atom(next),
        }
}

fn starts_atom(kind: SyntaxKind) -> bool {
    names::is_identifier(kind)
        || names::is_literal(kind)
        || matches!(kind, L_PAREN | L_BRACKET | UNDERSCORE | LABEL | IMPLICIT_ID | L_PAREN_HASH)
        || matches!(kind, TICK | QUOTE_OPEN | SPLICE | QUASI_QUOTE | L_PAREN_PIPE)
}

/// Whether an expression that reaches as far right as it can starts with this token.
pub(super) fn starts_block(kind: SyntaxKind) -> bool {
    matches!(kind, BACKSLASH | LET_KW | IF_KW | CASE_KW | DO_KW | MDO_KW | QUALIFIED_DO | PROC_KW)
}

fn application(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    let mut count = 0;
    loop {
        match p.current() {
            kind if starts_atom(kind) => postfix(p)?,
            kind if starts_block(kind) => {
                block_expression(p)?;
                // Without the extension, what follows a block is a line that is out of place.
                if !p.has(Extension::BlockArguments) {
                    count += 1;
                    break;
                }
            }
            AT if count > 0 => p.node(TYPE_ARGUMENT, |p| {
                p.bump();
                types::atom(p)
            })?,
            TYPE_KW if count == 0 => p.node(TYPE_ARGUMENT, |p| {
                p.bump();
                types::ty(p)
            })?,
            STATIC_KW => p.node(STATIC_EXPR, |p| {
                p.bump();
                postfix(p)
            })?,
            MINUS if at_tight_minus(p) => p.node(NEGATED_EXPR, |p| {
                p.bump();
                postfix(p)
            })?,
            _ => break,
        }
        count += 1;
    }
    match count {
        0 => Err(Stop::Expected("an expression")),
        1 => Ok(()),
        _ => p.complete(marker, APP_EXPR),
    }
}

fn block_expression(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    let keyword = p.current();
    p.bump();
    let kind = match keyword {
        BACKSLASH if p.eat(CASE_KW) => p.block(alternative).map(|()| LAMBDA_CASE_EXPR)?,
        BACKSLASH if p.has(Extension::LambdaCase) && p.eat_spelled(CASES_KW) => {
            p.block(|p| {
                p.node(ALTERNATIVE, |p| {
                    patterns::atoms(p)?;
                    bindings::right_side(p, ARROW)
                })
            })?;
            LAMBDA_CASE_EXPR
        }
        BACKSLASH | PROC_KW => {
            patterns::atom(p)?;
            patterns::atoms(p)?;
            p.expect(ARROW)?;
            expression(p)?;
            if keyword == PROC_KW { PROC_EXPR } else { LAMBDA_EXPR }
        }
        LET_KW => {
            declaration_list(p, Place::Local)?;
            return let_body(p, marker);
        }
        IF_KW if p.at(PIPE) => {
            p.aligned(|p| bindings::guarded_bodies(p, ARROW))?;
            MULTI_WAY_IF_EXPR
        }
        IF_KW if p.at(L_BRACE) && p.nth(1) == PIPE => {
            p.in_braces(|p| bindings::guarded_bodies(p, ARROW))?;
            MULTI_WAY_IF_EXPR
        }
        IF_KW => {
            expression(p)?;
            p.expect_continuation(THEN_KW)?;
            expression(p)?;
            p.expect_continuation(ELSE_KW)?;
            expression(p)?;
            IF_EXPR
        }
        CASE_KW => {
            expression(p)?;
            p.expect(OF_KW)?;
            p.block(alternative)?;
            CASE_EXPR
        }
        _ => p.statement_block(statements::statement).map(|()| DO_EXPR)?,
    };
    p.complete(marker, kind)
}

/// The rest of a `let` expression that started at `marker`.
pub(super) fn let_body(p: &mut Parser<'_>, marker: Marker) -> Parsed {
    p.expect_continuation(IN_KW)?;
    expression(p)?;
    p.complete(marker, LET_EXPR)
}

fn alternative(p: &mut Parser<'_>) -> Parsed {
    p.node(ALTERNATIVE, |p| {
        patterns::alternatives(p, patterns::pattern)?;
        bindings::right_side(p, ARROW)
    })
}

fn postfix(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    atom(p)?;
    loop {
        match p.current() {
            L_BRACE => {
                p.in_braces(fields)?;
                p.complete(marker, RECORD_EXPR)?;
            }
            DOT => {
                field_selection(p)?;
                p.complete(marker, FIELD_EXPR)?;
            }
            _ => return Ok(()),
        }
    }
}

fn field_selection(p: &mut Parser<'_>) -> Parsed {
    p.bump();
    names::variable(p)
}

fn fields(p: &mut Parser<'_>) -> Parsed {
    if p.at(R_BRACE) {
        return Ok(());
    }
    let field = |p: &mut Parser<'_>| {
        names::variable(p)?;
        while p.at(DOT) {
            field_selection(p)?;
        }
        if p.eat(EQUALS) { expression(p) } else { Ok(()) }
    };
    p.commas(|p| if p.eat(DOT_DOT) { Ok(()) } else { p.node(FIELD_BIND, field) }).map(|_| ())
}

fn atom(p: &mut Parser<'_>) -> Parsed {
    match p.current() {
        VAR_ID | QUALIFIED_VAR_ID => p.bump_leaf(NAME, Some(VAR_EXPR)),
        CON_ID | QUALIFIED_CON_ID => p.bump_leaf(NAME, Some(CON_EXPR)),
        kind if names::is_literal(kind) => p.bump_leaf(LITERAL, Some(LITERAL_EXPR)),
        UNDERSCORE => p.bump_leaf(HOLE_EXPR, None),
        LABEL => p.bump_leaf(LABEL_EXPR, None),
        IMPLICIT_ID => p.bump_leaf(IMPLICIT_EXPR, None),
        _ => {
            let marker = p.start();
            let kind = compound_atom(p)?;
            return p.complete(marker, kind);
        }
    }
    Ok(())
}

fn compound_atom(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    if let Some((_, kind)) = names::peek_name(p) {
        return names::name(p)
            .map(|()| if names::is_constructor(kind) { CON_EXPR } else { VAR_EXPR });
    }
    if let Some(length) = names::peek_tuple_constructor(p) {
        names::name_of_length(p, length);
        return Ok(CON_EXPR);
    }
    match p.current() {
        L_PAREN => parenthesised(p),
        L_BRACKET => bracketed(p),
        L_PAREN_HASH => unboxed(p, expression).map(|()| UNBOXED_EXPR),
        L_PAREN_PIPE => p.delimited(PIPE_R_PAREN, expression).map(|_| PAREN_EXPR),
        SPLICE | QUASI_QUOTE => splice(p).map(|()| SPLICE_EXPR),
        QUOTE_OPEN => quotation(p).map(|()| QUOTE_EXPR),
        TICK => quoted_name(p).map(|()| QUOTE_EXPR),
        _ => Err(Stop::Expected("an expression")),
    }
}

fn parenthesised(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    p.bump();
    let is_negation = p.at(MINUS) && (!p.has(Extension::LexicalNegation) || at_tight_minus(p));
    let kind = if p.at(R_PAREN) {
        TUPLE_EXPR
    } else if p.at(DOT) {
        while p.at(DOT) {
            field_selection(p)?;
        }
        PROJECTION_EXPR
    } else if operator_length(p).is_some() && !is_negation {
        names::operator(p)?;
        expression(p)?;
        RIGHT_SECTION
    } else {
        let mut has_gap = false;
        let count = p.commas(|p| {
            let is_gap = matches!(p.current(), COMMA | R_PAREN);
            has_gap |= is_gap;
            if is_gap { Ok(()) } else { expression(p) }
        })?;
        match count {
            1 if operator_length(p).is_some() => names::operator(p).map(|()| LEFT_SECTION)?,
            1 => PAREN_EXPR,
            _ if has_gap => TUPLE_SECTION,
            _ => TUPLE_EXPR,
        }
    };
    p.expect(R_PAREN).map(|()| kind)
}

fn bracketed(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    p.bump();
    let count = if p.at(R_BRACKET) { 0 } else { p.commas(expression)? };
    let kind = if count <= 2 && p.eat(DOT_DOT) {
        if !p.at(R_BRACKET) {
            expression(p)?;
        }
        RANGE_EXPR
    } else if count == 1 && p.at(PIPE) {
        while p.at(PIPE) {
            p.node(QUALIFIERS, |p| {
                p.bump();
                p.commas(statements::statement).map(|_| ())
            })?;
        }
        COMPREHENSION_EXPR
    } else {
        LIST_EXPR
    };
    p.expect(R_BRACKET).map(|()| kind)
}

/// An unboxed tuple or sum of expressions, patterns or types.
pub(super) fn unboxed(p: &mut Parser<'_>, element: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    p.bump();
    while !p.eat(HASH_R_PAREN) {
        if !(p.eat(COMMA) || p.eat(PIPE) || p.eat_spelled(PIPE_PIPE)) {
            element(p)?;
        }
    }
    Ok(())
}

pub(super) fn splice(p: &mut Parser<'_>) -> Parsed {
    if p.eat(QUASI_QUOTE) {
        return Ok(());
    }
    p.bump();
    p.nested(atom)
}

fn quotation(p: &mut Parser<'_>) -> Parsed {
    let opener = p.text(0);
    p.bump();
    p.within(Surroundings::Body, |p| match opener {
        "[d|" => declaration_list(p, Place::TopLevel),
        "[t|" => types::kinded_type(p),
        "[p|" => patterns::typed_pattern(p),
        _ => expression(p),
    })?;
    p.expect_continuation(QUOTE_CLOSE)
}

fn quoted_name(p: &mut Parser<'_>) -> Parsed {
    p.bump();
    p.eat(TICK);
    match (p.current(), p.nth(1)) {
        (L_PAREN, R_PAREN) | (L_BRACKET, R_BRACKET) => names::name_of_length(p, 2),
        (L_PAREN, ARROW) if p.nth(2) == R_PAREN => names::name_of_length(p, 3),
        _ => match names::peek_tuple_constructor(p) {
            Some(length) => names::name_of_length(p, length),
            None => names::name(p)?,
        },
    }
    Ok(())
}
