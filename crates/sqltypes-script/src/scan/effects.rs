//! What each statement that has no rows of its own does to the session.

use sqltypes_core::Result;
use sqltypes_core::message::excerpt;

use super::flow::{Chance, Course};
use super::objects::{Object, Role};
use super::sequences::Sequence;
use super::session::Session;
use super::{assignments, changes, guards, procedures, stray, table_statements};
use crate::grammar::query::{Assignment, sequences_named_in, tables_named_in};
use crate::grammar::statements::kinds::{
    Call, Callee, Control, Declaration, ObjectStatement, Setting, Statement, TableStatement,
};
use crate::warning::{Warning, WarningKind};

/// A statement as the script has it.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    /// The statement's first words, as the table of statements has them.
    pub(super) words: &'static str,
    pub(super) line: u64,
    pub(super) text: &'a str,
}

/// Applies a statement, if it is run.
pub(super) fn apply(session: &mut Session, statement: Statement, place: Place<'_>) -> Result<()> {
    match statement {
        Statement::Control(control) => {
            follow(session, control, place);
            return Ok(());
        }
        Statement::CommonTables(names) => {
            session.batch.common_tables = Some((names, tables_named_in(place.text)));
            return Ok(());
        }
        // sqlcmd runs its commands whatever the server would skip.
        Statement::Untraceable if place.words == "sqlcmd" => tell_untraceable(session, place),
        Statement::Setting(Setting::NotRun(is_on)) => set_compiling(session, is_on, place.line),
        Statement::Declare(declarations) => declare(session, declarations, place)?,
        other => {
            if matches!(other, Statement::Change(_) | Statement::Call(_) | Statement::Table(_)) {
                session.rely_on_guards();
            }
            if session.course().chance != Chance::Skipped {
                run(session, other, place)?;
            }
        }
    }
    session.batch.common_tables = None;
    session.batch.flow.end_statement();
    Ok(())
}

fn run(session: &mut Session, statement: Statement, place: Place<'_>) -> Result<()> {
    let Place { line, text, .. } = place;
    match statement {
        Statement::Setting(setting) => set(session, setting, place),
        Statement::Assign(all) => {
            procedures::note_strings(&mut session.batch, text);
            assignments::assign_all(session, all);
        }
        Statement::Select(query) => {
            procedures::note_strings(&mut session.batch, text);
            if query.assignments.iter().all(|assignment| assignment.expression.is_none()) {
                lose_count_of_sequences_in(session, text);
            }
            assignments::assign_all(session, query.assignments);
            if let Some(table) = query.into {
                changes::select_into(session, &table, line);
            }
        }
        Statement::Change(change) => {
            lose_count_of_sequences_in(session, text);
            changes::change(session, &change, place.words, line, text);
            assignments::assign_all(session, change.assignments);
        }
        Statement::Call(Call { callee, outputs }) => {
            match callee {
                Callee::Procedure(name, arguments) => {
                    procedures::call(session, &name, &arguments, line, text);
                }
                _ => procedures::run_unknown_text(session, line, text),
            }
            end_call(session, &outputs);
        }
        Statement::Table(statement) => table_statements::apply(session, statement, line)?,
        Statement::Object(statement) => define(session, statement),
        Statement::Untraceable => tell_untraceable(session, place),
        _ => {}
    }
    Ok(())
}

fn tell_untraceable(session: &mut Session, place: Place<'_>) {
    let statement = excerpt(place.text);
    let text =
        format!("{statement} was not applied, so any rows that it adds or changes are missing");
    session.warn(place.line, &text);
}

fn lose_count_of_sequences_in(session: &mut Session, text: &str) {
    if session.objects.has_sequences() && !sequences_named_in(text).is_empty() {
        session.objects.lose_count_of_sequences();
    }
}

