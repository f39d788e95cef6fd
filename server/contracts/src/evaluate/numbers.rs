//! Whole numbers of every width. Floating ones are uninterpreted.

use haskell::ir::Site;
use solver::Term;

use super::shapes::Range;
use super::{Evaluated, Machine, Shape, Status, Thunk, Ty, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Arithmetic {
    fn name(self) -> &'static str {
        match self {
            Arithmetic::Add => "+",
            Arithmetic::Subtract => "-",
            Arithmetic::Multiply => "*",
            Arithmetic::Divide => "div",
            Arithmetic::Remainder => "mod",
        }
    }
}

impl Machine<'_> {
    pub(super) fn arithmetic(
        &mut self,
        operation: Arithmetic,
        arguments: &[Thunk],
        ty: Ty,
        site: Site,
    ) -> Evaluated {
        let typed = [0, 1].map(|position| (arguments[position].clone(), ty));
        let range = match self.types.shape(ty) {
            Shape::Whole(range) => range,
            Shape::Floating => return self.uninterpreted_call(operation.name(), &typed, ty),
            _ => {
                return self.unsupported(
                    "the instance leaves out an arithmetic method",
                    &typed,
                    ty,
                    site,
                );
            }
        };
        let (left, right, status) = self.operands(arguments, ty);
        let (exact, check) = match operation {
            Arithmetic::Add => (self.terms().sum(&[left, right]), Status::CLEAN),
            Arithmetic::Subtract => (self.terms().subtract(left, right), Status::CLEAN),
            Arithmetic::Multiply => (self.terms().multiply(left, right), Status::CLEAN),
            Arithmetic::Divide | Arithmetic::Remainder => {
                self.division(operation, left, right, range, site)
            }
        };
        let result = match (range, operation) {
            (Range::Natural, Arithmetic::Subtract) | (Range::Signed(_) | Range::Unsigned(_), _) => {
                self.in_range(exact, range, ty, site)
            }
            _ => self.plain(exact, ty).into(),
        };
        let status = self.then(&status, &check);
        self.after(&status, result)
    }

    pub(super) fn operands(&mut self, arguments: &[Thunk], ty: Ty) -> (Term, Term, Status) {
        let [(left, first), (right, second)] =
            [0, 1].map(|position| self.force_scalar(&arguments[position], ty));
        (left, right, self.then(&first, &second))
    }

    /// Rounds down, as `div` and `mod` do.
    fn division(
        &mut self,
        operation: Arithmetic,
        left: Term,
        right: Term,
        range: Range,
        site: Site,
    ) -> (Term, Status) {
        let terms = self.terms();
        let zero = terms.number(0);
        let (is_zero, is_positive) = (terms.equal(right, zero), terms.non_negative(right));
        let (minus_left, minus_right) = (terms.scale(left, -1), terms.scale(right, -1));
        let exact = if operation == Arithmetic::Divide {
            let (direct, mirrored) =
                (terms.divide(left, right), terms.divide(minus_left, minus_right));
            terms.ite(is_positive, direct, mirrored)
        } else {
            let (direct, mirrored) =
                (terms.remainder(left, right), terms.remainder(minus_left, minus_right));
            let mirrored = terms.scale(mirrored, -1);
            terms.ite(is_positive, direct, mirrored)
        };
        let exact = if is_zero == Term::TRUE { zero } else { exact };
        let by_zero = self.crashing_if(is_zero, site, "the divisor is zero");
        let fits = if matches!(range, Range::Signed(_)) {
            self.is_within(exact, range)
        } else {
            Term::TRUE
        };
        let overflows = self.terms().not(fits);
        let overflow = self.crashing_if(overflows, site, "the quotient overflows");
        (exact, self.then(&by_zero, &overflow))
    }

    /// An integer at a type, as `fromInteger` makes it.
    pub(super) fn in_range(&mut self, exact: Term, range: Range, ty: Ty, site: Site) -> Evaluated {
        match (range, range.bounds()) {
            (Range::Signed(_) | Range::Unsigned(_), (Some(low), Some(high))) => {
                let terms = self.terms();
                let (count, shifted) = (terms.number(high - &low + 1), terms.offset(exact, -&low));
                let wrapped = terms.remainder(shifted, count);
                let term = terms.offset(wrapped, low);
                self.plain(term, ty).into()
            }
            _ => self.checked(exact, range, ty, site, "a `Natural` goes below zero"),
        }
    }

    /// An integer at a type, or a crash where it does not fit.
    pub(super) fn checked(
        &mut self,
        exact: Term,
        range: Range,
        ty: Ty,
        site: Site,
        reason: &str,
    ) -> Evaluated {
        let fits = self.is_within(exact, range);
        let misfits = self.terms().not(fits);
        let value = if fits == Term::FALSE { Value::Absent } else { self.plain(exact, ty) };
        Evaluated { value, status: self.crashing_if(misfits, site, reason) }
    }

    fn is_within(&mut self, term: Term, range: Range) -> Term {
        let (terms, (low, high)) = (self.terms(), range.bounds());
        let above = low.map(|low| terms.number(low)).map(|low| (low, term));
        let below = high.map(|high| terms.number(high)).map(|high| (term, high));
        let limits: Vec<_> =
            above.into_iter().chain(below).map(|(a, b)| terms.at_most(a, b)).collect();
        terms.all(limits)
    }

    pub(super) fn clamped(&mut self, term: Term, range: Range) -> Term {
        let (fits, zero) = (self.is_within(term, range), self.terms().number(0));
        self.terms().ite(fits, term, zero)
    }

    pub(super) fn convert_number(
        &mut self,
        argument: &Thunk,
        from: Ty,
        to: Ty,
        site: Site,
    ) -> Evaluated {
        let (Shape::Whole(_), Shape::Whole(range)) = (self.types.shape(from), self.types.shape(to))
        else {
            return self.uninterpreted_call("fromIntegral", &[(argument.clone(), from)], to);
        };
        let (exact, status) = self.force_scalar(argument, from);
        let result = self.in_range(exact, range, to, site);
        self.after(&status, result)
    }
}
