//! Evaluates terms on sample values. It only guides the search: no proof rests on it.

use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use solver::{Op, Sort, Symbol, Term, TermMap, Terms};

use crate::{Role, Theory};

/// A number, a truth value, or the index of a constructed value.
pub(super) type Value = i64;
/// A term's value in each sample, where it could be worked out.
pub(super) type Column = Rc<[Option<Value>]>;

const CALLS_PER_VALUE: u32 = 150;
const DEEPEST_VALUE: u32 = 12;

pub(super) struct Samples {
    count: usize,
    /// The numbers that the program mentions, near which its behaviour changes.
    landmarks: Vec<Value>,
    columns: TermMap<Column>,
    built: Vec<(u32, Rc<[Value]>)>,
    indices: Vec<FxHashMap<Rc<[Value]>, Value>>,
    results: FxHashMap<Symbol, FxHashMap<Box<[Value]>, Option<Value>>>,
    calls_left: u32,
    /// Operations evaluated so far.
    pub(super) work: usize,
}

impl Samples {
    pub(super) fn new(count: usize, landmarks: Vec<Value>) -> Samples {
        Samples {
            count,
            landmarks,
            columns: TermMap::default(),
            built: Vec::new(),
            indices: Vec::new(),
            results: FxHashMap::default(),
            calls_left: 0,
            work: 0,
        }
    }

    /// Whether some sample makes all the formulas true.
    pub(super) fn satisfy(&mut self, theory: &Theory, formulas: &[Term]) -> bool {
        let columns: Vec<_> = formulas.iter().map(|&it| self.column(theory, it)).collect();
        (0..self.count).any(|sample| columns.iter().all(|column| column[sample] == Some(1)))
    }

    pub(super) fn column(&mut self, theory: &Theory, term: Term) -> Column {
        if let Some(column) = self.columns.get(&term) {
            return column.clone();
        }
        let terms = &theory.terms;
        let parts: Vec<_> =
            terms.arguments(term).iter().map(|&it| self.column(theory, it)).collect();
        let is_free = terms.is_variable(term) && theory.is_arbitrary(term);
        let mut values = Vec::new();
        self.work += self.count;
        let column: Column = (0..self.count)
            .map(|sample| match terms.op(term) {
                _ if is_free => {
                    // Variables would seldom be equal by chance.
                    let is_shared = FxBuildHasher.hash_one((sample, term)) % 8 < sample as u64 % 5;
                    self.arbitrary(terms, terms.sort(term), ((!is_shared).then_some(term), sample))
                }
                Op::Ite => parts[if parts[0][sample]? == 1 { 1 } else { 2 }][sample],
                Op::And if parts.iter().any(|part| part[sample] == Some(0)) => Some(0),
                _ => {
                    values.clear();
                    for part in &parts {
                        values.push(part[sample]?);
                    }
                    self.calls_left = CALLS_PER_VALUE;
                    self.operate(theory, term, &values)
                }
            })
            .collect();
        self.columns.insert(term, column.clone());
        column
    }

    fn evaluate(
        &mut self,
        theory: &Theory,
        term: Term,
        known: &mut TermMap<Value>,
    ) -> Option<Value> {
        if let Some(&value) = known.get(&term) {
            return Some(value);
        }
        self.work += 1;
        let arguments = theory.terms.arguments(term);
        let value = match theory.terms.op(term) {
            Op::Ite => {
                let taken = if self.evaluate(theory, arguments[0], known)? == 1 { 1 } else { 2 };
                self.evaluate(theory, arguments[taken], known)?
            }
            Op::And => {
                for &part in arguments.iter() {
                    if self.evaluate(theory, part, known)? == 0 {
                        return Some(0);
                    }
                }
                1
            }
            _ => {
                let values = arguments.iter().map(|&it| self.evaluate(theory, it, known));
                let values = values.collect::<Option<Vec<_>>>()?;
                self.operate(theory, term, &values)?
            }
        };
        known.insert(term, value);
        Some(value)
    }

