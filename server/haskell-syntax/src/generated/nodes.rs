//! Generated from `grammar/haskell.ungram` by `cargo run -p interlock-codegen`.
#![allow(dead_code, unused_macros, clippy::enum_variant_names, clippy::wrong_self_convention)]

use rowan::ast::AstNode;

use super::kind::{Haskell as Language, SyntaxKind, SyntaxNode, SyntaxToken};

fn token(parent: &SyntaxNode, kinds: &[SyntaxKind]) -> Option<SyntaxToken> {
    parent.children_with_tokens().filter_map(|it| it.into_token()).find(|it| kinds.contains(&it.kind()))
}

fn children<N: AstNode<Language = Language>>(parent: &SyntaxNode) -> impl Iterator<Item = N> + use<N> {
    parent.children().filter_map(N::cast)
}

fn after<N: AstNode<Language = Language>>(parent: &SyntaxNode, token: SyntaxKind) -> impl Iterator<Item = N> + use<N> {
    parent.children_with_tokens().skip_while(move |it| it.kind() != token).filter_map(|it| N::cast(it.into_node()?))
}

macro_rules! node {
    ($(#[$documentation:meta])* $name:ident = $kind:ident) => {
        $(#[$documentation])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(SyntaxNode);

        impl AstNode for $name {
            type Language = Language;
            fn can_cast(kind: SyntaxKind) -> bool { kind == SyntaxKind::$kind }
            fn cast(node: SyntaxNode) -> Option<Self> { Self::can_cast(node.kind()).then(|| Self(node)) }
            fn syntax(&self) -> &SyntaxNode { &self.0 }
        }
    };
}

macro_rules! choice {
    ($(#[$documentation:meta])* $name:ident = $($variant:ident)|*) => {
        $(#[$documentation])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant($variant)),* }

        impl AstNode for $name {
            type Language = Language;
            fn can_cast(kind: SyntaxKind) -> bool { $($variant::can_cast(kind))||* }
            fn cast(node: SyntaxNode) -> Option<Self> {
                let kind = node.kind();
                $(if $variant::can_cast(kind) { return $variant::cast(node).map(Self::$variant); })*
                None
            }
            fn syntax(&self) -> &SyntaxNode { match self { $(Self::$variant(it) => it.syntax()),* } }
        }

        $(impl From<$variant> for $name {
            fn from(node: $variant) -> Self { Self::$variant(node) }
        })*
    };
}

node! {
    /// `x`, `M.x`, `(+)`, `+`, `` `div` ``, `(,)` or, as a type, `[]` and `(->)`.
    Name = NAME
}
impl Name {
    pub fn var_id_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::VAR_ID]) }
    pub fn con_id_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CON_ID]) }
    pub fn var_sym_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::VAR_SYM]) }
    pub fn con_sym_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CON_SYM]) }
    pub fn qualified_var_id_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUALIFIED_VAR_ID]) }
    pub fn qualified_con_id_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUALIFIED_CON_ID]) }
    pub fn qualified_var_sym_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUALIFIED_VAR_SYM]) }
    pub fn qualified_con_sym_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUALIFIED_CON_SYM]) }
    pub fn backtick_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::BACKTICK]) }
}

node! {
    ModuleName = MODULE_NAME
}
impl ModuleName {
    pub fn con_id_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CON_ID]) }
    pub fn qualified_con_id_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUALIFIED_CON_ID]) }
}

node! {
    Literal = LITERAL
}
impl Literal {
    pub fn integer_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INTEGER]) }
    pub fn float_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::FLOAT]) }
    pub fn char_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CHAR]) }
    pub fn string_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::STRING]) }
}

node! {
    Module = MODULE
}
impl Module {
    pub fn header(&self) -> Option<ModuleHeader> { children(&self.0).next() }
    pub fn broken_header(&self) -> Option<BrokenHeader> { children(&self.0).next() }
    pub fn imports(&self) -> impl Iterator<Item = Import> + use<> { children(&self.0) }
    pub fn broken_imports(&self) -> impl Iterator<Item = BrokenImport> + use<> { children(&self.0) }
    pub fn decls(&self) -> impl Iterator<Item = Decl> + use<> { children(&self.0) }
}

node! {
    ModuleHeader = MODULE_HEADER
}
impl ModuleHeader {
    pub fn module_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::MODULE_KW]) }
    pub fn name(&self) -> Option<ModuleName> { children(&self.0).next() }
    pub fn exports(&self) -> Option<ExportList> { children(&self.0).next() }
    pub fn where_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::WHERE_KW]) }
}

node! {
    /// The tokens of a header that did not parse.
    BrokenHeader = BROKEN_HEADER
}
impl BrokenHeader {
    pub fn module_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::MODULE_KW]) }
}

node! {
    Import = IMPORT
}
impl Import {
    pub fn import_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IMPORT_KW]) }
    pub fn safe_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SAFE_KW]) }
    pub fn qualified_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUALIFIED_KW]) }
    pub fn package_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::STRING]) }
    pub fn module(&self) -> Option<ModuleName> { children(&self.0).next() }
    pub fn as_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::AS_KW]) }
    pub fn alias(&self) -> Option<ModuleName> { children(&self.0).nth(1) }
    pub fn hiding_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::HIDING_KW]) }
    pub fn list(&self) -> Option<ImportList> { children(&self.0).next() }
}

node! {
    /// The tokens of an import that did not parse.
    BrokenImport = BROKEN_IMPORT
}
impl BrokenImport {
    pub fn import_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IMPORT_KW]) }
}

