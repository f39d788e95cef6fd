//! Statements, which are also guards and the qualifiers of comprehensions.

use super::declarations::{Place, declaration_list};
use super::{expressions, patterns};
use crate::Extension;
use crate::SyntaxKind::{self, *};
use crate::parser::{Parsed, Parser};

pub(super) fn statement(p: &mut Parser<'_>) -> Parsed {
    let marker = p.start();
    let kind = match p.current() {
        LET_KW => {
            p.bump();
            declaration_list(p, Place::Local)?;
            if p.raw(0) != IN_KW || (p.at(END) && !p.is_aligned()) {
                return p.complete(marker, LET_STMT);
            }
            expressions::let_body(p, marker)?;
            EXPR_STMT
        }
        REC_KW => {
            p.bump();
            p.statement_block(statement)?;
            REC_STMT
        }
        THEN_KW if p.has(Extension::TransformListComp) => {
            p.bump();
            if !p.eat(GROUP_KW) {
                expressions::expression(p)?;
            }
            while p.eat(BY_KW) || p.eat(USING_KW) {
                expressions::expression(p)?;
            }
            TRANSFORM_STMT
        }
        _ if at_bind(p) => {
            patterns::typed_pattern(p)?;
            p.expect(LEFT_ARROW)?;
            expressions::expression(p)?;
            BIND_STMT
        }
        _ => {
            expressions::expression(p)?;
            EXPR_STMT
        }
    };
    p.complete(marker, kind)
}

fn at_bind(p: &Parser<'_>) -> bool {
    let mut ahead = p.find(0, |kind| ends_pattern(kind) || matches!(kind, ARROW | COLON_COLON));
    if p.nth(ahead) == COLON_COLON {
        ahead = p.find(ahead, ends_pattern);
    }
    p.nth(ahead) == LEFT_ARROW
}

fn ends_pattern(kind: SyntaxKind) -> bool {
    matches!(kind, LEFT_ARROW | EQUALS | PIPE | COMMA | WHERE_KW) || expressions::starts_block(kind)
}
