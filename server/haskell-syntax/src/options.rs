//! What a file's name and its package say about how to read it.

use std::path::{Path, PathBuf};

use crate::{CppFlag, Extensions};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum SourceStyle {
    #[default]
    Plain,
    /// An `.lhs` file: code is marked by `>` or by `\begin{code}`.
    Literate,
}

/// An `#include` to be looked for.
#[derive(Clone, Copy)]
pub struct Include<'a> {
    pub name: &'a str,
    /// In quotes, and not in angle brackets.
    pub is_quoted: bool,
    /// The path of the header that holds it, unless the module does.
    pub header: Option<&'a Path>,
    /// Those of the package and of the module.
    pub flags: &'a [CppFlag<'a>],
}

/// Gives the path and the text of the file, if the project has it.
pub type IncludeResolver<'a> = &'a dyn Fn(Include<'_>) -> Option<(PathBuf, String)>;

#[derive(Clone, Default)]
pub struct ParseOptions<'a> {
    /// The package's extensions. The file's own pragmas are applied on top.
    pub extensions: Extensions,
    pub style: SourceStyle,
    /// The words of the package's `cpp-options` and `ghc-options`. Only a [`CppFlag`] counts.
    pub cpp_options: &'a [String],
    pub include: Option<IncludeResolver<'a>>,
}
