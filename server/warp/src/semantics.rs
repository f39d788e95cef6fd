//! The abstract domain and semantics: section 6 and Figure 5 of the paper.
//!
//! A heap node is a [`Value`]. Bottom is `None`. Rules (if), (while) and (cnc) are the joins and
//! the fixed point of [`run`], over the control-flow graph.

use std::collections::{BTreeMap, BTreeSet};

use crate::machine::Value;
use crate::program::{Instruction, Local, Method, Operand, Operation, Point, Site};

/// How many occurrences of a site have a node of their own; the later ones share a summary.
const CONCRETE_OCCURRENCES: u16 = 2;
const MAX_STEPS: usize = 20_000;

pub(crate) type Nodes = BTreeSet<Value>;

#[derive(Clone, PartialEq, Eq)]
struct State {
    environment: Vec<Nodes>,
    map: Vec<Nodes>,
    /// How often each site has run, as far as nodes tell. States that differ here are not joined.
    made: Vec<u16>,
}

/// The join of the states in which a method returns.
pub(crate) struct Exit {
    pub(crate) result: Nodes,
    pub(crate) map: Vec<Nodes>,
}

/// The one concrete value that the nodes stand for, if they do: `eqClass`, for one variable or key.
pub(crate) fn equivalence_class(nodes: &Nodes) -> Option<Value> {
    nodes.first().copied().filter(|it| nodes.len() == 1 && !matches!(it, Value::Summary { .. }))
}

/// None if the method cannot return, or the fixed point is past the limit.
pub(crate) fn run(
    method: &Method,
    instance: usize,
    arguments: &[Value],
    map: Vec<Nodes>,
    steps: &mut usize,
) -> Option<Exit> {
    let mut environment: Vec<_> = arguments.iter().map(|&it| Nodes::from([it])).collect();
    environment.resize(method.locals, Nodes::from([Value::Null]));
    let mut exit = Exit { result: Nodes::new(), map: vec![Nodes::new(); map.len()] };
    let mut pending =
        vec![(Point::default(), State { environment, map, made: vec![0; method.sites] })];
    let mut heads = BTreeMap::new();
    let limit = *steps + MAX_STEPS;
    while let Some((point, mut state)) = pending.pop() {
        *steps += 1;
        if *steps > limit {
            return None;
        }
        match method.at(point) {
            Instruction::Return(result) => {
                exit.result.extend(state.nodes(result));
                join(&mut exit.map, &state.map);
            }
            Instruction::Jump(head) if head <= point => {
                method.forget_dead(head, &mut state.environment, &Nodes::new());
                pending.extend(repeat(&mut heads, head, state).map(|state| (head, state)));
            }
            instruction => {
                let targets = instruction.successors(point);
                let states = state.transfer(instruction, instance as u8);
                pending.extend(targets.zip(states).filter_map(|(to, state)| Some((to, state?))));
            }
        }
    }
    (!exit.result.is_empty()).then_some(exit)
}

/// Rule (while): joins into the state at the loop's head, and goes round again if that grew.
fn repeat(
    heads: &mut BTreeMap<(Point, Vec<u16>), State>,
    head: Point,
    mut state: State,
) -> Option<State> {
    let place = (head, state.made.clone());
    if let Some(known) = heads.get(&place) {
        join(&mut state.environment, &known.environment);
        join(&mut state.map, &known.map);
        if state == *known {
            return None;
        }
    }
    heads.insert(place, state.clone());
    Some(state)
}

fn join(into: &mut [Nodes], other: &[Nodes]) {
    into.iter_mut().zip(other).for_each(|(into, other)| into.extend(other));
}

impl State {
    /// The state at each successor.
    fn transfer(mut self, instruction: Instruction, instance: u8) -> [Option<State>; 2] {
        match instruction {
            Instruction::Copy { target, source } => self.assign(target, self.nodes(source)),
            Instruction::New { target, site } => self.create(target, instance, site),
            Instruction::Map { target, key, operation } => {
                let previous = self.get(key);
                match operation {
                    Operation::Get => {}
                    Operation::Remove => self.remove(key),
                    Operation::Put(value) => self.put(key, &self.nodes(value)),
                    Operation::PutIfAbsent(value) => self.put_if_absent(key, &self.nodes(value)),
                }
                self.assign(target, previous);
            }
            Instruction::Contains { key, .. } => {
                return [self.clone().contains_key(key), self.lacks_key(key)];
            }
            Instruction::Compare { left, right, .. } => {
                return [self.clone().equal(left, right), self.different(left, right)];
            }
            Instruction::Jump(_) | Instruction::Return(_) => {}
        }
        [Some(self), None]
    }

