//! Dates and times as old versions of SSMS script them: a cast of their bytes.

use sqltypes_core::temporal::{self, DAY, DAY_OF_1900, MINUTE, UNIT};
use sqltypes_core::{Type, Value};

use super::Known;

pub(super) fn from_bytes(bytes: &[u8], to: Type) -> Option<Known<'static>> {
    let value = match (to, bytes) {
        (Type::Date, [day @ .., 0] | day) if day.len() == 3 => {
            Value::Date(temporal::date(little_endian(day)).ok()?)
        }
        // The two old types have their highest byte first.
        (Type::SmallDateTime, &[a, b, c, d]) => {
            let day = DAY_OF_1900 + i64::from(u16::from_be_bytes([a, b]));
            let time = temporal::time(i64::from(u16::from_be_bytes([c, d])) * MINUTE).ok()?;
            Value::DateTime(temporal::date(day).ok()?.with_time(time), 0)
        }
        (Type::DateTime, &[a, b, c, d, e, f, g, h]) => {
            let stored = temporal::old_date_time(
                i32::from_be_bytes([a, b, c, d]),
                u32::from_be_bytes([e, f, g, h]),
            );
            Value::DateTime(stored.ok()?, 3)
        }
        (Type::Time(_) | Type::DateTime2(_) | Type::DateTimeOffset(_), [digits, rest @ ..]) => {
            with_digits(*digits, rest, to)?
        }
        _ => return None,
    };
    Some(Known::scalar(value, to))
}

/// After the byte that says how many digits of a second there are: the time, the date and the offset.
fn with_digits(digits: u8, bytes: &[u8], to: Type) -> Option<Value<'static>> {
    let (time, rest) = bytes.split_at_checked(temporal::time_size(digits).ok()?.into())?;
    let ticks =
        Some(little_endian(time) * UNIT[usize::from(digits)]).filter(|ticks| *ticks < DAY)?;
    Some(match (to, rest) {
        (Type::Time(_), zeros) if zeros.iter().all(|byte| *byte == 0) => {
            Value::Time(temporal::time(ticks).ok()?, digits)
        }
        (Type::DateTime2(_), [_, _, _]) => {
            Value::DateTime(temporal::date_time(little_endian(rest), ticks).ok()?, digits)
        }
        // The stored time and date are in UTC.
        (Type::DateTimeOffset(_), &[_, _, _, low, high]) => {
            let minutes = temporal::check_offset(i16::from_le_bytes([low, high]).into()).ok()?;
            let local =
                temporal::date_time(little_endian(&rest[..3]), ticks + minutes * MINUTE).ok()?;
            Value::DateTimeOffset(local.assume_offset(temporal::offset(minutes)), digits)
        }
        _ => return None,
    })
}

fn little_endian(bytes: &[u8]) -> i64 {
    bytes.iter().rev().fold(0, |number, byte| number << 8 | i64::from(*byte))
}
