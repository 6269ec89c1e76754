//! A layer's rows. A query borrows its connection, so a thread of their own holds both.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

use arrow_array::types::Date32Type;
use arrow_cast::parse::Parser;
use arrow_schema::DataType;
use geopackage_core::gpb::parse_header;
use rusqlite::Connection;
use rusqlite::types::ValueRef;
use sqltypes::{Error, Result};
use sqltypes_core::message::excerpt;
use sqltypes_core::text::double_quoted;
use sqltypes_core::{Value, bail, error};
use sqltypes_table_batch::batch::cells::Cells;
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::field::{Field, Role};
use sqltypes_table_batch::batch::scalars::push_cell;
use sqltypes_table_batch::batch::{Batch, Places};
use sqltypes_table_batch::source::{Job, Pieces};
use sqltypes_table_batch::times::microseconds_in_utc;

use super::fields::LayerDescription;
use super::{DatabaseFile, damaged};

const BATCH_BYTES: usize = 256 * 1024;

pub(super) struct LayerRows {
    batches: Option<Receiver<Result<Batch>>>,
    thread: Option<JoinHandle<()>>,
    place: String,
    /// It keeps the copy of a stream from being removed while it is read.
    _file: Arc<DatabaseFile>,
}

impl LayerRows {
    pub(super) fn start(
        database: Connection,
        file: Arc<DatabaseFile>,
        table: &str,
        layer: &LayerDescription,
        place: &str,
    ) -> Result<Self> {
        let names: Vec<_> = layer.fields.iter().map(|field| double_quoted(field.name())).collect();
        let query = Query {
            sql: format!("SELECT {} FROM {}", names.join(", "), double_quoted(table)),
            fields: layer.fields.clone(),
            system: layer.system,
        };
        let (sender, batches) = sync_channel(1);
        let read = move || {
            if let Err(error) = query.send_batches(&database, &sender) {
                // Nobody is left to tell if the receiver has gone.
                let _ = sender.send(Err(error));
            }
        };
        let thread = thread::Builder::new().spawn(read).map_err(Error::io)?;
        Ok(Self { batches: Some(batches), thread: Some(thread), place: place.into(), _file: file })
    }

    /// Ends the thread, and says whether it ended well.
    fn stop(&mut self) -> bool {
        self.batches = None;
        self.thread.take().is_none_or(|thread| thread.join().is_ok())
    }
}

impl Pieces for LayerRows {
    fn next(&mut self) -> Result<Option<Job<Batch>>> {
        match self.batches.as_ref().and_then(|batches| batches.recv().ok()) {
            Some(Ok(batch)) => Ok(Some(Box::new(|| Ok(batch)))),
            Some(Err(error)) => Err(error.within(&self.place)),
            None if self.stop() => Ok(None),
            None => bail!(Malformed, "{}: the reading of its rows broke off", self.place),
        }
    }

    fn share(&self) -> Option<f64> {
        None
    }
}

impl Drop for LayerRows {
    fn drop(&mut self) {
        self.stop();
    }
}

struct Query {
    sql: String,
    fields: Vec<Field>,
    system: i32,
}

impl Query {
    /// Sends batches until the rows end or the receiver is dropped.
    fn send_batches(
        &self,
        database: &Connection,
        sender: &SyncSender<Result<Batch>>,
    ) -> Result<()> {
        let mut statement = database.prepare(&self.sql).map_err(damaged)?;
        let mut rows = statement.query([]).map_err(damaged)?;
        let mut first_row = 1;
        loop {
            let mut columns = vec![Cells::default(); self.fields.len()];
            let mut batch = Batch { places: Places::from_row(first_row), ..Batch::default() };
            while batch.size < BATCH_BYTES
                && let Some(row) = rows.next().map_err(damaged)?
            {
                for (column, cells) in columns.iter_mut().enumerate() {
                    let value = row.get_ref(column).map_err(damaged)?;
                    batch.size += 8 + value.as_bytes().map_or(0, <[u8]>::len);
                    if let Err(error) = self.push(cells, &self.fields[column], value) {
                        batch.bad_cells.push((batch.rows, column, error));
                        cells.push_null();
                    }
                }
                batch.rows += 1;
            }
            first_row += batch.rows as u64;
            batch.columns = columns.into_iter().map(Values::Cells).collect();
            if batch.rows == 0 || sender.send(Ok(batch)).is_err() {
                return Ok(());
            }
        }
    }

    /// SQLite lets any column hold any value, so each is checked against its column's type.
    fn push(&self, cells: &mut Cells, field: &Field, value: ValueRef<'_>) -> Result<()> {
        use DataType::{Binary, Boolean, Float64, Int16, Int32, Int64, Utf8};
        let checked = match (value, field.arrow.data_type()) {
            (ValueRef::Null, _) => Some(Value::Null),
            (ValueRef::Blob(blob), _) if field.role == Role::LayerShape => {
                Some(Value::Binary(self.wkb_of(blob)?))
            }
            (ValueRef::Blob(blob), Binary) => Some(Value::Binary(blob)),
            (ValueRef::Integer(truth @ (0 | 1)), Boolean) => Some(Value::Bit(truth == 1)),
            (ValueRef::Integer(number), Int16) => {
                i16::try_from(number).ok().map(|_| Value::Integer(number))
            }
            (ValueRef::Integer(number), Int32) => {
                i32::try_from(number).ok().map(|_| Value::Integer(number))
            }
            (ValueRef::Integer(number), Int64 | Utf8) => Some(Value::Integer(number)),
            (ValueRef::Real(number), Float64 | Utf8) => Some(Value::Float(number)),
            (ValueRef::Text(text), data_type) => str::from_utf8(text)
                .ok()
                .filter(|text| is_text_of(text, data_type))
                .map(Value::Text),
            _ => None,
        };
        let Some(checked) = checked else {
            let type_name = field.foreign_type.as_deref().unwrap_or_default();
            bail!(Malformed, "expected a value of the type {type_name}, found {}", in_words(value));
        };
        push_cell(cells, &checked);
        Ok(())
    }

    fn wkb_of<'a>(&self, blob: &'a [u8]) -> Result<&'a [u8]> {
        let (header, length) = parse_header(blob)
            .map_err(|cause| error!(Malformed, "this is not a GeoPackage's shape: {cause}"))?;
        if header.srs_id != self.system {
            bail!(
                Malformed,
                "the shape is in the system {}, and its layer in {}",
                header.srs_id,
                self.system
            );
        }
        Ok(&blob[length..])
    }
}

fn is_text_of(text: &str, data_type: &DataType) -> bool {
    match data_type {
        DataType::Utf8 => true,
        DataType::Date32 => text.len() == "2000-01-01".len() && Date32Type::parse(text).is_some(),
        DataType::Timestamp(..) => microseconds_in_utc(text).is_some(),
        _ => false,
    }
}

fn in_words(value: ValueRef<'_>) -> String {
    match value {
        ValueRef::Null => "NULL".into(),
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number.to_string(),
        ValueRef::Text(text) => excerpt(&String::from_utf8_lossy(text)),
        ValueRef::Blob(_) => "a blob".into(),
    }
}
