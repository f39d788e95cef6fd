//! The counterexample of a goal that has failed in a replay.

use base::{Binding, Counterexample};
use solver::Term;

use super::{Explorer, Goal, Heap};
use crate::evaluate::{Names, Ty};

/// Of the values that IO gave before the failure, only the last few are likely to matter.
const MOST_NAMES: usize = 12;

/// The state to show.
#[derive(Clone, Default)]
pub(super) struct View {
    pub(super) variables: Vec<(Term, Ty)>,
    pub(super) before: Option<Heap>,
    pub(super) after: Option<Heap>,
}

impl Explorer<'_> {
    pub(crate) fn counterexample(&mut self, goal: &Goal) -> Counterexample {
        let mut names = Names::default();
        let mut arguments = Vec::new();
        for (name, value, ty) in &goal.moment.named {
            let is_unit = self.machine.types.data_id(*ty) == Some(self.machine.known.unit);
            let shown =
                if is_unit { None } else { self.machine.show_named(name, value, *ty, &mut names) };
            arguments.retain(|earlier: &Binding| earlier.name != *name);
            arguments.extend(shown.map(|value| Binding { name: name.to_string(), value }));
        }
        arguments.drain(..arguments.len().saturating_sub(MOST_NAMES));
        let mut variables = Vec::new();
        for &(variable, ty) in &goal.view.variables {
            let is_internal =
                matches!(self.machine.types.library_name(ty), Some("Capacity" | "Position"));
            if !is_internal && !variables.contains(&(variable, ty)) {
                variables.push((variable, ty));
            }
        }
        let [before, after] = [&goal.view.before, &goal.view.after].map(|heap| match heap {
            Some(heap) => self.state(heap, &variables, &mut names),
            None => Vec::new(),
        });
        for (variable, name) in names.synonyms {
            if variables.iter().any(|it| it.0 == variable) {
                arguments.push(Binding { name, value: names.variables[&variable].clone() });
            }
        }
        arguments
            .extend(names.definitions.into_iter().map(|(name, value)| Binding { name, value }));
        Counterexample { arguments, before, after }
    }

    fn state(&mut self, heap: &Heap, variables: &[(Term, Ty)], names: &mut Names) -> Vec<Binding> {
        // A content may hold the record that gives another of the variables its name.
        let contents = variables.iter().map(|&(variable, ty)| {
            let content = heap.read(&mut self.machine, variable, ty);
            self.machine.show(&content, ty, names)
        });
        let contents: Vec<_> = contents.collect();
        let bindings = variables.iter().zip(contents).map(|(&(variable, _), value)| {
            let name = self.machine.name_variable(variable, names);
            Binding { name, value }
        });
        bindings.collect()
    }
}