choice! {
    Decl = Signature
        | FunctionClause
        | PatBind
        | FixityDecl
        | DataDecl
        | TypeSynonym
        | ClassDecl
        | InstanceDecl
        | DerivingDecl
        | DefaultDecl
        | DefaultSignature
        | ForeignDecl
        | FamilyDecl
        | TypeInstance
        | KindSignature
        | RoleDecl
        | PatternSynonym
        | PatternSignature
        | ImplicitBind
        | SpliceDecl
        | BrokenDecl
}

node! {
    ExportList = EXPORT_LIST
}
impl ExportList {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn exports(&self) -> impl Iterator<Item = Export> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

choice! {
    Export = Entity
        | ModuleExport
}

node! {
    /// An item of an export or import list.
    Entity = ENTITY
}
impl Entity {
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn pattern_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PATTERN_KW]) }
    pub fn data_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DATA_KW]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn members(&self) -> Option<MemberList> { children(&self.0).next() }
}

node! {
    ModuleExport = MODULE_EXPORT
}
impl ModuleExport {
    pub fn module_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::MODULE_KW]) }
    pub fn name(&self) -> Option<ModuleName> { children(&self.0).next() }
}

node! {
    MemberList = MEMBER_LIST
}
impl MemberList {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn dot_dot_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DOT_DOT]) }
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    ImportList = IMPORT_LIST
}
impl ImportList {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn entities(&self) -> impl Iterator<Item = Entity> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    Signature = SIGNATURE
}
impl Signature {
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
    pub fn comma_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COMMA]) }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    /// One clause, prefix or infix. `x = 1` is a clause with no parameters.
    FunctionClause = FUNCTION_CLAUSE
}
impl FunctionClause {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn parameters(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
    pub fn rhs(&self) -> Option<Rhs> { children(&self.0).next() }
}

node! {
    PatBind = PAT_BIND
}
impl PatBind {
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
    pub fn rhs(&self) -> Option<Rhs> { children(&self.0).next() }
}

node! {
    FixityDecl = FIXITY_DECL
}
impl FixityDecl {
    pub fn infix_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INFIX_KW]) }
    pub fn infixl_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INFIXL_KW]) }
    pub fn infixr_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INFIXR_KW]) }
    pub fn precedence(&self) -> Option<Literal> { children(&self.0).next() }
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn data_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DATA_KW]) }
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
}

node! {
    /// `data` or `newtype`. An instance of a data family has an `instance_head` instead of a `head`.
    DataDecl = DATA_DECL
}
impl DataDecl {
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn data_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DATA_KW]) }
    pub fn newtype_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::NEWTYPE_KW]) }
    pub fn instance_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INSTANCE_KW]) }
    pub fn forall(&self) -> Option<Forall> { children(&self.0).next() }
    pub fn context(&self) -> Option<Context> { children(&self.0).next() }
    pub fn head(&self) -> Option<DeclHead> { children(&self.0).next() }
    pub fn instance_head(&self) -> Option<Type> { children(&self.0).next() }
    pub fn kind_annotation(&self) -> Option<KindAnnotation> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn constructors(&self) -> impl Iterator<Item = Constructor> + use<> { children(&self.0) }
    pub fn where_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::WHERE_KW]) }
    pub fn gadt_constructors(&self) -> impl Iterator<Item = GadtConstructor> + use<> { children(&self.0) }
    pub fn derivings(&self) -> impl Iterator<Item = DerivingClause> + use<> { children(&self.0) }
}

node! {
    TypeSynonym = TYPE_SYNONYM
}
impl TypeSynonym {
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn head(&self) -> Option<DeclHead> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    ClassDecl = CLASS_DECL
}
impl ClassDecl {
    pub fn class_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CLASS_KW]) }
    pub fn context(&self) -> Option<Context> { children(&self.0).next() }
    pub fn head(&self) -> Option<DeclHead> { children(&self.0).next() }
    pub fn dependencies(&self) -> impl Iterator<Item = FunctionalDependency> + use<> { children(&self.0) }
    pub fn where_clause(&self) -> Option<WhereClause> { children(&self.0).next() }
}

node! {
    InstanceDecl = INSTANCE_DECL
}
impl InstanceDecl {
    pub fn instance_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INSTANCE_KW]) }
    pub fn forall(&self) -> Option<Forall> { children(&self.0).next() }
    pub fn context(&self) -> Option<Context> { children(&self.0).next() }
    pub fn head(&self) -> Option<Type> { children(&self.0).next() }
    pub fn where_clause(&self) -> Option<WhereClause> { children(&self.0).next() }
}

node! {
    DerivingDecl = DERIVING_DECL
}
impl DerivingDecl {
    pub fn deriving_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DERIVING_KW]) }
    pub fn stock_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::STOCK_KW]) }
    pub fn newtype_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::NEWTYPE_KW]) }
    pub fn anyclass_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ANYCLASS_KW]) }
    pub fn via(&self) -> Option<Via> { children(&self.0).next() }
    pub fn instance_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INSTANCE_KW]) }
    pub fn forall(&self) -> Option<Forall> { children(&self.0).next() }
    pub fn context(&self) -> Option<Context> { children(&self.0).next() }
    pub fn head(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    DefaultDecl = DEFAULT_DECL
}
impl DefaultDecl {
    pub fn default_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DEFAULT_KW]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    DefaultSignature = DEFAULT_SIGNATURE
}
impl DefaultSignature {
    pub fn default_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DEFAULT_KW]) }
    pub fn signature(&self) -> Option<Signature> { children(&self.0).next() }
}

