//! Finding the rows in a script, and passing over all else. It holds about one row at a time.

use std::ops::Range;

use nom::Parser;
use nom::combinator::{consumed, opt};
use sqltypes::{Error, Result};
use sqltypes_core::bail;

use super::fast_path;
use super::grammar::{self, Declared};
use super::lexer::{Parsed, Token, gap, keyword, mark, token};
use crate::batch::count_lines;
use crate::source::window::{self, Piece, Window};
use crate::table_name::TableName;

/// A parser may have stopped early only because the window ended. So it is trusted only if the
/// window goes on for this much, which is room for any statement's head.
const MARGIN: usize = 256 * 1024;
/// Larger than usual, since the margin is copied for each piece.
const PIECE: usize = 3 * window::PIECE;

pub(super) enum Found {
    Create(TableName, Vec<Declared>),
    /// Rows follow, of these columns if they are named.
    Insert(TableName, Option<Vec<String>>),
    /// Rows follow, and then `Names`.
    Merge(TableName),
    Names(Vec<String>),
    /// Its place in the window, and its number of values.
    Row(Range<usize>, usize),
    /// Rows that cannot be had: their table, where they start in the window, and why.
    Unreadable(TableName, usize, &'static str),
}

enum State {
    Statements,
    /// In the body of a procedure, which goes on to the next `GO`.
    Routine,
    Rows {
        table: TableName,
        is_merge: bool,
        is_first: bool,
    },
}

pub(super) struct Scanner {
    pub(super) window: Window,
    /// How much of the window has been scanned.
    at: usize,
    state: State,
    /// Whether the last token makes an INSERT no statement, as THEN and GRANT do.
    is_in_clause: bool,
    /// What ends the scan. It is told after the rows before it.
    failure: Option<Error>,
    /// The text between the last two rows: a comma, or the head of an INSERT. Where it comes again
    /// it changes nothing, so it is not parsed again.
    between_rows: Option<String>,
    /// Where the last row ended, unless more than such text has followed.
    row_end: Option<usize>,
}

impl Scanner {
    pub(super) fn new(window: Window) -> Self {
        Self {
            window,
            at: 0,
            state: State::Statements,
            is_in_clause: false,
            failure: None,
            between_rows: None,
            row_end: None,
        }
    }

    /// What the next piece has, and that piece. `None` is the end.
    pub(super) fn next_piece(&mut self) -> Result<Option<(Vec<Found>, Piece)>> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let mut all = Vec::new();
        self.window.read_to(PIECE + MARGIN + 4096);
        while self.at < PIECE
            && !(self.window.at_end
                && self.at == self.window.text.len()
                && !matches!(self.state, State::Rows { .. }))
        {
            match self.repeated_row().map_or_else(|| self.step(), |row| Ok(Some(row))) {
                Ok(found) => all.extend(found),
                Err(error) if all.is_empty() => return Err(error),
                Err(error) => {
                    self.failure = Some(error);
                    break;
                }
            }
        }
        let length = std::mem::take(&mut self.at);
        self.row_end = self.row_end.and_then(|end| end.checked_sub(length));
        Ok((length > 0 || !all.is_empty()).then(|| (all, self.window.take(length))))
    }

    /// The fast path: a plain row, after the same text as the last one.
    fn repeated_row(&mut self) -> Option<Found> {
        let between = self.between_rows.as_deref().filter(|_| {
            self.row_end == Some(self.at) && matches!(self.state, State::Rows { .. })
        })?;
        let (length, width) =
            fast_path::row_extent(self.window.text[self.at..].strip_prefix(between)?)?;
        self.at += between.len() + length;
        self.row_end = Some(self.at);
        Some(Found::Row(self.at - length..self.at, width))
    }

    fn step(&mut self) -> Result<Option<Found>> {
        let found = self.parse_next()?;
        match &found {
            Some(Found::Row(row, _)) => {
                let between =
                    self.row_end.replace(row.end).map(|end| &self.window.text[end..row.start]);
                self.between_rows = between.map(String::from);
            }
            None | Some(Found::Insert(..)) => {}
            Some(_) => self.row_end = None,
        }
        Ok(found)
    }

    /// Runs a parser where the scan stands, and moves past what it takes.
    fn take<T>(&mut self, parser: impl Fn(&str) -> Parsed<'_, T>) -> Result<Option<T>> {
        loop {
            let (text, at_end) = (&self.window.text, self.window.at_end);
            match parser(&text[self.at..]) {
                Ok((rest, value)) if at_end || rest.len() >= MARGIN => {
                    self.at = text.len() - rest.len();
                    return Ok(Some(value));
                }
                Err(nom::Err::Failure(())) if at_end => {
                    let skipped = gap(&text[self.at..]).map_or(0, |(_, gap)| gap.len());
                    let line = self.window.line + count_lines(&text[..self.at + skipped], "\n");
                    bail!(
                        Truncated,
                        "{}, line {line}: a string, a comment or a parenthesis from here on is not closed; the file may be cut short",
                        self.window.place
                    )
                }
                Err(nom::Err::Error(())) if at_end || text.len() - self.at >= MARGIN => {
                    return Ok(None);
                }
                _ => self.window.read_more()?,
            }
        }
    }

