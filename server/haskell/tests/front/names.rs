use expect_test::expect;
use interlock_haskell::UnreadCause;
use interlock_haskell::ir::{Definition, Reference};

use crate::fixture::{Fixture, check_core, check_origins};

#[test]
fn imports_and_reexports_in_each_form() {
    check_origins(
        "module Main where
import Facade hiding (dropped)
import qualified Left as R
import Unseen (listed)
import Control.Concurrent.STM hiding (check)
main = (kept, field, dropped, R.dropped, listed, check, retry)
-- /Facade.hs
module Facade (module X, Record (..), Right.check) where
import Left as X
import Right (Record (..))
import qualified Right
-- /Left.hs
module Left (kept, dropped) where { kept = (); dropped = (); check = () }
-- /Right.hs
module Right where { data Record = Record { field :: () }; check = () }",
        &[
            "kept /Left.hs",
            "field /Right.hs",
            "dropped ?Control.Concurrent.STM,Prelude",
            "dropped /Left.hs",
            "listed ?Unseen",
            "check /Right.hs",
            "retry library",
        ],
    );
}

#[test]
fn a_prelude_with_no_source_is_presumed_to_be_standard() {
    let text = "{-# LANGUAGE NoImplicitPrelude #-}
module Main where
import House
import Other (length)
main = (map, when, atomically, length, novel)";
    check_origins(
        text,
        &["map library", "when library", "atomically library", "length ?Other", "novel ?House"],
    );
    let fixture = Fixture::new(text);
    assert_eq!(
        fixture.program().presumed_names(fixture.function("main")),
        ["map", "when", "atomically"]
    );
}

#[test]
fn a_wildcard_with_no_source_is_presumed_to_hide_no_name() {
    let fixture = Fixture::new(
        "{-# LANGUAGE RecordWildCards, RecursiveDo #-}
module Main where
import Unseen
data Own = Own { size :: Int }
plain size q = let Q {..} = q in size
opaque size q = mdo { Q {..} <- q; pure size }
known Own {..} = size",
    );
    let presumed = |name| fixture.program().presumed_names(fixture.function(name));
    assert_eq!(presumed("plain"), ["Q {..} hides no name in scope"]);
    assert_eq!(presumed("opaque"), presumed("plain"));
    assert!(presumed("known").is_empty());
}

#[test]
fn a_name_hidden_from_the_real_prelude_is_not_presumed() {
    check_origins(
        "module Main where\nimport Prelude hiding (map)\nimport Other\nmain = map",
        &["map ?Other"],
    );
}

#[test]
fn cycles_of_imports_end() {
    let booted = "module Main where
import {-# SOURCE #-} Other
main x = other x
-- /Other.hs
module Other (other, module Main) where
import Main
other x = main x";
    check_origins(booted, &["other /Other.hs"]);
    check_core(
        booted,
        expect![[r#"
        main = (\x:_ -> (other x))
    "#]],
    );
    check_core(
        "module Main (module Other, main) where
import Other
main = other
-- /Other.hs
module Other (other, module Main) where
import Main
other = main",
        expect![[r#"
            main = <`other`, which unread code may define>
        "#]],
    );
}

#[test]
fn fixities_are_imported_and_never_guessed() {
    check_core(
        "module Main where
import Ops
import Unseen
known a b = a <-> b <-> a
local a = a % a % a where { infixr 5 %; x % _ = x }
alone a = not $ a <?!> a
mixed a = not $ a <?!> a && a
-- /Ops.hs
module Ops where { infixr 6 <->; a <-> _ = a }",
        expect![[r#"
            known = (\a:a b:b -> (<-> a (<-> b a)))
            local = (\a:a -> (let %:(t0 -> t1 -> t0) = (\x:t0 _3 -> x) in (% a (% a a))))
            alone = (\a:a -> (not (?<?!> a a)))
            mixed = (\a:Bool -> (not <`<?!>`, whose fixity is not known: (&& (?<?!> a a) a)>))
        "#]],
    );
}

#[test]
fn an_ambiguous_name_is_unsupported() {
    check_core(
        "module Main where
import A
import B
main = x
-- /A.hs
module A where { x = () }
-- /B.hs
module B where { x = () }",
        expect![[r#"
            main = <the ambiguous name `x`>
        "#]],
    );
}

#[test]
fn what_did_not_parse_is_not_guessed() {
    let text = "module Main where
step 0 = 0
step n = (n +
a <+> b = )
data Box = Box { content :: Int
main = (step, (<+>), content, Box, not)";
    check_core(
        text,
        expect![[r#"
        main = (Tuple5 step <+> <`content`, which unread code may define> <`Box`, which unread code may define> not)
        not-parsed
        not-parsed
        not-parsed
    "#]],
    );
    let fixture = Fixture::new(text);
    let program = fixture.program();
    for reference in &program.references(fixture.function("main"))[..2] {
        let Reference::Global(def) = reference else { panic!("{reference:?}") };
        assert_eq!(program.definition(*def), &Definition::NotParsed);
    }
    let unread = program.unread(fixture.file);
    assert_eq!(unread.iter().map(|it| it.cause).collect::<Vec<_>>(), [UnreadCause::NotParsed; 3]);
    assert!(unread[2].names.contains(&"content".into()));
}

#[test]
fn a_broken_import_may_supply_anything() {
    check_core(
        "module Main where\nimport Other (a,, b\nmain = (a, M.b, not)",
        expect![[r#"
        main = (Tuple3 <`a`, which unread code may define> <`M.b`, which unread code may define> not)
        not-parsed
    "#]],
    );
}

#[test]
fn exports_follow_the_list() {
    let fixture = Fixture::new(
        "module Main (Open (..), Closed, shown) where
data Open = Open
data Closed = Closed
shown = (Open, Closed)
hidden = ()",
    );
    let program = fixture.program();
    assert_eq!(
        ["shown", "hidden"].map(|it| program.is_exported(fixture.function(it))),
        [true, false]
    );
    let exported = |reference: &Reference| matches!(reference, Reference::Constructor(it) if program.is_constructor_exported(*it));
    let references = &program.references(fixture.function("shown"))[..2];
    assert_eq!(references.iter().map(exported).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_broken_declaration_casts_doubt_on_its_own_names_only() {
    check_core(
        "module Main where
import Half
import Unseen
main = (left, other)
-- /Half.hs
module Half where
(left, right) = (",
        expect![[r#"
            main = (Tuple2 <`left`, which unread code may define> ?other)
        "#]],
    );
}
