//! The entries of SQLite's own list of tables.
//!
//! SQLite reads through that list for each table or trigger that it creates, so many layers would take
//! quadratic time. The entries of each finished layer are therefore taken out, and put back at the end.
//! The layer's pages stay where they are.

use rusqlite::{Connection, Result, params};

/// A row of `sqlite_schema`.
pub(super) struct SchemaEntry {
    pub(super) kind: String,
    pub(super) name: String,
    pub(super) table: String,
    /// The first page of its rows, or 0 if it has none of its own.
    pub(super) root_page: i64,
    pub(super) sql: String,
}

pub(super) struct SetAside {
    /// The entries up to this one are the GeoPackage's own tables, which stay in the list.
    last_kept: i64,
    entries: Vec<SchemaEntry>,
}

impl SetAside {
    pub(super) fn new(database: &Connection) -> Result<Self> {
        let last_kept =
            database.query_row("SELECT max(rowid) FROM sqlite_schema", [], |row| row.get(0))?;
        Ok(Self { last_kept, entries: Vec::new() })
    }

    /// Takes out the tables that have been created since the last call, and gives their entries.
    pub(super) fn take_new(&mut self, database: &Connection) -> Result<&mut [SchemaEntry]> {
        let first_new = self.entries.len();
        let sql = "SELECT type, name, tbl_name, rootpage, sql FROM sqlite_schema WHERE rowid > ?1";
        let mut query = database.prepare(sql)?;
        for row in query.query_map([self.last_kept], |row| row.try_into())? {
            let (kind, name, table, root_page, sql) = row?;
            self.entries.push(SchemaEntry { kind, name, table, root_page, sql });
        }
        database.execute_batch("PRAGMA writable_schema = ON")?;
        database.execute("DELETE FROM sqlite_schema WHERE rowid > ?1", [self.last_kept])?;
        // This makes SQLite forget the tables too.
        database.execute_batch("PRAGMA writable_schema = RESET")?;
        Ok(&mut self.entries[first_new..])
    }

    /// Adds entries that have no pages, and so need no statement.
    pub(super) fn add(&mut self, entries: Vec<SchemaEntry>) {
        self.entries.extend(entries);
    }

    pub(super) fn put_back(&self, database: &Connection) -> Result<()> {
        database.execute_batch("PRAGMA writable_schema = ON")?;
        let mut insert =
            database.prepare("INSERT INTO sqlite_schema VALUES (?1, ?2, ?3, ?4, ?5)")?;
        for SchemaEntry { kind, name, table, root_page, sql } in &self.entries {
            insert.execute(params![kind, name, table, root_page, sql])?;
        }
        Ok(())
    }
}