node! {
    ForeignDecl = FOREIGN_DECL
}
impl ForeignDecl {
    pub fn foreign_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::FOREIGN_KW]) }
    pub fn import_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IMPORT_KW]) }
    pub fn export_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EXPORT_KW]) }
    pub fn entity_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::STRING]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    /// An open, closed or associated family.
    FamilyDecl = FAMILY_DECL
}
impl FamilyDecl {
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn data_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DATA_KW]) }
    pub fn family_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::FAMILY_KW]) }
    pub fn head(&self) -> Option<DeclHead> { children(&self.0).next() }
    pub fn kind_annotation(&self) -> Option<KindAnnotation> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn result(&self) -> Option<TypeBinder> { children(&self.0).next() }
    pub fn injectivity(&self) -> Option<FunctionalDependency> { children(&self.0).next() }
    pub fn where_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::WHERE_KW]) }
    pub fn equations(&self) -> impl Iterator<Item = TypeInstance> + use<> { children(&self.0) }
}

node! {
    /// An equation of a type family.
    TypeInstance = TYPE_INSTANCE
}
impl TypeInstance {
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn instance_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INSTANCE_KW]) }
    pub fn forall(&self) -> Option<Forall> { children(&self.0).next() }
    pub fn left(&self) -> Option<Type> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn right(&self) -> Option<Type> { children(&self.0).nth(1) }
}

node! {
    KindSignature = KIND_SIGNATURE
}
impl KindSignature {
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn kind_annotation(&self) -> Option<KindAnnotation> { children(&self.0).next() }
}

node! {
    RoleDecl = ROLE_DECL
}
impl RoleDecl {
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn role_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ROLE_KW]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    /// The `where` clause builds the value; its clauses are `PatBind`s of the synonym's own pattern.
    PatternSynonym = PATTERN_SYNONYM
}
impl PatternSynonym {
    pub fn pattern_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PATTERN_KW]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn parameters(&self) -> impl Iterator<Item = VarPat> + use<> { children(&self.0) }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn left_arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::LEFT_ARROW]) }
    pub fn definition(&self) -> Option<SynonymBody> { children(&self.0).next() }
    pub fn where_clause(&self) -> Option<WhereClause> { children(&self.0).next() }
}

node! {
    PatternSignature = PATTERN_SIGNATURE
}
impl PatternSignature {
    pub fn pattern_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PATTERN_KW]) }
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    ImplicitBind = IMPLICIT_BIND
}
impl ImplicitBind {
    pub fn implicit_id_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IMPLICIT_ID]) }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    /// Template Haskell at top level.
    SpliceDecl = SPLICE_DECL
}
impl SpliceDecl {
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    /// The tokens of a top-level declaration that did not parse.
    BrokenDecl = BROKEN_DECL
}
impl BrokenDecl {
    pub fn error_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ERROR]) }
}

node! {
    /// The declarations after `where` or `let`. It is absent if it would have no tokens.
    DeclList = DECL_LIST
}
impl DeclList {
    pub fn l_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACE]) }
    pub fn decls(&self) -> impl Iterator<Item = Decl> + use<> { children(&self.0) }
    pub fn semicolon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SEMICOLON]) }
    pub fn r_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACE]) }
}

node! {
    WhereClause = WHERE_CLAUSE
}
impl WhereClause {
    pub fn where_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::WHERE_KW]) }
    pub fn decl_list(&self) -> Option<DeclList> { children(&self.0).next() }
}

choice! {
    Type = VarType
        | ConType
        | AppType
        | FunType
        | InfixType
        | TupleType
        | ListType
        | ParenType
        | ForallType
        | QualifiedType
        | StrictType
        | LazyType
        | KindedType
        | KindArgument
        | LiteralType
        | WildcardType
        | StarType
        | PromotedType
        | PromotedListType
        | UnboxedType
        | ImplicitType
        | SpliceType
}

choice! {
    Pat = VarPat
        | WildcardPat
        | LiteralPat
        | ConPat
        | RecordPat
        | InfixPat
        | TuplePat
        | ListPat
        | ParenPat
        | AsPat
        | BangPat
        | LazyPat
        | ViewPat
        | TypedPat
        | TypeArgumentPat
        | OrPat
        | UnboxedPat
        | SplicePat
}

node! {
    /// The right side of a clause, a binding or a case alternative: a body or guards.
    Rhs = RHS
}
impl Rhs {
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
    pub fn body(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn guarded(&self) -> impl Iterator<Item = GuardedExpr> + use<> { children(&self.0) }
    pub fn where_clause(&self) -> Option<WhereClause> { children(&self.0).next() }
}

choice! {
    Expr = VarExpr
        | ConExpr
        | LiteralExpr
        | AppExpr
        | TypeArgument
        | InfixExpr
        | LeftSection
        | RightSection
        | ParenExpr
        | TupleExpr
        | TupleSection
        | ListExpr
        | RangeExpr
        | ComprehensionExpr
        | LambdaExpr
        | LambdaCaseExpr
        | LetExpr
        | IfExpr
        | MultiWayIfExpr
        | CaseExpr
        | DoExpr
        | RecordExpr
        | FieldExpr
        | ProjectionExpr
        | TypedExpr
        | NegatedExpr
        | HoleExpr
        | LabelExpr
        | ImplicitExpr
        | UnboxedExpr
        | ProcExpr
        | StaticExpr
        | QuoteExpr
        | SpliceExpr
}

node! {
    GuardedExpr = GUARDED_EXPR
}
impl GuardedExpr {
    pub fn pipe_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PIPE]) }
    pub fn guards(&self) -> impl Iterator<Item = Stmt> + use<> { children(&self.0) }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
    pub fn body(&self) -> Option<Expr> { children(&self.0).next() }
}

