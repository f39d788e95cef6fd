//! Finds, in the tree, the place that defines a name.

use std::collections::HashMap;

use base::{FileRange, SourceFile};
use haskell::Program;
use haskell::ir::Name;
use haskell_syntax::SyntaxKind::*;
use haskell_syntax::ast::{self, QualifiedName};
use haskell_syntax::{AstNode, SyntaxNode};

use crate::Role;

#[derive(Clone)]
pub(super) struct Definition {
    pub(super) file: SourceFile,
    pub(super) name: ast::Name,
    pub(super) role: Role,
}

impl Definition {
    pub(super) fn place(&self, program: Program<'_>) -> FileRange {
        let range = self.name.token().map_or(self.name.syntax().text_range(), |it| it.text_range());
        FileRange { file: self.file, range: program.parse(self.file).original_range(range) }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Value(Name),
    Contract(Name),
}

pub(super) struct Scopes<'db> {
    program: Program<'db>,
    /// The first definition of each top-level name, for the files that have been looked into.
    top_levels: HashMap<SourceFile, HashMap<Key, Definition>>,
}

impl<'db> Scopes<'db> {
    pub(super) fn new(program: Program<'db>) -> Scopes<'db> {
        Scopes { program, top_levels: HashMap::new() }
    }

    pub(super) fn definition(&mut self, file: SourceFile, name: &ast::Name) -> Option<Definition> {
        let (written, parent) = (name.qualified(), name.syntax().parent()?);
        if matches!(parent.kind(), FIELD_BIND | FIELD_PAT) && parent.children().count() > 1 {
            return self.value(file, &written);
        }
        // A clause's parameters do not hide its own name.
        let local = locals(if parent.kind() == FUNCTION_CLAUSE { &parent } else { name.syntax() })
            .find(|it| written.qualifier.is_none() && it.text() == written.base);
        let local = if is_binder(name) { Some(name.clone()) } else { local };
        let unprimed =
            QualifiedName { base: written.base.trim_end_matches('\'').into(), ..written.clone() };
        if let Some(local) = local {
            // The patterns of an action's states name top-level variables.
            let variable = is_in_state(&local).then(|| self.value(file, &unprimed)).flatten();
            let variable = variable
                .filter(|it| it.role == Role::Variable && !self.program.is_library(it.file));
            return variable.or(Some(local_definition(file, local)));
        }
        let contract = matches!(parent.kind(), NAMED_CONTRACT | CONTRACT_DEFINITION)
            .then(|| self.program.contract_file(file, &written))
            .flatten();
        if let Some(file) = contract {
            return self.top_level(file).get(&Key::Contract(written.base.clone())).cloned();
        }
        let field =
            self.fields(file, name.syntax()).into_iter().find(|it| it.name.text() == written.base);
        field.or_else(|| self.value(file, &written)).or_else(|| self.value(file, &unprimed))
    }

    /// Those of the project that an annotation can name without an import's help.
    pub(super) fn visible(&mut self, file: SourceFile, annotation: &SyntaxNode) -> Vec<Definition> {
        let mut all: Vec<_> = self.top_level(file).values().cloned().collect();
        all.sort_by_key(|it| it.name.syntax().text_range().start());
        all.extend(locals(annotation).map(|name| local_definition(file, name)));
        all
    }

    pub(super) fn value(&mut self, file: SourceFile, name: &QualifiedName) -> Option<Definition> {
        let file = self.program.declaring_file(file, name)?;
        self.top_level(file).get(&Key::Value(name.base.clone())).cloned()
    }

    /// The fields of the constructor whose invariant `node` stands in.
    fn fields(&mut self, file: SourceFile, node: &SyntaxNode) -> Vec<Definition> {
        let invariant = node.ancestors().find_map(ast::ConstructorInvariant::cast);
        let constructor = invariant.and_then(|it| self.value(file, &it.constructor()?.qualified()));
        let Some(Definition { file, name, .. }) = constructor else { return Vec::new() };
        let declaration = name.syntax().parent().into_iter().flat_map(|it| it.descendants());
        let labels = declaration.filter_map(ast::FieldDecl::cast).flat_map(|it| it.names());
        labels.map(|name| Definition { file, name, role: Role::Field }).collect()
    }

    fn top_level(&mut self, file: SourceFile) -> &HashMap<Key, Definition> {
        self.top_levels.entry(file).or_insert_with(|| {
            let module = self.program.parse(file).module();
            let contracts = module.annotations().flat_map(|it| it.syntax().children());
            let contracts =
                contracts.filter_map(ast::ContractDefinition::cast).filter_map(|it| it.name());
            let values = module.decls().flat_map(|it| declared(it.syntax()));
            let mut names = HashMap::new();
            for (name, role) in values.chain(contracts.map(|name| (name, Role::Type))) {
                let key = if role == Role::Type {
                    Key::Contract(name.text())
                } else {
                    Key::Value(name.text())
                };
                names.entry(key).or_insert(Definition { file, name, role });
            }
            names
        })
    }
}

fn local_definition(file: SourceFile, name: ast::Name) -> Definition {
    let is_annotated = name.syntax().ancestors().any(|it| super::is_annotation(&it));
    Definition { file, name, role: if is_annotated { Role::Parameter } else { Role::Variable } }
}

fn names_of(node: &SyntaxNode) -> impl Iterator<Item = ast::Name> + use<> {
    node.children().filter_map(ast::Name::cast)
}

fn declared(declaration: &SyntaxNode) -> Vec<(ast::Name, Role)> {
    let own = |node: &SyntaxNode, role| Vec::from_iter(names_of(node).map(|name| (name, role)));
    match declaration.kind() {
        FUNCTION_CLAUSE if patterns(declaration).next().is_none() => {
            own(declaration, Role::Variable)
        }
        FUNCTION_CLAUSE | FOREIGN_DECL => own(declaration, Role::Function),
        PAT_BIND => {
            bound_by_patterns(declaration).into_iter().map(|it| (it, Role::Variable)).collect()
        }
        PATTERN_SYNONYM => own(declaration, Role::Constructor),
        DATA_DECL | CLASS_DECL => {
            Vec::from_iter(declaration.descendants().flat_map(|it| match it.kind() {
                CONSTRUCTOR | GADT_CONSTRUCTOR => own(&it, Role::Constructor),
                FIELD_DECL => own(&it, Role::Field),
                SIGNATURE => own(&it, Role::Function),
                _ => Vec::new(),
            }))
        }
        _ => Vec::new(),
    }
}

fn is_binder(name: &ast::Name) -> bool {
    name.syntax().parent().is_some_and(|parent| match parent.kind() {
        VAR_PAT | AS_PAT | BINDING_CONTRACT | TVAR_CONTRACT => true,
        FIELD_PAT => patterns(&parent).next().is_none(),
        _ => false,
    })
}

fn is_in_state(binder: &ast::Name) -> bool {
    let is_state = |node: &SyntaxNode| {
        let action = node.parent().and_then(ast::StmContract::cast);
        action.is_some_and(|it| it.result().is_some_and(|result| result.syntax() != node))
    };
    binder.syntax().ancestors().any(|it| is_state(&it))
}

fn patterns(node: &SyntaxNode) -> impl Iterator<Item = SyntaxNode> + use<> {
    node.children().filter(|it| ast::Pat::can_cast(it.kind()))
}

fn bound_by_patterns(node: &SyntaxNode) -> Vec<ast::Name> {
    patterns(node)
        .flat_map(|it| it.descendants())
        .filter_map(ast::Name::cast)
        .filter(is_binder)
        .collect()
}

/// What a statement, a `let` or a `where` brings into scope.
pub(super) fn bound_by(node: &SyntaxNode) -> Vec<ast::Name> {
    match node.kind() {
        BIND_STMT | PAT_BIND => bound_by_patterns(node),
        FUNCTION_CLAUSE => names_of(node).collect(),
        LET_STMT | REC_STMT | WHERE_CLAUSE | DECL_LIST | QUALIFIERS => {
            node.children().flat_map(|it| bound_by(&it)).collect()
        }
        _ => Vec::new(),
    }
}

/// The local names in scope at `node`, innermost first.
pub(crate) fn locals(node: &SyntaxNode) -> impl Iterator<Item = ast::Name> + use<> {
    let at = node.clone();
    node.ancestors().zip(node.ancestors().skip(1)).flat_map(move |(child, parent)| {
        let children = |kind| {
            parent.children().filter(move |it| it.kind() == kind).flat_map(|it| bound_by(&it))
        };
        match parent.kind() {
            FUNCTION_CLAUSE | LAMBDA_EXPR | ALTERNATIVE | CONSTRUCTOR_INVARIANT => {
                bound_by_patterns(&parent)
            }
            RHS => children(WHERE_CLAUSE).collect(),
            LET_EXPR | LET_STMT => children(DECL_LIST).collect(),
            COMPREHENSION_EXPR if child.kind() != QUALIFIERS => children(QUALIFIERS).collect(),
            DO_EXPR | GUARDED_EXPR | QUALIFIERS => {
                let earlier = std::iter::successors(child.prev_sibling(), SyntaxNode::prev_sibling);
                earlier.flat_map(|it| bound_by(&it)).collect()
            }
            ANNOTATION => bound_in_contract(&child, &at),
            _ => Vec::new(),
        }
    })
}

/// A contract's names scope over the rest of it, but not out of the contract of a function.
fn bound_in_contract(body: &SyntaxNode, at: &SyntaxNode) -> Vec<ast::Name> {
    let reaches = |node: &SyntaxNode| {
        let scope = node
            .ancestors()
            .find(|it| matches!(it.kind(), FUNCTION_CONTRACT | CONTRACT_DEFINITION));
        node.text_range().start() <= at.text_range().start()
            && scope.is_none_or(|it| it.text_range().contains_range(at.text_range()))
    };
    let mut names: Vec<_> = (body.descendants().filter(reaches))
        .flat_map(|node| match node.kind() {
            PREDICATE_CONTRACT => bound_by_patterns(&node),
            BINDING_CONTRACT | TVAR_CONTRACT => names_of(&node).collect(),
            _ => Vec::new(),
        })
        .collect();
    names.reverse();
    names.extend(
        body.children().filter_map(ast::ContractDefinition::cast).filter_map(|it| it.name()),
    );
    names
}