    fn operate(&mut self, theory: &Theory, term: Term, values: &[Value]) -> Option<Value> {
        let terms = &theory.terms;
        match terms.op(term) {
            Op::Bool(value) => Some(Value::from(*value)),
            Op::Number(value) => value.try_into().ok(),
            Op::Apply(symbol) => self.call(theory, term, *symbol, values),
            Op::Not => Some(1 - values[0]),
            Op::And => Some(Value::from(!values.contains(&0))),
            Op::Ite => Some(values[if values[0] == 1 { 1 } else { 2 }]),
            Op::Equal => Some(Value::from(values[0] == values[1])),
            Op::NonNegative => Some(Value::from(values[0] >= 0)),
            Op::Add => values.iter().try_fold(0, |sum: Value, &it| sum.checked_add(it)),
            Op::Scale(factor) => values[0].checked_mul(factor.try_into().ok()?),
            Op::Multiply => values[0].checked_mul(values[1]),
            Op::Divide => values[0].checked_div_euclid(values[1]),
            Op::Remainder => values[0].checked_rem_euclid(values[1]),
            Op::Construct(constructor) => Some(self.construct(*constructor, values)),
            Op::Is(constructor) => {
                Some(Value::from(self.built[values[0] as usize].0 == *constructor))
            }
            op @ Op::Select { constructor, field } => match &self.built[values[0] as usize] {
                (built, fields) if built == constructor => fields.get(*field as usize).copied(),
                _ => self.arbitrary(terms, terms.sort(term), (op, values)),
            },
        }
    }

    fn call(
        &mut self,
        theory: &Theory,
        term: Term,
        symbol: Symbol,
        values: &[Value],
    ) -> Option<Value> {
        if let Some(&result) = self.results.get(&symbol).and_then(|it| it.get(values)) {
            return result;
        }
        let is_outermost = self.calls_left == CALLS_PER_VALUE;
        let result = match (theory.role(term), theory.callee(term)) {
            (None | Some(Role::Unknown), _) => {
                self.arbitrary(&theory.terms, theory.terms.sort(term), (symbol, values))
            }
            (Some(role), Some(id)) => {
                let function = theory.function(id);
                let body = function.body.as_ref()?;
                self.calls_left = self.calls_left.checked_sub(1)?;
                let definition = match role {
                    Role::Returns(_) => body.passes,
                    Role::Crashes(_) => body.crash,
                    _ => body.value,
                };
                let parameters = function.parameters.iter().copied();
                self.evaluate(theory, definition, &mut parameters.zip(values.to_vec()).collect())
            }
            _ => None,
        };
        if result.is_some() || is_outermost {
            self.results.entry(symbol).or_default().insert(values.into(), result);
        }
        result
    }

    fn construct(&mut self, constructor: u32, fields: &[Value]) -> Value {
        let position = constructor as usize;
        if self.indices.len() <= position {
            self.indices.resize_with(position + 1, Default::default);
        }
        if let Some(&index) = self.indices[position].get(fields) {
            return index;
        }
        let (fields, index) = (Rc::<[Value]>::from(fields), self.built.len() as Value);
        self.built.push((constructor, fields.clone()));
        self.indices[position].insert(fields, index);
        index
    }

    /// A small value that depends on nothing but the seed.
    fn arbitrary(&mut self, terms: &Terms, sort: Sort, seed: impl Hash) -> Option<Value> {
        let mut random = fastrand::Rng::with_seed(FxBuildHasher.hash_one(seed));
        let size = [0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5][random.u32(..12) as usize];
        self.generate(terms, sort, size, DEEPEST_VALUE, &mut random)
    }

    fn generate(
        &mut self,
        terms: &Terms,
        sort: Sort,
        size: u32,
        depth: u32,
        random: &mut fastrand::Rng,
    ) -> Option<Value> {
        let id = match sort {
            Sort::Bool => return Some(random.i64(0..2)),
            Sort::Opaque(_) => return Some(random.i64(0..4)),
            Sort::Int if !self.landmarks.is_empty() && random.u32(..4) == 0 => {
                let landmark = self.landmarks[random.u32(..self.landmarks.len() as u32) as usize];
                return Some(landmark + random.i64(-1..2));
            }
            Sort::Int => return Some(random.i64(-2..5)),
            Sort::Data(id) => id,
        };
        let (depth, constructors) = (depth.checked_sub(1)?, terms.constructors(id));
        let mut choices: Vec<_> = (0..constructors.len()).collect();
        if constructors.iter().any(|fields| fields.contains(&sort)) {
            choices.retain(|&it| constructors[it].contains(&sort) == (size > 0));
        }
        let chosen = *choices.get(random.u32(..choices.len().max(1) as u32) as usize)?;
        let is_chain = constructors[chosen].iter().filter(|&&it| it == sort).count() == 1;
        let mut fields = Vec::new();
        for &field in &constructors[chosen] {
            let size = match field == sort {
                true if is_chain => size - 1,
                true => random.u32(..size),
                false if depth < DEEPEST_VALUE / 2 => 0,
                false => random.u32(..3),
            };
            self.work += 1;
            fields.push(self.generate(terms, field, size, depth, random)?);
        }
        Some(self.construct(chosen as u32, &fields))
    }
}
