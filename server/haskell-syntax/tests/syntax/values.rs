use interlock_haskell_syntax::fixity::{self, Associativity, Fixity, FixityError, OperatorTree};
use interlock_haskell_syntax::{Edition, Extension, Extensions, LiteralValue, ast};

use crate::{first, parse, text_of};

fn value(literal: &str) -> Option<LiteralValue> {
    first::<ast::Literal>(&format!("{{-# LANGUAGE MultilineStrings, MagicHash #-}}\nx = {literal}"))
        .value()
}

#[test]
fn numbers() {
    let integer = |value: u128| Some(LiteralValue::Integer(value.into()));
    let rational = |numerator: u32, denominator: u32| {
        Some(LiteralValue::Rational {
            numerator: numerator.into(),
            denominator: denominator.into(),
        })
    };
    assert_eq!(value("18_446_744_073_709_551_616"), integer(1 << 64));
    assert_eq!(["0xFf", "0o17", "0b101"].map(value), [255, 15, 5].map(integer));
    assert_eq!(value("1.25"), rational(125, 100));
    assert_eq!(value("1_0e+2"), rational(1000, 1));
    assert_eq!(value("2.5e-1"), rational(25, 100));
    assert_eq!(value("0x1.8p1"), rational(24, 8));
    assert_eq!(["1e999999999", "1#"].map(value), [None, None]);
}

#[test]
fn characters_and_strings() {
    let string = |value: &str| Some(LiteralValue::String(value.to_owned()));
    assert_eq!(
        [r"'\''", "'é'", r"'\^A'"].map(value),
        ['\'', 'é', '\x01'].map(LiteralValue::Char).map(Some)
    );
    assert_eq!(value(r#""\SOH\SO\&H\DEL\x41\o101\65\&1\\\"""#), string("\x01\x0EH\x7FAAA1\\\""));
    assert_eq!(value("\"a\\\n   \\b\""), string("ab"));
    assert_eq!(value(r#""\^\ a\^\""#), string("\x1C a\x1C"));
    assert_eq!(value("\"\"\"\n    a \"b\"\n      c\\n\n    \"\"\""), string("a \"b\"\n  c\n"));
    assert_eq!(value(r#""\xD800""#), None);
}

#[test]
fn names() {
    let split = |name: &str| {
        let name = first::<ast::RightSection>(&format!("x = ({name} y)")).operator().unwrap();
        (
            name.qualifier().unwrap_or_default().to_string(),
            name.text().to_string(),
            name.is_constructor(),
        )
    };
    let name = |qualifier: &str, base: &str, is_constructor| {
        (qualifier.into(), base.into(), is_constructor)
    };
    assert_eq!(split("A.B..~"), name("A.B", ".~", false));
    assert_eq!(split("S.:<|"), name("S", ":<|", true));
    assert_eq!(split("`M.f’`"), name("M", "f'", false));
    assert_eq!(first::<ast::ConExpr>("x = ( , , )").name().unwrap().text(), "(,,)");
    assert_eq!(first::<ast::VarExpr>("x = (-)").name().unwrap().text(), "-");
}

fn bracketed(chain: &str) -> Result<String, FixityError> {
    fn show(tree: OperatorTree<ast::Expr>) -> String {
        match tree {
            OperatorTree::Operand(operand) => text_of(Some(operand)),
            OperatorTree::Negated { operand, .. } => format!("(-{})", show(*operand)),
            OperatorTree::Binary { left, operator, right } => {
                format!("({} {} {})", show(*left), operator.text(), show(*right))
            }
        }
    }
    let fixity_of = |operator: &ast::Name| {
        let (associativity, precedence) = match operator.text().as_str() {
            "==" => (Associativity::None, 4),
            ":" => (Associativity::Right, 5),
            "+" | "-" => (Associativity::Left, 6),
            "<>" => (Associativity::Right, 6),
            _ => (Associativity::Left, 7),
        };
        Fixity { associativity, precedence }
    };
    fixity::resolve(first::<ast::InfixExpr>(&format!("x = {chain}")).chain(), fixity_of).map(show)
}

#[test]
fn fixities() {
    assert_eq!(bracketed("a - b - c * d : e : f").unwrap(), "(((a - b) - (c * d)) : (e : f))");
    assert_eq!(bracketed("-a * b + c == -d").unwrap(), "(((-(a * b)) + c) == (-d))");
    assert!(matches!(bracketed("a == b == c"), Err(FixityError::Conflict(_))));
    assert!(matches!(bracketed("a + b <> c"), Err(FixityError::Conflict(_))));
    assert!(matches!(bracketed("a + -b"), Err(FixityError::Negation(_))));
    let declared = first::<ast::FixityDecl>("infixr 5 +++").fixity();
    assert_eq!(declared, Fixity { associativity: Associativity::Right, precedence: 5 });
}

#[test]
fn extensions_follow_editions_implications_and_pragmas() {
    let package = Extensions::new(Edition::Ghc2024, ["Strict", "NoStrictData", "RebindableSyntax"]);
    let wanted = [
        Extension::LambdaCase,
        Extension::Strict,
        Extension::StrictData,
        Extension::ImplicitPrelude,
    ];
    assert_eq!(wanted.map(|it| package.contains(it)), [true, true, false, false]);

    let file =
        parse("{-# language Strict, -- why\n GHC2024 #-}\n{-# OPTIONS_GHC -XNoLambdaCase #-}");
    assert_eq!(wanted.map(|it| file.extensions().contains(it)), [false, true, true, true]);
}

#[test]
fn an_extension_is_switched_off_in_either_spelling() {
    for name in ["NoGeneralizedNewtypeDeriving", "NoGeneralisedNewtypeDeriving"] {
        let extensions = Extensions::new(Edition::Ghc2021, [name]);
        assert!(!extensions.contains(Extension::GeneralizedNewtypeDeriving), "{name}");
    }
}
