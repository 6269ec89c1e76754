//! A conversion, for single values and for columns.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{ArrayRef, new_null_array};
use arrow_schema::DataType;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use pyo3_arrow::input::AnyArray;
use sqltypes::{Cell, CellConverter, Direction, Format, Output, Settings, SqlType};
use sqltypes_arrow::Converter;

use crate::as_bytes;
use crate::column::{Column, SLICE_ROWS};
use crate::errors::{as_keyword, raised, raised_in_row};
use crate::keywords::value_settings;

#[pyclass(frozen, module = "sqltypes_mssql._native")]
pub(crate) struct Conversion {
    cells: CellConverter,
    /// A warning for each keyword that has no effect on this type.
    unused: Vec<String>,
}

fn unused_keywords(settings: &Settings, direction: Direction, sql_type: SqlType) -> Vec<String> {
    let unused = settings.given().filter(|name| !Settings::applies(name, direction, sql_type));
    unused
        .map(|name| format!("the keyword {name} does not apply to {sql_type}, and has no effect"))
        .collect()
}

#[pymethods]
impl Conversion {
    #[staticmethod]
    fn decoding(
        sql_type: &str,
        to: Option<&str>,
        text_xml: bool,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let sql_type = sql_type.parse().map_err(raised)?;
        let settings = value_settings(keywords)?;
        let mut decoder = settings.decoder(sql_type);
        if !text_xml {
            decoder = decoder.accept_text_xml(false);
        }
        if let Some(format) = to {
            decoder = decoder.format(format.parse().map_err(raised)?).map_err(raised)?;
        }
        Ok(Self {
            cells: decoder.into(),
            unused: unused_keywords(&settings, Direction::Decode, sql_type),
        })
    }

    #[staticmethod]
    fn encoding(
        sql_type: &str,
        from_format: Option<&str>,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let sql_type = sql_type.parse().map_err(raised)?;
        let settings = value_settings(keywords)?;
        let mut encoder = settings.encoder(sql_type);
        if let Some(format) = from_format {
            encoder = encoder.format(format.parse().map_err(raised)?).map_err(raised)?;
        }
        Ok(Self {
            cells: encoder.into(),
            unused: unused_keywords(&settings, Direction::Encode, sql_type),
        })
    }

    /// Converts one value, and gives the result with its warnings.
    fn value<'py>(&self, value: &Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyAny>, Vec<String>)> {
        let py = value.py();
        let mut cells = self.cells.clone();
        let is_coordinate = matches!(cells.output_format(), Some(Format::X | Format::Y));
        let converted = if let Some(bytes) = as_bytes(value)? {
            cells.convert(Cell::Bytes(bytes.as_bytes()))
        } else if let Ok(text) = value.cast::<PyString>() {
            cells.convert_alone(&text.to_cow()?)
        } else {
            let found = value.get_type().name()?;
            return Err(PyTypeError::new_err(format!("expected bytes or str, found {found}")));
        };
        let converted = converted.map_err(raised)?;
        let value = match converted.output {
            Output::Null => py.None().into_bound(py),
            Output::Text(text) if is_coordinate => text.parse::<f64>()?.into_bound_py_any(py)?,
            Output::Text(text) => text.into_bound_py_any(py)?,
            Output::Binary(bytes) => bytes.into_bound_py_any(py)?,
            Output::Integer(number) => number.into_bound_py_any(py)?,
        };
        let mut warnings = self.unused.clone();
        warnings.extend(
            converted
                .warnings
                .iter()
                .map(|warning| warning.worded_with(converted.hint_for(warning), as_keyword)),
        );
        Ok((value, warnings))
    }

    /// The converted column and its warnings, of which one stands for those of all its rows.
    fn column(
        &self,
        py: Python<'_>,
        column: AnyArray,
        null_on_error: bool,
    ) -> PyResult<(Column, Vec<String>)> {
        // The column may be a query that reads one of our own streams, which needs the GIL for itself.
        let (arrays, field) = py.detach(|| column.into_chunked_array())?.into_inner();
        let arrays: Vec<_> = arrays.into_iter().map(as_nulls_if_nan).collect();
        let converter = Converter::from(self.cells.clone()).null_on_error(null_on_error);
        let mut converter = converter.reading(&field).map_err(raised)?;
        let (chunks, summary) = py.detach(|| convert_all(&mut converter, &arrays))?;
        let mut warnings = self.unused.clone();
        warnings.extend(summary);
        let has_crs = matches!(self.cells.output_format(), None | Some(Format::Wkb));
        if has_crs && converter.has_mixed_srids() {
            warnings.push("the values have different SRIDs, so the column has no one CRS".into());
        }
        Ok((Column::new(converter.field(field.name()), chunks), warnings))
    }
}

/// The converted arrays, and a summary of their rows' warnings if there were any.
fn convert_all(
    converter: &mut Converter,
    arrays: &[ArrayRef],
) -> PyResult<(Vec<ArrayRef>, Option<String>)> {
    converter.look_ahead(arrays.iter().map(AsRef::as_ref));
    let mut chunks = Vec::new();
    let mut rows_before = 0;
    let mut warning_count = 0;
    let mut example = None;
    for array in arrays {
        for start in (0..array.len()).step_by(SLICE_ROWS) {
            let slice = array.slice(start, SLICE_ROWS.min(array.len() - start));
            let converted = converter
                .convert(&slice)
                .map_err(|bad| raised_in_row(&bad.error, rows_before + bad.row))?;
            example = example.or_else(|| first_trouble(&converted, rows_before));
            warning_count += converted.errors.len() + converted.warnings.len();
            rows_before += slice.len();
            chunks.push(converted.array);
        }
    }
    Ok((chunks, example.map(|example| format!("{warning_count} warning(s), such as {example}"))))
}

fn first_trouble(converted: &sqltypes_arrow::Column, rows_before: usize) -> Option<String> {
    if let Some(bad) = converted.errors.first() {
        return Some(format!(
            "row {}: made null: {}",
            rows_before + bad.row,
            bad.error.worded(as_keyword)
        ));
    }
    let (row, warning) = converted.warnings.first()?;
    Some(format!(
        "row {}: {}",
        rows_before + row,
        warning.worded_with(converted.hints[0].clone(), as_keyword)
    ))
}

/// Turns a column of nothing but NaN into NULLs, since that is how pandas stores a column with no
/// values.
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
