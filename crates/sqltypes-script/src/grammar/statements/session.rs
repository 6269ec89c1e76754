//! Variables, settings and sqlcmd's commands, after their first words.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till};
use nom::character::complete::{alpha1, space0};
use nom::combinator::{opt, peek, value};
use nom::multi::{many0_count, separated_list1};
use nom::sequence::{preceded, terminated};
use sqltypes_core::temporal::DateOrder;

use super::kinds::{Declaration, Setting, Statement};
use crate::grammar::dates::order_of_language;
use crate::grammar::definitions::elements;
use crate::grammar::expression::{expression, expression_text};
use crate::grammar::query::{Assignment, assignment, common_tables, query};
use crate::grammar::tokens::{
    MISMATCH, Parsed, any_keyword, any_phrase, keyword, mark, name, phrase, string,
};
use crate::grammar::types::type_name;
use crate::grammar::words::{object_name, parenthesis, plain_name, variable};

/// The settings that are ON or OFF, and that change no row which a script inserts.
#[rustfmt::skip]
const HARMLESS_SWITCHES: &[&str] = &[
    "ANSI_DEFAULTS", "ANSI_NULL_DFLT_OFF", "ANSI_NULL_DFLT_ON", "ANSI_NULLS", "ANSI_PADDING",
    "ANSI_WARNINGS", "ARITHABORT", "ARITHIGNORE", "CONCAT_NULL_YIELDS_NULL",
    "CURSOR_CLOSE_ON_COMMIT", "FORCEPLAN", "NOCOUNT", "NO_BROWSETABLE", "NUMERIC_ROUNDABORT",
    "QUOTED_IDENTIFIER", "REMOTE_PROC_TRANSACTIONS", "RESULT_SET_CACHING", "XACT_ABORT",
    "STATISTICS IO", "STATISTICS PROFILE", "STATISTICS TIME", "STATISTICS XML", "IO", "TIME",
];

/// The settings under which statements are compiled and not run.
const COMPILING_SWITCHES: &[&str] =
    &["NOEXEC", "PARSEONLY", "FMTONLY", "SHOWPLAN_ALL", "SHOWPLAN_TEXT", "SHOWPLAN_XML"];

pub(super) fn declare(input: &str) -> Parsed<'_, Statement> {
    let cursor = (name, opt(keyword("AS")), many0_count(cursor_option), cursor_query);
    let table = (variable, opt(keyword("AS")), keyword("TABLE"), elements)
        .map(|(name, _, _, elements)| Declaration::Table(name.into(), elements));
    let first_value = opt(preceded(mark('='), expression_text.map(String::from)));
    let scalar = (variable, opt(keyword("AS")), peek(plain_name), type_name, first_value).map(
        |(name, _, _, of, expression)| Declaration::Variable { name: name.into(), of, expression },
    );
    alt((
        value(Statement::Harmless, cursor),
        separated_list1(mark(','), alt((table, scalar))).map(Statement::Declare),
    ))
    .parse(input)
}

fn cursor_option(input: &str) -> Parsed<'_, &str> {
    #[rustfmt::skip]
    const WORDS: &[&str] = &[
        "CURSOR", "INSENSITIVE", "SCROLL", "LOCAL", "GLOBAL", "FORWARD_ONLY", "STATIC", "KEYSET",
        "DYNAMIC", "FAST_FORWARD", "READ_ONLY", "SCROLL_LOCKS", "OPTIMISTIC", "TYPE_WARNING",
    ];
    any_keyword(WORDS)(input)
}

fn cursor_query(input: &str) -> Parsed<'_, ()> {
    (keyword("FOR"), opt((keyword("WITH"), common_tables)), query).map(drop).parse(input)
}

pub(super) fn set(input: &str) -> Parsed<'_, Statement> {
    let cursor = (variable, mark('='), many0_count(cursor_option), cursor_query);
    let member = (mark('.'), name, alt((parenthesis.map(drop), (mark('='), expression).map(drop))));
    alt((
        value(Statement::Harmless, cursor),
        assignment.map(|assignment| Statement::Assign(vec![assignment])),
        terminated(variable, member).map(|name| Statement::Assign(vec![Assignment::unknown(name)])),
        setting.map(Statement::Setting),
        switches,
        value(Statement::Harmless, harmless_setting),
    ))
    .parse(input)
}

