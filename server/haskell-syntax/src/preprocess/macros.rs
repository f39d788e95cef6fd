//! CPP's macros, expanded as text, as the traditional mode that GHC uses does.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::CppFlag;
use crate::lexer::{is_identifier_part, is_symbol};
use crate::limits;

/// GHC 9.12 on 64-bit Linux.
const PREDEFINED: [&str; 9] = [
    "__GLASGOW_HASKELL__ 912",
    "__GLASGOW_HASKELL_FULL_VERSION__ 9.12.2",
    "__GLASGOW_HASKELL_PATCHLEVEL1__ 2",
    "__GLASGOW_HASKELL_TH__ 1",
    "__IO_MANAGER_MIO__ 1",
    "__linux__ 1",
    "linux_HOST_OS 1",
    "x86_64_HOST_ARCH 1",
    "WORD_SIZE_IN_BITS 64",
];

const VERSION_TEST: &str = "MIN_VERSION_";

/// What a call costs beyond its text, so that calls that produce nothing are bounded too.
const CALL_COST: usize = 16;

pub(super) struct TooLarge;

struct Macro {
    parameters: Option<Vec<String>>,
    body: String,
}

pub(super) struct Macros {
    definitions: FxHashMap<String, Rc<Macro>>,
    /// The macros whose bodies are being expanded. A macro is never expanded inside itself.
    active: Vec<Rc<Macro>>,
    depth: usize,
    budget: usize,
}

impl Macros {
    pub(super) fn new(flags: &[CppFlag<'_>]) -> Macros {
        let definitions = FxHashMap::default();
        let mut macros =
            Macros { definitions, active: Vec::new(), depth: 0, budget: limits::MACRO_OUTPUT };
        PREDEFINED.iter().for_each(|definition| macros.define(definition));
        for flag in flags {
            match *flag {
                CppFlag::Define(definition) => {
                    let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
                    macros.define(&format!("{name} {value}"));
                }
                CppFlag::Undefine(name) => macros.undefine(name),
                CppFlag::IncludeFolder(_) | CppFlag::Include(_) => {}
            }
        }
        macros
    }

    /// Takes what follows `#define`.
    pub(super) fn define(&mut self, definition: &str) {
        let (name, rest) = split_identifier(definition);
        let (parameters, body) = match rest.strip_prefix('(').and_then(|it| it.split_once(')')) {
            Some((list, body)) => {
                (Some(list.split(',').map(|it| it.trim().to_owned()).collect()), body)
            }
            None => (None, rest),
        };
        let definition = Macro { parameters, body: body.trim().to_owned() };
        self.definitions.insert(name.to_owned(), Rc::new(definition));
    }

    pub(super) fn undefine(&mut self, name: &str) {
        self.definitions.remove(name);
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.definitions.contains_key(name) || name.starts_with(VERSION_TEST)
    }

    pub(super) fn spend(&mut self, bytes: usize) -> Result<(), TooLarge> {
        self.budget = self.budget.saturating_sub(bytes + CALL_COST);
        if self.budget == 0 { Err(TooLarge) } else { Ok(()) }
    }

    pub(super) fn expand_condition(&mut self, condition: &str) -> Result<String, TooLarge> {
        let (mut text, mut copied, mut position) = (String::new(), 0, 0);
        while let Some(word) = next_word(condition, position) {
            position = word.end;
            if &condition[word.clone()] != "defined" {
                continue;
            }
            let Some(name) = next_word(condition, position) else { break };
            // Brackets around the name stay, around its answer.
            text.push_str(&condition[copied..word.start]);
            text.push_str(&condition[word.end..name.start]);
            text.push(if self.is_defined(&condition[name.clone()]) { '1' } else { '0' });
            (copied, position) = (name.end, name.end);
        }
        self.expand(&(text + &condition[copied..]))
    }

    fn expand(&mut self, text: &str) -> Result<String, TooLarge> {
        if self.depth == limits::MACRO_NESTING {
            return Err(TooLarge);
        }
        self.spend(text.len())?;
        self.depth += 1;
        let expanded = self.expand_calls(text);
        self.depth -= 1;
        expanded
    }

    fn expand_calls(&mut self, text: &str) -> Result<String, TooLarge> {
        let (mut result, mut copied) = (String::new(), 0);
        while let Some((call, expansion)) = self.next_call(text, copied) {
            result.push_str(&text[copied..call.start]);
            result.push_str(&expansion?);
            copied = call.end;
        }
        Ok(result + &text[copied..])
    }

    /// The first call of a macro from `position` on, and what it expands to.
    pub(super) fn next_call(
        &mut self,
        text: &str,
        mut position: usize,
    ) -> Option<(Range<usize>, Result<String, TooLarge>)> {
        while let Some(word) = next_word(text, position) {
            position = word.end;
            let name = &text[word.clone()];
            let definition = self.definitions.get(name).cloned();
            match &definition {
                Some(it) if self.active.iter().any(|active| Rc::ptr_eq(active, it)) => continue,
                Some(it) if it.parameters.is_none() => return Some((word, self.call(it, &[]))),
                None if !name.starts_with(VERSION_TEST) => continue,
                _ if !text[position..].trim_start().starts_with('(') => continue,
                _ if self.budget == 0 => return Some((word, Err(TooLarge))),
                _ => {}
            }
            let Some((arguments, length)) = arguments(&text[position..]) else {
                if self.spend(text.len() - position).is_err() {
                    return Some((word, Err(TooLarge)));
                }
                continue;
            };
            let expansion = match definition {
                Some(definition) => self.call(&definition, &arguments),
                None => {
                    Ok(u8::from(has_version(&name[VERSION_TEST.len()..], &arguments)).to_string())
                }
            };
            return Some((word.start..position + length, expansion));
        }
        None
    }

    fn call(&mut self, definition: &Rc<Macro>, arguments: &[&str]) -> Result<String, TooLarge> {
        let arguments = arguments.iter().map(|it| self.expand(&it.replace(['\n', '\r'], " ")));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let Macro { parameters, body } = &**definition;
        self.spend(body.len())?;
        let (mut text, mut copied) = (String::new(), 0);
        while let Some(word) = next_word(body, copied) {
            let name = &body[word.clone()];
            let index = parameters.iter().flatten().position(|it| it == name);
            let value = index.and_then(|it| arguments.get(it)).map_or(name, String::as_str);
            self.spend(value.len())?;
            text.push_str(&body[copied..word.start]);
            text.push_str(value);
            copied = word.end;
        }
        self.active.push(definition.clone());
        let expanded = self.expand(&(text + &body[copied..]).replace("/**/", ""));
        self.active.pop();
        expanded
    }
}

/// Libraries that do not ship with the compiler are taken to be newer than any test of them.
fn has_version(package: &str, wanted: &[&str]) -> bool {
    let current = match package {
        "GLASGOW_HASKELL" | "ghc" | "ghc_boot" | "ghc_lib" | "ghc_lib_parser" => [9, 12, 2, 0],
        "base" => [4, 21, 0, 0],
        "template_haskell" => [2, 23, 0, 0],
        "stm" => [2, 5, 3, 1],
        _ => return true,
    };
    wanted.iter().map(|it| it.trim().parse().unwrap_or(0_u32)).le(current)
}

pub(super) fn split_identifier(text: &str) -> (&str, &str) {
    text.split_at(text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len()))
}

