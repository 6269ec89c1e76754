//! The counts of a conversion.

use std::fmt;

use sqltypes_table_batch::notice::counted;

/// How many warnings and bad rows of a table are told. The rest are only counted.
pub const SHOWN: usize = 10;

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

/// Adds the counts of a batch or a table to a total. As a method, this would be public API.
pub fn add_to(total: &mut Summary, part: Summary) {
    total.rows += part.rows;
    total.nulls += part.nulls;
    total.warnings += part.warnings;
    total.nulled += part.nulled;
    total.skipped += part.skipped;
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
