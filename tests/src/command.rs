//! Running the built `sqltypes` command.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

/// Only a program that hangs takes this long.
const DEADLINE: Duration = Duration::from_secs(600);

/// The command, which is built beside the running test or tool. Under an emulator,
/// `SQLTYPES_COMMAND` names a script that starts it.
pub fn path() -> PathBuf {
    if let Some(script) = std::env::var_os("SQLTYPES_COMMAND") {
        return script.into();
    }
    let this = std::env::current_exe().expect("the running program has a path");
    let name = format!("sqltypes{}", std::env::consts::EXE_SUFFIX);
    let mut beside = this.ancestors().skip(1).take(2).map(|folder| folder.join(&name));
    beside.find(|path| path.is_file()).expect("the command is not built; run `cargo xtask test`")
}

/// How a program ended.
#[derive(Debug)]
pub struct Ran {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    /// Standard output.
    pub out: String,
    /// Standard error.
    pub err: String,
}

impl Ran {
    /// Standard output, if it succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.err);
        self.out
    }

    /// Checks the exit code, and that the message is short and has all of `words`.
    #[track_caller]
    pub fn fails(self, code: i32, words: &[&str]) {
        assert_eq!(self.code, Some(code), "{}", self.err);
        assert!(self.err.len() < 1000, "a message of {} bytes", self.err.len());
        for word in words {
            assert!(self.err.contains(word), "no {word:?} in {}", self.err);
        }
    }
}

/// Runs the command with these arguments and this standard input.
pub fn sqltypes(args: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Ran {
    run(Command::new(path()).args(args), input.as_ref())
}

/// Runs any program with this standard input.
pub fn run(command: &mut Command, input: &[u8]) -> Ran {
    let spawned =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut stdin = child.stdin.take().expect("it was piped");
    let out = child.stdout.take().expect("it was piped");
    let err = child.stderr.take().expect("it was piped");
    thread::scope(|scope| {
        // The command may stop reading early.
        scope.spawn(move || drop(stdin.write_all(input)));
        let out = scope.spawn(|| text_of(out));
        let err = scope.spawn(|| text_of(err));
        Ran {
            code: wait(&mut child).code(),
            out: out.join().expect("text"),
            err: err.join().expect("text"),
        }
    })
}

/// All that a pipe gives.
pub fn text_of(mut pipe: impl Read) -> String {
    let mut bytes = Vec::new();
    pipe.read_to_end(&mut bytes).expect("it can be read");
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Waits for the end of a program, and kills one that hangs.
pub fn wait(child: &mut Child) -> ExitStatus {
    let start = Instant::now();
    while start.elapsed() < DEADLINE {
        match child.try_wait().expect("it can be waited for") {
            Some(status) => return status,
            None => thread::sleep((start.elapsed() / 10).min(Duration::from_millis(50))),
        }
    }
    let _ = child.kill();
    panic!("a program did not end in {DEADLINE:?}")
}
