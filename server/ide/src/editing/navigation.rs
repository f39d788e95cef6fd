//! Definitions, references and renaming.

use std::fmt;

use base::{FileRange, Language, SourceFile, TextRange, TextSize};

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
    /// A constructor, an operator or `main`.
    NotOurs,
    /// The name is spelled at `place`, where its meaning cannot be told or changed.
    Doubtful {
        cause: &'static str,
        place: String,
    },
}

const ELSEWHERE: &str =
    "rename it in the code with haskell-language-server, then in the annotations";

impl fmt::Display for RenameError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RenameError::NothingToRename => {
                write!(formatter, "there is no name of Interlock's here")
            }
            RenameError::BadName(form) => write!(formatter, "the new name must be {form}"),
            RenameError::Taken => write!(formatter, "that name is already in use here"),
            RenameError::Broken => write!(formatter, "mend the syntax errors first"),
            RenameError::NotOurs => write!(
                formatter,
                "Interlock does not rename constructors, operators or `main`; {ELSEWHERE}"
            ),
            RenameError::Doubtful { cause, place } => write!(
                formatter,
                "Interlock cannot safely rename the use at {place}, in {cause}; {ELSEWHERE}"
            ),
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
        let definition = match self.name_at(file, offset)? {
            Some(word) => word.definition,
            None => {
                self.with_haskell(file, |it| haskell_editing::definition_at(it, file, offset))?
            }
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

    /// In Haskell only a name in an annotation, so that the code is left to the compiler's server.
    pub fn renamable_at(&self, file: SourceFile, offset: TextSize) -> Cancellable<Option<Word>> {
        let Some(word) = self.name_at(file, offset)? else { return Ok(None) };
        let is_defined_here = |words: Vec<Word>| {
            words.iter().any(|it| word.definition == Some(FileRange { file, range: it.range }))
        };
        let is_renamable = match self.language(file) {
            // Registers are how blocks pass values, so one cannot be renamed alone.
            Some(Language::Mil) if word.role == Role::Variable => false,
            Some(Language::Mil | Language::Warp) => is_defined_here(self.words(file)?),
            _ => true,
        };
        Ok(is_renamable.then_some(word))
    }

    pub fn rename(
        &self,
        file: SourceFile,
        offset: TextSize,
        name: &str,
    ) -> Cancellable<Result<Rename, RenameError>> {
        let Some((word, (definition, uses))) =
            self.renamable_at(file, offset)?.zip(self.references(file, offset)?)
        else {
            return Ok(Err(RenameError::NothingToRename));
        };
        let everywhere = |()| [uses, vec![definition]].concat();
        let places = self.with_db(|db| match self.language(file) {
            Some(Language::Haskell | Language::LiterateHaskell) => {
                haskell_editing::places_to_rename(self.program(), definition, name)
            }
            _ if self.text(file)[word.range] == *name => Ok(everywhere(())),
            Some(Language::Warp) => {
                warp_editing::check_rename(db, definition, name).map(everywhere)
            }
            _ => mil_editing::check_rename(db, definition, name).map(everywhere),
        })?;
        Ok(places.map(|mut places| {
            places.sort_by_key(|it| (self.path(it.file), it.range.start()));
            let edit = |at: &FileRange| TextEdit { range: at.range, text: name.to_owned() };
            let files = places.chunk_by(|one, next| one.file == next.file);
            files.map(|it| (it[0].file, it.iter().map(edit).collect())).collect()
        }))
    }

    /// The part of the name at `offset` that a renaming would change, or why none could be done.
    pub fn prepare_rename(
        &self,
        file: SourceFile,
        offset: TextSize,
    ) -> Cancellable<Result<TextRange, RenameError>> {
        let Some(Word { range, definition: Some(definition), .. }) =
            self.renamable_at(file, offset)?
        else {
            return Ok(Err(RenameError::NothingToRename));
        };
        let unchanged = self.rename(file, offset, &self.text(definition.file)[definition.range])?;
        Ok(unchanged.and_then(|files| {
            let edits = files.into_iter().filter(|it| it.0 == file).flat_map(|it| it.1);
            let mut ranges = edits.map(|it| it.range);
            ranges.find(|&it| range.contains_range(it)).ok_or(RenameError::NothingToRename)
        }))
    }
}
