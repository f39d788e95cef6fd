//! Pure evaluation: to the outermost constructor.

use haskell::ir::*;

use super::{Entry, FrameKind, Machine, Scope, ScopeId};
use crate::term::{Alternative, Code, Slot, Term, TermId};
use crate::{vocabulary, with_stack};

impl<'run> Machine<'run> {
    pub(super) fn reduce(&mut self, term: TermId) -> TermId {
        if !matches!(self.terms[term], Term::Suspended(_) | Term::Call(..)) {
            return term;
        }
        if let Some(known) = self.terms.notes(term).reduced {
            return known;
        }
        if !self.spend() {
            return self.terms.unknown();
        }
        let reduced = with_stack(|| {
            let next = match self.terms[term] {
                Term::Suspended(code) => self.evaluate(code),
                Term::Call(function, arguments) => self.apply(function, arguments),
                _ => term,
            };
            self.reduce(next)
        });
        self.terms.notes_mut(term).reduced = Some(reduced);
        reduced
    }

    /// What a term has been reduced to so far.
    pub(crate) fn as_reduced(&self, term: TermId) -> TermId {
        self.terms.notes(term).reduced.unwrap_or(term)
    }

    pub(super) fn suspend(&mut self, code: Code, expr: ExprId) -> TermId {
        match self.body(code.frame).exprs[expr] {
            Expr::Local(binding) => self.look_up(code, binding),
            _ => self.terms.add_unique(Term::Suspended(Code { expr, ..code })),
        }
    }

