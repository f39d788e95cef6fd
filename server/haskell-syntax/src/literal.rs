//! The values of literals.

use num_bigint::BigInt;

/// Past this a literal such as `1e999999999` would fill the memory, and has no value.
const MAX_EXPONENT: u32 = 20_000;

/// Reading digits takes quadratic time, so a longer number has no value either.
const MAX_DIGITS: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LiteralValue {
    Integer(BigInt),
    /// Exact, with a positive denominator, but not in lowest terms.
    Rational {
        numerator: BigInt,
        denominator: BigInt,
    },
    Char(char),
    String(String),
}

pub(crate) fn integer(text: &str) -> Option<LiteralValue> {
    let (radix, digits) = split_radix(text);
    number(&digits, radix).map(LiteralValue::Integer)
}

pub(crate) fn float(text: &str) -> Option<LiteralValue> {
    let (radix, digits) = split_radix(text);
    // A hexadecimal float has a binary exponent, and each of its digits is four bits.
    let (marker, base, digit_weight) = if radix == 16 { ('p', 2, 4) } else { ('e', 10, 1) };
    let (mantissa, exponent) = digits.split_once(marker).unwrap_or((&digits, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64 * digit_weight;
    let size = u32::try_from(exponent.abs()).ok().filter(|size| *size <= MAX_EXPONENT)?;
    let mantissa = number(&[whole, fraction].concat(), radix)?;
    let scale = BigInt::from(base).pow(size);
    Some(if exponent < 0 {
        LiteralValue::Rational { numerator: mantissa, denominator: scale }
    } else {
        LiteralValue::Rational { numerator: mantissa * scale, denominator: 1.into() }
    })
}

fn number(digits: &str, radix: u32) -> Option<BigInt> {
    (digits.len() <= MAX_DIGITS).then(|| BigInt::parse_bytes(digits.as_bytes(), radix))?
}

fn split_radix(text: &str) -> (u32, String) {
    let text = text.replace('_', "").to_ascii_lowercase();
    match text.get(..2) {
        Some("0x") => (16, text[2..].to_owned()),
        Some("0o") => (8, text[2..].to_owned()),
        Some("0b") => (2, text[2..].to_owned()),
        _ => (10, text),
    }
}

pub(crate) fn character(text: &str) -> Option<LiteralValue> {
    let value = unescape(text.strip_prefix('\'')?.strip_suffix('\'')?)?;
    let mut characters = value.chars();
    characters.next().filter(|_| characters.next().is_none()).map(LiteralValue::Char)
}

pub(crate) fn string(text: &str) -> Option<LiteralValue> {
    let multiline = text.strip_prefix("\"\"\"").and_then(|it| it.strip_suffix("\"\"\""));
    let value = match multiline {
        Some(body) => unescape(&unindent(body)),
        None => unescape(text.strip_prefix('"')?.strip_suffix('"')?),
    };
    value.map(LiteralValue::String)
}

/// The steps of `MultilineStrings` that come before escapes are read.
fn unindent(body: &str) -> String {
    let body = close_gaps(body).replace("\r\n", "\n").replace('\r', "\n");
    let mut lines = body.split('\n');
    let mut result = lines.next().unwrap_or_default().to_owned();
    let lines: Vec<_> = lines.map(|line| (indentation(line), line.trim_start())).collect();
    let common = lines.iter().filter(|it| !it.1.is_empty()).map(|it| it.0).min().unwrap_or(0);
    for (indentation, line) in lines {
        result.push('\n');
        if !line.is_empty() {
            result.push_str(&" ".repeat(indentation - common));
            result.push_str(line);
        }
    }
    let result = result.strip_prefix('\n').unwrap_or(&result);
    result.strip_suffix('\n').unwrap_or(result).to_owned()
}

fn indentation(line: &str) -> usize {
    let blanks = line.chars().take_while(|it| it.is_whitespace());
    blanks.fold(0, |width, blank| if blank == '\t' { width / 8 * 8 + 8 } else { width + 1 })
}

fn close_gaps(mut text: &str) -> String {
    let mut result = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        result.push_str(before);
        let mut rest = after.chars();
        match rest.next() {
            Some(blank) if blank.is_whitespace() => {
                result.push_str("\\&");
                text = after.split_once('\\').map_or("", |it| it.1);
            }
            escaped => {
                result.push('\\');
                result.extend(escaped);
                // The second backslash of `\^\` starts nothing.
                result.extend(escaped.filter(|it| *it == '^').and_then(|_| rest.next()));
                text = rest.as_str();
            }
        }
    }
    result + text
}

fn unescape(text: &str) -> Option<String> {
    let text = close_gaps(text);
    let mut text = text.as_str();
    let mut result = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        result.push_str(before);
        text = match after.strip_prefix('&') {
            Some(rest) => rest,
            None => {
                let (code, length) = escape(after)?;
                result.push(char::from_u32(code)?);
                &after[length..]
            }
        };
    }
    Some(result + text)
}

const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US", "SP",
];

/// The code and the length of the escape that follows a backslash.
pub(crate) fn escape(text: &str) -> Option<(u32, usize)> {
    let number = |skip: usize, radix: u32| {
        let length = text[skip..].chars().take_while(|it| it.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[skip..skip + length], radix).ok()?;
        (code <= u32::from(char::MAX)).then_some((code, skip + length))
    };
    match text.as_bytes() {
        [b'a', ..] => Some((7, 1)),
        [b'b', ..] => Some((8, 1)),
        [b't', ..] => Some((9, 1)),
        [b'n', ..] => Some((10, 1)),
        [b'v', ..] => Some((11, 1)),
        [b'f', ..] => Some((12, 1)),
        [b'r', ..] => Some((13, 1)),
        [byte @ (b'\\' | b'"' | b'\''), ..] => Some((u32::from(*byte), 1)),
        [b'^', byte @ b'@'..=b'_', ..] => Some((u32::from(byte - b'@'), 2)),
        [b'x' | b'X', ..] => number(1, 16),
        [b'o' | b'O', ..] => number(1, 8),
        [b'0'..=b'9', ..] => number(0, 10),
        [b'D', b'E', b'L', ..] => Some((127, 3)),
        // `SOH` comes before `SO` in the table, so the longer name wins.
        _ => {
            (0..).zip(CONTROL_NAMES).find(|it| text.starts_with(it.1)).map(|it| (it.0, it.1.len()))
        }
    }
}
