//! SELECT, UPDATE and DELETE. They are recognised to their end, and little of them is kept.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::one_of;
use nom::combinator::{consumed, opt, recognize, value};
use nom::multi::{many0, many0_count, separated_list1};
use nom::number::complete::recognize_float;
use nom::sequence::{preceded, terminated};

use super::expression::{condition, condition_text, expression, expression_text};
use super::tokens::{
    Parsed, any_keyword, any_phrase, gap, keyword, mark, name, name_parts, phrase, string, token,
};
use super::words::{alias, object_name, parenthesis, plain_name, variable};

/// A table after FROM. A derived one has no name.
#[derive(Clone)]
pub(crate) struct TableSource {
    pub(crate) name: Vec<String>,
    pub(crate) alias: Option<String>,
}

/// `@name = expression`. One with an operator, such as `+=`, is given as what that stands for.
#[derive(Clone)]
pub(crate) struct Assignment {
    /// The variable's name, with its `@`.
    pub(crate) variable: String,
    /// `None` if only a server knows the value.
    pub(crate) expression: Option<String>,
}

impl Assignment {
    pub(crate) fn unknown(variable: &str) -> Self {
        Self { variable: variable.into(), expression: None }
    }
}

/// What is kept of a query.
#[derive(Clone, Default)]
pub(crate) struct Query {
    pub(crate) assignments: Vec<Assignment>,
    /// The table that it makes with INTO.
    pub(crate) into: Option<Vec<String>>,
    pub(crate) sources: Vec<TableSource>,
    /// The text after WHERE.
    pub(crate) filter: Option<String>,
    /// Whether it may give a row that no table has, as a count or a union does.
    pub(crate) makes_own_rows: bool,
}

/// `SELECT ...`, with any unions, order and options.
pub(crate) fn query(input: &str) -> Parsed<'_, Query> {
    let (rest, mut query) = query_term(input)?;
    let operator = any_phrase(&["UNION ALL", "UNION", "EXCEPT", "INTERSECT"]);
    let (rest, unions) = many0_count((operator, query_term)).parse(rest)?;
    query.makes_own_rows |= unions > 0;
    Ok((query_end(rest)?.0, query))
}

fn query_term(input: &str) -> Parsed<'_, Query> {
    let enclosed = Query { makes_own_rows: true, ..Query::default() };
    alt((preceded(keyword("SELECT"), after_select), value(enclosed, parenthesis))).parse(input)
}

fn after_select(input: &str) -> Parsed<'_, Query> {
    let start = (opt(any_keyword(&["ALL", "DISTINCT"])), opt(top));
    let (rest, (list_text, list)) =
        preceded(start, consumed(separated_list1(mark(','), selected))).parse(input)?;
    let (rest, (into, sources, filter, grouping)) =
        (opt(preceded(keyword("INTO"), object_name)), opt(from), opt(filter), grouping)
            .parse(rest)?;
    let mut assignments: Vec<Assignment> = list.into_iter().flatten().collect();
    if sources.is_some() || filter.is_some() {
        assignments.iter_mut().for_each(|assignment| assignment.expression = None);
    }
    let may_aggregate = list_text.contains('(');
    let makes_own_rows = may_aggregate || grouping > 0;
    let sources = sources.unwrap_or_default();
    Ok((rest, Query { assignments, into, sources, filter, makes_own_rows }))
}

/// Parses an item of the list after SELECT or OUTPUT.
fn selected(input: &str) -> Parsed<'_, Option<Assignment>> {
    let star = (many0_count((name, mark('.'))), mark('*'));
    let named_first = (alt((string, plain_name)), mark('='), expression);
    alt((
        assignment.map(Some),
        value(None, star),
        value(None, named_first),
        value(None, (expression, opt(alias))),
    ))
    .parse(input)
}

pub(crate) fn assignment(input: &str) -> Parsed<'_, Assignment> {
    let (rest, (name, operator, value)) =
        (variable, assignment_operator, expression_text).parse(input)?;
    let expression = match operator {
        Some(operator) => format!("{name} {operator} ({value})"),
        None => value.into(),
    };
    Ok((rest, Assignment { variable: name.into(), expression: Some(expression) }))
}

/// `=`, and the operator before it if there is one.
fn assignment_operator(input: &str) -> Parsed<'_, Option<char>> {
    terminated(opt(preceded(gap, one_of("+-*/%&|^"))), mark('=')).parse(input)
}

