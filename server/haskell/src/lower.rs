//! From the syntax of one definition to its core.

mod annotations;
mod bindings;
mod contracts;
mod definitions;
mod expressions;
mod operators;
mod patterns;
mod records;
mod references;
mod source_map;
mod statements;
mod states;
mod variables;

use std::sync::Arc;

use base::TextRange;
use haskell_syntax::fixity::Fixity;
use haskell_syntax::{AstNode, Extension, SyntaxNode, ast};
use la_arena::Arena;
use rustc_hash::FxHashMap;
use salsa::Database;

pub(crate) use references::references_of;

use self::source_map::{Place, SourceMap};
use crate::ir::*;
use crate::items::{Green, def_syntax};
use crate::library::Builtins;
use crate::names::Resolver;
use crate::types::{Scheme, TypeReader};
use crate::{Program, Project};

/// A body, and what inference needs to know beside it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Code {
    pub(crate) body: Body,
    pub(crate) notes: Notes,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Notes {
    /// The signatures of local bindings, with their constraints.
    pub(crate) schemes: FxHashMap<BindingId, Scheme>,
    /// The local bindings that have parameters, and so escape the monomorphism restriction.
    pub(crate) functions: Vec<BindingId>,
    /// Type variables that a pattern or an expression's signature introduces: names for any type.
    pub(crate) flexible: Vec<TypeVariable>,
    /// The record type of each update whose labels decide it.
    pub(crate) updated: FxHashMap<ExprId, TypeId>,
    pub(crate) faults: Vec<Fault>,
    /// The invariants of `do` blocks that have faults.
    pub(crate) ill_formed: Vec<ExprId>,
    /// What the resolution of its names takes on trust.
    pub(crate) presumed: Vec<Name>,
}

/// What is wrong with an annotation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(crate) code: base::Code,
    pub(crate) at: Option<ExprId>,
    pub(crate) message: String,
}

/// What to make of a name that nothing declares, in a listing from the paper.
#[derive(Clone, Copy)]
pub(crate) enum Undeclared<'a> {
    /// These are its implicit variables.
    Known(&'a [Name]),
    /// Any may be one; types will tell.
    Candidates,
    /// These are, and a state pattern may add more.
    KnownOrInState(&'a [Name]),
}

/// By default every body is kept.
pub fn keep_few_bodies(db: &mut dyn Database) {
    const FEW: usize = 2048;
    lowered::set_lru_capacity(db, FEW);
    code::set_lru_capacity(db, FEW);
    crate::items::keep_syntax_of(db, FEW);
}

#[salsa::tracked(lru = 0)]
fn lowered(db: &dyn Database, project: Project, def: DefId) -> (Arc<Code>, SourceMap) {
    let program = Program { db, project };
    let is_listing = program.scope(def.file(db)).is_listing;
    let implicit = if is_listing { program.implicit_variables(def.file(db)) } else { &[] };
    let (code, map) = Lowerer::new(program, def, Undeclared::Known(implicit)).finish();
    (Arc::new(code), map)
}

#[salsa::tracked(lru = 0, returns(deref))]
fn code(db: &dyn Database, project: Project, def: DefId) -> Arc<Code> {
    Arc::clone(&lowered(db, project, def).0)
}

impl<'db> Program<'db> {
    pub(crate) fn code(self, def: DefId) -> &'db Code {
        code(self.db, self.project, def)
    }

    /// Lowers a definition of a listing whose implicit variables are still being sought.
    pub(crate) fn provisional_code(self, def: DefId, undeclared: Undeclared<'_>) -> Code {
        Lowerer::new(self, def, undeclared).finish().0
    }
}

enum Local {
    Named(Name, BindingId),
    /// `K {..}` of a constructor with no source, which may bind any name.
    Wildcard,
}

/// The depth of the scopes, to return to.
#[derive(Clone, Copy)]
struct Mark {
    locals: usize,
    types: usize,
}

struct Lowerer<'a> {
    program: Program<'a>,
    builtins: &'a Builtins,
    def: DefId,
    syntax: &'a [Green],
    /// Its resolver is that of the file whose syntax is being lowered.
    types: TypeReader<'a>,
    undeclared: Undeclared<'a>,

    exprs: Arena<Expr>,
    patterns: Arena<Pattern>,
    bindings: Arena<Binding>,
    contracts: Arena<Contract>,
    notes: Notes,
    map: SourceMap,

    /// Where the next expression will stand.
    place: Place,
    /// Within a named contract, whose text is elsewhere, all stands at the name.
    fixed_place: Option<Place>,
    locals: Vec<Local>,
    fixities: FxHashMap<BindingId, Fixity>,
    /// Every mention of a local so far, from which groups of bindings are ordered.
    uses: Vec<BindingId>,
    /// The expression that each view pattern of a literal or a synonym builds its value with.
    builders: FxHashMap<PatternId, patterns::Builder>,
    annotation: Option<annotations::AnnotationState>,
}

