//! The contents of variables, as the writes made since some arbitrary state.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use solver::{Sort, Symbol, Term};

use crate::evaluate::{Evaluated, Key, Machine, Origin, Reader, Status, Thunk, Ty};

#[derive(Clone)]
pub(crate) struct Heap(Rc<Node>);

struct Node {
    layer: Layer,
    /// Branches share their past, so each read must be remembered.
    reads: RefCell<FxHashMap<(Term, Ty), Thunk>>,
}

enum Layer {
    Arbitrary {
        key: Key,
        age: u32,
        contents: RefCell<FxHashMap<Ty, Symbol>>,
    },
    Write {
        variable: Term,
        ty: Ty,
        content: Thunk,
        before: Heap,
    },
    Choice {
        condition: Term,
        yes: Heap,
        no: Heap,
    },
    /// What is in these regions comes from `after`.
    Overwritten {
        regions: Vec<Region>,
        after: Heap,
        before: Heap,
    },
    /// Variables that no other name reaches, each with a heap of its own.
    Apart {
        variables: Vec<(Term, Heap)>,
        rest: Heap,
    },
}

/// Some variables with contents of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Region {
    pub(super) ty: Ty,
    pub(super) extent: Extent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    One(Term),
    OfKind(Term),
    All,
}

impl Heap {
    fn new(layer: Layer) -> Heap {
        Heap(Rc::new(Node { layer, reads: RefCell::default() }))
    }

    pub(super) fn arbitrary(machine: &Machine<'_>, key: Key) -> Heap {
        Heap::new(Layer::Arbitrary { key, age: machine.clock, contents: RefCell::default() })
    }

    pub(super) fn write(&self, variable: Term, ty: Ty, content: Thunk) -> Heap {
        Heap::new(Layer::Write { variable, ty, content, before: self.clone() })
    }

    pub(super) fn choice(condition: Term, yes: &Heap, no: &Heap) -> Heap {
        match condition.as_bool() {
            _ if yes.is(no) => yes.clone(),
            Some(true) => yes.clone(),
            Some(false) => no.clone(),
            None => Heap::new(Layer::Choice { condition, yes: yes.clone(), no: no.clone() }),
        }
    }

    pub(super) fn overwritten(&self, regions: Vec<Region>, after: Heap) -> Heap {
        if regions.is_empty() {
            self.clone()
        } else {
            Heap::new(Layer::Overwritten { regions, after, before: self.clone() })
        }
    }

    pub(super) fn apart(self, variables: Vec<(Term, Heap)>) -> Heap {
        if variables.is_empty() { self } else { Heap::new(Layer::Apart { variables, rest: self }) }
    }

    pub(super) fn is(&self, other: &Heap) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn is_choice(&self) -> bool {
        matches!(self.0.layer, Layer::Choice { .. })
    }

    pub(super) fn reader(&self) -> Reader {
        let heap = self.clone();
        Rc::new(move |machine, variable, ty| heap.read(machine, variable, ty))
    }

    pub(crate) fn read(&self, machine: &mut Machine<'_>, variable: Term, ty: Ty) -> Thunk {
        if let Some(known) = self.0.reads.borrow().get(&(variable, ty)) {
            return known.clone();
        }
        let content = machine.descend(|machine| match machine.theory.terms.as_ite(variable) {
            Some([condition, yes, no]) => {
                let (yes, no) = (self.read(machine, yes, ty), self.read(machine, no, ty));
                machine.choose_thunk(condition, &yes, &no)
            }
            None => self.read_layer(machine, variable, ty),
        });
        let content = content.unwrap_or_else(|| Thunk::ready(Evaluated::abandoned()));
        self.0.reads.borrow_mut().insert((variable, ty), content.clone());
        content
    }

