//! Which file a module's name means, as seen from another file.

use std::path::Path;

use base::{Language, SourceFile};
use rustc_hash::FxHashMap;
use salsa::Database;

use super::{Component, memberships, workspace};
use crate::ir::Name;
use crate::{Project, library};

#[salsa::tracked]
pub(crate) fn module_files(db: &dyn Database, project: Project) -> Vec<SourceFile> {
    let is_module = |file: &SourceFile| {
        matches!(
            Language::of_path(file.path(db)),
            Some(Language::Haskell | Language::LiterateHaskell)
        )
    };
    let mut modules: Vec<_> = project.files(db).iter().copied().filter(is_module).collect();
    modules.sort_by_key(|file| file.path(db));
    modules
}

/// Read from the text, since a file cannot be parsed before its component is known.
#[salsa::tracked]
pub(crate) fn declared_name(db: &dyn Database, file: SourceFile) -> Name {
    let text = file.text(db);
    let name = match Language::of_path(file.path(db)) {
        Some(Language::LiterateHaskell) => header_name(&literate_code(text)),
        _ => header_name(text),
    };
    name.unwrap_or(Name::new_static("Main"))
}

fn literate_code(text: &str) -> String {
    let mut code = String::new();
    let mut in_block = false;
    for line in text.split_inclusive('\n') {
        in_block &= !line.starts_with("\\end{code}");
        code.push_str(if in_block { line } else { line.strip_prefix('>').unwrap_or("") });
        in_block |= line.starts_with("\\begin{code}");
    }
    code
}

fn header_name(text: &str) -> Option<Name> {
    let text = skip_trivia(skip_trivia(text).strip_prefix("module")?);
    let end = text.find(|it: char| !it.is_alphanumeric() && !"._'".contains(it));
    Some(Name::from(&text[..end.unwrap_or(text.len())]))
        .filter(|it| it.starts_with(char::is_uppercase))
}

fn skip_trivia(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
        if text.starts_with("{-") {
            text = after_comment(text);
        } else if text.starts_with("--") {
            text = text.split_once('\n').map_or("", |(_, rest)| rest);
        } else if text.starts_with('#') {
            let ends =
                |&(at, _): &(usize, &str)| !text[..at].trim_end_matches('\r').ends_with('\\');
            text = text.match_indices('\n').find(ends).map_or("", |(at, _)| &text[at..]);
        } else {
            return text;
        }
    }
}

fn after_comment(text: &str) -> &str {
    let (mut depth, mut at) = (0, 0);
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        match pair {
            b"{-" => (depth, at) = (depth + 1, at + 2),
            b"-}" if depth == 1 => return &text[at + 2..],
            b"-}" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    ""
}

/// `Shop.Cart` in `lib/Shop/Cart.hs` gives `lib`.
pub(super) fn source_root<'a>(path: &'a Path, module: &str) -> Option<&'a Path> {
    let mut parts = module.rsplit('.');
    let folder =
        path.parent().filter(|_| path.file_stem().and_then(|it| it.to_str()) == parts.next());
    parts.try_fold(folder?, |folder, part| folder.parent().filter(|_| folder.ends_with(part)))
}

/// By path alone, so that no edit to a text touches it.
#[salsa::tracked]
fn by_stem(db: &dyn Database, project: Project) -> FxHashMap<Name, Vec<SourceFile>> {
    let mut index = FxHashMap::<_, Vec<_>>::default();
    for &file in module_files(db, project) {
        let stem = file.path(db).file_stem().unwrap_or_default().to_string_lossy();
        index.entry(stem.into()).or_default().push(file);
    }
    index
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImportTarget {
    File(SourceFile),
    NoSource,
    /// Several files fit equally well.
    Ambiguous,
}

/// How a module comes to be visible, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    SameComponent,
    Dependency,
    SameRoot,
    /// No manifest speaks for one of the two files.
    Nearby,
    /// In a library that is no direct dependency, which another may re-export.
    Indirect,
}

