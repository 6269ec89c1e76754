//! The starts of the statements that have rows, and the one that has types.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek, recognize, value};
use nom::multi::{many0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::lexer::{Parsed, gap, item, keyword, mark, name, name_parts, string, token};
use crate::table_name::TableName;

/// A column of `CREATE TABLE` that takes values.
#[derive(Clone)]
pub(super) struct Declared {
    pub(super) name: String,
    /// In lower case, such as `decimal(18,3)`.
    pub(super) type_name: String,
    pub(super) is_identity: bool,
}

fn items(input: &str) -> Parsed<'_, Vec<&str>> {
    delimited(mark('('), separated_list1(mark(','), item), mark(')')).parse(input)
}

fn column_list(input: &str) -> Parsed<'_, Vec<String>> {
    let column = alt((
        string.map(String::from),
        name_parts.map(|mut parts| parts.pop().unwrap_or_default()),
    ));
    delimited(mark('('), separated_list1(mark(','), column), mark(')')).parse(input)
}

/// After INSERT or MERGE: `[TOP (n)] [INTO] table [WITH (hints)]`.
pub(super) fn target(input: &str) -> Parsed<'_, TableName> {
    let before = (opt((keyword("TOP"), items, opt(keyword("PERCENT")))), opt(keyword("INTO")));
    delimited(before, name_parts.map(TableName::declared), opt((keyword("WITH"), items)))
        .parse(input)
}

/// After INSERT's target: `[(columns)] [OUTPUT ...] VALUES`, before the first row.
pub(super) fn insert_head(input: &str) -> Parsed<'_, Option<Vec<String>>> {
    let ends = alt((keyword("VALUES"), keyword("SELECT"), keyword("INSERT"), keyword("GO")));
    let output = (keyword("OUTPUT"), many0((not(ends), gap, token)));
    terminated(opt(column_list), (opt(output), keyword("VALUES"), peek(mark('(')))).parse(input)
}

/// After MERGE's target: `[[AS] alias] USING (VALUES`, before the first row.
pub(super) fn merge_head(input: &str) -> Parsed<'_, ()> {
    let alias = (not(keyword("USING")), opt(keyword("AS")), name);
    value((), (opt(alias), keyword("USING"), mark('('), keyword("VALUES"), peek(mark('('))))
        .parse(input)
}

/// After MERGE's last row: `) [AS] alias (columns)`.
pub(super) fn merge_names(input: &str) -> Parsed<'_, Vec<String>> {
    preceded((mark(')'), opt(keyword("AS")), name), column_list).parse(input)
}

/// A row, whatever its values are.
pub(super) fn row_text(input: &str) -> Parsed<'_, (&str, usize)> {
    preceded(gap, nom::combinator::consumed(items.map(|it| it.len()))).parse(input)
}

/// `(definitions)`, of which only the columns that take values are kept.
fn definitions(input: &str) -> Parsed<'_, Vec<Declared>> {
    items
        .map(|all| all.into_iter().filter_map(|it| Some(column(it).ok()?.1)).collect())
        .parse(input)
}

/// After CREATE: `TABLE name (definitions)`.
pub(super) fn create_table(input: &str) -> Parsed<'_, (TableName, Vec<Declared>)> {
    preceded(keyword("TABLE"), (name_parts.map(TableName::declared), definitions)).parse(input)
}

/// After DECLARE: `@name [AS] TABLE (definitions)`.
pub(super) fn table_variable(input: &str) -> Parsed<'_, (TableName, Vec<Declared>)> {
    (
        terminated(name_parts.map(TableName::declared), (opt(keyword("AS")), keyword("TABLE"))),
        definitions,
    )
        .parse(input)
}

/// After CREATE or ALTER. The statements in such a body are not run by the script.
pub(super) fn routine(input: &str) -> Parsed<'_, &str> {
    let kind =
        alt((keyword("PROC"), keyword("PROCEDURE"), keyword("FUNCTION"), keyword("TRIGGER")));
    preceded(opt((keyword("OR"), keyword("ALTER"))), kind).parse(input)
}

/// `[sys].[Decimal](18, 3)` as `decimal(18,3)`.
pub(super) fn type_name(input: &str) -> Parsed<'_, String> {
    let (rest, (mut parts, size)) = (name_parts, opt(recognize(items))).parse(input)?;
    Ok((
        rest,
        (parts.pop().unwrap_or_default()
            + &size.unwrap_or("").split_whitespace().collect::<String>())
            .to_lowercase(),
    ))
}

/// It fails for a constraint, an index and a computed column.
fn column(definition: &str) -> Parsed<'_, Declared> {
    let constraint = alt((
        keyword("CONSTRAINT"),
        keyword("PRIMARY"),
        keyword("UNIQUE"),
        keyword("FOREIGN"),
        keyword("CHECK"),
        keyword("INDEX"),
    ));
    let other = alt((constraint, preceded(keyword("PERIOD"), keyword("FOR"))));
    let (rest, (_, name, _, type_name)) =
        (not(other), name, not(keyword("AS")), type_name).parse(definition)?;
    let (rest, words) = many0(preceded(gap, recognize(token))).parse(rest)?;
    Ok((
        rest,
        Declared {
            name,
            type_name,
            is_identity: words.iter().any(|it| it.eq_ignore_ascii_case("IDENTITY")),
        },
    ))
}
