//! `interlock.toml`. The nearest one above a file applies to it.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use base::{Code, Findings, Severity};
use ide::Budget;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;

use super::decode;

const FILE_NAME: &str = "interlock.toml";

#[derive(Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    exclude: Vec<String>,
    budget: Option<NonZeroU32>,
    severity: BTreeMap<String, Level>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Error,
    Warning,
    Info,
    Off,
}

struct Configuration {
    written: Written,
    excluded: Gitignore,
}

impl PartialEq for Configuration {
    fn eq(&self, other: &Configuration) -> bool {
        self.written == other.written
    }
}

impl Configuration {
    fn read(folder: &Path) -> anyhow::Result<Configuration> {
        // An error quotes the file, so a link must not lead to just any.
        let path = folder.join(FILE_NAME).canonicalize()?;
        ensure!(path.ends_with(FILE_NAME), "it links to a file of another name");
        let written: Written = toml::from_str(&decode::read(&path)?.text)?;
        for name in written.severity.keys() {
            Code::from_name(name).ok_or_else(|| {
                anyhow!("`{name}` in [severity] is no code; `interlock explain` lists them")
            })?;
        }
        let mut excluded = GitignoreBuilder::new(folder);
        for pattern in &written.exclude {
            excluded.add_line(None, pattern)?;
        }
        Ok(Configuration { written, excluded: excluded.build()? })
    }
}

/// Those of some files, by the folder that holds each.
#[derive(Default, PartialEq)]
pub(crate) struct Configurations(BTreeMap<PathBuf, Configuration>);

impl Configurations {
    /// Gives an error for each that is unusable, and leaves it out.
    pub(crate) fn of<'a>(
        files: impl Iterator<Item = &'a PathBuf>,
    ) -> (Configurations, Vec<anyhow::Error>) {
        let (mut found, mut errors, mut seen) = (BTreeMap::new(), Vec::new(), BTreeSet::new());
        for file in files {
            let mut unseen = file.ancestors().skip(1).take_while(|&folder| seen.insert(folder));
            let Some(folder) = unseen.find(|folder| folder.join(FILE_NAME).exists()) else {
                continue;
            };
            let context = || format!("cannot use {}", folder.join(FILE_NAME).display());
            match Configuration::read(folder).with_context(context) {
                Ok(configuration) => drop(found.insert(folder.to_owned(), configuration)),
                Err(error) => errors.push(error),
            }
        }
        (Configurations(found), errors)
    }

    /// Proofs reach across folders, so there is one budget: the largest that is written.
    pub(crate) fn budget(&self) -> Budget {
        let written = self.0.values().filter_map(|it| it.written.budget).max();
        written.map_or_else(Budget::default, |steps| Budget { steps: steps.get() })
    }

    pub(crate) fn excludes(&self, file: &Path) -> bool {
        self.nearest(file)
            .is_some_and(|it| it.excluded.matched_path_or_any_parents(file, false).is_ignore())
    }

    /// Sets the severities of a file's diagnostics. No verdict changes.
    pub(crate) fn apply(&self, file: &Path, mut findings: Findings) -> Findings {
        let Some(Configuration { written, .. }) = self.nearest(file) else { return findings };
        findings.diagnostics.retain_mut(|diagnostic| {
            diagnostic.severity = match written.severity.get(diagnostic.code.name()) {
                None => diagnostic.severity,
                Some(Level::Error) => Severity::Error,
                Some(Level::Warning) => Severity::Warning,
                Some(Level::Info) => Severity::Info,
                Some(Level::Off) => return false,
            };
            true
        });
        findings
    }

    fn nearest(&self, file: &Path) -> Option<&Configuration> {
        file.ancestors().find_map(|folder| self.0.get(folder))
    }
}
