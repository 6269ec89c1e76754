//! The database file, and the connections to it.

use std::io;
use std::path::PathBuf;
use std::sync::Mutex;

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::{Connection, OpenFlags};
use sqltypes::{Error, Result};
use sqltypes_core::bail;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::files::temporary::Temporary;

use super::damaged;
use crate::read::log_beside;

/// SQLite reads only a file that has a name, so a stream is copied to one.
pub(super) struct DatabaseFile {
    /// Opening a connection reads the whole schema, so one serves layer after layer. These come first
    /// so that they are closed before a copy is removed.
    idle: Mutex<Vec<Connection>>,
    path: PathBuf,
    _copy: Option<Temporary>,
}

impl DatabaseFile {
    pub(super) fn of(input: &mut Input) -> Result<Self> {
        if let Some(path) = input.path() {
            // SQLite keeps its log beside the file itself, and not beside a link to it.
            let path = path.canonicalize().map_err(Error::io)?;
            return Ok(Self { idle: Mutex::default(), path, _copy: None });
        }
        let (mut file, copy) = Temporary::create_in(&std::env::temp_dir()).map_err(Error::io)?;
        io::copy(&mut input.file()?, &mut file).map_err(Error::io)?;
        Ok(Self { idle: Mutex::default(), path: copy.path().into(), _copy: Some(copy) })
    }

    /// A connection that nobody else is using.
    pub(super) fn connection(&self) -> Result<Connection> {
        let idle = self.idle.lock().ok().and_then(|mut idle| idle.pop());
        idle.map_or_else(|| self.open(), Ok)
    }

    pub(super) fn give_back(&self, connection: Connection) {
        if let Ok(mut idle) = self.idle.lock() {
            idle.push(connection);
        }
    }

    /// How many bytes the database and its log have.
    pub(super) fn size(&self) -> u64 {
        let paths = [self.path.clone()].into_iter().chain(log_beside(&self.path));
        paths.flat_map(|path| path.metadata()).map(|metadata| metadata.len()).sum()
    }

    fn open(&self) -> Result<Connection> {
        // Calling it immutable keeps SQLite from leaving files beside it. But while a GIS has it open,
        // its latest rows are in a log, which must be read too.
        let has_log = log_beside(&self.path).is_some();
        let path = percent_encode(self.path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
        let uri = format!("file:{path}?immutable={}", u8::from(!has_log));
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY
            | OpenFlags::SQLITE_OPEN_URI
            | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let database = Connection::open_with_flags(uri, flags).map_err(damaged)?;
        database
            .execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")
            .map_err(damaged)?;
        self.check_length(&database, has_log)?;
        Ok(database)
    }

    /// SQLite reads the missing end of a last page as zeros, so it would not notice a small cut.
    fn check_length(&self, database: &Connection, has_log: bool) -> Result<()> {
        let page_size: u32 =
            database.pragma_query_value(None, "page_size", |row| row.get(0)).map_err(damaged)?;
        let length = self.path.metadata().map_err(Error::io)?.len();
        if !has_log && !length.is_multiple_of(page_size.into()) {
            bail!(Truncated, "this GeoPackage ends inside a page, at byte {length}");
        }
        Ok(())
    }
}
