//! Runs every check on a folder of vectors, and fails on any miss.

use std::path::PathBuf;
use std::process::ExitCode;

use sqltypes_tests::{checks, vectors};

fn main() -> ExitCode {
    let mut folder = std::env::args_os().nth(1).map_or_else(vectors::shared_folder, PathBuf::from);
    if folder.join("vectors").is_dir() {
        folder.push("vectors");
    }
    let (mut total, mut misses) = (0, Vec::new());
    println!("{:26} {:40} {:>6} {:>6}", "file", "check", "rows", "missed");
    for check in checks::all() {
        let (rows, missed) = check.run(&vectors::outside(&folder, check.file));
        println!("{:26} {:40} {rows:6} {:6}", check.file, check.name, missed.len());
        total += rows;
        misses.extend(missed.into_iter().map(|miss| format!("{}: {miss}", check.name)));
    }
    misses.iter().take(40).for_each(|miss| println!("MISS {miss}"));
    if total == 0 {
        eprintln!("there are no vectors in {}", folder.display());
        return ExitCode::FAILURE;
    }
    println!("conformance: {} passed, {} failed", total - misses.len(), misses.len());
    if misses.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
