//! The lists after SELECT that are a table's rows.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, recognize, value};
use nom::multi::separated_list1;
use nom::sequence::{preceded, terminated};

use super::expression::expression_text;
use super::tokens::{Name, Parsed, any_keyword, gap, keyword, mark, phrase};
use super::words::{alias, parenthesis, plain_name};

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

/// After SELECT: its list, and a guard if one follows.
pub(crate) fn select_list(input: &str) -> Parsed<'_, (Vec<Selected<'_>>, Option<&str>)> {
    let named_first = (terminated(plain_name, mark('=')), expression_text)
        .map(|(alias, text)| Selected { text, alias: Some(alias) });
    let named_last = (expression_text, opt(alias)).map(|(text, alias)| Selected { text, alias });
    (separated_list1(mark(','), alt((named_first, named_last))), opt(guard)).parse(input)
}

/// `WHERE NOT EXISTS (...)`, and the text of that condition.
pub(crate) fn guard(input: &str) -> Parsed<'_, &str> {
    let condition = recognize((phrase("NOT EXISTS"), parenthesis));
    preceded((keyword("WHERE"), gap), terminated(condition, not(any_keyword(&["AND", "OR"]))))
        .parse(input)
}

/// Takes the words of a union, and leaves any others.
pub(crate) fn sequel(input: &str) -> Parsed<'_, Sequel> {
    let union = alt((
        value(Sequel::UnionAll, phrase("UNION ALL SELECT")),
        value(Sequel::Union, phrase("UNION SELECT")),
    ));
    if let (rest, Some(union)) = opt(union).parse(input)? {
        return Ok((rest, union));
    }
    #[rustfmt::skip]
    let query_word = any_keyword(&[
        "FROM", "WHERE", "UNION", "EXCEPT", "INTERSECT", "GROUP", "HAVING", "INTO", "FOR", "AS",
        "JOIN", "INNER", "CROSS", "OUTER", "FULL", "LEFT", "RIGHT",
    ]);
    let operator = preceded(gap, nom::character::complete::one_of(",+-*/%"));
    let (_, found) = opt(alt((query_word.map(drop), operator.map(drop)))).parse(input)?;
    Ok((input, if found.is_some() { Sequel::Query } else { Sequel::Nothing }))
}
