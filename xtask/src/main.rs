//! The project's tasks. `cargo xtask` lists them.

mod builds;
mod checks;
mod cross;
mod dist;
mod features;
mod oldest;
mod packages;
mod python;
mod readme;
mod shell;
mod targets;
mod tools;
mod web;

use std::process::ExitCode;

use shell::Result;

type Task = fn(&[String]) -> Result;

const TASKS: &[(&str, &str, Task)] = &[
    ("test", "Run the Rust tests, then build the wheel and run pytest", checks::test),
    ("lint", "Run rustfmt, clippy, rustdoc, ruff and mypy", checks::lint),
    ("features", "Build each crate with no feature, with each one, and without std", features::run),
    ("golden [--check]", "Write tests/golden/derived, or fail if it is stale", tools::golden),
    ("api [--check]", "Write the listings in tests/api, or fail if they are stale", tools::api),
    ("conformance [DIR]", "Run the vectors in DIR, or else in ../shared", tools::conformance),
    ("released", "Run the programs in ../shared/released, unchanged", tools::released),
    ("interop", "Have PostGIS, ltree, GDAL, geopandas and .NET read our output", tools::interop),
    ("drivers", "Run Python's and Rust's drivers against a stand-in server", python::drivers),
    ("spark [--release]", "Convert a million values on a local Spark cluster", python::spark),
    ("web [--serve]", "Build, lint and test the page in target/web, or show it", web::run),
    ("ci", "All of the above, and a build with Rust 1.85", checks::ci),
    (
        "bench [--json] [JOB]...",
        "Time us beside the peers; `bench scaling` times growth",
        tools::bench,
    ),
    (
        "fuzz [SECONDS] [TARGET]...",
        "Run the coverage-guided fuzzers, 300 seconds each",
        tools::fuzz,
    ),
    (
        "cross [PART]...",
        "Test on `windows` and `aarch64`, and build with the `oldest` Rust",
        cross::run,
    ),
    (
        "dist [PART]...",
        "Build the `command`, `wheel`, `web` and `crates` of a release, use each, and install from `git`",
        dist::run,
    ),
];

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let wanted = args.first().map_or("help", String::as_str);
    let task = TASKS.iter().find(|(usage, ..)| usage.split(' ').next() == Some(wanted));
    let Some((.., task)) = task.filter(|(usage, ..)| args.len() == 1 || usage.contains('[')) else {
        println!("usage: cargo xtask TASK\n");
        TASKS.iter().for_each(|(usage, summary, _)| println!("  {usage:28}{summary}"));
        return ExitCode::from(if matches!(wanted, "help" | "--help" | "-h") { 0 } else { 2 });
    };
    match task(&args[1..]) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error}");
            ExitCode::FAILURE
        }
    }
}
