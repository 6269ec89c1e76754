//! The text of each value.

use sqltypes_core::kit::parse::scalar::stored_decimal;
use sqltypes_core::text::{
    Append, push_hex, push_xml_double, push_xml_float, write_base64, write_decimal,
};
use sqltypes_core::{Decimal, Result};
use time::{Date, Time, UtcOffset};

use super::digits::{ASCII_ZEROS, MAX_SCALE, eight, fixed_point, signed, unsigned};
use super::text_buffer::{Line, Storage, TextBuffer, WINDOW};
use crate::Value;

impl Value<'_> {
    /// The value as it reads in text XML, before escaping.
    ///
    /// # Errors
    ///
    /// `Malformed` or `Unrepresentable` for text that does not decode.
    pub fn to_text(&self) -> Result<String> {
        let mut text = String::new();
        self.write_text(&mut text).map(|()| text)
    }

    /// Appends [`to_text`](Self::to_text) to `out`.
    ///
    /// # Errors
    ///
    /// Those of [`to_text`](Self::to_text).
    pub fn write_text(&self, out: &mut String) -> Result<()> {
        let mut buffer = Storage::new();
        let mut staged = TextBuffer::new(out, &mut buffer);
        self.spell(&mut staged)?;
        staged.flush();
        Ok(())
    }

    pub(crate) fn spell(&self, out: &mut TextBuffer<'_>) -> Result<()> {
        match *self {
            Self::NChar(text) | Self::NVarChar(text) | Self::NText(text) => {
                out.append(&text.to_str()?)
            }
            Self::Char(text) | Self::VarChar(text) | Self::Text(text) => {
                out.append(&text.to_str()?)
            }
            Self::Binary(bytes)
            | Self::VarBinary(bytes)
            | Self::Image(bytes)
            | Self::Udt(bytes)
            | Self::Base64(bytes) => base64(out, bytes),
            Self::BinHex(bytes) => push_hex(out, bytes),
            Self::QName(name) => out.append(&name.to_string()),
            _ => {
                let mut line = Line::new(out.line_room());
                self.spell_short(&mut line);
                let length = line.len();
                out.advance(length);
            }
        }
        Ok(())
    }

    /// Writes a value of a type whose text is always short and needs no escaping.
    #[inline(always)]
    pub(crate) fn spell_short(&self, out: &mut Line<'_>) {
        match *self {
            Self::Bit(number) | Self::TinyInt(number) => signed(out, number.into()),
            Self::SmallInt(number) => signed(out, number.into()),
            Self::Int(number) => signed(out, number.into()),
            Self::BigInt(number) => signed(out, number),
            Self::Byte(number) => signed(out, number.into()),
            Self::UnsignedShort(number) => signed(out, number.into()),
            Self::UnsignedInt(number) => signed(out, number.into()),
            Self::UnsignedLong(number) => unsigned(out, number),
            Self::Boolean(truth) => {
                out.window()[..5].copy_from_slice(if truth { b"true " } else { b"false" });
                out.advance(5 - usize::from(truth));
            }
            Self::Real(number) => push_xml_float(out, number),
            Self::Float(number) => push_xml_double(out, number),
            Self::Money(money) | Self::SmallMoney(money) => decimal(out, money.into(), 2),
            Self::Decimal(number) | Self::Numeric(number) => decimal(out, number, number.scale()),
            Self::XsdDecimal(number) => decimal(out, number, 0),
            Self::Uuid(bytes) => uuid(out, bytes),
            Self::DateTime(at) | Self::SmallDateTime(at) => {
                date_time(out, at.date(), at.time(), MILLISECONDS)
            }
            Self::XsdTime(at) => {
                time(out, at, MILLISECONDS);
                zone(out, UtcOffset::UTC);
            }
            Self::XsdDateTime(at) => {
                date_time(out, at.date(), at.time(), MILLISECONDS);
                zone(out, UtcOffset::UTC);
            }
            Self::XsdDate(day, offset) | Self::DateOffset(day, offset) => {
                date(out, day);
                zone(out, offset);
            }
            Self::Date2(day) => date(out, day),
            Self::Time2(at, _) => time(out, at, SHORTEST),
            Self::DateTime2(at, _) => date_time(out, at.date(), at.time(), SHORTEST),
            Self::TimeOffset(at, offset, _) => {
                time(out, at, SHORTEST);
                zone(out, offset);
            }
            Self::DateTimeOffset(at, _) => {
                date_time(out, at.date(), at.time(), SHORTEST);
                zone(out, at.offset());
            }
            _ => unreachable!("`spell` writes the other types"),
        }
    }
}

