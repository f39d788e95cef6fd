//! Runs queries on Z3, in this thread.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::str::FromStr;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;
use z3::ast::{Ast, Bool, Dynamic, Int};
use z3::{DatatypeAccessor, DatatypeBuilder, DatatypeSort, FuncDecl, Model, Params, SatResult};

use crate::query::{Node, Values};
use crate::sort::Datatype;
use crate::{Answer, Op, Query, Sort, Symbol};

thread_local! {
    /// A new context costs as much as fifty small queries.
    static WARM: RefCell<Context> = RefCell::new(Context::new());
}

/// What earlier queries left in a context changes how many steps the next one takes, and so must
/// not decide whether they suffice. The warm context answers only with this much to spare.
const WARM_MARGIN: u32 = 4;

/// In nodes.
const LARGE_QUERY: usize = 500;

/// On products of unknowns, the default simplex can run into huge numbers, whose cost no step counts.
/// So it gets only the small queries that the older one leaves, and in a context with no past.
pub(crate) fn answer(query: &Query) -> Answer {
    WARM.with_borrow_mut(|context| context.answer_easily(query)).unwrap_or_else(|| {
        z3::with_z3_config(&z3::Config::new(), || {
            let mut context = Context::new();
            let datatypes = context.declare(&query.datatypes);
            let is_older = query.nodes.len() > LARGE_QUERY && query.has_product_of_unknowns();
            context.backend(is_older).answer(query, datatypes, query.steps)
        })
    })
}

pub(crate) fn warm_up() {
    WARM.with_borrow(|Context { older, .. }| {
        older.solver.push();
        older.solver.check();
        older.solver.pop(1);
    });
}

/// What lives in one of Z3's contexts.
struct Context {
    general: Backend,
    older: Backend,
    declared: FxHashMap<Vec<Datatype>, Rc<[DatatypeSort]>>,
}

impl Context {
    fn new() -> Context {
        let (general, older) = (Backend::new(), Backend::with_older_simplex());
        Context { general, older, declared: FxHashMap::default() }
    }

    fn backend(&mut self, is_older: bool) -> &mut Backend {
        if is_older { &mut self.older } else { &mut self.general }
    }

    fn answer_easily(&mut self, query: &Query) -> Option<Answer> {
        let datatypes = self.declare(&query.datatypes);
        let backend = self.backend(query.is_linear() || query.has_product_of_unknowns());
        let answer = backend.answer(query, datatypes, query.steps.div_ceil(WARM_MARGIN));
        (!backend.shrank_in_part.take() && answer != Answer::OutOfSteps).then_some(answer)
    }

    fn declare(&mut self, datatypes: &[Datatype]) -> Rc<[DatatypeSort]> {
        if datatypes.is_empty() {
            return Rc::new([]);
        }
        if let Some(sorts) = self.declared.get(datatypes) {
            return Rc::clone(sorts);
        }
        let name = |index: usize| format!("data{}.{index}", self.declared.len());
        let accessor = |sort: Sort| match sort {
            Sort::Data(id) => DatatypeAccessor::datatype(name(id.0 as usize)),
            plain => DatatypeAccessor::sort(z3_sort(plain, &[])),
        };
        let builders = datatypes.iter().enumerate().map(|(index, constructors)| {
            let mut builder = DatatypeBuilder::new(name(index));
            for (position, fields) in constructors.iter().enumerate() {
                let constructor = format!("{}.{position}", name(index));
                let labels: Vec<_> =
                    (0..fields.len()).map(|it| format!("{constructor}.{it}")).collect();
                let fields = labels.iter().zip(fields).map(|(label, &it)| (&**label, accessor(it)));
                builder = builder.variant(&constructor, fields.collect());
            }
            builder
        });
        let sorts: Rc<[_]> = z3::datatype_builder::create_datatypes(builders.collect()).into();
        self.declared.insert(datatypes.to_vec(), Rc::clone(&sorts));
        sorts
    }
}

