//! Joins adjacent transactions of a `do` block into one. Where the result might not compile or
//! would mean something else, nothing is offered.

use std::ops::RangeInclusive;

use base::{Code, Diagnostic, FileRange, Findings, SourceFile, TextRange};
use haskell::Program;
use haskell_syntax::SyntaxKind::*;
use haskell_syntax::ast::{self, QualifiedName};
use haskell_syntax::{AstNode, SyntaxNode};

use super::layout::{INDENT, Layout, Line};
use super::scopes::bound_by;
use super::transactions::{Action, Transaction, is_standard};
use super::{plain, token_at, tokens};
use crate::{Fix, TextEdit};

pub(crate) fn join(program: Program<'_>, finding: &Diagnostic, all: &Findings) -> Option<Fix> {
    let title = match finding.code {
        Code::InvariantBroken => "Join the adjacent transactions",
        Code::LostUpdate | Code::CheckThenAct | Code::TornRead => {
            "Do both steps in one transaction"
        }
        _ => return None,
    };
    let file = finding.location.file;
    let word = token_at(program, file, finding.location.range.start())?;
    let edit = word.parent_ancestors().filter(|it| it.kind() == DO_EXPR).find_map(|block| {
        let block = Block::new(program, file, &block)?;
        block.rewrite(block.run(finding, all)?)
    })?;
    Some(Fix { title: title.to_owned(), answers: Some(finding.clone()), edits: vec![edit] })
}

/// Joins the transaction at `own` with its neighbours among `writers`, and with the reads that
/// feed them.
pub(crate) fn join_around(
    program: Program<'_>,
    own: FileRange,
    writers: &[FileRange],
) -> Option<TextEdit> {
    let word = token_at(program, own.file, own.range.start())?;
    let block = word.parent_ancestors().find(|it| it.kind() == DO_EXPR)?;
    let block = Block::new(program, own.file, &block)?;
    let writers: Vec<_> = writers.iter().filter_map(|&it| block.statement_at(it)).collect();
    let own = block.statement_at(own)?;
    let (mut first, last) = block.widened(own..=own, &writers).into_inner();
    // The transaction that makes a variable feeds its writers too.
    while first < last && !writers.contains(&first) && !reads(&block.statements[first].0) {
        first = block.neighbour(first + 1..=last)?;
    }
    (first < last).then(|| block.rewrite(first..=last))?
}

struct Block<'db> {
    program: Program<'db>,
    file: SourceFile,
    text: &'db str,
    statements: Vec<(SyntaxNode, Option<Transaction>)>,
}

