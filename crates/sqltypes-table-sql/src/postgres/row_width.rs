//! Whether a row fits a page of PostgreSQL's. It moves long values out of the row, but never short ones,
//! so only a table with hundreds of columns can fail.

use super::columns::{CopyContent, PostgresColumn};

pub(super) const MAX_ROW_BYTES: usize = 8160;
const HEADER_BYTES: usize = 23;
/// A value of up to this size stays in its row, and a longer one leaves a pointer there.
const LONGEST_KEPT: usize = 24;
const POINTER_BYTES: usize = 18;

#[derive(Clone, Copy)]
enum Width {
    Fixed(usize),
    /// So many characters of its text make about one byte.
    Varying(usize),
}

pub(super) struct RowWidth(Vec<Width>);

impl RowWidth {
    /// `None` if no row of these columns can be too wide.
    pub(super) fn of<'a>(columns: impl Iterator<Item = &'a PostgresColumn>) -> Option<Self> {
        let width = |column: &PostgresColumn| match (column.fixed_bytes(), column.content) {
            (Some(size), _) => Width::Fixed(size),
            (None, CopyContent::Bytes | CopyContent::Shapes(_)) => Width::Varying(2),
            (None, _) if column.holds_exact_numbers() => Width::Varying(2),
            (None, _) => Width::Varying(1),
        };
        let widths: Vec<Width> = columns.map(width).collect();
        (HEADER_BYTES + widths.len() * (LONGEST_KEPT + 1) > MAX_ROW_BYTES).then_some(Self(widths))
    }

    /// About how many bytes a row needs, from its line for COPY.
    pub(super) fn of_line(&self, line: &str) -> usize {
        let cells = || line.split('\t').zip(&self.0);
        let null_bits =
            if cells().any(|(cell, _)| cell == "\\N") { self.0.len().div_ceil(8) } else { 0 };
        let after = |offset: usize, (cell, width): (&str, &Width)| match *width {
            _ if cell == "\\N" => offset,
            // A GUID, which has 16 bytes, is not aligned.
            Width::Fixed(16) => offset + 16,
            Width::Fixed(size) => offset.next_multiple_of(size) + size,
            Width::Varying(characters) => match cell.len().div_ceil(characters) + characters {
                size @ ..=LONGEST_KEPT => offset + size,
                _ => offset + POINTER_BYTES,
            },
        };
        cells().fold((HEADER_BYTES + null_bits).next_multiple_of(8), after)
    }
}
