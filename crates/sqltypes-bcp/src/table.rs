//! A table: its columns, and what its rows' bytes mean.

use std::fmt;

use sqltypes_core::kit::parse::Fault;
use sqltypes_core::message::{excerpt, hint};
use sqltypes_core::rows::{Lent, MAX_ROW_BYTES};
use sqltypes_core::text::{CodePage, TextRoom};
use sqltypes_core::{Definition, Error, Result, error};

use crate::field::{Field, Storage};
use crate::grammar::{self, Stored};
use crate::parts::Part;
use crate::{Column, Key, Type, Value};

/// A table of a BACPAC, or the one that a format file describes. It prints as `schema.name`.
///
/// ```
/// let format_file = r#"16.0
/// 1
/// 1 SQLINT 0 4 "" 1 Id ""
/// "#;
/// let table = sqltypes_bcp::Table::from_format_file(format_file)?;
/// assert_eq!(table.columns()[0].name(), "Id");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Table {
    pub(crate) schema: String,
    pub(crate) name: String,
    pub(crate) definition: Definition,
    pub(crate) computed_names: Vec<String>,
    pub(crate) fields: Vec<Field>,
    /// Where the rows are in a BACPAC. Without this, they are the whole of a file.
    pub(crate) parts: Option<Vec<Part>>,
    /// Set if its rows cannot be read, to the reason.
    pub(crate) refusal: Option<String>,
    /// The name of a column of a kind that we have seen in no real file. It is blamed if the rows
    /// do not fit.
    pub(crate) suspect: Option<String>,
    pub(crate) code_page: Option<CodePage>,
    pub(crate) max_row_size: usize,
}

impl Table {
    pub(crate) fn new(schema: String, name: String) -> Self {
        Self {
            schema,
            name,
            definition: Definition::default(),
            computed_names: Vec::new(),
            fields: Vec::new(),
            parts: None,
            refusal: None,
            suspect: None,
            code_page: None,
            max_row_size: MAX_ROW_BYTES,
        }
    }

    /// Such as `dbo`. A format file has none.
    pub fn schema(&self) -> &str {
        &self.schema
    }

    /// The table's name, without the schema. A format file has none.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// All that the model or the format file says about the table.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// The columns that have data; computed ones have none.
    pub fn columns(&self) -> &[Column] {
        &self.definition.columns
    }

    /// The names of the computed columns, whose values a BACPAC does not store.
    pub fn computed_columns(&self) -> &[String] {
        &self.computed_names
    }

    /// The table's primary, unique and foreign keys. A unique index with no filter counts as a unique
    /// key.
    pub fn keys(&self) -> &[Key] {
        &self.definition.keys
    }

    /// The Windows code page of a native file's `char` and `varchar` fields. Without it, each has that
    /// of its collation, and if it has none, any text but ASCII is an error. A BACPAC needs none.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for a code page that we do not know.
    pub fn code_page(self, number: u32) -> Result<Self> {
        let unknown = || error!(InvalidArgument, "expected a known code page, found {number}");
        Ok(self.with_code_page(CodePage::from_number(number).ok_or_else(unknown)?))
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_code_page(self, code_page: CodePage) -> Self {
        Self { code_page: Some(code_page), ..self }
    }

    /// How many bytes one row may have. The default is 128 MiB.
    #[must_use]
    pub fn max_row_size(self, max_row_size: usize) -> Self {
        Self { max_row_size, ..self }
    }

    /// How many bytes its rows take, if that is known.
    pub(crate) fn size(&self) -> Option<u64> {
        self.parts
            .as_ref()
            .map(|parts| parts.iter().fold(0, |sum, part| part.size.saturating_add(sum)))
    }

    /// Passes each column's number and cell of the row at the start of `input`, and gives the rest.
    pub(crate) fn visit_row<'a>(
        &self,
        mut input: &'a [u8],
        row: u64,
        mut visit: impl FnMut(usize, Lent<'_>),
    ) -> Result<&'a [u8]> {
        let mut room = TextRoom::default();
        for field in &self.fields {
            let placed = |error| self.placed(error, row, field);
            let (rest, framed) = grammar::framed(input, field)
                .map_err(|fault| placed(Fault::in_bytes(fault, input)))?;
            input = rest;
            let Some(column) = field.column else { continue };
            self.visit_field(framed.bytes().as_deref(), field, column, &mut room, |cell| {
                visit(column, cell)
            })
            .map_err(placed)?;
        }
        Ok(input)
    }

