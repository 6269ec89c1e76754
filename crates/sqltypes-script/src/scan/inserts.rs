//! What the scan does at an INSERT.

use std::sync::Arc;

use nom::Parser;
use nom::combinator::{consumed, eof, opt, peek};
use sqltypes_core::message::found;
use sqltypes_core::{Result, error};

use super::scanner::Scanner;
use super::session::FoundRow;
use super::window::{TextSource, Verdict};
use crate::grammar::fast_path::{Extent, head_like, row_extent};
use crate::grammar::inserts::{Source, insert_head, select_from_rows};
use crate::grammar::select::{Sequel, select_list, sequel, unless_it_exists};
use crate::grammar::tokens::{Parsed, gap, items, keyword, mark, owned, word};
use crate::segment::{Derived, Entry, Position, Statement, Unreadable};

pub(super) const QUERY: &str =
    "the rows come from a query and not from VALUES, so only a server could find them";

/// The last plain INSERT. Most often the next has the same head, which then needs no parsing.
pub(super) struct LastInsert {
    table: usize,
    table_name: Vec<String>,
    statement: Arc<Statement>,
    has_names: bool,
}

/// The statement whose rows are being scanned.
pub(super) struct Inserting {
    pub(super) table: usize,
    pub(super) statement: Arc<Statement>,
    /// Whether a row's width says which columns it is for.
    pub(super) is_unnamed: bool,
    /// Its line and the start of its text, which a plain INSERT does not need.
    pub(super) line: u64,
    pub(super) excerpt: String,
}

/// An INSERT's head, once its table and columns have been noted.
struct NotedHead {
    table: usize,
    source: Source,
    /// Kept only if it is no plain INSERT.
    columns: Option<Vec<String>>,
}

impl Scanner<'_, '_> {
    /// After the word INSERT, which is at `start`.
    #[inline]
    pub(super) fn insert(&mut self, start: usize) -> Result<()> {
        let head = match self.take_same_head() {
            Some(head) => head,
            None => self.take_head(start)?,
        };
        self.note_guards(head.table, start);
        if let (Source::Values, Some(last)) = (head.source, &self.last_insert) {
            let statement = last.statement.clone();
            let plain = Inserting {
                table: head.table,
                statement,
                is_unnamed: !last.has_names,
                line: 0,
                excerpt: String::new(),
            };
            return self.plain_rows(&plain);
        }
        self.session.close_segment();
        self.other_insert(head, start)?;
        self.session.close_segment();
        Ok(())
    }

    /// Takes a head that is the last one again, or differs only in its columns.
    #[inline]
    fn take_same_head(&mut self) -> Option<NotedHead> {
        let last = self.last_insert.as_mut()?;
        let Statement::Values(head) = &*last.statement else { return None };
        let rest = self.window.rest();
        let mut length = head.len();
        if !rest
            .strip_prefix(head.as_str())
            .is_some_and(|after| after.starts_with([' ', '(', '\r', '\n']))
        {
            let draft = &mut self.session.catalog.tables[last.table];
            let mut names_identity = false;
            length = head_like(head, rest, |name| {
                names_identity |= draft.is_identity(name)?;
                Some(())
            })?;
            draft.note_identity(names_identity);
            last.statement = Statement::Values(rest[..length].into()).into();
        }
        self.window.at += length;
        Some(NotedHead { table: last.table, source: Source::Values, columns: None })
    }

    fn take_head(&mut self, start: usize) -> Result<NotedHead> {
        loop {
            let (head, end) = match self.window.judge(insert_head(self.window.rest())) {
                Verdict::Taken(head, end) => (head, end),
                Verdict::Mismatch => return Err(self.lacks_table(start)),
                Verdict::NeedsMore => {
                    self.window.read_more()?;
                    continue;
                }
            };
            if head.source == Source::Unknown && is_last_word(&self.window.text()[end..]) {
                return Err(self.cut_short(start));
            }
            let catalog = &mut self.session.catalog;
            let same =
                self.last_insert.take().filter(|last| last.table_name.iter().eq(&head.table));
            let (table, table_name) = match same {
                Some(last) => (last.table, last.table_name),
                None => (catalog.find_or_add(&head.table), owned(head.table)),
            };
            let draft = &mut catalog.tables[table];
            draft.is_listed = true;
            draft.is_sure |=
                matches!(head.source, Source::Values | Source::DefaultValues | Source::Select);
            if let Some(names) = &head.columns {
                draft.note_columns(names)?;
            }
            let mut noted = NotedHead { table, source: head.source, columns: None };
            if head.source == Source::Values {
                let statement =
                    Statement::Values(self.window.text()[self.window.at..end].into()).into();
                self.last_insert = Some(LastInsert {
                    table,
                    table_name,
                    statement,
                    has_names: head.columns.is_some(),
                });
            } else {
                noted.columns = head.columns.map(owned);
            }
            self.window.at = end;
            return Ok(noted);
        }
    }

