//! What each code means. `interlock explain`, SARIF's rules and `docs/codes.md` all come from here.

use base::Code;

/// Prose with two fenced examples: one that has the finding, then the same mended.
pub(crate) fn markdown(code: Code) -> &'static str {
    match code {
        Code::Syntax => include_str!("../explanations/syntax.md"),
        Code::NotParsed => include_str!("../explanations/not-parsed.md"),
        Code::BadAnnotation => include_str!("../explanations/bad-annotation.md"),
        Code::InvariantBroken => include_str!("../explanations/invariant-broken.md"),
        Code::InvariantInitial => include_str!("../explanations/invariant-initial.md"),
        Code::ContractBroken => include_str!("../explanations/contract-broken.md"),
        Code::PreconditionBroken => include_str!("../explanations/precondition-broken.md"),
        Code::Crash => include_str!("../explanations/crash.md"),
        Code::Unproven => include_str!("../explanations/unproven.md"),
        Code::LostUpdate => include_str!("../explanations/lost-update.md"),
        Code::CheckThenAct => include_str!("../explanations/check-then-act.md"),
        Code::TornRead => include_str!("../explanations/torn-read.md"),
        Code::NeverCommits => include_str!("../explanations/never-commits.md"),
        Code::LockOrder => include_str!("../explanations/lock-order.md"),
        Code::LockReentry => include_str!("../explanations/lock-reentry.md"),
        Code::DataRace => include_str!("../explanations/data-race.md"),
        Code::LockNotHeld => include_str!("../explanations/lock-not-held.md"),
        Code::LockLeak => include_str!("../explanations/lock-leak.md"),
        Code::UnknownName => include_str!("../explanations/unknown-name.md"),
        Code::TypeMismatch => include_str!("../explanations/type-mismatch.md"),
        Code::NotSerializable => include_str!("../explanations/not-serializable.md"),
        Code::TooLarge => include_str!("../explanations/too-large.md"),
    }
}

/// The same, with the examples indented.
pub(crate) fn plain(code: Code) -> String {
    let (mut text, mut indent) = (String::new(), "");
    for line in markdown(code).lines() {
        match line.strip_prefix("```") {
            Some("") => indent = "",
            Some(_language) => indent = "    ",
            None if line.is_empty() => text.push('\n'),
            None => text.extend([indent, line, "\n"]),
        }
    }
    text
}
