//! Which functions must be explored, and for what. Nothing else is typed or evaluated.

use base::SourceFile;
use haskell::ir::{
    Annotation, Contract, DefId, Definition, Name, Namespace, Reference, Root, TypeHead,
};
use haskell::{Program, Project, UnreadCause};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Annotations, annotations, recursive_group};
use crate::evaluate::{Shape, Types};

/// What exploring a function for all of its arguments must establish.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Duties {
    /// It can reach a guarded variable, or a record with an invariant.
    pub(crate) keeps_invariants: bool,
    /// It can reach a call with a precondition, without passing a contract.
    pub(crate) reaches_precondition: bool,
    /// Its caller chooses an instance that may hand out something guarded.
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

    fn is_root(self) -> bool {
        self.keeps_invariants || self.owes_preconditions()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Plan {
    duties: FxHashMap<DefId, Duties>,
    roots: Vec<DefId>,
}

#[salsa::tracked(returns(copy))]
pub(crate) fn duties(db: &dyn salsa::Database, project: Project, def: DefId) -> Duties {
    plan(db, project).duties.get(&def).copied().unwrap_or_default()
}

/// The functions whose exploration can find something in `file`, those of the file first.
#[salsa::tracked]
pub(crate) fn roots_that_reach(
    db: &dyn salsa::Database,
    project: Project,
    file: SourceFile,
) -> Vec<DefId> {
    let program = Program { db, project };
    let mut roots = plan(db, project).roots.clone();
    // An instance can be called from a module that does not import it.
    let is_method = |def: &DefId| def.namespace(db) == Namespace::InstanceMethod;
    if !roots.is_empty() && !program.functions(file).iter().any(is_method) {
        let is_annotated_here =
            |def| annotations(db, project).contracts_of(def).iter().any(|it| it.file(db) == file);
        roots.retain(|&root| {
            imports_transitively(db, project, root.file(db)).contains(&file)
                || is_annotated_here(root)
        });
    }
    roots.sort_by_key(|root| root.file(db) != file);
    roots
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
    let program = Program { db, project };
    let annotations = annotations(db, project);
    let functions: Vec<_> = concerned_modules(program, annotations)
        .into_iter()
        .flat_map(|it| program.functions(it))
        .copied()
        .collect();
    if functions.is_empty() {
        return Plan::default();
    }
    let graph = CallGraph::of(program, &functions);
    let mut types = Types::new(program);
    let labels = guarded_labels(program, annotations);

    let mut sources = functions.clone();
    sources.retain(|&def| mentions_guarded(program, annotations, &labels, &mut types, def));
    let mut keeping = graph.callers_of(sources.clone(), |def| !is_sealed(program, &mut types, def));
    let is_leaky_instance = |&def: &DefId| {
        def.namespace(db) != Namespace::Value && !is_sealed(program, &mut types, def)
    };
    let has_leaky_instance = keeping.iter().any(is_leaky_instance);
    let depends_on_instances = |def: DefId| {
        has_leaky_instance
            && program.signature(def).has_head(&|it| matches!(it, TypeHead::Variable(_)))
    };
    if has_leaky_instance {
        keeping = graph.callers_of(sources, |def| {
            depends_on_instances(def) || !is_sealed(program, &mut types, def)
        });
    }

    let mut debtors = functions.clone();
    debtors.retain(|&def| {
        program.references(def).iter().any(|it| has_precondition(program, annotations, it))
    });
    let owing = graph.callers_of(debtors, |def| annotations.contracts_of(def).is_empty());

    let mut plan = Plan::default();
    for def in functions {
        let has_contract = !annotations.contracts_of(def).is_empty();
        if !has_contract && !keeping.contains(&def) && !owing.contains(&def) {
            continue;
        }
        let group = recursive_group(db, project, def);
        let is_outside = |caller: &DefId| *caller != def && !group.contains(caller);
        let is_called = |member: &DefId| graph.direct_callers(*member).iter().any(is_outside);
        let has_owner =
            group.iter().any(|it| *it != def && !annotations.contracts_of(*it).is_empty());
        let duties = Duties {
            keeps_invariants: keeping.contains(&def),
            reaches_precondition: owing.contains(&def),
            depends_on_instances: keeping.contains(&def) && depends_on_instances(def),
            has_contract,
            is_called: has_owner || group.iter().chain([&def]).any(is_called),
        };
        plan.duties.insert(def, duties);
        plan.roots.extend(duties.is_root().then_some(def));
    }
    plan
}

/// The modules that can name something annotated.
fn concerned_modules(program: Program<'_>, annotations: &Annotations) -> Vec<SourceFile> {
    let db = program.db;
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

fn guarded_labels(program: Program<'_>, annotations: &Annotations) -> FxHashSet<Name> {
    let constructors =
        annotations.records.iter().filter_map(|record| program.constructor(record.constructor));
    constructors.flat_map(|it| &it.fields).filter_map(|field| field.label.clone()).collect()
}

fn mentions_guarded(
    program: Program<'_>,
    annotations: &Annotations,
    labels: &FxHashSet<Name>,
    types: &mut Types<'_>,
    def: DefId,
) -> bool {
    let db = program.db;
    let references = program.references(def);
    let is_guarded = |reference: &Reference| match reference {
        Reference::Invariant => true,
        Reference::Constructor(constructor) => annotations.record(*constructor).is_some(),
        Reference::Label(label) => labels.contains(label),
        Reference::External(_) => false,
        Reference::Global(other) if program.is_library(other.file(db)) => {
            other.name(db) == "always"
        }
        Reference::Global(other) => match program.definition(*other) {
            Definition::Selector { data, .. } => {
                annotations.records.iter().any(|it| it.constructor.data == *data)
            }
            Definition::NotParsed => {
                program.unread(other.file(db)).iter().any(|it| it.cause == UnreadCause::NotParsed)
                    && !(annotations.records.is_empty() && annotations.globals.is_empty())
            }
            _ => annotations.guarded_globals.contains(other),
        },
    };
    // A record can be handed to unseen code whole, with none of its fields named.
    references.iter().any(is_guarded)
        || annotations.records.iter().any(|it| !it.guarded.is_empty())
            && references.iter().any(|it| matches!(it, Reference::External(_)))
            && {
                let ty = types.rigid(program.signature(def));
                types.contents(ty).guarded_records
            }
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

fn has_precondition(
    program: Program<'_>,
    annotations: &Annotations,
    reference: &Reference,
) -> bool {
    let contracts = match reference {
        Reference::Global(def) => annotations.contracts_of(*def).to_vec(),
        Reference::External(name) => annotations.assumed_of(name),
        _ => return false,
    };
    contracts.into_iter().any(|annotation| {
        let body = program.body(annotation);
        let Root::Annotation(
            Annotation::Contract { contract, .. } | Annotation::Assume { contract, .. },
        ) = body.root
        else {
            return false;
        };
        matches!(body.contracts[contract], Contract::Function { .. } | Contract::Action { .. })
    })
}

struct CallGraph<'db> {
    program: Program<'db>,
    callers: FxHashMap<DefId, Vec<DefId>>,
    /// A call of a method may run any instance's definition of that name.
    method_callers: FxHashMap<Name, Vec<DefId>>,
}

impl<'db> CallGraph<'db> {
    fn of(program: Program<'db>, functions: &[DefId]) -> CallGraph<'db> {
        let mut graph = CallGraph {
            program,
            callers: FxHashMap::default(),
            method_callers: FxHashMap::default(),
        };
        for &caller in functions {
            for reference in program.references(caller) {
                let &Reference::Global(callee) = reference else { continue };
                if program.is_library(callee.file(program.db)) {
                    continue;
                }
                match program.definition(callee) {
                    Definition::Method { .. } => {
                        graph.method_callers.entry(callee.name(program.db).clone()).or_default()
                    }
                    _ => graph.callers.entry(callee).or_default(),
                }
                .push(caller);
            }
        }
        graph
    }

    fn direct_callers(&self, def: DefId) -> &[DefId] {
        self.callers.get(&def).map_or(&[], Vec::as_slice)
    }

    /// These functions, and the callers of each one found that `spreads`.
    fn callers_of(
        &self,
        mut pending: Vec<DefId>,
        mut spreads: impl FnMut(DefId) -> bool,
    ) -> FxHashSet<DefId> {
        let db = self.program.db;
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
