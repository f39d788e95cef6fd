use expect_test::expect;

use crate::{check, parse, text_of};

#[test]
fn every_kind() {
    check(
        r"
{- INVARIANT sum items == total -}
{-# INVARIANT M.Account _ balance :: balance >= 0 #-}
{- CONTRACT Positive = {x | x > 0} -}
{- ASSUME M.clamp :: Ok -> Any -}
{- LEMMA \xs -> f xs -}
{- INVARIANT: prose -}
{- INVARIANTS are prose too -}
",
        expect![[r#"
            annotation⟨{- invariant⟨INVARIANT infix_expr⟨app_expr⟨sum items⟩ == total⟩⟩ -}⟩
            annotation⟨{-# constructor_invariant⟨INVARIANT M.Account wildcard_pat⟨_⟩ balance :: infix_expr⟨balance >= 0⟩⟩ #-}⟩
            annotation⟨{- contract_definition⟨CONTRACT Positive = predicate_contract⟨{ x | infix_expr⟨x > 0⟩ }⟩⟩ -}⟩
            annotation⟨{- assumption⟨ASSUME M.clamp :: function_contract⟨ok_contract⟨Ok⟩ -> any_contract⟨Any⟩⟩⟩ -}⟩
            annotation⟨{- lemma⟨LEMMA lambda_expr⟨\ xs -> app_expr⟨f xs⟩⟩⟩ -}⟩
        "#]],
    );
}

#[test]
fn every_contract() {
    check(
        r"
{- CONTRACT (<+>) :: n:Ok -> (Ok -> Positive) -> (Just {x | x}, [Any]) -}
{- CONTRACT a :: || s:{(p, q) | p || q} <> {p' | p'} || {r | r} -}
{- CONTRACT b :: Gate Ok TVar[n,n'] -> | n > 0 || (x <> y) <> n' == 1 | Any -}
",
        expect![[r#"
            annotation⟨{- contract_signature⟨CONTRACT (<+>) :: function_contract⟨binding_contract⟨n : ok_contract⟨Ok⟩⟩ -> function_contract⟨paren_contract⟨( function_contract⟨ok_contract⟨Ok⟩ -> named_contract⟨Positive⟩⟩ )⟩ -> tuple_contract⟨( named_contract⟨Just predicate_contract⟨{ x | x }⟩⟩ , list_contract⟨[ any_contract⟨Any⟩ ]⟩ )⟩⟩⟩⟩ -}⟩
            annotation⟨{- contract_signature⟨CONTRACT a :: stm_contract⟨|| binding_contract⟨s : predicate_contract⟨{ tuple_pat⟨( p , q )⟩ | infix_expr⟨p || q⟩ }⟩⟩ <> predicate_contract⟨{ p' | p' }⟩ || predicate_contract⟨{ r | r }⟩⟩⟩ -}⟩
            annotation⟨{- contract_signature⟨CONTRACT b :: function_contract⟨named_contract⟨Gate ok_contract⟨Ok⟩ tvar_contract⟨TVar [ n , n' ]⟩⟩ -> short_stm_contract⟨| infix_expr⟨n > 0 || paren_expr⟨( infix_expr⟨x <> y⟩ )⟩⟩ <> infix_expr⟨n' == 1⟩ | any_contract⟨Any⟩⟩⟩⟩ -}⟩
        "#]],
    );
}

#[test]
fn the_notation_of_the_paper() {
    check(
        r"
INVARIANT :: || c <> c || Any where c = {t | t > 0}
f, g :: Int -> Any
f :: Ok -> Ok
g :: TVar[t,t’] -> | True <> t’ > t | Any
h :: {x | x} -> Ok
k :: Int
k :: Int
",
        expect![[r#"
            annotation⟨contract_invariant⟨INVARIANT :: stm_contract⟨|| named_contract⟨c⟩ <> named_contract⟨c⟩ || any_contract⟨Any⟩⟩ where contract_definition⟨c = predicate_contract⟨{ t | infix_expr⟨t > 0⟩ }⟩⟩⟩⟩
            signature⟨f , g :: fun_type⟨Int -> Any⟩⟩
            annotation⟨contract_signature⟨f :: function_contract⟨ok_contract⟨Ok⟩ -> ok_contract⟨Ok⟩⟩⟩⟩
            annotation⟨contract_signature⟨g :: function_contract⟨tvar_contract⟨TVar [ t , t’ ]⟩ -> short_stm_contract⟨| True <> infix_expr⟨t’ > t⟩ | any_contract⟨Any⟩⟩⟩⟩⟩
            annotation⟨contract_signature⟨h :: function_contract⟨predicate_contract⟨{ x | x }⟩ -> ok_contract⟨Ok⟩⟩⟩⟩
            signature⟨k :: Int⟩
            signature⟨k :: Int⟩
        "#]],
    );
}

#[test]
fn an_invariant_belongs_to_the_do_block_that_it_lines_up_with() {
    check(
        r"
main = do
  {- INVARIANT first -}
  fork $ do
    x
    {- INVARIANT inner -}
  {- INVARIANT outer -}
  y
{- INVARIANT global -}
  z
  {- INVARIANT last -}
{- INVARIANT appended -}
",
        expect![[r#"
            function_clause⟨main rhs⟨= do_expr⟨do invariant_stmt⟨{- invariant⟨INVARIANT first⟩ -}⟩ expr_stmt⟨infix_expr⟨fork $ do_expr⟨do expr_stmt⟨x⟩ invariant_stmt⟨{- invariant⟨INVARIANT inner⟩ -}⟩⟩⟩⟩ invariant_stmt⟨{- invariant⟨INVARIANT outer⟩ -}⟩ expr_stmt⟨y⟩ annotation⟨{- invariant⟨INVARIANT global⟩ -}⟩ expr_stmt⟨z⟩ invariant_stmt⟨{- invariant⟨INVARIANT last⟩ -}⟩⟩⟩⟩
            annotation⟨{- invariant⟨INVARIANT appended⟩ -}⟩
        "#]],
    );
}

#[test]
fn misplaced_and_broken_annotations() {
    check(
        r"
a = f {- INVARIANT x -} y
b = go where
  {- CONTRACT go :: Ok -}
  go = 1
{- CONTRACT c :: {x | x > } -}
{- INVARIANT x >
d = do
  {- INVARIANT ) -}
  e
",
        expect![[r#"
            function_clause⟨a rhs⟨= app_expr⟨f misplaced_annotation⟨{- invariant⟨INVARIANT x⟩ -}⟩ y⟩⟩⟩
            function_clause⟨b rhs⟨= go where_clause⟨where misplaced_annotation⟨{- contract_signature⟨CONTRACT go :: ok_contract⟨Ok⟩⟩ -}⟩ decl_list⟨function_clause⟨go rhs⟨= 1⟩⟩⟩⟩⟩⟩
            annotation⟨{- broken_annotation⟨CONTRACT c :: { x | x > }⟩ -}⟩
            annotation⟨{- broken_annotation⟨INVARIANT x >⟩⟩
            function_clause⟨d rhs⟨= do_expr⟨do invariant_stmt⟨{- broken_annotation⟨INVARIANT )⟩ -}⟩ expr_stmt⟨e⟩⟩⟩⟩
            Annotation at "{- INVARIANT x -}": an invariant must stand at top level or between the statements of a do block
            Annotation at "{- CONTRACT go :: Ok -}": this annotation must stand at top level
            Annotation at "}": expected an expression, found `}`
            Annotation at ">": expected an expression, but nothing follows
            Annotation at ")": expected an expression, found `)`
        "#]],
    );
}

#[test]
fn top_level_annotations_are_found_in_order_wherever_they_stand() {
    let text = "{- LEMMA a -}\nmodule M where {\n\
        data T = T { {- LEMMA b -} x :: Int };\n\
        f = g\n{- LEMMA c -}\n  1;\n\
        broken = (\n{- LEMMA d -}\n  +\n}\n{- LEMMA e -}";
    let bodies = parse(text).module().annotations().map(|it| text_of(it.body()));
    assert_eq!(bodies.collect::<Vec<_>>(), ["LEMMA a", "LEMMA b", "LEMMA c", "LEMMA d", "LEMMA e"]);
}
