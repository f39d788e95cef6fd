//! The contracts of STM actions, whose states are made of top-level variables.

use base::SourceFile;
use haskell_syntax::AstNode;
use haskell_syntax::ast::{self, QualifiedName};
use salsa::Database;

use super::annotations::{one_line, variable_name};
use super::patterns::unbracketed;
use super::records::unqualified;
use super::{Lowerer, Undeclared, pieces};
use crate::ir::*;
use crate::items::Form;
use crate::library::Container;
use crate::names::{Entity, Resolution};
use crate::{Program, Project};

/// Told without inference, which needs the lowered annotations itself.
#[salsa::tracked(returns(copy))]
fn container_of(db: &dyn Database, project: Project, def: DefId) -> Option<Container> {
    let program = Program { db, project };
    if let Some(declared) = program.declared(def) {
        let TypeHead::Data(id) = declared.scheme.ty.head else { return None };
        return program.container(id);
    }
    program.def_item(def).filter(|item| item.form == Form::Constant)?;
    let clause = pieces(program, def).into_iter().next()?;
    let mut names =
        clause.descendants().filter_map(|it| Some(ast::VarExpr::cast(it)?.name()?.text()));
    names.next().filter(|name| name == "unsafePerformIO")?;
    let maker = names.find(|name| name != "atomically")?;
    match maker.strip_suffix("IO").unwrap_or(&maker) {
        "newTVar" => Some(Container::TVar),
        "newTMVar" | "newEmptyTMVar" => Some(Container::TMVar),
        "newTQueue" | "newTBQueue" => Some(Container::Queue),
        _ => None,
    }
}

/// The TVars that a file declares at top level, in order.
#[salsa::tracked]
fn declared_variables(db: &dyn Database, project: Project, file: SourceFile) -> Vec<DefId> {
    let items = Program { db, project }.items(file);
    let is_constant = |def: &DefId| {
        items.defs[def].form != Form::Function && def.namespace(db) == Namespace::Value
    };
    let constants = items.values.iter().copied().filter(is_constant);
    constants.filter(|&def| container_of(db, project, def) == Some(Container::TVar)).collect()
}

/// What the outside of a state's contract says about the variables that it speaks of.
enum Shape {
    /// `Ok` or `Any`.
    Silent,
    /// The whole state is bound, or taken apart in a way that names nothing.
    Whole,
    Components(Vec<Option<Name>>),
}

