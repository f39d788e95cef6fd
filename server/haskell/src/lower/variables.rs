//! Names in expressions.

use haskell_syntax::ast::{self, QualifiedName};

use super::{Local, Lowerer, Undeclared};
use crate::ir::*;
use crate::names::{Entity, Resolution, Space, Supply, is_prelude_value};

impl Lowerer<'_> {
    pub(super) fn name(&mut self, name: Option<ast::Name>) -> ExprId {
        match name {
            Some(name) => self.at_node(&name, |this| this.variable(&name.qualified())),
            None => self.missing(),
        }
    }

    /// The place of a local among all that are in scope, and its binding.
    pub(super) fn find_local(&self, name: &QualifiedName) -> Option<(usize, BindingId)> {
        // Only the short form of a contract binds qualified names.
        let spelled = match (&name.qualifier, &self.annotation) {
            (None, _) => name.base.clone(),
            (Some(_), Some(_)) => name.to_string().into(),
            (Some(_), None) => return None,
        };
        self.locals.iter().enumerate().rev().find_map(|(index, local)| match local {
            Local::Named(it, binding) if *it == spelled => Some((index, *binding)),
            _ => None,
        })
    }

    pub(super) fn is_under_unknown_wildcard(&self) -> bool {
        self.locals.iter().any(|local| matches!(local, Local::Wildcard))
    }

    pub(super) fn variable(&mut self, name: &QualifiedName) -> ExprId {
        if let Some((index, binding)) = self.find_local(name) {
            return self.observed_local(index, binding);
        }
        let resolution = self.resolve(name);
        let is_unseen = matches!(
            resolution,
            Resolution::Unlisted { .. } | Resolution::Found(Entity::External(_))
        );
        let may_be_field = name.qualifier.is_none()
            && name.base.starts_with(|it: char| it.is_lowercase() || it == '_');
        if is_unseen && may_be_field && self.is_under_unknown_wildcard() {
            return self
                .unsupported(format!("`{name}`, which a record wildcard may bind"), Vec::new());
        }
        match resolution {
            Resolution::Found(entity) | Resolution::Presumed(entity) => match entity {
                Entity::Value(def) => self.observed_global(def),
                Entity::Constructor(constructor) => self.add(Expr::Constructor(constructor)),
                Entity::External(external) => self.add(Expr::External(external)),
                Entity::Type(_) | Entity::Doubtful => {
                    self.unsupported(format!("`{name}`, which unread code may define"), Vec::new())
                }
            },
            Resolution::Labels => self.add(Expr::Field(name.base.clone())),
            Resolution::Ambiguous if self.annotation.is_some() => {
                self.fault(format!("`{name}` is ambiguous"))
            }
            Resolution::Ambiguous => {
                self.unsupported(format!("the ambiguous name `{name}`"), Vec::new())
            }
            Resolution::Unlisted { external, supply } => match name.base.as_str() {
                "BAD" => self.add(Expr::Crash { reason: "`BAD` is reached".into() }),
                "UNR" => self.add(Expr::Diverge),
                _ if self.is_unknown(name, supply) => {
                    self.fault(format!("`{name}` is not in scope"))
                }
                _ => self.add(Expr::External(external)),
            },
        }
    }

    /// Whether a name that nothing lists is a fault. In code it never is.
    pub(super) fn is_unknown(&self, name: &QualifiedName, supply: Option<Supply>) -> bool {
        let least = if name.qualifier.is_some() { Supply::Model } else { Supply::NoSource };
        self.annotation.is_some() && supply < Some(least) && !is_prelude_value(&name.base)
    }

    /// Resolves a name that is not local.
    pub(super) fn resolve(&mut self, name: &QualifiedName) -> Resolution {
        if let Some(constructor) = self.built_in_constructor(&name.base) {
            return Resolution::Found(Entity::Constructor(constructor));
        }
        let resolution = self.resolver().resolve(Space::Value, name);
        match &resolution {
            Resolution::Presumed(_) if self.annotation.is_none() => self.presume(name.base.clone()),
            Resolution::Unlisted { .. } if name.qualifier.is_none() => {
                let standard = self.annotation.as_ref().and_then(|_| {
                    self.resolver().standard("Prelude", Space::Value, &name.base).cloned()
                });
                if let Some(entity) =
                    standard.or_else(|| self.implicit(&name.base).map(Entity::Value))
                {
                    return Resolution::Found(entity);
                }
            }
            _ => {}
        }
        resolution
    }

    fn implicit(&self, name: &Name) -> Option<DefId> {
        let is_implicit = match self.undeclared {
            Undeclared::Known(names) | Undeclared::KnownOrInState(names) => names.contains(name),
            Undeclared::Candidates => name.starts_with(char::is_lowercase),
        };
        is_implicit.then(|| self.undeclared_value(name))
    }

    /// A top-level value of this file that no declaration which parsed defines.
    pub(super) fn undeclared_value(&self, name: &Name) -> DefId {
        let db = self.program.db;
        DefId::new(db, self.def.file(db), name.clone(), Namespace::Value, 0)
    }

    fn built_in_constructor(&self, name: &str) -> Option<ConstructorId> {
        match name {
            ":" => Some(self.builtins.cons()),
            "[]" => Some(self.builtins.nil()),
            "()" => Some(self.builtins.unit()),
            _ if name.starts_with("(,") => self.builtins.tuple_constructor(name.len() - 1),
            _ => None,
        }
    }
}
