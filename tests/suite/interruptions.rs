//! However `convert` ends, an output file is whole or is the earlier one.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use sqltypes_tests::command::{self, run};

const EARLIER: &str = "the earlier file";

fn rows() -> String {
    "1,0x5AC0\n".repeat(400_000)
}

fn convert(folder: &Path, before: &str, options: &str) -> Command {
    fs::write(folder.join("out.csv"), EARLIER).unwrap();
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &format!("{before} exec \"$0\" convert -c 2=hierarchyid {options}")])
        .arg(command::path())
        .current_dir(folder);
    shell
}

/// The earlier file is whole, and this many files are there.
#[track_caller]
fn assert_untouched(folder: &Path, files: usize) {
    assert_eq!(fs::read_to_string(folder.join("out.csv")).unwrap(), EARLIER);
    assert_eq!(fs::read_dir(folder).unwrap().count(), files);
}

#[test]
fn bad_data_or_a_full_disk() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    run(&mut convert(folder, "", "-o out.csv"), (rows() + "2,0x59\n").as_bytes())
        .fails(1, &["line 400001"]);
    assert_untouched(folder, 1);
    for to in ["csv", "parquet"] {
        // A limit on file size fails a write as a full disk does.
        let mut limited =
            convert(folder, "trap '' XFSZ; ulimit -f 1;", &format!("-o out.csv --to {to}"));
        run(&mut limited, rows().as_bytes()).fails(1, &["cannot write out.csv"]);
        assert_untouched(folder, 1);
    }
    run(&mut convert(folder, "", "> /dev/full"), b"1,0x58\n").fails(1, &["No space left"]);
}

fn are_interrupts_ignored() -> bool {
    run(Command::new("sh").args(["-c", "kill -INT $$; exit 0"]), b"").code == Some(0)
}

#[test]
fn an_interrupt_or_a_kill() {
    // Nothing can clean up after a kill, so its temporary file stays.
    let in_background = "trap '' INT;";
    for (before, signal, files) in
        [("", "INT", 1), ("", "TERM", 1), (in_background, "TERM", 1), ("", "KILL", 2)]
    {
        let folder = tempfile::tempdir().unwrap();
        let mut child =
            convert(folder.path(), before, "-o out.csv").stdin(Stdio::piped()).spawn().unwrap();
        // Once it has taken all this it is writing, and it waits for more.
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(rows().as_bytes()).unwrap();
        // If these tests run in the background, so does the command, and it ignores an interrupt.
        let signal = if signal == "INT" && are_interrupts_ignored() { "TERM" } else { signal };
        run(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]), b"").ok();
        assert!(!command::wait(&mut child).success());
        assert_untouched(folder.path(), files);
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.csv"), rows()).unwrap();
    let mut child = convert(folder.path(), "", "--no-header in.csv")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
    assert_eq!(command::wait(&mut child).code(), Some(0));
    assert_eq!(command::text_of(child.stderr.unwrap()), "");
}

#[test]
fn the_output_is_never_the_input() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink("out.csv", folder.path().join("link.csv")).unwrap();
    for options in [
        "out.csv -o ./out.csv",
        "out.csv -o link.csv",
        "-o out.csv < out.csv",
        "out.csv --rejects out.csv",
        "out.csv >> out.csv",
    ] {
        run(&mut convert(folder.path(), "", options), b"").fails(2, &["overwrite the input"]);
        assert_untouched(folder.path(), 2);
    }
}