/// `TOP (n) [PERCENT] [WITH TIES]`.
pub(crate) fn top(input: &str) -> Parsed<'_, ()> {
    let count = alt((parenthesis, preceded(gap, recognize_float)));
    (keyword("TOP"), count, opt(keyword("PERCENT")), opt(phrase("WITH TIES")))
        .map(drop)
        .parse(input)
}

fn from(input: &str) -> Parsed<'_, Vec<TableSource>> {
    preceded(keyword("FROM"), table_sources).parse(input)
}

/// Tables with commas or joins between them.
pub(crate) fn table_sources(input: &str) -> Parsed<'_, Vec<TableSource>> {
    let side = any_keyword(&["INNER", "LEFT", "RIGHT", "FULL", "CROSS", "OUTER"]);
    let method = opt(any_keyword(&["LOOP", "HASH", "MERGE", "REMOTE"]));
    let join = alt((
        (side, opt(keyword("OUTER")), method, any_keyword(&["JOIN", "APPLY"])).map(drop),
        keyword("JOIN").map(drop),
        mark(',').map(drop),
    ));
    let pivot = (any_keyword(&["PIVOT", "UNPIVOT"]), parenthesis, alias);
    let next = alt((
        preceded(join, table_source).map(Some),
        value(None, (keyword("ON"), condition)),
        value(None, pivot),
    ));
    let (rest, (first, others)) = (table_source, many0(next)).parse(input)?;
    Ok((rest, [first].into_iter().chain(others.into_iter().flatten()).collect()))
}

fn table_source(input: &str) -> Parsed<'_, TableSource> {
    let named = terminated(preceded(opt((gap, tag("::"))), object_name), opt(parenthesis));
    let period = alt((
        keyword("ALL").map(drop),
        (phrase("CONTAINED IN"), parenthesis).map(drop),
        (phrase("AS OF"), expression).map(drop),
        (any_keyword(&["FROM", "BETWEEN"]), expression, name, expression).map(drop),
    ));
    let sample = (keyword("TABLESAMPLE"), opt(keyword("SYSTEM")), parenthesis);
    let (rest, name) = alt((value(Vec::new(), parenthesis), named)).parse(input)?;
    let (rest, _) = (opt((phrase("FOR SYSTEM_TIME"), period)), opt(hints)).parse(rest)?;
    let (rest, alias) = opt(terminated(alias, opt(parenthesis))).parse(rest)?;
    let (rest, _) = (opt(sample), opt(hints)).parse(rest)?;
    Ok((rest, TableSource { name, alias: alias.map(String::from) }))
}

pub(crate) fn hints(input: &str) -> Parsed<'_, &str> {
    preceded(keyword("WITH"), parenthesis).parse(input)
}

fn filter(input: &str) -> Parsed<'_, String> {
    let cursor = recognize((phrase("CURRENT OF"), opt(keyword("GLOBAL")), name));
    preceded(keyword("WHERE"), alt((cursor, condition_text))).map(String::from).parse(input)
}

/// GROUP BY, HAVING and WINDOW, and how many of them there are.
fn grouping(input: &str) -> Parsed<'_, usize> {
    let group = alt(((phrase("GROUPING SETS"), parenthesis).map(drop), expression.map(drop)));
    let groups = (
        any_phrase(&["GROUP BY ALL", "GROUP BY"]),
        separated_list1(mark(','), group),
        opt(any_phrase(&["WITH ROLLUP", "WITH CUBE"])),
    );
    let windows = separated_list1(mark(','), (name, keyword("AS"), parenthesis));
    many0_count(alt((
        groups.map(drop),
        (keyword("HAVING"), condition).map(drop),
        (keyword("WINDOW"), windows).map(drop),
    )))
    .parse(input)
}

