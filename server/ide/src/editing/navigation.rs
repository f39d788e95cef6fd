//! Definitions, references and renaming.

use std::fmt;

use base::{FileRange, Language, SourceFile, TextSize};

use super::{Role, TextEdit, Word};
use crate::{Analysis, Cancellable, haskell_editing, mil_editing, warp_editing};

/// The edits of each file.
pub type Rename = Vec<(SourceFile, Vec<TextEdit>)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RenameError {
    NothingToRename,
    /// With what such a name looks like.
    BadName(&'static str),
    Taken,
    /// Uses within the part that does not parse would be missed.
    Broken,
}

impl fmt::Display for RenameError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RenameError::NothingToRename => {
                write!(formatter, "there is no name of Interlock's here")
            }
            RenameError::BadName(form) => write!(formatter, "the new name must be {form}"),
            RenameError::Taken => write!(formatter, "that name is already in use here"),
            RenameError::Broken => write!(formatter, "mend the syntax errors first"),
        }
    }
}

impl Analysis {
    /// The name at `offset`, if its definition is known.
    pub fn name_at(&self, file: SourceFile, offset: TextSize) -> Cancellable<Option<Word>> {
        let mut words = self.words(file)?.into_iter();
        Ok(words.rfind(|it| it.definition.is_some() && it.range.contains_inclusive(offset)))
    }

    /// The definition of the name at `offset`, and its uses. For a name in Haskell code these are
    /// its uses in annotations, which the compiler's server cannot see.
    pub fn references(
        &self,
        file: SourceFile,
        offset: TextSize,
    ) -> Cancellable<Option<(FileRange, Vec<FileRange>)>> {
        let in_code = |program: haskell::Program<'_>, file| {
            haskell_editing::definition_at(program, file, offset)
        };
        let definition = match self.name_at(file, offset)? {
            Some(word) => word.definition,
            None => self.by_language(file, |_, _| None, |_, _| None, in_code)?,
        };
        let Some(definition) = definition else { return Ok(None) };
        let mut uses = Vec::new();
        for file in self.by_language(
            file,
            |_, file| vec![file],
            |_, file| vec![file],
            |program, _| program.modules().to_vec(),
        )? {
            let words =
                self.words(file)?.into_iter().filter(|it| it.definition == Some(definition));
            uses.extend(
                words.map(|it| FileRange { file, range: it.range }).filter(|&it| it != definition),
            );
        }
        Ok(Some((definition, uses)))
    }

    /// The name at `offset`, if its definition is among our words and so all its uses are.
    pub fn renamable_at(&self, file: SourceFile, offset: TextSize) -> Cancellable<Option<Word>> {
        let Some(word) = self.name_at(file, offset)? else { return Ok(None) };
        let Some(definition) = word.definition else { return Ok(None) };
        let is_ours = self.words(definition.file)?.iter().any(|it| it.range == definition.range);
        // Registers are how blocks pass values, so one cannot be renamed alone.
        let is_register = word.role == Role::Variable && self.language(file) == Some(Language::Mil);
        Ok((is_ours && !is_register).then_some(word))
    }

    pub fn rename(
        &self,
        file: SourceFile,
        offset: TextSize,
        name: &str,
    ) -> Cancellable<Result<Rename, RenameError>> {
        let Some((word, (definition, mut places))) =
            self.renamable_at(file, offset)?.zip(self.references(file, offset)?)
        else {
            return Ok(Err(RenameError::NothingToRename));
        };
        places.push(definition);
        let checked = self.with_db(|db| match self.language(file) {
            _ if self.text(file)[word.range] == *name => Ok(()),
            Some(Language::Warp) => warp_editing::check_rename(db, definition, name),
            Some(Language::Mil) => mil_editing::check_rename(db, definition, name),
            _ => haskell_editing::check_rename(
                haskell::Program { db, project: self.project },
                &places,
                name,
            ),
        })?;
        places.sort_by_key(|it| (self.path(it.file), it.range.start()));
        let edit = |at: &FileRange| TextEdit { range: at.range, text: name.to_owned() };
        let files = places.chunk_by(|one, next| one.file == next.file);
        Ok(checked.map(|()| files.map(|it| (it[0].file, it.iter().map(edit).collect())).collect()))
    }
}
