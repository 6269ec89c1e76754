//! The expressions whose values are known with no server.

use std::borrow::Cow;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{one_of, u32 as whole_number};
use nom::combinator::{all_consuming, map_opt, opt, peek};
use nom::multi::separated_list0;
use nom::number::complete::recognize_float;
use nom::sequence::{delimited, preceded, separated_pair, terminated};
use sqltypes_core::Type;
use sqltypes_core::declared::{DeclaredType, Family};

use super::{Cell, quick_values};
use crate::grammar::dates::DateOrder;
use crate::grammar::tokens::{
    MISMATCH, Parsed, any_keyword, gap, hex_digits, in_parentheses, item, keyword, mark, name,
    name_parts, string,
};
use crate::grammar::types::{cast_target, type_name};
use crate::segment::Derived;
use crate::value::{Conversion, Known, constructors};

/// How deep casts and parentheses may nest.
const MAX_DEPTH: u8 = 16;

/// What an expression's value may depend on.
pub(super) struct Context<'r, 'a> {
    pub(super) date_order: Option<DateOrder>,
    pub(super) source_row: Option<SourceRow<'r, 'a>>,
}

/// A row of a derived table, whose values an expression can name.
pub(super) struct SourceRow<'r, 'a> {
    pub(super) derived: &'r Derived,
    pub(super) values: &'r [Cell<'a>],
}

/// `(value, ...)`. The values are written over the first of `values`, and this gives their count.
#[inline]
pub(super) fn row<'a>(
    input: &'a str,
    context: &Context<'_, 'a>,
    values: &mut Vec<Cell<'a>>,
) -> Parsed<'a, usize> {
    let (mut rest, _) = mark('(').parse(input)?;
    let mut count = 0;
    loop {
        if count == values.len() {
            values.push(Cell::default());
        }
        let cell = &mut values[count];
        cell.doubt = None;
        count += 1;
        match quick_values::value(rest, context.cast(), &mut cell.value) {
            Some(after) => rest = after,
            None => (rest, *cell) = terminated(|text| value(text, context), gap).parse(rest)?,
        }
        // Both ways stop only before a comma or the row's end.
        let is_last = rest.starts_with(')');
        rest = &rest[1..];
        if is_last {
            return Ok((rest, count));
        }
    }
}

/// One value of a row. What is not understood is kept as its text.
pub(super) fn value<'a>(input: &'a str, context: &Context<'_, 'a>) -> Parsed<'a, Cell<'a>> {
    let known = terminated(|text| context.sum(text, MAX_DEPTH), peek(alt((mark(','), mark(')')))));
    alt((known.map(Cell::known), item.map(Cell::expression))).parse(input)
}

/// The same for a text that is one expression.
pub(super) fn whole<'a>(text: &'a str, context: &Context<'_, 'a>) -> Cell<'a> {
    if let Ok((_, cell)) = all_consuming(|text| context.source_cell(text)).parse(text) {
        return cell.clone();
    }
    match all_consuming(terminated(|text| context.sum(text, MAX_DEPTH), gap)).parse(text) {
        Ok((_, known)) => Cell::known(known),
        Err(_) => Cell::expression(text),
    }
}

