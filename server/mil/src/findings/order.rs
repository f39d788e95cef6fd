//! Explains why no order of the locks exists.

use base::{Code, Diagnostic, FileRange, SourceFile, TextRange};
use lock_order::inference::{Constraint, Effort, Failure, Lock, Need, Site};
use rustc_hash::FxHashSet;
use salsa::Database;

use crate::Lowered;
use crate::program::{BlockId, LockKind, Point};
use crate::queries::{Unit, check_block, infer_order, lower, units};
use crate::typing::Checked;

/// Of a longer cycle, only the first edges and the last are shown.
const MAX_EDGES: usize = 16;
const FIRST_EDGES: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct OrderFinding {
    pub(super) diagnostic: Diagnostic,
    /// The new locks that it is about, and the tests that it goes back to. They tell which
    /// deadlocks are this finding's.
    pub(super) created: FxHashSet<Lock>,
    pub(super) tests: FxHashSet<Point>,
}

#[salsa::tracked]
pub(super) fn findings(db: &dyn Database, file: SourceFile) -> Vec<OrderFinding> {
    let explainer = Explainer { db, file, lowered: lower(db, file), units: units(db, file) };
    let solution = infer_order(db, file);
    if let Effort::Unfinished(site) = solution.effort {
        let start = FileRange { file, range: TextRange::default() };
        let location = site.map_or(start, |site| explainer.location(site));
        let message = "the lock order is too large to infer within the budget";
        return vec![explainer.about(Diagnostic::new(Code::TooLarge, location, message), &[], [])];
    }
    let mut places = FxHashSet::default();
    let findings = solution.failures.iter().map(|failure| explainer.finding(failure));
    let mut findings: Vec<_> =
        findings.filter(|it| places.insert(it.diagnostic.location)).collect();
    if solution.effort == Effort::ChoicesLeft {
        let note = "inference had choices, and its budget ran out before it had tried them all";
        findings.iter_mut().for_each(|finding| finding.diagnostic.notes.push(note.to_owned()));
    }
    findings
}

struct Explainer<'db> {
    db: &'db dyn Database,
    file: SourceFile,
    lowered: &'db Lowered,
    units: &'db [Unit<'db>],
}

