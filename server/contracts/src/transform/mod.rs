//! The T-transformation made readable: for `interlock transform`, and for hovers.

mod expression;

use base::{Block, FileRange, Hover, ObligationKind, SourceFile, TextSize};
use haskell::Program;
use haskell::ir::{
    Annotation, BindingId, Contract, ContractId, DefId, Namespace, Root as BodyRoot, Site, State,
};

use self::expression::Printer;
use crate::Verifier;
use crate::decide::Conclusion;
use crate::evaluate::{Detail, Mode, Trust};
use crate::explore::{Explorer, Root, Scene, Target};
use crate::findings::by_target;
use crate::project::{annotations, roots_that_reach};
use crate::proofs::{Judges, Proof, proofs};
use crate::reports::with_question;

/// A transaction or a contract, as a pure function over the contents of its variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transformed {
    pub location: FileRange,
    pub kind: ObligationKind,
    pub name: String,
    /// Haskell, with a `CONTRACT` comment for what it must satisfy.
    pub text: String,
}

/// Every transaction and contract of a file that is an obligation, in order.
pub fn transform(
    db: &dyn salsa::Database,
    verifier: Verifier,
    file: SourceFile,
) -> Vec<Transformed> {
    let program = Program { db, project: verifier.project(db) };
    let mut all: Vec<Transformed> = Vec::new();
    for &root in roots_that_reach(db, program.project, file) {
        for (target, text) in
            forms(db, verifier, root).iter().filter(|(it, _)| it.site.owner().file(db) == file)
        {
            let location = program.locate(target.site);
            if let Some(kind) = target.kind.filter(|_| all.iter().all(|it| it.location != location))
            {
                all.push(Transformed {
                    location,
                    kind,
                    name: target.name.to_string(),
                    text: text.clone(),
                });
            }
        }
    }
    all.sort_by_key(|it| it.location.range.start());
    all
}

/// On `atomically` or an annotation: its verdict, and what was proved or refuted.
pub fn hover(
    db: &dyn salsa::Database,
    verifier: Verifier,
    file: SourceFile,
    offset: TextSize,
) -> Option<Hover> {
    let program = Program { db, project: verifier.project(db) };
    let is_under_cursor = |site: Site| {
        site.owner().file(db) == file && program.locate(site).range.contains_inclusive(offset)
    };
    let owner = program.site_at(file, offset)?.owner();
    let proofs = proofs(db, verifier, file);
    let judging = |site| {
        let judges = Judges::of(program, site);
        proofs.iter().copied().filter(move |&it| judges.include(it))
    };
    let is_annotation = owner.namespace(db) == Namespace::Annotation;
    // Exploring proves nothing, so a hover over anything else never waits for the solver.
    let form = judging(Site::Definition(owner))
        .filter_map(Proof::function)
        .flat_map(|root| forms(db, verifier, root))
        .find(|(target, _)| is_under_cursor(target.site));
    let site = match form {
        Some((target, _)) => target.site,
        None => Some(Site::Definition(owner)).filter(|&it| is_annotation && is_under_cursor(it))?,
    };
    let is_wanted = |target: &Target| {
        form.map_or_else(|| is_under_cursor(target.site), |(own, _)| own == target)
    };
    let (target, conclusions) = by_target(db, verifier, &Vec::from_iter(judging(site)))
        .into_iter()
        .find(|(target, _)| target.kind.is_some() && is_wanted(target))?;
    let worst = conclusions.into_iter().rev().max_by_key(|it| it.verdict())?;
    let verdict = worst.verdict();
    let mut blocks = vec![Block::Heading(format!("{}: {}", target.kind?.name(), verdict.name()))];
    match worst {
        Conclusion::Verified => {}
        Conclusion::Unknown(doubt) => blocks.push(Block::Text(doubt.cause.clone())),
        Conclusion::Violated(violations) => {
            let example = &violations[0].counterexample;
            for (label, bindings) in [
                ("with", &example.arguments),
                ("before:", &example.before),
                ("after:", &example.after),
            ] {
                let shown: Vec<_> =
                    bindings.iter().map(|it| format!("`{} = {}`", it.name, it.value)).collect();
                blocks.extend(
                    (!shown.is_empty())
                        .then(|| Block::Text(format!("{label} {}", shown.join(", ")))),
                );
            }
        }
    }
    blocks.extend(form.map(|(_, text)| Block::Code { language: "haskell", text: text.clone() }));
    Some(Hover { range: program.locate(target.site).range, blocks })
}

#[salsa::tracked]
fn forms(db: &dyn salsa::Database, verifier: Verifier, def: DefId) -> Vec<(Target, String)> {
    with_question(db, verifier, Root::Function(def), &|_| Trust::None, |question| {
        let mut explorer = question.explore(Mode::Prove(Detail::Coarse));
        if let Some(overrun) = &explorer.machine.work.overrun {
            let text = format!("-- This is past {}.", overrun.limit);
            return explorer.found.targets.iter().map(|it| (it.clone(), text.clone())).collect();
        }
        let mut forms: Vec<(Target, String)> = Vec::new();
        for scene in explorer.found.scenes.clone() {
            let own = scene.target.as_ref().filter(|it| explorer.found.targets.contains(it));
            if let Some(target) = own.filter(|&it| forms.iter().all(|(earlier, _)| earlier != it)) {
                forms.push((target.clone(), transaction(&mut explorer, &scene, target)));
            }
        }
        let contracts = annotations(db, verifier.project(db)).contracts_of(def);
        for target in explorer
            .found
            .targets
            .clone()
            .into_iter()
            .filter(|it| contracts.contains(&it.site.owner()))
        {
            let text = contract(&mut explorer, &target);
            forms.push((target, text));
        }
        forms
    })
}

