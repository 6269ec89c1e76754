//! What every source yields and every sink takes: some rows, a column at a time.

pub mod cells;
pub mod column;
pub mod field;
mod from_arrow;
pub mod json;
pub mod nested;
pub mod passed_over;
pub mod scalars;
mod to_arrow;
pub mod utf16;

use std::borrow::Cow;
use std::sync::Arc;

use sqltypes::{Error, Result, ShapeFacts};
use sqltypes_core::temporal::DateOrder;

use self::cells::{Cells, retain_wanted};
use self::column::Values;
use self::passed_over::PassedOver;
use crate::notice::Notice;

#[derive(Clone, Default)]
pub struct Batch {
    pub columns: Vec<Values>,
    pub rows: usize,
    pub places: Places,
    /// What stood where rows should be, and could not be read.
    pub faults: Vec<Fault>,
    /// For JSON: a row, and its members whose keys the sample did not have.
    pub extras: Vec<(usize, Vec<(String, String)>)>,
    /// A row, a column and an error, for each cell that could not be read and stands as a null.
    pub bad_cells: Vec<(usize, usize, Error)>,
    /// What is to be said once of a column, by its number, unless that column is converted.
    pub remarks: Vec<(usize, Notice)>,
    /// What is to be said once in any case.
    pub notices: Vec<Notice>,
    /// The facts of each row's shape, for the converted columns whose output asks for them.
    pub shapes: Vec<(usize, Vec<Option<ShapeFacts>>)>,
    /// For a sink that takes expressions: the order of day and month that each row of a script was
    /// written for, if the script sets one. It is empty for any other input.
    pub date_orders: Vec<Option<DateOrder>>,
    /// The lines among these rows that are no rows.
    pub passed_over: PassedOver,
    /// Each row's own text, if it is text and rejects are kept.
    pub originals: Option<Cells>,
    /// How many bytes of the input it stands for.
    pub size: usize,
}

/// A row that could not be read at all.
#[derive(Clone)]
pub struct Fault {
    /// How many good rows of the batch come before it.
    pub before: usize,
    /// Where it is in the input, in the form that `Places::of_mark` takes.
    pub mark: usize,
    pub error: Error,
    pub original: String,
}

impl Batch {
    pub fn cells(&self) -> Result<Vec<Cow<'_, Cells>>> {
        self.columns.iter().map(Values::cells).collect()
    }

    /// About how much memory it takes. A sparse table has far more cells than bytes.
    pub fn weight(&self) -> usize {
        self.size.max(self.rows * self.columns.len()).max(1024)
    }

    /// Notes something about a column, unless that has been done.
    #[cold]
    pub fn remark(&mut self, column: usize, notice: Notice) {
        let remark = (column, notice);
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    /// The error of the first row that could not be read. `place` names the table.
    pub fn first_fault(&self, place: &str) -> Option<Error> {
        let fault = self.faults.first()?;
        Some(
            fault
                .error
                .clone()
                .within(format_args!("{place}, {}", self.place_in_words(fault.mark))),
        )
    }

    /// Such as `line 3` or `row 3`. An item of JSON that shares its line goes by its own number.
    pub fn place_in_words(&self, mark: usize) -> String {
        let places = &self.places;
        let Some((text, _)) = &places.text else { return format!("row {}", places.of_mark(mark)) };
        let rows = places.marks.iter().map(|&own| own as usize);
        let faults = self.faults.iter().map(|fault| fault.mark);
        let earlier: Vec<usize> = rows.chain(faults).filter(|own| *own < mark).collect();
        let previous = earlier.iter().copied().max().unwrap_or(0);
        match places.items {
            Some((noun, first)) if !text[previous..mark].contains('\n') => {
                format!("{noun} {}", first + earlier.len() as u64)
            }
            _ => format!("line {}", places.of_mark(mark)),
        }
    }

    /// Keeps the first rows, and forgets what is wrong with any after them.
    pub fn truncate(&mut self, rows: usize) -> Result<()> {
        self.faults.retain(|fault| fault.before < rows);
        self.bad_cells.retain(|(row, ..)| *row < rows);
        let wanted: Vec<bool> = (0..self.rows).map(|row| row < rows).collect();
        self.retain(&wanted)
    }

    /// Keeps the wanted rows and every fault. Afterwards the batch no longer knows the rows' places
    /// in the input.
    pub fn retain(&mut self, wanted: &[bool]) -> Result<()> {
        for column in &mut self.columns {
            column.retain(wanted)?;
        }
        if let Some(originals) = &mut self.originals {
            originals.retain(wanted);
        }
        retain_wanted(&mut self.date_orders, wanted);
        for (_, shapes) in &mut self.shapes {
            retain_wanted(shapes, wanted);
        }
        let mut kept_before = Vec::with_capacity(wanted.len() + 1);
        self.rows = 0;
        for is_wanted in wanted {
            kept_before.push(self.rows);
            self.rows += usize::from(*is_wanted);
        }
        kept_before.push(self.rows);
        self.extras.retain(|(row, _)| wanted[*row]);
        for (row, _) in &mut self.extras {
            *row = kept_before[*row];
        }
        for fault in &mut self.faults {
            fault.before = kept_before[fault.before];
        }
        Ok(())
    }
}

/// Where each row is in the input.
#[derive(Clone, Default)]
pub struct Places {
    /// The text, and what ends its lines. Lines are counted only for a message.
    text: Option<(Arc<String>, &'static str)>,
    /// The mark at which each part of the batch starts, and the number of that line or row.
    starts: Vec<(usize, u64)>,
    /// Each row's offset in the text, if there is text.
    pub marks: Vec<u32>,
    /// For a JSON array: what its items are called, and the number of the first here.
    pub items: Option<(&'static str, u64)>,
}

impl Places {
    /// For rows that have no text, and are numbered from `first`.
    pub fn from_row(first: u64) -> Self {
        Self { starts: vec![(0, first)], ..Self::default() }
    }

    /// For a text whose parts are each from some line of the input.
    pub fn in_parts(text: Arc<String>, line_end: &'static str, starts: Vec<(usize, u64)>) -> Self {
        Self { text: Some((text, line_end)), starts, ..Self::default() }
    }

    pub fn mark(&self, row: usize) -> usize {
        self.marks.get(row).map_or(row, |&mark| mark as usize)
    }

    pub fn of_mark(&self, mark: usize) -> u64 {
        let (start, first) =
            self.starts.iter().copied().rfind(|(start, _)| *start <= mark).unwrap_or_default();
        match &self.text {
            Some((text, line_end)) => first + count_lines(&text[start..mark], line_end),
            None => first + (mark - start) as u64,
        }
    }
}

pub fn count_lines(text: &str, line_end: &str) -> u64 {
    match *line_end.as_bytes() {
        [byte] => memchr::memchr_iter(byte, text.as_bytes()).count() as u64,
        _ => text.matches(line_end).count() as u64,
    }
}
