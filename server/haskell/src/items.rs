//! What a file declares. The item tree holds no bodies and no offsets, so that typing within a
//! body leaves it as it is.

mod broken;
mod collect;
mod header;
mod hints;
mod spelling;

use std::marker::PhantomData;
use std::sync::Arc;

use base::{SourceFile, TextRange};
use haskell_syntax::fixity::Fixity;
use haskell_syntax::{AstNode, Extensions, Haskell, Parse, SyntaxKind, SyntaxNode, ast};
use rowan::{GreenNode, Language};
use rustc_hash::FxHashMap;
use salsa::Database;

pub(crate) use collect::pattern_variables;
pub(crate) use header::{Export, Header, Import, ImportList, ListItem};

use crate::ir::{DefId, Definition, Name, TypeId};
use crate::names::Table;
use crate::{Program, Project};

/// A subtree. One that an edit has left alone is most often the very same, and then it is not walked.
#[derive(Clone, Debug, Eq)]
pub(crate) struct Green(GreenNode);

impl PartialEq for Green {
    fn eq(&self, other: &Green) -> bool {
        std::ptr::eq(&*self.0, &*other.0) || self.0 == other.0
    }
}

impl Green {
    fn of(node: &SyntaxNode) -> Green {
        Green(node.green().into_owned())
    }

    pub(crate) fn root(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.0.clone())
    }

    /// Whether some node in it is of such a kind. Unlike the typed tree, it allocates no node.
    pub(crate) fn holds(&self, is_wanted: impl Fn(SyntaxKind) -> bool) -> bool {
        let mut pending = vec![&*self.0];
        while let Some(node) = pending.pop() {
            if is_wanted(Haskell::kind_from_raw(node.kind())) {
                return true;
            }
            pending.extend(node.children().filter_map(|child| child.into_node()));
        }
        false
    }
}

/// A piece of syntax apart from its file. It equals the same text anywhere else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Detached<N>(Green, PhantomData<fn() -> N>);

impl<N: AstNode<Language = Haskell>> Detached<N> {
    pub(crate) fn new(node: &N) -> Detached<N> {
        Detached(Green::of(node.syntax()), PhantomData)
    }

    pub(crate) fn node(&self) -> N {
        N::cast(self.0.root()).expect("it was made from such a node")
    }
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct ItemTree {
    pub(crate) header: Header,
    pub(crate) imports: Vec<Import>,
    pub(crate) extensions: Extensions,
    /// The names that the file itself defines.
    pub(crate) names: Arc<Table>,
    /// Names that a declaration which did not parse may define.
    pub(crate) doubtful: Vec<Name>,
    pub(crate) fixities: FxHashMap<Name, Fixity>,
    pub(crate) defs: FxHashMap<DefId, DefItem>,
    /// Every definition but the annotations, in order.
    pub(crate) values: Vec<DefId>,
    pub(crate) functions: Vec<DefId>,
    pub(crate) annotations: Vec<DefId>,
    pub(crate) types: FxHashMap<Name, TypeItem>,
    pub(crate) instances: Vec<InstanceItem>,
    /// A `default` declaration changes what an ambiguous literal means.
    pub(crate) has_own_defaults: bool,
}

impl ItemTree {
    /// A listing from the paper has no header and no imports.
    pub(crate) fn is_listing(&self) -> bool {
        self.header == Header::Absent && self.imports.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DefItem {
    pub(crate) definition: Definition,
    pub(crate) form: Form,
    pub(crate) owner: Owner,
    pub(crate) signature: Option<Detached<ast::Type>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Bodiless,
    /// Clauses with parameters.
    Function,
    /// A clause with none, which the monomorphism restriction covers.
    Constant,
    /// The right side of a pattern binding.
    Whole,
    /// A variable of the pattern that is bound to this whole.
    Part(DefId),
    /// A pattern synonym as an expression.
    Builder {
        parameters: Vec<Name>,
    },
    /// A pattern synonym as a function that gives `Just` its parameters.
    Matcher {
        arity: usize,
    },
    /// A selector of this record pattern synonym.
    SynonymField(DefId),
    Annotation,
    Assumption,
    NamedContract,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Module,
    Class(TypeId),
    Instance(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TypeItem {
    Data(Detached<ast::DataDecl>),
    Synonym(Detached<ast::TypeSynonym>),
    Class(ClassItem),
    Family,
    NotParsed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ClassItem {
    pub(crate) parameters: Vec<Name>,
    pub(crate) context: Option<Detached<ast::Context>>,
    pub(crate) dependencies: Vec<Detached<ast::FunctionalDependency>>,
    pub(crate) methods: Vec<DefId>,
    pub(crate) defaults: Vec<(Name, DefId)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct InstanceItem {
    pub(crate) class: ast::QualifiedName,
    pub(crate) source: InstanceSource,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum InstanceSource {
    Written {
        context: Option<Detached<ast::Context>>,
        head: Detached<ast::Type>,
        methods: Vec<(Name, DefId)>,
    },
    /// One class of a `deriving` clause.
    Clause {
        data: TypeId,
        clause: Detached<ast::DerivingClause>,
        class: Detached<ast::Type>,
    },
    Standalone(Detached<ast::DerivingDecl>),
    NotParsed,
}

/// A file's tree, with the declarations of each definition.
#[derive(Debug)]
pub(crate) struct ParsedFile {
    pub(crate) parse: Parse,
    items: Arc<ItemTree>,
    /// Ranges are in the expanded tree.
    pub(crate) pieces: FxHashMap<DefId, Vec<(Green, TextRange)>>,
}

#[salsa::tracked(lru = 64, no_eq)]
pub(crate) fn parsed_file(db: &dyn Database, project: Project, file: SourceFile) -> ParsedFile {
    collect::collect(db, file, crate::project::parse(db, project, file))
}

#[salsa::tracked(returns(deref))]
fn item_tree(db: &dyn Database, project: Project, file: SourceFile) -> Arc<ItemTree> {
    Arc::clone(&parsed_file(db, project, file).items)
}

/// The clauses of a definition. Lowering reads these and not the file, so it is not repeated when
/// the rest of the file changes.
#[salsa::tracked(lru = 8192)]
pub(crate) fn def_syntax(db: &dyn Database, project: Project, def: DefId) -> Vec<Green> {
    let pieces = parsed_file(db, project, def.file(db)).pieces.get(&def);
    pieces.into_iter().flatten().map(|(green, _)| green.clone()).collect()
}

pub(crate) fn keep_syntax_of(db: &mut dyn Database, definitions: usize) {
    def_syntax::set_lru_capacity(db, definitions);
}

#[salsa::tracked(returns(as_ref))]
fn def_item(db: &dyn Database, project: Project, def: DefId) -> Option<DefItem> {
    item_tree(db, project, def.file(db)).defs.get(&def).cloned()
}

impl<'db> Program<'db> {
    pub(crate) fn items(self, file: SourceFile) -> &'db ItemTree {
        item_tree(self.db, self.project, file)
    }

    /// `None` for an implicit variable, and for a name that only a broken declaration mentions.
    pub(crate) fn def_item(self, def: DefId) -> Option<&'db DefItem> {
        def_item(self.db, self.project, def)
    }

    pub(crate) fn type_item(self, id: TypeId) -> Option<&'db TypeItem> {
        self.items(id.file(self.db)).types.get(id.name(self.db))
    }
}

const MATCHER_PREFIX: &str = "pattern ";

/// The name of the definition that matches a pattern synonym. No program can spell it.
pub(crate) fn matcher_name(synonym: &str) -> Name {
    smol_str::format_smolstr!("{MATCHER_PREFIX}{synonym}")
}
