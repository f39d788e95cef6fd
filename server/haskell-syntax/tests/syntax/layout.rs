use expect_test::expect;
use interlock_haskell_syntax::ast;

use crate::{check, first, text_of};

#[test]
fn a_token_that_does_not_fit_closes_the_block() {
    check(
        r"
a = let x = 1; y = 2 in x
b = (case x of A -> 1, do y)
c = do
  x
  <|> y
d = case x of
  A -> z
  where z = 1
",
        expect![[r#"
            function_clause⟨a rhs⟨= let_expr⟨let decl_list⟨function_clause⟨x rhs⟨= 1⟩⟩ ; function_clause⟨y rhs⟨= 2⟩⟩⟩ in x⟩⟩⟩
            function_clause⟨b rhs⟨= tuple_expr⟨( case_expr⟨case x of alternative⟨con_pat⟨A⟩ rhs⟨-> 1⟩⟩⟩ , do_expr⟨do expr_stmt⟨y⟩⟩ )⟩⟩⟩
            function_clause⟨c rhs⟨= infix_expr⟨do_expr⟨do expr_stmt⟨x⟩⟩ <|> y⟩⟩⟩
            function_clause⟨d rhs⟨= case_expr⟨case x of alternative⟨con_pat⟨A⟩ rhs⟨-> z⟩⟩⟩ where_clause⟨where decl_list⟨function_clause⟨z rhs⟨= 1⟩⟩⟩⟩⟩⟩
        "#]],
    );
}

#[test]
fn if_and_let_inside_do() {
    check(
        r"
a = do
  if p
  then x
  else y
  let z = 1
      w = 2
  let v = 1 in v
",
        expect![[r#"
            function_clause⟨a rhs⟨= do_expr⟨do expr_stmt⟨if_expr⟨if p then x else y⟩⟩ let_stmt⟨let decl_list⟨function_clause⟨z rhs⟨= 1⟩⟩ function_clause⟨w rhs⟨= 2⟩⟩⟩⟩ expr_stmt⟨let_expr⟨let decl_list⟨function_clause⟨v rhs⟨= 1⟩⟩⟩ in v⟩⟩⟩⟩⟩
        "#]],
    );
}

#[test]
fn braces_switch_layout_off() {
    check(
        r"
module M where {
a = do { x
; y } ; b = R {
c = 1 }
}
",
        expect![[r#"
            module_header⟨module M where⟩
            function_clause⟨a rhs⟨= do_expr⟨do { expr_stmt⟨x⟩ ; expr_stmt⟨y⟩ }⟩⟩⟩
            function_clause⟨b rhs⟨= record_expr⟨R { field_bind⟨c = 1⟩ }⟩⟩⟩
        "#]],
    );
}

#[test]
fn empty_blocks() {
    check(
        r"
class C a where
a = case x of
b = 1 where
",
        expect![[r#"
            class_decl⟨class decl_head⟨C type_binder⟨a⟩⟩ where_clause⟨where⟩⟩
            function_clause⟨a rhs⟨= case_expr⟨case x of⟩⟩⟩
            function_clause⟨b rhs⟨= 1 where_clause⟨where⟩⟩⟩
        "#]],
    );
}

#[test]
fn a_pragma_lines_up_like_a_token() {
    check(
        r"
a = do
  x
  {-# SCC y #-} y
",
        expect![[r#"
            function_clause⟨a rhs⟨= do_expr⟨do expr_stmt⟨x⟩ expr_stmt⟨y⟩⟩⟩⟩
        "#]],
    );
}

#[test]
fn nondecreasing_indentation() {
    check(
        r"
{-# LANGUAGE Haskell98 #-}
a = do
  with $ do
  x
  y
",
        expect![[r#"
            function_clause⟨a rhs⟨= do_expr⟨do expr_stmt⟨infix_expr⟨with $ do_expr⟨do expr_stmt⟨x⟩ expr_stmt⟨y⟩⟩⟩⟩⟩⟩⟩
        "#]],
    );
}

#[test]
fn tabs_stop_every_eight_columns_and_any_line_ending_counts() {
    for ending in ["\n", "\r\n", "\r"] {
        let lines =
            ["\u{FEFF}#!/bin/runghc", "a = do -- note", "\tx", "        y", "  \tz", "b = 1"];
        let block: ast::DoExpr = first(&lines.join(ending));
        assert_eq!(block.stmts().map(Some).map(text_of).collect::<Vec<_>>(), ["x", "y", "z"]);
    }
}
