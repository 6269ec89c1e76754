//! What each kind of vector demands. The golden files and the full vectors pass the same checks.

mod binxml;
mod hierarchyid;
#[cfg(feature = "peers")]
mod mended;
mod spatial;

use std::fmt::Debug;

use crate::vectors::Row;

/// Whether a row passed.
type Verdict = Result<(), Unmet>;

/// Why a row did not pass.
enum Unmet {
    /// Our answer is not the row's. The text says how they differ.
    Miss(String),
    /// Nothing was compared, as when the row allows any answer.
    NotJudged,
}

/// A demand on some rows of a vector file.
pub struct Check {
    /// The file's name.
    pub file: &'static str,
    /// What is demanded.
    pub name: &'static str,
    applies: fn(&Row) -> bool,
    run: fn(&Row) -> Verdict,
}

/// How a check went. Each row that it applies to is counted in exactly one field.
#[derive(Default)]
pub struct Outcome {
    /// How many rows were compared, and agree.
    pub passed: usize,
    /// How many rows had nothing to compare.
    pub not_judged: usize,
    /// How many rows missed, and are listed as known misses.
    pub known_misses: usize,
    /// A line for each other row that missed, and for each listed one that no longer does.
    pub failures: Vec<String>,
}

impl Check {
    /// Runs the check on the rows that it applies to. `known_misses` are the rows of
    /// known-misses.jsonl.
    pub fn run(&self, rows: &[Row], known_misses: &[Row]) -> Outcome {
        let own: Vec<&Row> =
            known_misses.iter().filter(|known| known.text("check") == self.name).collect();
        let mut outcome = Outcome::default();
        for row in rows.iter().filter(|row| (self.applies)(row)) {
            let is_listed = own.iter().any(|known| is_same_shape(known, row));
            match ((self.run)(row), is_listed) {
                (Err(Unmet::Miss(_)), true) => outcome.known_misses += 1,
                (Err(Unmet::Miss(how)), false) => {
                    outcome.failures.push(format!("{}: {how:.400}", row.name()));
                }
                (_, true) => outcome
                    .failures
                    .push(format!("{}: listed as a known miss, but does not miss", row.name())),
                (Err(Unmet::NotJudged), false) => outcome.not_judged += 1,
                (Ok(()), false) => outcome.passed += 1,
            }
        }
        outcome
    }
}

fn is_same_shape(known: &Row, row: &Row) -> bool {
    known.get("type") == row.get("type") && known.get("text") == row.get("text")
}

/// Every check.
pub fn all() -> impl Iterator<Item = &'static Check> {
    let checks = hierarchyid::CHECKS.iter().chain(spatial::CHECKS).chain(binxml::CHECKS);
    #[cfg(feature = "peers")]
    let checks = checks.chain(mended::CHECKS);
    checks
}

fn same<T: PartialEq + Debug>(found: T, expected: T) -> Verdict {
    if found != expected {
        return Err(Unmet::Miss(format!("found {found:?}, expected {expected:?}")));
    }
    Ok(())
}

/// Compares a result with a row's `field`, or with its `error` or `either`.
fn answer(row: &Row, field: &str, result: sqltypes::Result<Option<String>>) -> Verdict {
    match result {
        _ if row.has("either") => Err(Unmet::NotJudged),
        Err(_) if row.has("error") => Ok(()),
        Err(error) => Err(Unmet::Miss(error.to_string())),
        Ok(found) if row.has("error") => {
            Err(Unmet::Miss(format!("found {found:?}, expected an error")))
        }
        Ok(found) => same(found.as_deref(), row.get(field)),
    }
}

/// Bytes that are refused must be refused at some place.
fn placed<T>(result: sqltypes::Result<T>) -> sqltypes::Result<T> {
    result.inspect_err(|error| assert!(error.offset().is_some(), "no offset in: {error}"))
}

fn told<T>(result: sqltypes::Result<T>) -> Result<T, Unmet> {
    result.map_err(|error| Unmet::Miss(error.to_string()))
}
