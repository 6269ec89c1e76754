//! What the scan does at an INSERT.

use std::sync::Arc;

use nom::Parser;
use nom::combinator::{eof, opt, peek};
use sqltypes_core::message::found;
use sqltypes_core::{Result, error};

use super::flow::Chance;
use super::rows::{Inserting, QUERY, admit};
use super::session::Session;
use super::window::{Verdict, Window};
use super::{changes, stray};
use crate::grammar::fast_path::{Extent, Signs, head_like};
use crate::grammar::inserts::{Source, insert_head, select_from_rows};
use crate::grammar::query::{query_end, tables_named_in};
use crate::grammar::select::{Sequel, guard, sequel};
use crate::grammar::statements::calls::execute;
use crate::grammar::tokens::{gap, keyword, mark, owned, word};
use crate::segment::{Derived, Insertion};

/// The last plain INSERT. Most often the next has the same head, which then needs no parsing.
pub(super) struct LastInsert {
    table: usize,
    insertion: Arc<Insertion>,
    has_names: bool,
}

/// An INSERT's head, once its table and columns have been noted.
struct NotedHead {
    table: usize,
    source: Source,
    columns: Option<Vec<String>>,
    /// The statement's text after the word INSERT.
    text: String,
}

/// After the word INSERT, which is at `start`.
#[inline]
pub(super) fn insert(
    window: &mut Window<'_>,
    session: &mut Session,
    last_insert: &mut Option<LastInsert>,
    start: usize,
) -> Result<()> {
    let is_sure = session.course().chance == Chance::Sure;
    if let Some(last) = last_insert.as_mut().filter(|_| is_sure)
        && take_same_head(window, session, last).is_some()
    {
        session.batch.last_filled = Some(last.table);
        return plain_rows(window, session, last);
    }
    *last_insert = None;
    let line = window.line_at(start);
    let Some(head) = take_head(window, session, start, line)? else {
        return lacks_table(window, session, start);
    };
    let NotedHead { table, source, columns, text } = head;
    if source == Source::Values {
        let own = LastInsert {
            table,
            insertion: Insertion::Values(text).into(),
            has_names: columns.is_some(),
        };
        plain_rows(window, session, &own)?;
        *last_insert = is_sure.then_some(own);
        return Ok(());
    }
    session.segments.close();
    let excerpt = window.excerpt_at(start);
    let is_unnamed = columns.is_none();
    let insertion = Some(Insertion::Select(columns.clone()).into());
    let mut inserting = Inserting { window, session, table, insertion, is_unnamed, line, excerpt };
    other_rows(&mut inserting, source, columns)?;
    session.segments.close();
    Ok(())
}

/// Takes a head that is the last one again, or differs only in its columns.
#[inline]
fn take_same_head(
    window: &mut Window<'_>,
    session: &mut Session,
    last: &mut LastInsert,
) -> Option<()> {
    let Insertion::Values(head) = &*last.insertion else { return None };
    let rest = window.rest();
    let mut length = head.len();
    if !rest
        .strip_prefix(head.as_str())
        .is_some_and(|after| after.starts_with([' ', '(', '\r', '\n']))
    {
        let draft = &mut session.catalog.tables[last.table];
        let mut names_identity = false;
        length = head_like(head, rest, |name| {
            names_identity |= draft.is_identity(name)?;
            Some(())
        })?;
        draft.note_identity(names_identity);
        last.insertion = Insertion::Values(rest[..length].into()).into();
    }
    window.at += length;
    Some(())
}

/// `None` if no table follows the word INSERT.
fn take_head(
    window: &mut Window<'_>,
    session: &mut Session,
    start: usize,
    line: u64,
) -> Result<Option<NotedHead>> {
    loop {
        let (head, end) = match window.judge(insert_head(window.rest())) {
            Verdict::Taken(head, end) => (head, end),
            Verdict::Mismatch => return Ok(None),
            Verdict::NeedsMore => {
                window.read_more()?;
                continue;
            }
        };
        if head.source == Source::Unknown && is_last_word(&window.text()[end..]) {
            return Err(window.cut_short(start));
        }
        let is_run = session.course().chance != Chance::Skipped;
        if let Some(filled) = head.output_into.as_ref().filter(|_| is_run) {
            changes::note_rows_of_query(session, filled, line);
        }
        let table = admit(session, &head.target, line);
        let draft = &mut session.catalog.tables[table];
        draft.is_sure |=
            matches!(head.source, Source::Values | Source::DefaultValues | Source::Select);
        if let Some(names) = &head.columns {
            draft.note_columns(names)?;
        }
        let text = window.text()[window.at..end].into();
        let noted =
            NotedHead { table, source: head.source, columns: head.columns.map(owned), text };
        window.at = end;
        return Ok(Some(noted));
    }
}

