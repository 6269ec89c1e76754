//! The values of an Arrow array as text.

use arrow_array::Array;
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_json::writer::{EncoderOptions, make_encoder};
use arrow_schema::{ArrowError, DataType, Field, FieldRef};
use sqltypes::Cell;
use sqltypes_arrow::Converter;

use super::cells::{Cells, Kind};

pub(super) fn cells(array: &dyn Array) -> Result<Cells, ArrowError> {
    let mut cells = Cells::default();
    if let Some(found) = Converter::cells_of(array) {
        found.for_each(|cell| match cell {
            None => cells.push_null(),
            Some(Cell::Bytes(bytes)) => cells.push_bytes(bytes),
            Some(Cell::Field(text) | Cell::String(text)) => cells.push(Kind::Text, text),
        });
        return Ok(cells);
    }
    let data_type = array.data_type();
    let nulls = array.logical_nulls();
    let field = FieldRef::new(Field::new("", data_type.clone(), true));
    let json_options = EncoderOptions::default().with_explicit_nulls(true);
    let format_options = FormatOptions::new();
    let mut nested =
        data_type.is_nested().then(|| make_encoder(&field, array, &json_options)).transpose()?;
    let formatter = ArrayFormatter::try_new(array, &format_options)?;
    for row in 0..array.len() {
        if nulls.as_ref().is_some_and(|nulls| nulls.is_null(row)) {
            cells.push_null();
        } else if let Some(encoder) = &mut nested {
            let mut json = Vec::new();
            encoder.encode(row, &mut json);
            cells.push(Kind::Json, &String::from_utf8_lossy(&json));
        } else {
            let text = formatter.value(row).try_to_string()?;
            // JSON has no NaN or infinity.
            let is_json = *data_type == DataType::Boolean
                || data_type.is_numeric() && text.ends_with(|last: char| last.is_ascii_digit());
            cells.push(if is_json { Kind::Json } else { Kind::Text }, &text);
        }
    }
    Ok(cells)
}
