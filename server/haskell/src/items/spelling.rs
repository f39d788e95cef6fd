//! The names that definitions spell, which tell what they cannot refer to without lowering them.

use haskell_syntax::Haskell;
use haskell_syntax::ast::QualifiedName;
use rowan::{Language, NodeOrToken};

use super::{Form, MATCHER_PREFIX, def_syntax};
use crate::Program;
use crate::ir::DefId;

impl<'db> Program<'db> {
    /// Visits every name in a function, less its qualifier. Among them is the [`Program::spelling`]
    /// of each value that it refers to, but for those of the library that desugaring brings in.
    pub fn visit_spellings(self, def: DefId, mut visit: impl FnMut(&str)) {
        if let Some(&Form::Part(whole)) = self.def_item(def).map(|it| &it.form) {
            visit(self.spelling(whole));
        }
        let clauses = def_syntax(self.db, self.project, def);
        let mut pending = Vec::from_iter(clauses.iter().map(|green| &*green.0));
        while let Some(node) = pending.pop() {
            for child in node.children() {
                match child {
                    NodeOrToken::Node(node) => pending.push(node),
                    NodeOrToken::Token(token) => {
                        let kind = Haskell::kind_from_raw(token.kind());
                        if let Some(name) = QualifiedName::of_text(kind, token.text()) {
                            visit(&name.base);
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
