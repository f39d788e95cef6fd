//! What the plan needs to know of one module. Most edits leave it as it is, and the plan with it.

use base::SourceFile;
use haskell::ir::{
    Annotation, ConstructorId, Contract, DataForm, DefId, Definition, External, Name, Reference,
    Root, TypeId,
};
use haskell::{Program, Project, UnreadCause};
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::concerned_modules;
use super::{Annotations, annotations, known};
use crate::evaluate::Types;

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Outline {
    /// Each caller with a callee of the project. An annotation calls what its predicates name.
    pub(super) calls: Vec<(DefId, DefId)>,
    /// Each caller with the name of a method of the project.
    pub(super) method_calls: Vec<(DefId, Name)>,
    pub(super) functions: Vec<DefId>,
    /// The functions that name something guarded.
    pub(super) sources: Vec<DefId>,
    /// Those of them that name `coerce`.
    pub(super) coercers: Vec<DefId>,
    /// The functions that name something with a precondition.
    pub(super) debtors: Vec<DefId>,
}

/// A reference, with what kind of thing it leads to.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Mention {
    Invariant,
    Constructor(ConstructorId),
    Label(Name),
    External(External),
    Global(DefId, Global),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Global {
    Library,
    Always,
    Coerce,
    Selector(TypeId),
    Method,
    NotParsed,
    /// A definition that did not parse, in a module with no broken declaration.
    Missing,
    Other,
}

/// It asks nothing of the annotations, so an edit in another module need not look into it.
#[salsa::tracked]
fn mentions(
    db: &dyn salsa::Database,
    project: Project,
    file: SourceFile,
) -> Vec<(DefId, Box<[Mention]>)> {
    let program = Program { db, project };
    let mut globals = FxHashMap::default();
    let mut mention = |reference: &Reference| match reference {
        Reference::Invariant => Mention::Invariant,
        Reference::Constructor(constructor) => Mention::Constructor(*constructor),
        Reference::Label(label) => Mention::Label(label.clone()),
        Reference::External(name) => Mention::External(name.clone()),
        &Reference::Global(def) => {
            Mention::Global(def, *globals.entry(def).or_insert_with(|| global(program, def)))
        }
    };
    let defs = program.functions(file).iter().chain(program.annotations(file));
    defs.map(|&def| (def, program.references(def).iter().map(&mut mention).collect())).collect()
}

fn global(program: Program<'_>, def: DefId) -> Global {
    let file = def.file(program.db);
    if program.is_library(file) {
        return match known(program.db, program.project) {
            known if known.ways_to_declare().contains(&def) => Global::Always,
            known if def == known.coerce => Global::Coerce,
            _ => Global::Library,
        };
    }
    let is_broken = || program.unread(file).iter().any(|it| it.cause == UnreadCause::NotParsed);
    match program.definition(def) {
        Definition::Selector { data, .. } => Global::Selector(*data),
        Definition::Method { .. } => Global::Method,
        Definition::NotParsed if is_broken() => Global::NotParsed,
        Definition::NotParsed => Global::Missing,
        _ => Global::Other,
    }
}

#[salsa::tracked]
pub(super) fn outline(db: &dyn salsa::Database, project: Project, file: SourceFile) -> Outline {
    let program = Program { db, project };
    let (annotations, labels) = (annotations(db, project), guarded_labels(db, project));
    let mut types = Types::new(program);
    let mut outline = Outline { functions: program.functions(file).to_vec(), ..Outline::default() };
    for (index, (def, mentions)) in mentions(db, project, file).iter().enumerate() {
        for mention in mentions {
            match *mention {
                Mention::Global(method, Global::Method) => {
                    outline.method_calls.push((*def, method.name(db).clone()));
                }
                Mention::Global(callee, Global::Other | Global::NotParsed | Global::Missing) => {
                    outline.calls.push((*def, callee));
                }
                _ => {}
            }
        }
        if index >= outline.functions.len() {
            continue;
        }
        // A record can be handed to unseen code whole, with none of its fields named.
        let mut may_hand_over_record = || {
            mentions.iter().any(|it| matches!(it, Mention::External(_)))
                && annotations.records.iter().any(|it| !it.guarded.is_empty())
                && {
                    let ty = types.rigid(program.signature(*def));
                    types.contents(ty).guarded_records
                }
        };
        if mentions.iter().any(|it| is_guarded(program, annotations, labels, it))
            || may_hand_over_record()
        {
            outline.sources.push(*def);
            let coerces =
                mentions.iter().any(|it| matches!(it, Mention::Global(_, Global::Coerce)));
            outline.coercers.extend(coerces.then_some(*def));
        }
        if mentions.iter().any(|it| has_precondition(program, annotations, it)) {
            outline.debtors.push(*def);
        }
    }
    outline
}

/// Whether a module other than its own names a function, a selector or a method.
#[salsa::tracked(returns(copy))]
pub(crate) fn is_used_elsewhere(db: &dyn salsa::Database, project: Project, def: DefId) -> bool {
    let names_it = |mention: &Mention| match mention {
        Mention::Global(method, Global::Method) => method.name(db) == def.name(db),
        Mention::Global(other, _) => *other == def,
        Mention::Label(label) => label == def.name(db),
        _ => false,
    };
    let others = concerned_modules(db, project).iter().filter(|&&it| it != def.file(db));
    others.flat_map(|&it| mentions(db, project, it)).any(|(_, its)| its.iter().any(names_it))
}

#[salsa::tracked]
fn guarded_labels(db: &dyn salsa::Database, project: Project) -> FxHashSet<Name> {
    let program = Program { db, project };
    let records = annotations(db, project).records.iter();
    let constructors = records.filter_map(|record| program.constructor(record.constructor));
    constructors.flat_map(|it| &it.fields).filter_map(|field| field.label.clone()).collect()
}

fn is_guarded(
    program: Program<'_>,
    annotations: &Annotations,
    labels: &FxHashSet<Name>,
    mention: &Mention,
) -> bool {
    match mention {
        // It opens and builds a newtype without naming the constructor.
        Mention::Global(_, Global::Coerce) => annotations.records.iter().any(|record| {
            let data = program.data_type(record.constructor.data);
            data.is_some_and(|it| it.form == DataForm::Newtype)
        }),
        Mention::Invariant | Mention::Global(_, Global::Always) => true,
        Mention::Constructor(constructor) => annotations.record(*constructor).is_some(),
        Mention::Label(label) => labels.contains(label),
        Mention::External(_) | Mention::Global(_, Global::Library | Global::Missing) => false,
        Mention::Global(_, Global::Selector(data)) => {
            annotations.records.iter().any(|it| it.constructor.data == *data)
        }
        Mention::Global(_, Global::NotParsed) => {
            !(annotations.records.is_empty() && annotations.globals.is_empty())
        }
        Mention::Global(def, Global::Method | Global::Other) => {
            annotations.guarded_globals.contains(def)
        }
    }
}

fn has_precondition(program: Program<'_>, annotations: &Annotations, mention: &Mention) -> bool {
    let contracts = match mention {
        Mention::Global(def, _) => annotations.contracts_of(*def).to_vec(),
        Mention::External(name) => annotations.assumed_of(name),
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
