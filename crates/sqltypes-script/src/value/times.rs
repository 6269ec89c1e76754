//! The conversions to a date or a time.

use sqltypes_core::temporal::{self, DAY, DAY_OF_1900, MILLISECOND, MINUTE, SECOND, UNIT};
use sqltypes_core::{Type, Value};
use time::{Date, Time};

use super::{Conversion, Known, Scalar};
use crate::grammar::dates::{DateOrder, WrittenDate, WrittenTime, date_and_time};
use crate::grammar::fast_path::iso_date_and_time;

/// `datetime` counts three hundredths of a second.
const STEPS_PER_SECOND: i64 = 300;
/// 1753-01-01, the first day of `datetime`.
const FIRST_OLD_DAY: i64 = 639_905;
/// The days from 1900 that `smalldatetime` has.
const SMALL_DAYS: std::ops::Range<i64> = 0..65_536;

pub(super) fn is_time(of: Type) -> bool {
    use Type::{Date, DateTime, DateTime2, DateTimeOffset, SmallDateTime, Time};
    matches!(of, Date | Time(_) | SmallDateTime | DateTime | DateTime2(_) | DateTimeOffset(_))
}

fn is_old(of: Type) -> bool {
    matches!(of, Type::DateTime | Type::SmallDateTime)
}

/// What a value says of a point in time, in the local time of its offset.
#[derive(Clone, Copy, Default, PartialEq)]
struct Moment {
    /// Days from the year 1. A time alone has none.
    day: Option<i64>,
    /// Tenths of a microsecond from midnight.
    ticks: i64,
    /// Minutes ahead of UTC.
    offset: i64,
}

pub(super) fn convert<'a>(from: &Known<'a>, to: Type, how: Conversion) -> Option<Scalar<'a>> {
    let (moment, spelling) = match from {
        Known::Text(text) => {
            let (moment, reads_alike_anywhere) = Moment::parse(&text.text, to, how.date_order)?;
            (moment, reads_alike_anywhere.then(|| text.text.clone()))
        }
        Known::Scalar(Scalar { value: Value::Integer(days), .. }) if is_old(to) => {
            (Moment { day: Some(DAY_OF_1900.checked_add(*days)?), ..Moment::default() }, None)
        }
        Known::Scalar(Scalar { value: Value::Date(_), .. }) if matches!(to, Type::Time(_)) => {
            return None;
        }
        Known::Scalar(scalar) => {
            let mut moment = Moment::of(scalar.value)?;
            // A datetime prints as .003, and is three and a third thousandths.
            if scalar.of == Type::DateTime {
                moment.ticks = rounded_quotient(steps_of(moment.ticks) * SECOND, STEPS_PER_SECOND);
            }
            (moment, scalar.spelling.clone().filter(|_| Some(moment) == Moment::of(scalar.value)))
        }
        _ => return None,
    };
    let value = moment.as_type(to)?;
    Some(Scalar { value, of: to, spelling: spelling.filter(|_| Moment::of(value) == Some(moment)) })
}

impl Moment {
    #[inline]
    fn of(value: Value<'_>) -> Option<Self> {
        let (date, time, offset) = match value {
            Value::Date(date) => (Some(date), Time::MIDNIGHT, 0),
            Value::Time(time, _) => (None, time, 0),
            Value::DateTime(both, _) => (Some(both.date()), both.time(), 0),
            Value::DateTimeOffset(all, _) => {
                (Some(all.date()), all.time(), all.offset().whole_minutes())
            }
            _ => return None,
        };
        let (hour, minute, second, nanoseconds) = time.as_hms_nano();
        let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
        let ticks = seconds * SECOND + i64::from(nanoseconds / 100);
        Some(Self { day: date.map(temporal::day_of), ticks, offset: offset.into() })
    }

