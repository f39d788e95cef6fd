//! Map transactions and corrective synchronization, after Ferrara, Tripp, Liu and Koskinen.
//!
//! Text is parsed ([`syntax`]) and each method lowered to a control-flow graph without offsets.
//! A file is verified by showing each method atomic, or else its interleavings are searched.
//! The destinations that abstract interpretation gives a method let it run as a [`Procedure`]:
//!
//! ```
//! use interlock_warp::runtime::{Store, Strategy};
//! use interlock_warp::{Argument, Datum, Procedure};
//!
//! let source = "
//!     Value open(Key host) {
//!       Value session = m.get(host);
//!       if (session == null) {
//!         session = new Value();
//!         m.put(host, session);
//!       }
//!       return session;
//!     }";
//! let open = Procedure::compile(source, "open")?;
//! let store = Store::<&str, String>::new(Strategy::Corrective);
//! let connect = |thread: usize| {
//!     let arguments = [Argument::Key("alpha")];
//!     let mut call = open.call(arguments, |_site| format!("opened by {thread}")).unwrap();
//!     store.run(&mut call).unwrap()
//! };
//! let sessions = std::thread::scope(|scope| {
//!     [0, 1, 2].map(|thread| scope.spawn(move || connect(thread))).map(|it| it.join().unwrap())
//! });
//!
//! // Whoever lost the race was handed the winner's session, and no body ran twice.
//! let winner = Datum::Value(store.get(&"alpha").unwrap());
//! assert!(sessions.iter().all(|session| *session == winner));
//! assert_eq!(store.counters().retries, 0);
//! # Ok::<(), interlock_warp::ProcedureError>(())
//! ```

mod atomicity;
mod describe;
pub mod destinations;
pub mod entry;
mod findings;
mod flow;
mod hover;
pub mod interleavings;
mod lowering;
pub mod machine;
mod procedure;
pub mod program;
mod queries;
mod semantics;
pub mod syntax;

pub use findings::{findings, findings_with_schedules};
pub use hover::{hover, warps};
pub use procedure::{Argument, Call, Datum, NeverEnds, Procedure, ProcedureError};
pub use queries::{parse, runnable};
pub use warp_runtime as runtime;
