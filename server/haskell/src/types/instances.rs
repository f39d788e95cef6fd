//! Instances, written and derived.

use base::SourceFile;
use haskell_syntax::{Extension, SyntaxToken, ast};
use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Database;

use super::{TypeReader, eta_reduced, substitute};
use crate::ir::*;
use crate::items::{InstanceItem, InstanceSource};
use crate::names::{Entity, Resolution, Resolver, Space};
use crate::{Program, Project};

/// The classes that a newtype derives by its own structure unless it asks otherwise.
const STRUCTURAL: &[&str] =
    &["Eq", "Ord", "Bounded", "Ix", "Show", "Read", "Traversable", "Generic"];
const STOCK: &[&str] = &["Enum", "Functor", "Foldable"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct InstanceInfo {
    pub(crate) instance: Instance,
    pub(crate) variables: Vec<TypeVariable>,
    pub(crate) context: Vec<Type>,
}

#[salsa::tracked]
fn file_instances(
    db: &dyn Database,
    project: Project,
    file: SourceFile,
    class: TypeId,
) -> Vec<InstanceInfo> {
    let program = Program { db, project };
    let named = program.items(file).instances.iter().filter(|it| it.class.base == *class.name(db));
    let of_class = named.filter(|it| class_of(Resolver::new(program, file), it) == Some(class));
    of_class.map(|item| read(Resolver::new(program, file), item)).collect()
}

#[salsa::tracked]
fn class_names(db: &dyn Database, project: Project, file: SourceFile) -> Vec<Name> {
    let text = Program { db, project }.searchable_text(file);
    if !["instance", "deriving"].iter().any(|word| text.contains(word)) {
        return Vec::new();
    }
    let instances = &Program { db, project }.items(file).instances;
    let mut names: Vec<_> = instances.iter().map(|it| it.class.base.clone()).collect();
    names.sort();
    names.dedup();
    names
}

#[salsa::tracked]
fn files_by_class(db: &dyn Database, project: Project) -> FxHashMap<Name, Vec<SourceFile>> {
    let mut index = FxHashMap::<_, Vec<_>>::default();
    for &file in (Program { db, project }).modules() {
        for name in class_names(db, project, file) {
            index.entry(name.clone()).or_default().push(file);
        }
    }
    index
}

#[salsa::tracked]
fn library_instances(db: &dyn Database, project: Project, class: TypeId) -> Vec<Instance> {
    let name = class.name(db).as_str();
    let files = project.library(db).iter().filter(|file| file.text(db).contains(name));
    let files = files.filter(|&&file| class_names(db, project, file).iter().any(|it| it == name));
    let infos = files.flat_map(|&file| file_instances(db, project, file, class));
    infos.map(|info| info.instance.clone()).collect()
}

#[salsa::tracked]
fn instances(db: &dyn Database, project: Project, class: TypeId) -> Vec<Instance> {
    gather(
        db,
        project,
        files_by_class(db, project).get(class.name(db)).into_iter().flatten(),
        class,
    )
}

/// The file and the project's modules that it imports, directly or not.
#[salsa::tracked]
fn reachable_files(db: &dyn Database, project: Project, file: SourceFile) -> Vec<SourceFile> {
    let program = Program { db, project };
    let (mut files, mut seen, mut next) = (vec![file], FxHashSet::from_iter([file]), 0);
    while let Some(&file) = files.get(next) {
        files.extend(
            program.imports(file).iter().filter(|&&it| seen.insert(it) && !program.is_library(it)),
        );
        next += 1;
    }
    files.retain(|&it| !program.is_library(it));
    files
}

#[salsa::tracked]
fn visible_instances(
    db: &dyn Database,
    project: Project,
    file: SourceFile,
    class: TypeId,
) -> Vec<Instance> {
    let files = reachable_files(db, project, file).iter();
    gather(
        db,
        project,
        files.filter(|&&it| class_names(db, project, it).contains(class.name(db))),
        class,
    )
}

fn gather<'a>(
    db: &dyn Database,
    project: Project,
    files: impl Iterator<Item = &'a SourceFile>,
    class: TypeId,
) -> Vec<Instance> {
    let infos = files.flat_map(|&file| file_instances(db, project, file, class));
    let mut instances: Vec<_> = infos.map(|info| info.instance.clone()).collect();
    if crate::library::contains(db, class.file(db)) {
        instances.extend_from_slice(library_instances(db, project, class));
    }
    instances
}

pub(super) fn class_of(resolver: Resolver<'_>, item: &InstanceItem) -> Option<TypeId> {
    match resolver.resolve(Space::Type, &item.class) {
        Resolution::Found(Entity::Type(id)) | Resolution::Presumed(Entity::Type(id)) => Some(id),
        _ => None,
    }
}

