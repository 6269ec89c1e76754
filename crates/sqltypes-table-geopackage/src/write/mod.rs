//! A GeoPackage, with a layer for each table.

mod catalog;
mod columns;
mod decimals;
mod layer;
mod rows;
mod schema_entries;
mod spatial_index;
mod systems;

use std::fs::File;
use std::io;

use rusqlite::Connection;
use sqltypes::{Error, Format, Result};
use sqltypes_core::Type;
use sqltypes_core::message::hint;
use sqltypes_table_batch::database::declared::type_of;
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::files::temporary::Temporary;
use sqltypes_table_batch::needs::{Needs, Polygons, ShapeRules, Typing};
use sqltypes_table_batch::notice::{Notice, NoticeKind, counted};
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::Schema;
use sqltypes_table_batch::sink::Sink;

use self::layer::Layer;
use self::rows::{Rows, RowsRenderer};
use crate::logs::check_replaceable;
use crate::write::layer::TakenNames;
use crate::write::schema_entries::SetAside;

const GEOPACKAGE: &str = "GeoPackage";

/// The file takes its name only when it is whole, so it needs no journal of its own.
const START: &str = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; BEGIN;";

pub struct GeoPackage<'a> {
    /// The connection comes first so that it is closed before its file is removed.
    database: Connection,
    out: OutputFile<'a>,
    /// SQLite writes only to a file, so a stream gets a copy of this one at the end.
    stand_in: Option<(File, Temporary)>,
    reporter: Reporter,
    names: TakenNames,
    set_aside: SetAside,
    /// The layer whose rows are being written.
    layer: Option<Layer>,
    keys_left_out: usize,
    has_times_without_zone: bool,
}

impl<'a> GeoPackage<'a> {
    pub fn new(out: OutputFile<'a>, reporter: Reporter) -> Result<Self> {
        out.final_path().map_or(Ok(()), check_replaceable)?;
        let mut stand_in = None;
        let path = match out.staged_path() {
            Some(path) => path,
            None => {
                let created = Temporary::create_in(&std::env::temp_dir()).map_err(Error::io)?;
                stand_in.insert(created).1.path()
            }
        };
        let database = Connection::open(path).map_err(write_error)?;
        database.execute_batch(START).map_err(write_error)?;
        catalog::create(&database).map_err(write_error)?;
        decimals::add_function(&database).map_err(write_error)?;
        let set_aside = SetAside::new(&database).map_err(write_error)?;
        Ok(Self {
            database,
            out,
            stand_in,
            reporter,
            names: TakenNames::new(),
            set_aside,
            layer: None,
            keys_left_out: 0,
            has_times_without_zone: false,
        })
    }

    /// Tells of the changes that are the same for every layer.
    fn tell_of_changes(&self) {
        if self.keys_left_out > 0 {
            let keys = counted(self.keys_left_out as u64, "key");
            let text = format!("each layer numbers its own rows, which leaves out {keys}");
            self.reporter.tell(&Notice::new(NoticeKind::LeftOut, text));
        }
        if self.has_times_without_zone {
            let text = "a GeoPackage marks every time as UTC, even one that has no zone";
            let note = Notice::new(NoticeKind::LeftOut, text);
            self.reporter.tell(&note.with_hint(hint("{} keeps them as they are", "times_as_text")));
        }
    }
}

impl<'a> Sink<'a> for GeoPackage<'a> {
    type Renderer = RowsRenderer;

    fn needs(&self) -> Needs {
        Needs {
            main_shape_format: Some(Format::Wkb),
            shape_format: Format::Ewkt,
            converts_gis_shapes: true,
            shape_rules: Some(ShapeRules {
                format: Format::Wkb,
                allows_curves: true,
                allows_mixed_srids: false,
                polygons: Polygons::ShellFirst,
            }),
            typing: Typing::Declared,
            allows_encoding: false,
            used_options: &[OptionName::Into, OptionName::CreateTable],
            ..Needs::plain(GEOPACKAGE)
        }
    }

    fn start(&mut self, schema: &Schema) -> Result<RowsRenderer> {
        let layer = Layer::new(schema, &mut self.names, &self.reporter)?;
        layer.create(&self.database).map_err(write_error)?;
        self.keys_left_out += schema.table.definition.keys.len();
        self.has_times_without_zone |= schema.columns.iter().any(|column| {
            let base = type_of(column).base;
            matches!(base, Type::SmallDateTime | Type::DateTime | Type::DateTime2(_))
        });
        Ok(RowsRenderer::new(&self.layer.insert(layer).columns))
    }

    fn write(&mut self, rows: Rows) -> Result<()> {
        let layer = self.layer.as_mut().expect("rows come after their table's start");
        layer.insert(&self.database, &rows).map_err(write_error)
    }

    fn end(&mut self) -> Result<()> {
        let layer = self.layer.take().expect("a table ends after its start");
        layer.finish(&self.database, &mut self.set_aside, &self.reporter).map_err(write_error)
    }

    fn finish(mut self) -> Result<OutputFile<'a>> {
        self.tell_of_changes();
        self.set_aside.put_back(&self.database).map_err(write_error)?;
        self.database.execute_batch("COMMIT").map_err(write_error)?;
        self.database.close().map_err(|(_, error)| write_error(error))?;
        if let Some((file, _)) = &mut self.stand_in {
            io::copy(file, &mut self.out).map_err(Error::io)?;
        }
        // The old file may have been opened while this one was written.
        self.out.final_path().map_or(Ok(()), check_replaceable)?;
        Ok(self.out)
    }
}

fn write_error(error: rusqlite::Error) -> Error {
    Error::io(io::Error::other(format!("cannot write the {GEOPACKAGE}: {error}")))
}
