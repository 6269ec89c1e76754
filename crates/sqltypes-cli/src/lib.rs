//! The `sqltypes` command: arguments, progress and messages. The work is done by the crates
//! `sqltypes` and `sqltypes-table`.

mod args;
mod convert;
mod failure;
mod flags;
mod inspect;
mod messages;
mod node;
mod printer;
mod signals;
mod streams;
mod tables;
mod values;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::panic;

use clap::{CommandFactory, Parser};
use sqltypes_table::is_panic_expected;

use self::args::{Cli, Command};
use self::failure::WRONG_CALL;

/// Runs the command and gives its exit status. It must be the process's only work, since it takes over
/// the signals and the panic hook.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = Cli::parse_from(arguments).command;
    // On a terminal it would wait in silence for input that nobody means to type.
    if let Some(name) = command.name_if_lacking_input().filter(|_| io::stdin().is_terminal()) {
        say_help(name);
        return WRONG_CALL;
    }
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
    let Err(failure) = result else { return 0 };
    messages::say_failure(&failure);
    failure.exit_status()
}

fn say_help(subcommand: &str) {
    let mut command = Cli::command();
    command.build();
    if let Some(subcommand) = command.find_subcommand_mut(subcommand) {
        messages::say(subcommand.render_help());
    }
}

fn completions(shell: clap_complete::Shell) -> failure::Result<()> {
    // The script is written in one piece afterwards, since clap_complete panics at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "sqltypes", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