struct Backend {
    solver: z3::Solver,
    steps: u32,
    /// Some values may not be the smallest, since the steps ran out.
    shrank_in_part: Cell<bool>,
}

impl Backend {
    fn new() -> Backend {
        Backend { solver: z3::Solver::new(), steps: 0, shrank_in_part: Cell::new(false) }
    }

    /// Z3's older simplex is quicker on small queries and at each new bound, but poor at products.
    fn with_older_simplex() -> Backend {
        let (backend, mut parameters) = (Backend::new(), Params::new());
        parameters.set_u32("smt.arith.solver", 2);
        backend.solver.set_params(&parameters);
        backend
    }

    fn answer(&mut self, query: &Query, datatypes: Rc<[DatatypeSort]>, steps: u32) -> Answer {
        if self.steps != steps {
            let mut parameters = Params::new();
            parameters.set_u32("rlimit", steps);
            // The complete procedure for products of unknowns does not count its steps.
            parameters.set_bool("smt.arith.nl.nra", false);
            self.solver.set_params(&parameters);
            self.steps = steps;
        }
        let mut translation = Translation {
            datatypes,
            functions: FxHashMap::default(),
            done: Vec::with_capacity(query.nodes.len()),
        };
        for node in &query.nodes {
            match translation.node(node, &query.nodes) {
                Some(ast) => translation.done.push(ast),
                None => return Answer::Failed("a term is ill-sorted".to_owned()),
            }
        }
        let ast = |&position: &u32| &translation.done[position as usize];
        self.solver.push();
        query
            .assertions
            .iter()
            .filter_map(|it| ast(it).as_bool())
            .for_each(|it| self.solver.assert(it));
        let answer = match self.solver.check() {
            SatResult::Unsat => Answer::Unsatisfiable,
            SatResult::Unknown => match self.solver.get_reason_unknown() {
                Some(reason) if reason.contains("memory") => {
                    Answer::Failed("it ran out of memory".to_owned())
                }
                _ => Answer::OutOfSteps,
            },
            SatResult::Sat => {
                let wanted: Vec<_> =
                    query.wanted.iter().filter_map(|it| ast(it).as_int()).collect();
                let values = match query.values {
                    Values::Smallest => self.smallest(&wanted),
                    Values::Any => self.any(&wanted),
                };
                values.map_or(Answer::OutOfSteps, Answer::Satisfiable)
            }
        };
        self.solver.pop(1);
        answer
    }

    fn any(&self, wanted: &[Int]) -> Option<Vec<BigInt>> {
        let model = self.solver.get_model()?;
        wanted.iter().map(|term| value_in(&model, term)).collect()
    }

    fn smallest(&self, wanted: &[Int]) -> Option<Vec<BigInt>> {
        if wanted.is_empty() {
            return Some(Vec::new());
        }
        let mut model = self.solver.get_model()?;
        let mut values = Vec::new();
        for term in wanted {
            let mut best = value_in(&model, term)?;
            // No value of a magnitude below `floor` is possible. Small ones are tried first, but
            // where zero will not do, the model's own value is often the least.
            let mut floor = BigInt::zero();
            for attempt in 0.. {
                let bound = match attempt {
                    _ if floor >= best.abs() => break,
                    1 => best.abs() - 1,
                    _ => BigInt::min(&floor * &floor, (&floor + best.abs() - 1) / 2),
                };
                let within = term.le(numeral(&bound)?) & term.ge(numeral(&-&bound)?);
                match self.model_with(within) {
                    Some(better) => (best, model) = (value_in(&better, term)?, better),
                    None => floor = bound + 1,
                }
            }
            if best.is_negative()
                && let Some(better) = self.model_with(term.eq(numeral(&-&best)?))
            {
                (best, model) = (-best, better);
            }
            self.solver.assert(term.eq(numeral(&best)?));
            values.push(best);
        }
        Some(values)
    }

