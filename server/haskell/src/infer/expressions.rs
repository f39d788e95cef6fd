//! The types of expressions and patterns. Each is checked against the type that its place expects.

use haskell_syntax::Extension;

use super::bindings::LocalScheme;
use super::constraints::{Class, Wanted};
use super::deferred::Deferred;
use super::table::{Table, Ty};
use super::{Context, Frame, Globals};
use crate::ir::*;
use crate::types::Scheme;
use crate::with_stack;

impl Context<'_> {
    pub(super) fn check(&mut self, frame: &mut Frame<'_>, expr: ExprId, expected: Ty) {
        // An unknown expectation must not keep the parts from agreeing with one another.
        let expected =
            if self.table.is_unknown(expected) { self.table.fresh_opaque() } else { expected };
        let ty = with_stack(|| self.checked(frame, expr, expected));
        frame.exprs.insert(expr, ty);
    }

    pub(super) fn infer(&mut self, frame: &mut Frame<'_>, expr: ExprId) -> Ty {
        let ty = self.name(frame, expr, &[]).unwrap_or_else(|| {
            let ty = self.table.fresh();
            self.check(frame, expr, ty);
            ty
        });
        frame.exprs.insert(expr, ty);
        ty
    }

    fn checked(&mut self, frame: &mut Frame<'_>, expr: ExprId, expected: Ty) -> Ty {
        let code = frame.code;
        let found = match &code.body.exprs[expr] {
            Expr::Local(_) | Expr::Global(_) | Expr::Constructor(_) | Expr::External(_) => {
                self.name(frame, expr, &[]).unwrap_or(Table::UNKNOWN)
            }
            Expr::Literal(literal) => self.literal(expr, literal),
            Expr::Apply { function, arguments } => {
                let mut ty = self.infer(frame, *function);
                let mut parameters = Vec::with_capacity(arguments.len());
                for _ in arguments {
                    let parameter;
                    (parameter, ty) = self.split_function(Some(*function), ty);
                    parameters.push(parameter);
                }
                // In an annotation, the arguments go first, so that a fault names whole types.
                let early = self.faults.is_none().then(|| self.expect(Some(expr), ty, expected));
                for (&argument, parameter) in arguments.iter().zip(parameters) {
                    self.check(frame, argument, parameter);
                }
                return early.unwrap_or_else(|| self.expect(Some(expr), ty, expected));
            }
            Expr::Lambda { parameters, body } => {
                let mut ty = expected;
                for &binding in parameters {
                    let parameter;
                    (parameter, ty) = self.split_function(Some(expr), ty);
                    self.bind(frame, binding, parameter);
                }
                self.check(frame, *body, ty);
                return expected;
            }
            Expr::Let { group, body } => {
                self.group(frame, group);
                self.check(frame, *body, expected);
                return expected;
            }
            Expr::Match { scrutinees, arms } => {
                let types: Vec<_> = scrutinees.iter().map(|&it| self.infer(frame, it)).collect();
                for arm in arms {
                    for (&pattern, &ty) in arm.patterns.iter().zip(&types) {
                        self.pattern(frame, pattern, ty, expr);
                    }
                    self.guarded(frame, &arm.body, expected);
                }
                return expected;
            }
            Expr::Field(label) => {
                let (record, field) = (self.table.fresh(), self.table.fresh());
                self.deferred.push(Deferred::Field {
                    at: expr,
                    label: label.clone(),
                    record,
                    field,
                });
                self.table.function(record, field)
            }
            Expr::Update { record, fields } => {
                let before = self.infer(frame, *record);
                let fields =
                    fields.iter().map(|(label, value)| (label.clone(), self.infer(frame, *value)));
                let (fields, data) = (fields.collect(), code.notes.updated.get(&expr).copied());
                self.defer(Deferred::Update { data, before, after: expected, fields });
                return expected;
            }
            Expr::Typed { expr: inner, hint: TypeHint::Signature(written) } => {
                let ty = self.written(frame, written);
                let whole = self.expect(Some(expr), ty, expected);
                let is_vague =
                    written.has_head(&|head| *head == TypeHead::Unknown || head.is_too_large());
                self.check(frame, *inner, ty);
                return if is_vague { whole } else { ty };
            }
            Expr::Typed { expr: inner, hint: TypeHint::Applied(types) } => {
                let types: Vec<_> = types.iter().map(|it| self.written(frame, it)).collect();
                let ty = self.name(frame, *inner, &types).unwrap_or_else(|| {
                    let ty = self.infer(frame, *inner);
                    self.table.make_opaque(ty);
                    ty
                });
                frame.exprs.insert(*inner, ty);
                ty
            }
            Expr::Invariant(_) => {
                frame.invariants.push(expr);
                let (monad, unit) = (self.table.fresh(), self.data(self.builtins.unit().data, &[]));
                self.table.apply(monad, &[unit])
            }
            Expr::Crash { .. } | Expr::Diverge => return expected,
            Expr::Unsupported { parts, .. } => {
                parts.iter().for_each(|&part| self.check(frame, part, Table::UNKNOWN));
                Table::UNKNOWN
            }
        };
        self.expect(Some(expr), found, expected)
    }

    fn split_function(&mut self, at: Option<ExprId>, ty: Ty) -> (Ty, Ty) {
        self.table.as_function(ty).unwrap_or_else(|| {
            let (parameter, result) = (self.table.fresh(), self.table.fresh());
            let function = self.table.function(parameter, result);
            self.expect(at, ty, function);
            (parameter, result)
        })
    }

    pub(super) fn bind(&mut self, frame: &mut Frame<'_>, binding: BindingId, ty: Ty) {
        frame.bindings.insert(binding, LocalScheme::open(ty, self.table.level));
    }

    /// The type of one occurrence of a name, with these types applied to it.
    fn name(&mut self, frame: &mut Frame<'_>, expr: ExprId, applied: &[Ty]) -> Option<Ty> {
        let program = self.program;
        let scheme = match &frame.code.body.exprs[expr] {
            Expr::Local(binding) => {
                let Some(scheme) = frame.bindings.get(*binding) else {
                    return Some(Table::UNKNOWN);
                };
                frame.outermost_use = frame.outermost_use.min(scheme.open_at.unwrap_or(u32::MAX));
                return Some(self.instantiate_local(scheme, expr, applied));
            }
            Expr::Global(def) if let Some(scheme) = self.in_progress.get(def).cloned() => {
                return Some(self.instantiate_local(&scheme, expr, applied));
            }
            Expr::Global(def) if self.globals == Globals::Inferred => Some(program.scheme(*def)),
            Expr::Global(def) => program.declared(*def).map(|it| &it.scheme),
            Expr::Constructor(constructor) => program.constructor_scheme(*constructor),
            Expr::External(external) if self.globals == Globals::Inferred && applied.is_empty() => {
                self.assumed_scheme(external)
            }
            Expr::External(_) => None,
            _ => return None,
        };
        Some(match scheme.filter(|it| it.ty.head != TypeHead::Unknown) {
            Some(scheme) => self.instantiate(scheme, expr, applied),
            None => self.table.fresh_opaque(),
        })
    }

    pub(super) fn arguments_for(&mut self, count: usize, applied: &[Ty]) -> Vec<Ty> {
        let types: Vec<_> = (0..count).map(|_| self.table.fresh()).collect();
        for (&ty, &given) in types.iter().zip(applied) {
            self.table.unify(ty, given);
        }
        types
    }

    fn instantiate(&mut self, scheme: &Scheme, at: ExprId, applied: &[Ty]) -> Ty {
        let types = self.arguments_for(scheme.variables.len(), applied);
        for constraint in &scheme.context {
            let arguments = self.table.import_all(&constraint.arguments, &scheme.variables, &types);
            self.want(&constraint.head, arguments, Some(at));
        }
        self.table.import(&scheme.ty, &scheme.variables, &types)
    }

    /// A type that the body spells out.
    pub(super) fn written(&mut self, frame: &mut Frame<'_>, ty: &Type) -> Ty {
        let is_mentioned = |variable: &&TypeVariable| {
            ty.has_head(&|head| matches!(head, TypeHead::Variable(it) if it == *variable))
        };
        let variables: Vec<_> =
            frame.code.notes.flexible.iter().filter(is_mentioned).cloned().collect();
        let meta = |it: &TypeVariable| {
            *frame.flexible.entry(it.index).or_insert_with(|| self.table.fresh())
        };
        let types: Vec<_> = variables.iter().map(meta).collect();
        self.table.import(ty, &variables, &types)
    }

    fn literal(&mut self, at: ExprId, literal: &Literal) -> Ty {
        let class = match literal {
            Literal::Char(_) => return self.data(self.builtins.char, &[]),
            Literal::String(_) if !self.has(Extension::OverloadedStrings) => return self.string(),
            Literal::String(_) => Class::Text,
            Literal::Integer(_) => Class::Number,
            Literal::Fraction { .. } => Class::Fraction,
        };
        let ty = self.table.fresh();
        self.wanted.push(Wanted { class, arguments: vec![ty], at: Some(at) });
        ty
    }

    pub(super) fn string(&mut self) -> Ty {
        let char = self.data(self.builtins.char, &[]);
        self.data(self.builtins.list, &[char])
    }

    fn guarded(&mut self, frame: &mut Frame<'_>, mut guarded: &Guarded, expected: Ty) {
        loop {
            guarded = match guarded {
                Guarded::Expr(expr) => return self.check(frame, *expr, expected),
                Guarded::Let { group, then } => {
                    self.group(frame, group);
                    then
                }
                Guarded::Guard { pattern, value, then } => {
                    let ty = self.infer(frame, *value);
                    self.pattern(frame, *pattern, ty, *value);
                    then
                }
                Guarded::FirstOf(branches) => {
                    return branches.iter().for_each(|it| self.guarded(frame, it, expected));
                }
            }
        }
    }

    /// A fault in the pattern stands at the expression `at`.
    pub(super) fn pattern(
        &mut self,
        frame: &mut Frame<'_>,
        pattern: PatternId,
        ty: Ty,
        at: ExprId,
    ) {
        let code = frame.code;
        let inner = |this: &mut Self, frame: &mut Frame<'_>, pattern, ty| {
            with_stack(|| this.pattern(frame, pattern, ty, at));
        };
        frame.patterns.insert(pattern, ty);
        match &code.body.patterns[pattern] {
            Pattern::Wildcard => {}
            Pattern::Bind { binding, inner: rest } => {
                self.bind(frame, *binding, ty);
                rest.iter().for_each(|&it| inner(self, frame, it, ty));
            }
            Pattern::Constructor { constructor, fields } => {
                let (whole, types) = self.take_apart(*constructor, ty, Some(at));
                frame.patterns.insert(pattern, whole);
                fields.iter().zip(types).for_each(|(&field, ty)| inner(self, frame, field, ty));
            }
            Pattern::View { function, result } => {
                let viewed = self.table.fresh();
                let view = self.table.function(ty, viewed);
                self.check(frame, *function, view);
                inner(self, frame, *result, viewed);
            }
            Pattern::Strict(rest) | Pattern::Lazy(rest) => inner(self, frame, *rest, ty),
            Pattern::Typed { pattern: rest, ty: written } => {
                let written = self.written(frame, written);
                self.expect(Some(at), written, ty);
                inner(self, frame, *rest, written);
            }
            Pattern::External { fields, .. } => {
                self.table.make_opaque(ty);
                for &(_, field) in fields {
                    let ty = self.table.fresh_opaque();
                    inner(self, frame, field, ty);
                }
            }
            Pattern::Unsupported { parts, .. } => {
                self.table.make_opaque(ty);
                parts.iter().for_each(|&part| inner(self, frame, part, Table::UNKNOWN));
            }
        }
    }

    /// Expects `ty` to be the constructor's type. Gives that, and the types of its fields.
    pub(super) fn take_apart(
        &mut self,
        constructor: ConstructorId,
        ty: Ty,
        at: Option<ExprId>,
    ) -> (Ty, Vec<Ty>) {
        let program = self.program;
        let (Some(data), Some(declared)) =
            (program.data_type(constructor.data), program.constructor(constructor))
        else {
            return (Table::UNKNOWN, Vec::new());
        };
        let arguments = self.arguments_for(data.parameters.len(), &[]);
        let whole = self.data(constructor.data, &arguments);
        if data.form == DataForm::Generalised {
            self.table.make_opaque(whole);
        }
        self.expect(at, whole, ty);
        (
            whole,
            declared
                .fields
                .iter()
                .map(|it| self.table.import(&it.ty, &data.parameters, &arguments))
                .collect(),
        )
    }
}
