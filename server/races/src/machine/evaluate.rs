//! Pure evaluation: to the outermost constructor, or throughout.

use haskell::ir::*;

use super::{Entry, FrameKind, Machine, Scope, ScopeId};
use crate::term::{Alternative, Code, Condition, Slot, Term, TermId};
use crate::{vocabulary, with_stack};

impl<'db> Machine<'db> {
    pub(super) fn reduce(&mut self, term: TermId) -> TermId {
        if !matches!(self.terms[term], Term::Suspended(_) | Term::Call(..)) {
            return term;
        }
        if let Some(&known) = self.reduced.get(term) {
            return known;
        }
        if !self.spend() {
            return self.terms.unknown();
        }
        let reduced = with_stack(|| {
            let next = match self.terms[term].clone() {
                Term::Suspended(code) => self.evaluate(code),
                Term::Call(function, arguments) => self.apply(function, &arguments),
                _ => term,
            };
            self.reduce(next)
        });
        self.reduced.insert(term, reduced);
        reduced
    }

    /// What a term has been reduced to so far.
    pub(crate) fn as_reduced(&self, term: TermId) -> TermId {
        self.reduced.get(term).copied().unwrap_or(term)
    }

    pub(super) fn suspend(&mut self, code: Code, expr: ExprId) -> TermId {
        match self.body(code.frame).exprs[expr] {
            Expr::Local(binding) => self.look_up(code, binding),
            _ => self.terms.add_unique(Term::Suspended(Code { expr, ..code })),
        }
    }

    fn evaluate(&mut self, code: Code) -> TermId {
        let term = match &self.body(code.frame).exprs[code.expr] {
            Expr::Local(binding) => return self.look_up(code, *binding),
            Expr::Global(def) => return self.global(code, *def),
            Expr::External(external) => return self.named(code, &external.name),
            Expr::Constructor(constructor) => Term::Constructor(*constructor),
            Expr::Literal(Literal::Integer(number)) if let Ok(small) = number.try_into() => {
                Term::Number(small)
            }
            Expr::Literal(literal) => Term::Literal(literal.clone()),
            Expr::Apply { function, arguments } => Term::Call(
                self.suspend(code, *function),
                arguments.iter().map(|&it| self.suspend(code, it)).collect(),
            ),
            Expr::Lambda { .. } => Term::Lambda(code),
            Expr::Let { group, body } => {
                let inner = self.define(code, group);
                return self.suspend(inner, *body);
            }
            Expr::Match { scrutinees, arms } => return self.matching(code, scrutinees, arms),
            Expr::Field(label) => Term::Selector(Slot { owner: None, label: label.clone() }),
            Expr::Update { record, fields } => Term::Update(
                self.suspend(code, *record),
                fields.iter().map(|(label, it)| (label.clone(), self.suspend(code, *it))).collect(),
            ),
            Expr::Typed { expr, .. } => return self.suspend(code, *expr),
            Expr::Invariant(observation) => Term::Invariant(
                observation.cells.iter().map(|it| self.suspend(code, it.variable)).collect(),
            ),
            Expr::Crash { .. } | Expr::Diverge => Term::Choice([].into()),
            Expr::Unsupported { parts, .. } => Term::Apply(
                self.terms.unknown(),
                parts.iter().map(|&it| self.suspend(code, it)).collect(),
            ),
        };
        match term {
            Term::Call(..) | Term::Lambda(_) => self.terms.add_unique(term),
            _ => self.terms.add(term),
        }
    }

    fn push(&mut self, outer: Option<ScopeId>, entry: Entry) -> Option<ScopeId> {
        Some(self.scopes.alloc(Scope { entry, outer }))
    }

    pub(super) fn bind(&mut self, code: Code, binding: BindingId, value: TermId) -> Code {
        if self.frames[code.frame].kind == FrameKind::Project
            && let Some(name) = &self.body(code.frame).bindings[binding].name
        {
            self.names.entry(value).or_insert_with(|| name.clone());
        }
        Code { scope: self.push(code.scope, Entry::Value(binding, value)), ..code }
    }

    pub(super) fn define(&mut self, mut code: Code, group: &'db Group) -> Code {
        if group.recursive {
            self.groups.push(group);
            let entry = Entry::Recursive(self.groups.len() - 1);
            return Code { scope: self.push(code.scope, entry), ..code };
        }
        for local in &group.bindings {
            let value = self.suspend(code, local.value);
            code = self.bind(code, local.binding, value);
        }
        code
    }

