//! Invariants, contracts, assumptions and lemmas.

use super::{expressions, names, patterns};
use crate::SyntaxKind::{self, *};
use crate::parser::{Parsed, Parser, Stop};

/// Parses what is inside the comment, and returns the kind of its node.
pub(super) fn annotation(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    let marker = p.start();
    let kind = if p.eat_spelled(INVARIANT_KW) {
        invariant(p)?
    } else if p.eat_spelled(LEMMA_KW) {
        expressions::expression(p).map(|()| LEMMA)?
    } else if p.eat_spelled(ASSUME_KW) {
        signature(p).map(|()| ASSUMPTION)?
    } else {
        p.expect_spelled(CONTRACT_KW)?;
        if p.nth(1) == EQUALS {
            definition(p).map(|()| CONTRACT_DEFINITION)?
        } else {
            signature(p).map(|()| CONTRACT_SIGNATURE)?
        }
    };
    p.complete(marker, kind).map(|()| kind)
}

/// The paper's notation: `INVARIANT :: c` or `f :: c` as a declaration.
pub(super) fn bare_annotation(p: &mut Parser<'_>) -> Parsed {
    p.node(ANNOTATION, |p| {
        if p.spells(0, INVARIANT_KW) {
            annotation(p).map(|_| ())
        } else {
            p.node(CONTRACT_SIGNATURE, signature)
        }
    })
}

/// Whether the signature here has a token that contracts have and types lack, or seldom have.
pub(super) fn looks_like_contract(p: &Parser<'_>) -> bool {
    let mut tokens = (1..).take_while(|ahead| !matches!(p.nth(*ahead), END | SEMICOLON));
    tokens.any(|ahead| {
        [PIPE, PIPE_PIPE, OK_KW, ANY_KW].iter().any(|kind| p.spells(ahead, *kind))
            || (p.spells(ahead, TVAR_KW)
                && p.nth(ahead + 1) == L_BRACKET
                && p.nth(ahead + 3) == COMMA)
    })
}

fn invariant(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    if p.eat(COLON_COLON) {
        return contract_with_definitions(p).map(|()| CONTRACT_INVARIANT);
    }
    let constructor = names::peek_name(p).filter(|it| names::is_constructor(it.1));
    let after_fields =
        constructor.map(|it| p.find(it.0, |kind| !matches!(kind, VAR_ID | UNDERSCORE)));
    if after_fields.is_none_or(|ahead| p.nth(ahead) != COLON_COLON) {
        return expressions::expression(p).map(|()| INVARIANT);
    }
    names::constructor(p)?;
    patterns::atoms(p)?;
    p.expect(COLON_COLON)?;
    expressions::expression(p).map(|()| CONSTRUCTOR_INVARIANT)
}

fn signature(p: &mut Parser<'_>) -> Parsed {
    if names::is_symbol(p.current()) {
        names::operator(p)?
    } else {
        names::name(p)?
    }
    p.expect(COLON_COLON)?;
    contract_with_definitions(p)
}

fn definition(p: &mut Parser<'_>) -> Parsed {
    names::name(p)?;
    p.expect(EQUALS)?;
    contract(p)
}

fn contract_with_definitions(p: &mut Parser<'_>) -> Parsed {
    contract(p)?;
    if p.eat(WHERE_KW) { p.block(|p| p.node(CONTRACT_DEFINITION, definition)) } else { Ok(()) }
}

fn contract(p: &mut Parser<'_>) -> Parsed {
    p.nested(|p| {
        let marker = p.start();
        let kind = if p.eat_spelled(PIPE_PIPE) {
            application(p)?;
            p.expect_spelled(DIAMOND)?;
            application(p)?;
            p.expect_spelled(PIPE_PIPE)?;
            STM_CONTRACT
        } else if p.eat(PIPE) {
            precondition(p)?;
            expressions::expression(p)?;
            p.expect(PIPE)?;
            SHORT_STM_CONTRACT
        } else {
            application(p)?;
            if !p.eat(ARROW) {
                return Ok(());
            }
            FUNCTION_CONTRACT
        };
        contract(p)?;
        p.complete(marker, kind)
    })
}

/// The predicate before the first `<>` outside brackets, which is then no operator.
fn precondition(p: &mut Parser<'_>) -> Parsed {
    let mut ahead = p.find(0, |kind| kind == VAR_SYM);
    while p.nth(ahead) == VAR_SYM && !p.spells(ahead, DIAMOND) {
        ahead = p.find(ahead + 1, |kind| kind == VAR_SYM);
    }
    if p.nth(ahead) == VAR_SYM {
        p.retag(ahead, DIAMOND);
    }
    expressions::expression(p)?;
    p.expect(DIAMOND)
}

fn at_binding(p: &Parser<'_>) -> bool {
    p.at(VAR_ID) && p.spells(1, COLON)
}

fn binding(p: &mut Parser<'_>, bound: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    p.node(BINDING_CONTRACT, |p| {
        names::variable(p)?;
        p.bump_as(COLON);
        p.nested(bound)
    })
}

fn at_keyword(p: &Parser<'_>) -> bool {
    p.spells(0, OK_KW) || p.spells(0, ANY_KW) || (p.spells(0, TVAR_KW) && p.nth(1) == L_BRACKET)
}

fn application(p: &mut Parser<'_>) -> Parsed {
    if at_binding(p) {
        return binding(p, application);
    }
    if at_keyword(p) || names::peek_name(p).is_none_or(|it| !names::is_constructor(it.1)) {
        return atom(p);
    }
    p.node(NAMED_CONTRACT, |p| {
        names::name(p)?;
        while names::is_identifier(p.current())
            || matches!(p.current(), L_BRACE | L_PAREN | L_BRACKET)
        {
            atom(p)?;
        }
        Ok(())
    })
}

fn atom(p: &mut Parser<'_>) -> Parsed {
    if at_binding(p) {
        return binding(p, atom);
    }
    let marker = p.start();
    let kind = match p.current() {
        _ if p.eat_spelled(OK_KW) => OK_CONTRACT,
        _ if p.eat_spelled(ANY_KW) => ANY_CONTRACT,
        _ if at_keyword(p) => {
            p.bump_as(TVAR_KW);
            p.bump();
            names::variable(p)?;
            p.expect(COMMA)?;
            names::variable(p)?;
            p.expect(R_BRACKET).map(|()| TVAR_CONTRACT)?
        }
        _ if names::peek_name(p).is_some() => names::name(p).map(|()| NAMED_CONTRACT)?,
        L_BRACE => {
            p.in_braces(|p| {
                patterns::typed_pattern(p)?;
                p.expect(PIPE)?;
                expressions::expression(p)
            })?;
            PREDICATE_CONTRACT
        }
        L_PAREN => {
            if p.delimited(R_PAREN, contract)? == 1 {
                PAREN_CONTRACT
            } else {
                TUPLE_CONTRACT
            }
        }
        L_BRACKET => {
            p.bump();
            contract(p)?;
            p.expect(R_BRACKET).map(|()| LIST_CONTRACT)?
        }
        _ => return Err(Stop::Expected("a contract")),
    };
    p.complete(marker, kind)
}
