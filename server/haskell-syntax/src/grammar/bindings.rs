//! Signatures, function clauses, pattern bindings and their right sides.

use super::declarations::{Place, where_clause};
use super::{expressions, names, patterns, statements, types};
use crate::SyntaxKind::{self, *};
use crate::parser::{Parsed, Parser, Stop, Surroundings};

pub(super) fn binding(p: &mut Parser<'_>) -> Parsed {
    if names::peek_name(p).is_some_and(|it| matches!(p.nth(it.0), COLON_COLON | COMMA)) {
        let checkpoint = p.checkpoint();
        signature(p)?;
        if !p.at(EQUALS) {
            return Ok(());
        }
        // `x :: Int = 1` binds a pattern.
        p.rewind(checkpoint);
    } else if !patterns::at_pattern(p) {
        return Err(Stop::Expected("a declaration"));
    } else if let Some(form) = clause_form(p) {
        return p.node(FUNCTION_CLAUSE, |p| {
            left_side(p, form)?;
            right_side(p, EQUALS)
        });
    }
    p.node(PAT_BIND, |p| {
        patterns::typed_pattern(p)?;
        right_side(p, EQUALS)
    })
}

pub(super) fn signature(p: &mut Parser<'_>) -> Parsed {
    p.node(SIGNATURE, |p| {
        p.commas(names::variable)?;
        p.expect(COLON_COLON)?;
        types::ty(p)
    })
}

#[derive(Clone, Copy)]
enum ClauseForm {
    /// `f x y`
    Prefix,
    /// `x <+> y`
    Infix,
    /// `(f <.> g) x`
    Nested,
}

fn clause_form(p: &Parser<'_>) -> Option<ClauseForm> {
    let mut ahead = 0;
    let mut has_constructor_operator = false;
    loop {
        let start = ahead;
        ahead = p.find(ahead, |kind| {
            names::is_symbol(kind) || matches!(kind, BACKTICK | EQUALS | PIPE | COLON_COLON)
        });
        match p.nth(ahead) {
            _ if names::at_constructor_operator(p, ahead) => {
                has_constructor_operator = true;
                ahead += if p.nth(ahead) == BACKTICK { 3 } else { 1 };
            }
            MINUS if ahead == start => ahead += 1,
            VAR_SYM if p.spells(ahead, AT) => ahead += 1,
            VAR_SYM | MINUS | BACKTICK => return Some(ClauseForm::Infix),
            _ if has_constructor_operator => return None,
            _ => break,
        }
    }
    match names::peek_name(p) {
        Some((length, VAR_ID | VAR_SYM | MINUS)) if !patterns::at_as_sign(p, length) => {
            Some(ClauseForm::Prefix)
        }
        None if p.at(L_PAREN)
            && names::peek_tuple_constructor(p).is_none()
            && patterns::starts_atom(p.nth(p.after(0))) =>
        {
            Some(ClauseForm::Nested)
        }
        _ => None,
    }
}

fn left_side(p: &mut Parser<'_>, form: ClauseForm) -> Parsed {
    match form {
        ClauseForm::Prefix => names::variable(p)?,
        ClauseForm::Infix => {
            patterns::pattern(p)?;
            names::operator(p)?;
            return patterns::pattern(p);
        }
        ClauseForm::Nested => {
            p.bump();
            let inner = clause_form(p).ok_or(Stop::Expected("a function and its parameters"))?;
            p.nested(|p| left_side(p, inner))?;
            p.expect(R_PAREN)?;
        }
    }
    patterns::atoms(p)
}

/// `separator` is `=`, or `->` in a case alternative.
pub(super) fn right_side(p: &mut Parser<'_>, separator: SyntaxKind) -> Parsed {
    let marker = p.start();
    p.within(Surroundings::Body, |p| {
        if p.at(PIPE) {
            guarded_bodies(p, separator)?;
        } else {
            p.expect(separator)?;
            expressions::expression(p)?;
        }
        where_clause(p, Place::Local)
    })?;
    p.complete(marker, RHS)
}

pub(super) fn guarded_bodies(p: &mut Parser<'_>, separator: SyntaxKind) -> Parsed {
    while p.at(PIPE) {
        p.node(GUARDED_EXPR, |p| {
            p.bump();
            p.commas(statements::statement)?;
            p.expect(separator)?;
            expressions::expression(p)
        })?;
    }
    Ok(())
}