#[inline]
pub(crate) fn base64(out: &mut TextBuffer<'_>, bytes: &[u8]) {
    for chunk in bytes.chunks(WINDOW / 4 * 3) {
        let length = write_base64(chunk, out.window());
        out.advance(length);
    }
}

/// The fewest digits of a fraction of a second. A fraction of zero has none.
const MILLISECONDS: usize = 3;
const SHORTEST: usize = 1;

/// The two decimal digits of each byte below 100, and the two hex digits of each byte.
static DIGITS: [[[u8; 2]; 256]; 2] = {
    let mut tables = [[[0; 2]; 256]; 2];
    let digits = b"0123456789abcdef";
    let mut byte = 0;
    while byte < 256 {
        tables[0][byte] = [digits[byte / 10 % 10], digits[byte % 10]];
        tables[1][byte] = [digits[byte / 16], digits[byte % 16]];
        byte += 1;
    }
    tables
};

/// Writes each number as two digits at its place.
#[inline]
fn fill<const N: usize>(text: &mut [u8], places: [usize; N], numbers: [u8; N]) {
    for (place, number) in places.into_iter().zip(numbers) {
        text[place..place + 2].copy_from_slice(&DIGITS[0][usize::from(number)]);
    }
}

#[inline(always)]
fn decimal(out: &mut Line<'_>, number: Decimal, min_decimals: u8) {
    let (Ok(magnitude), scale @ ..=MAX_SCALE) = (u64::try_from(number.magnitude()), number.scale())
    else {
        let negative = number.is_negative();
        let magnitude = number.magnitude();
        let scale = number.scale();
        return wide_decimal(out, negative, magnitude, scale, min_decimals);
    };
    if number.is_negative() {
        out.push(b"-");
    }
    fixed_point(out, magnitude, scale.into(), min_decimals.into());
}

/// This takes a decimal's parts, since a reference would make the caller put its `Decimal` in
/// memory.
#[inline(never)]
fn wide_decimal(out: &mut Line<'_>, negative: bool, magnitude: u128, scale: u8, min_decimals: u8) {
    let number = stored_decimal(negative, magnitude, scale, scale).expect("it was a decimal");
    write_decimal(number, min_decimals, out);
}

#[inline(always)]
fn date(out: &mut Line<'_>, date: Date) {
    let (year, month, day) = date.to_calendar_date();
    if year < 0 {
        out.push(b"-");
    }
    let year = year.unsigned_abs();
    // Such a year can occur only with `time`'s feature large-dates.
    if year > 9999 {
        signed(out, (year / 10_000).into());
    }
    let text = out.window();
    text[..10].copy_from_slice(b"0000-00-00");
    fill(text, [0, 2, 5, 8], [(year / 100 % 100) as u8, (year % 100) as u8, month as u8, day]);
    out.advance(10);
}

#[inline]
fn time(out: &mut Line<'_>, time: Time, fewest_decimals: usize) {
    let (hour, minute, second, nanoseconds) = time.as_hms_nano();
    let text = out.window();
    text[..9].copy_from_slice(b"00:00:00.");
    fill(text, [0, 3, 6], [hour, minute, second]);
    if nanoseconds == 0 {
        return out.advance(8);
    }
    let digits = eight(nanoseconds / 10);
    let ninth = (nanoseconds % 10) as u8;
    text[9..17].copy_from_slice(&(digits | ASCII_ZEROS).to_le_bytes());
    text[17] = b'0' + ninth;
    let decimals = if ninth == 0 { 8 - digits.leading_zeros() as usize / 8 } else { 9 };
    out.advance(9 + decimals.max(fewest_decimals));
}

#[inline]
fn date_time(out: &mut Line<'_>, day: Date, at: Time, fewest_decimals: usize) {
    date(out, day);
    out.push(b"T");
    time(out, at, fewest_decimals);
}

#[inline]
fn zone(out: &mut Line<'_>, offset: UtcOffset) {
    if offset.is_utc() {
        return out.push(b"Z");
    }
    let text = out.window();
    text[0] = if offset.whole_seconds() < 0 { b'-' } else { b'+' };
    text[3] = b':';
    fill(text, [1, 4], [offset.whole_hours(), offset.minutes_past_hour()].map(i8::unsigned_abs));
    out.advance(6);
}

#[inline]
fn uuid(out: &mut Line<'_>, bytes: [u8; 16]) {
    let text = out.window();
    text[..36].fill(b'-');
    for (place, byte) in
        [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34].into_iter().zip(bytes)
    {
        text[place..place + 2].copy_from_slice(&DIGITS[1][usize::from(byte)]);
    }
    out.advance(36);
}
