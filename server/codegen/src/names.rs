//! Rust names for the tokens and rules of a grammar.

pub(crate) fn snake_case(name: &str) -> String {
    let mut result = String::new();
    let mut after_lowercase = false;
    for character in name.chars() {
        if character.is_uppercase() && after_lowercase {
            result.push('_');
        }
        after_lowercase = character.is_lowercase();
        result.push(character.to_ascii_lowercase());
    }
    result
}

pub(crate) fn node_kind(name: &str) -> String {
    snake_case(name).to_uppercase()
}

/// The name of the accessor for an unlabelled child.
pub(crate) fn accessor(node: &str) -> String {
    match snake_case(node).as_str() {
        "type" => "ty".to_owned(),
        name @ ("loop" | "match" | "if" | "else" | "let" | "fn" | "return" | "while" | "for") => {
            format!("{name}_")
        }
        name => name.to_owned(),
    }
}

pub(crate) fn token_class(token: &str) -> Option<&str> {
    token.strip_prefix('#').filter(|name| name.starts_with(char::is_alphabetic))
}

pub(crate) fn is_keyword(token: &str) -> bool {
    token.starts_with(char::is_alphabetic)
}

pub(crate) fn token_kind(token: &str) -> String {
    if let Some(class) = token_class(token) {
        return class.to_uppercase();
    }
    if is_keyword(token) {
        return format!("{}_KW", node_kind(token));
    }
    match token {
        "->" => "ARROW".to_owned(),
        "<-" => "LEFT_ARROW".to_owned(),
        "=>" => "FAT_ARROW".to_owned(),
        "<>" => "DIAMOND".to_owned(),
        _ => token.chars().map(character_name).collect::<Vec<_>>().join("_"),
    }
}

fn character_name(character: char) -> String {
    let name = match character {
        '(' => "L_PAREN",
        ')' => "R_PAREN",
        '[' => "L_BRACKET",
        ']' => "R_BRACKET",
        '{' => "L_BRACE",
        '}' => "R_BRACE",
        '<' => "LESS",
        '>' => "GREATER",
        ',' => "COMMA",
        ';' => "SEMICOLON",
        ':' => "COLON",
        '.' => "DOT",
        '=' => "EQUALS",
        '|' => "PIPE",
        '&' => "AMPERSAND",
        '+' => "PLUS",
        '-' => "MINUS",
        '*' => "STAR",
        '/' => "SLASH",
        '\\' => "BACKSLASH",
        '%' => "PERCENT",
        '^' => "CARET",
        '!' => "BANG",
        '?' => "QUESTION",
        '~' => "TILDE",
        '@' => "AT",
        '#' => "HASH",
        '$' => "DOLLAR",
        '_' => "UNDERSCORE",
        '`' => "BACKTICK",
        other => return format!("U{:X}", u32::from(other)),
    };
    name.to_owned()
}
