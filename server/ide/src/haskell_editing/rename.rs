//! Renames, from an annotation, a name that it binds or one of the code's.
//!
//! Every word that spells the name must be shown to mean it or not. A doubt refuses the whole.

#[cfg(test)]
mod tests;

use base::{FileRange, SourceFile, TextRange, TextSize};
use haskell::Program;
use haskell_syntax::SyntaxKind::*;
use haskell_syntax::ast;
use haskell_syntax::{AstNode, SyntaxNode, SyntaxToken};

use super::scopes::Scopes;
use super::{is_annotation, plain, token_at, tokens};
use crate::{Position, RenameError};

const RESERVED: [&str; 5] = ["Ok", "Any", "TVar", "BAD", "UNR"];

/// The places to write `new` at, which leave out qualifiers and the primes of an action's states.
pub(crate) fn places_to_rename(
    program: Program<'_>,
    definition: FileRange,
    new: &str,
) -> Result<Vec<FileRange>, RenameError> {
    let token = token_at(program, definition.file, definition.range.start());
    let token = token.ok_or(RenameError::NothingToRename)?;
    let annotation = token.parent_ancestors().find(is_annotation);
    let mut scopes = Scopes::new(program);
    let is_top_level = match token.kind() {
        CON_ID if annotation.is_some() => true,
        VAR_ID if token.text() != "main" => (scopes.value(definition.file, &plain(token.text())))
            .is_some_and(|it| it.place(program) == definition),
        _ => return Err(RenameError::NotOurs),
    };
    let local_scope = annotation.or_else(|| declaration(&token)).filter(|_| !is_top_level);
    let mut search = Search { program, scopes, definition, old: token };
    if let Some(scope) = local_scope {
        let places = search.places_in(definition.file, &scope)?;
        search.check_free(definition.file, &scope, new)?;
        return Ok(places);
    }
    let mut places = Vec::new();
    for &file in program.modules() {
        let text = file.text(program.db);
        if text.contains(search.old.text()) || text.contains(new) {
            let root = program.parse(file).expanded();
            let found = search.places_in(file, &root)?;
            if !found.is_empty() || search.is_visible_in(file) {
                search.check_free(file, &root, new)?;
            }
            places.extend(found);
        }
    }
    Ok(places)
}

struct Search<'db> {
    program: Program<'db>,
    scopes: Scopes<'db>,
    definition: FileRange,
    old: SyntaxToken,
}

impl Search<'_> {
    fn places_in(
        &mut self,
        file: SourceFile,
        scope: &SyntaxNode,
    ) -> Result<Vec<FileRange>, RenameError> {
        let (program, old) = (self.program, self.old.text().to_owned());
        let (parse, text) = (program.parse(file), file.text(program.db));
        let doubt = |cause, at: TextSize| {
            let name = file.path(program.db).file_name().unwrap_or_default().display();
            let place = format!("{name}:{}", Position::of(program.db, file, at).line);
            RenameError::Doubtful { cause, place }
        };
        let within = parse.original_range(scope.text_range());
        let is_in_scope =
            |it: &SyntaxToken| scope.parent().is_none() || within.contains_range(it.text_range());
        let mut unread = tokens(&parse.syntax()).filter(is_in_scope);
        if let Some(it) = unread.find(|it| is_unread(it) && word_in(it.text(), &old).is_some()) {
            return Err(doubt("text that is not read as Haskell", it.text_range().start()));
        }
        let mut places = Vec::new();
        for token in tokens(scope) {
            let Some(offset) = self.spelled_in(&token) else { continue };
            let start = parse.original_range(token.text_range()).start();
            let range = TextRange::at(start + offset, TextSize::of(&old));
            if self.is_meant(file, &token).map_err(|cause| doubt(cause, start))? {
                if text.get(std::ops::Range::<usize>::from(range)) != Some(&old) {
                    return Err(doubt("a macro", start));
                }
                places.push(FileRange { file, range });
            }
        }
        Ok(places)
    }

    fn spelled_in(&self, token: &SyntaxToken) -> Option<TextSize> {
        let (text, old) = (token.text(), self.old.text());
        let start = match token.kind() {
            PRAGMA => word_in(text, old)?,
            VAR_ID | CON_ID | QUALIFIED_VAR_ID | QUALIFIED_CON_ID => {
                let start = text.rfind('.').map_or(0, |dot| dot + 1);
                let primes = text[start..].strip_prefix(old)?;
                let is_primed = primes.chars().all(|it| it == '\'') && is_annotated(token);
                (primes.is_empty() || is_primed).then_some(start)?
            }
            _ => return None,
        };
        TextSize::try_from(start).ok()
    }

    /// An error is the cause of a doubt.
    fn is_meant(&mut self, file: SourceFile, token: &SyntaxToken) -> Result<bool, &'static str> {
        if is_annotated(&self.old) && !is_annotated(token) {
            return Ok(false);
        }
        if token.kind() == PRAGMA {
            let is_at_margin = token.prev_token().is_some_and(|it| it.text().ends_with('\n'));
            let words = Vec::from_iter(token.text().split_whitespace());
            return match words[..] {
                [_, _, _, "#-}"] if is_at_margin => Ok(self.is_visible_in(file)),
                _ => Err("a pragma"),
            };
        }
        let name = token.parent().and_then(ast::Name::cast).ok_or("code that does not parse")?;
        let parent = name.syntax().parent().ok_or("code that does not parse")?;
        if matches!(parent.kind(), VAR_TYPE | TYPE_BINDER | FUNCTIONAL_DEPENDENCY) {
            return Ok(false);
        }
        if let Some(import) = parent.ancestors().find_map(ast::Import::cast) {
            return self.is_imported_by(&import);
        }
        if let Some(cause) = obscurity(token, &parent) {
            return Err(cause);
        }
        match self.scopes.definition(file, &name) {
            Some(it) if it.place(self.program) != self.definition => Ok(false),
            Some(_)
                if parent.kind() == FIELD_DECL && declaration(token) != declaration(&self.old) =>
            {
                Err("a second record with that field")
            }
            Some(_) => Ok(true),
            None if name.qualified().qualifier.is_some() || is_annotated(token) => Ok(false),
            None if self.program.declaring_file(file, &name.qualified()).is_some() => Ok(false),
            None => Err("a name whose origin is not known"),
        }
    }

    fn is_imported_by(&mut self, import: &ast::Import) -> Result<bool, &'static str> {
        let (program, text) = (self.program, |it: ast::ModuleName| it.syntax().to_string());
        let wanted = import.module().map(text);
        let is_wanted = |&file: &SourceFile| {
            program.parse(file).module().header().and_then(|it| it.name()).map(text) == wanted
        };
        match Vec::from_iter(program.modules().iter().copied().filter(is_wanted))[..] {
            [] => Ok(false),
            [file] if program.declaring_file(file, &plain(self.old.text())).is_some() => {
                Ok(self.is_visible_in(file))
            }
            _ => Err("an import whose origin is not known"),
        }
    }

    fn is_visible_in(&mut self, file: SourceFile) -> bool {
        let old = plain(self.old.text());
        match self.old.kind() {
            CON_ID => self.program.contract_file(file, &old) == Some(self.definition.file),
            _ => (self.scopes.value(file, &old))
                .is_some_and(|it| it.place(self.program) == self.definition),
        }
    }

    fn check_free(
        &self,
        file: SourceFile,
        scope: &SyntaxNode,
        new: &str,
    ) -> Result<(), RenameError> {
        if new == self.old.text() {
            return Ok(());
        }
        let parse = haskell_syntax::parse(new, &Default::default());
        let spelled: Vec<_> = tokens(&parse.syntax()).filter(|it| !it.text().is_empty()).collect();
        if !matches!(&spelled[..], [it] if it.kind() == self.old.kind() && !RESERVED.contains(&new))
        {
            return Err(RenameError::BadName(match self.old.kind() {
                CON_ID => "one word that begins with a capital",
                _ => "one word that begins in lower case",
            }));
        }
        // In the state of an action, a pattern that spells a top-level variable means that one.
        let declaring = self.program.declaring_file(file, &plain(new.trim_end_matches('\'')));
        let may_be_hidden = |it| is_annotated(&self.old) && self.program.is_library(it);
        let is_declared = declaring.is_some_and(|it| !may_be_hidden(it))
            || self.program.contract_file(file, &plain(new)).is_some();
        match is_declared || tokens(scope).any(|it| it.text() == new) {
            true => Err(RenameError::Taken),
            false => Ok(()),
        }
    }
}

