//! Which functions can reach a concurrency primitive. A file that names none, and no function that
//! reaches one, is never parsed for this.

use std::hash::BuildHasher;

use base::SourceFile;
use haskell::ir::{DefId, Definition, Name, Namespace, Reference};
use haskell::{Program, Project};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use salsa::Database;

use crate::vocabulary;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Relevant {
    /// By file, then position.
    pub(crate) functions: Vec<DefId>,
    /// Has every one of `functions` as a key. None is its own caller.
    pub(crate) callers: FxHashMap<DefId, Vec<DefId>>,
    /// The methods of instances that the project calls through their class.
    pub(crate) dispatched: FxHashSet<DefId>,
}

#[derive(Debug, PartialEq, Eq)]
struct Words {
    /// Sorted.
    hashes: Vec<u32>,
    names_primitive: bool,
}

fn hash(word: &str) -> u32 {
    FxBuildHasher.hash_one(word) as u32
}

#[salsa::tracked]
fn words(db: &dyn Database, file: SourceFile) -> Words {
    let is_separator = |it: char| !it.is_alphanumeric() && it != '_' && it != '\'';
    let code = file.text(db).lines().filter(|line| !line.trim_start().starts_with("-- "));
    let words: FxHashSet<_> = code.flat_map(|line| line.split(is_separator)).collect();
    let mut hashes: Vec<_> = words.iter().map(|word| hash(word)).collect();
    hashes.sort_unstable();
    Words { hashes, names_primitive: words.iter().any(|word| vocabulary::is_concurrent(word)) }
}

/// What the functions of one file mention.
#[derive(Debug, Default, PartialEq, Eq)]
struct Mentions {
    primitives: Vec<DefId>,
    /// The callee, then the caller.
    calls: Vec<(DefId, DefId)>,
    methods: Vec<(Name, DefId)>,
}

#[salsa::tracked]
fn mentions(db: &dyn Database, project: Project, file: SourceFile) -> Mentions {
    let program = Program { db, project };
    let mut mentions = Mentions::default();
    for &caller in program.functions(file) {
        for reference in program.references(caller) {
            match reference {
                Reference::External(it) if vocabulary::is_concurrent(&it.name) => {
                    mentions.primitives.push(caller);
                }
                &Reference::Global(callee) => {
                    let name = callee.name(db);
                    if program.is_library(callee.file(db)) {
                        mentions
                            .primitives
                            .extend(vocabulary::is_concurrent(name).then_some(caller));
                    } else if vocabulary::is_variable_operation(name) {
                        mentions.primitives.push(caller);
                    } else if let Definition::Method { .. } = program.definition(callee) {
                        mentions
                            .primitives
                            .extend(vocabulary::is_concurrent(name).then_some(caller));
                        mentions.methods.push((name.clone(), caller));
                    } else if callee != caller {
                        mentions.calls.push((callee, caller));
                    }
                }
                _ => {}
            }
        }
    }
    mentions
}

#[salsa::tracked]
pub(crate) fn relevant(db: &dyn Database, project: Project) -> Relevant {
    let program = Program { db, project };
    let modules = program.modules();
    let (mut opening, mut closed): (Vec<_>, Vec<_>) =
        modules.iter().partition(|&&file| words(db, file).names_primitive);
    let mut opened = FxHashSet::default();
    let mut callers = FxHashMap::<DefId, Vec<DefId>>::default();
    let mut method_callers = FxHashMap::<&Name, Vec<DefId>>::default();
    let (mut reaching, mut reaching_methods) = (FxHashSet::default(), FxHashSet::default());
    while !opening.is_empty() {
        let mut pending = Vec::new();
        for &file in &opening {
            opened.insert(file);
            let mentions = mentions(db, project, file);
            pending.extend(&mentions.primitives);
            for &(callee, caller) in &mentions.calls {
                callers.entry(callee).or_default().push(caller);
                pending.extend(reaching.contains(&callee).then_some(caller));
            }
            for (method, caller) in &mentions.methods {
                method_callers.entry(method).or_default().push(*caller);
                pending.extend(reaching_methods.contains(method).then_some(*caller));
            }
        }
        let mut exported = Vec::new();
        while let Some(def) = pending.pop() {
            if !reaching.insert(def) {
                continue;
            }
            let name = def.name(db);
            pending.extend(callers.get(&def).into_iter().flatten());
            if def.namespace(db) == Namespace::InstanceMethod {
                reaching_methods.insert(name);
                pending.extend(method_callers.get(name).into_iter().flatten());
            }
            if name != "main" && program.is_exported(def) {
                exported.push(hash(name));
            }
        }
        (opening, closed) = closed.into_iter().partition(|&file| {
            let hashes = &words(db, file).hashes;
            exported.iter().any(|name| hashes.binary_search(name).is_ok())
        });
    }
    let files = modules.iter().filter(|file| opened.contains(*file));
    let functions = files.flat_map(|&file| program.functions(file)).copied();
    let functions: Vec<_> = functions.filter(|def| reaching.contains(def)).collect();
    let callers = functions.iter().map(|&def| (def, callers.remove(&def).unwrap_or_default()));
    let dispatched = functions.iter().copied().filter(|def| {
        def.namespace(db) != Namespace::Value && method_callers.contains_key(def.name(db))
    });
    Relevant { callers: callers.collect(), dispatched: dispatched.collect(), functions }
}

#[salsa::tracked(returns(copy))]
pub(crate) fn has_relevant_function(db: &dyn Database, project: Project, file: SourceFile) -> bool {
    relevant(db, project).functions.iter().any(|def| def.file(db) == file)
}
