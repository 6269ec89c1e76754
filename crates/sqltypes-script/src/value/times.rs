//! The conversions to a date or a time.

use sqltypes_core::temporal::{
    self, DAY, DAY_OF_1900, DateOrder, MILLISECOND, MINUTE, SECOND, UNIT,
};
use sqltypes_core::{Type, Value};
use time::{Date, Time};

use super::{Conversion, Known, Scalar};
use crate::grammar::dates::{WrittenDate, WrittenTime, date_and_time};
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
            let (moment, is_standard) = Moment::parse(&text.text, to, how.date_order)?;
            (moment, is_standard.then(|| text.text.clone()))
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
            (moment, None)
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

    /// Also says whether the text is spelled as a value of the type prints, which spares the printing.
    #[inline]
    fn parse(text: &str, to: Type, order: Option<DateOrder>) -> Option<(Self, bool)> {
        let iso = iso_date_and_time(text);
        let is_iso = iso.is_some();
        let written = iso.or_else(|| date_and_time(text))?;
        let offset = temporal::check_offset(written.offset.unwrap_or(0)).ok()?;
        let digits = written.time.map_or(0, |time| time.digits);
        if is_old(to) && (digits > 3 || offset != 0) {
            return None;
        }
        let ticks = written.time.map_or(Some(0), ticks_of)?;
        let day = match written.date {
            Some(date) => Some(day_of(year_month_day(date, is_old(to), order)?)?),
            None => None,
        };
        let printed_digits = match to {
            Type::DateTime => Some(3),
            Type::DateTime2(digits) => Some(usize::from(digits)),
            _ => None,
        };
        Some((Self { day, ticks, offset }, is_iso && printed_digits == Some(digits)))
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

#[inline]
fn day_of([year, month, day]: [u32; 3]) -> Option<i64> {
    let month = u8::try_from(month).ok()?.try_into().ok()?;
    Date::from_calendar_date(year as i32, month, day.try_into().ok()?).ok().map(temporal::day_of)
}

/// If a script sets no order, a year that comes first is followed by the month, as it is for an English
/// login. `None` means that the date depends on an order that is not known.
#[inline]
fn year_month_day(date: WrittenDate, is_old: bool, order: Option<DateOrder>) -> Option<[u32; 3]> {
    let [first, second, third] = match date {
        WrittenDate::YearFirst([year, day, month])
            if is_old && order.is_some_and(DateOrder::has_day_before_month) =>
        {
            return Some([year, month, day]);
        }
        WrittenDate::Fixed(parts) | WrittenDate::YearFirst(parts) => return Some(parts),
        WrittenDate::Numbers(parts) => parts,
    };
    let [year, month, day] = match order {
        Some(DateOrder::MonthFirst) => [third, first, second],
        Some(DateOrder::DayFirst) => [third, second, first],
        Some(DateOrder::YearMonthDay) => [first, second, third],
        // The newer types do not support this order.
        Some(DateOrder::YearDayMonth) if is_old => [first, third, second],
        Some(DateOrder::MonthYearDay) => [second, first, third],
        Some(DateOrder::DayYearMonth) => [second, third, first],
        None if first.value == second.value && third.digits == 4 => [third, first, second],
        _ => return None,
    };
    (month.digits <= 2 && day.digits <= 2).then_some([year.as_year()?, month.value, day.value])
}
