//! The subcommands, one module each.

mod check;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Check files and folders: .hs, .lhs, .mil and .warp
    Check(check::Arguments),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        match self {
            Command::Check(arguments) => check::run(arguments),
        }
    }
}

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Clean = 0,
    /// There is an error or a warning in what was checked.
    Findings = 1,
    /// The command could not do all of its job.
    Failed = 2,
}
