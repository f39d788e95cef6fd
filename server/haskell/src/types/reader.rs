//! From the syntax of a type to a [`Type`], with synonyms expanded.

use haskell_syntax::AstNode;
use haskell_syntax::ast::{self, QualifiedName};
use haskell_syntax::fixity::{self, Fixity, OperatorTree};
use salsa::Database;

use super::{EQUALITY, Scheme, eta_reduced, substitute};
use crate::ir::{External, Name, Type, TypeHead, TypeId, TypeVariable};
use crate::items::TypeItem;
use crate::names::{Entity, Resolution, Resolver, Space};
use crate::{Program, Project, with_stack};

pub(crate) struct TypeReader<'db> {
    pub(crate) resolver: Resolver<'db>,
    /// Innermost last. A variable of a higher rank stands for the unknown type.
    pub(crate) scope: Vec<(Name, Type)>,
    pub(crate) next_index: u32,
    /// The variables that were met unbound, in order.
    implicit: Vec<(Name, TypeVariable)>,
}

impl<'db> TypeReader<'db> {
    pub(crate) fn new(resolver: Resolver<'db>) -> TypeReader<'db> {
        TypeReader { resolver, scope: Vec::new(), next_index: 0, implicit: Vec::new() }
    }

    pub(crate) fn fresh(&mut self, name: Name) -> TypeVariable {
        self.next_index += 1;
        TypeVariable { index: self.next_index - 1, name }
    }

    pub(crate) fn bind(&mut self, name: Name) -> TypeVariable {
        let variable = self.fresh(name);
        self.enter(std::slice::from_ref(&variable));
        variable
    }

    pub(crate) fn enter(&mut self, variables: &[TypeVariable]) {
        for variable in variables {
            self.scope.push((variable.name.clone(), Type::variable(variable.clone())));
            self.next_index = self.next_index.max(variable.index + 1);
        }
    }

    pub(crate) fn bind_all(
        &mut self,
        binders: impl Iterator<Item = ast::TypeBinder>,
    ) -> Vec<TypeVariable> {
        let visible = binders.filter(|binder| binder.at_token().is_none());
        visible.map(|it| self.bind(it.name().map_or("_".into(), |name| name.text()))).collect()
    }

    /// The variables that were met unbound since the last call.
    pub(crate) fn take_implicit(&mut self) -> Vec<TypeVariable> {
        self.implicit.drain(..).map(|(_, variable)| variable).collect()
    }

    /// Reads a signature. Its variables do not stay in scope.
    pub(crate) fn scheme(&mut self, mut ty: Option<ast::Type>) -> Scheme {
        let outer = self.scope.len();
        let (mut variables, mut context) = (Vec::new(), Vec::new());
        loop {
            ty = match ty {
                Some(ast::Type::ParenType(it)) => it.ty(),
                Some(ast::Type::ForallType(it)) => {
                    variables.extend(self.bind_all(it.forall().iter().flat_map(|it| it.binders())));
                    it.ty()
                }
                Some(ast::Type::QualifiedType(it)) => {
                    context.extend(self.context(it.context()));
                    it.ty()
                }
                _ => break,
            }
        }
        let ty = self.ty(ty);
        self.scope.truncate(outer);
        variables.splice(0..0, self.take_implicit());
        let mut scheme = Scheme { variables, context, ty };
        let equations: Vec<_> = scheme.equations().collect();
        let equal = |variable: &TypeVariable| {
            equations.iter().find(|it| it.0 == variable).map(|it| it.1.clone())
        };
        if !equations.is_empty() {
            scheme.ty = scheme.ty.substituted(&equal);
        }
        scheme
    }

    pub(crate) fn context(&mut self, context: Option<ast::Context>) -> Vec<Type> {
        let mut pending: Vec<_> =
            context.iter().flat_map(|it| it.constraints()).map(|it| self.constraint(it)).collect();
        pending.reverse();
        let mut constraints = Vec::new();
        // A synonym may stand for several constraints.
        while let Some(constraint) = pending.pop() {
            match constraint.head {
                TypeHead::Data(id) if self.resolver.program.builtins().tuple_size(id).is_some() => {
                    pending.extend(constraint.arguments.iter().rev().cloned());
                }
                _ => constraints.push(constraint),
            }
        }
        constraints
    }

    /// One that cannot be read keeps its variables, since it may decide them.
    fn constraint(&mut self, syntax: ast::Type) -> Type {
        let ty = self.ty(Some(syntax.clone()));
        if ty.head != TypeHead::Unknown {
            return ty;
        }
        let variables = syntax.syntax().descendants().filter_map(ast::VarType::cast);
        let variables: Vec<_> = variables.map(|it| self.ty(Some(it.into()))).collect();
        Type::new(TypeHead::Unknown, variables)
    }

    pub(crate) fn ty(&mut self, ty: Option<ast::Type>) -> Type {
        self.applied(ty, Vec::new())
    }

    fn applied(&mut self, ty: Option<ast::Type>, arguments: Vec<Type>) -> Type {
        with_stack(|| self.try_applied(ty?, arguments)).unwrap_or_else(Type::unknown)
    }

    fn try_applied(&mut self, ty: ast::Type, arguments: Vec<Type>) -> Option<Type> {
        let builtins = self.resolver.program.builtins();
        Some(match ty {
            ast::Type::VarType(it) => self.variable(it.name()?.text()).applied_to(arguments),
            ast::Type::ConType(it) => self.named(&it.name()?.qualified(), arguments),
            ast::Type::AppType(it) => {
                // The head is read last, but its variable must be the first to be met.
                if let Some(ast::Type::VarType(head)) = it.head() {
                    self.variable(head.name()?.text());
                }
                let own = it.arguments().filter(|it| !matches!(it, ast::Type::KindArgument(_)));
                let all = own.map(|argument| self.ty(Some(argument))).chain(arguments).collect();
                self.applied(it.head(), all)
            }
            ast::Type::FunType(it) => Type::function(self.ty(it.parameter()), self.ty(it.result())),
            ast::Type::InfixType(it) => {
                let resolver = self.resolver;
                let fixity_of = |name: &ast::Name| match name.text().as_str() {
                    "~" => Fixity { precedence: 4, ..Fixity::DEFAULT },
                    _ => resolver.fixity(Space::Type, &name.qualified()).unwrap_or(Fixity::DEFAULT),
                };
                self.operators(fixity::resolve(it.chain(), fixity_of).ok()?).applied_to(arguments)
            }
            ast::Type::TupleType(it) => {
                builtins.tuple_type(it.elements().map(|it| self.ty(Some(it))).collect())
            }
            ast::Type::ListType(it) => {
                Type::new(TypeHead::Data(builtins.list), [self.ty(it.element())])
            }
            ast::Type::ParenType(it) => self.applied(it.ty(), arguments),
            ast::Type::StrictType(it) => self.applied(it.ty(), arguments),
            ast::Type::LazyType(it) => self.applied(it.ty(), arguments),
            ast::Type::KindedType(it) => self.applied(it.ty(), arguments),
            ast::Type::QualifiedType(it) => self.applied(it.ty(), arguments),
            ast::Type::ForallType(it) => {
                let outer = self.scope.len();
                let names = it.forall()?.binders().filter_map(|binder| binder.name());
                self.scope.extend(names.map(|name| (name.text(), Type::unknown())));
                let ty = self.applied(it.ty(), arguments);
                self.scope.truncate(outer);
                ty
            }
            _ => return None,
        })
    }

    fn operators(&mut self, tree: OperatorTree<ast::Type>) -> Type {
        match tree {
            OperatorTree::Operand(operand) => self.ty(Some(operand)),
            OperatorTree::Binary { left, operator, right } => {
                let arguments = with_stack(|| vec![self.operators(*left), self.operators(*right)]);
                match operator.is_constructor() || operator.is_symbolic() {
                    true => self.named(&operator.qualified(), arguments),
                    false => self.variable(operator.text()).applied_to(arguments),
                }
            }
            OperatorTree::Negated { .. } => Type::unknown(),
        }
    }

    fn variable(&mut self, name: Name) -> Type {
        if let Some((_, ty)) = self.scope.iter().rfind(|(it, _)| *it == name) {
            return ty.clone();
        }
        let known = self.implicit.iter().find(|(it, _)| *it == name).map(|(_, it)| it.clone());
        Type::variable(known.unwrap_or_else(|| {
            let variable = self.fresh(name.clone());
            self.implicit.push((name, variable.clone()));
            variable
        }))
    }

    fn named(&mut self, name: &QualifiedName, arguments: Vec<Type>) -> Type {
        let program = self.resolver.program;
        let builtins = program.builtins();
        let head = match name.base.as_str() {
            "[]" => TypeHead::Data(builtins.list),
            "()" => TypeHead::Data(builtins.unit().data),
            "(->)" | "->" => TypeHead::Function,
            EQUALITY => TypeHead::External(External { name: EQUALITY.into(), modules: [].into() }),
            tuple if tuple.starts_with("(,") => {
                builtins.tuple(tuple.len() - 1).map_or(TypeHead::Unknown, TypeHead::Data)
            }
            _ => match self.resolver.resolve(Space::Type, name) {
                Resolution::Found(Entity::Type(id)) | Resolution::Presumed(Entity::Type(id)) => {
                    return expand(program, id, arguments);
                }
                Resolution::Found(Entity::External(external))
                | Resolution::Unlisted { external, .. } => TypeHead::External(external),
                _ => TypeHead::Unknown,
            },
        };
        Type::new(head, []).applied_to(arguments)
    }
}

fn expand(program: Program<'_>, id: TypeId, arguments: Vec<Type>) -> Type {
    let Some((parameters, body)) = with_stack(|| synonym(program.db, program.project, id)) else {
        return Type::new(TypeHead::Data(id), arguments);
    };
    let given = arguments.len().min(parameters.len());
    let Some(body) = eta_reduced(body, &parameters[given..]) else { return Type::unknown() };
    let ty = substitute(&body, parameters, &arguments[..given])
        .applied_to(arguments.into_iter().skip(given));
    // Synonyms can double a type with each line.
    if size_within(&ty, Type::MOST_PARTS).is_some() { ty } else { Type::too_large() }
}

/// What is left of the budget.
fn size_within(ty: &Type, budget: usize) -> Option<usize> {
    ty.arguments.iter().try_fold(budget.checked_sub(1)?, |left, it| size_within(it, left))
}

type Synonym = (Vec<TypeVariable>, Type);

/// A family, and a type that did not parse, count as synonyms for the unknown type.
#[salsa::tracked(cycle_result = synonym_in_cycle)]
fn synonym(db: &dyn Database, project: Project, id: TypeId) -> Option<Synonym> {
    let program = Program { db, project };
    match program.type_item(id) {
        Some(TypeItem::Synonym(decl)) => {
            let decl = decl.node();
            let mut reader = TypeReader::new(Resolver::new(program, id.file(db)));
            let parameters = reader.bind_all(decl.head()?.binders());
            let body = reader.ty(decl.ty());
            let stray = reader.take_implicit();
            Some((parameters, body.substituted(&|it| stray.contains(it).then(Type::unknown))))
        }
        Some(TypeItem::Data(_) | TypeItem::Class(_)) => None,
        Some(TypeItem::Family | TypeItem::NotParsed) | None => Some((Vec::new(), Type::unknown())),
    }
}

fn synonym_in_cycle(_: &dyn Database, _: salsa::Id, _: Project, _: TypeId) -> Option<Synonym> {
    Some((Vec::new(), Type::too_large()))
}
