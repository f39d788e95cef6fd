//! CPP's directives: conditionals, definitions and includes.

use std::ops::Range;
use std::path::Path;

use rowan::TextRange;

use super::macros::{Macros, TooLarge, split_identifier};
use super::{CppFlag, OffsetMap, Preprocessed, Source, condition, lines};
use crate::SyntaxKind::{self, COMMENT, DIRECTIVE, INACTIVE};
use crate::lexer::text_range;
use crate::{ErrorKind, Include, IncludeResolver, ParseError, limits};

/// Stands in for an expansion that failed. No declaration that holds it parses.
pub(super) const POISON: &str = "\0";

type Hidden = Vec<(TextRange, SyntaxKind)>;

pub(super) fn run(
    code: &str,
    start: usize,
    flags: &[CppFlag<'_>],
    resolver: Option<IncludeResolver<'_>>,
) -> (Hidden, Preprocessed) {
    let mut macros = Macros::new(flags);
    let mut file = File::new(code, &mut macros, Search { resolver, flags, header: None }, 0);
    for flag in flags {
        if let CppFlag::Include(name) = flag {
            file.include(&format!("<{name}>"), text_range(start..start));
        }
    }
    file.read(start)
}

/// How a file finds those that it includes.
#[derive(Clone, Copy)]
struct Search<'a> {
    resolver: Option<IncludeResolver<'a>>,
    flags: &'a [CppFlag<'a>],
    /// Its own path, unless it is the module.
    header: Option<&'a Path>,
}

/// The name and the rest of a directive.
pub(super) fn split(line: &str) -> Option<(&str, &str)> {
    let (name, rest) = split_identifier(line.strip_prefix('#')?.trim_start());
    let known = matches!(name, "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif")
        || matches!(name, "define" | "undef" | "include" | "error" | "warning" | "line" | "pragma");
    known.then_some((name, rest.trim_start()))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Active,
    /// No branch of this conditional has been taken yet.
    Waiting,
    Finished,
}

struct File<'a> {
    code: &'a str,
    macros: &'a mut Macros,
    search: Search<'a>,
    depth: usize,
    conditionals: Vec<(Branch, TextRange)>,
    hidden: Hidden,
    result: Preprocessed,
}

impl<'a> File<'a> {
    fn new(code: &'a str, macros: &'a mut Macros, search: Search<'a>, depth: usize) -> Self {
        let result = Preprocessed::default();
        File { code, macros, search, depth, conditionals: Vec::new(), hidden: Vec::new(), result }
    }

