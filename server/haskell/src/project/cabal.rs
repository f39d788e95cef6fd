//! Reads the components of a `.cabal` file. Its layout is a tree of indented lines.

use haskell_syntax::Edition;
use rustc_hash::FxHashMap;

use super::Component;
use crate::ir::Name;

const MAX_NESTING: usize = 32;
/// Common stanzas that import one another twice over would otherwise take exponential time.
const MAX_IMPORTS: usize = 10_000;

enum Entry {
    Field { name: String, value: String },
    Section { keyword: String, argument: String, entries: Vec<Entry> },
}

type Lines<'a> = std::iter::Peekable<std::vec::IntoIter<(usize, &'a str)>>;

fn entries(lines: &mut Lines<'_>, outer: Option<usize>, depth: usize) -> Vec<Entry> {
    let mut result = Vec::new();
    while let Some((indent, line)) = lines.next_if(|&(indent, _)| Some(indent) > outer) {
        let end = line.find(|it: char| !it.is_alphanumeric() && !"-_".contains(it));
        let (name, rest) = line.split_at(end.unwrap_or(line.len()));
        let name = name.to_ascii_lowercase();
        if let Some(value) = rest.trim_start().strip_prefix(':') {
            let mut value = value.trim().to_owned();
            while let Some((_, line)) = lines.next_if(|&(inner, _)| inner > indent) {
                value.extend(["\n", line]);
            }
            result.push(Entry::Field { name, value });
        } else if depth < MAX_NESTING {
            let argument = rest.split("--").next().unwrap_or(rest);
            let argument = argument.trim_matches([' ', '\t', '{', '"']).to_owned();
            let entries = entries(lines, Some(indent), depth + 1);
            result.push(Entry::Section { keyword: name, argument, entries });
        }
    }
    result
}

pub(super) fn components(text: &str) -> Vec<Component> {
    let lines = text.lines().map(|line| (line.len() - line.trim_start().len(), line.trim()));
    let has_content = |line: &str| !matches!(line, "" | "{" | "}") && !line.starts_with("--");
    let lines: Vec<_> = lines.filter(|(_, line)| has_content(line)).collect();
    let top = entries(&mut lines.into_iter().peekable(), None, 0);

    let mut reader = Reader::default();
    let mut package = Name::default();
    for entry in &top {
        match entry {
            Entry::Field { name, value } if name == "name" => package = value.trim().into(),
            Entry::Section { keyword, argument, entries } if keyword == "flag" => {
                let is_off = entries.iter().any(|entry| {
                    matches!(entry, Entry::Field { name, value }
                        if name == "default" && value.trim().eq_ignore_ascii_case("false"))
                });
                reader.flags.insert(argument.to_ascii_lowercase(), !is_off);
            }
            _ => {}
        }
    }
    let mut components = Vec::new();
    for entry in &top {
        let Entry::Section { keyword, argument, entries } = entry else { continue };
        let library = match keyword.as_str() {
            "common" => {
                reader.commons.insert(argument, entries);
                continue;
            }
            "library" if argument.is_empty() => Some(package.clone()),
            "library" => Some(argument.into()),
            "executable" | "test-suite" | "benchmark" | "foreign-library" => None,
            _ => continue,
        };
        // What Cabal takes when no `default-language` is given.
        let edition = Some(Edition::Haskell98);
        let mut component =
            Component { package: package.clone(), library, edition, ..Component::default() };
        reader.apply(entries, &mut component, 0);
        components.push(component);
    }
    components
}

#[derive(Default)]
struct Reader<'a> {
    flags: Flags,
    commons: FxHashMap<&'a str, &'a [Entry]>,
    imports: usize,
}

impl Reader<'_> {
    fn apply(&mut self, entries: &[Entry], component: &mut Component, depth: usize) {
        let mut taken = false;
        for entry in entries {
            match entry {
                Entry::Field { name, value } if name == "import" => {
                    for common in words(value) {
                        self.imports += 1;
                        let within_limits = depth < MAX_NESTING && self.imports < MAX_IMPORTS;
                        if let Some(common) = self.commons.get(common).filter(|_| within_limits) {
                            self.apply(common, component, depth + 1);
                        }
                    }
                }
                Entry::Field { name, value } => apply_field(name, value, component),
                Entry::Section { keyword, argument, entries } => {
                    taken &= keyword != "if";
                    if !taken && (keyword == "else" || holds(argument, &self.flags)) {
                        taken = true;
                        self.apply(entries, component, depth + 1);
                    }
                }
            }
        }
    }
}

fn words(value: &str) -> impl Iterator<Item = &str> {
    value.split('"').enumerate().flat_map(|(index, part)| {
        let is_separator = move |it: char| index % 2 == 0 && (it.is_whitespace() || it == ',');
        part.split(is_separator).filter(|word| !word.is_empty())
    })
}

/// Commas belong to an option, and so do quotes unless it begins with one.
fn options(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let text = Some(rest.trim_start()).filter(|it| !it.is_empty())?;
        let quoted = text.strip_prefix('"').and_then(|it| it.split_once('"'));
        let option;
        (option, rest) = quoted.or(text.split_once(char::is_whitespace)).unwrap_or((text, ""));
        Some(option)
    })
}

