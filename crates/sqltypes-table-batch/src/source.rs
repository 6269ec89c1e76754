//! What a form gives when it is read: a file with tables, and a source of each table's rows.

use std::path::Path;

use sqltypes::{Error, Result};
use sqltypes_core::OtherObject;
use sqltypes_core::text::TextEncoding;

use crate::batch::Batch;
use crate::batch::field::Field;
use crate::batch::passed_over::PassedOver;
use crate::files::input::Input;
use crate::files::output::OutputFile;
use crate::needs::Reading;
use crate::option_name::OptionName;
use crate::reporter::Reporter;
use crate::schema::TableFacts;
use crate::table_name::TableName;

/// A file with tables. Each form that is read has one of these.
pub trait TableFile {
    /// The file's tables. By default there is one, which is named after the input.
    fn tables(&self, input: &Input) -> Vec<ListedTable> {
        let stem = Path::new(input.name()).file_stem().unwrap_or_default();
        vec![ListedTable::offered(TableName::plain(&stem.to_string_lossy()))]
    }

    fn types(&self) -> Types;

    /// Starts to read the table that has this place among [`tables`](Self::tables).
    fn source(&mut self, table: usize, input: &mut Input, opening: Opening) -> Result<Source>;

    /// The objects of a database that are neither tables nor keys.
    fn other_objects(&self) -> &[OtherObject] {
        &[]
    }

    /// Why the file may have more tables than were found.
    fn damage(&self) -> Option<&Error> {
        None
    }
}

pub struct ListedTable {
    pub name: TableName,
    /// Whether the table is read without being named. A hidden sheet is not.
    pub is_offered: bool,
}

impl ListedTable {
    pub fn offered(name: TableName) -> Self {
        Self { name, is_offered: true }
    }
}

/// Where the types of an input's values are stated.
#[derive(Clone, Copy)]
pub enum Types {
    /// Each column has a type, which all of its values are stored in.
    OfEveryValue,
    /// Columns may have a type, but a cell may be an expression that has none.
    Declared,
    /// At most each cell has a type, as in JSON.
    OfCells,
    /// Each column has the type that its field says, which may be text.
    OfFields,
}

/// A table that is being read.
pub struct Source {
    pub table: TableFacts,
    pub fields: Vec<Field>,
    /// The line of the first row, if that may be a header that was taken for data.
    pub doubtful_line: Option<u64>,
    pub original: Original,
    /// The options that have an effect on this input, and not on every one.
    pub used_options: &'static [OptionName],
    pub pieces: Box<dyn Pieces>,
}

/// Work that any thread can do.
pub type Job<T> = Box<dyn FnOnce() -> Result<T> + Send>;

/// A table's rows, in pieces that can be parsed apart from each other.
pub trait Pieces: Send {
    /// Reads the next piece of the input, and gives the work of making that a batch.
    fn next(&mut self) -> Result<Option<Job<Batch>>>;

    /// The share of the table that has been read, if its size is known.
    fn share(&self) -> Option<f64>;

    /// How the input is encoded, if it is text.
    fn encoding(&self) -> Option<TextEncoding> {
        None
    }

    /// The lines that are in no piece.
    fn passed_over(&self) -> PassedOver {
        PassedOver::default()
    }
}

/// The form in which a file of rejects gets this source's rows.
pub enum Original {
    /// The rows are written as their own text, after this header.
    Text(String),
    /// The rows are written in the source's own form, to the file that this function starts.
    Own(StartRowFile),
    /// We do not write the source's form, so the rows are written as CSV.
    Other,
}

pub type StartRowFile = fn(OutputFile<'static>, &[Field]) -> Result<Box<dyn RowFile>>;

/// A file that takes a source's rows as they were read.
pub trait RowFile: Send {
    fn write(&mut self, batch: &Batch) -> Result<()>;

    fn finish(self: Box<Self>) -> Result<()>;
}

/// What each form is given in order to open one of its tables.
pub struct Opening {
    /// The table's place and name. The form adds what else it knows.
    pub table: TableFacts,
    pub reading: Reading,
    pub reporter: Reporter,
}

impl Source {
    /// A source that uses none of the options that only some do, and whose rejects become CSV.
    pub fn new(table: TableFacts, fields: Vec<Field>, pieces: impl Pieces + 'static) -> Self {
        let pieces = Box::new(pieces);
        Self {
            table,
            fields,
            doubtful_line: None,
            original: Original::Other,
            used_options: &[],
            pieces,
        }
    }
}

/// How much of a whole has been read. A size that a file states may be too small.
pub fn share_of(read: u64, whole: u64) -> f64 {
    read as f64 / whole.max(read).max(1) as f64
}
