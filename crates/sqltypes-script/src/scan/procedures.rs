//! Calls of procedures, triggers, and text that only a server could put together.

use std::collections::HashSet;

use sqltypes_core::message::excerpt;

use super::objects::{Object, Role};
use super::session::{Batch, Session};
use super::stray::has_word;
use super::table_statements;
use crate::columns::Fill;
use crate::grammar::statements::calls::is_system_procedure;
use crate::grammar::statements::kinds::{Argument, ObjectName};
use crate::grammar::tokens::{parts_of_name, token};
use crate::grammar::types::type_name;
use crate::names::is_same;

/// Notes what the strings of a statement could do, if a later EXEC ran them.
pub(super) fn note_strings(batch: &mut Batch, mut text: &str) {
    while let Ok((rest, (_, spelled))) = token(text) {
        if spelled.starts_with('\'') {
            let has = |word: &&str| has_word(spelled, word);
            let drops_table = has(&"DROP") && has(&"TABLE") && !has(&"ALTER");
            batch.has_text_that_adds |= ["INSERT", "MERGE", "INTO"].iter().any(has);
            batch.has_text_that_changes |=
                drops_table || ["UPDATE", "DELETE", "TRUNCATE"].iter().any(has);
        }
        text = rest;
    }
}

/// Notes an EXEC of text that is put together as the script runs. `text` is the statement.
pub(super) fn run_unknown_text(session: &mut Session, line: u64, text: &str) {
    note_strings(&mut session.batch, text);
    let has_rows = || session.catalog.tables.iter().any(|table| !table.entries.is_empty());
    if session.batch.has_text_that_adds || session.batch.has_text_that_changes && has_rows() {
        session.objects.lose_count_of_sequences();
        let text = "EXEC runs text that only a server could put together, and what that does to rows is missing";
        session.warn(line, text);
    }
}

/// Notes a call of a procedure. `text` is the statement.
pub(super) fn call(
    session: &mut Session,
    name: &[String],
    arguments: &[Argument],
    line: u64,
    text: &str,
) {
    if let Some(routine) = session.objects.number_of(name) {
        return note_run(session, routine, line);
    }
    if !is_system_procedure(name) {
        let name = excerpt(&name.join("."));
        let text = format!(
            "EXEC calls {name}, which the script does not define; any rows that it adds or changes are missing"
        );
        return session.warn(line, &text);
    }
    let argument = |place: usize, parameter: &str| {
        let by_name = arguments
            .iter()
            .find(|it| it.parameter.as_ref().is_some_and(|own| is_same(own, parameter)));
        by_name.or(arguments.get(place).filter(|it| it.parameter.is_none()))?.text.as_deref()
    };
    let is_applied = match name[name.len() - 1].to_ascii_lowercase().as_str() {
        "sp_rename" => rename(
            session,
            argument(0, "@objname"),
            argument(1, "@newname"),
            argument(2, "@objtype"),
        ),
        "sp_addtype" => add_type(
            session,
            argument(0, "@typename"),
            argument(1, "@phystype"),
            argument(2, "@nulltype"),
        ),
        "sp_bindefault" => bind_default(session, argument(1, "@objname")),
        "sp_msforeachtable" | "sp_msforeachdb" | "sp_sqlexec" => {
            return run_unknown_text(session, line, text);
        }
        "sp_sequence_get_range" => return session.objects.lose_count_of_sequences(),
        _ => Some(()),
    };
    if is_applied.is_none() {
        session.warn(line, &format!("{} was not applied", excerpt(text)));
    }
}

/// `None` if only a server knows the arguments.
fn rename(
    session: &mut Session,
    old: Option<&str>,
    new: Option<&str>,
    kind: Option<&str>,
) -> Option<()> {
    table_statements::rename(session, &parts_of_name(old?)?, new?, kind.unwrap_or_default());
    Some(())
}

fn add_type(
    session: &mut Session,
    name: Option<&str>,
    base: Option<&str>,
    null: Option<&str>,
) -> Option<()> {
    let is_required = null.is_some_and(|null| is_same(null, "NOT NULL") || is_same(null, "NONULL"));
    session.catalog.add_alias(&type_name(name?).ok()?.1, &type_name(base?).ok()?.1, is_required);
    Some(())
}

