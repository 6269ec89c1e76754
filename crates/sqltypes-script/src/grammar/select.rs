//! The list after SELECT. Nothing closes it, so the extent of each expression must be found.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::one_of;
use nom::combinator::{not, opt, recognize, value};
use nom::multi::{many0_count, separated_list1};
use nom::number::complete::recognize_float;
use nom::sequence::{preceded, terminated};

use super::tokens::{
    Name, Parsed, STATEMENT_WORDS, any_keyword, anything, gap, hex_digits, items, keyword, mark,
    name, string,
};

/// The words that go on with a query, and so are no alias.
const QUERY_WORDS: &[&str] = &[
    "FROM",
    "WHERE",
    "UNION",
    "EXCEPT",
    "INTERSECT",
    "ORDER",
    "GROUP",
    "HAVING",
    "OPTION",
    "INTO",
    "WITH",
    "FOR",
    "TOP",
    "DISTINCT",
    "ON",
    "JOIN",
    "INNER",
    "CROSS",
    "OUTER",
    "FULL",
    "USING",
];

/// An expression, and the name that it is given.
pub(crate) struct Selected<'a> {
    pub(crate) text: &'a str,
    pub(crate) alias: Option<Name<'a>>,
}

/// What follows a list of literals.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sequel {
    /// `UNION ALL SELECT`
    UnionAll,
    /// `UNION SELECT`
    Union,
    /// Any other part of a query, which only a server could run.
    Query,
    Nothing,
}

/// After SELECT. `WHERE NOT EXISTS (...)` is taken with it, since that holds for an empty table.
pub(crate) fn select_list(input: &str) -> Parsed<'_, Vec<Selected<'_>>> {
    let named_first = (terminated(plain_name, mark('=')), expression_text)
        .map(|(alias, text)| Selected { text, alias: Some(alias) });
    let named_last = (expression_text, opt(alias)).map(|(text, alias)| Selected { text, alias });
    terminated(separated_list1(mark(','), alt((named_first, named_last))), opt(unless_it_exists))
        .parse(input)
}

pub(crate) fn unless_it_exists(input: &str) -> Parsed<'_, ()> {
    let condition = (keyword("WHERE"), keyword("NOT"), keyword("EXISTS"), items);
    terminated(condition.map(drop), not(any_keyword(&["AND", "OR"]))).parse(input)
}

/// It takes the words of a union, and leaves any others.
pub(crate) fn sequel(input: &str) -> Parsed<'_, Sequel> {
    if let Ok((rest, (_, all, _))) =
        (keyword("UNION"), opt(keyword("ALL")), keyword("SELECT")).parse(input)
    {
        return Ok((rest, if all.is_some() { Sequel::UnionAll } else { Sequel::Union }));
    }
    let harmless = any_keyword(&["WITH", "OPTION", "ORDER"]);
    let query_word = preceded(not(harmless), any_keyword(QUERY_WORDS)).map(drop);
    let goes_on = alt((
        query_word,
        preceded(gap, one_of(",+-*/%")).map(drop),
        any_keyword(&["LEFT", "RIGHT", "AS"]).map(drop),
    ));
    let (_, found) = opt(value(Sequel::Query, goes_on)).parse(input)?;
    Ok((input, found.unwrap_or(Sequel::Nothing)))
}

/// `[AS] name`.
pub(crate) fn alias(input: &str) -> Parsed<'_, Name<'_>> {
    alt((preceded(keyword("AS"), alt((string, name))), string, plain_name)).parse(input)
}

/// A name that cannot be the start of what follows.
pub(crate) fn plain_name(input: &str) -> Parsed<'_, Name<'_>> {
    preceded(
        (not(any_keyword(STATEMENT_WORDS)), not(any_keyword(QUERY_WORDS)), not(keyword("AS"))),
        name,
    )
    .parse(input)
}

/// Any expression, whether or not its value is known.
pub(crate) fn expression_text(input: &str) -> Parsed<'_, &str> {
    let operator = preceded(gap, one_of("+-*/%&|^"));
    preceded(gap, recognize((operand, many0_count((operator, operand))))).parse(input)
}

fn operand(input: &str) -> Parsed<'_, ()> {
    let sign = preceded(gap, one_of("+-~$£€¥"));
    let escape = (mark('{'), many0_count((not(mark('}')), anything)), mark('}'));
    let case = (keyword("CASE"), many0_count((not(keyword("END")), anything)), keyword("END"));
    let sequence = (keyword("NEXT"), keyword("VALUE"), keyword("FOR"), name);
    let start = alt((
        string.map(drop),
        hex_digits.map(drop),
        preceded(gap, recognize_float).map(drop),
        items.map(drop),
        escape.map(drop),
        case.map(drop),
        sequence.map(drop),
        (plain_name, opt(items)).map(drop),
    ));
    let member = (gap, alt((tag("::"), tag("."))), name, opt(items));
    (many0_count(sign), start, many0_count(member), opt((keyword("COLLATE"), name)))
        .map(drop)
        .parse(input)
}
