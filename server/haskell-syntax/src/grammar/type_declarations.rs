//! `data`, `newtype` and `type` in all their uses.

use super::declarations::Place;
use super::{names, types};
use crate::SyntaxKind::{self, *};
use crate::parser::{Parsed, Parser};

pub(super) fn declaration(p: &mut Parser<'_>, place: Place) -> Parsed {
    let marker = p.start();
    if p.nth(1) == DATA_KW {
        p.eat(TYPE_KW);
    }
    let keyword = p.current();
    p.bump();
    let is_instance = p.eat(INSTANCE_KW) || place == Place::Instance;
    let is_family =
        !is_instance && (p.eat_spelled(FAMILY_KW) || (place == Place::Class && !at_default(p)));
    let kind = match keyword {
        _ if is_family => family(p)?,
        TYPE_KW if is_instance || place == Place::Class => equation(p).map(|()| TYPE_INSTANCE)?,
        TYPE_KW => synonym(p)?,
        _ => {
            types::optional_forall(p)?;
            types::optional_context(p)?;
            if is_instance {
                types::chain(p)?
            } else {
                head(p)?
            }
            data_body(p).map(|()| DATA_DECL)?
        }
    };
    p.complete(marker, kind)
}

/// In a class, tells the default `type F a = Int` from the family `type F a = r | r -> a`.
fn at_default(p: &Parser<'_>) -> bool {
    let equals = p.find(0, |kind| kind == EQUALS);
    p.nth(equals) == EQUALS && p.nth(p.find(equals, |kind| kind == PIPE)) != PIPE
}

pub(super) fn head(p: &mut Parser<'_>) -> Parsed {
    p.node(DECL_HEAD, head_parts)
}

fn head_parts(p: &mut Parser<'_>) -> Parsed {
    if p.at(CON_ID) || names::at_bracketed_symbol(p) {
        names::name(p)?;
    } else if p.at(L_PAREN) && p.nth(2) != COLON_COLON {
        p.bump();
        p.nested(head_parts)?;
        p.expect(R_PAREN)?;
    } else {
        types::binder(p)?;
        names::operator(p)?;
    }
    types::binders(p)
}

fn synonym(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    if names::peek_name(p).is_some_and(|it| p.nth(it.0) == COLON_COLON) {
        names::name(p)?;
        return types::optional_kind(p).map(|()| KIND_SIGNATURE);
    }
    if p.eat_spelled(ROLE_KW) {
        names::name(p)?;
        while p.eat(VAR_ID) || p.eat(UNDERSCORE) {}
        return Ok(ROLE_DECL);
    }
    head(p)?;
    p.expect(EQUALS)?;
    types::kinded_type(p).map(|()| TYPE_SYNONYM)
}

fn family(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    head(p)?;
    types::optional_kind(p)?;
    if p.eat(EQUALS) {
        types::binder(p)?;
    }
    if p.eat(PIPE) {
        functional_dependency(p)?;
    }
    if p.eat(WHERE_KW) && !p.eat(DOT_DOT) {
        p.block(|p| p.node(TYPE_INSTANCE, equation))?;
    }
    Ok(FAMILY_DECL)
}

fn equation(p: &mut Parser<'_>) -> Parsed {
    types::optional_forall(p)?;
    types::chain(p)?;
    p.expect(EQUALS)?;
    types::kinded_type(p)
}

pub(super) fn functional_dependency(p: &mut Parser<'_>) -> Parsed {
    let variables = |p: &mut Parser<'_>| {
        while p.at(VAR_ID) {
            p.bump_leaf(NAME, None);
        }
    };
    p.node(FUNCTIONAL_DEPENDENCY, |p| {
        variables(p);
        p.expect(ARROW)?;
        variables(p);
        Ok(())
    })
}

fn data_body(p: &mut Parser<'_>) -> Parsed {
    types::optional_kind(p)?;
    if p.eat(EQUALS) {
        p.node(CONSTRUCTOR, constructor)?;
        while p.eat(PIPE) {
            p.node(CONSTRUCTOR, constructor)?;
        }
    } else if p.eat(WHERE_KW) {
        p.block(|p| p.node(GADT_CONSTRUCTOR, gadt_constructor))?;
    }
    while p.at(DERIVING_KW) {
        p.node(DERIVING_CLAUSE, |p| {
            p.bump();
            strategy(p);
            types::atom(p)?;
            via(p)
        })?;
    }
    Ok(())
}

pub(super) fn strategy(p: &mut Parser<'_>) {
    let _ = p.eat(NEWTYPE_KW) || p.eat_spelled(STOCK_KW) || p.eat_spelled(ANYCLASS_KW);
}

pub(super) fn via(p: &mut Parser<'_>) -> Parsed {
    if !p.spells(0, VIA_KW) {
        return Ok(());
    }
    p.node(VIA, |p| {
        p.bump_as(VIA_KW);
        types::kinded_type(p)
    })
}

fn constructor(p: &mut Parser<'_>) -> Parsed {
    types::optional_forall(p)?;
    types::optional_context(p)?;
    let operator = p.find(0, |kind| matches!(kind, CON_SYM | BACKTICK | PIPE | DERIVING_KW));
    if names::at_constructor_operator(p, operator) {
        types::application(p)?;
        names::operator(p)?;
        return types::application(p);
    }
    names::constructor(p)?;
    if p.at(L_BRACE) {
        return record_fields(p);
    }
    while types::at_atom(p) || p.spells(0, BANG) {
        types::atom(p)?;
    }
    Ok(())
}

fn gadt_constructor(p: &mut Parser<'_>) -> Parsed {
    p.commas(names::constructor)?;
    p.expect(COLON_COLON)?;
    types::optional_forall(p)?;
    types::optional_context(p)?;
    if p.at(L_BRACE) {
        record_fields(p)?;
        p.expect(ARROW)?;
    }
    types::ty(p)
}

fn record_fields(p: &mut Parser<'_>) -> Parsed {
    let field = |p: &mut Parser<'_>| {
        p.node(FIELD_DECL, |p| {
            p.commas(names::variable)?;
            p.expect(COLON_COLON)?;
            types::ty(p)
        })
    };
    p.node(RECORD_FIELDS, |p| {
        p.in_braces(|p| if p.at(R_BRACE) { Ok(()) } else { p.commas(field).map(|_| ()) })
    })
}
