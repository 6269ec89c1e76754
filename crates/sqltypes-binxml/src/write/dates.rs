//! The bytes of the eleven date and time types.

use sqltypes_core::temporal::{
    self, DAY, DAY_OF_1900, MAX_OFFSET_MINUTES, MILLISECOND, MINUTE, UNIT, check_day, check_offset,
    day_of, time_size,
};
use sqltypes_core::{Error, Result, bail, error};
use time::{Date, Time, UtcOffset};

use crate::Value;
use crate::model::token::{XSD_FIRST_YEAR, XSD_ZONES};

pub(super) fn encode(value: &Value<'_>, out: &mut Vec<u8>) -> Result<()> {
    let mut xsd =
        |number: i64| out.extend((number as u64 * 4 + value.token().xsd_tag()).to_le_bytes());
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
            let local = temporal::time(check_offset(minutes_of(offset)?)?.max(0) * MINUTE)?;
            (day_of(date), local, Some(offset), 0)
        }
        _ => unreachable!("the writer handles QNames, and `encode` all other types"),
    };
    let size = time_size(precision)?;
    let unit = UNIT[usize::from(precision)];
    let minutes = check_offset(offset.map_or(Ok(0), minutes_of)?)?;
    let utc = units_of(time, unit)? * unit - minutes * MINUTE;
    out.push(precision);
    out.extend(&(utc.rem_euclid(DAY) / unit).to_le_bytes()[..size.into()]);
    push_day(check_day(day)? + utc.div_euclid(DAY), out)?;
    out.extend(offset.into_iter().flat_map(|_| (minutes as i16).to_le_bytes()));
    Ok(())
}

fn push_day(day: i64, out: &mut Vec<u8>) -> Result<()> {
    out.extend(&check_day(day)?.to_le_bytes()[..3]);
    Ok(())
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
