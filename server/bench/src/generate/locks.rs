//! Dining philosophers, whose whole order of forks must be found.

use std::fmt::Write;

const PHILOSOPHER: &str = "
left forall[l,m].(r1: <l>^l, r2: <m>^m) {
  r3 := testSetLock r1
  if r3 = 0 jump right[l,m]
  jump left[l,m]
}
right forall[l,m].(r1: <l>^l, r2: <m>^m) requires {l} {
  r3 := testSetLock r2
  if r3 = 0 jump eat[l,m]
  jump right[l,m]
}
eat forall[l,m].(r1: <l>^l, r2: <m>^m) requires {l,m} {
  unlock r1; unlock r2
  jump left[l,m]
}
";

/// Which fork the last philosopher takes first. All others take their lower one.
#[derive(Clone, Copy)]
pub(crate) enum LastSeat {
    LowerFirst,
    /// This closes a cycle through every fork.
    HigherFirst,
}

fn neighbours(forks: usize, last_seat: LastSeat) -> impl Iterator<Item = (usize, usize)> {
    let last = match last_seat {
        LastSeat::LowerFirst => (0, forks - 1),
        LastSeat::HigherFirst => (forks - 1, 0),
    };
    (1..forks).map(|fork| (fork - 1, fork)).chain([last])
}

pub(crate) fn in_mil(forks: usize, last_seat: LastSeat) -> String {
    let register = |fork: usize| fork + 4;
    let mut text = String::from("main () {\n");
    for fork in 0..forks {
        _ = writeln!(text, "  f{fork}, r{} := newLock", register(fork));
    }
    for (left, right) in neighbours(forks, last_seat) {
        let (first, second) = (register(left), register(right));
        _ = writeln!(text, "  r1 := r{first}; r2 := r{second}; fork left[f{left},f{right}]");
    }
    text + "  done\n}" + PHILOSOPHER
}

/// One philosopher behind many blocks, through all of which his order must travel back.
pub(crate) fn chain_in_mil(blocks: usize) -> String {
    let mut text =
        String::from("main () {\n  a, r1 := newLock; b, r2 := newLock\n  jump b0[a,b]\n}\n");
    for block in 0..blocks {
        let next = if block + 1 == blocks { "left".to_owned() } else { format!("b{}", block + 1) };
        _ = writeln!(text, "b{block} forall[l,m].(r1: <l>^l, r2: <m>^m) {{ jump {next}[l,m] }}");
    }
    text + PHILOSOPHER
}

pub(crate) fn in_haskell(forks: usize) -> String {
    let mut text =
        String::from("module Table where\n\nimport Control.Concurrent\nimport System.IO.Unsafe\n");
    for fork in 0..forks {
        _ = writeln!(text, "\nfork{fork} :: MVar ()\nfork{fork} = unsafePerformIO (newMVar ())");
    }
    for (seat, (left, right)) in neighbours(forks, LastSeat::LowerFirst).enumerate() {
        _ = writeln!(
            text,
            "\ndine{seat} :: IO ThreadId\n\
             dine{seat} = forkIO $ withMVar fork{left} $ \\_ -> withMVar fork{right} print"
        );
    }
    text
}
