//! Types and kinds.

use super::{expressions, names};
use crate::Extension;
use crate::SyntaxKind::{self, *};
use crate::parser::{Parsed, Parser, Stop};

pub(super) fn ty(p: &mut Parser<'_>) -> Parsed {
    p.nested(|p| {
        let marker = p.start();
        let kind = if at_forall(p) {
            optional_forall(p)?;
            FORALL_TYPE
        } else if p.eat(IMPLICIT_ID) {
            p.expect(COLON_COLON)?;
            IMPLICIT_TYPE
        } else {
            chain(p)?;
            match p.current() {
                FAT_ARROW => {
                    p.bump();
                    p.complete(marker, CONTEXT)?;
                    QUALIFIED_TYPE
                }
                ARROW | PERCENT => {
                    multiplicity(p)?;
                    p.expect(ARROW)?;
                    FUN_TYPE
                }
                _ => return Ok(()),
            }
        };
        ty(p)?;
        p.complete(marker, kind)
    })
}

fn multiplicity(p: &mut Parser<'_>) -> Parsed {
    if !p.at(PERCENT) {
        return Ok(());
    }
    p.node(MULTIPLICITY, |p| {
        p.bump();
        atom(p)
    })
}

pub(super) fn kinded_type(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    ty(p)?;
    if !p.at(COLON_COLON) {
        return Ok(());
    }
    optional_kind(p)?;
    p.complete(marker, KINDED_TYPE)
}

pub(super) fn optional_kind(p: &mut Parser<'_>) -> Parsed {
    if !p.at(COLON_COLON) {
        return Ok(());
    }
    p.node(KIND_ANNOTATION, |p| {
        p.bump();
        ty(p)
    })
}

fn at_forall(p: &Parser<'_>) -> bool {
    p.at(FORALL_KW) || (p.at(VAR_ID) && p.text(0) == "forall")
}

pub(super) fn optional_forall(p: &mut Parser<'_>) -> Parsed {
    if !at_forall(p) {
        return Ok(());
    }
    p.node(FORALL, |p| {
        p.bump_as(FORALL_KW);
        binders(p)?;
        if p.eat(ARROW) { Ok(()) } else { p.expect_spelled(DOT) }
    })
}

pub(super) fn optional_context(p: &mut Parser<'_>) -> Parsed {
    let decisive = |kind| {
        matches!(kind, FAT_ARROW | ARROW | EQUALS | PIPE | COLON_COLON | WHERE_KW | DERIVING_KW)
    };
    if p.nth(p.find(0, decisive)) != FAT_ARROW {
        return Ok(());
    }
    p.node(CONTEXT, |p| {
        chain(p)?;
        p.expect(FAT_ARROW)
    })
}

pub(super) fn binders(p: &mut Parser<'_>) -> Parsed {
    while matches!(p.current(), VAR_ID | UNDERSCORE | L_PAREN | L_BRACE | AT) {
        binder(p)?;
    }
    Ok(())
}

pub(super) fn binder(p: &mut Parser<'_>) -> Parsed {
    let variable = |p: &mut Parser<'_>| if p.eat(UNDERSCORE) { Ok(()) } else { names::variable(p) };
    p.node(TYPE_BINDER, |p| {
        p.eat(AT);
        let close = match p.current() {
            L_PAREN => R_PAREN,
            L_BRACE => R_BRACE,
            _ => return variable(p),
        };
        p.bump();
        variable(p)?;
        optional_kind(p)?;
        p.expect(close)
    })
}

fn at_star(p: &Parser<'_>) -> bool {
    p.at(VAR_SYM) && matches!(p.text(0), "*" | "★") && p.has(Extension::StarIsType)
}

fn at_operator(p: &Parser<'_>) -> bool {
    let is_operator = |kind| names::is_symbol(kind) || kind == BACKTICK;
    is_operator(p.current()) || (p.at(TICK) && is_operator(p.nth(1)))
}

pub(super) fn chain(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    application(p)?;
    if !at_operator(p) {
        return Ok(());
    }
    while at_operator(p) {
        p.eat(TICK);
        names::operator(p)?;
        application(p)?;
    }
    p.complete(marker, INFIX_TYPE)
}

pub(super) fn at_atom(p: &Parser<'_>) -> bool {
    match p.current() {
        VAR_ID | CON_ID | QUALIFIED_CON_ID | L_PAREN | L_BRACKET | L_PAREN_HASH | UNDERSCORE => {
            true
        }
        INTEGER | STRING | CHAR | BANG | TILDE | SPLICE | QUASI_QUOTE => true,
        TICK => !at_operator(p),
        _ => at_star(p),
    }
}

pub(super) fn application(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    atom(p)?;
    if !at_atom(p) && !p.at(AT) {
        return Ok(());
    }
    while at_atom(p) || p.at(AT) {
        atom(p)?;
    }
    p.complete(marker, APP_TYPE)
}

pub(super) fn atom(p: &mut Parser<'_>) -> Parsed {
    match p.current() {
        VAR_ID => p.bump_leaf(NAME, Some(VAR_TYPE)),
        CON_ID | QUALIFIED_CON_ID => p.bump_leaf(NAME, Some(CON_TYPE)),
        INTEGER | STRING | CHAR => p.bump_leaf(LITERAL, Some(LITERAL_TYPE)),
        UNDERSCORE => p.bump_leaf(WILDCARD_TYPE, None),
        _ => {
            let marker = p.start();
            let kind = p.nested(compound_atom)?;
            return p.complete(marker, kind);
        }
    }
    Ok(())
}

fn constructor_length(p: &Parser<'_>) -> Option<usize> {
    match (p.current(), p.nth(1)) {
        (L_BRACKET, R_BRACKET) => Some(2),
        (L_PAREN, ARROW) if p.nth(2) == R_PAREN => Some(3),
        _ if names::at_bracketed_symbol(p) => Some(3),
        _ => names::peek_tuple_constructor(p),
    }
}

fn compound_atom(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    if let Some(length) = constructor_length(p) {
        names::name_of_length(p, length);
        return Ok(CON_TYPE);
    }
    match p.current() {
        L_PAREN => {
            Ok(if p.delimited(R_PAREN, kinded_type)? == 1 { PAREN_TYPE } else { TUPLE_TYPE })
        }
        L_BRACKET => Ok(if p.delimited(R_BRACKET, kinded_type)? == 1 {
            LIST_TYPE
        } else {
            PROMOTED_LIST_TYPE
        }),
        L_PAREN_HASH => expressions::unboxed(p, kinded_type).map(|()| UNBOXED_TYPE),
        SPLICE | QUASI_QUOTE => expressions::splice(p).map(|()| SPLICE_TYPE),
        _ if at_star(p) => {
            p.bump_as(STAR);
            Ok(STAR_TYPE)
        }
        _ if p.eat(TICK) => atom(p).map(|()| PROMOTED_TYPE),
        _ if p.eat(AT) => atom(p).map(|()| KIND_ARGUMENT),
        _ if p.eat_spelled(BANG) => atom(p).map(|()| STRICT_TYPE),
        _ if p.eat(TILDE) => atom(p).map(|()| LAZY_TYPE),
        _ => Err(Stop::Expected("a type")),
    }
}