choice! {
    Stmt = BindStmt
        | LetStmt
        | ExprStmt
        | RecStmt
        | TransformStmt
        | InvariantStmt
}

node! {
    Forall = FORALL
}
impl Forall {
    pub fn forall_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::FORALL_KW]) }
    pub fn binders(&self) -> impl Iterator<Item = TypeBinder> + use<> { children(&self.0) }
    pub fn dot_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DOT]) }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
}

node! {
    Context = CONTEXT
}
impl Context {
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn fat_arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::FAT_ARROW]) }
}

node! {
    /// What a type or class declaration defines, prefix or infix.
    DeclHead = DECL_HEAD
}
impl DeclHead {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn binders(&self) -> impl Iterator<Item = TypeBinder> + use<> { children(&self.0) }
}

node! {
    KindAnnotation = KIND_ANNOTATION
}
impl KindAnnotation {
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    /// `K a b`, `a :+ b` or `K { … }`.
    Constructor = CONSTRUCTOR
}
impl Constructor {
    pub fn forall(&self) -> Option<Forall> { children(&self.0).next() }
    pub fn context(&self) -> Option<Context> { children(&self.0).next() }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn fields(&self) -> impl Iterator<Item = Type> + use<> { children(&self.0) }
    pub fn record(&self) -> Option<RecordFields> { children(&self.0).next() }
}

node! {
    GadtConstructor = GADT_CONSTRUCTOR
}
impl GadtConstructor {
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn forall(&self) -> Option<Forall> { children(&self.0).next() }
    pub fn context(&self) -> Option<Context> { children(&self.0).next() }
    pub fn record(&self) -> Option<RecordFields> { children(&self.0).next() }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    /// `classes` is one class, or a tuple of them.
    DerivingClause = DERIVING_CLAUSE
}
impl DerivingClause {
    pub fn deriving_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DERIVING_KW]) }
    pub fn stock_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::STOCK_KW]) }
    pub fn newtype_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::NEWTYPE_KW]) }
    pub fn anyclass_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ANYCLASS_KW]) }
    pub fn classes(&self) -> Option<Type> { children(&self.0).next() }
    pub fn via(&self) -> Option<Via> { children(&self.0).next() }
}

node! {
    /// `a`, `(a :: k)`, `{a}` or `@a`.
    TypeBinder = TYPE_BINDER
}
impl TypeBinder {
    pub fn at_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::AT]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn kind_annotation(&self) -> Option<KindAnnotation> { children(&self.0).next() }
}

node! {
    RecordFields = RECORD_FIELDS
}
impl RecordFields {
    pub fn l_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACE]) }
    pub fn fields(&self) -> impl Iterator<Item = FieldDecl> + use<> { children(&self.0) }
    pub fn r_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACE]) }
}

node! {
    FieldDecl = FIELD_DECL
}
impl FieldDecl {
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    Via = VIA
}
impl Via {
    pub fn via_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::VIA_KW]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    FunctionalDependency = FUNCTIONAL_DEPENDENCY
}
impl FunctionalDependency {
    pub fn names(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
}

node! {
    VarPat = VAR_PAT
}
impl VarPat {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    SynonymBody = SYNONYM_BODY
}
impl SynonymBody {
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
}

node! {
    VarType = VAR_TYPE
}
impl VarType {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    ConType = CON_TYPE
}
impl ConType {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    AppType = APP_TYPE
}
impl AppType {
    pub fn head(&self) -> Option<Type> { children(&self.0).next() }
    pub fn arguments(&self) -> impl Iterator<Item = Type> + use<> { children(&self.0).skip(1) }
}

node! {
    FunType = FUN_TYPE
}
impl FunType {
    pub fn parameter(&self) -> Option<Type> { children(&self.0).next() }
    pub fn multiplicity(&self) -> Option<Multiplicity> { children(&self.0).next() }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
    pub fn result(&self) -> Option<Type> { children(&self.0).nth(1) }
}

node! {
    /// A flat chain; see `InfixType::chain`.
    InfixType = INFIX_TYPE
}
impl InfixType {
    pub fn operands(&self) -> impl Iterator<Item = Type> + use<> { children(&self.0) }
    pub fn operators(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
}

node! {
    /// `()` has no elements.
    TupleType = TUPLE_TYPE
}
impl TupleType {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn elements(&self) -> impl Iterator<Item = Type> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    ListType = LIST_TYPE
}
impl ListType {
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn element(&self) -> Option<Type> { children(&self.0).next() }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}

node! {
    ParenType = PAREN_TYPE
}
impl ParenType {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    ForallType = FORALL_TYPE
}
impl ForallType {
    pub fn forall(&self) -> Option<Forall> { children(&self.0).next() }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    QualifiedType = QUALIFIED_TYPE
}
impl QualifiedType {
    pub fn context(&self) -> Option<Context> { children(&self.0).next() }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    StrictType = STRICT_TYPE
}
impl StrictType {
    pub fn bang_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::BANG]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    LazyType = LAZY_TYPE
}
impl LazyType {
    pub fn tilde_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TILDE]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    KindedType = KINDED_TYPE
}
impl KindedType {
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn kind_annotation(&self) -> Option<KindAnnotation> { children(&self.0).next() }
}

node! {
    /// `@k` among the arguments of a type.
    KindArgument = KIND_ARGUMENT
}
impl KindArgument {
    pub fn at_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::AT]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    LiteralType = LITERAL_TYPE
}
impl LiteralType {
    pub fn literal(&self) -> Option<Literal> { children(&self.0).next() }
}

node! {
    WildcardType = WILDCARD_TYPE
}
impl WildcardType {
    pub fn underscore_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::UNDERSCORE]) }
}