/// The top-level one that `token` is in.
fn declaration(token: &SyntaxToken) -> Option<SyntaxNode> {
    token.parent_ancestors().find(|it| it.parent().is_some_and(|it| it.kind() == MODULE))
}

fn is_annotated(token: &SyntaxToken) -> bool {
    token.parent_ancestors().any(|it| is_annotation(&it))
}

fn is_unread(token: &SyntaxToken) -> bool {
    matches!(token.kind(), DIRECTIVE | INACTIVE | QUASI_QUOTE | LABEL)
}

fn word_in(text: &str, word: &str) -> Option<usize> {
    let is_in_word = |it: char| it.is_alphanumeric() || "_'".contains(it);
    text.match_indices(word).map(|(at, _)| at).find(|&at| {
        !text[..at].ends_with(is_in_word) && !text[at + word.len()..].starts_with(is_in_word)
    })
}

/// What keeps the scopes from telling which name `token` is, or makes its spelling matter.
fn obscurity(token: &SyntaxToken, parent: &SyntaxNode) -> Option<&'static str> {
    let names = || parent.children().filter(|it| it.kind() == NAME).count();
    match parent.kind() {
        FIELD_BIND | FIELD_PAT if parent.children().count() == 1 => return Some("a field pun"),
        FIELD_BIND if names() > 1 => return Some("record dot syntax"),
        FIELD_EXPR | PROJECTION_EXPR => return Some("record dot syntax"),
        FOREIGN_DECL => return Some("a foreign declaration"),
        FIELD_DECL if parent.ancestors().last()?.children().any(|it| it.kind() == SPLICE_DECL) => {
            return Some("a record that Template Haskell may derive names from");
        }
        _ => {}
    }
    let around = parent.ancestors().find_map(|it| match it.kind() {
        VIEW_PAT => Some("a view pattern"),
        PROC_EXPR => Some("arrow notation"),
        QUOTE_EXPR => Some("a Template Haskell quotation"),
        PATTERN_SYNONYM => Some("a pattern synonym"),
        _ => None,
    });
    around.or_else(|| {
        tokens(&declaration(token)?).find_map(|it| match (it.kind(), it.parent()?.kind()) {
            (DOT_DOT, RECORD_PAT | RECORD_EXPR) => Some("a declaration with a record wildcard"),
            (MDO_KW, _) | (_, REC_STMT) => Some("a recursive `do` block"),
            _ => None,
        })
    })
}
