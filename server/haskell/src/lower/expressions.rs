//! Expressions, but for operators, records and blocks of statements.

use haskell_syntax::{AstNode, Extension, LiteralValue, SyntaxKind, SyntaxNode, ast};
use num_bigint::BigInt;
use rowan::WalkEvent;

use super::Lowerer;
use super::bindings::Clause;
use crate::ir::*;

impl Lowerer<'_> {
    pub(super) fn expr(&mut self, expr: Option<ast::Expr>) -> ExprId {
        match expr {
            Some(expr) => self.at_node(&expr, |this| this.expression(expr.clone())),
            None => self.missing(),
        }
    }

    fn all(&mut self, exprs: impl Iterator<Item = ast::Expr>) -> Vec<ExprId> {
        exprs.map(|expr| self.expr(Some(expr))).collect()
    }

    fn expression(&mut self, expr: ast::Expr) -> ExprId {
        use ast::Expr as E;
        match expr {
            E::VarExpr(it) => self.name(it.name()),
            E::ConExpr(it) => self.name(it.name()),
            E::LiteralExpr(it) => self.literal(it.literal()),
            E::AppExpr(it) => self.application(&it),
            E::InfixExpr(it) => self.infix(&it),
            E::LeftSection(it) => {
                let (operand, operator) = (self.expr(it.operand()), self.name(it.operator()));
                self.apply(operator, vec![operand])
            }
            E::RightSection(it) => {
                let arguments = vec![self.name(it.operator()), self.expr(it.operand())];
                self.call("flip", arguments)
            }
            E::ParenExpr(it) => self.expr(it.expr()),
            E::TupleExpr(it) => {
                let elements = self.all(it.elements());
                self.tuple(elements)
            }
            E::TupleSection(it) => self.tuple_section(&it),
            E::ListExpr(it) => {
                let elements = self.all(it.elements());
                let list = self.list(elements);
                self.overloadable(list)
            }
            E::RangeExpr(it) => {
                let name = match (it.then(), it.to()) {
                    (None, None) => "enumFrom",
                    (None, Some(_)) => "enumFromTo",
                    (Some(_), None) => "enumFromThen",
                    (Some(_), Some(_)) => "enumFromThenTo",
                };
                let bounds = self.all([it.from(), it.then(), it.to()].into_iter().flatten());
                let range = self.call(name, bounds);
                self.overloadable(range)
            }
            E::ComprehensionExpr(it) => self.comprehension(&it),
            E::LambdaExpr(it) => {
                self.function_of(it.parameters().collect(), |this| this.expr(it.body()))
            }
            E::LambdaCaseExpr(it) if it.alternatives().next().is_none() => {
                let parameter = self.temporary();
                let scrutinee = self.local(parameter);
                let body = self.case(scrutinee, it.alternatives());
                self.lambda(vec![parameter], body)
            }
            E::LambdaCaseExpr(it) => {
                let (piece, range) = (self.place.piece, self.place.range);
                let clause = |it: ast::Alternative| Clause {
                    piece,
                    range,
                    parameters: it.pats().collect(),
                    rhs: it.rhs(),
                };
                self.function(it.alternatives().map(clause).collect())
            }
            E::LetExpr(it) => self.scoped(|this| {
                let declared = this.declarations(it.decl_list());
                let body = this.expr(it.body());
                this.let_in(declared, body)
            }),
            E::IfExpr(it) if self.has(Extension::RebindableSyntax) => {
                self.opaque("rebindable syntax", it.syntax())
            }
            E::IfExpr(it) => {
                let condition = self.expr(it.condition());
                let (yes, no) = (self.expr(it.then_branch()), self.expr(it.else_branch()));
                self.conditional(condition, yes, no)
            }
            E::MultiWayIfExpr(it) => {
                let body = Guarded::FirstOf(it.branches().map(|it| self.guarded(&it)).collect());
                self.unguarded(body)
            }
            E::CaseExpr(it) => {
                let scrutinee = self.expr(it.scrutinee());
                self.case(scrutinee, it.alternatives())
            }
            E::DoExpr(it) => self.do_block(&it),
            E::RecordExpr(it) => self.record(&it),
            E::FieldExpr(it) => {
                let record = self.expr(it.record());
                self.select(record, it.field())
            }
            E::ProjectionExpr(it) => {
                let parameter = self.temporary();
                let record = self.local(parameter);
                let body =
                    it.fields().fold(record, |record, field| self.select(record, Some(field)));
                self.lambda(vec![parameter], body)
            }
            E::TypedExpr(it) => {
                let (ty, _) = self.flexible_type(it.ty());
                let expr = self.expr(it.expr());
                self.add(Expr::Typed { expr, hint: TypeHint::Signature(ty) })
            }
            E::NegatedExpr(it) => {
                let operand = self.expr(it.expr());
                self.call("negate", vec![operand])
            }
            E::HoleExpr(_) if self.annotation.is_some() => {
                self.fault("`_` is no expression".into())
            }
            E::HoleExpr(_) => self.unsupported("a hole", Vec::new()),
            E::TypeArgument(_) => self.unsupported("a type argument", Vec::new()),
            E::LabelExpr(_) => self.unsupported("an overloaded label", Vec::new()),
            E::ImplicitExpr(_) => self.unsupported("an implicit parameter", Vec::new()),
            E::UnboxedExpr(it) => self.opaque("an unboxed tuple", it.syntax()),
            E::ProcExpr(it) => self.opaque("arrow notation", it.syntax()),
            E::StaticExpr(it) => self.opaque("a static pointer", it.syntax()),
            E::QuoteExpr(it) => self.opaque("a quotation", it.syntax()),
            E::SpliceExpr(it) => self.opaque("a splice", it.syntax()),
        }
    }

    fn overloadable(&mut self, list: ExprId) -> ExprId {
        match self.has(Extension::OverloadedLists) {
            true => self.call("fromListLiteral", vec![list]),
            false => list,
        }
    }

    pub(super) fn literal(&mut self, literal: Option<ast::Literal>) -> ExprId {
        let literal = match literal.and_then(|it| it.value()) {
            None => return self.unsupported("an unboxed or vast literal", Vec::new()),
            Some(LiteralValue::Char(it)) => {
                return self.add(Expr::Literal(Literal::Char(it.into())));
            }
            Some(LiteralValue::String(text)) if !self.has(Extension::OverloadedStrings) => {
                return self.text(&text);
            }
            Some(LiteralValue::String(text)) => {
                Literal::String(text.chars().map(Into::into).collect())
            }
            Some(LiteralValue::Integer(it)) => Literal::Integer(it),
            Some(LiteralValue::Rational { numerator, denominator }) => {
                match self.has(Extension::NumDecimals) && &numerator % &denominator == BigInt::ZERO
                {
                    true => Literal::Integer(numerator / denominator),
                    false => Literal::Fraction { numerator, denominator },
                }
            }
        };
        match self.has(Extension::RebindableSyntax) {
            true => self.unsupported("rebindable syntax", Vec::new()),
            false => self.add(Expr::Literal(literal)),
        }
    }

    pub(super) fn text(&mut self, text: &str) -> ExprId {
        self.add(Expr::Literal(Literal::String(text.chars().map(Into::into).collect())))
    }

    /// One element stands for itself.
    pub(super) fn tuple(&mut self, elements: Vec<ExprId>) -> ExprId {
        match (self.builtins.tuple_constructor(elements.len()), &elements[..]) {
            (Some(constructor), _) => self.construct(constructor, elements),
            (None, &[only]) => only,
            (None, _) => self.unsupported("a tuple of this size", elements),
        }
    }

    pub(super) fn list(&mut self, elements: Vec<ExprId>) -> ExprId {
        let nil = self.construct(self.builtins.nil(), Vec::new());
        elements
            .into_iter()
            .rfold(nil, |tail, head| self.construct(self.builtins.cons(), vec![head, tail]))
    }

    pub(super) fn conditional(&mut self, condition: ExprId, yes: ExprId, no: ExprId) -> ExprId {
        let arms = vec![(self.truth_pattern(true), yes), (self.truth_pattern(false), no)];
        self.matching(condition, arms)
    }

    fn case(
        &mut self,
        scrutinee: ExprId,
        alternatives: impl Iterator<Item = ast::Alternative>,
    ) -> ExprId {
        let mut arms: Vec<_> =
            alternatives.map(|it| self.arm(&[it.pats().next()], it.rhs())).collect();
        if arms.is_empty() {
            // An empty case forces its scrutinee before it fails.
            let wildcard = self.patterns.alloc(Pattern::Wildcard);
            let patterns = vec![self.patterns.alloc(Pattern::Strict(wildcard))];
            arms.push(Arm { patterns, body: Guarded::FirstOf(Vec::new()) });
        }
        self.add(Expr::Match { scrutinees: vec![scrutinee], arms })
    }

    fn tuple_section(&mut self, section: &ast::TupleSection) -> ExprId {
        let (mut parameters, mut elements) = (Vec::new(), Vec::new());
        for slot in section.slots() {
            elements.push(match slot {
                Some(_) => self.expr(slot),
                None => {
                    let parameter = self.temporary();
                    parameters.push(parameter);
                    self.local(parameter)
                }
            });
        }
        let body = self.tuple(elements);
        self.lambda(parameters, body)
    }

    fn application(&mut self, application: &ast::AppExpr) -> ExprId {
        let mut function = self.expr(application.function());
        let mut arguments = application.arguments().peekable();
        let mut types = Vec::new();
        while let Some(ast::Expr::TypeArgument(argument)) = arguments.next_if(is_type_argument) {
            types.push(self.flexible_type(argument.ty()).0);
        }
        if !types.is_empty() {
            function = self.add(Expr::Typed { expr: function, hint: TypeHint::Applied(types) });
        }
        // A later type argument fills a variable of a higher rank, which is unknown anyway.
        let arguments = self.all(arguments.filter(|it| !is_type_argument(it)));
        self.apply(function, arguments)
    }

    /// Gives up on a construct, but keeps the expressions within it, so that what they mention
    /// is seen. A lambda binds the variables that the construct would.
    pub(super) fn opaque(&mut self, construct: &'static str, node: &SyntaxNode) -> ExprId {
        let mark = self.mark();
        let (mut parameters, mut inner, mut heads) = (Vec::new(), Vec::new(), Vec::new());
        let mut walk = node.preorder();
        walk.next();
        while let Some(event) = walk.next() {
            let WalkEvent::Enter(node) = event else { continue };
            heads.extend(self.pattern_heads(&node));
            match node.kind() {
                SyntaxKind::VAR_PAT | SyntaxKind::AS_PAT | SyntaxKind::FUNCTION_CLAUSE => {
                    let name = node.children().find_map(ast::Name::cast);
                    parameters.extend(name.map(|name| self.bind(name.text())));
                }
                SyntaxKind::FIELD_PAT => {
                    let pun = ast::FieldPat::cast(node).filter(|it| it.pat().is_none());
                    parameters
                        .extend(pun.and_then(|it| it.name()).map(|name| self.bind(name.text())));
                }
                SyntaxKind::RECORD_PAT => {
                    let wildcard =
                        ast::RecordPat::cast(node).filter(|it| it.dot_dot_token().is_some());
                    if let Some(name) = wildcard.and_then(|it| it.name()) {
                        let head = self.head(&name);
                        match self.labels(&head) {
                            Some(labels) => parameters
                                .extend(labels.into_iter().flatten().map(|it| self.bind(it))),
                            None => {
                                self.bind_unknown_names(format_args!("{} {{..}}", name.qualified()))
                            }
                        }
                    }
                }
                SyntaxKind::INVARIANT_STMT => {
                    let message = format!("an invariant cannot stand within {construct}");
                    self.at(node.text_range(), |this| this.fault(message));
                    walk.skip_subtree();
                }
                kind if ast::Expr::can_cast(kind) => {
                    inner.extend(ast::Expr::cast(node));
                    walk.skip_subtree();
                }
                _ => {}
            }
        }
        let mut parts = self.all(inner.into_iter());
        self.leave(mark);
        if !parameters.is_empty() {
            let body = self.unsupported(construct, parts);
            parts = vec![self.lambda(parameters, body)];
        }
        parts.extend(heads);
        self.unsupported(construct, parts)
    }
}

fn is_type_argument(expr: &ast::Expr) -> bool {
    matches!(expr, ast::Expr::TypeArgument(_))
}
