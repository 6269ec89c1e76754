//! What went wrong in a batch, and how that is told.

use sqltypes::{Error, ErrorKind};
use sqltypes_core::message::{excerpt, hint};
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::notice::Notice;

use crate::mapping::Mapping;
use crate::summary::SHOWN;

/// Where in a batch something went wrong.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    /// As `Places::of_mark` takes it. Marks grow with the place in the input.
    pub(crate) mark: usize,
    /// How many good rows of the batch come before it.
    pub(crate) rows_before: usize,
    pub(crate) column: Option<usize>,
}

impl Spot {
    pub(crate) fn of_row(batch: &Batch, row: usize, column: Option<usize>) -> Self {
        Self { mark: batch.places.mark(row), rows_before: row, column }
    }

    /// The spot's row in the batch, counting also those that could not be read.
    pub(crate) fn row(self, batch: &Batch) -> u64 {
        let faults_before = batch.faults.iter().filter(|fault| fault.mark < self.mark).count();
        (self.rows_before + faults_before) as u64
    }

    fn column_name(self, mapping: &Mapping) -> Option<&str> {
        Some(mapping.inputs[self.column?].name())
    }

    /// Such as `sites.csv, line 3, column 2 (Place)`.
    fn in_words(self, mapping: &Mapping, batch: &Batch) -> String {
        let mut words = format!("{}, {}", mapping.table.place, batch.place_in_words(self.mark));
        if let (Some(index), Some(name)) = (self.column, self.column_name(mapping)) {
            words += &format!(", column {} ({})", index + 1, excerpt(name).trim_matches('`'));
        }
        words
    }

    /// The error with this place. Its row counts from the batch's first.
    pub(crate) fn place(self, error: Error, mapping: &Mapping, batch: &Batch) -> Error {
        let error = error.within(self.in_words(mapping, batch));
        let error = error.in_cell(self.row(batch), self.column_name(mapping));
        let may_be_header = mapping.doubtful_line == Some(batch.places.of_mark(self.mark));
        match error.kind() {
            // `InvalidArgument` would tell the caller that the options are wrong, but here the data
            // is.
            ErrorKind::InvalidArgument => error.with_kind(ErrorKind::Malformed),
            ErrorKind::Syntax if may_be_header => {
                error.with_hint(hint("if this row names the columns, give {}", "header"))
            }
            _ => error,
        }
    }
}

/// The first troubles of a batch, in the order of the input. Only these get a message, since finding a
/// line takes a scan.
#[derive(Default)]
pub(crate) struct FirstTroubles(Vec<(Spot, Notice)>);

impl FirstTroubles {
    pub(crate) fn add(&mut self, spot: Spot, notice: impl FnOnce() -> Notice) {
        let index = self.0.partition_point(|(earlier, _)| earlier.mark <= spot.mark);
        if index < SHOWN {
            self.0.insert(index, (spot, notice()));
            self.0.truncate(SHOWN);
        }
    }

    /// The notices of those before the mark `end`. Their rows count from the batch's first.
    pub(crate) fn notices(self, end: usize, mapping: &Mapping, batch: &Batch) -> Vec<Notice> {
        let placed = |(spot, notice): (Spot, Notice)| {
            notice
                .within(spot.in_words(mapping, batch))
                .in_cell(Some(spot.row(batch)), spot.column_name(mapping))
        };
        self.0.into_iter().filter(|(spot, _)| spot.mark < end).map(placed).collect()
    }
}
