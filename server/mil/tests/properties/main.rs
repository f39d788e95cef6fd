//! Holds the checker to the machine on seeded random programs. `INTERLOCK_SEEDS=10000` tries more.

mod generate;

use std::ops::{ControlFlow, Range};

use base::{Diagnostic, SourceFile, Verdict};
use fastrand::Rng;
use interlock_mil::machine::{self, Ending, Event, Exploration, Fault, Machine, Trouble};
use interlock_mil::syntax::Parse;
use proptest::prelude::*;
use rowan::ast::AstNode;
use salsa::DatabaseImpl;

use crate::generate::{Discipline, Generated, mutate};

const EXPLORE_STEPS: usize = 60_000;

fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("INTERLOCK_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

struct Subject {
    db: DatabaseImpl,
    file: SourceFile,
}

impl Subject {
    fn new(text: &str) -> Subject {
        let db = DatabaseImpl::new();
        let file = SourceFile::new(&db, "/subject.mil".into(), text.into());
        Subject { db, file }
    }

    fn text(&self) -> &str {
        self.file.text(&self.db)
    }

    fn is_accepted(&self) -> bool {
        let findings = interlock_mil::findings(&self.db, self.file);
        let is_verified = findings.obligations[0].verdict == Verdict::Verified;
        assert_eq!(is_verified, findings.diagnostics.is_empty(), "{}", self.text());
        is_verified
    }

    #[track_caller]
    fn assert_accepted(&self) {
        let diagnostics = interlock_mil::findings(&self.db, self.file).diagnostics;
        let describe =
            |it: &Diagnostic| format!("{}: {}", &self.text()[it.location.range], it.message);
        assert!(
            self.is_accepted(),
            "{:?}\n{}",
            Vec::from_iter(diagnostics.iter().map(describe)),
            self.text()
        );
    }

    fn machine(&self) -> Machine<'_> {
        Machine::new(interlock_mil::runnable(&self.db, self.file).unwrap(), None).unwrap()
    }
}

#[test]
fn a_program_on_one_order_is_accepted_with_any_part_of_that_order_written() {
    for seed in seeds(120) {
        let mut random = Rng::with_seed(seed);
        let program = Generated::new(&mut random, Discipline::Ranked);
        for share in [0, 2, 5, 8, 10] {
            Subject::new(&program.text(|| random.u32(..10) < share)).assert_accepted();
        }
    }
}

#[test]
fn a_program_on_one_order_halts() {
    for seed in seeds(100) {
        let program = Generated::new(&mut Rng::with_seed(seed), Discipline::Ranked);
        let subject = Subject::new(&program.text(|| false));
        let ending = machine::run(&mut subject.machine(), seed, 100_000, &mut |_, _, _| {
            ControlFlow::Continue(())
        });
        assert_eq!(ending, Ending::Halted, "{}", subject.text());
    }
}

#[test]
fn what_annotate_prints_checks_and_so_does_any_erasure_of_it() {
    let mut annotated_count = 0;
    for seed in seeds(150) {
        let mut random = Rng::with_seed(seed);
        let discipline = if random.bool() { Discipline::Ranked } else { Discipline::Free };
        let (program, share) = (Generated::new(&mut random, discipline), random.u32(..3));
        let subject = Subject::new(&program.text(|| random.u32(..10) < share));
        if !subject.is_accepted() {
            continue;
        }
        let annotated = Subject::new(&interlock_mil::annotate(&subject.db, subject.file).unwrap());
        annotated.assert_accepted();
        assert_eq!(interlock_mil::inferred_bounds(&annotated.db, annotated.file), Ok(Vec::new()));

        let mut partly = subject.text().to_owned();
        for (offset, bounds) in
            interlock_mil::inferred_bounds(&subject.db, subject.file).unwrap().iter().rev()
        {
            partly.insert_str((*offset).into(), if random.bool() { bounds } else { "" });
        }
        Subject::new(&partly).assert_accepted();
        annotated_count += 1;
    }
    assert!(annotated_count * 2 > seeds(150).end);
}

