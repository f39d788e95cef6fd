use interlock_haskell_syntax::{ErrorKind, ParseOptions, ast, limits};

use crate::{parse, parse_with};

/// The declaration is too large, and the one after it is still read.
fn check_too_large(declaration: &str) {
    let header = "{-# LANGUAGE CPP, OverloadedRecordDot, TemplateHaskell #-}";
    let parsed = parse(&format!("{header}\n{declaration}\nnext = 1"));
    let kinds: Vec<_> = parsed.errors().iter().map(|it| it.kind).collect();
    assert_eq!(kinds, [ErrorKind::TooLarge], "{}", &declaration[..20]);
    assert!(matches!(parsed.module().decls().last(), Some(ast::Decl::FunctionClause(_))));
}

#[test]
fn nesting() {
    let expressions =
        ["(", "[", "do ", "\\x -> ", "let a = ", "if ", "R { a = ", "[| $(", "a where a = "];
    let cases = (expressions.map(|it| ("a = ", it)).into_iter())
        .chain(["(", "a -> ", "forall a. ", "[", "' ("].map(|it| ("a :: ", it)))
        .chain(["(", "x@", "~(", "R { a = "].map(|it| ("a = \\ ", it)));
    for (start, opener) in cases {
        check_too_large(&format!("{start}{}", opener.repeat(5_000)));
    }
    check_too_large(&format!("a = {}1{}", "(".repeat(200_000), ")".repeat(200_000)));
    check_too_large(&format!("{{- CONTRACT a :: {} -}}", "x: (".repeat(5_000)));
}

#[test]
fn length() {
    for link in [" x", " + x", ".x", " { x = 1 }"] {
        check_too_large(&format!("a = x{}", link.repeat(10_000)));
    }
    check_too_large(&format!("a = do {}", "x; ".repeat(10_000)));
    let short_chains = format!("{})", " + x".repeat(100)).repeat(100);
    check_too_large(&format!("a = {}x{short_chains}", "(".repeat(100)));
}

#[test]
fn what_real_code_needs_is_within_the_limits() {
    let list = format!("a = [{}0]", "1, ".repeat(20_000));
    let chain = format!("b = 0{}", " + 1".repeat(1_000));
    let nest = format!("c = {}0{}", "(".repeat(200), ")".repeat(200));
    assert_eq!(parse(&[list, chain, nest].join("\n")).errors(), []);
}

#[test]
fn macros_that_double() {
    let definitions: String =
        (0..50).map(|it| format!("#define M{} M{it} M{it}\n", it + 1)).collect();
    check_too_large(&format!("{definitions}a = M50"));
    check_too_large(&format!("#define D(x) x x\na = {}1{}", "D(".repeat(50), ")".repeat(50)));
}

#[test]
fn a_file_that_includes_itself() {
    let text = "{-# LANGUAGE CPP #-}\n#include \"self\"\n#include \"self\"\n";
    let options = ParseOptions {
        include: Some(&|it| Some((it.name.into(), text.to_owned()))),
        ..Default::default()
    };
    assert_eq!(parse_with(text, &options).errors()[0].kind, ErrorKind::TooLarge);
}

#[test]
fn a_file_past_the_size_limit() {
    assert_eq!(parse(&" ".repeat(limits::FILE_SIZE + 1)).errors()[0].kind, ErrorKind::TooLarge);
}

#[test]
fn a_runaway_declaration_is_read_once() {
    assert_eq!(parse(&format!("{{\n{}", "a\n".repeat(3_000))).errors().len(), 1);
}