impl<'a> Context<'_, 'a> {
    fn cast(&self) -> Conversion {
        Conversion { is_cast: true, date_order: self.date_order }
    }

    fn converted(&self, mut value: Known<'a>, to: &DeclaredType) -> Option<Known<'a>> {
        value.convert(to, self.cast()).then_some(value)
    }

    /// Terms joined by `+`.
    fn sum(&self, input: &'a str, depth: u8) -> Parsed<'a, Known<'a>> {
        let depth = depth.checked_sub(1).ok_or(MISMATCH)?;
        let (mut rest, mut sum) = self.term(input, depth)?;
        while let Ok((after_plus, _)) = mark('+').parse(rest) {
            let (after, next) = self.term(after_plus, depth)?;
            sum = sum.joined(next).ok_or(MISMATCH)?;
            rest = after;
        }
        Ok((rest, sum))
    }

    fn term(&self, input: &'a str, depth: u8) -> Parsed<'a, Known<'a>> {
        let (rest, mut known) = alt((
            text,
            map_opt(hex_digits, Known::hex),
            |text| self.number(text),
            keyword("NULL").map(|_| Known::Null),
            |text| self.cast_or_convert(text, depth),
            character,
            |text| self.constructor(text, depth),
            |text| self.escape(text),
            in_parentheses(|text| self.sum(text, depth)),
            map_opt(
                |text| self.source_cell(text),
                |cell| cell.doubt.is_none().then(|| cell.value.clone()),
            ),
        ))
        .parse(input)?;
        let Known::Object(object) = &mut known else { return Ok((rest, known)) };
        let (rest, call) =
            opt((mark('.'), keyword("MakeValid"), mark('('), mark(')'))).parse(rest)?;
        object.awaits_make_valid |= call.is_some();
        Ok((rest, known))
    }

    /// A number, or an amount of money with its sign on either side of the currency's.
    fn number(&self, input: &'a str) -> Parsed<'a, Known<'a>> {
        let currency = preceded(gap, one_of("$£€¥"));
        let (rest, (minus, currency, digits)) =
            (opt(mark('-')), opt(currency), preceded(gap, recognize_float))
                .parse(input)
                .map_err(|_: nom::Err<()>| MISMATCH)?;
        let literal = if minus.is_some() { Cow::from(format!("-{digits}")) } else { digits.into() };
        let number = Known::number(literal).ok_or(MISMATCH)?;
        match currency {
            None => Ok((rest, number)),
            Some(_) => {
                Ok((rest, self.converted(number, &cast_target("money", &[])).ok_or(MISMATCH)?))
            }
        }
    }

    fn cast_or_convert(&self, input: &'a str, depth: u8) -> Parsed<'a, Known<'a>> {
        let inner = |text| self.sum(text, depth);
        let cast =
            separated_pair(inner, keyword("AS"), type_name).map(|(value, to)| (value, to, None));
        let style = opt(preceded((mark(','), gap), whole_number));
        let convert =
            (type_name, mark(','), inner, style).map(|(to, _, value, style)| (value, to, style));
        let (rest, (value, to, style)) = alt((
            preceded(keyword("CAST"), in_parentheses(cast)),
            preceded(keyword("CONVERT"), in_parentheses(convert)),
        ))
        .parse(input)?;
        let to = to.cast_target();
        let date_order = match style {
            None | Some(0) => self.date_order,
            Some(20 | 21 | 23 | 112 | 120 | 121 | 126 | 127) => Some(DateOrder::YearMonthDay),
            Some(_) if to.family == Family::Xml => None,
            // The other styles rearrange dates and digits.
            Some(_) => return Err(MISMATCH),
        };
        let styled = Context { date_order, source_row: None };
        Ok((rest, styled.converted(value, &to).ok_or(MISMATCH)?))
    }

    fn constructor(&self, input: &'a str, depth: u8) -> Parsed<'a, Known<'a>> {
        let arguments = in_parentheses(separated_list0(mark(','), |text| self.sum(text, depth)));
        let (rest, (of, method, arguments)) =
            (type_name, preceded((gap, tag("::")), name), arguments).parse(input)?;
        Ok((rest, constructors::call(of.cast_target().base, &method, &arguments).ok_or(MISMATCH)?))
    }

    /// ODBC's `{ts '...'}` and its kin.
    fn escape(&self, input: &'a str) -> Parsed<'a, Known<'a>> {
        let (rest, (kind, value)) =
            delimited(mark('{'), (any_keyword(&["ts", "d", "guid"]), text), mark('}'))
                .parse(input)?;
        let to = DeclaredType::plain(if kind == "guid" { Type::Uuid } else { Type::DateTime }, "");
        let fixed = Context { date_order: Some(DateOrder::YearMonthDay), source_row: None };
        Ok((rest, fixed.converted(value, &to).ok_or(MISMATCH)?))
    }

    /// `name` or `alias.name`, of the derived table's row.
    fn source_cell(&self, input: &'a str) -> Parsed<'a, &Cell<'a>> {
        let SourceRow { derived, values } = self.source_row.as_ref().ok_or(MISMATCH)?;
        let is_same =
            |one: &str, other: &str| one == other || one.to_lowercase() == other.to_lowercase();
        let (rest, parts) = name_parts(input)?;
        let column = match &parts[..] {
            [column] => column,
            [alias, column] if is_same(alias, &derived.alias) => column,
            _ => return Err(MISMATCH),
        };
        let names = || derived.source_columns.iter();
        let index = names()
            .position(|name| name == column)
            .or_else(|| names().position(|name| is_same(name, column)));
        Ok((rest, &values[index.ok_or(MISMATCH)?]))
    }
}

fn text(input: &str) -> Parsed<'_, Known<'_>> {
    let (start, _) = gap(input)?;
    string.map(|text| Known::text(text, !start.starts_with('\''))).parse(start)
}

/// `NCHAR(n)`, or `CHAR(n)` where no code page changes it.
fn character(input: &str) -> Parsed<'_, Known<'_>> {
    let (rest, (function, code)) =
        (any_keyword(&["NCHAR", "CHAR"]), in_parentheses(preceded(gap, whole_number)))
            .parse(input)?;
    let is_unicode = function == "NCHAR";
    let character =
        char::from_u32(code).filter(|it| it.is_ascii() || is_unicode).ok_or(MISMATCH)?;
    Ok((rest, Known::text(character.to_string(), is_unicode)))
}
