//! The databases that are loaded elsewhere, and the rows that they are expected to have there.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use sqltypes_tests::command::sqltypes;

pub(crate) fn real_bacpacs(shared: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(shared.join("exports/public/bacpac")).expect("it is there");
    let paths = entries.map(|entry| entry.expect("an entry").path());
    let bacpacs: Vec<_> =
        paths.filter(|it| it.extension().is_some_and(|it| it == "bacpac")).collect();
    assert!(!bacpacs.is_empty());
    bacpacs
}

pub(crate) fn table_names(input: &Path) -> Vec<String> {
    let listing = sqltypes(&["tables", "--json", &input.display().to_string()], "").ok();
    let tables: Vec<Value> = serde_json::from_str(&listing).expect("a list");
    tables.iter().map(|table| table["name"].as_str().expect("a name").into()).collect()
}

/// A table's rows as JSON, whose spelling `bacpacs` checks against an outside reader's.
pub(crate) fn rows_of(input: &Path, table: &str, shapes: &str) -> Vec<Value> {
    let input = input.display().to_string();
    let args = ["convert", &input, "--table", table, "--to=jsonl", "--shapes", shapes];
    sqltypes(&args, "").ok().lines().map(|row| row.parse().expect("JSON")).collect()
}
