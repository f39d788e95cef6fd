//! Holds findings and destinations to brute force on random transactions.

use std::collections::BTreeSet;

use base::{Code, Verdict};
use interlock_warp::destinations::Table;
use interlock_warp::interleavings::Search;
use interlock_warp::machine::Value;
use itertools::Itertools;

use crate::model::{Instance, NULL, Transaction, fresh};
use crate::with_file;

type Outcome = (Vec<u32>, Vec<u32>);

struct World<'a> {
    group: &'a [&'a Transaction],
    instances: Vec<Instance>,
    map: Vec<u32>,
}

impl World<'_> {
    fn serial(&self, order: &[usize]) -> Outcome {
        let (mut results, mut map) = (vec![NULL; order.len()], self.map.clone());
        for &at in order {
            results[at] = self.group[at].run_alone(&self.instances[at], &mut map);
        }
        (results, map)
    }

    /// Every schedule that extends this one. An instance is resumed by replaying its answers.
    fn schedules(
        &self,
        answers: &mut [Vec<u32>],
        map: &mut [u32],
        schedule: &mut Vec<usize>,
        visit: &mut dyn FnMut(&[usize], Outcome),
    ) {
        let mut results = Vec::new();
        for at in 0..self.group.len() {
            let (mut known, mut next) = (answers[at].iter().copied(), None);
            results.extend(self.group[at].run(&self.instances[at], &mut |key, operation| {
                known.next().or_else(|| next.replace((key, operation)).and(None))
            }));
            if let Some((key, operation)) = next {
                answers[at].push(operation.apply(&mut map[key]));
                schedule.push(at);
                self.schedules(answers, map, schedule, visit);
                schedule.pop();
                map[key] = answers[at].pop().unwrap();
            }
        }
        if results.len() == self.group.len() {
            visit(schedule, (results, map.to_vec()));
        }
    }
}

/// Lists of numbers in which each is at most one more than the greatest before it.
fn aliasings(length: usize) -> Vec<Vec<usize>> {
    (0..length).fold(vec![Vec::new()], |lists, _| {
        let extend = |list: Vec<usize>| {
            let next = list.iter().max().map_or(0, |it| it + 1);
            (0..=next).map(move |it| [&list[..], &[it]].concat())
        };
        lists.into_iter().flat_map(extend).collect()
    })
}

/// For each instance, the length of the shortest bad schedule that interrupts it.
fn brute_force(group: &[&Transaction]) -> Vec<Option<usize>> {
    let size = group.len();
    let mut shortest = vec![None::<usize>; size];
    let has_flag = group.iter().any(|it| it.source("").contains("(f)"));
    let aliasings_of_keys = aliasings(group.iter().map(|it| it.keys).sum());
    // Three instances have a key each, and unless it is the same one they are a pair and a single.
    for keys in aliasings_of_keys.into_iter().filter(|it| size == 2 || *it == [0, 0, 0]) {
        // The first of the values stands for null, which no parameter is.
        let values = aliasings(1 + size + keys.iter().max().unwrap() + 1);
        let values = values.iter().filter(|it| !it[1..=size].contains(&0));
        for (values, flags) in values.cartesian_product(0..if has_flag { 1 << size } else { 1 }) {
            let mut keys = keys.iter().copied();
            let instance = |number: usize| Instance {
                number,
                keys: keys.by_ref().take(group[number].keys).collect(),
                value: values[1 + number] as u32,
                flag: flags >> number & 1 == 1,
            };
            let map = values[1 + size..].iter().map(|&it| it as u32).collect_vec();
            let world = World { group, instances: (0..size).map(instance).collect(), map };
            let serial: BTreeSet<_> =
                (0..size).permutations(size).map(|it| world.serial(&it)).collect();
            let mut visit = |schedule: &[usize], outcome| {
                for at in (0..size).filter(|_| !serial.contains(&outcome)) {
                    if schedule.iter().dedup().filter(|&&it| it == at).count() > 1 {
                        shortest[at] = Some(schedule.len().min(shortest[at].unwrap_or(usize::MAX)));
                    }
                }
            };
            world.schedules(
                &mut vec![Vec::new(); size],
                &mut world.map.clone(),
                &mut Vec::new(),
                &mut visit,
            );
        }
    }
    shortest
}

