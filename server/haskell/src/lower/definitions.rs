//! The kinds of top-level definition.

use haskell_syntax::{AstNode, SyntaxNode, ast};

use super::bindings::Clause;
use super::patterns::Builder;
use super::{Local, Lowerer};
use crate::ir::*;
use crate::items::Form;

impl Lowerer<'_> {
    pub(super) fn definition(&mut self, pieces: &[SyntaxNode]) -> Root {
        let (Some(item), Some(first)) = (self.program.def_item(self.def), pieces.first()) else {
            return Root::Expr(self.missing());
        };
        self.place.range = first.text_range();
        self.map.definition = self.place;
        if let Some(name) = first.children().find_map(ast::Name::cast) {
            self.map.definition.range = name.syntax().text_range();
        }
        let expr = match (&item.definition, &item.form) {
            (Definition::Annotation, _) => {
                return Root::Annotation(self.top_level_annotation(first));
            }
            (Definition::NotParsed, _) => None,
            (_, Form::Function | Form::Constant) => {
                let clauses =
                    pieces.iter().cloned().filter_map(ast::FunctionClause::cast).enumerate();
                Some(self.function(clauses.map(|(piece, it)| Clause::of(&it, piece)).collect()))
            }
            (_, Form::Whole) => {
                ast::PatBind::cast(first.clone()).map(|it| self.right_side(it.rhs()))
            }
            (_, Form::Part(whole)) => self.part(*whole, first),
            (_, Form::Matcher { .. }) => self.matcher(first),
            (_, Form::Builder { .. }) => self.builder(first),
            (_, Form::SynonymField(_)) => self.synonym_field(first),
            _ => Some(self.unsupported("a definition with no body", Vec::new())),
        };
        Root::Expr(expr.unwrap_or_else(|| self.missing()))
    }

    pub(super) fn binding_named(&self, name: &str) -> Option<BindingId> {
        self.locals.iter().rev().find_map(|local| match local {
            Local::Named(it, binding) if it == name => Some(*binding),
            _ => None,
        })
    }

    fn part(&mut self, whole: DefId, pattern: &SyntaxNode) -> Option<ExprId> {
        let pattern = self.pattern(ast::Pat::cast(pattern.clone()));
        let whole = self.add(Expr::Global(whole));
        let part = self.local(self.binding_named(self.def.name(self.program.db))?);
        Some(self.matching(whole, vec![(pattern, part)]))
    }

    /// Lowers the pattern that a synonym stands for, and finds its parameters in it.
    fn synonym_pattern(
        &mut self,
        synonym: &ast::PatternSynonym,
    ) -> Option<(PatternId, Vec<BindingId>)> {
        let pattern = self.pattern(synonym.definition()?.pat());
        let parameters = synonym.parameters().map(|it| self.binding_named(&it.name()?.text()));
        Some((pattern, parameters.collect::<Option<_>>()?))
    }

    fn matcher(&mut self, synonym: &SyntaxNode) -> Option<ExprId> {
        let (pattern, parameters) =
            self.synonym_pattern(&ast::PatternSynonym::cast(synonym.clone())?)?;
        let parameters = parameters.into_iter().map(|it| self.local(it)).collect();
        let parameters = self.tuple(parameters);
        let found = self.construct(self.builtins.just(), vec![parameters]);
        let otherwise = self.construct(self.builtins.nothing(), Vec::new());
        let (value, wildcard) = (self.temporary(), self.patterns.alloc(Pattern::Wildcard));
        let scrutinee = self.local(value);
        let body = self.matching(scrutinee, vec![(pattern, found), (wildcard, otherwise)]);
        Some(self.lambda(vec![value], body))
    }

    fn synonym_field(&mut self, synonym: &SyntaxNode) -> Option<ExprId> {
        let (synonym, own) =
            (ast::PatternSynonym::cast(synonym.clone())?, self.def.name(self.program.db));
        let label = synonym.parameters().filter_map(|it| it.name()).find(|it| it.text() == *own)?;
        self.map.definition.range = label.syntax().text_range();
        let pattern = self.pattern(synonym.definition()?.pat());
        let (field, value) = (self.local(self.binding_named(own)?), self.temporary());
        let scrutinee = self.local(value);
        let body = self.matching(scrutinee, vec![(pattern, field)]);
        Some(self.lambda(vec![value], body))
    }

    fn builder(&mut self, synonym: &SyntaxNode) -> Option<ExprId> {
        let synonym = ast::PatternSynonym::cast(synonym.clone())?;
        if let Some(clauses) = synonym.where_clause() {
            let clause = |decl: ast::Decl| {
                let ast::Decl::PatBind(bind) = decl else { return None };
                let parameters = match bind.pat()? {
                    ast::Pat::ConPat(it) => it.arguments().collect(),
                    ast::Pat::InfixPat(it) => it.operands().collect(),
                    _ => return None,
                };
                Some(Clause {
                    piece: 0,
                    range: bind.syntax().text_range(),
                    parameters,
                    rhs: bind.rhs(),
                })
            };
            return Some(self.function(clauses.decls().map(clause).collect::<Option<_>>()?));
        }
        if synonym.equals_token().is_none() {
            return Some(self.unsupported("a pattern synonym that only matches", Vec::new()));
        }
        let (pattern, parameters) = self.synonym_pattern(&synonym)?;
        let body = self.built(pattern);
        // The parameters are now bound by the lambda.
        self.patterns.iter_mut().for_each(|(_, pattern)| *pattern = Pattern::Wildcard);
        Some(self.lambda(parameters, body))
    }

    /// The expression that a pattern spells.
    fn built(&mut self, pattern: PatternId) -> ExprId {
        let all = |this: &mut Self, patterns: Vec<PatternId>| -> Vec<_> {
            patterns.into_iter().map(|it| crate::with_stack(|| this.built(it))).collect()
        };
        match (self.patterns[pattern].clone(), self.builders.remove(&pattern)) {
            (_, Some(Builder::Literal(literal))) => literal,
            (_, Some(Builder::Synonym(def, fields))) => {
                let (function, fields) = (self.add(Expr::Global(def)), all(self, fields));
                self.apply(function, fields)
            }
            (Pattern::Bind { binding, inner: None }, _) => self.local(binding),
            (Pattern::Constructor { constructor, fields }, _) => {
                let fields = all(self, fields);
                self.construct(constructor, fields)
            }
            (Pattern::Strict(inner) | Pattern::Lazy(inner), _) => self.built(inner),
            (Pattern::Typed { pattern, ty }, _) => {
                let expr = self.built(pattern);
                self.add(Expr::Typed { expr, hint: TypeHint::Signature(ty) })
            }
            _ => self.unsupported("a pattern synonym for an unknown pattern", Vec::new()),
        }
    }
}
