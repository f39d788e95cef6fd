use interlock_haskell_syntax::{AstNode, Edition, Extensions, ParseOptions, SourceStyle, ast};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::{parse, parse_with};

const DECLARATIONS: [&str; 8] = [
    "import qualified Data.Map as Map (Map, insert)",
    "data Pool a = Pool { idle :: TVar [a], busy :: !Int } | a :+ a deriving (Eq)",
    "class Eq a => Sized a where\n  size :: a -> Int\n  size _ = 0",
    "take' :: forall a. Pool a -> STM (Maybe a)",
    "take' p@Pool{..} = do\n  xs <- readTVar idle\n  case xs of\n    [] | busy > 0 -> retry\n    x : _ -> pure (Just x)",
    "table = [(k, \"v\\n\") | k <- ['a' .. 'z'], let n = -1.5e3, k /= 'q']",
    "step n\n  | even n = half\n  | otherwise = if n > 9 then n `div` 3 else (\\m -> m + 1) n\n  where half = r { x = n }",
    "instance Sized (Pool a) where { size = length . idle }",
];

const FRAGMENTS: &str = "( ) [ ] { } , ; ` ' \" \"\"\" \\ = | || <> -> <- :: => .. . @ ! ~ $ % # ? - : * _ \
    {- -} {-# #-} -- (# #) (| |) [| [d| [q| |] x y’ K M.x M.+ 1 0x 1.5 'c' é → ∀ ⟦ \u{FEFF} \0 > /* */ \
    do mdo rec let in if then else case cases of where data type newtype class instance deriving via \
    family pattern import module foreign default infixl forall proc static role Ok Any TVar X F( \
    INVARIANT CONTRACT ASSUME LEMMA {-INVARIANT {-CONTRACT \n#if \n#else \n#endif \n#include \n#define \
    defined \n\\begin{code}\n \n\\end{code}\n \n> \n \n \r \t";

fn fragments() -> impl Strategy<Value = String> {
    let fragment = (select(FRAGMENTS.split(' ').collect::<Vec<_>>()), select(&["", " "][..]));
    prop::collection::vec(fragment, 0..40)
        .prop_map(|parts| parts.into_iter().flat_map(|(text, gap)| [text, gap]).collect())
}

/// Reads a text in every mode, and uses all that the result offers.
fn survives(text: &str) {
    let stealing = "CPP TemplateHaskell QuasiQuotes Arrows RecursiveDo MagicHash UnboxedSums OrPatterns \
        UnicodeSyntax OverloadedRecordDot OverloadedLabels ImplicitParams LinearTypes LexicalNegation \
        PatternSynonyms MultilineStrings BlockArguments LambdaCase StaticPointers TransformListComp";
    let all = Extensions::new(Edition::Haskell98, stealing.split_whitespace());
    let modes = [
        (Extensions::default(), SourceStyle::Plain),
        (all, SourceStyle::Plain),
        (all, SourceStyle::Literate),
    ];
    let cpp_options = &["-DX=(é".to_owned(), "-DF(a)=a a".to_owned()];
    for (extensions, style) in modes {
        let include = |it: interlock_haskell_syntax::Include| {
            Some((it.name.into(), "#define K X\nx".to_owned()))
        };
        let parsed = parse_with(
            text,
            &ParseOptions { extensions, style, cpp_options, include: Some(&include) },
        );
        for error in parsed.errors() {
            assert!(text.get(std::ops::Range::from(error.range)).is_some());
            assert!(error.skipped.contains_range(error.range));
        }
        for node in parsed.expanded().descendants() {
            assert!(
                text.get(std::ops::Range::from(parsed.original_range(node.text_range()))).is_some()
            );
            ast::Literal::cast(node.clone()).map(|it| it.value());
            assert!(ast::Name::cast(node).is_none_or(|it| !it.text().is_empty()));
        }
        assert!(parsed.module().annotations().all(|it| it.body().is_some()));
    }
}

proptest! {
    #[test]
    fn any_text_survives(text in any::<String>()) {
        survives(&text);
    }

    #[test]
    fn any_tokens_survive(start in select(&["", "x = ", "x :: ", "data ", "{- CONTRACT x :: "][..]), text in fragments()) {
        survives(&format!("{start}{text} -}}"));
    }

    #[test]
    fn a_mutated_program_survives(start: Index, length in 0..20_usize, inserted in fragments(), kept in 0..12_usize) {
        let mut text = DECLARATIONS.join("\n");
        let start = start.index(text.len() - length);
        text.replace_range(start..start + length, &inserted.chars().take(kept).collect::<String>());
        survives(&text);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(3000))]

    #[test]
    fn an_edit_is_parsed_as_if_afresh(start: Index, length in 0..6_usize, inserted in fragments(), kept in 0..6_usize) {
        let old = DECLARATIONS[3..].join("\n") + "\n{- LEMMA p -}\nlast x = x -- end\n";
        let (start, mut new) = (start.index(old.len() - length + 1), old.clone());
        new.replace_range(start..start + length, &inserted.chars().take(kept).collect::<String>());
        if let Some(edited) = parse(&old).after_edit(&old, &new) {
            prop_assert_eq!(edited, parse(&new));
        }
    }
}

#[test]
fn only_an_edit_within_one_clause_spares_the_rest() {
    let old = "f :: Int\nf = do\n  a\n\ng = 2 -- -}\n";
    let is_spared = |from: &str, to: &str| {
        let new = old.replacen(from, to, 1);
        parse(old).after_edit(old, &new).inspect(|it| assert_eq!(*it, parse(&new))).is_some()
    };
    assert!(is_spared("  a\n", "  a\n  b\n"));
    assert!(is_spared("  a\n", "  a\n  {- INVARIANT p -}\n"));
    assert!(is_spared("2", "2 + 3"));
    assert!(!is_spared("Int", "Bool"));
    assert!(!is_spared("  a", "  a {-"));
    assert!(!is_spared("  a\n", "  a\nh = 1\n"));
    assert!(!is_spared("\n\ng", " g"));
}

#[test]
fn every_prefix_of_a_declaration_leaves_its_neighbours_alone() {
    for declaration in DECLARATIONS {
        assert_eq!(parse(declaration).errors(), []);
        for length in 1..declaration.len() {
            let text =
                format!("before = 1\n{}\nafter = 2\n{{- LEMMA p -}}", &declaration[..length]);
            let parsed = parse(&text);
            let module = parsed.module();
            let declarations: Vec<_> = module.decls().map(|it| it.syntax().to_string()).collect();
            assert_eq!(declarations.first().unwrap(), "before = 1", "{text}");
            assert_eq!(declarations.last().unwrap(), "after = 2", "{text}");
            assert!(parsed.errors().len() <= 1, "{text}");
            assert_eq!(module.annotations().count(), 1, "{text}");
        }
    }
}
