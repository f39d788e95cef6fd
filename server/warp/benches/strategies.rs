//! Throughput of the strategies on composed operations: `cargo bench -p interlock-warp`.
//!
//! Every strategy runs the same procedures through the same store. Rounds of the strategies
//! alternate, so that other load on the machine falls on all alike, and the median is shown.
//! An argument keeps only the rows that contain it.

use std::hint::black_box;
use std::sync::Barrier;
use std::time::{Duration, Instant};

use interlock_warp::runtime::{Store, Strategy};
use interlock_warp::{Argument, Procedure};
use itertools::iproduct;

const ROUNDS: usize = 5;
const ROUND: Duration = Duration::from_millis(20);

const SOURCE: &str = "
    Value getOrCreate(Key k) {
      Value v = m.get(k);
      if (v == null) { v = new Value(); m.put(k, v); }
      return v;
    }
    Value checkThenRemove(Key k) {
      if (!m.containsKey(k)) return null;
      Value receipt = new Value();
      m.remove(k);
      return receipt;
    }
    Value getThenReplace(Key k) {
      Value old = m.get(k);
      m.put(k, new Value());
      return old;
    }
    Value transfer(Key from, Key to) {
      Value v = m.remove(from);
      m.put(from, new Value());
      if (v != null) m.put(to, v);
      return v;
    }
    void evict(Key k) { m.remove(k); }
    void fill(Key k) { m.put(k, new Value()); }";

/// Each operation, and the free one that undoes it half of the time so that it stays busy.
const WORKLOADS: [(&str, Option<&str>); 4] = [
    ("getOrCreate", Some("evict")),
    ("checkThenRemove", Some("fill")),
    ("getThenReplace", None),
    ("transfer", None),
];

struct Setting {
    operation: Procedure,
    undo: Option<Procedure>,
    threads: u64,
    keys: u32,
    cost: Cost,
}

/// What each `new` does.
#[derive(Clone, Copy, Debug)]
enum Cost {
    Free,
    /// 20,000 multiplications.
    Computes,
    /// Sleeps for 200 µs, as one that does input or output would.
    Waits,
}

impl Cost {
    fn pay(self) -> u64 {
        match self {
            Cost::Free => 0,
            Cost::Computes => (0..20_000).fold(1_u64, |it, _| black_box(it.wrapping_mul(31) ^ 7)),
            Cost::Waits => {
                std::thread::sleep(Duration::from_micros(200));
                0
            }
        }
    }
}

impl Setting {
    /// Thousands of composed operations a second.
    fn measure(&self, strategy: Strategy) -> f64 {
        let (store, barrier) = (Store::new(strategy), Barrier::new(self.threads as usize));
        let work = |seed| {
            let mut random = fastrand::Rng::with_seed(seed);
            barrier.wait();
            let (start, mut count) = (Instant::now(), 0);
            while start.elapsed() < ROUND {
                self.run(&store, &self.operation, self.cost, &mut random);
                if let Some(undo) = self.undo.as_ref().filter(|_| random.bool()) {
                    self.run(&store, undo, Cost::Free, &mut random);
                }
                count += 1;
            }
            (start, count)
        };
        let results: Vec<(Instant, u32)> = std::thread::scope(|scope| {
            let workers =
                Vec::from_iter((0..self.threads).map(|seed| scope.spawn(move || work(seed))));
            workers.into_iter().map(|worker| worker.join().unwrap()).collect()
        });
        let elapsed = results.iter().map(|it| it.0).min().unwrap().elapsed();
        f64::from(results.iter().map(|it| it.1).sum::<u32>()) / elapsed.as_secs_f64() / 1000.0
    }

    fn run(
        &self,
        store: &Store<u32, u64>,
        method: &Procedure,
        cost: Cost,
        random: &mut fastrand::Rng,
    ) {
        let keys =
            method.method().parameters.iter().map(|_| Argument::Key(random.u32(..self.keys)));
        let construct = |_| cost.pay();
        black_box(store.run(&mut method.call(keys, construct).unwrap())).unwrap();
    }
}

fn main() {
    println!(
        "operation | threads | keys | cost | corrective | lock | optimistic | none | /lock | /optimistic"
    );
    let filter = std::env::args().skip(1).find(|it| !it.starts_with("--")).unwrap_or_default();
    let compile = |name| Procedure::compile(SOURCE, name).unwrap();
    for ((name, undo), threads, keys, cost) in
        iproduct!(WORKLOADS, [1, 2, 8], [1, 1024], [Cost::Free, Cost::Computes, Cost::Waits])
    {
        let keys = if name == "transfer" { keys.max(2) } else { keys };
        let label = format!("{name} | {threads} | {keys} | {cost:?}");
        if !label.contains(&filter) {
            continue;
        }
        let setting =
            Setting { operation: compile(name), undo: undo.map(compile), threads, keys, cost };
        let rounds = [(); ROUNDS].map(|()| Strategy::ALL.map(|strategy| setting.measure(strategy)));
        let [corrective, lock, optimistic, none] = std::array::from_fn(|strategy| {
            let mut rates = rounds.map(|round| round[strategy]);
            rates.sort_by(f64::total_cmp);
            rates[ROUNDS / 2]
        });
        println!(
            "{label} | {corrective:.1} | {lock:.1} | {optimistic:.1} | {none:.1} | {:.2} | {:.2}",
            corrective / lock,
            corrective / optimistic,
        );
    }
}
