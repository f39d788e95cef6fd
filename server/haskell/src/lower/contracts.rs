//! Contracts. Lowering one brings its variables into scope for the rest.

use haskell_syntax::{AstNode, ast};

use super::patterns::Head;
use super::{Local, Lowerer, pieces};
use crate::ir::*;
use crate::names::Resolver;

/// Named contracts can double in size with each definition.
const MAX_CONTRACTS: usize = 1000;

/// What a name stands for, and the annotation that says so unless a `where` does.
pub(super) struct Expansion {
    body: Option<ast::Contract>,
    owner: Option<DefId>,
}

impl Lowerer<'_> {
    pub(super) fn contract(&mut self, contract: Option<ast::Contract>) -> ContractId {
        let lowered =
            contract.and_then(|it| self.at_node(&it, |this| this.try_contract(it.clone())));
        lowered.unwrap_or_else(|| {
            if self.notes.faults.is_empty() {
                self.fault("this contract is not complete".into());
            }
            self.contracts.alloc(Contract::Any)
        })
    }

    fn try_contract(&mut self, contract: ast::Contract) -> Option<ContractId> {
        use ast::Contract as C;
        let lowered = match contract {
            C::OkContract(_) => Contract::Ok,
            C::AnyContract(_) => Contract::Any,
            C::PredicateContract(it) => Contract::Refined {
                pattern: self.pattern(it.pat()),
                claim: self.claim(it.predicate()),
            },
            C::FunctionContract(it) => self.enclosed(|this| Contract::Function {
                argument: this.contract(it.parameter()),
                result: this.contract(it.result()),
            }),
            C::ListContract(it) => {
                self.enclosed(|this| Contract::List(this.contract(it.element())))
            }
            C::BindingContract(it) => Contract::Named {
                binding: self.bind(it.name()?.text()),
                inner: self.contract(it.contract()),
            },
            C::TupleContract(it) => {
                let fields: Vec<_> = it.elements().map(|it| self.contract(Some(it))).collect();
                let Some(constructor) = self.builtins.tuple_constructor(fields.len()) else {
                    self.fault("this tuple is too large".into());
                    return None;
                };
                Contract::Constructor { constructor, fields }
            }
            C::ParenContract(it) => return Some(self.contract(it.contract())),
            C::NamedContract(it) => return self.named_contract(&it),
            C::StmContract(it) => self.enclosed(|this| this.action(&it))?,
            C::ShortStmContract(it) => self.enclosed(|this| this.short_action(&it)),
            C::TVarContract(it) => {
                let (before, name) = (self.bind(it.before()?.text()), it.after()?.text());
                let after = self.bindings.alloc(Binding { name: Some(name.clone()) });
                self.state().afterwards.push((name, after));
                Contract::Variable { before, after }
            }
        };
        Some(self.contracts.alloc(lowered))
    }

    /// What a function's, an element's or an action's contract binds has no one value outside it.
    fn enclosed<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let waiting = self.state().afterwards.len();
        let result = self.scoped(lower);
        self.state().afterwards.truncate(waiting);
        result
    }

    pub(super) fn enter_postcondition(&mut self) {
        let afterwards = self.state().afterwards.clone();
        self.locals
            .extend(afterwards.into_iter().map(|(name, binding)| Local::Named(name, binding)));
    }

    fn named_contract(&mut self, contract: &ast::NamedContract) -> Option<ContractId> {
        let name = contract.name()?;
        if let Some(definition) = self.contract_definition(contract) {
            return self.expand(&name, definition, |this, body| Some(this.contract(body)));
        }
        let faults = self.notes.faults.len();
        let head = if name.is_constructor() { self.head(&name) } else { Head::Unknown };
        let fields: Vec<_> = contract.arguments().map(|it| self.contract(Some(it))).collect();
        match (self.labels(&head), head) {
            (Some(labels), Head::Constructor(constructor)) if labels.len() == fields.len() => {
                return Some(self.contracts.alloc(Contract::Constructor { constructor, fields }));
            }
            (Some(labels), Head::Constructor(_)) => {
                self.wrong_field_count(&name, labels.len(), fields.len())
            }
            _ if self.notes.faults.len() > faults => {}
            _ => {
                let message =
                    format!("`{}` is neither a contract nor a known constructor", name.qualified());
                self.at_node(&name, |this| this.fault(message));
            }
        }
        None
    }

    pub(super) fn contract_definition(
        &mut self,
        contract: &ast::NamedContract,
    ) -> Option<Expansion> {
        let name = contract.name().filter(|_| contract.arguments().next().is_none())?.text();
        let mut own = self.state().definitions.iter();
        if let Some(definition) = own.find(|it| it.name().is_some_and(|it| it.text() == name)) {
            return Some(Expansion { body: definition.contract(), owner: None });
        }
        let owner = self.resolver().contract(&name)?;
        let annotation = pieces(self.program, owner).into_iter().next()?;
        let definition = annotation.children().find_map(ast::ContractDefinition::cast)?;
        Some(Expansion { body: definition.contract(), owner: Some(owner) })
    }

    /// Runs `lower` on a named contract's text, in the scope of its definition.
    pub(super) fn expand<T>(
        &mut self,
        name: &ast::Name,
        expansion: Expansion,
        lower: impl FnOnce(&mut Self, Option<ast::Contract>) -> Option<T>,
    ) -> Option<T> {
        let text = name.text();
        if self.state().expanding.contains(&text) {
            let message = format!(
                "the contract `{text}` is defined by itself, so it has more than {MAX_CONTRACTS} parts"
            );
            self.fault_of_kind(base::Code::TooLarge, message);
            return None;
        }
        if self.contracts.len() > MAX_CONTRACTS {
            if self.notes.faults.is_empty() {
                let message = format!("this contract has more than {MAX_CONTRACTS} parts");
                self.fault_of_kind(base::Code::TooLarge, message);
            }
            return None;
        }
        self.state().expanding.push(text);
        let result = match expansion.owner {
            None => self.scoped(|this| lower(this, expansion.body)),
            Some(owner) => {
                let resolver = Resolver::new(self.program, owner.file(self.program.db));
                let resolver = std::mem::replace(&mut self.types.resolver, resolver);
                let locals = std::mem::take(&mut self.locals);
                let definitions = std::mem::take(&mut self.state().definitions);
                let fixed_place = self.fixed_place;
                self.fixed_place = fixed_place.or(Some(self.place));
                let result = lower(self, expansion.body);
                (self.types.resolver, self.locals, self.fixed_place) =
                    (resolver, locals, fixed_place);
                self.state().definitions = definitions;
                result
            }
        };
        self.state().expanding.pop();
        result
    }
}
