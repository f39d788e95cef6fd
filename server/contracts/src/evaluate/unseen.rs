//! Code that cannot be seen or is not understood.

use haskell::ir::{DefId, Expr, ExprId, External, Methods, Name, Site, TypeId};
use solver::{Sort, Term};

use super::escapes::not_followed;
use super::expr::Use;
use super::{Escaped, Evaluated, Event, Machine, Origin, Shape, Status, Thunk, Ty, Value};

use crate::project::{duties, is_sealed};

/// These crash on some arguments in every package that has them.
const PARTIAL: &[&str] = &[
    "!",
    "!!",
    "%",
    "cycle",
    "decodeUtf8",
    "deleteFindMax",
    "deleteFindMin",
    "digitToInt",
    "div",
    "elemAt",
    "error",
    "errorWithoutStackTrace",
    "findMax",
    "findMin",
    "foldl1",
    "foldl1'",
    "foldr1",
    "fromJust",
    "genericIndex",
    "head",
    "impureThrow",
    "index",
    "init",
    "intToDigit",
    "last",
    "maximum",
    "maximumBy",
    "minimum",
    "minimumBy",
    "mod",
    "panic",
    "pred",
    "quot",
    "read",
    "rem",
    "succ",
    "tail",
    "throw",
    "toEnum",
    "undefined",
    "divMod",
    "quotRem",
    "/",
    "^^",
    "recip",
    "div'",
    "mod'",
    "divMod'",
    "shiftL",
    "shiftR",
    "splitOn",
    "breakOn",
    "breakOnEnd",
    "replace",
    "deleteAt",
    "updateAt",
    "foldr1'",
];

fn is_partial(name: &str, modules: &[Name]) -> bool {
    PARTIAL.contains(&name)
        || name.starts_with("unsafe")
        || name == "findIndex"
            && modules.iter().any(|module| module.contains("Map") || module.contains("Set"))
        || name == "fromList" && modules.iter().any(|module| module.contains("NonEmpty"))
}

pub(super) type Arguments = [(Thunk, Ty)];

/// The arguments of a call as terms, and what passing them comes to.
struct Passed {
    terms: Vec<Term>,
    status: Status,
    origin: Origin,
}