pub(crate) fn resolve_import(
    db: &dyn Database,
    project: Project,
    from: SourceFile,
    module: &str,
    package: Option<&str>,
) -> ImportTarget {
    let model = library::models(db, project).get(module).copied().filter(|&it| it != from);
    let fallback = model.map_or(ImportTarget::NoSource, ImportTarget::File);
    if library::contains(db, from) {
        return fallback;
    }
    let is_replaced =
        module == "Prelude" && package.is_none() && replaces_prelude(db, project, from);
    let fallback = if is_replaced { ImportTarget::NoSource } else { fallback };
    let mut reachable = Vec::new();
    let stem = module.rsplit('.').next().unwrap_or(module);
    let candidates = by_stem(db, project).get(stem).into_iter().flatten();
    for &candidate in candidates.filter(|&&file| declared_name(db, file) == module) {
        let reach = reach(db, project, from, candidate, package).filter(|_| candidate != from);
        if let Some(reach) = reach.filter(|&it| it != Reach::Indirect || model.is_none()) {
            reachable.push((reach, candidate));
        }
    }
    if let [(_, only)] = reachable[..] {
        return ImportTarget::File(only);
    }
    let rank = |(reach, file)| ((reach, distance(db, project, from, file)), file);
    let mut ranked: Vec<_> = reachable.into_iter().map(rank).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    match ranked[..] {
        [] => fallback,
        [(first, _), (second, _), ..] if first == second => ImportTarget::Ambiguous,
        [(_, best), ..] => ImportTarget::File(best),
    }
}

fn components_of(db: &dyn Database, project: Project, file: SourceFile) -> Vec<&Component> {
    let in_place = memberships(db, project, file).iter().filter(|it| it.in_place);
    in_place.map(|it| &workspace(db, project).components[it.component]).collect()
}

fn replaces_prelude(db: &dyn Database, project: Project, file: SourceFile) -> bool {
    let has_own = |package: &Name| matches!(package.as_str(), "rerebase" | "base-noprelude");
    let components = components_of(db, project, file);
    components.first().is_some_and(|it| it.renames_prelude || it.dependencies.iter().any(has_own))
}

fn reach(
    db: &dyn Database,
    project: Project,
    from: SourceFile,
    candidate: SourceFile,
    package: Option<&str>,
) -> Option<Reach> {
    let (own, theirs) = (components_of(db, project, from), components_of(db, project, candidate));
    if package.is_some_and(|name| name != "this" && !theirs.iter().any(|it| it.package == name)) {
        return None;
    }
    let Some(&own) = own.first() else {
        return Some(match root_of(db, from) == root_of(db, candidate) {
            true => Reach::SameRoot,
            false => Reach::Nearby,
        });
    };
    let mut libraries = theirs.iter().filter_map(|it| it.library.as_ref()).peekable();
    if theirs.iter().any(|&it| std::ptr::eq(it, own)) {
        Some(Reach::SameComponent)
    } else if libraries.clone().any(|it| own.dependencies.contains(it)) {
        Some(Reach::Dependency)
    } else if own.modules.contains(declared_name(db, candidate)) {
        // Its folder is one that a branch of the manifest which was not taken names.
        Some(Reach::Indirect)
    } else {
        libraries.peek().map(|_| Reach::Indirect)
    }
}

fn root_of(db: &dyn Database, file: SourceFile) -> Option<&Path> {
    source_root(file.path(db), declared_name(db, file)).or(file.path(db).parent())
}

/// Orders the candidates of one reach: by the order of the source folders, then by nearness.
fn distance(
    db: &dyn Database,
    project: Project,
    from: SourceFile,
    candidate: SourceFile,
) -> (Option<usize>, usize) {
    let root = root_of(db, candidate);
    let order = components_of(db, project, from)
        .first()
        .and_then(|own| own.source_folders.iter().position(|it| Some(&**it) == root));
    let path = candidate.path(db);
    (order, from.path(db).ancestors().take_while(|it| !path.starts_with(it)).count())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_header_is_found_behind_comments_and_directives() {
        let text =
            "{- module A {- -} -}\n-- module B\n#define X \\\n module C\nmodule\n D.E(x) where";
        assert_eq!(header_name(text).as_deref(), Some("D.E"));
        assert_eq!(header_name("modules = 1"), None);
        assert_eq!(header_name(&literate_code("module A\n> module B where")).as_deref(), Some("B"));
    }
}
