//! Types at run time. A variable among them is rigid: it stands for any type.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use haskell::Program;
use haskell::ir::{Type, TypeHead, TypeId};
use rustc_hash::{FxHashMap, FxHasher};

use super::shapes::{Contents, Shape};
use crate::project::{Annotations, Known, annotations, known};

/// Why a type was taken for an unknown one, from the mildest cause to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Oversize {
    /// It grew past the limit from call to call.
    Grown,
    /// It is past the limit as it is written or inferred.
    Declared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ty(u32);

impl Ty {
    pub(crate) const UNKNOWN: Ty = Ty(0);
}

/// The types of some variables, by their index.
pub(crate) type Substitution = Vec<(u32, Ty)>;

struct Node {
    head: TypeHead,
    arguments: Rc<[Ty]>,
    size: usize,
}

pub(crate) struct Types<'db> {
    pub(super) program: Program<'db>,
    pub(super) known: &'db Known,
    pub(super) annotations: &'db Annotations,
    pub(crate) oversize: Option<Oversize>,
    nodes: Vec<Node>,
    ids: FxHashMap<(TypeHead, Rc<[Ty]>), Ty>,
    pub(super) shapes: FxHashMap<Ty, (Ty, Shape)>,
    pub(super) contents: FxHashMap<Ty, Contents>,
}

/// How a type stands to a pattern, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    Sure,
    Possible,
    Never,
}

impl<'db> Types<'db> {
    pub(crate) fn new(program: Program<'db>) -> Types<'db> {
        let mut types = Types {
            program,
            known: known(program.db, program.project),
            annotations: annotations(program.db, program.project),
            oversize: None,
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            shapes: FxHashMap::default(),
            contents: FxHashMap::default(),
        };
        types.intern(TypeHead::Unknown, &[]);
        types
    }

    pub(crate) fn head(&self, ty: Ty) -> &TypeHead {
        &self.nodes[ty.0 as usize].head
    }

    pub(crate) fn arguments(&self, ty: Ty) -> Rc<[Ty]> {
        self.nodes[ty.0 as usize].arguments.clone()
    }

    pub(crate) fn last_argument(&self, ty: Ty) -> Ty {
        self.nodes[ty.0 as usize].arguments.last().copied().unwrap_or(Ty::UNKNOWN)
    }

    pub(crate) fn data_id(&self, ty: Ty) -> Option<TypeId> {
        match self.head(ty) {
            TypeHead::Data(id) => Some(*id),
            _ => None,
        }
    }

    /// The name of its head, if the library declares that.
    pub(crate) fn library_name(&self, ty: Ty) -> Option<&'db str> {
        let (id, db) = (self.data_id(ty)?, self.program.db);
        self.program.is_library(id.file(db)).then(|| id.name(db).as_str())
    }

    pub(crate) fn intern(&mut self, head: TypeHead, arguments: &[Ty]) -> Ty {
        let size = 1 + arguments.iter().map(|it| self.nodes[it.0 as usize].size).sum::<usize>();
        if size > Type::MOST_PARTS || head.is_too_large() {
            let cause = if head.is_too_large() { Oversize::Declared } else { Oversize::Grown };
            self.oversize = self.oversize.max(Some(cause));
            return Ty::UNKNOWN;
        }
        let key = (head, Rc::from(arguments));
        if let Some(&ty) = self.ids.get(&key) {
            return ty;
        }
        let ty = Ty(self.nodes.len() as u32);
        self.nodes.push(Node { head: key.0.clone(), arguments: key.1.clone(), size });
        self.ids.insert(key, ty);
        ty
    }

    pub(crate) fn data(&mut self, id: TypeId, arguments: &[Ty]) -> Ty {
        self.intern(TypeHead::Data(id), arguments)
    }

    pub(crate) fn function(&mut self, parameters: &[Ty], result: Ty) -> Ty {
        parameters
            .iter()
            .rev()
            .fold(result, |rest, &it| self.intern(TypeHead::Function, &[it, rest]))
    }

    pub(crate) fn rigid(&mut self, ty: &Type) -> Ty {
        let arguments: Vec<_> = ty.arguments.iter().map(|it| self.rigid(it)).collect();
        self.intern(ty.head.clone(), &arguments)
    }

    /// The type with `Int` for each variable that is applied to nothing.
    pub(crate) fn at_integers(&mut self, ty: Ty) -> Ty {
        let arguments: Vec<_> = self.arguments(ty).iter().map(|&it| self.at_integers(it)).collect();
        match self.head(ty) {
            TypeHead::Variable(_) if arguments.is_empty() => self.data(self.known.int, &[]),
            head => self.intern(head.clone(), &arguments),
        }
    }

