//! The header, imports and the top level, where the parser recovers.

use rustc_hash::FxHashSet;

use super::declarations::{Place, declaration};
use super::{annotations, names};
use crate::SyntaxKind::*;
use crate::parser::{Parsed, Parser, Stop};

pub(crate) fn module(p: &mut Parser<'_>) {
    p.take_byte_order_mark();
    p.read_annotations(annotations::annotation);
    if p.at(MODULE_KW)
        && let Err(failure) = p.attempt(header)
    {
        p.give_up(broken_header_length(p), BROKEN_HEADER, failure);
    }
    let mut signatures = FxHashSet::default();
    if p.eat(L_BRACE) {
        while !matches!(p.raw(0), R_BRACE | END) {
            if !p.eat(SEMICOLON) {
                item(p, &mut signatures, Separators::Explicit);
            }
        }
        p.bump();
    }
    while p.raw(0) != END {
        if p.raw(0) == SEMICOLON {
            p.bump();
        } else {
            p.start_top_level_item();
            item(p, &mut signatures, Separators::Layout);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Separators {
    Explicit,
    Layout,
}

/// `signatures` holds the names that have had a type signature, since a second may be a contract.
fn item<'a>(p: &mut Parser<'a>, signatures: &mut FxHashSet<&'a str>, separators: Separators) {
    let attempt = |p: &mut Parser<'a>, rule: fn(&mut Parser<'_>) -> Parsed| {
        p.attempt(|p| {
            rule(p)?;
            match p.current() {
                // A definition must not pass for whole when its guard or `where` has lost its indentation.
                END if matches!(p.raw(0), WHERE_KW | PIPE) => {
                    Err(Stop::Expected("this line to be indented"))
                }
                END | SEMICOLON => Ok(()),
                R_BRACE if separators == Separators::Explicit => Ok(()),
                _ => Err(Stop::Expected("the end of the declaration")),
            }
        })
    };
    let length = match separators {
        Separators::Layout => Parser::laid_out_item_length,
        Separators::Explicit => Parser::braced_item_length,
    };
    let signed =
        names::peek_name(p).filter(|it| p.nth(it.0) == COLON_COLON).map(|it| p.text(it.0 / 2));
    let is_second = signed.is_some_and(|name| signatures.contains(name));
    let is_annotation =
        signed == INVARIANT_KW.spelling() || (is_second && annotations::looks_like_contract(p));
    if is_annotation {
        if let Err(failure) = attempt(p, annotations::bare_annotation) {
            let marker = p.start();
            p.give_up(length(p), BROKEN_ANNOTATION, failure);
            p.wrap(marker, ANNOTATION);
        }
    } else if p.at(IMPORT_KW) {
        if let Err(failure) = attempt(p, import) {
            p.give_up(length(p), BROKEN_IMPORT, failure);
        }
    } else {
        let listed = listed_names(p);
        match attempt(p, |p| declaration(p, Place::TopLevel)) {
            Ok(()) => signatures.extend(signed.into_iter().chain(listed)),
            Err(_)
                if signed.is_some()
                    && annotations::looks_like_contract(p)
                    && attempt(p, annotations::bare_annotation).is_ok() => {}
            Err(failure) => p.give_up(length(p), BROKEN_DECL, failure),
        }
    }
}

/// The `f` and `g` of `f, g :: t`.
fn listed_names<'a>(p: &Parser<'a>) -> Vec<&'a str> {
    let commas = (1..).step_by(2).take_while(|ahead| p.nth(*ahead) == COMMA);
    commas.flat_map(|comma| [p.text(comma - 1), p.text(comma + 1)]).collect()
}

/// Through its `where`, unless a declaration comes first.
fn broken_header_length(p: &Parser<'_>) -> usize {
    let is_decisive = |kind| {
        matches!(kind, WHERE_KW | EQUALS | COLON_COLON | END)
            || matches!(kind, IMPORT_KW | DATA_KW | NEWTYPE_KW | CLASS_KW | INSTANCE_KW)
    };
    match (1..).find(|ahead| is_decisive(p.raw(*ahead))) {
        Some(ahead) if p.raw(ahead) == WHERE_KW => ahead + 1,
        _ => p.laid_out_item_length(),
    }
}

fn header(p: &mut Parser<'_>) -> Parsed {
    p.node(MODULE_HEADER, |p| {
        p.bump();
        names::module_name(p)?;
        if p.at(L_PAREN) {
            p.node(EXPORT_LIST, |p| list(p, export))?;
        }
        p.expect(WHERE_KW)
    })
}

/// Items in brackets. Spare commas are allowed, since CPP often leaves them.
fn list(p: &mut Parser<'_>, item: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    p.bump();
    while !p.eat(R_PAREN) {
        if !p.eat(COMMA) {
            item(p)?;
            if !matches!(p.current(), COMMA | R_PAREN) {
                return Err(Stop::Expected("`,` or `)`"));
            }
        }
    }
    Ok(())
}

fn export(p: &mut Parser<'_>) -> Parsed {
    if !p.at(MODULE_KW) {
        return entity(p);
    }
    p.node(MODULE_EXPORT, |p| {
        p.bump();
        names::module_name(p)
    })
}

fn namespace(p: &mut Parser<'_>) {
    let name_follows = names::is_constructor(p.nth(1)) || p.nth(1) == L_PAREN;
    let _ = p.eat(TYPE_KW) || p.eat(DATA_KW) || (name_follows && p.eat_spelled(PATTERN_KW));
}

fn entity(p: &mut Parser<'_>) -> Parsed {
    p.node(ENTITY, |p| {
        namespace(p);
        names::name(p)?;
        if p.at(L_PAREN) { p.node(MEMBER_LIST, |p| list(p, member)) } else { Ok(()) }
    })
}

fn member(p: &mut Parser<'_>) -> Parsed {
    if p.eat(DOT_DOT) {
        return Ok(());
    }
    namespace(p);
    names::name(p)
}

fn import(p: &mut Parser<'_>) -> Parsed {
    p.node(IMPORT, |p| {
        p.bump();
        p.eat_spelled(SAFE_KW);
        p.eat_spelled(QUALIFIED_KW);
        p.eat(STRING);
        names::module_name(p)?;
        p.eat_spelled(QUALIFIED_KW);
        if p.eat_spelled(AS_KW) {
            names::module_name(p)?;
        }
        if p.eat_spelled(HIDING_KW) && !p.at(L_PAREN) {
            return Err(Stop::ExpectedToken(L_PAREN));
        }
        if p.at(L_PAREN) { p.node(IMPORT_LIST, |p| list(p, entity)) } else { Ok(()) }
    })
}