    /// Rule (null) for statements, and assignment in general.
    fn assign(&mut self, target: Local, nodes: Nodes) {
        self.environment[target.index()] = nodes;
    }

    /// Rule (new).
    fn create(&mut self, target: Local, instance: u8, site: Site) {
        let occurrence = self.made[site.index()];
        let node = match occurrence < CONCRETE_OCCURRENCES {
            true => Value::Fresh { instance, site, occurrence },
            false => Value::Summary { instance, site },
        };
        self.made[site.index()] = CONCRETE_OCCURRENCES.min(occurrence) + 1;
        self.assign(target, Nodes::from([node]));
    }

    /// Rule (get).
    fn get(&self, key: Local) -> Nodes {
        self.keys(key).into_iter().flat_map(|it| &self.map[it]).copied().collect()
    }

    /// Rule (put): a strong update on one key, a weak one on several.
    fn put(&mut self, key: Local, values: &Nodes) {
        match self.keys(key)[..] {
            [only] => self.map[only].clone_from(values),
            ref several => several.iter().for_each(|&it| self.map[it].extend(values)),
        }
    }

    /// Rule (rmv).
    fn remove(&mut self, key: Local) {
        self.put(key, &Nodes::from([Value::Null]));
    }

    /// Rule (pIA). One key is sure to be present afterwards, even if it was only perhaps absent.
    fn put_if_absent(&mut self, key: Local, values: &Nodes) {
        let keys = self.keys(key);
        for &candidate in &keys {
            if self.map[candidate].contains(&Value::Null) {
                self.map[candidate].retain(|it| keys.len() > 1 || *it != Value::Null);
                self.map[candidate].extend(values);
            }
        }
    }

    /// Rule (cntK).
    fn contains_key(self, key: Local) -> Option<State> {
        self.assuming_held(key, |it| *it != Value::Null)
    }

    /// Rule (!cntK).
    fn lacks_key(self, key: Local) -> Option<State> {
        self.assuming_held(key, |it| *it == Value::Null)
    }

    /// Rule (null) for conditions, with any operand in the place of null.
    fn equal(mut self, left: Operand, right: Operand) -> Option<State> {
        let common = &self.nodes(left) & &self.nodes(right);
        self.narrow(left, |it| common.contains(it));
        self.narrow(right, |it| common.contains(it));
        (!common.is_empty()).then_some(self)
    }

    /// Rule (!null), likewise. A summary may differ from itself.
    fn different(mut self, left: Operand, right: Operand) -> Option<State> {
        for (known, other) in [(left, right), (right, left)] {
            if let Some(value) = equivalence_class(&self.nodes(known)) {
                self.nodes(other).iter().find(|it| **it != value)?;
                self.narrow(other, |it| *it != value);
            }
        }
        Some(self)
    }

    fn assuming_held(mut self, key: Local, fits: fn(&Value) -> bool) -> Option<State> {
        self.get(key).into_iter().find(fits)?;
        if let [only] = self.keys(key)[..] {
            self.map[only].retain(fits);
        }
        Some(self)
    }

    fn narrow(&mut self, operand: Operand, fits: impl Fn(&Value) -> bool) {
        if let Operand::Local(local) = operand {
            self.environment[local.index()].retain(fits);
        }
    }

    /// Keys are parameters, so none is a summary.
    fn keys(&self, key: Local) -> Vec<usize> {
        let position = |node: &Value| match *node {
            Value::Key(key) => Some(usize::from(key)),
            _ => None,
        };
        self.environment[key.index()].iter().filter_map(position).collect()
    }

    fn nodes(&self, operand: Operand) -> Nodes {
        match operand {
            Operand::Local(local) => self.environment[local.index()].clone(),
            Operand::Null => Nodes::from([Value::Null]),
            Operand::Flag(holds) => Nodes::from([Value::Flag(holds)]),
        }
    }
}
