//! Class constraints, which matter only for what they decide.

use super::deferred::Deferred;
use super::table::{Node, Table, Ty};
use super::{Context, groups};
use crate::ir::*;
use crate::types::{EQUALITY, substitute};

/// How many constraints one may lead to, through superclasses or instances.
const MAX_DERIVED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Known(TypeId),
    /// Those of literals.
    Number,
    Fraction,
    Text,
    Equal,
    /// One with no source and one parameter, which decides nothing.
    Inert,
    /// One that may decide its arguments in any way.
    Unseen,
}

impl Class {
    pub(super) fn of(head: &TypeHead, arity: usize) -> Class {
        match head {
            TypeHead::Data(id) => Class::Known(*id),
            TypeHead::External(it) if it.name == EQUALITY => Class::Equal,
            TypeHead::External(_) if arity == 1 => Class::Inert,
            _ => Class::Unseen,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Wanted {
    pub(super) class: Class,
    pub(super) arguments: Vec<Ty>,
    pub(super) at: Option<ExprId>,
}

impl Context<'_> {
    pub(super) fn want(&mut self, head: &TypeHead, arguments: Vec<Ty>, at: Option<ExprId>) {
        self.require(Wanted { class: Class::of(head, arguments.len()), arguments, at });
    }

    pub(super) fn require(&mut self, wanted: Wanted) {
        match (wanted.class, &wanted.arguments[..]) {
            (Class::Equal, &[left, right]) => _ = self.table.unify(left, right),
            (Class::Unseen | Class::Equal, types) => {
                types.iter().for_each(|&it| self.table.make_opaque(it))
            }
            _ => self.wanted.push(wanted),
        }
    }

    pub(super) fn grant(&mut self, context: &[Type]) {
        let mut pending = context.to_vec();
        for _ in 0..MAX_DERIVED {
            let Some(constraint) = pending.pop() else { break };
            let TypeHead::Data(class) = constraint.head else { continue };
            let Some(info) = self.program.class_info(class) else { continue };
            let at_these = |it| substitute(it, &info.class.parameters, &constraint.arguments);
            pending.extend(info.superclasses.iter().map(at_these));
            if !info.dependencies.is_empty() {
                self.given.push((class, self.table.import_all(&constraint.arguments, &[], &[])));
            }
        }
    }

    /// Answers what can be, among the deferred questions and the constraints from `first` on.
    pub(super) fn solve(&mut self, first: usize) {
        for _ in 0..MAX_DERIVED {
            let mut progress = false;
            for question in std::mem::take(&mut self.deferred) {
                match self.answer(&question) {
                    true => progress = true,
                    false => self.deferred.push(question),
                }
            }
            for wanted in self.wanted.split_off(first) {
                match wanted.arguments.len() > 1 && self.table.step() && self.improve(&wanted) {
                    true => progress = true,
                    false => self.wanted.push(wanted),
                }
            }
            if !progress {
                break;
            }
        }
    }

    /// Solves, and then makes opaque whatever an open question might have decided.
    pub(super) fn solve_finally(&mut self) {
        self.solve(0);
        let questions = std::mem::take(&mut self.deferred);
        let relations = self.wanted.iter().filter(|it| it.arguments.len() > 1);
        let undecided = relations.flat_map(|it| it.arguments.clone());
        for ty in questions.iter().flat_map(Deferred::types).chain(undecided) {
            self.table.make_opaque(ty);
        }
    }

    /// Uses a class's functional dependencies. Tells whether the constraint is then settled.
    fn improve(&mut self, wanted: &Wanted) -> bool {
        let (Class::Known(class), arguments) = (wanted.class, &wanted.arguments) else {
            return false;
        };
        let info = self.program.class_info(class);
        let Some(info) = info.filter(|it| it.class.parameters.len() == arguments.len()) else {
            return false;
        };
        for dependency in &info.dependencies {
            for index in 0..self.given.len() {
                let (granted, types) = self.given[index].clone();
                if granted == class
                    && types.len() == arguments.len()
                    && dependency.from.iter().all(|&it| self.are_equal(types[it], arguments[it]))
                {
                    dependency
                        .to
                        .iter()
                        .for_each(|&it| _ = self.table.unify(types[it], arguments[it]));
                    return true;
                }
            }
            if self.improve_by_instance(class, &dependency.from, arguments) {
                return true;
            }
        }
        false
    }

    pub(super) fn are_equal(&mut self, a: Ty, b: Ty) -> bool {
        match (self.table.resolve(a).1, self.table.resolve(b).1) {
            (Node::Unknown, _) => false,
            (first, second) if first == second => true,
            (Node::Apply(f, x), Node::Apply(g, y)) => {
                self.table.step()
                    && crate::with_stack(|| self.are_equal(f, g) && self.are_equal(x, y))
            }
            _ => false,
        }
    }

    /// Looks only where an instance that is no orphan can be, and in this file.
    fn improve_by_instance(&mut self, class: TypeId, from: &[usize], arguments: &[Ty]) -> bool {
        let program = self.program;
        let mut files = vec![class.file(program.db), self.file];
        for &index in from {
            match self.table.spine(arguments[index]).0 {
                Some(TypeHead::Data(id)) => files.insert(0, id.file(program.db)),
                Some(TypeHead::Function) => {}
                _ => return false,
            }
        }
        for info in files.into_iter().flat_map(|file| program.instances_in(file, class)) {
            let head = &info.instance.head;
            if head.len() != arguments.len()
                || !from.iter().all(|&it| self.matches(&head[it], arguments[it]))
            {
                continue;
            }
            let types = self.arguments_for(info.variables.len(), &[]);
            let mut head = self.table.import_all(head, &info.variables, &types);
            head.iter().zip(arguments).for_each(|(&own, &ty)| _ = self.table.unify(own, ty));
            for constraint in &info.context {
                let arguments =
                    self.table.import_all(&constraint.arguments, &info.variables, &types);
                self.want(&constraint.head, arguments, None);
            }
            if let (Methods::Via(other), Some(last)) = (&info.instance.methods, head.last_mut()) {
                *last = self.table.import(other, &info.variables, &types);
                self.require(Wanted { class: Class::Known(class), arguments: head, at: None });
            }
            return true;
        }
        false
    }

    /// Whether an instance's type is sure to cover this one.
    fn matches(&mut self, pattern: &Type, ty: Ty) -> bool {
        let (head, arguments) = self.table.spine(ty);
        match &pattern.head {
            TypeHead::Variable(_) => true,
            TypeHead::Unknown => false,
            own => {
                head.as_ref() == Some(own)
                    && pattern.arguments.len() == arguments.len()
                    && pattern.arguments.iter().zip(arguments).all(|(it, ty)| self.matches(it, ty))
            }
        }
    }

    /// What a library class asks of an ambiguous type, as if it were a literal's.
    pub(super) fn literal_class(&self, class: Class) -> Option<Class> {
        let Class::Known(id) = class else { return Some(class) };
        match self.program.library_name(id)? {
            "Num" | "Integral" | "Real" => Some(Class::Number),
            "Fractional" | "Floating" | "RealFrac" | "RealFloat" => Some(Class::Fraction),
            "IsString" => Some(Class::Text),
            _ => None,
        }
    }

    pub(super) fn apply_defaults(&mut self) {
        let program = self.program;
        let has_own = groups::rules(program.db, program.project, self.file).has_own_defaults;
        let wanted = std::mem::take(&mut self.wanted);
        // Haskell defaults no type that a class outside its library constrains, so something unseen decided it.
        let is_strict =
            self.faults.is_none() && !self.has(haskell_syntax::Extension::ExtendedDefaultRules);
        for wanted in wanted.iter().filter(|_| is_strict) {
            if matches!(wanted.class, Class::Known(id) if program.library_name(id).is_none()) {
                wanted.arguments.iter().for_each(|&ty| self.table.make_opaque(ty));
            }
        }
        for kind in [Class::Fraction, Class::Number, Class::Text] {
            for wanted in &wanted {
                let &[ty] = &wanted.arguments[..] else { continue };
                let Node::Meta(meta) = self.table.resolve(ty).1 else { continue };
                // An annotation has no signature to say which container it means.
                let is_container = matches!(wanted.class, Class::Known(id)
                    if matches!(program.library_name(id), Some("Foldable" | "Traversable")));
                let default = match self.literal_class(wanted.class) {
                    _ if self.table.is_opaque(meta) => continue,
                    _ if is_container => self.data(self.builtins.list, &[]),
                    class if class != Some(kind) => continue,
                    _ if has_own && self.faults.is_none() => Table::UNKNOWN,
                    Some(Class::Fraction) => self.data(self.builtins.double, &[]),
                    Some(Class::Number) => self.data(self.builtins.integer, &[]),
                    _ => self.string(),
                };
                self.table.unify(ty, default);
            }
        }
    }
}
