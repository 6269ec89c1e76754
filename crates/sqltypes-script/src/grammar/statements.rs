//! The other statements that bear on a table's rows. Each parser starts after the first word.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::is_a;
use nom::character::complete::{space1, u64 as whole_number};
use nom::combinator::{map_res, not, opt, peek, value};
use nom::multi::{many_till, many0, separated_list1};
use nom::sequence::{preceded, separated_pair, terminated};
use sqltypes_core::ObjectKind;

use super::dates::DateOrder;
use super::inserts::column_list;
use super::select::alias;
use super::tokens::{
    Parsed, any_keyword, anything, gap, in_parentheses, items, keyword, mark, name, name_parts,
    owned, statement_end, string, token,
};

/// After GO: how often the batch is run.
pub(crate) fn batch_count(input: &str) -> Parsed<'_, u64> {
    preceded(space1, whole_number).parse(input)
}

/// After CREATE or ALTER: the kind and the name of something whose body goes on to the next GO.
pub(crate) fn routine(input: &str) -> Parsed<'_, (ObjectKind, Vec<String>)> {
    let kind = alt((
        value(ObjectKind::Procedure, any_keyword(&["PROCEDURE", "PROC"])),
        value(ObjectKind::Function, keyword("FUNCTION")),
        value(ObjectKind::Trigger, keyword("TRIGGER")),
        value(ObjectKind::View, keyword("VIEW")),
    ));
    preceded(opt((keyword("OR"), keyword("ALTER"))), (kind, name_parts.map(owned))).parse(input)
}

/// After CREATE: the kind and the name of something else that a database has.
pub(crate) fn other_object(input: &str) -> Parsed<'_, (ObjectKind, Vec<String>)> {
    let policy = value("security policy", (keyword("SECURITY"), keyword("POLICY")));
    let kind = alt((
        value(ObjectKind::Sequence, keyword("SEQUENCE")),
        value(ObjectKind::Synonym, keyword("SYNONYM")),
        alt((policy, any_keyword(&["role", "user"]))).map(|words| ObjectKind::Other(words.into())),
    ));
    (kind, name_parts.map(owned)).parse(input)
}

/// After DROP or TRUNCATE: `TABLE [IF EXISTS] names`.
pub(crate) fn table_names(input: &str) -> Parsed<'_, Vec<Vec<String>>> {
    let start = (keyword("TABLE"), opt((keyword("IF"), keyword("EXISTS"))));
    preceded(start, separated_list1(mark(','), name_parts.map(owned))).parse(input)
}

/// After UPDATE or DELETE: the table, even if it is named by an alias that a later FROM gives.
pub(crate) fn changed_table(input: &str) -> Parsed<'_, Vec<String>> {
    let top = (keyword("TOP"), items, opt(keyword("PERCENT")));
    let (rest, target) = preceded((opt(top), opt(keyword("FROM"))), name_parts).parse(input)?;
    let before_table = alt((any_keyword(&["FROM", "JOIN"]).map(drop), mark(',').map(drop)));
    let aliased = preceded(before_table, (name_parts, alias)).map(Some);
    let inner_word = any_keyword(&["SET", "ELSE", "END"]).map(drop);
    let other = alt((inner_word, preceded(not(statement_end), anything))).map(|()| None);
    let (_, found) = many0(alt((aliased, other))).parse(rest)?;
    let is_target = |alias: &str| matches!(&target[..], [only] if only.eq_ignore_ascii_case(alias));
    let table =
        found.into_iter().flatten().find(|(_, alias)| is_target(alias)).map(|(table, _)| table);
    Ok((rest, owned(table.unwrap_or(target))))
}

/// After WITH: the name of a common table expression, and the first table that it selects from.
pub(crate) fn common_table(input: &str) -> Parsed<'_, (String, Vec<String>)> {
    let (rest, (alias, _, _)) = (name, opt(column_list), keyword("AS")).parse(input)?;
    let to_from = many_till((not(mark(')')), anything), keyword("FROM"));
    let (_, table) = preceded((peek(items), mark('('), to_from), name_parts).parse(rest)?;
    Ok((rest, (alias.into(), owned(table))))
}

/// What EXEC runs.
#[derive(Clone)]
pub(crate) enum Executed {
    /// Statements in a string.
    Text(String),
    /// Statements that are put together as the script runs, and the string that they start with.
    Dynamic(String),
    Rename {
        old: String,
        new: String,
    },
}

pub(crate) fn executed(input: &str) -> Parsed<'_, Executed> {
    let procedure = |wanted: &'static str| {
        nom::combinator::verify(name_parts, move |parts: &Vec<_>| {
            parts.last().is_some_and(|it| it.eq_ignore_ascii_case(wanted))
        })
    };
    let parameter = || opt((name, mark('=')));
    let joined = || separated_list1(mark('+'), string).map(|parts| Executed::Text(parts.concat()));
    let dynamic = || opt(string).map(|start| Executed::Dynamic(start.unwrap_or_default().into()));
    let argument = || preceded(parameter(), alt((string, name))).map(String::from);
    let names = separated_pair(argument(), mark(','), argument())
        .map(|(old, new)| Executed::Rename { old, new });
    alt((
        in_parentheses(joined()),
        preceded(peek(mark('(')), peek(preceded(mark('('), dynamic()))),
        preceded(
            (procedure("sp_executesql"), parameter()),
            alt((terminated(joined(), not(mark('+'))), dynamic())),
        ),
        preceded(procedure("sp_rename"), names),
    ))
    .parse(input)
}

/// After SET: `DATEFORMAT dmy` or `LANGUAGE German`. It gives `None` for a variable.
pub(crate) fn date_setting(input: &str) -> Parsed<'_, Option<DateOrder>> {
    let setting = || alt((string, name));
    let format = preceded(keyword("DATEFORMAT"), setting()).map(|order| DateOrder::named(&order));
    let language =
        preceded(keyword("LANGUAGE"), setting()).map(|language| DateOrder::of_language(&language));
    alt((format, language)).parse(input)
}

/// After DBCC: `CHECKIDENT (table, RESEED, value)`.
pub(crate) fn reseed(input: &str) -> Parsed<'_, (Vec<String>, i128)> {
    let quoted = nom::combinator::map_opt(string, |text| super::tokens::parts_of_name(&text));
    let table = alt((quoted, name_parts.map(owned)));
    let number = map_res(preceded(gap, is_a("+-0123456789")), str::parse);
    let arguments = separated_pair(table, (mark(','), keyword("RESEED"), mark(',')), number);
    preceded(keyword("CHECKIDENT"), in_parentheses(arguments)).parse(input)
}

/// The next word in upper case, or nothing. It is left unread.
pub(crate) fn next_word(input: &str) -> Parsed<'_, String> {
    peek(opt(token))
        .map(|next| next.map_or_else(String::new, |(_, text)| text.to_ascii_uppercase()))
        .parse(input)
}
