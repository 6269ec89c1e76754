//! What the scan does at each statement that has no rows of its own.

use std::sync::Arc;

use nom::Parser;
use sqltypes_core::{ObjectKind, Result};

use super::scanner::Scanner;
use super::window::{TextSource, Window};
use crate::grammar::definitions::{
    alias_type, alter_table, create_index, create_table, table_variable,
};
use crate::grammar::statements::{
    Executed, changed_table, common_table, date_setting, executed, next_word, other_object, reseed,
    routine, table_names,
};
use crate::grammar::tokens::{name, name_parts, owned, parts_of_name};

impl Scanner<'_, '_> {
    /// `word` has just been taken, and is at the offset `start`.
    #[inline]
    pub(super) fn statement(&mut self, word: &'static str, start: usize) -> Result<()> {
        if word == "INSERT" {
            return self.insert(start);
        }
        // Any of the others may change what a name means.
        self.last_insert = None;
        let line = self.window.line_at(start);
        match word {
            "MERGE" => self.merge(start),
            "CREATE" | "DECLARE" => self.create(),
            "ALTER" => self.alter(line),
            "DROP" | "TRUNCATE" => self.empty_tables(word, line),
            "UPDATE" | "DELETE" => self.change_rows(word, line),
            "EXEC" | "EXECUTE" => self.execute(start),
            "BEGIN" | "COMMIT" | "ROLLBACK" => self.control(word, line),
            "USE" | "SET" | "DBCC" => self.setting(word),
            _ => Ok(()),
        }
    }

    fn create(&mut self) -> Result<()> {
        let window = &mut self.window;
        let catalog = &mut self.session.catalog;
        if let Some((name, elements)) =
            window.take(|text| create_table.or(table_variable).parse(text))?
        {
            catalog.create(&name, &elements)?;
        } else if let Some((kind, name)) = window.take(routine)? {
            // A view has no INSERT, and scripts from other tools go on after one with no GO.
            self.is_in_routine = kind != ObjectKind::View;
            catalog.add_other(kind, &name);
        } else if let Some((table, index)) = window.take(create_index)? {
            let table = catalog.find_or_add(&table);
            catalog.add_constraint(table, &index, None)?;
        } else if let Some((alias, base)) = window.take(alias_type)? {
            catalog.add_alias(&alias, &base);
        } else if let Some((kind, name)) = window.take(other_object)? {
            catalog.add_other(kind, &name);
        }
        Ok(())
    }

    fn alter(&mut self, line: u64) -> Result<()> {
        if let Some((name, alterations)) = self.window.take(alter_table)? {
            self.session.catalog.alter(&name, &alterations, line)?;
        } else if let Some((kind, _)) = self.window.take(routine)? {
            self.is_in_routine = kind != ObjectKind::View;
        }
        Ok(())
    }

    fn empty_tables(&mut self, word: &'static str, line: u64) -> Result<()> {
        let catalog = &mut self.session.catalog;
        for name in self.window.take(table_names)?.unwrap_or_default() {
            let Some(table) = catalog.find(&name) else { continue };
            let table = &mut catalog.tables[table];
            table.note_change(word, line);
            // The definition stays until another is made, for a script that only cleans up at its end.
            table.restart_identity(None);
        }
        Ok(())
    }

    fn change_rows(&mut self, word: &'static str, line: u64) -> Result<()> {
        let Some(mut name) = self.window.take(changed_table)? else { return Ok(()) };
        if let (Some((alias, table)), [only]) = (self.common_table.take(), &name[..])
            && alias.eq_ignore_ascii_case(only)
        {
            name = table;
        }
        let catalog = &mut self.session.catalog;
        if let Some(table) = catalog.find(&name) {
            catalog.tables[table].note_change(word, line);
        }
        Ok(())
    }

    /// After WITH.
    pub(super) fn note_common_table(&mut self) -> Result<()> {
        self.common_table = self.window.take(common_table)?.or(self.common_table.take());
        Ok(())
    }

    /// After the INTO of a SELECT or an OUTPUT.
    pub(super) fn note_rows_of_query(&mut self, start: usize) -> Result<()> {
        let Some(name) = self.window.take(|text| name_parts.map(owned).parse(text))? else {
            return Ok(());
        };
        let line = self.window.line_at(start);
        let table = self.session.catalog.find_or_add(&name);
        let doubt =
            "INTO adds the rows of a query, which only a server could run; they are missing";
        self.session.catalog.tables[table].note_doubt(doubt, line);
        Ok(())
    }

    fn control(&mut self, word: &str, line: u64) -> Result<()> {
        let session = &mut *self.session;
        let next = self.window.take(next_word)?.unwrap_or_default();
        match (word, next.as_str()) {
            ("BEGIN", "TRAN" | "TRANSACTION" | "DISTRIBUTED") => {
                session.transaction.get_or_insert_default();
            }
            ("BEGIN", "DIALOG" | "CONVERSATION") => {}
            ("BEGIN", _) => self.flow.begin_block(next == "CATCH"),
            // Such a statement is nearly always there for the case of an error.
            _ if self.flow.guards.is_conditional => {}
            ("ROLLBACK", _) => {
                for table in session.transaction.take().unwrap_or_default() {
                    session.catalog.tables[table].note_change("ROLLBACK", line);
                }
            }
            _ => session.transaction = None,
        }
        Ok(())
    }

    fn setting(&mut self, word: &str) -> Result<()> {
        let window = &mut self.window;
        let session = &mut *self.session;
        if word == "USE" {
            session.catalog.database = window.take(|text| name.map(String::from).parse(text))?;
        } else if let Some(order) = window.take(date_setting)? {
            session.date_order = order;
        } else if let Some((table, value)) = window.take(reseed)?
            && let Some(table) = session.catalog.find(&table)
        {
            session.catalog.tables[table].reseed(value);
        }
        Ok(())
    }

    fn execute(&mut self, start: usize) -> Result<()> {
        let line = self.window.line_at(start);
        match self.window.take(executed)? {
            Some(Executed::Text(text)) => return self.scan_executed(text.into(), line),
            Some(Executed::Dynamic(start)) => {
                let may_insert =
                    self.has_insert_in_string || start.to_ascii_uppercase().contains("INSERT");
                if may_insert {
                    self.session.dynamic_insert.get_or_insert(line);
                }
            }
            Some(Executed::Rename { old, new }) => {
                self.session.catalog.rename(&parts_of_name(&old).unwrap_or_default(), &new);
            }
            None => {}
        }
        Ok(())
    }

    /// Scans the text as a batch of its own, whose USE and SET do not last. Each level doubles the quotes
    /// inside it, so no script nests deeply.
    fn scan_executed(&mut self, text: Arc<str>, line: u64) -> Result<()> {
        let session = &mut *self.session;
        let database = session.catalog.database.clone();
        let date_order = session.date_order;
        session.close_segment();
        let mut inner = Scanner::new(
            Window::new(TextSource::Executed(text), line, 0),
            session,
            self.flow.guards,
        );
        inner.run()?;
        self.flow.has_rows_since_if |= inner.flow.has_rows_since_if;
        session.close_segment();
        session.catalog.database = database;
        session.date_order = date_order;
        Ok(())
    }
}
