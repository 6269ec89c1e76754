//! A value of any type, and its text.

use alloc::string::String;
use core::fmt::{self, Write};

use time::{Date, OffsetDateTime, PrimitiveDateTime, Time};

use crate::decimal::write_decimal;
use crate::text::binary_text::push_hex;
use crate::text::float_text::push_shortest;
use crate::{Decimal, Money};

/// One value of a row. A number beside a time is how many digits of a second its type has.
///
/// It prints with every digit of its scale, dates as in ISO 8601, and bytes as `0x` and hex.
///
/// ```
/// use sqltypes_core::{Money, Value};
///
/// assert_eq!(Value::Money(Money::from_ten_thousandths(159_900)).to_string(), "15.9900");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// NULL.
    Null,
    /// A `bit`.
    Bit(bool),
    /// Any of the four types of integer.
    Integer(i64),
    /// A `real`.
    Real(f32),
    /// A `float`.
    Float(f64),
    /// A `decimal` or `numeric`.
    Decimal(Decimal),
    /// `money` or `smallmoney`.
    Money(Money),
    /// A `uniqueidentifier`, with its bytes in the order in which they print.
    Uuid([u8; 16]),
    /// A `date`.
    Date(Date),
    /// A `time`.
    Time(Time, u8),
    /// A `datetime`, `smalldatetime` or `datetime2`.
    DateTime(PrimitiveDateTime, u8),
    /// A `datetimeoffset`.
    DateTimeOffset(OffsetDateTime, u8),
    /// Text.
    Text(&'a str),
    /// Bytes, those of a spatial value or a hierarchyid among them.
    Binary(&'a [u8]),
}

impl Value<'_> {
    /// Appends what it prints as.
    pub fn write_text(&self, out: &mut String) {
        // Writing to a String cannot fail.
        let _ = match *self {
            Self::Null => out.write_str("NULL"),
            Self::Bit(truth) => write!(out, "{truth}"),
            Self::Integer(number) => write!(out, "{number}"),
            Self::Real(number) => real(out, number),
            Self::Float(number) => return push_shortest(out, number),
            Self::Decimal(number) => return write_decimal(number, number.scale(), out),
            Self::Money(money) => return write_decimal(money.into(), 4, out),
            Self::Uuid(bytes) => {
                let mut text = [b'-'; 36];
                let places = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
                for (place, byte) in places.into_iter().zip(bytes) {
                    let digits =
                        [byte >> 4, byte & 15].map(|it| b"0123456789ABCDEF"[usize::from(it)]);
                    text[place..place + 2].copy_from_slice(&digits);
                }
                out.write_str(core::str::from_utf8(&text).expect("hex and dashes"))
            }
            Self::Date(day) => date(out, day),
            Self::Time(at, digits) => time(out, at, digits),
            Self::DateTime(at, digits) => date_time(out, at.date(), at.time(), digits),
            Self::DateTimeOffset(at, digits) => date_time(out, at.date(), at.time(), digits)
                .and_then(|()| {
                    let minutes = at.offset().whole_minutes();
                    write!(
                        out,
                        "{}{:02}:{:02}",
                        if minutes < 0 { '-' } else { '+' },
                        minutes.abs() / 60,
                        minutes.abs() % 60
                    )
                }),
            Self::Text(text) => out.write_str(text),
            Self::Binary(bytes) => out.write_str("0x").map(|()| push_hex(out, bytes)),
        };
    }
}

/// The fewest digits that give the number back. It has a point or an exponent, so it is never taken
/// for an integer.
fn real(out: &mut String, number: f32) -> fmt::Result {
    let is_plain = number == 0.0 || (1e-4..1e16).contains(&number.abs());
    if !is_plain {
        return write!(out, "{number:e}");
    }
    let start = out.len();
    write!(out, "{number}")?;
    if !out[start..].contains('.') {
        out.push_str(".0");
    }
    Ok(())
}

fn date(out: &mut String, date: Date) -> fmt::Result {
    let (year, month, day) = date.to_calendar_date();
    write!(out, "{year:04}-{:02}-{day:02}", month as u8)
}

/// It has more digits than its type says rather than lose one.
fn time(out: &mut String, time: Time, digits: u8) -> fmt::Result {
    let (hour, minute, second, nanoseconds) = time.as_hms_nano();
    write!(out, "{hour:02}:{minute:02}:{second:02}.{:07}", nanoseconds / 100)?;
    let spare = (out.len() - out.trim_end_matches('0').len()).min(7 - usize::from(digits.min(7)));
    out.truncate(out.len() - spare - usize::from(spare == 7));
    Ok(())
}

fn date_time(out: &mut String, day: Date, at: Time, digits: u8) -> fmt::Result {
    date(out, day)?;
    out.push('T');
    time(out, at, digits)
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write_text(&mut text);
        f.pad(&text)
    }
}

/// The same value, or NULL for one that borrows.
#[inline]
pub fn without_borrow(value: Value<'_>) -> Value<'static> {
    match value {
        Value::Bit(it) => Value::Bit(it),
        Value::Integer(it) => Value::Integer(it),
        Value::Real(it) => Value::Real(it),
        Value::Float(it) => Value::Float(it),
        Value::Decimal(it) => Value::Decimal(it),
        Value::Money(it) => Value::Money(it),
        Value::Uuid(it) => Value::Uuid(it),
        Value::Date(it) => Value::Date(it),
        Value::Time(it, digits) => Value::Time(it, digits),
        Value::DateTime(it, digits) => Value::DateTime(it, digits),
        Value::DateTimeOffset(it, digits) => Value::DateTimeOffset(it, digits),
        _ => Value::Null,
    }
}
