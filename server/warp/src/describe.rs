//! States and outcomes in the user's names.

use itertools::Itertools;

use crate::destinations::{NoDestination, Table};
use crate::entry::Entry;
use crate::machine::{Outcome, Value};
use crate::program::Method;

pub(crate) struct Names<'a> {
    pub(crate) group: &'a [&'a Method],
    pub(crate) entry: &'a Entry,
}

impl Names<'_> {
    pub(crate) fn instance(&self, instance: usize) -> String {
        self.numbered(&self.group[instance].name, instance)
    }

    pub(crate) fn order(&self, order: &[usize]) -> String {
        order.iter().map(|&it| self.instance(it)).join(" then ")
    }

    /// `distinct` lists the values that are known to differ.
    pub(crate) fn entry(&self, distinct: &[(Value, Value)]) -> String {
        let mut parts = Vec::new();
        for (name, value) in self.arguments() {
            match value {
                Value::Null => {}
                _ if self.value(value) == name => {}
                _ => parts.push(format!("{name} = {}", self.value(value))),
            }
        }
        for (key, &held) in self.entry.map.iter().enumerate() {
            let (name, value) = (self.key(key), self.value(held));
            parts.push(match held {
                Value::Null => format!("{name} absent"),
                _ if value == format!("old({name})") => format!("{name} present"),
                _ => format!("{name} -> {value}"),
            });
        }
        parts.extend(
            distinct.iter().map(|&(a, b)| format!("{} != {}", self.value(a), self.value(b))),
        );
        list(parts, "any state")
    }

    pub(crate) fn outcome(&self, outcome: &Outcome) -> String {
        list(self.observations(outcome), "nothing to observe")
    }

    /// What must change to get from one outcome to the other.
    pub(crate) fn changes(&self, from: &Outcome, to: &Outcome) -> String {
        let pairs = self.observations(from).into_iter().zip(self.observations(to));
        pairs.filter(|(from, to)| from != to).map(|(_, to)| to).join(", ")
    }

    fn observations(&self, outcome: &Outcome) -> Vec<String> {
        let results = (outcome.results.iter().enumerate())
            .filter(|&(instance, _)| self.group[instance].result.is_some())
            .map(|(instance, &it)| {
                format!("{} returns {}", self.instance(instance), self.value(it))
            });
        let map = outcome.map.iter().enumerate().map(|(key, &held)| match held {
            Value::Null => format!("{} absent", self.key(key)),
            _ => format!("{} -> {}", self.key(key), self.value(held)),
        });
        results.chain(map).collect()
    }

    fn key(&self, key: usize) -> String {
        self.value(Value::Key(key as u8))
    }

    fn value(&self, value: Value) -> String {
        match value {
            Value::Null => "null".to_owned(),
            Value::Flag(holds) => holds.to_string(),
            Value::Key(_) | Value::Given(_) => {
                let argument = self.arguments().find(|it| it.1 == value).map(|it| it.0);
                let holder = || self.entry.map.iter().position(|it| *it == value);
                argument
                    .or_else(|| Some(format!("old({})", self.key(holder()?))))
                    .unwrap_or_default()
            }
            Value::Fresh { instance, site, .. } | Value::Summary { instance, site } => {
                let mut name = self.numbered("new", instance.into());
                if self.group[usize::from(instance)].sites > 1 {
                    name += &format!("[site {}]", site.index() + 1);
                }
                if let Value::Fresh { occurrence: occurrence @ 1.., .. } = value {
                    name += &format!("[occurrence {}]", u32::from(occurrence) + 1);
                }
                name
            }
        }
    }

    fn arguments(&self) -> impl Iterator<Item = (String, Value)> {
        self.entry.arguments.iter().enumerate().flat_map(move |(instance, values)| {
            let parameters = self.group[instance].parameters.iter();
            parameters
                .zip(values)
                .map(move |(it, &value)| (self.numbered(&it.name, instance), value))
        })
    }

    fn numbered(&self, name: &str, instance: usize) -> String {
        if self.group.len() == 1 { name.to_owned() } else { format!("{name}#{}", instance + 1) }
    }
}

fn list(parts: Vec<String>, otherwise: &str) -> String {
    if parts.is_empty() { otherwise.to_owned() } else { parts.join(", ") }
}

/// The first `limit` rows, under the names of the group's methods.
pub(crate) fn table(group: &[&Method], table: &Table, limit: usize) -> String {
    let mut lines = vec![group.iter().map(|it| &it.name).join(" with ")];
    for row in table.rows.iter().take(limit) {
        let names = Names { group, entry: &row.entry };
        lines.push(format!("  from {}", names.entry(&row.distinct)));
        for (order, destination) in &row.orders {
            let exit = match destination {
                Ok(outcome) => names.outcome(outcome),
                Err(NoDestination::NeverEnds) => "no destination: it never ends".to_owned(),
                Err(NoDestination::Imprecise) => {
                    "no destination: the exit state is not one equivalence class".to_owned()
                }
            };
            lines.push(match order.len() {
                1 => format!("    {exit}"),
                _ => format!("    {}: {exit}", names.order(order)),
            });
        }
    }
    if table.rows.len() > limit {
        lines.push(format!("  and {} more entry states", table.rows.len() - limit));
    }
    if !table.is_complete {
        lines.push("  the other entry states are too many to analyse".to_owned());
    }
    lines.join("\n")
}
