//! The one adapter from a reader of typed rows to a source of batches.

#[cfg(feature = "bacpac")]
pub(crate) mod bcp;
mod casts;
#[cfg(feature = "backup")]
pub(crate) mod pages;
pub(crate) mod script;
mod script_rows;
#[cfg(any(feature = "backup", feature = "bacpac"))]
mod typed;

use std::sync::Arc;

use sqltypes::Result;
use sqltypes_core::message::excerpt;
use sqltypes_core::text::TextEncoding;
use sqltypes_core::{Column, Definition};
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::batch::scalars::arrow_type;
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::schema::TableFacts;
use sqltypes_table_batch::source::{Job, Opening, Pieces, Source};

/// A table's rows, in chunks that any thread can decode.
trait RowReader: Send + 'static {
    type Chunk: RowChunk;

    fn next_chunk(&mut self) -> Result<Option<Self::Chunk>>;

    /// The share of the table that has been read, if its size is known.
    fn share(&self) -> Option<f64>;

    /// How the input is encoded, if it is text.
    fn encoding(&self) -> Option<TextEncoding> {
        None
    }
}

/// Some whole rows that have been read, and not yet decoded.
trait RowChunk: Send + 'static {
    fn decode(self, table: &TableFacts) -> Result<Batch>;
}

/// The source of a table that has this definition, and whose rows the reader gives.
fn source(definition: &Definition, reader: impl RowReader, opening: Opening) -> Source {
    let Opening { table, reading, reporter } = opening;
    let is_stored = |name: &str| definition.columns.iter().any(|column| column.name() == name);
    let computed = definition.computed_columns.iter().map(|column| &column.name);
    let names: Vec<_> =
        computed.filter(|name| !is_stored(name)).map(|name| excerpt(name)).collect();
    if !names.is_empty() && !reading.takes_definitions {
        let text = "computed columns are left out, since their values are not stored";
        reporter.tell(&Notice::new(NoticeKind::LeftOut, text).listing(names).within(&table.place));
    }
    let table = TableFacts { definition: Arc::new(definition.clone()), ..table };
    let fields = definition.columns.iter().map(field).collect();
    Source::new(table.clone(), fields, Chunks { reader, table: Arc::new(table) })
}

/// A column whose type the input does not spell is not declared.
fn field(column: &Column) -> Field {
    let declared = Some(column.as_ref()).filter(|it| !it.declared_type.spelled.is_empty());
    let data_type = arrow_type(column.column_type());
    Field { declared: declared.cloned(), ..Field::new(column.name(), data_type) }
}

struct Chunks<R> {
    reader: R,
    table: Arc<TableFacts>,
}

impl<R: RowReader> Pieces for Chunks<R> {
    fn next(&mut self) -> Result<Option<Job<Batch>>> {
        let table = self.table.clone();
        let next = self.reader.next_chunk().map_err(|error| error.within(&table.place))?;
        let Some(chunk) = next else { return Ok(None) };
        Ok(Some(Box::new(move || chunk.decode(&table).map_err(|error| error.within(&table.place)))))
    }

    fn share(&self) -> Option<f64> {
        self.reader.share()
    }

    fn encoding(&self) -> Option<TextEncoding> {
        self.reader.encoding()
    }
}

/// A batch with room for this many rows of typed values, and with none yet.
fn typed_batch(table: &TableFacts, rows: usize) -> Batch {
    let empty = |column: &Column| Values::for_type(column.column_type(), rows);
    Batch { columns: table.definition.columns.iter().map(empty).collect(), ..Batch::default() }
}
