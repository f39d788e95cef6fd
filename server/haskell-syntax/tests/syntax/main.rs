//! Tests of the parser through its public interface.

mod annotations;
mod declarations;
mod expressions;
mod layout;
mod limits;
mod preprocessing;
mod properties;
mod recovery;
mod values;

use std::fmt::Write;

use expect_test::Expect;
use interlock_haskell_syntax::{AstNode, Haskell, Parse, ParseOptions, SyntaxKind, SyntaxNode};

fn parse(text: &str) -> Parse {
    parse_with(text, &ParseOptions::default())
}

fn parse_with(text: &str, options: &ParseOptions<'_>) -> Parse {
    let parsed = interlock_haskell_syntax::parse(text, options);
    assert_eq!(parsed.syntax().to_string(), text);
    parsed
}

/// Shows each child of the module on a line, then the errors.
fn check(text: &str, expected: Expect) {
    check_with(text, &ParseOptions::default(), expected);
}

fn check_with(text: &str, options: &ParseOptions<'_>, expected: Expect) {
    let parsed = parse_with(text, options);
    let mut shown: String = parsed.expanded().children().map(|it| outline(&it) + "\n").collect();
    for error in parsed.errors() {
        writeln!(shown, "{:?} at {:?}: {}", error.kind, &text[error.range], error.message).unwrap();
    }
    expected.assert_eq(&shown);
}

/// `kind⟨children⟩`, with names and literals as their text alone.
fn outline(node: &SyntaxNode) -> String {
    use SyntaxKind::*;
    let children = node.children_with_tokens().filter(|it| !it.kind().is_trivia());
    let children: Vec<_> =
        children.map(|it| it.as_node().map_or_else(|| it.to_string(), outline)).collect();
    match node.kind() {
        NAME | MODULE_NAME | LITERAL | VAR_EXPR | CON_EXPR | LITERAL_EXPR | VAR_PAT | VAR_TYPE
        | CON_TYPE => children.concat(),
        kind => format!("{}⟨{}⟩", format!("{kind:?}").to_lowercase(), children.join(" ")),
    }
}

/// The first node of a type in a text that has no errors.
fn first<N: AstNode<Language = Haskell>>(text: &str) -> N {
    let parsed = parse(text);
    assert_eq!(parsed.errors(), []);
    parsed.expanded().descendants().find_map(N::cast).unwrap()
}

fn text_of(node: Option<impl AstNode<Language = Haskell>>) -> String {
    node.map(|it| it.syntax().to_string()).unwrap_or_default()
}
