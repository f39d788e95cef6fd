use crate::fixture::Fixture;

const PROJECT: &str = "module Main where
import Other
{- CONTRACT first :: Ok -> {r | r > 0} -}
first :: Int -> Int
first n = second n + 1
second n = other n * 2
third :: Int
third = first 3
-- /Other.hs
module Other where
other :: Int -> Int
other n = n - 4
-- /Unused.hs
module Unused where
unused = ()";

/// How many bodies are lowered, and how many are inferred, after the edit.
fn work_after(old: &str, new: &str) -> [usize; 2] {
    let mut fixture = Fixture::new(PROJECT);
    fixture.core();
    fixture.runs([]);
    fixture.replace(old, new);
    let core = fixture.core();
    let work = fixture.runs(["lowered", "typing"]);
    assert_eq!(core, Fixture::new(&PROJECT.replacen(old, new, 1)).core());
    work
}

#[test]
fn a_blank_line_repeats_nothing() {
    assert_eq!(work_after("module Main", "\nmodule Main"), [0, 0]);
}

#[test]
fn space_within_a_body_is_not_inferred_again() {
    assert_eq!(work_after("n + 1", "n   + 1"), [1, 0]);
}

#[test]
fn an_edit_to_a_body_repeats_that_body_alone() {
    assert_eq!(work_after("n + 1", "n + 10"), [1, 1]);
    assert_eq!(work_after("n * 2", "n * 20"), [1, 1]);
    assert_eq!(work_after("n - 4", "n - 40"), [0, 0]);
}

#[test]
fn a_new_definition_is_the_only_one_inferred() {
    assert_eq!(work_after("third ::", "fourth x = x\nthird ::")[1], 1);
}

#[test]
fn only_what_is_asked_for_is_done() {
    let fixture = Fixture::new(PROJECT);
    fixture.program().inference(fixture.function("third"));
    let [lowered, inferred, parsed] = fixture.runs(["lowered", "typing", "parsed_file"]);
    assert_eq!([lowered, inferred], [1, 1]);
    fixture.program().modules().iter().for_each(|&it| _ = fixture.program().functions(it));
    assert_eq!(fixture.runs(["parsed_file"]), [1], "only `Unused` was left, after {parsed}");
}