    fn parse_next(&mut self) -> Result<Option<Found>> {
        if let State::Rows { table, is_merge, is_first } = &self.state {
            let (table, is_merge, is_first) = (table.clone(), *is_merge, *is_first);
            return self.row(table, is_merge, is_first);
        }
        let next = self.take(|it| {
            (gap, opt(consumed(token)))
                .map(|(gap, token)| {
                    token.map(|(text, kind)| {
                        (gap.ends_with(['\n', '\r']) || gap.contains('\n'), text.len(), kind)
                    })
                })
                .parse(it)
        })?;
        let Some((starts_line, length, kind)) = next.flatten() else { return Ok(None) };
        let start = self.at - length;
        self.refuse_stray_bracket(start)?;
        let is = |words: &[&str]| {
            words.iter().any(|it| self.window.text[start..self.at].eq_ignore_ascii_case(it))
        };
        let (is_insert, is_merge, is_create, is_declare) =
            (is(&["INSERT"]), is(&["MERGE"]), is(&["CREATE", "ALTER"]), is(&["DECLARE"]));
        let opens_clause = matches!(kind, Token::Mark(b',' | b'.' | b'('))
            || is(&[
                "THEN", "GRANT", "DENY", "REVOKE", "FOR", "INNER", "OUTER", "LEFT", "RIGHT", "FULL",
            ]);
        if starts_line && is(&["GO"]) {
            self.state = State::Statements;
        }
        if std::mem::replace(&mut self.is_in_clause, opens_clause)
            || matches!(self.state, State::Routine)
        {
            return Ok(None);
        }
        if is_create && self.take(|it| grammar::routine.map(drop).parse(it))?.is_some() {
            self.state = State::Routine;
        } else if is_create || is_declare {
            let declared = if is_create {
                self.take(grammar::create_table)?
            } else {
                self.take(grammar::table_variable)?
            };
            return Ok(declared.map(|(table, columns)| Found::Create(table, columns)));
        } else if is_insert
            || is_merge && self.take(|it| keyword("RANGE").map(drop).parse(it))?.is_none()
        {
            return self.head(start, is_merge).map(Some);
        }
        Ok(None)
    }

    /// A `[` that is not closed makes a name of all up to the next `]`, and would hide an INSERT.
    fn refuse_stray_bracket(&self, start: usize) -> Result<()> {
        let Some(name) = self.window.text[start..self.at].strip_prefix('[') else { return Ok(()) };
        let has_word = |word| name.to_ascii_uppercase().contains(word);
        if name.contains(['[', '\n']) && (has_word("INSERT ") || has_word("MERGE ")) {
            let line = self.window.line + count_lines(&self.window.text[..start], "\n");
            bail!(
                Syntax,
                "{}, line {line}: a `[` is not closed before the next statement; a terminal's colour code may have left it",
                self.window.place
            );
        }
        Ok(())
    }

    fn head(&mut self, start: usize, is_merge: bool) -> Result<Found> {
        let Some(table) = self.take(grammar::target)? else {
            let line = self.window.line + count_lines(&self.window.text[..start], "\n");
            bail!(
                Syntax,
                "{}, line {line}: expected the name of a table; backticks would make this MySQL's script, not SQL Server's",
                self.window.place
            )
        };
        let found = match is_merge {
            true => self.take(grammar::merge_head)?.map(|()| Found::Merge(table.clone())),
            false => self
                .take(grammar::insert_head)?
                .map(|columns| Found::Insert(table.clone(), columns)),
        };
        let Some(found) = found else {
            return Ok(Found::Unreadable(
                table,
                start,
                "the statement's rows are not in a list of VALUES, so only a server could find them",
            ));
        };
        self.state = State::Rows { table, is_merge, is_first: true };
        Ok(found)
    }

    fn row(&mut self, table: TableName, is_merge: bool, is_first: bool) -> Result<Option<Found>> {
        if !is_first && self.take(|it| mark(',').parse(it))?.is_none() {
            let (start, names) =
                (self.at, if is_merge { self.take(grammar::merge_names)? } else { None });
            let is_stray = !is_merge && self.take(|it| mark('(').parse(it))?.is_some();
            self.state = State::Statements;
            return Ok(match names {
                None if is_merge => Some(Found::Unreadable(
                    table,
                    start,
                    "expected ) AS Source (names) after the rows",
                )),
                None if is_stray => {
                    Some(Found::Unreadable(table, self.at - 1, "expected a comma before this row"))
                }
                names => names.map(Found::Names),
            });
        }
        self.state = State::Rows { table: table.clone(), is_merge, is_first: true };
        let row = self.take(|it| match (mark('(').parse(it), grammar::row_text(it)) {
            // Only the window's end stops a row that has begun.
            (Ok(_), Err(_)) => Err(nom::Err::Failure(())),
            (_, row) => row.map(|(rest, (text, width))| (rest, (text.len(), width))),
        })?;
        let Some((length, width)) = row else {
            self.state = State::Statements;
            return Ok(Some(Found::Unreadable(table, self.at, "expected a row after the comma")));
        };
        self.state = State::Rows { table, is_merge, is_first: false };
        Ok(Some(Found::Row(self.at - length..self.at, width)))
    }
}
