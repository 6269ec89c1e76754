//! The words, numbers and lists of WKT, and of GeoJSON's coordinates. Each takes the white space
//! after it.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{alpha1, char, multispace0, one_of};
use nom::combinator::{cut, eof, map_opt, peek, recognize};
use nom::multi::separated_list1;
use nom::number::complete::recognize_float;
use nom::sequence::terminated;
use sqltypes_core::bail;
use sqltypes_core::kit::parse::{Fault, Parsed, checked, expect, placed};
use sqltypes_core::message::excerpt;

pub(super) type Text<'a, T = ()> = Parsed<&'a str, T>;

/// Reads one character. `quoted` is how an error names it, and ends in that character between
/// backticks.
pub(super) fn symbol<'a>(quoted: &'static str) -> impl FnMut(&'a str) -> Text<'a, char> {
    let wanted = char::from(quoted.as_bytes()[quoted.len() - 2]);
    expect(quoted, terminated(char(wanted), multispace0))
}

/// Reads a word, if `read` gives a value for it.
pub(super) fn word<'a, T>(
    read: impl FnMut(&'a str) -> Option<T>,
) -> impl Parser<&'a str, Output = T, Error = Fault> {
    terminated(map_opt(alpha1, read), multispace0)
}

/// This word, in any letter case.
pub(super) fn keyword<'a>(
    wanted: &'static str,
) -> impl Parser<&'a str, Output = (), Error = Fault> {
    word(move |word| word.eq_ignore_ascii_case(wanted).then_some(()))
}

pub(super) fn number(input: &str) -> Text<'_, f64> {
    // Without a break after it, `1-2` and `1.2.3` would pass for two numbers.
    let break_after = peek(alt((recognize(one_of(" ,)]\t\r\n;")), eof)));
    let digits = expect("a number", terminated(recognize_float, break_after));
    let value = checked(digits, |digits: &str| match digits.parse::<f64>() {
        // The server stores -0 as 0.
        Ok(value) if value.is_finite() => Ok(value + 0.0),
        _ => bail!(OutOfRange, "{} is too large for a number", excerpt(digits)),
    });
    terminated(value, multispace0).parse(input)
}

/// Takes one or more items with commas between, and the symbol `close`. An item's error is at its
/// start.
pub(super) fn items<'a>(
    input: &'a str,
    close: &'static str,
    item: impl FnMut(&'a str) -> Text<'a>,
) -> Text<'a> {
    let (input, _) = separated_list1(symbol("`,`"), cut(placed(item))).parse(input)?;
    symbol(close)(input).map(|(rest, _)| (rest, ()))
}
