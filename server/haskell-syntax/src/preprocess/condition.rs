//! The arithmetic of `#if`.

use super::macros::split_identifier;
use crate::limits;

/// With its precedence. An operator comes before any that is a prefix of it.
#[rustfmt::skip]
const OPERATORS: [(&str, u8); 18] = [
    ("||", 1), ("&&", 2), ("|", 3), ("^", 4), ("&", 5), ("==", 6), ("!=", 6), ("<<", 8), (">>", 8),
    ("<=", 7), (">=", 7), ("<", 7), (">", 7), ("+", 9), ("-", 9), ("*", 10), ("/", 10), ("%", 10),
];

/// The value of a condition whose macros have been expanded. A name that is left is zero.
pub(super) fn evaluate(condition: &str) -> Option<i64> {
    let mut reader = Reader(condition);
    let value = reader.conditional(0)?;
    (reader.0.trim().is_empty() || reader.eat("//")).then_some(value)
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.0.trim_start().strip_prefix(text).map(|rest| self.0 = rest).is_some()
    }

    fn conditional(&mut self, depth: u32) -> Option<i64> {
        let test = self.binary(1, depth)?;
        if !self.eat("?") {
            return Some(test);
        }
        let yes = self.conditional(depth + 1).filter(|_| self.eat(":"))?;
        let no = self.conditional(depth + 1)?;
        Some(if test != 0 { yes } else { no })
    }

    fn binary(&mut self, lowest: u8, depth: u32) -> Option<i64> {
        let mut left = self.operand(depth)?;
        while let Some(&(operator, precedence)) =
            OPERATORS.iter().find(|it| self.0.trim_start().starts_with(it.0))
            && precedence >= lowest
            && !self.0.trim_start().starts_with("//")
        {
            self.eat(operator);
            left = apply(operator, left, self.binary(precedence + 1, depth + 1)?)?;
        }
        Some(left)
    }

    fn operand(&mut self, depth: u32) -> Option<i64> {
        if depth > limits::NESTING {
            None
        } else if self.eat("(") {
            self.conditional(depth + 1).filter(|_| self.eat(")"))
        } else if self.eat("!") {
            Some(i64::from(self.operand(depth + 1)? == 0))
        } else if self.eat("-") {
            self.operand(depth + 1)?.checked_neg()
        } else if self.eat("~") {
            Some(!self.operand(depth + 1)?)
        } else {
            let word;
            (word, self.0) = split_identifier(self.0.trim_start());
            match word.trim_end_matches(['u', 'U', 'l', 'L']).as_bytes() {
                [b'0', b'x' | b'X', digits @ ..] => number(digits, 16),
                digits @ [b'0', ..] => number(digits, 8),
                digits @ [b'1'..=b'9', ..] => number(digits, 10),
                _ => (!word.is_empty()).then_some(0),
            }
        }
    }
}

fn number(digits: &[u8], radix: u32) -> Option<i64> {
    i64::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()
}

fn apply(operator: &str, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        "||" => i64::from(left != 0 || right != 0),
        "&&" => i64::from(left != 0 && right != 0),
        "|" => left | right,
        "^" => left ^ right,
        "&" => left & right,
        "==" => i64::from(left == right),
        "!=" => i64::from(left != right),
        "<=" => i64::from(left <= right),
        ">=" => i64::from(left >= right),
        "<" => i64::from(left < right),
        ">" => i64::from(left > right),
        "<<" => left.checked_shl(right.try_into().ok()?)?,
        ">>" => left.checked_shr(right.try_into().ok()?)?,
        "+" => left.checked_add(right)?,
        "-" => left.checked_sub(right)?,
        "*" => left.checked_mul(right)?,
        "/" => left.checked_div(right)?,
        _ => left.checked_rem(right)?,
    })
}
