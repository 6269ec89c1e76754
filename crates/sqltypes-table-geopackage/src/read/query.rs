//! Reading a layer's rows into batches, and checking each value.

use std::sync::mpsc::SyncSender;

use arrow_schema::DataType;
use geopackage_core::gpb::parse_header;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode};
use sqltypes::{Error, Result};
use sqltypes_core::message::{excerpt, hint};
use sqltypes_core::text::double_quoted;
use sqltypes_core::{Value, bail, error};
use sqltypes_table_batch::batch::cells::Cells;
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::field::{Field, Role};
use sqltypes_table_batch::batch::scalars::push_cell;
use sqltypes_table_batch::batch::{Batch, Places};
use sqltypes_table_batch::limits::Limits;
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::times::SpelledTime;

use super::{damaged, times};

const BATCH_BYTES: usize = 256 * 1024;

/// How many of SQLite's steps pass between two looks at a view's limit.
const STEPS_BETWEEN_CHECKS: i32 = 10_000;

pub(super) struct Query {
    pub(super) table: String,
    pub(super) fields: Vec<Field>,
    /// The file's own number for the system of the layer's shapes.
    pub(super) system: i32,
    /// For a view, which may never end: the limits, and the size of the file.
    pub(super) view_limits: Option<(Limits, u64)>,
    /// Whether the output gives every time a zone.
    pub(super) gives_zones: bool,
}

impl Query {
    /// Lets a view take one of SQLite's steps for each byte that the file may expand to.
    fn limit_steps(&self, database: &Connection) -> rusqlite::Result<()> {
        let mut steps = 0;
        let is_past_limit = self.view_limits.map(|(limits, file_size)| {
            move || {
                steps += STEPS_BETWEEN_CHECKS as u64;
                limits.check_expansion(file_size, steps).is_err()
            }
        });
        database.progress_handler(STEPS_BETWEEN_CHECKS, is_past_limit)
    }

    /// Sends batches until the rows end or the receiver is dropped.
    pub(super) fn send_batches(
        &self,
        database: &Connection,
        sender: &SyncSender<Result<Batch>>,
    ) -> Result<()> {
        let names: Vec<_> = self.fields.iter().map(|field| double_quoted(field.name())).collect();
        let sql = format!("SELECT {} FROM {}", names.join(", "), double_quoted(&self.table));
        self.limit_steps(database).map_err(damaged)?;
        let mut statement = database.prepare(&sql).map_err(damaged)?;
        let mut rows = statement.query([]).map_err(damaged)?;
        let mut first_row = 1;
        loop {
            let mut columns = vec![Cells::default(); self.fields.len()];
            let mut batch = Batch { places: Places::from_row(first_row), ..Batch::default() };
            while batch.size < BATCH_BYTES
                && let Some(row) = rows.next().map_err(failed)?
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
            self.warn_of_times_without_zone(&columns, &mut batch);
            batch.columns = columns.into_iter().map(Values::Cells).collect();
            if batch.rows == 0 || sender.send(Ok(batch)).is_err() {
                return Ok(());
            }
        }
    }

    fn warn_of_times_without_zone(&self, columns: &[Cells], batch: &mut Batch) {
        for (column, (cells, field)) in columns.iter().zip(&self.fields).enumerate() {
            let is_time = matches!(field.arrow.data_type(), DataType::Timestamp(..));
            let lacks_zone =
                |row| !cells.is_null(row) && SpelledTime::new(cells.text(row)).offset.is_empty();
            if self.gives_zones && is_time && (0..cells.len()).any(lacks_zone) {
                let warning = Notice::doubtful("a time has no zone, and is taken to be in UTC");
                batch.remark(
                    column,
                    warning.with_hint(hint("{} keeps it as it is", "times_as_text")),
                );
            }
        }
    }

    /// SQLite lets any column hold any value, so each is checked against its column's type.
    fn push(&self, cells: &mut Cells, field: &Field, value: ValueRef<'_>) -> Result<()> {
        use DataType::{Binary, Boolean, Float64, Int16, Int32, Int64, Utf8};
        let time;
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
            (ValueRef::Text(text), Utf8) => str::from_utf8(text).ok().map(Value::Text),
            (ValueRef::Text(text), data_type) => {
                time =
                    str::from_utf8(text).ok().and_then(|text| times::in_iso_8601(text, data_type));
                time.as_deref().map(Value::Text)
            }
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

fn failed(cause: rusqlite::Error) -> Error {
    if cause.sqlite_error_code() != Some(ErrorCode::OperationInterrupted) {
        return damaged(cause);
    }
    error!(Limit, "this view takes far more work than its file's size explains, and may never end")
        .with_hint(hint("if it does end, raise {}", "max_expansion"))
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
