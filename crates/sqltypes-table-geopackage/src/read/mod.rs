//! The layers and the plain tables of a GeoPackage.

mod fields;
mod rows;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::{Connection, OpenFlags};
use sqltypes::{Error, Result};
use sqltypes_core::{Definition, bail, error};
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::files::temporary::Temporary;
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::TableFacts;
use sqltypes_table_batch::source::{ListedTable, Opening, Source, TableFile, Types};
use sqltypes_table_batch::table_name::TableName;

use self::rows::LayerRows;
use crate::logs::log_beside;

/// How a GeoPackage is read.
#[derive(Clone, Copy)]
pub struct LayerSettings {
    /// Whether a DATETIME is text, and so is neither checked nor changed.
    pub times_as_text: bool,
}

/// A GeoPackage, whose layers are its tables.
pub struct Layers {
    settings: LayerSettings,
    file: Arc<DatabaseFile>,
    layers: Vec<String>,
}

/// SQLite reads only a file that has a name, so a stream is copied to one.
struct DatabaseFile {
    path: PathBuf,
    _copy: Option<Temporary>,
}

impl Layers {
    /// Reads the list of layers.
    pub fn read(input: &mut Input, settings: LayerSettings, reporter: &Reporter) -> Result<Self> {
        let file = DatabaseFile::of(input)?;
        let database = file.open()?;
        if !database.table_exists(None, "gpkg_contents").map_err(damaged)? {
            bail!(
                Malformed,
                "this SQLite database is not a GeoPackage, since it has no gpkg_contents"
            );
        }
        let mut layers = Vec::new();
        for (name, data_type) in contents(&database).map_err(damaged)? {
            // GDAL called plain tables aspatial before the standard had them.
            if matches!(data_type.as_str(), "features" | "attributes" | "aspatial") {
                layers.push(name);
            } else {
                let text =
                    format!("{name:?} is left out, since it holds {data_type:?} and not rows");
                reporter.tell(&Notice::new(NoticeKind::LeftOut, text).within(input.name()));
            }
        }
        Ok(Self { settings, file: Arc::new(file), layers })
    }
}

impl TableFile for Layers {
    fn tables(&self, _: &Input) -> Vec<ListedTable> {
        self.layers.iter().map(|name| ListedTable::offered(TableName::plain(name))).collect()
    }

    fn types(&self) -> Types {
        Types::OfEveryValue
    }

    fn source(&mut self, layer: usize, _: &mut Input, opening: Opening) -> Result<Source> {
        let table = opening.table;
        let name = &self.layers[layer];
        let placed = |error: Error| error.within(&table.place);
        let database = self.file.open().map_err(placed)?;
        let layer = fields::describe(&database, name, self.settings).map_err(placed)?;
        let rows = LayerRows::start(database, self.file.clone(), name, &layer, &table.place)?;
        let mut definition = Definition::default();
        definition.keys = layer.keys;
        Ok(Source::new(TableFacts { definition: definition.into(), ..table }, layer.fields, rows))
    }
}

impl DatabaseFile {
    fn of(input: &mut Input) -> Result<Self> {
        if let Some(path) = input.path() {
            // SQLite keeps its log beside the file itself, and not beside a link to it.
            let path = path.canonicalize().map_err(Error::io)?;
            return Ok(Self { path, _copy: None });
        }
        let (mut file, copy) = Temporary::create_in(&std::env::temp_dir()).map_err(Error::io)?;
        io::copy(&mut input.file()?, &mut file).map_err(Error::io)?;
        Ok(Self { path: copy.path().into(), _copy: Some(copy) })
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

/// The name and the kind of each thing that the file lists.
fn contents(database: &Connection) -> rusqlite::Result<Vec<(String, String)>> {
    let mut query =
        database.prepare("SELECT table_name, data_type FROM gpkg_contents ORDER BY rowid")?;
    query.query_map([], |row| row.try_into())?.collect()
}

fn damaged(cause: rusqlite::Error) -> Error {
    error!(Malformed, "this GeoPackage cannot be read, and may be damaged or cut short: {cause}")
}
