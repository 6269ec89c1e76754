//! What happened to the rows, and how that is told.

use std::fmt::{self, Display};

use sqltypes_core::internal::excerpt;

/// How many warnings and bad rows are shown. The rest are only counted.
pub(super) const SHOWN: usize = 10;

#[derive(Default)]
pub(super) struct Tally {
    pub(super) rows: u64,
    pub(super) nulls: u64,
    pub(super) warnings: u64,
    pub(super) nulled: u64,
    pub(super) skipped: u64,
    /// The first messages.
    pub(super) messages: Vec<String>,
}

impl Tally {
    pub(super) fn note(&mut self, message: impl FnOnce() -> String) {
        if self.messages.len() < SHOWN {
            self.messages.push(message());
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.rows += other.rows;
        self.nulls += other.nulls;
        self.warnings += other.warnings;
        self.nulled += other.nulled;
        self.skipped += other.skipped;
    }
}

impl Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count =
            |count: u64, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        write!(
            f,
            "{}, {}, {}",
            count(self.rows, "row"),
            count(self.nulls, "NULL"),
            count(self.warnings, "warning")
        )?;
        if self.nulled > 0 {
            write!(f, "; {} made NULL", count(self.nulled, "bad value"))?;
        }
        if self.skipped > 0 {
            write!(f, "; {} skipped", count(self.skipped, "bad row"))?;
        }
        Ok(())
    }
}

/// A message about one cell. `row` is `line 7` or `row 7`.
pub(super) fn about_cell(
    file: &str,
    row: impl Display,
    names: &[String],
    column: usize,
    what: impl Display,
) -> String {
    let name = excerpt(&names[column]);
    format!("{file}, {row}, column {} ({}): {what}", column + 1, name.trim_matches('`'))
}
