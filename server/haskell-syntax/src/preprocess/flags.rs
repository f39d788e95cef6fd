//! The options of GHC and of CPP that bear on what CPP produces.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CppFlag<'a> {
    /// `NAME` or `NAME=value`.
    Define(&'a str),
    Undefine(&'a str),
    IncludeFolder(&'a str),
    /// A header that is read before the file.
    Include(&'a str),
}

impl<'a> CppFlag<'a> {
    /// A flag's argument may be the next word, and either may follow `-optP` or `-Wp,`.
    pub fn among(words: impl IntoIterator<Item = &'a str>) -> Vec<CppFlag<'a>> {
        let words = words.into_iter().map(|it| it.strip_prefix("-optP").unwrap_or(it));
        let words = words.flat_map(|it| match it.strip_prefix("-Wp,") {
            Some(list) => list.split(',').collect(),
            None => vec![it],
        });
        let (mut words, mut flags) = (words.filter(|it| !it.is_empty()), Vec::new());
        while let Some(word) = words.next() {
            let mut argument = |flag| match word.strip_prefix(flag)? {
                "" => words.next(),
                attached => Some(attached),
            };
            let flag = (argument("-D").map(CppFlag::Define))
                .or_else(|| argument("-U").map(CppFlag::Undefine))
                .or_else(|| argument("-I").map(CppFlag::IncludeFolder))
                .or_else(|| argument("-include").map(CppFlag::Include));
            flags.extend(flag);
        }
        flags
    }
}

#[cfg(test)]
mod tests {
    use super::CppFlag::{self, *};

    #[test]
    fn every_spelling_of_a_flag_is_read() {
        let words = "-Wall -DA=1 -D B -optP-UC -optP -include -optP all.h -O2 -Wp,-I,inc -D";
        assert_eq!(
            CppFlag::among(words.split(' ')),
            [Define("A=1"), Define("B"), Undefine("C"), Include("all.h"), IncludeFolder("inc")]
        );
    }
}
