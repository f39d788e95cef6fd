//! Walks over bodies: what is recursive, on which parameter, and what a closure captures.

use haskell::ir::{
    BindingId, Body, DefId, Definition, Expr, ExprId, Group, Guarded, Pattern, PatternId, Reference,
};
use haskell::{Program, Project};
use rustc_hash::{FxHashMap, FxHashSet};

/// The functions of its file that `def` calls and that call it, itself among them, by name.
/// It is empty if `def` is not recursive.
#[salsa::tracked]
pub(crate) fn recursive_group(
    db: &dyn salsa::Database,
    project: Project,
    def: DefId,
) -> Vec<DefId> {
    let program = Program { db, project };
    let mut callers: FxHashMap<DefId, Vec<DefId>> = FxHashMap::default();
    let mut pending = vec![def];
    while let Some(caller) = pending.pop() {
        for reference in program.references(caller) {
            let &Reference::Global(callee) = reference else { continue };
            if callee.file(db) == def.file(db)
                && *program.definition(callee) == Definition::Function
            {
                if callee != def && !callers.contains_key(&callee) {
                    pending.push(callee);
                }
                callers.entry(callee).or_default().push(caller);
            }
        }
    }
    let mut group = Vec::new();
    pending.push(def);
    while let Some(callee) = pending.pop() {
        for &caller in callers.get(&callee).into_iter().flatten() {
            if !group.contains(&caller) {
                group.push(caller);
                pending.push(caller);
            }
        }
    }
    group.sort_by_key(|member| member.name(db));
    group
}

/// The parameters of which every call of `itself` within `function` passes a proper part.
pub(crate) fn structural_parameters(body: &Body, function: ExprId, itself: &Expr) -> Vec<usize> {
    let Expr::Lambda { parameters, .. } = &body.exprs[function] else { return Vec::new() };
    let exprs = sub_expressions(body, function);
    let is_structural = |position: usize| {
        let parts = parts_of(body, &exprs, parameters[position]);
        let passes_part = |&&expr: &&ExprId| match &body.exprs[expr] {
            Expr::Apply { function, arguments } if body.exprs[*function] == *itself => {
                arguments.get(position).is_some_and(
                    |&it| matches!(body.exprs[it], Expr::Local(part) if parts.contains(&part)),
                )
            }
            _ => false,
        };
        let mentions = exprs.iter().filter(|&&it| body.exprs[it] == *itself).count();
        mentions > 0 && exprs.iter().filter(passes_part).count() == mentions
    };
    (0..parameters.len()).filter(|&position| is_structural(position)).collect()
}

/// The variables that patterns bind beneath a constructor of `whole`.
fn parts_of(body: &Body, exprs: &[ExprId], whole: BindingId) -> FxHashSet<BindingId> {
    let (mut aliases, mut parts) = (vec![whole], FxHashSet::default());
    for &expr in exprs {
        let Expr::Match { scrutinees, arms } = &body.exprs[expr] else { continue };
        for (position, &scrutinee) in scrutinees.iter().enumerate() {
            let Expr::Local(local) = body.exprs[scrutinee] else { continue };
            if !aliases.contains(&local) && !parts.contains(&local) {
                continue;
            }
            for arm in arms {
                let pattern = arm.patterns[position];
                let mut bound = bindings_of(body, pattern);
                if let Pattern::Bind { binding, .. } = body.patterns[pattern] {
                    aliases.push(binding);
                    bound.retain(|&it| it != binding);
                }
                parts.extend(bound);
            }
        }
    }
    parts
}

pub(crate) fn bindings_of(body: &Body, pattern: PatternId) -> Vec<BindingId> {
    let bound = sub_patterns(body, pattern).into_iter().filter_map(|it| match body.patterns[it] {
        Pattern::Bind { binding, .. } => Some(binding),
        _ => None,
    });
    bound.collect()
}

/// The variables that `root` uses and does not bind, in order of use.
pub(crate) fn free_locals(body: &Body, root: ExprId) -> Vec<BindingId> {
    let walk = Walk::over(body, root);
    let mut free = Vec::new();
    for expr in walk.exprs {
        if let Expr::Local(local) = body.exprs[expr]
            && !walk.bound.contains(&local)
            && !free.contains(&local)
        {
            free.push(local);
        }
    }
    free
}