/// Notes what any EXEC leaves unknown. `outputs` are the variables that get its results.
pub(super) fn end_call(session: &mut Session, outputs: &[String]) {
    if session.course().chance != Chance::Skipped {
        session.batch.last_filled = None;
        assignments::assign_all(
            session,
            outputs.iter().map(|it| Assignment::unknown(it)).collect(),
        );
    }
}

/// A declaration holds for the rest of its batch even if it is not run.
fn declare(session: &mut Session, declarations: Vec<Declaration>, place: Place<'_>) -> Result<()> {
    procedures::note_strings(&mut session.batch, place.text);
    for declaration in declarations {
        match declaration {
            Declaration::Variable { name, of, expression } => {
                assignments::declare(session, &name, &of, expression);
            }
            Declaration::Table(name, elements) => {
                let create = TableStatement::Create(vec![name], elements);
                table_statements::apply(session, create, place.line)?;
            }
        }
    }
    Ok(())
}

fn set_compiling(session: &mut Session, is_on: bool, line: u64) {
    session.rely_on_guards();
    let own = session.batch.flow.course();
    let compiling = &mut session.settings.compiling;
    match own.chance {
        _ if is_on => *compiling = compiling.and(own.after_stop("SET NOEXEC or its like", line)),
        Chance::Sure => *compiling = Course::default(),
        Chance::Doubtful if compiling.chance == Chance::Skipped => {
            compiling.chance = Chance::Doubtful
        }
        _ => {}
    }
}

fn set(session: &mut Session, setting: Setting, place: Place<'_>) {
    let is_sure = session.course().chance == Chance::Sure;
    let settings = &mut session.settings;
    match setting {
        Setting::Database(name) => session.catalog.database = Some(name),
        Setting::DateOrder(order) => {
            settings.date_order = order.filter(|_| is_sure);
            if settings.date_order.is_none() {
                let statement = excerpt(place.text);
                let text =
                    format!("only a server knows the order of day and month after {statement}");
                session.warn(place.line, &text);
            }
        }
        Setting::RowLimit(true) => settings.row_limit = Some(place.line),
        Setting::RowLimit(false) if is_sure => settings.row_limit = None,
        Setting::ImplicitTransactions(is_on) => settings.has_implicit_transactions = is_on,
        Setting::RowLimit(false) | Setting::NotRun(_) => {}
    }
}

/// Notes a procedure, a function or a trigger, once its body has been read.
pub(super) fn add_routine(session: &mut Session, routine: Object) {
    if session.course().chance == Chance::Skipped {
        return;
    }
    let table = match &routine.role {
        Role::Routine(body) => {
            body.trigger.as_ref().map(|it| session.catalog.find_or_add(&it.table))
        }
        _ => None,
    };
    let number = session.objects.add(routine);
    if let Some(table) = table {
        session.catalog.tables[table].triggers.push(number);
    }
}

fn define(session: &mut Session, statement: ObjectStatement) {
    let is_sure = session.course().chance == Chance::Sure;
    let Session { catalog, objects, .. } = session;
    match statement {
        ObjectStatement::Facade { kind, name, tables } => {
            objects.add(Object { kind, name, role: Role::Facade(tables) });
        }
        ObjectStatement::Create(kind, name) | ObjectStatement::Routine { kind, name, .. } => {
            objects.add(Object { kind, name, role: Role::None });
        }
        ObjectStatement::AliasType { name, base, is_required } => {
            catalog.add_alias(&name, &base, is_required);
        }
        ObjectStatement::Sequence { name, is_new: true, options } => {
            let sequence = Sequence::new(&options, |name| catalog.type_named(name).declared.base);
            let kind = sqltypes_core::ObjectKind::Sequence;
            objects.add(Object { kind, name, role: Role::Sequence(sequence) });
        }
        ObjectStatement::Sequence { name, options, .. } => match objects.sequence(&name) {
            Some(sequence) if is_sure => sequence.alter(&options),
            Some(sequence) => sequence.lose_count(),
            None => {}
        },
        ObjectStatement::Drop(names) => names.iter().for_each(|name| drop(objects.remove(name))),
    }
}