/// Fields that hpack spells otherwise are renamed before they come here.
pub(super) fn apply_field(name: &str, value: &str, component: &mut Component) {
    match name {
        "hs-source-dirs" | "hs-source-dir" => {
            component.source_folders.extend(words(value).map(Into::into));
        }
        "include-dirs" => component.include_folders.extend(words(value).map(Into::into)),
        "exposed-modules" | "other-modules" => {
            component.modules.extend(words(value).map(Into::into))
        }
        "main-is" => component.main = words(value).next().map(Into::into),
        "default-language" => component.edition = words(value).find_map(Edition::from_name),
        "default-extensions" | "extensions" => {
            component.extensions.extend(words(value).map(Into::into));
        }
        "cpp-options" => component.cpp_options.extend(options(value).map(Into::into)),
        "ghc-options" => {
            for option in options(value) {
                if let Some(extension) = option.strip_prefix("-X") {
                    component.extensions.push(extension.into());
                } else if option == "-cpp" {
                    component.extensions.push("CPP".into());
                } else {
                    component.ghc_options.push(option.into());
                }
            }
        }
        "mixins" => component.renames_prelude |= value.contains("Prelude"),
        "build-depends" => {
            let names = value.split(|it: char| !it.is_alphanumeric() && it != '-');
            let names = names.filter(|it| it.contains(char::is_alphabetic));
            component.dependencies.extend(names.map(Into::into));
        }
        _ => {}
    }
}

pub(super) type Flags = FxHashMap<String, bool>;

/// The compiler that conditions are decided for, on x86-64 Linux.
const GHC_VERSION: &[u32] = &[9, 12, 2];

pub(super) fn holds(condition: &str, flags: &Flags) -> bool {
    let mut condition = condition.to_ascii_lowercase();
    condition.retain(|it| !it.is_whitespace());
    evaluate(&condition, 0, &|test| match test.trim_end_matches(')').split_once('(') {
        Some(("flag", name)) => flags.get(name).copied().unwrap_or(false),
        Some(("os", name)) => name == "linux",
        Some(("arch", name)) => name == "x86_64",
        Some(("impl", _)) => test[5..].strip_prefix("ghc").is_some_and(|range| {
            let range = range.strip_suffix(')').unwrap_or(range);
            range.is_empty() || evaluate(range, 0, &version_matches)
        }),
        _ => test == "true",
    })
}

fn evaluate(text: &str, depth: usize, atom: &dyn Fn(&str) -> bool) -> bool {
    let inner = |text| depth < MAX_NESTING && evaluate(text, depth + 1, atom);
    if let Some((left, right)) = split_outside_brackets(text, "||") {
        inner(left) || inner(right)
    } else if let Some((left, right)) = split_outside_brackets(text, "&&") {
        inner(left) && inner(right)
    } else if let Some(negated) = text.strip_prefix('!') {
        !inner(negated)
    } else if let Some(enclosed) = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
        inner(enclosed)
    } else {
        atom(text)
    }
}

fn split_outside_brackets<'a>(text: &'a str, operator: &str) -> Option<(&'a str, &'a str)> {
    let balanced = |left: &str| left.matches('(').count() == left.matches(')').count();
    let (at, _) = text.match_indices(operator).find(|&(at, _)| balanced(&text[..at]))?;
    Some((&text[..at], &text[at + operator.len()..]))
}

fn version_matches(bound: &str) -> bool {
    let (operator, version) =
        bound.split_at(bound.find(|it: char| it.is_ascii_digit()).unwrap_or(0));
    let version: Vec<u32> = version.split('.').filter_map(|part| part.parse().ok()).collect();
    let order = GHC_VERSION.cmp(&version);
    match operator {
        ">=" => order.is_ge(),
        ">" => order.is_gt(),
        "<=" => order.is_le(),
        "<" => order.is_lt(),
        "==" | "^>=" => GHC_VERSION.starts_with(&version),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_follow_flags_and_a_current_compiler() {
        let flags = Flags::from_iter([("fast".to_owned(), true)]);
        assert!(holds("flag(Fast) && !os(windows)", &flags));
        assert!(holds("(impl(ghc >= 8 && < 99)) || false", &flags));
        assert!(!holds("impl(ghcjs) || impl(ghc < 9.2) || flag(other)", &flags));
    }

    #[test]
    fn common_stanzas_and_branches_add_up() {
        let text = "name: p\nflag old\n  default: False\ncommon base\n  default-extensions:\n    A,\n    \
            -- no\n    B\nlibrary\n  import: base\n  if flag(old)\n    hs-source-dirs: old\n  else\n    \
            hs-source-dirs: new \"two words\"\n  build-depends: base >=4 && <5, p:{core}\n";
        let [library] = &components(text)[..] else { panic!("one component") };
        assert_eq!(library.extensions, ["A", "B"]);
        assert_eq!(library.source_folders, ["new", "two words"].map(std::path::PathBuf::from));
        assert_eq!(library.dependencies, ["base", "p", "core"]);
    }
}
