//! The `sqltypes` command: arguments, progress and messages. The work is done by the crates
//! `sqltypes` and `sqltypes-table`.

mod args;
mod convert;
mod convert_args;
mod failure;
mod inspect;
mod node;
mod signals;
mod streams;
mod tables;
mod value_input;
mod values;

use std::ffi::OsString;
use std::io::Write;
use std::panic;

use clap::{CommandFactory, Parser};
use sqltypes_table::internal::is_panic_expected;

use self::args::{Cli, Command};

/// Runs the command, as a process's only work, and gives its exit status.
#[doc(hidden)]
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = Cli::parse_from(arguments).command;
    signals::install();
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !is_panic_expected() {
            print(info);
        }
    }));
    let result = match command {
        Command::Decode(args) => values::decode(&args),
        Command::Encode(args) => values::encode(&args),
        Command::Inspect(args) => inspect::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Node(args) => node::run(&args),
        Command::Completions { shell } => completions(shell),
        Command::Tables(args) => tables::run(&args),
    };
    result.map_or_else(failure::Failure::report, |()| 0)
}

fn completions(shell: clap_complete::Shell) -> failure::Result<()> {
    // Written at once, since clap_complete panics at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "sqltypes", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