node! {
    StarType = STAR_TYPE
}
impl StarType {
    pub fn star_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::STAR]) }
}

node! {
    PromotedType = PROMOTED_TYPE
}
impl PromotedType {
    pub fn tick_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TICK]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    PromotedListType = PROMOTED_LIST_TYPE
}
impl PromotedListType {
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn elements(&self) -> impl Iterator<Item = Type> + use<> { children(&self.0) }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}

node! {
    /// An unboxed tuple or sum.
    UnboxedType = UNBOXED_TYPE
}
impl UnboxedType {
    pub fn l_paren_hash_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN_HASH]) }
    pub fn elements(&self) -> impl Iterator<Item = Type> + use<> { children(&self.0) }
    pub fn hash_r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::HASH_R_PAREN]) }
}

node! {
    ImplicitType = IMPLICIT_TYPE
}
impl ImplicitType {
    pub fn implicit_id_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IMPLICIT_ID]) }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    SpliceType = SPLICE_TYPE
}
impl SpliceType {
    pub fn splice_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SPLICE]) }
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn quasi_quote_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUASI_QUOTE]) }
}

node! {
    Multiplicity = MULTIPLICITY
}
impl Multiplicity {
    pub fn percent_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PERCENT]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    VarExpr = VAR_EXPR
}
impl VarExpr {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    ConExpr = CON_EXPR
}
impl ConExpr {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    LiteralExpr = LITERAL_EXPR
}
impl LiteralExpr {
    pub fn literal(&self) -> Option<Literal> { children(&self.0).next() }
}

node! {
    /// Flat: `f a b` has two arguments.
    AppExpr = APP_EXPR
}
impl AppExpr {
    pub fn function(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn arguments(&self) -> impl Iterator<Item = Expr> + use<> { children(&self.0).skip(1) }
}

node! {
    /// `@Int` among the arguments of an application, or `type Int`.
    TypeArgument = TYPE_ARGUMENT
}
impl TypeArgument {
    pub fn at_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::AT]) }
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    /// A flat chain; see `InfixExpr::chain`. `-x` is a chain with one operand.
    InfixExpr = INFIX_EXPR
}
impl InfixExpr {
    pub fn operands(&self) -> impl Iterator<Item = Expr> + use<> { children(&self.0) }
    pub fn operators(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
    pub fn negations(&self) -> impl Iterator<Item = Negation> + use<> { children(&self.0) }
}

node! {
    /// `(x +)`
    LeftSection = LEFT_SECTION
}
impl LeftSection {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn operand(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn operator(&self) -> Option<Name> { children(&self.0).next() }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    /// `(+ x)`
    RightSection = RIGHT_SECTION
}
impl RightSection {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn operator(&self) -> Option<Name> { children(&self.0).next() }
    pub fn operand(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    ParenExpr = PAREN_EXPR
}
impl ParenExpr {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    /// `()` has no elements.
    TupleExpr = TUPLE_EXPR
}
impl TupleExpr {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn elements(&self) -> impl Iterator<Item = Expr> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    /// `(, x)`; see `TupleSection::slots`.
    TupleSection = TUPLE_SECTION
}
impl TupleSection {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn exprs(&self) -> impl Iterator<Item = Expr> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    ListExpr = LIST_EXPR
}
impl ListExpr {
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn elements(&self) -> impl Iterator<Item = Expr> + use<> { children(&self.0) }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}

node! {
    RangeExpr = RANGE_EXPR
}
impl RangeExpr {
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn from(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn comma_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COMMA]) }
    pub fn then(&self) -> Option<Expr> { after(&self.0, SyntaxKind::COMMA).next() }
    pub fn dot_dot_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DOT_DOT]) }
    pub fn to(&self) -> Option<Expr> { after(&self.0, SyntaxKind::DOT_DOT).next() }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}

node! {
    /// More than one branch is a parallel comprehension.
    ComprehensionExpr = COMPREHENSION_EXPR
}
impl ComprehensionExpr {
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn element(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn branches(&self) -> impl Iterator<Item = Qualifiers> + use<> { children(&self.0) }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}

node! {
    LambdaExpr = LAMBDA_EXPR
}
impl LambdaExpr {
    pub fn backslash_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::BACKSLASH]) }
    pub fn parameters(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
    pub fn body(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    LambdaCaseExpr = LAMBDA_CASE_EXPR
}
impl LambdaCaseExpr {
    pub fn backslash_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::BACKSLASH]) }
    pub fn case_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CASE_KW]) }
    pub fn cases_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CASES_KW]) }
    pub fn alternatives(&self) -> impl Iterator<Item = Alternative> + use<> { children(&self.0) }
}

node! {
    LetExpr = LET_EXPR
}
impl LetExpr {
    pub fn let_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::LET_KW]) }
    pub fn decl_list(&self) -> Option<DeclList> { children(&self.0).next() }
    pub fn in_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IN_KW]) }
    pub fn body(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    IfExpr = IF_EXPR
}
impl IfExpr {
    pub fn if_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IF_KW]) }
    pub fn condition(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn then_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::THEN_KW]) }
    pub fn then_branch(&self) -> Option<Expr> { children(&self.0).nth(1) }
    pub fn else_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ELSE_KW]) }
    pub fn else_branch(&self) -> Option<Expr> { children(&self.0).nth(2) }
}

node! {
    MultiWayIfExpr = MULTI_WAY_IF_EXPR
}
impl MultiWayIfExpr {
    pub fn if_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IF_KW]) }
    pub fn branches(&self) -> impl Iterator<Item = GuardedExpr> + use<> { children(&self.0) }
}

