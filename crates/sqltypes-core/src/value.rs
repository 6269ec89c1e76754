//! A value of any type, and its text.

use alloc::string::String;
use core::fmt::{self, Write};

use time::{Date, OffsetDateTime, PrimitiveDateTime, Time};

use crate::decimal::write_decimal;
use crate::text::binary_text::push_hex;
use crate::text::float_text::push_shortest;
use crate::{Decimal, Money};

/// A value of a row. A number beside a time is how many digits of a second its type has.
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
        match *self {
            Self::Null => out.push_str("NULL"),
            Self::Bit(truth) => out.push_str(if truth { "true" } else { "false" }),
            Self::Integer(number) => out.push_str(itoa::Buffer::new().format(number)),
            // Writing to a String cannot fail.
            Self::Real(number) => _ = real(out, number),
            Self::Float(number) => push_shortest(out, number),
            Self::Decimal(number) => write_decimal(number, number.scale(), out),
            Self::Money(money) => write_decimal(money.into(), 4, out),
            Self::Uuid(bytes) => uuid(out, bytes),
            Self::Date(day) => date(out, day),
            Self::Time(at, digits) => time(out, at, digits),
            Self::DateTime(at, digits) => date_time(out, at.date(), at.time(), digits),
            Self::DateTimeOffset(at, digits) => {
                date_time(out, at.date(), at.time(), digits);
                let minutes = at.offset().whole_minutes();
                out.push(if minutes < 0 { '-' } else { '+' });
                push_two_digits(out, u32::from(minutes.unsigned_abs()) / 60);
                out.push(':');
                push_two_digits(out, u32::from(minutes.unsigned_abs()) % 60);
            }
            Self::Text(text) => out.push_str(text),
            Self::Binary(bytes) => {
                out.push_str("0x");
                push_hex(out, bytes);
            }
        }
    }
}

fn uuid(out: &mut String, bytes: [u8; 16]) {
    let mut buffer = const_hex::Buffer::<16>::new();
    let digits = buffer.format_upper(&bytes);
    out.push_str(&digits[..8]);
    for group in [8..12, 12..16, 16..20, 20..32] {
        out.push('-');
        out.push_str(&digits[group]);
    }
}

/// Appends the last two digits of a number. `core::fmt` takes several times as long.
#[inline]
fn push_two_digits(out: &mut String, number: u32) {
    out.push(char::from(b'0' + (number / 10 % 10) as u8));
    out.push(char::from(b'0' + (number % 10) as u8));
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

fn date(out: &mut String, date: Date) {
    let (year, month, day) = date.to_calendar_date();
    match u32::try_from(year) {
        Ok(year @ ..10_000) => {
            push_two_digits(out, year / 100);
            push_two_digits(out, year);
        }
        _ => _ = write!(out, "{year:04}"),
    }
    for part in [month as u8, day] {
        out.push('-');
        push_two_digits(out, part.into());
    }
}

/// Prints a time, with more digits than its type says if one would otherwise be lost.
fn time(out: &mut String, time: Time, digits: u8) {
    let (hour, minute, second, nanoseconds) = time.as_hms_nano();
    push_two_digits(out, hour.into());
    for part in [minute, second] {
        out.push(':');
        push_two_digits(out, part.into());
    }
    let mut ticks = nanoseconds / 100;
    let mut written = 0;
    while ticks > 0 || written < digits.min(7) {
        if written == 0 {
            out.push('.');
        }
        out.push(char::from(b'0' + (ticks / 1_000_000 % 10) as u8));
        ticks = ticks % 1_000_000 * 10;
        written += 1;
    }
}

fn date_time(out: &mut String, day: Date, at: Time, digits: u8) {
    date(out, day);
    out.push('T');
    time(out, at, digits);
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write_text(&mut text);
        f.pad(&text)
    }
}

/// Gives a value that borrows nothing as it is, and any other as NULL.
#[inline(always)]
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
