//! Pieces of Haskell with holes. `#` ends a top-level name and `~` a local one, `%` is a number,
//! and `^` is a function from `Int` to `Int`.

use fastrand::Rng;

pub(super) const RECORDS: &str = include_str!("../../templates/records.txt");
pub(super) const PLAIN: &str = include_str!("../../templates/plain.txt");
pub(super) const CONCURRENT: &str = include_str!("../../templates/concurrent.txt");

pub(super) struct Template {
    pub(super) name: &'static str,
    pub(super) declarations: &'static str,
    /// Statements that keep the invariant of the record `it`, given a number `n`.
    pub(super) steps: Vec<&'static str>,
    /// A statement that breaks it, given a large number.
    pub(super) fault: &'static str,
}

pub(super) fn read(file: &'static str) -> Vec<Template> {
    let template = |section: &'static str| {
        let (name, body) = section.split_once('\n').unwrap_or_default();
        let (body, fault) = body.split_once("\n-- fault\n").unwrap_or((body, ""));
        let mut parts = body.split("\n-- step\n").map(str::trim_end);
        let declarations = parts.next().unwrap_or_default();
        Template { name, declarations, steps: parts.collect(), fault: fault.trim_end() }
    };
    file.trim_start_matches("== ").split("\n== ").map(template).collect()
}

/// Each number is drawn anew.
pub(super) fn fill(text: &str, suffix: &str, random: &mut Rng) -> String {
    let mut filled = String::new();
    for character in text.chars() {
        match character {
            '#' => filled.push_str(suffix),
            '%' => filled.push_str(&random.u32(2..500).to_string()),
            other => filled.push(other),
        }
    }
    filled
}
