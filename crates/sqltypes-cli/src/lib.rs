//! The inside of the `sqltypes` command, a library only so that it can be fuzzed. It has no public
//! API: use the `sqltypes` crate.

mod args;
mod convert;
mod failure;
mod inspect;
mod output;
mod text_input;
mod value_input;
mod values;

use std::process::ExitCode;

use clap::Parser;

use self::args::{Cli, Command};

#[doc(hidden)]
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Decode(args) => values::decode(&args),
        Command::Encode(args) => values::encode(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Convert(args) => convert::run(&args),
    };
    result.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}

/// Runs `convert` with these options on a table in text, and gives its output or its error.
#[doc(hidden)]
pub fn convert_in_memory(options: &[&str], input: &[u8]) -> Result<Vec<u8>, String> {
    let words = ["sqltypes", "convert", "--threads=1"].iter().chain(options);
    let Command::Convert(args) =
        Cli::try_parse_from(words).map_err(|error| error.to_string())?.command
    else {
        unreachable!("the second word is `convert`")
    };
    failure::QUIET.set(true);
    let (out, written) = output::Output::in_memory();
    convert::in_memory(&args, input, out).map_err(|failure| format!("{failure:?}"))?;
    Ok(written.try_iter().flatten().collect())
}
