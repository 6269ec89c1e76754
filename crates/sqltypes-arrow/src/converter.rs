//! Converting a column, array by array.

use std::collections::HashMap;
use std::fmt;

use arrow_array::{Array, ArrayRef};
use arrow_schema::{DataType, Field};
use sqltypes::cell::{Action, CellConverter};
use sqltypes::{Decoder, Encoder, Error, Format, Output, SqlType, Warning};
use sqltypes_core::error;

use crate::{ColumnBuilder, cells};

/// Converts the arrays of one column. Make it from a [`Decoder`] or an [`Encoder`].
#[derive(Clone, Debug)]
pub struct Converter {
    cells: CellConverter,
    null_on_error: bool,
    srids: Srids,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Srids {
    None,
    One(i32),
    Several,
}

/// One converted array. Rows count from 0 in that array.
#[derive(Debug)]
#[non_exhaustive]
pub struct Column {
    /// As long as the input.
    pub array: ArrayRef,
    /// Each warning, with its row.
    pub warnings: Vec<(usize, Warning)>,
    /// The rows that [`Converter::null_on_error`] made null.
    pub errors: Vec<RowError>,
}

/// An error and the row that has it.
#[derive(Debug)]
#[non_exhaustive]
pub struct RowError {
    /// Counted from 0. An array of the wrong type fails at row 0.
    pub row: usize,
    /// What is wrong with the value.
    pub error: Error,
}

impl Converter {
    /// Whether a bad value becomes null and is listed, rather than ending the conversion.
    #[must_use]
    pub fn null_on_error(self, null_on_error: bool) -> Self {
        Self { null_on_error, ..self }
    }

    /// Converts the column's next array.
    pub fn convert(&mut self, array: &dyn Array) -> Result<Column, RowError> {
        let wrong_type = || {
            error!(
                InvalidArgument,
                "expected a binary or string column, found {:.60}",
                array.data_type().to_string()
            )
        };
        let read = || cells(array).ok_or_else(|| RowError { row: 0, error: wrong_type() });
        if self.cells.is_learning() {
            self.cells.learn(read()?.flatten());
        }
        let mut builder = ColumnBuilder::new(&self.data_type(), array.len());
        let (mut warnings, mut errors) = (Vec::new(), Vec::new());
        for (row, cell) in read()?.enumerate() {
            let output = match cell.map(|cell| self.cells.convert(cell)) {
                None => Output::Null,
                Some(Ok(converted)) => {
                    warnings
                        .extend(converted.warnings.iter().map(|warning| (row, warning.clone())));
                    self.srids = match (self.srids, converted.srid) {
                        (Srids::None, Some(srid)) => Srids::One(srid),
                        (Srids::One(first), Some(srid)) if first != srid => Srids::Several,
                        (same, _) => same,
                    };
                    converted.output
                }
                Some(Err(error)) if self.null_on_error => {
                    errors.push(RowError { row, error });
                    Output::Null
                }
                Some(Err(error)) => return Err(RowError { row, error }),
            };
            builder.append(output).map_err(|error| RowError { row, error })?;
        }
        Ok(Column { array: builder.finish(), warnings, errors })
    }

    /// The output's field.
    ///
    /// ISO WKB and EWKB are `geoarrow.wkb`, with spherical edges for geography, and with a CRS if
    /// all values converted so far have the same SRID and that is not 0.
    pub fn field(&self, name: &str) -> Field {
        let field = Field::new(name, self.data_type(), true);
        let Some(decoder) = self
            .cells
            .decoder()
            .filter(|it| matches!(it.output_format(), Format::Wkb | Format::Ewkb))
        else {
            return field;
        };
        let mut members = Vec::new();
        if let Srids::One(srid @ 1..) = self.srids {
            members.push(format!(r#""crs":"EPSG:{srid}","crs_type":"authority_code""#));
        }
        if decoder.sql_type() == SqlType::Geography {
            members.push(r#""edges":"spherical""#.into());
        }
        field.with_metadata(HashMap::from([
            ("ARROW:extension:name".to_owned(), "geoarrow.wkb".to_owned()),
            ("ARROW:extension:metadata".to_owned(), format!("{{{}}}", members.join(","))),
        ]))
    }

    fn data_type(&self) -> DataType {
        match self.cells.decoder().map(Decoder::output_format) {
            Some(Format::Level) => DataType::Int32,
            Some(format) if !format.is_binary() => DataType::Utf8,
            _ => DataType::Binary,
        }
    }
}

#[doc(hidden)]
impl From<CellConverter> for Converter {
    fn from(cells: CellConverter) -> Self {
        Self { cells, null_on_error: false, srids: Srids::None }
    }
}

impl From<Decoder> for Converter {
    fn from(decoder: Decoder) -> Self {
        CellConverter::new(Action::Decode(decoder)).into()
    }
}

impl From<Encoder> for Converter {
    fn from(encoder: Encoder) -> Self {
        CellConverter::new(Action::Encode(encoder)).into()
    }
}

impl fmt::Display for RowError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row {}: {}", self.row, self.error)
    }
}

impl std::error::Error for RowError {}
