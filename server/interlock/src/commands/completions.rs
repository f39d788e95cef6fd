//! `interlock completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Status};
use crate::terminal;

const HELP: &str = "\
Examples:
  interlock completions bash > ~/.local/share/bash-completion/completions/interlock
  interlock completions zsh > ~/.zfunc/_interlock
  interlock completions fish > ~/.config/fish/completions/interlock.fish";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// The shell that is to read the script
    shell: Shell,
}

pub(super) fn run(Arguments { shell }: Arguments) -> anyhow::Result<Status> {
    // The generator would offer hidden commands too.
    let all = Cli::command();
    let visible = all.get_subcommands().filter(|it| !it.is_hide_set()).cloned();
    let mut command =
        clap::Command::new("interlock").version(env!("CARGO_PKG_VERSION")).subcommands(visible);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, all.get_name(), &mut script);
    terminal::print(&String::from_utf8(script)?)?;
    Ok(Status::Clean)
}