    fn read_layer(&self, machine: &mut Machine<'_>, variable: Term, ty: Ty) -> Thunk {
        let either = |machine: &mut Machine<'_>,
                      condition: Term,
                      yes: &dyn Fn(&mut Machine<'_>) -> Thunk,
                      no: &Heap| match condition.as_bool() {
            Some(true) => yes(machine),
            Some(false) => no.read(machine, variable, ty),
            None => {
                let (yes, no) = (yes(machine), no.read(machine, variable, ty));
                machine.choose_thunk(condition, &yes, &no)
            }
        };
        match &self.0.layer {
            Layer::Arbitrary { key, .. } if !machine.is_proving() => {
                if let Some(capacity) = machine.fixed_capacity(variable, ty) {
                    return Thunk::ready(capacity);
                }
                let identity = machine.identity(variable);
                match [identity.kind, identity.key]
                    .map(|it| machine.theory.terms.as_number(it).cloned())
                {
                    [Some(kind), Some(own)] => machine.input(ty, key.with((kind, own))),
                    _ => Thunk::ready(machine.anything(ty)),
                }
            }
            Layer::Arbitrary { age, contents, .. } => {
                let sort: Sort = machine.sort(ty);
                let symbol = *contents
                    .borrow_mut()
                    .entry(ty)
                    .or_insert_with(|| machine.terms().new_symbol(sort));
                let term = machine.terms().apply(symbol, &[variable]);
                Thunk::ready(machine.reflect(
                    term,
                    ty,
                    Origin { age: *age, ..Origin::default() },
                    Status::CLEAN,
                ))
            }
            Layer::Write { variable: written, ty: own, content, before } => {
                let is_it =
                    Region { ty: *own, extent: Extent::One(*written) }.has(machine, variable, ty);
                either(machine, is_it, &|_| content.clone(), before)
            }
            Layer::Choice { condition, yes, no } => {
                either(machine, *condition, &|it| yes.read(it, variable, ty), no)
            }
            Layer::Overwritten { regions, after, before } => {
                let within: Vec<_> =
                    regions.iter().map(|it| it.has(machine, variable, ty)).collect();
                let is_within = machine.terms().any(within);
                either(machine, is_within, &|it| after.read(it, variable, ty), before)
            }
            Layer::Apart { variables, rest } => {
                let own =
                    variables.iter().find(|(it, _)| *it == variable).map_or(rest, |(_, heap)| heap);
                own.read(machine, variable, ty)
            }
        }
    }
}

impl Region {
    pub(super) fn has(self, machine: &mut Machine<'_>, variable: Term, ty: Ty) -> Term {
        if !machine.types.may_be_equal(self.ty, ty) {
            return Term::FALSE;
        }
        match self.extent {
            Extent::One(own) => {
                let cases = cases(machine, own).into_iter();
                let equal: Vec<_> = cases
                    .map(|(condition, it)| (condition, machine.terms().equal(it, variable)))
                    .collect();
                let equal: Vec<_> = equal
                    .into_iter()
                    .map(|(condition, it)| machine.terms().and(condition, it))
                    .collect();
                machine.terms().any(equal)
            }
            Extent::OfKind(kind) => {
                let own = machine.identity(variable).kind;
                machine.terms().equal(own, kind)
            }
            Extent::All => Term::TRUE,
        }
    }
}

/// The variables that a term chooses between, each with its condition.
pub(super) fn cases(machine: &mut Machine<'_>, variable: Term) -> Vec<(Term, Term)> {
    let terms = machine.terms();
    let mut conditions = FxHashMap::from_iter([(variable, Term::TRUE)]);
    let mut found = Vec::new();
    // A term is younger than its parts, so the youngest has all of its conditions.
    while let Some(term) = conditions.keys().max().copied() {
        let reached = conditions.remove(&term).unwrap_or(Term::FALSE);
        let Some([condition, yes, no]) = terms.as_ite(term) else {
            found.push((reached, term));
            continue;
        };
        for (side, taken) in
            [(yes, terms.and(reached, condition)), (no, terms.and_not(reached, condition))]
        {
            let earlier = conditions.get(&side).copied().unwrap_or(Term::FALSE);
            conditions.insert(side, terms.or(earlier, taken));
        }
    }
    found
}
