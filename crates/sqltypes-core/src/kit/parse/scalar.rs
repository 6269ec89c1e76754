//! SQL Server's scalars, in the forms that Binary XML and bcp share.

use nom::Parser;
use time::{Date, OffsetDateTime, PrimitiveDateTime, Time};

use super::fault::{Parsed, checked, refuse_at};
use super::leaves::{byte, field, le_u32, unsigned};
use crate::temporal::{self, DAY, DAY_OF_1900, MINUTE, UNIT};
use crate::{Decimal, Money, error};

pub use crate::decimal::{stored_decimal, within_precision};

type Bytes<'a, T> = Parsed<&'a [u8], T>;

/// Converts between a stored GUID, whose first three groups are little-endian, and printing order.
#[inline]
pub fn swap_uuid(mut bytes: [u8; 16]) -> [u8; 16] {
    bytes[..4].reverse();
    bytes[4..6].reverse();
    bytes[6..8].reverse();
    bytes
}

/// A `uniqueidentifier`, as bytes in printing order.
#[inline]
pub fn uuid(input: &[u8]) -> Bytes<'_, [u8; 16]> {
    field("a UUID").map(swap_uuid).parse(input)
}

/// A `smallmoney`.
#[inline]
pub fn small_money(input: &[u8]) -> Bytes<'_, Money> {
    field("smallmoney")
        .map(|it| Money::from_ten_thousandths(i32::from_le_bytes(it).into()))
        .parse(input)
}

/// Precision, scale and sign, and all the rest of the input as one to four words of digits.
#[inline]
pub fn decimal(input: &[u8]) -> Bytes<'_, Decimal> {
    if !matches!(input.len(), 7 | 11 | 15 | 19) {
        let length = input.len();
        let wrong =
            error!(Malformed, "expected a decimal of 7, 11, 15 or 19 bytes, found {length}");
        return Err(refuse_at(input, wrong));
    }
    let (digits, [precision, scale, sign]) = field("a decimal")(input)?;
    let word = |index: usize| {
        let word = digits.get(4 * index..).and_then(<[u8]>::first_chunk);
        word.map_or(0, |word| u128::from(u32::from_le_bytes(*word)) << (32 * index))
    };
    let number = match sign {
        0 | 1 => stored_decimal(sign == 0, word(0) | word(1) | word(2) | word(3), precision, scale),
        _ => Err(error!(Malformed, "expected a decimal's sign, 0 or 1, found {sign}")),
    };
    number.map(|number| (&input[input.len()..], number)).map_err(|error| refuse_at(input, error))
}

/// A `datetime`.
#[inline]
pub fn datetime(input: &[u8]) -> Bytes<'_, PrimitiveDateTime> {
    let (rest, days) = le_u32("a datetime's days")(input)?;
    let (rest, steps) = le_u32("a datetime's time")(rest)?;
    let at =
        temporal::old_date_time(days as i32, steps).map_err(|error| refuse_at(input, error))?;
    Ok((rest, at))
}

/// A `smalldatetime`: days from 1900, and minutes.
#[inline]
pub fn small_datetime(input: &[u8]) -> Bytes<'_, PrimitiveDateTime> {
    checked((unsigned::<2>("days"), unsigned::<2>("minutes")), |(days, minutes)| {
        let time = temporal::time(minutes as i64 * MINUTE)?;
        Ok(temporal::date(DAY_OF_1900 + days as i64)?.with_time(time))
    })(input)
}

/// The three bytes of a date, as its day.
#[inline]
pub fn day(input: &[u8]) -> Bytes<'_, i64> {
    unsigned::<3>("a date").map(|day| day as i64).parse(input)
}

/// A `date`.
#[inline]
pub fn date(input: &[u8]) -> Bytes<'_, Date> {
    checked(day, temporal::date)(input)
}

/// The precision of a time, from 0 to 7.
#[inline]
pub fn precision(input: &[u8]) -> Bytes<'_, u8> {
    checked(byte("a precision"), |it| temporal::time_size(it).map(|_| it))(input)
}

/// The three to five bytes of a time of this precision, as ticks. They may pass midnight.
#[inline(always)]
pub fn ticks(input: &[u8], precision: u8) -> Bytes<'_, i64> {
    let (rest, units) = match precision {
        0..=2 => unsigned::<3>("a time")(input),
        3 | 4 => unsigned::<4>("a time")(input),
        _ => unsigned::<5>("a time")(input),
    }?;
    Ok((rest, units as i64 * UNIT[usize::from(precision.min(7))]))
}

/// A `time`.
#[inline]
pub fn time(input: &[u8], precision: u8) -> Bytes<'_, Time> {
    checked(|input| ticks(input, precision), temporal::time)(input)
}

/// The minutes that a zone adds to UTC.
#[inline]
pub fn zone(input: &[u8]) -> Bytes<'_, i64> {
    checked(field("a time zone"), |it| temporal::check_offset(i16::from_le_bytes(it).into()))(input)
}

/// A `datetime2`: a time and a date.
#[inline(always)]
pub fn datetime2(input: &[u8], precision: u8) -> Bytes<'_, PrimitiveDateTime> {
    let (rest, ticks) = ticks(input, precision)?;
    checked(day, |day| temporal::date_time(day, ticks))(rest)
}

/// A `datetimeoffset`: a time and a date in UTC, and the zone.
#[inline]
pub fn datetimeoffset(input: &[u8], precision: u8) -> Bytes<'_, OffsetDateTime> {
    let (rest, ticks) = ticks(input, precision)?;
    checked((day, zone), |(day, minutes)| {
        temporal::check_day(day + ticks / DAY)?;
        let local = temporal::date_time(day, ticks + minutes * MINUTE)?;
        Ok(local.assume_offset(temporal::offset(minutes)))
    })(rest)
}
