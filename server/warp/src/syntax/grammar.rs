//! Items and statements.

use base::Code;

use super::SyntaxKind::{self, *};
use super::expressions::expression;
use super::parser::{Parsed, Parser};

/// How many tokens a type may have, which keeps looking ahead cheap.
const MAX_TYPE_TOKENS: usize = 256;

pub(super) fn program(parser: &mut Parser<'_>) {
    let root = parser.start();
    while !parser.at(END_OF_FILE) {
        recovering(parser, item);
    }
    parser.complete(root, PROGRAM);
}

/// Always makes progress, unless the file has ended.
fn recovering(parser: &mut Parser<'_>, rule: fn(&mut Parser<'_>) -> Parsed) {
    let (marker, start) = (parser.start(), parser.position);
    if rule(parser).is_ok() {
        return;
    }
    let mut braces = 0_usize;
    let mut parentheses = 0_usize;
    loop {
        let kind = parser.nth(0);
        let is_next = kind == R_BRACE || parser.starts_line() && at_method(parser);
        if kind == END_OF_FILE || (braces == 0 && parser.position > start && is_next) {
            break;
        }
        match kind {
            L_BRACE => braces += 1,
            R_BRACE => braces = braces.saturating_sub(1),
            L_PAREN => parentheses += 1,
            R_PAREN => parentheses = parentheses.saturating_sub(1),
            _ => {}
        }
        parser.bump();
        let ends = kind == R_BRACE || (kind == SEMICOLON && parentheses == 0);
        if ends && braces == 0 && !continues_statement(parser, kind) {
            break;
        }
    }
    parser.complete(marker, BROKEN);
}

/// `else`, or the `catch`, `finally` or `while` after a block that is being skipped.
fn continues_statement(parser: &Parser<'_>, last: SyntaxKind) -> bool {
    let is_clause = parser.at(IDENTIFIER) && matches!(parser.nth(1), L_PAREN | L_BRACE);
    let is_tail = parser.at(WHILE_KW) && !parser.starts_line() || parser.at(R_PAREN);
    parser.at(ELSE_KW) || last == R_BRACE && (is_clause || is_tail)
}

fn item(parser: &mut Parser<'_>) -> Parsed {
    if parser.eat(SEMICOLON) {
        return Ok(());
    }
    let marker = parser.start();
    modifiers(parser)?;
    let kind = match parser.nth(0) {
        IMPORT_KW | PACKAGE_KW => {
            parser.bump();
            while matches!(parser.nth(0), IDENTIFIER | MODIFIER | DOT | UNKNOWN) {
                parser.bump();
            }
            parser.expect(SEMICOLON)?;
            IMPORT
        }
        CLASS_KW => parser.nested(class).map(|()| CLASS)?,
        IDENTIFIER | LESS => member(parser)?,
        _ => return parser.expected("a method or the map's declaration"),
    };
    parser.complete(marker, kind);
    Ok(())
}

fn class(parser: &mut Parser<'_>) -> Parsed {
    parser.bump();
    name(parser)?;
    while matches!(parser.nth(0), IDENTIFIER | LESS | GREATER | COMMA | DOT | QUESTION) {
        parser.bump();
    }
    parser.expect(L_BRACE)?;
    while !matches!(parser.nth(0), R_BRACE | END_OF_FILE) {
        recovering(parser, item);
    }
    // The class stands even when it is not closed.
    let _ = parser.expect(R_BRACE);
    Ok(())
}

fn member(parser: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    generics(parser)?;
    ty(parser)?;
    name(parser)?;
    if !parser.at(L_PAREN) {
        if parser.eat(EQUALS) {
            while !ends_initializer(parser) {
                parser.bump();
            }
        }
        return parser.expect(SEMICOLON).map(|()| FIELD);
    }
    parser.node(PARAMETERS, |parser| list(parser, parameter))?;
    if parser.eat(THROWS_KW) {
        while matches!(parser.nth(0), IDENTIFIER | COMMA | DOT) {
            parser.bump();
        }
    }
    block(parser).map(|()| METHOD)
}

fn ends_initializer(parser: &Parser<'_>) -> bool {
    matches!(parser.nth(0), SEMICOLON | L_BRACE | R_BRACE | END_OF_FILE)
        || parser.starts_line() && at_method(parser)
}

fn parameter(parser: &mut Parser<'_>) -> Parsed {
    parser.node(PARAMETER, |parser| {
        modifiers(parser)?;
        ty(parser)?;
        name(parser)
    })
}

pub(super) fn list(parser: &mut Parser<'_>, element: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    parser.expect(L_PAREN)?;
    if parser.eat(R_PAREN) {
        return Ok(());
    }
    element(parser)?;
    while parser.eat(COMMA) {
        element(parser)?;
    }
    if parser.eat(R_PAREN) { Ok(()) } else { parser.expected("`,` or `)`") }
}

/// Modifiers and annotations.
fn modifiers(parser: &mut Parser<'_>) -> Parsed {
    loop {
        if parser.at(MODIFIER) && parser.nth(1) == L_PAREN {
            let message = "a `synchronized` block is outside the language of map transactions";
            return parser.fail(Code::Syntax, message.to_owned());
        }
        if parser.eat(AT) {
            while parser.eat(IDENTIFIER) && parser.eat(DOT) {}
            if parser.eat(L_PAREN) {
                while !matches!(parser.nth(0), R_PAREN | SEMICOLON | END_OF_FILE) {
                    parser.bump();
                }
                parser.expect(R_PAREN)?;
            }
        } else if !parser.eat(MODIFIER) {
            return Ok(());
        }
    }
}