node! {
    CaseExpr = CASE_EXPR
}
impl CaseExpr {
    pub fn case_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CASE_KW]) }
    pub fn scrutinee(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn of_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::OF_KW]) }
    pub fn alternatives(&self) -> impl Iterator<Item = Alternative> + use<> { children(&self.0) }
}

node! {
    DoExpr = DO_EXPR
}
impl DoExpr {
    pub fn do_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DO_KW]) }
    pub fn mdo_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::MDO_KW]) }
    pub fn qualified_do_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUALIFIED_DO]) }
    pub fn stmts(&self) -> impl Iterator<Item = Stmt> + use<> { children(&self.0) }
}

node! {
    /// A construction if `base` is a `ConExpr`, and otherwise an update.
    RecordExpr = RECORD_EXPR
}
impl RecordExpr {
    pub fn base(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn l_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACE]) }
    pub fn fields(&self) -> impl Iterator<Item = FieldBind> + use<> { children(&self.0) }
    pub fn dot_dot_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DOT_DOT]) }
    pub fn r_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACE]) }
}

node! {
    /// `record.field`
    FieldExpr = FIELD_EXPR
}
impl FieldExpr {
    pub fn record(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn dot_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DOT]) }
    pub fn field(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    /// `(.a.b)`
    ProjectionExpr = PROJECTION_EXPR
}
impl ProjectionExpr {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn fields(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    TypedExpr = TYPED_EXPR
}
impl TypedExpr {
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    /// A minus that binds tighter than application: `LexicalNegation` and `NegativeLiterals` only.
    NegatedExpr = NEGATED_EXPR
}
impl NegatedExpr {
    pub fn minus_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::MINUS]) }
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    HoleExpr = HOLE_EXPR
}
impl HoleExpr {
    pub fn underscore_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::UNDERSCORE]) }
}

node! {
    LabelExpr = LABEL_EXPR
}
impl LabelExpr {
    pub fn label_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::LABEL]) }
}

node! {
    ImplicitExpr = IMPLICIT_EXPR
}
impl ImplicitExpr {
    pub fn implicit_id_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::IMPLICIT_ID]) }
}

node! {
    /// An unboxed tuple or sum.
    UnboxedExpr = UNBOXED_EXPR
}
impl UnboxedExpr {
    pub fn l_paren_hash_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN_HASH]) }
    pub fn elements(&self) -> impl Iterator<Item = Expr> + use<> { children(&self.0) }
    pub fn hash_r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::HASH_R_PAREN]) }
}

node! {
    /// Arrow notation. Commands are read as expressions, with `-<` as an operator.
    ProcExpr = PROC_EXPR
}
impl ProcExpr {
    pub fn proc_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PROC_KW]) }
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
    pub fn body(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    StaticExpr = STATIC_EXPR
}
impl StaticExpr {
    pub fn static_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::STATIC_KW]) }
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    /// `[| … |]` and its kin, `'name` or `''Type`.
    QuoteExpr = QUOTE_EXPR
}
impl QuoteExpr {
    pub fn quote_open_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUOTE_OPEN]) }
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
    pub fn decl_list(&self) -> Option<DeclList> { children(&self.0).next() }
    pub fn quote_close_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUOTE_CLOSE]) }
    pub fn tick_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TICK]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
}

node! {
    SpliceExpr = SPLICE_EXPR
}
impl SpliceExpr {
    pub fn splice_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SPLICE]) }
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn quasi_quote_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUASI_QUOTE]) }
}

node! {
    Negation = NEGATION
}
impl Negation {
    pub fn minus_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::MINUS]) }
}

node! {
    Qualifiers = QUALIFIERS
}
impl Qualifiers {
    pub fn pipe_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PIPE]) }
    pub fn stmts(&self) -> impl Iterator<Item = Stmt> + use<> { children(&self.0) }
}

node! {
    /// One pattern, except under `\cases`.
    Alternative = ALTERNATIVE
}
impl Alternative {
    pub fn pats(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
    pub fn rhs(&self) -> Option<Rhs> { children(&self.0).next() }
}

node! {
    /// No value is a pun. `nested` is the rest of a path: the `b` of `r { a.b = 1 }`.
    FieldBind = FIELD_BIND
}
impl FieldBind {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn nested(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0).skip(1) }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn value(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    BindStmt = BIND_STMT
}
impl BindStmt {
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
    pub fn left_arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::LEFT_ARROW]) }
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    LetStmt = LET_STMT
}
impl LetStmt {
    pub fn let_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::LET_KW]) }
    pub fn decl_list(&self) -> Option<DeclList> { children(&self.0).next() }
}

node! {
    ExprStmt = EXPR_STMT
}
impl ExprStmt {
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    RecStmt = REC_STMT
}
impl RecStmt {
    pub fn rec_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::REC_KW]) }
    pub fn stmts(&self) -> impl Iterator<Item = Stmt> + use<> { children(&self.0) }
}

node! {
    /// `then f by e` in a comprehension.
    TransformStmt = TRANSFORM_STMT
}
impl TransformStmt {
    pub fn then_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::THEN_KW]) }
    pub fn group_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::GROUP_KW]) }
    pub fn by_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::BY_KW]) }
    pub fn using_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::USING_KW]) }
    pub fn exprs(&self) -> impl Iterator<Item = Expr> + use<> { children(&self.0) }
}

