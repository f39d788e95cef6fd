use base::{Code, Diagnostic, FileRange, Findings, TextRange, TextSize};
use expect_test::{Expect, expect};

use crate::Host;

const IMPORTS: &str = "import Control.Concurrent.STM\nimport Control.Monad.IO.Class\n";

/// Each `atomically` is taken to break an invariant, and the fix is asked of the last.
fn joined(imports: &str, code: &str) -> Option<String> {
    let header = format!("module M where\n{imports}");
    let mut text = format!("{header}{code}\n");
    let mut host = Host::default();
    let file = host.set_file("/M.hs", text.as_str());
    let broken = |(at, word): (usize, &str)| {
        let range = TextRange::at(TextSize::new((header.len() + at) as u32), TextSize::of(word));
        Diagnostic::new(Code::InvariantBroken, FileRange { file, range }, "")
    };
    let diagnostics: Vec<_> = code.match_indices("atomically").map(broken).collect();
    let at = diagnostics.last()?.location.range;
    let fixes = host.snapshot().fixes(file, at, &Findings { diagnostics, ..Findings::default() });
    let edit = fixes.unwrap().into_iter().find(|it| it.title.starts_with("Join"))?.edits.remove(0);
    text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    Some(text.split_off(header.len()))
}

#[track_caller]
fn check(code: &str, expected: Expect) {
    expected.assert_eq(&joined(IMPORTS, code).expect("nothing was offered"));
}

#[test]
fn inner_blocks_are_flattened_and_comments_kept() {
    check(
        "f a b = do
  print 1
  liftIO . atomically $ do -- take
    x <- readTVar a
    writeTVar a $
      x - 1 -- one
  -- give
  r <- liftIO (atomically (swapTVar b 1)) -- back
  print r",
        expect![[r#"
            f a b = do
              print 1
              r <- liftIO $ atomically $ do
                -- take
                x <- readTVar a
                writeTVar a $
                  x - 1 -- one
                -- give
                swapTVar b 1 -- back
              print r
        "#]],
    );
}

#[test]
fn what_is_used_below_is_handed_out() {
    check(
        "f a = do
  old <- readTVarIO a
  let new = old + 1
  () <- atomically $ writeTVar a new
  print old",
        expect![[r#"
            f a = do
              old <- atomically $ do
                old <- readTVar a
                let new = old + 1
                () <- writeTVar a new
                pure old
              print old
        "#]],
    );
}

#[test]
fn a_block_whose_names_would_capture_stays_a_block() {
    check(
        "f a x = do atomically $ do
              x <- readTVar a
              writeTVar a x
           atomically $ case x of 0 -> retry
                                  _ -> writeTVar a x",
        expect![[r#"
            f a x = do atomically $ do
                         do
                           x <- readTVar a
                           writeTVar a x
                         case x of 0 -> retry
                                   _ -> writeTVar a x
        "#]],
    );
}

#[test]
fn nothing_is_offered_that_might_not_compile_or_would_reorder() {
    for code in [
        "f a = do\n  atomically a\n  print 1\n  atomically a",
        "f a = do\n  Just x <- atomically a\n  atomically (g x)",
        "f a = do\n  atomically a\n  let y = 1\n  atomically a\n  print y",
        "f a = do { atomically a; atomically a }",
        "f a = do\n\tatomically a\n\tatomically a",
        "f a = do\n  forkIO $ atomically a\n  atomically a",
        "f a = do\n  atomically a >> print 1\n  atomically a",
        "f atomically a = do\n  atomically a\n  atomically a",
    ] {
        assert_eq!(joined(IMPORTS, code), None, "{code}");
    }
    let code = "f a = do\n  x <- readTVarIO a\n  atomically (writeTVar a x)";
    assert!(joined(IMPORTS, code).is_some());
    assert_eq!(joined("import Control.Concurrent.STM hiding (readTVar)\n", code), None);
}
