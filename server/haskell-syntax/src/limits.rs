//! The limits past which a file or a declaration is `too-large`.

/// Bytes in a file.
pub const FILE_SIZE: usize = 16 << 20;

/// Expressions, patterns, types, contracts and blocks inside one another.
pub const NESTING: u32 = 256;

/// The height of a declaration's tree, where each argument, operand, operator, statement and guard
/// counts as a level, because consumers nest them. Elements of lists and declarations do not.
pub const HEIGHT: u32 = 4096;

/// Macros or `#include`s inside one another.
pub const MACRO_NESTING: usize = 64;

/// Bytes that macros and `#include`s may produce in one file, intermediate results included.
pub const MACRO_OUTPUT: usize = 4 << 20;
