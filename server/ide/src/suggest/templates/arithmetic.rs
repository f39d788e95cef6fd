//! Linear claims about numbers, and about the sizes and sums of containers.

use contracts::trial::Effort;

use super::{Candidate, Templates, Usage, both_ways, candidate, pairs};
use crate::suggest::operands::{Nature, Number, Shape};

/// Subsets of these are enumerated.
const MOST_QUANTITIES: usize = 14;
const LONGEST_EQUATION: usize = 5;

pub(super) struct Quantity<'a> {
    text: String,
    number: Number,
    usage: &'a Usage,
    /// A container is taken to start empty.
    initial: Option<i64>,
    is_size: bool,
}

impl Quantity<'_> {
    fn is_measure(&self) -> bool {
        !matches!(self.usage.operand.shape, Shape::Number(_))
    }
}

impl<'a> Templates<'a> {
    pub(super) fn quantities(&self) -> Vec<Quantity<'a>> {
        let mut all = Vec::new();
        for usage in self.usages {
            let operand = &usage.operand;
            let initial = (operand.nature == Nature::Variable).then_some(0);
            let measure =
                |text, number, is_size| Quantity { text, number, usage, initial, is_size };
            match operand.shape {
                Shape::Number(number) => all.push(Quantity {
                    initial: usage.initial,
                    ..measure(operand.name.clone(), number, false)
                }),
                Shape::Flag | Shape::Optional | Shape::Other => {}
                _ => {
                    let size = self.applied(operand, "size", "length");
                    all.extend(size.map(|it| measure(it, Number::Int, true)));
                }
            }
            if let Shape::List(Some(number)) | Shape::Sequence(Some(number)) = operand.shape {
                all.extend(
                    self.applied(operand, "sum", "sum").map(|it| measure(it, number, false)),
                );
            }
        }
        all.truncate(MOST_QUANTITIES);
        all
    }

    /// A sum is constant, or equals one more quantity but for a constant; or one is a multiple.
    pub(super) fn equations(&self, quantities: &[Quantity<'_>]) -> Vec<Candidate> {
        let mut subsets: Vec<_> = (0_u32..1 << quantities.len()).collect();
        subsets.retain(|it| (1..=LONGEST_EQUATION).contains(&(it.count_ones() as usize)));
        // The name of a constant reads better than its value.
        let changing = quantities.iter().enumerate().filter(|(_, it)| it.usage.changes());
        let changing: u32 = changing.map(|(at, _)| 1 << at).sum();
        subsets.sort_by_key(|it| ((it & changing).count_ones(), it & !changing == 0));
        let mut all = Vec::new();
        for subset in subsets {
            let members = quantities.iter().enumerate().filter(|(at, _)| subset >> at & 1 == 1);
            let members: Vec<_> = members.map(|(_, it)| it).collect();
            let is_always_zero = |it: &&Quantity<'_>| !it.usage.changes() && it.initial == Some(0);
            if !can_balance(&members) || members.iter().any(is_always_zero) {
                continue;
            }
            let fixed = members.iter().position(|it| !it.usage.changes());
            let totals = match (fixed, &members[..]) {
                (Some(_), [_, _, _, _, ..]) => Vec::from_iter(fixed),
                (_, [_]) | (None, [_, _, _, _, _]) => Vec::new(),
                (_, [first, _]) => vec![usize::from(!first.is_measure())],
                _ => (0..members.len()).rev().collect(),
            };
            for total in totals {
                let mut parts = members.clone();
                let total = parts.remove(total);
                let offset = initial_sum(&parts).zip(total.initial).map_or(0, |(a, b)| a - b);
                all.extend(self.relation(&parts, "==", &[total], offset));
            }
            if fixed.is_none() {
                let is_guessed = members.len() <= 2 && members.iter().any(|it| it.is_measure());
                let guesses = self.literals.iter().copied().filter(|_| is_guessed);
                let sums = initial_sum(&members).into_iter().chain(guesses);
                let sums = sums.filter(|&it| it != 0 || members.iter().all(|it| !it.is_size));
                all.extend(sums.filter_map(|it| self.relation(&members, "==", &[], it)));
            }
        }
        for (one, other) in both_ways(quantities) {
            if one.number == other.number
                && !one.is_size
                && one.usage.changes_with(other.usage)
                && are_apart(&[one, other])
            {
                for factor in self.literals.iter().filter(|&&it| it > 1) {
                    let claim = format!("{} == {factor} * {}", one.text, other.text);
                    all.extend(candidate(claim, [one.usage, other.usage]));
                }
            }
        }
        all
    }

    pub(super) fn signs(&self, quantities: &[Quantity<'_>]) -> Vec<Candidate> {
        let signed = quantities.iter().filter(|it| !it.is_size && it.number != Number::Natural);
        let claims =
            signed.flat_map(|it| [">=", ">"].map(|sign| self.relation(&[it], sign, &[], 0)));
        claims.flatten().collect()
    }

    pub(super) fn comparisons(&self, quantities: &[Quantity<'_>]) -> Vec<Candidate> {
        let compared = both_ways(quantities).filter(|&(low, high)| are_apart(&[low, high]));
        let claims = compared
            .flat_map(|(low, high)| ["<=", "<"].map(|it| self.relation(&[low], it, &[high], 0)));
        claims.flatten().collect()
    }

    pub(super) fn bounds(&self, quantities: &[Quantity<'_>]) -> Vec<Candidate> {
        let mut all = Vec::new();
        let mut changing = Vec::from_iter(quantities.iter().filter(|it| it.usage.changes()));
        changing.sort_by_key(|it| it.is_measure());
        for quantity in changing {
            let initial = quantity.initial.filter(|_| !quantity.is_measure());
            for bound in self.literals.iter().copied().chain(initial) {
                let possible = [
                    (">=", initial.is_none_or(|it| it >= bound) && bound != 0),
                    ("<=", initial.is_none_or(|it| it <= bound)),
                    (
                        "<",
                        initial.is_none_or(|it| it < bound)
                            && bound > 0
                            && !self.literals.contains(&(bound - 1)),
                    ),
                ];
                let operators = possible.into_iter().filter(|&(_, is_possible)| is_possible);
                all.extend(
                    operators.filter_map(|(it, _)| self.relation(&[quantity], it, &[], bound)),
                );
            }
        }
        all
    }

    /// Two that change share a limit, or one stays within a fixed distance of the other.
    pub(super) fn bounded_sums(&self, quantities: &[Quantity<'_>]) -> Vec<Candidate> {
        let (changing, fixed): (Vec<_>, Vec<_>) =
            quantities.iter().partition(|it| it.usage.changes());
        let mut all = Vec::new();
        for (&one, &other) in pairs(&changing).filter(|(one, other)| are_apart(&[one, other])) {
            for &limit in &fixed {
                all.extend(self.relation(&[one, other], "<=", &[limit], 0));
                all.extend(self.relation(&[one], "<=", &[other, limit], 0));
                all.extend(self.relation(&[other], "<=", &[one, limit], 0));
            }
            let initial = initial_sum(&[one, other]);
            let limits = initial.into_iter().chain(self.literals.iter().copied());
            let limits = limits.filter(|&it| it > 0 && one.usage.changes_with(other.usage));
            all.extend(limits.filter_map(|it| self.relation(&[one, other], "<=", &[], it)));
        }
        all
    }

    /// The sum on the left against the sum on the right plus an offset.
    fn relation(
        &self,
        left: &[&Quantity<'_>],
        operator: &str,
        right: &[&Quantity<'_>],
        offset: i64,
    ) -> Option<Candidate> {
        let all = || left.iter().chain(right);
        let conversion = match all().all(|it| it.number == left[0].number) {
            true => None,
            false => Some(self.vocabulary.function("Prelude", "toInteger")?),
        };
        let side = |quantities: &[&Quantity<'_>], constant: Option<i64>| {
            let terms = quantities.iter().map(|it| match &conversion {
                Some(convert) if it.is_measure() => format!("{convert} ({})", it.text),
                Some(convert) if it.number != Number::Integer => format!("{convert} {}", it.text),
                _ => it.text.clone(),
            });
            Vec::from_iter(terms.chain(constant.map(|it| it.to_string()))).join(" + ")
        };
        // Nothing is subtracted, since a `Natural` could underflow.
        let on_left = (offset < 0 && !right.is_empty()).then_some(-offset);
        let on_right = (offset > 0 || right.is_empty()).then_some(offset);
        let claim = format!("{} {operator} {}", side(left, on_left), side(right, on_right));
        let candidate = candidate(claim, all().map(|it| it.usage))?;
        let is_equation = operator == "==";
        // Only a thorough proof knows the exact size of a map. A bound on a size seldom needs one.
        let needs_more = all().any(|it| it.is_measure() && (is_equation || !it.is_size));
        let effort = if needs_more { Effort::Thorough } else { Effort::Quick };
        Some(Candidate { effort, is_equation, ..candidate })
    }
}

fn initial_sum(quantities: &[&Quantity<'_>]) -> Option<i64> {
    quantities.iter().map(|it| it.initial).sum()
}

fn are_apart(quantities: &[&Quantity<'_>]) -> bool {
    pairs(quantities).all(|(one, other)| !std::ptr::eq(one.usage, other.usage))
}

/// An equation survives a write only if the same function writes another of its terms, or if the
/// write can leave a container's size as it was.
fn can_balance(members: &[&Quantity<'_>]) -> bool {
    let changing: Vec<_> = members.iter().filter(|it| it.usage.changes()).collect();
    let has_partner = |one: &Quantity<'_>| {
        changing.iter().filter(|other| one.usage.changes_with(other.usage)).count() > 1
    };
    are_apart(members)
        && members.len() - changing.len() <= 1
        && match changing[..] {
            [only] => only.is_measure(),
            _ => changing.iter().all(|it| has_partner(it)),
        }
}
