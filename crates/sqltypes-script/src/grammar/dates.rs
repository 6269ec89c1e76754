//! Dates and times in strings.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while_m_n};
use nom::character::complete::{alpha1, char, one_of, space0};
use nom::combinator::{all_consuming, map_opt, not, opt, value};
use nom::sequence::{delimited, preceded, terminated};

use super::tokens::Parsed;

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november",
    "december",
];

/// The order in which a session reads day, month and year.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DateOrder {
    MonthFirst,
    DayFirst,
    YearMonthDay,
    YearDayMonth,
}

impl DateOrder {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "mdy" => Some(Self::MonthFirst),
            "dmy" => Some(Self::DayFirst),
            "ymd" => Some(Self::YearMonthDay),
            "ydm" => Some(Self::YearDayMonth),
            _ => None,
        }
    }

    /// `None` for a language that is not listed here.
    pub(crate) fn of_language(language: &str) -> Option<Self> {
        match language.to_lowercase().as_str() {
            "us_english" | "english" => Some(Self::MonthFirst),
            "british" | "british english" | "german" | "deutsch" | "french" | "français"
            | "spanish" | "español" | "italian" | "italiano" | "dutch" | "nederlands"
            | "portuguese" | "brazilian" | "polish" | "russian" | "danish" | "norwegian"
            | "finnish" | "czech" | "turkish" | "greek" => Some(Self::DayFirst),
            "japanese" | "swedish" | "svenska" | "hungarian" | "korean" => Some(Self::YearMonthDay),
            _ => None,
        }
    }
}

/// A date and a time as they are written. Nothing has been checked against the calendar.
#[derive(Debug, PartialEq)]
pub(crate) struct WrittenMoment {
    pub(crate) date: Option<WrittenDate>,
    pub(crate) time: Option<WrittenTime>,
    /// Minutes ahead of UTC.
    pub(crate) offset: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WrittenDate {
    /// A year, a month and a day that no setting changes.
    Fixed([u32; 3]),
    /// A year of four digits and two numbers, which `datetime` reads by the session's order.
    YearFirst([u32; 3]),
    /// Three numbers, which every type reads by the session's order.
    Numbers([u32; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WrittenTime {
    pub(crate) hour: u32,
    pub(crate) minute: u32,
    pub(crate) second: u32,
    pub(crate) nanoseconds: u32,
    /// How many digits of a second it has.
    pub(crate) digits: usize,
}

/// `None` unless all of the text is a date, a time or both.
pub(crate) fn date_and_time(text: &str) -> Option<WrittenMoment> {
    let parts = (opt(date), opt(preceded(space0, time)), opt(preceded(space0, offset)));
    let (_, (date, time, offset)) =
        all_consuming(delimited(space0, parts, space0)).parse(text).ok()?;
    Some(WrittenMoment { date, time, offset })
}

/// A number, and how many digits it has.
fn digits<'a>(
    fewest: usize,
    most: usize,
) -> impl Parser<&'a str, Output = (u32, usize), Error = ()> {
    let as_number =
        |text: &str| text.bytes().fold(0, |number, digit| 10 * number + u32::from(digit - b'0'));
    take_while_m_n(fewest, most, |it: char| it.is_ascii_digit())
        .map(move |text: &str| (as_number(text), text.len()))
}

fn number<'a>(fewest: usize, most: usize) -> impl Parser<&'a str, Output = u32, Error = ()> {
    digits(fewest, most).map(|(number, _)| number)
}

fn date(input: &str) -> Parsed<'_, WrittenDate> {
    let next = || preceded(one_of("-/."), number(1, 2));
    let year_first =
        (number(4, 4), next(), next(), opt(char('T'))).map(|(year, second, third, t)| match t {
            Some(_) => WrittenDate::Fixed([year, second, third]),
            None => WrittenDate::YearFirst([year, second, third]),
        });
    let unseparated =
        (number(4, 4), number(2, 2), number(2, 2)).map(|parts| WrittenDate::Fixed(parts.into()));
    let numbers = (number(1, 2), next(), preceded(one_of("-/."), number(1, 4)))
        .map(|parts| WrittenDate::Numbers(parts.into()));
    terminated(alt((year_first, unseparated, numbers, with_month_name)), not(char(':')))
        .parse(input)
}

/// `Jan 2, 2020` or `2-Jan-2020`.
fn with_month_name(input: &str) -> Parsed<'_, WrittenDate> {
    let between = || (space0, opt(one_of(",-/")), space0);
    let month_first = (month, between(), number(1, 2)).map(|(month, _, day)| (month, day));
    let day_first = (number(1, 2), between(), month).map(|(day, _, month)| (month, day));
    (alt((month_first, day_first)), between(), number(4, 4))
        .map(|((month, day), _, year)| WrittenDate::Fixed([year, month, day]))
        .parse(input)
}

fn month(input: &str) -> Parsed<'_, u32> {
    let number_of = |word: &str| {
        let is_it =
            |name: &&str| word.eq_ignore_ascii_case(name) || word.eq_ignore_ascii_case(&name[..3]);
        MONTHS.iter().position(is_it).map(|index| index as u32 + 1)
    };
    map_opt(alpha1, number_of).parse(input)
}

fn time(input: &str) -> Parsed<'_, WrittenTime> {
    let decimals = preceded(char('.'), digits(1, 9))
        .map(|(part, count)| (part * 10_u32.pow(9 - count as u32), count));
    // After a colon, the number counts thousandths.
    let thousandths = preceded(char(':'), number(1, 3)).map(|part| (part * 1_000_000, 3));
    let seconds = preceded(char(':'), (number(1, 2), opt(alt((decimals, thousandths)))));
    let half = preceded(space0, alt((value(0, tag_no_case("AM")), value(12, tag_no_case("PM")))));
    let (rest, (hour, _, minute, seconds, half)) =
        (number(1, 2), char(':'), number(1, 2), opt(seconds), opt(half)).parse(input)?;
    let (second, fraction) = seconds.unwrap_or_default();
    let (nanoseconds, digits) = fraction.unwrap_or_default();
    let hour = half.filter(|_| hour <= 12).map_or(hour, |half| hour % 12 + half);
    Ok((rest, WrittenTime { hour, minute, second, nanoseconds, digits }))
}

fn offset(input: &str) -> Parsed<'_, i64> {
    let sign = alt((value(1, char('+')), value(-1, char('-'))));
    let signed = (sign, number(1, 2), char(':'), number(1, 2))
        .map(|(sign, hours, _, minutes)| sign * i64::from(60 * hours + minutes));
    alt((value(0, char('Z')), signed)).parse(input)
}
