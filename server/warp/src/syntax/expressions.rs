//! Expressions and conditions.

use base::Code;

use super::SyntaxKind::{self, *};
use super::grammar::{after_type, list, name, ty};
use super::parser::{Parsed, Parser};

pub(super) fn expression(parser: &mut Parser<'_>) -> Parsed {
    parser.nested(|parser| chain(parser, PIPE_PIPE, DISJUNCTION, conjunction))
}

fn conjunction(parser: &mut Parser<'_>) -> Parsed {
    chain(parser, AMPERSAND_AMPERSAND, CONJUNCTION, comparison)
}

/// One flat node, so that a long chain is not a deep tree.
fn chain(
    parser: &mut Parser<'_>,
    operator: SyntaxKind,
    kind: SyntaxKind,
    operand: fn(&mut Parser<'_>) -> Parsed,
) -> Parsed {
    let marker = parser.start();
    operand(parser)?;
    if parser.at(operator) {
        while parser.eat(operator) {
            operand(parser)?;
        }
        parser.complete(marker, kind);
    }
    Ok(())
}

fn comparison(parser: &mut Parser<'_>) -> Parsed {
    let marker = parser.start();
    operand(parser)?;
    if parser.eat(EQUALS_EQUALS) || parser.eat(BANG_EQUALS) {
        operand(parser)?;
        parser.complete(marker, COMPARISON);
    }
    Ok(())
}

fn operand(parser: &mut Parser<'_>) -> Parsed {
    match parser.nth(0) {
        BANG => parser.node(NEGATION, |parser| {
            parser.bump();
            parser.nested(operand)
        }),
        L_PAREN => parser.node(PARENTHESIZED, parenthesized),
        NULL_KW | TRUE_KW | FALSE_KW => literal(parser),
        NEW_KW => parser.node(CREATION, |parser| {
            parser.bump();
            ty(parser)?;
            parser.node(ARGUMENTS, |parser| list(parser, constructor_argument))
        }),
        THIS_KW => parser.node(CALL, call),
        IDENTIFIER if parser.nth(1) == DOT => parser.node(CALL, call),
        IDENTIFIER if parser.nth(1) == L_PAREN => {
            let message = "only the map's operations can be called; `new Value(…)` makes a value";
            parser.fail(Code::Syntax, message.to_owned())
        }
        IDENTIFIER => parser.node(VARIABLE, name),
        _ => parser.expected("an expression"),
    }
}

fn parenthesized(parser: &mut Parser<'_>) -> Parsed {
    parser.bump();
    let is_cast = after_type(parser, 0).is_some_and(|end| {
        parser.nth(end) == R_PAREN && matches!(parser.nth(end + 1), IDENTIFIER | THIS_KW | NEW_KW)
    });
    // The `(x)` of `if ((x)) y = z;` is followed by `)`, so it is never taken for a cast.
    if is_cast {
        ty(parser)?;
        parser.bump();
        return parser.nested(operand);
    }
    expression(parser)?;
    parser.expect(R_PAREN)
}

fn call(parser: &mut Parser<'_>) -> Parsed {
    if parser.eat(THIS_KW) {
        parser.expect(DOT)?;
    }
    name(parser)?;
    parser.expect(DOT)?;
    name(parser)?;
    parser.node(ARGUMENTS, |parser| list(parser, expression))
}

fn constructor_argument(parser: &mut Parser<'_>) -> Parsed {
    if matches!(parser.nth(0), NUMBER | STRING) { literal(parser) } else { expression(parser) }
}

fn literal(parser: &mut Parser<'_>) -> Parsed {
    parser.node(LITERAL, |parser| {
        parser.bump();
        Ok(())
    })
}
