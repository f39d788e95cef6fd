use expect_test::expect;

use crate::fixture::{check_core, check_origins};

#[test]
fn a_component_sees_its_own_folders_and_its_dependencies() {
    check_origins(
        "
-- /app/cli/Main.hs
module Main where
import Config
import Store
import Hidden
main = (config, store, hidden)
-- /app/app.cabal
name: app
executable cli
  main-is: Main.hs
  hs-source-dirs: cli
  build-depends: base, store >= 1
test-suite spec
  hs-source-dirs: test
-- /app/cli/Config.hs
module Config where { config = () }
-- /app/test/Config.hs
module Config where { config = () }
-- /app/test/Hidden.hs
module Hidden where { hidden = () }
-- /app/testdata/Hidden.hs
module Hidden where { hidden = () }
-- /store/package.yaml
name: store
library:
  source-dirs: src
-- /store/src/Store.hs
module Store where { store = () }
-- /other/other.cabal
name: other
library
-- /other/Store.hs
module Store where { store = () }",
        &["config /app/cli/Config.hs", "store /store/src/Store.hs", "hidden ?Hidden"],
    );
}

#[test]
fn without_a_manifest_the_nearest_module_wins_even_over_the_library() {
    check_origins(
        "
-- /a/src/App/Main.hs
module App.Main where
import Data.Map
import \"containers\" Data.Map (empty)
main = (size, empty)
-- /a/src/Data/Map.hs
module Data.Map where { size = () }
-- /b/src/Data/Map.hs
module Data.Map where { size = () }",
        &["size /a/src/Data/Map.hs", "empty library"],
    );
}

#[test]
fn two_modules_that_fit_equally_are_not_guessed_between() {
    check_core(
        "module Main where
import Config
main = config
-- /a/Config.hs
module Config where { config = () }
-- /b/Config.hs
module Config where { config = () }",
        expect![[r#"
            main = <`config`, which unread code may define>
        "#]],
    );
}

#[test]
fn hpack_gives_extensions_and_cpp_settings() {
    check_core(
        "
-- /src/A.hs
module A where
#include \"limits.h\"
limit = \\case () -> (LIMIT + STEP) :: Int
-- /package.yaml
name: a
_shared: &shared [CPP, LambdaCase]
default-extensions: *shared
library:
  source-dirs: src
  include-dirs: include
  when:
    - condition: os(windows)
      then: { cpp-options: -DSTEP=1 }
      else: { cpp-options: -DSTEP=2 }
-- /include/limits.h
#define LIMIT 40",
        expect![[r#"
            limit = (\_0 -> (case _0 of Unit -> (+ 40:Int 2:Int)))
        "#]],
    );
}

#[test]
fn a_package_may_replace_the_prelude() {
    check_origins(
        "module Main where
main = (not, atomically, novel)
-- /a.cabal
name: a
executable a
  main-is: Main.hs
  build-depends: rerebase",
        &["not library", "atomically library", "novel ?Prelude"],
    );
}