impl Machine<'_> {
    fn pass(&mut self, arguments: &Arguments) -> Passed {
        let mut passed = Passed {
            terms: Vec::new(),
            status: Status::CLEAN,
            origin: Origin { age: self.clock, ..Origin::default() },
        };
        for (thunk, ty) in arguments {
            let argument = self.reify(thunk, *ty);
            passed.terms.push(argument.term);
            passed.status = self.both(&passed.status, &argument.status.perhaps());
            passed.origin.join(&argument.origin);
        }
        passed
    }

    /// A search cannot tell whether unseen code looks at an argument, so it must not matter.
    fn result_of(&mut self, term: Term, ty: Ty, passed: Passed) -> Evaluated {
        let mut status = passed.status;
        if !self.is_proving() {
            let is_fine = self.surely_returns(&status);
            let rest = self.keeping(&status, |event| !event.is_fault());
            let is_stuck = self.terms().not(is_fine);
            status = self.both(&Status::new(is_fine, is_stuck, Vec::new()), &rest);
        }
        Evaluated { value: self.reflect(term, ty, passed.origin, status.clone()), status }
    }

    /// A total, deterministic function of which nothing else is known.
    pub(super) fn uninterpreted_call(
        &mut self,
        name: &str,
        arguments: &Arguments,
        result: Ty,
    ) -> Evaluated {
        let passed = self.pass(arguments);
        let term = self.uninterpreted_term(name, arguments, &passed, result);
        self.result_of(term, result, passed)
    }

    /// The same, where the real function may call an instance of the project's.
    pub(super) fn call_through_instances(
        &mut self,
        name: &str,
        arguments: &Arguments,
        result: Ty,
        site: Site,
    ) -> Evaluated {
        let origin = self.pass(arguments).origin;
        let escapes = self.escapes_to_instance(&origin, site);
        let call = self.uninterpreted_call(name, arguments, result);
        self.after(&escapes, call)
    }

    /// A name at types that are not known may be a different function each time.
    fn uninterpreted_term(
        &mut self,
        name: &str,
        arguments: &Arguments,
        passed: &Passed,
        result: Ty,
    ) -> Term {
        let types: Vec<_> = arguments.iter().map(|&(_, ty)| ty).chain([result]).collect();
        let sort = self.sort(result);
        let described: Vec<_> = types.iter().map(|&it| self.types.describe(it)).collect();
        if !types.iter().all(|&it| self.types.is_fully_known(it)) && arguments.is_empty() {
            return self.fresh(sort);
        }
        self.named(&format!("{name} :: {}", described.join(" -> ")), &passed.terms, sort)
    }

    fn collecting(
        &mut self,
        used: &Use,
        call: impl Fn(&mut Machine<'_>, &Arguments, Ty) -> Evaluated + 'static,
    ) -> Evaluated {
        let (parameters, result) = self.types.signature(used.ty);
        self.native(parameters.len(), used, move |machine, arguments, _| {
            let typed: Vec<_> = arguments.iter().cloned().zip(parameters.iter().copied()).collect();
            call(machine, &typed, result)
        })
    }

    pub(super) fn uninterpreted_function(&mut self, name: String, used: &Use) -> Evaluated {
        let site = used.site;
        self.collecting(used, move |machine, arguments, result| {
            machine.call_through_instances(&name, arguments, result, site)
        })
    }

    pub(super) fn external(&mut self, external: &External, used: &Use) -> Evaluated {
        let (name, modules, site) = (external.name.clone(), external.modules.clone(), used.site);
        self.collecting(used, move |machine, arguments, result| {
            let identity = format!("{name} of {}", modules.join(" or "));
            let call = machine.unseen_call(&name, &identity, arguments, result, site);
            let call = machine.perhaps_partial(is_partial(&name, &modules), &name, call, site);
            let leans = machine.happening(Event::Leans { site, name: name.clone() }, Term::TRUE);
            machine.after(&leans, call)
        })
    }

    pub(super) fn foreign(&mut self, def: DefId, used: &Use) -> Evaluated {
        let db = self.program.db;
        let module = def.file(db).path(db).to_string_lossy();
        self.external(
            &External { name: def.name(db).clone(), modules: [Name::new(module)].into() },
            used,
        )
    }

    fn unseen_call(
        &mut self,
        name: &Name,
        identity: &str,
        arguments: &Arguments,
        result: Ty,
        site: Site,
    ) -> Evaluated {
        let mut passed = self.pass(arguments);
        let escapes = self.escapes(
            &passed.origin,
            arguments,
            site,
            &format!("`{name}`, whose source is not there"),
        );
        let term = self.uninterpreted_term(identity, arguments, &passed, result);
        self.give_away(&passed);
        passed.origin.exposed.clear();
        passed.origin.is_harmless =
            self.when(&passed.status, |event| matches!(event, Event::Handed(_))) == Term::FALSE
                && !arguments.iter().any(|(thunk, ty)| self.is_stored_code(thunk, *ty));
        let call = self.result_of(term, result, passed);
        self.after(&escapes, call)
    }

    fn is_stored_code(&mut self, thunk: &Thunk, ty: Ty) -> bool {
        let result = self.types.final_result(ty);
        matches!(self.types.shape(result), Shape::Transaction(_))
            && !self.reify(thunk, ty).origin.is_harmless
    }

    fn perhaps_partial(
        &mut self,
        is_partial: bool,
        name: &str,
        call: Evaluated,
        site: Site,
    ) -> Evaluated {
        if !is_partial {
            return call;
        }
        let crashes = self.fresh(Sort::Bool);
        let crash = self.crashing_if(
            crashes,
            site,
            &format!("`{name}` is partial, and its source is not there"),
        );
        self.after(&crash, call)
    }

    /// A method at a type whose instance is not known. No law of its class is assumed.
    pub(super) fn unseen_method(
        &mut self,
        method: DefId,
        class: TypeId,
        subject: Ty,
        used: &Use,
    ) -> Evaluated {
        let (db, site) = (self.program.db, used.site);
        let name = method.name(db).clone();
        // At a type variable, each caller supplies the instance and is explored with it.
        let is_rigid = self.types.has_variable(subject);
        self.contracts.used_rigid_method |= is_rigid;
        if !is_rigid && !self.is_library(method) && self.has_leaky_instance(class, &name) {
            return self.untold_method(&name, used);
        }
        let is_floating = matches!(self.types.shape(subject), Shape::Floating);
        let may_crash =
            is_partial(&name, &[]) && !is_floating || self.holds_own_instance(class, subject);
        let identity = format!("{name} of {}", class.name(db));
        self.collecting(used, move |machine, arguments, result| {
            let call = match machine.types.is_code(result) && !is_rigid {
                true => machine.unseen_call(&name, &identity, arguments, result, site),
                false => machine.call_of_parameter(&identity, arguments, result, site),
            };
            let call = machine.perhaps_partial(may_crash, &name, call, site);
            let leans = machine
                .happening(Event::Leans { site, name: name.clone() }, Term::from_bool(!is_rigid));
            machine.after(&leans, call)
        })
    }

    /// One of the instances hands out something guarded, which a result of unknown type may hide.
    fn untold_method(&mut self, name: &Name, used: &Use) -> Evaluated {
        let (reason, site) =
            (format!("which instance's `{name}` this is cannot be told"), used.site);
        self.collecting(used, move |machine, arguments, result| {
            let call = machine.unsupported(&reason, arguments, result, site);
            let is_hidden = Term::from_bool(!machine.types.is_fully_known(result));
            let escape =
                machine.lost_to_unsupported(Escaped::FromInstance, &reason, site, is_hidden);
            machine.after(&escape, call)
        })
    }

    fn call_of_parameter(
        &mut self,
        name: &str,
        arguments: &Arguments,
        result: Ty,
        site: Site,
    ) -> Evaluated {
        let mut passed = self.pass(arguments);
        let escapes = match self.types.is_code(result) {
            true => Status::CLEAN,
            false => self.escapes_to_instance(&passed.origin, site),
        };
        let term = self.uninterpreted_term(name, arguments, &passed, result);
        passed.origin.is_harmless =
            self.when(&passed.status, |it| matches!(it, Event::Handed(_))) == Term::FALSE;
        let call = self.result_of(term, result, passed);
        self.after(&escapes, call)
    }

    /// An instance in IO is explored on its own, but any other may hand something guarded to its
    /// caller, or be a part of the caller's transaction.
    fn has_leaky_instance(&mut self, class: TypeId, name: &Name) -> bool {
        let program = self.program;
        let written =
            program.instances(class).iter().flat_map(|instance| match &instance.methods {
                Methods::Written(methods) => &methods[..],
                _ => &[],
            });
        let defaults = program.class(class).map_or(&[][..], |it| &it.defaults);
        written.chain(defaults).any(|(own, def)| {
            own == name
                && duties(program.db, program.project, *def).keeps_invariants
                && !is_sealed(program, &mut self.types, *def)
        })
    }

    /// The unseen instance of a container may call the project's instance for what it holds.
    fn holds_own_instance(&mut self, class: TypeId, ty: Ty) -> bool {
        self.types.parts(ty).into_iter().skip(1).any(|part| {
            let is_ours =
                self.types.data_id(part).is_some() && self.types.library_name(part).is_none();
            is_ours
                && self.instance(class, &[part]).is_some_and(
                    |(it, _)| matches!(&it.methods, Methods::Written(own) if !own.is_empty()),
                )
        })
    }

    /// The closures among what is passed will not come back to any caller that could check them.
    fn give_away(&mut self, passed: &Passed) {
        for &(id, _) in passed.status.events() {
            if let Event::Handed(index) = *self.events.get(id) {
                self.events.handed[index].is_given_away = true;
            }
        }
    }

    pub(super) fn unsupported(
        &mut self,
        reason: &str,
        parts: &Arguments,
        ty: Ty,
        site: Site,
    ) -> Evaluated {
        let mut passed = self.pass(parts);
        let escapes = self.escapes(&passed.origin, parts, site, &not_followed(reason));
        let fault = self.happening(Event::Unsupported { site, reason: reason.into() }, Term::TRUE);
        self.give_away(&passed);
        passed.origin.exposed =
            self.types.contents(ty).variables.then_some(Origin::ANY_VARIABLE).into_iter().collect();
        let sort = self.sort(ty);
        let term = self.fresh(sort);
        let mut result = self.result_of(term, ty, passed);
        if !self.is_proving() {
            result.status = Status::passing(Term::FALSE);
        }
        let status = self.both(&escapes, &fault);
        self.after(&status, result)
    }

    /// A part that is a bare constructor stands for a pattern, which may take guarded fields out.
    pub(super) fn not_understood(
        &mut self,
        construct: &str,
        parts: &[ExprId],
        used: &Use,
    ) -> Evaluated {
        let (env, site) = (&used.env, used.site);
        let (mut values, mut opens_record) = (Vec::new(), false);
        for &part in parts {
            match self.body(env).exprs[part] {
                Expr::Constructor(id) => {
                    opens_record |=
                        self.annotations.record(id).is_some_and(|it| !it.guarded.is_empty())
                }
                _ => values.push((self.suspend(part, env), self.type_of(env, part))),
            }
        }
        let reason = format!("{construct} is not understood");
        let result = self.unsupported(&reason, &values, used.ty, site);
        let escape =
            self.lost_to_unsupported(Escaped::Record, &reason, site, Term::from_bool(opens_record));
        self.after(&escape, result)
    }

    pub(super) fn unsupported_function(&mut self, reason: &str, used: &Use) -> Evaluated {
        let (reason, site) = (reason.to_owned(), used.site);
        self.collecting(used, move |machine, arguments, result| {
            machine.unsupported(&reason, arguments, result, site)
        })
    }

    /// Calls a function that is a term: an input, or what unseen code gave.
    pub(super) fn apply_opaque(
        &mut self,
        function: &Value,
        argument: &Thunk,
        site: Site,
    ) -> Evaluated {
        let ty = match function {
            Value::Symbolic(symbolic) => symbolic.ty,
            _ => Ty::UNKNOWN,
        };
        let (parameters, result) = self.types.split_exactly(ty, 1);
        let arguments = [(Thunk::ready(function.clone()), ty), (argument.clone(), parameters[0])];
        let is_harmless = self.reify(&arguments[0].0, ty).origin.is_harmless;
        let mut passed = self.pass(&arguments);
        if !is_harmless || !self.types.is_fully_known(ty) {
            self.give_away(&passed);
        }
        let escapes = match is_harmless && self.types.is_fully_known(ty) {
            true => {
                self.happening(Event::Lends, Term::from_bool(!passed.origin.exposed.is_empty()))
            }
            false => self.bare_escapes(
                &passed.origin,
                site,
                "a function whose definition is not known here",
            ),
        };
        passed.origin.exposed.clear();
        passed.origin.is_harmless = is_harmless
            && self.when(&passed.status, |it| matches!(it, Event::Handed(_))) == Term::FALSE;
        let sort = self.sort(result);
        let term = self.named("apply", &passed.terms, sort);
        let call = self.result_of(term, result, passed);
        self.after(&escapes, call)
    }

    /// The name of the unseen function that this term applies.
    pub(crate) fn unseen_name(&self, term: Term) -> Option<&str> {
        let (identity, _) =
            self.sorts.names.get(&self.theory.terms.symbol(term)?)?.split_once(" :: ")?;
        identity.split(" of ").next()
    }
}
