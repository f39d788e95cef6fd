//! Everything that an editor asks of a file is answered without a panic, and with ranges in the
//! text. The first line of the input is the file's extension.
#![no_main]

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use base::{Findings, Language, SourceFile, TextRange, TextSize};
use fastrand::Rng;
use ide::{Analysis, Budget, Cancellable, Host, Stage};
use interlock_fuzz::{assert_within, with_text};
use libfuzzer_sys::{fuzz_mutator, fuzz_target};

const BUDGET: Budget = Budget { steps: 20_000 };
/// Each input is an edit of the one before, which saves reading the library models again. Salsa
/// frees nothing that it interned, so the host is replaced now and then.
const INPUTS_PER_HOST: usize = 1000;

#[derive(Default)]
struct Editor {
    host: Host,
    inputs: usize,
    open: PathBuf,
}

thread_local! {
    static EDITOR: RefCell<Editor> = RefCell::default();
}

fuzz_target!(|bytes: &[u8]| with_text(bytes, |input| {
    let Some((extension, text)) = input.split_once('\n') else { return };
    let path = PathBuf::from(format!("/project/Main.{extension}"));
    if extension.contains(['.', '/']) || Language::of_path(&path).is_none() {
        return;
    }
    EDITOR.with_borrow_mut(|editor| {
        let file = editor.show(&path, text);
        ask(&editor.host.snapshot(), file).expect("nothing cancels it");
    });
}));

fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    interlock_fuzz::mutate(buffer, size, max_size, seed)
});

impl Editor {
    fn show(&mut self, path: &Path, text: &str) -> SourceFile {
        if self.inputs == INPUTS_PER_HOST {
            *self = Editor::default();
        }
        self.inputs += 1;
        self.host.set_budget(BUDGET);
        if self.open != path {
            self.host.remove_file(&std::mem::replace(&mut self.open, path.to_owned()));
        }
        // As the executable reads it.
        self.host.set_file(path, text.replace("\r\n", "\n").replace('\r', "\n"))
    }
}

/// The findings, and one more question. The text picks it, so that a failure repeats.
fn ask(analysis: &Analysis, file: SourceFile) -> Cancellable<()> {
    let text = analysis.text(file);
    let findings = analysis.findings(file, Stage::Full)?;
    assert_placed(analysis, &findings);

    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let mut random = Rng::with_seed(hasher.finish());
    let words = analysis.words(file)?;
    words.iter().for_each(|word| assert_within(text, word.range));
    let anywhere = TextSize::of(&text[..text.floor_char_boundary(random.usize(..=text.len()))]);
    let offset = match random.u8(..4) {
        0 => None,
        1 => random.choice(&findings.obligations).map(|it| it.location.range.start()),
        _ => random.choice(&words).map(|it| it.range.end()),
    };
    let offset = offset.unwrap_or(anywhere);

    match random.u8(..8) {
        0 => _ = analysis.transformed(file)?,
        1 => _ = (analysis.lock_diagrams(file)?, analysis.symbols(file)?, analysis.folds(file)?),
        2 => _ = analysis.hints(file, &findings)?,
        3 => {
            let fixes = analysis.fixes(file, TextRange::up_to(TextSize::of(&**text)), &findings)?;
            let edits = fixes.into_iter().flat_map(|fix| fix.edits);
            edits.chain(analysis.format(file, "  ")?).for_each(|it| assert_within(text, it.range));
        }
        4 => _ = (analysis.hover(file, offset)?, analysis.annotations_of_name(file, offset)?),
        5 => _ = analysis.completions(file, offset)?,
        6 => _ = analysis.references(file, offset)?,
        _ => _ = analysis.rename(file, offset, "renamed")?,
    }
    Ok(())
}

fn assert_placed(analysis: &Analysis, findings: &Findings) {
    let of_diagnostics = findings.diagnostics.iter().flat_map(|diagnostic| {
        let related = diagnostic.related.iter().map(|it| it.location);
        let steps = diagnostic.schedule.iter().flatten().map(|it| it.location);
        related.chain(steps).chain([diagnostic.location])
    });
    of_diagnostics
        .chain(findings.obligations.iter().map(|it| it.location))
        .chain(findings.assumptions.iter().map(|it| it.location))
        .for_each(|place| assert_within(analysis.text(place.file), place.range));
}
