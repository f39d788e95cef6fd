//! What the annotations say of a name, wherever it is used.

use base::{Block, Hover, SourceFile, TextSize};
use haskell::Program;
use haskell_syntax::SyntaxKind::*;
use haskell_syntax::{AstNode, SyntaxNode, ast};

use super::scopes::Scopes;
use super::{annotations, token_at};
use crate::Role;

/// The invariants that guard a variable, or the contract that a function or a name has.
pub(crate) fn hover(program: Program<'_>, file: SourceFile, offset: TextSize) -> Option<Hover> {
    let token = token_at(program, file, offset)?;
    let name = ast::Name::cast(token.parent()?)?;
    let mut scopes = Scopes::new(program);
    let definition = scopes.definition(file, &name)?;
    let (spelling, place) = (definition.name.text(), definition.place(program));
    let is_data = matches!(definition.role, Role::Field | Role::Variable);
    let mut blocks = Vec::new();
    for &module in program.modules() {
        if !module.text(program.db).contains(spelling.as_str()) {
            continue;
        }
        for annotation in annotations(program, module) {
            let is_meant = |it: ast::Name| {
                it.text() == spelling
                    && scopes.definition(module, &it).is_some_and(|it| it.place(program) == place)
            };
            let is_own = name.syntax().ancestors().any(|it| it == annotation);
            let mut subjects = annotation
                .children()
                .flat_map(|body| match body.kind() {
                    INVARIANT | CONSTRUCTOR_INVARIANT | CONTRACT_INVARIANT if is_data => {
                        body.descendants().collect()
                    }
                    CONTRACT_SIGNATURE | CONTRACT_DEFINITION | ASSUMPTION => {
                        body.children().collect()
                    }
                    _ => Vec::<SyntaxNode>::new(),
                })
                .filter_map(ast::Name::cast);
            if !is_own && subjects.any(is_meant) {
                blocks.push(Block::Code { language: "haskell", text: annotation.to_string() });
            }
        }
    }
    let range = program.parse(file).original_range(token.text_range());
    (!blocks.is_empty()).then_some(Hover { range, blocks })
}
