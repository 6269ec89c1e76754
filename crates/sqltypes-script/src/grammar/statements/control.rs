//! IF, its kin and transactions, after their first words.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, value};
use nom::multi::separated_list0;
use nom::sequence::preceded;

use super::kinds::{Block, Control, Statement};
use crate::grammar::expression::{condition_text, expression};
use crate::grammar::query::hints;
use crate::grammar::tokens::{
    Parsed, any_keyword, any_phrase, integer, items, keyword, mark, phrase, string,
};
use crate::grammar::words::plain_name;

/// A statement that is only its first words.
pub(super) fn plain(input: &str, control: Control) -> Parsed<'_, Statement> {
    Ok((input, Statement::Control(control)))
}

pub(super) fn condition(input: &str) -> Parsed<'_, Statement> {
    let (rest, text) = condition_text(input)?;
    plain(rest, Control::If(text.into()))
}

pub(super) fn repetition(input: &str) -> Parsed<'_, Statement> {
    plain(condition_text(input)?.0, Control::While)
}

pub(super) fn begin(input: &str) -> Parsed<'_, Statement> {
    let marked = opt((phrase("WITH MARK"), opt(string)));
    let transaction = (opt(keyword("DISTRIBUTED")), transaction_name, marked);
    match opt(transaction).parse(input)? {
        (rest, Some(_)) => plain(rest, Control::BeginTransaction),
        (rest, None) => plain(rest, Control::Begin(Block::Plain)),
    }
}

pub(super) fn end(input: &str) -> Parsed<'_, Statement> {
    plain(opt(any_keyword(&["TRY", "CATCH"])).parse(input)?.0, Control::End)
}

pub(super) fn leave(input: &str) -> Parsed<'_, Statement> {
    plain(separated_list0(mark(','), expression).parse(input)?.0, Control::Leave)
}

pub(super) fn raise(input: &str) -> Parsed<'_, Statement> {
    let option = any_keyword(&["LOG", "NOWAIT", "SETERROR"]);
    let options = opt((keyword("WITH"), nom::multi::separated_list1(mark(','), option)));
    let severity = (items, options)
        .map(|(arguments, _)| integer(arguments.get(1)?).ok().map(|(_, severity)| severity));
    // Before SQL Server 2012, it also took a number and a message with no parentheses.
    let (rest, severity) = alt((severity, value(Some(16), (integer, expression)))).parse(input)?;
    plain(rest, Control::Raise(severity))
}

pub(super) fn goto(input: &str) -> Parsed<'_, Statement> {
    let (rest, label) = plain_name(input)?;
    plain(rest, Control::Goto(label.into()))
}

pub(super) fn commit(input: &str) -> Parsed<'_, Statement> {
    plain((transaction_end, opt(hints)).parse(input)?.0, Control::Commit)
}

pub(super) fn rollback(input: &str) -> Parsed<'_, Statement> {
    plain(transaction_end(input)?.0, Control::Rollback)
}

fn transaction_end(input: &str) -> Parsed<'_, ()> {
    opt(alt((transaction_name, keyword("WORK").map(drop)))).map(drop).parse(input)
}

/// `TRANSACTION [name]`.
pub(super) fn transaction_name(input: &str) -> Parsed<'_, ()> {
    let name = preceded(not(keyword("THROW")), plain_name);
    (any_phrase(&["TRAN", "TRANSACTION"]), opt(name)).map(drop).parse(input)
}
