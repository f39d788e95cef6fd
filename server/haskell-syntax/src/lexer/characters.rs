//! The character classes of the Haskell report, as GHC extends them to Unicode.

use unicode_general_category::{GeneralCategory::*, get_general_category};

pub(super) fn is_small(character: char) -> bool {
    if character.is_ascii() {
        return matches!(character, 'a'..='z' | '_');
    }
    matches!(get_general_category(character), LowercaseLetter | OtherLetter)
}

pub(super) fn is_large(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_uppercase();
    }
    matches!(get_general_category(character), UppercaseLetter | TitlecaseLetter)
}

/// `’` is the prime of a listing copied from a paper.
#[inline]
pub(crate) fn is_identifier_part(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || matches!(character, '_' | '\'');
    }
    character.is_alphanumeric()
        || character == '’'
        || get_general_category(character) == NonspacingMark
}

#[inline]
pub(crate) fn is_symbol(character: char) -> bool {
    if character.is_ascii() {
        return matches!(character, '!' | '#'..='&' | '*' | '+' | '-'..='/' | ':' | '<'..='@')
            || matches!(character, '\\' | '^' | '|' | '~');
    }
    matches!(
        get_general_category(character),
        MathSymbol
            | CurrencySymbol
            | ModifierSymbol
            | OtherSymbol
            | ConnectorPunctuation
            | DashPunctuation
            | OtherPunctuation
    )
}
