//! Cells as an Arrow array.

use std::sync::Arc;

use arrow_array::ArrayRef;
use arrow_array::builder::{BinaryBuilder, StringBuilder};
use arrow_cast::{CastOptions, cast_with_options};
use arrow_schema::{ArrowError, DataType};
use sqltypes_core::text::to_hex;

use super::cells::{Cells, Kind};

/// Makes an array of cells. For a type other than text or bytes, a survey must have shown that they
/// all spell such values.
pub(super) fn array(cells: &Cells, data_type: &DataType) -> Result<ArrayRef, ArrowError> {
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
