//! Calls of named functions: which are unfolded, which become terms, and which wait to be run.

use std::rc::Rc;

use haskell::ir::{BindingId, DefId, Expr, ExprId, Namespace, Site};
use rustc_hash::FxHashMap;
use solver::Op;

use super::expr::Use;
use super::limits::CutOff;
use super::{Action, Env, Evaluated, Limit, Machine, Mode, Shape, Thunk, Ty, Value};
use crate::project::{recursive_group, structural_parameters};

/// How far a proof follows a recursion whose arguments it knows.
const DEEPEST_STRUCTURAL: usize = 300;
const DEEPEST_GROUND: usize = 40;
const DEEPEST_GROUND_ACTION: usize = 12;
const GROUND_UNFOLDINGS: u32 = 600;
/// How far a search follows a recursion that makes no choice, such as one that never ends.
const DEEPEST_CONCRETE: Limit = Limit { most: 120, of: "nested calls" };

/// A top-level or local function, at a type.
#[derive(Clone)]
pub(crate) struct Code {
    pub(crate) def: DefId,
    pub(crate) local: Option<BindingId>,
    pub(crate) expr: ExprId,
    pub(crate) env: Env,
    pub(crate) ty: Ty,
}

impl Code {
    pub(crate) fn is(&self, other: &Code) -> bool {
        (self.def, self.local, self.ty) == (other.def, other.local, other.ty)
            && self.env.has_locals_of(&other.env)
    }
}

/// A function with all the arguments that its type allows.
#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) code: Code,
    pub(crate) arguments: Vec<Thunk>,
    pub(crate) parameters: Vec<Ty>,
    pub(crate) result: Ty,
    pub(crate) site: Site,
    pub(crate) is_recursive: bool,
    /// Whether the function itself makes this call, perhaps through others.
    pub(crate) is_reentry: bool,
}

/// A function that was entered on the way here. The chain follows who named whom, so it is the
/// same whenever a lazy value is forced.
pub(super) struct Activation {
    function: (DefId, Option<BindingId>, Ty),
    /// The undecided branches around the call: in the text, and in the order of evaluation.
    branches: (u32, u32),
    caller: Option<Rc<Activation>>,
}

#[derive(Default)]
pub(super) struct Recursion {
    structural: FxHashMap<(DefId, Option<BindingId>), Rc<[usize]>>,
    ground_unfoldings: u32,
}

fn callers(env: &Env) -> impl Iterator<Item = &Activation> {
    std::iter::successors(env.trail.as_deref(), |activation| activation.caller.as_deref())
}

