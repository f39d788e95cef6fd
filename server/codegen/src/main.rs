//! Generates each language's `SyntaxKind` and typed tree from its file in `grammar/`.
//!
//! In a grammar, `'#name'` is a class of tokens (`NAME`), a word is a keyword (`WORD_KW`), and
//! punctuation is named after its characters. A rule that only lists other rules becomes an enum.
//! Comment lines directly above a rule become its documentation.

mod emit;
mod model;
mod names;

use std::path::{Path, PathBuf};

struct Language {
    /// Names the rowan language type.
    name: &'static str,
    grammar: &'static str,
    /// The folder that receives `kind.rs` and `nodes.rs`.
    output: &'static str,
    trivia: &'static [&'static str],
    /// Kinds that the grammar does not mention, written as it would write them.
    other_tokens: &'static [&'static str],
}

const LANGUAGES: &[Language] = &[
    Language {
        name: "Haskell",
        grammar: "grammar/haskell.ungram",
        output: "server/haskell-syntax/src/generated",
        trivia: &["#whitespace", "#comment", "#pragma", "#prose", "#directive", "#inactive"],
        other_tokens: &["#end", "#annotation_comment", "(|", "|)"],
    },
    Language {
        name: "Mil",
        grammar: "grammar/mil.ungram",
        output: "server/mil/src/syntax/generated",
        trivia: &["#whitespace", "#comment"],
        other_tokens: &["#end_of_line", "#end_of_file"],
    },
    Language {
        name: "Warp",
        grammar: "grammar/warp.ungram",
        output: "server/warp/src/syntax/generated",
        trivia: &["#whitespace", "#comment"],
        other_tokens: &["#end_of_file", "#modifier", "#foreign_keyword", ",", "?", "@"],
    },
];

fn main() -> Result<(), String> {
    for language in LANGUAGES {
        for (path, source) in generate(language)? {
            if std::fs::read_to_string(&path).is_ok_and(|old| old == source) {
                continue;
            }
            path.parent()
                .map_or(Ok(()), std::fs::create_dir_all)
                .and_then(|()| std::fs::write(&path, source))
                .map_err(|error| format!("{}: {error}", path.display()))?;
        }
    }
    Ok(())
}

fn generate(language: &Language) -> Result<[(PathBuf, String); 2], String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let model = std::fs::read_to_string(root.join(language.grammar))
        .map_err(|error| error.to_string())
        .and_then(|text| model::Model::read(&text))
        .map_err(|error| format!("{}: {error}", language.grammar))?;
    let output = root.join(language.output);
    Ok([
        (output.join("kind.rs"), emit::kinds(language, &model)),
        (output.join("nodes.rs"), emit::nodes(language, &model)),
    ])
}

#[test]
fn generated_sources_are_fresh() {
    for language in LANGUAGES {
        for (path, source) in generate(language).unwrap() {
            let checked_in = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
            assert!(
                checked_in == source,
                "run `cargo run -p interlock-codegen`: {path:?} is stale"
            );
        }
    }
}
