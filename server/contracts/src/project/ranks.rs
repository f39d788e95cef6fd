//! The order in which contracts and lemmas are proved, so that none rests on itself.

use haskell::ir::{DefId, Definition, Reference};
use haskell::{Program, Project};
use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::imports_transitively;
use super::{Annotations, annotations, recursive_group};

/// A rank for each lemma, and each function with a contract. A recursive group shares one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Order {
    ranks: FxHashMap<DefId, usize>,
}

impl Order {
    /// Whether the proof of `user` may wait for the verdict on `used`.
    pub(crate) fn is_before(&self, used: DefId, user: DefId) -> bool {
        let rank = |def| self.ranks.get(&def).copied().unwrap_or(usize::MAX);
        rank(used) < rank(user)
    }
}

/// Annotations come in the order of their files, each after all that it mentions.
#[salsa::tracked]
pub(crate) fn order(db: &dyn salsa::Database, project: Project) -> Order {
    let program = Program { db, project };
    let annotations = annotations(db, project);
    let mut files = annotations.files.clone();
    files.sort_by_cached_key(|&file| imports_transitively(db, project, file).len());
    let mut walk =
        Walk { program, annotations, seen: FxHashSet::default(), order: Order::default() };
    for file in files {
        for &annotation in program.annotations(file) {
            let mut subjects =
                annotations.contracts.iter().filter(|(_, its)| its.contains(&annotation));
            match subjects.next() {
                Some((&subject, _)) => walk.visit(subject),
                None if annotations.lemmas.contains(&annotation) => walk.visit(annotation),
                None => {}
            }
        }
    }
    walk.order
}

struct Walk<'db> {
    program: Program<'db>,
    annotations: &'db Annotations,
    seen: FxHashSet<DefId>,
    order: Order,
}

impl Walk<'_> {
    fn visit(&mut self, def: DefId) {
        let Program { db, project } = self.program;
        let definition = self.program.definition(def);
        let has_body = matches!(definition, Definition::Function | Definition::Annotation);
        if !has_body || self.program.is_library(def.file(db)) || !self.seen.insert(def) {
            return;
        }
        let mut group = recursive_group(db, project, def).clone();
        if group.is_empty() {
            group.push(def);
        }
        self.seen.extend(&group);
        for &member in &group {
            for &user in [member].iter().chain(self.annotations.contracts_of(member)) {
                for reference in self.program.references(user) {
                    if let &Reference::Global(used) = reference {
                        self.visit(used);
                    }
                }
            }
        }
        let rank = self.order.ranks.len();
        group.retain(|it| {
            self.annotations.contracts.contains_key(it) || *definition == Definition::Annotation
        });
        self.order.ranks.extend(group.into_iter().map(|member| (member, rank)));
    }
}
