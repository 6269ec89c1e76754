//! The statements that change rows or add some in a way that only a server can follow.

use super::flow::Chance;
use super::procedures;
use super::session::Session;
use crate::grammar::query::{Change, tables_named_in};
use crate::grammar::statements::kinds::ObjectName;
use crate::names::is_same;

/// The table that an UPDATE or a DELETE names, even if by an alias. It is empty for a derived table.
pub(super) fn target_of(change: &Change) -> ObjectName {
    let [only] = &change.target[..] else { return change.target.clone() };
    let mut sources = change.sources.iter();
    let by_alias =
        sources.clone().find(|it| it.alias.as_ref().is_some_and(|own| is_same(own, only)));
    let by_last_part = || sources.find(|it| it.name.last().is_some_and(|own| is_same(own, only)));
    by_alias.or_else(by_last_part).map_or(&change.target, |source| &source.name).clone()
}

/// Notes an UPDATE, a DELETE or one of their kin, whose first words and text are given.
pub(super) fn change(
    session: &mut Session,
    change: &Change,
    words: &'static str,
    line: u64,
    text: &str,
) {
    let target = target_of(change);
    let names = match (&target[..], session.batch.common_tables.take()) {
        ([], _) => tables_named_in(text),
        ([only], Some((names, tables))) if names.iter().any(|name| is_same(name, only)) => tables,
        _ => vec![target],
    };
    for name in names {
        note_change(session, &name, words, line);
    }
    if let Some(table) = &change.output_into {
        note_rows_of_query(session, table, line);
    }
}

/// Notes a statement that would change the rows behind this name.
pub(super) fn note_change(session: &mut Session, name: &[String], words: &'static str, line: u64) {
    // An INSERT through a view gives the view rows of its own here.
    for name in session.objects.behind(name).iter().map(Vec::as_slice).chain([name]) {
        let Some(table) = session.catalog.find(name) else { continue };
        session.catalog.tables[table].note_change(words, line);
        if !session.catalog.tables[table].entries.is_empty() {
            procedures::fire_triggers(session, table, false, line);
        }
    }
}

/// Notes the INTO of a SELECT, which creates its table.
pub(super) fn select_into(session: &mut Session, name: &[String], line: u64) {
    let table = session.catalog.find_or_add(name);
    let is_sure = session.course().chance == Chance::Sure;
    let draft = &mut session.catalog.tables[table];
    if is_sure && draft.dropped_at.take().is_some() {
        session.segments.empty(draft);
        draft.drop_definition();
    }
    note_rows_of_query(session, name, line);
}

/// Notes the INTO of a SELECT or an OUTPUT.
pub(super) fn note_rows_of_query(session: &mut Session, name: &[String], line: u64) {
    session.rely_on_guards();
    session.batch.last_filled = None;
    let table = session.catalog.find_or_add(name);
    let doubt = "INTO adds the rows of a query, which only a server could run; they are missing";
    session.catalog.tables[table].note_doubt(doubt, line);
}
