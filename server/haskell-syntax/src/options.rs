//! What a file's name and its package say about how to read it.

use crate::Extensions;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum SourceStyle {
    #[default]
    Plain,
    /// An `.lhs` file: code is marked by `>` or by `\begin{code}`.
    Literate,
}

/// Gives the text of the file that an `#include` names, if the project has it.
pub type IncludeResolver<'a> = &'a dyn Fn(&str) -> Option<String>;

#[derive(Clone, Default)]
pub struct ParseOptions<'a> {
    /// The package's extensions. The file's own pragmas are applied on top.
    pub extensions: Extensions,
    pub style: SourceStyle,
    /// The package's `cpp-options`, such as `-DDEBUG` and `-DLEVEL=2`. Only `-D` and `-U` count.
    pub cpp_options: &'a [String],
    pub include: Option<IncludeResolver<'a>>,
}
