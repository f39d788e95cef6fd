//! Random transactions over two records that may be one, and the invariants that they may keep.

use fastrand::Rng;

pub(super) const PREAMBLE: &str = "
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.Map (Map)
import qualified Data.Map as Map
import Data.Set (Set)
import qualified Data.Set as Set

data Rec = Rec {cap :: Int, a, b :: TVar Int, xs :: TVar [Int], m :: TVar (Map Int Int), s :: TVar (Set Int)}
data Oops = Oops Int deriving Show
data Other = Other deriving Show
instance Exception Oops
instance Exception Other
";

/// In a step, `R` stands for one record, `N` and `K` for one number each, and `;` for a new line.
pub(super) struct Family {
    pub(super) invariant: &'static str,
    /// Most of these keep the invariant, and some only look as if they did.
    steps: &'static [&'static str],
}

pub(super) const FAMILIES: &[Family] = &[
    Family {
        invariant: "a + b == cap",
        steps: &[
            "modifyTVar' (a R) (+ N); modifyTVar (b R) (subtract N)",
            "readTVar (a R) >>= swapTVar (b R) >>= writeTVar (a R)",
            "writeTVar (a R) N; writeTVar (b R) (cap R - N)",
            "u <- readTVar (a r); w <- readTVar (a q); writeTVar (a r) (u + N); writeTVar (a q) (w + N); forM_ [r, q] (\\t -> modifyTVar' (b t) (subtract N))",
        ],
    },
    Family {
        invariant: "0 <= a && a <= cap",
        steps: &[
            "modifyTVar' (a R) (max 0 . min (cap R) . (+ N))",
            "modifyTVar' (a R) (subtract N); u <- readTVar (a R); check (u >= 0 && u <= cap R)",
            "modifyTVar' (a R) (`div` 2)",
            "writeTVar (a R) (N `mod` (cap R + 1))",
            "writeTVar (a R) (N `rem` (cap R + 1))",
            "u <- readTVar (a r); when (u <= cap q) (writeTVar (a q) u)",
        ],
    },
    Family {
        invariant: "sum xs == a && length xs == b",
        steps: &[
            "modifyTVar (xs R) (N :); modifyTVar' (a R) (+ N); modifyTVar' (b R) succ",
            "l <- readTVar (xs R); when (null l) retry; writeTVar (xs R) (tail l); modifyTVar' (a R) (subtract (head l)); modifyTVar' (b R) pred",
            "writeTVar (xs R) [N, K]; writeTVar (a R) (K + N); writeTVar (b R) 2",
            "modifyTVar (xs R) (++ [N]); modifyTVar' (a R) (+ N); modifyTVar' (b R) (+ 1)",
            "l <- readTVar (xs q); forM_ l (\\e -> modifyTVar (xs r) (e :) >> modifyTVar' (a r) (+ e) >> modifyTVar' (b r) succ)",
        ],
    },
    Family {
        invariant: "Map.size m == a",
        steps: &[
            "known <- Map.member K <$> readTVar (m R); modifyTVar' (m R) (Map.insert K N); unless known (modifyTVar' (a R) succ)",
            "old <- stateTVar (m R) (\\t -> (Map.lookup K t, Map.delete K t)); forM_ old (\\_ -> modifyTVar' (a R) pred)",
            "modifyTVar' (m R) (Map.adjust (+ N) K)",
            "modifyTVar' (m R) (Map.filter (> N)); readTVar (m R) >>= writeTVar (a R) . Map.size",
            "modifyTVar' (m R) (Map.insertWith (+) K N); modifyTVar' (a R) succ",
        ],
    },
    Family {
        invariant: "s `Set.isSubsetOf` Map.keysSet m",
        steps: &[
            "modifyTVar' (m R) (Map.insert K N); modifyTVar' (s R) (Set.insert K)",
            "modifyTVar' (m R) (Map.delete K); modifyTVar' (s R) (Set.delete K)",
            "t <- readTVar (m R); check (Map.member K t); modifyTVar' (s R) (Set.insert K)",
            "readTVar (m q) >>= modifyTVar' (m r) . Map.union; readTVar (s q) >>= modifyTVar' (s r) . Set.union",
            "readTVar (s R) >>= \\kept -> modifyTVar' (m R) (`Map.restrictKeys` kept)",
            "modifyTVar' (s R) (Set.filter (< N))",
        ],
    },
    Family {
        invariant: "all (> cap) xs && (null xs || a < 0)",
        steps: &[
            "when (N > cap R) (modifyTVar (xs R) (N :) >> writeTVar (a R) (-1))",
            "modifyTVar (xs R) (drop 1)",
            "writeTVar (xs R) []; writeTVar (a R) N",
            "modifyTVar' (a R) (subtract (abs N))",
        ],
    },
];

