//! The statements about tables, their indexes and their databases, after their first words.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{consumed, map_opt, not, opt, value};
use nom::multi::{many_m_n, separated_list1};
use nom::sequence::{preceded, separated_pair, terminated};

use super::kinds::{ObjectName, Statement, TableStatement};
use crate::grammar::alterations::alteration;
use crate::grammar::clauses::{clauses, named_clauses};
use crate::grammar::definitions::{elements, index_after_name, index_kind, storage};
use crate::grammar::expression::{expression, expression_text};
use crate::grammar::query::{Change, hints};
use crate::grammar::tokens::{
    Parsed, any_keyword, any_phrase, in_parentheses, keyword, mark, name, name_parts, owned,
    parts_of_name, phrase, string, token,
};
use crate::grammar::words::{object_name, parenthesis, plain_name};

fn found(rest: &str, statement: TableStatement) -> Parsed<'_, Statement> {
    Ok((rest, Statement::Table(statement)))
}

pub(super) fn create(input: &str) -> Parsed<'_, Statement> {
    let graph = opt(any_phrase(&["AS NODE", "AS EDGE"]));
    let (rest, (name, mut elements, _, ())) =
        (consumed(name_parts), elements, graph, storage).parse(input)?;
    let (spelled, name) = name;
    if let Some((_, lines)) = &mut elements.unread {
        *lines += spelled.matches('\n').count();
    }
    found(rest, TableStatement::Create(owned(name), elements))
}

pub(super) fn alter(input: &str) -> Parsed<'_, Statement> {
    let (rest, (name, alteration)) = (name_parts.map(owned), alteration).parse(input)?;
    found(rest, TableStatement::Alter(name, alteration))
}

pub(super) fn drop_tables(input: &str) -> Parsed<'_, Statement> {
    let (rest, names) = dropped_names(input)?;
    found(rest, TableStatement::Drop(names))
}

/// `[IF EXISTS] name, ...`.
pub(super) fn dropped_names(input: &str) -> Parsed<'_, Vec<ObjectName>> {
    preceded(opt(phrase("IF EXISTS")), separated_list1(mark(','), object_name)).parse(input)
}

pub(super) fn truncate(input: &str) -> Parsed<'_, Statement> {
    match (object_name, opt(hints)).parse(input)? {
        (rest, (name, None)) => found(rest, TableStatement::Truncate(name)),
        // Which rows a partition has is known only to the server.
        (rest, (target, Some(_))) => {
            Ok((rest, Statement::Change(Change { target, ..Change::default() })))
        }
    }
}

/// After UPDATETEXT or WRITETEXT: `table.column`, a pointer and some values.
pub(super) fn change_of_text(input: &str) -> Parsed<'_, Statement> {
    let value = alt((phrase("WITH LOG"), expression.map(drop)));
    let (rest, mut target) = terminated(object_name, many_m_n(1, 6, value)).parse(input)?;
    target.pop();
    Ok((rest, Statement::Change(Change { target, ..Change::default() })))
}

/// After CREATE: `[UNIQUE] INDEX name ON table (columns)`.
pub(super) fn create_index(input: &str) -> Parsed<'_, Statement> {
    let (rest, (kind, _, name, _, table)) =
        (index_kind, keyword("INDEX"), name, keyword("ON"), object_name).parse(input)?;
    let (rest, index) = index_after_name(rest, &name, kind)?;
    // A spatial or an XML index goes on with options of its own.
    let (rest, _) = opt((any_keyword(&["USING", "FOR"]), named_clauses)).parse(rest)?;
    found(rest, TableStatement::CreateIndex(table, index.into()))
}

pub(super) fn alter_index(input: &str) -> Parsed<'_, Statement> {
    let index = alt((value(None, keyword("ALL")), name.map(|name| Some(name.into()))));
    let action = alt((
        value(Some(false), keyword("DISABLE")),
        value(Some(true), keyword("REBUILD")),
        value(None, any_keyword(&["REORGANIZE", "SET", "RESUME", "PAUSE", "ABORT"])),
    ));
    match (index, keyword("ON"), object_name, action, clauses).parse(input)? {
        (rest, (index, _, table, Some(is_on), ())) => {
            found(rest, TableStatement::SwitchIndex { table, index, is_on })
        }
        (rest, _) => Ok((rest, Statement::Harmless)),
    }
}

pub(super) fn drop_indexes(input: &str) -> Parsed<'_, Statement> {
    let on_table = separated_pair(plain_name, keyword("ON"), terminated(object_name, opt(hints)))
        .map(|(index, table)| (table, index.into()));
    let after_dot = map_opt(object_name, |mut table| table.pop().map(|index| (table, index)));
    let all = separated_list1(mark(','), alt((on_table, after_dot)));
    let (rest, indexes) = preceded(opt(phrase("IF EXISTS")), all).parse(input)?;
    found(rest, TableStatement::DropIndexes(indexes))
}

/// After ALTER SCHEMA: `name TRANSFER [class::] object`.
pub(super) fn transfer(input: &str) -> Parsed<'_, Statement> {
    let class = opt((many_m_n(1, 3, name), mark(':'), mark(':')));
    let (rest, (schema, _, _, object)) =
        (name, keyword("TRANSFER"), class, object_name).parse(input)?;
    found(rest, TableStatement::Transfer { object, schema: schema.into() })
}

/// After DBCC CHECKIDENT: `(table [, RESEED [, value]])`.
pub(super) fn reseed(input: &str) -> Parsed<'_, Statement> {
    let table = alt((map_opt(string, |text| parts_of_name(&text)), object_name));
    let action =
        preceded(mark(','), (alt((string, name)), opt(preceded(mark(','), expression_text))));
    let (rest, (table, action)) =
        terminated(in_parentheses((table, opt(action))), clauses).parse(input)?;
    match action {
        Some((word, _)) if word.eq_ignore_ascii_case("NORESEED") => Ok((rest, Statement::Harmless)),
        _ => {
            let value = action.and_then(|(_, value)| value);
            found(rest, TableStatement::Reseed(table, value.map(String::from)))
        }
    }
}

/// After CREATE DATABASE or ALTER DATABASE. Of all their options, only the collation matters.
pub(super) fn database(input: &str) -> Parsed<'_, Statement> {
    let other_object = any_phrase(&["AUDIT SPECIFICATION", "ENCRYPTION KEY", "SCOPED CREDENTIAL"]);
    let scoped = any_phrase(&["SCOPED CONFIGURATION FOR SECONDARY", "SCOPED CONFIGURATION"]);
    let which = preceded(not(other_object), alt((scoped.map(drop), plain_name.map(drop))));
    let setting = (keyword("SET"), name, named_clauses).map(drop);
    let (rest, (mut text, ())) = preceded(which, consumed(alt((setting, clauses)))).parse(input)?;
    while let Ok((after, _)) = alt((parenthesis.map(drop), token.map(drop))).parse(text) {
        if let Ok((_, collation)) = preceded(keyword("COLLATE"), name).parse(text) {
            return found(rest, TableStatement::Collation(collation.into()));
        }
        text = after;
    }
    Ok((rest, Statement::Harmless))
}

pub(super) fn drop_databases(input: &str) -> Parsed<'_, Statement> {
    let other_object = any_phrase(&["AUDIT SPECIFICATION", "ENCRYPTION KEY", "SCOPED CREDENTIAL"]);
    let (rest, names) = preceded(not(other_object), dropped_names).parse(input)?;
    found(rest, TableStatement::DropDatabases(names.concat()))
}
