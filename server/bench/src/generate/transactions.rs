//! A module of records with invariants, and transactions that keep them.

use fastrand::Rng;

use super::IMPORTS;
use super::templates::{self, Template, fill};

const TRANSACTIONS_PER_RECORD: usize = 10;
/// More than the steps of a transaction can make up for.
const LEAST_FAULT: usize = 10_000;

pub(crate) struct Module {
    pub(crate) name: String,
    pub(crate) text: String,
    pub(crate) transactions: Vec<Transaction>,
}

pub(crate) struct Transaction {
    pub(crate) function: String,
    pub(crate) record: String,
    /// Of `atomically`, from zero.
    pub(crate) line: usize,
    pub(crate) column: usize,
    /// The line after its last.
    pub(crate) end: usize,
    fault: String,
}

impl Transaction {
    /// A last line that breaks the invariant. No two amounts give the same query.
    pub(crate) fn fault(&self, amount: usize) -> String {
        format!("  {}\n", self.fault.replace('%', &(LEAST_FAULT + amount).to_string()))
    }
}

/// `tag` keeps its names apart from those of other modules.
pub(crate) fn module(name: &str, tag: &str, transactions: usize, random: &mut Rng) -> Module {
    let text = format!("module {name} where\n\n{IMPORTS}");
    let mut module = Module { name: name.to_owned(), text, transactions: Vec::new() };
    let kinds = templates::read(templates::RECORDS);
    let first = random.usize(..kinds.len());
    let mut lines = module.text.lines().count();
    for index in 0..transactions {
        let record = index / TRANSACTIONS_PER_RECORD;
        let (kind, suffix) = (&kinds[(first + record) % kinds.len()], format!("{tag}{record}"));
        let mut text = String::new();
        if index % TRANSACTIONS_PER_RECORD == 0 {
            text = format!("\n{}\n", fill(kind.declarations, &suffix, random));
        }
        let (function, record) = (format!("update{tag}{index}"), format!("{}{suffix}", kind.name));
        text += &format!("\n{function} :: {record} -> Int -> IO ()\n");
        let (line, head) = (lines + text.lines().count(), format!("{function} it n = "));
        text += &format!("{head}atomically $ do\n{}", fill(&body(kind, random), &suffix, random));
        lines += text.lines().count();
        module.text += &text;
        let (column, fault) = (head.len(), kind.fault.replace('#', &suffix));
        module.transactions.push(Transaction { function, record, line, column, end: lines, fault });
    }
    module
}

fn body(kind: &Template, random: &mut Rng) -> String {
    let [first, second] = [1, 2]
        .map(|place| kind.steps[random.usize(..kind.steps.len())].replace('~', &place.to_string()));
    let statements = match random.u8(..10) {
        0..2 => first,
        2..6 => format!("{first}\n{second}"),
        6..8 => format!("if n > % then do\n{}  else do\n{}", indent(&first, 4), indent(&second, 4)),
        _ => format!(
            "let preferred = do\n{}    fallback = do\n{}preferred `orElse` fallback",
            indent(&first, 6),
            indent(&second, 6)
        ),
    };
    indent(&statements, 2)
}

fn indent(text: &str, columns: usize) -> String {
    text.lines().map(|line| format!("{:columns$}{line}\n", "")).collect()
}
