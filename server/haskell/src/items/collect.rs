//! One pass over the declarations of a file.

use std::sync::Arc;

use base::SourceFile;
use haskell_syntax::ast::{self, Decl};
use haskell_syntax::{AstNode, Extension, Parse, SyntaxKind, SyntaxNode};
use rustc_hash::FxHashMap;
use salsa::Database;

use super::*;
use crate::ir::{ConstructorId, External, Namespace};
use crate::names::{Entity, Opening, Space, Supply};

pub(super) struct Collector<'db> {
    pub(super) db: &'db dyn Database,
    pub(super) file: SourceFile,
    pub(super) tree: ItemTree,
    pub(super) names: Table,
    pub(super) pieces: FxHashMap<DefId, Vec<(Green, TextRange)>>,
    ordinals: FxHashMap<(Name, Namespace), u32>,
    signatures: Signatures,
    /// The top-level functions, and pattern synonyms, by name.
    pub(super) values: FxHashMap<Name, DefId>,
}

type Signatures = FxHashMap<Name, (Detached<ast::Type>, SyntaxNode)>;

pub(super) fn collect(db: &dyn Database, file: SourceFile, parse: Parse) -> ParsedFile {
    let module = parse.module();
    let mut collector = Collector {
        db,
        file,
        tree: ItemTree {
            header: header::header(&module),
            imports: header::imports(&module),
            extensions: parse.extensions(),
            ..ItemTree::default()
        },
        names: Table::default(),
        pieces: FxHashMap::default(),
        ordinals: FxHashMap::default(),
        signatures: Signatures::default(),
        values: FxHashMap::default(),
    };
    let mut broken = Vec::new();
    let mut previous = None;
    for decl in module.decls() {
        collector.declaration(&decl);
        if let Decl::BrokenDecl(decl) = &decl {
            broken.push((decl.clone(), previous));
        }
        previous = Some(decl);
    }
    collector.attach_signatures();
    for (decl, previous) in broken {
        collector.broken(&decl, previous.as_ref());
    }
    let text = file.text(db);
    let annotations = module.annotations_within(|range| parse.may_spell(text, range, "{-"));
    annotations.for_each(|annotation| collector.annotation(&annotation));

    let Collector { mut tree, names, pieces, .. } = collector;
    let has_body = |def: &DefId| tree.defs[def].definition == Definition::Function;
    tree.functions = tree.values.iter().copied().filter(has_body).collect();
    tree.names = Arc::new(names);
    ParsedFile { parse, items: Arc::new(tree), pieces }
}

