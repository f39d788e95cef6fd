//! Completion, from the tokens before the cursor: the line being typed seldom parses.

use std::collections::BTreeSet;

use base::{SourceFile, TextSize};
use mil::source_map::Symbol;
use mil::syntax::SyntaxKind::*;
use mil::syntax::SyntaxToken;
use salsa::Database;

use crate::{Completion, Role};

pub(crate) fn completions(
    db: &dyn Database,
    file: SourceFile,
    offset: TextSize,
) -> Vec<Completion> {
    let root = super::root(db, file);
    let touched = root.token_at_offset(offset).left_biased();
    let last = match touched {
        Some(token) if token.kind() == COMMENT => return Vec::new(),
        Some(token) if token.text().starts_with(|it: char| it.is_alphabetic() || it == '_') => {
            token.prev_token()
        }
        // The cursor is inside a sign or a number, or before the first token.
        Some(token) if !token.kind().is_trivia() && offset < token.text_range().end() => {
            return Vec::new();
        }
        other => other,
    };
    let earlier = || std::iter::successors(last.clone(), SyntaxToken::prev_token);
    let Some(previous) = earlier().find(|it| !it.kind().is_trivia()) else { return Vec::new() };
    let (start, end) = (previous.text_range().start(), previous.text_range().end());
    let starts_line = file.text(db)[end.into()..offset.into()].contains('\n');
    let Some(block) =
        previous.parent_ancestors().find(|it| matches!(it.kind(), BLOCK | BROKEN_BLOCK))
    else {
        return Vec::new();
    };
    let in_body = previous.parent_ancestors().any(|it| it.kind() == BODY);
    if previous.kind() == R_BRACE && previous.parent().is_some_and(|it| it.kind() == BODY) {
        return Vec::new();
    }

    let lowered = mil::lower(db, file);
    let known = || super::tokens(&block).take_while(|it| it.text_range().start() <= start);
    let words = |tokens: &mut dyn Iterator<Item = SyntaxToken>, role| {
        let names: BTreeSet<_> = tokens.map(|it| it.text().to_owned()).collect();
        Vec::from_iter(names.into_iter().map(|name| Completion::new(name, role)))
    };
    let registers = || words(&mut known().filter(|it| it.kind() == REGISTER_NAME), Role::Variable);
    let locks = || {
        let is_lock = |token: &SyntaxToken| match lowered
            .source_map
            .occurrence_at(token.text_range().start())
        {
            Some(occurrence) => matches!(occurrence.symbol, Symbol::Lock(..)),
            None => block.kind() == BROKEN_BLOCK,
        };
        words(&mut known().filter(|it| it.kind() == IDENTIFIER).filter(is_lock), Role::Parameter)
    };
    let labels = || {
        Vec::from_iter(lowered.program.block_ids().map(|id| Completion {
            detail: Some(super::code_type(db, file, id)),
            ..Completion::new(lowered.program.block(id).label.as_str(), Role::Function)
        }))
    };
    let keywords =
        |words: &[&str]| Vec::from_iter(words.iter().map(|&it| Completion::new(it, Role::Keyword)));

    let opens_body =
        previous.kind() == L_BRACE && previous.parent().is_some_and(|it| it.kind() == BODY);
    if opens_body || (in_body && (starts_line || previous.kind() == SEMICOLON)) {
        return [keywords(&["if", "jump", "fork", "unlock", "done"]), registers()].concat();
    }
    let types = || [keywords(&["int", "forall"]), locks()].concat();
    match previous.kind() {
        JUMP_KW | FORK_KW => [labels(), registers()].concat(),
        COLON_EQUALS => {
            [keywords(&["testSetLock", "malloc", "newLock"]), registers(), labels()].concat()
        }
        IF_KW | UNLOCK_KW | TEST_SET_LOCK_KW | PLUS | EQUALS => registers(),
        COLON | QUESTION | LESS => types(),
        CARET | L_BRACE => locks(),
        L_BRACKET | COMMA => match innermost_opening(earlier()) {
            Some(opening) if opening.kind() == L_PAREN => Vec::new(),
            Some(opening) if opening.kind() == LESS || follows(&opening, MALLOC_KW) => types(),
            Some(opening) if follows(&opening, FORALL_KW) => Vec::new(),
            Some(opening) if opening.parent().is_some_and(|it| it.kind() != BODY) => locks(),
            _ => registers(),
        },
        R_PAREN => keywords(&["requires"]),
        _ if in_body => keywords(&["jump"]),
        _ => keywords(&["forall"]),
    }
}

fn innermost_opening(mut earlier: impl Iterator<Item = SyntaxToken>) -> Option<SyntaxToken> {
    let mut depth = 0;
    earlier.find(|token| {
        match token.kind() {
            R_PAREN | R_BRACKET | R_BRACE | GREATER => depth += 1,
            L_PAREN | L_BRACKET | L_BRACE | LESS => depth -= 1,
            _ => {}
        }
        depth < 0
    })
}

fn follows(token: &SyntaxToken, kind: mil::syntax::SyntaxKind) -> bool {
    let mut earlier = std::iter::successors(token.prev_token(), SyntaxToken::prev_token);
    earlier.find(|it| !it.kind().is_trivia()).is_some_and(|it| it.kind() == kind)
}
