//! Data types, and the types of their constructors and selectors.

use haskell_syntax::{Extension, ast};
use salsa::Database;

use super::{Scheme, TypeReader};
use crate::ir::*;
use crate::items::TypeItem;
use crate::names::Resolver;
use crate::{Program, Project};

#[derive(Debug, PartialEq, Eq)]
struct DataInfo {
    data: DataType,
    /// The type of each constructor as a function.
    schemes: Vec<Scheme>,
}

#[salsa::tracked(returns(as_ref))]
fn data_info(db: &dyn Database, project: Project, id: TypeId) -> Option<DataInfo> {
    let program = Program { db, project };
    let TypeItem::Data(decl) = program.type_item(id)? else { return None };
    let decl = decl.node();
    let mut reader = TypeReader::new(Resolver::new(program, id.file(db)));
    let mut parameters = reader.bind_all(decl.head()?.binders());
    let mut kind = decl.kind_annotation().and_then(|it| it.ty());
    while let Some(ast::Type::FunType(arrow)) = kind {
        parameters.push(reader.fresh("_".into()));
        kind = arrow.result();
    }
    let form = if decl.newtype_token().is_some() { DataForm::Newtype } else { DataForm::Data };
    let info = DataInfo {
        data: DataType { form, parameters, constructors: Vec::new() },
        schemes: Vec::new(),
    };
    let mut builder = Builder { id, reader, info };
    decl.constructors().for_each(|constructor| builder.plain(&constructor));
    decl.gadt_constructors().for_each(|constructor| builder.generalised(&constructor));
    let is_primitive = builder.info.schemes.is_empty() && program.is_library(id.file(db));
    (!is_primitive).then_some(builder.info)
}

struct Builder<'db> {
    id: TypeId,
    reader: TypeReader<'db>,
    info: DataInfo,
}

impl Builder<'_> {
    fn plain(&mut self, constructor: &ast::Constructor) {
        let Some(name) = constructor.name() else { return };
        let outer = self.reader.scope.len();
        let mut variables = self.info.data.parameters.clone();
        variables
            .extend(self.reader.bind_all(constructor.forall().iter().flat_map(|it| it.binders())));
        let context = self.reader.context(constructor.context());
        let mut fields: Vec<_> =
            constructor.fields().map(|ty| self.field(None, Some(ty))).collect();
        fields.extend(self.record(constructor.record()));
        self.reader.scope.truncate(outer);
        variables.extend(self.reader.take_implicit());
        let ty = applied_to_parameters(self.id, &self.info.data);
        self.add(name.text(), fields, Scheme { variables, context, ty });
    }

    fn generalised(&mut self, constructor: &ast::GadtConstructor) {
        // The variables of the head do not scope over such a constructor.
        let outer = std::mem::take(&mut self.reader.scope);
        let mut variables =
            self.reader.bind_all(constructor.forall().iter().flat_map(|it| it.binders()));
        let context = self.reader.context(constructor.context());
        let mut fields = self.record(constructor.record());
        let mut result = constructor.ty();
        while let Some(ast::Type::FunType(arrow)) = result {
            fields.push(self.field(None, arrow.parameter()));
            result = arrow.result();
        }
        let ty = self.reader.ty(result);
        variables.extend(self.reader.take_implicit());
        self.reader.scope = outer;
        let result = Scheme { variables, context, ty };
        constructor.names().for_each(|name| self.add(name.text(), fields.clone(), result.clone()));
    }

    fn record(&mut self, record: Option<ast::RecordFields>) -> Vec<Field> {
        let labelled = record.iter().flat_map(|it| it.fields());
        let labelled = labelled.flat_map(|field| field.names().map(move |name| (name, field.ty())));
        labelled.map(|(name, ty)| self.field(Some(name.text()), ty)).collect()
    }

    fn field(&mut self, label: Option<Name>, ty: Option<ast::Type>) -> Field {
        let strict = match strictness_mark(ty.clone()) {
            _ if self.info.data.form == DataForm::Newtype => false,
            Some(mark) => matches!(mark, ast::Type::StrictType(_)),
            None => self.reader.resolver.scope.extensions.contains(Extension::StrictData),
        };
        Field { label, ty: self.reader.ty(ty), strict }
    }

    /// `result` is the constructor's scheme, with its result for a type.
    fn add(&mut self, name: Name, mut fields: Vec<Field>, result: Scheme) {
        let data = &mut self.info.data;
        let parameter_for = |variable: &TypeVariable| {
            let ty = Type::variable(variable.clone());
            data.parameters.get(result.ty.arguments.iter().position(|it| *it == ty)?).cloned()
        };
        let is_ordinary = result.variables.len() == data.parameters.len()
            && result.variables.iter().all(|variable| parameter_for(variable).is_some());
        let ty = fields.iter().rfold(result.ty.clone(), |ty, it| Type::function(it.ty.clone(), ty));
        for field in &mut fields {
            let replacement =
                |it: &_| Some(parameter_for(it).map_or_else(Type::unknown, Type::variable));
            field.ty = field.ty.substituted(&replacement);
        }
        if !is_ordinary {
            data.form = DataForm::Generalised;
        }
        data.constructors.push(Constructor { name, fields });
        self.info.schemes.push(Scheme { ty, ..result });
    }
}

/// The `!` or `~` that a field's type starts with.
fn strictness_mark(mut ty: Option<ast::Type>) -> Option<ast::Type> {
    loop {
        ty = match ty? {
            mark @ (ast::Type::StrictType(_) | ast::Type::LazyType(_)) => return Some(mark),
            ast::Type::AppType(it) => it.head(),
            ast::Type::ParenType(it) => it.ty(),
            _ => return None,
        }
    }
}

pub(super) fn applied_to_parameters(id: TypeId, data: &DataType) -> Type {
    Type::new(TypeHead::Data(id), data.parameters.iter().cloned().map(Type::variable))
}

impl DataType {
    pub fn field(&self, label: &str) -> Option<&Field> {
        let mut fields = self.constructors.iter().flat_map(|it| &it.fields);
        fields.find(|field| field.label.as_deref() == Some(label))
    }
}

impl<'db> Program<'db> {
    /// `None` for a primitive type, a family, and a type whose declaration did not parse.
    pub fn data_type(self, id: TypeId) -> Option<&'db DataType> {
        data_info(self.db, self.project, id).map(|info| &info.data)
    }

    pub fn constructor(self, id: ConstructorId) -> Option<&'db Constructor> {
        self.data_type(id.data)?.constructors.get(id.index as usize)
    }

    pub(crate) fn constructor_scheme(self, id: ConstructorId) -> Option<&'db Scheme> {
        data_info(self.db, self.project, id.data)?.schemes.get(id.index as usize)
    }

    /// The record type that `def` is a selector of.
    pub(crate) fn selected_type(self, def: DefId) -> Option<TypeId> {
        match self.def_item(def)?.definition {
            Definition::Selector { data, .. } => Some(data),
            _ => None,
        }
    }

    pub(super) fn selector_scheme(self, id: TypeId, label: &str) -> Option<Scheme> {
        let data = self.data_type(id)?;
        let ty = Type::function(applied_to_parameters(id, data), data.field(label)?.ty.clone());
        Some(Scheme { variables: data.parameters.clone(), context: Vec::new(), ty })
    }
}
