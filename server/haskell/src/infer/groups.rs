//! The types of top-level definitions that have no signature.
//!
//! A function is inferred with its recursive group. A constant under the monomorphism restriction,
//! and an implicit variable, take their types from all their uses in the file.

use std::sync::Arc;

use base::SourceFile;
use haskell_syntax::{Extension, Extensions};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database;

use super::bindings::{Generality, LocalScheme};
use super::constraints::Class;
use super::{Context, FIRST_INFERRED_VARIABLE, Frame};
use crate::ir::*;
use crate::items::Form;
use crate::library;
use crate::lower::{Code, references_of};
use crate::types::Scheme;
use crate::{Program, Project, with_stack};

/// What inference needs to know of a file.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Rules {
    pub(super) extensions: Extensions,
    pub(super) has_own_defaults: bool,
    is_listing: bool,
}

#[salsa::tracked]
pub(super) fn rules(db: &dyn Database, project: Project, file: SourceFile) -> Rules {
    let items = Program { db, project }.items(file);
    Rules {
        extensions: items.extensions,
        has_own_defaults: items.has_own_defaults,
        is_listing: items.is_listing(),
    }
}

/// The `ASSUME`s of a file and of those that it imports.
#[salsa::tracked]
pub(super) fn visible_assumptions(
    db: &dyn Database,
    project: Project,
    file: SourceFile,
) -> Vec<DefId> {
    let program = Program { db, project };
    let files = [file].into_iter().chain(program.imports(file).iter().copied());
    // A listing's annotations cannot be lowered until its code has been inferred.
    let trees = files
        .filter(|&it| !program.is_library(it))
        .map(|it| program.items(it))
        .filter(|it| !it.is_listing());
    trees
        .flat_map(|it| {
            it.annotations.iter().copied().filter(|def| it.defs[def].form == Form::Assumption)
        })
        .collect()
}

type Schemes = FxHashMap<DefId, Scheme>;

#[salsa::tracked(cycle_result = scheme_in_cycle)]
fn inferred_scheme(db: &dyn Database, project: Project, def: DefId) -> Scheme {
    let program = Program { db, project };
    let file = def.file(db);
    let schemes = with_stack(|| match program.definition(def) {
        Definition::ImplicitVariable => Some(&monomorphs(db, project, file).schemes),
        Definition::Function => {
            let group = group_of(db, project, def);
            Some(match generality(program, group) {
                Generality::Restricted => &monomorphs(db, project, file).schemes,
                Generality::Full => group_schemes(db, project, *group.first()?),
            })
        }
        _ => None,
    });
    schemes.and_then(|it| it.get(&def)).cloned().unwrap_or_else(Scheme::unknown)
}

/// Only modules that import one another give such a cycle.
fn scheme_in_cycle(_: &dyn Database, _: salsa::Id, _: Project, _: DefId) -> Scheme {
    Scheme::unknown()
}

fn generality(program: Program<'_>, group: &[DefId]) -> Generality {
    let is_restricted = |&def: &DefId| {
        let rules = rules(program.db, program.project, def.file(program.db));
        match program.def_item(def).map(|item| &item.form) {
            Some(Form::Constant) => rules.extensions.contains(Extension::MonomorphismRestriction),
            Some(Form::Whole | Form::Part(_)) => true,
            _ => false,
        }
    };
    if group.iter().any(is_restricted) { Generality::Restricted } else { Generality::Full }
}

fn unsigned(program: Program<'_>, file: SourceFile) -> Vec<DefId> {
    let items = program.items(file);
    let is_unsigned = |def: &DefId| {
        def.namespace(program.db) == Namespace::Value && items.defs[def].signature.is_none()
    };
    items.functions.iter().copied().filter(is_unsigned).collect()
}

pub(super) fn globals(references: &[Reference]) -> impl Iterator<Item = DefId> {
    references
        .iter()
        .filter_map(|it| if let Reference::Global(def) = it { Some(*def) } else { None })
}

/// Recursive groups, each after those that it uses.
fn ordered(defs: &[DefId], uses: impl Fn(DefId) -> Vec<DefId>) -> Vec<Vec<DefId>> {
    let index: FxHashMap<_, _> =
        defs.iter().enumerate().map(|(index, &def)| (def, index)).collect();
    let edges =
        defs.iter().map(|&def| uses(def).iter().filter_map(|it| index.get(it).copied()).collect());
    let components = crate::components(&edges.collect::<Vec<_>>());
    components.into_iter().map(|members| members.into_iter().map(|it| defs[it]).collect()).collect()
}

