//! What no exploration comes to, and must not pass in silence.

use base::{
    Assumption, Code, Diagnostic, Findings, Obligation, ObligationKind, SourceFile, Verdict,
};
use haskell::ir::{Annotation, DefId, Definition, Expr, Name, Root, Site};
use haskell::{Program, UnreadCause};

use crate::explore::UNSEEN_USERS;
use crate::project::{
    RecordInvariants, UNDECLARED_ALWAYS, annotations, imports_transitively, is_used_elsewhere,
    known, unchecked_derivations,
};

pub(super) fn findings(program: Program<'_>, file: SourceFile) -> Findings {
    let mut unexplored = Unexplored { program, file, findings: Findings::default() };
    let all = annotations(program.db, program.project);
    if all.files.contains(&file) {
        program.annotations(file).iter().for_each(|&it| unexplored.unchecked_contract(it));
        program
            .functions_with_invariants(file)
            .iter()
            .for_each(|&it| unexplored.undeclared_always(it));
    }
    for record in &all.records {
        unexplored.derived_instances(record);
        unexplored.exported_selectors(record);
    }
    if !all.files.is_empty() {
        unexplored.unread_code();
    }
    unexplored.findings
}

struct Unexplored<'db> {
    program: Program<'db>,
    file: SourceFile,
    findings: Findings,
}

impl Unexplored<'_> {
    fn unchecked_contract(&mut self, annotation: DefId) {
        let (program, body) = (self.program, self.program.body(annotation));
        let site = Site::Definition(annotation);
        if program.is_too_large_contract(annotation) {
            return self.leave_unknown(ObligationKind::Contract, site, annotation.name(program.db));
        }
        let Root::Annotation(Annotation::Contract { subject, .. }) = body.root else { return };
        let Expr::Global(subject) = body.exprs[subject] else { return };
        let cause = match program.definition(subject) {
            _ if !program.is_well_formed(annotation) => return,
            _ if program.is_library(subject.file(program.db)) => Some("it is a library's"),
            Definition::Function => return,
            Definition::NotParsed => None,
            Definition::Method { .. } => Some("it is a method, which each instance defines anew"),
            _ => Some("it has no clauses"),
        };
        let name = subject.name(program.db);
        self.leave_unknown(ObligationKind::Contract, site, name);
        if let Some(cause) = cause {
            let message = format!("could not check the contract of `{name}`: {cause}");
            self.warn(
                site,
                message,
                "put the contract on a function that calls it, or trust it with `ASSUME`",
            );
        }
    }

    fn undeclared_always(&mut self, owner: DefId) {
        let program @ Program { db, project } = self.program;
        let (ways, declared) =
            (known(db, project).ways_to_declare(), &annotations(db, project).globals);
        for (call, expr) in program.body(owner).exprs.iter() {
            let site = Site::Expr(owner, call);
            if matches!(expr, Expr::Global(it) if ways.contains(it))
                && declared.iter().all(|it| it.site() != site)
            {
                self.leave_unknown(ObligationKind::InitialState, site, owner.name(db));
                let message = format!("this invariant is not checked: {UNDECLARED_ALWAYS}");
                self.warn(
                    site,
                    message,
                    "state it in an `INVARIANT` comment, which can name local variables and fields",
                );
            }
        }
    }

    /// Derived code builds and opens a record without naming its constructor.
    fn derived_instances(&mut self, record: &RecordInvariants) {
        let (program, site) = (self.program, Site::Definition(record.invariants[0]));
        let Some(constructor) = program.constructor(record.constructor) else { return };
        if site.owner().file(program.db) != self.file {
            return;
        }
        let unchecked = unchecked_derivations(program.db, program.project).iter();
        let classes = unchecked.filter(|it| it.0 == record.constructor);
        let mut classes = Vec::from_iter(classes.map(|it| format!("`{}`", it.1.name(program.db))));
        classes.dedup();
        if !classes.is_empty() {
            let (name, classes) = (&constructor.name, classes.join(" and "));
            let message = format!(
                "could not check every `{name}`: the derived {classes} can make or change one without its constructor"
            );
            self.leave_unknown(ObligationKind::InitialState, site, name);
            self.warn(site, message, "write the instance out, so that it is checked");
            self.assume(site, name);
        }
    }

    fn exported_selectors(&mut self, record: &RecordInvariants) {
        let program @ Program { db, project } = self.program;
        let Some(constructor) = program.constructor(record.constructor) else { return };
        if record.constructor.data.file(db) != self.file
            || program.is_constructor_exported(record.constructor)
        {
            return;
        }
        for (selector, label) in program.selectors(record.constructor.data) {
            let is_it = |&at: &u32| constructor.fields[at as usize].label.as_ref() == Some(label);
            if record.guarded.iter().any(is_it)
                && program.is_exported(selector)
                && !is_used_elsewhere(db, project, selector)
            {
                let message = format!(
                    "the invariants are not checked past here: a guarded variable reaches {UNSEEN_USERS}"
                );
                let site = Site::Definition(selector);
                self.warn(site, message, "export actions that read and write it instead");
                self.assume(site, label);
            }
        }
    }

    /// A declaration that did not parse, or a branch of CPP, that names something guarded.
    fn unread_code(&mut self) {
        let (program, stretches) = (self.program, self.program.unread(self.file));
        if stretches.is_empty() {
            return;
        }
        let guarded = guarded_names(program, self.file);
        for unread in stretches {
            let Some(name) = unread.names.iter().find(|it| guarded.contains(it)) else { continue };
            let (location, name) = (unread.location, name.to_string());
            self.findings.assumptions.push(Assumption { location, name: name.clone() });
            if unread.cause == UnreadCause::NotParsed
                && unread.names.iter().any(|it| it == "atomically")
            {
                let (kind, verdict) = (ObligationKind::Transaction, Verdict::Unknown);
                self.findings.obligations.push(Obligation { kind, location, name, verdict });
            }
        }
    }

    fn leave_unknown(&mut self, kind: ObligationKind, site: Site, name: &str) {
        let (location, name) = (self.program.locate(site), name.to_owned());
        let verdict = Verdict::Unknown;
        self.findings.obligations.push(Obligation { kind, location, name, verdict });
    }

    fn warn(&mut self, site: Site, message: String, help: &str) {
        let diagnostic = Diagnostic::new(Code::Unproven, self.program.locate(site), message);
        self.findings.diagnostics.push(diagnostic.with_help(help));
    }

    fn assume(&mut self, site: Site, name: &str) {
        let (location, name) = (self.program.locate(site), name.to_owned());
        self.findings.assumptions.push(Assumption { location, name });
    }
}

/// The guarded variables, and the constructors with invariants, that a file can see.
fn guarded_names(program: Program<'_>, file: SourceFile) -> Vec<&Name> {
    let Program { db, project } = program;
    let (all, visible) = (annotations(db, project), imports_transitively(db, project, file));
    let globals = all.guarded_globals.iter().filter(|it| visible.contains(&it.file(db)));
    let mut names: Vec<_> = globals.map(|it| it.name(db)).collect();
    for record in all.records.iter().filter(|it| visible.contains(&it.constructor.data.file(db))) {
        let Some(constructor) = program.constructor(record.constructor) else { continue };
        let fields = record.guarded.iter().map(|&it| &constructor.fields[it as usize]);
        names.push(&constructor.name);
        names.extend(fields.filter_map(|it| it.label.as_ref()));
    }
    names
}
