//! A transaction's view of its keys.

use std::hash::Hash;

use dashmap::Entry;

use crate::cells::{Cells, Few, Footprint, Stamp};

/// The map, as one transaction sees it. A key is a position in [`keys`](crate::Transaction::keys);
/// any other position panics. The operations are those of Java's `ConcurrentHashMap`.
pub struct Access<'a, K, V> {
    cells: &'a Cells<K, V>,
    keys: &'a [K],
    /// A private copy of each key's cell; none when operations go straight to the shared map.
    copies: Option<Few<Copied<V>>>,
}

struct Copied<V> {
    /// The first position with an equal key, whose copy stands for this one too.
    first: usize,
    value: Option<V>,
    stamp: Stamp,
    usage: Usage,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Usage {
    Untouched,
    Read,
    Written,
}

impl<'a, K: Eq + Hash + Clone, V: Clone> Access<'a, K, V> {
    pub fn get(&mut self, key: usize) -> Option<V> {
        match self.copy(key, Usage::Read) {
            Some(value) => value.clone(),
            None => self.cells.read(&self.keys[key]).0,
        }
    }

    pub fn contains_key(&mut self, key: usize) -> bool {
        match self.copy(key, Usage::Read) {
            Some(value) => value.is_some(),
            None => self.cells.map.contains_key(&self.keys[key]),
        }
    }

    /// Returns the previous value.
    pub fn put(&mut self, key: usize, value: V) -> Option<V> {
        match self.copy(key, Usage::Written) {
            Some(copy) => copy.replace(value),
            None => self.cells.map.insert(self.keys[key].clone(), (value, 0)).map(|it| it.0),
        }
    }

    /// Stores only when the key is absent, and returns the previous value.
    pub fn put_if_absent(&mut self, key: usize, value: V) -> Option<V> {
        if self.copies.is_some() {
            return self.get(key).or_else(|| self.put(key, value));
        }
        match self.cells.map.entry(self.keys[key].clone()) {
            Entry::Occupied(entry) => Some(entry.get().0.clone()),
            Entry::Vacant(entry) => {
                entry.insert((value, 0));
                None
            }
        }
    }

    /// Returns the previous value.
    pub fn remove(&mut self, key: usize) -> Option<V> {
        if self.copies.is_none() {
            return self.cells.map.remove(&self.keys[key]).map(|(_, cell)| cell.0);
        }
        self.copy(key, Usage::Read)?.as_ref()?;
        self.copy(key, Usage::Written)?.take()
    }

    /// Ends the transaction with no effect. Under `Strategy::None` its writes are already shared.
    pub fn abandon(&mut self) {
        self.copies.iter_mut().flatten().for_each(|it| it.usage = it.usage.min(Usage::Read));
    }

    pub(crate) fn shared(cells: &'a Cells<K, V>, keys: &'a [K]) -> Self {
        Access { cells, keys, copies: None }
    }

    pub(crate) fn private(cells: &'a Cells<K, V>, keys: &'a [K]) -> Self {
        let copy = |(position, key)| {
            let first = keys[..position].iter().position(|it| it == key).unwrap_or(position);
            let (value, stamp) = if first == position { cells.read(key) } else { (None, None) };
            Copied { first, value, stamp, usage: Usage::Untouched }
        };
        Access { cells, keys, copies: Some(keys.iter().enumerate().map(copy).collect()) }
    }

    pub(crate) fn has_written(&self) -> bool {
        self.copies.iter().flatten().any(|it| it.usage == Usage::Written)
    }

    /// Whether a key that it used has changed since it was copied.
    pub(crate) fn has_strayed(&self) -> bool {
        (self.copies.iter().flatten().zip(self.keys))
            .any(|(it, key)| it.usage != Usage::Untouched && it.stamp != self.cells.stamp(key))
    }

    /// The footprint's locks must be held.
    pub(crate) fn commit(self, footprint: &Footprint<'_>) {
        if !self.has_written() {
            return;
        }
        // Old values are dropped afterwards, so that a destructor cannot tear the commit.
        let mut replaced = Few::new();
        footprint.publish(|stamp| {
            let copies = self.copies.into_iter().flatten().zip(self.keys);
            for (copy, key) in copies.filter(|(it, _)| it.usage == Usage::Written) {
                replaced.push(match copy.value {
                    Some(value) => self.cells.map.insert(key.clone(), (value, stamp)),
                    None => self.cells.map.remove(key).map(|(_, cell)| cell),
                });
            }
        });
    }

    fn copy(&mut self, key: usize, usage: Usage) -> Option<&mut Option<V>> {
        let copies = self.copies.as_mut()?;
        let first = copies[key].first;
        let copy = &mut copies[first];
        copy.usage = copy.usage.max(usage);
        Some(&mut copy.value)
    }
}
