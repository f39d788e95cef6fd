//! Projects written inline. A line `-- /path` starts a file; text before any is `/Main.hs`.

use std::sync::{Arc, Mutex};

use base::SourceFile;
use expect_test::Expect;
use interlock_haskell::ir::{DefId, Reference};
use interlock_haskell::{Program, Project};
use salsa::{Database, Setter};

#[salsa::db]
#[derive(Clone)]
struct TestDatabase {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl Database for TestDatabase {}

pub(crate) struct Fixture {
    db: TestDatabase,
    project: Project,
    executed: Arc<Mutex<Vec<salsa::DatabaseKeyIndex>>>,
    /// The first file, which the tests look at.
    pub(crate) file: SourceFile,
}

impl Fixture {
    pub(crate) fn new(text: &str) -> Fixture {
        let executed = Arc::<Mutex<Vec<_>>>::default();
        let log = Arc::clone(&executed);
        let record = move |event: salsa::Event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(database_key);
            }
        };
        let db = TestDatabase { storage: salsa::Storage::new(Some(Box::new(record))) };
        let mut files = Vec::new();
        for (index, part) in text.split("\n-- /").enumerate() {
            let (path, text) =
                if index == 0 { ("Main.hs", part) } else { part.split_once('\n').unwrap() };
            if !text.is_empty() {
                files.push(SourceFile::new(&db, format!("/{path}").into(), text.into()));
            }
        }
        Fixture { file: files[0], project: Project::with_files(&db, files), db, executed }
    }

    pub(crate) fn program(&self) -> Program<'_> {
        Program { db: &self.db, project: self.project }
    }

    pub(crate) fn function(&self, name: &str) -> DefId {
        *self.program().functions(self.file).iter().find(|it| it.name(&self.db) == name).unwrap()
    }

    pub(crate) fn replace(&mut self, old: &str, new: &str) {
        let files = self.project.files(&self.db);
        let file = *files.iter().find(|it| it.text(&self.db).contains(old)).unwrap();
        let text = file.text(&self.db).replacen(old, new, 1);
        file.set_text(&mut self.db).to(text.into());
    }

    /// How often each of these queries ran since the last call.
    pub(crate) fn runs<const N: usize>(&self, queries: [&str; N]) -> [usize; N] {
        let keys = std::mem::take(&mut *self.executed.lock().unwrap());
        let names: Vec<_> =
            keys.iter().map(|it| self.db.ingredient_debug_name(it.ingredient_index())).collect();
        queries.map(|query| names.iter().filter(|it| *it == query).count())
    }

    pub(crate) fn core(&self) -> String {
        let program = self.program();
        let function =
            |&def: &DefId| format!("{} = {}\n", def.name(&self.db), program.show_body(def));
        let annotations =
            program.annotations(self.file).iter().filter(|&&it| program.is_well_formed(it));
        let annotations = annotations.map(|&def| format!("{}\n", program.show_body(def)));
        let diagnostics = program.diagnostics(self.file).into_iter().map(|it| {
            let text = &it.location.file.text(&self.db)[it.location.range];
            match it.code {
                base::Code::BadAnnotation => format!("at `{text}`: {}\n", it.message),
                code => format!("{}\n", code.name()),
            }
        });
        program
            .functions(self.file)
            .iter()
            .map(function)
            .chain(annotations)
            .chain(diagnostics)
            .collect()
    }
}

/// The core of the first file, and its diagnostics.
pub(crate) fn check_core(text: &str, expected: Expect) {
    expected.assert_eq(&Fixture::new(text).core());
}

pub(crate) fn check_signatures(text: &str, expected: Expect) {
    let fixture = Fixture::new(text);
    let program = fixture.program();
    let line = |&def: &DefId| {
        format!("{} :: {}\n", def.name(program.db), program.show_type(program.signature(def)))
    };
    expected.assert_eq(&program.functions(fixture.file).iter().map(line).collect::<String>());
}

/// Where the values that the first file's `main` mentions come from.
#[track_caller]
pub(crate) fn check_origins(text: &str, expected: &[&str]) {
    let fixture = Fixture::new(text);
    let (program, db) = (fixture.program(), &fixture.db);
    let origin = |reference: &Reference| match reference {
        Reference::Global(def) if program.is_library(def.file(db)) => {
            Some(format!("{} library", def.name(db)))
        }
        Reference::Global(def) => {
            Some(format!("{} {}", def.name(db), def.file(db).path(db).display()))
        }
        Reference::External(it) => Some(format!("{} ?{}", it.name, it.modules.join(","))),
        _ => None,
    };
    let origins: Vec<_> =
        program.references(fixture.function("main")).iter().filter_map(origin).collect();
    assert_eq!(origins, expected);
}
