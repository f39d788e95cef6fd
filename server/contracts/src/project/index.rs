//! The well-formed annotations of a project, by what they are about.

use base::SourceFile;
use haskell::ir::{
    Annotation, ConstructorId, DefId, Definition, Expr, ExprId, External, Name, Reference, Root,
    Site, Type, TypeHead,
};
use haskell::{Program, Project};
use rustc_hash::FxHashMap;

use super::{known, sub_expressions};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Annotations {
    pub(crate) globals: Vec<GlobalInvariant>,
    /// The top-level variables that those mention.
    pub(crate) guarded_globals: Vec<DefId>,
    pub(crate) records: Vec<RecordInvariants>,
    /// Each `CONTRACT` and `ASSUME`, by its subject.
    pub(crate) contracts: FxHashMap<DefId, Vec<DefId>>,
    pub(crate) assumed: Vec<(External, DefId)>,
    pub(crate) lemmas: Vec<DefId>,
    /// The files with any annotation.
    pub(crate) files: Vec<SourceFile>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct GlobalInvariant {
    /// An annotation, or a function that calls `always`.
    pub(crate) owner: DefId,
    /// The call of `always`, and its argument.
    pub(crate) always: Option<(ExprId, ExprId)>,
    pub(crate) variables: Vec<DefId>,
}

impl GlobalInvariant {
    pub(crate) fn site(&self) -> Site {
        self.always.map_or(Site::Definition(self.owner), |(call, _)| Site::Expr(self.owner, call))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RecordInvariants {
    pub(crate) constructor: ConstructorId,
    pub(crate) invariants: Vec<DefId>,
    /// The positions of the variables that any of them mentions.
    pub(crate) guarded: Vec<u32>,
}

impl Annotations {
    pub(crate) fn record(&self, constructor: ConstructorId) -> Option<&RecordInvariants> {
        self.records.iter().find(|record| record.constructor == constructor)
    }

    pub(crate) fn contracts_of(&self, def: DefId) -> &[DefId] {
        self.contracts.get(&def).map_or(&[], Vec::as_slice)
    }

    /// Two mentions of one name may see different imports, so one module in common suffices.
    pub(crate) fn assumed_of(&self, name: &External) -> Vec<DefId> {
        let is_same = |subject: &External| {
            subject.name == name.name && subject.modules.iter().any(|it| name.modules.contains(it))
        };
        self.assumed.iter().filter(|(subject, _)| is_same(subject)).map(|&(_, it)| it).collect()
    }

    /// Variables of different kinds are different. Kind 0 is that of the unguarded ones.
    pub(crate) fn kind_of_global(&self, def: DefId) -> usize {
        self.guarded_globals.iter().position(|&it| it == def).map_or(0, |index| index + 1)
    }

    pub(crate) fn kind_of_field(&self, constructor: ConstructorId, field: u32) -> usize {
        let mut fields = self.guarded_fields();
        let index = fields.position(|it| it == (constructor, field));
        index.map_or(0, |index| self.guarded_globals.len() + index + 1)
    }

    pub(crate) fn field_of_kind(&self, kind: usize) -> Option<(ConstructorId, u32)> {
        self.guarded_fields().nth(kind.checked_sub(self.guarded_globals.len() + 1)?)
    }

    fn guarded_fields(&self) -> impl Iterator<Item = (ConstructorId, u32)> {
        self.records.iter().flat_map(|it| it.guarded.iter().map(|&field| (it.constructor, field)))
    }
}

#[salsa::tracked]
pub(crate) fn annotations(db: &dyn salsa::Database, project: Project) -> Annotations {
    let program = Program { db, project };
    let mut all = Annotations::default();
    for &file in program.modules().iter().filter(|&&file| program.may_have_annotations(file)) {
        let Some((well_formed, calling_always)) = annotated_definitions(db, project, file) else {
            continue;
        };
        all.files.push(file);
        well_formed.iter().for_each(|&def| add(program, &mut all, def));
        calling_always.iter().for_each(|&def| add_always(program, &mut all, def));
    }
    for variable in all.globals.iter().flat_map(|invariant| &invariant.variables) {
        if !all.guarded_globals.contains(variable) {
            all.guarded_globals.push(*variable);
        }
    }
    all
}

/// The well-formed annotations of a file and its functions that call `always`, unless it has no
/// annotation of any kind.
#[salsa::tracked]
fn annotated_definitions(
    db: &dyn salsa::Database,
    project: Project,
    file: SourceFile,
) -> Option<(Vec<DefId>, Vec<DefId>)> {
    let program = Program { db, project };
    let (written, functions) = (program.annotations(file), program.functions_with_invariants(file));
    let names = |def, reference| program.references(def).contains(&reference);
    let calls_always = |&def: &DefId| {
        known(db, project).ways_to_declare().into_iter().any(|it| names(def, Reference::Global(it)))
    };
    let calling_always = Vec::from_iter(functions.iter().copied().filter(calls_always));
    let has_none = written.is_empty()
        && calling_always.is_empty()
        && !functions.iter().any(|&def| names(def, Reference::Invariant));
    let well_formed = written.iter().copied().filter(|&def| program.is_well_formed(def));
    (!has_none).then(|| (well_formed.collect(), calling_always))
}

/// The library's contracts on a function, which are facts and ask nothing of a caller.
#[salsa::tracked]
pub(crate) fn library_contracts(
    db: &dyn salsa::Database,
    project: Project,
    def: DefId,
) -> Vec<DefId> {
    let program = Program { db, project };
    let annotations = program.annotations(def.file(db)).iter().copied();
    annotations.filter(|it| it.name(db) == def.name(db) && program.is_well_formed(*it)).collect()
}

fn add(program: Program<'_>, all: &mut Annotations, def: DefId) {
    let body = program.body(def);
    let Root::Annotation(annotation) = &body.root else { return };
    match annotation {
        Annotation::Invariant(observation) => {
            let mentioned =
                observation.cells.iter().filter_map(|cell| match body.exprs[cell.variable] {
                    Expr::Global(variable) => Some(variable),
                    _ => None,
                });
            let mentioned = mentioned.filter(|&it| is_variable(program, program.signature(it)));
            let variables = variables_behind(program, mentioned.collect());
            all.globals.push(GlobalInvariant { owner: def, always: None, variables });
        }
        Annotation::RecordInvariant { constructor, fields, .. } => {
            let Some(data) = program.data_type(constructor.data) else { return };
            let declared = &data.constructors[constructor.index as usize].fields;
            let index = all.records.iter().position(|it| it.constructor == *constructor);
            let index = index.unwrap_or_else(|| {
                let (invariants, guarded) = (Vec::new(), Vec::new());
                all.records.push(RecordInvariants {
                    constructor: *constructor,
                    invariants,
                    guarded,
                });
                all.records.len() - 1
            });
            let record = &mut all.records[index];
            record.invariants.push(def);
            let positions = fields.iter().map(|&(position, _)| position);
            record
                .guarded
                .extend(positions.filter(|&it| is_variable(program, &declared[it as usize].ty)));
            record.guarded.sort_unstable();
            record.guarded.dedup();
        }
        Annotation::Contract { subject, .. } | Annotation::Assume { subject, .. } => {
            match &body.exprs[*subject] {
                Expr::Global(subject) => all.contracts.entry(*subject).or_default().push(def),
                Expr::External(subject) => all.assumed.push((subject.clone(), def)),
                _ => {}
            }
        }
        Annotation::Lemma { .. } => all.lemmas.push(def),
        Annotation::Named(_) | Annotation::Malformed => {}
    }
}

pub(crate) const UNDECLARED_ALWAYS: &str =
    "`always` is understood only where it is applied to a test that uses no local name";

/// An `always` that mentions no local variable is an invariant of the whole program.
fn add_always(program: Program<'_>, all: &mut Annotations, owner: DefId) {
    let body = program.body(owner);
    let is_always =
        |expr: ExprId| body.exprs[expr] == Expr::Global(known(program.db, program.project).always);
    for (_, expr) in body.exprs.iter() {
        let Expr::Apply { function, arguments } = expr else { continue };
        let (call, test) = match (&body.exprs[*function], &arguments[..]) {
            (_, &[test]) if is_always(*function) => (*function, test),
            (Expr::Global(apply), &[call, test])
                if is_always(call)
                    && apply.name(program.db) == "$"
                    && program.is_library(apply.file(program.db)) =>
            {
                (call, test)
            }
            _ => continue,
        };
        if !super::recursion::free_locals(body, test).is_empty() {
            continue;
        }
        let mentioned =
            sub_expressions(body, test).into_iter().filter_map(|it| match body.exprs[it] {
                Expr::Global(def) => Some(def),
                _ => None,
            });
        let variables = variables_behind(program, mentioned.collect());
        all.globals.push(GlobalInvariant { owner, always: Some((call, test)), variables });
    }
}

/// The top-level variables among these definitions and those that they refer to, since one
/// name may stand for another.
fn variables_behind(program: Program<'_>, mut found: Vec<DefId>) -> Vec<DefId> {
    let is_ours = |def: &DefId| !program.is_library(def.file(program.db));
    found.retain(is_ours);
    let mut next = 0;
    while let Some(&def) = found.get(next) {
        next += 1;
        let is_alias = |def: DefId| {
            let body = program.body(def);
            matches!(body.root, Root::Expr(root) if matches!(body.exprs[root], Expr::Global(_)))
        };
        let has_body = *program.definition(def) == Definition::Function;
        if !has_body || is_variable(program, program.signature(def)) && !is_alias(def) {
            continue;
        }
        for reference in program.references(def) {
            if let Reference::Global(other) = reference
                && is_ours(other)
                && !found.contains(other)
            {
                found.push(*other);
            }
        }
    }
    let mut variables = Vec::new();
    for def in found {
        if is_variable(program, program.signature(def)) && !variables.contains(&def) {
            variables.push(def);
        }
    }
    variables
}

/// Whether an invariant that names a value of this type means its content.
pub(crate) fn is_variable(program: Program<'_>, ty: &Type) -> bool {
    matches!(ty.head, TypeHead::Data(id) if is_variable_type(program, id))
}

pub(crate) fn is_variable_type(program: Program<'_>, id: haskell::ir::TypeId) -> bool {
    let name: &Name = id.name(program.db);
    program.is_library(id.file(program.db))
        && matches!(&**name, "TVar" | "TMVar" | "TQueue" | "TBQueue")
}
