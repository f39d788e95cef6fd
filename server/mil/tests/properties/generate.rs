//! Random programs whose threads nest, share and hand over locks in every way that MIL has.
//!
//! Locks have ranks, and the lock of rank `i` is in register `i + 1`. Every block takes all of
//! them, in an order of its own.

use std::collections::BTreeSet;

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Discipline {
    /// Locks are taken in the order of their ranks.
    Ranked,
    Free,
}

/// A text with the order of the ranks after each binder, between `«` and `»`.
pub(crate) struct Generated(String);

impl Generated {
    pub(crate) fn new(random: &mut Rng, discipline: Discipline) -> Generated {
        let locks = random.usize(2..=4);
        let mut generator = Generator { random, discipline, locks, blocks: Vec::new(), names: 0 };
        generator.main();
        Generated(generator.blocks.join(""))
    }

    /// Keeps the written order of each binder for which `keep` says so.
    pub(crate) fn text(&self, mut keep: impl FnMut() -> bool) -> String {
        let pieces = self.0.split(['«', '»']).enumerate();
        pieces.filter(|(at, _)| at % 2 == 0 || keep()).map(|(_, piece)| piece).collect()
    }
}

#[derive(Clone, Default)]
struct State {
    held: BTreeSet<usize>,
    /// The lock whose result waits in r10.
    waiting: Option<usize>,
    /// The lock that guards the tuple in r11.
    guard: Option<usize>,
}

struct Generator<'a> {
    random: &'a mut Rng,
    discipline: Discipline,
    locks: usize,
    blocks: Vec<String>,
    names: usize,
}

/// A block's label, and the ranks of its parameters.
struct Target {
    label: String,
    ranks: Vec<usize>,
}

impl Generator<'_> {
    fn main(&mut self) {
        let (names, ranks) = (self.plain_names(), self.shuffled_ranks());
        let mut body = String::new();
        for (binder, rank) in binders(&ranks, &names).iter().zip(&ranks) {
            body += &format!("  {binder}, r{} := newLock\n", rank + 1);
        }
        for _ in 0..self.random.usize(2..=3) {
            let thread = self.block(State::default(), 5);
            body += &format!("  fork {}\n", call(&thread, &names));
        }
        self.blocks.push(format!("main () {{\n{body}  done\n}}\n"));
    }

    /// A block that takes up to `fuel` more steps, then lets go of its locks and ends.
    fn block(&mut self, entry: State, fuel: usize) -> Target {
        let own = Target { label: self.fresh("b"), ranks: self.shuffled_ranks() };
        let (mut state, mut names, mut body) = (entry.clone(), self.plain_names(), String::new());
        let highest = state.held.last().filter(|_| self.discipline == Discipline::Ranked);
        let free = (0..self.locks).filter(|it| !state.held.contains(it) && Some(it) > highest);
        let free = self.random.choice(free.collect::<Vec<_>>());
        let held = self.random.choice(state.held.iter().copied());
        match (state.waiting, self.random.u32(..12), free, held) {
            (Some(lock), ..) => {
                state.waiting = None;
                body += &self.critical(&state, lock, fuel);
                body += &self.leave(&state);
            }
            _ if fuel == 0 => body += &self.leave(&state),
            (_, 0..6, Some(lock), _) => {
                body += &format!("  r10 := testSetLock r{}\n", lock + 1);
                let (again, verb) = (call(&own, &names), self.random.u32(..5));
                if verb == 0 {
                    let decide = self.block(State { waiting: Some(lock), ..state }, fuel);
                    body += &self.go_on(&call(&decide, &names));
                } else {
                    body += &self.critical(&state, lock, fuel);
                    body += &self.go_on(&again);
                }
            }
            (_, choice, free, held) => {
                match (choice, free, held) {
                    (6, _, Some(lock)) => {
                        state.held.remove(&lock);
                        body += &format!("  unlock r{}\n", lock + 1);
                    }
                    (7, _, Some(lock)) => {
                        state.held.remove(&lock);
                        let child = State { held: [lock].into(), ..state.clone() };
                        body += &format!("  fork {}\n", call(&self.block(child, fuel / 3), &names));
                    }
                    (8, Some(lock), _) if state.guard != Some(lock) => {
                        names[lock] = "n".to_owned();
                        let others = (0..self.locks).filter(|&it| it != lock);
                        let ranks: Vec<_> = others.chain([lock]).collect();
                        let binder = binders(&ranks, &names).pop().unwrap();
                        body += &format!("  {binder}, r{} := newLock\n", lock + 1);
                    }
                    (_, _, Some(lock)) if state.guard.is_none() => {
                        state.guard = Some(lock);
                        body += &format!("  r11 := malloc [int]^l{lock}\n  r11[1] := 0\n");
                    }
                    _ => {}
                }
                if state.guard.is_some_and(|guard| state.held.contains(&guard)) {
                    body += "  r12 := r11[1]\n  r12 := r12 + 1\n  r11[1] := r12\n";
                }
                let next = self.block(state.clone(), fuel - 1);
                body += &match self.random.u32(..3) {
                    0 => self.through_pointer(&next, &state, &names),
                    _ => format!("  jump {}\n", call(&next, &names)),
                };
            }
        }
        self.emit(&own, &entry, "", &body);
        own
    }

    fn critical(&mut self, state: &State, lock: usize, fuel: usize) -> String {
        let mut inside = state.clone();
        inside.held.insert(lock);
        let region = self.block(inside, fuel.saturating_sub(1));
        format!("  if r10 = 0 jump {}\n", call(&region, &self.plain_names()))
    }

    /// In this thread, or in a new one as a sleep lock does.
    fn go_on(&mut self, code: &str) -> String {
        match self.random.u32(..4) {
            0 => format!("  fork {code}\n  done\n"),
            _ => format!("  jump {code}\n"),
        }
    }

    fn leave(&mut self, state: &State) -> String {
        let unlocks: Vec<_> =
            state.held.iter().map(|it| format!("  unlock r{}\n", it + 1)).collect();
        unlocks.concat() + "  done\n"
    }

    /// Passes `next`, with some of its arguments, to a block that gives it the rest.
    fn through_pointer(&mut self, next: &Target, state: &State, names: &[String]) -> String {
        let (applied, open) = next.ranks.split_at(self.random.usize(..self.locks));
        let mut inner = self.plain_names();
        open.iter().for_each(|&rank| inner[rank] = format!("k{rank}"));
        let bound = binders(&next.ranks, &inner).split_off(applied.len()).join(",");
        let pointer = format!(", r13: forall[{bound}].{}", self.signature(state, &inner, ""));
        let relay = Target { label: self.fresh("relay"), ranks: self.shuffled_ranks() };
        self.emit(
            &relay,
            state,
            &pointer,
            &format!("  jump r13{}\n", arguments(open, &self.plain_names())),
        );
        format!(
            "  r13 := {}{}\n  jump {}\n",
            next.label,
            arguments(applied, names),
            call(&relay, names)
        )
    }

    fn emit(&mut self, target: &Target, state: &State, more_registers: &str, body: &str) {
        let names = self.plain_names();
        let (label, binders) = (&target.label, binders(&target.ranks, &names).join(","));
        let signature = self.signature(state, &names, more_registers);
        self.blocks.push(format!("{label} forall[{binders}].{signature} {{\n{body}}}\n"));
    }

    fn signature(&self, state: &State, names: &[String], more_registers: &str) -> String {
        let lock = |(rank, name)| format!("r{}: <{name}>^{name}", rank + 1);
        let mut registers: Vec<_> = names.iter().enumerate().map(lock).collect();
        registers.extend(state.waiting.map(|rank| format!("r10: {}", names[rank])));
        registers.extend(state.guard.map(|rank| format!("r11: <int>^{}", names[rank])));
        let held = joined(state.held.iter(), names);
        format!("({}{more_registers}) requires {{{held}}}", registers.join(", "))
    }

    fn plain_names(&self) -> Vec<String> {
        (0..self.locks).map(|rank| format!("l{rank}")).collect()
    }

    fn shuffled_ranks(&mut self) -> Vec<usize> {
        let mut ranks: Vec<_> = (0..self.locks).collect();
        self.random.shuffle(&mut ranks);
        ranks
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }
}