    pub(super) fn lacks_table(&mut self, start: usize) -> sqltypes_core::Error {
        if is_last_word(self.window.rest()) {
            return self.cut_short(start);
        }
        let cause = "expected the name of a table; backticks would make this MySQL's script, not SQL Server's";
        self.window.placed(error!(Syntax, "{cause}"), start)
    }

    /// Notes if the statement at `start` is not run exactly once.
    #[inline]
    pub(super) fn note_guards(&mut self, table: usize, start: usize) {
        let draft = &mut self.session.catalog.tables[table];
        if self.flow.guards.is_in_loop {
            let doubt = "rows inside a WHILE are read once, however often it would run";
            draft.note_doubt(doubt, self.window.line_at(start));
        }
        if self.flow.guards.is_alternative {
            let doubt =
                "rows after ELSE or CATCH are read too, though a server would run only one branch";
            draft.note_doubt(doubt, self.window.line_at(start));
        }
        self.flow.has_rows_since_if = true;
    }

    #[inline]
    fn plain_rows(&mut self, inserting: &Inserting) -> Result<()> {
        let cause = if !self.rows_in_parentheses(inserting)? {
            "expected a row in parentheses after VALUES and after each comma"
        } else if self.window.take(|text| peek(mark('(')).parse(text))?.is_some() {
            "expected a comma before this row"
        } else {
            return Ok(());
        };
        let skipped = gap(self.window.rest()).map_or(0, |(_, gap)| gap.len());
        let line = self.window.line_at(self.window.at + skipped);
        self.add_unreadable(
            inserting.table,
            line,
            self.excerpt_at(self.window.at + skipped),
            cause,
        );
        Ok(())
    }

    /// Takes rows with commas between, and is false if one is missing.
    #[inline]
    pub(super) fn rows_in_parentheses(&mut self, inserting: &Inserting) -> Result<bool> {
        loop {
            self.window.slide();
            let Some(extent) = self.window.take(row_in_parentheses)? else {
                return if self.window.is_used_up() {
                    Err(self.cut_short(self.window.at.saturating_sub(1)))
                } else {
                    Ok(false)
                };
            };
            self.add_row(inserting, extent)?;
            if self.window.take(|text| mark(',').parse(text))?.is_none() {
                return Ok(true);
            }
        }
    }

    /// Takes lists with UNION between, and gives the aliases of the first. `None` means that a list turned
    /// out to be a part of a query.
    pub(super) fn rows_after_select(
        &mut self,
        inserting: &Inserting,
    ) -> Result<Option<Vec<String>>> {
        let mut aliases = None;
        loop {
            self.window.slide();
            let Some(list) = self.window.take(selected_row)? else {
                return if self.window.is_used_up() {
                    Err(self.cut_short(self.window.at))
                } else {
                    Ok(None)
                };
            };
            if list.sequel == Sequel::Query {
                return Ok(None);
            }
            aliases.get_or_insert(list.aliases);
            self.add_row(inserting, list.extent)?;
            if list.sequel == Sequel::Union {
                let doubt = "UNION without ALL would drop repeated rows, which are kept here";
                self.session.catalog.tables[inserting.table].note_doubt(doubt, inserting.line);
            }
            if self.window.take(sequel)? == Some(Sequel::Nothing) {
                return Ok(aliases);
            }
        }
    }

    /// Adds the row that ends where the scan stands.
    #[inline]
    fn add_row(&mut self, inserting: &Inserting, extent: Extent) -> Result<()> {
        let Inserting { table, statement, .. } = inserting;
        if inserting.is_unnamed {
            self.session.catalog.tables[*table].note_unnamed_row(extent.width)?;
        }
        let offset = self.window.at - extent.length;
        let start =
            Position { byte: self.window.byte_at(offset), line: self.window.line_at(offset) };
        let end = self.window.byte_at(self.window.at);
        let executed =
            if let TextSource::Executed(text) = self.window.source() { Some(text) } else { None };
        let has_constructor = extent.has_constructor;
        self.session.add_row(FoundRow {
            table: *table,
            statement,
            executed,
            start,
            end,
            has_constructor,
        });
        Ok(())
    }

