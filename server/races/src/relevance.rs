//! Which functions of a file can reach a concurrency primitive. The answer rests on the file and
//! its imports. A file that names no primitive, and no function that reaches one, is not lowered.

use base::SourceFile;
use haskell::ir::{DefId, Definition, Name, Namespace, Reference};
use haskell::{Program, Project};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database;

use crate::role::is_small;
use crate::vocabulary::{self, Effect};
use crate::with_stack;
use crate::words::{Word, concurrent_methods, words};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Reach {
    /// In the order of the file.
    pub(crate) functions: Vec<DefId>,
    /// Has each of `functions` as a key.
    pub(crate) effects: FxHashMap<DefId, Effect>,
    /// Whether the file's imports lead back to it.
    pub(crate) is_in_cycle: bool,
    /// The names by which an importer can reach a primitive, but for `methods`.
    offered: FxHashSet<Word>,
    /// The methods that reach one in an instance of this file or of its imports.
    methods: FxHashSet<Word>,
}

/// What the functions of one file mention.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Mentions {
    primitives: Vec<(DefId, Effect)>,
    small: FxHashSet<DefId>,
    /// The callers of each callee. None is its own caller.
    pub(crate) callers: FxHashMap<DefId, Vec<DefId>>,
    /// The same, for the methods of the project's classes.
    pub(crate) method_callers: FxHashMap<Name, Vec<DefId>>,
}

#[salsa::tracked]
pub(crate) fn mentions(db: &dyn Database, project: Project, file: SourceFile) -> Mentions {
    let program = Program { db, project };
    let mut mentions = Mentions::default();
    for &caller in program.functions(file) {
        let mut effect = None;
        for reference in program.references(caller) {
            match reference {
                Reference::External(it) => effect = effect.max(vocabulary::effect(&it.name)),
                &Reference::Global(callee) => {
                    let name = callee.name(db);
                    if program.is_library(callee.file(db))
                        || vocabulary::is_variable_operation(name)
                    {
                        effect = effect.max(vocabulary::effect(name));
                        continue;
                    }
                    match program.definition(callee) {
                        Definition::Method { .. } => {
                            effect = effect.max(vocabulary::effect(name));
                            mentions.method_callers.entry(name.clone()).or_default().push(caller);
                        }
                        Definition::Function if callee != caller => {
                            mentions.callers.entry(callee).or_default().push(caller);
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        mentions.primitives.extend(effect.map(|it| (caller, it)));
        mentions.small.extend(is_small(program, caller).then_some(caller));
    }
    mentions
}

#[salsa::tracked(cycle_result = reach_in_cycle)]
pub(crate) fn reach(db: &dyn Database, project: Project, file: SourceFile) -> Reach {
    let program = Program { db, project };
    let imports = program.imports(file).iter().filter(|&&it| it != file && !program.is_library(it));
    let (words, mut inherited) = (words(db, file), Reach::default());
    let mut is_open = words.names_primitive;
    for import in imports.map(|&it| with_stack(|| reach(db, project, it))) {
        inherited.methods.extend(&import.methods);
        for &name in &import.offered {
            is_open |= words.contains(name);
            if words.exports_module || words.contains(name) {
                inherited.offered.insert(name);
            }
        }
    }
    let mut methods = inherited.methods.iter().chain(concurrent_methods(db, project));
    if !is_open && !methods.any(|&it| words.contains(it)) {
        return inherited;
    }
    spread(program, file, inherited, |callee| {
        reach(db, project, callee.file(db)).effects.get(&callee).copied()
    })
}

/// Among modules that import one another, any call of another module may reach a primitive.
fn reach_in_cycle(db: &dyn Database, _: salsa::Id, project: Project, file: SourceFile) -> Reach {
    let reach = Reach { is_in_cycle: true, ..Reach::default() };
    spread(Program { db, project }, file, reach, |_| Some(Effect::Locks))
}

/// Passes each effect from callees to callers, within one file.
fn spread(
    Program { db, project }: Program<'_>,
    file: SourceFile,
    mut reach: Reach,
    effect_elsewhere: impl Fn(DefId) -> Option<Effect>,
) -> Reach {
    let (program, mentions) = (Program { db, project }, mentions(db, project, file));
    let mut pending = mentions.primitives.clone();
    for (&callee, callers) in mentions.callers.iter().filter(|it| it.0.file(db) != file) {
        if let Some(effect) = effect_elsewhere(callee) {
            pending.extend(callers.iter().map(|&it| (it, effect)));
        }
    }
    for (name, callers) in &mentions.method_callers {
        let method = Word::of(name);
        if reach.methods.contains(&method) || concurrent_methods(db, project).contains(&method) {
            pending.extend(callers.iter().map(|&it| (it, Effect::Variables)));
        }
    }
    while let Some((def, effect)) = pending.pop() {
        // No run looks through a large function for an `IORef` alone.
        if (effect == Effect::References && !mentions.small.contains(&def))
            || reach.effects.get(&def) >= Some(&effect)
        {
            continue;
        }
        reach.effects.insert(def, effect);
        let name = def.name(db);
        let mut callers = mentions.callers.get(&def);
        if def.namespace(db) == Namespace::InstanceMethod {
            callers = mentions.method_callers.get(name);
            reach.methods.extend((effect > Effect::References).then(|| Word::of(name)));
        } else if name != "main" && program.is_exported(def) {
            reach.offered.insert(Word::of(name));
        }
        pending.extend(callers.into_iter().flatten().map(|&it| (it, effect)));
    }
    let functions = program.functions(file).iter().copied();
    reach.functions = functions.filter(|it| reach.effects.contains_key(it)).collect();
    reach
}

/// Whether a function reaches more than an `IORef`.
pub(crate) fn is_concurrent(Program { db, project }: Program<'_>, def: DefId) -> bool {
    reach(db, project, def.file(db)).effects.get(&def) > Some(&Effect::References)
}
