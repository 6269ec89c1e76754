//! The second reading: from a segment's text to the cells that the server would store.

mod expression;
pub(crate) mod fast_path;
mod store;
mod written;

use nom::Parser;
use nom::combinator::opt;
use sqltypes_core::{Error, Result, Value, error};

use self::expression::{Context, SourceRow};
pub(crate) use self::store::Counter;
use self::store::Store;
use self::written::Written;
use crate::grammar::inserts::{RowSyntax, insert_head};
use crate::grammar::select::{select_list, sequel};
use crate::grammar::tokens::{Name, Token, gap, items, mark, token};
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
    /// One for each of the table's columns.
    pub cells: &'r [Cell<'a>],
    written: Written<'r>,
}

impl Row<'_, '_> {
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

    fn expression_text(&self) -> Option<&str> {
        match &self.value {
            Known::Text(text) if self.doubt == Some(WarningKind::Expression) => Some(&text.text),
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
        columns: None,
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
    /// The columns that the present statement names.
    columns: Option<Vec<Name<'a>>>,
    /// The values of the present row.
    values: Vec<Cell<'a>>,
    visit: &'e mut dyn FnMut(Found<'_, 'a>),
}

impl<'a> Evaluation<'_, 'a> {
    /// `None` if the text does not parse.
    fn segment(&mut self, text: &'a str) -> Option<()> {
        let borrowed = |names: &'a Option<Vec<String>>| {
            names.as_ref().map(|all| all.iter().map(Name::from).collect())
        };
        let (columns, syntax) = match &*self.segment.statement {
            Statement::Values(head) => return self.plain_inserts(head, text),
            Statement::DefaultValues => {
                self.start_statement(Some(Vec::new()));
                self.finish_row(text, "");
                return Some(());
            }
            Statement::Select(columns) => (columns, RowSyntax::Select),
            Statement::Derived(derived) => (&derived.columns, derived.syntax),
        };
        self.start_statement(borrowed(columns));
        let mut rest = text;
        while !rest.is_empty() {
            rest = match syntax {
                RowSyntax::Values => opt(mark(',')).parse(self.row_in_parentheses(rest)?).ok()?.0,
                RowSyntax::Select => sequel(self.row_after_select(rest)?).ok()?.0,
            };
        }
        Some(())
    }

    fn start_statement(&mut self, columns: Option<Vec<Name<'a>>>) {
        self.store.aim_at(columns.as_deref());
        self.columns = columns;
    }

    /// The rows of one INSERT after another. `head` is that of the first.
    fn plain_inserts(&mut self, mut head: &'a str, text: &'a str) -> Option<()> {
        self.start_statement(insert_head(head).ok()?.1.columns);
        let mut rest = self.row_in_parentheses(text)?;
        while !rest.is_empty() {
            if let Ok((after_comma, _)) = mark(',').parse(rest) {
                rest = self.row_in_parentheses(after_comma)?;
                continue;
            }
            rest = after_next_insert(rest)?;
            if !rest.starts_with(head) {
                let (after_head, parsed) = insert_head(rest).ok()?;
                head = &rest[..rest.len() - after_head.len()];
                self.start_statement(parsed.columns);
            }
            rest = self.row_in_parentheses(&rest[head.len()..])?;
        }
        Some(())
    }

    /// Gives the text after the row.
    #[inline]
    fn row_in_parentheses(&mut self, text: &'a str) -> Option<&'a str> {
        let (start, _) = gap(text).ok()?;
        let rest = match expression::row(start, &self.context, &mut self.values) {
            Ok((rest, ())) => rest,
            Err(_) => items(start).ok()?.0,
        };
        self.finish_row(start, rest);
        Some(rest)
    }

    fn row_after_select(&mut self, text: &'a str) -> Option<&'a str> {
        let (start, _) = gap(text).ok()?;
        let (rest, list) = select_list(start).ok()?;
        self.values
            .extend(list.iter().map(|selected| expression::whole(selected.text, &self.context)));
        self.finish_row(start, rest);
        Some(rest)
    }

    /// Stores the values of the row that lies between `start` and `rest`, and passes it on.
    #[inline]
    fn finish_row(&mut self, start: &'a str, rest: &str) {
        let statement = &*self.segment.statement;
        let checked = check_for_gaps(&self.values).and_then(|()| match statement {
            Statement::Derived(derived) => self.map_source_row(derived),
            _ => Ok(()),
        });
        let offset = self.end_offset - start.len();
        let text = &start[..start.len() - rest.len()];
        let written =
            Written { table: &self.table.name, columns: self.columns.as_deref(), statement, text };
        match checked.and_then(|()| self.store.row(&mut self.values)) {
            Ok(cells) => (self.visit)(Found::Row(Row { offset, cells, written })),
            Err(error) => {
                (self.visit)(Found::Unreadable { offset, error, statement: written.as_statement() })
            }
        }
        self.values.clear();
    }

    /// Replaces the values of a derived table's row with those that its statement makes of them.
    fn map_source_row(&mut self, derived: &'a Derived) -> Result<()> {
        let Some(expressions) = &derived.expressions else { return Ok(()) };
        if self.values.len() != derived.source_columns.len() {
            return Err(store::wrong_count(derived.source_columns.len(), self.values.len()));
        }
        let source_row = SourceRow { derived, values: &self.values };
        let context = Context { date_order: self.context.date_order, source_row: Some(source_row) };
        self.values = expressions.iter().map(|text| expression::whole(text, &context)).collect();
        Ok(())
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
