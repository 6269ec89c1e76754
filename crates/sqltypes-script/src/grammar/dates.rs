//! Dates and times in strings.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while_m_n};
use nom::character::complete::{alpha1, char, one_of, space0, space1};
use nom::combinator::{all_consuming, map_opt, not, opt, value};
use nom::multi::many_m_n;
use nom::sequence::{preceded, terminated};
use sqltypes_core::temporal::DateOrder;

use super::tokens::{MISMATCH, Parsed};

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november",
    "december",
];

/// The languages of `sys.syslanguages`, each by its English name and its own.
const MONTH_FIRST: &[&str] = &["us_english", "english"];
#[rustfmt::skip]
const YEAR_FIRST: &[&str] = &[
    "japanese", "日本語", "swedish", "svenska", "hungarian", "magyar", "croatian", "hrvatski",
    "latvian", "latviešu", "lithuanian", "lietuvių", "traditional chinese", "繁體中文", "korean",
    "한국어", "simplified chinese", "简体中文",
];
#[rustfmt::skip]
const DAY_FIRST: &[&str] = &[
    "german", "deutsch", "french", "français", "danish", "dansk", "spanish", "español", "italian",
    "italiano", "dutch", "nederlands", "norwegian", "norsk", "portuguese", "português", "finnish",
    "suomi", "czech", "čeština", "polish", "polski", "romanian", "română", "slovak", "slovenčina",
    "slovenian", "slovenski", "greek", "ελληνικά", "bulgarian", "български", "russian", "русский",
    "turkish", "türkçe", "british english", "british", "estonian", "eesti", "brazilian",
    "português (brasil)", "arabic", "thai", "ไทย", "bokmål", "norsk (bokmål)",
];

/// The order of day and month that `SET LANGUAGE` brings, if the server has such a language.
pub(crate) fn order_of_language(language: &str) -> Option<DateOrder> {
    let lists = [
        (MONTH_FIRST, DateOrder::MonthFirst),
        (YEAR_FIRST, DateOrder::YearMonthDay),
        (DAY_FIRST, DateOrder::DayFirst),
    ];
    let language = language.to_lowercase();
    lists.into_iter().find(|(names, _)| names.contains(&language.as_str())).map(|(_, order)| order)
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
    Numbers([Digits; 3]),
}

/// A number, and how many digits it is written with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Digits {
    pub(crate) value: u32,
    pub(crate) digits: usize,
}

impl Digits {
    /// A year of two digits is between 1950 and 2049, unless the server has been told otherwise.
    pub(crate) fn as_year(self) -> Option<u32> {
        match (self.digits, self.value) {
            (1 | 2, ..50) => Some(2000 + self.value),
            (1 | 2, _) => Some(1900 + self.value),
            (4, _) => Some(self.value),
            _ => None,
        }
    }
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
    let date_first = (opt(date), opt(preceded(space0, time)), opt(preceded(space0, offset)));
    let time_first =
        (time, preceded(space1, date)).map(|(time, date)| (Some(date), Some(time), None));
    let whole = (
        all_consuming(terminated(date_first, space0)),
        all_consuming(terminated(time_first, space0)),
    );
    let (_, (date, time, offset)) = preceded(space0, alt(whole)).parse(text).ok()?;
    Some(WrittenMoment { date, time, offset })
}

fn digits<'a>(fewest: usize, most: usize) -> impl Parser<&'a str, Output = Digits, Error = ()> {
    let as_number =
        |text: &str| text.bytes().fold(0, |number, digit| 10 * number + u32::from(digit - b'0'));
    take_while_m_n(fewest, most, |it: char| it.is_ascii_digit())
        .map(move |text: &str| Digits { value: as_number(text), digits: text.len() })
}

fn number<'a>(fewest: usize, most: usize) -> impl Parser<&'a str, Output = u32, Error = ()> {
    digits(fewest, most).map(|digits| digits.value)
}

/// Looks at the end of a number that is a part of a date, and so is not the hour of a time.
fn part_end(input: &str) -> Parsed<'_, ()> {
    not(alt((one_of(":0123456789").map(drop), half_of_day.map(drop)))).parse(input)
}