node! {
    /// An `INVARIANT` comment among the statements of a do block. No `Invariant` if it did not parse.
    InvariantStmt = INVARIANT_STMT
}
impl InvariantStmt {
    pub fn annotation_open_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ANNOTATION_OPEN]) }
    pub fn invariant(&self) -> Option<Invariant> { children(&self.0).next() }
    pub fn broken_annotation(&self) -> Option<BrokenAnnotation> { children(&self.0).next() }
    pub fn annotation_close_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ANNOTATION_CLOSE]) }
}

node! {
    /// `INVARIANT a + b == 100`
    Invariant = INVARIANT
}
impl Invariant {
    pub fn invariant_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INVARIANT_KW]) }
    pub fn predicate(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    /// The tokens of an annotation that did not parse.
    BrokenAnnotation = BROKEN_ANNOTATION
}
impl BrokenAnnotation {
    pub fn error_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ERROR]) }
}

node! {
    WildcardPat = WILDCARD_PAT
}
impl WildcardPat {
    pub fn underscore_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::UNDERSCORE]) }
}

node! {
    LiteralPat = LITERAL_PAT
}
impl LiteralPat {
    pub fn minus_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::MINUS]) }
    pub fn literal(&self) -> Option<Literal> { children(&self.0).next() }
}

node! {
    ConPat = CON_PAT
}
impl ConPat {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn arguments(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
}

node! {
    RecordPat = RECORD_PAT
}
impl RecordPat {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn l_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACE]) }
    pub fn fields(&self) -> impl Iterator<Item = FieldPat> + use<> { children(&self.0) }
    pub fn dot_dot_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DOT_DOT]) }
    pub fn r_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACE]) }
}

node! {
    /// A flat chain; see `InfixPat::chain`.
    InfixPat = INFIX_PAT
}
impl InfixPat {
    pub fn operands(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
    pub fn operators(&self) -> impl Iterator<Item = Name> + use<> { children(&self.0) }
}

node! {
    /// `()` has no elements.
    TuplePat = TUPLE_PAT
}
impl TuplePat {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn elements(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    ListPat = LIST_PAT
}
impl ListPat {
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn elements(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}

node! {
    ParenPat = PAREN_PAT
}
impl ParenPat {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    AsPat = AS_PAT
}
impl AsPat {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn at_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::AT]) }
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
}

node! {
    BangPat = BANG_PAT
}
impl BangPat {
    pub fn bang_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::BANG]) }
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
}

node! {
    LazyPat = LAZY_PAT
}
impl LazyPat {
    pub fn tilde_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TILDE]) }
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
}

node! {
    ViewPat = VIEW_PAT
}
impl ViewPat {
    pub fn view(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
}

node! {
    TypedPat = TYPED_PAT
}
impl TypedPat {
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    /// `@a` among the arguments of a constructor or the parameters of a function, or `type a`.
    TypeArgumentPat = TYPE_ARGUMENT_PAT
}
impl TypeArgumentPat {
    pub fn at_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::AT]) }
    pub fn type_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TYPE_KW]) }
    pub fn ty(&self) -> Option<Type> { children(&self.0).next() }
}

node! {
    OrPat = OR_PAT
}
impl OrPat {
    pub fn alternatives(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
}

node! {
    /// An unboxed tuple or sum.
    UnboxedPat = UNBOXED_PAT
}
impl UnboxedPat {
    pub fn l_paren_hash_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN_HASH]) }
    pub fn elements(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
    pub fn hash_r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::HASH_R_PAREN]) }
}

node! {
    SplicePat = SPLICE_PAT
}
impl SplicePat {
    pub fn splice_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::SPLICE]) }
    pub fn expr(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn quasi_quote_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::QUASI_QUOTE]) }
}

node! {
    /// No pattern is a pun.
    FieldPat = FIELD_PAT
}
impl FieldPat {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
}

node! {
    /// A top-level annotation; see `Module::annotations`. In the paper's notation it is no comment.
    Annotation = ANNOTATION
}
impl Annotation {
    pub fn annotation_open_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ANNOTATION_OPEN]) }
    pub fn body(&self) -> Option<AnnotationBody> { children(&self.0).next() }
    pub fn annotation_close_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ANNOTATION_CLOSE]) }
}

choice! {
    AnnotationBody = Invariant
        | ConstructorInvariant
        | ContractInvariant
        | ContractSignature
        | ContractDefinition
        | Assumption
        | Lemma
        | BrokenAnnotation
}

node! {
    /// An annotation that stands where it means nothing. The parse has an error for it.
    MisplacedAnnotation = MISPLACED_ANNOTATION
}
impl MisplacedAnnotation {
    pub fn annotation_open_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ANNOTATION_OPEN]) }
    pub fn body(&self) -> Option<AnnotationBody> { children(&self.0).next() }
    pub fn annotation_close_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ANNOTATION_CLOSE]) }
}

node! {
    /// `INVARIANT Account balance :: balance >= 0`; a positional field is a variable or `_`.
    ConstructorInvariant = CONSTRUCTOR_INVARIANT
}
impl ConstructorInvariant {
    pub fn invariant_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INVARIANT_KW]) }
    pub fn constructor(&self) -> Option<Name> { children(&self.0).next() }
    pub fn fields(&self) -> impl Iterator<Item = Pat> + use<> { children(&self.0) }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn predicate(&self) -> Option<Expr> { children(&self.0).next() }
}

node! {
    /// `INVARIANT :: || c <> c || Any where c = {…}`
    ContractInvariant = CONTRACT_INVARIANT
}
impl ContractInvariant {
    pub fn invariant_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::INVARIANT_KW]) }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn contract(&self) -> Option<Contract> { children(&self.0).next() }
    pub fn where_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::WHERE_KW]) }
    pub fn definitions(&self) -> impl Iterator<Item = ContractDefinition> + use<> { children(&self.0) }
}

