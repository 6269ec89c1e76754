//! The scan's loop over tokens, which finds the words that start statements.

use std::ops::Range;

use nom::Parser;
use nom::combinator::eof;
use sqltypes_core::{Error, Result, error};

use super::flow::{Flow, Guards};
use super::inserts::LastInsert;
use super::session::Session;
use super::window::Window;
use crate::grammar::statements::batch_count;
use crate::grammar::tokens::{
    Parsed, STATEMENT_WORDS, Token, any_keyword, gap, keyword, name_parts, token,
};

/// After one of these, INSERT and its kin are a part of a clause, and start no statement.
const CLAUSE_WORDS: &[&str] = &[
    "THEN", "GRANT", "DENY", "REVOKE", "FOR", "INNER", "OUTER", "LEFT", "RIGHT", "FULL", "AFTER",
    "BEFORE", "OF",
];
/// No script ends in one of these, unless it is cut short.
#[rustfmt::skip]
const OPENING_WORDS: &[&str] = &[
    "ADD", "ALL", "ALTER", "AND", "AS", "CREATE", "DECLARE", "DELETE", "DROP", "ELSE", "EXEC", "EXECUTE", "FROM", "IF", "INTO",
    "NOT", "OR", "PRINT", "SELECT", "SET", "TABLE", "UNION", "UPDATE", "USE", "VALUES", "WHERE", "WITH", "IDENTITY_INSERT",
];

pub(super) struct Scanner<'s, 'r> {
    pub(super) window: Window<'r>,
    pub(super) session: &'s mut Session,
    pub(super) flow: Flow,
    pub(super) last_insert: Option<LastInsert>,
    /// Whether it is in the body of a procedure, which the script does not run.
    pub(super) is_in_routine: bool,
    /// Whether this batch has had a string with the word INSERT, which EXEC may then run.
    pub(super) has_insert_in_string: bool,
    /// The last common table expression, and the table that it selects from.
    pub(super) common_table: Option<(String, Vec<String>)>,
    is_in_clause: bool,
}

/// A token that has been taken from the window.
struct Taken {
    kind: Token,
    span: Range<usize>,
    starts_line: bool,
}

impl<'s, 'r> Scanner<'s, 'r> {
    /// `guards` are those of the EXEC that runs the text, if one does.
    pub(super) fn new(window: Window<'r>, session: &'s mut Session, guards: Guards) -> Self {
        Self {
            window,
            session,
            flow: Flow::inside(guards),
            last_insert: None,
            is_in_routine: false,
            has_insert_in_string: false,
            common_table: None,
            is_in_clause: false,
        }
    }

    pub(super) fn run(&mut self) -> Result<()> {
        loop {
            self.window.slide();
            let Some(taken) = self.next_token()? else { break };
            if self.window.is_used_up() && self.is_cut_at(&taken) {
                return Err(self.cut_short(taken.span.start));
            }
            self.step(taken)?;
        }
        if !self.is_in_routine && (self.flow.is_in_block() || self.flow.open_parentheses > 0) {
            return Err(self.cut_short(self.window.at));
        }
        Ok(())
    }

    #[inline]
    fn next_token(&mut self) -> Result<Option<Taken>> {
        let before = self.window.at;
        let Some((kind, length)) = self
            .window
            .take(|text| token.map(|(kind, text): (Token, &str)| (kind, text.len())).parse(text))?
        else {
            return Ok(None);
        };
        let start = self.window.at - length;
        let starts_line =
            self.window.text()[before..start].bytes().any(|byte| byte == b'\n' || byte == b'\r');
        Ok(Some(Taken { kind, span: start..self.window.at, starts_line }))
    }

    pub(super) fn cut_short(&mut self, offset: usize) -> Error {
        self.window.placed(
            error!(Truncated, "the script ends inside a statement; the file may be cut short"),
            offset,
        )
    }

    /// Whether no whole script could have this as its last token.
    fn is_cut_at(&self, last: &Taken) -> bool {
        let text = self.window.text()[last.span.clone()].to_ascii_uppercase();
        let is_part_of_insert =
            last.starts_line && self.window.rest().is_empty() && "INSERT".starts_with(&text);
        let is_operator = matches!(last.kind, Token::Mark(b',' | b'=' | b'+' | b'.' | b'<' | b'>'));
        !self.is_in_routine
            && (is_operator || is_part_of_insert || OPENING_WORDS.contains(&text.as_str()))
    }

