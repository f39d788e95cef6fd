//! The kinds of finding. Their names are public and stay as they are.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Info,
    Warning,
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Info => "info",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident $meaning:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $(#[doc = $meaning] $variant,)* }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }

            /// The lock codes are errors in MIL; Haskell's checks lower them to warnings.
            pub fn default_severity(self) -> Severity {
                match self { $(Code::$variant => Severity::$severity,)* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Code::$variant => $meaning,)* }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error "The text does not parse.",
    NotParsed "not-parsed" Info "A Haskell declaration could not be read and was skipped.",
    BadAnnotation "bad-annotation" Error "An annotation has an unknown name or the wrong type.",
    InvariantBroken "invariant-broken" Error "A transaction can leave an invariant false.",
    InvariantInitial "invariant-initial" Error "The initial values do not satisfy an invariant.",
    ContractBroken "contract-broken" Error "A postcondition or a lemma can fail.",
    PreconditionBroken "precondition-broken" Error "A call can break the callee's contract.",
    Crash "crash" Error "Checked code can reach an error or a missing pattern.",
    Unproven "unproven" Warning "An obligation was neither proved nor refuted.",
    LostUpdate "lost-update" Warning "A write depends on an earlier, separate read.",
    CheckThenAct "check-then-act" Warning "A step relies on a test that may no longer hold.",
    TornRead "torn-read" Warning "Variables that an invariant ties are read separately.",
    NeverCommits "never-commits" Warning "A transaction waits for ever by its own doing.",
    LockOrder "lock-order" Error "Locks are taken in a cycle, or against a written order.",
    LockReentry "lock-reentry" Error "A thread takes a lock that it already holds.",
    DataRace "data-race" Error "A load or store happens without the guarding lock.",
    LockNotHeld "lock-not-held" Error "An instruction needs a lock that is not held.",
    LockLeak "lock-leak" Error "A thread forgets a lock or an untested result.",
    UnknownName "unknown-name" Error "A label, lock, register or variable is not defined.",
    TypeMismatch "type-mismatch" Error "A value has the wrong type.",
    NotSerializable "not-serializable" Warning "An interleaving matches no serial order.",
    TooLarge "too-large" Error "The input is past a limit of size or nesting.",
}

impl Code {
    pub fn from_name(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }
}
