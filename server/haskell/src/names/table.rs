//! A set of names with their meanings.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ir::{ConstructorId, DefId, External, Name, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Space {
    /// Variables, constructors and pattern synonyms.
    Value,
    /// Record fields, which are values too unless `NoFieldSelectors` says otherwise.
    Label,
    Type,
    Contract,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Entity {
    Value(DefId),
    Constructor(ConstructorId),
    Type(TypeId),
    External(External),
    /// Something that did not parse may supply it.
    Doubtful,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) entity: Entity,
    /// The type or class whose `(..)` brings it along.
    pub(crate) parent: Option<TypeId>,
}

/// A module that may supply names which no table lists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Opening {
    pub(crate) module: Name,
    pub(crate) supply: Supply,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Supply {
    /// A model of a library, which leaves some names out.
    Model,
    NoSource,
    /// An import or a header that did not parse.
    Doubtful,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Table {
    spaces: [FxHashMap<Name, Vec<Entry>>; 4],
    members: FxHashMap<TypeId, Vec<(Space, Name)>>,
    pub(super) openings: Vec<Opening>,
}

impl Table {
    pub(crate) fn insert(
        &mut self,
        space: Space,
        name: Name,
        entity: Entity,
        parent: Option<TypeId>,
    ) {
        let entries = self.spaces[space as usize].entry(name.clone()).or_default();
        let entry = Entry { entity, parent };
        if !entries.contains(&entry) {
            entries.reserve_exact(1);
            entries.push(entry);
            if let Some(parent) = parent {
                self.members.entry(parent).or_default().push((space, name));
            }
        }
    }

    pub(super) fn add(&mut self, space: Space, name: &Name, entry: &Entry) {
        self.insert(space, name.clone(), entry.entity.clone(), entry.parent);
    }

    pub(crate) fn open(&mut self, opening: Opening) {
        if !self.openings.contains(&opening) {
            self.openings.push(opening);
        }
    }

    pub(crate) fn get(&self, space: Space, name: &str) -> &[Entry] {
        self.spaces[space as usize].get(name).map_or(&[], Vec::as_slice)
    }

    /// Named contracts are not among them: they are neither imported nor exported by lists.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Space, &Name, &Entry)> {
        [Space::Value, Space::Label, Space::Type].into_iter().flat_map(|space| {
            let names = self.spaces[space as usize].iter();
            names.flat_map(move |(name, entries)| entries.iter().map(move |it| (space, name, it)))
        })
    }

    pub(super) fn members(&self, parent: TypeId) -> impl Iterator<Item = (Space, &Name, &Entry)> {
        self.members.get(&parent).into_iter().flatten().flat_map(move |(space, name)| {
            let entries = self.get(*space, name).iter().filter(move |it| it.parent == Some(parent));
            entries.map(move |entry| (*space, name, entry))
        })
    }
}

/// The modules that may supply a name which no table lists: those of the least sure kind.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Suppliers {
    pub(super) supply: Option<Supply>,
    modules: Arc<[Name]>,
}

impl Suppliers {
    pub(super) fn among<'a>(openings: impl Iterator<Item = &'a Opening> + Clone) -> Suppliers {
        let supply = openings.clone().map(|it| it.supply).max();
        let suppliers = openings.filter(|it| Some(it.supply) == supply);
        let mut modules: Vec<_> = suppliers.map(|it| it.module.clone()).collect();
        modules.sort();
        modules.dedup();
        Suppliers { supply, modules: modules.into() }
    }

    pub(super) fn meaning_of(&self, name: &Name) -> Entity {
        match self.supply {
            Some(Supply::Doubtful) => Entity::Doubtful,
            _ => Entity::External(External { name: name.clone(), modules: self.modules.clone() }),
        }
    }
}