impl<'a> Lowerer<'a> {
    fn new(program: Program<'a>, def: DefId, undeclared: Undeclared<'a>) -> Lowerer<'a> {
        let mut types = TypeReader::new(Resolver::new(program, def.file(program.db)));
        let syntax = def_syntax(program.db, program.project, def);
        // Most bodies spell no type, and then their signature need not be read.
        if syntax.iter().any(|it| it.holds(ast::Type::can_cast))
            && let Some(declared) = program.declared(def)
        {
            types.enter(&declared.scheme.variables);
            types.scope.clear();
            types.enter(&declared.scoped);
        }
        Lowerer {
            program,
            builtins: program.builtins(),
            def,
            syntax,
            types,
            undeclared,
            exprs: Arena::new(),
            patterns: Arena::new(),
            bindings: Arena::new(),
            contracts: Arena::new(),
            notes: Notes::default(),
            map: SourceMap::default(),
            place: Place::default(),
            fixed_place: None,
            locals: Vec::new(),
            fixities: FxHashMap::default(),
            uses: Vec::new(),
            builders: FxHashMap::default(),
            annotation: None,
        }
    }

    fn finish(mut self) -> (Code, SourceMap) {
        let root = self.definition(&Vec::from_iter(self.syntax.iter().map(Green::root)));
        let Lowerer { mut exprs, mut patterns, mut bindings, contracts, notes, mut map, .. } = self;
        exprs.shrink_to_fit();
        patterns.shrink_to_fit();
        bindings.shrink_to_fit();
        map.exprs.shrink_to_fit();
        (Code { body: Body { exprs, patterns, bindings, contracts, root }, notes }, map)
    }

    fn resolver(&self) -> Resolver<'a> {
        self.types.resolver
    }

    /// Annotations are read alike in every file, whatever rebinds the syntax of its code.
    fn has(&self, extension: Extension) -> bool {
        self.annotation.is_none() && self.resolver().scope.extensions.contains(extension)
    }

    fn at<T>(&mut self, range: TextRange, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.place.range, range);
        let result = crate::with_stack(|| lower(self));
        self.place.range = outer;
        result
    }

    fn at_node<T>(&mut self, node: &impl AstNode, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.at(node.syntax().text_range(), lower)
    }

    fn mark(&self) -> Mark {
        Mark { locals: self.locals.len(), types: self.types.scope.len() }
    }

    fn leave(&mut self, mark: Mark) {
        self.locals.truncate(mark.locals);
        self.types.scope.truncate(mark.types);
    }

    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        let result = lower(self);
        self.leave(mark);
        result
    }

    fn add(&mut self, expr: Expr) -> ExprId {
        let id = self.exprs.alloc(expr);
        self.map.exprs.insert(id, self.fixed_place.unwrap_or(self.place));
        id
    }

    fn temporary(&mut self) -> BindingId {
        self.bindings.alloc(Binding { name: None })
    }

    fn bind(&mut self, name: Name) -> BindingId {
        let binding = self.bindings.alloc(Binding { name: Some(name.clone()) });
        self.locals.push(Local::Named(name, binding));
        binding
    }

    fn presume(&mut self, presumption: Name) {
        if !self.notes.presumed.contains(&presumption) {
            self.notes.presumed.push(presumption);
        }
    }

    /// Enters a pattern that may bind any name. One that already has a meaning keeps it, since
    /// otherwise nothing within would be understood.
    fn bind_unknown_names(&mut self, pattern: impl std::fmt::Display) {
        self.locals.push(Local::Wildcard);
        self.presume(format!("{pattern} hides no name in scope").into());
    }

    fn local(&mut self, binding: BindingId) -> ExprId {
        self.uses.push(binding);
        self.add(Expr::Local(binding))
    }

    fn apply(&mut self, function: ExprId, arguments: Vec<ExprId>) -> ExprId {
        if arguments.is_empty() { function } else { self.add(Expr::Apply { function, arguments }) }
    }

    fn lambda(&mut self, parameters: Vec<BindingId>, body: ExprId) -> ExprId {
        if parameters.is_empty() { body } else { self.add(Expr::Lambda { parameters, body }) }
    }

    fn construct(&mut self, constructor: ConstructorId, fields: Vec<ExprId>) -> ExprId {
        let function = self.add(Expr::Constructor(constructor));
        self.apply(function, fields)
    }

    /// Calls a function of the library's base module, whatever the file has in scope.
    fn call(&mut self, name: &'static str, arguments: Vec<ExprId>) -> ExprId {
        if self.has(Extension::RebindableSyntax) {
            return self.unsupported("rebindable syntax", arguments);
        }
        match self.builtins.function(name) {
            Some(def) => {
                let function = self.add(Expr::Global(def));
                self.apply(function, arguments)
            }
            None => self.unsupported(name, arguments),
        }
    }

    fn matching(&mut self, scrutinee: ExprId, arms: Vec<(PatternId, ExprId)>) -> ExprId {
        let arm = |(pattern, body)| Arm { patterns: vec![pattern], body: Guarded::Expr(body) };
        self.add(Expr::Match {
            scrutinees: vec![scrutinee],
            arms: arms.into_iter().map(arm).collect(),
        })
    }

    fn unsupported(&mut self, construct: impl Into<Name>, parts: Vec<ExprId>) -> ExprId {
        self.add(Expr::Unsupported { construct: construct.into(), parts })
    }

    fn missing(&mut self) -> ExprId {
        self.unsupported("code that did not parse", Vec::new())
    }

    /// Records what is wrong with an annotation here, and gives a stand-in.
    fn fault(&mut self, message: String) -> ExprId {
        self.fault_of_kind(base::Code::BadAnnotation, message)
    }

    fn fault_of_kind(&mut self, code: base::Code, message: String) -> ExprId {
        let at = self.unsupported("a bad annotation", Vec::new());
        self.notes.faults.push(Fault { code, at: Some(at), message });
        at
    }

    /// Reads a type in which an unbound variable names whatever type stands there.
    fn flexible_type(&mut self, ty: Option<ast::Type>) -> (Type, Vec<TypeVariable>) {
        let scheme = self.types.scheme(ty);
        self.notes.flexible.extend_from_slice(&scheme.variables);
        (scheme.ty, scheme.variables)
    }
}

fn pieces(program: Program<'_>, def: DefId) -> Vec<SyntaxNode> {
    def_syntax(program.db, program.project, def).iter().map(Green::root).collect()
}