/// For an INSERT or a MERGE at `start` that no table's name follows.
pub(super) fn lacks_table(
    window: &mut Window<'_>,
    session: &mut Session,
    start: usize,
) -> Result<()> {
    if is_last_word(window.rest()) {
        return Err(window.cut_short(start));
    }
    if (opt(keyword("INTO")), mark('`')).parse(window.rest()).is_ok() {
        let cause = "expected the name of a table; backticks would make this MySQL's script, not SQL Server's";
        return Err(window.placed(error!(Syntax, "{cause}"), start));
    }
    window.at = start;
    stray::report(window, session)
}

/// Whether the text has no more than a word or a dot.
fn is_last_word(text: &str) -> bool {
    (gap, opt(word), opt(mark('.')), gap, eof).parse(text).is_ok()
}

#[inline]
fn plain_rows(window: &mut Window<'_>, session: &mut Session, head: &LastInsert) -> Result<()> {
    let mut inserting = Inserting {
        window,
        session,
        table: head.table,
        insertion: Some(head.insertion.clone()),
        is_unnamed: !head.has_names,
        line: 0,
        excerpt: String::new(),
    };
    let is_whole = inserting.rows_in_parentheses()?;
    inserting.window.skip_gap()?;
    let cause = match inserting.window.rest().bytes().next() {
        _ if !is_whole => "expected a row in parentheses after VALUES and after each comma",
        Some(b'(') => "expected a comma before this row",
        Some(b'O' | b'o') => return inserting.window.take(query_end).map(drop),
        _ => return Ok(()),
    };
    let window = &mut *inserting.window;
    (inserting.line, inserting.excerpt) = (window.line_at(window.at), window.excerpt_at(window.at));
    inserting.refuse(cause);
    stray::pass_rest(inserting.window)
}

/// Takes the rows of an INSERT that has no plain VALUES.
fn other_rows(
    inserting: &mut Inserting<'_, '_>,
    source: Source,
    columns: Option<Vec<String>>,
) -> Result<()> {
    match source {
        Source::Select => return select(inserting, columns),
        Source::DefaultValues => {
            inserting.draft().note_columns(&[""; 0])?;
            inserting.insertion = Some(Insertion::DefaultValues.into());
            inserting.is_unnamed = false;
            return inserting.add_row(Extent {
                length: "VALUES".len(),
                width: 0,
                signs: Signs::default(),
            });
        }
        Source::Procedure => {
            inserting.refuse("the rows come from a procedure, so only a server could find them");
            inserting.window.take(execute)?;
            return Ok(());
        }
        Source::File => {
            inserting.refuse("the rows are in another file, which can be converted by itself")
        }
        Source::Values | Source::Unknown => {
            let next = gap(inserting.window.rest()).map_or("", |(rest, _)| rest);
            if (mark('('), keyword("SELECT")).parse(next).is_err() {
                // What follows is reported too, since it may be meant for another table.
                inserting.refuse(&format!(
                    "expected a list of columns, VALUES or SELECT, found {}",
                    found(next)
                ));
                return Ok(());
            }
            inserting.refuse(QUERY);
        }
    }
    stray::pass_rest(inserting.window)
}

/// After INSERT's SELECT.
fn select(inserting: &mut Inserting<'_, '_>, columns: Option<Vec<String>>) -> Result<()> {
    let first_entry = inserting.draft().entries.len();
    let is_readable = match inserting.window.take(select_from_rows)? {
        None => {
            let is_readable = inserting.rows_after_select()?.is_some();
            if !is_readable {
                inserting.refuse(QUERY);
            }
            is_readable
        }
        Some((expressions, syntax)) => {
            let derived = inserting.derived_rows(syntax)?;
            let next = inserting
                .window
                .take(|text| (opt(guard.map(String::from)), peek(sequel)).parse(text))?;
            let (guard, sequel) = next.unwrap_or((None, Sequel::Query));
            let derived = derived.filter(|_| sequel == Sequel::Nothing);
            let is_readable = derived.is_some();
            let mapped = derived.map(|derived| Derived { columns, expressions, ..derived });
            inserting.settle_derived(first_entry, mapped.ok_or(QUERY))?;
            if let Some(guard) = guard {
                note_guard_of_derived(inserting, &guard, first_entry);
            }
            is_readable
        }
    };
    if is_readable {
        inserting.window.take(query_end).map(drop)
    } else {
        stray::pass_rest(inserting.window)
    }
}

/// Such a guard is asked anew for each row, so it is known to hold only while its tables are empty.
fn note_guard_of_derived(inserting: &mut Inserting<'_, '_>, guard: &str, first_entry: usize) {
    let catalog = &inserting.session.catalog;
    let had_rows = |table: usize| match table == inserting.table {
        true => first_entry > 0,
        false => !catalog.tables[table].entries.is_empty(),
    };
    if tables_named_in(guard).iter().filter_map(|name| catalog.find(name)).any(had_rows) {
        let line = inserting.line;
        let doubt =
            "WHERE NOT EXISTS may keep out some of a statement's rows, and all of them are read";
        inserting.draft().note_doubt(doubt, line);
    }
}
