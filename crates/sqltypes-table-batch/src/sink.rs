//! What a form is when it is written: a sink for tables.

use sqltypes::Result;
use sqltypes_core::OtherObject;

use crate::batch::Batch;
use crate::files::output::OutputFile;
use crate::needs::Needs;
use crate::schema::Schema;
use crate::table_name::TableName;

/// A form of output. For each table it gets `start`, then `write` for each batch in order, then `end`.
pub trait Sink<'a> {
    type Renderer: Render;

    fn needs(&self) -> Needs;

    /// Is told, before the first table, what else the input has.
    fn expect(&mut self, _: Contents<'_>) {}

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

/// What an input has besides the table that is being written.
pub struct Contents<'a> {
    /// The input's name in messages.
    pub input: &'a str,
    pub all_tables: &'a [TableName],
    /// The places among those of the tables that the sink will get, in order.
    pub coming: &'a [usize],
    pub other_objects: &'a [OtherObject],
    /// Whether this output also stands for the objects that belong to no table.
    pub takes_other_objects: bool,
}

/// The part of a sink's work that any thread can do.
pub trait Render: Send + Sync + 'static {
    type Rows: Send + 'static;

    /// A renderer may add remarks to the batch, about the output's columns.
    fn render(&self, batch: &mut Batch) -> Result<Self::Rows>;
}
