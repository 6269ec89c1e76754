//! `convert` never harms a file that it reads, or one that it was not asked to replace.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use sqltypes_tests::command::{self, Ran, run};

/// Runs a line of the shell, in which `$0` is the command.
fn shell(folder: &Path, line: &str) -> Ran {
    run(
        Command::new("sh").args(["-c", line]).arg(command::path()).current_dir(folder),
        b"a,b\n1,2\n",
    )
}

#[test]
fn nothing_is_written_among_the_inputs() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    shell(folder, "mkdir parts; $0 convert -o parts/0.parquet").ok();
    for target in ["-o parts/all.parquet", "--rejects parts/bad.parquet", "-o parts/new/"] {
        shell(folder, &format!("$0 convert parts {target}")).fails(2, &["inside"]);
    }
    assert_eq!(fs::read_dir(folder.join("parts")).unwrap().count(), 1);
    fs::write(folder.join("t.fmt"), "14.0\n1\n1 SQLINT 0 4 \"\" 1 Id \"\"\n").unwrap();
    for target in ["-o t.fmt --to csv", "--rejects ./t.fmt"] {
        shell(folder, &format!("$0 convert --format-file t.fmt {target}"))
            .fails(2, &["the format file"]);
    }
}

#[test]
fn a_log_is_appended_to_and_a_read_only_file_stays() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    shell(folder, "echo earlier > log; $0 convert -o /dev/stdout >> log").ok();
    assert_eq!(fs::read_to_string(folder.join("log")).unwrap(), "earlier\na,b\n1,2\n");
    fs::set_permissions(folder.join("log"), fs::Permissions::from_mode(0o444)).unwrap();
    shell(folder, "$0 convert -o log").fails(1, &["read-only"]);
    assert_eq!(fs::read_to_string(folder.join("log")).unwrap(), "earlier\na,b\n1,2\n");
}

#[test]
fn a_kill_leaves_no_copy_of_standard_input() {
    let folder = tempfile::tempdir().unwrap();
    let mut convert = Command::new(command::path());
    convert.args(["convert", "--infer-types"]).env("TMPDIR", folder.path());
    let mut child = convert.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    // This is far more than a pipe holds, so the copying has begun when it returns.
    child.stdin.as_mut().unwrap().write_all("1,2\n".repeat(1 << 20).as_bytes()).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
