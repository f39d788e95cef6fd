//! Methods. There are no dictionaries: the type at which a method is used picks its instance.

use haskell::ir::{DefId, Instance, Methods, Name, Type, TypeHead, TypeId};

use super::expr::Use;
use super::types::{Fit, Substitution};
use super::{Evaluated, Machine, Shape, Ty};

/// At a monad of which nothing is known, these sequence effects as they do in IO.
const SEQUENCING_CLASSES: &[&str] =
    &["Functor", "Applicative", "Monad", "MonadFail", "Alternative", "MonadIO", "MonadUnliftIO"];

impl<'a> Machine<'a> {
    pub(super) fn method(&mut self, method: DefId, class: TypeId, used: &Use) -> Evaluated {
        let Some(declaration) = self.program.class(class) else {
            return self.unsupported_function("a class did not parse", used);
        };
        let (db, signature) = (self.program.db, self.program.signature(method));
        let name = method.name(db);
        let mut types = Vec::new();
        self.types.bind(signature, used.ty, &mut types);
        let lookup =
            |index| types.iter().find(|&&(it, _)| it == index).map_or(Ty::UNKNOWN, |&(_, ty)| ty);
        let head: Vec<_> = declaration.parameters.iter().map(|it| lookup(it.index)).collect();
        let (Some(&subject), Some(parameter)) = (head.last(), declaration.parameters.last()) else {
            return self.unseen_method(method, class, Ty::UNKNOWN, used);
        };
        let library_class =
            self.program.is_library(class.file(db)).then(|| class.name(db).as_str());
        let default = find(&declaration.defaults, name);
        let mut substitute_for_subject = |machine: &mut Self, other: Ty| {
            types.retain(|&(index, _)| index != parameter.index);
            types.push((parameter.index, other));
            let ty = machine.types.substitute(signature, &types);
            machine
                .descend(|it| it.method(method, class, &used.at(ty)))
                .unwrap_or_else(Evaluated::abandoned)
        };
        let chosen = match self.instance(class, &head) {
            Some((Instance { methods: Methods::Written(written), .. }, _)) => {
                find(written, name).or(default)
            }
            Some((Instance { methods: Methods::Via(other), .. }, substitution)) => {
                let other = self.types.substitute(other, &substitution);
                return match self.types.data_id(subject).is_some_and(|id| !self.types.is_erased(id))
                {
                    true => self.through_wrapper(method, library_class, subject, default, used),
                    false => substitute_for_subject(self, other),
                };
            }
            Some((Instance { methods: Methods::Stock, .. }, _)) => {
                return self.through_wrapper(method, library_class, subject, default, used);
            }
            Some((Instance { methods: Methods::NotParsed, .. }, _)) => {
                return self.unsupported_function(
                    &format!("the instance that has `{name}` did not parse"),
                    used,
                );
            }
            None if library_class.is_some_and(|it| SEQUENCING_CLASSES.contains(&it))
                && self.is_unknown_monad(subject) =>
            {
                let io = self.types.data(self.known.io, &[]);
                return substitute_for_subject(self, io);
            }
            None if class == self.known.eq
                && matches!(self.types.head(subject), TypeHead::External(_)) =>
            {
                return self.through_wrapper(method, library_class, subject, default, used);
            }
            None if library_class == Some("Foldable") && name == "allOf" => default,
            None => return self.unseen_method(method, class, subject, used),
        };
        match chosen {
            Some(def) => self.function(def, used),
            None if library_class.is_some() => self.unseen_method(method, class, subject, used),
            None => self.crash(used.site, &format!("the instance does not define `{name}`")),
        }
    }

    /// A method of a derived instance.
    fn through_wrapper(
        &mut self,
        method: DefId,
        class: Option<&str>,
        subject: Ty,
        default: Option<DefId>,
        used: &Use,
    ) -> Evaluated {
        let name = method.name(self.program.db);
        let is_derivable = matches!(class, Some("Eq" | "Ord" | "Enum" | "Bounded" | "Exception"));
        let derived = if is_derivable { self.derived(name, subject, used) } else { None };
        match (derived, default.filter(|_| is_derivable)) {
            (Some(evaluated), _) => evaluated,
            (None, Some(default)) => self.function(default, used),
            (None, None) => {
                let class = match self.program.definition(method) {
                    haskell::ir::Definition::Method { class } => *class,
                    _ => self.known.eq,
                };
                self.unseen_method(method, class, subject, used)
            }
        }
    }

    fn is_unknown_monad(&mut self, ty: Ty) -> bool {
        let is_stand_in = self.types.data_id(ty) == Some(self.known.int);
        is_stand_in || !matches!(self.types.head(ty), TypeHead::Data(_) | TypeHead::Function)
    }

