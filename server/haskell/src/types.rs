//! Types as they are written: signatures, data types, classes and instances.

mod classes;
mod data;
mod instances;
mod reader;
mod signatures;

pub(crate) use reader::TypeReader;

use crate::ir::{Type, TypeHead, TypeVariable};

/// A type with the variables that it quantifies and the constraints on them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Scheme {
    /// In the order in which type applications fill them.
    pub(crate) variables: Vec<TypeVariable>,
    /// Classes applied to types. One with an unknown head may decide its arguments in any way.
    pub(crate) context: Vec<Type>,
    pub(crate) ty: Type,
}

impl Scheme {
    pub(crate) fn plain(ty: Type) -> Scheme {
        Scheme { variables: Vec::new(), context: Vec::new(), ty }
    }

    /// Each constraint `a ~ T` that says in full what one of its variables is.
    pub(crate) fn equations(&self) -> impl Iterator<Item = (&TypeVariable, &Type)> {
        self.context.iter().filter_map(|constraint| {
            match (&constraint.head, &*constraint.arguments) {
                (
                    TypeHead::External(class),
                    [Type { head: own @ TypeHead::Variable(variable), arguments }, ty],
                ) if class.name == EQUALITY
                    && arguments.is_empty()
                    && self.variables.contains(variable) =>
                {
                    let is_concrete =
                        matches!(ty.head, TypeHead::Data(_)) && !ty.has_head(&|head| head == own);
                    is_concrete.then_some((variable, ty))
                }
                _ => None,
            }
        })
    }

    pub(crate) fn unknown() -> Scheme {
        Scheme::plain(Type::unknown())
    }
}

/// The name of the external class that stands for `a ~ b`.
pub(crate) const EQUALITY: &str = "~";

/// Replaces each of `variables` by the type at its place.
pub(crate) fn substitute(ty: &Type, variables: &[TypeVariable], types: &[Type]) -> Type {
    ty.substituted(&|variable| types.get(variables.iter().position(|it| it == variable)?).cloned())
}

/// `f a b` less its last arguments, if they are just these variables and occur nowhere else.
fn eta_reduced(ty: &Type, variables: &[TypeVariable]) -> Option<Type> {
    let kept = ty.arguments.len().checked_sub(variables.len())?;
    let matches =
        ty.arguments[kept..].iter().cloned().eq(variables.iter().cloned().map(Type::variable));
    let reduced = Type::new(ty.head.clone(), ty.arguments[..kept].iter().cloned());
    let is_dropped =
        |head: &TypeHead| matches!(head, TypeHead::Variable(it) if variables.contains(it));
    (matches && !reduced.has_head(&is_dropped)).then_some(reduced)
}
