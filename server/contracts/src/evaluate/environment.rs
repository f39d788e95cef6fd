//! Where an expression is evaluated: its body at some types, its locals, and who called it.

use std::rc::Rc;

use haskell::ir::{BindingId, Body, DefId, ExprId, Group, Inference, Site, Type};
use rustc_hash::FxHashMap;

use super::recursion::Activation;
use super::types::Substitution;
use super::{Machine, Thunk, Ty};

#[derive(Clone)]
pub(crate) struct Env {
    instance: usize,
    /// What the library's code blames: the project's expression that named it.
    pub(super) blame: Option<Site>,
    pub(super) trail: Option<Rc<Activation>>,
    pub(super) locals: Option<Rc<Local>>,
    /// How many undecided branches enclose this code.
    pub(super) branches: u32,
}

pub(super) struct Local {
    pub(super) slot: Slot,
    pub(super) outer: Option<Rc<Local>>,
}

#[derive(Clone)]
pub(super) enum Slot {
    Value(BindingId, Thunk),
    /// Evaluated anew at the type of each use.
    Polymorphic(BindingId, ExprId),
    Recursive(Rc<[(BindingId, ExprId)]>),
}

impl Slot {
    pub(super) fn binds(&self, binding: BindingId) -> bool {
        match self {
            Slot::Value(own, _) | Slot::Polymorphic(own, _) => *own == binding,
            Slot::Recursive(group) => group.iter().any(|(own, _)| *own == binding),
        }
    }
}

impl Env {
    pub(crate) fn bind(&mut self, binding: BindingId, thunk: Thunk) {
        self.push(Slot::Value(binding, thunk));
    }

    pub(super) fn push(&mut self, slot: Slot) {
        self.locals = Some(Rc::new(Local { slot, outer: self.locals.take() }));
    }

    pub(super) fn each_local(&self) -> impl Iterator<Item = &Rc<Local>> {
        std::iter::successors(self.locals.as_ref(), |local| local.outer.as_ref())
    }

    pub(super) fn find(&self, binding: BindingId) -> Option<&Rc<Local>> {
        self.each_local().find(|local| local.slot.binds(binding))
    }

    pub(super) fn instance(&self) -> usize {
        self.instance
    }

    /// Whether the two are one closure's environment.
    pub(super) fn has_locals_of(&self, other: &Env) -> bool {
        self.locals.as_ref().map(Rc::as_ptr) == other.locals.as_ref().map(Rc::as_ptr)
    }
}

struct Instance<'a> {
    def: DefId,
    body: &'a Body,
    inference: &'a Inference,
    is_library: bool,
    substitution: Rc<Substitution>,
    types: FxHashMap<ExprId, Ty>,
}

#[derive(Default)]
pub(super) struct Instances<'a> {
    all: Vec<Instance<'a>>,
    ids: FxHashMap<(DefId, Rc<Substitution>), usize>,
    by_type: FxHashMap<(DefId, Ty), usize>,
}

impl<'a> Machine<'a> {
    /// The environment of a definition's body, where the definition has type `ty`.
    pub(crate) fn env_at(&mut self, def: DefId, ty: Ty) -> Env {
        let instance = self.instances.by_type.get(&(def, ty)).copied().unwrap_or_else(|| {
            let instance = self.env_matching(def, self.program.signature(def), ty).instance;
            self.instances.by_type.insert((def, ty), instance);
            instance
        });
        Env { instance, blame: None, trail: None, locals: None, branches: 0 }
    }

    /// The environment of a body, where `pattern`, over its variables, is `ty`.
    pub(crate) fn env_matching(&mut self, def: DefId, pattern: &Type, ty: Ty) -> Env {
        let mut substitution = Vec::new();
        self.types.bind(pattern, ty, &mut substitution);
        self.env_with(def, substitution)
    }

    pub(crate) fn env_with(&mut self, def: DefId, substitution: Substitution) -> Env {
        let key = (def, Rc::new(substitution));
        let instance = self.instances.ids.get(&key).copied().unwrap_or_else(|| {
            self.instances.all.push(Instance {
                def,
                body: self.program.body(def),
                inference: self.program.inference(def),
                is_library: self.is_library(def),
                substitution: key.1.clone(),
                types: FxHashMap::default(),
            });
            self.instances.ids.insert(key, self.instances.all.len() - 1);
            self.instances.all.len() - 1
        });
        Env { instance, blame: None, trail: None, locals: None, branches: 0 }
    }

    /// The environment with a polymorphic local's variables set for a use at type `ty`.
    pub(super) fn specialised(&mut self, env: &Env, binding: BindingId, ty: Ty) -> Env {
        let inference = self.inference(env);
        let (Some(variables), Some(own)) =
            (inference.generalised.get(binding), inference.bindings.get(binding))
        else {
            return env.clone();
        };
        let mut found = Vec::new();
        self.types.bind(own, ty, &mut found);
        let is_own = |index: u32| variables.iter().any(|it| it.index == index);
        let mut substitution = (*self.instances.all[env.instance].substitution).clone();
        substitution.retain(|&(index, _)| !is_own(index));
        substitution.extend(found.into_iter().filter(|&(index, _)| is_own(index)));
        Env { instance: self.env_with(self.def(env), substitution).instance, ..env.clone() }
    }

    pub(crate) fn is_library(&self, def: DefId) -> bool {
        self.program.is_library(def.file(self.program.db))
    }

    pub(crate) fn def(&self, env: &Env) -> DefId {
        self.instances.all[env.instance].def
    }

    pub(crate) fn body(&self, env: &Env) -> &'a Body {
        self.instances.all[env.instance].body
    }

    pub(crate) fn inference(&self, env: &Env) -> &'a Inference {
        self.instances.all[env.instance].inference
    }

    pub(crate) fn site(&self, env: &Env, expr: ExprId) -> Site {
        let instance = &self.instances.all[env.instance];
        env.blame.filter(|_| instance.is_library).unwrap_or(Site::Expr(instance.def, expr))
    }

    pub(crate) fn type_of(&mut self, env: &Env, expr: ExprId) -> Ty {
        if let Some(&ty) = self.instances.all[env.instance].types.get(&expr) {
            return ty;
        }
        let ty = self.type_in(env, self.inference(env).exprs.get(expr));
        self.instances.all[env.instance].types.insert(expr, ty);
        ty
    }

    pub(crate) fn type_of_binding(&mut self, env: &Env, binding: BindingId) -> Ty {
        self.type_in(env, self.inference(env).bindings.get(binding))
    }

    pub(crate) fn type_in(&mut self, env: &Env, ty: Option<&Type>) -> Ty {
        let substitution = self.instances.all[env.instance].substitution.clone();
        ty.map_or(Ty::UNKNOWN, |ty| self.types.substitute(ty, &substitution))
    }

    pub(super) fn bind_group(&mut self, env: &mut Env, group: &Group) {
        if group.recursive {
            return env.push(Slot::Recursive(
                group.bindings.iter().map(|it| (it.binding, it.value)).collect(),
            ));
        }
        for local in &group.bindings {
            let generalised = self.inference(env).generalised.get(local.binding);
            let slot = match generalised.is_some_and(|variables| !variables.is_empty()) {
                true => Slot::Polymorphic(local.binding, local.value),
                false => Slot::Value(local.binding, self.suspend(local.value, env)),
            };
            env.push(slot);
        }
    }
}
