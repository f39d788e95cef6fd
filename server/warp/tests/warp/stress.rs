//! Records histories on real threads, and has the model look for their serial order.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Barrier;
use std::thread::{scope, sleep};
use std::time::Duration;

use interlock_warp::program::Site;
use interlock_warp::runtime::{Counters, Store, Strategy};
use interlock_warp::{Argument, Datum, NeverEnds, Procedure};
use itertools::Itertools;

use crate::model::{Instance, NULL, Transaction, fresh};

const KEYS: usize = 2;

struct Event<'a> {
    transaction: &'a Transaction,
    instance: Instance,
    result: u32,
}

/// Whether an order that keeps each thread's own gives every result and the final map.
fn is_serializable(threads: &[&[Event<'_>]], map: [u32; KEYS], last: [u32; KEYS]) -> bool {
    let can_go_next = |at: usize| {
        let Some((event, later)) = threads[at].split_first() else { return false };
        let (mut threads, mut map) = (threads.to_vec(), map);
        threads[at] = later;
        event.transaction.run_alone(&event.instance, &mut map) == event.result
            && is_serializable(&threads, map, last)
    };
    (map == last && threads.iter().all(|it| it.is_empty())) || (0..threads.len()).any(can_go_next)
}

fn check(threads: &[Vec<Event<'_>>], store: &Store<usize, u32>) -> bool {
    let last = [0, 1].map(|key| store.get(&key).unwrap_or(NULL));
    is_serializable(&threads.iter().map(Vec::as_slice).collect_vec(), [NULL; KEYS], last)
}

/// None if the constructor panicked. Also gives how often the body ran.
fn perform<'a>(
    store: &Store<usize, u32>,
    (transaction, procedure): &'a (Transaction, Procedure),
    instance: Instance,
    mut before_new: impl FnMut(),
) -> (Option<Event<'a>>, usize) {
    let keys = instance.keys.iter().map(|&key| Argument::Key(key));
    let arguments = keys.chain([Argument::Value(instance.value), Argument::Flag(instance.flag)]);
    let construct = |site: Site| {
        before_new();
        fresh(instance.number, site.index())
    };
    let mut call = procedure.call(arguments, construct).unwrap();
    let result = catch_unwind(AssertUnwindSafe(|| store.run(&mut call))).ok();
    let result = result.map(|it| if let Datum::Value(value) = it.unwrap() { value } else { NULL });
    let bodies = call.bodies();
    (result.map(|result| Event { transaction, instance, result }), bodies)
}

fn compiled(transaction: Transaction) -> (Transaction, Procedure) {
    let procedure = Procedure::compile(&transaction.source("a"), "a").unwrap();
    (transaction, procedure)
}

/// Four threads with staggered starts and aliased keys; one constructor in eight panics.
fn stress(strategy: Strategy) -> (u64, u64) {
    let (mut corrections, mut retries) = (0, 0);
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let [a, b] = [2, 2].map(|keys| Transaction::random(&mut random, keys));
        let methods = [a, b, Transaction::get_or_create()].map(compiled);
        let (store, start) = (Store::new(strategy), Barrier::new(4));
        let work = |thread: usize| {
            let mut random = fastrand::Rng::with_seed(seed * 4 + thread as u64);
            start.wait();
            sleep(Duration::from_micros(random.u64(..200)));
            let event = |number| {
                let method = &methods[random.usize(..3)];
                let keys = (0..method.0.keys).map(|_| random.usize(..KEYS)).collect();
                let instance =
                    Instance { number, keys, value: random.u32(1..4), flag: random.bool() };
                let (event, bodies) = perform(&store, method, instance, || match random.u64(..8) {
                    0 => resume_unwind(Box::new("the constructor failed")),
                    pause => sleep(Duration::from_micros(50 * pause)),
                });
                assert!(bodies == 1 || strategy == Strategy::Optimistic);
                event
            };
            (thread * 3..thread * 3 + 3).filter_map(event).collect_vec()
        };
        let threads = scope(|it| {
            [0, 1, 2, 3].map(|at| it.spawn(move || work(at))).map(|it| it.join().unwrap())
        });
        assert!(check(&threads, &store), "seed {seed}");
        corrections += store.counters().corrections;
        retries += store.counters().retries;
    }
    (corrections, retries)
}

#[test]
fn corrective_histories_are_serializable_and_no_body_runs_twice() {
    assert!(matches!(stress(Strategy::Corrective), (1.., 0)));
}

#[test]
fn the_baselines_are_serializable() {
    assert_eq!(stress(Strategy::Lock), (0, 0));
    assert!(matches!(stress(Strategy::Optimistic), (0, 1..)));
}

#[test]
fn the_checker_catches_a_race_that_correction_mends() {
    for (strategy, expected) in [(Strategy::None, false), (Strategy::Corrective, true)] {
        let (method, store) = (compiled(Transaction::get_or_create()), Store::new(strategy));
        // Both bodies are inside at once, which also shows that neither holds a lock.
        let inside = Barrier::new(2);
        let work = |number| {
            let instance = Instance { number, keys: vec![0], value: 1, flag: true };
            Vec::from_iter(perform(&store, &method, instance, || _ = inside.wait()).0)
        };
        let threads =
            scope(|it| [0, 1].map(|at| it.spawn(move || work(at))).map(|it| it.join().unwrap()));
        assert_eq!(check(&threads, &store), expected);
    }
}

/// Runs `f`, and removes its key while the body makes its first value.
fn disturbed(source: &str) -> (Result<Datum<usize>, NeverEnds>, Counters) {
    let source = format!("{source} void evict(Key k) {{ m.remove(k); }}");
    let [method, evict] = ["f", "evict"].map(|name| Procedure::compile(&source, name).unwrap());
    let store = Store::with_entries(Strategy::Corrective, [("k", 99)]);
    let construct = |site: Site| {
        store.run(&mut evict.call([Argument::Key("k")], |_| 0).unwrap()).unwrap();
        site.index()
    };
    (store.run(&mut method.call([Argument::Key("k")], construct).unwrap()), store.counters())
}

#[test]
fn a_value_that_only_the_destination_needs_is_made_late() {
    let source = "Value f(Key k) {
        if (m.containsKey(k)) v = new Value(); else v = new Value();
        m.put(k, v); return v; }";
    let counters = Counters { corrections: 1, late_values: 1, retries: 0 };
    assert_eq!(disturbed(source), (Ok(Datum::Value(1)), counters));
}

#[test]
fn without_a_destination_the_body_runs_again_and_cannot_hang() {
    let source = "void f(Key k) { while (!m.containsKey(k)) {} m.put(k, new Value()); }";
    let counters = Counters { corrections: 0, late_values: 0, retries: 1 };
    assert_eq!(disturbed(source), (Err(NeverEnds), counters));
}

#[test]
fn misuse_of_the_library_is_an_error() {
    let error = |source| Procedure::compile(source, "f").unwrap_err().to_string();
    assert_eq!(error(""), "there is no method `f`");
    assert_eq!(
        error("void f(Key k) {\n m.put(k, null); }"),
        "line 2: the value that is put may be null"
    );
    let procedure = Procedure::compile("void f(Key k) {}", "f").unwrap();
    let call = procedure.call::<u8, u8, _>([Argument::Flag(true)], |_| 0);
    assert_eq!(call.err().unwrap().to_string(), "`f` takes the arguments [Key]");
}
