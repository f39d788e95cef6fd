//! What functions mention that may lead to a primitive: by their spelling, and by their bodies.

use base::SourceFile;
use haskell::ir::{DefId, Definition, Name, Reference};
use haskell::{Program, Project};
use rustc_hash::{FxBuildHasher, FxHashMap};
use salsa::Database;

use crate::vocabulary::{self, Effect};
use crate::words::Word;

/// Which functions of a file spell each name. It lowers nothing.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Spellers {
    /// Ordered by word.
    pairs: Vec<(Word, DefId)>,
    /// The words that name a primitive.
    pub(crate) primitives: Vec<Word>,
}

impl Spellers {
    pub(crate) fn of(&self, word: Word) -> impl Iterator<Item = DefId> {
        let first = self.pairs.partition_point(|it| it.0 < word);
        self.pairs[first..].iter().take_while(move |it| it.0 == word).map(|it| it.1)
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = Word> {
        self.pairs.chunk_by(|one, other| one.0 == other.0).map(|it| it[0].0)
    }
}

#[salsa::tracked]
pub(crate) fn spellers(db: &dyn Database, project: Project, file: SourceFile) -> Spellers {
    let mut spellers = Spellers::default();
    for &def in (Program { db, project }).functions(file) {
        for &(word, is_primitive) in spelled(db, project, def) {
            spellers.pairs.push((word, def));
            if is_primitive && !spellers.primitives.contains(&word) {
                spellers.primitives.push(word);
            }
        }
    }
    spellers.pairs.sort_by_key(|it| it.0);
    spellers.pairs.shrink_to_fit();
    spellers
}

/// Each word of a function once, and whether it names a primitive.
#[salsa::tracked(returns(deref))]
fn spelled(db: &dyn Database, project: Project, def: DefId) -> Box<[(Word, bool)]> {
    let mut words = FxHashMap::with_capacity_and_hasher(32, FxBuildHasher);
    Program { db, project }.visit_spellings(def, |name| {
        words.entry(Word::of(name)).or_insert_with(|| vocabulary::effect(name).is_some());
    });
    let mut words = Box::from_iter(words);
    words.sort_unstable();
    words
}

/// Something that a body refers to, by which it may reach a primitive.
#[derive(Clone, Copy)]
pub(crate) enum Lead<'db> {
    Primitive(Effect),
    /// Another function of the project.
    Function(DefId),
    /// A method of one of the project's classes.
    Method(&'db Name),
}

impl<'db> Lead<'db> {
    pub(crate) fn all(program: Program<'db>, caller: DefId) -> Vec<Lead<'db>> {
        let primitive = |name: &str| vocabulary::effect(name).map(Lead::Primitive);
        let mut leads = Vec::new();
        for reference in program.references(caller) {
            let callee = match reference {
                &Reference::Global(callee) => callee,
                Reference::External(it) => {
                    leads.extend(primitive(&it.name));
                    continue;
                }
                _ => continue,
            };
            let name = callee.name(program.db);
            if program.is_library(callee.file(program.db))
                || vocabulary::is_variable_operation(name)
            {
                leads.extend(primitive(name));
                continue;
            }
            match program.definition(callee) {
                Definition::Method { .. } => {
                    leads.extend(primitive(name).into_iter().chain([Lead::Method(name)]));
                }
                Definition::Function if callee != caller => leads.push(Lead::Function(callee)),
                _ => {}
            }
        }
        leads
    }
}

/// The callers of each function and method, among some functions of one file.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Mentions {
    callers: FxHashMap<DefId, Vec<DefId>>,
    method_callers: FxHashMap<Name, Vec<DefId>>,
}

impl Mentions {
    pub(crate) fn add(&mut self, caller: DefId, leads: Vec<Lead<'_>>) {
        for lead in leads {
            match lead {
                Lead::Primitive(_) => {}
                Lead::Function(callee) => self.callers.entry(callee).or_default().push(caller),
                Lead::Method(name) => {
                    self.method_callers.entry(name.clone()).or_default().push(caller);
                }
            }
        }
    }

    pub(crate) fn callers(&self, callee: DefId) -> &[DefId] {
        self.callers.get(&callee).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn method_callers(&self, method: &Name) -> &[DefId] {
        self.method_callers.get(method).map_or(&[], Vec::as_slice)
    }
}
