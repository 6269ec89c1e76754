//! Converting a column, array by array.

use std::collections::HashMap;
use std::fmt;

use arrow_array::{Array, ArrayRef, LargeBinaryArray};
use arrow_schema::{DataType, Field};
use sqltypes::cell::{Action, CellConverter};
use sqltypes::{Decoder, Encoder, Error, Format, Output, SqlType, Warning};
use sqltypes_core::error;

use crate::builder::ColumnBuilder;
use crate::{cells, crs, geoarrow};

/// Converts the arrays of one column. Make it from a [`Decoder`] or an [`Encoder`].
#[derive(Clone, Debug)]
pub struct Converter {
    cells: CellConverter,
    null_on_error: bool,
    srids: Srids,
    /// The WKB type of the input, if that is one of GeoArrow's own encodings.
    native_type: Option<u32>,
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

    /// Tells an encoder the field of its input. If that is GeoArrow, its CRS becomes the SRID, and
    /// its coordinates may be in lists.
    ///
    /// Fails for a CRS that contradicts the encoder's SRID, or that has no EPSG code when the
    /// encoder has no SRID.
    pub fn reading(mut self, field: &Field) -> Result<Self, Error> {
        let extension = field.extension_type_name().filter(|name| name.starts_with("geoarrow."));
        if let (Action::Encode(encoder), Some(extension)) = (&mut self.cells.action, extension) {
            if let Some(srid) = crs::srid_for(field, encoder.asked_srid())? {
                *encoder = encoder.clone().srid(srid);
            }
            if crs::has_flat_edges(field) {
                *encoder = encoder.clone().flat_edges(true);
            }
            self.native_type = geoarrow::wkb_type(extension);
        }
        Ok(self)
    }

    /// Settles how the column spells its values from all these arrays, not just from the first
    /// that has any. The result then does not depend on where one array ends and the next starts.
    pub fn look_ahead<'a>(&mut self, arrays: impl IntoIterator<Item = &'a dyn Array>) {
        if self.cells.is_learning() {
            self.cells.learn(arrays.into_iter().filter_map(cells).flatten().flatten());
        }
    }

    /// The array as WKB, if it has one of GeoArrow's own encodings.
    #[doc(hidden)]
    pub fn as_wkb(&self, array: &dyn Array) -> Result<Option<LargeBinaryArray>, Error> {
        self.native_type.map(|wkb_type| geoarrow::to_wkb(array, wkb_type)).transpose()
    }

    #[doc(hidden)]
    pub fn cells_mut(&mut self) -> &mut CellConverter {
        &mut self.cells
    }

    #[doc(hidden)]
    pub fn cells(&self) -> &CellConverter {
        &self.cells
    }

    /// Whether the values so far have more than one SRID.
    #[doc(hidden)]
    pub fn has_mixed_srids(&self) -> bool {
        self.srids == Srids::Several
    }

    /// Converts the column's next array.
    pub fn convert(&mut self, array: &dyn Array) -> Result<Column, RowError> {
        let wkb = self.as_wkb(array).map_err(|error| RowError { row: 0, error })?;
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
        let mut builder = ColumnBuilder::new(&output_type(self.cells.format()), array.len());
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
        let field = Field::new(name, output_type(self.cells.format()), true);
        if !matches!(self.cells.format(), Some(Format::Wkb | Format::Ewkb)) {
            return field;
        }
        let mut members = Vec::new();
        let converted = if let Srids::One(srid) = self.srids { Some(srid) } else { None };
        if let Some(srid @ 1..) = converted.or_else(|| self.cells.geoparquet()?.srid) {
            members.push(format!(r#""crs":"EPSG:{srid}","crs_type":"authority_code""#));
        }
        if self.cells.sql_type() == SqlType::Geography {
            members.push(r#""edges":"spherical""#.into());
        }
        field.with_metadata(HashMap::from([
            ("ARROW:extension:name".to_owned(), "geoarrow.wkb".to_owned()),
            ("ARROW:extension:metadata".to_owned(), format!("{{{}}}", members.join(","))),
        ]))
    }
}

/// The type of a column in this format, or else of the server's bytes.
fn output_type(format: Option<Format>) -> DataType {
    match format {
        Some(Format::Level | Format::Srid) => DataType::Int32,
        Some(Format::X | Format::Y) => DataType::Float64,
        Some(format) if !format.is_binary() => DataType::Utf8,
        _ => DataType::Binary,
    }
}

#[doc(hidden)]
impl From<CellConverter> for Converter {
    fn from(cells: CellConverter) -> Self {
        Self { cells, null_on_error: false, srids: Srids::None, native_type: None }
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
