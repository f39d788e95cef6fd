//! Prints the races and deadlocks of each folder, and what they cost at first and after an edit.

use std::time::{Duration, Instant};

use base::{Code, SourceFile};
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
    // Every check needs the files parsed, so that is not counted.
    let program = Program { db: &db, project };
    program.modules().iter().for_each(|&it| _ = program.functions(it));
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
    let gaps = found.iter().filter(|it| it.code == Code::TooLarge).count();
    let modules = Program { db: &db, project }.modules().to_vec();
    let mut edits: Vec<_> = modules.iter().filter_map(|&it| edit(&mut db, project, it)).collect();
    edits.sort_unstable();
    print!("{folder}: {} warnings and {gaps} limits in {first:.2?}", found.len() - gaps);
    match edits.last() {
        Some(worst) => println!(
            "; {} edits: median {:.2?}, worst {worst:.2?}",
            edits.len(),
            edits[edits.len() / 2]
        ),
        None => println!(),
    }
}

/// Changes the body with a file's last transaction, and times that file's findings once it is parsed.
fn edit(db: &mut DatabaseImpl, project: Project, file: SourceFile) -> Option<Duration> {
    let (before, after) = file.text(db).rsplit_once("atomically $")?;
    let edited = format!("{before}atomically $ id ${after}");
    file.set_text(db).to(edited.into());
    let program = Program { db, project };
    program.functions(file);
    let start = Instant::now();
    interlock_races::diagnostics(program, file);
    let elapsed = start.elapsed();
    // The next edit must not pay for this one.
    program.modules().iter().for_each(|&it| _ = interlock_races::diagnostics(program, it));
    Some(elapsed)
}
