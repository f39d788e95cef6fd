//! Parses every Haskell file under the given folders, and prints the errors and the speed.
//!
//! A file gets all the extensions that its nearest `.cabal` file names as a default, whatever
//! their component. `interlock` itself follows the components.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, io};

use interlock_haskell_syntax::{Edition, Extensions, ParseOptions, SourceStyle, parse};

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    for folder in std::env::args().skip(1) {
        collect(Path::new(&folder), Extensions::default(), &mut files)?;
    }
    let (mut lines, mut broken, mut time) = (0, 0, Duration::ZERO);
    for (path, extensions) in &files {
        let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
        let style =
            if has_suffix(path, "lhs") { SourceStyle::Literate } else { SourceStyle::Plain };
        let include = |name: &str| fs::read_to_string(path.with_file_name(name)).ok();
        let options = ParseOptions {
            extensions: *extensions,
            style,
            cpp_options: &[],
            include: Some(&include),
        };
        let parsed = parse(&text, &options);
        assert!(parsed.syntax().text() == text.as_str(), "{} lost text", path.display());
        // The least of three runs, each with the tree's release, leaves out other load on the machine.
        let run = |_| {
            let start = Instant::now();
            drop(parse(&text, &options));
            start.elapsed()
        };
        time += (0..3).map(run).min().unwrap_or_default();
        lines += text.lines().count();
        broken += usize::from(!parsed.errors().is_empty());
        for error in parsed.errors().iter().take(2) {
            let line = text[..error.range.start().into()].matches('\n').count();
            let source = text.lines().nth(line).unwrap_or_default().trim();
            println!("{}:{}: {}\n    {source}", path.display(), line + 1, error.message);
        }
    }
    let speed = lines as f64 / time.as_secs_f64();
    println!("{} files, {broken} with errors; {lines} lines, {speed:.0} lines/s", files.len());
    Ok(())
}

fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|it| it == suffix)
}

fn collect(
    folder: &Path,
    mut extensions: Extensions,
    into: &mut Vec<(PathBuf, Extensions)>,
) -> io::Result<()> {
    let mut paths =
        fs::read_dir(folder)?.map(|it| Ok(it?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    if let Some(cabal) = paths.iter().find(|it| has_suffix(it, "cabal") && it.is_file()) {
        extensions = default_extensions(&fs::read_to_string(cabal)?);
    }
    for path in paths.into_iter().filter(|it| !it.is_symlink()) {
        if path.is_dir() {
            collect(&path, extensions, into)?;
        } else if has_suffix(&path, "hs") || has_suffix(&path, "lhs") {
            into.push((path, extensions));
        }
    }
    Ok(())
}

fn default_extensions(cabal: &str) -> Extensions {
    let mut field = "";
    let words = cabal.split([' ', ',', '\t', '\n', '\r']).filter(|word| {
        field = word.strip_suffix(':').unwrap_or(field);
        matches!(field, "default-extensions" | "extensions")
    });
    let has_edition = cabal.to_lowercase().contains("default-language");
    Extensions::new(if has_edition { Edition::Ghc2021 } else { Edition::Haskell98 }, words)
}
