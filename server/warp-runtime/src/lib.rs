//! Serializable transactions on a concurrent map, corrected instead of retried.
//!
//! A [`Transaction`] names its keys, has a body, and may say how to move to a *destination*: the
//! result that it would have had on the map as it is at commit. `interlock-warp` derives that from
//! a `.warp` method; it can also be written by hand:
//!
//! ```
//! use interlock_warp_runtime::{Access, Correction, Store, Strategy, Transaction};
//!
//! struct Intern {
//!     key: [&'static str; 1],
//!     made: Option<String>,
//! }
//!
//! impl Transaction<&'static str, String> for Intern {
//!     type Output = String;
//!
//!     fn keys(&self) -> &[&'static str] {
//!         &self.key
//!     }
//!
//!     fn body(&mut self, map: &mut Access<'_, &'static str, String>) -> String {
//!         map.get(0).unwrap_or_else(|| {
//!             let made = self.made.insert(self.key[0].to_uppercase());
//!             map.put(0, made.clone());
//!             made.clone()
//!         })
//!     }
//!
//!     // The body found the key absent, and someone else has filled it since.
//!     fn correct(&mut self, map: &mut Access<'_, &'static str, String>) -> Correction<String> {
//!         map.get(0).map_or(Correction::NoDestination, Correction::Reached)
//!     }
//! }
//!
//! let store = Store::new(Strategy::Corrective);
//! std::thread::scope(|scope| {
//!     for _ in 0..4 {
//!         scope.spawn(|| assert_eq!(store.run(&mut Intern { key: ["a"], made: None }), "A"));
//!     }
//! });
//! assert_eq!(store.counters().retries, 0);
//! ```

mod access;
mod cells;
mod store;

pub use access::Access;
pub use store::{Counters, Store, Strategy};

pub trait Transaction<K, V> {
    type Output;

    /// Every key that it may touch; [`Access`] takes positions in this list. Keys may repeat.
    fn keys(&self) -> &[K];

    /// Does the work. If it panics, the map is as it was, except under [`Strategy::None`].
    fn body(&mut self, map: &mut Access<'_, K, V>) -> Self::Output;

    /// Gives what the body would have given, and makes the writes that it would have made, had it
    /// run on `map`. The body's own writes are gone. The keys are locked, so it should be brief.
    fn correct(&mut self, _map: &mut Access<'_, K, V>) -> Correction<Self::Output> {
        Correction::NoDestination
    }

    /// Makes what [`Correction::NeedsValue`] asked for. No lock is held.
    fn prepare(&mut self) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Correction<T> {
    Reached(T),
    /// The destination holds a value that the body did not make: `prepare`, then correct again.
    NeedsValue,
    /// Abort, and run the body again.
    NoDestination,
}
