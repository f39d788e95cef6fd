//! Mutations of whole words and lines. Those of bytes seldom leave a program that parses, and so
//! seldom reach what comes after the parser.

use fastrand::Rng;
use libfuzzer_sys::fuzzer_mutate;

/// Changes `buffer[..size]` in place, and gives its new size.
pub fn mutate(buffer: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut random = Rng::with_seed(seed.into());
    let text = String::from_utf8_lossy(&buffer[..size]);
    let mutated = match random.u8(..6) {
        0 | 1 => None,
        2 => rearrange(text.split_inclusive('\n').collect(), &mut random),
        3 => rearrange(words(&text), &mut random),
        _ => replace_with_its_like(words(&text), &mut random),
    };
    match mutated {
        Some(text) if text.len() <= max_size => {
            buffer[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        _ => fuzzer_mutate(buffer, size, max_size),
    }
}

#[derive(PartialEq)]
enum Class {
    Lower,
    Upper,
    Number,
    Space,
    Bracket,
    Operator,
}

fn class(word: &str) -> Class {
    match word.chars().next().unwrap_or(' ') {
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' => Class::Bracket,
        first if first.is_uppercase() => Class::Upper,
        first if first.is_numeric() => Class::Number,
        first if first.is_whitespace() => Class::Space,
        first if is_in_name(first) => Class::Lower,
        _ => Class::Operator,
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

/// Pieces that make up the whole text.
fn words(mut text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while !text.is_empty() {
        let end = match class(text) {
            Class::Bracket => Some(1),
            Class::Lower | Class::Upper | Class::Number => text.find(|it| !is_in_name(it)),
            same => text.char_indices().map(|(at, _)| at).find(|&at| class(&text[at..]) != same),
        };
        let (word, rest) = text.split_at(end.unwrap_or(text.len()));
        words.push(word);
        text = rest;
    }
    words
}

/// Drops, copies or moves a short run of pieces.
fn rearrange(mut pieces: Vec<&str>, random: &mut Rng) -> Option<String> {
    let start = random.choice(0..pieces.len())?;
    let run = start..pieces.len().min(start + random.usize(1..=4));
    let inserted = match random.u8(..3) {
        0 => {
            pieces.drain(run);
            String::new()
        }
        1 => pieces[run].concat(),
        _ => pieces.drain(run).collect(),
    };
    let (before, after) = pieces.split_at(random.usize(..=pieces.len()));
    Some(before.concat() + &inserted + &after.concat())
}

fn replace_with_its_like(mut words: Vec<&str>, random: &mut Rng) -> Option<String> {
    let places = (0..words.len()).filter(|&at| class(words[at]) != Class::Space);
    let place = random.choice(Vec::from_iter(places))?;
    let old = words[place];
    let alike = words.iter().copied().filter(|&it| it != old && class(it) == class(old));
    words[place] = random.choice(Vec::from_iter(alike))?;
    Some(words.concat())
}
