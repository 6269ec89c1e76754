//! What a conversion tells its caller.

use std::fmt;

use sqltypes_table_batch::notice::counted;

/// How many warnings and bad rows of a table are told. The rest are only counted.
pub(crate) const SHOWN: usize = 10;

/// Something to show while a table is converted. [`Notice`](crate::Notice) has the same notes and
/// warnings as data.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A guess that was made, or something else worth knowing.
    Note(&'a str),
    /// A doubtful or bad value, with its place. Of those in rows, a table's first ten are told.
    Warning(&'a str),
    /// How far it has come.
    #[non_exhaustive]
    Progress {
        /// How many rows have been converted.
        rows: u64,
        /// The share of the table that has been read, if its size is known.
        share: Option<f64>,
    },
}

/// What happened to the rows. It prints as one line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Rows written.
    pub rows: u64,
    /// NULLs among the converted cells.
    pub nulls: u64,
    /// Warnings, told or not.
    pub warnings: u64,
    /// Bad values that were made NULL.
    pub nulled: u64,
    /// Bad rows that were left out.
    pub skipped: u64,
}

impl Summary {
    pub(crate) fn add(&mut self, other: Self) {
        self.rows += other.rows;
        self.nulls += other.nulls;
        self.warnings += other.warnings;
        self.nulled += other.nulled;
        self.skipped += other.skipped;
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}, {}, {}",
            counted(self.rows, "row"),
            counted(self.nulls, "NULL"),
            counted(self.warnings, "warning")
        )?;
        if self.nulled > 0 {
            write!(f, "; {} made NULL", counted(self.nulled, "bad value"))?;
        }
        if self.skipped > 0 {
            write!(f, "; {} skipped", counted(self.skipped, "bad row"))?;
        }
        Ok(())
    }
}
