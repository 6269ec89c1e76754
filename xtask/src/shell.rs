//! Running programs.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub(crate) type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}

pub(crate) fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// Outside data is beside the checkout, if it is there at all.
pub(crate) fn has_shared() -> bool {
    root().join("../shared").is_dir()
}

/// A command in the workspace's root, with arguments that are parted by spaces.
pub(crate) fn command(program: impl AsRef<OsStr>, args: &str) -> Command {
    let mut command = Command::new(program);
    command.args(args.split_whitespace()).current_dir(root());
    // Build scripts that watch what `cargo run` sets for us would be rerun each time.
    for (name, _) in std::env::vars_os() {
        if name
            .to_str()
            .is_some_and(|it| it.starts_with("CARGO_PKG_") || it.starts_with("CARGO_MANIFEST_"))
        {
            command.env_remove(name);
        }
    }
    command
}

pub(crate) fn cargo(args: &str) -> Command {
    command("cargo", args)
}

pub(crate) trait Run {
    fn run(&mut self) -> Result;
    /// Runs it with its output on standard error, for set-up that is not the task's result.
    fn run_aside(&mut self) -> Result;
    /// Runs the command, and gives its standard output.
    fn read(&mut self) -> Result<String>;
    fn succeeds(&mut self) -> bool;
}

fn described(command: &Command) -> String {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ")
}

impl Run for Command {
    fn run(&mut self) -> Result {
        eprintln!("$ {}", described(self));
        match self.status() {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => Err(format!("`{}` ended with {status}", described(self)).into()),
            Err(error) => Err(format!("cannot run `{}`: {error}", described(self)).into()),
        }
    }

    fn run_aside(&mut self) -> Result {
        self.stdout(std::io::stderr()).run()
    }

    fn read(&mut self) -> Result<String> {
        match self.stderr(Stdio::inherit()).output() {
            Ok(output) if output.status.success() => Ok(String::from_utf8(output.stdout)?),
            _ => Err(format!("`{}` failed", described(self)).into()),
        }
    }

    fn succeeds(&mut self) -> bool {
        self.stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()
            .is_ok_and(|status| status.success())
    }
}
