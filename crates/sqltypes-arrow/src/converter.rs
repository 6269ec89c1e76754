//! Converting a column, array by array.

use std::collections::HashMap;
use std::fmt;

use arrow_array::{Array, ArrayRef, LargeBinaryArray};
use arrow_schema::{DataType, Field};
use sqltypes::{
    Cell, CellConverter, Decoder, Encoder, Error, Format, Hint, Output, SqlType, Warning,
};
use sqltypes_core::error;

use crate::builder::ColumnBuilder;
use crate::cells::cells;
use crate::{crs, geoarrow};

/// Converts the arrays of one column. Make it from a [`Decoder`] or an [`Encoder`].
#[derive(Clone, Debug)]
pub struct Converter {
    cells: CellConverter,
    null_on_error: bool,
    srids: Srids,
    /// The input's field, if an encoder has been told it.
    input: Option<Field>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Srids {
    None,
    One(i32),
    Several,
}

/// A converted array. Rows count from 0 in that array.
#[derive(Debug)]
#[non_exhaustive]
pub struct Column {
    /// The converted values. It has as many rows as the input.
    pub array: ArrayRef,
    /// Each warning, with its row.
    pub warnings: Vec<(usize, Warning)>,
    /// For each of those warnings, the option that would help its row.
    #[doc(hidden)]
    pub hints: Vec<Option<Hint>>,
    /// The rows that [`Converter::null_on_error`] made null.
    pub errors: Vec<RowError>,
}

/// An error and the row that has it.
#[derive(Debug)]
#[non_exhaustive]
pub struct RowError {
    /// The row, counted from 0. An array of the wrong type fails at row 0.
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

    /// Tells an encoder the field of its input. If that is GeoArrow, its CRS becomes the SRID, and
    /// its coordinates may be in lists.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for a CRS that contradicts the encoder's SRID, and `Unrepresentable` for
    /// one that has no EPSG code when the encoder has no SRID.
    pub fn reading(mut self, field: &Field) -> Result<Self, Error> {
        if let Some(encoder) = self.cells.only_encoder() {
            let encoder = Self::encoder_for(field, encoder.clone())?;
            self.cells = self.cells.with_encoder(encoder, true);
            self.input = Some(field.clone());
        }
        Ok(self)
    }

    /// Settles how the column spells its values from all these arrays, not just from the first
    /// that has any. The result then does not depend on where one array ends and the next starts.
    pub fn look_ahead<'a>(&mut self, arrays: impl IntoIterator<Item = &'a dyn Array>) {
        self.cells.look_ahead(arrays.into_iter().filter_map(cells).flatten().flatten());
    }

    /// Whether the values so far have more than one SRID, so that the column has no CRS.
    pub fn has_mixed_srids(&self) -> bool {
        self.srids == Srids::Several
    }

