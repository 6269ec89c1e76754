//! Collecting converted values into an array.

use std::sync::Arc;

use arrow_array::ArrayRef;
use arrow_array::builder::{BinaryBuilder, Float64Builder, Int32Builder, StringBuilder};
use arrow_schema::DataType;
use sqltypes::{Output, Result};
use sqltypes_core::bail;

/// Builds an array of one of the four types that conversions give.
#[derive(Debug)]
pub(crate) struct ColumnBuilder(Typed);

#[derive(Debug)]
enum Typed {
    Text(StringBuilder),
    Binary(BinaryBuilder),
    Integer(Int32Builder),
    Number(Float64Builder),
}

impl ColumnBuilder {
    /// A builder for `Binary`, `Int32`, `Float64` or else `Utf8`, with room for `rows`.
    pub(crate) fn new(data_type: &DataType, rows: usize) -> Self {
        Self(match data_type {
            DataType::Binary => Typed::Binary(BinaryBuilder::with_capacity(rows, 24 * rows)),
            DataType::Int32 => Typed::Integer(Int32Builder::with_capacity(rows)),
            DataType::Float64 => Typed::Number(Float64Builder::with_capacity(rows)),
            _ => Typed::Text(StringBuilder::with_capacity(rows, 24 * rows)),
        })
    }

    /// Appends a null, or a value of the builder's type.
    pub(crate) fn append(&mut self, value: Output<'_>) -> Result<()> {
        let fits = |before: &[u8], more: usize| before.len() + more <= i32::MAX as usize;
        match (&mut self.0, value) {
            (Typed::Text(all), Output::Text(text)) if fits(all.values_slice(), text.len()) => {
                all.append_value(text)
            }
            (Typed::Binary(all), Output::Binary(bytes))
                if fits(all.values_slice(), bytes.len()) =>
            {
                all.append_value(bytes)
            }
            (Typed::Integer(all), Output::Integer(number)) => all.append_value(number),
            (Typed::Number(all), Output::Text(digits)) => all.append_option(digits.parse().ok()),
            (Typed::Number(all), Output::Null) => all.append_null(),
            (Typed::Text(all), Output::Null) => all.append_null(),
            (Typed::Binary(all), Output::Null) => all.append_null(),
            (Typed::Integer(all), Output::Null) => all.append_null(),
            _ => bail!(
                Limit,
                "the output passes Arrow's limit of 2 GiB for one array; convert it in slices"
            ),
        }
        Ok(())
    }

    /// Gives the array of all that has been appended.
    pub(crate) fn finish(self) -> ArrayRef {
        match self.0 {
            Typed::Text(mut all) => Arc::new(all.finish()),
            Typed::Binary(mut all) => Arc::new(all.finish()),
            Typed::Number(mut all) => Arc::new(all.finish()),
            Typed::Integer(mut all) => Arc::new(all.finish()),
        }
    }
}
