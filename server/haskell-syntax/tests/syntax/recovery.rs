use expect_test::expect;
use interlock_haskell_syntax::{AstNode, ast};

use crate::{check, parse};

#[test]
fn a_half_typed_line_costs_its_own_declaration() {
    check(
        r#"
a = f (x
b = 1
c = "open
d = do
e = R { x =
f = 2
g = x +
{- open
h = 3
"#,
        expect![[r#"
            broken_decl⟨a = f ( x⟩
            function_clause⟨b rhs⟨= 1⟩⟩
            broken_decl⟨c = "open⟩
            broken_decl⟨d = do⟩
            broken_decl⟨e = R { x =⟩
            function_clause⟨f rhs⟨= 2⟩⟩
            broken_decl⟨g = x +⟩
            broken_decl⟨{- open⟩
            function_clause⟨h rhs⟨= 3⟩⟩
            Code at "x": expected `)`, but nothing follows
            Code at "\"open": expected an expression, found a string that is not closed
            Code at "do": expected a statement, but nothing follows
            Code at "=": expected an expression, but nothing follows
            Code at "+": expected an expression, but nothing follows
            Code at "{- open": expected a declaration, found a comment that is not closed
        "#]],
    );
}

#[test]
fn broken_header_and_import() {
    check(
        r"
module M (a, b c) where
import A (x
import B
",
        expect![[r#"
            broken_header⟨module M ( a , b c ) where⟩
            broken_import⟨import A ( x⟩
            import⟨import B⟩
            Code at "c": expected `,` or `)`, found `c`
            Code at "x": expected `,` or `)`, but nothing follows
        "#]],
    );
}

#[test]
fn recovery_between_braces() {
    check(
        r"
module M where
{ a = )
; b = 1
; c = (
; d = 2
}
",
        expect![[r#"
            module_header⟨module M where⟩
            broken_decl⟨a = )⟩
            function_clause⟨b rhs⟨= 1⟩⟩
            broken_decl⟨c = (⟩
            function_clause⟨d rhs⟨= 2⟩⟩
            Code at ")": expected an expression, found `)`
            Code at "(": expected an expression, but nothing follows
        "#]],
    );
}

#[test]
fn lines_that_start_nothing_go_with_the_broken_declaration() {
    check(
        r"
module M
data T = T {
  x ::
}
data G where G :: G
f = y
where y = 1
g = 2
",
        expect![[r#"
            broken_header⟨module M⟩
            broken_decl⟨data T = T { x :: }⟩
            data_decl⟨data decl_head⟨G⟩ where gadt_constructor⟨G :: G⟩⟩
            broken_decl⟨f = y where y = 1⟩
            function_clause⟨g rhs⟨= 2⟩⟩
            Code at "M": expected `where`, but nothing follows
            Code at "}": expected a type, found `}`
            Code at "where": expected this line to be indented, found `where`
        "#]],
    );
}

#[test]
fn a_line_left_of_the_others_is_still_read() {
    check(
        r"
  a = 1
b = 2
",
        expect![[r#"
            function_clause⟨a rhs⟨= 1⟩⟩
            function_clause⟨b rhs⟨= 2⟩⟩
        "#]],
    );
}

#[test]
fn a_broken_declaration_keeps_its_names() {
    let text = "ok = 1\nreset v =\n  M.write v’ (\nnext = 2";
    let parsed = parse(text);
    let broken = parsed.syntax().children().find_map(ast::BrokenDecl::cast).unwrap();
    let names: Vec<_> = broken.names().map(|it| it.to_string()).collect();
    assert_eq!(names, ["reset", "v", "M.write", "v'"]);
    assert_eq!(&text[parsed.errors()[0].skipped], "reset v =\n  M.write v’ (");
}