fn binders(ranks: &[usize], names: &[String]) -> Vec<String> {
    let binder = |(at, &rank): (usize, &usize)| {
        let below = joined(ranks[..at].iter().filter(|&&it| it < rank), names);
        let above = joined(ranks[..at].iter().filter(|&&it| it > rank), names);
        format!("{}«::({{{below}}},{{{above}}})»", names[rank])
    };
    ranks.iter().enumerate().map(binder).collect()
}

fn call(target: &Target, names: &[String]) -> String {
    format!("{}{}", target.label, arguments(&target.ranks, names))
}

fn arguments(ranks: &[usize], names: &[String]) -> String {
    if ranks.is_empty() { String::new() } else { format!("[{}]", joined(ranks.iter(), names)) }
}

fn joined<'a>(ranks: impl Iterator<Item = &'a usize>, names: &[String]) -> String {
    ranks.map(|&rank| names[rank].as_str()).collect::<Vec<_>>().join(",")
}

/// One slip of the kind that a programmer makes. Most give a program that still parses.
pub(crate) fn mutate(text: &str, random: &mut Rng) -> String {
    let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
    let ordinary =
        |line: &String| line.starts_with("  ") && !line.starts_with("  jump") && line != "  done";
    let candidates: Vec<_> = (0..lines.len()).filter(|&at| ordinary(&lines[at])).collect();
    let at = random.choice(candidates).unwrap();
    let (one, other) = (random.usize(..3), random.usize(..3));
    match random.u32(..7) {
        0 => _ = lines.remove(at),
        1 => lines.insert(at, lines[at].clone()),
        2 if ordinary(&lines[at + 1]) => lines.swap(at, at + 1),
        3 => lines[at] = lines[at].replace(&format!("r{}", one + 1), &format!("r{}", other + 1)),
        4 => lines.insert(at, format!("  r10 := {}", ["0", "?l0", "r10"][one])),
        kind => {
            // Gives one lock for two, or two the other way round, in types and registers alike.
            let calls = (0..lines.len())
                .filter(|&at| lines[at].starts_with("  ") && lines[at].ends_with(']'));
            let at = random.choice(calls.collect::<Vec<_>>()).unwrap();
            let (a, b, x, y) = (format!("l{one}"), format!("l{other}"), one + 1, other + 1);
            lines[at] = match kind {
                5 => format!("  r{x} := r{y}\n{}", lines[at].replace(&a, &b)),
                _ => {
                    let swapped = lines[at].replace(&a, "#").replace(&b, &a).replace('#', &b);
                    format!("  r20 := r{x}; r{x} := r{y}; r{y} := r20\n{swapped}")
                }
            };
        }
    }
    lines.join("\n")
}
