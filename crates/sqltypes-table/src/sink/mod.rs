//! The forms that are written. Each is one `Sink`, and this is the only list of them.

pub(crate) mod arrow;
#[cfg(feature = "parquet")]
mod crs;
mod declared;
pub(crate) mod delimited;
#[cfg(any(feature = "geopackage", feature = "parquet"))]
mod deprecated_codes;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "parquet")]
mod geoparquet;
mod json_lines;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "parquet")]
pub(crate) mod parquet_file;
mod postgres;
#[cfg(feature = "parquet")]
mod row_group;
mod shape_summary;
mod sql;
mod times;
mod unique_names;

use std::sync::Arc;

use sqltypes::Result;

use crate::OnInvalid;
use crate::batch::Batch;
use crate::event::Summary;
use crate::form::Form;
use crate::needs::Needs;
use crate::options::Options;
use crate::output::OutputFile;
use crate::schema::Schema;
use crate::sink::delimited::{Delimited, DelimitedSettings};
use crate::sink::sql::ScriptSettings;

/// A form of output. For each table it gets `start`, then `write` for each batch in order, then `end`.
pub(crate) trait Sink<'a> {
    type Renderer: Render;

    fn needs(&self) -> Needs;

    /// Writes what comes before a table's rows, and gives what the workers make those rows with.
    fn start(&mut self, schema: &Schema) -> Result<Self::Renderer>;

    fn write(&mut self, rows: <Self::Renderer as Render>::Rows) -> Result<()>;

    /// Writes what comes after a table's rows.
    fn end(&mut self) -> Result<()> {
        Ok(())
    }

    /// Writes what comes after all tables, and gives the file back.
    fn finish(self) -> Result<OutputFile<'a>>;
}

/// The part of a sink's work that any thread can do.
pub(crate) trait Render: Send + Sync + 'static {
    type Rows: Send + 'static;

    /// It may add remarks to the batch, about the output's columns.
    fn render(&self, batch: &mut Batch) -> Result<Self::Rows>;
}

/// Work that can be done with any sink.
pub(crate) trait Writing {
    fn write_to<'a>(self, sink: impl Sink<'a>) -> Result<Summary>;
}

pub(crate) fn write(
    form: Form,
    out: OutputFile<'_>,
    options: &Arc<Options>,
    work: impl Writing,
) -> Result<Summary> {
    let reporter = options.reporter.clone();
    let delimited = |separator| DelimitedSettings {
        separator,
        guard_formulas: options.guard_formulas,
        for_bcp: options.encode,
    };
    match form {
        Form::Csv => work.write_to(Delimited::new(out, delimited(b','))),
        Form::Tsv => work.write_to(Delimited::new(out, delimited(b'\t'))),
        Form::JsonLines => work.write_to(json_lines::JsonLines(out)),
        Form::GeoJson => work.write_to(geojson::GeoJson::new(out)),
        #[cfg(feature = "parquet")]
        Form::Parquet => {
            let threads = crate::parallel::thread_count(options.threads);
            work.write_to(parquet::Parquet::new(out, threads, reporter))
        }
        #[cfg(not(feature = "parquet"))]
        Form::Parquet => Err(crate::source::lacks_feature("Parquet", "parquet")),
        #[cfg(feature = "geopackage")]
        Form::GeoPackage => work.write_to(geopackage::GeoPackage::new(out, reporter)?),
        #[cfg(not(feature = "geopackage"))]
        Form::GeoPackage => Err(crate::source::lacks_feature("a GeoPackage", "geopackage")),
        Form::Sql => {
            let settings = ScriptSettings {
                create_table: options.create_table,
                makes_valid: options.on_invalid == Some(OnInvalid::MakeValid),
            };
            work.write_to(sql::Script::new(out, settings, reporter))
        }
        Form::Postgres => work.write_to(postgres::Postgres::new(out, reporter)),
    }
}