pub(super) fn name(parser: &mut Parser<'_>) -> Parsed {
    if !parser.at(IDENTIFIER) {
        return parser.expected("a name");
    }
    parser.node(NAME, |parser| parser.expect(IDENTIFIER))
}

pub(super) fn ty(parser: &mut Parser<'_>) -> Parsed {
    parser.node(TYPE, |parser| {
        if !parser.at(IDENTIFIER) {
            return parser.expected("a type");
        }
        while parser.at(IDENTIFIER) && parser.nth(1) == DOT {
            parser.bump();
            parser.bump();
        }
        name(parser)?;
        generics(parser)?;
        while parser.eat(L_BRACKET) {
            parser.expect(R_BRACKET)?;
        }
        Ok(())
    })
}

fn generics(parser: &mut Parser<'_>) -> Parsed {
    let Some(end) = after_generics(parser, 0) else { return parser.expected("a name") };
    (0..end).for_each(|_| parser.bump());
    Ok(())
}

fn after_generics(parser: &Parser<'_>, start: usize) -> Option<usize> {
    let mut depth = 0_usize;
    for ahead in start..start + MAX_TYPE_TOKENS {
        match parser.nth(ahead) {
            LESS => depth += 1,
            _ if depth == 0 => return Some(ahead),
            GREATER if depth == 1 => return Some(ahead + 1),
            GREATER => depth -= 1,
            IDENTIFIER | COMMA | DOT | QUESTION | L_BRACKET | R_BRACKET => {}
            _ => return None,
        }
    }
    None
}

/// How far ahead the type that starts at `start` ends, if one does.
pub(super) fn after_type(parser: &Parser<'_>, start: usize) -> Option<usize> {
    let mut ahead = start;
    let is_pair = |at, pair| (parser.nth(at), parser.nth(at + 1)) == pair && at < MAX_TYPE_TOKENS;
    while is_pair(ahead, (IDENTIFIER, DOT)) {
        ahead += 2;
    }
    if parser.nth(ahead) != IDENTIFIER {
        return None;
    }
    ahead = after_generics(parser, ahead + 1)?;
    while is_pair(ahead, (L_BRACKET, R_BRACKET)) {
        ahead += 2;
    }
    Some(ahead)
}

fn at_method(parser: &Parser<'_>) -> bool {
    let modifiers = (0..8).take_while(|&ahead| parser.nth(ahead) == MODIFIER).count();
    after_type(parser, modifiers)
        .is_some_and(|end| parser.nth(end) == IDENTIFIER && parser.nth(end + 1) == L_PAREN)
}

fn block(parser: &mut Parser<'_>) -> Parsed {
    parser.node(BLOCK, |parser| {
        parser.expect(L_BRACE)?;
        while !matches!(parser.nth(0), R_BRACE | END_OF_FILE) && !at_method(parser) {
            recovering(parser, statement);
        }
        if !parser.eat(R_BRACE) {
            let _ = parser.node(BROKEN, |parser| parser.expect(R_BRACE).or(Ok(())));
        }
        Ok(())
    })
}

fn statement(parser: &mut Parser<'_>) -> Parsed {
    parser.nested(|parser| match parser.nth(0) {
        L_BRACE => block(parser),
        SEMICOLON => parser.node(BLOCK, |parser| parser.expect(SEMICOLON)),
        IF_KW => parser.node(IF_ELSE, |parser| {
            guarded(parser)?;
            if parser.eat(ELSE_KW) { statement(parser) } else { Ok(()) }
        }),
        WHILE_KW => parser.node(WHILE_LOOP, guarded),
        RETURN_KW => terminated(parser, EXIT, |parser| {
            parser.bump();
            if parser.at(SEMICOLON) { Ok(()) } else { expression(parser) }
        }),
        MODIFIER | AT => terminated(parser, DECLARATION, declaration),
        IDENTIFIER if parser.nth(1) == EQUALS => terminated(parser, ASSIGNMENT, binding),
        IDENTIFIER if after_type(parser, 0).is_some_and(|end| parser.nth(end) == IDENTIFIER) => {
            terminated(parser, DECLARATION, declaration)
        }
        IDENTIFIER if parser.nth(1) != DOT && parser.nth(1) != L_PAREN => {
            parser.bump();
            parser.expected("`=` or a map operation")
        }
        IDENTIFIER | THIS_KW | NEW_KW => terminated(parser, EVALUATION, expression),
        _ => parser.expected("a statement"),
    })
}

fn terminated(
    parser: &mut Parser<'_>,
    kind: SyntaxKind,
    rule: fn(&mut Parser<'_>) -> Parsed,
) -> Parsed {
    parser.node(kind, |parser| {
        rule(parser)?;
        parser.expect(SEMICOLON)
    })
}

fn guarded(parser: &mut Parser<'_>) -> Parsed {
    parser.bump();
    parser.expect(L_PAREN)?;
    expression(parser)?;
    parser.expect(R_PAREN)?;
    statement(parser)
}

fn declaration(parser: &mut Parser<'_>) -> Parsed {
    modifiers(parser)?;
    ty(parser)?;
    binding(parser)
}

fn binding(parser: &mut Parser<'_>) -> Parsed {
    name(parser)?;
    if parser.eat(EQUALS) { expression(parser) } else { Ok(()) }
}
