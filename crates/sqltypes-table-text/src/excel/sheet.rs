//! The cells of one sheet.

use std::fs::File;
use std::io::BufReader;

use calamine::{DataRef, Xlsx};
use sqltypes::{Error, Result};
use sqltypes_core::{bail, error};
use sqltypes_table_batch::guard::guarded;
use sqltypes_table_batch::notice::{Notice, counted};

/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

pub(super) fn damaged(cause: impl ToString) -> Error {
    error!(Malformed, "the workbook cannot be read: {:.200}", cause.to_string())
}

pub(super) struct Sheet<'a> {
    pub(super) book: &'a mut Xlsx<BufReader<File>>,
    pub(super) name: &'a str,
}

/// A cell that has a value or a formula. Rows and columns count from 0.
pub(super) struct SheetCell<'a> {
    pub(super) row: u32,
    pub(super) column: u32,
    pub(super) value: DataRef<'a>,
}

/// The part of a sheet that has cells. Empty columns on the left are no part of the table.
#[derive(Clone, Copy)]
pub(super) struct UsedRange {
    pub(super) first_column: u32,
    pub(super) last_column: u32,
    pub(super) last_row: u32,
}

impl UsedRange {
    pub(super) fn cell_count(self) -> u64 {
        u64::from(self.last_row) * u64::from(self.last_column - self.first_column)
    }
}

impl Sheet<'_> {
    /// Visits the cells row by row.
    pub(super) fn visit(
        &mut self,
        mut visit: impl FnMut(&SheetCell<'_>) -> Result<()>,
    ) -> Result<()> {
        guarded("workbook", || {
            let mut cells = self.book.worksheet_cells_reader(self.name).map_err(damaged)?;
            let mut previous = None;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                let (row, column) = cell.pos;
                if previous >= Some(cell.pos) || row >= MAX_ROWS || column >= MAX_COLUMNS {
                    let row = u64::from(row) + 1;
                    bail!(
                        Malformed,
                        "the workbook's cells are out of order or out of range, in row {row}"
                    );
                }
                previous = Some(cell.pos);
                if cell.value != DataRef::Empty || cell.formula.is_some() {
                    visit(&SheetCell { row, column, value: cell.value })?;
                }
            }
            Ok(())
        })
    }

    /// Finds the sheet's extent, and warns of the cells that do not have the value they stand for.
    pub(super) fn survey(&mut self, mut warn: impl FnMut(Notice)) -> Result<UsedRange> {
        let mut extent = UsedRange { first_column: u32::MAX, last_column: 0, last_row: 0 };
        let mut bare_formulas = Tally::default();
        let mut errors = Tally::default();
        self.visit(|cell| {
            extent.first_column = extent.first_column.min(cell.column);
            extent.last_column = extent.last_column.max(cell.column);
            extent.last_row = cell.row;
            match cell.value {
                DataRef::Empty => bare_formulas.add(cell),
                DataRef::Error(_) => errors.add(cell),
                _ => {}
            }
            Ok(())
        })?;
        if let Some(cells) = bare_formulas.in_words() {
            let advice = "open the workbook in Excel and save it";
            warn(Notice::doubtful(format!(
                "a formula with no stored value is read as empty, in {cells}; {advice}"
            )));
        }
        if let Some(cells) = errors.in_words() {
            warn(Notice::doubtful(format!(
                "an error such as #N/A is read as its text, in {cells}"
            )));
        }
        extent.first_column = extent.first_column.min(extent.last_column);
        Ok(extent)
    }
}

/// How many cells of some kind there are, and which is the first.
#[derive(Default)]
struct Tally {
    count: u64,
    first: Option<String>,
}

impl Tally {
    fn add(&mut self, cell: &SheetCell<'_>) {
        self.count += 1;
        self.first
            .get_or_insert_with(|| format!("{}{}", column_letters(cell.column), cell.row + 1));
    }

    fn in_words(&self) -> Option<String> {
        Some(format!("{} from {} on", counted(self.count, "cell"), self.first.as_ref()?))
    }
}

/// Columns are named A to Z, then AA and so on.
fn column_letters(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match column / 26 {
        0 => last.into(),
        before => format!("{}{last}", column_letters(before - 1)),
    }
}
