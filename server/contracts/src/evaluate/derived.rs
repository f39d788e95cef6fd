//! The methods that `deriving` gives, and those of the primitive types.

use haskell::ir::{ConstructorId, DefId, TypeHead};
use solver::Term;

use super::expr::Use;
use super::merge::Parts;
use super::shapes::Range;
use super::{Evaluated, Event, Machine, Shape, Status, Thunk, Ty, Value};

impl Machine<'_> {
    /// `None` where the class's default is right.
    pub(super) fn derived(&mut self, method: &str, ty: Ty, used: &Use) -> Option<Evaluated> {
        let is_newtype = self.types.representation(ty) != ty;
        let shape = if is_newtype { Shape::Opaque } else { self.types.shape(ty) };
        let is_primitive =
            self.types.data_id(ty).is_some_and(|id| self.program.data_type(id).is_none());
        let site = used.site;
        Some(match (method, shape) {
            ("==", _) if self.is_structural(ty, self.known.eq, &mut Vec::new()) => {
                self.native(2, used, move |machine, it, _| {
                    machine.structurally_equal(&it[0], &it[1], ty, site)
                })
            }
            ("<" | "<=" | ">" | ">=" | "compare", Shape::Whole(_)) => {
                let method = smol_str::SmolStr::new(method);
                self.native(2, used, move |machine, arguments, _| {
                    machine.compare_numbers(&method, arguments, ty)
                })
            }
            ("==" | "<" | "<=" | ">" | ">=" | "compare", _)
                if is_primitive || self.types.data_id(ty).is_none() =>
            {
                self.uninterpreted_function(method.to_owned(), used)
            }
            ("==", _) => self.function(self.known.derived_equal, used),
            ("compare", _) => self.function(self.known.derived_compare, used),
            // GHC derives these through `<`, which differs from `compare` only at a NaN.
            ("<" | "<=" | ">" | ">=", _) if self.holds_floating(ty) => {
                self.uninterpreted_function(method.to_owned(), used)
            }
            ("enumFrom", Shape::Whole(Range::Unbounded | Range::Natural)) => {
                self.function(self.known.count_from, used)
            }
            ("enumFromTo", Shape::Whole(Range::Unbounded | Range::Natural)) => {
                self.function(self.known.range, used)
            }
            ("enumFrom", _) => self.function(self.known.enum_to_last, used),
            ("fromEnum", _) => {
                self.native(1, used, move |machine, it, _| machine.position_of(&it[0], ty))
            }
            ("toEnum", _) => self.native(1, used, move |machine, it, _| {
                let int = machine.types.data(machine.known.int, &[]);
                let (position, status) = machine.force_scalar(&it[0], int);
                let value = machine.at_position(position, ty, site);
                machine.after(&status, value)
            }),
            ("minBound", _) => self.bound(End::First, ty, used),
            ("maxBound", _) => self.bound(End::Last, ty, used),
            _ => return None,
        })
    }

    fn holds_floating(&mut self, ty: Ty) -> bool {
        self.types.reaches(ty, |_, shape| matches!(shape, Shape::Floating))
    }

    fn compare_numbers(&mut self, method: &str, arguments: &[Thunk], ty: Ty) -> Evaluated {
        let (left, right, status) = self.operands(arguments, ty);
        let (is_less, is_greater) =
            (self.terms().less(left, right), self.terms().less(right, left));
        let holds = match method {
            "<" => is_less,
            ">" => is_greater,
            "<=" => self.terms().not(is_greater),
            ">=" => self.terms().not(is_less),
            _ => return Evaluated { value: self.ordering(is_less, is_greater), status },
        };
        Evaluated { value: self.boolean(holds), status }
    }

    fn ordering(&mut self, is_less: Term, is_greater: Term) -> Value {
        let ty = self.types.data(self.known.ordering, &[]);
        let [less, equal, greater] = [0, 1, 2].map(|index| self.data(ty, index, Vec::new()));
        let not_less = self.merge(is_greater, greater, equal);
        self.merge(is_less, less, not_less)
    }

    fn structurally_equal(
        &mut self,
        left: &Thunk,
        right: &Thunk,
        ty: Ty,
        site: haskell::ir::Site,
    ) -> Evaluated {
        let mut result = self.same(left, right, ty);
        let mut pending = vec![ty];
        while let Some(part) = pending.pop() {
            pending.extend(self.types.arguments(part).iter());
            if let TypeHead::External(name) = self.types.head(part) {
                let leans = self.happening(
                    Event::Leans { site, name: format!("== on {}", name.name).into() },
                    Term::TRUE,
                );
                result = self.after(&leans, result);
            }
        }
        result
    }

    pub(super) fn same(&mut self, left: &Thunk, right: &Thunk, ty: Ty) -> Evaluated {
        self.with_forced(left, |machine, left| {
            machine.with_forced(right, |machine, right| {
                let is_built =
                    |machine: &mut Self, it: &Value| machine.alternatives(it).others.is_empty();
                let shape = machine.types.shape(ty);
                if let Shape::Data(layout) = &shape
                    && (is_built(machine, &left) && is_built(machine, &right)
                        || layout.constructors == [[]])
                {
                    let ty = machine.types.representation(ty);
                    return machine.pairwise(
                        &left,
                        &right,
                        ty,
                        &Comparison::Equality(&|it, a, b, ty| it.same(a, b, ty)),
                    );
                }
                let (left, right) =
                    (machine.reify_value(&left, ty), machine.reify_value(&right, ty));
                let equal = machine.terms().equal(left.term, right.term);
                let status = machine.both(&left.status, &right.status).perhaps();
                Evaluated { value: machine.boolean(equal), status }
            })
        })
    }

    /// One constructor's worth of a derived `==` or `compare`, by the fields' own instances.
    pub(super) fn by_fields(
        &mut self,
        method: DefId,
        arguments: &[Thunk],
        used: &Use,
    ) -> Evaluated {
        let (parameters, result) = self.types.split_exactly(used.ty, 2);
        let on_fields = |machine: &mut Machine<'_>, a: &Thunk, b: &Thunk, field: Ty| {
            let ty = machine.types.function(&[field, field], result);
            machine.call_global(method, &[a.clone(), b.clone()], &used.at(ty))
        };
        let ty = parameters[0];
        if let Some(data) = self.types.data_id(ty).filter(|&id| self.types.is_erased(id)) {
            let inner = self.types.field_types(ConstructorId { data, index: 0 }, ty)[0];
            return on_fields(self, &arguments[0], &arguments[1], inner);
        }
        let comparison = if method == self.known.equal {
            Comparison::Equality(&on_fields)
        } else {
            Comparison::Order(&on_fields)
        };
        self.with_forced(&arguments[0], |machine, left| {
            machine.with_forced(&arguments[1], |machine, right| {
                machine.pairwise(&left, &right, ty, &comparison)
            })
        })
    }

    fn pairwise(
        &mut self,
        left: &Value,
        right: &Value,
        ty: Ty,
        comparison: &Comparison<'_>,
    ) -> Evaluated {
        let (ours, theirs) = (self.cases(left, ty), self.cases(right, ty));
        let ((our_position, first), (their_position, second)) =
            (self.position(&ours), self.position(&theirs));
        let mut result: Evaluated = match comparison {
            Comparison::Equality(_) => self.boolean(Term::FALSE).into(),
            Comparison::Order(_) => {
                let is_less = self.terms().less(our_position, their_position);
                self.ordering(is_less, Term::TRUE).into()
            }
        };
        for ((constructor, a), (_, b)) in ours.iter().zip(&theirs) {
            let both = self.terms().and(a.condition, b.condition);
            let types = self.types.field_types(*constructor, ty);
            result = self.branch(
                both,
                |it| it.field_by_field(&a.fields, &b.fields, &types, comparison),
                |_| result,
            );
        }
        let status = self.then(&first, &second);
        self.after(&status, result)
    }

    fn field_by_field(
        &mut self,
        ours: &[Thunk],
        theirs: &[Thunk],
        types: &[Ty],
        comparison: &Comparison<'_>,
    ) -> Evaluated {
        let (Comparison::Equality(compare) | Comparison::Order(compare)) = comparison;
        let (neutral, result_type) = match comparison {
            Comparison::Equality(_) => (self.boolean(Term::TRUE), self.known.bool),
            Comparison::Order(_) => (self.ordering(Term::FALSE, Term::FALSE), self.known.ordering),
        };
        let Some((&ty, rest)) = types.split_first() else { return neutral.into() };
        let first = compare(self, &ours[0], &theirs[0], ty);
        if rest.is_empty() {
            return first;
        }
        // `True` and `EQ` are both the second constructor.
        self.and_then(first, |machine, first| {
            let is_neutral = machine
                .take_apart(&first, ConstructorId { data: result_type, index: 1 }, Ty::UNKNOWN)
                .condition;
            machine.branch(
                is_neutral,
                |it| it.field_by_field(&ours[1..], &theirs[1..], rest, comparison),
                |_| first.clone().into(),
            )
        })
    }

    fn cases(&mut self, value: &Value, ty: Ty) -> Vec<(ConstructorId, Parts)> {
        let Some(data) = self.types.data_id(ty) else { return Vec::new() };
        let count = self.program.data_type(data).map_or(0, |it| it.constructors.len() as u32);
        let constructors = (0..count).map(|index| ConstructorId { data, index });
        constructors.map(|it| (it, self.take_apart(value, it, ty))).collect()
    }

    fn position(&mut self, cases: &[(ConstructorId, Parts)]) -> (Term, Status) {
        let mut position = self.terms().number(cases.len().saturating_sub(1));
        let mut status = Status::CLEAN;
        for (constructor, parts) in cases.iter().rev() {
            let own = self.terms().number(constructor.index);
            position = self.terms().ite(parts.condition, own, position);
            status = self.both(&status, &parts.status);
        }
        (position, status)
    }

    fn position_of(&mut self, thunk: &Thunk, ty: Ty) -> Evaluated {
        self.with_forced(thunk, |machine, value| {
            let (position, status) = match machine.types.shape(ty) {
                Shape::Whole(_) => machine.scalar(&value, ty),
                _ => {
                    let cases = machine.cases(&value, ty);
                    machine.position(&cases)
                }
            };
            let int = machine.types.data(machine.known.int, &[]);
            Evaluated { value: machine.plain(position, int), status }
        })
    }

    fn at_position(&mut self, position: Term, ty: Ty, site: haskell::ir::Site) -> Evaluated {
        const REASON: &str = "an enumeration goes past its end";
        let values = match self.types.shape(ty) {
            Shape::Whole(range) => return self.checked(position, range, ty, site, REASON),
            Shape::Bool => vec![self.boolean(Term::FALSE), self.boolean(Term::TRUE)],
            Shape::Data(layout) if layout.constructors.iter().all(Vec::is_empty) => {
                (0..layout.constructors.len() as u32)
                    .map(|index| self.data(ty, index, Vec::new()))
                    .collect()
            }
            _ => return self.unsupported("this derived instance is not understood", &[], ty, site),
        };
        let beyond = self.crash(site, REASON);
        values.into_iter().enumerate().rfold(beyond, |rest, (index, value)| {
            let index = self.terms().number(index);
            let is_it = self.terms().equal(position, index);
            self.choose(is_it, value.into(), rest)
        })
    }

    pub(super) fn bound(&mut self, end: End, ty: Ty, used: &Use) -> Evaluated {
        let (low, high) = match self.types.shape(ty) {
            _ if self.types.representation(ty) != ty => (None, None),
            Shape::Whole(Range::Unbounded) => Range::Signed(64).bounds(),
            Shape::Whole(range) => range.bounds(),
            Shape::Bool => (Some(0.into()), Some(1.into())),
            Shape::Data(layout) => (Some(0.into()), Some((layout.constructors.len() - 1).into())),
            _ => (None, None),
        };
        match if end == End::First { low } else { high } {
            Some(position) => {
                let position = self.terms().number(position);
                self.at_position(position, ty, used.site)
            }
            None => self.uninterpreted_function(
                if end == End::First { "minBound" } else { "maxBound" }.to_owned(),
                used,
            ),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    First,
    Last,
}

type OnFields<'f> = &'f dyn Fn(&mut Machine<'_>, &Thunk, &Thunk, Ty) -> Evaluated;

enum Comparison<'f> {
    Equality(OnFields<'f>),
    Order(OnFields<'f>),
}