    /// Also says whether the text means the same with no knowledge of the session's order.
    #[inline]
    fn parse(text: &str, to: Type, order: Option<DateOrder>) -> Option<(Self, bool)> {
        let written = iso_date_and_time(text).or_else(|| date_and_time(text))?;
        let offset = temporal::check_offset(written.offset.unwrap_or(0)).ok()?;
        let digits = written.time.map_or(0, |time| time.digits);
        if is_old(to) && (digits > 3 || offset != 0) {
            return None;
        }
        let ticks = written.time.map_or(Some(0), ticks_of)?;
        let Some(date) = written.date else {
            return Some((
                Self { day: None, ticks, offset },
                written.time.is_some() && digits <= 7,
            ));
        };
        let ([year, month, day], follows_order) = year_month_day(date, is_old(to), order)?;
        let date = Date::from_calendar_date(
            year as i32,
            u8::try_from(month).ok()?.try_into().ok()?,
            day.try_into().ok()?,
        );
        Some((
            Self { day: Some(temporal::day_of(date.ok()?)), ticks, offset },
            !follows_order && digits <= 7,
        ))
    }

    #[inline]
    fn as_type(self, to: Type) -> Option<Value<'static>> {
        let day = self.day.unwrap_or(DAY_OF_1900);
        let ticks_to = |digits: u8| {
            rounded_quotient(self.ticks, UNIT[usize::from(digits)]) * UNIT[usize::from(digits)]
        };
        // The two old types round to their steps first.
        let old_ticks =
            || rounded_quotient(steps_of(self.ticks) * 1000, STEPS_PER_SECOND) * MILLISECOND;
        Some(match to {
            Type::Date => Value::Date(temporal::date(day).ok()?),
            Type::Time(digits) => Value::Time(temporal::time(ticks_to(digits)).ok()?, digits),
            Type::DateTime2(digits) => {
                Value::DateTime(temporal::date_time(day, ticks_to(digits)).ok()?, digits)
            }
            Type::DateTimeOffset(digits) => {
                temporal::date_time(day, ticks_to(digits) - self.offset * MINUTE).ok()?;
                let local = temporal::date_time(day, ticks_to(digits)).ok()?;
                Value::DateTimeOffset(local.assume_offset(temporal::offset(self.offset)), digits)
            }
            Type::DateTime if day >= FIRST_OLD_DAY => {
                Value::DateTime(temporal::date_time(day, old_ticks()).ok()?, 3)
            }
            Type::SmallDateTime => {
                let ticks = rounded_quotient(old_ticks(), MINUTE) * MINUTE;
                let is_in_range = SMALL_DAYS.contains(&(day + ticks / DAY - DAY_OF_1900));
                Value::DateTime(temporal::date_time(day, ticks).ok().filter(|_| is_in_range)?, 0)
            }
            _ => return None,
        })
    }
}

/// A half is rounded up.
fn rounded_quotient(dividend: i64, divisor: i64) -> i64 {
    (dividend + divisor / 2) / divisor
}

fn steps_of(ticks: i64) -> i64 {
    rounded_quotient(ticks * STEPS_PER_SECOND, SECOND)
}

fn ticks_of(time: WrittenTime) -> Option<i64> {
    let WrittenTime { hour, minute, second, nanoseconds, .. } = time;
    let seconds = i64::from((hour * 60 + minute) * 60 + second);
    (hour < 24 && minute < 60 && second < 60)
        .then(|| seconds * SECOND + rounded_quotient(nanoseconds.into(), 100))
}

/// Also says whether the session's order was needed. If a script sets none, a year that comes first is
/// followed by the month, as it is for an English login.
fn year_month_day(
    date: WrittenDate,
    is_old: bool,
    order: Option<DateOrder>,
) -> Option<([u32; 3], bool)> {
    use DateOrder::{DayFirst, MonthFirst, YearDayMonth, YearMonthDay};
    let [year, month, day] = match (date, order) {
        (WrittenDate::YearFirst([year, day, month]), Some(DayFirst | YearDayMonth)) if is_old => {
            return Some(([year, month, day], true));
        }
        (WrittenDate::Fixed(parts) | WrittenDate::YearFirst(parts), _) => {
            return Some((parts, false));
        }
        (WrittenDate::Numbers([month, day, year]), Some(MonthFirst)) => [year, month, day],
        (WrittenDate::Numbers([day, month, year]), Some(DayFirst)) => [year, month, day],
        (WrittenDate::Numbers(parts), Some(YearMonthDay)) => parts,
        (WrittenDate::Numbers(_), _) => return None,
    };
    // A year of two digits is between 1950 and 2049, unless the server has been told otherwise.
    let century = match year {
        ..50 => 2000,
        50..100 => 1900,
        _ => 0,
    };
    Some(([century + year, month, day], true))
}
