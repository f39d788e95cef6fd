//! The names that definitions spell, which tell what they cannot refer to without lowering them.

use base::SourceFile;
use haskell_syntax::Haskell;
use haskell_syntax::ast::QualifiedName;
use rowan::{Language, NodeOrToken};

use super::{Form, MATCHER_PREFIX, parsed_file};
use crate::Program;
use crate::ir::DefId;

impl<'db> Program<'db> {
    /// Visits each of [`Program::functions`] in turn, with every name in it, less its qualifier.
    /// Among them is the [`Program::spelling`] of each value that the function refers to, but for
    /// those of the library that desugaring brings in.
    pub fn visit_spellings(self, file: SourceFile, mut visit: impl FnMut(DefId, &str)) {
        let parsed = parsed_file(self.db, self.project, file);
        let mut pending = Vec::new();
        for &def in &parsed.items.functions {
            if let Form::Part(whole) = parsed.items.defs[&def].form {
                visit(def, self.spelling(whole));
            }
            pending.extend(parsed.pieces[&def].iter().map(|(green, _)| &*green.0));
            while let Some(node) = pending.pop() {
                for child in node.children() {
                    match child {
                        NodeOrToken::Node(node) => pending.push(node),
                        NodeOrToken::Token(token) => {
                            let kind = Haskell::kind_from_raw(token.kind());
                            if let Some(name) = QualifiedName::of_text(kind, token.text()) {
                                visit(def, &name.base);
                            }
                        }
                    }
                }
            }
        }
    }

    /// The name by which code refers to a definition.
    pub fn spelling(self, def: DefId) -> &'db str {
        let name = def.name(self.db);
        name.strip_prefix(MATCHER_PREFIX).unwrap_or(name)
    }
}
