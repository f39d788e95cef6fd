//! Everything that an editor asks of a file is answered without a panic, and with ranges in the
//! text. The first line of the input is the file's extension.
#![no_main]

use std::cell::RefCell;
use std::path::Path;

use base::{Findings, Language, SourceFile, TextRange, TextSize};
use ide::{Analysis, Budget, Cancellable, Host, Stage};
use interlock_fuzz::{assert_within, with_text};
use libfuzzer_sys::{fuzz_mutator, fuzz_target};

const BUDGET: Budget = Budget { steps: 20_000 };
/// Each input is an edit of the one before, which saves reading the library models again. Salsa
/// frees nothing that it interned, so the host is replaced now and then.
const INPUTS_PER_HOST: usize = 200;

thread_local! {
    static HOST: RefCell<(Host, usize)> = RefCell::default();
}

fuzz_target!(|bytes: &[u8]| with_text(bytes, |input| {
    let Some((extension, text)) = input.split_once('\n') else { return };
    let path = format!("/project/Main.{extension}");
    if extension.contains(['.', '/']) || Language::of_path(Path::new(&path)).is_none() {
        return;
    }
    HOST.with_borrow_mut(|(host, inputs)| {
        *inputs += 1;
        if inputs.is_multiple_of(INPUTS_PER_HOST) {
            *host = Host::default();
        }
        host.set_budget(BUDGET);
        // As the executable reads it.
        let file = host.set_file(&path, text.replace("\r\n", "\n").replace('\r', "\n"));
        ask_everything(&host.snapshot(), file).expect("nothing cancels it");
        host.remove_file(Path::new(&path));
    });
}));

fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    interlock_fuzz::mutate(buffer, size, max_size, seed)
});

fn ask_everything(analysis: &Analysis, file: SourceFile) -> Cancellable<()> {
    let text = analysis.text(file);
    let findings = analysis.findings(file, Stage::Full)?;
    assert_placed(analysis, &findings);

    analysis.transformed(file)?;
    analysis.lock_diagrams(file)?;
    analysis.symbols(file)?;
    analysis.folds(file)?;
    analysis.hints(file, &findings)?;
    let fixes = analysis.fixes(file, TextRange::up_to(TextSize::of(&**text)), &findings)?;
    let edits = fixes.into_iter().flat_map(|fix| fix.edits).chain(analysis.format(file, "  ")?);
    edits.for_each(|edit| assert_within(text, edit.range));

    let words = analysis.words(file)?;
    words.iter().for_each(|word| assert_within(text, word.range));
    let some_words = words.iter().step_by(words.len() / 3 + 1).map(|it| it.range.end());
    let obligation = findings.obligations.last().map(|it| it.location.range.start());
    let middle = TextSize::of(&text[..text.floor_char_boundary(text.len() / 2)]);
    for offset in some_words.chain(obligation).chain([middle]) {
        analysis.hover(file, offset)?;
        analysis.annotations_of_name(file, offset)?;
        analysis.completions(file, offset)?;
        analysis.references(file, offset)?;
        _ = analysis.rename(file, offset, "renamed")?;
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
