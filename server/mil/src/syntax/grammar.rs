//! The grammar, by recursive descent.

use base::Code;
use base::parsing::CompletedMarker;

use super::SyntaxKind::{self, *};
use super::parser::{Parsed, Parser};

pub(super) fn program(parser: &mut Parser<'_>) {
    let root = parser.start();
    while !parser.at(END_OF_FILE) {
        let block = parser.start();
        let kind = if header(parser).is_ok() {
            body(parser);
            BLOCK
        } else {
            while !parser.at(END_OF_FILE) && !at_block(parser) {
                parser.bump();
            }
            BROKEN_BLOCK
        };
        parser.complete(block, kind);
    }
    parser.complete(root, PROGRAM);
}

/// Nowhere else does a name come right before a code type.
fn at_block(parser: &Parser<'_>) -> bool {
    parser.at(IDENTIFIER) && matches!(parser.nth(1), L_PAREN | FORALL_KW)
}

fn header(parser: &mut Parser<'_>) -> Parsed {
    leaf(parser, NAME, IDENTIFIER, "a block's label")?;
    code_type(parser)?;
    if parser.at(L_BRACE) { Ok(()) } else { parser.expected("`{`") }
}

fn body(parser: &mut Parser<'_>) {
    let body = parser.start();
    parser.bump();
    let mut last = None;
    loop {
        let has_ended = matches!(last, Some(JUMP | DONE));
        if parser.eat(SEMICOLON) {
            continue;
        } else if parser.at(R_BRACE) {
            if !has_ended && last != Some(BROKEN_INSTRUCTION) {
                _ = parser.expected::<()>("`jump` or `done` to end the block");
            }
            parser.bump();
            break;
        } else if parser.at(END_OF_FILE) || at_block(parser) {
            _ = parser.expect(R_BRACE);
            break;
        }
        let marker = parser.start();
        let kind = if has_ended {
            _ = parser.expected::<()>("`}` after the instruction that ends the block");
            skip_to_end_of_body(parser);
            BROKEN_INSTRUCTION
        } else {
            parser.on_one_line(whole_instruction).unwrap_or(BROKEN_INSTRUCTION)
        };
        parser.complete(marker, kind);
        last = Some(kind);
    }
    parser.complete(body, BODY);
}

fn skip_to_end_of_body(parser: &mut Parser<'_>) {
    let mut open_sets = 0;
    while !parser.at(END_OF_FILE) && !at_block(parser) {
        match parser.current() {
            L_BRACE => open_sets += 1,
            R_BRACE if open_sets == 0 => break,
            R_BRACE => open_sets -= 1,
            _ => {}
        }
        parser.bump();
    }
}

fn whole_instruction(parser: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    let kind = instruction(parser)?;
    match parser.current() {
        END_OF_LINE | END_OF_FILE | SEMICOLON | R_BRACE => Ok(kind),
        _ => parser.expected("`;` or a new line"),
    }
}

fn instruction(parser: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    match parser.current() {
        DONE_KW => parser.expect(DONE_KW).and(Ok(DONE)),
        JUMP_KW => keyword_and_value(parser, JUMP),
        FORK_KW => keyword_and_value(parser, FORK),
        UNLOCK_KW => keyword_and_value(parser, UNLOCK),
        IF_KW => {
            parser.bump();
            register(parser)?;
            parser.expect(EQUALS)?;
            value(parser)?;
            parser.expect(JUMP_KW)?;
            value(parser).and(Ok(BRANCH))
        }
        IDENTIFIER if matches!(parser.nth(1), COMMA | COLON | COLON_COLON) => {
            binder(parser)?;
            parser.expect(COMMA)?;
            register(parser)?;
            parser.expect(COLON_EQUALS)?;
            parser.expect(NEW_LOCK_KW).and(Ok(NEW_LOCK))
        }
        REGISTER_NAME if parser.nth(1) == L_BRACKET => {
            register(parser)?;
            index(parser)?;
            parser.expect(COLON_EQUALS)?;
            value(parser).and(Ok(STORE))
        }
        REGISTER_NAME => {
            register(parser)?;
            parser.expect(COLON_EQUALS)?;
            assigned(parser)
        }
        _ => parser.expected("an instruction"),
    }
}

/// What follows `r :=`.
fn assigned(parser: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    match parser.current() {
        TEST_SET_LOCK_KW => keyword_and_value(parser, TEST_SET_LOCK),
        MALLOC_KW => {
            parser.bump();
            guarded_fields(parser, L_BRACKET, R_BRACKET).and(Ok(MALLOC))
        }
        NEW_LOCK_KW => {
            parser.fail(Code::Syntax, "a new lock needs a name: `name, r1 := newLock`".to_owned())
        }
        REGISTER_NAME if parser.nth(1) == PLUS => {
            register(parser)?;
            keyword_and_value(parser, ADD)
        }
        _ => {
            value(parser)?;
            if parser.at(L_BRACKET) { index(parser).and(Ok(LOAD)) } else { Ok(MOVE) }
        }
    }
}

fn keyword_and_value(parser: &mut Parser<'_>, kind: SyntaxKind) -> Parsed<SyntaxKind> {
    parser.bump();
    value(parser).and(Ok(kind))
}