fn date(input: &str) -> Parsed<'_, WrittenDate> {
    let next = |most| preceded(one_of("-/."), digits(1, most));
    let year_first =
        (number(4, 4), next(2), next(2), opt(char('T'))).map(|(year, second, third, t)| {
            let parts = [year, second.value, third.value];
            if t.is_some() { WrittenDate::Fixed(parts) } else { WrittenDate::YearFirst(parts) }
        });
    let numbers = (digits(1, 2), next(4), next(4), part_end)
        .map(|(first, second, third, ())| WrittenDate::Numbers([first, second, third]));
    let unseparated = |year_digits| {
        let year = map_opt(digits(year_digits, year_digits), Digits::as_year);
        terminated((year, number(2, 2), number(2, 2)), part_end).map(<[u32; 3]>::from)
    };
    let year_alone = terminated(number(4, 4), part_end).map(|year| [year, 1, 1]);
    let fixed = alt((unseparated(4), unseparated(2), with_month_name, year_alone));
    alt((year_first, numbers, fixed.map(WrittenDate::Fixed))).parse(input)
}

/// A month's name, a year and perhaps a day, in any order, such as `Jan 2, 2020` or `1996 15 April`.
fn with_month_name(input: &str) -> Parsed<'_, [u32; 3]> {
    let between = || (space0, opt(one_of(",-/")), space0);
    let part = || terminated(digits(1, 4), part_end);
    let before = many_m_n(0, 2, terminated(part(), between()));
    let (rest, (mut numbers, month)) = (before, month).parse(input)?;
    let (rest, after) = many_m_n(0, 2 - numbers.len(), preceded(between(), part())).parse(rest)?;
    numbers.extend(after);
    let (year, day) = match numbers[..] {
        [year] if year.digits == 4 => (year, 1),
        [year, day] if year.digits == 4 => (year, day.value),
        [day, year] => (year, day.value),
        _ => return Err(MISMATCH),
    };
    Ok((rest, [year.as_year().ok_or(MISMATCH)?, month, day]))
}

fn month(input: &str) -> Parsed<'_, u32> {
    let number_of = |word: &str| {
        let is_it =
            |name: &&str| word.eq_ignore_ascii_case(name) || word.eq_ignore_ascii_case(&name[..3]);
        MONTHS.iter().position(is_it).map(|index| index as u32 + 1)
    };
    map_opt(alpha1, number_of).parse(input)
}

/// AM or PM, as the hours that it adds.
fn half_of_day(input: &str) -> Parsed<'_, u32> {
    preceded(space0, alt((value(0, tag_no_case("AM")), value(12, tag_no_case("PM"))))).parse(input)
}

/// `14:30[:20[.5]]`, or `4 PM`.
fn time(input: &str) -> Parsed<'_, WrittenTime> {
    let decimals = preceded(char('.'), digits(1, 9))
        .map(|part| (part.value * 10_u32.pow(9 - part.digits as u32), part.digits));
    // After a colon, the number counts thousandths.
    let thousandths = preceded(char(':'), number(1, 3)).map(|part| (part * 1_000_000, 3));
    let seconds = preceded(char(':'), (number(1, 2), opt(alt((decimals, thousandths)))));
    let minutes = preceded(char(':'), (number(1, 2), opt(seconds)));
    let (rest, (hour, minutes, half)) =
        (number(1, 2), opt(minutes), opt(half_of_day)).parse(input)?;
    if minutes.is_none() && half.is_none() {
        return Err(MISMATCH);
    }
    let (minute, seconds) = minutes.unwrap_or_default();
    let (second, fraction) = seconds.unwrap_or_default();
    let (nanoseconds, digits) = fraction.unwrap_or_default();
    let hour = match (hour, half) {
        (0, Some(12)) | (13.., Some(0)) => return Err(MISMATCH),
        (..=12, Some(half)) => hour % 12 + half,
        _ => hour,
    };
    Ok((rest, WrittenTime { hour, minute, second, nanoseconds, digits }))
}

fn offset(input: &str) -> Parsed<'_, i64> {
    let sign = alt((value(1, char('+')), value(-1, char('-'))));
    let signed = (sign, number(1, 2), char(':'), number(1, 2))
        .map(|(sign, hours, _, minutes)| sign * i64::from(60 * hours + minutes));
    alt((value(0, char('Z')), signed)).parse(input)
}
