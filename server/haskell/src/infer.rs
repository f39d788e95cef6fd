//! Type inference, after Hindley and Milner, with no dictionaries and no errors in code.
//!
//! What cannot be worked out is unknown, and must not be guessed: a type variable that unseen code
//! may decide is *opaque*, and is never defaulted.

mod annotations;
mod bindings;
mod constraints;
mod deferred;
mod expressions;
mod groups;
mod listings;
mod table;

use la_arena::ArenaMap;
use rustc_hash::FxHashMap;
use salsa::Database;

use self::bindings::LocalScheme;
use self::constraints::Wanted;
use self::deferred::Deferred;
use self::table::{Table, Ty};
use crate::ir::*;
use crate::library::Builtins;
use crate::lower::{Code, Fault};
use crate::{Program, Project};

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Typing {
    pub(crate) inference: Inference,
    /// The type errors in annotations.
    pub(crate) faults: Vec<Fault>,
}

/// Checks a body against its signature, even an inferred one, so that this is in no cycle.
#[salsa::tracked]
fn typing(db: &dyn Database, project: Project, def: DefId) -> Typing {
    let program = Program { db, project };
    let code = program.code(def);
    let mut context = Context::new(program, def.file(db));
    let mut frame = Frame::new(code);
    match &code.body.root {
        Root::Expr(root) => context.check_against(&mut frame, *root, program.scheme(def)),
        Root::Annotation(annotation) => context.annotation(&mut frame, annotation),
    }
    context.check_invariants(&mut frame);
    context.finish(&mut frame)
}

impl<'db> Program<'db> {
    pub(crate) fn typing(self, def: DefId) -> &'db Typing {
        typing(self.db, self.project, def)
    }
}

/// What is shared by the bodies that are inferred together.
struct Context<'db> {
    program: Program<'db>,
    builtins: &'db Builtins,
    file: base::SourceFile,
    table: Table,
    wanted: Vec<Wanted>,
    /// The constraints that the enclosing signatures grant, superclasses included.
    given: Vec<(TypeId, Vec<Ty>)>,
    deferred: Vec<Deferred>,
    /// Top-level definitions whose types are being inferred here.
    in_progress: FxHashMap<DefId, LocalScheme>,
    globals: Globals,
    /// `Some` within an annotation, where a mismatch is an error.
    faults: Option<Vec<Fault>>,
    next_variable: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Globals {
    Inferred,
    /// No other inference may be asked for, since it may be waiting for this one.
    DeclaredOnly,
}

/// The types within one body.
struct Frame<'code> {
    code: &'code Code,
    exprs: ArenaMap<ExprId, Ty>,
    patterns: ArenaMap<PatternId, Ty>,
    bindings: ArenaMap<BindingId, LocalScheme>,
    flexible: FxHashMap<u32, Ty>,
    /// The invariants of `do` blocks, which wait until the code's own types are known.
    invariants: Vec<ExprId>,
    ill_formed: Vec<ExprId>,
    faults: Vec<Fault>,
    /// The level of the outermost local with an open type that was mentioned, for `MonoLocalBinds`.
    outermost_use: u32,
}

impl<'code> Frame<'code> {
    fn new(code: &'code Code) -> Frame<'code> {
        Frame {
            code,
            exprs: ArenaMap::with_capacity(code.body.exprs.len()),
            patterns: ArenaMap::default(),
            bindings: ArenaMap::default(),
            flexible: FxHashMap::default(),
            invariants: Vec::new(),
            ill_formed: code.notes.ill_formed.clone(),
            faults: Vec::new(),
            outermost_use: u32::MAX,
        }
    }
}

/// Variables of inferred signatures are numbered from here, and those that inference makes within
/// a body from twice that, clear of the written ones.
const FIRST_INFERRED_VARIABLE: u32 = 1 << 24;

impl<'db> Context<'db> {
    fn new(program: Program<'db>, file: base::SourceFile) -> Context<'db> {
        Context {
            program,
            builtins: program.builtins(),
            file,
            table: Table::new(),
            wanted: Vec::new(),
            given: Vec::new(),
            deferred: Vec::new(),
            in_progress: FxHashMap::default(),
            globals: Globals::Inferred,
            faults: None,
            next_variable: 2 * FIRST_INFERRED_VARIABLE,
        }
    }

    fn fresh_variable(&mut self) -> TypeVariable {
        let number = self.next_variable - 2 * FIRST_INFERRED_VARIABLE;
        self.next_variable += 1;
        TypeVariable { index: self.next_variable - 1, name: smol_str::format_smolstr!("t{number}") }
    }

    fn has(&self, extension: haskell_syntax::Extension) -> bool {
        groups::rules(self.program.db, self.program.project, self.file)
            .extensions
            .contains(extension)
    }

    fn data(&mut self, id: TypeId, arguments: &[Ty]) -> Ty {
        self.table.applied(TypeHead::Data(id), arguments)
    }

    /// Unifies. On a mismatch the expression's type is unknown, and in an annotation it is a fault.
    fn expect(&mut self, at: Option<ExprId>, found: Ty, expected: Ty) -> Ty {
        let before =
            self.faults.is_some().then(|| [expected, found].map(|it| self.table.export_now(it)));
        if self.table.unify(found, expected) {
            return if self.table.is_unknown(expected) { found } else { expected };
        }
        if let Some([expected, found]) = before {
            let [expected, found] = [expected, found].map(|it| self.program.show_type(&it));
            self.fault(at, format!("expected `{expected}`, but this is `{found}`"));
        }
        Table::UNKNOWN
    }

    fn fault(&mut self, at: Option<ExprId>, message: String) {
        if let Some(faults) = &mut self.faults {
            faults.push(Fault { code: base::Code::BadAnnotation, at, message });
        }
    }

    fn finish(mut self, frame: &mut Frame<'_>) -> Typing {
        self.solve_finally();
        let is_assumed =
            matches!(frame.code.body.root, Root::Annotation(Annotation::Assume { .. }));
        if !is_assumed {
            self.apply_defaults();
        }
        for meta in self.table.transparent_metas() {
            let variable = self.fresh_variable();
            self.table.make_rigid(meta, variable);
        }
        let (body, table) = (&frame.code.body, &mut self.table);
        let mut inference = Inference::default();
        let mut export = |ty: Option<Ty>| table.export(ty.unwrap_or(Table::UNKNOWN));
        inference.exprs = ArenaMap::with_capacity(body.exprs.len());
        inference
            .exprs
            .extend(body.exprs.iter().map(|(id, _)| (id, export(frame.exprs.get(id).copied()))));
        inference.patterns = body
            .patterns
            .iter()
            .map(|(id, _)| (id, export(frame.patterns.get(id).copied())))
            .collect();
        for (id, _) in body.bindings.iter() {
            let scheme = frame.bindings.get(id);
            inference.bindings.insert(id, export(scheme.map(|it| it.ty)));
            if let Some(scheme) = scheme.filter(|it| !it.variables.is_empty()) {
                inference.generalised.insert(id, scheme.variables.clone());
            }
        }
        inference.patterns.shrink_to_fit();
        inference.bindings.shrink_to_fit();
        inference.ill_formed = std::mem::take(&mut frame.ill_formed);
        frame.faults.extend(self.faults.into_iter().flatten().take(1));
        Typing { inference, faults: std::mem::take(&mut frame.faults) }
    }
}