fn setting(input: &str) -> Parsed<'_, Setting> {
    let given = || alt((string, plain_name));
    alt((
        preceded(keyword("DATEFORMAT"), given().map(|name| DateOrder::named(&name)))
            .map(Setting::DateOrder),
        preceded(keyword("LANGUAGE"), given().map(|name| order_of_language(&name)))
            .map(Setting::DateOrder),
        preceded(keyword("ROWCOUNT"), expression_text).map(|count| Setting::RowLimit(count != "0")),
    ))
    .parse(input)
}

/// `name, name ON`.
fn switches(input: &str) -> Parsed<'_, Statement> {
    let switch = alt((
        any_phrase(HARMLESS_SWITCHES),
        any_phrase(COMPILING_SWITCHES),
        any_phrase(&["IMPLICIT_TRANSACTIONS"]),
    ));
    let (rest, (names, is_on)) = (separated_list1(mark(','), switch), on_or_off).parse(input)?;
    let statement = if names.iter().any(|name| COMPILING_SWITCHES.contains(name)) {
        Statement::Setting(Setting::NotRun(is_on))
    } else if names.contains(&"IMPLICIT_TRANSACTIONS") || names.contains(&"ANSI_DEFAULTS") {
        Statement::Setting(Setting::ImplicitTransactions(is_on))
    } else {
        Statement::Harmless
    };
    Ok((rest, statement))
}

fn on_or_off(input: &str) -> Parsed<'_, bool> {
    any_keyword(&["ON", "OFF"]).map(|word| word == "ON").parse(input)
}

fn harmless_setting(input: &str) -> Parsed<'_, ()> {
    #[rustfmt::skip]
    let with_value = any_keyword(&[
        "CONTEXT_INFO", "DATEFIRST", "DEADLOCK_PRIORITY", "FIPS_FLAGGER", "LOCK_TIMEOUT",
        "QUERY_GOVERNOR_COST_LIMIT", "TEXTSIZE",
    ]);
    #[rustfmt::skip]
    let level = any_phrase(&[
        "READ UNCOMMITTED", "READ COMMITTED", "REPEATABLE READ", "SNAPSHOT", "SERIALIZABLE",
    ]);
    alt((
        (keyword("IDENTITY_INSERT"), object_name, on_or_off).map(drop),
        (with_value, expression).map(drop),
        (any_keyword(&["TRANSACTION", "TRAN"]), phrase("ISOLATION LEVEL"), level).map(drop),
    ))
    .parse(input)
}

pub(super) fn use_database(input: &str) -> Parsed<'_, Statement> {
    plain_name.map(|name| Statement::Setting(Setting::Database(name.into()))).parse(input)
}

pub(super) fn fetch(input: &str) -> Parsed<'_, Statement> {
    let place = alt((
        any_keyword(&["NEXT", "PRIOR", "FIRST", "LAST"]).map(drop),
        (any_keyword(&["ABSOLUTE", "RELATIVE"]), expression).map(drop),
    ));
    let cursor = (opt(place), opt(keyword("FROM")), opt(keyword("GLOBAL")), plain_name);
    let variables = separated_list1(mark(','), variable.map(Assignment::unknown));
    let (rest, found) = preceded(cursor, opt(preceded(keyword("INTO"), variables))).parse(input)?;
    Ok((rest, Statement::Assign(found.unwrap_or_default())))
}

/// A line for sqlcmd, such as `:r more.sql`.
pub(super) fn sqlcmd_command(input: &str) -> Parsed<'_, Statement> {
    let line = || take_till(|it| it == '\r' || it == '\n');
    let shell = value("!!", alt((tag(":!!"), tag("!!"))));
    let (rest, (command, _, arguments)) =
        (alt((shell, preceded(tag(":"), alpha1))), space0, line()).parse(input)?;
    let statement = match command.to_ascii_lowercase().as_str() {
        "setvar" => {
            let (name, given) = arguments.split_once([' ', '\t']).unwrap_or((arguments, ""));
            Statement::SetVariable(name.into(), variable_value(given.trim_start()))
        }
        "!!" | "r" | "exit" | "quit" | "reset" | "ed" => Statement::Untraceable,
        "on" | "out" | "error" | "connect" | "xml" | "list" | "listvar" | "perftrace" | "help"
        | "serverlist" => Statement::Harmless,
        _ => return Err(MISMATCH),
    };
    Ok((rest, statement))
}

/// A value with spaces stands in double quotes.
fn variable_value(given: &str) -> String {
    match name(given) {
        Ok((_, quoted)) if given.starts_with('"') => quoted.into(),
        _ => given.split_whitespace().next().unwrap_or_default().into(),
    }
}
