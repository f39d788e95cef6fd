//! What a top-level name stands for, and whether a run looks into it.

use haskell::Program;
use haskell::ir::{Body, DefId, Definition, Root};

use super::{Frame, FrameKind, MAX_ACCESSES, MAX_DEPTH, MAX_STEPS, Machine};
use crate::footprint::footprint;
use crate::relevance::reach;
use crate::role::{Role, only_definition, role};
use crate::term::{Code, Mention, Place, Slot, Term, TermId};
use crate::trace::{Known, Limit, Origin, Polarity};
use crate::vocabulary;

/// A function that reaches no primitive counts as this many calls.
const HELPER_DEPTH: u32 = 2;
/// Past these a run enters no more callees, and keeps what is left for those that it has entered.
const MAX_STEPS_TO_ENTER: u32 = MAX_STEPS / 5;
const MAX_ACCESSES_TO_ENTER: usize = MAX_ACCESSES / 2;

#[derive(Clone, Copy)]
pub(super) struct Callee<'run> {
    def: DefId,
    body: &'run Body,
}

impl<'run> Callee<'run> {
    pub(super) fn of(program: Program<'run>, def: DefId) -> Self {
        Callee { def, body: program.body(def) }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'run> {
    /// With its model, if it is looked through.
    Named(&'run str, Option<Callee<'run>>),
    Function(DefId, Role),
    Constant(TermId),
}

impl<'run> Machine<'run> {
    pub(super) fn enter(
        &mut self,
        Callee { def, body }: Callee<'run>,
        caller: Option<Place>,
        kind: FrameKind,
        depth: u32,
    ) -> TermId {
        let Root::Expr(expr) = body.root else { return self.terms.unknown() };
        let started = self.tick();
        let frame = self.frames.alloc(Frame { def, caller, kind, depth, started });
        self.bodies.insert(frame, body);
        self.terms.add_unique(Term::Suspended(Code { frame, scope: None, expr }))
    }

    fn place(&self, code: Code) -> Place {
        let frame = &self.frames[code.frame];
        match frame.caller {
            Some(caller) if frame.kind == FrameKind::Model => {
                Place { mention: Mention::Wrapped, ..caller }
            }
            _ => Place { frame: code.frame, expr: code.expr, mention: Mention::Direct },
        }
    }

    pub(super) fn external(&mut self, code: Code, name: &'run str) -> TermId {
        let model = self.model(name);
        self.named(code, name, model)
    }

    /// The library's definition of a name, if it is one that is looked through.
    fn model(&mut self, name: &'run str) -> Option<Callee<'run>> {
        let (module, program) = (vocabulary::model(name)?, self.program);
        *self.models.entry(name).or_insert_with(|| {
            let mut def = program.library_value(module, name)?;
            if let Definition::Method { class } = program.definition(def) {
                def = program.class(*class)?.defaults.iter().find(|it| it.0 == name)?.1;
            }
            Some(Callee::of(program, def))
        })
    }

    fn named(&mut self, code: Code, name: &'run str, model: Option<Callee<'run>>) -> TermId {
        let (place, frame) = (self.place(code), &self.frames[code.frame]);
        match model {
            Some(model) if model.def == frame.def => self.terms.add(Term::Again(frame.started)),
            Some(model) => self.enter(model, Some(place), FrameKind::Model, 0),
            None if name == "spawn" && frame.kind == FrameKind::Model => {
                self.terms.add_unique(Term::Named("forkIO", Some(place)))
            }
            None => self.terms.add_unique(Term::Named(name, Some(place))),
        }
    }

    pub(super) fn global(&mut self, code: Code, def: DefId) -> TermId {
        let meaning = self.meanings.get(&def).copied().unwrap_or_else(|| {
            let meaning = self.meaning(def);
            self.meanings.insert(def, meaning);
            meaning
        });
        match meaning {
            Meaning::Named(name, model) => self.named(code, name, model),
            Meaning::Function(def, role) => self.function(code, def, role),
            Meaning::Constant(term) => term,
        }
    }

    fn meaning(&mut self, def: DefId) -> Meaning<'run> {
        let (program, db) = (self.program, self.program.db);
        let name = def.name(db);
        if program.is_library(def.file(db)) || vocabulary::is_variable_operation(name) {
            return Meaning::Named(name, self.model(name));
        }
        let function = |def| Meaning::Function(def, role(db, program.project, def));
        match program.definition(def) {
            Definition::Function => function(def),
            Definition::Selector { data, label } => {
                let slot = Slot { owner: Some(*data), label };
                Meaning::Constant(self.terms.add(Term::Selector(slot)))
            }
            Definition::Method { class }
                if !vocabulary::is_concurrent(name)
                    && let Some(only) =
                        only_definition(program, self.root.file(db), *class, name) =>
            {
                function(only)
            }
            Definition::Method { .. } => Meaning::Named(name, self.model(name)),
            _ => Meaning::Constant(self.terms.add(Term::Global(def))),
        }
    }