    #[inline]
    fn step(&mut self, taken: Taken) -> Result<()> {
        let was_in_clause = std::mem::replace(
            &mut self.is_in_clause,
            matches!(taken.kind, Token::Mark(b',' | b'.' | b'(')),
        );
        match taken.kind {
            Token::Mark(b'(') => self.flow.open_parentheses += 1,
            Token::Mark(b')') => {
                self.flow.open_parentheses = self.flow.open_parentheses.saturating_sub(1)
            }
            Token::Mark(_) => {}
            Token::Quoted => self.quoted(taken.span)?,
            Token::Word => self.word(&taken, was_in_clause)?,
        }
        Ok(())
    }

    #[inline]
    fn word(&mut self, taken: &Taken, is_in_clause: bool) -> Result<()> {
        let start = taken.span.start;
        let text = &self.window.text()[taken.span.clone()];
        let among = |words: &[&'static str]| {
            words.iter().copied().find(|word| word.eq_ignore_ascii_case(text))
        };
        // The two commonest come first, to spare them the search.
        let found =
            among(&["INSERT", "GO", "CASE", "WITH", "INTO"]).or_else(|| among(STATEMENT_WORDS));
        self.is_in_clause =
            !matches!(found, Some("INSERT" | "GO")) && among(CLAUSE_WORDS).is_some();
        match found {
            None => {}
            Some("GO") if taken.starts_line => return self.end_batch(start),
            Some("INSERT") if is_in_clause || self.is_in_routine => self.session.close_segment(),
            Some(_) if self.is_in_routine => {}
            Some("CASE") => self.flow.begin_case(),
            Some("WITH") => self.note_common_table()?,
            Some("INTO") => self.note_rows_of_query(start)?,
            Some(_) if is_in_clause => {}
            Some(word) => {
                self.flow.start_statement(word);
                if word != "INSERT"
                    && self.window.rest().len() < 400
                    && lacks_its_end(word, self.window.rest())
                {
                    return Err(self.cut_short(start));
                }
                self.statement(word, start)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn end_batch(&mut self, start: usize) -> Result<()> {
        let count = if self.window.rest().starts_with([' ', '\t']) {
            self.window.take(batch_count)?
        } else {
            None
        };
        self.flow = Flow::default();
        self.is_in_routine = false;
        self.has_insert_in_string = false;
        self.session.end_batch(count.unwrap_or(1)).map_err(|error| self.window.placed(error, start))
    }

    fn quoted(&mut self, span: Range<usize>) -> Result<()> {
        let text = &self.window.text()[span.clone()];
        let has_word = |word: &str| {
            text.as_bytes()
                .windows(word.len())
                .any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
        };
        if text.starts_with('\'') && !self.is_in_routine {
            self.has_insert_in_string = self.has_insert_in_string || has_word("INSERT ");
        }
        // A `[` that is not closed makes a name of all up to the next `]`, and would hide an INSERT.
        let is_odd_name = text.strip_prefix('[').is_some_and(|name| name.contains(['[', '\n']));
        if is_odd_name && (has_word("INSERT ") || has_word("MERGE ")) {
            let cause = "a `[` is not closed before the next statement; a terminal's colour code may have left it";
            return Err(self.window.placed(error!(Syntax, "{cause}"), span.start));
        }
        Ok(())
    }
}

/// Whether the script ends in a table's name, where this statement needs more after that.
fn lacks_its_end(word: &str, rest: &str) -> bool {
    let ends = |parsed: Parsed<'_, ()>| {
        parsed.is_ok_and(|(rest, ())| (name_parts, gap, eof).parse(rest).is_ok())
    };
    match word {
        "CREATE" | "ALTER" => ends(keyword("TABLE").map(drop).parse(rest)),
        "SET" => ends(keyword("IDENTITY_INSERT").map(drop).parse(rest)),
        "UPDATE" => ends(Ok((rest, ()))) && any_keyword(&["CASCADE"])(rest).is_err(),
        _ => false,
    }
}
