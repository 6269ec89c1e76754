//! What the caller wants of one column.

use std::str::FromStr;

use sqltypes::{Error, Format, Result, SqlType};
use sqltypes_core::error;

/// A column to convert, or to leave alone. It parses from `Place=geography:geojson` or `4=keep`.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) name: String,
    /// `None` leaves it as it is.
    pub(crate) sql_type: Option<SqlType>,
    pub(crate) format: Option<Format>,
}

impl Column {
    /// `name` is a name in any letter case, a number from 1, or a path such as `after.Place`.
    pub fn new(name: impl Into<String>, sql_type: SqlType) -> Self {
        Self { sql_type: Some(sql_type), ..Self::keep(name) }
    }

    /// A column that stays as it is, whatever it looks like.
    pub fn keep(name: impl Into<String>) -> Self {
        Self { name: name.into(), sql_type: None, format: None }
    }

    /// The format to write, or to read when encoding.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }
}

impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let wrong =
            || error!(InvalidArgument, "expected NAME_OR_NUMBER=TYPE, such as Place=geography");
        let (name, conversion) = text.rsplit_once('=').ok_or_else(wrong)?;
        match conversion.split_once(':') {
            None if conversion == "keep" => Ok(Self::keep(name.trim())),
            None => Ok(Self::new(name.trim(), conversion.trim().parse()?)),
            Some((sql_type, format)) => {
                Ok(Self::new(name.trim(), sql_type.trim().parse()?).format(format.parse()?))
            }
        }
    }
}

/// The name and the type that a request was made with. As a method, this would be public API.
pub fn name_and_type(request: &Column) -> (&str, Option<SqlType>) {
    (&request.name, request.sql_type)
}

/// A column of points to make from two columns of numbers.
#[derive(Clone)]
pub struct Point {
    pub name: String,
    pub x_column: String,
    pub y_column: String,
}
