//! Says what stopped a proof, and what would help.

use haskell::ir::Site;
use prover::Outcome;

use crate::explore::{Explorer, Goal, Problem};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Doubt {
    /// What could not be shown, or `None` if the cause says it all.
    pub(crate) problem: Option<Problem>,
    pub(crate) cause: String,
    pub(crate) help: Option<String>,
    /// Where the cause is.
    pub(crate) site: Option<Site>,
    pub(crate) via: Option<Site>,
}

impl Doubt {
    pub(super) fn too_large() -> Doubt {
        Doubt {
            problem: None,
            cause: "this function, with all that it calls, is past the limit on evaluation"
                .to_owned(),
            help: Some(
                "move the code that touches guarded variables into smaller functions".to_owned(),
            ),
            site: None,
            via: None,
        }
    }

    pub(super) fn about(explorer: &mut Explorer<'_>, goal: &Goal, outcome: &Outcome) -> Doubt {
        let doubt = |cause: String, help: Option<&str>, site| Doubt {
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
            (Outcome::SolverFailed(cause), _) => doubt(format!("the solver failed: {cause}"), Some("check again; the solver has been replaced"), None),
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
            _ if !recursive.is_empty() => doubt(
                format!("no induction over {} closed the proof, and no small counterexample exists", recursive.join(", ")),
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
