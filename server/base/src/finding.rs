//! What a check reports, as plain data.

use rowan::TextRange;

use crate::{Code, FileRange, Severity, SourceFile};

const MAX_ERRORS: usize = 1000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub obligations: Vec<Obligation>,
    pub assumptions: Vec<Assumption>,
    /// The checks that a panic ended, such as "the proof of `f`".
    pub failures: Vec<String>,
}

impl Findings {
    pub fn extend(&mut self, other: Findings) {
        self.diagnostics.extend(other.diagnostics);
        self.obligations.extend(other.obligations);
        self.assumptions.extend(other.assumptions);
        self.failures.extend(other.failures);
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub location: FileRange,
    /// One line of plain text, with the user's names in backticks.
    pub message: String,
    pub related: Vec<Related>,
    /// Evidence, a line each.
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
    pub counterexample: Option<Counterexample>,
    pub schedule: Option<Vec<Step>>,
}

impl Diagnostic {
    pub fn new(code: Code, location: FileRange, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.default_severity(),
            location,
            message: message.into(),
            related: Vec::new(),
            notes: Vec::new(),
            help: None,
            counterexample: None,
            schedule: None,
        }
    }

    pub fn with_related(mut self, location: FileRange, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related { location, message: message.into() });
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }
}

/// Puts one file's errors in order of position. Past a limit, one notice stands for the rest.
pub fn sort_and_limit(errors: &mut Vec<Diagnostic>) {
    errors.sort_by_key(|it| it.location.range.start());
    if let Some(first_cut) = errors.get(MAX_ERRORS) {
        let message = format!("more than {MAX_ERRORS} errors; those from here on are not shown");
        let notice = Diagnostic::new(Code::TooLarge, first_cut.location, message);
        errors.splice(MAX_ERRORS.., [notice]);
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub location: FileRange,
    pub message: String,
}

/// Values, written as Haskell expressions, on which the interpreter saw a failure.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Counterexample {
    pub arguments: Vec<Binding>,
    pub before: Vec<Binding>,
    pub after: Vec<Binding>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    pub name: String,
    pub value: String,
}

/// One step of a schedule: a thread runs the instruction or statement at `location`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub thread: u32,
    pub location: FileRange,
}

/// One thing that the tool set out to prove.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obligation {
    pub kind: ObligationKind,
    pub location: FileRange,
    pub name: String,
    pub verdict: Verdict,
}

impl Obligation {
    /// For a language that judges a file as a whole.
    pub fn of_program(db: &dyn salsa::Database, file: SourceFile, verdict: Verdict) -> Obligation {
        let name = file.path(db).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let location = FileRange { file, range: TextRange::default() };
        Obligation { kind: ObligationKind::Program, location, name, verdict }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ObligationKind {
    Transaction,
    InitialState,
    Contract,
    Lemma,
    Call,
    Program,
}

impl ObligationKind {
    pub fn name(self) -> &'static str {
        match self {
            ObligationKind::Transaction => "transaction",
            ObligationKind::InitialState => "initial-state",
            ObligationKind::Contract => "contract",
            ObligationKind::Lemma => "lemma",
            ObligationKind::Call => "call",
            ObligationKind::Program => "program",
        }
    }
}

/// Ordered from best to worst, so that the verdict of a whole is the `max` of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    Verified,
    Unknown,
    Violated,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Verified => "verified",
            Verdict::Unknown => "unknown",
            Verdict::Violated => "violated",
        }
    }
}

/// Something that a proof trusts and did not check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    pub location: FileRange,
    pub name: String,
}
