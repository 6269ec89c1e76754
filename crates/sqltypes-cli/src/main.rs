//! The `sqltypes` command.

fn main() -> std::process::ExitCode {
    sqltypes_cli::main()
}
