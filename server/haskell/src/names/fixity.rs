//! The fixity of an operator, wherever it was declared.

use std::sync::LazyLock;

use base::SourceFile;
use haskell_syntax::ast::QualifiedName;
use haskell_syntax::fixity::Associativity::{self, Left, Right};
use haskell_syntax::fixity::Fixity;
use rustc_hash::FxHashMap;
use salsa::Database;

use super::{Entity, Resolution, Resolver, Space};
use crate::ir::{External, Name};
use crate::{Program, Project};

const NON: Associativity = Associativity::None;

/// Operators with no source, as the packages that made them common declare them.
const CUSTOMARY: &[(Associativity, u8, &str)] = &[
    (Right, 0, "$ $! $!! seq deepseq"),
    (Left, 0, "on"),
    (NON, 0, "<?>"),
    (Left, 1, "& <&> >>= >>"),
    (Right, 1, "=<< >=> <=< >>> <<<"),
    (NON, 1, "shouldBe shouldReturn shouldSatisfy shouldThrow shouldNotBe @?= @=? @?"),
    (Right, 2, "||"),
    (Right, 3, "&& *** &&&"),
    (Left, 3, "<|>"),
    (NON, 4, "== /= < <= > >= elem notElem === %= += -= ?="),
    (Left, 4, "<$> <$ $> <*> <* *> <**> <$!>"),
    (Right, 4, ".~ %~ ?~ +~ -~ <>~"),
    (Right, 5, "++ :| </>"),
    (Left, 5, ".|."),
    (Left, 6, "+ - xor"),
    (Right, 6, "<> <+>"),
    (Left, 7, "* / div mod quot rem % .&."),
    (Right, 7, "<.>"),
    (Right, 8, "^ ^^ **"),
    (Left, 8, "^. ^? ^.. ^?! shiftL shiftR shift"),
    (Right, 9, "."),
    (
        Left,
        9,
        "! !? !! .: .:? .!= catch catches catchAny catchError catchIOError finally onException isPrefixOf isSuffixOf isInfixOf",
    ),
];

fn customary(name: &str) -> Option<Fixity> {
    static BY_NAME: LazyLock<FxHashMap<&str, Fixity>> = LazyLock::new(|| {
        let row = |&(associativity, precedence, names): &(_, _, &'static str)| {
            names.split(' ').map(move |name| (name, Fixity { associativity, precedence }))
        };
        CUSTOMARY.iter().flat_map(row).collect()
    });
    BY_NAME.get(name).copied()
}

/// Packages disagree about `.=`, so its fixity goes by the modules that may supply it.
fn customary_from(external: &External) -> Option<Fixity> {
    if external.name != ".=" {
        return customary(&external.name);
    }
    let is_from = |words: [&str; 2]| {
        external.modules.iter().any(|it| words.iter().any(|word| it.contains(word)))
    };
    match (is_from(["Lens", "Optics"]), is_from(["Aeson", "Yaml"])) {
        (true, false) => Some(Fixity { associativity: NON, precedence: 4 }),
        (false, true) => Some(Fixity { associativity: Right, precedence: 8 }),
        _ => None,
    }
}

#[salsa::tracked]
fn fixities(db: &dyn Database, project: Project, file: SourceFile) -> FxHashMap<Name, Fixity> {
    Program { db, project }.items(file).fixities.clone()
}

impl Resolver<'_> {
    /// `None` if its declaration cannot be seen.
    pub(crate) fn fixity(self, space: Space, name: &QualifiedName) -> Option<Fixity> {
        let Program { db, project } = self.program;
        if name.base == ":" {
            return Some(Fixity { associativity: Right, precedence: 5 });
        }
        let file = match self.resolve(space, name) {
            Resolution::Found(entity) | Resolution::Presumed(entity) => match entity {
                Entity::Value(def) => def.file(db),
                Entity::Constructor(constructor) => constructor.data.file(db),
                Entity::Type(id) => id.file(db),
                Entity::External(external) => return customary_from(&external),
                Entity::Doubtful => return customary(&name.base),
            },
            Resolution::Unlisted { external, .. } => return customary_from(&external),
            _ => return customary(&name.base),
        };
        Some(fixities(db, project, file).get(&name.base).copied().unwrap_or(Fixity::DEFAULT))
    }
}
