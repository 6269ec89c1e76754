//! The text of each value.

use sqltypes_core::Result;
use sqltypes_core::internal::{push_base64, push_hex, push_xml_double, push_xml_float};
use time::{Date, PrimitiveDateTime, Time, UtcOffset};

use super::Value;

#[inline(always)]
pub(super) fn spell(value: &Value<'_>, out: &mut String) -> Result<()> {
    match *value {
        Value::Bit(number) | Value::TinyInt(number) => integer(out, number),
        Value::SmallInt(number) => integer(out, number),
        Value::Int(number) => integer(out, number),
        Value::BigInt(number) => integer(out, number),
        Value::Byte(number) => integer(out, number),
        Value::UnsignedShort(number) => integer(out, number),
        Value::UnsignedInt(number) => integer(out, number),
        Value::UnsignedLong(number) => integer(out, number),
        Value::Boolean(truth) => out.push_str(if truth { "true" } else { "false" }),
        Value::Real(number) => push_xml_float(out, number),
        Value::Float(number) => push_xml_double(out, number),
        Value::Money(money) | Value::SmallMoney(money) => money.write_text(out),
        Value::Decimal(number) | Value::Numeric(number) => number.write_text(number.scale(), out),
        Value::XsdDecimal(number) => number.write_text(0, out),
        Value::Uuid(bytes) => Line::new().uuid(bytes).append_to(out),
        Value::NChar(text) | Value::NVarChar(text) | Value::NText(text) => {
            out.push_str(&text.to_str()?)
        }
        Value::Char(text) | Value::VarChar(text) | Value::Text(text) => {
            out.push_str(&text.to_str()?)
        }
        Value::Binary(bytes)
        | Value::VarBinary(bytes)
        | Value::Image(bytes)
        | Value::Udt(bytes)
        | Value::Base64(bytes) => push_base64(out, bytes),
        Value::BinHex(bytes) => push_hex(out, bytes),
        Value::QName(name) => out.push_str(&name.to_string()),
        Value::DateTime(at) | Value::SmallDateTime(at) => {
            Line::new().date_time(at, Fraction::Milliseconds).append_to(out)
        }
        Value::XsdTime(time) => {
            Line::new().time(time, Fraction::Milliseconds).push(b"Z").append_to(out)
        }
        Value::XsdDateTime(at) => {
            Line::new()
                .date_time(at.date().with_time(at.time()), Fraction::Milliseconds)
                .push(b"Z")
                .append_to(out);
        }
        Value::XsdDate(date, offset) | Value::DateOffset(date, offset) => {
            Line::new().date(date).zone(offset).append_to(out)
        }
        Value::Date2(date) => Line::new().date(date).append_to(out),
        Value::Time2(time, _) => Line::new().time(time, Fraction::Shortest).append_to(out),
        Value::DateTime2(at, _) => Line::new().date_time(at, Fraction::Shortest).append_to(out),
        Value::TimeOffset(time, offset, _) => {
            Line::new().time(time, Fraction::Shortest).zone(offset).append_to(out)
        }
        Value::DateTimeOffset(at, _) => {
            Line::new()
                .date_time(at.date().with_time(at.time()), Fraction::Shortest)
                .zone(at.offset())
                .append_to(out);
        }
    }
    Ok(())
}

#[inline]
fn integer(out: &mut String, number: impl itoa::Integer) {
    out.push_str(itoa::Buffer::new().format(number));
}

/// How a fraction of a second prints. A fraction of zero never does.
#[derive(Clone, Copy, PartialEq)]
enum Fraction {
    Milliseconds,
    Shortest,
}

/// A short piece of ASCII, put together on the stack.
struct Line {
    bytes: [u8; 48],
    length: usize,
}

#[inline]
fn pair(number: u8) -> [u8; 2] {
    [b'0' + number / 10, b'0' + number % 10]
}

impl Line {
    #[inline]
    fn new() -> Self {
        Self { bytes: [0; 48], length: 0 }
    }

    #[inline]
    fn append_to(&self, out: &mut String) {
        out.push_str(str::from_utf8(&self.bytes[..self.length]).expect("only ASCII is pushed"));
    }

    #[inline]
    fn push<const N: usize>(&mut self, ascii: &[u8; N]) -> &mut Self {
        self.bytes[self.length..][..N].copy_from_slice(ascii);
        self.length += N;
        self
    }

    #[inline]
    fn date(&mut self, date: Date) -> &mut Self {
        let (year, month, day) = date.to_calendar_date();
        if year < 0 {
            self.push(b"-");
        }
        let year = year.unsigned_abs();
        if year > 9999 {
            self.push(&pair((year / 10_000) as u8));
        }
        self.push(&pair((year / 100 % 100) as u8)).push(&pair((year % 100) as u8));
        self.push(b"-").push(&pair(month as u8)).push(b"-").push(&pair(day))
    }

    #[inline]
    fn time(&mut self, time: Time, fraction: Fraction) -> &mut Self {
        let (hour, minute, second, nanoseconds) = time.as_hms_nano();
        self.push(&pair(hour)).push(b":").push(&pair(minute)).push(b":").push(&pair(second));
        if nanoseconds != 0 {
            let shortest =
                self.push(b".").length + if fraction == Fraction::Milliseconds { 3 } else { 1 };
            for place in [10_000_000, 100_000, 1000, 10] {
                self.push(&pair((nanoseconds / place % 100) as u8));
            }
            self.push(&[b'0' + (nanoseconds % 10) as u8]);
            while self.length > shortest && self.bytes[self.length - 1] == b'0' {
                self.length -= 1;
            }
        }
        self
    }

    #[inline]
    fn date_time(&mut self, at: PrimitiveDateTime, fraction: Fraction) -> &mut Self {
        self.date(at.date()).push(b"T").time(at.time(), fraction)
    }

    #[inline]
    fn zone(&mut self, offset: UtcOffset) -> &mut Self {
        if offset.is_utc() {
            return self.push(b"Z");
        }
        self.push(if offset.is_negative() { b"-" } else { b"+" });
        self.push(&pair(offset.whole_hours().unsigned_abs())).push(b":");
        self.push(&pair(offset.minutes_past_hour().unsigned_abs()))
    }

    #[inline]
    fn uuid(&mut self, bytes: [u8; 16]) -> &mut Self {
        for (index, byte) in bytes.into_iter().enumerate() {
            if matches!(index, 4 | 6 | 8 | 10) {
                self.push(b"-");
            }
            self.push(&[byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]));
        }
        self
    }
}