/// Each expression within `root`, before its own parts.
pub(crate) fn sub_expressions(body: &Body, root: ExprId) -> Vec<ExprId> {
    Walk::over(body, root).exprs
}

fn sub_patterns(body: &Body, root: PatternId) -> Vec<PatternId> {
    let mut found = vec![root];
    let mut next = 0;
    while let Some(&pattern) = found.get(next) {
        next += 1;
        match &body.patterns[pattern] {
            Pattern::Wildcard => {}
            Pattern::Bind { inner, .. } => found.extend(inner),
            Pattern::Constructor { fields: parts, .. } | Pattern::Unsupported { parts, .. } => {
                found.extend(parts);
            }
            Pattern::External { fields, .. } => found.extend(fields.iter().map(|(_, field)| field)),
            Pattern::View { result: inner, .. }
            | Pattern::Strict(inner)
            | Pattern::Lazy(inner)
            | Pattern::Typed { pattern: inner, .. } => found.push(*inner),
        }
    }
    found
}

struct Walk<'a> {
    body: &'a Body,
    exprs: Vec<ExprId>,
    bound: FxHashSet<BindingId>,
}

impl Walk<'_> {
    fn over(body: &Body, root: ExprId) -> Walk<'_> {
        let mut walk = Walk { body, exprs: vec![root], bound: FxHashSet::default() };
        let mut next = 0;
        while let Some(&expr) = walk.exprs.get(next) {
            next += 1;
            walk.expr(&body.exprs[expr]);
        }
        walk
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Apply { function, arguments } => {
                self.exprs.extend([function].into_iter().chain(arguments))
            }
            Expr::Lambda { parameters, body } => {
                self.bound.extend(parameters);
                self.exprs.push(*body);
            }
            Expr::Let { group, body } => {
                self.group(group);
                self.exprs.push(*body);
            }
            Expr::Match { scrutinees, arms } => {
                self.exprs.extend(scrutinees);
                for arm in arms {
                    arm.patterns.iter().for_each(|&pattern| self.pattern(pattern));
                    self.guarded(&arm.body);
                }
            }
            Expr::Update { record, fields } => {
                self.exprs
                    .extend([record].into_iter().chain(fields.iter().map(|(_, value)| value)));
            }
            Expr::Typed { expr, .. } => self.exprs.push(*expr),
            Expr::Invariant(observation) => {
                self.exprs.extend(observation.cells.iter().map(|cell| cell.variable));
                self.bound.extend(observation.cells.iter().map(|cell| cell.content));
                self.exprs.push(observation.claim.predicate);
            }
            Expr::Unsupported { parts, .. } => self.exprs.extend(parts),
            Expr::Local(_)
            | Expr::Global(_)
            | Expr::Constructor(_)
            | Expr::External(_)
            | Expr::Literal(_)
            | Expr::Field(_)
            | Expr::Crash { .. }
            | Expr::Diverge => {}
        }
    }

    fn group(&mut self, group: &Group) {
        self.bound.extend(group.bindings.iter().map(|it| it.binding));
        self.exprs.extend(group.bindings.iter().map(|it| it.value));
    }

    fn pattern(&mut self, root: PatternId) {
        for pattern in sub_patterns(self.body, root) {
            match self.body.patterns[pattern] {
                Pattern::Bind { binding, .. } => self.bound.extend([binding]),
                Pattern::View { function, .. } => self.exprs.push(function),
                _ => {}
            }
        }
    }

    fn guarded(&mut self, guarded: &Guarded) {
        match guarded {
            Guarded::Expr(expr) => self.exprs.push(*expr),
            Guarded::Let { group, then } => {
                self.group(group);
                self.guarded(then);
            }
            Guarded::Guard { pattern, value, then } => {
                self.pattern(*pattern);
                self.exprs.push(*value);
                self.guarded(then);
            }
            Guarded::FirstOf(alternatives) => alternatives.iter().for_each(|it| self.guarded(it)),
        }
    }
}