node! {
    /// `CONTRACT f :: c`, or a second signature, which has no keyword.
    ContractSignature = CONTRACT_SIGNATURE
}
impl ContractSignature {
    pub fn contract_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CONTRACT_KW]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn contract(&self) -> Option<Contract> { children(&self.0).next() }
    pub fn where_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::WHERE_KW]) }
    pub fn definitions(&self) -> impl Iterator<Item = ContractDefinition> + use<> { children(&self.0) }
}

node! {
    /// `CONTRACT Positive = c`, or `c = {…}` after `where`.
    ContractDefinition = CONTRACT_DEFINITION
}
impl ContractDefinition {
    pub fn contract_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::CONTRACT_KW]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn equals_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::EQUALS]) }
    pub fn contract(&self) -> Option<Contract> { children(&self.0).next() }
}

node! {
    Assumption = ASSUMPTION
}
impl Assumption {
    pub fn assume_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ASSUME_KW]) }
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn colon_colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON_COLON]) }
    pub fn contract(&self) -> Option<Contract> { children(&self.0).next() }
    pub fn where_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::WHERE_KW]) }
    pub fn definitions(&self) -> impl Iterator<Item = ContractDefinition> + use<> { children(&self.0) }
}

node! {
    /// `LEMMA \xs -> p`: the statement is a lambda if the lemma has variables.
    Lemma = LEMMA
}
impl Lemma {
    pub fn lemma_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::LEMMA_KW]) }
    pub fn statement(&self) -> Option<Expr> { children(&self.0).next() }
}

choice! {
    Contract = PredicateContract
        | OkContract
        | AnyContract
        | FunctionContract
        | BindingContract
        | TupleContract
        | ListContract
        | ParenContract
        | NamedContract
        | StmContract
        | ShortStmContract
        | TVarContract
}

node! {
    /// `{pat | p}`
    PredicateContract = PREDICATE_CONTRACT
}
impl PredicateContract {
    pub fn l_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACE]) }
    pub fn pat(&self) -> Option<Pat> { children(&self.0).next() }
    pub fn pipe_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PIPE]) }
    pub fn predicate(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn r_brace_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACE]) }
}

node! {
    OkContract = OK_CONTRACT
}
impl OkContract {
    pub fn ok_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::OK_KW]) }
}

node! {
    AnyContract = ANY_CONTRACT
}
impl AnyContract {
    pub fn any_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ANY_KW]) }
}

node! {
    /// In `x:c1 -> c2` the parameter is a `BindingContract`.
    FunctionContract = FUNCTION_CONTRACT
}
impl FunctionContract {
    pub fn parameter(&self) -> Option<Contract> { children(&self.0).next() }
    pub fn arrow_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::ARROW]) }
    pub fn result(&self) -> Option<Contract> { children(&self.0).nth(1) }
}

node! {
    /// `x:c`
    BindingContract = BINDING_CONTRACT
}
impl BindingContract {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn colon_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COLON]) }
    pub fn contract(&self) -> Option<Contract> { children(&self.0).next() }
}

node! {
    /// `()` has no elements.
    TupleContract = TUPLE_CONTRACT
}
impl TupleContract {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn elements(&self) -> impl Iterator<Item = Contract> + use<> { children(&self.0) }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    ListContract = LIST_CONTRACT
}
impl ListContract {
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn element(&self) -> Option<Contract> { children(&self.0).next() }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}

node! {
    ParenContract = PAREN_CONTRACT
}
impl ParenContract {
    pub fn l_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_PAREN]) }
    pub fn contract(&self) -> Option<Contract> { children(&self.0).next() }
    pub fn r_paren_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_PAREN]) }
}

node! {
    /// `K c1 c2`, or with no arguments a constructor or a defined contract: `Nothing`, `Positive`, `c`.
    NamedContract = NAMED_CONTRACT
}
impl NamedContract {
    pub fn name(&self) -> Option<Name> { children(&self.0).next() }
    pub fn arguments(&self) -> impl Iterator<Item = Contract> + use<> { children(&self.0) }
}

node! {
    /// `|| pre <> post || c`
    StmContract = STM_CONTRACT
}
impl StmContract {
    pub fn pipe_pipe_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PIPE_PIPE]) }
    pub fn pre(&self) -> Option<Contract> { children(&self.0).next() }
    pub fn diamond_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DIAMOND]) }
    pub fn post(&self) -> Option<Contract> { children(&self.0).nth(1) }
    pub fn result(&self) -> Option<Contract> { children(&self.0).nth(2) }
}

node! {
    /// `| p <> q | c`
    ShortStmContract = SHORT_STM_CONTRACT
}
impl ShortStmContract {
    pub fn pipe_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::PIPE]) }
    pub fn pre(&self) -> Option<Expr> { children(&self.0).next() }
    pub fn diamond_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::DIAMOND]) }
    pub fn post(&self) -> Option<Expr> { children(&self.0).nth(1) }
    pub fn result(&self) -> Option<Contract> { children(&self.0).next() }
}

node! {
    /// `TVar[t,t']`
    TVarContract = TVAR_CONTRACT
}
impl TVarContract {
    pub fn tvar_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::TVAR_KW]) }
    pub fn l_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::L_BRACKET]) }
    pub fn before(&self) -> Option<Name> { children(&self.0).next() }
    pub fn comma_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::COMMA]) }
    pub fn after(&self) -> Option<Name> { children(&self.0).nth(1) }
    pub fn r_bracket_token(&self) -> Option<SyntaxToken> { token(&self.0, &[SyntaxKind::R_BRACKET]) }
}
