//! The primitives under the library's maps.

use std::rc::Rc;

use haskell::ir::Site;
use prover::{Fact, Role, Table};
use solver::Term;

use super::reify::Reified;
use super::{Detail, Evaluated, Event, Machine, Mode, Origin, Status, Thunk, Ty, Value};

impl Machine<'_> {
    pub(super) fn map_primitive(
        &mut self,
        name: &str,
        arguments: &[Thunk],
        types: &[Ty],
        result: Ty,
        site: Site,
    ) -> Option<Evaluated> {
        Some(match (name, arguments) {
            ("suchThat", [value, fact]) => self.such_that(value, fact, result, site),
            ("inDetail", [fact])
                if matches!(self.mode, Mode::Prove(Detail::Fine | Detail::Inductive)) =>
            {
                self.force(fact)
            }
            ("inDetail", _) => self.boolean(Term::TRUE).into(),
            ("sameKey", [left, right]) => {
                let check = self.key_check(&[left, right], types[0], site);
                let same = self.same(left, right, types[0]);
                self.after(&check, same)
            }
            ("table", [entry]) => self.table(entry, types[0], result, site),
            ("tableLookup", [key, map]) => {
                let (sort, check) =
                    (self.table_sort(types[1]), self.key_check(&[key], types[0], site));
                let (key, map) = (self.reify(key, types[0]), self.reify(map, types[1]));
                let term = self.terms().apply(sort.lookup, &[map.term, key.term]);
                let status = self.both(&key.status.perhaps(), &check);
                let found = self.observation(term, result, map);
                self.after(&status, found)
            }
            ("tableSize", [map]) => {
                let (sort, map) = (self.table_sort(types[0]), self.reify(map, types[0]));
                let size = self.terms().apply(sort.size, &[map.term]);
                let claim = self.terms().non_negative(size);
                self.facts.push(Fact { subject: size, claim });
                self.observation(size, result, map)
            }
            ("tableKeys" | "tableValues" | "keysAround" | "valuesAround", [.., map]) => {
                self.skipped_detail = true;
                let terms: Vec<_> =
                    arguments.iter().zip(types).map(|(it, &ty)| self.reify(it, ty).term).collect();
                let (map, sort) = (self.reify(map, types[arguments.len() - 1]), self.sort(result));
                let term = self.named(name, &terms, sort);
                self.observation(term, result, map)
            }
            _ => return None,
        })
    }

    /// What may go wrong anywhere in a map may go wrong in any look at it.
    fn observation(&mut self, term: Term, ty: Ty, map: Reified) -> Evaluated {
        self.reflect_result(term, ty, map.origin, map.status.perhaps())
    }

    fn key_check(&mut self, keys: &[&Thunk], key: Ty, site: Site) -> Status {
        if [self.known.eq, self.known.ord]
            .into_iter()
            .all(|class| self.is_structural(key, class, &mut Vec::new()))
        {
            return Status::CLEAN;
        }
        let reason = format!(
            "the keys of a map have type `{}`, whose `Eq` and `Ord` are not known to be derived",
            self.types.describe(key)
        );
        let mut fault =
            self.happening(Event::Unsupported { site, reason: reason.into() }, Term::TRUE);
        for compared in keys {
            let origin = self.reify(compared, key).origin;
            let escapes = self.escapes_to_instance(&origin, site);
            fault = self.both(&fault, &escapes);
        }
        self.then(&fault, &Status::passing(Term::from_bool(self.is_proving())))
    }

    fn such_that(&mut self, value: &Thunk, fact: &Thunk, ty: Ty, site: Site) -> Evaluated {
        let result = self.force(value);
        if self.is_proving() && !matches!(result.value, Value::Absent) {
            let outer = self.skipped_detail;
            let fact = self.call(fact, std::slice::from_ref(value), site);
            self.skipped_detail = outer;
            let fact = self.as_test(fact);
            let returns = self.surely_returns(&fact.status);
            let (subject, claim) =
                (self.reify(value, ty).term, self.terms().implies(returns, fact.succeeds));
            self.facts.push(Fact { subject, claim });
        }
        result
    }

    fn table(&mut self, entry: &Thunk, entry_type: Ty, ty: Ty, site: Site) -> Evaluated {
        let sort = self.table_sort(ty);
        let passed = self.template(entry, entry_type, site);
        let template = &passed.template;
        let symbol = self.summaries.tables.get(&(template.id, ty)).copied().unwrap_or_else(|| {
            let table = Table {
                sort,
                parameters: template.holes.clone(),
                key: template.parameters[0],
                entry: template.value,
                fact: template.fact,
            };
            let map = self.sort(ty);
            let symbol = self.theory.new_symbol(map, Role::Table(Rc::new(table)));
            self.summaries.tables.insert((template.id, ty), symbol);
            symbol
        });
        let term = self.terms().apply(symbol, &passed.holes);
        let origin = Origin { is_harmless: false, ..template.origin.clone() };
        let value = self.reflect(term, ty, origin, passed.at_some_argument.clone());
        Evaluated { value, status: passed.at_some_argument }
    }
}
