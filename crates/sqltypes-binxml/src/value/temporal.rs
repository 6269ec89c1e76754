//! The eleven date and time types, in both directions.

use sqltypes_core::{Error, Result, bail, error};
use time::{Date, Month, PrimitiveDateTime, Time, UtcOffset};

use super::Value;
use super::decode::first;
use crate::token;

const JULIAN_DAY_OF_YEAR_1: i64 = 1_721_426;
/// Days from 0001-01-01.
const DAY_OF_1900: i64 = 693_595;
const LAST_DAY: i64 = 3_652_058;

/// Times are counted here in ticks of 100 ns, the finest that any type stores.
const MILLISECOND: i64 = 10_000;
const SECOND: i64 = 1000 * MILLISECOND;
const MINUTE: i64 = 60 * SECOND;
const DAY: i64 = 1440 * MINUTE;
/// The ticks in one stored unit, by precision.
const UNIT: [i64; 8] = [10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 10, 1];
const MAX_OFFSET_MINUTES: i64 = 14 * 60;
/// XSD-DATE gives the zone this many values.
const XSD_ZONES: i64 = 29 * 60;
const XSD_FIRST_YEAR: i64 = -9999;

/// How many bytes a time of this precision takes.
#[inline(always)]
pub(crate) fn time_size(precision: u8) -> Result<usize> {
    match precision {
        0..=2 => Ok(3),
        3 | 4 => Ok(4),
        5..=7 => Ok(5),
        _ => bail!(OutOfRange, "expected a time's precision from 0 to 7, found {precision}"),
    }
}

#[inline(always)]
pub(super) fn decode(token: u8, bytes: &[u8], strict: bool) -> Result<Value<'static>> {
    Ok(match token {
        token::DATE_TIME => {
            let days = i64::from(i32::from_le_bytes(first(bytes)));
            let milliseconds = (unsigned(&bytes[4..]) * 10 + 1) / 3;
            // Rounding may make exactly 24:00, which is the next day.
            if milliseconds * MILLISECOND > DAY {
                return Err(past_midnight());
            }
            let (days, milliseconds) = if milliseconds * MILLISECOND < DAY {
                (days, milliseconds)
            } else {
                next_day(days)
            };
            Value::DateTime(date(DAY_OF_1900 + days)?.with_time(time(milliseconds * MILLISECOND)?))
        }
        token::SMALL_DATE_TIME => {
            let date = date(DAY_OF_1900 + unsigned(&bytes[..2]))?;
            Value::SmallDateTime(date.with_time(time(unsigned(&bytes[2..]) * MINUTE)?))
        }
        token::DATE2 => Value::Date2(date(unsigned(bytes))?),
        token::XSD_TIME..=token::XSD_DATE => {
            decode_xsd(token, u64::from_le_bytes(first(bytes)), strict)?
        }
        _ => decode_timed(token, bytes)?,
    })
}

#[inline(always)]
fn decode_timed(token: u8, bytes: &[u8]) -> Result<Value<'static>> {
    let precision = bytes[0];
    let (units, rest) = bytes[1..].split_at(time_size(precision)?);
    let (ticks, days) = (unsigned(units) * UNIT[usize::from(precision)], unsigned(&rest[..3]));
    let minutes = rest[3..].first_chunk().map_or(0, |raw| i16::from_le_bytes(*raw).into());
    let offset = offset(check_offset(minutes)?);
    let local = ticks + minutes * MINUTE;
    Ok(match token {
        token::TIME2 if days != DAY_OF_1900 => {
            bail!(Malformed, "expected 1900-01-01 as the date of a time")
        }
        token::TIME2 => Value::Time2(time(ticks % DAY)?, precision),
        token::DATE_TIME2 => Value::DateTime2(date_time(days, ticks)?, precision),
        token::DATE_OFFSET => Value::DateOffset(date(days)?, offset),
        token::TIME_OFFSET => Value::TimeOffset(time(local.rem_euclid(DAY))?, offset, precision),
        _ => {
            check_day(days + ticks / DAY)?;
            Value::DateTimeOffset(date_time(days, local)?.assume_offset(offset), precision)
        }
    })
}

