//! The statements about views, routines, types and sequences, after their first words.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{consumed, opt, value};
use nom::multi::{many0, separated_list1};
use nom::sequence::{preceded, terminated};
use sqltypes_core::ObjectKind;

use super::kinds::{ObjectStatement, SequenceOption, Statement, Trigger};
use super::tables::dropped_names;
use crate::grammar::clauses::clauses;
use crate::grammar::query::{common_tables, hints, query, tables_named_in};
use crate::grammar::tokens::{
    Parsed, any_keyword, any_phrase, integer, keyword, mark, name, name_parts, owned, phrase,
    string,
};
use crate::grammar::types::type_name;
use crate::grammar::words::{object_name, parenthesis};

fn found(rest: &str, statement: ObjectStatement) -> Parsed<'_, Statement> {
    Ok((rest, Statement::Object(statement)))
}

/// After CREATE or ALTER: a view, or the head of a routine.
pub(super) fn module(input: &str) -> Parsed<'_, Statement> {
    let kind = alt((
        value(ObjectKind::Procedure, any_keyword(&["PROCEDURE", "PROC"])),
        value(ObjectKind::Function, keyword("FUNCTION")),
        value(ObjectKind::Trigger, keyword("TRIGGER")),
        value(ObjectKind::View, keyword("VIEW")),
    ));
    let (rest, (kind, name)) = (kind, name_parts.map(owned)).parse(input)?;
    if kind == ObjectKind::View {
        let (rest, (text, ())) = consumed(view).parse(rest)?;
        return found(rest, ObjectStatement::Facade { kind, name, tables: tables_named_in(text) });
    }
    let (rest, trigger) = opt(trigger).parse(rest)?;
    found(rest, ObjectStatement::Routine { kind, name, trigger })
}

/// After a view's name.
fn view(input: &str) -> Parsed<'_, ()> {
    let options = opt((keyword("WITH"), separated_list1(mark(','), name)));
    let body = (opt((keyword("WITH"), common_tables)), query, opt(phrase("WITH CHECK OPTION")));
    (opt(parenthesis), options, keyword("AS"), body).map(drop).parse(input)
}

/// After the name of a trigger on a table.
fn trigger(input: &str) -> Parsed<'_, Trigger> {
    let runs_as = (phrase("EXECUTE AS"), alt((string, name)));
    let option = alt((runs_as.map(drop), name.map(drop)));
    let options = opt((keyword("WITH"), separated_list1(mark(','), option)));
    let moment = any_phrase(&["FOR", "AFTER", "INSTEAD OF"]);
    let events = separated_list1(mark(','), any_keyword(&["INSERT", "UPDATE", "DELETE"]));
    let (rest, (_, table, _, moment, events)) =
        (keyword("ON"), object_name, options, moment, events).parse(input)?;
    let is_for_insert = events.contains(&"INSERT");
    Ok((rest, Trigger { table, is_instead: moment == "INSTEAD OF", is_for_insert }))
}

pub(super) fn synonym(input: &str) -> Parsed<'_, Statement> {
    let (rest, (name, _, table)) = (object_name, keyword("FOR"), object_name).parse(input)?;
    found(rest, ObjectStatement::Facade { kind: ObjectKind::Synonym, name, tables: vec![table] })
}

pub(super) fn create_type(input: &str) -> Parsed<'_, Statement> {
    let nullability = opt(any_phrase(&["NOT NULL", "NULL"]));
    let alias =
        (type_name, keyword("FROM"), type_name, nullability).map(|(name, _, base, null)| {
            let is_required = null == Some("NOT NULL");
            Statement::Object(ObjectStatement::AliasType { name, base, is_required })
        });
    let of_table = (object_name, phrase("AS TABLE"), parenthesis, opt(hints));
    alt((alias, value(Statement::Harmless, of_table))).parse(input)
}

pub(super) fn create_sequence(input: &str) -> Parsed<'_, Statement> {
    let (rest, (name, options)) = (object_name, many0(sequence_option)).parse(input)?;
    found(rest, ObjectStatement::Sequence { name, is_new: true, options })
}

pub(super) fn alter_sequence(input: &str) -> Parsed<'_, Statement> {
    let (rest, (name, options)) = (object_name, many0(sequence_option)).parse(input)?;
    found(rest, ObjectStatement::Sequence { name, is_new: false, options })
}

fn sequence_option(input: &str) -> Parsed<'_, SequenceOption> {
    let number_after = |words| preceded(phrase(words), integer);
    alt((
        preceded(keyword("AS"), type_name).map(SequenceOption::Type),
        alt((number_after("START WITH"), number_after("RESTART WITH"))).map(SequenceOption::Start),
        value(SequenceOption::Restart, keyword("RESTART")),
        number_after("INCREMENT BY").map(SequenceOption::Step),
        number_after("MINVALUE").map(|least| SequenceOption::Least(Some(least))),
        number_after("MAXVALUE").map(|most| SequenceOption::Most(Some(most))),
        value(SequenceOption::Least(None), phrase("NO MINVALUE")),
        value(SequenceOption::Most(None), phrase("NO MAXVALUE")),
        any_phrase(&["CYCLE", "NO CYCLE"]).map(|words| SequenceOption::Cycles(words == "CYCLE")),
        value(SequenceOption::Cache, (any_phrase(&["CACHE", "NO CACHE"]), opt(integer))),
    ))
    .parse(input)
}

/// After CREATE: something else that a database has, and that a list of its objects should name.
pub(super) fn listed(input: &str) -> Parsed<'_, Statement> {
    let kind = any_phrase(&["security policy", "role", "user"]);
    let (rest, (kind, name)) = terminated((kind, name_parts.map(owned)), clauses).parse(input)?;
    found(rest, ObjectStatement::Create(ObjectKind::Other(kind.into()), name))
}

/// After DROP.
pub(super) fn drop_objects(input: &str) -> Parsed<'_, Statement> {
    #[rustfmt::skip]
    let kind = any_phrase(&[
        "VIEW", "PROCEDURE", "PROC", "FUNCTION", "TRIGGER", "SYNONYM", "SEQUENCE", "SECURITY POLICY",
        "ROLE", "USER",
    ]);
    let scope = opt(any_phrase(&["ON DATABASE", "ON ALL SERVER"]));
    let (rest, (_, names, _)) = (kind, dropped_names, scope).parse(input)?;
    found(rest, ObjectStatement::Drop(names))
}
