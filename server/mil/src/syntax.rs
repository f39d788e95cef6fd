//! Text to a lossless tree. Parsing never fails: it gives a tree and errors.

mod grammar;
mod lexer;
mod parser;

#[rustfmt::skip]
mod generated {
    pub(super) mod kind;
    pub(super) mod nodes;
}

pub mod ast {
    pub use super::generated::nodes::*;
}

pub use base::parsing::SourceError;
use rowan::GreenNode;
use rowan::ast::AstNode;

pub use self::generated::kind::*;

/// How deeply types may nest.
pub const MAX_DEPTH: usize = 128;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    pub errors: Vec<SourceError>,
}

impl Parse {
    pub fn new(text: &str) -> Parse {
        let tokens = lexer::tokens(text);
        let mut parser = parser::Parser::new(text, &tokens);
        grammar::program(&mut parser);
        parser.finish()
    }

    pub fn tree(&self) -> ast::Program {
        ast::Program::cast(SyntaxNode::new_root(self.green.clone())).expect("the root is a program")
    }
}

#[cfg(test)]
mod tests {
    use base::Code;
    use expect_test::{Expect, expect};

    use super::*;

    #[track_caller]
    fn check(text: &str, expected: Expect) {
        let describe = |error: &SourceError| {
            let line = text[..error.range.start().into()].matches('\n').count() + 1;
            format!("{line}: {}\n", error.message)
        };
        expected.assert_eq(&Parse::new(text).errors.iter().map(describe).collect::<String>());
    }

    #[test]
    fn each_bad_instruction_is_one_error() {
        check(
            "main () {
               r1 = 2; r2 := 3 r3 := 4
               a::({},{), r1 := newLock
               r0 := 1
               r1 := 9223372036854775808
               r1 := -9223372036854775808
               jump f[a
             }
             f () { done; r1 := 1; r2 := 2 }
             g () { r1 := 1 }",
            expect![[r#"
                2: expected `:=`, found `=`
                2: expected `;` or a new line, found `r3`
                3: expected a lock's name, found `)`
                4: expected a register from `r1` to `r4294967295`, found `r0`
                5: expected a decimal integer of 64 bits, found `9223372036854775808`
                7: expected `,` or `]`, found the end of the line
                9: expected `}` after the instruction that ends the block, found `r1`
                10: expected `jump` or `done` to end the block, found `}`
            "#]],
        );
    }

    #[test]
    fn a_bad_block_spares_the_next() {
        check(
            "f (r1 int) {\n done\n}\ng () {\n done\nh forall[l].\n(r1: l)\n{ done } } @\nk () {",
            expect![[r#"
                1: expected `:`, found `int`
                6: expected `}`, found `h`
                8: expected a block's label, found `}`
                9: expected `}`, found the end of the file
            "#]],
        );
    }

    #[test]
    fn nesting_past_the_limit_is_too_large() {
        for opening in ["<", "(r1:"] {
            let parse = Parse::new(&format!("f (r1: {} {{ done }}", opening.repeat(200_000)));
            assert_eq!(Vec::from_iter(parse.errors.iter().map(|it| it.code)), [Code::TooLarge]);
        }
    }
}
