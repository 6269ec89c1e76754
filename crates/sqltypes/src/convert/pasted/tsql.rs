//! The T-SQL that a value may be pasted in: a cast, or one of its type's constructors.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_until};
use nom::character::complete::{alpha1, char, digit1, hex_digit0, multispace0};
use nom::combinator::{all_consuming, map_opt, map_res, opt, recognize};
use nom::multi::{many1_count, separated_list0};
use nom::number::complete::recognize_float;
use nom::sequence::{delimited, preceded, separated_pair, terminated};
use nom::{IResult, Parser};

use crate::{Decoder, Encoder, Format, Output, SqlType};

type Parsed<'a, T> = IResult<&'a str, T, ()>;

/// A value's own text, and the type that the T-SQL names.
type Typed<'a> = (Cow<'a, str>, SqlType);

pub(super) fn value_in(text: &str) -> Option<Typed<'_>> {
    let statement = delimited(opt(word("SELECT")), alt((cast, constructor)), opt(word(";")));
    all_consuming(statement).parse(text).ok().map(|(_, value)| value)
}

fn word<'a>(wanted: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    delimited(multispace0, tag_no_case(wanted), multispace0)
}

fn type_name(text: &str) -> Parsed<'_, SqlType> {
    map_res(delimited(opt(char('[')), alpha1, opt(char(']'))), str::parse).parse(text)
}

/// `CAST(literal AS type)` or `CONVERT(type, literal)`, as `sql_literal` and SSMS write them.
fn cast(text: &str) -> Parsed<'_, Typed<'_>> {
    let cast = preceded((word("CAST"), word("(")), separated_pair(literal, word("AS"), type_name));
    let style = opt((word(","), digit1));
    let arguments = terminated(separated_pair(type_name, word(","), literal), style);
    let convert = preceded((word("CONVERT"), word("(")), arguments).map(|(to, value)| (value, to));
    terminated(alt((cast, convert)), word(")")).parse(text)
}

/// A call such as `geography::STGeomFromText('POINT (1 2)', 4326)`.
fn constructor(text: &str) -> Parsed<'_, Typed<'_>> {
    let argument = alt((literal, recognize_float.map(Cow::from)));
    let arguments = delimited(word("("), separated_list0(word(","), argument), word(")"));
    let call = (terminated(type_name, word("::")), alpha1, arguments);
    map_opt(call, |(sql_type, method, arguments)| {
        Some((constructed(sql_type, method, &arguments)?, sql_type))
    })
    .parse(text)
}

/// The text of the value that a constructor makes. A shape becomes EWKT, which holds its SRID.
fn constructed<'a>(
    sql_type: SqlType,
    method: &str,
    arguments: &[Cow<'a, str>],
) -> Option<Cow<'a, str>> {
    let method = method.to_ascii_lowercase();
    Some(match (method.as_str(), arguments, sql_type) {
        ("parse" | "deserialize", [value], _) => value.clone(),
        ("getroot", [], SqlType::HierarchyId) => "/".into(),
        ("point", [x, y, srid], SqlType::Geometry)
        | ("point", [y, x, srid], SqlType::Geography) => {
            format!("SRID={srid};POINT ({x} {y})").into()
        }
        (_, [wkt, srid], _) if method.ends_with("fromtext") => format!("SRID={srid};{wkt}").into(),
        (_, [value, srid], _) if method.ends_with("fromwkb") || method.ends_with("fromgml") => {
            as_ewkt(sql_type, value, srid.parse().ok()?)?.into()
        }
        _ => return None,
    })
}

fn as_ewkt(sql_type: SqlType, value: &str, srid: i32) -> Option<String> {
    let mut encoder = Encoder::new(sql_type).srid(srid);
    let Output::Binary(stored) = encoder.encode(value).ok()?.output else { return None };
    let mut decoder = Decoder::new(sql_type).format(Format::Ewkt).ok()?;
    let Output::Text(ewkt) = decoder.decode(stored).ok()?.output else { return None };
    Some(ewkt.into())
}

fn literal(text: &str) -> Parsed<'_, Cow<'_, str>> {
    let hex = recognize((tag("0x"), hex_digit0)).map(Cow::from);
    // A doubled quote looks like the end of one string and the start of the next.
    let strings = recognize(many1_count((char('\''), take_until("'"), char('\''))));
    let unquoted = |quoted: &str| Cow::from(quoted[1..quoted.len() - 1].replace("''", "'"));
    alt((hex, preceded(opt(char('N')), strings).map(unquoted))).parse(text)
}
