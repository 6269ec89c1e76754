//! Runs every check on a folder of vectors, and fails if one misses more than it may.

use std::path::PathBuf;
use std::process::ExitCode;

use sqltypes_tests::{checks, vectors};

fn main() -> ExitCode {
    let mut folder = std::env::args_os().nth(1).map_or_else(vectors::shared_folder, PathBuf::from);
    if folder.join("vectors").is_dir() {
        folder.push("vectors");
    }
    let mut total = 0;
    let mut tolerated = 0;
    let mut failures = Vec::new();
    println!("{:26} {:40} {:>6} {:>6}", "file", "check", "rows", "missed");
    for check in checks::all() {
        let outcome = check.run(&vectors::outside(&folder, check.file));
        println!(
            "{:26} {:40} {:6} {:6}",
            check.file,
            check.name,
            outcome.rows,
            outcome.misses.len()
        );
        total += outcome.rows;
        if outcome.passed {
            tolerated += outcome.misses.len();
        } else {
            failures.extend(outcome.misses.iter().map(|miss| format!("{}: {miss}", check.name)));
        }
    }
    failures.iter().take(40).for_each(|miss| println!("MISS {miss}"));
    if total == 0 {
        eprintln!("there are no vectors in {}", folder.display());
        return ExitCode::FAILURE;
    }
    println!("{tolerated} rows missed within what their check allows");
    let passed = total - tolerated - failures.len();
    println!("conformance: {passed} passed, {} failed", failures.len());
    if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