/// Follows a statement that decides which others run, or last.
fn follow(session: &mut Session, control: Control, place: Place<'_>) {
    let Place { words, line, text } = place;
    let flow = &mut session.batch.flow;
    match control {
        Control::If(condition) => return guards::start_if(session, &condition, line),
        Control::While => return flow.start_loop(line),
        Control::Begin(block) => return flow.begin(block, line),
        Control::Label(label) => return flow.add_label(&label),
        Control::Else if flow.start_else() => return,
        Control::End if flow.end() => {}
        Control::Else | Control::End => stray::warn(session, line, text),
        Control::Leave => {
            // An error inside TRY only jumps to the CATCH.
            let jumps = words == "THROW" && flow.is_in_try();
            leave(session, place, jumps);
        }
        Control::Raise(severity) => {
            let least_that_stops = if flow.is_in_try() { 11 } else { 20 };
            if severity.map_or(flow.is_in_try(), |severity| severity >= least_that_stops) {
                leave(session, place, true);
            }
        }
        Control::Goto(label) => {
            if flow.has_passed_label(&label) && session.course().chance != Chance::Skipped {
                let doubt = "GOTO jumps back, and the rows that it may repeat are read once";
                note_doubt_about_batch(session, doubt, line);
            }
            leave(session, place, true);
        }
        transaction => follow_transaction(session, &transaction, line),
    }
    session.batch.flow.end_statement();
}

/// Notes a statement that ends its batch. One that `jumps` goes on somewhere in it.
fn leave(session: &mut Session, place: Place<'_>, jumps: bool) {
    session.rely_on_guards();
    let mut exit = session.course().after_stop(place.words, place.line);
    if jumps && exit.chance == Chance::Skipped {
        exit.chance = Chance::Doubtful;
    }
    session.batch.flow.leave(exit);
}

fn follow_transaction(session: &mut Session, control: &Control, line: u64) {
    let chance = session.course().chance;
    match control {
        _ if chance == Chance::Skipped => {}
        Control::BeginTransaction => {
            // Until now, each statement was committed by itself.
            if session.transaction.depth == 0 && !session.settings.has_implicit_transactions {
                session.end_transaction();
            }
            session.transaction.depth += 1;
        }
        Control::Commit if session.transaction.depth > 1 => session.transaction.depth -= 1,
        Control::Commit if chance == Chance::Sure => drop(session.end_transaction()),
        Control::Commit => session.transaction.depth = 0,
        _ => {
            session.rely_on_guards();
            // The tables stay in the list, since this may go back only to a savepoint.
            session.transaction.depth = 0;
            for &table in &session.transaction.tables {
                session.catalog.tables[table].note_undoing("ROLLBACK", line);
            }
        }
    }
}

fn note_doubt_about_batch(session: &mut Session, doubt: &str, line: u64) {
    for table in session.segments.tables_of_batch() {
        session.catalog.tables[table].note_doubt(doubt, line);
    }
}

/// Ends a batch that is run `count` times. `line` gives the line of its GO.
#[inline]
pub(super) fn end_batch(
    session: &mut Session,
    count: u64,
    mut line: impl FnMut() -> u64,
) -> Result<()> {
    session.batch.flow.start_statement();
    if session.batch.flow.is_open() {
        let text = format!(
            "line {}: a BEGIN before this GO has no END, or an IF no statement; a server would run none of that batch, and it was read",
            line()
        );
        session.warnings.add(Warning::new(WarningKind::NotUnderstood, text));
    }
    if count > 1 {
        // A batch that is repeated is a loop.
        assignments::forget_batch(session);
        session.objects.lose_count_of_sequences();
        if session.batch.has_guard {
            let doubt = "GO repeats a batch whose guards were read only for its first run";
            note_doubt_about_batch(session, doubt, line());
        }
    }
    session.batch.clear();
    session.segments.end_batch(&mut session.catalog.tables, count)
}