    fn read(mut self, start: usize) -> (Hidden, Preprocessed) {
        let code = self.code;
        let last_comment_end = code.rfind("*/").unwrap_or(0);
        let mut done = start;
        for line in lines(code, start) {
            let text = &code[line.clone()];
            let indented = line.end - text.trim_start().len();
            if line.start < done {
                continue;
            } else if split(text).is_some() {
                self.ordinary_text(done..line.start);
                done = directive_end(code, line.start, last_comment_end);
                self.directive(text_range(line.start..done));
            } else if self.is_active()
                && code[indented..].starts_with("/*")
                && indented + 2 <= last_comment_end
            {
                self.ordinary_text(done..indented);
                done = code[indented + 2..].find("*/").map_or(code.len(), |it| indented + it + 4);
                self.hidden.push((text_range(indented..done), COMMENT));
            }
        }
        self.ordinary_text(done..code.len());
        if let Some(&(_, range)) = self.conditionals.first() {
            self.error(ErrorKind::Code, range, "this conditional has no `#endif`");
        }
        (self.hidden, self.result)
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|it| it.0 == Branch::Active)
    }

    fn error(&mut self, kind: ErrorKind, range: TextRange, message: &str) {
        let message = message.to_owned();
        self.result.errors.push(ParseError { kind, message, range, skipped: range });
    }

    /// Reported once: after the first, every expansion may fail for want of budget.
    fn too_large(&mut self, range: TextRange) {
        if self.result.errors.iter().rev().all(|it| it.kind != ErrorKind::TooLarge) {
            let (nesting, size) = (limits::MACRO_NESTING, limits::MACRO_OUTPUT >> 20);
            let message =
                format!("macros and includes may nest {nesting} deep and produce {size} MB");
            self.error(ErrorKind::TooLarge, range, &message);
        }
    }

    fn ordinary_text(&mut self, range: Range<usize>) {
        let text = &self.code[range.clone()];
        if !self.is_active() {
            let start = range.end - text.trim_start().len();
            let trimmed = text_range(start..start + text.trim().len());
            self.hidden.extend((!trimmed.is_empty()).then_some((trimmed, INACTIVE)));
            return;
        }
        let mut position = 0;
        while let Some((call, expansion)) = self.macros.next_call(text, position) {
            position = call.end;
            let call = text_range(range.start + call.start..range.start + call.end);
            self.replace(call, expansion);
        }
    }

    fn replace(&mut self, range: TextRange, expansion: Result<String, TooLarge>) {
        let expansion = expansion.unwrap_or_else(|TooLarge| {
            self.too_large(range);
            POISON.to_owned()
        });
        self.result.replacements.push((range, expansion));
    }

    fn directive(&mut self, range: TextRange) {
        self.hidden.push((range, DIRECTIVE));
        let line = logical_line(&self.code[range]);
        let Some((name, rest)) = split(&line) else { return };
        match name {
            "if" | "ifdef" | "ifndef" => {
                let branch =
                    if self.is_active() { self.test(name, rest, range) } else { Branch::Finished };
                self.conditionals.push((branch, range));
            }
            "elif" | "else" | "endif" => match self.conditionals.pop() {
                None => self.error(ErrorKind::Code, range, &format!("this `#{name}` has no `#if`")),
                Some(_) if name == "endif" => {}
                Some((Branch::Waiting, opening)) => {
                    let branch = self.test(name, rest, range);
                    self.conditionals.push((branch, opening));
                }
                Some((_, opening)) => self.conditionals.push((Branch::Finished, opening)),
            },
            _ if !self.is_active() => {}
            "define" => self.macros.define(rest),
            "undef" => self.macros.undefine(split_identifier(rest).0),
            "include" => self.include(rest.trim(), range),
            _ => {}
        }
    }

    fn test(&mut self, directive: &str, argument: &str, range: TextRange) -> Branch {
        let holds = match directive {
            "else" => true,
            "ifdef" => self.macros.is_defined(split_identifier(argument).0),
            "ifndef" => !self.macros.is_defined(split_identifier(argument).0),
            _ => match self.macros.expand_condition(argument).map(|it| condition::evaluate(&it)) {
                Ok(Some(value)) => value != 0,
                Ok(None) => {
                    self.error(ErrorKind::Code, range, "this condition cannot be evaluated");
                    false
                }
                Err(TooLarge) => {
                    self.too_large(range);
                    false
                }
            },
        };
        if holds { Branch::Active } else { Branch::Waiting }
    }

    fn include(&mut self, spelled: &str, range: TextRange) {
        let Search { resolver, flags, header } = self.search;
        let (name, is_quoted) = (spelled.trim_matches(['"', '<', '>']), spelled.starts_with('"'));
        let include = Include { name, is_quoted, header, flags };
        let Some((path, text)) = resolver.and_then(|resolve| resolve(include)) else {
            self.result.missing_includes.push(range);
            return;
        };
        let code = self.included_code(&path, &text, range);
        if !code.as_ref().is_ok_and(|code| code.trim().is_empty()) {
            self.replace(range, code);
        }
    }

    /// What is left of an included file once its directives have run.
    fn included_code(
        &mut self,
        path: &Path,
        text: &str,
        range: TextRange,
    ) -> Result<String, TooLarge> {
        // Spending all ends at once a file that includes itself more than once.
        let is_too_deep = self.depth == limits::MACRO_NESTING;
        self.macros.spend(if is_too_deep { limits::MACRO_OUTPUT } else { text.len() })?;
        let text = text.trim_start_matches(super::BYTE_ORDER_MARK);
        let search = Search { header: Some(path), ..self.search };
        let (hidden, inner) = File::new(text, self.macros, search, self.depth + 1).read(0);
        if inner.errors.iter().any(|it| it.kind == ErrorKind::TooLarge) {
            return Err(TooLarge);
        }
        if let Some(error) = inner.errors.first() {
            self.error(error.kind, range, &format!("in the included file, {}", error.message));
        }
        self.result.missing_includes.extend(inner.missing_includes.first().map(|_| range));
        let mut source = Source::plain(text, Default::default());
        source.hide(hidden);
        Ok(OffsetMap::expand(&source.code, &inner.replacements).0)
    }
}

/// A directive goes on past a line that ends in a backslash, and to the end of a C comment.
fn directive_end(code: &str, start: usize, last_comment_end: usize) -> usize {
    let mut in_comment = false;
    let mut continues = |line: &Range<usize>| {
        let text = &code[line.clone()];
        let (opened, closed) = (text.rfind("/*"), text.rfind("*/"));
        if opened != closed {
            in_comment = opened > closed && last_comment_end >= line.end;
        }
        in_comment || text.trim_end().ends_with('\\')
    };
    lines(code, start).find(|line| !continues(line)).map_or(code.len(), |line| line.end)
}

/// A directive on one line, without its C comments. `/**/` stays, for a macro to paste words with.
fn logical_line(directive: &str) -> String {
    let joined: String = lines(directive, 0)
        .map(|line| &directive[line])
        .map(|line| line.trim_end().strip_suffix('\\').unwrap_or(line))
        .collect();
    let mut result = String::new();
    let mut rest = joined.as_str();
    while let Some((before, inside)) = rest.split_once("/*")
        && let Some((comment, after)) = inside.split_once("*/")
    {
        result.push_str(before);
        result.push_str(if comment.is_empty() { "/**/" } else { " " });
        rest = after;
    }
    result + rest
}
