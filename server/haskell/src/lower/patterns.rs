//! Patterns. Lowering one brings its variables into scope.

use haskell_syntax::fixity::{self, Fixity, OperatorTree};
use haskell_syntax::{AstNode, Extension, SyntaxNode, ast};

use super::Lowerer;
use crate::ir::*;
use crate::items::{Form, matcher_name, pattern_variables};
use crate::names::{Entity, Resolution};

/// How a view pattern is read as an expression, in a pattern synonym.
pub(super) enum Builder {
    Literal(ExprId),
    Synonym(DefId, Vec<PatternId>),
}

/// What a capitalised name means in a pattern or a construction.
pub(super) enum Head {
    Constructor(ConstructorId),
    Synonym(DefId),
    External(External),
    Unknown,
}

impl Lowerer<'_> {
    /// A parameter, an alternative or a binding, which `Strict` gives a bang.
    pub(super) fn outer_pattern(&mut self, pattern: Option<ast::Pat>) -> PatternId {
        if !self.has(Extension::Strict) {
            return self.pattern(pattern);
        }
        match unbracketed(pattern) {
            Some(ast::Pat::LazyPat(it)) => self.pattern(it.pat()),
            other => {
                let inner = self.pattern(other);
                self.patterns.alloc(Pattern::Strict(inner))
            }
        }
    }

    pub(super) fn pattern(&mut self, pattern: Option<ast::Pat>) -> PatternId {
        let lowered = pattern.and_then(|it| self.at_node(&it, |this| this.try_pattern(it.clone())));
        lowered.unwrap_or_else(|| self.unsupported_pattern("code that did not parse", Vec::new()))
    }

    fn all_patterns(&mut self, patterns: impl Iterator<Item = ast::Pat>) -> Vec<PatternId> {
        let values: Vec<_> = patterns.filter(|it| !self.binds_type(it)).collect();
        values.into_iter().map(|it| self.pattern(Some(it))).collect()
    }

    /// Brings the variables of `@a` into scope, as unknown types.
    pub(super) fn binds_type(&mut self, pattern: &ast::Pat) -> bool {
        let ast::Pat::TypeArgumentPat(argument) = pattern else { return false };
        let variables = self.types.scheme(argument.ty()).variables;
        self.types.scope.extend(variables.into_iter().map(|it| (it.name, Type::unknown())));
        true
    }

    fn try_pattern(&mut self, pattern: ast::Pat) -> Option<PatternId> {
        use ast::Pat as P;
        let lowered = match pattern {
            P::VarPat(it) => return Some(self.variable_pattern(it.name()?.text())),
            P::WildcardPat(_) | P::TypeArgumentPat(_) => Pattern::Wildcard,
            P::LiteralPat(it) => return Some(self.literal_pattern(&it)),
            P::ConPat(it) => {
                let fields = self.all_patterns(it.arguments());
                return Some(self.constructor_pattern(&it.name()?, fields));
            }
            P::RecordPat(it) => return self.record_pattern(&it),
            P::InfixPat(it) => return Some(self.infix_pattern(&it)),
            P::TuplePat(it) => {
                let fields = self.all_patterns(it.elements());
                return Some(self.tuple_pattern(fields));
            }
            P::ListPat(it) => return Some(self.list_pattern(&it)),
            P::ParenPat(it) => return Some(self.pattern(it.pat())),
            P::AsPat(it) => Pattern::Bind {
                binding: self.bind(it.name()?.text()),
                inner: Some(self.pattern(it.pat())),
            },
            P::BangPat(it) => Pattern::Strict(self.pattern(it.pat())),
            P::LazyPat(it) => Pattern::Lazy(self.pattern(it.pat())),
            P::ViewPat(it) => {
                Pattern::View { function: self.expr(it.view()), result: self.pattern(it.pat()) }
            }
            P::TypedPat(it) => {
                let (ty, variables) = self.flexible_type(it.ty());
                self.types.enter(&variables);
                Pattern::Typed { pattern: self.pattern(it.pat()), ty }
            }
            P::OrPat(it) => return Some(self.or_pattern(&it)),
            P::UnboxedPat(it) => return Some(self.opaque_pattern("an unboxed tuple", it.syntax())),
            P::SplicePat(it) => {
                self.bind_unknown_names("a splice");
                return Some(self.opaque_pattern("a splice", it.syntax()));
            }
        };
        Some(self.patterns.alloc(lowered))
    }

    fn list_pattern(&mut self, list: &ast::ListPat) -> PatternId {
        let elements = self.all_patterns(list.elements());
        if self.has(Extension::OverloadedLists) {
            return self.unsupported_pattern("an overloaded list", elements);
        }
        let (nil, cons) =
            (self.built_pattern(self.builtins.nil(), Vec::new()), self.builtins.cons());
        elements.into_iter().rfold(nil, |tail, head| self.built_pattern(cons, vec![head, tail]))
    }

    pub(super) fn variable_pattern(&mut self, name: Name) -> PatternId {
        let binding = self.bind(name);
        self.patterns.alloc(Pattern::Bind { binding, inner: None })
    }

    pub(super) fn built_pattern(
        &mut self,
        constructor: ConstructorId,
        fields: Vec<PatternId>,
    ) -> PatternId {
        self.patterns.alloc(Pattern::Constructor { constructor, fields })
    }

    pub(super) fn truth_pattern(&mut self, value: bool) -> PatternId {
        self.built_pattern(self.builtins.truth(value), Vec::new())
    }

    /// One field stands for itself.
    pub(super) fn tuple_pattern(&mut self, fields: Vec<PatternId>) -> PatternId {
        match (self.builtins.tuple_constructor(fields.len()), &fields[..]) {
            (Some(constructor), _) => self.built_pattern(constructor, fields),
            (None, &[only]) => only,
            (None, _) => self.unsupported_pattern("a tuple of this size", fields),
        }
    }

    pub(super) fn unsupported_pattern(
        &mut self,
        construct: impl Into<Name>,
        parts: Vec<PatternId>,
    ) -> PatternId {
        self.patterns.alloc(Pattern::Unsupported { construct: construct.into(), parts })
    }

    fn opaque_pattern(&mut self, construct: &'static str, node: &SyntaxNode) -> PatternId {
        let names =
            ast::Pat::cast(node.clone()).map(|it| pattern_variables(&it)).unwrap_or_default();
        let parts = names.into_iter().map(|name| self.variable_pattern(name)).collect();
        // They are never evaluated, but count among what the definition mentions.
        node.descendants().for_each(|it| drop(self.pattern_heads(&it)));
        self.unsupported_pattern(construct, parts)
    }

    /// The constructors and synonyms that this node itself matches on, as expressions.
    pub(super) fn pattern_heads(&mut self, node: &SyntaxNode) -> Vec<ExprId> {
        use haskell_syntax::SyntaxKind::{CON_PAT, INFIX_PAT, RECORD_PAT};
        if !matches!(node.kind(), CON_PAT | RECORD_PAT | INFIX_PAT) {
            return Vec::new();
        }
        let heads = node.children().filter_map(ast::Name::cast).filter_map(|name| {
            let expr = match self.head(&name) {
                Head::Constructor(constructor) => Expr::Constructor(constructor),
                Head::Synonym(def) => Expr::Global(self.matcher_of(def)),
                Head::External(_) | Head::Unknown => return None,
            };
            Some(self.add(expr))
        });
        heads.collect()
    }

    fn matcher_of(&self, synonym: DefId) -> DefId {
        let db = self.program.db;
        DefId::new(db, synonym.file(db), matcher_name(synonym.name(db)), Namespace::Value, 0)
    }

    /// The pattern `(\value -> test value) -> True`.
    fn test_pattern(&mut self, test: impl FnOnce(&mut Self, ExprId) -> ExprId) -> PatternId {
        let parameter = self.temporary();
        let value = self.local(parameter);
        let body = test(self, value);
        let (function, result) = (self.lambda(vec![parameter], body), self.truth_pattern(true));
        self.patterns.alloc(Pattern::View { function, result })
    }

    fn literal_pattern(&mut self, pattern: &ast::LiteralPat) -> PatternId {
        let mut literal = self.literal(pattern.literal());
        if pattern.minus_token().is_some() {
            literal = self.call("negate", vec![literal]);
        }
        let view = self.test_pattern(|this, value| this.call("==", vec![value, literal]));
        self.builders.insert(view, Builder::Literal(literal));
        view
    }

    fn or_pattern(&mut self, pattern: &ast::OrPat) -> PatternId {
        self.test_pattern(|this, value| {
            let mut arms = Vec::new();
            for alternative in pattern.alternatives() {
                let pattern = this.scoped(|this| this.pattern(Some(alternative)));
                arms.push((pattern, this.construct(this.builtins.truth(true), Vec::new())));
            }
            let otherwise = this.construct(this.builtins.truth(false), Vec::new());
            arms.push((this.patterns.alloc(Pattern::Wildcard), otherwise));
            this.matching(value, arms)
        })
    }

    fn infix_pattern(&mut self, pattern: &ast::InfixPat) -> PatternId {
        let mut is_guess = false;
        let fixity_of = |name: &ast::Name| {
            let fixity = self.fixity(name);
            is_guess |= fixity.is_none();
            fixity.unwrap_or(Fixity::DEFAULT)
        };
        match fixity::resolve(pattern.chain(), fixity_of) {
            Ok(tree) if !is_guess || pattern.operators().count() == 1 => {
                self.operator_pattern(tree)
            }
            _ => self.opaque_pattern("an operator whose fixity is not known", pattern.syntax()),
        }
    }

    fn operator_pattern(&mut self, tree: OperatorTree<ast::Pat>) -> PatternId {
        crate::with_stack(|| match tree {
            OperatorTree::Operand(operand) => self.pattern(Some(operand)),
            OperatorTree::Binary { left, operator, right } => {
                let fields = vec![self.operator_pattern(*left), self.operator_pattern(*right)];
                match operator.is_constructor() {
                    true => self.constructor_pattern(&operator, fields),
                    false => self.unsupported_pattern("an n+k pattern", fields),
                }
            }
            OperatorTree::Negated { .. } => self.pattern(None),
        })
    }

    pub(super) fn head(&mut self, name: &ast::Name) -> Head {
        let qualified = name.qualified();
        match self.resolve(&qualified) {
            Resolution::Found(entity) | Resolution::Presumed(entity) => match entity {
                Entity::Constructor(constructor) => Head::Constructor(constructor),
                Entity::Value(def) => Head::Synonym(def),
                Entity::External(external) => Head::External(external),
                Entity::Type(_) | Entity::Doubtful => Head::Unknown,
            },
            Resolution::Unlisted { supply, .. } if self.is_unknown(&qualified, supply) => {
                self.at_node(name, |this| this.fault(format!("`{qualified}` is not in scope")));
                Head::Unknown
            }
            Resolution::Unlisted { external, .. } => Head::External(external),
            Resolution::Labels | Resolution::Ambiguous => Head::Unknown,
        }
    }

    /// The label of each field, where it has one.
    pub(super) fn labels(&self, head: &Head) -> Option<Vec<Option<Name>>> {
        match head {
            Head::Constructor(id) => Some(
                self.program.constructor(*id)?.fields.iter().map(|it| it.label.clone()).collect(),
            ),
            Head::Synonym(def) => {
                let item = self
                    .program
                    .def_item(*def)
                    .filter(|it| it.definition == Definition::Function)?;
                let Form::Builder { parameters } = &item.form else { return None };
                Some(parameters.iter().cloned().map(Some).collect())
            }
            Head::External(_) | Head::Unknown => None,
        }
    }

    fn constructor_pattern(&mut self, name: &ast::Name, fields: Vec<PatternId>) -> PatternId {
        let head = self.head(name);
        self.headed_pattern(name, head, fields)
    }

    pub(super) fn headed_pattern(
        &mut self,
        name: &ast::Name,
        head: Head,
        fields: Vec<PatternId>,
    ) -> PatternId {
        let arity = self.labels(&head).map(|labels| labels.len());
        match head {
            Head::External(constructor) => {
                let fields = fields.into_iter().map(|field| (None, field)).collect();
                self.patterns.alloc(Pattern::External { constructor, fields })
            }
            Head::Constructor(id) if arity == Some(fields.len()) => self.built_pattern(id, fields),
            Head::Synonym(def) if arity == Some(fields.len()) => {
                let matcher = self.matcher_of(def);
                let (function, found) =
                    (self.add(Expr::Global(matcher)), self.tuple_pattern(fields.clone()));
                let result = self.built_pattern(self.builtins.just(), vec![found]);
                let view = self.patterns.alloc(Pattern::View { function, result });
                self.builders.insert(view, Builder::Synonym(def, fields));
                view
            }
            _ => {
                if let (Some(arity), Some(_)) = (arity, &self.annotation) {
                    self.wrong_field_count(name, arity, fields.len());
                }
                self.unsupported_pattern(format!("the pattern `{}`", name.qualified()), fields)
            }
        }
    }

    pub(super) fn wrong_field_count(&mut self, name: &ast::Name, expected: usize, found: usize) {
        let plural = if expected == 1 { "" } else { "s" };
        let message = format!("`{}` has {expected} field{plural}, not {found}", name.qualified());
        self.at_node(name, |this| this.fault(message));
    }

    pub(super) fn is_only_constructor(&self, constructor: ConstructorId) -> bool {
        self.program.data_type(constructor.data).is_some_and(|it| it.constructors.len() == 1)
    }

    /// Whether a failed match is possible, so that a `do` block needs `fail`.
    pub(super) fn is_refutable(&self, pattern: PatternId) -> bool {
        let mut pending = vec![pattern];
        while let Some(pattern) = pending.pop() {
            match &self.patterns[pattern] {
                Pattern::Wildcard | Pattern::Lazy(_) => {}
                Pattern::Bind { inner, .. } => pending.extend(inner),
                Pattern::Constructor { constructor, fields }
                    if self.is_only_constructor(*constructor) =>
                {
                    pending.extend(fields);
                }
                Pattern::View { result: inner, .. }
                | Pattern::Strict(inner)
                | Pattern::Typed { pattern: inner, .. } => {
                    pending.push(*inner);
                }
                _ => return true,
            }
        }
        false
    }
}

pub(super) fn unbracketed(mut pattern: Option<ast::Pat>) -> Option<ast::Pat> {
    while let Some(ast::Pat::ParenPat(inner)) = pattern {
        pattern = inner.pat();
    }
    pattern
}