#[salsa::tracked]
fn file_groups(
    db: &dyn Database,
    project: Project,
    file: SourceFile,
) -> FxHashMap<DefId, Arc<[DefId]>> {
    let program = Program { db, project };
    let groups =
        ordered(&unsigned(program, file), |def| globals(program.references(def)).collect());
    let mut by_member = FxHashMap::default();
    for group in groups.into_iter().map(Arc::<[DefId]>::from) {
        by_member.extend(group.iter().map(|&def| (def, Arc::clone(&group))));
    }
    by_member
}

#[salsa::tracked(returns(deref))]
fn group_of(db: &dyn Database, project: Project, def: DefId) -> Arc<[DefId]> {
    file_groups(db, project, def.file(db)).get(&def).cloned().unwrap_or_default()
}

#[salsa::tracked(cycle_result = group_in_cycle)]
fn group_schemes(db: &dyn Database, project: Project, first: DefId) -> Schemes {
    let program = Program { db, project };
    let group = group_of(db, project, first);
    let mut context = Context::new(program, first.file(db));
    context.top_level_group(&group.iter().map(|&def| (def, program.code(def))).collect::<Vec<_>>());
    context.finished_schemes()
}

fn group_in_cycle(_: &dyn Database, _: salsa::Id, _: Project, _: DefId) -> Schemes {
    Schemes::default()
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Monomorphs {
    /// In order of first mention.
    implicit: Vec<Name>,
    schemes: Schemes,
}

#[salsa::tracked(cycle_result = monomorphs_in_cycle)]
fn monomorphs(db: &dyn Database, project: Project, file: SourceFile) -> Monomorphs {
    let mut context = Context::new(Program { db, project }, file);
    let mut implicit = Vec::new();
    match rules(db, project, file).is_listing {
        true => implicit.extend(context.whole_listing().iter().map(|def| def.name(db).clone())),
        false => context.constants_and_their_uses(),
    }
    Monomorphs { implicit, schemes: context.finished_schemes() }
}

fn monomorphs_in_cycle(_: &dyn Database, _: salsa::Id, _: Project, _: SourceFile) -> Monomorphs {
    Monomorphs::default()
}

#[salsa::tracked]
fn implicit_variables(db: &dyn Database, project: Project, file: SourceFile) -> Vec<Name> {
    match rules(db, project, file).is_listing {
        true => monomorphs(db, project, file).implicit.clone(),
        false => Vec::new(),
    }
}

impl Context<'_> {
    fn top_level_group(&mut self, group: &[(DefId, &Code)]) {
        let first_wanted = self.wanted.len();
        self.table.level += 1;
        let types: Vec<_> = group.iter().map(|_| self.table.fresh()).collect();
        let defs: Vec<_> = group.iter().map(|&(def, _)| def).collect();
        self.in_progress
            .extend(defs.iter().zip(&types).map(|(&def, &ty)| (def, LocalScheme::open(ty, 0))));
        for (&(_, code), &ty) in group.iter().zip(&types) {
            if let Root::Expr(root) = code.body.root {
                self.check(&mut Frame::new(code), root, ty);
            }
        }
        self.table.level -= 1;
        let schemes = self.generalise(&types, first_wanted, generality(self.program, &defs));
        self.in_progress.extend(defs.into_iter().zip(schemes));
    }

    /// Infers these definitions, and those without signatures that they use.
    pub(super) fn infer_with_dependencies<'code>(
        &mut self,
        roots: &[DefId],
        code_of: &impl Fn(DefId) -> &'code Code,
    ) {
        let unsigned: FxHashSet<_> = unsigned(self.program, self.file).into_iter().collect();
        let uses = |def| globals(&references_of(&code_of(def).body)).collect::<Vec<_>>();
        let mut seen: FxHashSet<_> = self.in_progress.keys().copied().collect();
        let mut needed: Vec<_> = roots.iter().copied().filter(|&it| seen.insert(it)).collect();
        let mut next = 0;
        while let Some(&def) = needed.get(next) {
            needed.extend(
                uses(def).into_iter().filter(|&it| unsigned.contains(&it) && seen.insert(it)),
            );
            next += 1;
        }
        let (inferred, signed): (Vec<_>, Vec<_>) =
            needed.into_iter().partition(|it| unsigned.contains(it));
        for group in ordered(&inferred, uses) {
            self.top_level_group(
                &group.into_iter().map(|def| (def, code_of(def))).collect::<Vec<_>>(),
            );
        }
        for def in signed {
            let (code, first_wanted) = (code_of(def), self.wanted.len());
            if let (Root::Expr(root), Some(declared)) =
                (&code.body.root, self.program.declared(def))
            {
                self.check_against(&mut Frame::new(code), *root, &declared.scheme);
                self.solve(first_wanted);
                self.given.clear();
                self.table.forget_variables();
            }
        }
    }

    fn constants_and_their_uses(&mut self) {
        let program = self.program;
        let mut constants = unsigned(program, self.file);
        constants.retain(|&def| generality(program, &[def]) == Generality::Restricted);
        let code_of = |def| program.code(def);
        self.infer_with_dependencies(&constants, &code_of);

        let mut visited: FxHashSet<_> = self.in_progress.keys().copied().collect();
        loop {
            let open = self
                .in_progress
                .iter()
                .filter(|(_, scheme)| !self.table.open_metas(scheme.ty).is_empty());
            let open: FxHashSet<_> = open.map(|(&def, _)| def).collect();
            let uses_open = |&def: &DefId| {
                !open.is_empty() && globals(program.references(def)).any(|it| open.contains(&it))
            };
            let functions = program.functions(self.file).iter().copied();
            let users: Vec<_> =
                functions.filter(uses_open).filter(|&def| visited.insert(def)).collect();
            if users.is_empty() {
                break;
            }
            self.infer_with_dependencies(&users, &code_of);
        }
    }

    fn finished_schemes(mut self) -> Schemes {
        self.solve_finally();
        self.apply_defaults();
        let schemes = std::mem::take(&mut self.in_progress);
        schemes.into_iter().map(|(def, scheme)| (def, self.export_scheme(&scheme))).collect()
    }

    /// Numbers the variables afresh, so that the same type is equal after an edit.
    pub(super) fn export_scheme(&mut self, scheme: &LocalScheme) -> Scheme {
        let variables: Vec<_> = (0..scheme.variables.len() as u32).map(inferred_variable).collect();
        let renamed = |old: &TypeVariable| {
            let index = scheme.variables.iter().position(|it| it == old);
            Some(index.map_or_else(Type::unknown, |index| Type::variable(variables[index].clone())))
        };
        let program = self.program;
        let named = |name| {
            program.library_type(library::BASE, name).map_or(TypeHead::Unknown, TypeHead::Data)
        };
        let mut context = Vec::new();
        for wanted in &scheme.context {
            let head = match wanted.class {
                Class::Known(id) => TypeHead::Data(id),
                Class::Number => named("Num"),
                Class::Fraction => named("Fractional"),
                Class::Text => named("IsString"),
                Class::Inert => {
                    TypeHead::External(External { name: Name::default(), modules: [].into() })
                }
                Class::Equal | Class::Unseen => TypeHead::Unknown,
            };
            let arguments =
                wanted.arguments.iter().map(|&it| self.table.export(it).substituted(&renamed));
            let constraint = Type::new(head, arguments);
            if !context.contains(&constraint) {
                context.push(constraint);
            }
        }
        Scheme { ty: self.table.export(scheme.ty).substituted(&renamed), variables, context }
    }
}

fn inferred_variable(number: u32) -> TypeVariable {
    let name = match char::from_u32(u32::from('a') + number).filter(char::is_ascii_lowercase) {
        Some(letter) => letter.to_string(),
        None => format!("a{number}"),
    };
    TypeVariable { index: FIRST_INFERRED_VARIABLE + number, name: name.into() }
}

impl<'db> Program<'db> {
    pub(crate) fn scheme(self, def: DefId) -> &'db Scheme {
        match self.declared(def) {
            Some(declared) => &declared.scheme,
            None => inferred_scheme(self.db, self.project, def),
        }
    }

    pub(crate) fn implicit_variables(self, file: SourceFile) -> &'db [Name] {
        implicit_variables(self.db, self.project, file)
    }
}
