//! A package of modules that import one another: plain code, concurrent code with no annotation,
//! records with invariants, and services that run their transactions.

use std::fmt::Write;

use fastrand::Rng;

use super::IMPORTS;
use super::templates::{self, Template, fill};
use super::transactions::{self, Module, Transaction};

const SECTIONS_PER_MODULE: usize = 16;
const TRANSACTIONS_PER_STORE: usize = 20;
/// Of this many modules, one is a store, two are services, and three are concurrent.
const MODULES_PER_ROUND: usize = 20;
/// One service in this many runs the transactions of the module that is edited.
const SERVICES_PER_USER: usize = 8;

/// Paths and texts, `edited` among them.
pub(crate) fn package(modules: usize, edited: &Module) -> Vec<(String, String)> {
    let random = &mut Rng::with_seed(2);
    let [plain, concurrent] = [templates::PLAIN, templates::CONCURRENT].map(templates::read);
    let mut texts = vec![(edited.name.clone(), edited.text.clone())];
    let (mut libraries, mut stores, mut services) = (Vec::new(), Vec::new(), Vec::new());
    for index in 1..modules {
        let tag = format!("M{index}x");
        let (name, text) = match index % MODULES_PER_ROUND {
            5 => {
                let name = format!("Store.S{index}");
                stores.push(transactions::module(&name, &tag, TRANSACTIONS_PER_STORE, random));
                (name, stores[stores.len() - 1].text.clone())
            }
            9 | 19 => {
                let store = match services.len() % SERVICES_PER_USER {
                    0 => edited,
                    _ => &stores[random.usize(..stores.len())],
                };
                let name = format!("Service.V{index}");
                let mut text = library(&name, &tag, &libraries, &[&store.name], &plain, random);
                text += &handlers(&tag, &store.transactions, random);
                services.push((name.clone(), tag));
                (name, text)
            }
            place => {
                let (layer, kinds) =
                    if place % 6 == 2 { ("Runtime", &concurrent) } else { ("Domain", &plain) };
                let name = format!("{layer}.L{index}");
                let text = library(&name, &tag, &libraries, &[], kinds, random);
                libraries.push((name.clone(), tag));
                (name, text)
            }
        };
        texts.push((name, text));
    }
    let manifest = ("shop.cabal".to_owned(), manifest(texts.iter().map(|it| &*it.0)));
    texts.push(("Main".to_owned(), main(&services)));
    texts.into_iter().map(|(name, text)| (path(&name), text)).chain([manifest]).collect()
}

pub(crate) fn path(module: &str) -> String {
    format!("src/{}.hs", module.replace('.', "/"))
}

/// One module of about so many lines: a few transactions, and then other code.
pub(crate) fn long_module(lines: usize) -> String {
    let random = &mut Rng::with_seed(3);
    let mut text = transactions::module("Long", "", TRANSACTIONS_PER_STORE, random).text;
    let kinds = [templates::PLAIN, templates::PLAIN, templates::CONCURRENT].map(templates::read);
    let (mut written, mut count) = (text.lines().count(), 0);
    while written < lines {
        let callee =
            if count == 0 { "abs".into() } else { format!("scoreP{}", random.u32(..count)) };
        let kinds = &kinds[random.usize(..kinds.len())];
        let section = section(kinds, &format!("P{count}"), &callee, random);
        (written, count) = (written + section.lines().count(), count + 1);
        text += &section;
    }
    text
}

/// It calls up to four of the `earlier` modules, each given with its tag.
fn library(
    name: &str,
    tag: &str,
    earlier: &[(String, String)],
    other_imports: &[&str],
    kinds: &[Template],
    random: &mut Rng,
) -> String {
    let used = random.choose_multiple(earlier, 4);
    let mut text = format!("module {name} where\n\n{IMPORTS}");
    for import in used.iter().map(|it| &*it.0).chain(other_imports.iter().copied()) {
        _ = writeln!(text, "import {import}");
    }
    for index in 0..SECTIONS_PER_MODULE {
        let callee = match random.choice(&used) {
            Some((_, tag)) => format!("score{tag}{}", random.usize(..SECTIONS_PER_MODULE)),
            None => "abs".to_owned(),
        };
        text += &section(kinds, &format!("{tag}{index}"), &callee, random);
    }
    text
}

fn section(kinds: &[Template], suffix: &str, callee: &str, random: &mut Rng) -> String {
    let kind = &kinds[random.usize(..kinds.len())];
    format!("\n{}\n", fill(kind.declarations, suffix, random).replace('^', callee))
}

fn handlers(tag: &str, transactions: &[Transaction], random: &mut Rng) -> String {
    let handler = |(index, Transaction { function, record, .. }): (usize, &Transaction)| {
        format!(
            "\nhandle{tag}{index} :: {record} -> [Int] -> IO ()\n\
             handle{tag}{index} it requests = forM_ requests $ \\request -> do\n  \
               putStrLn (\"request \" ++ show request)\n  \
               forkIO ({function} it (request + {index}))\n"
        )
    };
    random.choose_multiple(transactions, 5).into_iter().enumerate().map(handler).collect()
}

fn main(services: &[(String, String)]) -> String {
    let imports: String = services.iter().map(|(name, _)| format!("import {name}\n")).collect();
    let calls: String =
        services.iter().map(|(_, tag)| format!("  print (score{tag}0 1)\n")).collect();
    format!("module Main where\n\n{imports}\nmain :: IO ()\nmain = do\n{calls}")
}

fn manifest<'a>(modules: impl Iterator<Item = &'a str>) -> String {
    let listed: String = modules.map(|name| format!("    {name}\n")).collect();
    format!(
        "cabal-version: 2.4\nname: shop\nversion: 1\n\nexecutable shop\n  main-is: Main.hs\n  \
         hs-source-dirs: src\n  default-language: Haskell2010\n  \
         build-depends: base, containers, stm\n  other-modules:\n{listed}"
    )
}
