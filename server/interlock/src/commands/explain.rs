//! `interlock explain`

use base::Code;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::Status;
use crate::{explanation, terminal};

const HELP: &str = "\
Example:
  interlock explain lost-update";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Arguments {
    /// The word in brackets at the head of a finding; without one, every code is listed
    #[arg(value_parser = code_parser(), ignore_case = true, hide_possible_values = true)]
    code: Option<Code>,
}

fn code_parser() -> impl TypedValueParser<Value = Code> {
    let names = Code::ALL.iter().map(|code| PossibleValue::new(code.name()).help(code.meaning()));
    PossibleValuesParser::new(names)
        .try_map(|name| Code::from_name(&name.to_lowercase()).ok_or("it is no code"))
}

pub(super) fn run(Arguments { code }: Arguments) -> anyhow::Result<Status> {
    terminal::print(&code.map_or_else(list, |code| {
        let (name, severity) = (code.name(), code.default_severity().name());
        format!("{name} ({severity}): {}\n\n{}", code.meaning(), explanation::plain(code))
    }))?;
    Ok(Status::Clean)
}

fn list() -> String {
    let width = Code::ALL.iter().map(|code| code.name().len()).max().unwrap_or(0);
    Code::ALL.iter().map(|code| format!("{:width$}  {}\n", code.name(), code.meaning())).collect()
}
