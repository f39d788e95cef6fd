//! Haskell in the editor. The compiler's server has the code; these are the annotations, which it
//! takes for comments, and the transactions.

mod hover;
mod join;
mod layout;
mod rename;
mod scopes;
mod transactions;

use std::collections::BTreeMap;

use base::{FileRange, SourceFile, TextRange, TextSize};
use haskell::Program;
use haskell_syntax::SyntaxKind::*;
use haskell_syntax::ast;
use haskell_syntax::{AstNode, SyntaxNode, SyntaxToken};

pub(crate) use self::hover::hover;
pub(crate) use self::join::{join, join_around};
pub(crate) use self::rename::places_to_rename;
use self::scopes::Scopes;
pub(crate) use self::scopes::locals;
pub(crate) use self::transactions::hints;
use crate::editing::tokens;
use crate::{Completion, Role, Symbol, Word};

pub(crate) const ANNOTATION_KEYWORDS: [&str; 4] = ["INVARIANT", "CONTRACT", "ASSUME", "LEMMA"];

fn plain(name: &str) -> ast::QualifiedName {
    ast::QualifiedName { qualifier: None, base: name.into() }
}

fn is_annotation(node: &SyntaxNode) -> bool {
    matches!(node.kind(), ANNOTATION | INVARIANT_STMT | MISPLACED_ANNOTATION)
}

fn annotations(program: Program<'_>, file: SourceFile) -> Vec<SyntaxNode> {
    if !program.may_have_annotations(file) {
        return Vec::new();
    }
    program.parse(file).expanded().descendants().filter(is_annotation).collect()
}

/// The token that ends at or spans `offset` of the file, or a name that starts there.
pub(crate) fn token_at(
    program: Program<'_>,
    file: SourceFile,
    offset: TextSize,
) -> Option<SyntaxToken> {
    let (parse, root) = (program.parse(file), program.parse(file).expanded());
    let offset =
        parse.expanded_range(TextRange::empty(offset)).start().min(root.text_range().end());
    let mut touched = root.token_at_offset(offset);
    touched.clone().find(|it| matches!(it.kind(), VAR_ID | CON_ID)).or_else(|| touched.next())
}

pub(crate) fn words(program: Program<'_>, file: SourceFile) -> Vec<Word> {
    let mut scopes = Scopes::new(program);
    let word = |token: SyntaxToken| {
        let name = token.parent().and_then(ast::Name::cast);
        let definition = name.and_then(|name| scopes.definition(file, &name));
        let role = match token.kind() {
            INTEGER | FLOAT => Role::Number,
            CHAR | STRING => Role::String,
            OK_KW | ANY_KW | TVAR_KW => Role::Type,
            VAR_SYM | CON_SYM | QUALIFIED_VAR_SYM | QUALIFIED_CON_SYM | MINUS | ARROW | PIPE
            | PIPE_PIPE | DIAMOND | COLON_COLON | EQUALS | BACKSLASH => Role::Operator,
            VAR_ID | QUALIFIED_VAR_ID => definition.as_ref().map_or(Role::Function, |it| it.role),
            CON_ID | QUALIFIED_CON_ID => {
                definition.as_ref().map_or(Role::Constructor, |it| it.role)
            }
            kind if kind.spelling().is_some_and(|it| it.starts_with(char::is_alphabetic)) => {
                Role::Keyword
            }
            _ => return None,
        };
        let range = program.parse(file).original_range(token.text_range());
        let definition =
            definition.filter(|it| !program.is_library(it.file)).map(|it| it.place(program));
        Some(Word { range, role, definition })
    };
    let mut words: Vec<_> =
        annotations(program, file).iter().flat_map(tokens).filter_map(word).collect();
    words.sort_by_key(|word| word.range.start());
    words.dedup_by_key(|word| word.range.start());
    words
}

/// For a name in the code.
pub(crate) fn definition_at(
    program: Program<'_>,
    file: SourceFile,
    offset: TextSize,
) -> Option<FileRange> {
    let name = ast::Name::cast(token_at(program, file, offset)?.parent()?)?;
    let definition = Scopes::new(program).definition(file, &name)?;
    (!program.is_library(definition.file)).then(|| definition.place(program))
}

pub(crate) fn symbols(program: Program<'_>, file: SourceFile) -> Vec<Symbol> {
    let symbol = |annotation: &SyntaxNode| {
        let body = annotation.children().find(|it| it.kind() != BROKEN_ANNOTATION)?;
        let text = body.text().to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        let (name, detail) =
            text.split_once(" :: ").or(text.split_once(" = ")).unwrap_or((&text, ""));
        let whole = program.parse(file).original_range(annotation.text_range());
        Some(Symbol {
            name: name.to_owned(),
            detail: detail.to_owned(),
            role: Role::Type,
            whole,
            focus: whole,
            children: Vec::new(),
        })
    };
    annotations(program, file).iter().filter_map(symbol).collect()
}

/// Within an annotation, which seldom parses while it is typed: every name that may be meant.
pub(crate) fn completions(
    program: Program<'_>,
    file: SourceFile,
    offset: TextSize,
) -> Vec<Completion> {
    let Some(token) = token_at(program, file, offset) else { return Vec::new() };
    let Some(annotation) = token.parent_ancestors().find(is_annotation) else {
        let before = &file.text(program.db)[..offset.into()];
        let opens_comment = before.trim_end_matches(char::is_uppercase).trim_end().ends_with("{-");
        let is_begun =
            before.ends_with(char::is_uppercase) && matches!(token.kind(), COMMENT | ERROR);
        let keywords = ANNOTATION_KEYWORDS.into_iter().filter(|_| opens_comment && is_begun);
        return keywords.map(|it| Completion::new(it, Role::Keyword)).collect();
    };
    if token.kind() == ANNOTATION_CLOSE {
        return Vec::new();
    }
    let mut names = BTreeMap::new();
    let written =
        tokens(&annotation).take_while(|it| *it != token).filter(|it| it.kind() == VAR_ID);
    names.extend(written.map(|it| (it.text().to_owned(), Role::Parameter)));
    if tokens(&annotation).any(|it| matches!(it.kind(), CONTRACT_KW | ASSUME_KW)) {
        names.extend(["Ok", "Any", "TVar"].map(|it| (it.to_owned(), Role::Type)));
    }
    let visible = Scopes::new(program).visible(file, &annotation);
    names.extend(
        visible
            .iter()
            .filter(|it| !it.name.is_symbolic())
            .map(|it| (it.name.text().into(), it.role)),
    );
    names.into_iter().map(|(name, role)| Completion::new(name, role)).collect()
}
