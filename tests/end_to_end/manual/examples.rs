//! Runs every code block. Those of one page share a folder, which starts with `examples/` and with
//! the files of `tests/manual`.
//!
//! | block | must |
//! | --- | --- |
//! | `haskell`, `mil`, `warp` | have no finding |
//! | `toml` | be accepted as `interlock.toml` |
//! | `sh` | run only `interlock`, which does its job |
//! | `console` | print what follows each `$ interlock …`, exactly |
//! | `diff` | apply to the page's last `file` |
//!
//! An HTML comment just above a block says otherwise:
//!
//! | comment | the block |
//! | --- | --- |
//! | `file: NAME` | is saved, for the commands below it |
//! | `from: PATH` | is a run of lines of that file, which has no finding or is a Rust doc test |
//! | `output: COMMAND` | is a run of lines of what that prints |
//! | `not run: REASON` | is left alone, though any script that it names must exist |

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use super::codes;
use super::page::{Block, Page, files_in, read};
use crate::sandbox::{Sandbox, repository};

#[test]
fn every_code_block_holds_or_says_why_it_is_not_run() {
    // The examples of the explanations have a test of their own.
    let pages = Page::all().into_par_iter().filter(|page| page.path != Path::new(codes::PAGE));
    let faults: Vec<_> = pages.flat_map_iter(|page| faults(&page)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_wrong_or_unchecked_block_is_a_fault() {
    for (markdown, cause) in [
        ("```\nanything\n```", "nothing checks"),
        ("<!-- not run: -->\n```lua\n```", "nothing checks"),
        ("<!-- not run: slow -->\n```sh\nscripts/absent\n```", "does not exist"),
        ("```sh\ncargo build\n```", "only `interlock`"),
        ("```sh\ninterlock check --absent\n```", "failed"),
        ("```mil\nmain () { jump absent }\n```", "unknown-name"),
        ("```toml\nabsent = 1\n```", "failed"),
        ("```console\n$ interlock --version\ninterlock 0\n```", "prints"),
        ("<!-- output: interlock --version -->\n```\ninterlock\n```", "prints"),
        ("<!-- from: examples/Tally.hs -->\n```haskell\nabsent = 1\n```", "is not in"),
        ("<!-- file: a.mil -->\n```mil\na\n```\n```diff\n-b\n+c\n```", "does not apply"),
    ] {
        let faults = faults(&Page::parse(markdown));
        assert!(matches!(&faults[..], [fault] if fault.contains(cause)), "{markdown}: {faults:?}");
    }
}

fn faults(page: &Page) -> Vec<String> {
    let mut reader = Reader::new();
    let fault = |block: &Block| {
        let error = reader.follow(block).err()?;
        Some(format!("{}:{}: {error:#}", page.path.display(), block.line))
    };
    page.blocks.iter().filter_map(fault).collect()
}

/// Does what one page says, from the top.
struct Reader {
    folder: Sandbox,
    last_file: Option<String>,
}

impl Reader {
    fn new() -> Reader {
        let folder = Sandbox::new();
        for (name, text) in files_in("examples") {
            folder.write(format!("examples/{name}"), text);
        }
        for (name, text) in files_in("tests/manual") {
            folder.write(name, text);
        }
        Reader { folder, last_file: None }
    }

    fn follow(&mut self, Block { mark, language, text, .. }: &Block) -> Result<()> {
        match (mark.as_ref().and_then(|it| it.split_once(": ")), language.as_str()) {
            (Some(("file", name)), _) => {
                self.folder.write(name, text);
                self.last_file = Some(name.to_owned());
                Ok(())
            }
            (Some(("from", path)), _) => check_excerpt(text, path),
            (Some(("output", command)), _) => {
                let printed = run(&self.folder, command)?;
                ensure!(has_lines(&printed, text), "`{command}` prints:\n{printed}");
                Ok(())
            }
            (Some(("not run", _)), _) => check_scripts_exist(text),
            (None, "haskell") => check_has_no_finding("Example.hs", text),
            (None, "mil" | "warp") => check_has_no_finding(&format!("example.{language}"), text),
            (None, "toml") => {
                let project = Sandbox::with(&[("interlock.toml", text), ("Main.hs", "")]);
                run(&project, "interlock check").map(drop)
            }
            (None, "sh") => text.lines().try_for_each(|line| run(&self.folder, line).map(drop)),
            (None, "console") => self.replay(text),
            (None, "diff") => self.apply(text),
            _ => bail!("nothing checks this block; {} lists the marks", file!()),
        }
    }

    fn replay(&self, session: &str) -> Result<()> {
        let mut replayed = String::new();
        for command in session.lines().filter_map(|line| line.strip_prefix("$ ")) {
            replayed += &format!("$ {command}\n{}", run(&self.folder, command)?);
        }
        ensure!(replayed == session, "it prints:\n{replayed}");
        Ok(())
    }

    fn apply(&self, diff: &str) -> Result<()> {
        let name = self.last_file.as_ref().context("no `file` stands above it")?;
        let without = |sign: char| -> String {
            let kept = diff.lines().filter(|line| !line.starts_with(sign));
            kept.flat_map(|line| [line.get(1..).unwrap_or_default(), "\n"]).collect()
        };
        let (old, new) = (without('+'), without('-'));
        let text = std::fs::read_to_string(self.folder.path().join(name))?;
        ensure!(text.matches(&old).count() == 1, "it does not apply to {name} in one place");
        self.folder.write(name, text.replace(&old, &new));
        Ok(())
    }
}

fn run(folder: &Sandbox, command: &str) -> Result<String> {
    let words: Vec<_> = command.split_whitespace().take_while(|&word| word != "#").collect();
    let ["interlock", arguments @ ..] = &words[..] else {
        bail!("only `interlock` can be run here, not `{command}`");
    };
    let outcome = folder.run(arguments);
    ensure!(matches!(outcome.status, Some(0 | 1)), "`{command}` failed: {}", outcome.stderr);
    Ok(outcome.stdout)
}

fn has_lines(whole: &str, part: &str) -> bool {
    format!("\n{whole}").contains(&format!("\n{part}"))
}

fn check_excerpt(excerpt: &str, path: &str) -> Result<()> {
    let whole = read(path);
    if path.ends_with(".rs") {
        let doc_test = whole.replace("//! ", "");
        ensure!(has_lines(&doc_test, excerpt), "it is not in the documentation of {path}");
        return Ok(());
    }
    ensure!(has_lines(&whole, excerpt), "it is not in {path}");
    check_has_no_finding(path, &whole)
}

fn check_has_no_finding(name: &str, program: &str) -> Result<()> {
    let outcome = Sandbox::with(&[(name, program)]).run(&["check", "--format=json"]);
    let codes = outcome.each("diagnostics", "code");
    ensure!(codes.is_empty(), "{name} has findings: {codes:?}");
    ensure!(!outcome.each("obligations", "verdict").is_empty(), "nothing in {name} is proved");
    Ok(())
}

fn check_scripts_exist(text: &str) -> Result<()> {
    for script in text.split_whitespace().filter(|word| word.starts_with("scripts/")) {
        ensure!(repository().join(script).is_file(), "{script} does not exist");
    }
    Ok(())
}
