//! `warpDest`: for each entry state, the exit states of serial orders that are one equivalence class.

use itertools::Itertools;

use crate::entry::{self, Entry, Sharing};
use crate::machine::{self, Outcome, Stop, Trace, Value};
use crate::program::Method;
use crate::semantics::{self, Nodes, equivalence_class};

const BUDGET: usize = 200_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub rows: Vec<Row>,
    /// False if there are too many entry states to list. Those left out have no destination.
    pub is_complete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub entry: Entry,
    /// The given values that must differ. Any others may be the same.
    pub distinct: Vec<(Value, Value)>,
    /// Each serial order of the instances, and where it leads.
    pub orders: Vec<(Vec<usize>, Result<Outcome, NoDestination>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoDestination {
    NeverEnds,
    /// The abstract exit state stands for more than one equivalence class.
    Imprecise,
}

impl Table {
    /// For one instance of each method of the group, which must be well typed.
    pub fn of(group: &[&Method]) -> Table {
        let mut rows = Vec::new();
        let walk = entry::for_each(group, Sharing::Any, BUDGET, |entry, trace| {
            let reach = |order: Vec<_>| (order.clone(), destination(group, &order, entry, trace));
            let orders = serial_orders(group).map(reach).collect();
            let distinct = trace.distinct.iter().copied().collect();
            rows.push(Row { entry: entry.clone(), distinct, orders });
        });
        Table { rows, is_complete: walk.is_ok() }
    }
}

/// The serialized control-flow graphs, each as the order in which the instances' graphs are joined.
pub(crate) fn serial_orders(group: &[&Method]) -> impl Iterator<Item = Vec<usize>> + use<> {
    (0..group.len()).permutations(group.len())
}

pub(crate) fn destination(
    group: &[&Method],
    order: &[usize],
    entry: &Entry,
    trace: &mut Trace,
) -> Result<Outcome, NoDestination> {
    // An abstract exit state says where a run ends if it does, and not that it does.
    machine::run_serially(group, order, entry, trace).map_err(|stop| match stop {
        Stop::NeverEnds => NoDestination::NeverEnds,
        Stop::Undecided => NoDestination::Imprecise,
    })?;
    abstract_exit(group, order, entry, &mut trace.steps).ok_or(NoDestination::Imprecise)
}

fn abstract_exit(
    group: &[&Method],
    order: &[usize],
    entry: &Entry,
    steps: &mut usize,
) -> Option<Outcome> {
    let mut map: Vec<_> = entry.map.iter().map(|&it| Nodes::from([it])).collect();
    let mut results = vec![Value::Null; group.len()];
    for &instance in order {
        let exit =
            semantics::run(group[instance], instance, &entry.arguments[instance], map, steps)?;
        results[instance] = equivalence_class(&exit.result)?;
        map = exit.map;
    }
    Some(Outcome { results, map: map.iter().map(equivalence_class).collect::<Option<_>>()? })
}