impl<'db> Block<'db> {
    /// Only a plain `do` with layout, in a file whose tree has the offsets of its text.
    fn new(program: Program<'db>, file: SourceFile, block: &SyntaxNode) -> Option<Block<'db>> {
        let (text, range) = (file.text(program.db), block.text_range());
        let is_verbatim =
            text.get(range.start().into()..range.end().into()).is_some_and(|it| block.text() == it);
        let statement = |node: SyntaxNode| {
            let expr = node.last_child().filter(|_| matches!(node.kind(), BIND_STMT | EXPR_STMT));
            (node, expr.and_then(|expr| Transaction::of(program, file, &expr)))
        };
        let statements = block.children().map(statement).collect();
        (is_verbatim && is_plain(block)).then_some(Block { program, file, text, statements })
    }

    fn statement_at(&self, at: FileRange) -> Option<usize> {
        let holds = |node: &SyntaxNode| {
            at.file == self.file && node.text_range().contains(at.range.start())
        };
        self.statements.iter().position(|(node, transaction)| transaction.is_some() && holds(node))
    }

    /// The nearest transaction among `others` with nothing but `let`s before it.
    fn neighbour(&self, mut others: impl Iterator<Item = usize>) -> Option<usize> {
        let next = others.find(|&it| self.statements[it].0.kind() != LET_STMT)?;
        self.statements[next].1.is_some().then_some(next)
    }

    /// The statements to join: the halves that the finding names, or else the neighbours that
    /// break an invariant too.
    fn run(&self, finding: &Diagnostic, all: &Findings) -> Option<RangeInclusive<usize>> {
        let own = self.statement_at(finding.location)?;
        let halves =
            || finding.related.iter().filter_map(|it| self.statement_at(it.location)).chain([own]);
        let (mut first, mut last) = (halves().min()?, halves().max()?);
        if finding.code == Code::InvariantBroken {
            let broken = all.diagnostics.iter().filter(|it| it.code == Code::InvariantBroken);
            let broken: Vec<_> = broken.filter_map(|it| self.statement_at(it.location)).collect();
            (first, last) = self.widened(first..=last, &broken).into_inner();
        }
        (first < last).then_some(first..=last)
    }

    fn widened(&self, run: RangeInclusive<usize>, wanted: &[usize]) -> RangeInclusive<usize> {
        let (mut first, mut last) = run.into_inner();
        while let Some(before) = self.neighbour((0..first).rev()).filter(|it| wanted.contains(it)) {
            first = before;
        }
        while let Some(after) =
            self.neighbour(last + 1..self.statements.len()).filter(|it| wanted.contains(it))
        {
            last = after;
        }
        // A write that is wrong because of what an earlier transaction read.
        while let Some(before) =
            self.neighbour((0..first).rev()).filter(|&it| self.feeds(it, first..=last))
        {
            first = before;
        }
        first..=last
    }

    fn feeds(&self, source: usize, run: RangeInclusive<usize>) -> bool {
        let later = &self.statements[source + 1..=*run.end()];
        bound_by(&self.statements[source].0).iter().any(|name| mentions(later, name))
    }

    fn rewrite(&self, run: RangeInclusive<usize>) -> Option<TextEdit> {
        let (joined, later) = (&self.statements[run.clone()], &self.statements[run.end() + 1..]);
        let ((first, transaction), (last, _)) = (joined.first()?, joined.last()?);
        let transaction = transaction.as_ref()?;
        let range = first.text_range().cover(last.text_range());
        let is_known = |name: &QualifiedName| is_standard(self.program, self.file, name, last);
        let layout = Layout { text: self.text, block: first.parent()? };
        let rows = &self.text[layout.line_start(range)..range.end().into()];
        if rows.contains('\t') || rows.starts_with('>') {
            return None;
        }

        // What is bound within, and used below, is handed out.
        let (within, _) = joined.split_at(joined.len() - 1);
        let escapes = |node: &SyntaxNode| {
            Vec::from_iter(bound_by(node).into_iter().filter(|it| mentions(later, it)))
        };
        if within.iter().any(|it| it.0.kind() == LET_STMT && !escapes(&it.0).is_empty()) {
            return None;
        }
        let hands_out = within.iter().any(|it| !escapes(&it.0).is_empty());
        let (mut head, mut result) = (String::new(), None);
        if hands_out {
            let mut names: Vec<_> =
                joined.iter().flat_map(|it| escapes(&it.0)).map(|it| it.text()).collect();
            names.sort();
            names.dedup();
            let tuple =
                if names.len() == 1 { names.concat() } else { format!("({})", names.join(", ")) };
            let give = ["pure", "return"].into_iter().find(|it| is_known(&plain(it)))?;
            (head, result) = (format!("{tuple} <- "), Some(format!("{give} {tuple}")));
        } else if let Some(pattern) = pattern_of(last) {
            head = format!("{} <- ", pattern.text());
        }

        let mut lines = Vec::new();
        for (index, (statement, transaction)) in joined.iter().enumerate() {
            let pattern = pattern_of(statement).filter(|_| hands_out || statement != last);
            lines.extend(match transaction {
                Some(it) => self.lines(it, pattern, &self.statements[run.start() + index + 1..])?,
                None if statement.kind() == LET_STMT => {
                    vec![Line { prefix: String::new(), range: statement.text_range() }]
                }
                None => return None,
            });
        }

        if head.contains('\n') || !is_known(&transaction.atomically) || !is_known(&plain("$")) {
            return None;
        }
        let lift = transaction.lift.as_ref().map_or(String::new(), |lift| format!("{lift} $ "));
        let column = layout.column(range) + INDENT;
        let mut body = layout.lines(&lines, range, column)?;
        body.extend(result);
        let body: String = body.iter().map(|line| format!("\n{:column$}{line}", "")).collect();
        Some(TextEdit { range, text: format!("{head}{lift}{} $ do{body}", transaction.atomically) })
    }

    /// The statements of an inner `do` are lifted out of it, unless their names would capture
    /// one in `later`.
    fn lines(
        &self,
        transaction: &Transaction,
        pattern: Option<SyntaxNode>,
        later: &[(SyntaxNode, Option<Transaction>)],
    ) -> Option<Vec<Line>> {
        let binding = match pattern {
            Some(pattern) if cannot_fail(&pattern) => format!("{} <- ", pattern.text()),
            Some(_) => return None,
            None => String::new(),
        };
        let cover = |nodes: &[SyntaxNode]| {
            nodes.iter().map(SyntaxNode::text_range).reduce(TextRange::cover)
        };
        match &transaction.action {
            Action::Read(word, operands) => {
                let read =
                    QualifiedName { base: "readTVar".into(), ..transaction.atomically.clone() };
                let range = cover(operands)?;
                let between = self.text[TextRange::new(word.end(), range.start())].trim();
                let apply = if between.is_empty() { "" } else { "$ " };
                is_standard(self.program, self.file, &read, &operands[0])
                    .then(|| vec![Line { prefix: format!("{binding}{read} {apply}"), range }])
            }
            Action::Operands(operands) => {
                let captures = |block: &SyntaxNode| {
                    block.children().flat_map(|it| bound_by(&it)).any(|it| mentions(later, &it))
                };
                let mut ranges = match &operands[..] {
                    [block] if block.kind() == DO_EXPR && is_plain(block) && !captures(block) => {
                        block.children().map(|it| it.text_range()).collect()
                    }
                    _ => vec![cover(operands)?],
                };
                let last = Line { prefix: binding, range: ranges.pop()? };
                Some(
                    ranges
                        .into_iter()
                        .map(|range| Line { prefix: String::new(), range })
                        .chain([last])
                        .collect(),
                )
            }
        }
    }
}

fn is_plain(block: &SyntaxNode) -> bool {
    let own = block.children_with_tokens().filter_map(|it| it.into_token());
    own.map(|it| it.kind()).filter(|it| !it.is_trivia()).eq([DO_KW])
}

fn reads(statement: &SyntaxNode) -> bool {
    let mut names = tokens(statement).filter_map(|it| QualifiedName::of_token(&it));
    names.any(|it| it.base.starts_with("read"))
}

fn pattern_of(statement: &SyntaxNode) -> Option<SyntaxNode> {
    statement.first_child().filter(|_| statement.kind() == BIND_STMT)
}

/// `STM` has no `fail`.
fn cannot_fail(pattern: &SyntaxNode) -> bool {
    let mut parts = pattern.descendants().filter(|it| ast::Pat::can_cast(it.kind()));
    !pattern.text().contains_char('\n')
        && parts.all(|it| {
            matches!(
                it.kind(),
                VAR_PAT | WILDCARD_PAT | TUPLE_PAT | PAREN_PAT | BANG_PAT | TYPED_PAT
            )
        })
}

/// `K {..}` may use any name.
fn mentions(statements: &[(SyntaxNode, Option<Transaction>)], name: &ast::Name) -> bool {
    statements.iter().flat_map(|it| tokens(&it.0)).any(|token| match token.kind() {
        DOT_DOT => token.parent().is_some_and(|it| it.kind() == RECORD_EXPR),
        _ => QualifiedName::of_token(&token).is_some_and(|it| it.base == name.text()),
    })
}

#[cfg(test)]
mod tests;
