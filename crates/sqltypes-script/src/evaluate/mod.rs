//! The second reading: from a segment's text to the cells that the server would store.

pub(crate) mod cell;
pub(crate) mod context;
mod evaluator;
mod quick_values;
mod store;
mod written;

use nom::Parser;
use nom::combinator::opt;
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::{Error, Result, error};

use self::cell::Cell;
use self::context::Context;
use self::evaluator::SourceRow;
pub(crate) use self::store::Counter;
use self::store::Store;
use self::written::Written;
use crate::grammar::fast_path::head_like;
use crate::grammar::inserts::{RowSyntax, insert_head};
use crate::grammar::select::{select_list, sequel};
use crate::grammar::tokens::{Token, gap, mark, token};
use crate::segment::{Derived, Entry, Insertion, Segment};
use crate::table::Contents;

/// What a script has where a row should be. An offset is in the text of its chunk.
pub enum Found<'r, 'a> {
    /// A row.
    Row(Row<'r, 'a>),
    /// A row or a statement that cannot be read.
    Unreadable {
        /// Where it starts.
        offset: usize,
        /// Why.
        error: Error,
        /// The text of a statement that does the same by itself, or else of a comment.
        statement: String,
    },
}

/// A row as the server would store it.
pub struct Row<'r, 'a> {
    /// Where it starts.
    pub offset: usize,
    /// The order of day and month at its place, if the script or the caller has set one.
    pub date_order: Option<DateOrder>,
    values: &'r [Cell<'a>],
    /// Which of those each column has.
    places: &'r [usize],
    written: Written<'r>,
}

impl<'a> Row<'_, 'a> {
    /// The row's cells, one for each of the table's columns.
    #[inline]
    pub fn cells(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.places.iter().map(|place| &self.values[*place])
    }

    /// The row as a statement of its own.
    pub fn statement(&self) -> String {
        self.written.as_statement()
    }
}

/// The first reading has seen that each segment parses.
pub(crate) fn has_changed() -> Error {
    error!(Malformed, "the script has changed since it was first read")
}

/// How far the reading of a table has come.
pub(crate) struct Progress<'c> {
    /// Where the next entry's text starts in its chunk.
    pub(crate) offset: usize,
    pub(crate) counter: &'c mut Counter,
    /// Whether the clock and `NEWID()` give what they would on this run.
    pub(crate) takes_stand_ins: bool,
}

/// Passes the rows of one entry.
pub(crate) fn entry<'a>(
    table: &'a Contents,
    entry: &'a Entry,
    text: &'a str,
    progress: Progress<'_>,
    visit: &mut dyn FnMut(Found<'_, 'a>),
) -> Result<()> {
    let Progress { offset, counter, takes_stand_ins } = progress;
    let segment = match entry {
        Entry::Rows(segment) => segment,
        Entry::Unreadable(unreadable) => {
            visit(Found::Unreadable {
                offset,
                error: unreadable.error.clone(),
                statement: text.into(),
            });
            return Ok(());
        }
    };
    let mut context = Context::new(segment.scope, &table.shared.variables);
    context.0.clock = takes_stand_ins.then_some(table.shared.now);
    context.0.draws = &segment.draws;
    let mut evaluation = Evaluation {
        table,
        segment,
        store: Store::new(table, segment, counter),
        context,
        end_offset: offset + text.len(),
        head: "",
        values: Vec::new(),
        visit,
    };
    evaluation.segment(text).ok_or_else(has_changed)
}

struct Evaluation<'e, 'a> {
    table: &'a Contents,
    segment: &'a Segment,
    store: Store<'e, 'a>,
    context: Context<'e, 'a>,
    /// Where the segment ends in its chunk.
    end_offset: usize,
    /// The head of the present statement, if that is a plain INSERT.
    head: &'a str,
    /// The values of the present row come first, and any others are left from earlier rows.
    values: Vec<Cell<'a>>,
    visit: &'e mut dyn FnMut(Found<'_, 'a>),
}

