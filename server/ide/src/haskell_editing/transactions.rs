//! Transactions as they are written, and a counterexample's values beside their reads and writes.

use base::{Binding, Counterexample, Findings, SourceFile, TextRange};
use haskell::Program;
use haskell_syntax::SyntaxKind::*;
use haskell_syntax::ast::{self, QualifiedName};
use haskell_syntax::{AstNode, SyntaxNode};

use super::{scopes, token_at, tokens};
use crate::Hint;

/// An expression that does nothing but run one transaction.
pub(super) struct Transaction {
    /// `atomically`, with the qualifier that is written, or that of `readTVarIO`.
    pub(super) atomically: QualifiedName,
    /// The `liftIO` around it.
    pub(super) lift: Option<QualifiedName>,
    pub(super) action: Action,
}

pub(super) enum Action {
    /// The operands that make up the argument of `atomically`.
    Operands(Vec<SyntaxNode>),
    /// Those of the argument of `readTVarIO`, which is the word at this range.
    Read(TextRange, Vec<SyntaxNode>),
}

impl Transaction {
    pub(super) fn of(
        program: Program<'_>,
        file: SourceFile,
        expr: &SyntaxNode,
    ) -> Option<Transaction> {
        let (mut functions, argument) = applied(vec![expr.clone()], |name| {
            matches!(&*name.text(), "liftIO" | "atomically" | "readTVarIO")
                && is_standard(program, file, &name.qualified(), name.syntax())
        });
        let innermost = functions.pop()?;
        let lift = match &functions[..] {
            [] => None,
            [lift] if lift.text() == "liftIO" => Some(lift.qualified()),
            _ => return None,
        };
        let action = match &*innermost.text() {
            "atomically" => Action::Operands(without_brackets(argument)),
            "readTVarIO" => Action::Read(innermost.syntax().text_range(), argument),
            _ => return None,
        };
        let atomically = QualifiedName { base: "atomically".into(), ..innermost.qualified() };
        Some(Transaction { atomically, lift, action })
    }
}

/// Whether `name`, written at `at`, would mean a library's.
pub(super) fn is_standard(
    program: Program<'_>,
    file: SourceFile,
    name: &QualifiedName,
    at: &SyntaxNode,
) -> bool {
    let is_shadowed =
        name.qualifier.is_none() && scopes::locals(at).any(|it| it.text() == name.base);
    !is_shadowed && program.declaring_file(file, name).is_some_and(|it| program.is_library(it))
}

/// Splits `f (g x)`, `f $ g x` or `f . g $ x` into the wanted functions, outermost first, and `x`.
fn applied(
    mut operands: Vec<SyntaxNode>,
    is_wanted: impl Fn(&ast::Name) -> bool,
) -> (Vec<ast::Name>, Vec<SyntaxNode>) {
    let wanted = |node: &SyntaxNode| ast::VarExpr::cast(node.clone())?.name().filter(&is_wanted);
    let operator =
        |node: &SyntaxNode| node.next_sibling().and_then(ast::Name::cast).map(|it| it.text());
    let mut functions = Vec::new();
    loop {
        let inner = without_brackets(operands.clone());
        let parts = match &inner[..] {
            [only] if matches!(only.kind(), INFIX_EXPR | APP_EXPR) => {
                only.children().filter(|it| ast::Expr::can_cast(it.kind())).collect()
            }
            _ => inner,
        };
        let is_application =
            parts.len() == 2 && parts[0].parent().is_some_and(|it| it.kind() == APP_EXPR);
        let composed =
            parts.iter().take_while(|it| operator(it).is_some_and(|it| it == ".")).count();
        let count = match parts.get(composed).and_then(operator) {
            _ if is_application => 1,
            Some(dollar) if dollar == "$" => composed + 1,
            _ => return (functions, operands),
        };
        let Some(names) = parts[..count].iter().map(wanted).collect::<Option<Vec<_>>>() else {
            return (functions, operands);
        };
        functions.extend(names);
        operands = parts[count..].to_vec();
    }
}

fn without_brackets(mut operands: Vec<SyntaxNode>) -> Vec<SyntaxNode> {
    while let [only] = &operands[..]
        && only.kind() == PAREN_EXPR
    {
        operands = only.children().collect();
    }
    operands
}

pub(crate) fn hints(program: Program<'_>, file: SourceFile, findings: &Findings) -> Vec<Hint> {
    let mut hints = Vec::new();
    for finding in &findings.diagnostics {
        let Some(values) = &finding.counterexample else { continue };
        let word = token_at(program, file, finding.location.range.start());
        let code = word.and_then(|it| {
            it.parent_ancestors()
                .find(|it| matches!(it.kind(), APP_EXPR | INFIX_EXPR | FUNCTION_CLAUSE))
        });
        for access in code.iter().flat_map(SyntaxNode::descendants).filter_map(ast::AppExpr::cast) {
            hints.extend(value_at(&access, values).map(|(variable, text)| {
                Hint::Value(program.parse(file).original_range(variable).end(), text)
            }));
        }
    }
    hints.dedup();
    hints
}

/// Only the states before and after the transaction are known, so a read is said to start from one.
fn value_at(access: &ast::AppExpr, values: &Counterexample) -> Option<(TextRange, String)> {
    let function = ast::VarExpr::cast(access.function()?.syntax().clone())?.name()?.text();
    let variable = access.arguments().next()?.syntax().clone();
    let words = |text: &str| {
        let words = text.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it));
        let mut words: Vec<_> = words.filter(|it| !it.is_empty()).map(str::to_owned).collect();
        words.sort();
        words
    };
    let written = tokens(&variable).filter(|it| it.kind() == VAR_ID).map(|it| format!("{it} "));
    let written = words(&written.collect::<String>());
    let find = |state: &[Binding]| {
        state.iter().find(|it| words(&it.name) == written).map(|it| it.value.clone())
    };
    let text = match (find(&values.before)?, find(&values.after)) {
        _ if !["TVar", "TMVar", "Queue"].iter().any(|kind| function.contains(kind)) => return None,
        (before, Some(after)) if function != "readTVar" && before != after => {
            format!("{before} → {after}")
        }
        (before, _) => format!("was {before}"),
    };
    Some((variable.text_range(), text))
}