fn number(value: Value) -> u32 {
    match value {
        Value::Null => NULL,
        Value::Given(given) => u32::from(given) + 1,
        Value::Fresh { instance, site, occurrence: 0 } => fresh(instance.into(), site.index()),
        other => panic!("{other:?} is no value of the model"),
    }
}

fn random_pair(seed: u64, keys: usize) -> ([Transaction; 2], String) {
    let mut random = fastrand::Rng::with_seed(seed);
    let pair = [keys, 1].map(|keys| Transaction::random(&mut random, keys));
    let source = pair[0].source("a") + &pair[1].source("b");
    (pair, source)
}

#[test]
fn bad_schedules_are_those_of_brute_force_and_as_short() {
    let mut bad = 0;
    for seed in 0..600 {
        let ([a, b], source) = random_pair(seed, 1 + seed as usize % 2);
        let methods = with_file(&source, interlock_warp::runnable).expect(&source);
        let search = Search::of(&[&methods[0], &methods[1]], &|| {});
        let found =
            search.witnesses.iter().map(|it| Some(it.as_ref()?.schedule.len())).collect_vec();
        assert!(search.is_complete, "{source}");
        assert_eq!(found, brute_force(&[&a, &b]), "seed {seed}\n{source}");
        bad += usize::from(found != [None, None]);
    }
    assert!((50..550).contains(&bad), "{bad} of 600 are bad, which tests one side too little");
}

#[test]
fn a_file_has_a_finding_exactly_when_brute_force_of_three_finds_one() {
    let mut verdicts = BTreeSet::new();
    // Brute force takes time exponential in the number of operations.
    let pairs = (1000..).map(|seed| (seed, random_pair(seed, 1)));
    let is_small =
        |source: &str| source.matches("m.").count() + source.matches("while").count() <= 3;
    for (seed, (pair, source)) in pairs.filter(|(_, (_, source))| is_small(source)).take(300) {
        let findings = with_file(&source, interlock_warp::findings_with_schedules);
        let mut groups =
            [2, 3].into_iter().flat_map(|size| pair.iter().combinations_with_replacement(size));
        let is_bad = groups.any(|group| brute_force(&group).iter().any(Option::is_some));
        let verdict = findings.obligations[0].verdict;
        assert_eq!(verdict == Verdict::Violated, is_bad, "seed {seed}\n{source}");
        assert_eq!(findings.diagnostics.iter().any(|it| it.code == Code::NotSerializable), is_bad);
        verdicts.insert(verdict);
    }
    assert_eq!(verdicts.len(), 3);
}

#[test]
fn each_destination_is_the_outcome_of_its_serial_order() {
    for seed in 2000..2150 {
        let ([a, b], source) = random_pair(seed, 2);
        let methods = with_file(&source, interlock_warp::runnable).expect(&source);
        let table = Table::of(&[&methods[0], &methods[1]]);
        assert!(table.is_complete && !table.rows.is_empty());
        let numbers = |values: &[Value]| values.iter().map(|&it| number(it)).collect_vec();
        for row in &table.rows {
            let instance = |(at, arguments): (usize, &Vec<Value>)| {
                let [keys @ .., value, flag] = &arguments[..] else { panic!("{arguments:?}") };
                let key =
                    |it: &Value| if let Value::Key(key) = it { usize::from(*key) } else { 99 };
                let (keys, flag) = (keys.iter().map(key).collect(), *flag == Value::Flag(true));
                Instance { number: at, keys, value: number(*value), flag }
            };
            let instances = row.entry.arguments.iter().enumerate().map(instance).collect();
            let world = World { group: &[&a, &b], instances, map: numbers(&row.entry.map) };
            for (order, destination) in &row.orders {
                let found = destination.as_ref().map(|it| (numbers(&it.results), numbers(&it.map)));
                assert_eq!(found, Ok(world.serial(order)), "seed {seed}\n{source}");
            }
        }
    }
}