    /// A variable that the substitution lacks is unknown.
    pub(crate) fn substitute(&mut self, ty: &Type, substitution: &[(u32, Ty)]) -> Ty {
        let TypeHead::Variable(variable) = &ty.head else {
            let arguments: Vec<_> =
                ty.arguments.iter().map(|it| self.substitute(it, substitution)).collect();
            return self.intern(ty.head.clone(), &arguments);
        };
        let bound = substitution.iter().find(|(index, _)| *index == variable.index);
        let bound = bound.map_or(Ty::UNKNOWN, |&(_, ty)| ty);
        if ty.arguments.is_empty() {
            return bound;
        }
        let mut arguments = self.arguments(bound).to_vec();
        arguments.extend(ty.arguments.iter().map(|it| self.substitute(it, substitution)));
        // `at_integers` cannot tell a monad that is only passed to a transformer from a plain type.
        let is_monad = self.data_id(bound) == Some(self.known.int);
        self.intern(if is_monad { TypeHead::Unknown } else { self.head(bound).clone() }, &arguments)
    }

    /// Binds the variables of `pattern` to the parts of `ty`, as far as the two agree.
    pub(crate) fn bind(&mut self, pattern: &Type, ty: Ty, substitution: &mut Substitution) -> Fit {
        let arguments = self.arguments(ty);
        let is_vague = !matches!(self.head(ty), TypeHead::Data(_) | TypeHead::Function);
        let misfit = if is_vague { Fit::Possible } else { Fit::Never };
        let Some(extra) = arguments.len().checked_sub(pattern.arguments.len()) else {
            return misfit;
        };
        let mut fit = match &pattern.head {
            TypeHead::Variable(variable) => {
                let prefix = match pattern.arguments.len() {
                    0 => ty,
                    _ => self.intern(self.head(ty).clone(), &arguments[..extra]),
                };
                match substitution.iter().position(|(index, _)| *index == variable.index) {
                    Some(at) => {
                        substitution[at].1 = self.most_informative(substitution[at].1, prefix)
                    }
                    None => substitution.push((variable.index, prefix)),
                }
                Fit::Sure
            }
            TypeHead::Unknown => Fit::Possible,
            head if head == self.head(ty) => Fit::Sure,
            TypeHead::External(_) => return Fit::Possible,
            _ if is_vague => Fit::Possible,
            _ => return Fit::Never,
        };
        for (part, &argument) in pattern.arguments.iter().zip(&arguments[extra..]) {
            fit = fit.max(self.bind(part, argument, substitution));
        }
        fit
    }

    /// Fills the unknown parts of one type from another view of it.
    pub(crate) fn most_informative(&mut self, first: Ty, second: Ty) -> Ty {
        let (ours, theirs) = (self.arguments(first), self.arguments(second));
        if first == second || ours.len() != theirs.len() && first != Ty::UNKNOWN {
            return first;
        }
        match self.head(first).clone() {
            TypeHead::Unknown => second,
            head if head == *self.head(second) => {
                let parts = ours.iter().zip(theirs.iter());
                let merged: Vec<_> = parts.map(|(&a, &b)| self.most_informative(a, b)).collect();
                self.intern(head, &merged)
            }
            _ => first,
        }
    }

    /// Whether the two could be one type at run time.
    pub(crate) fn may_be_equal(&self, first: Ty, second: Ty) -> bool {
        let is_vague = |ty| !matches!(self.head(ty), TypeHead::Data(_) | TypeHead::Function);
        let (ours, theirs) = (self.arguments(first), self.arguments(second));
        is_vague(first)
            || is_vague(second)
            || self.head(first) == self.head(second)
                && ours.iter().zip(theirs.iter()).all(|(&a, &b)| self.may_be_equal(a, b))
    }

    pub(crate) fn has_variable(&self, ty: Ty) -> bool {
        matches!(self.head(ty), TypeHead::Variable(_))
            || self.arguments(ty).iter().any(|&it| self.has_variable(it))
    }

    pub(crate) fn is_fully_known(&self, ty: Ty) -> bool {
        *self.head(ty) != TypeHead::Unknown
            && self.arguments(ty).iter().all(|&it| self.is_fully_known(it))
    }

    /// The same in every run, which ids are not.
    pub(crate) fn fingerprint(&self, ty: Ty) -> u64 {
        let mut hasher = FxHasher::default();
        self.describe(ty).hash(&mut hasher);
        hasher.finish()
    }

    pub(crate) fn describe(&self, ty: Ty) -> String {
        let parts: Vec<_> = self.arguments(ty).iter().map(|&it| self.describe(it)).collect();
        let head = match (self.head(ty), &parts[..]) {
            (TypeHead::Data(id), [element]) if *id == self.known.list => {
                return format!("[{element}]");
            }
            (TypeHead::Data(id), _) => id.name(self.program.db).as_str(),
            (TypeHead::Function, _) => "(->)",
            (TypeHead::Variable(variable), _) => &variable.name,
            (TypeHead::External(external), _) => &external.name,
            (TypeHead::Unknown, _) => "_",
        };
        if parts.is_empty() { head.to_owned() } else { format!("({head} {})", parts.join(" ")) }
    }
}
