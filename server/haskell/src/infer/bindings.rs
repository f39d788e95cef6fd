//! Groups of bindings: generalisation, and the monomorphism restriction.

use haskell_syntax::Extension;

use super::constraints::{Class, Wanted};
use super::table::Ty;
use super::{Context, Frame};
use crate::ir::*;
use crate::types::Scheme;

/// A scheme that may still hold metas of the enclosing bindings.
#[derive(Clone, Debug)]
pub(super) struct LocalScheme {
    pub(super) variables: Vec<TypeVariable>,
    pub(super) context: Vec<Wanted>,
    pub(super) ty: Ty,
    /// The level that it was bound at, unless it is closed in the sense of `MonoLocalBinds`.
    pub(super) open_at: Option<u32>,
}

impl LocalScheme {
    pub(super) fn open(ty: Ty, level: u32) -> LocalScheme {
        LocalScheme { variables: Vec::new(), context: Vec::new(), ty, open_at: Some(level) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Generality {
    Full,
    /// Variables under a constraint keep one type, which the uses decide.
    Restricted,
}

impl Context<'_> {
    pub(super) fn instantiate_local(
        &mut self,
        scheme: &LocalScheme,
        at: ExprId,
        applied: &[Ty],
    ) -> Ty {
        if scheme.variables.is_empty() {
            return scheme.ty;
        }
        let types = self.arguments_for(scheme.variables.len(), applied);
        for wanted in &scheme.context {
            let arguments = wanted
                .arguments
                .iter()
                .map(|&it| self.table.instantiate(it, &scheme.variables, &types));
            let wanted =
                Wanted { class: wanted.class, arguments: arguments.collect(), at: Some(at) };
            self.require(wanted);
        }
        self.table.instantiate(scheme.ty, &scheme.variables, &types)
    }

    pub(super) fn check_against(&mut self, frame: &mut Frame<'_>, expr: ExprId, scheme: &Scheme) {
        for (variable, ty) in scheme.equations() {
            self.table.equate(variable.clone(), ty);
        }
        self.grant(&scheme.context);
        let ty = self.written(frame, &scheme.ty);
        self.check(frame, expr, ty);
    }

    pub(super) fn group(&mut self, frame: &mut Frame<'_>, group: &Group) {
        let notes = &frame.code.notes;
        let outer_use = std::mem::replace(&mut frame.outermost_use, u32::MAX);
        let first_wanted = self.wanted.len();
        self.table.level += 1;
        let mut inferred = Vec::new();
        for local in &group.bindings {
            let scheme = match notes.schemes.get(&local.binding) {
                Some(scheme) => self.declared_local(frame, scheme),
                None => {
                    let ty = self.table.fresh();
                    inferred.push((local, ty));
                    LocalScheme::open(ty, self.table.level)
                }
            };
            frame.bindings.insert(local.binding, scheme);
        }
        inferred.iter().for_each(|&(local, ty)| self.check(frame, local.value, ty));
        for local in &group.bindings {
            if let Some(scheme) = notes.schemes.get(&local.binding) {
                self.check_against(frame, local.value, scheme);
            }
        }
        self.table.level -= 1;

        let is_open = frame.outermost_use <= self.table.level;
        frame.outermost_use = frame.outermost_use.min(outer_use);
        let has_constant =
            inferred.iter().any(|(local, _)| !notes.functions.contains(&local.binding));
        let is_restricted = (has_constant && self.has(Extension::MonomorphismRestriction))
            || (is_open && self.has(Extension::MonoLocalBinds));
        let generality = if is_restricted { Generality::Restricted } else { Generality::Full };
        let types: Vec<_> = inferred.iter().map(|&(_, ty)| ty).collect();
        for ((local, _), mut scheme) in
            inferred.iter().zip(self.generalise(&types, first_wanted, generality))
        {
            if !is_open && self.table.open_metas(scheme.ty).is_empty() {
                scheme.open_at = None;
            }
            frame.bindings.insert(local.binding, scheme);
        }
    }

    fn declared_local(&mut self, frame: &mut Frame<'_>, scheme: &Scheme) -> LocalScheme {
        let mut context = Vec::new();
        for constraint in &scheme.context {
            let arguments: Vec<_> =
                constraint.arguments.iter().map(|it| self.written(frame, it)).collect();
            context.push(Wanted {
                class: Class::of(&constraint.head, arguments.len()),
                arguments,
                at: None,
            });
        }
        let ty = self.written(frame, &scheme.ty);
        LocalScheme { variables: scheme.variables.clone(), context, ty, open_at: None }
    }

    /// Quantifies over the metas that belong to the bindings just left. The constraints from
    /// `first_wanted` on are theirs.
    pub(super) fn generalise(
        &mut self,
        types: &[Ty],
        first_wanted: usize,
        generality: Generality,
    ) -> Vec<LocalScheme> {
        if types.is_empty() {
            return Vec::new();
        }
        self.solve(first_wanted);
        // What waits for a type may yet learn it from a use.
        for ty in self.deferred.iter().flat_map(|it| it.types()) {
            self.table.keep_at_this_level(ty);
        }
        let wanted = self.wanted.split_off(first_wanted);
        if generality == Generality::Restricted {
            wanted
                .iter()
                .flat_map(|it| &it.arguments)
                .for_each(|&ty| self.table.keep_at_this_level(ty));
        }
        let mut metas = Vec::new();
        for &ty in types {
            let mut own = self.table.open_metas(ty);
            own.retain(|&it| {
                self.table.is_inner(it)
                    && (generality == Generality::Full || !self.table.is_opaque(it))
            });
            metas.push(own);
        }
        let mut context: Vec<Wanted> = Vec::new();
        for wanted in wanted {
            let within: Vec<_> =
                wanted.arguments.iter().flat_map(|&it| self.table.open_metas(it)).collect();
            if !metas.iter().flatten().any(|meta| within.contains(meta)) {
                self.wanted.extend((!within.is_empty() || self.faults.is_some()).then_some(wanted));
            } else if !context.iter().any(|known| self.are_same(known, &wanted)) {
                context.push(wanted);
            }
        }
        let mut variables = Vec::new();
        for &meta in metas.iter().flatten() {
            if variables.iter().all(|&(known, _)| known != meta) {
                let (variable, is_opaque) = (self.fresh_variable(), self.table.is_opaque(meta));
                let ty = self.table.make_rigid(meta, variable.clone());
                context.extend(is_opaque.then(|| Wanted {
                    class: Class::Unseen,
                    arguments: vec![ty],
                    at: None,
                }));
                variables.push((meta, variable));
            }
        }
        // A meta that only the constraints mention is decided at each use, out of sight of the body.
        for &ty in context.iter().filter(|it| it.arguments.len() > 1).flat_map(|it| &it.arguments) {
            self.table.make_opaque(ty);
        }
        let scheme = |(&ty, own): (&Ty, &Vec<_>)| {
            self.table.keep_at_this_level(ty);
            let variables =
                variables.iter().filter(|(meta, _)| own.contains(meta)).map(|it| it.1.clone());
            let open = LocalScheme::open(ty, self.table.level);
            LocalScheme { variables: variables.collect(), context: context.clone(), ..open }
        };
        types.iter().zip(&metas).map(scheme).collect()
    }

    fn are_same(&mut self, one: &Wanted, other: &Wanted) -> bool {
        one.class == other.class
            && one.arguments.iter().zip(&other.arguments).all(|(&a, &b)| self.are_equal(a, b))
    }
}
