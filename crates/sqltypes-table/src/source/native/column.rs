//! Gathering a column's values: as cells, or straight as Arrow's numbers where those are wanted.

use std::sync::Arc;

use arrow_array::builder::{Decimal128Builder, Float64Builder, Int64Builder};
use arrow_schema::{DataType, TimeUnit};
use sqltypes::Result;
use sqltypes_bcp::Value;

use crate::batch::cells::{Cells, Kind};
use crate::batch::column::{Values, arrow_error};

/// The Julian day of 1970-01-01.
const EPOCH: i32 = 2_440_588;

pub(super) enum Gathered {
    Cells(Cells),
    /// Integers, bits, and counts of days or parts of a second.
    Integers(Int64Builder, DataType),
    Floats(Float64Builder, DataType),
    Decimals(Decimal128Builder),
}

impl Gathered {
    /// `wanted` is the Arrow type of the column's own values, if the output takes Arrow.
    pub(super) fn new(wanted: Option<&DataType>, rows: usize) -> Self {
        match wanted {
            None | Some(DataType::Utf8 | DataType::Binary) => {
                Self::Cells(Cells::within(&Arc::default(), rows))
            }
            Some(decimal @ DataType::Decimal128(..)) => Self::Decimals(
                Decimal128Builder::with_capacity(rows).with_data_type(decimal.clone()),
            ),
            Some(float) if float.is_floating() => {
                Self::Floats(Float64Builder::with_capacity(rows), float.clone())
            }
            Some(other) => Self::Integers(Int64Builder::with_capacity(rows), other.clone()),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, value: &Value<'_>) {
        match (self, value) {
            (Self::Cells(cells), _) => push_cell(cells, value),
            (Self::Integers(all, data_type), _) => all.append_option(integer(value, data_type)),
            (Self::Floats(all, _), &Value::Real(number)) => all.append_value(number.into()),
            (Self::Floats(all, _), &Value::Float(number)) => all.append_value(number),
            (Self::Floats(all, _), _) => all.append_null(),
            (Self::Decimals(all), Value::Money(money)) => {
                all.append_value(money.ten_thousandths().into())
            }
            (Self::Decimals(all), Value::Decimal(number)) => all.append_value(
                number.magnitude() as i128 * if number.is_negative() { -1 } else { 1 },
            ),
            (Self::Decimals(all), _) => all.append_null(),
        }
    }

    pub(super) fn finish(self) -> Result<Values> {
        let array = match self {
            Self::Cells(cells) => return Ok(Values::Cells(cells)),
            Self::Integers(mut all, data_type) => arrow_cast::cast(&all.finish(), &data_type),
            Self::Floats(mut all, data_type) => arrow_cast::cast(&all.finish(), &data_type),
            Self::Decimals(mut all) => {
                let all = all.finish();
                all.validate_decimal_precision(all.precision()).map(|()| Arc::new(all) as _)
            }
        };
        array.map(Values::Arrow).map_err(arrow_error)
    }
}

#[inline]
fn push_cell(cells: &mut Cells, value: &Value<'_>) {
    match *value {
        Value::Null => cells.push_null(),
        Value::Binary(bytes) => cells.push_bytes(bytes),
        Value::Text(text) => cells.push_with(Kind::Text, |out| out.push_str(text)),
        Value::Bit(_) | Value::Integer(_) | Value::Real(_) | Value::Float(_) => {
            cells.push_with(Kind::Json, |out| value.write_text(out))
        }
        _ => cells.push_with(Kind::Text, |out| value.write_text(out)),
    }
}

#[inline]
fn integer(value: &Value<'_>, data_type: &DataType) -> Option<i64> {
    Some(match *value {
        Value::Bit(truth) => truth.into(),
        Value::Integer(number) => number,
        Value::Date(day) => (day.to_julian_day() - EPOCH).into(),
        Value::Time(at, _) => {
            let (hour, minute, second, part) = at.as_hms_nano();
            let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
            let nanoseconds = seconds * 1_000_000_000 + i64::from(part);
            if *data_type == DataType::Time64(TimeUnit::Nanosecond) {
                nanoseconds
            } else {
                nanoseconds / 1000
            }
        }
        Value::DateTime(at, _) => {
            at.assume_utc().unix_timestamp() * 1_000_000 + i64::from(at.microsecond())
        }
        Value::DateTimeOffset(at, _) => {
            at.unix_timestamp() * 1_000_000 + i64::from(at.microsecond())
        }
        _ => return None,
    })
}