fn decode_xsd(token: u8, stored: u64, strict: bool) -> Result<Value<'static>> {
    if strict && stored % 4 != xsd_tag(token) {
        bail!(
            Malformed,
            "expected {} in the low bits of token {token:02X}, found {}",
            xsd_tag(token),
            stored % 4
        );
    }
    let number = (stored / 4) as i64;
    const MILLISECONDS: i64 = DAY / MILLISECOND;
    Ok(match token {
        token::XSD_TIME => Value::XsdTime(time(number.saturating_mul(MILLISECOND))?),
        token::XSD_DATE => Value::XsdDate(
            xsd_date(number / XSD_ZONES)?,
            offset(MAX_OFFSET_MINUTES - number % XSD_ZONES),
        ),
        _ => {
            let time = time(number % MILLISECONDS * MILLISECOND)?;
            Value::XsdDateTime(xsd_date(number / MILLISECONDS)?.with_time(time).as_utc())
        }
    })
}

fn xsd_tag(token: u8) -> u64 {
    match token {
        token::XSD_TIME => 0,
        token::XSD_DATE => 1,
        _ => 2,
    }
}

#[inline(always)]
fn unsigned(bytes: &[u8]) -> i64 {
    match *bytes {
        [a, b] => i64::from_le_bytes([a, b, 0, 0, 0, 0, 0, 0]),
        [a, b, c] => i64::from_le_bytes([a, b, c, 0, 0, 0, 0, 0]),
        [a, b, c, d] => i64::from_le_bytes([a, b, c, d, 0, 0, 0, 0]),
        [a, b, c, d, e] => i64::from_le_bytes([a, b, c, d, e, 0, 0, 0]),
        _ => unreachable!("each field has 2 to 5 bytes"),
    }
}

#[inline(always)]
fn check_day(day: i64) -> Result<i64> {
    if !(0..=LAST_DAY).contains(&day) {
        bail!(OutOfRange, "expected a date from 0001-01-01 to 9999-12-31");
    }
    Ok(day)
}

#[inline(always)]
fn check_offset(minutes: i64) -> Result<i64> {
    if minutes.abs() > MAX_OFFSET_MINUTES {
        bail!(OutOfRange, "expected a time zone within 14 hours, found {minutes} minutes");
    }
    Ok(minutes)
}

#[inline(always)]
fn date(day: i64) -> Result<Date> {
    Ok(Date::from_julian_day((check_day(day)? + JULIAN_DAY_OF_YEAR_1) as i32)
        .expect("`time` reaches 9999"))
}

#[inline(always)]
fn time(ticks: i64) -> Result<Time> {
    if ticks >= DAY {
        return Err(past_midnight());
    }
    let (ticks, second) = (ticks.cast_unsigned(), SECOND.cast_unsigned());
    let (seconds, nanoseconds) = ((ticks / second) as u32, (ticks % second) as u32 * 100);
    Time::from_hms_nano(
        (seconds / 3600) as u8,
        (seconds / 60 % 60) as u8,
        (seconds % 60) as u8,
        nanoseconds,
    )
    .map_err(|_| past_midnight())
}

/// `ticks` may reach into the day before, and into any later one.
#[inline(always)]
fn date_time(day: i64, ticks: i64) -> Result<PrimitiveDateTime> {
    let days =
        if ticks < 2 * DAY { i64::from(ticks >= DAY) - i64::from(ticks < 0) } else { ticks / DAY };
    Ok(date(day + days)?.with_time(time(ticks - days * DAY)?))
}

#[inline(always)]
fn offset(minutes: i64) -> UtcOffset {
    UtcOffset::from_whole_seconds(minutes as i32 * 60).expect("`time` reaches 25 hours")
}

/// XSD dates give every month 31 days.
fn xsd_date(number: i64) -> Result<Date> {
    let (year, month, day) =
        (number / 372 + XSD_FIRST_YEAR, (number / 31 % 12) as u8, (number % 31) as u8 + 1);
    let date = i32::try_from(year).ok().filter(|&year| year <= 9999);
    date.and_then(|year| Date::from_calendar_date(year, Month::January.nth_next(month), day).ok())
        .ok_or_else(|| {
            error!(OutOfRange, "expected a date, found {year}-{:02}-{day:02}", month + 1)
        })
}

/// A call, so that the usual date does not wait for the time to be worked out.
#[cold]
#[inline(never)]
fn next_day(days: i64) -> (i64, i64) {
    (days + 1, 0)
}

#[cold]
fn past_midnight() -> Error {
    error!(OutOfRange, "expected a time of day before 24:00")
}

