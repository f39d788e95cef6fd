//! The types that declarations give to values, without any inference.

use haskell_syntax::{Extension, ast};
use salsa::Database;

use super::{Scheme, TypeReader, instances, substitute};
use crate::ir::{DefId, Definition, Namespace, Type, TypeHead, TypeId, TypeVariable};
use crate::items::{DefItem, Form, Owner};
use crate::library::MAX_TUPLE;
use crate::names::Resolver;
use crate::{Program, Project};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Declared {
    pub(crate) scheme: Scheme,
    /// The variables that types within the body may name.
    pub(crate) scoped: Vec<TypeVariable>,
}

#[salsa::tracked(returns(as_ref))]
fn declared(db: &dyn Database, project: Project, def: DefId) -> Option<Declared> {
    let program = Program { db, project };
    let item = program.def_item(def)?;
    if let Definition::Selector { data, label } = &item.definition {
        return Some(Declared {
            scheme: program.selector_scheme(*data, label)?,
            scoped: Vec::new(),
        });
    }
    if item.owner == Owner::Module && item.signature.is_none() {
        return None;
    }
    let mut reader = TypeReader::new(Resolver::new(program, def.file(db)));
    let (outer, context, inherited) = match item.owner {
        Owner::Module => (Vec::new(), Vec::new(), None),
        Owner::Class(class) => {
            let parameters = program.class(class)?.parameters.clone();
            let own =
                Type::new(TypeHead::Data(class), parameters.iter().cloned().map(Type::variable));
            (parameters, vec![own], None)
        }
        Owner::Instance(index) => {
            let instance = &program.items(def.file(db)).instances[index];
            let info = instances::read(reader.resolver, instance);
            let class = instances::class_of(reader.resolver, instance);
            (info.variables, info.context, class.map(|class| (class, info.instance.head)))
        }
    };
    reader.enter(&outer);
    let signature = item.signature.as_ref().map(|it| it.node());
    let mut scoped = outer.clone();
    let mut scheme = match inherited {
        Some((class, head)) if signature.is_none() => {
            at_instance(&mut reader, class, def, &head).unwrap_or_else(Scheme::unknown)
        }
        _ => reader.scheme(signature.clone()),
    };
    if matches!(signature, Some(ast::Type::ForallType(_))) {
        scoped.extend_from_slice(&scheme.variables);
    }
    if !reader.resolver.scope.extensions.contains(Extension::ScopedTypeVariables) {
        scoped.clear();
    }
    scheme.variables.splice(0..0, outer);
    scheme.context.splice(0..0, context);
    if let DefItem { form: Form::Matcher { arity }, .. } = item {
        scheme.ty = matcher_type(program, &scheme.ty, *arity).unwrap_or_else(Type::unknown);
    }
    Some(Declared { scheme, scoped })
}

/// The type of a class's method, with the instance's types for the class's parameters.
fn at_instance(
    reader: &mut TypeReader<'_>,
    class: TypeId,
    def: DefId,
    head: &[Type],
) -> Option<Scheme> {
    let program = reader.resolver.program;
    let db = program.db;
    let method = DefId::new(db, class.file(db), def.name(db).clone(), Namespace::Value, 0);
    program.def_item(method).filter(|it| it.definition == Definition::Method { class })?;
    let general = &program.declared(method)?.scheme;
    (program.class(class)?.parameters.len() == head.len()).then_some(())?;
    let own = general.variables[head.len()..].iter();
    let variables: Vec<_> = own.map(|it| reader.fresh(it.name.clone())).collect();
    let types: Vec<_> =
        head.iter().cloned().chain(variables.iter().cloned().map(Type::variable)).collect();
    let at_instance = |ty| substitute(ty, &general.variables, &types);
    let context = general.context.iter().skip(1).map(at_instance).collect();
    Some(Scheme { variables, context, ty: at_instance(&general.ty) })
}

/// `a -> b -> T` gives `T -> Maybe (a, b)`.
fn matcher_type(program: Program<'_>, mut ty: &Type, arity: usize) -> Option<Type> {
    let mut parameters = Vec::new();
    for _ in 0..arity {
        let (TypeHead::Function, [parameter, result]) = (&ty.head, &*ty.arguments) else {
            return None;
        };
        parameters.push(parameter.clone());
        ty = result;
    }
    let builtins = program.builtins();
    let found = Type::new(TypeHead::Data(builtins.maybe), [builtins.tuple_type(parameters)]);
    (arity <= MAX_TUPLE).then(|| Type::function(ty.clone(), found))
}

impl<'db> Program<'db> {
    /// `None` if the type must be inferred.
    pub(crate) fn declared(self, def: DefId) -> Option<&'db Declared> {
        declared(self.db, self.project, def)
    }
}
