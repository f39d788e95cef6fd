//! What a file's text shows without parsing. It decides which files are lowered at all.

use std::hash::BuildHasher;

use base::SourceFile;
use haskell::{Program, Project};
use rustc_hash::{FxBuildHasher, FxHashSet};
use salsa::Database;

use crate::vocabulary;

/// A hash of a name. A collision costs time, and changes no finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Word(u32);

impl Word {
    pub(crate) fn of(name: &str) -> Word {
        Word(FxBuildHasher.hash_one(name) as u32)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Words {
    all: FxHashSet<Word>,
    pub(crate) names_primitive: bool,
    /// It may export names that it does not spell.
    pub(crate) exports_module: bool,
}

impl Words {
    pub(crate) fn contains(&self, word: Word) -> bool {
        self.all.contains(&word)
    }
}

fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().map(|line| line.strip_prefix("> ").unwrap_or(line));
    lines.filter(|line| !line.trim_start().starts_with("-- "))
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '\''
}

fn is_separator(character: char) -> bool {
    matches!(character, ' ' | '\t' | '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '`' | '"')
}

fn names(line: &str) -> impl Iterator<Item = &str> {
    let is_name = |word: &&str| word.bytes().any(|it| !it.is_ascii_digit());
    line.split(|it| !is_in_name(it)).filter(is_name)
}

fn operators(line: &str) -> impl Iterator<Item = &str> {
    let runs = line.split(|it: char| is_in_name(it) || is_separator(it));
    // A leading dot may belong to a qualifier.
    runs.filter(|it| !it.is_empty()).flat_map(|it| [it, it.strip_prefix('.').unwrap_or(it)])
}

#[salsa::tracked]
pub(crate) fn words(db: &dyn Database, file: SourceFile) -> Words {
    let (mut all, mut names_primitive, mut modules) = (FxHashSet::default(), false, 0);
    for line in code_lines(file.text(db)) {
        for name in names(line) {
            modules += u32::from(name == "module");
            if all.insert(Word::of(name)) && !names_primitive {
                names_primitive = vocabulary::effect(name).is_some();
            }
        }
        all.extend(operators(line).map(Word::of));
    }
    Words { all, names_primitive, exports_module: modules > 1 }
}

/// The methods of the file's instances in whose text a primitive stands.
#[salsa::tracked]
fn concurrent_methods_in(db: &dyn Database, file: SourceFile) -> Vec<Word> {
    let words = words(db, file);
    if !words.names_primitive || !words.contains(Word::of("instance")) {
        return Vec::new();
    }
    let (mut methods, mut in_instance, mut current) = (Vec::new(), false, None);
    for line in code_lines(file.text(db)).filter(|it| !it.starts_with('#')) {
        let Some(first) = names(line).next() else { continue };
        let indent = line.len() - line.trim_start().len();
        if indent == 0 {
            (in_instance, current) = (first == "instance", None);
        } else if in_instance
            && first != "where"
            && first.starts_with(char::is_lowercase)
            && current.is_none_or(|(column, _)| indent <= column)
        {
            current = Some((indent, Word::of(first)));
        }
        if let Some((_, method)) = current
            && names(line).any(vocabulary::is_concurrent)
        {
            methods.push(method);
        }
    }
    methods.dedup();
    methods
}

/// A function may call a method whose instance lies in a module that it does not import.
#[salsa::tracked]
pub(crate) fn concurrent_methods(db: &dyn Database, project: Project) -> FxHashSet<Word> {
    let modules = Program { db, project }.modules().iter();
    modules.flat_map(|&file| concurrent_methods_in(db, file)).copied().collect()
}