/// `[ORDER BY ...] [FOR ...] [OPTION (...)]`.
pub(crate) fn query_end(input: &str) -> Parsed<'_, ()> {
    let keys = separated_list1(mark(','), (expression, opt(any_keyword(&["ASC", "DESC"]))));
    let rows = || any_keyword(&["ROWS", "ROW"]);
    let fetch = (any_phrase(&["FETCH NEXT", "FETCH FIRST"]), expression, rows(), keyword("ONLY"));
    let order =
        (phrase("ORDER BY"), keys, opt((keyword("OFFSET"), expression, rows(), opt(fetch))));
    let directive = (name, opt(parenthesis), opt(any_keyword(&["XSINIL", "ABSENT", "BASE64"])));
    let form = alt((
        (any_phrase(&["FOR XML", "FOR JSON"]), separated_list1(mark(','), directive)).map(drop),
        (phrase("FOR UPDATE OF"), separated_list1(mark(','), name_parts)).map(drop),
        any_phrase(&["FOR BROWSE", "FOR READ ONLY", "FOR UPDATE"]).map(drop),
    ));
    (opt(order), opt(form), opt((keyword("OPTION"), parenthesis))).map(drop).parse(input)
}

/// After WITH: the names of common table expressions.
pub(crate) fn common_tables(input: &str) -> Parsed<'_, Vec<String>> {
    let namespaces = value(String::new(), (keyword("XMLNAMESPACES"), parenthesis));
    let table = terminated(plain_name, (opt(parenthesis), keyword("AS"), parenthesis));
    separated_list1(mark(','), alt((namespaces, table.map(String::from)))).parse(input)
}

/// Any `OUTPUT` clauses, and the table that one of them fills.
pub(crate) fn outputs(input: &str) -> Parsed<'_, Option<Vec<String>>> {
    let into = preceded(keyword("INTO"), terminated(object_name, opt(parenthesis)));
    let output = preceded((keyword("OUTPUT"), separated_list1(mark(','), selected)), opt(into));
    many0(output).map(|all| all.into_iter().flatten().next()).parse(input)
}

/// An UPDATE or a DELETE.
#[derive(Clone, Default)]
pub(crate) struct Change {
    /// The table, or an alias that `sources` gives.
    pub(crate) target: Vec<String>,
    pub(crate) sources: Vec<TableSource>,
    pub(crate) assignments: Vec<Assignment>,
    pub(crate) output_into: Option<Vec<String>>,
}

/// After UPDATE.
pub(crate) fn update(input: &str) -> Parsed<'_, Change> {
    let (rest, (target, assignments)) = (preceded(opt(top), target), new_values).parse(input)?;
    change_end(rest, Change { target, assignments, ..Change::default() })
}

/// After DELETE.
pub(crate) fn delete(input: &str) -> Parsed<'_, Change> {
    let (rest, target) = preceded((opt(top), opt(keyword("FROM"))), target).parse(input)?;
    change_end(rest, Change { target, ..Change::default() })
}

fn target(input: &str) -> Parsed<'_, Vec<String>> {
    terminated(object_name, (opt(parenthesis), opt(hints))).parse(input)
}

/// `SET column = value, ...`, and the variables that it sets too.
pub(crate) fn new_values(input: &str) -> Parsed<'_, Vec<Assignment>> {
    let given = alt((keyword("DEFAULT").map(drop), condition.map(drop)));
    let one = alt((
        (variable, assignment_operator, condition)
            .map(|(name, ..)| Some(Assignment::unknown(name))),
        value(None, (object_name, assignment_operator, given)),
        value(None, (object_name, parenthesis)),
    ));
    let (rest, all) = preceded(keyword("SET"), separated_list1(mark(','), one)).parse(input)?;
    Ok((rest, all.into_iter().flatten().collect()))
}

fn change_end(input: &str, change: Change) -> Parsed<'_, Change> {
    let (rest, (output_into, sources, ..)) =
        (outputs, opt(from), opt(filter), query_end).parse(input)?;
    Ok((rest, Change { output_into, sources: sources.unwrap_or_default(), ..change }))
}

/// The names after each FROM and JOIN of a text, however deep in subqueries they are.
pub(crate) fn tables_named_in(mut text: &str) -> Vec<Vec<String>> {
    let mut names = Vec::new();
    while let Ok((rest, (_, word))) = token(text) {
        if word.eq_ignore_ascii_case("FROM") || word.eq_ignore_ascii_case("JOIN") {
            names.extend(object_name(rest).map(|(_, name)| name));
        }
        text = rest;
    }
    names
}

/// The names after each `NEXT VALUE FOR` of a text.
pub(crate) fn sequences_named_in(mut text: &str) -> Vec<Vec<String>> {
    let mut names = Vec::new();
    while let Ok((rest, _)) = token(text) {
        names.extend(
            preceded(phrase("NEXT VALUE FOR"), object_name).parse(text).map(|(_, name)| name),
        );
        text = rest;
    }
    names
}
