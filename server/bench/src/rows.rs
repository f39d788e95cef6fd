//! What is measured. A row checks the answers too, so that a wrong one is never a fast one.

mod checking;
mod corpus;
mod ghci;
mod typing;

use std::path::PathBuf;

use anyhow::Context;

use crate::generate::transactions::{self, Module};
use crate::table::Line;

const TRANSACTIONS: usize = 220;
/// They come to 200,000 lines.
const MODULES: usize = 640;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Row {
    /// From an edit to its counterexample, beside ghci
    Edit,
    /// The same in a large workspace
    Workspace,
    /// A hover while a hard proof runs
    Hover,
    /// A cold check of one module, beside ghc
    Cold,
    /// Parsing the corpus, beside tree-sitter
    Parse,
    /// Checking the corpus, beside hlint
    Corpus,
    /// Ten times the lines, transactions, modules and locks
    Scale,
    /// Ten thousand edits
    Endurance,
}

impl Row {
    pub(crate) fn measure(self, bench: &Bench) -> anyhow::Result<Vec<Line>> {
        match self {
            Row::Edit => typing::edit(bench),
            Row::Workspace => typing::edit_in_workspace(bench),
            Row::Hover => typing::hover(bench),
            Row::Cold => checking::cold(bench),
            Row::Parse => corpus::parse(bench),
            Row::Corpus => corpus::check(bench),
            Row::Scale => checking::scale(bench),
            Row::Endurance => typing::endurance(bench),
        }
    }
}

pub(crate) struct Bench {
    pub(crate) interlock: PathBuf,
    pub(crate) corpus: Option<PathBuf>,
    /// Where the generated programs go.
    pub(crate) folder: PathBuf,
}

impl Bench {
    /// Writes files, given by path and text, into a folder of their own.
    fn write(&self, name: &str, files: &[(String, String)]) -> anyhow::Result<PathBuf> {
        let root = self.folder.join(name);
        for (path, text) in files {
            let path = root.join(path);
            std::fs::create_dir_all(path.parent().context("a file has no folder")?)?;
            std::fs::write(path, text)?;
        }
        Ok(root)
    }

    fn write_module(&self, module: &Module) -> anyhow::Result<PathBuf> {
        self.write("module", &[(SHOP.to_owned(), module.text.clone())])
    }
}

const SHOP: &str = "src/Shop.hs";

fn shop(transactions: usize) -> Module {
    transactions::module("Shop", "", transactions, &mut fastrand::Rng::with_seed(1))
}

fn lines_in(files: &[(String, String)]) -> usize {
    files.iter().map(|(_, text)| text.lines().count()).sum()
}