    pub(super) fn excerpt_at(&self, offset: usize) -> String {
        self.window.text()[offset..]
            .chars()
            .take(200)
            .take_while(|it| !matches!(it, '\r' | '\n'))
            .collect()
    }

    fn add_unreadable(&mut self, table: usize, line: u64, excerpt: String, cause: &str) {
        let unreadable = Unreadable { line, error: error!(Syntax, "{cause}"), excerpt };
        self.session.catalog.tables[table].entries.push(Entry::Unreadable(unreadable.into()));
    }

    pub(super) fn refuse(&mut self, inserting: Inserting, cause: &str) {
        self.add_unreadable(inserting.table, inserting.line, inserting.excerpt, cause);
    }

    fn other_insert(&mut self, head: NotedHead, start: usize) -> Result<()> {
        let line = self.window.line_at(start);
        let NotedHead { table, source, columns } = head;
        let statement = Statement::Select(columns.clone()).into();
        let inserting = Inserting {
            table,
            statement,
            is_unnamed: columns.is_none(),
            line,
            excerpt: self.excerpt_at(start),
        };
        match source {
            Source::Select => return self.select(inserting, columns),
            Source::DefaultValues => {
                self.session.catalog.tables[table].note_columns(&[""; 0])?;
                let defaults = Inserting {
                    statement: Statement::DefaultValues.into(),
                    is_unnamed: false,
                    ..inserting
                };
                self.add_row(
                    &defaults,
                    Extent { length: "VALUES".len(), width: 0, has_constructor: false },
                )?;
            }
            Source::Procedure => self.refuse(
                inserting,
                "the rows come from a procedure, so only a server could find them",
            ),
            Source::File => self.refuse(
                inserting,
                "the rows are in another file, which can be converted by itself",
            ),
            Source::Values | Source::Unknown => {
                let next = gap(self.window.rest()).map_or("", |(rest, _)| rest);
                let is_query = (mark('('), keyword("SELECT")).parse(next).is_ok();
                let cause =
                    format!("expected a list of columns, VALUES or SELECT, found {}", found(next));
                self.refuse(inserting, if is_query { QUERY } else { &cause });
            }
        }
        Ok(())
    }

    /// After INSERT's SELECT.
    fn select(&mut self, inserting: Inserting, columns: Option<Vec<String>>) -> Result<()> {
        let first_entry = self.session.catalog.tables[inserting.table].entries.len();
        let Some((expressions, syntax)) = self.window.take(select_from_rows)? else {
            if self.rows_after_select(&inserting)?.is_none() {
                self.refuse(inserting, QUERY);
            }
            return Ok(());
        };
        let inserting = Inserting { is_unnamed: false, ..inserting };
        let derived = self.derived_rows(&inserting, syntax)?;
        let next = self.window.take(|text| (opt(unless_it_exists), peek(sequel)).parse(text))?;
        let derived = derived.filter(|_| matches!(next, Some((_, Sequel::Nothing))));
        let mapped = derived.map(|derived| Derived { columns, expressions, ..derived });
        self.settle_derived(inserting, first_entry, mapped.ok_or(QUERY))
    }
}

/// Whether the text has no more than a word or a dot.
pub(super) fn is_last_word(text: &str) -> bool {
    (gap, opt(word), opt(mark('.')), gap, eof).parse(text).is_ok()
}

#[inline]
fn row_in_parentheses(text: &str) -> Parsed<'_, Extent> {
    let (start, _) = gap(text)?;
    if let Some(extent) = row_extent(start) {
        return Ok((&start[extent.length..], extent));
    }
    consumed(items).map(|(text, all)| extent_of(text, all.len())).parse(start)
}

fn extent_of(text: &str, width: usize) -> Extent {
    Extent { length: text.len(), width, has_constructor: text.contains("::") }
}

/// A list after SELECT.
struct SelectedRow {
    extent: Extent,
    aliases: Vec<String>,
    sequel: Sequel,
}

fn selected_row(text: &str) -> Parsed<'_, SelectedRow> {
    let (rest, (_, (text, list), sequel)) =
        (gap, consumed(select_list), peek(sequel)).parse(text)?;
    let extent = extent_of(text, list.len());
    let aliases =
        list.into_iter().map(|selected| selected.alias.unwrap_or_default().into()).collect();
    Ok((rest, SelectedRow { extent, aliases, sequel }))
}