    /// Converts the column's next array.
    ///
    /// # Errors
    ///
    /// The first bad value's error with its row, `InvalidArgument` for an array of a type that
    /// holds no such values, and `Limit` if the result is too large for one array.
    pub fn convert(&mut self, array: &dyn Array) -> Result<Column, RowError> {
        let wkb = self.input.as_ref().map_or(Ok(None), |field| Self::as_wkb(field, array));
        let wkb = wkb.map_err(|error| RowError { row: 0, error })?;
        let array = wkb.as_ref().map_or(array, |wkb| wkb);
        let wrong_type = || {
            error!(
                InvalidArgument,
                "expected a binary or string column, found {:.60}",
                array.data_type().to_string()
            )
        };
        let read = || cells(array).ok_or_else(|| RowError { row: 0, error: wrong_type() });
        self.look_ahead([array]);
        let mut builder = ColumnBuilder::new(&output_type(self.cells.output_format()), array.len());
        let mut warnings = Vec::new();
        let mut hints = Vec::new();
        let mut errors = Vec::new();
        for (row, cell) in read()?.enumerate() {
            let output = match cell.map(|cell| self.cells.convert(cell)) {
                None => Output::Null,
                Some(Ok(converted)) => {
                    for warning in converted.warnings {
                        warnings.push((row, warning.clone()));
                        hints.push(converted.hint_for(warning));
                    }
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
        Ok(Column { array: builder.finish(), warnings, hints, errors })
    }

    /// The output's field.
    ///
    /// ISO WKB and EWKB are `geoarrow.wkb`, with spherical edges for geography, and with a CRS if
    /// all values converted so far have the same SRID and that is not 0.
    pub fn field(&self, name: &str) -> Field {
        let srid = if let Srids::One(srid) = self.srids { Some(srid) } else { None };
        Self::field_for(name, &self.cells, srid)
    }
}

/// The methods here serve `sqltypes-table`, which converts cell by cell.
#[doc(hidden)]
impl Converter {
    /// The encoder with what a GeoArrow field says of its CRS and its edges.
    pub fn encoder_for(field: &Field, mut encoder: Encoder) -> Result<Encoder, Error> {
        if !field.extension_type_name().is_some_and(|name| name.starts_with("geoarrow.")) {
            return Ok(encoder);
        }
        if let Some(srid) = crs::srid_for(field, encoder.asked_srid())? {
            encoder = encoder.srid(srid);
        }
        Ok(if crs::has_flat_edges(field) { encoder.flat_edges(true) } else { encoder })
    }

    /// The array as WKB, if its field has one of GeoArrow's own encodings.
    pub fn as_wkb(field: &Field, array: &dyn Array) -> Result<Option<LargeBinaryArray>, Error> {
        let wkb_type = field.extension_type_name().and_then(geoarrow::wkb_type);
        wkb_type.map(|wkb_type| geoarrow::to_wkb(array, wkb_type)).transpose()
    }

    /// The array's cells, or `None` if its type holds neither bytes nor text.
    pub fn cells_of(array: &dyn Array) -> Option<impl Iterator<Item = Option<Cell<'_>>>> {
        cells(array)
    }

    /// The field for what `cells` gives, if all of its values have this SRID.
    pub fn field_for(name: &str, cells: &CellConverter, srid: Option<i32>) -> Field {
        let field = Field::new(name, output_type(cells.output_format()), true);
        if !matches!(cells.output_format(), Some(Format::Wkb | Format::Ewkb)) {
            return field;
        }
        let mut members = Vec::new();
        if let Some(srid @ 1..) = srid {
            members.push(format!(r#""crs":"EPSG:{srid}","crs_type":"authority_code""#));
        }
        if cells.sql_type() == SqlType::Geography {
            members.push(r#""edges":"spherical""#.into());
        }
        field.with_metadata(HashMap::from([
            ("ARROW:extension:name".to_owned(), "geoarrow.wkb".to_owned()),
            ("ARROW:extension:metadata".to_owned(), format!("{{{}}}", members.join(","))),
        ]))
    }
}

/// Gives the Arrow type of a column in this format. With no format, the column has the server's
/// bytes.
fn output_type(format: Option<Format>) -> DataType {
    match format {
        Some(Format::Level | Format::Srid) => DataType::Int32,
        Some(Format::X | Format::Y) => DataType::Float64,
        Some(format) if !format.is_binary() => DataType::Utf8,
        _ => DataType::Binary,
    }
}

impl From<CellConverter> for Converter {
    fn from(cells: CellConverter) -> Self {
        Self { cells, null_on_error: false, srids: Srids::None, input: None }
    }
}

impl From<Decoder> for Converter {
    fn from(decoder: Decoder) -> Self {
        CellConverter::from(decoder).into()
    }
}

impl From<Encoder> for Converter {
    fn from(encoder: Encoder) -> Self {
        CellConverter::from(encoder).into()
    }
}

impl fmt::Display for RowError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row {}: {}", self.row, self.error)
    }
}

impl std::error::Error for RowError {}