impl Collector<'_> {
    fn declaration(&mut self, decl: &Decl) -> Option<()> {
        match decl {
            Decl::Signature(it) => record_signature(it.names(), it.ty(), &mut self.signatures),
            Decl::PatternSignature(it) => {
                record_signature(it.names(), it.ty(), &mut self.signatures)
            }
            Decl::FunctionClause(clause) => {
                let name = clause.name()?.text();
                match self.values.get(&name) {
                    Some(&def) => self.add_piece(def, clause.syntax()),
                    None => drop(self.value(name, form_of(clause), clause.syntax())),
                }
            }
            Decl::PatBind(bind) => self.pattern_binding(bind)?,
            Decl::FixityDecl(fixity) => self.fixity(fixity),
            Decl::DataDecl(data) => self.data(data),
            Decl::TypeSynonym(synonym) => {
                let item = TypeItem::Synonym(Detached::new(synonym));
                self.add_type(synonym.head()?.name()?.text(), item, None);
            }
            Decl::ClassDecl(class) => self.class(class)?,
            Decl::InstanceDecl(instance) => self.instance(instance)?,
            Decl::DerivingDecl(deriving) => {
                let source = InstanceSource::Standalone(Detached::new(deriving));
                self.tree
                    .instances
                    .push(InstanceItem { class: head_name(deriving.head()?)?, source });
            }
            Decl::DefaultDecl(_) => self.tree.has_own_defaults = true,
            Decl::ForeignDecl(foreign) if foreign.import_token().is_some() => {
                let def = self.value(foreign.name()?.text(), Form::Bodiless, foreign.syntax());
                let item = self.tree.defs.get_mut(&def)?;
                item.signature = Some(Detached::new(&foreign.ty()?));
                if crate::library::contains(self.db, self.file) {
                    item.definition = Definition::Primitive;
                }
            }
            Decl::FamilyDecl(family) => {
                self.add_type(family.head()?.name()?.text(), TypeItem::Family, None);
            }
            Decl::PatternSynonym(synonym) => self.pattern_synonym(synonym)?,
            Decl::SpliceDecl(_) => self.open(Supply::NoSource),
            _ => {}
        }
        Some(())
    }

    fn module_name(&self) -> Name {
        crate::project::declared_name(self.db, self.file).clone()
    }

    pub(super) fn open(&mut self, supply: Supply) {
        self.names.open(Opening { module: self.module_name(), supply });
    }

    fn add_def(
        &mut self,
        name: Name,
        namespace: Namespace,
        item: DefItem,
        at: &SyntaxNode,
    ) -> DefId {
        let ordinal = self.ordinals.entry((name.clone(), namespace)).or_default();
        let def = DefId::new(self.db, self.file, name, namespace, *ordinal);
        *ordinal += 1;
        if namespace != Namespace::Annotation {
            self.tree.values.push(def);
        }
        self.tree.defs.insert(def, item);
        self.add_piece(def, at);
        def
    }

    fn add_piece(&mut self, def: DefId, node: &SyntaxNode) {
        self.pieces.entry(def).or_default().push((Green::of(node), node.text_range()));
    }

    pub(super) fn value(&mut self, name: Name, form: Form, at: &SyntaxNode) -> DefId {
        let def = self.add_def(name.clone(), Namespace::Value, item(form, Owner::Module), at);
        self.names.insert(Space::Value, name.clone(), Entity::Value(def), None);
        self.values.insert(name, def);
        def
    }

    pub(super) fn add_type(
        &mut self,
        name: Name,
        item: TypeItem,
        parent: Option<TypeId>,
    ) -> TypeId {
        let id = TypeId::new(self.db, self.file, name.clone());
        self.names.insert(Space::Type, name.clone(), Entity::Type(id), parent);
        self.tree.types.insert(name, item);
        id
    }

    fn attach_signatures(&mut self) {
        let mut signatures: Vec<_> = std::mem::take(&mut self.signatures).into_iter().collect();
        signatures.sort_by_key(|(_, (_, name))| name.text_range().start());
        for (name, (ty, at)) in signatures {
            let matcher = DefId::new(self.db, self.file, matcher_name(&name), Namespace::Value, 0);
            let def = match self.values.get(&name) {
                Some(&def) => def,
                None => self.value(name, Form::Bodiless, &at),
            };
            for def in [def, matcher] {
                self.tree.defs.entry(def).and_modify(|item| item.signature = Some(ty.clone()));
            }
        }
    }

    fn fixity(&mut self, decl: &ast::FixityDecl) {
        self.tree.fixities.extend(decl.names().map(|name| (name.text(), decl.fixity())));
    }

    fn pattern_binding(&mut self, bind: &ast::PatBind) -> Option<()> {
        let pattern = bind.pat()?;
        let variables = pattern_variables(&pattern);
        let name = Name::from(format!("({})", variables.join(", ")));
        let whole = item(Form::Whole, Owner::Module);
        let whole = self.add_def(name, Namespace::Value, whole, bind.syntax());
        for variable in variables {
            self.value(variable, Form::Part(whole), pattern.syntax());
        }
        let mut records = pattern.syntax().descendants().filter_map(ast::RecordPat::cast);
        if records.any(|record| record.dot_dot_token().is_some()) {
            self.open(Supply::Doubtful);
        }
        Some(())
    }

    fn pattern_synonym(&mut self, synonym: &ast::PatternSynonym) -> Option<()> {
        let name = synonym.name()?.text();
        let parameters: Vec<_> =
            synonym.parameters().filter_map(|it| Some(it.name()?.text())).collect();
        let is_record =
            synonym.syntax().children_with_tokens().any(|it| it.kind() == SyntaxKind::L_BRACE);
        let labels = if is_record { parameters.clone() } else { Vec::new() };
        let matcher = item(Form::Matcher { arity: parameters.len() }, Owner::Module);
        self.add_def(matcher_name(&name), Namespace::Value, matcher, synonym.syntax());
        let builder = self.value(name, Form::Builder { parameters }, synonym.syntax());
        for label in labels {
            self.value(label, Form::SynonymField(builder), synonym.syntax());
        }
        Some(())
    }

    /// A name that is declared here, by something that is not modelled.
    fn opaque(&mut self, name: Name, parent: Option<TypeId>) {
        let external = External { name: name.clone(), modules: [self.module_name()].into() };
        self.names.insert(Space::Value, name, Entity::External(external), parent);
    }

    fn data(&mut self, decl: &ast::DataDecl) {
        let Some(name) = decl.head().and_then(|head| head.name()) else {
            for (name, labels) in constructors_of(decl) {
                self.opaque(name, None);
                labels.iter().for_each(|label| self.opaque(label.text(), None));
            }
            return;
        };
        let data = self.add_type(name.text(), TypeItem::Data(Detached::new(decl)), None);
        let mut seen = rustc_hash::FxHashSet::default();
        for (index, (name, labels)) in (0..).zip(constructors_of(decl)) {
            let constructor = Entity::Constructor(ConstructorId { data, index });
            self.names.insert(Space::Value, name, constructor, Some(data));
            for label in labels.iter().filter(|label| seen.insert(label.text())) {
                let definition = Definition::Selector { data, label: label.text() };
                let selector = DefItem { definition, ..item(Form::Bodiless, Owner::Module) };
                let def = self.add_def(label.text(), Namespace::Value, selector, label.syntax());
                self.names.insert(Space::Label, label.text(), Entity::Value(def), Some(data));
                if self.tree.extensions.contains(Extension::FieldSelectors) {
                    self.names.insert(Space::Value, label.text(), Entity::Value(def), Some(data));
                }
            }
        }
        for clause in decl.derivings() {
            for ty in clause.each_class() {
                let (clause, class) = (Detached::new(&clause), Detached::new(&ty));
                let source = InstanceSource::Clause { data, clause, class };
                self.tree
                    .instances
                    .extend(head_name(ty).map(|class| InstanceItem { class, source }));
            }
        }
    }

    fn class(&mut self, decl: &ast::ClassDecl) -> Option<()> {
        let head = decl.head()?;
        let class = TypeId::new(self.db, self.file, head.name()?.text());
        let members: Vec<_> = decl.where_clause().iter().flat_map(|it| it.decls()).collect();
        let mut methods = Vec::new();
        for member in &members {
            match member {
                Decl::Signature(signature) => {
                    for name in signature.names() {
                        let method = DefItem {
                            definition: Definition::Method { class },
                            signature: signature.ty().as_ref().map(Detached::new),
                            ..item(Form::Bodiless, Owner::Class(class))
                        };
                        let def =
                            self.add_def(name.text(), Namespace::Value, method, name.syntax());
                        self.names.insert(
                            Space::Value,
                            name.text(),
                            Entity::Value(def),
                            Some(class),
                        );
                        methods.push(def);
                    }
                }
                Decl::FixityDecl(fixity) => self.fixity(fixity),
                Decl::FamilyDecl(family) => {
                    if let Some(name) = family.head().and_then(|head| head.name()) {
                        self.add_type(name.text(), TypeItem::Family, Some(class));
                    }
                }
                _ => {}
            }
        }
        let item = ClassItem {
            parameters: head.binders().filter_map(|it| Some(it.name()?.text())).collect(),
            context: decl.context().as_ref().map(Detached::new),
            dependencies: decl.dependencies().map(|it| Detached::new(&it)).collect(),
            methods,
            defaults: self.methods(&members, Namespace::DefaultMethod, Owner::Class(class)),
        };
        self.add_type(head.name()?.text(), TypeItem::Class(item), None);
        Some(())
    }

    fn instance(&mut self, decl: &ast::InstanceDecl) -> Option<()> {
        let class = head_name(decl.head()?)?;
        let members: Vec<_> = decl.where_clause().iter().flat_map(|it| it.decls()).collect();
        for member in &members {
            if let Decl::DataDecl(data) = member {
                self.data(data);
            }
        }
        let owner = Owner::Instance(self.tree.instances.len());
        let methods = self.methods(&members, Namespace::InstanceMethod, owner);
        let source =
            match members.iter().any(|it| matches!(it, Decl::PatBind(_) | Decl::SpliceDecl(_))) {
                true => InstanceSource::NotParsed,
                false => InstanceSource::Written {
                    context: decl.context().as_ref().map(Detached::new),
                    head: Detached::new(&decl.head()?),
                    methods,
                },
            };
        self.tree.instances.push(InstanceItem { class, source });
        Some(())
    }

    fn methods(
        &mut self,
        members: &[Decl],
        namespace: Namespace,
        owner: Owner,
    ) -> Vec<(Name, DefId)> {
        let mut signatures = Signatures::default();
        for member in members {
            if let Decl::Signature(signature) = member {
                record_signature(signature.names(), signature.ty(), &mut signatures);
            }
        }
        let mut methods: Vec<(Name, DefId)> = Vec::new();
        for member in members {
            let Decl::FunctionClause(clause) = member else { continue };
            let Some(name) = clause.name().map(|it| it.text()) else { continue };
            match methods.iter().rfind(|(other, _)| *other == name) {
                Some(&(_, def)) => self.add_piece(def, clause.syntax()),
                None => {
                    let signature = signatures.remove(&name).map(|(ty, _)| ty);
                    let method = DefItem { signature, ..item(form_of(clause), owner) };
                    methods.push((
                        name.clone(),
                        self.add_def(name, namespace, method, clause.syntax()),
                    ));
                }
            }
        }
        methods
    }

    fn annotation(&mut self, annotation: &ast::Annotation) {
        use ast::AnnotationBody::*;
        let (subject, keyword, form) = match annotation.body() {
            Some(Invariant(_) | ContractInvariant(_)) => (None, "INVARIANT", Form::Annotation),
            Some(ConstructorInvariant(it)) => (it.constructor(), "INVARIANT", Form::Annotation),
            Some(ContractSignature(it)) => (it.name(), "CONTRACT", Form::Annotation),
            Some(ContractDefinition(it)) => (it.name(), "CONTRACT", Form::NamedContract),
            Some(Assumption(it)) => (it.name(), "ASSUME", Form::Assumption),
            Some(Lemma(_)) => (None, "LEMMA", Form::Annotation),
            Some(BrokenAnnotation(_)) | None => (None, "annotation", Form::Annotation),
        };
        let name = subject.map_or(Name::new_static(keyword), |it| it.text());
        let item = item(form.clone(), Owner::Module);
        let def = self.add_def(name.clone(), Namespace::Annotation, item, annotation.syntax());
        if form == Form::NamedContract {
            self.names.insert(Space::Contract, name, Entity::Value(def), None);
        }
        self.tree.annotations.push(def);
    }
}

