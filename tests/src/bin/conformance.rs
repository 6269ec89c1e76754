//! Runs every check on a folder of vectors. It fails on a miss that is not listed as known, and if a
//! file or a check's rows are missing.

use std::path::PathBuf;
use std::process::ExitCode;

use sqltypes_tests::checks::{self, Outcome};
use sqltypes_tests::vectors;

/// How many failures are printed.
const MAX_SHOWN: usize = 40;

fn main() -> ExitCode {
    let mut folder = std::env::args_os().nth(1).map_or_else(vectors::shared_folder, PathBuf::from);
    if folder.join("vectors").is_dir() {
        folder.push("vectors");
    }
    let known_misses = vectors::golden("known-misses.jsonl");
    let mut total = Outcome::default();
    println!("{:26} {:40} passed failed known misses not judged", "file", "check");
    for check in checks::all() {
        let outcome = match vectors::outside(&folder, check.file) {
            Ok(rows) => check.run(&rows, &known_misses),
            Err(path) => {
                eprintln!("the vector file {} is missing", path.display());
                return ExitCode::FAILURE;
            }
        };
        let Outcome { passed, not_judged, known_misses, mut failures } = outcome;
        if passed == 0 {
            failures.push("no row passed".into());
        }
        let failed = failures.len();
        println!(
            "{:26} {:40} {passed:6} {failed:6} {known_misses:12} {not_judged:10}",
            check.file, check.name
        );
        total.passed += passed;
        total.not_judged += not_judged;
        total.known_misses += known_misses;
        total.failures.extend(failures.iter().map(|failure| format!("{}: {failure}", check.name)));
    }
    let Outcome { passed, not_judged, known_misses, failures } = total;
    for failure in failures.iter().take(MAX_SHOWN) {
        println!("MISS {failure}");
    }
    let failed = failures.len();
    println!(
        "conformance: {passed} passed, {failed} failed, {known_misses} known misses, {not_judged} not judged"
    );
    if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
