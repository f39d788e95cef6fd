use base::TextSize;

use crate::Host;

const SHOP: &str = "module Shop (Shop (Shop, stock), small) where
import Control.Concurrent.STM
data Shop = Shop {stock :: TVar Int}
{- INVARIANT Shop :: small stock -}
{- CONTRACT Small = {n | small n} -}
small :: Int -> Bool
small n = n < 10
";

/// Renames the name after `marker` in [`SHOP`], and gives what becomes of a module that uses it.
fn renamed(marker: &str, new: &str, code: &str) -> Result<String, String> {
    let header = "{-# LANGUAGE CPP, OverloadedRecordDot, RecursiveDo #-}\nmodule User where\n";
    let mut text = format!("{header}{code}");
    let mut host = Host::default();
    let (shop, user) = (host.set_file("/Shop.hs", SHOP), host.set_file("/User.hs", text.as_str()));
    let offset = TextSize::try_from(SHOP.find(marker).unwrap() + marker.len()).unwrap();
    let files = host.snapshot().rename(shop, offset, new).unwrap().map_err(|it| it.to_string())?;
    for edit in files.iter().filter(|it| it.0 == user).flat_map(|it| &it.1).rev() {
        text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
    }
    Ok(text.split_off(header.len()))
}

fn field_renamed(new: &str, code: &str) -> Result<String, String> {
    renamed(":: small ", new, code)
}

#[test]
fn only_the_words_that_mean_the_field_change() {
    for marked in [
        "import Shop (Shop (Shop, @))\nf stock = Shop {@ = stock}\ng Shop {@ = stock} = stock",
        "import qualified Shop as S (@)\nimport Other (stock)\nf = S.@ -- stock",
        "import Shop hiding (@)\nstock :: stock -> stock\nstock = id",
        "import Shop\nf s = @ s\ng s = stock where stock = s\nstock' = \"stock\"",
        "import Shop\nf s = do {stock <- pure (@ s); pure stock}",
    ] {
        let [code, expected] = ["stock", "goods"].map(|it| marked.replace('@', it));
        assert_eq!(field_renamed("goods", &code), Ok(expected));
    }
}

#[test]
fn a_named_contract_changes_in_other_modules_and_not_in_code() {
    let code = |name| format!("import Shop\n{{- CONTRACT f :: {name} -}}\nf = 1\ntype Small = Int");
    assert_eq!(renamed("CONTRACT ", "Tiny", &code("Small")), Ok(code("Tiny")));
    let taken = format!("{}\n{{- CONTRACT Tiny = Ok -}}", code("Small"));
    assert_eq!(
        renamed("CONTRACT ", "Tiny", &taken).unwrap_err(),
        "that name is already in use here"
    );
}

#[test]
fn a_doubt_is_refused_with_its_place() {
    for (code, cause) in [
        ("f Shop {..} = stock", "a declaration with a record wildcard"),
        ("f Shop {stock} = 1", "a field pun"),
        ("f s = s.stock", "record dot syntax"),
        ("f = mdo {a <- stock; stock <- a; a}", "a recursive `do` block"),
        ("f = (stock", "code that does not parse"),
        ("#define GET stock", "text that is not read as Haskell"),
        ("{-# RULES \"r\" stock = stock #-}", "a pragma"),
    ] {
        let refusal = field_renamed("goods", &format!("import Shop\n{code}\n")).unwrap_err();
        assert!(refusal.contains(&format!("User.hs:4, in {cause}")), "{code}: {refusal}");
    }
}

#[test]
fn a_name_that_would_clash_is_refused() {
    for (new, code) in [("small", ""), ("length", ""), ("goods", "import Shop\ngoods = 1")] {
        assert_eq!(field_renamed(new, code).unwrap_err(), "that name is already in use here");
    }
    assert!(field_renamed("Goods", "").unwrap_err().contains("lower case"));
    assert!(renamed("INVARIANT ", "Store", "").unwrap_err().contains("haskell-language-server"));
}
