//! Functions, guards, and groups of local bindings.

use std::ops::Range;

use base::TextRange;
use haskell_syntax::ast::{self, Decl};
use haskell_syntax::{AstNode, Extension};
use rustc_hash::FxHashMap;

use super::patterns::unbracketed;
use super::{Local, Lowerer};
use crate::ir::*;
use crate::library::MAX_TUPLE;

pub(super) struct Clause {
    pub(super) piece: usize,
    pub(super) range: TextRange,
    pub(super) parameters: Vec<ast::Pat>,
    pub(super) rhs: Option<ast::Rhs>,
}

impl Clause {
    pub(super) fn of(clause: &ast::FunctionClause, piece: usize) -> Clause {
        let range = clause.syntax().text_range();
        Clause { piece, range, parameters: clause.parameters().collect(), rhs: clause.rhs() }
    }
}

/// The bindings of a `let` or a `where`, outermost first.
#[derive(Default)]
pub(super) struct Declared {
    groups: Vec<Group>,
    /// Those to force before the body runs.
    strict: Vec<BindingId>,
}

/// The value, yet to be lowered, of a binding whose name is in scope.
enum Value {
    Function(Vec<Clause>),
    /// A pattern binding: its value matches the pattern and packs the variables.
    Whole {
        pattern: PatternId,
        variables: Vec<BindingId>,
        rhs: Option<ast::Rhs>,
        views: Range<usize>,
    },
    Part {
        whole: BindingId,
        index: usize,
        count: usize,
    },
    Implicit(Option<ast::Expr>),
}

type Pending = Vec<(BindingId, TextRange, Value)>;

