//! What a form is when it is written: a sink for tables.

use sqltypes::Result;

use crate::batch::Batch;
use crate::files::output::OutputFile;
use crate::needs::Needs;
use crate::schema::Schema;

/// A form of output. For each table it gets `start`, then `write` for each batch in order, then `end`.
pub trait Sink<'a> {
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
pub trait Render: Send + Sync + 'static {
    type Rows: Send + 'static;

    /// It may add remarks to the batch, about the output's columns.
    fn render(&self, batch: &mut Batch) -> Result<Self::Rows>;
}
