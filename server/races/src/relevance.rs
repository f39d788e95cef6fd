//! Which functions of a file can reach a concurrency primitive. The answer rests on the file and
//! its imports. A function that names no primitive, and nothing that reaches one, is not lowered.

use base::SourceFile;
use haskell::ir::{DefId, Namespace};
use haskell::{Program, Project};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database;

use crate::mentions::{Lead, Mentions, spellers};
use crate::role::is_small;
use crate::vocabulary::Effect;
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
    /// Whether its imports, or theirs, are in such a cycle. Then `offered` may lack names.
    rests_on_cycle: bool,
    /// The names by which an importer can reach a primitive, but for `methods`.
    offered: FxHashSet<Word>,
    /// The methods that reach one in an instance of this file or of its imports.
    methods: FxHashSet<Word>,
}

#[salsa::tracked(cycle_result = reach_in_cycle)]
pub(crate) fn reach(db: &dyn Database, project: Project, file: SourceFile) -> Reach {
    let program = Program { db, project };
    let imports = program.imports(file).iter().filter(|&&it| it != file && !program.is_library(it));
    let imports: Vec<_> = imports.map(|&it| with_stack(|| reach(db, project, it))).collect();
    let (words, mut inherited) = (words(db, project, file), Reach::default());
    let mut is_open = words.names_primitive;
    for import in &imports {
        inherited.rests_on_cycle |= import.rests_on_cycle;
        inherited.methods.extend(&import.methods);
        for &name in &import.offered {
            is_open |= words.contains(name);
            if words.exports_module || words.contains(name) {
                inherited.offered.insert(name);
            }
        }
    }
    let concurrent_methods = concurrent_methods(db, project);
    if !is_open && !inherited.methods.iter().chain(concurrent_methods).any(|&it| words.contains(it))
    {
        return inherited;
    }
    let spellers = spellers(db, project, file);
    // No module offers its `main`, though another may call it.
    let is_suspect = |word: &Word| {
        inherited.rests_on_cycle
            || *word == Word::of("main")
            || inherited.methods.contains(word)
            || concurrent_methods.contains(word)
            || imports.iter().any(|it| it.offered.contains(word))
    };
    let sought = spellers.words().filter(is_suspect).chain(spellers.primitives.iter().copied());
    let suspects = sought.flat_map(|it| spellers.of(it)).collect();
    spread(program, file, inherited, suspects, |callee| {
        reach(db, project, callee.file(db)).effects.get(&callee).copied()
    })
}

/// Among modules that import one another, any call of another module may reach a primitive.
fn reach_in_cycle(db: &dyn Database, _: salsa::Id, project: Project, file: SourceFile) -> Reach {
    let program = Program { db, project };
    let reach = Reach { is_in_cycle: true, rests_on_cycle: true, ..Reach::default() };
    spread(program, file, reach, program.functions(file).to_vec(), |_| Some(Effect::Locks))
}

/// Passes each effect from callees to callers, within one file. It lowers only the `suspects`, and
/// the functions that spell the name of one that turns out to have an effect.
fn spread(
    program: Program<'_>,
    file: SourceFile,
    mut reach: Reach,
    suspects: Vec<DefId>,
    effect_elsewhere: impl Fn(DefId) -> Option<Effect>,
) -> Reach {
    let Program { db, project } = program;
    let (spellers, inherited_methods) = (spellers(db, project, file), reach.methods.clone());
    let own_effect = |lead: Lead<'_>| match lead {
        Lead::Primitive(effect) => Some(effect),
        Lead::Function(callee) if callee.file(db) == file => None,
        Lead::Function(callee) => effect_elsewhere(callee),
        Lead::Method(name) => [&inherited_methods, concurrent_methods(db, project)]
            .iter()
            .any(|it| it.contains(&Word::of(name)))
            .then_some(Effect::Variables),
    };
    let mut search = Search::default();
    suspects.into_iter().for_each(|it| search.examine(program, it, own_effect));
    while let Some((def, effect)) = search.pending.pop() {
        // No run looks through a large function for an `IORef` alone.
        if reach.effects.get(&def) >= Some(&effect)
            || (effect == Effect::References && !is_small(program, def))
        {
            continue;
        }
        reach.effects.insert(def, effect);
        let (name, spelling) = (def.name(db), program.spelling(def));
        let word = Word::of(spelling);
        spellers.of(word).for_each(|it| search.examine(program, it, own_effect));
        let is_matcher = name != spelling;
        let mut callers = search.mentions.callers(def);
        if def.namespace(db) == Namespace::InstanceMethod {
            callers = search.mentions.method_callers(name);
            reach.methods.extend((effect > Effect::References).then_some(word));
        } else if is_matcher || (name != "main" && program.is_exported(def)) {
            reach.offered.insert(word);
        }
        search.pending.extend(callers.iter().map(|&it| (it, effect)));
    }
    let functions = program.functions(file).iter().copied();
    reach.functions = functions.filter(|it| reach.effects.contains_key(it)).collect();
    reach
}

#[derive(Default)]
struct Search {
    examined: FxHashSet<DefId>,
    mentions: Mentions,
    /// Effects that are yet to be passed on.
    pending: Vec<(DefId, Effect)>,
}

impl Search {
    fn examine(
        &mut self,
        program: Program<'_>,
        def: DefId,
        effect: impl Fn(Lead<'_>) -> Option<Effect>,
    ) {
        if self.examined.insert(def) {
            let leads = Lead::all(program, def);
            self.pending.extend(leads.iter().copied().filter_map(effect).max().map(|it| (def, it)));
            self.mentions.add(def, leads);
        }
    }
}

/// Whether a function reaches more than an `IORef`.
pub(crate) fn is_concurrent(Program { db, project }: Program<'_>, def: DefId) -> bool {
    reach(db, project, def.file(db)).effects.get(&def) > Some(&Effect::References)
}
