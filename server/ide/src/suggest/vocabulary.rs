//! How the library's functions are spelled in a subject's invariants, if they are in scope there.

use base::SourceFile;
use haskell::Program;
use haskell::ir::Name;
use haskell_syntax::ast::QualifiedName;

use super::subjects::Subject;

pub(super) struct Vocabulary<'a> {
    program: Program<'a>,
    file: SourceFile,
    bound: &'a [String],
    /// The best first.
    qualifiers: Vec<Name>,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn new(program: Program<'a>, file: SourceFile, subject: &'a Subject) -> Self {
        let text = file.text(program.db);
        let is_written =
            |word: String| subject.declarations.iter().any(|&it| text[it].contains(&word));
        // One model serves `Map`, `IntMap` and `HashMap`, so only the text tells which is meant.
        let is_foreign = |module: &str| {
            let families = ["Int", "Hash"].into_iter();
            families.flat_map(|it| ["Map", "Set"].map(|kind| (it, kind))).any(|(family, kind)| {
                module.contains(kind)
                    && module.contains(family) != is_written(format!("{family}{kind}"))
            })
        };
        let imports = program.parse(file).module().imports().filter_map(|import| {
            let module = import.module()?.text();
            Some((is_foreign(&module), import.alias().map_or(module, |it| it.text())))
        });
        let mut imports: Vec<_> = imports.collect();
        imports.sort_by_key(|&(is_foreign, _)| is_foreign);
        let qualifiers = imports.into_iter().map(|(_, alias)| alias).collect();
        Vocabulary { program, file, bound: &subject.bound, qualifiers }
    }

    pub(super) fn function(&self, module: &str, base: &str) -> Option<String> {
        let home = self.program.library_value(module, base)?.file(self.program.db);
        self.spelling(home, base)
    }

    /// Of the value with this name that `home` declares.
    pub(super) fn spelling(&self, home: SourceFile, base: &str) -> Option<String> {
        let bare = self.bound.iter().all(|it| it != base).then_some(None);
        let qualifiers = bare.into_iter().chain(self.qualifiers.iter().cloned().map(Some));
        let mut names = qualifiers.map(|qualifier| QualifiedName { qualifier, base: base.into() });
        let name = names.find(|it| self.program.declaring_file(self.file, it) == Some(home))?;
        Some(name.to_string())
    }
}