impl Lowerer<'_> {
    fn all_variables(&self) -> Vec<DefId> {
        let Program { db, project } = self.program;
        let implicit = match self.undeclared {
            Undeclared::Known(names) | Undeclared::KnownOrInState(names) => names,
            Undeclared::Candidates => &[],
        };
        let declared = declared_variables(db, project, self.resolver().scope.file).iter().copied();
        declared.chain(implicit.iter().map(|it| self.undeclared_value(it))).collect()
    }

    /// The top-level variable of this name less some of its primes, and how many those are.
    fn state_variable(&mut self, name: &QualifiedName) -> Option<(DefId, usize)> {
        let Program { db, project } = self.program;
        let (mut name, mut primes) = (name.clone(), 0);
        loop {
            if let Resolution::Found(Entity::Value(def)) = self.resolve(&name)
                && (self.program.def_item(def).is_none()
                    || container_of(db, project, def).is_some())
            {
                return Some((def, primes));
            }
            name.base = name.base.strip_suffix('\'')?.into();
            primes += 1;
        }
    }

    fn shape(&mut self, contract: Option<ast::Contract>) -> Option<Shape> {
        use ast::Contract as C;
        Some(match contract? {
            C::OkContract(_) | C::AnyContract(_) => Shape::Silent,
            C::ParenContract(it) => self.shape(it.contract())?,
            C::BindingContract(it) => match self.shape(it.contract())? {
                Shape::Silent => Shape::Whole,
                shape => shape,
            },
            C::PredicateContract(it) => match unbracketed(it.pat())? {
                ast::Pat::TuplePat(tuple) => {
                    Shape::Components(tuple.elements().map(|it| variable_name(Some(it))).collect())
                }
                ast::Pat::WildcardPat(_) => Shape::Whole,
                other => Shape::Components(vec![variable_name(Some(other))]),
            },
            C::TupleContract(it) => {
                let name = |element| match element {
                    C::PredicateContract(it) => variable_name(it.pat()),
                    C::BindingContract(it) => Some(it.name()?.text()),
                    _ => None,
                };
                Shape::Components(it.elements().map(name).collect())
            }
            C::NamedContract(it) if let Some(definition) = self.contract_definition(&it) => {
                self.expand(&it.name()?, definition, |this, body| this.shape(body))?
            }
            _ => Shape::Whole,
        })
    }

    fn state_variables(&mut self, contract: Option<ast::Contract>) -> Option<Vec<DefId>> {
        let all = self.all_variables();
        let names = match self.shape(contract)? {
            Shape::Silent => return Some(Vec::new()),
            Shape::Whole => return Some(all),
            Shape::Components(names) => names,
        };
        let variable =
            |name: &Option<Name>| Some(self.state_variable(&unqualified(name.as_ref()?))?.0);
        let named: Vec<_> = names.iter().map(variable).collect();
        if named.iter().all(Option::is_some) {
            return named.into_iter().collect();
        }
        let is_positional = names.len() == all.len() && named.iter().all(Option::is_none);
        if matches!(self.undeclared, Undeclared::KnownOrInState(_)) && !is_positional {
            let declare = |(known, name): (Option<DefId>, Option<Name>)| {
                known.or_else(|| Some(self.undeclared_value(&name?.trim_end_matches('\'').into())))
            };
            return named.into_iter().zip(names).map(declare).collect();
        }
        if names.len() != all.len() && (names.len() != 1 || all.is_empty()) {
            let count = all.len();
            self.fault(format!(
                "a state must name top-level TVars, or list all {count} of the module's in order"
            ));
            return None;
        }
        Some(all)
    }

    fn action_state(&mut self, contract: Option<ast::Contract>) -> Option<State> {
        self.at_node(&contract.clone()?, |this| {
            let variables = this.state_variables(contract.clone())?;
            let variables = variables.into_iter().map(|it| this.add(Expr::Global(it))).collect();
            Some(State { variables, contract: this.contract(contract) })
        })
    }

    pub(super) fn action(&mut self, action: &ast::StmContract) -> Option<Contract> {
        let before = self.action_state(action.pre())?;
        self.enter_postcondition();
        let after = self.action_state(action.post())?;
        Some(Contract::Action { before, after, result: self.contract(action.result()) })
    }

    pub(super) fn short_action(&mut self, action: &ast::ShortStmContract) -> Contract {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for variable in action.syntax().descendants().filter_map(ast::VarExpr::cast) {
            let Some(name) = variable.name().map(|it| it.qualified()) else { continue };
            let spelled = Name::from(name.to_string());
            if self.find_local(&name).is_some()
                || self.state().afterwards.iter().any(|it| it.0 == spelled)
            {
                continue;
            }
            let (side, def) = match self.state_variable(&name) {
                Some((def, 0)) => (&mut before, def),
                Some((def, 1)) => (&mut after, def),
                _ => continue,
            };
            if !side.contains(&(spelled.clone(), def)) {
                side.push((spelled, def));
            }
        }
        let before = self.short_state(before, action.pre());
        self.enter_postcondition();
        let after = self.short_state(after, action.post());
        Contract::Action { before, after, result: self.contract(action.result()) }
    }

    fn short_state(
        &mut self,
        mentioned: Vec<(Name, DefId)>,
        predicate: Option<ast::Expr>,
    ) -> State {
        let variables = mentioned.iter().map(|&(_, def)| self.add(Expr::Global(def))).collect();
        let fields = mentioned.into_iter().map(|(name, _)| self.variable_pattern(name)).collect();
        let contract =
            Contract::Refined { pattern: self.tuple_pattern(fields), claim: self.claim(predicate) };
        State { variables, contract: self.contracts.alloc(contract) }
    }

    /// The paper's `|| c <> c || Any`.
    pub(super) fn contract_invariant(&mut self, contract: ast::Contract) -> Option<Observation> {
        let text = |it: Option<ast::Contract>| it.map(|it| one_line(it.syntax()));
        let observation = match &contract {
            ast::Contract::StmContract(it) if text(it.pre()) == text(it.post()) => {
                let variables = self.state_variables(it.pre())?;
                self.state_invariant(&variables, it.pre())
            }
            _ => None,
        };
        if observation.is_none() && self.notes.faults.is_empty() {
            let message = "an invariant has the form `|| c <> c || Any`, where `c` is `{pattern | predicate}`";
            self.at_node(&contract, |this| this.fault(message.into()));
        }
        observation
    }

    fn state_invariant(
        &mut self,
        variables: &[DefId],
        contract: Option<ast::Contract>,
    ) -> Option<Observation> {
        let contract = match contract? {
            ast::Contract::PredicateContract(it) => it,
            ast::Contract::ParenContract(it) => {
                return self.state_invariant(variables, it.contract());
            }
            ast::Contract::NamedContract(it) => {
                let definition = self.contract_definition(&it)?;
                return self.expand(&it.name()?, definition, |this, body| {
                    this.state_invariant(variables, body)
                });
            }
            _ => return None,
        };
        Some(self.observation(|this| {
            let db = this.program.db;
            let content =
                |&def: &DefId| this.content(Expr::Global(def), Some(def.name(db).clone()));
            let contents = variables.iter().map(content).collect();
            let (state, pattern) = (this.tuple(contents), this.pattern(contract.pat()));
            let Claim { predicate, text } = this.claim(contract.predicate());
            // A state that does not match crashes the predicate, which is then false.
            Claim { predicate: this.matching(state, vec![(pattern, predicate)]), text }
        }))
    }
}
