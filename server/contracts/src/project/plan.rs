//! Which functions must be explored, and for what. Nothing else is typed or evaluated.

use base::{ObligationKind, SourceFile};
use haskell::ir::{DefId, Namespace, TypeHead};
use haskell::{Program, Project};
use rustc_hash::FxHashSet;

use super::calls::{call_graph, concerned_modules};
use super::outline::outline;
use super::{annotations, recursive_group};
use crate::evaluate::{Shape, Types};

/// What exploring a function for all of its arguments must establish.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Duties {
    /// It can reach a guarded variable, or a record with an invariant.
    pub(crate) keeps_invariants: bool,
    /// It can reach a call with a precondition, without passing a contract.
    pub(crate) reaches_precondition: bool,
    /// Its caller chooses an instance or a coercion that may hand out something guarded.
    pub(crate) depends_on_instances: bool,
    pub(crate) has_contract: bool,
    /// Code outside its recursive group calls it.
    pub(crate) is_called: bool,
}

impl Duties {
    /// Any other function owes preconditions only at its calls.
    pub(crate) fn owes_preconditions(self) -> bool {
        self.has_contract || self.reaches_precondition && !self.is_called
    }
}

/// The functions that have a duty of each kind.
#[derive(Debug, Default, PartialEq, Eq)]
struct Plan {
    keeping: FxHashSet<DefId>,
    owing: FxHashSet<DefId>,
    contracted: FxHashSet<DefId>,
    /// The methods of instances that may hand out something guarded.
    leaky_instances: Vec<DefId>,
    /// The types that a caller chooses may pick such an instance, or what `coerce` opens.
    types_matter: bool,
}

#[salsa::tracked(returns(copy))]
pub(crate) fn duties(db: &dyn salsa::Database, project: Project, def: DefId) -> Duties {
    let plan = plan(db, project);
    let [keeps_invariants, reaches_precondition, has_contract] =
        [&plan.keeping, &plan.owing, &plan.contracted].map(|it| it.contains(&def));
    if !keeps_invariants && !reaches_precondition && !has_contract {
        return Duties::default();
    }
    let (graph, group) = (call_graph(db, project), recursive_group(db, project, def));
    let is_outside = |caller: &DefId| *caller != def && !group.contains(caller);
    let is_called = |member: &DefId| graph.direct_callers(*member).iter().any(is_outside);
    let has_owner = group.iter().any(|it| *it != def && plan.contracted.contains(it));
    Duties {
        keeps_invariants,
        reaches_precondition,
        depends_on_instances: keeps_invariants
            && plan.types_matter
            && is_polymorphic(Program { db, project }, def),
        has_contract,
        is_called: has_owner || group.iter().chain([&def]).any(is_called),
    }
}

#[salsa::tracked]
pub(crate) fn leaky_instances(db: &dyn salsa::Database, project: Project) -> Vec<DefId> {
    plan(db, project).leaky_instances.clone()
}

/// The functions to explore, module by module.
#[salsa::tracked]
pub(crate) fn roots(db: &dyn salsa::Database, project: Project) -> Vec<(SourceFile, Vec<DefId>)> {
    let plan = plan(db, project);
    let is_root = |&def: &DefId| {
        plan.keeping.contains(&def)
            || plan.contracted.contains(&def)
            || plan.owing.contains(&def) && duties(db, project, def).owes_preconditions()
    };
    let of_file = |&file: &SourceFile| {
        let functions = outline(db, project, file).functions.iter().copied();
        Some((file, functions.filter(is_root).collect::<Vec<_>>())).filter(|it| !it.1.is_empty())
    };
    concerned_modules(db, project).iter().filter_map(of_file).collect()
}

/// The modules whose roots can find something in `file`, itself first.
#[salsa::tracked]
pub(crate) fn modules_that_reach(
    db: &dyn salsa::Database,
    project: Project,
    file: SourceFile,
) -> Vec<SourceFile> {
    let mut modules: Vec<_> = roots(db, project).iter().map(|it| it.0).collect();
    // An instance can be called from a module that does not import it.
    let is_method = |def: &DefId| def.namespace(db) == Namespace::InstanceMethod;
    if !modules.is_empty() && !(Program { db, project }).functions(file).iter().any(is_method) {
        modules.retain(|&it| imports_transitively(db, project, it).contains(&file));
    }
    modules.sort_by_key(|&it| it != file);
    modules
}