fn item(form: Form, owner: Owner) -> DefItem {
    let definition = match form {
        Form::Bodiless => Definition::Foreign,
        Form::Annotation | Form::Assumption | Form::NamedContract => Definition::Annotation,
        _ => Definition::Function,
    };
    DefItem { definition, form, owner, signature: None }
}

fn form_of(clause: &ast::FunctionClause) -> Form {
    if clause.parameters().next().is_some() { Form::Function } else { Form::Constant }
}

fn record_signature(
    names: impl Iterator<Item = ast::Name>,
    ty: Option<ast::Type>,
    signatures: &mut Signatures,
) {
    let Some(ty) = ty else { return };
    signatures.extend(names.map(|name| (name.text(), (Detached::new(&ty), name.syntax().clone()))));
}

/// The class of an instance's head, or of one item of a `deriving` clause.
fn head_name(mut ty: ast::Type) -> Option<ast::QualifiedName> {
    loop {
        ty = match ty {
            ast::Type::ConType(it) => return Some(it.name()?.qualified()),
            ast::Type::InfixType(it) => return Some(it.operators().next()?.qualified()),
            ast::Type::AppType(it) => it.head()?,
            ast::Type::ParenType(it) => it.ty()?,
            ast::Type::ForallType(it) => it.ty()?,
            ast::Type::QualifiedType(it) => it.ty()?,
            _ => return None,
        }
    }
}

