//! Measures how much of a folder of Haskell is understood.
//!
//! `survey DIR` parses each module as its package says. `--infer` also lowers and infers every
//! body, `--append` tests a contract at the end of each file, `--core` prints every body, and
//! `--library` surveys the embedded models instead.

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::time::Instant;

use base::{Code, SourceFile};
use interlock_haskell::ir::{Expr, Literal, TypeHead};
use interlock_haskell::{Program, Project};
use salsa::{Database, DatabaseImpl, Setter};

const APPENDED: [&str; 3] = [
    "{- CONTRACT surveyed :: {x | x > 0} -> {r | r > x && not (r == 0)} -}",
    "surveyed :: Int -> Int",
    "surveyed x = x + 1",
];

fn main() -> ExitCode {
    let (flags, folders): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|it| it.starts_with("--"));
    let has = |flag: &str| flags.iter().any(|it| it == flag);
    let Some(folder) = folders.first().and_then(|it| std::fs::canonicalize(it).ok()) else {
        eprintln!("usage: survey DIR [--infer] [--append] [--core] [--library]");
        return ExitCode::FAILURE;
    };
    let mut db = DatabaseImpl::new();
    let paths =
        ignore::Walk::new(folder).flatten().map(ignore::DirEntry::into_path).filter(|path| {
            path.ends_with("package.yaml")
                || path
                    .extension()
                    .is_some_and(|it| ["hs", "lhs", "cabal", "h"].iter().any(|known| it == *known))
        });
    let read = |path| {
        let text = String::from_utf8_lossy(&std::fs::read(&path).ok()?).into();
        Some(SourceFile::new(&db, path, text))
    };
    let project = Project::with_files(&db, paths.filter_map(read).collect());
    let program = Program { db: &db, project };
    let files = if has("--library") { project.library(&db) } else { program.modules() }.to_vec();

    parse(program, &files);
    if has("--core") {
        print_core(program, &files);
    }
    if has("--infer") {
        infer(&mut db, project, &files);
    }
    if has("--append") {
        append(&mut db, project, &files);
    }
    ExitCode::SUCCESS
}

fn parse(program: Program<'_>, files: &[SourceFile]) {
    let db = program.db;
    let lines: usize = files.iter().map(|file| file.text(db).lines().count()).sum();
    let (mut seconds, mut changed, mut broken) = (0.0, 0, 0);
    for &file in files {
        let start = Instant::now();
        let parse = program.parse_afresh(file);
        seconds += start.elapsed().as_secs_f64();
        changed += usize::from(parse.syntax().text() != **file.text(db));
        if let Some(error) = parse.errors().first() {
            let line = file.text(db)[..error.range.start().into()].matches('\n').count() + 1;
            println!("not parsed: {}:{line}: {}", file.path(db).display(), error.message);
            broken += 1;
        }
    }
    println!(
        "{} files, {lines} lines, parsed at {:.0} lines/s",
        files.len(),
        lines as f64 / seconds
    );
    println!("{changed} do not give back their text; {broken} have something not parsed");
}

fn print_core(program: Program<'_>, files: &[SourceFile]) {
    for &file in files {
        println!("-- {}", file.path(program.db).display());
        for &def in program.functions(file) {
            let ty = program.show_type(program.signature(def));
            println!("{} :: {ty} = {}", def.name(program.db), program.show_body(def));
        }
        program.annotations(file).iter().for_each(|&def| println!("{}", program.show_body(def)));
    }
}

fn infer(db: &mut DatabaseImpl, project: Project, files: &[SourceFile]) {
    let start = Instant::now();
    let (mut bodies, mut exprs, mut unknown, mut numbers, mut unknown_numbers) = (0, 0, 0, 0, 0);
    let (mut unsupported, mut externals, mut vague) =
        (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
    for &file in files {
        let program = Program { db, project };
        for &def in program.functions(file).iter().chain(program.annotations(file)) {
            bodies += 1;
            let types = &program.inference(def).exprs;
            let place = format!(
                "{}:{}",
                file.path(db).file_name().unwrap_or_default().display(),
                def.name(db)
            );
            *vague.entry(place).or_insert(0) +=
                types.values().filter(|it| it.head == TypeHead::Unknown).count();
            for (id, expr) in program.body(def).exprs.iter() {
                let is_unknown = usize::from(types[id].head == TypeHead::Unknown);
                (exprs, unknown) = (exprs + 1, unknown + is_unknown);

                match expr {
                    Expr::Literal(Literal::Integer(_)) => {
                        (numbers, unknown_numbers) = (numbers + 1, unknown_numbers + is_unknown);
                    }
                    Expr::Unsupported { construct, .. } => {
                        let kind = construct.rsplit("`, ").next().unwrap_or(construct);
                        *unsupported.entry(kind.to_owned()).or_insert(0) += 1;
                    }
                    Expr::External(it) => *externals.entry(it.name.to_string()).or_insert(0) += 1,
                    _ => {}
                }
            }
        }
        for diagnostic in
            program.diagnostics(file).iter().filter(|it| it.code == Code::BadAnnotation)
        {
            println!("bad annotation: {}: {}", file.path(db).display(), diagnostic.message);
        }
        db.trigger_lru_eviction();
    }
    println!("{bodies} bodies lowered and inferred in {:.2?}", start.elapsed());
    println!(
        "of unknown type: {unknown} of {exprs} expressions, {unknown_numbers} of {numbers} integer literals"
    );
    print_commonest("of unknown type", vague);
    print_commonest("unsupported", unsupported);
    print_commonest("with no source", externals);
}

fn print_commonest(title: &str, counts: BTreeMap<String, usize>) {
    let mut counts: Vec<_> = counts.into_iter().filter(|it| it.1 > 0).collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let commonest: Vec<_> =
        counts.iter().take(30).map(|(name, count)| format!("{name} ({count})")).collect();
    println!("{} {title}: {}", counts.iter().map(|it| it.1).sum::<usize>(), commonest.join("; "));
}

fn append(db: &mut DatabaseImpl, project: Project, files: &[SourceFile]) {
    for &file in files {
        let text = file.text(db);
        let is_literate = file.path(db).extension().is_some_and(|it| it == "lhs");
        let more = match (is_literate, text.contains("\\begin{code}")) {
            (false, _) => APPENDED.join("\n"),
            (true, false) => format!("> {}", APPENDED.join("\n> ")),
            (true, true) => format!("\\begin{{code}}\n{}\n\\end{{code}}", APPENDED.join("\n")),
        };
        let text = format!("{text}\n\n{more}\n");
        file.set_text(db).to(text.into());
    }
    let mut found = 0;
    for &file in files {
        let program = Program { db, project };
        let last = program.annotations(file).last().filter(|it| it.name(db) == "surveyed");
        let core = last.map(|&def| program.show_body(def)).unwrap_or_default();
        match last.is_some_and(|&def| program.is_well_formed(def)) && !core.contains(['?', '<']) {
            true => found += 1,
            false => println!("contract missed: {}: {core}", file.path(db).display()),
        }
        db.trigger_lru_eviction();
    }
    println!("an appended contract is well-formed in {found} of {} files", files.len());
}