    fn model_with(&self, extra: Bool) -> Option<Model> {
        self.solver.push();
        self.solver.assert(extra);
        let result = self.solver.check();
        self.shrank_in_part.update(|it| it || result == SatResult::Unknown);
        let model = (result == SatResult::Sat).then(|| self.solver.get_model());
        self.solver.pop(1);
        model.flatten()
    }
}

fn z3_sort(sort: Sort, datatypes: &[DatatypeSort]) -> z3::Sort {
    match sort {
        Sort::Bool => z3::Sort::bool(),
        Sort::Int => z3::Sort::int(),
        Sort::Opaque(index) => z3::Sort::uninterpreted(format!("opaque{index}").into()),
        Sort::Data(id) => datatypes[id.0 as usize].sort.clone(),
    }
}

fn numeral(value: &BigInt) -> Option<Int> {
    i64::try_from(value).map(Int::from_i64).or_else(|_| Int::from_str(&value.to_string())).ok()
}

fn value_in(model: &Model, term: &Int) -> Option<BigInt> {
    let value = model.eval(term, true)?;
    value.as_i64().map(BigInt::from).or_else(|| {
        // A large negative number prints as `(- 5)`.
        value.to_string().replace(['(', ')', ' '], "").parse().ok()
    })
}

struct Translation {
    datatypes: Rc<[DatatypeSort]>,
    functions: FxHashMap<Symbol, FuncDecl>,
    done: Vec<Dynamic>,
}

impl Translation {
    fn node(&mut self, node: &Node, nodes: &[Node]) -> Option<Dynamic> {
        let arguments: Vec<_> = node.arguments.iter().map(|&it| &self.done[it as usize]).collect();
        let asts: Vec<_> = arguments.iter().map(|&it| it as &dyn Ast).collect();
        let bools = || arguments.iter().map(|it| it.as_bool()).collect::<Option<Vec<_>>>();
        let int = |position: usize| arguments[position].as_int();
        let sort_of = |position: usize| nodes[node.arguments[position] as usize].sort;
        let variant = |sort: Sort, constructor: u32| match sort {
            Sort::Data(id) => self.datatypes[id.0 as usize].variants.get(constructor as usize),
            _ => None,
        };
        Some(match &node.op {
            Op::Bool(value) => Bool::from_bool(*value).into(),
            Op::Number(value) => numeral(value)?.into(),
            Op::Apply(symbol) => {
                let function = self.functions.entry(*symbol).or_insert_with(|| {
                    let domain: Vec<_> = arguments.iter().map(|it| it.get_sort()).collect();
                    let domain: Vec<_> = domain.iter().collect();
                    FuncDecl::new(symbol.0, &domain, &z3_sort(node.sort, &self.datatypes))
                });
                function.apply(&asts)
            }
            Op::Not => bools()?[0].not().into(),
            Op::And => Bool::and(&bools()?).into(),
            Op::Ite => arguments[0].as_bool()?.ite(arguments[1], arguments[2]),
            Op::Equal => arguments[0].safe_eq(arguments[1]).ok()?.into(),
            Op::NonNegative => int(0)?.ge(0).into(),
            Op::Add => Int::add(&(0..arguments.len()).map(int).collect::<Option<Vec<_>>>()?).into(),
            Op::Scale(factor) => Int::mul(&[numeral(factor)?, int(0)?]).into(),
            Op::Multiply => Int::mul(&[int(0)?, int(1)?]).into(),
            Op::Divide => int(0)?.div(int(1)?).into(),
            Op::Remainder => int(0)?.modulo(int(1)?).into(),
            Op::Construct(constructor) => {
                variant(node.sort, *constructor)?.constructor.apply(&asts)
            }
            Op::Is(constructor) => variant(sort_of(0), *constructor)?.tester.apply(&asts),
            Op::Select { constructor, field } => {
                variant(sort_of(0), *constructor)?.accessors[*field as usize].apply(&asts)
            }
        })
    }
}
