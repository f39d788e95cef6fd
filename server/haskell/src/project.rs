//! Packages and their components: how each file is read, and which file an import means.

mod cabal;
mod hpack;
mod modules;
mod recent;
mod yaml;

use std::path::{Component as PathPart, Path, PathBuf};

use base::{Language, SourceFile};
use haskell_syntax::{CppFlag, Edition, Extensions, Include, Parse, ParseOptions, SourceStyle};
use rustc_hash::FxHashMap;
use salsa::Database;

pub(crate) use modules::{ImportTarget, declared_name, module_files, resolve_import};
pub use recent::RecentParse;

use crate::ir::Name;
use crate::{Program, Project, library};

/// A library, executable, test suite or benchmark. Its folders are absolute.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Component {
    package: Name,
    /// The name by which other components depend on it, if it is a library.
    library: Option<Name>,
    folder: PathBuf,
    source_folders: Vec<PathBuf>,
    include_folders: Vec<PathBuf>,
    modules: Vec<Name>,
    main: Option<String>,
    dependencies: Vec<Name>,
    /// A mixin puts another module in the place of `Prelude`.
    renames_prelude: bool,
    edition: Option<Edition>,
    extensions: Vec<Name>,
    cpp_options: Vec<String>,
    ghc_options: Vec<String>,
}

#[salsa::tracked]
fn manifest(db: &dyn Database, file: SourceFile) -> Vec<Component> {
    let path = file.path(db);
    let folder = path.parent().unwrap_or(path);
    let mut components = match is_cabal_file(path) {
        true => cabal::components(file.text(db)),
        false => hpack::components(file.text(db)),
    };
    for component in &mut components {
        if component.source_folders.is_empty() {
            component.source_folders.push(".".into());
        }
        for path in component.source_folders.iter_mut().chain(&mut component.include_folders) {
            *path = join(folder, path);
        }
        component.folder = folder.to_owned();
    }
    components
}

/// Why a package's manifest is left out, if it is one and cannot be read.
pub fn manifest_fault(path: &Path, text: &str) -> Option<String> {
    path.ends_with("package.yaml").then(|| yaml::load(text).err())?
}

fn is_cabal_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "cabal")
}

fn join(folder: &Path, relative: &Path) -> PathBuf {
    let mut path = PathBuf::new();
    for part in folder.join(relative).components() {
        match part {
            PathPart::CurDir => {}
            PathPart::ParentDir => drop(path.pop()),
            part => path.push(part),
        }
    }
    path
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Workspace {
    components: Vec<Component>,
    by_source_folder: FxHashMap<PathBuf, Vec<usize>>,
    by_path: FxHashMap<PathBuf, SourceFile>,
}

#[salsa::tracked]
fn workspace(db: &dyn Database, project: Project) -> Workspace {
    let by_path: FxHashMap<_, _> =
        project.files(db).iter().map(|&file| (file.path(db).clone(), file)).collect();
    let mut manifests: Vec<_> = by_path
        .iter()
        .filter(|(path, _)| is_cabal_file(path) || path.ends_with("package.yaml"))
        .collect();
    // Cabal files come first: one that hpack wrote says the same, with nothing left to infer.
    manifests.sort_by_key(|&(path, _)| (!is_cabal_file(path), path));
    let mut components: Vec<Component> = Vec::new();
    for (path, &file) in manifests {
        if is_cabal_file(path) || !components.iter().any(|it| Some(&*it.folder) == path.parent()) {
            components.extend_from_slice(manifest(db, file));
        }
    }
    let mut by_source_folder = FxHashMap::<_, Vec<_>>::default();
    for (index, component) in components.iter().enumerate() {
        for folder in &component.source_folders {
            by_source_folder.entry(folder.clone()).or_default().push(index);
        }
    }
    Workspace { components, by_source_folder, by_path }
}

/// A component with a source folder above a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Membership {
    component: usize,
    /// The file stands where the component looks for its module.
    in_place: bool,
}

