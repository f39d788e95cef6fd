use expect_test::expect;

use crate::{check, parse};

#[test]
fn header_and_imports() {
    check(
        r#"
module A.B (f, T(.., P), type (+), pattern Q, module C, (M.<>),) where
import {-# SOURCE #-} safe qualified "pkg" C as D hiding (x, as, pattern)
import E qualified
"#,
        expect![[r#"
            module_header⟨module A.B export_list⟨( entity⟨f⟩ , entity⟨T member_list⟨( .. , P )⟩⟩ , entity⟨type (+)⟩ , entity⟨pattern Q⟩ , module_export⟨module C⟩ , entity⟨(M.<>)⟩ , )⟩ where⟩
            import⟨import safe qualified "pkg" C as D hiding import_list⟨( entity⟨x⟩ , entity⟨as⟩ , entity⟨pattern⟩ )⟩⟩
            import⟨import E qualified⟩
        "#]],
    );
}

#[test]
fn clauses_and_pattern_bindings() {
    check(
        r"
f, (<+>) :: a
f !x ~y z@(Just _) = 1
x <+> y | p, Just q <- r = 1 | otherwise = 2 where z = 3
a : as `op` -1 = 1
(g . h) x = 1
arr ! i = 1
x : xs = ys
all@(a, b) = p
n :: Int = 1
infixl 6 <+>, `op`
",
        expect![[r#"
            signature⟨f , (<+>) :: a⟩
            function_clause⟨f bang_pat⟨! x⟩ lazy_pat⟨~ y⟩ as_pat⟨z @ paren_pat⟨( con_pat⟨Just wildcard_pat⟨_⟩⟩ )⟩⟩ rhs⟨= 1⟩⟩
            function_clause⟨x <+> y rhs⟨guarded_expr⟨| expr_stmt⟨p⟩ , bind_stmt⟨con_pat⟨Just q⟩ <- r⟩ = 1⟩ guarded_expr⟨| expr_stmt⟨otherwise⟩ = 2⟩ where_clause⟨where decl_list⟨function_clause⟨z rhs⟨= 3⟩⟩⟩⟩⟩⟩
            function_clause⟨infix_pat⟨a : as⟩ `op` literal_pat⟨- 1⟩ rhs⟨= 1⟩⟩
            function_clause⟨( g . h ) x rhs⟨= 1⟩⟩
            function_clause⟨arr ! i rhs⟨= 1⟩⟩
            pat_bind⟨infix_pat⟨x : xs⟩ rhs⟨= ys⟩⟩
            pat_bind⟨as_pat⟨all @ tuple_pat⟨( a , b )⟩⟩ rhs⟨= p⟩⟩
            pat_bind⟨typed_pat⟨n :: Int⟩ rhs⟨= 1⟩⟩
            fixity_decl⟨infixl 6 <+> , `op`⟩
        "#]],
    );
}

#[test]
fn data_types() {
    check(
        r"
data Eq a => T a (b :: K) = forall c. Show c => A !a {-# UNPACK #-} !Int | Maybe a :+ b | R { x, y :: ~Int }
newtype a :*: b = P (a, b) deriving stock (Eq, Ord) deriving Show via Q a
data G :: * -> * where
  G1, G2 :: Eq a => a -> G a
  G3 :: { field :: Int } -> G Int
  deriving Eq
type data U = V
",
        expect![[r#"
            data_decl⟨data context⟨app_type⟨Eq a⟩ =>⟩ decl_head⟨T type_binder⟨a⟩ type_binder⟨( b kind_annotation⟨:: K⟩ )⟩⟩ = constructor⟨forall⟨forall type_binder⟨c⟩ .⟩ context⟨app_type⟨Show c⟩ =>⟩ A strict_type⟨! a⟩ strict_type⟨! Int⟩⟩ | constructor⟨app_type⟨Maybe a⟩ :+ b⟩ | constructor⟨R record_fields⟨{ field_decl⟨x , y :: lazy_type⟨~ Int⟩⟩ }⟩⟩⟩
            data_decl⟨newtype decl_head⟨type_binder⟨a⟩ :*: type_binder⟨b⟩⟩ = constructor⟨P tuple_type⟨( a , b )⟩⟩ deriving_clause⟨deriving stock tuple_type⟨( Eq , Ord )⟩⟩ deriving_clause⟨deriving Show via⟨via app_type⟨Q a⟩⟩⟩⟩
            data_decl⟨data decl_head⟨G⟩ kind_annotation⟨:: fun_type⟨star_type⟨*⟩ -> star_type⟨*⟩⟩⟩ where gadt_constructor⟨G1 , G2 :: context⟨app_type⟨Eq a⟩ =>⟩ fun_type⟨a -> app_type⟨G a⟩⟩⟩ gadt_constructor⟨G3 :: record_fields⟨{ field_decl⟨field :: Int⟩ }⟩ -> app_type⟨G Int⟩⟩ deriving_clause⟨deriving Eq⟩⟩
            data_decl⟨type data decl_head⟨U⟩ = constructor⟨V⟩⟩
        "#]],
    );
}

#[test]
fn classes_and_families() {
    check(
        r"
class (Eq a, Ord b) => C a b | a -> b where
  type F a :: Type
  type F a = Int
  data D a
  m :: a
  default m :: b
instance {-# OVERLAPPING #-} Eq a => C [a] b where
  type F [a] = a
  newtype D [a] = D a
type family H a = r | r -> a where H '[a, b] = a ': '[]
data instance D Int = I
deriving via (W a) instance Eq (T a)
type T :: Type
type role T nominal _
type S f = forall a. f a -> (->) a ()
",
        expect![[r#"
            class_decl⟨class context⟨tuple_type⟨( app_type⟨Eq a⟩ , app_type⟨Ord b⟩ )⟩ =>⟩ decl_head⟨C type_binder⟨a⟩ type_binder⟨b⟩⟩ | functional_dependency⟨a -> b⟩ where_clause⟨where decl_list⟨family_decl⟨type decl_head⟨F type_binder⟨a⟩⟩ kind_annotation⟨:: Type⟩⟩ type_instance⟨type app_type⟨F a⟩ = Int⟩ family_decl⟨data decl_head⟨D type_binder⟨a⟩⟩⟩ signature⟨m :: a⟩ default_signature⟨default signature⟨m :: b⟩⟩⟩⟩⟩
            instance_decl⟨instance context⟨app_type⟨Eq a⟩ =>⟩ app_type⟨C list_type⟨[ a ]⟩ b⟩ where_clause⟨where decl_list⟨type_instance⟨type app_type⟨F list_type⟨[ a ]⟩⟩ = a⟩ data_decl⟨newtype app_type⟨D list_type⟨[ a ]⟩⟩ = constructor⟨D a⟩⟩⟩⟩⟩
            family_decl⟨type family decl_head⟨H type_binder⟨a⟩⟩ = type_binder⟨r⟩ | functional_dependency⟨r -> a⟩ where type_instance⟨app_type⟨H promoted_type⟨' promoted_list_type⟨[ a , b ]⟩⟩⟩ = infix_type⟨a ' : promoted_type⟨' []⟩⟩⟩⟩
            data_decl⟨data instance app_type⟨D Int⟩ = constructor⟨I⟩⟩
            deriving_decl⟨deriving via⟨via paren_type⟨( app_type⟨W a⟩ )⟩⟩ instance app_type⟨Eq paren_type⟨( app_type⟨T a⟩ )⟩⟩⟩
            kind_signature⟨type T kind_annotation⟨:: Type⟩⟩
            role_decl⟨type role T nominal _⟩
            type_synonym⟨type decl_head⟨S type_binder⟨f⟩⟩ = forall_type⟨forall⟨forall type_binder⟨a⟩ .⟩ fun_type⟨app_type⟨f a⟩ -> app_type⟨(->) a tuple_type⟨( )⟩⟩⟩⟩⟩
        "#]],
    );
}

#[test]
fn synonyms_foreign_and_splices() {
    check(
        r#"
{-# LANGUAGE PatternSynonyms, TemplateHaskell, QuasiQuotes #-}
pattern P :: Int -> T
pattern P x <- (f -> x) where P x = g x
pattern a :> b = (a, b)
foreign import ccall unsafe "sin" c_sin :: Double
makeLenses ''T
[sql| select " {- |]
x = [d| deriving instance Eq T |] <> [| $y $(z 'w) |]
"#,
        expect![[r#"
            pattern_signature⟨pattern P :: fun_type⟨Int -> T⟩⟩
            pattern_synonym⟨pattern P x <- synonym_body⟨paren_pat⟨( view_pat⟨f -> x⟩ )⟩⟩ where_clause⟨where decl_list⟨pat_bind⟨con_pat⟨P x⟩ rhs⟨= app_expr⟨g x⟩⟩⟩⟩⟩⟩
            pattern_synonym⟨pattern a :> b = synonym_body⟨tuple_pat⟨( a , b )⟩⟩⟩
            foreign_decl⟨foreign import ccall unsafe "sin" c_sin :: Double⟩
            splice_decl⟨app_expr⟨makeLenses quote_expr⟨' ' T⟩⟩⟩
            splice_decl⟨splice_expr⟨[sql| select " {- |]⟩⟩
            function_clause⟨x rhs⟨= infix_expr⟨quote_expr⟨[d| decl_list⟨deriving_decl⟨deriving instance app_type⟨Eq T⟩⟩⟩ |]⟩ <> quote_expr⟨[| app_expr⟨splice_expr⟨$ y⟩ splice_expr⟨$ paren_expr⟨( app_expr⟨z quote_expr⟨' w⟩⟩ )⟩⟩⟩ |]⟩⟩⟩⟩
        "#]],
    );
}

#[test]
fn stolen_syntax_needs_its_extension() {
    check(
        r"
pattern x = proc (rec static) mdo
a = [x|x<-xs] $y ?z r.f #g
",
        expect![[r#"
            function_clause⟨pattern x rhs⟨= app_expr⟨proc paren_expr⟨( app_expr⟨rec static⟩ )⟩ mdo⟩⟩⟩
            function_clause⟨a rhs⟨= infix_expr⟨comprehension_expr⟨[ x qualifiers⟨| bind_stmt⟨x <- xs⟩⟩ ]⟩ $ y ? app_expr⟨z r⟩ . f # g⟩⟩⟩
        "#]],
    );
}

#[test]
fn rare_syntax_parses() {
    assert_eq!(parse(include_str!("rare_syntax.hs")).errors(), []);
}
