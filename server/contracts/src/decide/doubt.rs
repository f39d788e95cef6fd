//! Says what stopped a proof, and what would help.

use base::Code;
use haskell::ir::Site;
use prover::Outcome;

use crate::evaluate::{Culprit, Limit, Overrun};
use crate::explore::{Explorer, Goal, Problem};

const SPLIT_IT: &str = "move the code that touches guarded variables into smaller functions";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Doubt {
    /// `unproven` or `too-large`.
    pub(crate) code: Code,
    /// What could not be shown, or `None` if the cause says it all.
    pub(crate) problem: Option<Problem>,
    pub(crate) cause: String,
    pub(crate) help: Option<String>,
    /// Where the cause is.
    pub(crate) site: Option<Site>,
    pub(crate) via: Option<Site>,
}

impl Doubt {
    /// A doubt about all that a function does.
    pub(super) fn general(code: Code, cause: String, help: &str) -> Doubt {
        Doubt { code, problem: None, cause, help: Some(help.to_owned()), site: None, via: None }
    }

    pub(super) fn of_overrun(Overrun { limit, culprit }: &Overrun) -> Doubt {
        match culprit {
            None => Doubt::general(
                Code::Unproven,
                format!("this function, with all that it calls, is past {limit}"),
                SPLIT_IT,
            ),
            Some(Culprit::Claim(claim)) => Doubt::general(
                Code::TooLarge,
                format!("evaluating `{claim}` goes past {limit}"),
                "make sure that the predicate ends, and state it with less computation",
            ),
            Some(Culprit::Input) => Doubt::general(
                Code::TooLarge,
                format!("building the smallest values of its arguments' types goes past {limit}"),
                "pass only the parts that it needs",
            ),
        }
    }

    pub(super) fn of_large_type() -> Doubt {
        Doubt::general(
            Code::TooLarge,
            format!("a type in it, written out, is past {}", Limit::TYPE),
            "look for a synonym that refers to itself, or a type that doubles at each step",
        )
    }

    pub(super) fn of_solver_failure(cause: &str) -> Doubt {
        let cause = format!("the solver failed: {cause}");
        Doubt::general(Code::Unproven, cause, "check again; the solver has been replaced")
    }

    pub(super) fn about(explorer: &mut Explorer<'_>, goal: &Goal, outcome: &Outcome) -> Doubt {
        let doubt = |cause: String, help: Option<&str>, site| Doubt {
            code: Code::Unproven,
            problem: Some(goal.problem.clone()),
            cause,
            help: help.map(str::to_owned),
            site,
            via: goal.via,
        };
        if let Problem::Obstacle { site, reason } = &goal.problem {
            return Doubt { problem: None, ..doubt(reason.to_string(), None, Some(*site)) };
        }
        let own = goal.failure_on_any_path(explorer.machine.terms());
        let theory = &explorer.machine.theory;
        // The way to the goal is to blame only if nothing in the goal itself is.
        let mut subterms = theory.terms.subterms([own]);
        if subterms.iter().all(|&it| theory.role(it).is_none()) {
            subterms = theory.terms.subterms([goal.failure]);
        }
        let unseen = subterms.iter().find_map(|&it| explorer.machine.unseen_name(it));
        let mut recursive: Vec<_> = subterms
            .iter()
            .filter_map(|&it| theory.callee(it))
            .map(|it| format!("`{}`", theory.function(it).name))
            .collect();
        recursive.sort();
        recursive.dedup();
        match (outcome, unseen) {
            (Outcome::OutOfSteps, _) => doubt(
                "the solver used up its budget".to_owned(),
                Some("multiplying or dividing one unknown by another is the usual cause; a `LEMMA` or a larger `budget` may help"),
                None,
            ),
            (_, Some(name)) => {
                let site = explorer.found.reliances.iter().find(|it| it.target == goal.target && it.name == name).map(|it| it.site);
                match site {
                    Some(_) => doubt(format!("it depends on `{name}`, whose definition cannot be seen"), Some(&format!("state what holds of it with `{{- ASSUME {name} :: … -}}`")), site),
                    None => doubt(format!("it depends on `{name}`, of which nothing is known at this type"), Some("floating-point numbers and the methods of a type variable are not reasoned about"), None),
                }
            }
            _ if explorer.machine.has_glossed && (explorer.summarised_loop || recursive.is_empty()) => doubt(
                format!("this function, with all that it calls, is too large to follow in full: past {}, its loops and callees are only summarised", Limit::FOLLOWED_FINELY),
                Some(SPLIT_IT),
                None,
            ),
            _ if !recursive.is_empty() => doubt(
                format!("no induction over {} closed the proof, and no small counterexample was found", recursive.join(", ")),
                Some("state the missing fact with a `LEMMA`, or give the recursive function a `CONTRACT`"),
                None,
            ),
            _ if explorer.summarised_loop => doubt(
                "between the turns of a loop only the invariants are known, which is not enough here".to_owned(),
                Some("make each turn keep the invariants, or give the recursive action a `CONTRACT`"),
                None,
            ),
            _ => doubt(
                "it depends on code that cannot be run here, or on inputs larger than those tried".to_owned(),
                Some("a `CONTRACT` on the enclosing function can say what its callers guarantee"),
                None,
            ),
        }
    }
}