/// The functions whose exploration can find something in `file`, those of the file first.
#[salsa::tracked]
pub(crate) fn roots_that_reach(
    db: &dyn salsa::Database,
    project: Project,
    file: SourceFile,
) -> Vec<DefId> {
    let (annotations, modules) = (annotations(db, project), modules_that_reach(db, project, file));
    let is_annotated_here =
        |def: &&DefId| annotations.contracts_of(**def).iter().any(|it| it.file(db) == file);
    let mut found = Vec::new();
    for (module, roots) in roots(db, project) {
        if *module == file {
            found.splice(0..0, roots.iter().copied());
        } else if modules.contains(module) {
            found.extend(roots);
        } else if annotations.files.contains(&file) {
            found.extend(roots.iter().filter(is_annotated_here));
        }
    }
    found
}

/// The project's modules that `file` can see, itself among them.
#[salsa::tracked]
pub(crate) fn imports_transitively(
    db: &dyn salsa::Database,
    project: Project,
    file: SourceFile,
) -> FxHashSet<SourceFile> {
    let program = Program { db, project };
    let (mut seen, mut pending) = (FxHashSet::from_iter([file]), vec![file]);
    while let Some(next) = pending.pop() {
        let imported = program.imports(next).iter().copied();
        pending.extend(imported.filter(|&it| !program.is_library(it) && seen.insert(it)));
    }
    seen
}

#[salsa::tracked]
fn plan(db: &dyn salsa::Database, project: Project) -> Plan {
    if annotations(db, project).files.is_empty() {
        return Plan::default();
    }
    let program = Program { db, project };
    let (annotations, graph) = (annotations(db, project), call_graph(db, project));
    let outlines: Vec<_> =
        concerned_modules(db, project).iter().map(|&it| outline(db, project, it)).collect();
    let sources: Vec<_> = outlines.iter().flat_map(|it| &it.sources).copied().collect();
    let debtors = outlines.iter().flat_map(|it| &it.debtors).copied().collect();
    let functions = outlines.iter().flat_map(|it| &it.functions).copied();

    let mut types = Types::new(program);
    let mut leaks = |def| !is_sealed(program, &mut types, def);
    let mut keeping = graph.callers_of(db, sources.clone(), &mut leaks);
    let mut leaky_instances: Vec<_> = functions.clone().filter(|it| keeping.contains(it)).collect();
    leaky_instances.retain(|&def| def.namespace(db) != Namespace::Value && leaks(def));
    let mut coercers = outlines.iter().flat_map(|it| &it.coercers);
    let types_matter =
        !leaky_instances.is_empty() || coercers.any(|&it| is_polymorphic(program, it));
    if types_matter {
        keeping = graph.callers_of(db, sources, |def| is_polymorphic(program, def) || leaks(def));
    }
    Plan {
        keeping,
        owing: graph.callers_of(db, debtors, |def| annotations.contracts_of(def).is_empty()),
        contracted: functions.filter(|&def| !annotations.contracts_of(def).is_empty()).collect(),
        leaky_instances,
        types_matter,
    }
}

fn is_polymorphic(program: Program<'_>, def: DefId) -> bool {
    program.signature(def).has_head(&|it| matches!(it, TypeHead::Variable(_)))
}

/// Whether nothing guarded can pass from a function to its callers.
pub(crate) fn is_sealed(program: Program<'_>, types: &mut Types<'_>, def: DefId) -> bool {
    let ty = types.rigid(program.signature(def));
    let (parameters, result) = types.signature(ty);
    let takes_code = parameters.iter().any(|&it| types.is_code(it));
    let payload = match types.shape(result) {
        Shape::Transaction(_) => return false,
        Shape::Action(payload) => payload,
        _ => result,
    };
    !takes_code && types.contents(payload).is_inert()
}

/// Whether a function's callers can decide an obligation of this kind in its body.
pub(crate) fn rests_on_callers(program: Program<'_>, def: DefId, kind: ObligationKind) -> bool {
    let Program { db, project } = program;
    if def.namespace(db) == Namespace::Annotation {
        return false;
    }
    let mut types = Types::new(program);
    let ty = types.rigid(program.signature(def));
    let records = &annotations(db, project).records;
    let takes_variables_or_code = types.signature(ty).0.into_iter().any(|it| {
        let (data, contents) = (types.data_id(it), types.contents(it));
        let is_record = records.iter().any(|record| Some(record.constructor.data) == data);
        contents.code || !(is_record || contents.is_inert())
    });
    match kind {
        ObligationKind::Transaction => {
            takes_variables_or_code || !is_sealed(program, &mut types, def)
        }
        ObligationKind::InitialState => takes_variables_or_code,
        ObligationKind::Call => !duties(db, project, def).owes_preconditions(),
        ObligationKind::Contract | ObligationKind::Lemma | ObligationKind::Program => false,
    }
}