pub(super) fn encode(value: &Value<'_>, out: &mut Vec<u8>) -> Result<()> {
    let mut xsd =
        |number: i64| out.extend((number as u64 * 4 + xsd_tag(value.token())).to_le_bytes());
    match *value {
        Value::XsdTime(time) => xsd(units_of(time, MILLISECOND)?),
        Value::XsdDateTime(at) => {
            xsd(xsd_day(at.date())? * (DAY / MILLISECOND) + units_of(at.time(), MILLISECOND)?)
        }
        Value::XsdDate(date, offset) => match MAX_OFFSET_MINUTES - minutes_of(offset)? {
            zone @ 0..XSD_ZONES => xsd(xsd_day(date)? * XSD_ZONES + zone),
            _ => bail!(OutOfRange, "expected a time zone from -14:59 to +14:00, found {offset}"),
        },
        Value::DateTime(at) => {
            let milliseconds = units_of(at.time(), MILLISECOND)?;
            let steps = (milliseconds * 3 + 5) / 10;
            if (steps * 10 + 1) / 3 != milliseconds {
                return Err(would_round(at.time()));
            }
            out.extend(((check_day(day_of(at.date()))? - DAY_OF_1900) as i32).to_le_bytes());
            out.extend((steps as u32).to_le_bytes());
        }
        Value::SmallDateTime(at) => {
            let days = u16::try_from(day_of(at.date()) - DAY_OF_1900).map_err(|_| {
                error!(
                    OutOfRange,
                    "expected a date from 1900-01-01 to 2079-06-06, found {}",
                    at.date()
                )
            })?;
            out.extend(
                [days, units_of(at.time(), MINUTE)? as u16].map(u16::to_le_bytes).as_flattened(),
            );
        }
        Value::Date2(date) => push_day(day_of(date), out)?,
        _ => encode_timed(value, out)?,
    }
    Ok(())
}

fn encode_timed(value: &Value<'_>, out: &mut Vec<u8>) -> Result<()> {
    let (day, time, offset, precision) = match *value {
        Value::Time2(time, precision) => (DAY_OF_1900, time, None, precision),
        Value::DateTime2(at, precision) => (day_of(at.date()), at.time(), None, precision),
        Value::TimeOffset(time, offset, precision) => (DAY_OF_1900, time, Some(offset), precision),
        Value::DateTimeOffset(at, precision) => {
            (day_of(at.date()), at.time(), Some(at.offset()), precision)
        }
        Value::DateOffset(date, offset) => {
            // The specification ignores the time, and .NET adds the offset to it. With this time,
            // the stored day and the local day are the same, so both read the same date.
            let local = time(check_offset(minutes_of(offset)?)?.max(0) * MINUTE)?;
            (day_of(date), local, Some(offset), 0)
        }
        _ => unreachable!("the writer handles QNames, and `encode` all other types"),
    };
    let (size, unit) = (time_size(precision)?, UNIT[usize::from(precision)]);
    let minutes = check_offset(offset.map_or(Ok(0), minutes_of)?)?;
    let utc = units_of(time, unit)? * unit - minutes * MINUTE;
    out.push(precision);
    out.extend(&(utc.rem_euclid(DAY) / unit).to_le_bytes()[..size]);
    push_day(check_day(day)? + utc.div_euclid(DAY), out)?;
    out.extend(offset.into_iter().flat_map(|_| (minutes as i16).to_le_bytes()));
    Ok(())
}

fn push_day(day: i64, out: &mut Vec<u8>) -> Result<()> {
    out.extend(&check_day(day)?.to_le_bytes()[..3]);
    Ok(())
}

fn day_of(date: Date) -> i64 {
    i64::from(date.to_julian_day()) - JULIAN_DAY_OF_YEAR_1
}

fn xsd_day(date: Date) -> Result<i64> {
    let (year, month, day) = date.to_calendar_date();
    if year.abs() > 9999 {
        bail!(OutOfRange, "expected a year from -9999 to 9999, found {year}");
    }
    Ok((i64::from(year) - XSD_FIRST_YEAR) * 372 + (month as i64 - 1) * 31 + i64::from(day) - 1)
}

/// The time since midnight, which must be a whole number of `unit` ticks.
fn units_of(time: Time, unit: i64) -> Result<i64> {
    let nanoseconds = (time - Time::MIDNIGHT).whole_nanoseconds() as i64;
    if nanoseconds % (unit * 100) != 0 {
        return Err(would_round(time));
    }
    Ok(nanoseconds / (unit * 100))
}

fn minutes_of(offset: UtcOffset) -> Result<i64> {
    if offset.seconds_past_minute() != 0 {
        bail!(Unrepresentable, "expected a time zone in whole minutes, found {offset}");
    }
    Ok(offset.whole_minutes().into())
}

fn would_round(time: Time) -> Error {
    error!(Unrepresentable, "the time {time} is finer than its type stores; round it first")
}
