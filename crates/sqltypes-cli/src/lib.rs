//! The inside of the `sqltypes` command, a library only so that it can be fuzzed. It has no public
//! API: use the `sqltypes` crate.

mod args;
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
    };
    result.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
