//! The layers and the plain tables of a GeoPackage.

mod contents;
mod fields;
mod file;
mod query;
mod rows;
mod times;

use std::sync::Arc;

use sqltypes::{Error, Result};
use sqltypes_core::{Definition, bail, error};
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::limits::Limits;
use sqltypes_table_batch::needs::Typing;
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::TableFacts;
use sqltypes_table_batch::source::{ListedTable, Opening, Source, TableFile, Types};
use sqltypes_table_batch::table_name::TableName;

use self::rows::LayerRows;
use crate::logs::log_beside;
use crate::read::contents::ListedLayer;
use crate::read::file::DatabaseFile;
use crate::read::query::Query;

/// How a GeoPackage is read.
#[derive(Clone, Copy)]
pub struct LayerSettings {
    /// Whether a DATETIME is text, and so is neither checked nor changed.
    pub times_as_text: bool,
    /// The limit on expansion bounds the work that a view may take.
    pub limits: Limits,
}

/// A GeoPackage, whose layers are its tables.
pub struct Layers {
    settings: LayerSettings,
    file: Arc<DatabaseFile>,
    layers: Vec<ListedLayer>,
}

impl Layers {
    /// Reads the list of layers.
    pub fn read(input: &mut Input, settings: LayerSettings, reporter: &Reporter) -> Result<Self> {
        let file = DatabaseFile::of(input)?;
        let database = file.connection()?;
        if !database.table_exists(None, "gpkg_contents").map_err(damaged)? {
            bail!(
                Malformed,
                "this SQLite database is not a GeoPackage, since it has no gpkg_contents"
            );
        }
        let tell = |notice: Notice| reporter.tell(&notice.within(input.name()));
        let layers = contents::list(&database, tell).map_err(damaged)?;
        file.give_back(database);
        Ok(Self { settings, file: Arc::new(file), layers })
    }
}

impl TableFile for Layers {
    fn tables(&self, _: &Input) -> Vec<ListedTable> {
        let listed = |layer: &ListedLayer| ListedTable {
            name: TableName::of_layer(&layer.name),
            is_offered: layer.is_in_contents,
        };
        self.layers.iter().map(listed).collect()
    }

    fn types(&self) -> Types {
        Types::OfEveryValue
    }

    fn source(&mut self, layer: usize, _: &mut Input, opening: Opening) -> Result<Source> {
        let Opening { table, reading, .. } = opening;
        let layer = &self.layers[layer];
        let placed = |error: Error| error.within(&table.place);
        let database = self.file.connection().map_err(placed)?;
        let described = fields::describe(&database, layer, self.settings).map_err(placed)?;
        let query = Query {
            table: layer.name.clone(),
            fields: described.fields.clone(),
            system: layer.shapes.as_ref().map_or(0, |shapes| shapes.system),
            view_limits: layer.is_view.then_some((self.settings.limits, self.file.size())),
            gives_zones: reading.typing != Typing::Cells,
        };
        let rows = LayerRows::start(database, self.file.clone(), query, &table.place)?;
        let mut definition = Definition::default();
        definition.keys = described.keys;
        let table = TableFacts { definition: definition.into(), ..table };
        Ok(Source::new(table, described.fields, rows))
    }
}

fn damaged(cause: rusqlite::Error) -> Error {
    error!(Malformed, "this GeoPackage cannot be read, and may be damaged or cut short: {cause}")
}
