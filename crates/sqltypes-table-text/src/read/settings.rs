//! What the caller says about a table in text. All else is guessed.

use sqltypes::SqlType;
use sqltypes_core::text::CodePage;
use sqltypes_table_batch::limits::Limits;

/// How a table in text is read. Whatever is `None` is guessed.
#[derive(Clone)]
pub struct TextSettings {
    /// The text's encoding, unless it has a byte order mark.
    pub encoding: Option<CodePage>,
    /// The text that ends a field.
    pub delimiter: Option<String>,
    /// The text that ends a row.
    pub row_terminator: Option<String>,
    /// Whether the first row names the columns.
    pub header: Option<bool>,
    /// Whether fields may be in double quotes.
    pub quotes: Option<bool>,
    /// How many lines come before the table.
    pub skip_lines: Option<usize>,
    /// The texts that mean NULL in a field with no quotes.
    pub nulls: Vec<String>,
    /// The columns that the caller asks for, which help to find the header.
    pub requests: Vec<Request>,
    /// Whether the table is to be encoded, so that it does not have the server's bytes.
    pub is_encoded: bool,
    /// How much is looked at and held.
    pub limits: Limits,
}

/// A column that the caller asks for.
#[derive(Clone)]
pub struct Request {
    /// A name, a number from 1, or a path.
    pub name: String,
    /// The type that the column is said to have.
    pub sql_type: Option<SqlType>,
}

impl Request {
    /// The column's place from 0, if it is asked for by its number.
    pub fn index(&self) -> Option<usize> {
        self.name.parse::<usize>().ok()?.checked_sub(1)
    }
}
