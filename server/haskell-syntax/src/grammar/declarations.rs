//! Declarations other than those of values and of types.

use super::{bindings, expressions, names, patterns, type_declarations, types};
use crate::Extension;
use crate::SyntaxKind::*;
use crate::parser::{Parsed, Parser, Stop};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    TopLevel,
    Class,
    Instance,
    Local,
}

pub(super) fn declaration(p: &mut Parser<'_>, place: Place) -> Parsed {
    match (p.current(), place) {
        (INFIX_KW | INFIXL_KW | INFIXR_KW, _) => p.node(FIXITY_DECL, fixity),
        (IMPLICIT_ID, Place::Local) => p.node(IMPLICIT_BIND, |p| {
            p.bump();
            p.expect(EQUALS)?;
            expressions::expression(p)
        }),
        (_, Place::Local) => bindings::binding(p),
        (DATA_KW | NEWTYPE_KW | TYPE_KW, _) => type_declarations::declaration(p, place),
        (DEFAULT_KW, Place::Class) => p.node(DEFAULT_SIGNATURE, |p| {
            p.bump();
            bindings::signature(p)
        }),
        (_, Place::Class | Place::Instance) => bindings::binding(p),
        (CLASS_KW, _) => p.node(CLASS_DECL, class),
        (INSTANCE_KW, _) => p.node(INSTANCE_DECL, |p| {
            instance_head(p)?;
            where_clause(p, Place::Instance)
        }),
        (DERIVING_KW, _) => p.node(DERIVING_DECL, |p| {
            p.bump();
            type_declarations::strategy(p);
            type_declarations::via(p)?;
            instance_head(p)
        }),
        (DEFAULT_KW, _) => p.node(DEFAULT_DECL, |p| {
            p.bump();
            types::ty(p)
        }),
        _ if p.spells(0, FOREIGN_KW) && (p.nth(1) == IMPORT_KW || p.spells(1, EXPORT_KW)) => {
            p.node(FOREIGN_DECL, foreign)
        }
        _ if p.has(Extension::PatternSynonyms) && p.spells(0, PATTERN_KW) => pattern_synonym(p),
        _ if at_splice(p) => p.node(SPLICE_DECL, expressions::expression),
        _ => bindings::binding(p),
    }
}

/// With Template Haskell, any expression is a declaration.
fn at_splice(p: &Parser<'_>) -> bool {
    let decisive = |kind| {
        matches!(kind, EQUALS | PIPE | COLON_COLON | COMMA)
            || matches!(kind, BACKSLASH | LET_KW | DO_KW | CASE_KW | IF_KW)
    };
    (p.has(Extension::TemplateHaskell) || matches!(p.current(), QUASI_QUOTE | SPLICE))
        && !matches!(p.nth(p.find(0, decisive)), EQUALS | PIPE | COLON_COLON | COMMA)
}

/// Adds no node for an empty block, which has no tokens.
pub(super) fn declaration_list(p: &mut Parser<'_>, place: Place) -> Parsed {
    if p.at_block() { p.node(DECL_LIST, |p| p.block(|p| declaration(p, place))) } else { Ok(()) }
}

pub(super) fn where_clause(p: &mut Parser<'_>, place: Place) -> Parsed {
    if !p.at(WHERE_KW) {
        return Ok(());
    }
    p.node(WHERE_CLAUSE, |p| {
        p.bump();
        declaration_list(p, place)
    })
}

fn fixity(p: &mut Parser<'_>) -> Parsed {
    p.bump();
    if p.at(INTEGER) {
        p.bump_leaf(LITERAL, None);
    }
    let _ = p.eat(TYPE_KW) || p.eat(DATA_KW);
    p.commas(names::operator).map(|_| ())
}

fn class(p: &mut Parser<'_>) -> Parsed {
    p.bump();
    types::optional_context(p)?;
    type_declarations::head(p)?;
    if p.eat(PIPE) {
        p.commas(type_declarations::functional_dependency)?;
    }
    where_clause(p, Place::Class)
}

fn instance_head(p: &mut Parser<'_>) -> Parsed {
    p.expect(INSTANCE_KW)?;
    types::optional_forall(p)?;
    types::optional_context(p)?;
    types::ty(p)
}

fn foreign(p: &mut Parser<'_>) -> Parsed {
    p.bump_as(FOREIGN_KW);
    let _ = p.eat(IMPORT_KW) || p.eat_spelled(EXPORT_KW);
    // The calling convention and the safety.
    while p.at(VAR_ID) && p.nth(1) != COLON_COLON {
        p.bump();
    }
    p.eat(STRING);
    names::variable(p)?;
    p.expect(COLON_COLON)?;
    types::ty(p)
}

fn pattern_synonym(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    p.bump_as(PATTERN_KW);
    if names::peek_name(p).is_some_and(|it| matches!(p.nth(it.0), COLON_COLON | COMMA)) {
        p.commas(names::constructor)?;
        p.expect(COLON_COLON)?;
        types::ty(p)?;
        return p.complete(marker, PATTERN_SIGNATURE);
    }
    let parameter = |p: &mut Parser<'_>| p.node(VAR_PAT, names::variable);
    if p.at(VAR_ID) {
        parameter(p)?;
        names::operator(p)?;
    } else {
        names::constructor(p)?;
    }
    if p.at(L_BRACE) {
        p.in_braces(|p| p.commas(parameter).map(|_| ()))?;
    }
    while p.at(VAR_ID) {
        parameter(p)?;
    }
    if !p.eat(EQUALS) && !p.eat(LEFT_ARROW) {
        return Err(Stop::Expected("`=` or `<-`"));
    }
    p.node(SYNONYM_BODY, patterns::typed_pattern)?;
    where_clause(p, Place::Local)?;
    p.complete(marker, PATTERN_SYNONYM)
}