/// We do not keep such a default's value, so a row that needs it is left to the server.
fn bind_default(session: &mut Session, column: Option<&str>) -> Option<()> {
    let parts = parts_of_name(column?)?;
    let (column, table) = parts.split_last()?;
    let table = session.catalog.find(table)?;
    let columns = &mut session.catalog.tables[table].columns;
    let column = columns.find(column)?;
    columns.version += 1;
    columns.change(column, |state| state.fill = Fill::Default("a bound default".into()));
    Some(())
}

/// Notes the triggers that an INSERT, or else another change, sets off in a table.
pub(super) fn fire_triggers(session: &mut Session, table: usize, is_insert: bool, line: u64) {
    for number in session.catalog.tables[table].triggers.clone() {
        let Some(Object { name, role: Role::Routine(routine), .. }) = session.objects.get(number)
        else {
            continue;
        };
        let Some(trigger) = routine.trigger.as_ref().filter(|it| it.is_for_insert || !is_insert)
        else {
            continue;
        };
        if trigger.is_instead && is_insert {
            let name = excerpt(&name.join("."));
            let doubt =
                format!("the trigger {name} would run instead of the INSERT, whose rows are read");
            session.catalog.tables[table].note_doubt(&doubt, line);
        }
        note_run(session, number, line);
    }
}

/// What running a routine may write, with the routines that it calls.
#[derive(Default)]
struct Writes {
    filled: Vec<ObjectName>,
    changed: Vec<ObjectName>,
    /// Whether it may write other tables too.
    is_incomplete: bool,
}

fn writes_of(session: &Session, routine: usize) -> Writes {
    let objects = &session.objects;
    let mut writes = Writes::default();
    let mut seen = HashSet::from([routine]);
    let mut waiting = vec![routine];
    while let Some(number) = waiting.pop() {
        let calls = match objects.get(number).map(|object| &object.role) {
            Some(Role::Routine(body)) => {
                writes.filled.extend(body.fills.iter().flat_map(|name| objects.behind(name)));
                writes.changed.extend(body.changes.iter().flat_map(|name| objects.behind(name)));
                writes.is_incomplete |= body.runs_text;
                &body.calls
            }
            Some(Role::Facade(names)) => names,
            _ => continue,
        };
        for name in calls {
            match objects.number_of(name) {
                Some(called) => waiting.extend(seen.insert(called).then_some(called)),
                None => writes.is_incomplete |= !is_system_procedure(name),
            }
        }
    }
    writes
}

/// Notes that a procedure or a trigger of the script is run.
fn note_run(session: &mut Session, routine: usize, line: u64) {
    let Some(object) = session.objects.get(routine) else { return };
    let called = format!("the {} {}", object.kind.as_str(), excerpt(&object.name.join(".")));
    let writes = writes_of(session, routine);
    let is_local = |name: &ObjectName| match name.last() {
        Some(own) if own.starts_with('#') => session.catalog.find(name).is_none(),
        Some(own) => own.starts_with('@'),
        None => true,
    };
    let filled: Vec<_> = writes.filled.into_iter().filter(|name| !is_local(name)).collect();
    if !filled.is_empty() || writes.is_incomplete {
        session.objects.lose_count_of_sequences();
    }
    for name in filled {
        let table = session.catalog.find_or_add(&name);
        let doubt = format!("{called} was not run, and the rows that it inserts are missing");
        session.catalog.tables[table].note_doubt(&doubt, line);
    }
    for name in writes.changed {
        let Some(table) = session.catalog.find(&name) else { continue };
        let draft = &mut session.catalog.tables[table];
        // A trigger may change the very rows that set it off.
        if !draft.entries.is_empty() || draft.triggers.contains(&routine) {
            draft.note_doubt(&format!("{called} was not run, and it may change the rows"), line);
        }
    }
    if writes.is_incomplete {
        session.warn(
            line,
            &format!("{called} was not run, and any rows that it adds or changes are missing"),
        );
    }
}