#[test]
fn no_accepted_program_races_deadlocks_or_leaks() {
    let (mut exhausted, mut rejected) = (0, 0);
    for seed in seeds(500) {
        let mut random = Rng::with_seed(seed);
        let discipline = if random.u32(..3) == 0 { Discipline::Free } else { Discipline::Ranked };
        let (program, share) = (Generated::new(&mut random, discipline), random.u32(..3) * 4);
        let mut text = program.text(|| random.u32(..10) < share);
        for _ in 0..random.u32(1..=2) {
            text = mutate(&text, &mut random);
        }
        let subject = Subject::new(&text);
        if !subject.is_accepted() {
            rejected += 1;
            continue;
        }
        let is_ruled_out =
            |it: &Trouble| !matches!(it, Trouble::Stuck { fault: Fault::Uninitialised, .. });
        match machine::explore(&subject.machine(), EXPLORE_STEPS, &is_ruled_out, &|| ()) {
            Exploration::Found { trouble, .. } => panic!("seed {seed}: {trouble:?}\n{text}"),
            Exploration::Safe { .. } => exhausted += 1,
            Exploration::OutOfSteps { .. } => {}
        }
    }
    let enough = seeds(500).end / 10;
    assert!(
        exhausted > enough && rejected > enough,
        "{exhausted} explored in full, {rejected} rejected"
    );
}

#[test]
fn every_reported_schedule_replays_to_a_deadlock() {
    let mut replayed = 0;
    for seed in seeds(100) {
        let program = Generated::new(&mut Rng::with_seed(seed), Discipline::Free);
        let subject = Subject::new(&program.text(|| false));
        let source_map = &interlock_mil::lower(&subject.db, subject.file).source_map;
        let findings = interlock_mil::findings_with_schedules(&subject.db, subject.file);
        for schedule in findings.diagnostics.iter().filter_map(|it| it.schedule.as_ref()) {
            let mut machine = subject.machine();
            for step in schedule {
                let next = machine.position(step.thread).map(|at| source_map.instruction(at));
                assert_eq!(next, Some(step.location.range), "{}", subject.text());
                machine.step(step.thread).unwrap();
            }
            let waits = machine.deadlocks().pop().unwrap_or_else(|| panic!("{}", subject.text()));

            // The forecast is not taken at its word: whatever runs next, those locks stay closed.
            for seed in 0..3 {
                let mut machine = machine.clone();
                for _ in 0..40 {
                    machine::run(&mut machine, seed, 50, &mut |machine, _, event| {
                        if let &Event::Released(lock) = event {
                            let lock = machine.lock_name(lock);
                            assert!(
                                waits.iter().all(|wait| wait.holds != lock),
                                "{}",
                                subject.text()
                            );
                        }
                        ControlFlow::Continue(())
                    });
                }
            }
            replayed += 1;
        }
    }
    assert!(replayed * 10 > seeds(100).end, "{replayed}");
}

fn token_soup() -> impl Strategy<Value = String> {
    const WORDS: &str = "main f l m r1 r2 r0 0 -1 ( ) { } [ ] < > ⟨ ^ , . ; : :: := = + ? ∀ forall requires \
        int if jump fork done unlock malloc newLock testSetLock \n \r --é (){ f(){ <l>^l r1:= l,r1:=newLock\n";
    let words = prop::sample::select(WORDS.split(' ').collect::<Vec<_>>());
    prop::collection::vec((words, prop::sample::select(&["", " "][..])), 0..60)
        .prop_map(|words| words.into_iter().flat_map(<[_; 2]>::from).collect())
}

fn damaged_program() -> impl Strategy<Value = String> {
    (any::<u64>(), 0..12_usize, token_soup()).prop_map(|(seed, length, soup)| {
        let mut random = Rng::with_seed(seed);
        let mut text = Generated::new(&mut random, Discipline::Free).text(|| random.bool());
        let start = random.usize(..text.len());
        let inserted = &soup[..soup.floor_char_boundary(random.usize(..12))];
        text.replace_range(start..text.len().min(start + length), inserted);
        text
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_is_given_back_and_checked_without_a_panic(
        text in prop_oneof![any::<String>(), token_soup(), damaged_program()]
    ) {
        let parse = Parse::new(&text);
        prop_assert_eq!(parse.tree().syntax().to_string(), text.as_str());
        let subject = Subject::new(&text);
        prop_assert!(parse.errors.is_empty() || !subject.is_accepted());
        subject.is_accepted();
        for offset in (0..=text.len() as u32).step_by(97) {
            interlock_mil::hover(&subject.db, subject.file, offset.into());
        }
    }
}
