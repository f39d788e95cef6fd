//! Claims about the keys of maps and sets, and about the elements of lists.

use contracts::trial::Effort;

use super::{Candidate, Templates, Usage, both_ways, candidate, pairs};
use crate::suggest::operands::{Number, Operand, Shape};

impl Templates<'_> {
    pub(super) fn equal_keys(&self) -> Vec<Candidate> {
        let claims = pairs(self.usages).filter(are_alike).filter_map(|(one, other)| {
            let claim = format!("{} == {}", self.keys(&one.operand)?, self.keys(&other.operand)?);
            candidate(claim, [one, other])
        });
        claims.map(|it| Candidate { effort: Effort::Thorough, is_equation: true, ..it }).collect()
    }

    pub(super) fn key_relations(&self) -> Vec<Candidate> {
        let mut all = Vec::new();
        let mut add = |claim: Option<String>, one, other| {
            all.extend(claim.and_then(|it| candidate(it, [one, other])));
        };
        for (one, other) in pairs(self.usages).filter(are_alike) {
            add(self.disjoint(&one.operand, &other.operand), one, other);
        }
        for (part, whole) in both_ways(self.usages).filter(are_alike) {
            add(self.included(&part.operand, &whole.operand), part, whole);
        }
        for (element, whole) in both_ways(self.usages) {
            if key(&whole.operand) == Some(&element.operand.ty) {
                let member = self.vocabulary.function(module(&whole.operand), "member");
                let names = [element, whole].map(|it| it.operand.name.as_str()).join(" ");
                add(member.map(|it| format!("{it} {names}")), element, whole);
            }
        }
        for whole in self.usages.iter().filter(|it| key(&it.operand).is_some_and(|it| it == "Int"))
        {
            let member = self.vocabulary.function(module(&whole.operand), "member");
            add(member.map(|it| format!("{it} 0 {}", whole.operand.name)), whole, whole);
        }
        all.into_iter().map(|it| Candidate { effort: Effort::Thorough, ..it }).collect()
    }

    pub(super) fn element_signs(&self) -> Vec<Candidate> {
        let Some(all) = self.vocabulary.function("Prelude", "all") else { return Vec::new() };
        let lists = self.usages.iter().filter(|it| {
            matches!(it.operand.shape, Shape::List(Some(Number::Int | Number::Integer)))
        });
        let claims = lists.flat_map(|list| {
            [">=", ">"].map(|it| candidate(format!("{all} ({it} 0) {}", list.operand.name), [list]))
        });
        claims.flatten().collect()
    }

    fn keys(&self, operand: &Operand) -> Option<String> {
        match operand.shape {
            Shape::Set { .. } => Some(operand.name.clone()),
            _ => Some(format!(
                "{} {}",
                self.vocabulary.function("Data.Map", "keysSet")?,
                operand.name
            )),
        }
    }

    fn disjoint(&self, one: &Operand, other: &Operand) -> Option<String> {
        let function = self.vocabulary.function(module(one), "disjoint")?;
        (module(one) == module(other)).then(|| format!("{function} {} {}", one.name, other.name))
    }

    fn included(&self, part: &Operand, whole: &Operand) -> Option<String> {
        let by_sets = || {
            let function = self.vocabulary.function("Data.Set", "isSubsetOf")?;
            Some(format!("{} `{function}` {}", self.keys(part)?, self.keys(whole)?))
        };
        let by_difference = || {
            let [null, difference] =
                ["null", "difference"].map(|it| self.vocabulary.function(module(part), it));
            let claim = format!("{} ({} {} {})", null?, difference?, part.name, whole.name);
            (module(part) == module(whole)).then_some(claim)
        };
        by_sets().or_else(by_difference)
    }
}

fn are_alike((one, other): &(&Usage, &Usage)) -> bool {
    key(&one.operand).is_some_and(|it| key(&other.operand) == Some(it))
}

fn key(operand: &Operand) -> Option<&String> {
    match &operand.shape {
        Shape::Set { key } | Shape::Map { key } => Some(key),
        _ => None,
    }
}

fn module(operand: &Operand) -> &'static str {
    if matches!(operand.shape, Shape::Set { .. }) { "Data.Set" } else { "Data.Map" }
}
