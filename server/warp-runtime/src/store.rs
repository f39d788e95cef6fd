//! Runs transactions under each strategy.

use std::hash::Hash;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::cells::{Cells, Few, Footprint};
use crate::{Access, Correction, Transaction};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strategy {
    /// Run on a snapshot; at commit, move a transaction that has strayed to a destination.
    Corrective,
    /// Hold the locks of the keys while the body runs.
    Lock,
    /// Run on a snapshot; run a transaction that has strayed again.
    Optimistic,
    /// Each operation is atomic, and nothing more. Histories need not be serializable.
    None,
}

impl Strategy {
    pub const ALL: [Strategy; 4] =
        [Strategy::Corrective, Strategy::Lock, Strategy::Optimistic, Strategy::None];

    pub fn name(self) -> &'static str {
        match self {
            Strategy::Corrective => "corrective",
            Strategy::Lock => "lock",
            Strategy::Optimistic => "optimistic",
            Strategy::None => "none",
        }
    }
}

/// What conflicts have cost. A transaction that meets none counts nothing, so as to share nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Transactions that were moved to a destination.
    pub corrections: u64,
    /// Values made for a destination after the body had ended.
    pub late_values: u64,
    /// Bodies that ran again.
    pub retries: u64,
}

/// A concurrent map that is changed through transactions. They must not nest.
pub struct Store<K, V> {
    cells: Cells<K, V>,
    strategy: Strategy,
    tally: Tally,
}

#[derive(Default)]
#[repr(align(64))]
struct Tally {
    corrections: AtomicU64,
    late_values: AtomicU64,
    retries: AtomicU64,
}

impl<K: Eq + Hash + Clone, V: Clone> Store<K, V> {
    pub fn new(strategy: Strategy) -> Self {
        Store::with_entries(strategy, [])
    }

    pub fn with_entries(strategy: Strategy, entries: impl IntoIterator<Item = (K, V)>) -> Self {
        let mut cells = Cells::new();
        cells.map.extend(entries.into_iter().map(|(key, value)| (key, (value, 0))));
        Store { cells, strategy, tally: Tally::default() }
    }

    pub fn run<T: Transaction<K, V>>(&self, transaction: &mut T) -> T::Output {
        let keys: Few<K> = transaction.keys().iter().cloned().collect();
        match self.strategy {
            Strategy::None => transaction.body(&mut Access::shared(&self.cells, &keys)),
            Strategy::Lock => self.run_locked(transaction, &keys),
            Strategy::Corrective | Strategy::Optimistic => loop {
                match self.attempt(transaction, &keys) {
                    Some(output) => return output,
                    None => self.tally.retries.fetch_add(1, Relaxed),
                };
            },
        }
    }

    /// Reads one key, as a transaction of its own.
    pub fn get(&self, key: &K) -> Option<V> {
        self.cells.footprint(std::slice::from_ref(key)).consistently(|| self.cells.read(key).0)
    }

    /// The entries, in no particular order.
    pub fn into_entries(self) -> impl Iterator<Item = (K, V)> {
        self.cells.map.into_iter().map(|(key, cell)| (key, cell.0))
    }

    pub fn counters(&self) -> Counters {
        Counters {
            corrections: self.tally.corrections.load(Relaxed),
            late_values: self.tally.late_values.load(Relaxed),
            retries: self.tally.retries.load(Relaxed),
        }
    }

    fn run_locked<T: Transaction<K, V>>(&self, transaction: &mut T, keys: &[K]) -> T::Output {
        let footprint = self.cells.footprint(keys);
        let _locks = footprint.lock();
        let mut map = Access::private(&self.cells, keys);
        let output = transaction.body(&mut map);
        map.commit(&footprint);
        output
    }

    fn attempt<T: Transaction<K, V>>(&self, transaction: &mut T, keys: &[K]) -> Option<T::Output> {
        let footprint = self.cells.footprint(keys);
        let mut map = footprint.consistently(|| Access::private(&self.cells, keys));
        let output = transaction.body(&mut map);
        // One that wrote nothing takes its place in the serial order at its snapshot.
        if !map.has_written() {
            return Some(output);
        }
        let locks = footprint.lock();
        if !map.has_strayed() {
            map.commit(&footprint);
            return Some(output);
        }
        drop(locks);
        match self.strategy {
            Strategy::Corrective => self.warp_commit(transaction, keys, &footprint),
            _ => None,
        }
    }

    /// Rule WarpCmt: commit at a destination, or abort if there is none.
    fn warp_commit<T: Transaction<K, V>>(
        &self,
        transaction: &mut T,
        keys: &[K],
        footprint: &Footprint<'_>,
    ) -> Option<T::Output> {
        loop {
            let locks = footprint.lock();
            let mut map = Access::private(&self.cells, keys);
            match transaction.correct(&mut map) {
                Correction::Reached(output) => {
                    map.commit(footprint);
                    self.tally.corrections.fetch_add(1, Relaxed);
                    return Some(output);
                }
                Correction::NoDestination => return None,
                Correction::NeedsValue => {
                    drop(locks);
                    transaction.prepare();
                    self.tally.late_values.fetch_add(1, Relaxed);
                }
            }
        }
    }
}
