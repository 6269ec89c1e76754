//! SQL Server's dates and times as numbers: days from 0001-01-01, and ticks of 100 ns. For the
//! sqltypes crates alone.

use time::{Date, PrimitiveDateTime, Time, UtcOffset};

use crate::{Error, Result, bail, error};

const JULIAN_DAY_OF_YEAR_1: i64 = 1_721_426;
const LAST_DAY: i64 = 3_652_058;
/// The day from which `datetime` counts.
pub const DAY_OF_1900: i64 = 693_595;

/// In ticks.
pub const MILLISECOND: i64 = 10_000;
/// In ticks.
pub const SECOND: i64 = 1000 * MILLISECOND;
/// In ticks.
pub const MINUTE: i64 = 60 * SECOND;
/// In ticks.
pub const DAY: i64 = 1440 * MINUTE;
/// The ticks in one stored unit of a time, by its precision.
pub const UNIT: [i64; 8] = [10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 10, 1];
/// How far a time zone may be from UTC.
pub const MAX_OFFSET_MINUTES: i64 = 14 * 60;

/// How many bytes a time of this precision takes.
#[inline]
pub fn time_size(precision: u8) -> Result<u8> {
    match precision {
        0..=2 => Ok(3),
        3 | 4 => Ok(4),
        5..=7 => Ok(5),
        _ => bail!(OutOfRange, "expected a time's precision from 0 to 7, found {precision}"),
    }
}

/// Fails outside the years 1 to 9999.
#[inline]
pub fn check_day(day: i64) -> Result<i64> {
    if !(0..=LAST_DAY).contains(&day) {
        bail!(OutOfRange, "expected a date from 0001-01-01 to 9999-12-31");
    }
    Ok(day)
}

/// Fails past 14 hours.
#[inline]
pub fn check_offset(minutes: i64) -> Result<i64> {
    if minutes.abs() > MAX_OFFSET_MINUTES {
        bail!(OutOfRange, "expected a time zone within 14 hours, found {minutes} minutes");
    }
    Ok(minutes)
}

/// The date of a day.
#[inline]
pub fn date(day: i64) -> Result<Date> {
    Ok(Date::from_julian_day((check_day(day)? + JULIAN_DAY_OF_YEAR_1) as i32)
        .expect("`time` reaches 9999"))
}

/// The day of a date.
#[inline]
pub fn day_of(date: Date) -> i64 {
    i64::from(date.to_julian_day()) - JULIAN_DAY_OF_YEAR_1
}

/// The time at this many ticks after midnight.
#[inline]
pub fn time(ticks: i64) -> Result<Time> {
    if ticks >= DAY {
        return Err(past_midnight());
    }
    let ticks = ticks as u64;
    let second = SECOND as u64;
    let seconds = (ticks / second) as u32;
    let nanoseconds = (ticks % second) as u32 * 100;
    let [hour, minute, second] = [seconds / 3600, seconds / 60 % 60, seconds % 60];
    Time::from_hms_nano(hour as u8, minute as u8, second as u8, nanoseconds)
        .map_err(|_| past_midnight())
}

/// `ticks` may reach into the day before, and into any later one.
#[inline]
pub fn date_time(day: i64, ticks: i64) -> Result<PrimitiveDateTime> {
    let days =
        if ticks < 2 * DAY { i64::from(ticks >= DAY) - i64::from(ticks < 0) } else { ticks / DAY };
    Ok(date(day + days)?.with_time(time(ticks - days * DAY)?))
}

/// A `datetime`: days from 1900, and steps of 1/300 s, which are rounded to milliseconds.
#[inline(always)]
pub fn old_date_time(days: i32, steps: u32) -> Result<PrimitiveDateTime> {
    match (i64::from(steps) * 10 + 1) / 3 * MILLISECOND {
        ticks @ ..DAY => Ok(date(DAY_OF_1900 + i64::from(days))?.with_time(time(ticks)?)),
        ticks => next_midnight(days, ticks),
    }
}

/// Handles a time that rounds to exactly 24:00. It is a function apart, so that the usual date need
/// not wait for the time.
#[cold]
#[inline(never)]
fn next_midnight(days: i32, ticks: i64) -> Result<PrimitiveDateTime> {
    if ticks > DAY {
        return Err(past_midnight());
    }
    Ok(date(DAY_OF_1900 + i64::from(days) + 1)?.midnight())
}

/// The zone at these minutes from UTC, which must be within 25 hours.
#[inline]
pub fn offset(minutes: i64) -> UtcOffset {
    UtcOffset::from_whole_seconds(minutes as i32 * 60).expect("`time` reaches 25 hours")
}

#[cold]
fn past_midnight() -> Error {
    error!(OutOfRange, "expected a time of day before 24:00")
}

/// The order in which a session reads the numbers of a date, as `SET DATEFORMAT` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// `mdy`
    MonthFirst,
    /// `dmy`
    DayFirst,
    /// `ymd`
    YearMonthDay,
    /// `ydm`
    YearDayMonth,
    /// `myd`
    MonthYearDay,
    /// `dym`
    DayYearMonth,
}

impl DateOrder {
    /// The order that has this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        use DateOrder::{
            DayFirst, DayYearMonth, MonthFirst, MonthYearDay, YearDayMonth, YearMonthDay,
        };
        let all = [MonthFirst, DayFirst, YearMonthDay, YearDayMonth, MonthYearDay, DayYearMonth];
        all.into_iter().find(|order| order.name().eq_ignore_ascii_case(name))
    }

    /// The order's name in T-SQL, such as `dmy`.
    pub fn name(self) -> &'static str {
        match self {
            Self::MonthFirst => "mdy",
            Self::DayFirst => "dmy",
            Self::YearMonthDay => "ymd",
            Self::YearDayMonth => "ydm",
            Self::MonthYearDay => "myd",
            Self::DayYearMonth => "dym",
        }
    }

    /// Whether the day comes before the month. A `datetime` then reads even `2024-03-04` as 3 April.
    pub fn has_day_before_month(self) -> bool {
        matches!(self, Self::DayFirst | Self::YearDayMonth | Self::DayYearMonth)
    }
}

/// Whether a text starts with a date such as `3/4/24`, whose year does not come first with four digits.
#[inline]
pub fn starts_with_loose_date(text: &[u8]) -> bool {
    fn after_number(text: &[u8], most_digits: usize) -> Option<&[u8]> {
        let digits = text.iter().take(most_digits).take_while(|byte| byte.is_ascii_digit()).count();
        let (separator, rest) = text[digits..].split_first()?;
        (digits > 0 && matches!(separator, b'/' | b'-' | b'.')).then_some(rest)
    }
    // This spares nearly every other text the rest.
    let is_separator = |at: usize| matches!(text.get(at), Some(b'/' | b'-' | b'.'));
    if !is_separator(1) && !is_separator(2) {
        return false;
    }
    let third = after_number(text, 2).and_then(|rest| after_number(rest, 4));
    third.and_then(<[u8]>::first).is_some_and(u8::is_ascii_digit)
}
