//! Every statement of T-SQL and sqlcmd, and what we do about it.
//!
//! The table follows Microsoft's "Transact-SQL statements" and "Language elements". Text that
//! matches no entry is reported with its line.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, peek, value};
use nom::sequence::preceded;

use self::Treatment::{Applied, Harmless, Told};
use super::kinds::{Block, Control, Statement};
use super::{calls, control, harmless, objects, session, tables};
use crate::grammar::clauses::{clauses, named_clauses};
use crate::grammar::query;
use crate::grammar::tokens::{MISMATCH, Parsed, gap, mark, phrase, word};
use crate::grammar::words::{batch_count, label};

/// Each kind has the parser for what follows the statement's first words.
enum Treatment {
    /// The statement reaches the rows or the definitions, as it would on a server.
    Applied(fn(&str) -> Parsed<'_, Statement>),
    /// The statement changes no rows and nothing of a table's definition.
    Harmless(fn(&str) -> Parsed<'_, ()>),
    /// Only a server could run the statement, so it gets a warning where it bears on rows.
    Told(fn(&str) -> Parsed<'_, Statement>),
}

/// The first entry that matches counts, so a longer phrase comes before its own start.
#[rustfmt::skip]
const STATEMENTS: &[(&str, Treatment)] = &[
    // Rows. The two that a dump has most of come first.
    ("INSERT",                   Applied(|rest| Ok((rest, Statement::Insert)))),
    ("GO",                       Applied(|rest| batch_count.map(Statement::EndOfBatch).parse(rest))),
    ("MERGE",                    Applied(|rest| Ok((rest, Statement::Merge)))),
    ("TRUNCATE TABLE",           Applied(tables::truncate)),
    ("BULK INSERT",              Told(|rest| Ok((rest, Statement::Insert)))),
    ("UPDATE STATISTICS",        Harmless(named_clauses)),
    ("UPDATE",                   Told(|rest| query::update.map(Statement::Change).parse(rest))),
    ("DELETE",                   Told(|rest| query::delete.map(Statement::Change).parse(rest))),
    ("UPDATETEXT",               Told(tables::change_of_text)),
    ("WRITETEXT",                Told(tables::change_of_text)),
    ("READTEXT",                 Harmless(harmless::read_text)),
    ("WITH",                     Told(|rest| query::common_tables.map(Statement::CommonTables).parse(rest))),
    // SELECT is not here, since its first word belongs to the grammar of queries. See `statement`.

    // Tables and indexes.
    ("CREATE TABLE",             Applied(tables::create)),
    ("ALTER TABLE",              Applied(tables::alter)),
    ("DROP TABLE",               Applied(tables::drop_tables)),
    ("ALTER INDEX",              Applied(tables::alter_index)),
    ("DROP INDEX",               Applied(tables::drop_indexes)),
    ("ALTER SCHEMA",             Applied(tables::transfer)),
    ("DBCC CHECKIDENT",          Applied(tables::reseed)),
    ("DBCC",                     Harmless(named_clauses)),
    ("CREATE DATABASE",          Applied(tables::database)),
    ("ALTER DATABASE",           Applied(tables::database)),
    ("DROP DATABASE",            Applied(tables::drop_databases)),

    // Other objects.
    ("CREATE OR ALTER",          Applied(objects::module)),
    ("CREATE TYPE",              Applied(objects::create_type)),
    ("CREATE SEQUENCE",          Applied(objects::create_sequence)),
    ("ALTER SEQUENCE",           Applied(objects::alter_sequence)),
    ("CREATE SYNONYM",           Applied(objects::synonym)),
    ("CREATE",                   Applied(|rest| alt((tables::create_index, objects::module, objects::listed)).parse(rest))),
    ("ALTER",                    Applied(objects::module)),
    ("DROP",                     Applied(objects::drop_objects)),
    ("CREATE",                   Harmless(harmless::object)),
    ("ALTER",                    Harmless(harmless::object)),
    ("DROP",                     Harmless(harmless::object)),
    ("ENABLE TRIGGER",           Harmless(named_clauses)),
    ("DISABLE TRIGGER",          Harmless(named_clauses)),
    ("ADD",                      Harmless(harmless::addition)),

    // Variables, settings and procedures.
    ("DECLARE",                  Applied(session::declare)),
    ("SET",                      Applied(session::set)),
    ("USE",                      Applied(session::use_database)),
    ("EXECUTE AS",               Harmless(named_clauses)),
    ("EXEC AS",                  Harmless(named_clauses)),
    ("EXECUTE",                  Told(calls::execute)),
    ("EXEC",                     Told(calls::execute)),
    ("FETCH",                    Told(session::fetch)),

    // Control of flow, and transactions.
    ("IF",                       Applied(control::condition)),
    ("ELSE",                     Applied(|rest| control::plain(rest, Control::Else))),
    ("WHILE",                    Told(control::repetition)),
    ("BEGIN TRY",                Applied(|rest| control::plain(rest, Control::Begin(Block::Try)))),
    ("BEGIN CATCH",              Told(|rest| control::plain(rest, Control::Begin(Block::Catch)))),
    ("BEGIN DIALOG",             Harmless(named_clauses)),
    ("BEGIN CONVERSATION TIMER", Harmless(clauses)),
    ("BEGIN",                    Applied(control::begin)),
    ("END CONVERSATION",         Harmless(named_clauses)),
    ("END",                      Applied(control::end)),
    ("RETURN",                   Told(control::leave)),
    ("THROW",                    Told(control::leave)),
    ("RAISERROR",                Told(control::raise)),
    ("GOTO",                     Told(control::goto)),
    ("BREAK",                    Harmless(harmless::nothing)),
    ("CONTINUE",                 Harmless(harmless::nothing)),
    ("COMMIT",                   Applied(control::commit)),
    ("ROLLBACK",                 Told(control::rollback)),
    ("SAVE",                     Harmless(control::transaction_name)),
    ("PRINT",                    Harmless(harmless::print)),
    ("WAITFOR",                  Harmless(harmless::wait)),

    // Permissions, cursors, keys, Service Broker and the server itself.
    ("GRANT",                    Harmless(harmless::permission)),
    ("DENY",                     Harmless(harmless::permission)),
    ("REVOKE",                   Harmless(harmless::permission)),
    ("REVERT",                   Harmless(clauses)),
    ("SETUSER",                  Harmless(clauses)),
    ("OPEN",                     Harmless(named_clauses)),
    ("CLOSE",                    Harmless(named_clauses)),
    ("DEALLOCATE",               Harmless(named_clauses)),
    ("SEND ON CONVERSATION",     Harmless(named_clauses)),
    ("MOVE CONVERSATION",        Harmless(named_clauses)),
    ("BACKUP",                   Harmless(named_clauses)),
    ("RESTORE DATABASE",         Told(|rest| value(Statement::Untraceable, named_clauses).parse(rest))),
    ("RESTORE",                  Harmless(named_clauses)),
    ("CHECKPOINT",               Harmless(clauses)),
    ("RECONFIGURE",              Harmless(clauses)),
    ("KILL",                     Harmless(named_clauses)),
    ("SHUTDOWN",                 Harmless(clauses)),
];

/// A statement, and the words by which a message names it.
pub(crate) fn statement(input: &str) -> Parsed<'_, (&'static str, Statement)> {
    let (start, _) = gap(input)?;
    if let (_, Some(first)) = peek(opt(word)).parse(start)? {
        for (words, treatment) in STATEMENTS.iter().filter(|(words, _)| starts_with(words, first)) {
            let after_words = |rest| match treatment {
                Applied(parser) | Told(parser) => parser(rest),
                Harmless(parser) => value(Statement::Harmless, parser).parse(rest),
            };
            if let (rest, Some(found)) = opt(preceded(phrase(words), after_words)).parse(start)? {
                return Ok((rest, (words, found)));
            }
        }
    }
    not_in_table(start)
}

/// A quick way to the two statements that a dump is made of, as tools spell them.
#[inline]
pub(crate) fn dump_statement(input: &str) -> Parsed<'_, (&'static str, Statement)> {
    match input.as_bytes() {
        [b'I', b'N', b'S', b'E', b'R', b'T', b' ', ..] => {
            Ok((&input[6..], ("INSERT", Statement::Insert)))
        }
        [b'G', b'O', b'\r' | b'\n', ..] => Ok((&input[2..], ("GO", Statement::EndOfBatch(1)))),
        _ => Err(MISMATCH),
    }
}

/// Whether `first` is the first of these words.
#[inline]
fn starts_with(words: &str, first: &str) -> bool {
    let has_its_length = matches!(words.as_bytes().get(first.len()), None | Some(b' '));
    has_its_length && words.get(..first.len()).is_some_and(|own| own.eq_ignore_ascii_case(first))
}

/// The statements that have no fixed first word, or whose parser takes that word itself.
fn not_in_table(start: &str) -> Parsed<'_, (&'static str, Statement)> {
    if start.starts_with('(') {
        // A query may stand in parentheses, but far more often this is a row that has lost its INSERT.
        return Err(MISMATCH);
    }
    alt((
        value((";", Statement::Empty), mark(';')),
        query::query.map(|query| ("SELECT", Statement::Select(query))),
        label.map(|name| ("a label", Statement::Control(Control::Label(name.into())))),
        session::sqlcmd_command.map(|statement| ("sqlcmd", statement)),
        calls::system_procedure.map(|statement| ("EXEC", statement)),
    ))
    .parse(start)
}
