use expect_test::expect;
use interlock_haskell_syntax::{
    AstNode, Edition, Extensions, LiteralValue, ParseOptions, SourceStyle, ast,
};

use crate::{check, check_with, first, parse, parse_with};

#[test]
fn conditionals() {
    check(
        r"
{-# LANGUAGE CPP #-}
#define LEVEL 2 /* a C comment */
#if !MIN_VERSION_base(4,8,0) || defined(mingw32_HOST_OS)
old = )
#elif LEVEL * 2 == 4 && __GLASGOW_HASKELL__ >= 900 && defined MIN_VERSION_text
#  ifdef MISSING
inner = )
#  else
taken = 1
#  endif
#else
other = )
#endif
",
        expect![[r#"
            function_clause⟨taken rhs⟨= 1⟩⟩
        "#]],
    );
}

#[test]
fn macros() {
    check(
        r#"
{-# LANGUAGE CPP #-}
#define ONE 1
#define SELF SELF + ONE
#define GET(name, by) \
  get/**/name (by)
a = GET(Size, f (ONE, ",")
  2) "ONE" SELF
b = GET(GET(X, 1), 2)
"#,
        expect![[r#"
            function_clause⟨a rhs⟨= infix_expr⟨app_expr⟨getSize paren_expr⟨( app_expr⟨f tuple_expr⟨( 1 , "," )⟩ 2⟩ )⟩ "ONE" SELF⟩ + 1⟩⟩⟩
            function_clause⟨b rhs⟨= app_expr⟨getgetX paren_expr⟨( 1 )⟩ paren_expr⟨( 2 )⟩⟩⟩⟩
        "#]],
    );
}

#[test]
fn an_inactive_pragma_does_not_count() {
    check(
        r"
{-# LANGUAGE CPP #-}
#if 0
{-# LANGUAGE Arrows #-}
#endif
proc = 1
",
        expect![[r#"
            function_clause⟨proc rhs⟨= 1⟩⟩
        "#]],
    );
}

#[test]
fn bad_directives_are_reported() {
    check(
        r"
{-# LANGUAGE CPP #-}
#endif
#if 1 +
#else
a = 1
",
        expect![[r##"
            function_clause⟨a rhs⟨= 1⟩⟩
            Code at "#endif": this `#endif` has no `#if`
            Code at "#if 1 +": this condition cannot be evaluated
            Code at "#if 1 +": this conditional has no `#endif`
        "##]],
    );
}

#[test]
fn ranges_lead_back_through_expansions() {
    let text =
        "{-# LANGUAGE CPP #-}\n#define TWICE(x) (x + x)\n#if 0\nno\n#endif\na = TWICE(n) * last";
    let parsed = parse(text);
    let variables = parsed.expanded().descendants().filter_map(ast::VarExpr::cast);
    let ranges: Vec<_> = variables.map(|it| it.syntax().text_range()).collect();
    let places: Vec<_> = ranges.iter().map(|it| &text[parsed.original_range(*it)]).collect();
    assert_eq!(places, ["TWICE(n)", "TWICE(n)", "last"]);
    assert_eq!(parsed.expanded_range(parsed.original_range(ranges[2])), ranges[2]);
    assert_eq!(parsed.inactive_ranges().iter().map(|it| &text[*it]).collect::<Vec<_>>(), ["no"]);
}

#[test]
fn includes_and_options() {
    let header =
        "/* it's C */\n#ifndef GUARD\n#define GUARD\n#define SIZE LEVEL\nshared = SIZE\n#endif\n";
    let options = ParseOptions {
        extensions: Extensions::new(Edition::Haskell2010, ["CPP"]),
        cpp_options: &["-DLEVEL=3".to_owned()],
        include: Some(&|it| (it.name == "sizes.h").then(|| (it.name.into(), header.to_owned()))),
        ..ParseOptions::default()
    };
    let text = "#include \"sizes.h\"\n#include \"sizes.h\"\n#include <absent.h>\na = SIZE";
    check_with(
        text,
        &options,
        expect![[r#"
        function_clause⟨shared rhs⟨= 3⟩⟩
        function_clause⟨a rhs⟨= 3⟩⟩
    "#]],
    );
    let parsed = parse_with(text, &options);
    assert_eq!(&text[parsed.missing_includes()[0]], "#include <absent.h>");
}

#[test]
fn a_branch_inside_a_string_gap_is_not_part_of_the_string() {
    let text = "{-# LANGUAGE CPP #-}\na = \"x\\\n#if 0\n  \\no\\\n#endif\n  \\y\"";
    assert_eq!(first::<ast::Literal>(text).value(), Some(LiteralValue::String("xy".to_owned())));
}

#[test]
fn literate_files() {
    let options = ParseOptions { style: SourceStyle::Literate, ..ParseOptions::default() };
    let bird = "Prose {- é\n\n> a = do\n>   x\n\nmore\n\n>   y\n> {- LEMMA p\n>   q -}\n";
    check_with(
        bird,
        &options,
        expect![[r#"
        function_clause⟨a rhs⟨= do_expr⟨do expr_stmt⟨x⟩ expr_stmt⟨y⟩⟩⟩⟩
        annotation⟨{- lemma⟨LEMMA app_expr⟨p q⟩⟩ -}⟩
    "#]],
    );
    let latex = "a = prose\n\\begin{code}\nb = 1\n\\end{code}\nc = prose\n";
    check_with(
        latex,
        &options,
        expect![[r#"
        function_clause⟨b rhs⟨= 1⟩⟩
    "#]],
    );
}
