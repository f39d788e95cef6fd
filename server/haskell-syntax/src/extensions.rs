//! Language editions and the extensions that change how a file is read or what it means.

macro_rules! extensions {
    ($($name:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(clippy::upper_case_acronyms)]
        pub enum Extension { $($name),* }

        impl Extension {
            const ALL: &[Extension] = &[$(Extension::$name),*];

            pub fn from_name(name: &str) -> Option<Extension> {
                match name {
                    $(stringify!($name) => Some(Extension::$name),)*
                    "RecordPuns" => Some(Extension::NamedFieldPuns),
                    "GeneralisedNewtypeDeriving" => Some(Extension::GeneralizedNewtypeDeriving),
                    "DoRec" => Some(Extension::RecursiveDo),
                    _ => None,
                }
            }
        }
    };
}

extensions! {
    ApplicativeDo Arrows BangPatterns BlockArguments CPP DataKinds DeriveAnyClass
    DisambiguateRecordFields DuplicateRecordFields ExtendedDefaultRules ExtendedLiterals
    FieldSelectors ForeignFunctionInterface GADTs GeneralizedNewtypeDeriving ImplicitParams
    ImplicitPrelude LambdaCase LexicalNegation LinearTypes MagicHash MonadComprehensions
    MonoLocalBinds MonomorphismRestriction MultilineStrings MultiWayIf NamedFieldPuns
    NegativeLiterals NondecreasingIndentation NPlusKPatterns NumDecimals OrPatterns
    OverloadedLabels OverloadedLists OverloadedRecordDot OverloadedRecordUpdate OverloadedStrings
    PatternSynonyms QualifiedDo QuasiQuotes RebindableSyntax RecordWildCards RecursiveDo
    ScopedTypeVariables StarIsType StaticPointers Strict StrictData TemplateHaskell
    TemplateHaskellQuotes TransformListComp TypeFamilies UnboxedSums UnboxedTuples UnicodeSyntax
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Edition {
    Haskell98,
    Haskell2010,
    #[default]
    Ghc2021,
    Ghc2024,
}

impl Edition {
    pub fn from_name(name: &str) -> Option<Edition> {
        match name {
            "Haskell98" => Some(Edition::Haskell98),
            "Haskell2010" => Some(Edition::Haskell2010),
            "GHC2021" => Some(Edition::Ghc2021),
            "GHC2024" => Some(Edition::Ghc2024),
            _ => None,
        }
    }

    fn includes(self, extension: Extension) -> bool {
        use Extension::*;
        match extension {
            ImplicitPrelude | FieldSelectors | MonomorphismRestriction | StarIsType => true,
            NPlusKPatterns | NondecreasingIndentation => self == Edition::Haskell98,
            ForeignFunctionInterface => self != Edition::Haskell98,
            BangPatterns | GeneralizedNewtypeDeriving | NamedFieldPuns | ScopedTypeVariables => {
                matches!(self, Edition::Ghc2021 | Edition::Ghc2024)
            }
            DataKinds | DisambiguateRecordFields | GADTs | LambdaCase | MonoLocalBinds => {
                self == Edition::Ghc2024
            }
            _ => false,
        }
    }
}

/// An edition, and the extensions switched on or off over it. The default is GHC2021.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Extensions {
    edition: Edition,
    on: u128,
    off: u128,
}

impl Extensions {
    /// An edition with `default-extensions` applied in order.
    pub fn new(edition: Edition, names: impl IntoIterator<Item = impl AsRef<str>>) -> Extensions {
        let mut extensions = Extensions { edition, on: 0, off: 0 };
        names.into_iter().for_each(|name| extensions.apply(name.as_ref()));
        extensions
    }

    /// Applies `Name`, `NoName` or an edition. A name that changes nothing here is ignored.
    pub fn apply(&mut self, name: &str) {
        if let Some(edition) = Edition::from_name(name) {
            self.edition = edition;
        } else if let Some(extension) = Extension::from_name(name) {
            self.enable(extension);
        } else if let Some(extension) = name.strip_prefix("No").and_then(Extension::from_name) {
            self.disable(extension);
        }
    }

    pub fn contains(self, extension: Extension) -> bool {
        let bit = 1 << extension as u32;
        self.on & bit != 0 || (self.off & bit == 0 && self.edition.includes(extension))
    }

    fn enable(&mut self, extension: Extension) {
        use Extension::*;
        self.on |= 1 << extension as u32;
        self.off &= !(1 << extension as u32);
        match extension {
            DuplicateRecordFields | RecordWildCards => self.enable(DisambiguateRecordFields),
            GADTs | TypeFamilies => self.enable(MonoLocalBinds),
            RebindableSyntax => self.disable(ImplicitPrelude),
            Strict => self.enable(StrictData),
            TemplateHaskell => self.enable(TemplateHaskellQuotes),
            _ => {}
        }
    }

    fn disable(&mut self, extension: Extension) {
        self.off |= 1 << extension as u32;
        self.on &= !(1 << extension as u32);
    }
}

impl std::fmt::Debug for Extensions {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_set()
            .entries(Extension::ALL.iter().filter(|it| self.contains(**it)))
            .finish()
    }
}
