//! One run of a transaction, from an arbitrary state.

use haskell::ir::Site;
use rustc_hash::FxHashMap;
use solver::Term;

use super::heap::Region;
use super::io::Done;
use super::stm::{Place, Ran};
use super::{Context, Explorer, Heap, Moment, Target, Thread};
use crate::evaluate::{Event, EventId, Scope, Status, Thunk, Ty};

#[derive(Clone)]
pub(crate) struct Scene {
    /// `None` if it need not keep the invariants: it only reads, or is not run as it stands.
    pub(crate) target: Option<Target>,
    pub(crate) accesses: Vec<Access>,
    pub(crate) start: Heap,
    /// The heap at its end, its result, and the condition on which it commits.
    pub(crate) end: Option<(Heap, Thunk, Term)>,
    pub(super) context: Context,
    pub(super) moment: Moment,
    pub(super) scope: Scope,
    /// What loops and opaque actions may write, besides.
    pub(super) overwritten: Vec<Region>,
    pub(super) checkpoints: Vec<Checkpoint>,
    /// The heap after each statement that branches, and the condition on which it is reached.
    pub(super) waypoints: Vec<(Heap, Term)>,
    pub(super) events: Vec<(EventId, Term)>,
    /// The status of what each variable written holds, at a commit or where it is forgotten.
    pub(super) stored: Vec<Stored>,
    /// It runs code that is not understood, and so may touch anything.
    pub(super) is_blind: bool,
    /// The clock at its end.
    pub(super) clock: u32,
    /// Within a callee whose contract is verified, faults are not looked for again.
    pub(super) trusted_depth: u32,
    /// The heap at each construction within a loop.
    heaps_in_loops: FxHashMap<EventId, Heap>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Access {
    pub(crate) variable: Term,
    pub(crate) ty: Ty,
    pub(crate) written_at: Option<Site>,
}

#[derive(Clone)]
pub(super) struct Checkpoint {
    pub(super) role: Role,
    pub(super) heap: Heap,
    pub(super) path: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Assumes,
    Keeps,
}

#[derive(Clone)]
pub(super) struct Stored {
    /// `None` where the content must be crash-free whether or not the variable is guarded.
    pub(super) variable: Option<Term>,
    pub(super) site: Site,
    pub(super) status: Status,
    pub(super) path: Term,
}

impl Scene {
    pub(crate) fn named(&self) -> &[(haskell::ir::Name, Thunk, Ty)] {
        &self.moment.named
    }
}

impl Explorer<'_> {
    pub(super) fn scene(&mut self) -> &mut Scene {
        self.scene.as_mut().expect("STM is run only within a transaction")
    }

    pub(super) fn transaction(
        &mut self,
        body: &Thunk,
        target: Option<Target>,
        context: &Context,
        thread: &mut Thread,
    ) -> Done {
        let start =
            Heap::arbitrary(&self.machine, context.position).apart(thread.private_variables());
        let ran = self.staged(&start, target, context, thread, |it, place| {
            it.checkpoint(Role::Assumes, &place.heap, place.path);
            let ran = it.run_stm(body, place);
            let path = it.terms().and(place.path, ran.throws);
            if path != Term::FALSE {
                let site = it.scene().target.as_ref().map(|it| it.site);
                let site = site.unwrap_or(Site::Definition(it.root.def()));
                let status = it.machine.throwing(&ran.exception, Ty::UNKNOWN, site);
                it.record(&status, &Place { path, ..place.clone() });
            }
            ran
        });
        Done { result: ran.result, normal: ran.normal }
    }

