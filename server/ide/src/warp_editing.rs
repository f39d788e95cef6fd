//! Map transactions in the editor.

use base::{FileRange, SourceFile, TextSize};
use rowan::ast::AstNode;
use salsa::Database;
use warp::syntax::SyntaxKind::{self, *};
use warp::syntax::{Parse, SyntaxNode};

use crate::editing::tokens;
use crate::{Completion, Fold, RenameError, Role, Symbol, Word};

const OPERATIONS: [&str; 5] = ["get", "put", "putIfAbsent", "remove", "containsKey"];
const KEYWORDS: [&str; 11] =
    ["if", "else", "while", "return", "new", "null", "true", "false", "boolean", "Key", "Value"];

fn root(db: &dyn Database, file: SourceFile) -> SyntaxNode {
    warp::parse(db, file).tree().syntax().clone()
}

fn of_kind(node: &SyntaxNode, kind: SyntaxKind) -> impl Iterator<Item = SyntaxNode> + use<> {
    node.descendants().filter(move |it| it.kind() == kind)
}

fn name_of(node: &SyntaxNode) -> Option<SyntaxNode> {
    node.children().find(|it| it.kind() == NAME)
}

/// The names that define the variables of a method by `offset`, the one that counts first: those
/// declared in a block that is still open, then those that an assignment declares.
fn variables(method: &SyntaxNode, offset: TextSize) -> impl Iterator<Item = SyntaxNode> + use<> {
    let is_open = move |node: &SyntaxNode| {
        node.parent().is_some_and(|it| it.text_range().contains_inclusive(offset))
    };
    let declared = of_kind(method, PARAMETER).chain(of_kind(method, DECLARATION).filter(is_open));
    let names = declared.chain(of_kind(method, ASSIGNMENT)).filter_map(|it| name_of(&it));
    names.filter(move |it| it.text_range().start() <= offset)
}

pub(crate) fn words(db: &dyn Database, file: SourceFile) -> Vec<Word> {
    let root = root(db, file);
    let fields: Vec<_> = of_kind(&root, FIELD).filter_map(|it| name_of(&it)).collect();
    let word = |name: SyntaxNode| {
        let (parent, range) = (name.parent()?, name.text_range());
        let is_same = |other: &SyntaxNode| other.text() == name.text();
        let (role, definition) = match parent.kind() {
            CLASS | TYPE => (Role::Type, None),
            METHOD => (Role::Function, Some(name)),
            FIELD => (Role::Field, Some(name)),
            CALL if name_of(&parent)? == name => {
                (Role::Field, fields.iter().find(|it| is_same(it)).cloned())
            }
            CALL => (Role::Function, None),
            _ => {
                let method = name.ancestors().find(|it| it.kind() == METHOD)?;
                let definition = variables(&method, range.start()).find(is_same);
                let is_parameter = definition
                    .as_ref()
                    .and_then(SyntaxNode::parent)
                    .is_some_and(|it| it.kind() == PARAMETER);
                (if is_parameter { Role::Parameter } else { Role::Variable }, definition)
            }
        };
        Some(Word {
            range,
            role,
            definition: definition.map(|it| FileRange { file, range: it.text_range() }),
        })
    };
    of_kind(&root, NAME).filter_map(word).collect()
}

pub(crate) fn check_rename(
    db: &dyn Database,
    definition: FileRange,
    name: &str,
) -> Result<(), RenameError> {
    if !warp::parse(db, definition.file).errors.is_empty() {
        return Err(RenameError::Broken);
    }
    if !tokens(Parse::new(name).tree().syntax()).map(|it| it.kind()).eq([IDENTIFIER]) {
        return Err(RenameError::BadName("one word, and no keyword"));
    }
    let root = root(db, definition.file);
    let body = root
        .covering_element(definition.range)
        .ancestors()
        .find(|it| matches!(it.kind(), BLOCK | PARAMETERS));
    let scope = body.and_then(|it| it.ancestors().find(|it| it.kind() == METHOD)).unwrap_or(root);
    match tokens(&scope).any(|it| it.text() == name) {
        true => Err(RenameError::Taken),
        false => Ok(()),
    }
}

pub(crate) fn symbols(db: &dyn Database, file: SourceFile) -> Vec<Symbol> {
    let symbol = |member: SyntaxNode| {
        let (role, described) = match member.kind() {
            METHOD => (Role::Function, PARAMETERS),
            FIELD => (Role::Field, TYPE),
            _ => return None,
        };
        let (name, detail) = (name_of(&member)?, of_kind(&member, described).next()?.to_string());
        Some(Symbol {
            name: name.to_string(),
            detail: detail.split_whitespace().collect::<Vec<_>>().join(" "),
            role,
            whole: member.text_range(),
            focus: name.text_range(),
            children: Vec::new(),
        })
    };
    root(db, file).descendants().filter_map(symbol).collect()
}

pub(crate) fn completions(
    db: &dyn Database,
    file: SourceFile,
    offset: TextSize,
) -> Vec<Completion> {
    let root = root(db, file);
    let Some(token) = root.token_at_offset(offset).left_biased().filter(|it| it.kind() != COMMENT)
    else {
        return Vec::new();
    };
    let before = file.text(db)[..offset.into()].trim_end_matches(char::is_alphanumeric);
    if before.ends_with('.') {
        return OPERATIONS.map(|it| Completion::new(it, Role::Function)).into();
    }
    let method = token.parent_ancestors().find(|it| it.kind() == METHOD);
    let variables = method.iter().flat_map(|it| variables(it, TextSize::of(before)));
    let mut names: Vec<_> =
        variables.map(|it| Completion::new(it.to_string(), Role::Variable)).collect();
    names.sort_by(|one, other| one.label.cmp(&other.label));
    names.dedup();
    let is_map = |field: &SyntaxNode| {
        of_kind(field, NAME).next().is_some_and(|it| it.to_string().ends_with("Map"))
    };
    let map = of_kind(&root, FIELD).filter(is_map).find_map(|it| name_of(&it));
    names.push(Completion::new(map.map_or("m".to_owned(), |it| it.to_string()), Role::Field));
    names.extend(KEYWORDS.map(|it| Completion::new(it, Role::Keyword)));
    names
}

pub(crate) fn folds(db: &dyn Database, file: SourceFile) -> Vec<Fold> {
    let root = root(db, file);
    let blocks = root.descendants().filter(|it| matches!(it.kind(), CLASS | BLOCK));
    let comments = tokens(&root).filter(|it| it.kind() == COMMENT).map(|it| it.text_range());
    blocks
        .map(|it| Fold::Block(it.text_range()))
        .chain(Fold::of_comments(file.text(db), comments))
        .collect()
}