    /// Passes the cell that a field's bytes are. Text that does not decode is a bad cell and no error,
    /// since the row is whole all the same.
    #[inline]
    pub(crate) fn visit_field(
        &self,
        bytes: Option<&[u8]>,
        field: &Field,
        column: usize,
        room: &mut TextRoom,
        mut visit: impl FnMut(Lent<'_>),
    ) -> Result<()> {
        let column_type = self.definition.columns[column].column_type();
        let stored = bytes.map_or(Ok(Stored::Value(Value::Null)), |bytes| {
            grammar::stored(bytes, field.storage, column_type)
        });
        let decoded = match stored {
            Err(error) => return Err(error),
            Ok(Stored::Value(ref value)) => {
                visit(Lent::Value(value));
                return Ok(());
            }
            Ok(Stored::Utf16(bytes)) => room.utf16(bytes),
            Ok(Stored::Narrow(bytes, own)) => {
                narrow(bytes, own.or(self.code_page).or(field.code_page), room)
            }
        };
        visit(Lent::of(&decoded.and_then(|text| typed(text, field, column_type))));
        Ok(())
    }

    /// Adds the row and the column to an error, in place of its offset within a field.
    #[cold]
    pub(crate) fn placed(&self, error: Error, row: u64, field: &Field) -> Error {
        let column = field.column.map_or("a dropped field".into(), |it| {
            format!("column {} ({})", it + 1, plain(self.definition.columns[it].name()))
        });
        let error = error.without_offset().within(format_args!("row {row}, {column}"));
        let error = error.in_cell(
            row.saturating_sub(1),
            field.column.map(|it| self.definition.columns[it].name()),
        );
        match &self.suspect {
            Some(suspect) => error
                .explained(format_args!("the cause may be {suspect}, whose layout is not known")),
            None => error,
        }
    }
}

fn plain(name: &str) -> String {
    excerpt(name).trim_matches('`').into()
}

fn narrow<'a>(
    bytes: &'a [u8],
    code_page: Option<CodePage>,
    room: &'a mut TextRoom,
) -> Result<&'a str> {
    room.narrow(bytes, code_page.unwrap_or(CodePage::Ascii)).ok_or_else(|| match code_page {
        Some(_) => error!(Malformed, "the text has bytes that its code page does not assign"),
        None => error!(Malformed, "the text is not ASCII")
            .with_hint(hint("say its code page, often 437 or 850, with {}", "encoding")),
    })
}

/// Converts a field's text to its column's type, since a format file may put digits under a column
/// of numbers.
#[inline]
fn typed<'a>(text: &'a str, field: &Field, column_type: Type) -> Result<Value<'a>> {
    let digits = || text.trim();
    let number = match column_type {
        _ if field.storage == Storage::Native => return Ok(Value::Text(text)),
        // In a field where emptiness means NULL, bcp writes a NUL for empty text.
        Type::Text => {
            return Ok(Value::Text(if text == "\0" && field.prefix == 0 { "" } else { text }));
        }
        _ if digits().is_empty() => Some(Value::Null),
        Type::Bit => {
            ["0", "1"].iter().position(|it| *it == digits()).map(|bit| Value::Bit(bit == 1))
        }
        Type::Float => digits().parse().ok().filter(|it: &f64| it.is_finite()).map(Value::Float),
        Type::TinyInt => digits().parse::<u8>().ok().map(|it| Value::Integer(it.into())),
        Type::SmallInt => digits().parse::<i16>().ok().map(|it| Value::Integer(it.into())),
        Type::Int => digits().parse::<i32>().ok().map(|it| Value::Integer(it.into())),
        _ => digits().parse().ok().map(Value::Integer),
    };
    number
        .ok_or_else(|| error!(Malformed, "expected a number of its type, found {}", excerpt(text)))
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.schema, if self.schema.is_empty() { "" } else { "." }, self.name)
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("name", &self.to_string())
            .field("columns", &self.definition.columns)
            .finish_non_exhaustive()
    }
}