    /// Within a recursive binding its own name means `Again`, so that evaluation ends.
    fn look_up(&mut self, code: Code, binding: BindingId) -> TermId {
        let mut entered = Vec::new();
        let mut next = code.scope;
        while let Some(scope) = next {
            match self.scopes[scope].entry {
                Entry::Value(bound, value) if bound == binding => return value,
                entry @ Entry::Value(_, value) => {
                    if let Term::Again(_) = self.terms[value] {
                        entered.push(entry);
                    }
                }
                Entry::Recursive(group) => {
                    let mut locals = self.groups[group].bindings.iter();
                    if let Some(local) = locals.find(|it| it.binding == binding) {
                        let now = self.tick();
                        entered.push(Entry::Value(binding, self.terms.add(Term::Again(now))));
                        let scope =
                            entered.into_iter().fold(next, |outer, it| self.push(outer, it));
                        let code = Code { scope, expr: local.value, ..code };
                        return self.terms.add_unique(Term::Suspended(code));
                    }
                }
            }
            next = self.scopes[scope].outer;
        }
        self.terms.unknown()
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

    fn apply(&mut self, function: TermId, more: &[TermId]) -> TermId {
        let function = self.reduce(function);
        let (head, arguments) = match &self.terms[function] {
            Term::Apply(head, given) => (*head, [given, more].concat()),
            _ => (function, more.to_vec()),
        };
        let applied = match (self.terms[head].clone(), &arguments[..]) {
            (Term::Lambda(mut code), _)
                if let Expr::Lambda { parameters, body } =
                    &self.body(code.frame).exprs[code.expr]
                    && parameters.len() <= arguments.len() =>
            {
                for (&parameter, &argument) in parameters.iter().zip(&arguments) {
                    code = self.bind(code, parameter, argument);
                }
                Some((self.suspend(code, *body), parameters.len()))
            }
            (Term::Selector(slot), &[record, ..]) => Some((self.project(record, &slot), 1)),
            (Term::Choice(alternatives), _) => {
                let applied = alternatives.iter().map(|it| Alternative {
                    conditions: it.conditions.clone(),
                    value: self.terms.call(it.value, &arguments),
                });
                let applied = applied.collect();
                return self.terms.choice(applied);
            }
            (Term::Named(name, _), &[only, ..]) if matches!(&*name, "coerce" | "force") => {
                Some((only, 1))
            }
            (Term::Named(name, _), &[_, second, ..]) if matches!(&*name, "seq" | "deepseq") => {
                Some((second, 2))
            }
            (Term::Named(name, _), &[left, right]) => {
                self.fold(&name, left, right).map(|it| (it, 2))
            }
            _ => None,
        };
        match applied {
            Some((result, used)) if used == arguments.len() => result,
            Some((result, used)) => self.terms.call(result, &arguments[used..]),
            None => self.terms.add(Term::Apply(head, arguments.into())),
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

    /// Evaluated throughout and free of places, so that two spellings of a value are one term.
    pub(crate) fn canonical(&mut self, term: TermId) -> TermId {
        if let Some(&known) = self.canonical.get(&term) {
            return known;
        }
        let reduced = self.reduce(term);
        let canonical = match self.canonical.get(&reduced) {
            Some(&known) => known,
            None => with_stack(|| self.canonical_parts(reduced)),
        };
        self.canonical.extend([(term, canonical), (reduced, canonical), (canonical, canonical)]);
        for spelling in [reduced, term] {
            if let Some(name) = self.names.get(&spelling).cloned() {
                self.names.entry(canonical).or_insert(name);
            }
        }
        if let Some(&owner) = self.owners.get(&reduced) {
            self.owners.insert(canonical, owner);
        }
        canonical
    }

    fn canonical_parts(&mut self, term: TermId) -> TermId {
        if let (Term::Lambda(_), _) = self.terms.spine(term) {
            let parameter = self.terms.named("\\");
            let body = self.terms.call(term, &[parameter]);
            let body = self.canonical(body);
            return self.terms.add(Term::Apply(parameter, [body].into()));
        }
        let canonical = match self.terms[term].clone() {
            Term::Named(name, _) => Term::Named(name, None),
            Term::TooDeep(def, _) => Term::Global(def),
            Term::Apply(head, arguments) => Term::Apply(
                self.canonical(head),
                arguments.iter().map(|&it| self.canonical(it)).collect(),
            ),
            Term::Field(record, label) => Term::Field(self.canonical(record), label),
            Term::Update(record, fields) => Term::Update(
                self.canonical(record),
                fields.iter().map(|(label, it)| (label.clone(), self.canonical(*it))).collect(),
            ),
            Term::Choice(alternatives) => {
                let canonical = alternatives.iter().map(|it| Alternative {
                    conditions: self.canonical_conditions(&it.conditions),
                    value: self.canonical(it.value),
                });
                let canonical = canonical.collect();
                return self.terms.choice(canonical);
            }
            _ => return term,
        };
        self.terms.add(canonical)
    }

    pub(crate) fn canonical_conditions(&mut self, conditions: &[Condition]) -> Vec<Condition> {
        let canonical = |it: &Condition| Condition { subject: self.canonical(it.subject), ..*it };
        conditions.iter().map(canonical).collect()
    }
}
