//! Prints the races and deadlocks of each folder, and what they cost at first and after an edit.

use std::time::Instant;

use base::SourceFile;
use haskell::{Program, Project};
use salsa::{DatabaseImpl, Setter};

fn main() {
    std::env::args().skip(1).for_each(|folder| survey(&folder));
}

fn survey(folder: &str) {
    let Ok(root) = std::fs::canonicalize(folder) else { return eprintln!("no folder {folder}") };
    let mut db = DatabaseImpl::new();
    let paths =
        ignore::Walk::new(&root).flatten().map(ignore::DirEntry::into_path).filter(|path| {
            let extension = path.extension().and_then(|it| it.to_str());
            path.ends_with("package.yaml")
                || matches!(extension, Some("hs" | "lhs" | "cabal" | "h"))
        });
    let read = |path| {
        let text = String::from_utf8_lossy(&std::fs::read(&path).ok()?).into();
        Some(SourceFile::new(&db, path, text))
    };
    let project = Project::with_files(&db, paths.filter_map(read).collect());
    let check = |db: &DatabaseImpl| {
        let (program, start) = (Program { db, project }, Instant::now());
        let files = program.modules().iter();
        let found: Vec<_> =
            files.flat_map(|&it| interlock_races::diagnostics(program, it)).collect();
        (found, start.elapsed())
    };
    let (found, first) = check(&db);
    let place = |at: base::FileRange| {
        let line = at.file.text(&db)[..at.range.start().into()].matches('\n').count() + 1;
        format!("{}:{line}", at.file.path(&db).display())
    };
    for diagnostic in &found {
        println!("{}: {}", place(diagnostic.location), diagnostic.message);
        diagnostic
            .related
            .iter()
            .for_each(|it| println!("    {}: {}", place(it.location), it.message));
    }
    let modules = Program { db: &db, project }.modules().iter().copied();
    if let Some(file) = modules.max_by_key(|it| it.text(&db).matches("atomically").count()) {
        let edited = format!("{}\nadded v = atomically (writeTVar v 0)\n", file.text(&db));
        file.set_text(&mut db).to(edited.into());
    }
    println!("{folder}: {} in {first:.2?}; {:.2?} after an edit", found.len(), check(&db).1);
}