fn value(parser: &mut Parser<'_>) -> Parsed {
    let head = match parser.current() {
        REGISTER_NAME => register(parser)?,
        NUMBER => parser.node(INTEGER, number)?,
        QUESTION => parser.node(UNINITIALISED, |parser| {
            parser.bump();
            ty(parser)
        })?,
        _ => leaf(parser, LABEL, IDENTIFIER, "a value")?,
    };
    let at_arguments = |parser: &Parser<'_>| parser.at(L_BRACKET) && parser.nth(1) != NUMBER;
    if at_arguments(parser) {
        let application = parser.precede(head);
        while at_arguments(parser) {
            parser.bump();
            list(parser, R_BRACKET, lock_name)?;
        }
        parser.complete(application, APPLICATION);
    }
    Ok(())
}

fn index(parser: &mut Parser<'_>) -> Parsed<CompletedMarker> {
    parser.node(INDEX, |parser| {
        parser.expect(L_BRACKET)?;
        number(parser)?;
        parser.expect(R_BRACKET)
    })
}

fn number(parser: &mut Parser<'_>) -> Parsed {
    if !parser.at(NUMBER) || parser.current_text().parse::<i64>().is_err() {
        return parser.expected("a decimal integer of 64 bits");
    }
    parser.expect(NUMBER)
}

fn register(parser: &mut Parser<'_>) -> Parsed<CompletedMarker> {
    let number = || parser.current_text()[1..].parse::<u32>();
    if parser.at(REGISTER_NAME) && !matches!(number(), Ok(1..)) {
        return parser.expected(&format!("a register from `r1` to `r{}`", u32::MAX));
    }
    leaf(parser, REGISTER, REGISTER_NAME, "a register")
}

fn ty(parser: &mut Parser<'_>) -> Parsed {
    match parser.current() {
        INT_KW => parser.node(INT_TYPE, |parser| parser.expect(INT_KW)),
        LESS => parser.node(TUPLE_TYPE, |parser| guarded_fields(parser, LESS, GREATER)),
        L_PAREN | FORALL_KW => code_type(parser),
        _ => leaf(parser, LOCK_NAME, IDENTIFIER, "a type"),
    }
    .map(drop)
}

fn guarded_fields(parser: &mut Parser<'_>, open: SyntaxKind, close: SyntaxKind) -> Parsed {
    parser.expect(open)?;
    parser.nested(|parser| parser.node(FIELDS, |parser| separated(parser, ty)))?;
    parser.expect(close)?;
    parser.expect(CARET)?;
    lock_name(parser)
}

fn code_type(parser: &mut Parser<'_>) -> Parsed<CompletedMarker> {
    parser.node(CODE_TYPE, |parser| {
        while parser.eat(FORALL_KW) {
            parser.expect(L_BRACKET)?;
            list(parser, R_BRACKET, binder)?;
            parser.expect(DOT)?;
        }
        parser.expect(L_PAREN)?;
        if !parser.eat(R_PAREN) {
            parser.nested(|parser| list(parser, R_PAREN, register_type))?;
        }
        if parser.eat(REQUIRES_KW) { lock_set(parser) } else { Ok(()) }
    })
}

fn register_type(parser: &mut Parser<'_>) -> Parsed {
    let content = |parser: &mut Parser<'_>| {
        register(parser)?;
        parser.expect(COLON)?;
        ty(parser)
    };
    parser.node(REGISTER_TYPE, content).map(drop)
}

fn binder(parser: &mut Parser<'_>) -> Parsed {
    let content = |parser: &mut Parser<'_>| {
        leaf(parser, NAME, IDENTIFIER, "a lock's name")?;
        if matches!(parser.current(), COLON | COLON_COLON) {
            parser.node(BOUNDS, bounds)?;
        }
        Ok(())
    };
    parser.node(BINDER, content).map(drop)
}

fn bounds(parser: &mut Parser<'_>) -> Parsed {
    parser.bump_as(COLON_COLON);
    parser.expect(L_PAREN)?;
    lock_set(parser)?;
    parser.expect(COMMA)?;
    lock_set(parser)?;
    parser.expect(R_PAREN)
}

fn lock_set(parser: &mut Parser<'_>) -> Parsed {
    let content = |parser: &mut Parser<'_>| {
        parser.expect(L_BRACE)?;
        if parser.eat(R_BRACE) { Ok(()) } else { list(parser, R_BRACE, lock_name) }
    };
    parser.node(LOCK_SET, content).map(drop)
}

fn lock_name(parser: &mut Parser<'_>) -> Parsed {
    leaf(parser, LOCK_NAME, IDENTIFIER, "a lock's name").map(drop)
}

fn list(parser: &mut Parser<'_>, close: SyntaxKind, item: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    separated(parser, item)?;
    if parser.eat(close) {
        return Ok(());
    }
    parser.expected(&format!("`,` or `{}`", close.spelling().unwrap_or_default()))
}

fn separated(parser: &mut Parser<'_>, item: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    item(parser)?;
    while parser.eat(COMMA) {
        item(parser)?;
    }
    Ok(())
}

fn leaf(
    parser: &mut Parser<'_>,
    node: SyntaxKind,
    token: SyntaxKind,
    what: &str,
) -> Parsed<CompletedMarker> {
    parser.node(node, |parser| if parser.eat(token) { Ok(()) } else { parser.expected(what) })
}
