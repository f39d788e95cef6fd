//! Who calls what, among the modules that can name something annotated.

use base::SourceFile;
use haskell::ir::{DefId, Name, Namespace};
use haskell::{Program, Project};
use rustc_hash::{FxHashMap, FxHashSet};

use super::annotations;
use super::outline::outline;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct CallGraph {
    callers: FxHashMap<DefId, Vec<DefId>>,
    /// A call of a method may run any instance's definition of that name.
    method_callers: FxHashMap<Name, Vec<DefId>>,
    /// What an annotation's predicates name, and so any proof may evaluate.
    in_predicates: FxHashSet<DefId>,
}

#[salsa::tracked]
pub(super) fn call_graph(db: &dyn salsa::Database, project: Project) -> CallGraph {
    let annotations = annotations(db, project);
    let is_annotation = |def: DefId| def.namespace(db) == Namespace::Annotation;
    let mut graph = CallGraph::default();
    for &file in concerned_modules(db, project) {
        let outline = outline(db, project, file);
        for &(caller, callee) in &outline.calls {
            if !is_annotation(caller) {
                graph.callers.entry(callee).or_default().push(caller);
            } else if !is_only_subject(Program { db, project }, caller, callee) {
                graph.in_predicates.insert(callee);
            }
        }
        for (caller, method) in outline.method_calls.iter().filter(|it| !is_annotation(it.0)) {
            graph.method_callers.entry(method.clone()).or_default().push(*caller);
        }
    }
    let calling_always = annotations.globals.iter().filter(|it| it.always.is_some());
    graph.in_predicates.extend(calling_always.map(|it| it.owner));
    graph
}

/// A contract names its subject without running it.
fn is_only_subject(program: Program<'_>, annotation: DefId, named: DefId) -> bool {
    let names_it = |expr: &&haskell::ir::Expr| **expr == haskell::ir::Expr::Global(named);
    annotations(program.db, program.project).contracts_of(named).contains(&annotation)
        && program.body(annotation).exprs.values().filter(names_it).count() == 1
}

impl CallGraph {
    pub(super) fn direct_callers(&self, def: DefId) -> &[DefId] {
        self.callers.get(&def).map_or(&[], Vec::as_slice)
    }

    /// These functions, and the callers of each one found that `spreads`.
    pub(super) fn callers_of(
        &self,
        db: &dyn salsa::Database,
        mut pending: Vec<DefId>,
        mut spreads: impl FnMut(DefId) -> bool,
    ) -> FxHashSet<DefId> {
        let mut found: FxHashSet<_> = pending.iter().copied().collect();
        while let Some(def) = pending.pop() {
            let callers = match def.namespace(db) {
                Namespace::Value => self.callers.get(&def),
                _ => self.method_callers.get(def.name(db)),
            };
            if let Some(callers) = callers.filter(|_| spreads(def)) {
                pending.extend(callers.iter().filter(|&&caller| found.insert(caller)));
            }
        }
        found
    }
}

/// The functions that may run `def`, itself among them. It is `None` if any proof may.
pub(crate) fn all_callers(program: Program<'_>, def: DefId) -> Option<FxHashSet<DefId>> {
    let Program { db, project } = program;
    let graph = call_graph(db, project);
    let found = graph.callers_of(db, vec![def], |_| true);
    let is_called_by_name =
        |it: &DefId| it.namespace(db) == Namespace::Value && !graph.in_predicates.contains(it);
    let is_charted = concerned_modules(db, project).contains(&def.file(db));
    (is_charted && found.iter().all(is_called_by_name)).then_some(found)
}

/// The modules that can name something annotated.
#[salsa::tracked]
pub(super) fn concerned_modules(db: &dyn salsa::Database, project: Project) -> Vec<SourceFile> {
    let (program, annotations) = (Program { db, project }, annotations(db, project));
    if annotations.files.is_empty() {
        return Vec::new();
    }
    let subjects =
        annotations.contracts.keys().chain(&annotations.guarded_globals).map(|it| it.file(db));
    let records = annotations.records.iter().map(|it| it.constructor.data.file(db));
    let mut concerned: FxHashSet<_> =
        subjects.chain(records).chain(annotations.files.iter().copied()).collect();
    let mut importers: FxHashMap<SourceFile, Vec<SourceFile>> = FxHashMap::default();
    for &module in program.modules() {
        program
            .imports(module)
            .iter()
            .for_each(|&it| importers.entry(it).or_default().push(module));
    }
    // An `ASSUME` on a name from outside applies in any module.
    let is_outside =
        concerned.iter().any(|&it| program.is_library(it)) || !annotations.assumed.is_empty();
    let mut pending: Vec<_> = concerned.iter().copied().collect();
    while let Some(module) = pending.pop() {
        pending.extend(
            importers.get(&module).into_iter().flatten().filter(|&&it| concerned.insert(it)),
        );
    }
    program.modules().iter().copied().filter(|it| is_outside || concerned.contains(it)).collect()
}
