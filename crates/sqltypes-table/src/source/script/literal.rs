//! The expressions whose values are known with no server.

use std::borrow::Cow;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{digit1, u32 as whole_number};
use nom::combinator::{cond, map_opt, opt, peek};
use nom::multi::{separated_list0, separated_list1};
use nom::number::complete::recognize_float;
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::fast_path;
use super::grammar::type_name;
use super::lexer::{Parsed, gap, hex_digits, item, keyword, mark, name_parts, string};
use super::value::Value;

/// How deep casts and parentheses may nest.
const MAX_DEPTH: u8 = 16;

/// `(value, ...)`, which are added to `values`.
pub(super) fn row<'a>(input: &'a str, values: &mut Vec<Value<'a>>) -> Parsed<'a, ()> {
    let value = (|it| fast_path::value(it).map_or_else(|| value(it), Ok)).map(|it| values.push(it));
    delimited(mark('('), separated_list1(mark(','), value), mark(')')).map(drop).parse(input)
}

/// What is not understood is kept as its text.
pub(super) fn value(input: &str) -> Parsed<'_, Value<'_>> {
    let known = terminated(|it| expression(it, MAX_DEPTH), peek(alt((mark(','), mark(')')))));
    alt((known, item.map(Value::Unknown))).parse(input)
}

/// Terms joined by `+`.
fn expression(input: &str, depth: u8) -> Parsed<'_, Value<'_>> {
    let (mut rest, mut sum) =
        map_opt(cond(depth > 0, |it| term(it, depth.saturating_sub(1))), |it| it).parse(input)?;
    while let Ok((after, _)) = mark('+').parse(rest) {
        let (after, next) = term(after, depth - 1)?;
        (rest, sum) = (after, sum.joined(next).ok_or(nom::Err::Error(()))?);
    }
    Ok((rest, sum))
}

fn term(input: &str, depth: u8) -> Parsed<'_, Value<'_>> {
    let inner = move |it| expression(it, depth);
    let cast = preceded(
        keyword("CAST"),
        delimited(mark('('), separated_pair(inner, keyword("AS"), type_name), mark(')')),
    );
    let convert = preceded(
        keyword("CONVERT"),
        delimited(
            mark('('),
            (type_name, mark(','), inner, opt(preceded((mark(','), gap), whole_number))),
            mark(')'),
        ),
    );
    let character = (
        alt((keyword("NCHAR"), keyword("CHAR"))),
        delimited((mark('('), gap), whole_number, mark(')')),
    );
    let arguments = delimited(mark('('), separated_list0(mark(','), inner), mark(')'));
    let constructor = (name_parts, preceded((gap, tag("::")), super::lexer::name), arguments);
    let unsigned = preceded(peek(digit1), recognize_float);
    let kinds = alt((
        string.map(Value::Text),
        map_opt(hex_digits, Value::of_hex),
        recognize_float.map(|it| Value::Number(Cow::from(it))),
        preceded((tag("-"), gap), unsigned).map(|it| Value::Number(format!("-{it}").into())),
        map_opt(preceded(tag("$"), recognize_float), |it| {
            Value::Number(Cow::from(it)).cast("money")
        }),
        keyword("NULL").map(|_| Value::Null),
        map_opt(cast, |(value, to)| value.cast(&to)),
        // The other styles rearrange dates and digits.
        map_opt(convert, |(to, _, value, style)| {
            value
                .cast(&to)
                .filter(|_| matches!(style, None | Some(0 | 20 | 21 | 120 | 121 | 126 | 127)))
        }),
        map_opt(character, |(function, code)| {
            char::from_u32(code)
                .filter(|it| it.is_ascii() || function.len() == 5)
                .map(|it| Value::Text(it.to_string().into()))
        }),
        map_opt(constructor, |(parts, method, arguments)| {
            Value::constructed(parts.last()?.parse().ok()?, &method, &arguments)
        }),
        delimited(mark('('), inner, mark(')')),
    ));
    preceded(gap, kinds).parse(input)
}