impl Machine<'_> {
    pub(super) fn defined(&mut self, mut code: Code, used: &Use) -> Evaluated {
        let function = (code.def, code.local, code.ty);
        let is_ours = !self.is_library(code.def);
        // Only these can recur through an instance or an import cycle.
        let is_hidden = is_ours
            || code.def.namespace(self.program.db) != Namespace::Value
            || self.is_derivation(code.def);
        let group = match code.local {
            None => &recursive_group(self.program.db, self.program.project, code.def)[..],
            Some(_) => &[],
        };
        let is_listed = code.local.is_some() || !group.is_empty();
        let is_reentry =
            (is_listed || is_hidden) && callers(&used.env).any(|it| it.function == function);
        let is_recursive =
            is_reentry || is_listed && !self.is_passed_through(&code, group, &used.env);
        let branches = (used.env.branches, self.branches);
        code.env.trail =
            Some(Rc::new(Activation { function, branches, caller: used.env.trail.clone() }));
        code.env.branches = used.env.branches;

        let (parameters, result) = self.types.signature(code.ty);
        let is_action = self.types.is_code(result) || result == Ty::UNKNOWN && is_recursive;
        if !(is_recursive || is_action && is_ours) {
            return self.evaluate(code.expr, &code.env);
        }
        let (site, at) = (used.site, used.clone());
        self.native(parameters.len(), used, move |machine, arguments, _| {
            let (code, arguments, parameters) =
                (code.clone(), arguments.to_vec(), parameters.clone());
            let call = Call { code, arguments, parameters, result, site, is_recursive, is_reentry };
            match machine.is_proving() {
                true if is_recursive && machine.is_worth_unfolding(&call) => machine.unfold(&call),
                true if let Some(fused) = machine.fused(&call, &at) => fused,
                true if !is_action => {
                    let result = machine.summarise(&call);
                    machine.as_image(&call, result)
                }
                _ if is_action && result != Ty::UNKNOWN || machine.is_proving() => {
                    Action::Call(Rc::new(call)).into()
                }
                _ => machine.unfold_within_bounds(&call),
            }
        })
    }

    fn is_derivation(&self, def: DefId) -> bool {
        def == self.known.derived_equal || def == self.known.derived_compare
    }

    /// A function that recurs only through another is looked through within that other.
    fn is_passed_through(&self, code: &Code, group: &[DefId], caller: &Env) -> bool {
        let calls_itself = || {
            self.program.references(code.def).contains(&haskell::ir::Reference::Global(code.def))
        };
        group.len() > 1
            && callers(caller).any(|it| group.contains(&it.function.0))
            && !calls_itself()
    }

    /// Whether this code runs as a part of that function's body.
    pub(super) fn runs_within(&self, env: &Env, def: DefId) -> bool {
        callers(env).last().is_some_and(|outermost| outermost.function.0 == def)
    }

    /// The body of a top-level function, looked into whether or not it is recursive.
    pub(crate) fn body_of(&mut self, def: DefId, ty: Ty) -> Thunk {
        self.delay(move |machine| {
            let Some(mut code) = machine.code_of(def, ty, None) else {
                return machine.unsupported("it has no body", &[], ty, Site::Definition(def));
            };
            code.env.trail = Some(Rc::new(Activation {
                function: (def, None, ty),
                branches: (0, 0),
                caller: None,
            }));
            let evaluated = machine.evaluate(code.expr, &code.env);
            machine.leaning_on_presumed_names(def, evaluated)
        })
    }

    /// Starts the chain of callers afresh, as for a definition that all of its calls share.
    pub(super) fn detach(&self, code: &mut Code) {
        let function = (code.def, code.local, code.ty);
        code.env.trail = Some(Rc::new(Activation { function, branches: (0, 0), caller: None }));
        code.env.blame = None;
    }

    pub(crate) fn unfold(&mut self, call: &Call) -> Evaluated {
        let function = self.evaluate(call.code.expr, &call.code.env);
        self.and_then(function, |machine, function| {
            machine.apply(&function, &call.arguments, call.site)
        })
    }

    /// The activations of the called function so far, the newest first.
    fn repetitions<'c>(&self, call: &'c Call) -> impl Iterator<Item = &'c Activation> + use<'c> {
        let function = (call.code.def, call.code.local);
        callers(&call.code.env).filter(move |it| (it.function.0, it.function.1) == function)
    }

    /// A search unfolds everything, and gives up on the runs that go too deep.
    pub(crate) fn unfold_within_bounds(&mut self, call: &Call) -> Evaluated {
        let (Mode::Search { depth } | Mode::Replay { depth, .. }) = self.mode else {
            return self.unfold(call);
        };
        if call.is_reentry {
            let branches: Vec<_> = self.repetitions(call).map(|it| it.branches).collect();
            let undecided = branches.windows(2).filter(|pair| pair[0] != pair[1]).count();
            let branching = Limit { most: 2 * depth as usize + 2, of: "nested calls that branch" };
            if branches.len() > DEEPEST_CONCRETE.most {
                self.work.cut_off = Some(CutOff::WithoutChoice(DEEPEST_CONCRETE));
                return Evaluated::abandoned();
            } else if undecided > branching.most {
                self.work.cut_off.get_or_insert(CutOff::AmongChoices(branching));
                self.was_cut_off = true;
                return Evaluated::abandoned();
            }
        }
        self.unfold(call)
    }

    fn is_worth_unfolding(&mut self, call: &Call) -> bool {
        let (depth, is_action) = (self.repetitions(call).count(), self.types.is_code(call.result));
        // One turn that stands for all is cheaper than many, and may be enough.
        if is_action && self.is_weary() {
            self.has_glossed = true;
            return false;
        }
        let structural = self.structural(&call.code);
        let is_known = |machine: &mut Self, &position: &usize| {
            position < call.arguments.len() && machine.is_known_spine(call, position, depth)
        };
        if !structural.is_empty()
            && depth < DEEPEST_STRUCTURAL
            && structural.iter().all(|it| is_known(self, it))
        {
            return true;
        }
        let deepest = if is_action { DEEPEST_GROUND_ACTION } else { DEEPEST_GROUND };
        let is_eligible =
            call.code.local.is_none() && (!is_action || self.is_library(call.code.def));
        if !is_eligible
            || depth >= deepest
            || self.recursion.ground_unfoldings >= GROUND_UNFOLDINGS
            || !self.is_ground(call)
        {
            return false;
        }
        self.recursion.ground_unfoldings += 1;
        true
    }

    fn structural(&mut self, code: &Code) -> Rc<[usize]> {
        let body = self.body(&code.env);
        let itself = code.local.map_or(Expr::Global(code.def), Expr::Local);
        let known = self.recursion.structural.entry((code.def, code.local));
        known.or_insert_with(|| structural_parameters(body, code.expr, &itself).into()).clone()
    }

    /// A choice between lists is better left to the prover, which unfolds each side once,
    /// unless a term would lose something of it.
    fn is_known_spine(&mut self, call: &Call, position: usize, depth: usize) -> bool {
        let (argument, ty) = (&call.arguments[position], call.parameters[position]);
        match self.force(argument).value {
            Value::Absent | Value::Data(_) => true,
            Value::Symbolic(endless) if endless.unfolding.is_some() => {
                depth < DEEPEST_GROUND && self.counts_down(call)
            }
            choice @ Value::Choice(_) => {
                let alternatives = self.alternatives(&choice);
                let status = self.reify(argument, ty).status;
                let is_lossy = self.types.is_code(call.result)
                    || self.types.contents(ty).code
                    || status.events().iter().any(|&(id, _)| self.events.get(id).spoils_value());
                is_lossy && !alternatives.built.is_empty()
            }
            _ => false,
        }
    }

    fn counts_down(&mut self, call: &Call) -> bool {
        call.arguments.iter().zip(&call.parameters).any(|(argument, &ty)| {
            matches!(self.types.shape(ty), Shape::Whole(_)) && self.is_constant(argument, ty)
        })
    }

    /// Whether a number that is known drives the recursion. `repeat 1` has none.
    fn is_ground(&mut self, call: &Call) -> bool {
        let body = self.body(&call.code.env);
        let decides = body.exprs.values().any(|it| matches!(it, Expr::Match { arms, .. } if arms.len() > 1 || arms.iter().any(|arm| !matches!(arm.body, haskell::ir::Guarded::Expr(_)))));
        decides
            && self.counts_down(call)
            && call.arguments.iter().zip(&call.parameters).all(|(argument, &ty)| {
                matches!(self.types.shape(ty), Shape::Action(_) | Shape::Transaction(_))
                    || self.is_constant(argument, ty)
            })
    }

    fn is_constant(&mut self, thunk: &Thunk, ty: Ty) -> bool {
        if self.types.is_code(ty) {
            return false;
        }
        let term = self.reify(thunk, ty).term;
        let terms = &self.theory.terms;
        !terms.mentions(term, |&it| matches!(terms.op(it), Op::Apply(_)))
    }

    /// How many times the called function has been entered on the way to this call, and by it.
    pub(crate) fn turns(&self, call: &Call) -> usize {
        let function = (call.code.def, call.code.local, call.code.ty);
        callers(&call.code.env).filter(|it| it.function == function).count()
    }

    pub(crate) fn is_tail_of(&self, part: solver::Term, list: solver::Term) -> bool {
        let terms = &self.theory.terms;
        *terms.op(part) == Op::Select { constructor: 1, field: 1 } && {
            let parent = terms.arguments(part)[0];
            parent == list || self.is_tail_of(parent, list)
        }
    }
}