    pub(super) fn suspend_all(&mut self, code: Code, exprs: &'run [ExprId]) -> &'run [TermId] {
        self.map(exprs, |this, &it| this.suspend(code, it))
    }

    fn evaluate(&mut self, code: Code) -> TermId {
        let term = match &self.body(code.frame).exprs[code.expr] {
            Expr::Local(binding) => return self.look_up(code, *binding),
            Expr::Global(def) => return self.global(code, *def),
            Expr::External(external) => return self.external(code, &external.name),
            Expr::Constructor(constructor) => Term::Constructor(*constructor),
            Expr::Literal(Literal::Integer(number)) if let Ok(small) = number.try_into() => {
                Term::Number(small)
            }
            Expr::Literal(literal) => Term::Literal(literal),
            Expr::Apply { function, arguments } => {
                Term::Call(self.suspend(code, *function), self.suspend_all(code, arguments))
            }
            Expr::Lambda { .. } => Term::Lambda(code),
            Expr::Let { group, body } => {
                let inner = self.define(code, group);
                return self.suspend(inner, *body);
            }
            Expr::Match { scrutinees, arms } => return self.matching(code, scrutinees, arms),
            Expr::Field(label) => Term::Selector(Slot::any(label)),
            Expr::Update { record, fields } => Term::Update(
                self.suspend(code, *record),
                self.map(fields, |this, (label, it)| (label.as_str(), this.suspend(code, *it))),
            ),
            Expr::Typed { expr, .. } => return self.suspend(code, *expr),
            Expr::Invariant(observation) => Term::Invariant(
                self.map(&observation.cells, |this, it| this.suspend(code, it.variable)),
            ),
            Expr::Crash { .. } | Expr::Diverge => Term::Choice(&[]),
            Expr::Unsupported { parts, .. } => {
                Term::Apply(self.terms.unknown(), self.suspend_all(code, parts))
            }
        };
        match term {
            Term::Call(..) | Term::Lambda(_) => self.terms.add_unique(term),
            _ => self.terms.add(term),
        }
    }

    fn push(&mut self, code: Code, entry: Entry) -> Code {
        Code { scope: Some(self.scopes.alloc(Scope { entry, outer: code.scope })), ..code }
    }

    pub(super) fn bind(&mut self, code: Code, binding: BindingId, value: TermId) -> Code {
        if self.frames[code.frame].kind == FrameKind::Project
            && let Some(name) = &self.body(code.frame).bindings[binding].name
        {
            self.terms.notes_mut(value).name.get_or_insert(name);
        }
        self.push(code, Entry::Value(binding, value))
    }

    pub(super) fn define(&mut self, mut code: Code, group: &'run Group) -> Code {
        if group.recursive {
            self.groups.push(group);
            return self.push(code, Entry::Recursive(self.groups.len() - 1));
        }
        for local in &group.bindings {
            let value = self.suspend(code, local.value);
            code = self.bind(code, local.binding, value);
        }
        code
    }

    fn scopes_from(&self, innermost: Option<ScopeId>) -> impl Iterator<Item = (ScopeId, Entry)> {
        let scopes = std::iter::successors(innermost, |&it| self.scopes[it].outer);
        scopes.map(|it| (it, self.scopes[it].entry))
    }

    fn look_up(&mut self, code: Code, binding: BindingId) -> TermId {
        let mut recursive = None;
        for (scope, entry) in self.scopes_from(code.scope) {
            match entry {
                Entry::Value(bound, value) if bound == binding => return value,
                Entry::Value(..) => {}
                Entry::Recursive(group) => {
                    let mut locals = self.groups[group].bindings.iter();
                    if let Some(local) = locals.find(|it| it.binding == binding) {
                        recursive = Some((scope, local));
                        break;
                    }
                }
            }
        }
        match recursive {
            Some((scope, local)) => self.unfold(code, scope, local),
            None => self.terms.unknown(),
        }
    }

    /// Within a recursive binding its own name means `Again`, as do those of the others that were
    /// entered on the way, so that evaluation ends.
    fn unfold(&mut self, code: Code, group: ScopeId, local: &LocalBinding) -> TermId {
        let within = self.scopes_from(code.scope).take_while(|it| it.0 != group).map(|it| it.1);
        let is_entered = |entry: &Entry| matches!(*entry, Entry::Value(_, value) if matches!(self.terms[value], Term::Again(_)));
        let mut entered: Vec<_> = within.filter(is_entered).collect();
        let now = self.tick();
        entered.push(Entry::Value(local.binding, self.terms.add(Term::Again(now))));
        let value = Code { scope: Some(group), expr: local.value, ..code };
        let value = entered.into_iter().fold(value, |code, it| self.push(code, it));
        self.terms.add_unique(Term::Suspended(value))
    }

    /// How many more arguments a reduced term takes, if it is a visible function.
    pub(super) fn missing_arguments(&self, term: TermId) -> Option<usize> {
        let (head, given) = self.terms.spine(term);
        let arity = match head {
            Term::Lambda(code) => match &self.body(code.frame).exprs[code.expr] {
                Expr::Lambda { parameters, .. } => parameters.len(),
                _ => 0,
            },
            Term::Named(name, _) => vocabulary::operation(name)?.1,
            _ => 0,
        };
        arity.checked_sub(given.len()).filter(|&it| it > 0)
    }

    fn apply(&mut self, function: TermId, more: &'run [TermId]) -> TermId {
        let function = self.reduce(function);
        let (head, arguments) = match self.terms[function] {
            Term::Apply(head, given) => (head, self.concatenated(given, more)),
            _ => (function, more),
        };
        let applied = match (self.terms[head], arguments) {
            (Term::Lambda(mut code), _)
                if let Expr::Lambda { parameters, body } =
                    &self.body(code.frame).exprs[code.expr]
                    && parameters.len() <= arguments.len() =>
            {
                for (&parameter, &argument) in parameters.iter().zip(arguments) {
                    code = self.bind(code, parameter, argument);
                }
                Some((self.suspend(code, *body), parameters.len()))
            }
            (Term::Selector(slot), &[record, ..]) => Some((self.project(record, slot), 1)),
            (Term::Choice(alternatives), _) => {
                let applied = self.map(alternatives, |this, it| Alternative {
                    value: this.terms.add(Term::Call(it.value, arguments)),
                    ..*it
                });
                return self.terms.choice(applied);
            }
            (Term::Named("coerce" | "force", _), &[only, ..]) => Some((only, 1)),
            (Term::Named("seq" | "deepseq", _), &[_, second, ..]) => Some((second, 2)),
            (Term::Named(name, _), &[left, right]) => {
                self.fold(name, left, right).map(|it| (it, 2))
            }
            _ => None,
        };
        match applied {
            Some((result, used)) if used == arguments.len() => result,
            Some((result, used)) => self.terms.add(Term::Call(result, &arguments[used..])),
            None => self.terms.add(Term::Apply(head, arguments)),
        }
    }

    /// Arithmetic and comparison of constants, and of a value with itself.
    fn fold(&mut self, operator: &str, left: TermId, right: TermId) -> Option<TermId> {
        let is_arithmetic = matches!(operator, "+" | "-");
        if !is_arithmetic && !matches!(operator, "==" | "/=") && !vocabulary::is_ordering(operator)
        {
            return None;
        }
        let (left, right) = (self.reduce(left), self.reduce(right));
        let (left, right) = match (&self.terms[left], &self.terms[right]) {
            _ if left == right && !is_arithmetic => (0, 0),
            (&Term::Number(left), &Term::Number(right)) => (left, right),
            (Term::Constructor(left), Term::Constructor(right))
                if matches!(operator, "==" | "/=") =>
            {
                (left.index.into(), right.index.into())
            }
            _ => return None,
        };
        let holds = match operator {
            "+" => return Some(self.terms.add(Term::Number(left.checked_add(right)?))),
            "-" => return Some(self.terms.add(Term::Number(left.checked_sub(right)?))),
            "compare" => {
                return Some(self.builtin("Ordering", (left.cmp(&right) as i32 + 1) as u32, &[]));
            }
            "==" => left == right,
            "/=" => left != right,
            "<" => left < right,
            "<=" => left <= right,
            ">" => left > right,
            _ => left >= right,
        };
        Some(self.builtin("Bool", holds.into(), &[]))
    }
}