/// An invariant `c` becomes the contract `c -> (Any, c)` of the function on the state.
fn transaction(explorer: &mut Explorer<'_>, scene: &Scene, target: &Target) -> String {
    let invariants = explorer.invariants_of(scene);
    let variables: Vec<_> = invariants.iter().flat_map(|it| it.0.clone()).collect();
    let mut printer = Printer::new(explorer, scene, &variables);
    let function = printer.function(&target.name, scene);
    let mut claims = Vec::new();
    for (variables, claim) in &invariants {
        let claim = printer.in_state_names(claim, variables);
        let is_loose = invariants.len() > 1 && (claim.contains("||") || claim.starts_with("if "));
        let claim = if is_loose { format!("({claim})") } else { claim };
        claims.extend((!claims.contains(&claim)).then_some(claim));
    }
    let state = format!(
        "{{{} | {}}}",
        printer.state_pattern(),
        if claims.is_empty() { "True".to_owned() } else { claims.join(" && ") }
    );
    let (name, arguments) = (&target.name, "Ok -> ".repeat(printer.argument_count()));
    format!(
        "{{- CONTRACT Kept = {state} -}}\n{{- CONTRACT {name} :: {arguments}Kept -> (Any, Kept) -}}\n{function}"
    )
}

fn contract(explorer: &mut Explorer<'_>, target: &Target) -> String {
    let program = explorer.machine.program;
    let body = program.body(target.site.owner());
    let BodyRoot::Annotation(Annotation::Contract { contract, .. }) = body.root else {
        return String::new();
    };
    let signature = format!(
        "{{- CONTRACT {} :: {} -}}",
        target.name,
        ContractPrinter { program, body }.contract(contract)
    );
    let is_action = body.contracts.values().any(|it| matches!(it, Contract::Action { .. }));
    match explorer.found.scenes.first().filter(|_| is_action).cloned() {
        Some(scene) => format!(
            "{signature}\n{}",
            Printer::new(explorer, &scene, &[]).function(&target.name, &scene)
        ),
        None => signature,
    }
}

struct ContractPrinter<'a> {
    program: Program<'a>,
    body: &'a haskell::ir::Body,
}

impl ContractPrinter<'_> {
    /// T(|| pre <> post || c) = pre -> (c, post), where the state has the arguments' contents too.
    fn contract(&self, contract: ContractId) -> String {
        match &self.body.contracts[contract] {
            Contract::Any => "Any".to_owned(),
            Contract::Ok => "Ok".to_owned(),
            Contract::Refined { pattern, claim } => {
                format!("{{{} | {}}}", self.pattern(*pattern), claim.text)
            }
            Contract::Named { binding, inner } => {
                format!("{}:{}", self.name(*binding), self.atom(*inner))
            }
            Contract::Function { argument, result } => match self.body.contracts[*argument] {
                Contract::Variable { .. } => self.contract(*result),
                Contract::Function { .. } => {
                    format!("{} -> {}", self.atom(*argument), self.contract(*result))
                }
                _ => format!("{} -> {}", self.contract(*argument), self.contract(*result)),
            },
            Contract::Constructor { constructor, fields } => {
                self.built(*constructor, fields.iter().map(|&it| self.atom(it)).collect())
            }
            Contract::List(element) => format!("[{}]", self.contract(*element)),
            Contract::Variable { .. } => "Ok".to_owned(),
            Contract::Action { before, after, result } => {
                format!(
                    "{} -> ({}, {})",
                    self.state(before, |(before, _)| before),
                    self.contract(*result),
                    self.state(after, |(_, after)| after)
                )
            }
        }
    }

    fn state(&self, state: &State, side: fn((BindingId, BindingId)) -> BindingId) -> String {
        let arguments = self.body.contracts.values().filter_map(|it| match *it {
            Contract::Variable { before, after } => Some(self.name(side((before, after)))),
            _ => None,
        });
        let mut parts: Vec<_> = arguments.collect();
        match &self.body.contracts[state.contract] {
            Contract::Refined { pattern, claim } if !parts.is_empty() => {
                parts.extend((!state.variables.is_empty()).then(|| self.pattern(*pattern)));
                format!("{{{} | {}}}", expression::tuple(parts), claim.text)
            }
            _ => self.contract(state.contract),
        }
    }

    fn atom(&self, contract: ContractId) -> String {
        let text = self.contract(contract);
        let is_compound = matches!(
            self.body.contracts[contract],
            Contract::Function { .. } | Contract::Constructor { .. } | Contract::Action { .. }
        );
        if is_compound && !(text.starts_with('(') && text.ends_with(')')) {
            format!("({text})")
        } else {
            text
        }
    }

    fn pattern(&self, pattern: haskell::ir::PatternId) -> String {
        use haskell::ir::Pattern;
        match &self.body.patterns[pattern] {
            Pattern::Bind { binding, .. } => self.name(*binding),
            Pattern::Constructor { constructor, fields } => {
                self.built(*constructor, fields.iter().map(|&it| self.pattern(it)).collect())
            }
            Pattern::Strict(inner)
            | Pattern::Lazy(inner)
            | Pattern::Typed { pattern: inner, .. } => self.pattern(*inner),
            _ => "_".to_owned(),
        }
    }

    fn name(&self, binding: BindingId) -> String {
        self.body.bindings[binding].name.as_deref().unwrap_or("_").to_owned()
    }

    fn built(&self, constructor: haskell::ir::ConstructorId, parts: Vec<String>) -> String {
        expression::constructed(self.program, constructor, parts)
    }
}
