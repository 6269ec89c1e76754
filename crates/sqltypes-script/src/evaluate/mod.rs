//! The second reading: from a segment's text to the cells that the server would store.

mod expression;
mod quick_values;
mod store;
mod written;

use nom::Parser;
use nom::combinator::opt;
use sqltypes_core::{Error, Result, Value, error};

use self::expression::{Context, SourceRow};
pub(crate) use self::store::Counter;
use self::store::Store;
use self::written::Written;
use crate::grammar::fast_path::head_like;
use crate::grammar::inserts::{RowSyntax, insert_head};
use crate::grammar::select::{select_list, sequel};
use crate::grammar::tokens::{Token, gap, mark, token};
use crate::segment::{Derived, Entry, Segment, Statement};
use crate::table::Contents;
use crate::value::Known;
use crate::warning::WarningKind;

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
        /// It as a statement of its own, or as a comment.
        statement: String,
    },
}

/// A row as the server would store it.
pub struct Row<'r, 'a> {
    /// Where it starts.
    pub offset: usize,
    values: &'r [Cell<'a>],
    /// Which of those each column has.
    places: &'r [usize],
    written: Written<'r>,
}

impl<'a> Row<'_, 'a> {
    /// One for each of the table's columns.
    #[inline]
    pub fn cells(&self) -> impl Iterator<Item = &Cell<'a>> {
        self.places.iter().map(|place| &self.values[*place])
    }

    /// The row as a statement of its own.
    pub fn statement(&self) -> String {
        self.written.as_statement()
    }
}

/// A value, and what is doubtful about it.
#[derive(Clone, Debug, Default)]
pub struct Cell<'a> {
    pub(crate) value: Known<'a>,
    /// Set if the server might store something else.
    pub doubt: Option<WarningKind>,
}

impl<'a> Cell<'a> {
    #[inline]
    fn known(value: Known<'a>) -> Self {
        let awaits_make_valid = matches!(&value, Known::Object(object) if object.awaits_make_valid);
        Self { value, doubt: awaits_make_valid.then_some(WarningKind::NotMended) }
    }

    fn expression(text: &'a str) -> Self {
        Self { value: Known::text(text, true), doubt: Some(WarningKind::Expression) }
    }

    #[inline]
    fn expression_text(&self) -> Option<&str> {
        match (self.doubt, &self.value) {
            (Some(WarningKind::Expression), Known::Text(text)) => Some(&text.text),
            _ => None,
        }
    }

    /// Its value.
    ///
    /// # Errors
    ///
    /// Why the server would refuse to make it.
    #[inline]
    pub fn value(&self) -> Result<Value<'_>, &Error> {
        self.value.as_value()
    }

    /// How the script wrote it, if it is neither text nor bytes there and no conversion has changed it.
    #[inline]
    pub fn spelling(&self) -> Option<&str> {
        match &self.value {
            Known::Scalar(scalar) => scalar.spelling.as_deref(),
            Known::Object(object) => object.spelling.as_deref(),
            _ => None,
        }
    }
}

/// The first reading has seen that each segment parses.
pub(crate) fn has_changed() -> Error {
    error!(Malformed, "the script has changed since it was first read")
}

/// Passes the rows of one entry, whose `text` is at `offset` in its chunk.
pub(crate) fn entry<'a>(
    table: &'a Contents,
    entry: &'a Entry,
    text: &'a str,
    offset: usize,
    counter: &mut Counter,
    visit: &mut dyn FnMut(Found<'_, 'a>),
) -> Result<()> {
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
    let mut evaluation = Evaluation {
        table,
        segment,
        store: Store::new(table, segment, counter),
        context: Context { date_order: segment.date_order, source_row: None },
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
        let (columns, syntax) = match &*self.segment.statement {
            Statement::Values(head) => return self.plain_inserts(head, text),
            Statement::DefaultValues => {
                self.store.aim_at(Some(&[""; 0]))?;
                self.finish_row(0, text, "");
                return Some(());
            }
            Statement::Select(columns) => (columns, RowSyntax::Select),
            Statement::Derived(derived) => (&derived.columns, derived.syntax),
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
        let (rest, count) = expression::row(start, &self.context, &mut self.values).ok()?;
        self.finish_row(count, start, rest);
        Some(rest)
    }

    fn row_after_select(&mut self, text: &'a str) -> Option<&'a str> {
        let (start, _) = gap(text).ok()?;
        let (rest, list) = select_list(start).ok()?;
        self.values =
            list.iter().map(|selected| expression::whole(selected.text, &self.context)).collect();
        self.finish_row(list.len(), start, rest);
        Some(rest)
    }

    /// Stores the `count` values of the row that lies between `start` and `rest`, and passes it on.
    #[inline]
    fn finish_row(&mut self, count: usize, start: &'a str, rest: &str) {
        let statement = &*self.segment.statement;
        let count = check_for_gaps(&self.values[..count]).and_then(|()| match statement {
            Statement::Derived(derived) => self.map_source_row(count, derived),
            _ => Ok(count),
        });
        let offset = self.end_offset - start.len();
        let text = &start[..start.len() - rest.len()];
        let written = Written { table: &self.table.name, head: self.head, statement, text };
        match count.and_then(|count| self.store.row(&mut self.values, count)) {
            Ok(places) => {
                (self.visit)(Found::Row(Row { offset, values: &self.values, places, written }))
            }
            Err(error) => {
                (self.visit)(Found::Unreadable { offset, error, statement: written.as_statement() })
            }
        }
    }

    /// Replaces the values of a derived table's row with those that its statement makes of them, and
    /// gives their count.
    fn map_source_row(&mut self, count: usize, derived: &'a Derived) -> Result<usize> {
        let Some(expressions) = &derived.expressions else { return Ok(count) };
        if count != derived.source_columns.len() {
            return Err(store::wrong_count(derived.source_columns.len(), count));
        }
        let source_row = SourceRow { derived, values: &self.values };
        let context = Context { date_order: self.context.date_order, source_row: Some(source_row) };
        self.values = expressions.iter().map(|text| expression::whole(text, &context)).collect();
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
    loop {
        let (rest, (kind, word)) = token(text).ok()?;
        if kind == Token::Word && word.eq_ignore_ascii_case("INSERT") {
            return Some(rest);
        }
        text = rest;
    }
}
