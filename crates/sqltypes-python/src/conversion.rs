//! One conversion, for single values and for columns.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{ArrayRef, new_null_array};
use arrow_schema::DataType;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;
use pyo3_arrow::input::AnyArray;
use sqltypes::binxml::{ReadOptions, TextOptions};
use sqltypes::cell::{Action, CellConverter, Raw};
use sqltypes::spatial::Validity;
use sqltypes::{Decoder, Encoder, Format, Output};
use sqltypes_arrow::Converter;

use crate::column::{Column, SLICE_ROWS};
use crate::{as_bytes, raised, raised_at, with_keywords};

#[pyclass(frozen, module = "sqltypes_mssql._native")]
pub(crate) struct Conversion(Action);

#[pymethods]
impl Conversion {
    #[staticmethod]
    #[pyo3(signature = (
        sql_type, to=None, *, xy_only=false, linearize=None, reorient=false, cut_antimeridian=false,
        pretty=false, lenient=false
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn decoding(
        sql_type: &str,
        to: Option<&str>,
        xy_only: bool,
        linearize: Option<f64>,
        reorient: bool,
        cut_antimeridian: bool,
        pretty: bool,
        lenient: bool,
    ) -> PyResult<Self> {
        let text_options = TextOptions::new().pretty(pretty).lenient(lenient);
        let mut decoder = Decoder::new(sql_type.parse().map_err(raised)?)
            .xy_only(xy_only)
            .reorient(reorient)
            .cut_antimeridian(cut_antimeridian)
            .xml_options(ReadOptions::new(), text_options);
        if let Some(format) = to {
            decoder = format.parse().and_then(|format| decoder.format(format)).map_err(raised)?;
        }
        if let Some(tolerance) = linearize {
            decoder = decoder.linearize(tolerance);
        }
        Ok(Self(Action::Decode(decoder)))
    }

    #[staticmethod]
    fn encoding(
        sql_type: &str,
        from_format: Option<&str>,
        srid: Option<i32>,
        validity: &str,
        reorient: bool,
    ) -> PyResult<Self> {
        let mut encoder = Encoder::new(sql_type.parse().map_err(raised)?)
            .reorient(reorient)
            .validity(match validity {
                "check" => Validity::Check,
                "valid" => Validity::Valid,
                "invalid" => Validity::Invalid,
                _ => {
                    return Err(PyValueError::new_err(
                        "validity must be 'check', 'valid' or 'invalid'",
                    ));
                }
            });
        if let Some(format) = from_format {
            encoder = format.parse().and_then(|format| encoder.format(format)).map_err(raised)?;
        }
        if let Some(srid) = srid {
            encoder = encoder.srid(srid);
        }
        Ok(Self(Action::Encode(encoder)))
    }

    /// The converted value and its warnings.
    fn value<'py>(&self, value: &Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyAny>, Vec<String>)> {
        let (py, bytes) = (value.py(), as_bytes(value)?);
        let text = value.cast::<PyString>().ok().map(|text| text.to_cow()).transpose()?;
        let mut cells = CellConverter::new(self.0.clone());
        let is_coordinate = matches!(cells.format(), Some(Format::X | Format::Y));
        let converted = match (&bytes, text.as_deref(), &mut cells.action) {
            (Some(bytes), ..) => cells.convert(Raw::Bytes(bytes.as_bytes())),
            // One value is taken exactly, unlike a cell of a table.
            (_, Some(text), Action::Encode(encoder)) => encoder.encode(text),
            (_, Some(text), _) => cells.convert_alone(text),
            _ => {
                return Err(PyTypeError::new_err(format!(
                    "expected bytes or str, found {}",
                    value.get_type().name()?
                )));
            }
        };
        let converted = converted.map_err(raised)?;
        let value = match converted.output {
            Output::Null => py.None().into_bound(py),
            Output::Text(text) if is_coordinate => text.parse::<f64>()?.into_bound_py_any(py)?,
            Output::Text(text) => text.into_bound_py_any(py)?,
            Output::Binary(bytes) => bytes.into_bound_py_any(py)?,
            Output::Integer(number) => number.into_bound_py_any(py)?,
        };
        Ok((value, converted.warnings.iter().map(with_keywords).collect()))
    }

    /// The converted column, and one warning that stands for all of its rows' warnings.
    fn column(
        &self,
        py: Python<'_>,
        column: AnyArray,
        null_on_error: bool,
    ) -> PyResult<(Column, Vec<String>)> {
        let (arrays, field) = column.into_chunked_array()?.into_inner();
        let arrays: Vec<_> = arrays.into_iter().map(as_nulls_if_nan).collect();
        let converter =
            Converter::from(CellConverter::new(self.0.clone())).null_on_error(null_on_error);
        let mut converter = converter.reading(&field).map_err(raised)?;
        py.detach(|| {
            converter.look_ahead(arrays.iter().map(AsRef::as_ref));
            let (mut chunks, mut before, mut count, mut first) = (Vec::new(), 0, 0, None);
            for array in &arrays {
                for start in (0..array.len()).step_by(SLICE_ROWS) {
                    let slice = array.slice(start, SLICE_ROWS.min(array.len() - start));
                    let converted = converter
                        .convert(&slice)
                        .map_err(|bad| raised_at(&bad.error, Some(before + bad.row)))?;
                    let nulled = converted
                        .errors
                        .first()
                        .map(|bad| (bad.row, format!("made null: {}", with_keywords(&bad.error))));
                    let note = nulled.or_else(|| {
                        converted
                            .warnings
                            .first()
                            .map(|(row, warning)| (*row, with_keywords(warning)))
                    });
                    first =
                        first.or(note.map(|(row, note)| format!("row {}: {note}", before + row)));
                    count += converted.errors.len() + converted.warnings.len();
                    before += slice.len();
                    chunks.push(converted.array);
                }
            }
            let summary = first.map(|first| format!("{count} warning(s), such as {first}"));
            let is_text =
                matches!(converter.cells().format(), Some(format) if format != Format::Wkb);
            let mixed = (converter.has_mixed_srids() && !is_text)
                .then(|| "the values have different SRIDs, so the column has no one CRS".into());
            Ok((
                Column::new(converter.field(field.name()), chunks),
                summary.into_iter().chain(mixed).collect(),
            ))
        })
    }
}

/// pandas gives a column of nothing but NULLs the type float.
fn as_nulls_if_nan(array: ArrayRef) -> ArrayRef {
    let doubles =
        array.as_primitive_opt::<Float64Type>().map(|all| all.iter().flatten().all(f64::is_nan));
    let singles =
        || array.as_primitive_opt::<Float32Type>().map(|all| all.iter().flatten().all(f32::is_nan));
    if doubles.or_else(singles) == Some(true) {
        new_null_array(&DataType::Binary, array.len())
    } else {
        array
    }
}
