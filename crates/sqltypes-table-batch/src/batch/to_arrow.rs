//! Cells as an Arrow array.

use std::sync::Arc;

use arrow_array::builder::{BinaryBuilder, StringBuilder};
use arrow_array::{ArrayRef, BinaryArray, StringArray};
use arrow_buffer::{BooleanBuffer, NullBuffer, OffsetBuffer};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::{ArrowError, DataType};
use sqltypes_core::text::to_hex;

use super::cells::{Cells, Kind};

/// Makes an array of cells. For a type other than text or bytes, a survey must have shown that they
/// all spell such values.
pub(super) fn array(cells: &Cells, data_type: &DataType) -> Result<ArrayRef, ArrowError> {
    if let Some(array) = copied_whole(cells, data_type) {
        return array;
    }
    let rows = 0..cells.len();
    let size = rows.clone().map(|row| cells.padded(row).2).sum();
    if *data_type == DataType::Binary {
        let mut all = BinaryBuilder::with_capacity(cells.len(), size);
        rows.for_each(|row| all.append_option((!cells.is_null(row)).then(|| cells.bytes(row))));
        return Ok(Arc::new(all.finish()));
    }
    let mut all = StringBuilder::with_capacity(cells.len(), size);
    rows.for_each(|row| match cells.kind(row) {
        Kind::Null | Kind::Absent => all.append_null(),
        Kind::Binary => all.append_value(format!("0x{}", to_hex(cells.bytes(row)))),
        _ => all.append_value(cells.text(row)),
    });
    cast_with_options(
        &all.finish(),
        data_type,
        &CastOptions { safe: false, ..CastOptions::default() },
    )
}

/// Cells that we have made ourselves lie in order, and need not be copied one by one.
fn copied_whole(cells: &Cells, data_type: &DataType) -> Option<Result<ArrayRef, ArrowError>> {
    let is_binary = match data_type {
        DataType::Binary => true,
        DataType::Utf8 => false,
        _ => return None,
    };
    let (values, offsets) = cells.packed(is_binary)?;
    let offsets = OffsetBuffer::new(offsets.into());
    let present = present(cells.len(), |row| !cells.is_null(row));
    Some(match is_binary {
        true => BinaryArray::try_new(offsets, values.into(), present).map(|all| Arc::new(all) as _),
        false => {
            StringArray::try_new(offsets, values.into(), present).map(|all| Arc::new(all) as _)
        }
    })
}

/// Which rows have a value, unless all have.
#[inline]
pub(super) fn present(rows: usize, has_value: impl Fn(usize) -> bool) -> Option<NullBuffer> {
    let has_nulls = !(0..rows).all(&has_value);
    has_nulls.then(|| NullBuffer::new(BooleanBuffer::collect_bool(rows, has_value)))
}
