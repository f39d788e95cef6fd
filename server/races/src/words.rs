//! What a file's text shows without parsing. It decides which files are looked into at all.

use std::hash::BuildHasher;
use std::sync::Arc;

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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Name,
    Operator,
    Separator,
}

const ASCII_KINDS: [Kind; 128] = {
    let (mut kinds, mut byte) = ([Kind::Operator; 128], 0u8);
    while byte < 128 {
        kinds[byte as usize] = match byte {
            b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'\'' => Kind::Name,
            b' ' | b'\t' | b'(' | b')' | b'[' | b']' | b'{' | b'}' => Kind::Separator,
            b',' | b';' | b'`' | b'"' => Kind::Separator,
            _ => Kind::Operator,
        };
        byte += 1;
    }
    kinds
};

fn kind(character: char) -> Kind {
    let beyond_ascii = || if character.is_alphanumeric() { Kind::Name } else { Kind::Operator };
    ASCII_KINDS.get(character as usize).copied().unwrap_or_else(beyond_ascii)
}

/// The longest stretches of characters of one kind.
fn runs(mut line: &str) -> impl Iterator<Item = (Kind, &str)> {
    std::iter::from_fn(move || {
        let first = kind(line.chars().next()?);
        let run;
        (run, line) = line.split_at(line.find(|it| kind(it) != first).unwrap_or(line.len()));
        Some((first, run))
    })
}

fn is_number(run: &str) -> bool {
    run.bytes().all(|it| it.is_ascii_digit())
}

fn names(line: &str) -> impl Iterator<Item = &str> {
    runs(line).filter(|it| it.0 == Kind::Name && !is_number(it.1)).map(|it| it.1)
}

#[salsa::tracked]
pub(crate) fn words(db: &dyn Database, project: Project, file: SourceFile) -> Arc<Words> {
    let text = Program { db, project }.searchable_text(file);
    let (mut all, mut names_primitive, mut modules) = (FxHashSet::default(), false, 0);
    for (kind, run) in code_lines(text).flat_map(runs) {
        match kind {
            Kind::Name if !is_number(run) => {
                modules += u32::from(run == "module");
                if all.insert(Word::of(run)) && !names_primitive {
                    names_primitive = vocabulary::effect(run).is_some();
                }
            }
            Kind::Operator => {
                all.insert(Word::of(run));
                // A leading dot may belong to a qualifier.
                all.extend(run.strip_prefix('.').map(Word::of));
            }
            Kind::Name | Kind::Separator => {}
        }
    }
    Arc::new(Words { all, names_primitive, exports_module: modules > 1 })
}

/// Those of every module, so that a search of them all asks once.
#[salsa::tracked]
pub(crate) fn all_words(db: &dyn Database, project: Project) -> Vec<(SourceFile, Arc<Words>)> {
    let modules = Program { db, project }.modules().iter();
    modules.map(|&file| (file, Arc::clone(words(db, project, file)))).collect()
}

/// Scans one file, which the first check would otherwise do for all in turn.
pub fn prepare(Program { db, project }: Program<'_>, file: SourceFile) {
    concurrent_methods_in(db, project, file);
}

/// The methods of the file's instances in whose text a primitive stands.
#[salsa::tracked]
fn concurrent_methods_in(db: &dyn Database, project: Project, file: SourceFile) -> Vec<Word> {
    let words = words(db, project, file);
    if !words.names_primitive || !words.contains(Word::of("instance")) {
        return Vec::new();
    }
    let (mut methods, mut in_instance, mut current) = (Vec::new(), false, None);
    let text = Program { db, project }.searchable_text(file);
    for line in code_lines(text).filter(|it| !it.starts_with('#')) {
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
    modules.flat_map(|&file| concurrent_methods_in(db, project, file)).copied().collect()
}
