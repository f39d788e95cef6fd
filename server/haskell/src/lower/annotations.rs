//! Invariants and lemmas, and the subjects of contracts.

use haskell_syntax::ast::{self, AnnotationBody};
use haskell_syntax::{AstNode, SyntaxNode};

use super::Lowerer;
use super::patterns::{Head, unbracketed};
use crate::ir::*;
use crate::items::Form;
use crate::names::{Entity, Resolution};

#[derive(Default)]
pub(super) struct AnnotationState {
    /// Within an invariant, whose variables stand for their contents.
    observing: Option<Observing>,
    /// The contracts that a `where` defines.
    pub(super) definitions: Vec<ast::ContractDefinition>,
    /// The named contracts that are being expanded, outermost first.
    pub(super) expanding: Vec<Name>,
    /// The second names of `TVar[t,t']`, which come into scope at the postcondition.
    pub(super) afterwards: Vec<(Name, BindingId)>,
}

struct Observing {
    /// How many locals were in scope before the invariant.
    outer_locals: usize,
    cells: Vec<Cell>,
}

impl Lowerer<'_> {
    pub(super) fn top_level_annotation(&mut self, node: &SyntaxNode) -> Annotation {
        self.annotation = Some(AnnotationState::default());
        let body = ast::Annotation::cast(node.clone()).and_then(|it| it.body());
        let annotation = body.and_then(|body| self.annotation_body(body));
        annotation.filter(|_| self.notes.faults.is_empty()).unwrap_or(Annotation::Malformed)
    }

    pub(super) fn state(&mut self) -> &mut AnnotationState {
        self.annotation.get_or_insert_default()
    }

    fn annotation_body(&mut self, body: AnnotationBody) -> Option<Annotation> {
        Some(match body {
            AnnotationBody::Invariant(it) => {
                Annotation::Invariant(self.observation(|this| this.claim(it.predicate())))
            }
            AnnotationBody::ConstructorInvariant(it) => self.record_invariant(&it)?,
            AnnotationBody::ContractInvariant(it) => {
                self.state().definitions = it.definitions().collect();
                Annotation::Invariant(self.contract_invariant(it.contract()?)?)
            }
            AnnotationBody::ContractSignature(it) => {
                self.state().definitions = it.definitions().collect();
                let subject = self.subject(&it.name()?);
                if matches!(self.exprs[subject], Expr::External(_)) {
                    let message =
                        format!("`{}` has no source here; use `ASSUME`", it.name()?.qualified());
                    self.at_node(&it.name()?, |this| this.fault(message));
                }
                Annotation::Contract { subject, contract: self.contract(it.contract()) }
            }
            AnnotationBody::Assumption(it) => {
                self.state().definitions = it.definitions().collect();
                Annotation::Assume {
                    subject: self.subject(&it.name()?),
                    contract: self.contract(it.contract()),
                }
            }
            AnnotationBody::ContractDefinition(it) => {
                self.state().expanding.push(it.name()?.text());
                Annotation::Named(self.contract(it.contract()))
            }
            AnnotationBody::Lemma(it) => self.lemma(it.statement()),
            AnnotationBody::BrokenAnnotation(_) => return None,
        })
    }

    fn subject(&mut self, name: &ast::Name) -> ExprId {
        let qualified = name.qualified();
        let is_assumed =
            self.program.def_item(self.def).is_some_and(|it| it.form == Form::Assumption);
        self.at_node(name, |this| match this.resolve(&qualified) {
            Resolution::Found(Entity::Value(def)) | Resolution::Presumed(Entity::Value(def)) => {
                this.add(Expr::Global(def))
            }
            Resolution::Found(Entity::Doubtful) => {
                this.add(Expr::Global(this.undeclared_value(&qualified.base)))
            }
            Resolution::Found(Entity::External(external)) => this.add(Expr::External(external)),
            Resolution::Unlisted { external, supply: Some(_) } if is_assumed => {
                this.add(Expr::External(external))
            }
            Resolution::Unlisted { .. } => this.fault(format!("`{qualified}` is not in scope")),
            Resolution::Ambiguous | Resolution::Labels => {
                this.fault(format!("`{qualified}` is ambiguous"))
            }
            _ => this.fault(format!("`{qualified}` is not a function or a constant")),
        })
    }

    pub(super) fn claim(&mut self, predicate: Option<ast::Expr>) -> Claim {
        let text = predicate.as_ref().map(|it| one_line(it.syntax())).unwrap_or_default();
        Claim { predicate: self.expr(predicate), text }
    }

    pub(super) fn local_invariant(&mut self, statement: &ast::InvariantStmt) -> ExprId {
        let outer = self.annotation.replace(AnnotationState::default());
        let faults = self.notes.faults.len();
        let predicate = statement.invariant().and_then(|it| it.predicate());
        let is_broken = predicate.is_none();
        let observation = self.observation(|this| this.claim(predicate));
        self.annotation = outer;
        let invariant = self.add(Expr::Invariant(observation));
        if is_broken || self.notes.faults.len() > faults {
            self.notes.ill_formed.push(invariant);
        }
        invariant
    }

    pub(super) fn observation(&mut self, claim: impl FnOnce(&mut Self) -> Claim) -> Observation {
        self.state().observing =
            Some(Observing { outer_locals: self.locals.len(), cells: Vec::new() });
        let claim = claim(self);
        Observation {
            cells: self.state().observing.take().map(|it| it.cells).unwrap_or_default(),
            claim,
        }
    }

    fn observing(&mut self) -> Option<&mut Observing> {
        self.annotation.as_mut()?.observing.as_mut()
    }

    pub(super) fn observed_local(&mut self, index: usize, binding: BindingId) -> ExprId {
        if self.observing().is_none_or(|it| index >= it.outer_locals) {
            return self.local(binding);
        }
        self.uses.push(binding);
        self.content(Expr::Local(binding), self.bindings[binding].name.clone())
    }

    pub(super) fn observed_global(&mut self, def: DefId) -> ExprId {
        match self.observing().is_some() && self.is_plain_value(def) {
            true => self.content(Expr::Global(def), Some(def.name(self.program.db).clone())),
            false => self.add(Expr::Global(def)),
        }
    }

    /// Whether it is the project's, is no function and has one type.
    fn is_plain_value(&self, def: DefId) -> bool {
        if self.program.is_library(def.file(self.program.db)) {
            return false;
        }
        match self.program.declared(def) {
            Some(it) => it.scheme.ty.head != TypeHead::Function && it.scheme.variables.is_empty(),
            None => self.program.def_item(def).is_none_or(|it| it.form != Form::Function),
        }
    }

    pub(super) fn content(&mut self, variable: Expr, name: Option<Name>) -> ExprId {
        let mut cells =
            self.annotation.iter().flat_map(|it| &it.observing).flat_map(|it| &it.cells);
        let known = cells.find(|cell| self.exprs[cell.variable] == variable).map(|it| it.content);
        let content = known.unwrap_or_else(|| {
            let cell = Cell {
                variable: self.add(variable),
                content: self.bindings.alloc(Binding { name }),
            };
            self.observing().into_iter().for_each(|it| it.cells.push(cell.clone()));
            cell.content
        });
        self.local(content)
    }

    fn record_invariant(&mut self, invariant: &ast::ConstructorInvariant) -> Option<Annotation> {
        let name = invariant.constructor()?;
        let head = self.head(&name);
        let (Head::Constructor(constructor), Some(mut labels)) = (&head, self.labels(&head)) else {
            if self.notes.faults.is_empty() {
                let message = format!(
                    "the declaration of the constructor `{}` cannot be read",
                    name.qualified()
                );
                self.at_node(&name, |this| this.fault(message));
            }
            return None;
        };
        let positional: Vec<_> = invariant.fields().map(|it| variable_name(Some(it))).collect();
        if !positional.is_empty() {
            if positional.len() != labels.len() {
                self.wrong_field_count(&name, labels.len(), positional.len());
                return None;
            }
            labels = positional;
        }
        let named = (0..).zip(labels).filter_map(|(index, label)| Some((index, self.bind(label?))));
        let mut fields: Vec<_> = named.collect();
        let claim = self.claim(invariant.predicate());
        fields.retain(|(_, binding)| self.uses.contains(binding));
        Some(Annotation::RecordInvariant { constructor: *constructor, fields, claim })
    }

    fn lemma(&mut self, mut statement: Option<ast::Expr>) -> Annotation {
        let (mut variables, mut matches) = (Vec::new(), Vec::new());
        while let Some(ast::Expr::LambdaExpr(lambda)) = statement {
            for parameter in lambda.parameters() {
                let (variable, pattern) = self.binder(Some(parameter));
                variables.push(variable);
                matches.extend(pattern.map(|pattern| (variable, pattern)));
            }
            statement = lambda.body();
        }
        let mut claim = self.claim(statement);
        for (variable, pattern) in matches.into_iter().rev() {
            let value = self.local(variable);
            claim.predicate = self.matching(value, vec![(pattern, claim.predicate)]);
        }
        Annotation::Lemma { variables, claim }
    }
}

pub(super) fn variable_name(pattern: Option<ast::Pat>) -> Option<Name> {
    match unbracketed(pattern)? {
        ast::Pat::VarPat(it) => Some(it.name()?.text()),
        _ => None,
    }
}

/// The text without its comments, and with each run of space as one.
pub(super) fn one_line(node: &SyntaxNode) -> Name {
    let mut text = String::new();
    for token in node.descendants_with_tokens().filter_map(|it| it.into_token()) {
        if !token.kind().is_trivia() {
            text.push_str(token.text());
        } else if !text.is_empty() && !text.ends_with(' ') {
            text.push(' ');
        }
    }
    text.trim_end().into()
}
