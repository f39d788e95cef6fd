use expect_test::expect;
use interlock_haskell_syntax::ast;

use crate::{check, first, text_of};

#[test]
fn operators_and_sections() {
    check(
        r"
a = -x + f y z `div` 2 :: Int
b = ((+ 1), (x * y -), (- 1), (-), (`M.f` x), (,) a, (, x,), ())
c = m !k
",
        expect![[r#"
            function_clause⟨a rhs⟨= typed_expr⟨infix_expr⟨negation⟨-⟩ x + app_expr⟨f y z⟩ `div` 2⟩ :: Int⟩⟩⟩
            function_clause⟨b rhs⟨= tuple_expr⟨( right_section⟨( + 1 )⟩ , left_section⟨( infix_expr⟨x * y⟩ - )⟩ , paren_expr⟨( infix_expr⟨negation⟨-⟩ 1⟩ )⟩ , (-) , right_section⟨( `M.f` x )⟩ , app_expr⟨(,) a⟩ , tuple_section⟨( , x , )⟩ , tuple_expr⟨( )⟩ )⟩⟩⟩
            function_clause⟨c rhs⟨= infix_expr⟨m ! k⟩⟩⟩
        "#]],
    );
}

#[test]
fn lists() {
    check(
        r"
a = ([], [1 ..], [1, 3 .. n], [x | Just x <- xs, let y = x, p y | z <- zs])
",
        expect![[r#"
            function_clause⟨a rhs⟨= tuple_expr⟨( list_expr⟨[ ]⟩ , range_expr⟨[ 1 .. ]⟩ , range_expr⟨[ 1 , 3 .. n ]⟩ , comprehension_expr⟨[ x qualifiers⟨| bind_stmt⟨con_pat⟨Just x⟩ <- xs⟩ , let_stmt⟨let decl_list⟨function_clause⟨y rhs⟨= x⟩⟩⟩⟩ , expr_stmt⟨app_expr⟨p y⟩⟩⟩ qualifiers⟨| bind_stmt⟨z <- zs⟩⟩ ]⟩ )⟩⟩⟩
        "#]],
    );
}

#[test]
fn keywords() {
    check(
        r"
{-# LANGUAGE LambdaCase, BlockArguments, RecursiveDo #-}
a = \case { [] -> 0; _ | p -> 1 }
b = \cases x y -> 1
c = if | p -> if | q -> 1
                 | r -> 2
       | s -> 3
d = for xs \x -> mdo rec { y <- f @Int x }
e = catch do a
          M.do b
",
        expect![[r#"
            function_clause⟨a rhs⟨= lambda_case_expr⟨\ case { alternative⟨list_pat⟨[ ]⟩ rhs⟨-> 0⟩⟩ ; alternative⟨wildcard_pat⟨_⟩ rhs⟨guarded_expr⟨| expr_stmt⟨p⟩ -> 1⟩⟩⟩ }⟩⟩⟩
            function_clause⟨b rhs⟨= lambda_case_expr⟨\ cases alternative⟨x y rhs⟨-> 1⟩⟩⟩⟩⟩
            function_clause⟨c rhs⟨= multi_way_if_expr⟨if guarded_expr⟨| expr_stmt⟨p⟩ -> multi_way_if_expr⟨if guarded_expr⟨| expr_stmt⟨q⟩ -> 1⟩ guarded_expr⟨| expr_stmt⟨r⟩ -> 2⟩⟩⟩ guarded_expr⟨| expr_stmt⟨s⟩ -> 3⟩⟩⟩⟩
            function_clause⟨d rhs⟨= app_expr⟨for xs lambda_expr⟨\ x -> do_expr⟨mdo rec_stmt⟨rec { bind_stmt⟨y <- app_expr⟨f type_argument⟨@ Int⟩ x⟩⟩ }⟩⟩⟩⟩⟩⟩
            function_clause⟨e rhs⟨= app_expr⟨catch do_expr⟨do expr_stmt⟨a⟩⟩ do_expr⟨M.do expr_stmt⟨b⟩⟩⟩⟩⟩
        "#]],
    );
}

#[test]
fn records() {
    check(
        r"
{-# LANGUAGE OverloadedRecordDot #-}
f R { a = Just b, c, .. } = g r { a = 1, M.c }.x.y (.p.q) (h . k)
",
        expect![[r#"
            function_clause⟨f record_pat⟨R { field_pat⟨a = con_pat⟨Just b⟩⟩ , field_pat⟨c⟩ , .. }⟩ rhs⟨= app_expr⟨g field_expr⟨field_expr⟨record_expr⟨r { field_bind⟨a = 1⟩ , field_bind⟨M.c⟩ }⟩ . x⟩ . y⟩ projection_expr⟨( . p . q )⟩ paren_expr⟨( infix_expr⟨h . k⟩ )⟩⟩⟩⟩
        "#]],
    );
}

#[test]
fn unusual_tokens() {
    check(
        r"
{-# LANGUAGE MagicHash, UnboxedTuples, UnicodeSyntax, ImplicitParams, OverloadedLabels #-}
{-# LANGUAGE LinearTypes, LexicalNegation, OrPatterns #-}
f ∷ ∀ α. (?n :: Int) ⇒ α %1 → (# Int#, α #)
f (A; B) = (# g -x 1# 'c'#, #name --> ?n #)
",
        expect![[r#"
            signature⟨f ∷ forall_type⟨forall⟨∀ type_binder⟨α⟩ .⟩ qualified_type⟨context⟨paren_type⟨( implicit_type⟨?n :: Int⟩ )⟩ ⇒⟩ fun_type⟨α multiplicity⟨% literal_type⟨1⟩⟩ → unboxed_type⟨(# Int# , α #)⟩⟩⟩⟩⟩
            function_clause⟨f paren_pat⟨( or_pat⟨con_pat⟨A⟩ ; con_pat⟨B⟩⟩ )⟩ rhs⟨= unboxed_expr⟨(# app_expr⟨g negated_expr⟨- x⟩ 1# 'c'#⟩ , infix_expr⟨label_expr⟨#name⟩ --> implicit_expr⟨?n⟩⟩ #)⟩⟩⟩
        "#]],
    );
}

#[test]
fn labelled_children_are_told_apart() {
    let range: ast::RangeExpr = first("x = [a .. c]");
    assert_eq!([range.from(), range.then(), range.to()].map(text_of), ["a", "", "c"]);
    let range: ast::RangeExpr = first("x = [a, b ..]");
    assert_eq!([range.from(), range.then(), range.to()].map(text_of), ["a", "b", ""]);
    let section: ast::TupleSection = first("x = (, a,)");
    assert_eq!(section.slots().into_iter().map(text_of).collect::<Vec<_>>(), ["", "a", ""]);
    let import: ast::Import = first("import A qualified as B");
    assert_eq!([import.module(), import.alias()].map(text_of), ["A", "B"]);
}
