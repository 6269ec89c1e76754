//! What a form is when it is written: a sink for tables.

pub(crate) mod arrow;
#[cfg(feature = "parquet")]
mod crs;
mod declared;
pub(crate) mod delimited;
#[cfg(any(feature = "geopackage", feature = "parquet"))]
mod deprecated_codes;
pub(crate) mod geojson;
#[cfg(feature = "geopackage")]
pub(crate) mod geopackage;
#[cfg(feature = "parquet")]
mod geoparquet;
pub(crate) mod json_lines;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
#[cfg(feature = "parquet")]
pub(crate) mod parquet_file;
pub(crate) mod postgres;
#[cfg(feature = "parquet")]
mod row_group;
mod shape_summary;
pub(crate) mod sql;

use sqltypes::Result;

use crate::batch::Batch;
use crate::needs::Needs;
use crate::output::OutputFile;
use crate::schema::Schema;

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
