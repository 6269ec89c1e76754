//! INSERT and MERGE, all but their rows.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, value};
use nom::multi::{many1, separated_list1};
use nom::sequence::{preceded, terminated};

use super::expression::condition;
use super::query::{hints, new_values, outputs, query_end, top};
use super::select::select_list;
use super::tokens::{
    Name, Parsed, any_keyword, any_phrase, in_parentheses, item, items, keyword, mark, name,
    name_parts, owned, phrase, string,
};
use super::words::{alias, statement_start};

/// The table of an INSERT or a MERGE.
pub(crate) struct Target<'a> {
    pub(crate) name: Vec<Name<'a>>,
    /// Whether `TOP` limits its rows.
    pub(crate) has_top: bool,
}

/// An INSERT up to its rows.
pub(crate) struct Head<'a> {
    pub(crate) target: Target<'a>,
    pub(crate) columns: Option<Vec<Name<'a>>>,
    /// The table that its OUTPUT clause fills.
    pub(crate) output_into: Option<Vec<String>>,
    pub(crate) source: Source,
}

/// The words that say where an INSERT's rows come from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    Values,
    DefaultValues,
    Select,
    Procedure,
    /// `FROM`, as in BULK INSERT.
    File,
    /// Something else follows the columns.
    Unknown,
}

/// After INSERT: `[INTO] table [(columns)] [OUTPUT ...]`, and the words of its source.
pub(crate) fn insert_head(input: &str) -> Parsed<'_, Head<'_>> {
    let (rest, (target, columns, output_into)) =
        (target, opt(column_list), outputs).parse(input)?;
    let words = alt((
        value(Source::Values, keyword("VALUES")),
        value(Source::DefaultValues, (keyword("DEFAULT"), keyword("VALUES"))),
        value(Source::Select, keyword("SELECT")),
        value(Source::Procedure, any_keyword(&["EXEC", "EXECUTE"])),
        value(Source::File, keyword("FROM")),
    ));
    let (rest, source) = opt(words).parse(rest)?;
    Ok((rest, Head { target, columns, output_into, source: source.unwrap_or(Source::Unknown) }))
}

/// `[TOP (n)] [INTO] table [WITH (hints)]`.
pub(crate) fn target(input: &str) -> Parsed<'_, Target<'_>> {
    let is_missing = alt((statement_start, keyword("VALUES").map(drop)));
    let (rest, (top, _, (), name, _)) =
        (opt(top), opt(keyword("INTO")), not(is_missing), name_parts, opt(hints)).parse(input)?;
    Ok((rest, Target { name, has_top: top.is_some() }))
}

fn column_list(input: &str) -> Parsed<'_, Vec<Name<'_>>> {
    in_parentheses(separated_list1(mark(','), column_name)).parse(input)
}

/// The server ignores whatever comes before a dot here.
#[inline]
fn column_name(input: &str) -> Parsed<'_, Name<'_>> {
    let (mut rest, mut last) = alt((name, string)).parse(input)?;
    while let Ok((after, part)) = preceded(mark('.'), name).parse(rest) {
        rest = after;
        last = part;
    }
    Ok((rest, last))
}

/// How the rows of a derived table are written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RowSyntax {
    /// In parentheses, with commas between.
    Values,
    /// As lists after SELECT, with UNION between.
    Select,
}

/// `(VALUES` or `(SELECT`.
pub(crate) fn derived_start(input: &str) -> Parsed<'_, RowSyntax> {
    preceded(
        mark('('),
        alt((
            value(RowSyntax::Values, keyword("VALUES")),
            value(RowSyntax::Select, keyword("SELECT")),
        )),
    )
    .parse(input)
}

/// After a derived table's last row: `) [AS] alias [(columns)]`.
pub(crate) fn derived_end(input: &str) -> Parsed<'_, (String, Option<Vec<String>>)> {
    preceded(mark(')'), (alias.map(String::from), opt(column_list.map(owned)))).parse(input)
}

/// The rest of a derived table that has turned out to be a query, with its names.
pub(crate) fn rest_of_derived_query(input: &str) -> Parsed<'_, ()> {
    (separated_list1(mark(','), item), derived_end).map(drop).parse(input)
}

/// After SELECT: `expressions FROM (VALUES`. There are no expressions for `*`.
pub(crate) fn select_from_rows(input: &str) -> Parsed<'_, (Option<Vec<String>>, RowSyntax)> {
    let all = value(None, (opt((name, mark('.'))), mark('*')));
    let listed = select_list
        .map(|(list, _)| Some(list.iter().map(|selected| selected.text.into()).collect()));
    (terminated(alt((all, listed)), keyword("FROM")), derived_start).parse(input)
}

/// After MERGE's target: `[[AS] alias] USING`.
pub(crate) fn merge_using(input: &str) -> Parsed<'_, ()> {
    (opt(alias), keyword("USING")).map(drop).parse(input)
}

/// What a MERGE does.
#[derive(Default)]
pub(crate) struct MergeActions {
    pub(crate) insert: Option<MergeInsert>,
    /// Whether only some of the rows that match none are inserted.
    pub(crate) has_condition: bool,
    /// The table that its OUTPUT clause fills.
    pub(crate) output_into: Option<Vec<String>>,
}

#[derive(Clone)]
pub(crate) struct MergeInsert {
    pub(crate) columns: Option<Vec<String>>,
    pub(crate) expressions: Vec<String>,
}

/// All of a MERGE after its source. The source may have taken the `ON`, as that of a join.
pub(crate) fn merge_actions(input: &str) -> Parsed<'_, MergeActions> {
    let case = any_phrase(&[
        "WHEN MATCHED",
        "WHEN NOT MATCHED BY TARGET",
        "WHEN NOT MATCHED BY SOURCE",
        "WHEN NOT MATCHED",
    ]);
    let action = alt((
        preceded(keyword("INSERT"), merge_insert).map(Some),
        value(None, (keyword("UPDATE"), new_values)),
        value(None, keyword("DELETE")),
    ));
    let clause =
        (preceded(case, opt((keyword("AND"), condition))), preceded(keyword("THEN"), action));
    let (rest, (_, clauses, output_into, ())) =
        (opt((keyword("ON"), condition)), many1(clause), outputs, query_end).parse(input)?;
    let mut actions = MergeActions { output_into, ..MergeActions::default() };
    for (condition, insert) in clauses {
        if insert.is_some() {
            actions.insert = insert;
            actions.has_condition = condition.is_some();
        }
    }
    Ok((rest, actions))
}

fn merge_insert(input: &str) -> Parsed<'_, MergeInsert> {
    let values =
        (opt(column_list.map(owned)), preceded(keyword("VALUES"), items)).map(|(columns, all)| {
            MergeInsert { columns, expressions: all.into_iter().map(String::from).collect() }
        });
    let defaults = MergeInsert { columns: Some(Vec::new()), expressions: Vec::new() };
    alt((values, value(defaults, phrase("DEFAULT VALUES")))).parse(input)
}
