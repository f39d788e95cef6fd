//! Philosophers who all take the lower fork first, so that the whole order must be found.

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

fn neighbours(forks: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..forks).map(|fork| (fork - 1, fork)).chain([(0, forks - 1)])
}

pub(crate) fn in_mil(forks: usize) -> String {
    let register = |fork: usize| fork + 4;
    let mut text = String::from("main () {\n");
    for fork in 0..forks {
        _ = writeln!(text, "  f{fork}, r{} := newLock", register(fork));
    }
    for (left, right) in neighbours(forks) {
        let (first, second) = (register(left), register(right));
        _ = writeln!(text, "  r1 := r{first}; r2 := r{second}; fork left[f{left},f{right}]");
    }
    text + "  done\n}" + PHILOSOPHER
}

pub(crate) fn in_haskell(forks: usize) -> String {
    let mut text =
        String::from("module Table where\n\nimport Control.Concurrent\nimport System.IO.Unsafe\n");
    for fork in 0..forks {
        _ = writeln!(text, "\nfork{fork} :: MVar ()\nfork{fork} = unsafePerformIO (newMVar ())");
    }
    for (seat, (left, right)) in neighbours(forks).enumerate() {
        _ = writeln!(
            text,
            "\ndine{seat} :: IO ThreadId\n\
             dine{seat} = forkIO $ withMVar fork{left} $ \\_ -> withMVar fork{right} print"
        );
    }
    text
}