impl Explainer<'_> {
    fn finding(&self, failure: &Failure) -> OrderFinding {
        let (diagnostic, need) = match failure {
            Failure::Cycle { needs, entangled } => {
                return self.about(self.cycle(needs), needs, entangled.iter().copied());
            }
            Failure::SameLock(need) => (self.same_lock(need), need),
            Failure::AgainstWritten(need) => (self.against_written(need), need),
            Failure::Unmatched(need) => (self.unmatched(need), need),
        };
        self.about(self.with_origin(diagnostic, need), &[*need], [need.before, need.after])
    }

    fn cycle(&self, needs: &[Need]) -> Diagnostic {
        let closing = needs.iter().max_by_key(|need| need.site).expect("a cycle has edges");
        let is_long = needs.len() > MAX_EDGES;
        let mut shown: Vec<_> =
            needs.iter().take(if is_long { FIRST_EDGES } else { MAX_EDGES }).collect();
        let mut names: Vec<_> = shown.iter().map(|need| self.name(need.before)).collect();
        let last = &needs[needs.len() - 1];
        let mut length = String::new();
        if is_long {
            names.extend(["…", self.name(last.before)]);
            length = format!(" of {}", needs.len());
            shown.push(last);
            shown.extend((!shown.contains(&closing)).then_some(closing));
        }
        names.push(self.name(last.after));

        let message = format!("locks are taken in a cycle{length}: `{}`", names.join(" ≺ "));
        let mut diagnostic = Diagnostic::new(Code::LockOrder, self.location(closing.site), message)
            .with_help("take these locks in one order everywhere");
        for need in &shown {
            let verb = if matches!(need.site, Site::Written(_)) { "says" } else { "needs" };
            let message = format!("this {verb} `{}`", self.pair(need));
            diagnostic = diagnostic.with_related(self.location(need.site), message);
        }
        shown.iter().fold(diagnostic, |diagnostic, need| self.with_origin(diagnostic, need))
    }

    fn same_lock(&self, need: &Need) -> Diagnostic {
        let name = self.name(need.before);
        let (code, message) = match (need.site, need.origin) {
            (Site::Written(lock), _) => (
                Code::LockOrder,
                format!("`{}` cannot come both after and before `{name}`", self.name(lock)),
            ),
            (_, Site::Written(_)) => (
                Code::LockOrder,
                format!(
                    "this gives `{name}` for two locks of which one must come before the other"
                ),
            ),
            (_, Site::Constraint(..)) => {
                (Code::LockReentry, format!("this leads to a test of `{name}` while it is held"))
            }
        };
        Diagnostic::new(code, self.location(need.site), message)
    }

    fn against_written(&self, need: &Need) -> Diagnostic {
        let written = need.before.max(need.after);
        if self.is_between_written_types(need) {
            return self.unmatched(need);
        }
        let (message, help) = match need.site {
            Site::Written(lock) => (
                format!(
                    "`{}` lies between two locks only if `{}` holds already",
                    self.name(lock),
                    self.pair(need)
                ),
                "a new lock adds no order among old ones; write that order where they are bound",
            ),
            Site::Constraint(..) => (
                format!("this needs `{}`, which the written order does not give", self.pair(need)),
                "take the locks in the written order, change it, or leave it to be inferred",
            ),
        };
        let label = format!("the order of `{}` is written here", self.name(written));
        Diagnostic::new(Code::LockOrder, self.location(need.site), message)
            .with_related(self.location(Site::Written(written)), label)
            .with_help(help)
    }

    fn unmatched(&self, need: &Need) -> Diagnostic {
        let code =
            if self.is_between_written_types(need) { Code::TypeMismatch } else { Code::LockOrder };
        let message = format!(
            "the code types differ in their lock order: only one has `{}`",
            self.pair(need)
        );
        Diagnostic::new(code, self.location(need.site), message)
            .with_help("code types are equal only if their `forall`s have the same bounds")
    }

    fn is_between_written_types(&self, need: &Need) -> bool {
        let is_equation = matches!(self.constraint(need.site), Some(Constraint::Equal { .. }));
        is_equation && matches!(need.origin, Site::Written(_))
    }

    /// Adds the acquisition or the written order that the need goes back to, once.
    fn with_origin(&self, diagnostic: Diagnostic, need: &Need) -> Diagnostic {
        let location = self.location(need.origin);
        let message = match (need.origin, self.constraint(need.origin)) {
            _ if need.origin == need.site => return diagnostic,
            (Site::Constraint(scope, _), Some(&Constraint::Acquire { held, taken })) => {
                let [held, taken] = [held, taken].map(|id| self.name(Lock { scope, id }));
                format!("`{taken}` is tested here while `{held}` is held")
            }
            _ => "it is asked for by this written order".to_owned(),
        };
        let is_known =
            diagnostic.related.iter().any(|it| it.location == location && it.message == message);
        if is_known { diagnostic } else { diagnostic.with_related(location, message) }
    }

    fn about(
        &self,
        diagnostic: Diagnostic,
        needs: &[Need],
        locks: impl IntoIterator<Item = Lock>,
    ) -> OrderFinding {
        let kind = |lock: &Lock| self.lowered.program.block(lock.scope).locks[lock.id.index()].kind;
        let test = |need: &Need| match need.origin {
            Site::Constraint(block, index) => Some(self.point(block, index)),
            Site::Written(_) => None,
        };
        OrderFinding {
            diagnostic,
            created: locks.into_iter().filter(|lock| kind(lock) == LockKind::Created).collect(),
            tests: needs.iter().filter_map(test).collect(),
        }
    }

    fn location(&self, site: Site) -> FileRange {
        let source_map = &self.lowered.source_map;
        let range = match site {
            Site::Written(lock) => source_map.block(lock.scope).binders[lock.id.index()],
            Site::Constraint(block, index) => source_map.instruction(self.point(block, index)),
        };
        FileRange { file: self.file, range }
    }

    fn point(&self, block: BlockId, constraint: u32) -> Point {
        Point { block, instruction: self.checked(block).sites[constraint as usize] }
    }

    fn constraint(&self, site: Site) -> Option<&Constraint> {
        let Site::Constraint(block, index) = site else { return None };
        Some(&self.checked(block).constraints[index as usize])
    }

    fn checked(&self, block: BlockId) -> &Checked {
        check_block(self.db, self.units[block.index()])
    }

    fn pair(&self, need: &Need) -> String {
        format!("{} ≺ {}", self.name(need.before), self.name(need.after))
    }

    fn name(&self, lock: Lock) -> &str {
        self.lowered.program.block(lock.scope).lock_name(lock.id)
    }
}