pub(super) fn read(resolver: Resolver<'_>, item: &InstanceItem) -> InstanceInfo {
    let class = class_of(resolver, item);
    let mut reader = TypeReader::new(resolver);
    let (head, context, methods) = match &item.source {
        InstanceSource::Written { context, head, methods } => {
            let head = reader.ty(Some(head.node())).arguments.to_vec();
            (
                head,
                reader.context(context.as_ref().map(|it| it.node())),
                Methods::Written(methods.clone()),
            )
        }
        InstanceSource::Clause { data, clause, class: written } => {
            let clause = clause.node();
            let declared = resolver.program.data_type(*data);
            let parameters = declared.map_or(&[][..], |it| &it.parameters);
            reader.enter(parameters);
            let mut head = reader.ty(Some(written.node())).arguments.to_vec();
            let dropped =
                class.and_then(|it| resolver.program.class_info(it)).map_or(0, |it| it.last_arity);
            let kept = &parameters[..parameters.len().saturating_sub(dropped)];
            head.push(Type::new(TypeHead::Data(*data), kept.iter().cloned().map(Type::variable)));
            let strategy =
                clause.stock_token().or(clause.newtype_token()).or(clause.anyclass_token());
            let methods = derived(&mut reader, class, &head, strategy, clause.via());
            (head, Vec::new(), methods)
        }
        InstanceSource::Standalone(decl) => {
            let decl = decl.node();
            let head = reader.ty(decl.head()).arguments.to_vec();
            let strategy = decl.stock_token().or(decl.newtype_token()).or(decl.anyclass_token());
            let methods = derived(&mut reader, class, &head, strategy, decl.via());
            (head, reader.context(decl.context()), methods)
        }
        InstanceSource::NotParsed => {
            let count =
                class.and_then(|it| resolver.program.class(it)).map_or(1, |it| it.parameters.len());
            (vec![Type::unknown(); count], Vec::new(), Methods::NotParsed)
        }
    };
    let mut variables = reader.take_implicit();
    variables.extend(reader.scope.into_iter().filter_map(|(_, ty)| match ty.head {
        TypeHead::Variable(variable) => Some(variable),
        _ => None,
    }));
    InstanceInfo { instance: Instance { head, methods }, variables, context }
}

fn derived(
    reader: &mut TypeReader<'_>,
    class: Option<TypeId>,
    head: &[Type],
    strategy: Option<SyntaxToken>,
    via: Option<ast::Via>,
) -> Methods {
    if let Some(via) = via {
        return Methods::Via(reader.ty(via.ty()));
    }
    let Resolver { program, scope } = reader.resolver;
    let name = class.and_then(|class| program.library_name(class)).unwrap_or_default();
    let representation = head.last().and_then(|ty| representation(program, ty));
    let any_class = scope.extensions.contains(Extension::DeriveAnyClass);
    let through_newtype = scope.extensions.contains(Extension::GeneralizedNewtypeDeriving);
    match (strategy.as_ref().map(|it| it.text()), representation) {
        (Some("stock"), _) => Methods::Stock,
        (Some("anyclass"), _) => Methods::Written(Vec::new()),
        (Some(_), ty) => Methods::Via(ty.unwrap_or_else(Type::unknown)),
        (None, _) if STRUCTURAL.contains(&name) => Methods::Stock,
        (None, Some(ty)) if through_newtype && STOCK.contains(&name) => Methods::Via(ty),
        (None, _) if STOCK.contains(&name) => Methods::Stock,
        (None, _) if any_class => Methods::Written(Vec::new()),
        (None, ty) => Methods::Via(ty.unwrap_or_else(Type::unknown)),
    }
}

/// What a newtype, perhaps short of some arguments, wraps.
fn representation(program: Program<'_>, ty: &Type) -> Option<Type> {
    let TypeHead::Data(id) = ty.head else { return None };
    let data = program.data_type(id).filter(|data| data.form == DataForm::Newtype)?;
    let wrapped = &data.constructors.first()?.fields.first()?.ty;
    let reduced = eta_reduced(wrapped, data.parameters.get(ty.arguments.len()..)?)?;
    Some(substitute(&reduced, &data.parameters, &ty.arguments))
}

impl<'db> Program<'db> {
    /// Those that the project and the library declare or derive, in a fixed order.
    pub fn instances(self, class: TypeId) -> &'db [Instance] {
        instances(self.db, self.project, class)
    }

    /// Those that a compiler would see in `file`, and the library's. Unlike
    /// [`Program::instances`], it reads no module that the file does not reach.
    pub fn instances_seen_from(self, file: SourceFile, class: TypeId) -> &'db [Instance] {
        visible_instances(self.db, self.project, file, class)
    }

    /// The instances that a file derives, each with its class.
    pub fn derived_instances(self, file: SourceFile) -> Vec<(TypeId, &'db Instance)> {
        let mut classes = Vec::new();
        for item in &self.items(file).instances {
            let class = class_of(Resolver::new(self, file), item);
            classes.extend(class.filter(|it| !classes.contains(it)));
        }
        let is_derived = |it: &Instance| matches!(it.methods, Methods::Stock | Methods::Via(_));
        let of_class =
            |class| self.instances_in(file, class).iter().map(move |it| (class, &it.instance));
        classes.into_iter().flat_map(of_class).filter(|(_, it)| is_derived(it)).collect()
    }

    pub(crate) fn instances_in(self, file: SourceFile, class: TypeId) -> &'db [InstanceInfo] {
        file_instances(self.db, self.project, file, class)
    }
}