/// Each constructor's name and labels, in order.
fn constructors_of(decl: &ast::DataDecl) -> Vec<(Name, Vec<ast::Name>)> {
    let labels = |record: Option<ast::RecordFields>| -> Vec<_> {
        record.iter().flat_map(|it| it.fields()).flat_map(|field| field.names()).collect()
    };
    let plain = decl.constructors().filter_map(|it| Some((it.name()?.text(), labels(it.record()))));
    let generalised = decl
        .gadt_constructors()
        .flat_map(|it| it.names().map(move |name| (name.text(), labels(it.record()))));
    plain.chain(generalised).collect()
}

/// The variables that a pattern spells out. Those of a record wildcard are not among them.
pub(crate) fn pattern_variables(pattern: &ast::Pat) -> Vec<Name> {
    let mut names = Vec::new();
    let mut walk = pattern.syntax().preorder();
    while let Some(event) = walk.next() {
        let rowan::WalkEvent::Enter(node) = event else { continue };
        let binds = matches!(node.kind(), SyntaxKind::VAR_PAT | SyntaxKind::AS_PAT)
            || ast::FieldPat::cast(node.clone()).is_some_and(|field| field.pat().is_none());
        if binds {
            names.extend(node.children().find_map(ast::Name::cast).map(|name| name.text()));
        } else if ast::Expr::can_cast(node.kind()) {
            walk.skip_subtree();
        }
    }
    names
}