impl<'db> Program<'db> {
    /// The part of a file's path that does not depend on where its project lies: that within its
    /// package, or else from the source folder on.
    pub fn path_in_package(self, file: SourceFile) -> &'db Path {
        let Program { db, project } = self;
        let path = file.path(db);
        let outer = match memberships(db, project, file).first() {
            Some(it) => Some(&*workspace(db, project).components[it.component].folder),
            None => modules::source_root(path, declared_name(db, file))
                .or(path.parent())
                .and_then(Path::parent),
        };
        outer.and_then(|it| path.strip_prefix(it).ok()).unwrap_or(path)
    }
}

/// The best fit comes first.
#[salsa::tracked]
fn memberships(db: &dyn Database, project: Project, file: SourceFile) -> Vec<Membership> {
    let workspace = workspace(db, project);
    let (path, name) = (file.path(db), declared_name(db, file));
    let mut ranked = Vec::new();
    for (height, folder) in path.ancestors().enumerate() {
        for &index in workspace.by_source_folder.get(folder).into_iter().flatten() {
            let component = &workspace.components[index];
            let is_main =
                component.main.as_ref().is_some_and(|it| join(folder, it.as_ref()) == *path);
            let in_place = is_main || modules::source_root(path, name) == Some(folder);
            let listed = is_main || (in_place && component.modules.contains(name));
            let rank = (!listed, !in_place, height, component.library.is_none(), index);
            ranked.push((rank, Membership { component: index, in_place }));
        }
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, membership)| membership).collect()
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Settings {
    extensions: Extensions,
    cpp_options: Vec<String>,
    include_folders: Vec<PathBuf>,
    package_folder: Option<PathBuf>,
}

impl Settings {
    /// Where CPP looks, in order, and then where it would if it ran elsewhere.
    fn folders_for(&self, include: Include<'_>, module: &Path) -> Vec<PathBuf> {
        let beside = include.header.unwrap_or(module).parent().filter(|_| include.is_quoted);
        let package = self.package_folder.as_deref().or(module.parent());
        let given = include.flags.iter().filter_map(|flag| match flag {
            CppFlag::IncludeFolder(folder) => Some(join(package?, folder.as_ref())),
            _ => None,
        });
        let mut folders = Vec::from_iter(beside.map(Path::to_owned));
        folders.extend(self.include_folders.iter().cloned().chain(given));
        folders.extend(package.into_iter().chain(module.parent()).map(Path::to_owned));
        folders
    }
}

#[salsa::tracked]
fn settings(db: &dyn Database, project: Project, file: SourceFile) -> Settings {
    if library::contains(db, file) {
        return Settings::default();
    }
    let Some(membership) = memberships(db, project, file).first() else {
        return Settings::default();
    };
    let component = &workspace(db, project).components[membership.component];
    Settings {
        extensions: Extensions::new(component.edition.unwrap_or_default(), &component.extensions),
        // Cabal passes them in this order.
        cpp_options: [&component.cpp_options[..], &component.ghc_options].concat(),
        include_folders: component.include_folders.clone(),
        package_folder: Some(component.folder.clone()),
    }
}

pub(crate) fn cpp_options(db: &dyn Database, project: Project, file: SourceFile) -> &[String] {
    &settings(db, project, file).cpp_options
}

/// Parses a file as its component says.
pub(crate) fn parse(db: &dyn Database, project: Project, file: SourceFile) -> Parse {
    let (path, settings) = (file.path(db), settings(db, project, file));
    let include = |include: Include<'_>| {
        let files = &workspace(db, project).by_path;
        let mut folders = settings.folders_for(include, path).into_iter();
        let found = folders.find_map(|folder| files.get(&join(&folder, include.name.as_ref())))?;
        Some((found.path(db).to_path_buf(), found.text(db).to_string()))
    };
    let options = ParseOptions {
        extensions: settings.extensions,
        style: match Language::of_path(path) {
            Some(Language::LiterateHaskell) => SourceStyle::Literate,
            _ => SourceStyle::Plain,
        },
        cpp_options: &settings.cpp_options,
        include: Some(&include),
    };
    project.recent_parse(db).parse(file, file.text(db), &options)
}