const STRAY_STEPS: &[&str] = &[
    "modifyTVar' (a R) (+ N)",
    "writeTVar (b R) N",
    "modifyTVar (xs R) (N :)",
    "modifyTVar' (m R) (Map.delete K)",
    "modifyTVar' (s R) (Set.insert K)",
    "modifyTVar' (a R) (`div` N)",
];

impl Family {
    /// An `STM ()` over the records `r` and `q` and the numbers `x` and `y`.
    pub(super) fn transaction(&self, rng: &mut Rng) -> String {
        let step = self.step(rng);
        format!("do {{ v <- readTVar (a r); {}; {step} }}", self.block(rng, 2))
    }

    fn block(&self, rng: &mut Rng, depth: u32) -> String {
        let statements: Vec<_> = (0..rng.usize(1..3)).map(|_| self.statement(rng, depth)).collect();
        format!("(do {{ {} }})", statements.join("; "))
    }

    fn statement(&self, rng: &mut Rng, depth: u32) -> String {
        let block = |rng: &mut Rng| self.block(rng, depth - 1);
        match rng.u32(..if depth == 0 { 8 } else { 14 }) {
            0..=5 => self.step(rng),
            6 => format!("check {}", condition(rng)),
            7 => {
                format!("when {} (throwSTM {})", condition(rng), pick(rng, &["Other", "(Oops y)"]))
            }
            8 | 9 => format!("orElse {} {}", block(rng), block(rng)),
            10 => format!("catchSTM {} (\\(Oops y) -> {})", block(rng), block(rng)),
            11 => format!("(if {} then {} else {})", condition(rng), block(rng), block(rng)),
            // What the left side does before it gives up must leave no trace.
            12 => format!(
                "orElse ({} >> check {}) (pure ())",
                fill(rng, STRAY_STEPS),
                pick(rng, &["False", "(x > x)", "(x > y)"])
            ),
            _ => format!(
                "catchSTM ({} >> throwSTM Other) (\\Other -> {})",
                fill(rng, STRAY_STEPS),
                block(rng)
            ),
        }
    }

    fn step(&self, rng: &mut Rng) -> String {
        let steps = if rng.u32(..16) == 0 { STRAY_STEPS } else { self.steps };
        fill(rng, steps)
    }
}

fn fill(rng: &mut Rng, steps: &[&str]) -> String {
    let mut step = format!("(do {{ {} }})", pick(rng, steps));
    for (hole, value) in
        [("R", pick(rng, &["r", "q"]).to_owned()), ("N", number(rng, 1)), ("K", number(rng, 0))]
    {
        let pieces = step.split_inclusive(|it: char| !it.is_alphanumeric());
        let filled = pieces.map(|piece| {
            match piece.strip_prefix(hole).filter(|rest| !rest.starts_with(char::is_alphanumeric)) {
                Some(rest) => format!("{value}{rest}"),
                None => piece.to_owned(),
            }
        });
        step = filled.collect();
    }
    step
}

fn number(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 || rng.bool() {
        return pick(rng, &["x", "y", "v", "1", "2", "(-1)", "(cap q)"]).to_owned();
    }
    let form = pick(
        rng,
        &[
            "(A + B)",
            "(A - B)",
            "(min A B)",
            "(abs A)",
            "(A `quot` 2)",
            "(A `mod` (-3))",
            "(2 * A)",
        ],
    );
    form.replace('A', &number(rng, 0)).replace('B', &number(rng, 0))
}

fn condition(rng: &mut Rng) -> String {
    format!("({} {} {})", number(rng, 1), pick(rng, &["<", "<=", "==", "/="]), number(rng, 0))
}

fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}
