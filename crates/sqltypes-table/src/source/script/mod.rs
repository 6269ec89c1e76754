//! T-SQL scripts. A first reading finds the tables and all their columns, and a second one table's
//! rows. Nothing is executed.

mod fast_path;
mod grammar;
pub(crate) mod lexer;
mod literal;
mod rows;
mod scanner;
mod table;
mod value;

use std::collections::HashMap;
use std::io::Cursor;

use sqltypes::{Error, ErrorKind, Result};

use self::scanner::{Found, Scanner};
use self::table::Table;
use super::window::Window;
use super::{Opening, Source};
use crate::input::Input;
use crate::options::Options;
use crate::table_name::TableName;

/// The words that scripts begin with.
const FIRST_WORDS: [&str; 19] = [
    "ALTER", "BEGIN", "CREATE", "DECLARE", "DELETE", "DROP", "EXEC", "EXECUTE", "GO", "IF",
    "INSERT", "MERGE", "PRINT", "SELECT", "SET", "TRUNCATE", "UPDATE", "USE", "WITH",
];

pub(super) struct Script {
    tables: Vec<Table>,
    /// Why there may be more tables than these.
    pub(super) damage: Option<Error>,
}

impl Script {
    /// Two of three signs must hold: the file's name, its first word, and a statement with rows or types.
    pub(super) fn is_start(start: &[u8], name: &str, options: &Options) -> bool {
        let Ok(mut window) = Window::new(
            &mut Input::stream(Cursor::new(start.to_vec()), ""),
            "",
            options.quiet().into(),
        ) else {
            return false;
        };
        window.read_to(usize::MAX);
        window.at_end = true;
        let has_first_word = lexer::gap(&window.text).is_ok_and(|(rest, gap)| {
            let is_keyword = |(after, word): (&str, &str)| {
                FIRST_WORDS.iter().any(|it| it.eq_ignore_ascii_case(word))
                    && after.starts_with([' ', '\r', '\n', '[', ';'])
            };
            gap.contains("/*")
                || gap.contains("--")
                || rest.starts_with([':', ';'])
                || lexer::word(rest).is_ok_and(is_keyword)
        });
        let is_named = name
            .to_ascii_lowercase()
            .trim_end_matches(".gz")
            .trim_end_matches(".zst")
            .ends_with(".sql");
        let has_statement = || {
            let text = window.text.to_ascii_uppercase();
            // A header may begin with `Insert date`.
            let has_rows = text.contains("VALUES") || text.contains("SELECT");
            let (mut scanner, is_rows) = (Scanner::new(window), |it: &Found| {
                has_rows || !matches!(it, Found::Unreadable(..))
            });
            let mut scan = || loop {
                match scanner.next_piece() {
                    Ok(Some((found, _))) if found.iter().any(is_rows) => return true,
                    Ok(Some(_)) => {}
                    Ok(None) => return false,
                    Err(error) => return is_named && has_rows && error.kind() == ErrorKind::Syntax,
                }
            };
            text.starts_with("USE [")
                || text.contains("\nGO\r\n")
                || text.contains("\nGO\n")
                || scan()
        };
        options.delimiter.is_none()
            && (is_named || options.header.is_none())
            && (has_first_word && is_named || (has_first_word || is_named) && has_statement())
    }

    pub(super) fn read(input: &mut Input, options: &Options) -> Result<Self> {
        input.file()?;
        let mut scanner = Scanner::new(Window::new(input, "the script", options.quiet().into())?);
        let (mut tables, mut numbers, mut present) = (Vec::new(), HashMap::new(), 0);
        loop {
            let all = match scanner.next_piece() {
                Ok(Some((all, _))) => all,
                Ok(None) => return Ok(Self { tables, damage: None }),
                // The second reading gives the rows before the damage, and then meets it too.
                Err(error) if !tables.is_empty() => {
                    return Ok(Self { tables, damage: Some(error) });
                }
                Err(error) => return Err(error),
            };
            options.check_cancelled()?;
            for found in all {
                if let Found::Create(name, _)
                | Found::Insert(name, _)
                | Found::Merge(name)
                | Found::Unreadable(name, ..) = &found
                {
                    present = *numbers.entry(name.key()).or_insert_with(|| {
                        tables.push(Table::new(name.clone()));
                        tables.len() - 1
                    });
                }
                tables[present].note(found)?;
            }
        }
    }

    pub(super) fn names(&self) -> Vec<TableName> {
        self.tables.iter().map(|table| table.name.clone()).collect()
    }

    pub(super) fn source(
        &self,
        table: usize,
        input: &mut Input,
        opening: Opening,
    ) -> Result<Source> {
        let window = Window::new(input, &opening.table.place, opening.options)?;
        Ok(rows::source(self.tables[table].clone(), Scanner::new(window), opening.table))
    }
}