impl Lowerer<'_> {
    pub(super) fn function(&mut self, mut clauses: Vec<Clause>) -> ExprId {
        let outer = (self.place, self.mark());
        clauses.iter_mut().for_each(|clause| clause.parameters.retain(|it| !self.binds_type(it)));
        let Some(first) = clauses.first() else { return self.missing() };
        let place = super::Place { piece: first.piece, range: first.range };
        self.place = place;
        let is_plain =
            clauses.len() == 1 && first.rhs.as_ref().is_some_and(|it| it.body().is_some());
        let function = if is_plain {
            self.function_of(first.parameters.clone(), |this| this.right_side(first.rhs.clone()))
        } else {
            let parameters: Vec<_> = first.parameters.iter().map(|it| self.parameter(it)).collect();
            let mut arms = Vec::new();
            for clause in &clauses {
                self.place.piece = clause.piece;
                let mut patterns: Vec<_> = clause.parameters.iter().cloned().map(Some).collect();
                patterns.resize(parameters.len(), None);
                arms.push(self.at(clause.range, |this| this.arm(&patterns, clause.rhs.clone())));
            }
            self.place = place;
            let scrutinees = parameters.iter().map(|&it| self.local(it)).collect();
            let mut body = self.add(Expr::Match { scrutinees, arms });
            if clauses.iter().any(|it| it.parameters.len() != parameters.len()) {
                body = self.unsupported("clauses with different numbers of parameters", vec![body]);
            }
            self.lambda(parameters, body)
        };
        self.place = outer.0;
        self.leave(outer.1);
        function
    }

    /// A binding, not in scope, with the name that the pattern gives the whole value.
    fn parameter(&mut self, pattern: &ast::Pat) -> BindingId {
        let mut pattern = Some(pattern.clone());
        let name = loop {
            pattern = match unbracketed(pattern) {
                Some(ast::Pat::VarPat(it)) => break it.name(),
                Some(ast::Pat::AsPat(it)) => break it.name(),
                Some(ast::Pat::BangPat(it)) => it.pat(),
                Some(ast::Pat::TypedPat(it)) => it.pat(),
                _ => break None,
            }
        };
        self.bindings.alloc(Binding { name: name.map(|it| it.text()) })
    }

    /// A function of one clause.
    pub(super) fn function_of(
        &mut self,
        mut parameters: Vec<ast::Pat>,
        body: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        self.scoped(|this| {
            parameters.retain(|it| !this.binds_type(it));
            let (mut bindings, mut scrutinees, mut patterns) = (Vec::new(), Vec::new(), Vec::new());
            for parameter in parameters {
                let (binding, pattern) = this.binder(Some(parameter));
                bindings.push(binding);
                if let Some(pattern) = pattern {
                    scrutinees.push(this.local(binding));
                    patterns.push(pattern);
                }
            }
            let mut body = body(this);
            if !patterns.is_empty() {
                let arms = vec![Arm { patterns, body: Guarded::Expr(body) }];
                body = this.add(Expr::Match { scrutinees, arms });
            }
            this.lambda(bindings, body)
        })
    }

    /// A parameter, and the pattern that it must still match unless it was a mere name.
    pub(super) fn binder(&mut self, pattern: Option<ast::Pat>) -> (BindingId, Option<PatternId>) {
        let is_lazy = !self.has(Extension::Strict);
        match unbracketed(pattern) {
            Some(ast::Pat::VarPat(it)) if is_lazy && let Some(name) = it.name() => {
                (self.bind(name.text()), None)
            }
            Some(ast::Pat::WildcardPat(_)) if is_lazy => (self.temporary(), None),
            Some(pattern) => (self.parameter(&pattern), Some(self.outer_pattern(Some(pattern)))),
            None => (self.temporary(), Some(self.pattern(None))),
        }
    }

    pub(super) fn arm(&mut self, patterns: &[Option<ast::Pat>], rhs: Option<ast::Rhs>) -> Arm {
        self.scoped(|this| {
            let patterns = patterns.iter().map(|it| this.outer_pattern(it.clone())).collect();
            Arm { patterns, body: this.guarded_right_side(rhs) }
        })
    }

    pub(super) fn right_side(&mut self, rhs: Option<ast::Rhs>) -> ExprId {
        let guarded = self.guarded_right_side(rhs);
        self.unguarded(guarded)
    }

    fn guarded_right_side(&mut self, rhs: Option<ast::Rhs>) -> Guarded {
        let Some(rhs) = rhs else { return Guarded::Expr(self.missing()) };
        self.scoped(|this| {
            let declared = this.declarations(rhs.where_clause().and_then(|it| it.decl_list()));
            match rhs.body() {
                Some(body) => {
                    let body = this.expr(Some(body));
                    Guarded::Expr(this.let_in(declared, body))
                }
                None => {
                    let branches = rhs.guarded().map(|it| this.guarded(&it)).collect();
                    this.guarded_let(declared, Guarded::FirstOf(branches))
                }
            }
        })
    }

    pub(super) fn unguarded(&mut self, body: Guarded) -> ExprId {
        match body {
            Guarded::Expr(expr) => expr,
            body => self.add(Expr::Match {
                scrutinees: Vec::new(),
                arms: vec![Arm { patterns: Vec::new(), body }],
            }),
        }
    }

    pub(super) fn guarded(&mut self, branch: &ast::GuardedExpr) -> Guarded {
        self.scoped(|this| this.guards(&mut branch.guards(), branch.body()))
    }

    fn guards(
        &mut self,
        guards: &mut dyn Iterator<Item = ast::Stmt>,
        body: Option<ast::Expr>,
    ) -> Guarded {
        let (value, pattern) = match guards.next() {
            None => return Guarded::Expr(self.expr(body)),
            Some(ast::Stmt::LetStmt(it)) => {
                let declared = self.declarations(it.decl_list());
                let then = crate::with_stack(|| self.guards(guards, body));
                return self.guarded_let(declared, then);
            }
            Some(ast::Stmt::BindStmt(it)) => (self.expr(it.expr()), self.outer_pattern(it.pat())),
            Some(ast::Stmt::ExprStmt(it)) => (self.expr(it.expr()), self.truth_pattern(true)),
            Some(other) => (self.opaque("this guard", other.syntax()), self.truth_pattern(true)),
        };
        let then = Box::new(crate::with_stack(|| self.guards(guards, body)));
        Guarded::Guard { pattern, value, then }
    }

    fn forcing(&mut self, binding: BindingId) -> (PatternId, ExprId) {
        let wildcard = self.patterns.alloc(Pattern::Wildcard);
        (self.patterns.alloc(Pattern::Strict(wildcard)), self.local(binding))
    }

    pub(super) fn let_in(&mut self, declared: Declared, mut body: ExprId) -> ExprId {
        for binding in declared.strict.into_iter().rev() {
            let (pattern, value) = self.forcing(binding);
            body = self.matching(value, vec![(pattern, body)]);
        }
        declared.groups.into_iter().rfold(body, |body, group| self.add(Expr::Let { group, body }))
    }

    fn guarded_let(&mut self, declared: Declared, mut then: Guarded) -> Guarded {
        for binding in declared.strict.into_iter().rev() {
            let (pattern, value) = self.forcing(binding);
            then = Guarded::Guard { pattern, value, then: Box::new(then) };
        }
        declared
            .groups
            .into_iter()
            .rfold(then, |then, group| Guarded::Let { group, then: Box::new(then) })
    }

    /// Lowers local declarations, and leaves their names in scope.
    pub(super) fn declarations(&mut self, list: Option<ast::DeclList>) -> Declared {
        let Some(list) = list else { return Declared::default() };
        let decls: Vec<_> = list.decls().collect();
        let first = self.locals.len();
        let mut strict = Vec::new();
        let mut pending = self.declare_functions(&decls, &mut strict);
        for decl in &decls {
            match decl {
                Decl::PatBind(bind) => self.declare_pattern(bind, &mut pending, &mut strict),
                Decl::ImplicitBind(it) => {
                    // No use can be traced to it, so it is handed over where it is bound.
                    let binding = self.temporary();
                    strict.push(binding);
                    pending.push((binding, it.syntax().text_range(), Value::Implicit(it.expr())));
                }
                _ => {}
            }
        }
        let scoped_types = self.attach_declarations(&decls, first);

        let index_of: FxHashMap<_, _> =
            pending.iter().enumerate().map(|(index, it)| (it.0, index)).collect();
        let mut bindings = Vec::new();
        let mut edges: Vec<Vec<usize>> = Vec::new();
        for (binding, range, value) in pending {
            let start = self.uses.len();
            let value = self.scoped(|this| {
                this.types.enter(scoped_types.get(&binding).map_or(&[], Vec::as_slice));
                this.at(range, |this| this.value_of(value))
            });
            edges.push(
                self.uses[start..].iter().filter_map(|it| index_of.get(it).copied()).collect(),
            );
            let signature = self.notes.schemes.get(&binding).map(|scheme| scheme.ty.clone());
            bindings.push(Some(LocalBinding { binding, signature, value }));
        }
        let group = |members: Vec<usize>| Group {
            recursive: members.len() > 1 || edges[members[0]].contains(&members[0]),
            bindings: members.iter().filter_map(|&index| bindings[index].take()).collect(),
        };
        Declared { groups: crate::components(&edges).into_iter().map(group).collect(), strict }
    }

    fn declare_functions(&mut self, decls: &[Decl], strict: &mut Vec<BindingId>) -> Pending {
        let mut pending = Pending::new();
        for decl in decls {
            let Decl::FunctionClause(syntax) = decl else { continue };
            let Some(name) = syntax.name().map(|it| it.text()) else { continue };
            let clause = Clause::of(syntax, self.place.piece);
            if let Some((binding, _, Value::Function(clauses))) = pending.last_mut()
                && self.bindings[*binding].name.as_ref() == Some(&name)
            {
                clauses.push(clause);
                continue;
            }
            let binding = self.bind(name);
            if !clause.parameters.is_empty() {
                self.notes.functions.push(binding);
            } else if self.has(Extension::Strict) {
                strict.push(binding);
            }
            pending.push((binding, clause.range, Value::Function(vec![clause])));
        }
        pending
    }

    fn declare_pattern(
        &mut self,
        bind: &ast::PatBind,
        pending: &mut Pending,
        strict: &mut Vec<BindingId>,
    ) {
        let range = bind.syntax().text_range();
        let (first_local, first_use) = (self.locals.len(), self.uses.len());
        let mut pattern = self.outer_pattern(bind.pat());
        let mut is_strict = false;
        while let Pattern::Strict(inner) = self.patterns[pattern] {
            (pattern, is_strict) = (inner, true);
        }
        if let Pattern::Bind { binding, inner: None } = self.patterns[pattern] {
            self.patterns[pattern] = Pattern::Wildcard;
            strict.extend(is_strict.then_some(binding));
            let clause =
                Clause { piece: self.place.piece, range, parameters: Vec::new(), rhs: bind.rhs() };
            return pending.push((binding, range, Value::Function(vec![clause])));
        }
        let whole = self.temporary();
        if is_strict {
            strict.push(whole);
            pattern = self.patterns.alloc(Pattern::Strict(pattern));
        }
        // The pattern's own bindings stay within the whole; each name gets another for its part.
        let (mut variables, mut parts) = (Vec::new(), Vec::new());
        for local in &mut self.locals[first_local..] {
            if let Local::Named(name, binding) = local {
                variables.push(*binding);
                *binding = self.bindings.alloc(Binding { name: Some(name.clone()) });
                parts.push(*binding);
            }
        }
        let (count, views) = (parts.len(), first_use..self.uses.len());
        pending.push((whole, range, Value::Whole { pattern, variables, rhs: bind.rhs(), views }));
        let part = |(index, binding)| (binding, range, Value::Part { whole, index, count });
        pending.extend(parts.into_iter().enumerate().map(part));
    }

    /// Gives the locals from `first` on their signatures and fixities. Returns the type variables
    /// that scope over each one's value.
    fn attach_declarations(
        &mut self,
        decls: &[Decl],
        first: usize,
    ) -> FxHashMap<BindingId, Vec<TypeVariable>> {
        let mut scoped_types = FxHashMap::default();
        let own = |this: &Self, name: ast::Name| {
            this.find_local(&name.qualified())
                .filter(|&(index, _)| index >= first)
                .map(|(_, it)| it)
        };
        for decl in decls {
            match decl {
                Decl::Signature(signature) => {
                    for name in signature.names() {
                        let Some(binding) = own(self, name) else { continue };
                        let scheme = self.types.scheme(signature.ty());
                        if matches!(signature.ty(), Some(ast::Type::ForallType(_))) {
                            scoped_types.insert(binding, scheme.variables.clone());
                        }
                        self.notes.schemes.insert(binding, scheme);
                    }
                }
                Decl::FixityDecl(decl) => {
                    let bindings: Vec<_> =
                        decl.names().filter_map(|name| own(self, name)).collect();
                    self.fixities.extend(bindings.into_iter().map(|it| (it, decl.fixity())));
                }
                _ => {}
            }
        }
        scoped_types
    }

    fn value_of(&mut self, value: Value) -> ExprId {
        match value {
            Value::Function(clauses) => self.function(clauses),
            Value::Implicit(expr) => {
                let value = self.expr(expr);
                self.unsupported("an implicit parameter", vec![value])
            }
            Value::Whole { pattern, variables, rhs, views } => {
                self.uses.extend_from_within(views);
                let value = self.right_side(rhs);
                let variables: Vec<_> = variables.into_iter().map(|it| self.local(it)).collect();
                let packed = self.pack(&variables);
                self.matching(value, vec![(pattern, packed)])
            }
            Value::Part { whole, index, count } => {
                let binding = self.temporary();
                let field = |at| {
                    if at == index {
                        Pattern::Bind { binding, inner: None }
                    } else {
                        Pattern::Wildcard
                    }
                };
                let fields: Vec<_> = (0..count).map(|at| self.patterns.alloc(field(at))).collect();
                let (pattern, part) = (self.pack_pattern(&fields), self.local(binding));
                let whole = self.local(whole);
                self.matching(whole, vec![(pattern, part)])
            }
        }
    }

    /// Any number of values in nested tuples, none of which forcing the whole forces.
    pub(super) fn pack(&mut self, values: &[ExprId]) -> ExprId {
        let (front, rest) = values.split_at(values.len().min(MAX_TUPLE - 1));
        let mut elements = front.to_vec();
        if values.len() == 1 || !rest.is_empty() {
            elements.push(self.pack(rest));
        }
        self.tuple(elements)
    }

    pub(super) fn pack_pattern(&mut self, patterns: &[PatternId]) -> PatternId {
        let (front, rest) = patterns.split_at(patterns.len().min(MAX_TUPLE - 1));
        let mut fields = front.to_vec();
        if patterns.len() == 1 || !rest.is_empty() {
            fields.push(self.pack_pattern(rest));
        }
        self.tuple_pattern(fields)
    }
}
