//! INSERT and MERGE, all but their rows.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek, value};
use nom::multi::{many0_count, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::select::{alias, select_list};
use super::tokens::{
    Name, Parsed, any_keyword, anything, in_parentheses, items, keyword, mark, name, name_parts,
    owned, statement_end, string,
};

/// An INSERT up to its rows.
pub(crate) struct Head<'a> {
    pub(crate) table: Vec<Name<'a>>,
    pub(crate) columns: Option<Vec<Name<'a>>>,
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
    let (rest, (table, columns)) = (target, opt(column_list)).parse(input)?;
    let output = (
        keyword("OUTPUT"),
        many0_count((not(statement_end), not(any_keyword(&["VALUES", "DEFAULT"])), anything)),
    );
    let words = alt((
        value(Source::Values, keyword("VALUES")),
        value(Source::DefaultValues, (keyword("DEFAULT"), keyword("VALUES"))),
        value(Source::Select, keyword("SELECT")),
        value(Source::Procedure, any_keyword(&["EXEC", "EXECUTE"])),
        value(Source::File, keyword("FROM")),
    ));
    let (rest, source) = preceded(opt(output), opt(words)).parse(rest)?;
    Ok((rest, Head { table, columns, source: source.unwrap_or(Source::Unknown) }))
}

/// `[INTO] table [WITH (hints)]`.
pub(crate) fn target(input: &str) -> Parsed<'_, Vec<Name<'_>>> {
    let top = (keyword("TOP"), items, opt(keyword("PERCENT")));
    delimited((opt(top), opt(keyword("INTO"))), name_parts, opt((keyword("WITH"), items)))
        .parse(input)
}

pub(crate) fn column_list(input: &str) -> Parsed<'_, Vec<Name<'_>>> {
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

/// After SELECT: `expressions FROM (VALUES`. There are no expressions for `*`.
pub(crate) fn select_from_rows(input: &str) -> Parsed<'_, (Option<Vec<String>>, RowSyntax)> {
    let all = value(None, (opt((name, mark('.'))), mark('*')));
    let listed =
        select_list.map(|list| Some(list.iter().map(|selected| selected.text.into()).collect()));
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
    pub(crate) changes_rows: bool,
}

#[derive(Clone)]
pub(crate) struct MergeInsert {
    pub(crate) columns: Option<Vec<String>>,
    pub(crate) expressions: Vec<String>,
}

#[derive(Clone)]
enum Clause {
    Insert(MergeInsert),
    Condition,
    Change,
    Other,
}

/// All of a MERGE after its source.
pub(crate) fn merge_actions(input: &str) -> Parsed<'_, MergeActions> {
    let values =
        (opt(column_list.map(owned)), preceded(keyword("VALUES"), items)).map(|(columns, all)| {
            MergeInsert { columns, expressions: all.into_iter().map(String::from).collect() }
        });
    let defaults = MergeInsert { columns: Some(Vec::new()), expressions: Vec::new() };
    let insert = alt((values, value(defaults, (keyword("DEFAULT"), keyword("VALUES")))));
    let not_matched = (keyword("NOT"), keyword("MATCHED"), opt((keyword("BY"), keyword("TARGET"))));
    let mut clause = alt((
        preceded((keyword("THEN"), keyword("INSERT")), insert).map(Clause::Insert),
        value(
            Clause::Change,
            (keyword("THEN"), any_keyword(&["UPDATE", "DELETE"]), opt(keyword("SET"))),
        ),
        value(Clause::Condition, (not_matched, peek(keyword("AND")))),
        value(Clause::Other, (keyword("THEN"), keyword("INSERT"))),
        // These two belong to a CASE here, and end nothing.
        value(Clause::Other, any_keyword(&["ELSE", "END"])),
        value(Clause::Other, (not(statement_end), anything)),
    ));
    let mut actions = MergeActions::default();
    let mut rest = input;
    loop {
        let (after, found) = opt(|text| clause.parse(text)).parse(rest)?;
        match found {
            None => return Ok((rest, actions)),
            Some(Clause::Insert(insert)) => actions.insert = Some(insert),
            Some(Clause::Condition) => actions.has_condition = true,
            Some(Clause::Change) => actions.changes_rows = true,
            Some(Clause::Other) => {}
        }
        rest = after;
    }
}