/// The length of the string, character or line comment at `position`, or else of one character.
fn opaque_length(text: &str, position: usize) -> usize {
    let rest = &text[position..];
    let line = || rest.bytes().take_while(|it| !matches!(it, b'\n' | b'\r'));
    match rest.as_bytes() {
        [b'\'', _, b'\'', ..] => 3,
        [b'\'', b'\\', _, b'\'', ..] => 4,
        [b'"', ..] => {
            let mut escaped = false;
            let closes = |byte| {
                let closes = byte == b'"' && !escaped;
                escaped = byte == b'\\' && !escaped;
                closes
            };
            line().skip(1).position(closes).map_or_else(|| line().count(), |it| it + 2)
        }
        [b'-', b'-', ..]
            if !text[..position].ends_with(is_symbol)
                && !rest.trim_start_matches('-').starts_with(is_symbol) =>
        {
            line().count()
        }
        _ => rest.chars().next().map_or(1, char::len_utf8),
    }
}

fn next_word(text: &str, mut position: usize) -> Option<Range<usize>> {
    loop {
        let rest = &text[position..];
        let first = rest.chars().next()?;
        if first.is_alphanumeric() || first == '_' {
            return Some(
                position..position + rest.find(|it| !is_identifier_part(it)).unwrap_or(rest.len()),
            );
        }
        position += if first == ' ' { 1 } else { opaque_length(text, position) };
    }
}

/// The arguments in the brackets that `text` starts with, and the length through the closing one.
fn arguments(text: &str) -> Option<(Vec<&str>, usize)> {
    let mut position = text.find('(')? + 1;
    let (mut arguments, mut start, mut depth) = (Vec::new(), position, 0_usize);
    loop {
        match text.as_bytes().get(position)? {
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            byte @ (b')' | b',') if depth == 0 => {
                arguments.push(text[start..position].trim());
                start = position + 1;
                if *byte == b')' {
                    return Some((arguments, start));
                }
            }
            _ => {}
        }
        let is_prime =
            text[position..].starts_with('\'') && text[..position].ends_with(is_identifier_part);
        position += if is_prime { 1 } else { opaque_length(text, position) };
    }
}
