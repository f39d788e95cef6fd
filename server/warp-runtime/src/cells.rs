//! The shared map, with the locks and versions that make several of its keys change as one.

use std::hash::{BuildHasher, Hash};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Mutex, MutexGuard, PoisonError};

use dashmap::DashMap;
use smallvec::SmallVec;

/// Enough that two keys in use seldom share a lock, and a removed key leaves nothing behind.
const STRIPES: usize = 1024;

pub(crate) type Few<T> = SmallVec<[T; 2]>;

/// Tells one write of a key from every other. An absent key has none.
pub(crate) type Stamp = Option<u64>;

#[derive(Default)]
#[repr(align(64))]
struct Stripe {
    lock: Mutex<()>,
    /// Odd while a commit is writing.
    version: AtomicU64,
}

pub(crate) struct Cells<K, V> {
    pub(crate) map: DashMap<K, (V, u64)>,
    stripes: Box<[Stripe]>,
}

/// The stripes of a transaction's keys, in the order in which every thread locks them.
pub(crate) struct Footprint<'a>(Few<&'a Stripe>);

impl<K: Eq + Hash, V: Clone> Cells<K, V> {
    pub(crate) fn new() -> Self {
        Cells { map: DashMap::new(), stripes: (0..STRIPES).map(|_| Stripe::default()).collect() }
    }

    pub(crate) fn footprint(&self, keys: &[K]) -> Footprint<'_> {
        let stripe = |key| self.map.hasher().hash_one(key) as usize % STRIPES;
        let mut indices: Few<_> = keys.iter().map(stripe).collect();
        indices.sort_unstable();
        indices.dedup();
        Footprint(indices.iter().map(|&index| &self.stripes[index]).collect())
    }

    pub(crate) fn read(&self, key: &K) -> (Option<V>, Stamp) {
        self.map.get(key).map(|cell| cell.clone()).unzip()
    }

    pub(crate) fn stamp(&self, key: &K) -> Stamp {
        self.map.get(key).map(|cell| cell.1)
    }
}

impl<'a> Footprint<'a> {
    /// Writes are private until they are published, so a panic under a lock spoils nothing.
    pub(crate) fn lock(&self) -> Few<MutexGuard<'a, ()>> {
        self.0.iter().map(|it| it.lock.lock().unwrap_or_else(PoisonError::into_inner)).collect()
    }

    /// Reads as of one moment, and locks only if a commit comes between.
    pub(crate) fn consistently<T>(&self, read: impl Fn() -> T) -> T {
        let versions = || self.0.iter().map(|it| it.version.load(SeqCst));
        let before: Few<_> = versions().collect();
        if before.iter().all(|version| version % 2 == 0) {
            let result = read();
            if versions().eq(before) {
                return result;
            }
        }
        let _locks = self.lock();
        read()
    }

    /// The locks must be held. `write` is given a stamp that none of the keys has had.
    pub(crate) fn publish(&self, write: impl FnOnce(u64)) {
        let latest = self.0.iter().map(|it| it.version.load(SeqCst)).max().unwrap_or(0);
        let stamp = (latest | 1) + 1;
        self.0.iter().for_each(|it| it.version.store(stamp - 1, SeqCst));
        write(stamp);
        self.0.iter().for_each(|it| it.version.store(stamp, SeqCst));
    }
}