impl<'a> Evaluation<'_, 'a> {
    /// `None` if the text does not parse.
    fn segment(&mut self, text: &'a str) -> Option<()> {
        let (columns, syntax) = match &*self.segment.insertion {
            Insertion::Values(head) => return self.plain_inserts(head, text),
            Insertion::DefaultValues => {
                self.store.aim_at(Some(&[""; 0]))?;
                self.finish_row(0, text, "");
                return Some(());
            }
            Insertion::Select(columns) => (columns, RowSyntax::Select),
            Insertion::Derived(derived) => (&derived.columns, derived.syntax),
        };
        self.store.aim_at(columns.as_deref())?;
        let mut rest = text;
        while !rest.is_empty() {
            rest = match syntax {
                RowSyntax::Values => opt(mark(',')).parse(self.row_in_parentheses(rest)?).ok()?.0,
                RowSyntax::Select => sequel(self.row_after_select(rest)?).ok()?.0,
            };
        }
        Some(())
    }

    /// The rows of one INSERT after another. `head` is that of the first.
    fn plain_inserts(&mut self, head: &'a str, text: &'a str) -> Option<()> {
        self.take_head(head)?;
        let mut rest = self.row_in_parentheses(text)?;
        while !rest.is_empty() {
            if let Ok((after_comma, _)) = mark(',').parse(rest) {
                rest = self.row_in_parentheses(after_comma)?;
                continue;
            }
            rest = after_next_insert(rest)?;
            if !rest.starts_with(self.head) {
                self.take_head(rest)?;
            }
            rest = self.row_in_parentheses(&rest[self.head.len()..])?;
        }
        Some(())
    }

    /// Takes the head that `text` starts with.
    fn take_head(&mut self, text: &'a str) -> Option<()> {
        self.store.start_aiming();
        let length = match head_like(self.head, text, |name| self.store.aim_next_at(name)) {
            Some(length) => length,
            None => {
                let (rest, head) = insert_head(text).ok()?;
                self.store.aim_at(head.columns.as_deref())?;
                text.len() - rest.len()
            }
        };
        self.head = &text[..length];
        Some(())
    }

    /// Gives the text after the row.
    #[inline]
    fn row_in_parentheses(&mut self, text: &'a str) -> Option<&'a str> {
        let (start, _) = gap(text).ok()?;
        let (rest, count) = self.context.row(start, &mut self.values).ok()?;
        self.finish_row(count, start, rest);
        Some(rest)
    }

    fn row_after_select(&mut self, text: &'a str) -> Option<&'a str> {
        let (start, _) = gap(text).ok()?;
        let (rest, (list, _)) = select_list(start).ok()?;
        self.values = list.iter().map(|selected| self.context.whole(selected.text)).collect();
        self.finish_row(list.len(), start, rest);
        Some(rest)
    }

    /// Stores the `count` values of the row that lies between `start` and `rest`, and passes it on.
    #[inline]
    fn finish_row(&mut self, count: usize, start: &'a str, rest: &str) {
        let statement = &*self.segment.insertion;
        let count = check_for_gaps(&self.values[..count]).and_then(|()| match statement {
            Insertion::Derived(derived) => self.map_source_row(count, derived),
            _ => Ok(count),
        });
        let offset = self.end_offset - start.len();
        let text = &start[..start.len() - rest.len()];
        let written = Written { table: &self.table.name, head: self.head, statement, text };
        match count.and_then(|count| self.store.row(&mut self.values, count, &self.context)) {
            Ok(places) => {
                let date_order = self.segment.scope.date_order;
                (self.visit)(Found::Row(Row {
                    offset,
                    date_order,
                    values: &self.values,
                    places,
                    written,
                }))
            }
            Err(error) => {
                (self.visit)(Found::Unreadable { offset, error, statement: written.as_statement() })
            }
        }
        self.context.0.row += 1;
    }

    /// Replaces the values of a derived table's row with those that its statement makes of them, and
    /// gives their count.
    fn map_source_row(&mut self, count: usize, derived: &'a Derived) -> Result<usize> {
        let Some(expressions) = &derived.expressions else { return Ok(count) };
        if count != derived.source_columns.len() {
            return Err(store::wrong_count(derived.source_columns.len(), count));
        }
        let mut context = self.context;
        context.0.source_row = Some(SourceRow { derived, values: &self.values });
        self.values = expressions.iter().map(|text| context.whole(text)).collect();
        Ok(expressions.len())
    }
}

#[inline]
fn check_for_gaps(values: &[Cell<'_>]) -> Result<()> {
    if values.iter().any(|cell| cell.expression_text() == Some("")) {
        return Err(error!(Syntax, "expected a value before each comma and before the row's end"));
    }
    Ok(())
}

fn after_next_insert(mut text: &str) -> Option<&str> {
    if let Some(rest) = text.strip_prefix("\r\nGO\r\nINSERT").filter(|rest| rest.starts_with(' ')) {
        return Some(rest);
    }
    loop {
        let (rest, (kind, word)) = token(text).ok()?;
        if kind == Token::Word && word.eq_ignore_ascii_case("INSERT") {
            return Some(rest);
        }
        text = rest;
    }
}
