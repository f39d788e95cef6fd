//! Random transactions, with an interpreter that shares no code with the product.

use fastrand::Rng;

pub(crate) const NULL: u32 = 0;

/// The variables that hold values. The first is a parameter, and is never assigned.
const NAMES: [&str; 3] = ["v", "x", "y"];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Get,
    Remove,
    Put(u32),
    PutIfAbsent(u32),
}

impl Operation {
    pub(crate) fn apply(self, cell: &mut u32) -> u32 {
        let old = *cell;
        match self {
            Operation::Remove => *cell = NULL,
            Operation::Put(value) => *cell = value,
            Operation::PutIfAbsent(value) if old == NULL => *cell = value,
            _ => {}
        }
        old
    }
}

enum Condition {
    Flag,
    IsNull(usize),
    Same(usize, usize),
    Contains(usize),
}

enum Statement {
    Get(usize, usize),
    Remove(usize, usize),
    /// The target, the key, and the site of the value if it is not the parameter.
    Put(usize, usize, Option<u32>),
    PutIfAbsent(usize, usize, Option<u32>),
    If(Condition, Vec<Statement>, Vec<Statement>),
    Drain(usize),
    Return(usize),
}

pub(crate) struct Transaction {
    pub(crate) keys: usize,
    body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub(crate) number: usize,
    pub(crate) keys: Vec<usize>,
    pub(crate) value: u32,
    pub(crate) flag: bool,
}

pub(crate) fn fresh(instance: usize, site: usize) -> u32 {
    (1000 + 100 * instance + site) as u32
}

/// Answers an operation on a key, or suspends the run.
type Map<'a> = dyn FnMut(usize, Operation) -> Option<u32> + 'a;

impl Transaction {
    pub(crate) fn random(random: &mut Rng, keys: usize) -> Transaction {
        let mut body = block(random, keys, 1, &mut 0);
        body.push(Statement::Return(random.usize(..3)));
        Transaction { keys, body }
    }

    pub(crate) fn get_or_create() -> Transaction {
        let create = vec![Statement::Put(2, 0, Some(0)), Statement::Return(0)];
        let test = Statement::If(Condition::IsNull(1), create, Vec::new());
        Transaction { keys: 1, body: vec![Statement::Get(1, 0), test, Statement::Return(1)] }
    }

    pub(crate) fn source(&self, name: &str) -> String {
        let keys: String = (0..self.keys).map(|key| format!("Key k{key}, ")).collect();
        let body = print(&self.body);
        format!("Value {name}({keys}Value v, boolean f) {{ x = null; y = null; {body}}}\n")
    }

    /// None if the map suspended it.
    pub(crate) fn run(&self, instance: &Instance, map: &mut Map<'_>) -> Option<u32> {
        execute(&self.body, instance, &mut [instance.value, NULL, NULL], map)?
    }

    pub(crate) fn run_alone(&self, instance: &Instance, map: &mut [u32]) -> u32 {
        self.run(instance, &mut |key, operation| Some(operation.apply(&mut map[key]))).unwrap()
    }
}

fn block(random: &mut Rng, keys: usize, depth: usize, sites: &mut u32) -> Vec<Statement> {
    (0..random.usize(depth..=depth + 1)).map(|_| statement(random, keys, depth, sites)).collect()
}

fn statement(random: &mut Rng, keys: usize, depth: usize, sites: &mut u32) -> Statement {
    let (target, key, kind) =
        (random.usize(1..3), random.usize(..keys), random.usize(..7 + 5 * depth));
    let site = (kind < 2 && random.bool()).then(|| std::mem::replace(sites, *sites + 1));
    match kind {
        0 => Statement::Put(target, key, site),
        1 => Statement::PutIfAbsent(target, key, site),
        2 | 3 => Statement::Get(target, key),
        4 => Statement::Remove(target, key),
        5 => Statement::Drain(key),
        6 if depth == 0 => Statement::Return(random.usize(..3)),
        6 => Statement::Get(target, key),
        _ => {
            let condition = match random.usize(..5) {
                0 => Condition::Flag,
                1 => Condition::IsNull(target),
                2 => Condition::Same(target, random.usize(..3)),
                _ => Condition::Contains(key),
            };
            Statement::If(condition, block(random, keys, 0, sites), block(random, keys, 0, sites))
        }
    }
}

fn print(statements: &[Statement]) -> String {
    let stored = |site: &Option<u32>| if site.is_some() { "new Value()" } else { "v" };
    let line = |statement: &Statement| match statement {
        Statement::Get(x, key) => format!("{} = m.get(k{key}); ", NAMES[*x]),
        Statement::Remove(x, key) => format!("{} = m.remove(k{key}); ", NAMES[*x]),
        Statement::Put(x, key, site) => {
            format!("{} = m.put(k{key}, {}); ", NAMES[*x], stored(site))
        }
        Statement::PutIfAbsent(x, key, site) => {
            format!("{} = m.putIfAbsent(k{key}, {}); ", NAMES[*x], stored(site))
        }
        Statement::Drain(key) => format!("while (m.containsKey(k{key})) m.remove(k{key}); "),
        Statement::Return(x) => format!("return {}; ", NAMES[*x]),
        Statement::If(condition, yes, no) => {
            let condition = match condition {
                Condition::Flag => "f".to_owned(),
                Condition::IsNull(x) => format!("{} == null", NAMES[*x]),
                Condition::Same(x, y) => format!("{} == {}", NAMES[*x], NAMES[*y]),
                Condition::Contains(key) => format!("m.containsKey(k{key})"),
            };
            format!("if ({condition}) {{ {}}} else {{ {}}} ", print(yes), print(no))
        }
    };
    statements.iter().map(line).collect()
}

/// The inner option is the result, once there is one.
fn execute(
    statements: &[Statement],
    instance: &Instance,
    values: &mut [u32; 3],
    map: &mut Map<'_>,
) -> Option<Option<u32>> {
    let stored =
        |site: Option<u32>| site.map_or(instance.value, |it| fresh(instance.number, it as usize));
    let keys = &instance.keys;
    for statement in statements {
        match *statement {
            Statement::Get(x, key) => values[x] = map(keys[key], Operation::Get)?,
            Statement::Remove(x, key) => values[x] = map(keys[key], Operation::Remove)?,
            Statement::Put(x, key, site) => {
                values[x] = map(keys[key], Operation::Put(stored(site)))?
            }
            Statement::PutIfAbsent(x, key, site) => {
                values[x] = map(keys[key], Operation::PutIfAbsent(stored(site)))?;
            }
            Statement::Drain(key) => {
                while map(keys[key], Operation::Get)? != NULL {
                    map(keys[key], Operation::Remove)?;
                }
            }
            Statement::Return(x) => return Some(Some(values[x])),
            Statement::If(ref condition, ref yes, ref no) => {
                let holds = match *condition {
                    Condition::Flag => instance.flag,
                    Condition::IsNull(x) => values[x] == NULL,
                    Condition::Same(x, y) => values[x] == values[y],
                    Condition::Contains(key) => map(keys[key], Operation::Get)? != NULL,
                };
                if let Some(result) = execute(if holds { yes } else { no }, instance, values, map)?
                {
                    return Some(Some(result));
                }
            }
        }
    }
    Some(None)
}
