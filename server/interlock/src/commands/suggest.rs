//! `interlock suggest`

use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use base::FileRange;
use ide::{Advice, Analysis, Cancellable, Suggester};
use serde::Serialize;

use super::Status;
use crate::load::Workspace;
use crate::progress::Progress;
use crate::report::human::counted;
use crate::terminal;

const HELP: &str = "\
Example:
  interlock suggest src

No file is changed. Once an invariant is pasted, `interlock check` keeps it true.";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// Haskell files, and folders to search
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to print the suggestions
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Human,
    Json,
}

pub(super) fn run(arguments: Arguments) -> anyhow::Result<Status> {
    let workspace = Workspace::load(&arguments.paths)?;
    let (analysis, mut status) = (workspace.snapshot(), workspace.status());
    if !workspace.named().iter().any(|&it| ide::is_haskell_project_file(analysis.path(it))) {
        anyhow::bail!("no .hs or .lhs file to suggest invariants for");
    }
    let mut document = Document { version: 1, subjects: Vec::new() };
    for (index, advice) in advise_all(&workspace) {
        if advice.is_none() {
            let path = workspace.shown_path(workspace.named()[index]);
            terminal::error(&format!("{path} was left out, because of a bug in Interlock"));
            status = Status::Failed;
        }
        for advice in advice.iter().flatten() {
            document.subjects.push(Subject::new(&workspace, &analysis, advice)?);
        }
    }
    terminal::print(&match arguments.format {
        Format::Human => terminal::harmless(&document.to_text()?),
        Format::Json => terminal::json(&document)?,
    })?;
    Ok(status)
}

/// By the position of the file. Each thread keeps one copy of the project, and a panic costs the
/// advice for one file.
fn advise_all(workspace: &Workspace) -> Vec<(usize, Option<Vec<Advice>>)> {
    let (files, next) = (workspace.named(), AtomicUsize::new(0));
    let snapshot = std::sync::Mutex::new(workspace.snapshot());
    let progress = Progress::start("Searching", files.len());
    let shares = rayon::broadcast(|_| {
        let analysis = snapshot.lock().expect("cloning does not panic").clone();
        let mut suggester = Suggester::new(&analysis);
        let share = std::iter::from_fn(|| {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let &file = files.get(index)?;
            let advice = catch_unwind(AssertUnwindSafe(|| suggester.advise(file)));
            progress.advance();
            Some((index, advice.ok().and_then(Result::ok)))
        });
        Vec::from_iter(share)
    });
    let mut all = shares.concat();
    all.sort_by_key(|&(index, _)| index);
    all
}

/// The JSON output. Its fields are public: add to them, but change none.
#[derive(Serialize)]
struct Document {
    version: u32,
    subjects: Vec<Subject>,
}

#[derive(Serialize)]
struct Subject {
    #[serde(flatten)]
    place: Place,
    name: String,
    paste_after_line: u32,
    suggestions: Vec<Suggestion>,
    races: Vec<Race>,
    notes: Vec<Note>,
}

#[derive(Serialize)]
struct Suggestion {
    claim: String,
    annotation: String,
    needs: Vec<String>,
}

#[derive(Serialize)]
struct Race {
    claim: String,
    annotation: String,
    transactions: Vec<Place>,
}

#[derive(Serialize)]
struct Note {
    message: String,
    #[serde(flatten)]
    place: Option<Place>,
}

#[derive(Serialize)]
struct Place {
    file: String,
    line: u32,
    column: u32,
}

impl std::fmt::Display for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Subject {
    fn new(workspace: &Workspace, analysis: &Analysis, advice: &Advice) -> Cancellable<Subject> {
        let place = |at: FileRange| -> Cancellable<Place> {
            let position = analysis.position(at.file, at.range.start())?;
            Ok(Place {
                file: workspace.shown_path(at.file),
                line: position.line,
                column: position.column,
            })
        };
        let suggestions = advice.suggestions.iter().map(|it| Suggestion {
            claim: it.claim.clone(),
            annotation: advice.annotation(&it.claim),
            needs: it.needs.clone(),
        });
        let races = advice.races.iter().map(|it| {
            let transactions =
                it.transactions.iter().map(|&it| place(it)).collect::<Cancellable<_>>()?;
            Ok(Race {
                claim: it.claim.clone(),
                annotation: advice.annotation(&it.claim),
                transactions,
            })
        });
        let notes = advice.hindrances.iter().map(|it| {
            Ok(Note { message: it.message.clone(), place: it.location.map(place).transpose()? })
        });
        Ok(Subject {
            place: place(advice.location)?,
            name: advice.subject.clone(),
            paste_after_line: analysis.position(advice.location.file, advice.insertion())?.line,
            suggestions: suggestions.collect(),
            races: races.collect::<Cancellable<_>>()?,
            notes: notes.collect::<Cancellable<_>>()?,
        })
    }

    fn write(&self, text: &mut String) -> std::fmt::Result {
        let Subject { place, name, paste_after_line, .. } = self;
        match self.suggestions.is_empty() {
            true => writeln!(text, "{place}: no invariant is proved of {name}")?,
            false => {
                writeln!(text, "{place}: proved of {name}; paste after line {paste_after_line}:")?
            }
        }
        for Suggestion { annotation, needs, .. } in &self.suggestions {
            match needs.is_empty() {
                true => writeln!(text, "{annotation}")?,
                false => writeln!(text, "{annotation} -- needs `{}`", needs.join("`, `"))?,
            }
        }
        for Race { claim, transactions, .. } in &self.races {
            writeln!(
                text,
                "likely race: `{claim}` would hold if adjacent transactions were joined"
            )?;
            transactions.iter().try_for_each(|it| writeln!(text, "  broken at {it}"))?;
        }
        for Note { message, place } in &self.notes {
            writeln!(text, "note: {message}")?;
            place.iter().try_for_each(|it| writeln!(text, "  at {it}"))?;
        }
        writeln!(text)
    }
}

impl Document {
    fn to_text(&self) -> Result<String, std::fmt::Error> {
        let mut text = String::new();
        self.subjects.iter().try_for_each(|it| it.write(&mut text))?;
        let invariants = self.subjects.iter().map(|it| it.suggestions.len()).sum();
        let races = self.subjects.iter().map(|it| it.races.len()).sum();
        let (invariants, races) = (counted(invariants, "invariant"), counted(races, "likely race"));
        writeln!(
            text,
            "{invariants} and {races}, for {} of variables",
            counted(self.subjects.len(), "group")
        )?;
        Ok(text)
    }
}
