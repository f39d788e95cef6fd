//! The entry states of a group of instances.
//!
//! Every aliasing of keys, presence of each key and truth of each flag is listed. Values start out
//! all different, and two are made the same only where a run compared them. That loses nothing:
//! making any others the same changes no run's path, and can only make outcomes equal.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use crate::machine::{Trace, Value};
use crate::program::{Method, Point, Type};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// For each instance. A parameter that cannot matter is null.
    pub arguments: Vec<Vec<Value>>,
    /// What each different key holds.
    pub map: Vec<Value>,
}

/// The budget ran out before the last entry state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

/// Which aliasings of keys are of interest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sharing {
    Any,
    /// Those that do not split the instances into groups with no key in common.
    Connected,
}

/// A parameter of an instance.
type Slot = (usize, usize);

/// Visits the entry states, those with fewer keys first, and returns the steps that it took.
pub(crate) fn for_each(
    group: &[&Method],
    sharing: Sharing,
    budget: usize,
    mut visit: impl FnMut(&Entry, &mut Trace),
) -> Result<usize, Exhausted> {
    let [keys, flags, values] = [Type::Key, Type::Flag, Type::Value].map(|ty| slots(group, ty));
    let arguments = group.iter().map(|it| vec![Value::Null; it.parameters.len()]).collect();
    let mut entry = Entry { arguments, map: Vec::new() };
    entry.assign(&values, |at| Value::Given(at as u8));
    let mut spent = 0;
    for count in keys.len().min(1)..=keys.len() {
        let walk = partitions(&mut Vec::new(), keys.len(), count, &mut |classes| {
            charge(&mut spent, 1, budget)?;
            if sharing == Sharing::Connected && !is_connected(group.len(), &keys, classes) {
                return ControlFlow::Continue(());
            }
            entry.assign(&keys, |at| Value::Key(classes[at] as u8));
            for bits in 0..1_u64 << (count + flags.len()) {
                let is_set = |bit: usize| bits >> bit & 1 == 1;
                entry.assign(&flags, |at| Value::Flag(is_set(count + at)));
                let held = |key| match is_set(key) {
                    true => Value::Given((values.len() + key) as u8),
                    false => Value::Null,
                };
                entry.map = (0..count).map(held).collect();
                with_equal_values(&entry, &mut spent, budget, &mut visit)?;
            }
            ControlFlow::Continue(())
        });
        if walk.is_break() {
            return Err(Exhausted);
        }
    }
    Ok(spent)
}

fn with_equal_values(
    entry: &Entry,
    spent: &mut usize,
    budget: usize,
    visit: &mut impl FnMut(&Entry, &mut Trace),
) -> ControlFlow<()> {
    let (mut pending, mut seen) = (VecDeque::from([entry.clone()]), FxHashSet::default());
    while let Some(entry) = pending.pop_front() {
        let mut trace = Trace::default();
        visit(&entry, &mut trace);
        charge(spent, trace.steps + 1, budget)?;
        let merged = trace.distinct.iter().map(|&(kept, lost)| entry.merging(kept, lost));
        pending.extend(merged.filter(|it| seen.insert(it.clone())));
    }
    ControlFlow::Continue(())
}

fn charge(spent: &mut usize, cost: usize, budget: usize) -> ControlFlow<()> {
    *spent += cost;
    if *spent > budget { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

impl Entry {
    fn assign(&mut self, slots: &[Slot], value: impl Fn(usize) -> Value) {
        for (at, &(instance, parameter)) in slots.iter().enumerate() {
            self.arguments[instance][parameter] = value(at);
        }
    }

    fn merging(&self, kept: Value, lost: Value) -> Entry {
        let mut entry = self.clone();
        let values = entry.arguments.iter_mut().flatten().chain(&mut entry.map);
        values.filter(|it| **it == lost).for_each(|it| *it = kept);
        entry
    }
}

fn slots(group: &[&Method], ty: Type) -> Vec<Slot> {
    let of_instance = |instance: usize| {
        let method = group[instance];
        (0..method.parameters.len())
            .filter(move |&at| {
                method.parameters[at].ty == ty && method.is_live(Point::default(), at)
            })
            .map(move |at| (instance, at))
    };
    (0..group.len()).flat_map(of_instance).collect()
}

/// Each way to put `length` things into exactly `count` classes, numbered as they first appear.
fn partitions(
    classes: &mut Vec<usize>,
    length: usize,
    count: usize,
    visit: &mut dyn FnMut(&[usize]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let used = classes.iter().max().map_or(0, |it| it + 1);
    if count - used > length - classes.len() {
        return ControlFlow::Continue(());
    }
    if classes.len() == length {
        return visit(classes);
    }
    for class in 0..count.min(used + 1) {
        classes.push(class);
        partitions(classes, length, count, visit)?;
        classes.pop();
    }
    ControlFlow::Continue(())
}

fn is_connected(instances: usize, keys: &[Slot], classes: &[usize]) -> bool {
    let mut masks = vec![0_u64; instances];
    keys.iter().zip(classes).for_each(|(&(instance, _), class)| masks[instance] |= 1 << class);
    let grow = |all, _| masks.iter().filter(|&it| it & all != 0).fold(all, |all, it| all | it);
    let reached = (0..instances).fold(masks[0], grow);
    masks.iter().all(|it| it & reached != 0)
}
