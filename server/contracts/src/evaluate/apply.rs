//! Calls.

use std::rc::Rc;

use haskell::ir::{Expr, Site};

use super::expr::Use;
use super::{Evaluated, Function, FunctionKind, Machine, Thunk, Ty, Value};

impl Machine<'_> {
    pub(crate) fn call(&mut self, function: &Thunk, arguments: &[Thunk], site: Site) -> Evaluated {
        self.with_forced(function, |machine, function| machine.apply(&function, arguments, site))
    }

    pub(crate) fn call_later(
        &mut self,
        function: &Thunk,
        arguments: &[Thunk],
        site: Site,
    ) -> Thunk {
        let (function, arguments) = (function.clone(), arguments.to_vec());
        self.delay(move |machine| machine.call(&function, &arguments, site))
    }

    pub(crate) fn apply(&mut self, function: &Value, arguments: &[Thunk], site: Site) -> Evaluated {
        if arguments.is_empty() {
            return function.clone().into();
        }
        let (result, taken) = match function {
            Value::Absent => return Evaluated::abandoned(),
            Value::Choice(choice) => {
                return self.branch(
                    choice.condition,
                    |machine| machine.apply(&choice.yes, arguments, site),
                    |machine| machine.apply(&choice.no, arguments, site),
                );
            }
            Value::Function(function) => {
                let missing = function.arity - function.arguments.len();
                let taken = missing.min(arguments.len());
                let all = [&function.arguments, &arguments[..taken]].concat();
                if taken < missing {
                    let (kind, arity) = (function.kind.clone(), function.arity);
                    return Value::Function(Rc::new(Function { kind, arity, arguments: all }))
                        .into();
                }
                (self.enter(&function.kind, &all, site), taken)
            }
            other => (self.apply_opaque(other, &arguments[0], site), 1),
        };
        match &arguments[taken..] {
            [] => result,
            rest => self.and_then(result, |machine, next| machine.apply(&next, rest, site)),
        }
    }

    fn enter(&mut self, kind: &FunctionKind, arguments: &[Thunk], site: Site) -> Evaluated {
        match kind {
            FunctionKind::Lambda(lambda, env) => {
                let Expr::Lambda { parameters, body } = &self.body(env).exprs[*lambda] else {
                    unreachable!("a closure is made of a lambda");
                };
                let mut env = env.clone();
                parameters
                    .iter()
                    .zip(arguments)
                    .for_each(|(&it, thunk)| env.bind(it, thunk.clone()));
                self.evaluate(*body, &env)
            }
            FunctionKind::Native(code, ..) => self
                .descend(|machine| code(machine, arguments, site))
                .unwrap_or_else(Evaluated::abandoned),
            FunctionKind::Template(template, holes) => {
                self.apply_template(template, holes, arguments)
            }
        }
    }

    /// A function written in Rust, or its result if it takes no arguments.
    pub(super) fn native(
        &mut self,
        arity: usize,
        used: &Use,
        code: impl Fn(&mut Machine<'_>, &[Thunk], Site) -> Evaluated + 'static,
    ) -> Evaluated {
        self.native_at(arity, used.ty, used.site, code)
    }

    pub(super) fn native_at(
        &mut self,
        arity: usize,
        ty: Ty,
        site: Site,
        code: impl Fn(&mut Machine<'_>, &[Thunk], Site) -> Evaluated + 'static,
    ) -> Evaluated {
        if arity == 0 {
            return code(self, &[], site);
        }
        let kind = FunctionKind::Native(Rc::new(code), ty, site);
        Value::Function(Rc::new(Function { kind, arity, arguments: Vec::new() })).into()
    }

    /// The type of what is left of a function after the arguments that it has.
    pub(crate) fn remaining_type(&mut self, function: &Function) -> Ty {
        let whole = match &function.kind {
            FunctionKind::Lambda(lambda, env) => self.type_of(env, *lambda),
            FunctionKind::Native(_, ty, _) => *ty,
            FunctionKind::Template(template, _) => template.ty,
        };
        self.types.split_exactly(whole, function.arguments.len()).1
    }

    pub(crate) fn site_of_function(&self, function: &Function) -> Site {
        match &function.kind {
            FunctionKind::Lambda(lambda, env) => self.site(env, *lambda),
            FunctionKind::Native(.., site) => *site,
            FunctionKind::Template(..) => Site::Definition(self.known.equal),
        }
    }
}
