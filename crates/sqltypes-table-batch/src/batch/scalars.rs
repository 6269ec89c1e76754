//! A column of typed values, as cells or as an Arrow array.

use std::sync::Arc;

use arrow_array::types::Int32Type;
use arrow_array::{ArrayRef, Decimal128Array, Float64Array, Int64Array};
use arrow_schema::{ArrowError, DataType, TimeUnit};
use sqltypes_core::{Type, Value};

use super::cells::{Cells, Kind};
use super::to_arrow;

/// The Julian day of 1970-01-01.
const EPOCH: i32 = 2_440_588;

/// The Arrow type that holds a SQL Server type.
pub fn arrow_type(column_type: Type) -> DataType {
    match column_type {
        Type::Bit => DataType::Boolean,
        Type::TinyInt => DataType::UInt8,
        Type::SmallInt => DataType::Int16,
        Type::Int => DataType::Int32,
        Type::BigInt => DataType::Int64,
        Type::Real => DataType::Float32,
        Type::Float => DataType::Float64,
        Type::SmallMoney => DataType::Decimal128(10, 4),
        Type::Money => DataType::Decimal128(19, 4),
        Type::Decimal(Some((precision, scale))) => DataType::Decimal128(precision, scale as i8),
        Type::Date => DataType::Date32,
        Type::Time(..=6) => DataType::Time64(TimeUnit::Microsecond),
        Type::Time(_) => DataType::Time64(TimeUnit::Nanosecond),
        // Such times are in microseconds, since Arrow's nanoseconds end in the year 2262.
        Type::SmallDateTime | Type::DateTime | Type::DateTime2(_) => {
            DataType::Timestamp(TimeUnit::Microsecond, None)
        }
        Type::DateTimeOffset(_) => DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
        Type::Binary | Type::Geometry | Type::Geography | Type::HierarchyId => DataType::Binary,
        _ => DataType::Utf8,
    }
}

/// Whether the type has a time of day.
pub fn has_time(column_type: Type) -> bool {
    use Type::{DateTime, DateTime2, DateTimeOffset, SmallDateTime, Time};
    matches!(column_type, Time(_) | SmallDateTime | DateTime | DateTime2(_) | DateTimeOffset(_))
}

pub(super) fn cells(values: &[Value<'_>]) -> Cells {
    let mut cells = Cells::within(&Arc::default(), values.len());
    values.iter().for_each(|value| push_cell(&mut cells, value));
    cells
}

pub(super) fn array(values: &[Value<'_>], data_type: &DataType) -> Result<ArrayRef, ArrowError> {
    match *data_type {
        DataType::Utf8 => to_arrow::array(&cells(values), data_type),
        DataType::Decimal128(precision, scale) => {
            let all = values.iter().map(unscaled).collect::<Decimal128Array>();
            let all = all.with_precision_and_scale(precision, scale)?;
            all.validate_decimal_precision(precision)?;
            Ok(Arc::new(all))
        }
        DataType::Float32 | DataType::Float64 => {
            arrow_cast::cast(&values.iter().map(float).collect::<Float64Array>(), data_type)
        }
        _ => {
            let numbers = values.iter().map(|value| integer(value, data_type).unwrap_or(0));
            let present =
                to_arrow::present(values.len(), |row| integer(&values[row], data_type).is_some());
            let all = Int64Array::new(numbers.collect::<Vec<_>>().into(), present);
            match data_type {
                // Every value of an `int` fits, and the general cast would test each.
                DataType::Int32 => Ok(Arc::new(all.unary::<_, Int32Type>(|number| number as i32))),
                _ => arrow_cast::cast(&all, data_type),
            }
        }
    }
}

fn unscaled(value: &Value<'_>) -> Option<i128> {
    match value {
        Value::Money(money) => Some(money.ten_thousandths().into()),
        Value::Decimal(number) if number.is_negative() => Some(-(number.magnitude() as i128)),
        Value::Decimal(number) => Some(number.magnitude() as i128),
        _ => None,
    }
}

fn float(value: &Value<'_>) -> Option<f64> {
    match *value {
        Value::Real(number) => Some(number.into()),
        Value::Float(number) => Some(number),
        _ => None,
    }
}

/// Adds a value in its standard spelling.
#[inline(always)]
pub fn push_cell(cells: &mut Cells, value: &Value<'_>) {
    match *value {
        Value::Null => cells.push_null(),
        Value::Binary(bytes) => cells.push_bytes(bytes),
        Value::Text(text) => cells.push_with(Kind::Text, |out| out.push_str(text)),
        _ => push_spelled(cells, value),
    }
}

fn push_spelled(cells: &mut Cells, value: &Value<'_>) {
    match *value {
        // JSON has no NaN or infinity.
        Value::Float(_) | Value::Real(_) if float(value).is_some_and(|it| !it.is_finite()) => {
            cells.push_with(Kind::Text, |out| value.write_text(out))
        }
        Value::Bit(_) | Value::Integer(_) | Value::Real(_) | Value::Float(_) => {
            cells.push_with(Kind::Json, |out| value.write_text(out))
        }
        _ => cells.push_with(Kind::Text, |out| value.write_text(out)),
    }
}

/// An integer, a bit, or a count of days or of parts of a second.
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
