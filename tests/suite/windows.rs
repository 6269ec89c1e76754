//! Files that another program holds open, which only Windows will not replace.
#![cfg(windows)]

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;
use std::process::Command;

use sqltypes_tests::command::{self, run};

/// Excel lets others read, and most viewers let them write too. Neither lets them delete.
const SHARE_MODES: [u32; 2] = [1, 1 | 2];

#[test]
fn an_open_output_is_refused_before_the_rows_are_converted() {
    let folder = tempfile::tempdir().unwrap();
    let held = folder.path().join("held.csv");
    // The last row is bad, so a run that got so far would name it.
    fs::write(folder.path().join("in.csv"), "1,0x58\n".repeat(2000) + "2,0x59\n").unwrap();
    let convert = |options: &str| {
        let mut convert = Command::new(command::path());
        convert.args(["convert", "in.csv", "-c", "2=hierarchyid"]).args(options.split(' '));
        run(convert.current_dir(folder.path()), b"")
    };
    fs::write(&held, "the earlier file").unwrap();
    for mode in SHARE_MODES {
        let _open = File::options().read(true).share_mode(mode).open(&held).unwrap();
        for options in ["-o held.csv", "-o out.csv --rejects held.csv"] {
            convert(options).fails(1, &["held.csv", "open in another program"]);
        }
    }
    assert_eq!(fs::read_to_string(&held).unwrap(), "the earlier file");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    convert("-o held.csv").fails(1, &["line 2001"]);
}
