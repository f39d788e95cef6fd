//! Writes the Rust source for a grammar.

use crate::Language;
use crate::model::{Accessor, Definition, Model, Place, Shape, Target};
use crate::names;

fn banner(language: &Language) -> String {
    format!("//! Generated from `{}` by `cargo run -p interlock-codegen`.\n", language.grammar)
}

fn lines<T>(items: impl IntoIterator<Item = T>, line: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| line(item) + "\n").collect()
}

pub(crate) fn kinds(language: &Language, model: &Model) -> String {
    let mut tokens: Vec<&str> = [language.trivia, language.other_tokens].concat();
    for token in &model.tokens {
        if !tokens.contains(&token.as_str()) {
            tokens.push(token);
        }
    }
    let nodes = model.rules.iter().filter(|rule| matches!(rule.shape, Shape::Node(_)));
    let kinds: Vec<_> = (tokens.iter().map(|token| names::token_kind(token)))
        .chain(nodes.map(|rule| names::node_kind(&rule.name)))
        .collect();
    let variants = lines(&kinds, |kind| format!("    {kind},"));
    let all = lines(kinds.chunks(4), |row| format!("        Self::{},", row.join(", Self::")));
    let trivia: Vec<_> =
        language.trivia.iter().map(|it| format!("Self::{}", names::token_kind(it))).collect();
    let keywords = lines(tokens.iter().filter(|it| names::is_keyword(it)), |it| {
        format!("            {it:?} => Some(Self::{}),", names::token_kind(it))
    });
    let texts = lines(tokens.iter().filter(|it| names::token_class(it).is_none()), |it| {
        format!("            Self::{} => Some({it:?}),", names::token_kind(it))
    });
    let (banner, name, trivia) = (banner(language), language.name, trivia.join(" | "));
    format!(
        "{banner}
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(non_camel_case_types, clippy::upper_case_acronyms)]
#[repr(u16)]
pub enum SyntaxKind {{
{variants}}}

impl SyntaxKind {{
    const ALL: &[Self] = &[
{all}    ];

    pub fn is_trivia(self) -> bool {{
        matches!(self, {trivia})
    }}

    /// The kind of a keyword, whether reserved or contextual.
    pub fn from_keyword(text: &str) -> Option<Self> {{
        match text {{
{keywords}            _ => None,
        }}
    }}

    /// The usual spelling of a keyword or of punctuation.
    pub fn spelling(self) -> Option<&'static str> {{
        match self {{
{texts}            _ => None,
        }}
    }}
}}

impl From<SyntaxKind> for rowan::SyntaxKind {{
    fn from(kind: SyntaxKind) -> Self {{
        Self(kind as u16)
    }}
}}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum {name} {{}}

impl rowan::Language for {name} {{
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {{
        SyntaxKind::ALL[usize::from(raw.0)]
    }}

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {{
        kind.into()
    }}
}}

pub type SyntaxNode = rowan::SyntaxNode<{name}>;
pub type SyntaxToken = rowan::SyntaxToken<{name}>;
pub type SyntaxElement = rowan::SyntaxElement<{name}>;
pub type SyntaxNodePtr = rowan::ast::SyntaxNodePtr<{name}>;
"
    )
}

pub(crate) fn nodes(language: &Language, model: &Model) -> String {
    let (banner, name) = (banner(language), language.name);
    let definitions: String = model.rules.iter().map(definition).collect();
    format!(
        "{banner}#![allow(dead_code, unused_macros, clippy::enum_variant_names, clippy::wrong_self_convention)]

use rowan::ast::AstNode;

use super::kind::{{{name} as Language, SyntaxKind, SyntaxNode, SyntaxToken}};
{SUPPORT}{definitions}"
    )
}

const SUPPORT: &str = "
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
";

fn definition(rule: &Definition) -> String {
    let name = &rule.name;
    let documentation = lines(&rule.documentation, |line| format!("    ///{line}"));
    match &rule.shape {
        Shape::Enum(variants) => {
            let variants = variants.join("\n        | ");
            format!("\nchoice! {{\n{documentation}    {name} = {variants}\n}}\n")
        }
        Shape::Node(accessors) => {
            let (kind, methods) = (names::node_kind(name), lines(accessors, method));
            format!(
                "\nnode! {{\n{documentation}    {name} = {kind}\n}}\nimpl {name} {{\n{methods}}}\n"
            )
        }
    }
}

fn method(Accessor { name, target }: &Accessor) -> String {
    let (result, body) = match target {
        Target::Token(kinds) => (
            "Option<SyntaxToken>".to_owned(),
            format!("token(&self.0, &[SyntaxKind::{}])", kinds.join(", SyntaxKind::")),
        ),
        Target::One(ty, place) => {
            let body = match place {
                Place::Skip(0) => "children(&self.0).next()".to_owned(),
                Place::Skip(count) => format!("children(&self.0).nth({count})"),
                Place::After(kind) => format!("after(&self.0, SyntaxKind::{kind}).next()"),
            };
            (format!("Option<{ty}>"), body)
        }
        Target::Many(ty, place) => {
            let body = match place {
                Place::Skip(0) => "children(&self.0)".to_owned(),
                Place::Skip(count) => format!("children(&self.0).skip({count})"),
                Place::After(kind) => format!("after(&self.0, SyntaxKind::{kind})"),
            };
            (format!("impl Iterator<Item = {ty}> + use<>"), body)
        }
    };
    format!("    pub fn {name}(&self) -> {result} {{ {body} }}")
}
