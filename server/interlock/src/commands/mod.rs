//! The subcommands, one module each.

mod annotate;
mod check;
mod completions;
mod explain;
mod locks;
mod run;
mod suggest;
pub(crate) mod transform;
mod warps;

/// Finds races and deadlocks in STM Haskell, MIL and map transactions.
#[derive(clap::Parser)]
#[command(name = "interlock", version, after_help = FIRST_STEPS)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

const FIRST_STEPS: &str = "\
Start with `interlock check` at the root of a project. It needs no build and no annotation.
`interlock help COMMAND` has examples.";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Check files and folders: .hs, .lhs, .mil and .warp
    Check(check::Arguments),
    /// Say what a code means, with a failing and a mended example
    Explain(explain::Arguments),
    /// Run the language server on standard input and output
    Lsp(crate::lsp::Arguments),
    /// Print each transaction and contract as a pure function of the state
    Transform(transform::Arguments),
    /// Print invariants that are proved of the code as it is, ready to paste
    Suggest(suggest::Arguments),
    /// Print a MIL program with its inferred lock order written in
    Annotate(annotate::Arguments),
    /// Print the order in which locks are taken
    Locks(locks::Arguments),
    /// Print the warp destinations of each entry state
    Warps(warps::Arguments),
    /// Run MIL on the abstract machine, or map transactions on real threads
    Run(run::Arguments),
    /// Print the script that completes commands in a shell
    Completions(completions::Arguments),
    /// Answer the solver's queries for another Interlock process
    #[command(name = crate::solver::WORKER_COMMAND, hide = true)]
    SolverWorker,
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<Status> {
        match self {
            Command::Check(arguments) => check::run(arguments),
            Command::Explain(arguments) => explain::run(arguments),
            Command::Completions(arguments) => completions::run(arguments),
            Command::Lsp(arguments) => crate::lsp::run(arguments),
            Command::Transform(arguments) => transform::run(arguments),
            Command::Suggest(arguments) => suggest::run(arguments),
            Command::Annotate(arguments) => annotate::run(arguments),
            Command::Locks(arguments) => locks::run(arguments),
            Command::Warps(arguments) => warps::run(arguments),
            Command::SolverWorker => crate::solver::serve(),
            Command::Run(arguments) => run::run(arguments),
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