    fn function(&mut self, code: Code, def: DefId, role: Role) -> TermId {
        let place = self.place(code);
        let callers = std::iter::successors(Some(place), |it| self.frames[it.frame].caller);
        if let Some(frame) = callers.map(|it| &self.frames[it.frame]).find(|it| it.def == def) {
            return self.terms.add(Term::Again(frame.started));
        }
        let depth = self.frames[place.frame].depth;
        match role {
            Role::Helper if depth <= MAX_DEPTH => {
                let callee = Callee::of(self.program, def);
                self.enter(callee, Some(place), FrameKind::Project, depth + HELPER_DEPTH)
            }
            Role::Helper | Role::Opaque => self.terms.add(Term::Global(def)),
            _ if self.composes(def) => self.terms.add(Term::Global(def)),
            // A heavy callee has its own summary, which lacks only the locks that are held here.
            _ if (role == Role::Light || self.may_hold_lock())
                && let Some(entered) = self.descend(def, place) =>
            {
                entered
            }
            Role::Light | Role::Heavy => self.terms.add(Term::TooDeep(def, place)),
        }
    }

    /// Lets the callee's footprint stand in for it, if running it can show nothing more.
    fn composes(&mut self, def: DefId) -> bool {
        let Program { db, project } = self.program;
        // Who shares a variable is known only from writes that are seen.
        let thread = self.trace.threads[self.context.thread];
        if !self.trace.cells.is_empty()
            || (thread.forked.is_some() && thread.origin == Origin::Forked)
        {
            return false;
        }
        let home = self.root.file(db);
        // A summary waits only for those of the modules below its own, and so never for itself.
        if def.file(db) == home || reach(db, project, home).is_in_cycle {
            return false;
        }
        let apart = footprint(db, project, def).filter(|it| !it.meets_a_read(self));
        self.trace.composed.extend(apart.cloned());
        apart.is_some()
    }

    /// A take of what was made empty, or a put into what was made full, is a signal.
    pub(super) fn may_hold_lock(&self) -> bool {
        self.path.held.iter().map(|&it| &self.trace.holds[it]).any(|hold| {
            let cell = hold.event.as_ref().and_then(|it| self.cell(it.variable));
            cell.is_none_or(|it| (it.initial == Known::Empty) == (hold.polarity == Polarity::Put))
        })
    }

    /// What forbids entering a function from this place.
    pub(super) fn limit_at(&self, place: Place) -> Option<Limit> {
        if self.frames[place.frame].depth >= MAX_DEPTH {
            Some(Limit::Calls(MAX_DEPTH))
        } else if MAX_STEPS - self.steps_left >= MAX_STEPS_TO_ENTER {
            Some(Limit::Steps(MAX_STEPS_TO_ENTER))
        } else {
            (self.trace.accesses.len() >= MAX_ACCESSES_TO_ENTER)
                .then_some(Limit::Accesses(MAX_ACCESSES_TO_ENTER))
        }
    }

    /// Enters a function that reaches a primitive, if the limits allow.
    pub(super) fn descend(&mut self, def: DefId, place: Place) -> Option<TermId> {
        let depth = self.frames[place.frame].depth;
        self.limit_at(place).is_none().then(|| {
            self.enter(Callee::of(self.program, def), Some(place), FrameKind::Project, depth + 1)
        })
    }
}
