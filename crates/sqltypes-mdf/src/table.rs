//! A table of a database.

use std::fmt;
use std::sync::Arc;

use sqltypes_core::text::CodePage;
use sqltypes_core::{Column, Definition, Error, Key, Result, error};

use crate::layout::{Field, Rowset};
use crate::pager::Pager;
use crate::value::Reading;
use crate::warning::Warning;

/// No value that a page pads or shortens is longer than this.
const LONGEST_GUESS: usize = 8000;

/// A table of a data file or a backup. It prints as `schema.name`.
///
/// ```no_run
/// let database = sqltypes_mdf::DataFile::new(std::fs::File::open("Shop.mdf")?).open()?;
/// for table in database.tables() {
///     let names: Vec<_> = table.columns().iter().map(|column| column.name()).collect();
///     println!("{table}: {names:?}");
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Table {
    pub(crate) contents: Arc<Contents>,
    pub(crate) code_page: Option<CodePage>,
    pub(crate) max_row_size: usize,
}

pub(crate) struct Contents {
    pub(crate) schema: String,
    pub(crate) name: String,
    pub(crate) definition: Definition,
    /// How each of the definition's columns is read.
    pub(crate) readings: Vec<Reading>,
    /// The table's partitions, or why its rows cannot be read.
    pub(crate) partitions: Result<Vec<Partition>, Error>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) pager: Pager,
}

pub(crate) struct Partition {
    pub(crate) rowset: Rowset,
    /// Where each of the definition's columns is.
    pub(crate) columns: Vec<PlacedColumn>,
    pub(crate) has_sparse_columns: bool,
}

pub(crate) struct PlacedColumn {
    pub(crate) field: Field,
    pub(crate) older_rows: OlderRows,
}

/// What a column has in the rows that were written before it was added.
#[derive(Clone, PartialEq)]
pub(crate) enum OlderRows {
    Null,
    /// A value in its plain stored form.
    Default(Vec<u8>),
    /// The catalog has defaults, and we cannot tell which is this column's.
    Unknown,
}

impl Table {
    /// Such as `dbo`.
    pub fn schema(&self) -> &str {
        &self.contents.schema
    }

    /// The table's name, without the schema.
    pub fn name(&self) -> &str {
        &self.contents.name
    }

    /// All that the catalog says about the table. A persisted computed column is both among its
    /// columns and among its computed ones.
    pub fn definition(&self) -> &Definition {
        &self.contents.definition
    }

    /// The columns that have data. The type of an `xml` column is [`Type::Binary`](crate::Type::Binary),
    /// since its values are Binary XML.
    pub fn columns(&self) -> &[Column] {
        &self.contents.definition.columns
    }

    /// The table's primary, unique and foreign keys. A unique index with no filter counts as a unique
    /// key.
    pub fn keys(&self) -> &[Key] {
        &self.contents.definition.keys
    }

    /// The Windows code page of its `char` and `varchar` columns. Without it, each has that of its
    /// collation, and if we do not know that one, any text but ASCII is an error.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for a code page that we do not know.
    pub fn code_page(self, number: u32) -> Result<Self> {
        let code_page = CodePage::from_number(number);
        code_page
            .map(|it| self.with_code_page(it))
            .ok_or_else(|| error!(InvalidArgument, "expected a known code page, found {number}"))
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_code_page(self, code_page: CodePage) -> Self {
        Self { code_page: Some(code_page), ..self }
    }

    /// How many bytes the large values of one row may have. The default is 128 MiB.
    #[must_use]
    pub fn max_row_size(self, max_row_size: usize) -> Self {
        Self { max_row_size, ..self }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}.{}", self.schema(), self.name()))
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("name", &self.to_string())
            .field("columns", &self.columns())
            .finish_non_exhaustive()
    }
}

impl Partition {
    /// About how many bytes a decoded row may have that its record does not.
    pub(crate) fn added_bytes(&self, readings: &[Reading]) -> usize {
        let is_shortened = self.rowset.compression != 0;
        let of_column = |(column, reading): (&PlacedColumn, &Reading)| match &column.older_rows {
            OlderRows::Default(bytes) => bytes.len(),
            _ if is_shortened => {
                reading.length.map_or(0, |length| length as usize).min(LONGEST_GUESS)
            }
            _ => 0,
        };
        self.columns.len() + self.columns.iter().zip(readings).map(of_column).sum::<usize>()
    }
}
