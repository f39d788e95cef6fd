//! Evaluates expressions to weak head normal form.

use std::rc::Rc;

use haskell::ir::{BindingId, DefId, Definition, Expr, ExprId, Literal, Namespace, Root, Site};
use solver::Term;

use super::environment::Slot;
use super::recursion::Code;
use super::{
    Action, Env, Evaluated, Event, Function, FunctionKind, Machine, Shape, Thunk, Ty, Value,
};
use crate::project::{duties, library_contracts, recursive_group};

/// Where a name is used, and at which type.
#[derive(Clone)]
pub(super) struct Use {
    pub(super) ty: Ty,
    pub(super) site: Site,
    pub(super) env: Env,
}

impl Use {
    pub(super) fn at(&self, ty: Ty) -> Use {
        Use { ty, ..self.clone() }
    }
}

impl Machine<'_> {
    pub(crate) fn evaluate(&mut self, expr: ExprId, env: &Env) -> Evaluated {
        self.descend(|machine| machine.step(expr, env)).unwrap_or_else(Evaluated::abandoned)
    }

    /// A variable gives its own thunk, so that an argument passed on is seen to be the same.
    pub(crate) fn suspend(&mut self, expr: ExprId, env: &Env) -> Thunk {
        if let Expr::Local(binding) = self.body(env).exprs[expr]
            && let Some(Slot::Value(_, thunk)) = env.find(binding).map(|local| &local.slot)
        {
            return thunk.clone();
        }
        let env = env.clone();
        self.delay(move |machine| machine.evaluate(expr, &env))
    }

    fn step(&mut self, expr: ExprId, env: &Env) -> Evaluated {
        let site = self.site(env, expr);
        match &self.body(env).exprs[expr] {
            Expr::Local(binding) => self.local(*binding, expr, env),
            Expr::Global(def) => {
                let used = self.use_of(expr, env);
                self.global(*def, &used)
            }
            Expr::Constructor(constructor) => {
                let used = self.use_of(expr, env);
                self.constructor(*constructor, &used)
            }
            Expr::External(name) => {
                let used = self.use_of(expr, env);
                let inner = self.external(name, &used);
                self.with_contracts(&self.annotations.assumed_of(name), &name.name, inner, &used)
            }
            Expr::Literal(literal) => {
                let used = self.use_of(expr, env);
                self.literal(literal, &used)
            }
            Expr::Apply { function, arguments } => {
                let arguments: Vec<_> = arguments.iter().map(|&it| self.suspend(it, env)).collect();
                let function = self.evaluate(*function, env);
                self.and_then(function, |machine, function| {
                    machine.apply(&function, &arguments, site)
                })
            }
            Expr::Lambda { parameters, body } if parameters.is_empty() => self.evaluate(*body, env),
            Expr::Lambda { parameters, .. } => {
                let kind = FunctionKind::Lambda(expr, env.clone());
                Value::Function(Rc::new(Function {
                    kind,
                    arity: parameters.len(),
                    arguments: Vec::new(),
                }))
                .into()
            }
            Expr::Let { group, body } => {
                let mut env = env.clone();
                self.bind_group(&mut env, group);
                self.evaluate(*body, &env)
            }
            Expr::Match { scrutinees, arms } => self.first_match(scrutinees, arms, env, site),
            Expr::Field(label) => {
                let used = self.use_of(expr, env);
                self.selector(label, &used)
            }
            Expr::Update { record, fields } => {
                let used = self.use_of(expr, env);
                self.update(*record, fields, &used)
            }
            Expr::Typed { expr, .. } => self.evaluate(*expr, env),
            Expr::Invariant(_) => Action::Invariant(expr, env.clone()).into(),
            Expr::Crash { reason } => self.crash(site, reason),
            Expr::Diverge => Evaluated::diverging(),
            Expr::Unsupported { construct, parts } => {
                let used = self.use_of(expr, env);
                self.not_understood(construct, parts, &used)
            }
        }
    }

    fn use_of(&mut self, expr: ExprId, env: &Env) -> Use {
        Use { ty: self.type_of(env, expr), site: self.site(env, expr), env: env.clone() }
    }

    fn local(&mut self, binding: BindingId, expr: ExprId, env: &Env) -> Evaluated {
        let Some(local) = env.find(binding) else {
            let used = self.use_of(expr, env);
            return self.unsupported(
                "a variable is used before it is bound",
                &[],
                used.ty,
                used.site,
            );
        };
        match &local.slot {
            Slot::Value(_, thunk) => self.force(thunk),
            Slot::Polymorphic(_, value) => {
                let ty = self.type_of(env, expr);
                let mut env = self.specialised(env, binding, ty);
                env.locals = local.outer.clone();
                self.evaluate(*value, &env)
            }
            Slot::Recursive(group) => {
                let used = self.use_of(expr, env);
                let value =
                    group.iter().find(|(own, _)| *own == binding).map_or(expr, |&(_, it)| it);
                let mut own = self.specialised(env, binding, used.ty);
                own.locals = Some(local.clone());
                let code = Code {
                    def: self.def(env),
                    local: Some(binding),
                    expr: value,
                    env: own,
                    ty: used.ty,
                };
                self.defined(code, &used)
            }
        }
    }

    pub(super) fn global(&mut self, def: DefId, used: &Use) -> Evaluated {
        let db = self.program.db;
        let name = def.name(db);
        let inner = match self.program.definition(def) {
            Definition::Function => self.function(def, used),
            Definition::Selector { label, .. } => self.selector(label, used),
            Definition::Method { class } => self.method(def, *class, used),
            Definition::Primitive => self.primitive(def, used),
            Definition::Foreign => self.foreign(def, used),
            Definition::ImplicitVariable => self.global_variable(def, used.ty).into(),
            Definition::NotParsed | Definition::Annotation => self
                .unsupported_function(&format!("the declaration of `{name}` did not parse"), used),
        };
        let mut contracts = self.annotations.contracts_of(def).to_vec();
        if self.is_proving() && self.is_library(def) && def.namespace(db) == Namespace::Value {
            contracts.extend(library_contracts(db, self.program.project, def));
        }
        self.with_contracts(&contracts, name, inner, used)
    }

    pub(super) fn function(&mut self, def: DefId, used: &Use) -> Evaluated {
        // A variable is the same one where the type of a use is not known.
        let declared = self
            .annotations
            .guarded_globals
            .contains(&def)
            .then(|| used.at(self.types.rigid(self.program.signature(def))));
        let used = declared.as_ref().unwrap_or(used);
        let Some(code) = self.code_of(def, used.ty, Some(used.site)) else {
            return self.unsupported_function("it has no body", used);
        };
        if self.may_gloss_over(def, used.ty) {
            self.has_glossed = true;
            let reason =
                format!("the function is too large to follow into `{}`", def.name(self.program.db));
            return self.unsupported_function(&reason, used);
        }
        let is_shared = !self.is_library(def)
            && !self.types.is_code(used.ty)
            && self.types.rigid(self.program.signature(def)) == used.ty
            && recursive_group(self.program.db, self.program.project, def).is_empty();
        let evaluated =
            if is_shared { self.constant(code, used) } else { self.defined(code, used) };
        self.leaning_on_presumed_names(def, evaluated)
    }

    /// A pure function that owes nothing and gives plain data can matter only by its value.
    fn may_gloss_over(&mut self, def: DefId, ty: Ty) -> bool {
        if !self.is_weary() || self.needs_values || self.is_defining() {
            return false;
        }
        let (db, project) = (self.program.db, self.program.project);
        if self.is_library(def) && recursive_group(db, project, def).is_empty() {
            return false;
        }
        let own = duties(db, project, def);
        let (parameters, result) = self.types.signature(ty);
        !(own.keeps_invariants || own.reaches_precondition)
            && parameters.into_iter().chain([result]).all(|it| self.types.contents(it).is_inert())
    }

    pub(super) fn code_of(&mut self, def: DefId, ty: Ty, blame: Option<Site>) -> Option<Code> {
        let Root::Expr(expr) = self.program.body(def).root else { return None };
        let mut env = self.env_at(def, ty);
        env.blame = blame;
        Some(Code { def, local: None, expr, env, ty })
    }

    pub(crate) fn leaning_on_presumed_names(
        &mut self,
        def: DefId,
        mut evaluated: Evaluated,
    ) -> Evaluated {
        for name in self.program.presumed_names(def) {
            let event = Event::Leans { site: Site::Definition(def), name: name.clone() };
            let leans = self.happening(event, Term::TRUE);
            evaluated = self.after(&leans, evaluated);
        }
        evaluated
    }

    /// A top-level value is evaluated once, so a variable that it makes is one variable.
    fn constant(&mut self, code: Code, used: &Use) -> Evaluated {
        let (def, ty) = (code.def, code.ty);
        let thunk = self.constants.get(&def).cloned().unwrap_or_else(|| {
            let used = used.clone();
            self.delay(move |machine| {
                let parameters = std::mem::take(&mut machine.parameters);
                let evaluated = machine.defined(code, &used);
                machine.parameters = parameters;
                match machine.hidden_action(&evaluated).filter(|_| machine.is_performed(&evaluated))
                {
                    Some(_) if matches!(machine.types.shape(ty), Shape::Variable(_)) => {
                        machine.global_variable(def, ty).into()
                    }
                    Some(_) if machine.parameters.is_empty() => {
                        let made = machine.made_once(ty, machine.key_of_global(def));
                        let made = machine.force(&made);
                        machine.after(&evaluated.status, made)
                    }
                    _ => evaluated,
                }
            })
        });
        self.constants.insert(def, thunk.clone());
        self.force(&thunk)
    }

    fn literal(&mut self, literal: &Literal, used: &Use) -> Evaluated {
        match literal {
            Literal::Char(code) => {
                let (term, ty) =
                    (self.terms().number(*code), self.types.data(self.known.char, &[]));
                self.plain(term, ty).into()
            }
            Literal::Integer(value) => {
                let term = self.terms().number(value.clone());
                match self.types.shape(used.ty) {
                    Shape::Whole(range) if self.types.library_name(used.ty).is_some() => {
                        self.in_range(term, range, used.ty, used.site)
                    }
                    _ => {
                        let integer = self.types.data(self.known.integer, &[]);
                        let value = self.plain(term, integer);
                        self.overloaded(self.known.from_integer, value, integer, used)
                    }
                }
            }
            Literal::Fraction { numerator, denominator } => {
                self.uninterpreted_call(&format!("{numerator}/{denominator}"), &[], used.ty)
            }
            Literal::String(codes) => {
                let char = self.types.data(self.known.char, &[]);
                let string = self.types.data(self.known.list, &[char]);
                let mut text = self.data(string, 0, Vec::new());
                for &code in codes.iter().rev() {
                    let code = self.terms().number(code);
                    let fields = vec![Thunk::ready(self.plain(code, char)), Thunk::ready(text)];
                    text = self.data(string, 1, fields);
                }
                let is_string = self.types.data_id(used.ty) == Some(self.known.list);
                if is_string {
                    text.into()
                } else {
                    self.overloaded(self.known.from_string, text, string, used)
                }
            }
        }
    }

    fn overloaded(&mut self, conversion: DefId, value: Value, from: Ty, used: &Use) -> Evaluated {
        let ty = self.types.function(&[from], used.ty);
        self.call_global(conversion, &[Thunk::ready(value)], &used.at(ty))
    }

    pub(super) fn call_global(&mut self, def: DefId, arguments: &[Thunk], used: &Use) -> Evaluated {
        let function = self.global(def, used);
        self.and_then(function, |machine, function| machine.apply(&function, arguments, used.site))
    }

    /// A top-level name that no expression names.
    pub(crate) fn reference_to(&mut self, def: DefId, ty: Ty) -> Thunk {
        let used = Use {
            ty,
            site: Site::Definition(def),
            env: self.env_with(self.known.range, Vec::new()),
        };
        self.delay(move |machine| machine.global(def, &used))
    }
}
