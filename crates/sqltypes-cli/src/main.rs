//! The `sqltypes` command.

fn main() -> std::process::ExitCode {
    sqltypes_cli::run(std::env::args_os()).into()
}
