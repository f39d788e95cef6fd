//! A listing from the paper declares no TVars: the types of its undeclared names tell which are.

use rustc_hash::FxHashMap;

use super::bindings::LocalScheme;
use super::groups::globals;
use super::{Context, Frame};
use crate::ir::*;
use crate::library::{self, Container};
use crate::lower::{Code, Undeclared, references_of};

impl Context<'_> {
    /// Infers all of a listing, and gives the undeclared names that turn out to be TVars.
    pub(super) fn whole_listing(&mut self) -> Vec<DefId> {
        let program = self.program;
        let functions = program.functions(self.file);
        let provisional =
            |&def: &DefId| (def, program.provisional_code(def, Undeclared::Candidates));
        let codes: FxHashMap<_, _> = functions.iter().map(provisional).collect();
        let mut variables: Vec<_> =
            functions.iter().flat_map(|def| self.declare_undeclared(&codes[def])).collect();
        self.infer_with_dependencies(functions, &|def| &codes[&def]);
        self.solve(0);
        variables.retain(|&def| self.is_variable(def));

        for &annotation in program.annotations(self.file) {
            let names: Vec<_> = variables.iter().map(|def| def.name(program.db).clone()).collect();
            let code = program.provisional_code(annotation, Undeclared::KnownOrInState(&names));
            let Root::Annotation(annotation) = &code.body.root else { continue };
            // A name that only a state pattern mentions is a TVar by that alone.
            for def in self.declare_undeclared(&code) {
                if !program.items(self.file).doubtful.contains(def.name(program.db)) {
                    self.element(
                        None,
                        self.in_progress[&def].ty,
                        program.library_type(library::STM, "TVar"),
                        "",
                    );
                    variables.push(def);
                }
            }
            self.tentatively(|this| this.annotation(&mut Frame::new(&code), annotation));
            self.given.clear();
        }
        variables
    }

    /// Gives a type to each undeclared name that a body is the first to mention.
    fn declare_undeclared(&mut self, code: &Code) -> Vec<DefId> {
        let program = self.program;
        let is_new = |def: &DefId| {
            def.file(program.db) == self.file
                && program.def_item(*def).is_none()
                && !self.in_progress.contains_key(def)
        };
        let new: Vec<_> = globals(&references_of(&code.body)).filter(is_new).collect();
        self.in_progress
            .extend(new.iter().map(|&def| (def, LocalScheme::open(self.table.fresh(), 0))));
        new
    }

    /// Any other undeclared name is unseen code, which may have decided the types around it.
    fn is_variable(&mut self, def: DefId) -> bool {
        let ty = self.in_progress[&def].ty;
        let is_variable = matches!(self.table.spine(ty).0, Some(TypeHead::Data(id))
            if self.program.container(id) == Some(Container::TVar));
        if !is_variable {
            self.table.make_opaque(ty);
        }
        is_variable
    }
}