    /// Runs STM as a scene of its own, and then follows up what happened in it.
    pub(super) fn staged(
        &mut self,
        start: &Heap,
        target: Option<Target>,
        context: &Context,
        thread: &mut Thread,
        run: impl FnOnce(&mut Self, &Place) -> Ran,
    ) -> Ran {
        let first_allocation = self.allocations.len();
        self.scene = Some(self.new_scene(start, target, context, thread));
        let place = Place::new(start.clone(), context.path, context.position);
        let ran = self.exactly(|it| {
            let ran = run(it, &place);
            let commits = it.terms().and(context.path, ran.normal);
            it.settle(&ran.heap, commits, &[]);
            it.checkpoint(Role::Keeps, &ran.heap, commits);
            ran
        });
        let mut scene = self.scene.take().expect("the scene was set above");
        (scene.end, scene.clock) =
            (Some((ran.heap.clone(), ran.result.clone(), ran.normal)), self.machine.clock);

        // A record over older variables was there before the transaction that happens to force it.
        let (early, late): (Vec<_>, Vec<_>) =
            scene.events.iter().partition(|&&(id, _)| match self.machine.events.get(id) {
                &Event::Construction(index) => !self.has_variable_since(index, first_allocation),
                event => matches!(event, Event::Opened(_) | Event::Hypothesis(_)),
            });
        early
            .into_iter()
            .for_each(|(id, condition)| self.take_note(id, condition, context, thread));
        scene.moment.sequence = self.tick();
        thread.history.push(self.found.scenes.len());
        self.commit(&scene, &ran.heap, first_allocation, thread);
        let (heaps, first_instance) = (scene.heaps_in_loops.clone(), self.found.instances.len());
        let index = self.found.scenes.len();
        self.found.scenes.push(scene.into());
        for (id, condition) in late {
            // The turn of a loop that builds a record need not be the one that ends the loop.
            let needs_commit = matches!(self.machine.events.get(id), Event::Construction(_))
                && !heaps.contains_key(&id);
            let condition =
                if needs_commit { self.terms().and(condition, ran.normal) } else { condition };
            thread.heap = heaps.get(&id).unwrap_or(&ran.heap).clone();
            self.take_note(id, condition, context, thread);
        }
        thread.heap = ran.heap.clone();
        self.mark_born_in(index, first_instance, first_allocation);
        ran
    }

    pub(super) fn new_scene(
        &self,
        start: &Heap,
        target: Option<Target>,
        context: &Context,
        thread: &Thread,
    ) -> Scene {
        Scene {
            target,
            accesses: Vec::new(),
            start: start.clone(),
            end: None,
            context: context.clone(),
            moment: self.now(thread),
            scope: self.machine.scope,
            overwritten: Vec::new(),
            checkpoints: Vec::new(),
            waypoints: Vec::new(),
            events: Vec::new(),
            stored: Vec::new(),
            is_blind: false,
            clock: self.machine.clock,
            trusted_depth: 0,
            heaps_in_loops: FxHashMap::default(),
        }
    }

    pub(super) fn checkpoint(&mut self, role: Role, heap: &Heap, path: Term) {
        self.scene().checkpoints.push(Checkpoint { role, heap: heap.clone(), path });
    }

    pub(super) fn record(&mut self, status: &Status, place: &Place) {
        let is_in_loop = self.is_in_stm_loop();
        for &(id, condition) in status.events() {
            let event = self.machine.events.get(id);
            let is_settled = event.spoils_value() && !matches!(event, Event::Unsupported { .. })
                || matches!(event, Event::Precondition { .. } | Event::Owes { .. });
            if is_in_loop && matches!(event, Event::Construction(_)) {
                self.scene().heaps_in_loops.entry(id).or_insert_with(|| place.heap.clone());
            }
            let condition = self.terms().and(place.path, condition);
            let scene = self.scene();
            if condition != Term::FALSE
                && !(is_settled && scene.trusted_depth > 0)
                && !scene.events.contains(&(id, condition))
            {
                scene.events.push((id, condition));
            }
        }
    }

    /// What has been written is about to be seen by others, or to be replaced by something
    /// arbitrary in these regions. Either way it is taken for a crash-free value from now on.
    pub(super) fn settle(&mut self, heap: &Heap, path: Term, forgotten: &[Region]) {
        let mut writes = self.scene().accesses.clone();
        writes.retain(|access| access.written_at.is_some());
        let mut seen = Vec::new();
        for Access { variable, ty, written_at } in writes.into_iter().rev() {
            let Some(site) =
                written_at.filter(|_| path != Term::FALSE && !seen.contains(&(variable, ty)))
            else {
                continue;
            };
            seen.push((variable, ty));
            let is_forgotten =
                forgotten.iter().any(|it| it.has(&mut self.machine, variable, ty) != Term::FALSE);
            if !forgotten.is_empty() && !is_forgotten {
                continue;
            }
            let content = heap.read(&mut self.machine, variable, ty);
            let status = self.publication(&content, ty, site);
            let others = self.machine.keeping(&status, |event| !event.spoils_value());
            self.record(&others, &Place::new(heap.clone(), path, crate::evaluate::Key::ROOT));
            self.scene().stored.push(Stored {
                variable: (!is_forgotten).then_some(variable),
                site,
                status,
                path,
            });
        }
    }
}
