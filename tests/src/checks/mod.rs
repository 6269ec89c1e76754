//! What each kind of vector demands. The golden files and the full vectors pass the same checks.

mod binxml;
mod hierarchyid;
mod spatial;

use std::fmt::Debug;

use crate::vectors::Row;

/// `Err` says how a row missed.
type Verdict = Result<(), String>;

/// One demand on some rows of a vector file.
pub struct Check {
    /// The file's name.
    pub file: &'static str,
    /// What is demanded.
    pub name: &'static str,
    /// The share of its rows that may miss.
    may_miss: f64,
    applies: fn(&Row) -> bool,
    run: fn(&Row) -> Verdict,
}

/// How a check went.
pub struct Outcome {
    /// How many rows it applied to.
    pub rows: usize,
    /// A line for each row that missed.
    pub misses: Vec<String>,
    /// Whether it applied to some row, and no more missed than may.
    pub passed: bool,
}

impl Check {
    /// Runs it on the rows that it applies to.
    pub fn run(&self, rows: &[Row]) -> Outcome {
        let rows: Vec<_> = rows.iter().filter(|row| (self.applies)(row)).collect();
        let miss =
            |row: &&Row| (self.run)(row).err().map(|how| format!("{}: {how:.400}", row.name()));
        let misses: Vec<_> = rows.iter().filter_map(miss).collect();
        let passed = !rows.is_empty() && misses.len() as f64 <= self.may_miss * rows.len() as f64;
        Outcome { rows: rows.len(), misses, passed }
    }
}

/// Every check.
pub fn all() -> impl Iterator<Item = &'static Check> {
    hierarchyid::CHECKS.iter().chain(spatial::CHECKS).chain(binxml::CHECKS)
}

fn same<T: PartialEq + Debug>(found: T, expected: T) -> Verdict {
    if found == expected { Ok(()) } else { Err(format!("found {found:?}, expected {expected:?}")) }
}

/// Compares a result with a row's `field`, or with its `error` or `either`.
fn answer(row: &Row, field: &str, result: sqltypes::Result<Option<String>>) -> Verdict {
    match result {
        _ if row.has("either") => Ok(()),
        Err(_) if row.has("error") => Ok(()),
        Err(error) => Err(error.to_string()),
        Ok(found) if row.has("error") => Err(format!("found {found:?}, expected an error")),
        Ok(found) => same(found.as_deref(), row.get(field)),
    }
}

/// Bytes that are refused must be refused at some place.
fn placed<T>(result: sqltypes::Result<T>) -> sqltypes::Result<T> {
    result.inspect_err(|error| assert!(error.offset().is_some(), "no offset in: {error}"))
}

fn told<T>(result: sqltypes::Result<T>) -> Result<T, String> {
    result.map_err(|error| error.to_string())
}