    /// An instance is declared with its class or with one of its types, unless it is an orphan.
    /// Only when those modules have none is the whole project read.
    fn instances_for(&mut self, class: TypeId, head: &[Ty]) -> Vec<&'a Instance> {
        let subject = head.last().and_then(|&ty| self.types.data_id(ty));
        if let Some(subject) = subject {
            let db = self.program.db;
            let home = if self.program.is_library(class.file(db)) {
                subject.file(db)
            } else {
                class.file(db)
            };
            let is_for_subject =
                |it: &Instance| it.head.last().is_some_and(|ty| ty.head == TypeHead::Data(subject));
            let nearby = self.program.instances_seen_from(home, class);
            let is_general = |it: &Instance| {
                it.head.iter().all(|ty| {
                    ty.arguments.iter().all(|it| matches!(it.head, TypeHead::Variable(_)))
                })
            };
            // A more specific instance may overlap only one with arguments, and only of the project's classes.
            let may_overlap = !self.program.is_library(class.file(db))
                && !self.types.arguments(head[head.len() - 1]).is_empty();
            if head.len() == 1
                && !may_overlap
                && nearby.iter().any(|it| is_for_subject(it) && is_general(it))
            {
                return nearby.iter().collect();
            }
        }
        self.program.instances(class).iter().collect()
    }

    /// The instance that applies, if the types decide that.
    pub(super) fn instance(
        &mut self,
        class: TypeId,
        head: &[Ty],
    ) -> Option<(&'a Instance, Substitution)> {
        let mut candidates = Vec::new();
        for instance in
            self.instances_for(class, head).into_iter().filter(|it| it.head.len() == head.len())
        {
            let differs = |(pattern, &ty): (&Type, &Ty)| matches!((&pattern.head, self.types.head(ty)), (TypeHead::Data(a), TypeHead::Data(b)) if a != b);
            if instance.head.iter().zip(head).any(differs) {
                continue;
            }
            let mut substitution = Vec::new();
            let fits = instance
                .head
                .iter()
                .zip(head)
                .map(|(it, &ty)| self.types.bind(it, ty, &mut substitution));
            let fit = fits.max().unwrap_or(Fit::Sure);
            // An instance for one type says nothing of a type that is not known to be it.
            let is_about_subject =
                instance.head.last().zip(head.last()).is_none_or(|(pattern, &ty)| {
                    matches!(pattern.head, TypeHead::Variable(_))
                        || pattern.head == *self.types.head(ty)
                });
            if fit != Fit::Never {
                candidates.push((
                    specificity(&instance.head),
                    fit,
                    is_about_subject,
                    instance,
                    substitution,
                ));
            }
        }
        let is_named = |&ty: &Ty| {
            matches!(
                self.types.head(ty),
                TypeHead::Data(_) | TypeHead::External(_) | TypeHead::Function
            )
        };
        if head.last().is_some_and(is_named) {
            candidates.retain(|&(_, _, is_about_subject, ..)| is_about_subject);
        }
        candidates.sort_by_key(|&(specificity, ..)| specificity);
        let (best, fit, is_about_subject, instance, substitution) = candidates.pop()?;
        let is_alone = candidates.last().is_none_or(|&(next, ..)| fit == Fit::Sure && next < best);
        (is_about_subject && is_alone).then_some((instance, substitution))
    }

    /// Whether `==` at this type is known to be equality of structure, and `compare` to agree.
    pub(super) fn is_structural(&mut self, ty: Ty, class: TypeId, open: &mut Vec<Ty>) -> bool {
        if open.contains(&ty) {
            return true;
        }
        if open.len() > 200 {
            return false;
        }
        open.push(ty);
        let id = match self.types.head(ty) {
            TypeHead::Data(id) => *id,
            TypeHead::External(_) => {
                let arguments = self.types.arguments(ty);
                return self.instance(class, &[ty]).is_none()
                    && arguments.iter().all(|&it| self.is_structural(it, class, open));
            }
            _ => return false,
        };
        let fields = match (self.instance(class, &[ty]), self.program.data_type(id)) {
            (Some((Instance { methods: Methods::Stock, .. }, _)), None) => {
                return !matches!(self.types.shape(ty), Shape::Floating);
            }
            (Some((Instance { methods: Methods::Stock, .. }, _)), Some(data)) => {
                let constructors = (0..data.constructors.len() as u32)
                    .map(|index| haskell::ir::ConstructorId { data: id, index });
                constructors.flat_map(|it| self.types.field_types(it, ty)).collect()
            }
            (Some((Instance { methods: Methods::Via(other), .. }, substitution)), _) => {
                vec![self.types.substitute(other, &substitution)]
            }
            // A key that has no order, such as a `TVar`, is a key of a hash map.
            (None, _) => return class == self.known.ord,
            _ => return false,
        };
        fields.into_iter().all(|it| self.is_structural(it, class, open))
    }
}

fn find(methods: &[(Name, DefId)], name: &Name) -> Option<DefId> {
    methods.iter().find(|(own, _)| own == name).map(|&(_, def)| def)
}

fn specificity(types: &[Type]) -> usize {
    let own = |ty: &Type| {
        usize::from(!matches!(ty.head, TypeHead::Variable(_))) + specificity(&ty.arguments)
    };
    types.iter().map(own).sum()
}
