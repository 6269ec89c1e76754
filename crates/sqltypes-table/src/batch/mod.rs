//! What every source yields and every sink takes: some rows, a column at a time.

pub(crate) mod cells;
pub(crate) mod column;
pub(crate) mod field;
mod from_arrow;
pub(crate) mod json;
pub(crate) mod nested;
mod to_arrow;

use std::borrow::Cow;
use std::sync::Arc;

use arrow_array::ArrayRef;
use sqltypes::{Error, Result};
use sqltypes_core::internal::CodePage;

use self::cells::Cells;
use self::column::Values;
use self::field::Field;

#[derive(Clone, Default)]
pub(crate) struct Batch {
    pub(crate) columns: Vec<Values>,
    pub(crate) rows: usize,
    pub(crate) places: Places,
    /// What stood where rows should be, and could not be read.
    pub(crate) faults: Vec<Fault>,
    /// For JSON: a row, and its members whose keys the sample did not have.
    pub(crate) extras: Vec<(usize, Vec<(String, String)>)>,
    /// A row, a column and an error, for each cell that could not be read and stands as a null.
    pub(crate) bad_cells: Vec<(usize, usize, Error)>,
    /// What is to be said once of a column, by its number.
    pub(crate) remarks: Vec<(usize, &'static str)>,
    /// Each row's own text, if it is text and rejects are kept.
    pub(crate) originals: Option<Cells>,
    /// How that text was encoded, and whether with a byte-order mark.
    pub(crate) encoding: Option<(CodePage, bool)>,
    /// How many bytes of the input it stands for.
    pub(crate) size: usize,
    /// How far the input has come, from 0 to 1.
    pub(crate) share: Option<f64>,
}

#[derive(Clone)]
pub(crate) struct Fault {
    /// How many good rows of the batch come before it.
    pub(crate) before: usize,
    /// As `Places::of_mark` takes it.
    pub(crate) mark: usize,
    pub(crate) error: Error,
    pub(crate) original: String,
}

impl Batch {
    pub(crate) fn cells(&self) -> Result<Vec<Cow<'_, Cells>>> {
        self.columns.iter().map(Values::cells).collect()
    }

    pub(crate) fn arrays(&self, fields: &[Field]) -> Result<Vec<ArrayRef>> {
        self.columns.iter().zip(fields).map(|(values, field)| values.array(&field.arrow)).collect()
    }

    /// Keeps the wanted rows, and every fault. It no longer knows the rows' places.
    pub(crate) fn retain(&mut self, wanted: &[bool]) -> Result<()> {
        self.columns.iter_mut().try_for_each(|column| column.retain(wanted))?;
        self.originals.iter_mut().for_each(|cells| cells.retain(wanted));
        let mut kept_before = vec![0];
        wanted
            .iter()
            .for_each(|it| kept_before.push(kept_before[kept_before.len() - 1] + usize::from(*it)));
        self.extras.retain(|(row, _)| wanted[*row]);
        self.extras.iter_mut().for_each(|(row, _)| *row = kept_before[*row]);
        self.faults.iter_mut().for_each(|fault| fault.before = kept_before[fault.before]);
        self.rows = kept_before[wanted.len()];
        Ok(())
    }
}

/// Where each row is in the input.
#[derive(Clone, Default)]
pub(crate) struct Places {
    /// The number of the first row, or of the text's first line.
    pub(crate) first: u64,
    /// The text, and what ends its lines. Lines are counted only for a message.
    pub(crate) text: Option<(Arc<String>, &'static str)>,
    /// Each row's offset in the text, if there is text.
    pub(crate) marks: Vec<u32>,
}

impl Places {
    pub(crate) fn mark(&self, row: usize) -> usize {
        self.marks.get(row).map_or(row, |&mark| mark as usize)
    }

    /// The number of a line, or of a row.
    pub(crate) fn of_mark(&self, mark: usize) -> u64 {
        self.first
            + self.text.as_ref().map_or(mark as u64, |(text, end)| count_lines(&text[..mark], end))
    }
}

pub(crate) fn count_lines(text: &str, line_end: &str) -> u64 {
    match *line_end.as_bytes() {
        [byte] => memchr::memchr_iter(byte, text.as_bytes()).count() as u64,
        _ => text.matches(line_end).count() as u64,
    }
}
