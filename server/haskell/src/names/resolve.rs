//! Chooses among the meanings that a name has in a scope.

use haskell_syntax::ast::QualifiedName;

use super::scope::{Origin, Scope, Source};
use super::table::{Entity, Space, Supply};
use crate::ir::{DefId, External, Name, TypeId};
use crate::{Program, library};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Resolution {
    Found(Entity),
    /// Taken from the standard Prelude, for want of the source of the module's own.
    Presumed(Entity),
    /// Fields of several records.
    Labels,
    Ambiguous,
    /// Nothing lists it. `supply` is the kind of import that may have it, if there is one.
    Unlisted {
        external: External,
        supply: Option<Supply>,
    },
}

/// The modules that stand in for a prelude with no source, in order.
const PRESUMED: [&str; 3] = ["Prelude", "Control.Monad", library::STM];

#[derive(Clone, Copy)]
pub(crate) struct Resolver<'db> {
    pub(crate) program: Program<'db>,
    pub(crate) scope: &'db Scope,
}

/// Code that compiles has no ambiguous name, so one that seems so comes of a model that exports
/// more than its library. The best rank is the least likely to be such a model's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Own,
    Project,
    ListedModel,
    ExternalValue,
    OpenModel,
    Unseen,
}

impl<'db> Resolver<'db> {
    pub(crate) fn new(program: Program<'db>, file: base::SourceFile) -> Resolver<'db> {
        Resolver { program, scope: program.scope(file) }
    }

    pub(crate) fn resolve(self, space: Space, name: &QualifiedName) -> Resolution {
        let mut best: Option<(Rank, &Entity)> = None;
        let mut rivals = Vec::new();
        for source in self.scope.sources_for(name.qualifier.as_ref()) {
            for entry in source.get(space, &name.base) {
                let rank = self.rank(source.origin, space, &entry.entity);
                match best {
                    Some((least, _)) if least < rank => {}
                    Some((least, entity)) if least == rank => {
                        rivals.extend(Some(&entry.entity).filter(|&it| it != entity));
                    }
                    _ => {
                        best = Some((rank, &entry.entity));
                        rivals.clear();
                    }
                }
            }
        }
        match best {
            None => self.unlisted(space, name),
            Some((_, entity)) if rivals.is_empty() => Resolution::Found(entity.clone()),
            Some((_, entity @ Entity::External(_))) => Resolution::Found(entity.clone()),
            Some((_, entity)) if rivals.iter().chain([&entity]).all(|it| self.is_label(it)) => {
                Resolution::Labels
            }
            Some(_) => Resolution::Ambiguous,
        }
    }

    fn rank(self, origin: Origin, space: Space, entity: &Entity) -> Rank {
        let db = self.program.db;
        let file = match entity {
            _ if origin == Origin::Own => return Rank::Own,
            Entity::Value(def) => def.file(db),
            Entity::Constructor(constructor) => constructor.data.file(db),
            Entity::Type(id) => id.file(db),
            Entity::External(_) if space != Space::Type => return Rank::ExternalValue,
            Entity::External(_) | Entity::Doubtful => return Rank::Unseen,
        };
        match (self.program.is_library(file), origin) {
            (false, _) => Rank::Project,
            (true, Origin::Listed) => Rank::ListedModel,
            (true, _) => Rank::OpenModel,
        }
    }

    fn is_label(self, entity: &Entity) -> bool {
        matches!(entity, Entity::Value(def) if self.program.selected_type(*def).is_some())
    }

    fn unlisted(self, space: Space, name: &QualifiedName) -> Resolution {
        if self.scope.doubtful.contains(&name.base) && name.qualifier.is_none() {
            return Resolution::Found(Entity::Doubtful);
        }
        // An import that did not parse may have had any alias.
        let is_broken =
            |source: &Source| source.openings().iter().any(|it| it.supply == Supply::Doubtful);
        let mut sources = self.scope.sources_for(name.qualifier.as_ref());
        if sources.next().is_none() && self.scope.sources.iter().any(is_broken) {
            return Resolution::Found(Entity::Doubtful);
        }
        match self.scope.unlisted(space, name) {
            (Entity::External(external), supply) => match self.presumed(space, name) {
                Some(entity) => Resolution::Presumed(entity.clone()),
                None => Resolution::Unlisted { external, supply },
            },
            (entity, _) => Resolution::Found(entity),
        }
    }

    fn presumed(self, space: Space, name: &QualifiedName) -> Option<&'db Entity> {
        if self.scope.has_prelude
            || name.qualifier.is_some()
            || self.program.is_library(self.scope.file)
        {
            return None;
        }
        PRESUMED.iter().find_map(|module| self.standard(module, space, &name.base))
    }

    pub(crate) fn standard(self, module: &str, space: Space, name: &str) -> Option<&'db Entity> {
        let entries = self.program.exports(self.program.model(module)?).get(space, name);
        entries.first().map(|entry| &entry.entity)
    }

    /// Whether a field of this type is in scope, under any qualifier.
    pub(crate) fn sees_label(self, data: TypeId, label: &str) -> bool {
        let mut entries = self.scope.sources.iter().flat_map(|it| it.get(Space::Label, label));
        entries.any(|entry| entry.parent == Some(data))
    }

    /// The types in scope that have this field.
    pub(crate) fn types_with_label(self, label: &QualifiedName) -> Vec<TypeId> {
        let sources = self.scope.sources_for(label.qualifier.as_ref());
        let mut types = Vec::new();
        for entry in sources.flat_map(|it| it.get(Space::Label, &label.base)) {
            types.extend(entry.parent.filter(|it| !types.contains(it)));
        }
        types
    }

    /// A named contract of this file, or of one that it imports.
    pub(crate) fn contract(self, name: &Name) -> Option<DefId> {
        let imports = self.program.imports(self.scope.file).iter().copied();
        [self.scope.file].into_iter().chain(imports).find_map(|file| {
            match self.program.items(file).names.get(Space::Contract, name).first()?.entity {
                Entity::Value(def) => Some(def),
                _ => None,
            }
        })
    }
}
